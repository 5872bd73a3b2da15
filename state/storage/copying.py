"""Copies one database into another, for a backup, a restore or a move to PostgreSQL.

Only the events and pictures that the target lacks are copied, and none is overwritten. The log only
grows, so many short reads of a running post still give a consistent copy of each incident.
"""

from collections.abc import Collection, Iterator
from typing import Any

import sqlalchemy as sql

from state.event import Event, hash_of
from state.incident import Incident
from state.storage.checking import event_rows, heads_of
from state.storage.database import (
    devices,
    events,
    incidents,
    insert_once,
    invitations,
    links,
    pictures,
    purged,
    screens,
    tables_in,
    tag_series,
)
from state.storage.snapshots import EVENTS_EACH, Snapshots
from state.storage.tag_series import lost_claims

DIVERGED = "is in both, and has since been written differently"


class Diverged(ValueError):
    """Both databases hold an incident, and each has events that the other lacks."""


def _body(engine: sql.Engine, incident_id: str, seq: int) -> list[str]:
    return [row.body for page in event_rows(engine, incident_id, seq - 1, seq) for row in page]


def diverged(source: sql.Engine, target: sql.Engine) -> list[str]:
    has = {head.id: head.seq for head in heads_of(target)}
    common = {head.id: min(head.seq, has.get(head.id, 0)) for head in heads_of(source)}
    return [
        each for each, seq in common.items() if _body(source, each, seq) != _body(target, each, seq)
    ]


def copy_into(
    source: sql.Engine,
    target: sql.Engine,
    *,
    mirror: bool = False,
    without: Collection[str] = (),
    restoring: bool = False,
) -> int:
    """Copies what `target` lacks from `source`, and returns how many events were added.

    With `mirror`, the target's devices, joining codes and link keys are replaced by the source's.
    The incidents in `without` are skipped.

    With `restoring`, a server may be running on the target. The incidents that are new to it then
    appear in one transaction with the devices and keys. Otherwise the server could write to half a
    log, or turn away a tablet whose incident it already shows.
    """
    heads = [head for head in heads_of(source) if head.id not in without]
    has = {head.id: head.seq for head in heads_of(target)}
    if clashing := [each for each in diverged(source, target) if each not in without]:
        raise Diverged(f"incident {clashing[0]} {DIVERGED}")
    tables, added = tables_in(source), 0
    hidden = [head for head in heads if restoring and head.id not in has]
    for head in heads:
        with target.begin() as connection:
            connection.execute(
                insert_once(target, incidents, **head._asdict() | {"seq": 0, "hash": ""})
            )
        if pictures.name in tables:
            _copy_pictures(source, target, head.id)
        if head in hidden:
            added += _copy_hidden(source, target, head)
        else:
            added += _copy_events(source, target, head, has.get(head.id, 0))
    with source.connect() as connection:
        rows = {
            table: [row._asdict() for row in connection.execute(sql.select(table))]
            for table in (devices, screens, invitations, links, tag_series, purged)
            if table.name in tables
        }
    with target.begin() as connection:
        for head in hidden:
            _reveal(connection, head)
        for table, held in rows.items():
            _store_rows(connection, table, held, {head.id for head in heads}, mirror)
        for head in heads if restoring else ():
            connection.execute(purged.delete().where(purged.c.id == head.id))
            connection.execute(lost_claims(target, head.id))
    return added


def _pages(source: sql.Engine, head: sql.Row[Any], start: int) -> Iterator[list[sql.Row[Any]]]:
    """Yields an incident's events after `start`, and raises `ValueError` on reaching a gap."""
    seq = start
    for rows in event_rows(source, head.id, start, head.seq):
        if (rows[0].seq, rows[-1].seq) != (seq + 1, seq + len(rows)):
            break
        yield rows
        seq = rows[-1].seq
    if seq < head.seq:
        raise ValueError(f"incident {head.id} lacks events after {seq}: run `verify`")


