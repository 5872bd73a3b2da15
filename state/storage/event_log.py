"""The append-only log of events, numbered 1, 2, 3 per incident."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sql

from state.event import FORMAT, Event, hash_of
from state.refusal import NotFound
from state.storage.database import (
    events,
    incidents,
    insert_once,
    links,
    pictures,
    require_readable,
    snapshots,
    tag_series,
)
from state.storage.direct import Direct, commit

# These statements are built once, because building one costs more than SQLite takes to run it.
_THIS = incidents.c.id == sql.bindparam("incident_id")
_ITS_EVENTS = events.c.incident == sql.bindparam("incident_id")
_COUNTER = sql.select(incidents.c.seq, incidents.c.hash).where(_THIS)
_LOCK_COUNTER = Direct(
    incidents.update()
    .where(_THIS)
    .values(seq=incidents.c.seq)
    .returning(incidents.c.seq, incidents.c.hash)
)
_SET_COUNTER = Direct(
    incidents.update()
    .where(_THIS)
    .values(seq=sql.bindparam("last"), hash=sql.bindparam("last_hash"))
)
_BY_COMMAND = Direct(
    sql.select(events.c.seq, events.c.command_digest).where(
        _ITS_EVENTS, events.c.command_id == sql.bindparam("command")
    )
)
_AFTER = (
    sql.select(events.c.body)
    .where(_ITS_EVENTS, events.c.seq > sql.bindparam("after"))
    .order_by(events.c.seq)
    .limit(sql.bindparam("most"))
)
_APPEND = Direct(events.insert())
_APPEND_UTF8 = {
    name: Direct(
        sql.text(
            "INSERT INTO events (incident, seq, command_id, command_digest, body) "
            f"VALUES (:incident, :seq, :command_id, :command_digest, {as_text})"
        ).bindparams(**dict.fromkeys(events.c.keys()))
    )
    for name, as_text in (
        ("sqlite", "CAST(:body AS TEXT)"),
        ("postgresql", "convert_from(:body, 'UTF8')"),
    )
}
_HEADS = (
    sql.select(incidents.c.id, incidents.c.seq)
    .where(incidents.c.seq > 0)
    .order_by(incidents.c.opened_at.desc())
)

PAGE = 1000


def _read(connection: sql.Connection, incident_id: str, after: int, most: int) -> list[Event]:
    bodies = connection.scalars(_AFTER, {"incident_id": incident_id, "after": after, "most": most})
    page = [Event.model_validate_json(body) for body in bodies]
    require_readable(max((event.format for event in page), default=FORMAT))
    return page


class Head(NamedTuple):
    """The number and hash of an incident's last event."""

    seq: int
    hash: str


class Stored(NamedTuple):
    """An event exactly as it is stored. The event's hash is the hash of `body`."""

    body: str
    command_digest: str


@dataclass
class Turn:
    """The sole right to write an incident's next events. Nothing is stored without `commit`."""

    connection: sql.Connection
    incident_id: str
    head: Head  # this moves on with each event that is added
    # This holds each added event's number, digest and text, by its command's id.
    _added: dict[str, tuple[int, str, str | bytes]] = field(default_factory=dict)

    @property
    def seq(self) -> int:
        """Returns the number that the next event must have."""
        return self.head.seq + 1

    @property
    def previous_hash(self) -> str:
        return self.head.hash

    def read(self, after: int) -> list[Event]:
        return _read(self.connection, self.incident_id, after, PAGE)

    def earlier(self, command_id: str) -> tuple[int, str] | None:
        """Returns the number and digest of the event that a command has already become, if any."""
        if added := self._added.get(command_id):
            return added[:2]
        return _BY_COMMAND.run(self.connection, incident_id=self.incident_id, command=command_id)

    def add(self, event: Event, body: str | bytes, command_digest: str) -> None:
        """Adds an event with its text. A very long text comes as UTF-8, which saves copying it."""
        self.head = Head(event.seq, hash_of(body))
        self._added[event.command_id] = event.seq, command_digest, body

    def commit(self) -> None:
        """Stores the events that were added, all or none, and returns once they are on disk."""
        if not self._added:
            return
        this = self.incident_id
        for command_id, (seq, digest, body) in self._added.items():
            append = (
                _APPEND if isinstance(body, str) else _APPEND_UTF8[self.connection.dialect.name]
            )
            row = {"incident": this, "seq": seq, "command_id": command_id, "command_digest": digest}
            append.run(self.connection, **row, body=body)
        _SET_COUNTER.run(
            self.connection, incident_id=this, last=self.head.seq, last_hash=self.head.hash
        )
        commit(self.connection)

    def append(self, event: Event, command_digest: str) -> str:
        """Adds one event, commits, and returns the event's hash."""
        self.add(event, event.model_dump_json(), command_digest)
        self.commit()
        return self.head.hash


