"""The released version as a real process, taken from the repository's history."""

import io
import subprocess
import sys
import tarfile

import pytest

from tests.kit.running.served import COMMAND, ROOT, Served

RELEASE = "0a981fb"


def check_out(folder):
    """Unpacks the release into a folder, and returns the command that runs it."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"this copy has no git history that holds the release, {RELEASE}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
    return sys.executable, str(folder / "app.py")


class ServedRelease(Served):
    """A server on the release. Today's code never opens its data until `upgrade`."""

    def sign_in(self, database):
        asking = [*self.command[:2], "token", "--role", "planning", *self.storage]
        token = subprocess.run(asking, capture_output=True, text=True, check=True).stdout.strip()
        self.http.headers["Authorization"] = f"Bearer {token}"

    def upgrade(self):
        """Stops the release, and starts today's version on the same data and port."""
        self.kill()
        self.command[:2] = COMMAND
        self.start()
