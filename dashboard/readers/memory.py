"""How much more memory the server may take, and returning what it has freed to the system."""

import ctypes
import sys
from contextlib import suppress

import psutil

# An import may grow the server to this size. The rest of the server's 600 MB is for drawing the
# new rows.
FULL_MEGABYTES = 520
# An import of this size is always allowed, so that a full server still takes a day's list.
LEAST_ROOM_MEGABYTES = 50


def room_in_megabytes() -> int:
    """Returns how much memory storing an import may take."""
    used = int(psutil.Process().memory_info().rss) >> 20
    return max(FULL_MEGABYTES - used, LEAST_ROOM_MEGABYTES)


def give_back_memory() -> None:
    """Asks glibc to release what has been freed. Other C libraries have no such call."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
