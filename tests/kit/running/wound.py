"""A served post whose clock a test can set. Running this file as a script starts that post."""

import argparse
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

COMMAND = (sys.executable, "-P", __file__)


def set_clock(folder, moment):
    """Sets the clock of the post that is served from `folder`. The clock runs on from `moment`."""
    new = Path(folder) / "offset.new"
    new.write_text(str(moment.timestamp() - time.time()))
    new.replace(Path(folder) / "offset")


def main():
    from gevent import monkey

    monkey.patch_all()
    sys.path.insert(0, str(Path(__file__).parents[3]))
    from dashboard.installation import Options
    from dashboard.server import serve

    parser = argparse.ArgumentParser()
    parser.add_argument("serve")
    parser.add_argument("--data", type=Path)
    parser.add_argument("--port", type=int)
    given = parser.parse_args()

    def clock():
        return datetime.fromtimestamp(time.time() + float(Path("offset").read_text()), UTC)

    serve(Options(given.data, port=given.port), clock)


if __name__ == "__main__":
    main()
