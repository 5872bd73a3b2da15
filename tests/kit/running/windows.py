"""Runs the post with what can be imitated of a Taiwanese Windows laptop."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
COMMAND = (sys.executable, __file__)
SETTINGS = {
    "GEVENT_LOOP": "libuv",
    "GEVENT_FILE": "thread",
    "PYTHONIOENCODING": "cp950",
    "PYTHONTZPATH": "",  # Windows has no time zone files
    "PYTHONWARNDEFAULTENCODING": "1",  # this warns of each file that would be read as cp950
}

if __name__ == "__main__":
    if not sys.flags.warn_default_encoding:
        os.execve(sys.executable, [sys.executable, "-P", *sys.argv], os.environ | SETTINGS)
    sys.path.insert(0, str(ROOT))
    sys.modules["pyclipper"] = None  # it cannot be loaded without Microsoft's C++ runtime
    import mimetypes

    from dashboard.launch import main

    for suffix in (".js", ".css", ".svg", ".png"):
        mimetypes.add_type("text/plain", suffix)  # as reading a spoiled registry does
    main()
