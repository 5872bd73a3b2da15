"""How much more memory the server may take, and returning what it has freed to the system."""

import ctypes
import sys
from contextlib import suppress

import psutil

# An import may fill the server up to here. The rest of its 600 MB is for drawing the new rows.
FULL_MEGABYTES = 520
# However full the server is, a day's list must still go in.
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
