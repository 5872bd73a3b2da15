"""Keeps the online map's tiles, and drops the least recently used when they outgrow their room."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

Position = tuple[int, int, int]  # the zoom, the column, and the row counted from the north

FILE = "online-tiles.sqlite"
MOST_BYTES = 500 << 20
MOST_BYTES_IN_MEMORY = 32 << 20
# Noting every use would write to the disk for each tile on each screen.
_USE_NOTED_EVERY_SECONDS = 60
_SCHEMA = """
CREATE TABLE IF NOT EXISTS tiles (
    name TEXT PRIMARY KEY, fetched_at REAL, used_at REAL, size INTEGER, body BLOB
);
CREATE INDEX IF NOT EXISTS tiles_by_use ON tiles (used_at, size);
"""
_DROP_THE_EXCESS = """
DELETE FROM tiles WHERE rowid IN (
    SELECT id FROM (
        SELECT rowid AS id, sum(size) OVER (ORDER BY used_at DESC ROWS UNBOUNDED PRECEDING) AS total
        FROM tiles
    ) WHERE total > ?
)
"""

logger = logging.getLogger(__name__)


class KeptTile(NamedTuple):
    body: bytes
    fetched_at: float


class TileCache:
    """The tiles in a file of the data folder, or in memory if there is no folder.

    The file is apart from the post's database, so that backups stay small and tiles never hold up
    an entry. A fault in it is logged and not raised. Only one thread may use it at a time.
    """

    def __init__(self, folder: Path | None) -> None:
        self._path = folder / FILE if folder else None
        self._most_bytes = MOST_BYTES if folder else MOST_BYTES_IN_MEMORY
        self._connection: sqlite3.Connection | None = None

    def _opened(self) -> sqlite3.Connection:
        if self._connection is None:
            if self._path:
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(self._path or ":memory:", 1, check_same_thread=False)
            self._connection.executescript(_SCHEMA)
        return self._connection

    @contextmanager
    def _surviving_faults(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            logger.warning("The kept online tiles cannot be read or written: %s", error)
            if self._path and self._connection:
                self._connection.close()
                self._connection = None
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                    with suppress(OSError):
                        self._path.unlink()

    def get(self, position: Position, now: float) -> KeptTile | None:
        name, found = _name(position), None
        with self._surviving_faults(), self._opened() as connection:
            query = "SELECT body, fetched_at, used_at FROM tiles WHERE name = ?"
            for body, fetched_at, used_at in connection.execute(query, (name,)).fetchall():
                found = KeptTile(body, fetched_at)
                if abs(now - used_at) >= _USE_NOTED_EVERY_SECONDS:
                    connection.execute("UPDATE tiles SET used_at = ? WHERE name = ?", (now, name))
        return found

    def put(self, position: Position, body: bytes, now: float) -> None:
        with self._surviving_faults(), self._opened() as connection:
            row = (_name(position), now, now, len(body), body)
            connection.execute("INSERT OR REPLACE INTO tiles VALUES (?, ?, ?, ?, ?)", row)
            if connection.execute("SELECT sum(size) FROM tiles").fetchone()[0] > self._most_bytes:
                connection.execute(_DROP_THE_EXCESS, (self._most_bytes,))


def _name(position: Position) -> str:
    return "/".join(map(str, position))
