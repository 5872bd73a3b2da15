"""Setting gauges up, taking and correcting readings, and reviewing a breach."""

import re
from datetime import datetime
from typing import Annotated

from forms.fields import Count, Problem, Record, Text
from forms.fields.times import clock_on
from forms.gauges.gauges import USUAL_UNITS, Gauge, GaugeReading, Measured
from forms.gauges.quantities import read_quantity, require_unit
from state.command import command, striking
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.gauges.lines import note_levels, withdraw_breach
from state.gauges.registers import GAUGES, READINGS
from state.gauges.status import verdict_on
from state.refusal import Conflict
from state.repeats import Separate, ask_if_repeated
from state.roles import SECTIONS, STAFF

_SECONDS = re.compile(r"\d:\d\d:([0-5]\d)")
_SELDOM_SET = ("direction", "baseline")


class Through(Record):
    """The last event whose readings were on the reviewer's screen. Blank means all of them."""

    through: Annotated[int | None, Count("已看過", "Seen through", hidden=True, most=10**9)] = None


def _require_units(decision: Decision, gauge: Gauge, record: type[Record], *names: str) -> None:
    for name in names:
        if decision.values.get(name) is not None:
            try:
                require_unit(read_quantity(decision.typed[name]).unit, gauge.unit)
            except Problem as problem:
                raise problem.inside(name, record.label(name)) from None


def _as_sent(decision: Decision, entry_id: str) -> Gauge:
    gauge = decision.with_sent_fields(GAUGES, entry_id)
    gauge = gauge.model_copy(update={"unit": gauge.unit or USUAL_UNITS.get(gauge.kind, "")})
    _require_units(decision, gauge, Gauge, "warn", "stop", "baseline")
    return gauge


@command(
    "gauge.add",
    "gauge.added",
    Text("新增監測點", "Add a gauge"),
    SECTIONS,
    Gauge,
    Separate,
    folded=(*_SELDOM_SET, "retired"),
)
def add_gauge(decision: Decision) -> None:
    gauge = decision.save_record(
        GAUGES, decision.command_id, _as_sent(decision, decision.command_id)
    )
    ask_if_repeated(decision, GAUGES, decision.command_id)
    rule = gauge.rule
    decision.note(f"新增監測點 {gauge.name}。{rule.zh}", f"New gauge {gauge.name}; {rule.en}")


@command(
    "gauge.edit",
    "gauge.edited",
    Text("修改監測點", "Edit gauge"),
    SECTIONS,
    Target,
    Gauge,
    Reason,
    Separate,
    edits=True,
)
def edit_gauge(decision: Decision) -> None:
    entry = decision.target(GAUGES)
    old, new = entry.record, _as_sent(decision, entry.id)
    if _leaves_the_past(decision, entry, new):
        new = new.model_copy(update={"judged_after": decision.seq, "seen_through": 0})
    decision.save_record(GAUGES, entry.id, new)
    ask_if_repeated(decision, GAUGES, entry.id)
    if new != old:
        note_levels(decision)


def _leaves_the_past(decision: Decision, entry: Entry[Gauge], new: Gauge) -> bool:
    """Says whether an edit changes the rule in a way that must not make old readings a breach.

    A gauge's first stop threshold does apply to them, and a breach that awaits review stays.
    The latest reading is always judged afresh.
    """
    old = entry.record
    if old.stop is None:
        return False
    if (old.basis, old.baseline) != (new.basis, new.baseline):
        return True
    verdict = verdict_on(decision.incident, entry, old)
    return old.thresholds != new.thresholds and not (verdict and verdict.breach)


strike_gauge = striking("gauge", GAUGES, SECTIONS)


def _taken_at(decision: Decision, otherwise: datetime) -> datetime:
    """Returns when a reading was taken. A logger's seconds are kept, as they order its readings.

    A time in the future becomes now, or the reading would hide those that are taken after it.
    """
    moment: datetime | None = decision.values.get("at")
    if moment and (seconds := _SECONDS.search(str(decision.typed["at"]))):
        otherwise = moment.replace(second=int(seconds[1]))
    return min(otherwise, decision.now).replace(microsecond=0)


