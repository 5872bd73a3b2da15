"""The `command-post` command. gevent must patch the standard library before anything uses it."""

import gc
import sys


def main() -> None:
    from gevent import monkey

    monkey.patch_all()
    # Starting makes objects that stay, and looking through them for garbage is a third of it.
    gc.set_threshold(20_000, 20, 20)

    from dashboard.cli import run

    sys.exit(run(sys.argv[1:]))
