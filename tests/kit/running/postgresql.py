"""A PostgreSQL server of the tests' own, on loopback."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace

from dashboard.valkey import free_port


@contextmanager
def postgresql(initdb):
    user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(*command):
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        port, data, pg_ctl = free_port(), f"{folder}/data", Path(initdb).with_name("pg_ctl")
        run(initdb, "-D", data, "-U", "post", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        options = f"-p {port} -h 127.0.0.1 -k {folder}"
        server = SimpleNamespace(
            url=f"postgresql://post@127.0.0.1:{port}",
            start=partial(
                run, pg_ctl, "-D", data, "-o", options, "-l", f"{folder}/log", "-w", "start"
            ),
            # An immediate stop behaves like a crash.
            stop=partial(run, pg_ctl, "-D", data, "-m", "immediate", "stop"),
        )
        server.start()
        try:
            yield server
        finally:
            server.stop()
