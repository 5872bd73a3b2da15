"""The `command-post` command. gevent must patch the standard library before anything uses it."""

import gc
import sys


def _patch() -> None:
    from importlib import metadata  # gevent also imports this before it patches

    from gevent import monkey

    # gevent looks for plug-ins by reading every package's metadata 25 times over, so it is given a
    # lookup that has read them once.
    look_up = metadata.entry_points
    vars(metadata)["entry_points"] = look_up().select
    try:
        monkey.patch_all()
    finally:
        vars(metadata)["entry_points"] = look_up


def main() -> None:
    gc.set_threshold(20_000, 20, 20)
    if sys.argv[1:2] == ["serve"]:
        # What is created during start-up stays in use, so collecting would only waste time. `serve`
        # turns the collector on again once it has started.
        gc.disable()
    _patch()

    from dashboard.cli import run

    sys.exit(run(sys.argv[1:]))
