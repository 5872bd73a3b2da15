"""Works out what a table of readings adds to the gauges that are set up."""

import hashlib
from collections import defaultdict
from datetime import datetime
from typing import cast

from forms.fields import Problem, Text
from forms.fields.names import match_key
from forms.fields.text import excerpt
from forms.gauges.gauges import GaugeReading, TabledReading
from forms.gauges.quantities import figure, require_unit
from forms.tables.cells import Question
from forms.tables.result import Note, Reading, Row
from state.entry import Entry
from state.event import Change
from state.gauges.registers import READINGS
from state.gauges.status import GaugeStatus, statuses
from state.import_outcome import KNOWN, UNDONE, Outcome
from state.incident import Incident

_LEAVE_OUT = "-"
_NO_GAUGES = Text("還沒有監測點，請先新增再匯入", "there is no gauge yet: add the gauges first")

# A gauge's id and a time in seconds.
_Slot = tuple[str, int]


def _gauge_named(reading: Reading, gauges: list[GaugeStatus], name: str) -> GaugeStatus | None:
    """Returns the gauge that a file's name for a point means, and asks unless that is plain."""
    key = match_key(name)
    fitting = [each for each in gauges if key in map(match_key, (each.title, each.gauge.name))]
    in_use = [each for each in fitting if not each.gauge.retired] or fitting
    if len(in_use) == 1:
        return in_use[0]
    shown = excerpt(name)
    options = {each.entry.id: Text(each.title, each.title) for each in gauges}
    asked = Text(f"「{shown}」是哪一個監測點？", f'Which gauge is "{shown}"?')
    leave_out = {_LEAVE_OUT: Text("不匯入", "Leave it out")}
    answer = reading.answer(Question(f"point:{name}", asked, options | leave_out))
    return next((each for each in gauges if each.entry.id == answer), None)


def _rows_by_slot(reading: Reading, gauges: list[GaugeStatus]) -> dict[_Slot, dict[float, Row]]:
    """Groups the rows by gauge and time, and takes those that fit no gauge out of the reading."""
    named: dict[str, GaugeStatus | None] = {}
    slots: dict[_Slot, dict[float, Row]] = defaultdict(dict)
    kept = []
    for row in reading.rows:
        record = cast(TabledReading, row.record)
        if record.point not in named:
            status = named[record.point] = _gauge_named(reading, gauges, record.point)
            if status and status.gauge.retired:
                zh, en = "已停止監測，讀值不會示警", "is retired, so its readings raise no warning"
                reading.warn(row.number, "point", f"{status.title} {zh}", f"{status.title} {en}")
        if status := named[record.point]:
            try:
                require_unit(record.unit, status.gauge.unit)
            except Problem as problem:
                reading.refuse(row.number, problem.inside("unit", Text(status.title, status.title)))
                continue
            slots[status.entry.id, int(record.at.timestamp())].setdefault(record.value, row)
            kept.append(row)
    reading.rows = kept
    return slots


def _id_of(slot: _Slot, value: float) -> str:
    return "i" + hashlib.sha256(repr((slot, value)).encode()).hexdigest()[:20]


def readings_outcome(incident: Incident, reading: Reading, now: datetime) -> Outcome:
    """Adds the readings that are not here yet.

    A reading is here if one of its gauge has had its time and value, even if that has since been
    corrected or struck out. A time without seconds fits its whole minute.
    """
    outcome, gauges = Outcome(incident.seq), statuses(incident)
    if not gauges:
        reading.notes.insert(0, Note("error", None, "file", _NO_GAUGES))
        return outcome
    had: set[tuple[_Slot, float]] = set()
    here: dict[_Slot, list[Entry[GaugeReading]]] = defaultdict(list)
    undone = set()
    for entry in incident.entries(READINGS, struck=True):
        if entry.struck and entry.event_type == UNDONE:
            undone.add(entry.id)
            continue
        gauge_id = entry.record.gauge_id
        for each in entry.versions():
            second, value = int(each.record.at.timestamp()), each.record.value
            had.update(((gauge_id, at), value) for at in (second, second - second % 60))
        if not entry.struck:
            here[gauge_id, int(entry.record.at.timestamp())].append(entry)
    for slot, rows in _rows_by_slot(reading, gauges).items():
        unmatched = [
            each for each in here[slot] if not any(v.record.value in rows for v in each.versions())
        ]
        for value, row in rows.items():
            id = _id_of(slot, value)
            if (slot, value) in had or (id not in undone and incident.entry(READINGS, id)):
                continue
            if unmatched:
                _correct(reading, outcome, row, unmatched.pop(), value)
                continue
            at = min(cast(TabledReading, row.record).at, now.replace(microsecond=0))
            values = GaugeReading(value=value, at=at, gauge_id=slot[0]).model_dump(mode="json")
            outcome.changes.append(Change(kind=READINGS.name, entry=id, values=values))
            outcome.counts["added"] += 1
    if known := len(reading.rows) - len(outcome.changes):
        outcome.counts["known"] = known
    return outcome


def _correct(
    reading: Reading, outcome: Outcome, row: Row, entry: Entry[GaugeReading], value: float
) -> None:
    step = f"{figure(entry.record.value)} → {figure(value)}"
    reading.warn(
        row.number, "value", f"已有這筆，內容不同：{step}", f"already here, and differs: {step}"
    )
    if reading.answer(KNOWN) == "file":
        outcome.changes.append(Change(kind=READINGS.name, entry=entry.id, values={"value": value}))
        outcome.counts["updated"] += 1
