"""Sets up the window, or the file, to which a command prints."""

import ctypes
import io
import sys

_STANDARD_INPUT, _QUICK_EDIT, _EXTENDED_FLAGS = -10, 0x40, 0x80


def tolerate_any_text() -> None:
    """Keeps a character that the console's code page lacks from raising an error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def ignore_clicks() -> None:
    """Turns off QuickEdit in a Windows console.

    With it on, a click in the window blocks the next write until a key is pressed, so one logged
    warning would stop the post for every tablet. The window's menu can still select text.
    """
    if sys.platform == "win32":
        kernel, mode = ctypes.WinDLL("kernel32"), ctypes.c_ulong()
        kernel.GetStdHandle.restype = ctypes.c_void_p
        console = ctypes.c_void_p(kernel.GetStdHandle(_STANDARD_INPUT))
        if kernel.GetConsoleMode(console, ctypes.byref(mode)):
            kernel.SetConsoleMode(console, mode.value & ~_QUICK_EDIT | _EXTENDED_FLAGS)