class EventLog:
    def __init__(self, engine: sql.Engine) -> None:
        self.engine = engine
        self.last_write_failed = False

    @contextmanager
    def turn(self, incident_id: str, *, opening_at: datetime | None = None) -> Iterator[Turn]:
        """Yields the turn to write an incident's next events.

        The incident's counter is locked first, so writers on every worker take turns.
        """
        try:
            with self.engine.connect() as connection:
                if opening_at:
                    self._add_incident(connection, incident_id, opening_at)
                head = _LOCK_COUNTER.run(connection, incident_id=incident_id)
                if head is None:
                    raise NotFound("找不到這個事件", "there is no such incident", "incident")
                yield (turn := Turn(connection, incident_id, Head(*head)))
        except sql.exc.OperationalError:
            self.last_write_failed = True
            raise
        # A turn that held only repeats and refusals wrote nothing, so it says nothing of the disk.
        self.last_write_failed &= turn.head == Head(*head)

    def _add_incident(self, connection: sql.Connection, incident_id: str, at: datetime) -> None:
        row = {"id": incident_id, "seq": 0, "hash": "", "opened_at": at.timestamp()}
        connection.execute(insert_once(self.engine, incidents, **row))

    def read(self, incident_id: str, after: int, most: int = PAGE) -> list[Event]:
        with self.engine.connect() as connection:
            return _read(connection, incident_id, after, most)

    def lacking(self, incident_id: str, command_ids: Sequence[str]) -> list[str]:
        wanted = (events.c.incident == incident_id) & events.c.command_id.in_(command_ids)
        with self.engine.connect() as connection:
            held = set(connection.scalars(sql.select(events.c.command_id).where(wanted)))
        return [each for each in command_ids if each not in held]

    def head(self, incident_id: str) -> Head | None:
        with self.engine.connect() as connection:
            row = connection.execute(_COUNTER, {"incident_id": incident_id}).first()
        return Head(*row) if row else None

    def holds(self, incident_id: str) -> bool:
        return self.head(incident_id) is not None

    def heads(self) -> dict[str, int]:
        """Returns the number of each incident's last event, newest incident first."""
        with self.engine.connect() as connection:
            return {row.id: row.seq for row in connection.execute(_HEADS)}

    def incident_ids(self) -> list[str]:
        return list(self.heads())

    def stored(self, incident_id: str, after: int, last: int) -> list[Stored]:
        query = sql.select(events.c.body, events.c.command_digest).order_by(events.c.seq)
        query = query.where(events.c.incident == incident_id, events.c.seq.between(after + 1, last))
        with self.engine.connect() as connection:
            return [Stored(*row) for row in connection.execute(query)]

    def reserve(self, incident_id: str, opened_at: datetime) -> None:
        """Creates an incident's row, so that its pictures can be stored before its events.

        The incident is not listed until it has events.
        """
        with self.engine.begin() as connection:
            self._add_incident(connection, incident_id, opened_at)

    def extend(self, incident_id: str, after: int, more: Sequence[tuple[Event, Stored]]) -> bool:
        """Appends an archive's events, all or none. Returns False if the log is not at `after`."""
        head = {"seq": more[-1][0].seq, "hash": hash_of(more[-1][1].body)}
        rows = [
            {
                "incident": incident_id,
                "seq": event.seq,
                "command_id": event.command_id,
                **stored._asdict(),
            }
            for event, stored in more
        ]
        this = (incidents.c.id == incident_id) & (incidents.c.seq == after)
        with self.engine.begin() as connection:
            moved = connection.execute(incidents.update().where(this).values(head)).rowcount
            if moved:
                connection.execute(events.insert(), rows)
        return bool(moved)

    def delete(self, incident_id: str, last: int) -> bool:
        """Deletes an incident with its events, pictures, link keys and snapshots.

        Returns False, and deletes nothing, if there have been events since `last`.
        """
        this = (incidents.c.id == incident_id) & (incidents.c.seq == last)
        with self.engine.begin() as connection:
            if not connection.execute(incidents.update().where(this).values(hash="")).rowcount:
                return False
            for table in (events, pictures, links, snapshots, tag_series):
                connection.execute(table.delete().where(table.c.incident == incident_id))
            connection.execute(incidents.delete().where(this))
        # Deleted rows stay legible in the file until it is rewritten.
        rewrite = ["VACUUM FULL events, links, pictures, snapshots"]
        if self.engine.name == "sqlite":
            rewrite = ["VACUUM", "PRAGMA wal_checkpoint(TRUNCATE)"]
        with self.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            for statement in rewrite:
                connection.exec_driver_sql(statement)
        return True
