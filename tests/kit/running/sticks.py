"""Run as a script, this serves a post that takes each folder in ./usb for a USB stick."""

import sys
from pathlib import Path
from types import SimpleNamespace

COMMAND = (sys.executable, "-P", __file__)


def partitions(ports):
    """Returns what `psutil.disk_partitions` would on Windows, for the folders in `ports`."""
    return [
        SimpleNamespace(mountpoint=str(each.resolve()), opts="rw,removable")
        for each in ports.glob("*")
    ]


def main():
    from gevent import monkey

    monkey.patch_all()
    sys.path.insert(0, str(Path(__file__).parents[3]))
    import psutil

    from dashboard.cli import run

    psutil.disk_partitions = lambda: partitions(Path("usb"))
    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