def _move_counter(
    connection: sql.Connection, incident_id: str, start: int, seq: int, last_hash: str
) -> None:
    moved = incidents.update().where(incidents.c.id == incident_id, incidents.c.seq == start)
    if not connection.execute(moved.values(seq=seq, hash=last_hash)).rowcount:
        raise Diverged(f"incident {incident_id} was written to while it was being copied")


def _copy_events(source: sql.Engine, target: sql.Engine, head: sql.Row[Any], start: int) -> int:
    """Copies an incident's events after `start`, and returns how many there were.

    Each page also moves the counter, so an interrupted copy leaves a valid, shorter log.
    """
    for rows in _pages(source, head, start):
        last_hash = head.hash if rows[-1].seq == head.seq else hash_of(rows[-1].body)
        with target.begin() as connection:
            _move_counter(connection, head.id, rows[0].seq - 1, rows[-1].seq, last_hash)
            connection.execute(events.insert(), [row._asdict() for row in rows])
    return int(max(head.seq - start, 0))


def _copy_hidden(source: sql.Engine, target: sql.Engine, head: sql.Row[Any]) -> int:
    """Copies a new incident's events, and leaves its counter at 0, so that it is not listed.

    Its snapshots are made too, because a server would stall every screen while it folded the log.
    """
    incident, snapshots = Incident(head.id), Snapshots(target)
    for rows in _pages(source, head, 0):
        with target.begin() as connection:
            _move_counter(connection, head.id, 0, 0, "")  # This only checks that it is still 0.
            if rows[0].seq == 1:  # An earlier restore may have been cut short.
                connection.execute(events.delete().where(events.c.incident == head.id))
            connection.execute(events.insert(), [row._asdict() for row in rows])
        if head.seq >= EVENTS_EACH:
            for row in rows:
                incident.apply(Event.model_validate_json(row.body))
            snapshots.save_next(incident)
    return int(head.seq)


def _reveal(connection: sql.Connection, head: sql.Row[Any]) -> None:
    _move_counter(connection, head.id, 0, head.seq, head.hash)
    stored = sql.select(sql.func.count()).where(events.c.incident == head.id)
    if connection.scalar(stored) != head.seq:
        raise Diverged(f"incident {head.id} was being restored twice at once")


def _copy_pictures(source: sql.Engine, target: sql.Engine, incident_id: str) -> None:
    listing = sql.select(pictures.c.id).where(pictures.c.incident == incident_id)
    with source.connect() as theirs, target.connect() as ours:
        lacking = set(theirs.scalars(listing)) - set(ours.scalars(listing))
    for picture_id in lacking:
        this = (pictures.c.incident == incident_id) & (pictures.c.id == picture_id)
        with source.connect() as connection:
            row = connection.execute(sql.select(pictures).where(this)).one()
        with target.begin() as connection:
            connection.execute(insert_once(target, pictures, **row._asdict()))


def _store_rows(
    connection: sql.Connection,
    table: sql.Table,
    rows: list[dict[str, Any]],
    copied: set[str],
    mirror: bool,
) -> None:
    """Stores a table's rows. A device that is revoked in either database ends up revoked.

    A mirror is the exception: its rows are replaced by the source's.
    """
    if mirror:
        if table is devices:
            # Screens refer to devices, so they are deleted first. They are copied next.
            connection.execute(screens.delete())
        connection.execute(table.delete())
    known = set(connection.scalars(sql.select(devices.c.id)))
    for row in rows:
        # A row whose incident or device was added after those were read is left for the next copy.
        if row.get("incident") in (None, *copied) and row.get("device") in (None, *known):
            connection.execute(insert_once(connection.engine, table, **row))
        if row.get("revoked_at"):
            change = devices.update().where(devices.c.id == row["id"])
            connection.execute(change.values(revoked_at=row["revoked_at"]))
