"""The lines that gauges write on form 9. A reading that changes no level writes none."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from forms.fields import Text
from forms.fields.times import clock_on
from forms.gauges.gauges import Gauge, GaugeLevel, GaugeReading
from forms.log import LogLine
from state.decision import Decision
from state.entry import Entry
from state.features.sites import site_label
from state.gauges.registers import GAUGES, READINGS
from state.gauges.series import Judged, Sample, Verdict
from state.gauges.status import in_use, in_words, sample_of, series_of, verdict_on
from state.incident import Incident
from state.registers import LINES, REPORTS

# The log holds a level for this many seconds after the last reading at it, so that a logger which
# hovers around a threshold writes one line and not thousands.
HELD_FOR = 15 * 60


def _held(verdict: Verdict | None) -> Judged | None:
    """Returns the reading that gives the level which the log holds, or None if that is normal."""
    if verdict is None:
        return None
    since = verdict.latest.sample.second - HELD_FOR
    raised = (verdict.last_stop, verdict.last_warning)
    return next((each for each in raised if each and each.sample.second > since), None)


def _changed_samples(decision: Decision) -> dict[str, dict[str, Sample | None]]:
    """Returns the readings that a decision changes, by their gauge and their id."""
    found: dict[str, dict[str, Sample | None]] = defaultdict(dict)
    for place, change in enumerate(decision.changes):
        if change.kind == GAUGES.name:
            found.setdefault(change.entry, {})
        if change.kind != READINGS.name:
            continue
        before = decision.incident.entry(READINGS, change.entry)
        reading = GaugeReading.model_validate(
            (vars(before.record) if before else {}) | change.values
        )
        known = series_of(decision.incident, reading.gauge_id).sample(change.entry)
        entered = known.entered if known else (decision.seq, place)
        sample = sample_of(change.entry, reading, entered, decision.seq)
        found[reading.gauge_id][change.entry] = None if change.struck else sample
    return found


def _is_about(incident: Incident, line: Entry[LogLine], gauge: Entry[Gauge]) -> bool:
    """Says whether a line was written by a command on a gauge or on its readings."""
    _, made = incident.between(line.first.seq - 1, line.first.seq)
    ids = {each.record.gauge_id if each.register is READINGS else each.id for each in made}
    # One imported file can write lines about several gauges.
    named = any(each.record.name in line.record.text for each in gauge.versions())
    return line.record.automatic and named and gauge.id in ids


def withdraw_breach(decision: Decision, reading: Entry[GaugeReading]) -> bool:
    """Takes a breach that was only a slip out of the key events, and says whether it did.

    Its lines stay in the log. They also stay key events if a breach remains, or if a report has
    been issued since, because the reader of that report has to be told of the correction.
    """
    incident, gauge_id = decision.incident, reading.record.gauge_id
    gauge = incident.entry(GAUGES, gauge_id)
    assert gauge, gauge_id
    with series_of(incident, gauge_id).trying(_changed_samples(decision)[gauge_id]):
        after = verdict_on(incident, gauge, gauge.record)
    since = reading.first.seq
    if after and (after.breach or (after.last_stop and after.last_stop.sample.seq >= since)):
        return False
    if any(each.first.seq > since for each in incident.entries(REPORTS)):
        return False
    later = (each for each in incident.key_lines() if each.first.seq >= since)
    told = [each for each in later if _is_about(incident, each, gauge)]
    if not {each.first.seq for each in told} & {each.seq for each in reading.versions()}:
        return False  # The lines are about a breach that had begun before this reading.
    for line in told:
        decision.set_fields_of_any_group(LINES, line.id, key=False)
    return True


class LevelChange(NamedTuple):
    gauge_id: str
    words: Text
    judged: Judged  # the reading that shows the new level
    rose: bool
    key: bool
    corrected: bool = False  # nothing has moved back, but a reading was wrong


def note_levels(decision: Decision, *, corrected: bool = False) -> None:
    for each in list(level_changes(decision, corrected=corrected)):
        decision.note(*each.words, key=each.key, why=False)


def level_changes(decision: Decision, *, corrected: bool = False) -> Iterator[LevelChange]:
    """Yields the changes of level that follow from a decision's readings and thresholds.

    With `corrected`, a lower level is worded as a correction, because nothing has moved back.
    """
    incident = decision.incident
    for gauge_id, samples in _changed_samples(decision).items():
        entry, gauge = incident.entry(GAUGES, gauge_id), decision.latest(GAUGES, gauge_id)
        if entry is None or gauge is None or gauge.retired:
            continue
        before = verdict_on(incident, entry, entry.record)
        with series_of(incident, gauge_id).trying(samples):
            after = verdict_on(incident, entry, gauge)
        if after and (change := _level_change(gauge_id, before, after, corrected)):
            yield _about(change, gauge, site_label(incident, entry), decision.now)


def lapsed_levels(decision: Decision) -> Iterator[LevelChange]:
    """Yields a change for each raised gauge that a decision leaves with no level at all.

    That gauge has been struck out or retired, or has lost its only readings. Each of those writes
    its own line in the log.
    """
    incident = decision.incident
    for gauge_id, samples in _changed_samples(decision).items():
        entry, gauge = incident.entry(GAUGES, gauge_id), decision.latest(GAUGES, gauge_id)
        if entry is None or entry.struck or entry.record.retired:
            continue
        before = verdict_on(incident, entry, entry.record)
        with series_of(incident, gauge_id).trying(samples):
            after = verdict_on(incident, entry, entry.record)
        raised = before and (before.breach or _held(before))
        if not raised or (after and gauge and not gauge.retired):
            continue
        retired, name = bool(gauge and gauge.retired), entry.record.name
        words = Text(f"監測點 {name} 已停止監測", f"Gauge {name} is retired")
        if not retired:
            words = Text(f"監測點 {name} 的讀值已劃除", f"The readings of {name} are struck out")
        yield LevelChange(gauge_id, words, raised, rose=False, key=False, corrected=not retired)


def raised_levels(incident: Incident, now: datetime) -> Iterator[LevelChange]:
    """Yields a change from normal for each gauge that is not normal, or has an open breach."""
    for status in in_use(incident):
        verdict = verdict_on(incident, status.entry, status.gauge)
        if verdict and (change := _level_change(status.entry.id, None, verdict, False)):
            yield _about(change, status.gauge, status.site, now)


def _about(change: LevelChange, gauge: Gauge, site: str, now: datetime) -> LevelChange:
    """Adds the gauge, its reading and its thresholds to the words of a change."""
    name, what = f"{gauge.name} · {site}" if site else gauge.name, change.words
    at, reading = clock_on(now, change.judged.sample.at), in_words(gauge, change.judged)
    words = Text(
        f"監測點 {name} {what.zh}：{at} 讀值 {reading.zh}。{gauge.rule.zh}",
        f"Gauge {name} {what.en}: {reading.en} at {at}; {gauge.rule.en}",
    )
    return change._replace(words=words)


def _level_change(
    gauge_id: str, before: Verdict | None, after: Verdict, corrected: bool
) -> LevelChange | None:
    held, latest = _held(after), after.latest
    was, level = (each.level if each else GaugeLevel.NORMAL for each in (_held(before), held))
    reached = Text("達停工值", "reached its stop threshold")
    if after.breach and not (before and before.breach):
        return LevelChange(gauge_id, reached, after.breach, rose=True, key=True)
    if held and level.rank > was.rank:
        stop = level is GaugeLevel.STOP
        what = reached if stop else Text("達警戒值", "reached its warning threshold")
        return LevelChange(gauge_id, what, held, rose=True, key=stop)
    if level.rank < was.rank and corrected:
        warning = Text("更正後為警戒", "is at warning once corrected")
        what = warning if held else Text("更正後為正常", "is normal once corrected")
        return LevelChange(gauge_id, what, held or latest, rose=False, key=False, corrected=True)
    if level.rank < was.rank and latest.level is level:
        warning = Text("降回警戒", "is back at warning")
        what = warning if held else Text("恢復正常", "is normal again")
        return LevelChange(gauge_id, what, latest, rose=False, key=was is GaugeLevel.STOP)
    return None
