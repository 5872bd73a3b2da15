"""Lets a server go on serving while SQLite waits for the disk.

SQLite's driver blocks its thread for a whole commit, which takes up to four syncs. A server with an
event loop installs a `Waiting` that commits in another thread. A plain program needs none.
"""

import sqlite3
from collections.abc import Callable

from sqlalchemy.pool import PoolProxiedConnection, QueuePool


class Waiting:
    """Waits for the disk in the calling thread."""

    def commit(self, file: str, work: Callable[[], None]) -> None:
        """Runs a commit, and returns or raises only once it is over."""
        work()

    def for_commits(self, file: str) -> None:
        """Returns once a file can be used without blocking on one of this process's commits."""


_waiting = Waiting()


def wait_with(waiting: Waiting) -> None:
    """Sets how every SQLite database of this process waits, since several may share one file."""
    global _waiting
    _waiting = waiting


def patient_classes(file: str) -> tuple[type[sqlite3.Connection], type[QueuePool]]:
    """Returns the classes of connection and of pool with which to open a file."""

    class Connection(sqlite3.Connection):
        def commit(self) -> None:
            if self.in_transaction:
                _waiting.commit(file, super().commit)

    class Pool(QueuePool):
        def connect(self) -> PoolProxiedConnection:
            _waiting.for_commits(file)
            return super().connect()

    return Connection, Pool
