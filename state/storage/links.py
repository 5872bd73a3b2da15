"""Stores each link's key, and when its other end was last heard."""

import hashlib
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sql

from forms.city.link import UPLINK
from state.storage.access import new_code
from state.storage.database import insert_once, links

KEY_LENGTH = 24  # 120 bits
# A station calls every few seconds. Noting each call would be most of the EOC's writes.
_NOTED_EVERY = timedelta(seconds=5)
# The calls of all stations are stored together, because each commit keeps the disk from the log.
_STORED_EVERY = timedelta(seconds=1)


class Secret(NamedTuple):
    incident_id: str
    entry: str  # at the EOC the id of the key's entry, and at a station UPLINK
    key: str


def fingerprint(key: str) -> str:
    """Returns a hash that identifies a key in public without giving it away."""
    return hashlib.sha256(f"command-post link {key}".encode()).hexdigest()[:24]


class Links:
    def __init__(self, engine: sql.Engine) -> None:
        self._engine = engine
        self._noted: dict[tuple[str, str], datetime] = {}
        self._unstored: dict[tuple[str, str], datetime] = {}
        self._stored_at: datetime | None = None

    def _this(self, incident_id: str, entry: str) -> sql.ColumnElement[bool]:
        return (links.c.incident == incident_id) & (links.c.entry == entry)

    def _first(self, *wanted: sql.ColumnElement[bool]) -> Secret | None:
        query = sql.select(links.c.incident, links.c.entry, links.c.key).where(*wanted)
        with self._engine.connect() as connection:
            row = connection.execute(query).first()
        return Secret(*row) if row else None

    def _insert(self, incident_id: str, entry: str, key: str) -> sql.Executable:
        row = {"incident": incident_id, "entry": entry, "key": key, "fingerprint": fingerprint(key)}
        return insert_once(self._engine, links, **row)

    def secret(self, incident_id: str, entry: str) -> Secret | None:
        return self._first(self._this(incident_id, entry))

    def issued(self, incident_id: str, entry: str) -> Secret:
        """Returns the key that the EOC issued under an entry, creating it on first use."""
        with self._engine.begin() as connection:
            connection.execute(self._insert(incident_id, entry, new_code(KEY_LENGTH)))
        secret = self.secret(incident_id, entry)
        assert secret
        return secret

    def issued_as(self, mark: str) -> Secret | None:
        return self._first(links.c.fingerprint == mark, links.c.entry != UPLINK)

    def pair(self, incident_id: str, key: str) -> None:
        self._unstored.pop((incident_id, UPLINK), None)
        with self._engine.begin() as connection:
            connection.execute(links.delete().where(self._this(incident_id, UPLINK)))
            connection.execute(self._insert(incident_id, UPLINK, key))

    def note_heard(self, secret: Secret, now: datetime) -> None:
        """Notes a call. This worker knows of it at once, and the others once it has been stored."""
        which = (secret.incident_id, secret.entry)
        if which not in self._noted or abs(now - self._noted[which]) >= _NOTED_EVERY:
            self._noted[which] = self._unstored[which] = now
        if self._unstored and not (self._stored_at and abs(now - self._stored_at) < _STORED_EVERY):
            self._stored_at, calls = now, self._unstored.copy()
            with self._engine.begin() as connection:
                for which, at in sorted(calls.items()):  # Workers lock the rows in the same order.
                    change = links.update().where(self._this(*which))
                    connection.execute(change.values(heard_at=at.timestamp()))
            self._unstored = dict(self._unstored.items() - calls.items())

    def heard(self) -> dict[tuple[str, str], datetime]:
        query = sql.select(links).where(links.c.heard_at.is_not(None))
        with self._engine.connect() as connection:
            found = {
                (row.incident, row.entry): datetime.fromtimestamp(row.heard_at, UTC)
                for row in connection.execute(query)
            }
        return found | {key: max(at, found.get(key, at)) for key, at in self._unstored.items()}
