"""A served post whose online map is a test's own server. Running this file starts that post."""

import sys
from pathlib import Path


def command(source):
    return (sys.executable, "-P", __file__, source.url + "/{z}/{y}/{x}")


def main():
    from gevent import monkey

    monkey.patch_all()
    sys.path.insert(0, str(Path(__file__).parents[3]))
    from dashboard.cli import run
    from dashboard.outward import online_tiles

    online_tiles.SOURCE = sys.argv[1]
    sys.exit(run([*sys.argv[2:], "--online-tiles"]))


if __name__ == "__main__":
    main()