@command(
    "gauge.read",
    "gauge.was_read",
    Text("記錄讀值", "Take a reading"),
    STAFF,
    Target,
    Measured,
    Late,
)
def read_gauge(decision: Decision) -> None:
    entry = decision.target(GAUGES)
    if entry.record.retired:
        raise Conflict(
            "這個監測點已停止監測，請先請工程處置組恢復",
            "this gauge is retired: ask Engineering to put it back in use",
            "entry",
        )
    _require_units(decision, entry.record, Measured, "value")
    value, at = decision.given(Measured).value, _taken_at(decision, decision.at)
    reading = GaugeReading(value=value, at=at, gauge_id=entry.id)
    decision.save_record(READINGS, decision.command_id, reading)
    note_levels(decision)


def _gauge_of(decision: Decision, reading: Entry[GaugeReading]) -> Gauge:
    entry = decision.incident.entry(GAUGES, reading.record.gauge_id)
    assert entry, reading.id
    return entry.record


def _worded(decision: Decision, gauge: Gauge, reading: GaugeReading) -> str:
    return f"{clock_on(decision.now, reading.at)} {gauge.amount(reading.value)}"


@command(
    "reading.edit",
    "reading.edited",
    Text("更正讀值", "Correct a reading"),
    STAFF,
    Target,
    GaugeReading,
    Reason,
    edits=True,
)
def edit_reading(decision: Decision) -> None:
    entry = decision.target(READINGS)
    gauge, new = _gauge_of(decision, entry), decision.with_sent_fields(READINGS, entry.id)
    _require_units(decision, gauge, Measured, "value")
    if new.at != entry.record.at:
        new = new.model_copy(update={"at": _taken_at(decision, new.at)})
    if decision.save_record(READINGS, entry.id, new) != entry.record:
        was, now = (_worded(decision, gauge, each) for each in (entry.record, new))
        key = _was_a_breach(decision, entry) and not withdraw_breach(decision, entry)
        decision.note(
            f"更正 {gauge.name} 的讀值：{was} 改為 {now}",
            f"Reading of {gauge.name} corrected from {was} to {now}",
            key=key,
        )
        note_levels(decision, corrected=True)


def _was_a_breach(decision: Decision, reading: Entry[GaugeReading]) -> bool:
    """Says whether a key line may have reported a reading, so that its correction needs one."""
    entry = decision.incident.entry(GAUGES, reading.record.gauge_id)
    verdict = verdict_on(decision.incident, entry, entry.record) if entry else None
    reported = (verdict.breach, verdict.last_stop) if verdict else ()
    return any(each and each.sample.id == reading.id for each in reported)


@command(
    "reading.strike",
    "reading.struck",
    Text("劃除讀值", "Strike out reading"),
    STAFF,
    Target,
    Reason,
)
def strike_reading(decision: Decision) -> None:
    entry = decision.target(READINGS, struck=True)
    decision.save_record(READINGS, entry.id, entry.record, struck=True)
    if not entry.struck:
        gauge = _gauge_of(decision, entry)
        was = _worded(decision, gauge, entry.record)
        key = _was_a_breach(decision, entry) and not withdraw_breach(decision, entry)
        decision.note(
            f"劃除 {gauge.name} 的讀值：{was}",
            f"Reading of {gauge.name} struck out: {was}",
            key=key,
        )
        note_levels(decision, corrected=True)


@command(
    "gauge.review",
    "gauge.reviewed",
    Text("已研判", "Mark as reviewed"),
    SECTIONS,
    Target,
    Through,
    Reason,
)
def review_gauge(decision: Decision) -> None:
    """Records that a breach has been looked at. The next reading at that level is a new one."""
    entry, sent = decision.target(GAUGES), decision.given(Through).through
    known = decision.incident.seq if decision.live else decision.incident.seq_at(decision.saved_at)
    through = known if sent is None else min(sent, decision.incident.seq)
    gauge = decision.set_fields(entry, seen_through=max(through, entry.record.seen_through))
    if gauge != entry.record:
        decision.note(
            f"監測點 {gauge.name} 達停工值的讀值已研判",
            f"The breach at gauge {gauge.name} has been reviewed",
            key=True,
        )
