"""Checks that a stored log is intact. A log that was rewritten from end to end goes undetected."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import sqlalchemy as sql

from forms.fields import Text
from state.event import Event, hash_of
from state.incident import Incident
from state.registers import PHOTOS, PROFILE, SITE_PLANS
from state.storage.database import events, incidents, pictures, require_readable, tables_in
from state.storage.event_log import PAGE
from state.storage.snapshots import Snapshots


@dataclass
class Checked:
    incident_id: str
    name: str = ""
    events: int = 0
    last_hash: str = ""
    faults: list[str] = field(default_factory=list)
    log_is_whole: bool = False  # the events are intact, even if pictures or snapshots are not
    findings: list[Text] = field(default_factory=list)  # `faults`, in both languages

    def note(self, zh: str, en: str) -> None:
        self.faults.append(en)
        self.findings.append(Text(zh, en))


def event_rows(
    engine: sql.Engine, incident_id: str, after: int, last: int
) -> Iterator[list[sql.Row[Any]]]:
    """Yields an incident's events a page at a time, so that no writer waits for the reader."""
    while True:
        query = sql.select(events).where(
            events.c.incident == incident_id, events.c.seq.between(after + 1, last)
        )
        with engine.connect() as connection:
            rows = list(connection.execute(query.order_by(events.c.seq).limit(PAGE)))
        if not rows:
            return
        yield rows
        after = rows[-1].seq


def _missing(first: int, last: int) -> Text:
    if first == last:
        return Text(f"缺少第 {first} 筆紀錄", f"event {first} is missing")
    return Text(f"缺少第 {first} 至 {last} 筆紀錄", f"events {first} to {last} are missing")


def _check_chain(
    engine: sql.Engine, head: sql.Row[Any], found: Checked, incident: Incident
) -> None:
    seq, last_hash = 0, ""
    for row in chain.from_iterable(event_rows(engine, head.id, 0, head.seq)):
        try:
            event = Event.model_validate_json(row.body)
            require_readable(event.format)
            if row.seq != seq + 1:
                found.note(*_missing(seq + 1, row.seq - 1))
            elif event.previous_hash != last_hash:
                found.note(
                    f"第 {seq or 1} 筆紀錄被改過，或與第 {row.seq} 筆接不上",
                    f"event {seq or 1} was altered, or the link to it in event {row.seq}",
                )
            if (event.seq, event.command_id) != (row.seq, row.command_id):
                found.note(
                    f"第 {row.seq} 筆紀錄的編號不符",
                    f"event {row.seq} is filed under another number or command",
                )
            if not found.faults:
                incident.apply(event)
        except (ValueError, KeyError):
            found.note(f"第 {row.seq} 筆紀錄無法讀取", f"event {row.seq} cannot be read")
        seq, last_hash = row.seq, hash_of(row.body)
    if seq < head.seq:
        found.note(*_missing(seq + 1, head.seq))
    elif last_hash != head.hash:
        found.note(f"最後一筆（第 {seq} 筆）紀錄被改過", f"event {seq}, the last, was altered")
    found.events, found.last_hash = seq, last_hash


def _check_pictures(engine: sql.Engine, incident: Incident, found: Checked) -> None:
    named = [each.record.picture_id for each in incident.entries(PHOTOS, struck=True)]
    named += [each.record.picture_id for each in incident.entries(SITE_PLANS, struck=True)]
    for picture_id in dict.fromkeys(named):
        this = (pictures.c.incident == incident.id) & (pictures.c.id == picture_id)
        with engine.connect() as connection:
            body = connection.scalar(sql.select(pictures.c.body).where(this))
        if body is None or hashlib.sha256(body).hexdigest() != picture_id:
            zh, en = ("被改過", "altered") if body else ("遺失", "missing")
            found.note(f"圖片 {picture_id[:12]} {zh}", f"picture {picture_id[:12]} is {en}")


def _strays(engine: sql.Engine) -> Iterator[Checked]:
    """Reports events that lie past their incident's counter, or that have no incident.

    A single query is used, so that it sees both tables at the same moment.
    """
    joined = events.outerjoin(incidents, events.c.incident == incidents.c.id)
    query = sql.select(events.c.incident, sql.func.min(events.c.seq)).select_from(joined)
    query = query.where(events.c.seq > sql.func.coalesce(incidents.c.seq, 0))
    with engine.connect() as connection:
        rows = list(connection.execute(query.group_by(events.c.incident)))
    for incident_id, first in rows:
        found = Checked(incident_id)
        found.note(
            f"第 {first} 筆起的紀錄不在事件的計數內",
            f"events from {first} on are past the incident's counter",
        )
        yield found


def _agrees(engine: sql.Engine, earlier: sql.Row[Any]) -> bool:
    rows = next(event_rows(engine, earlier.id, earlier.seq - 1, earlier.seq), [])
    return [hash_of(row.body) for row in rows] == [earlier.hash]


def heads_of(engine: sql.Engine) -> list[sql.Row[Any]]:
    with engine.connect() as connection:
        query = sql.select(incidents).where(incidents.c.seq > 0).order_by(incidents.c.opened_at)
        return list(connection.execute(query))


def check(engine: sql.Engine, against: sql.Engine | None = None) -> list[Checked]:
    """Checks every incident's events, pictures and snapshots, and returns what it found.

    `against` is an earlier backup, whose events the log must still begin with.
    """
    checked, with_snapshots = {}, "snapshots" in tables_in(engine)
    for head in heads_of(engine):
        found = checked[head.id] = Checked(head.id)
        incident = Incident(head.id)
        _check_chain(engine, head, found, incident)
        found.log_is_whole = not found.faults
        _check_pictures(engine, incident, found)
        found.name = incident.the(PROFILE).name
        if with_snapshots and not found.faults and not Snapshots(engine).agree_with(incident):
            found.note(
                "快照與紀錄不符：請刪除 snapshots 資料表的內容",
                "its snapshots differ from the log: delete the rows of `snapshots`",
            )
    for earlier in heads_of(against) if against else ():
        if not _agrees(engine, earlier):
            checked.setdefault(earlier.id, Checked(earlier.id)).note(
                f"開頭與備份的 {earlier.seq} 筆紀錄不同",
                f"it does not begin with the backup's {earlier.seq} events",
            )
    return [*checked.values(), *_strays(engine)]
