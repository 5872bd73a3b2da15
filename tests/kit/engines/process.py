"""Runs a browser's program apart from the user's own settings, and stops all that it started."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress

from tests.kit.running.served import eventually

# A browser starts slowly on a loaded machine, and only a failing test waits this long.
PATIENCE = 120


@contextmanager
def running(command, folder, ready, **environment):
    """Starts a program with `folder` as its home, and yields what `ready` finds in its output."""
    folder.mkdir(exist_ok=True)
    inherited = {name: os.environ[name] for name in ("PATH", "TZ") if name in os.environ}
    environment |= inherited | {"HOME": str(folder), "LANG": "C.UTF-8"}
    log = folder / "output"
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, start_new_session=True
        )

    def started():
        said = log.read_text(errors="replace")
        assert process.poll() is None, f"{command[0]} stopped: {said}"
        return ready(said)

    try:
        yield eventually(started, PATIENCE)
    finally:
        # Xvfb removes its socket only if it is asked to stop before it is killed.
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
