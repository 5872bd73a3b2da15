"""Copies one database into another, for a backup, a restore or a move to PostgreSQL.

Only the events and pictures that the target lacks are copied, and none is overwritten. The log only
grows, so many short reads of a running post still give a consistent copy of each incident.
"""

from collections.abc import Collection
from typing import Any

import sqlalchemy as sql

from state.event import hash_of
from state.storage.checking import event_rows, heads_of
from state.storage.database import (
    devices,
    events,
    incidents,
    insert_once,
    invitations,
    links,
    pictures,
    screens,
    tables_in,
    tag_series,
)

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
    source: sql.Engine, target: sql.Engine, *, mirror: bool = False, without: Collection[str] = ()
) -> int:
    """Copies what `target` lacks from `source`, and returns how many events were added.

    With `mirror`, the target's devices, joining codes and link keys are replaced by the source's.
    The incidents in `without` are skipped.
    """
    heads = [head for head in heads_of(source) if head.id not in without]
    has = {head.id: head.seq for head in heads_of(target)}
    if clashing := [each for each in diverged(source, target) if each not in without]:
        raise Diverged(f"incident {clashing[0]} {DIVERGED}")
    tables, added = tables_in(source), 0
    for head in heads:
        with target.begin() as connection:
            connection.execute(
                insert_once(target, incidents, **head._asdict() | {"seq": 0, "hash": ""})
            )
        if pictures.name in tables:
            _copy_pictures(source, target, head.id)
        added += _copy_events(source, target, head, has.get(head.id, 0))
    for table in (devices, screens, invitations, links, tag_series):
        if table.name in tables:
            _copy_rows(source, target, table, {head.id for head in heads}, mirror)
    return added


def _copy_events(source: sql.Engine, target: sql.Engine, head: sql.Row[Any], start: int) -> int:
    """Copies an incident's events after `start`, and returns how many there were.

    Each page also moves the counter, so an interrupted copy leaves a valid, shorter log.
    """
    seq = start
    for rows in event_rows(source, head.id, start, head.seq):
        if (rows[0].seq, rows[-1].seq) != (seq + 1, seq + len(rows)):
            break
        last_hash = head.hash if rows[-1].seq == head.seq else hash_of(rows[-1].body)
        moved = incidents.update().where(incidents.c.id == head.id, incidents.c.seq == seq)
        with target.begin() as connection:
            if not connection.execute(moved.values(seq=rows[-1].seq, hash=last_hash)).rowcount:
                raise Diverged(f"incident {head.id} was written to while it was being copied")
            connection.execute(events.insert(), [row._asdict() for row in rows])
        seq = rows[-1].seq
    if seq < head.seq:
        raise ValueError(f"incident {head.id} lacks events after {seq}: run `verify`")
    return seq - start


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


def _copy_rows(
    source: sql.Engine, target: sql.Engine, table: sql.Table, copied: set[str], mirror: bool
) -> None:
    """Copies a table's rows. A device that is revoked in either database ends up revoked.

    A mirror is the exception: its rows are replaced by the source's.
    """
    with source.connect() as connection:
        rows = [row._asdict() for row in connection.execute(sql.select(table))]
    with target.begin() as connection:
        if mirror:
            if table is devices:
                # Screens refer to devices, so they are deleted first. They are copied next.
                connection.execute(screens.delete())
            connection.execute(table.delete())
        known = set(connection.scalars(sql.select(devices.c.id)))
        for row in rows:
            # A row whose incident or device was added after those were read is left for the next
            # copy.
            if row.get("incident") in (None, *copied) and row.get("device") in (None, *known):
                connection.execute(insert_once(target, table, **row))
            if row.get("revoked_at"):
                change = devices.update().where(devices.c.id == row["id"])
                connection.execute(change.values(revoked_at=row["revoked_at"]))
