"""The `command-post` command. gevent must patch the standard library before anything uses it."""

import sys


def main() -> None:
    from gevent import monkey

    monkey.patch_all()

    from dashboard.cli import run

    sys.exit(run(sys.argv[1:]))
