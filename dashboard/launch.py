"""The `command-post` command. gevent must patch the standard library before anything uses it."""

import gc
import sys


def _patch() -> None:
    from importlib import metadata  # which gevent would import before it patches, too

    from gevent import monkey

    # Left alone, gevent reads every package's metadata 25 times over, looking for plug-ins.
    look_up = metadata.entry_points
    vars(metadata)["entry_points"] = look_up().select
    try:
        monkey.patch_all()
    finally:
        vars(metadata)["entry_points"] = look_up


def main() -> None:
    gc.set_threshold(20_000, 20, 20)
    if sys.argv[1:2] == ["serve"]:
        gc.disable()  # until it has started: what it makes till then stays
    _patch()

    from dashboard.cli import run

    sys.exit(run(sys.argv[1:]))
