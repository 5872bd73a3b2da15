"""The lines that gauges write on form 9. A reading that changes no level writes none."""

from collections import defaultdict

from forms.fields import Text
from forms.fields.times import clock_on
from forms.gauges.gauges import Gauge, GaugeLevel, GaugeReading
from state.decision import Decision
from state.entry import Entry
from state.features.sites import site_label
from state.gauges.registers import GAUGES, READINGS
from state.gauges.series import Judged, Sample, Verdict
from state.gauges.status import in_words, sample_of, series_of, verdict_on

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


def note_levels(decision: Decision) -> None:
    """Logs the changes of level that follow from a decision's readings and thresholds."""
    incident = decision.incident
    for gauge_id, samples in _changed_samples(decision).items():
        entry, gauge = incident.entry(GAUGES, gauge_id), decision.latest(GAUGES, gauge_id)
        if entry is None or gauge is None or gauge.retired:
            continue
        before = verdict_on(incident, entry, entry.record)
        with series_of(incident, gauge_id).trying(samples):
            after = verdict_on(incident, entry, gauge)
        if after:
            _note_level(decision, entry, gauge, before, after)


def _note_level(
    decision: Decision, entry: Entry[Gauge], gauge: Gauge, before: Verdict | None, after: Verdict
) -> None:
    def note(what: Text, judged: Judged, *, key: bool) -> None:
        site, at = site_label(decision.incident, entry), clock_on(decision.now, judged.sample.at)
        name, words, rule = (
            f"{gauge.name} · {site}" if site else gauge.name,
            in_words(gauge, judged),
            gauge.rule,
        )
        decision.note(
            f"監測點 {name} {what.zh}：{at} 讀值 {words.zh}。{rule.zh}",
            f"Gauge {name} {what.en}: {words.en} at {at}; {rule.en}",
            key=key,
            why=False,
        )

    held, latest = _held(after), after.latest
    was, level = (each.level if each else GaugeLevel.NORMAL for each in (_held(before), held))
    reached = Text("達停工值", "reached its stop threshold")
    if after.breach and not (before and before.breach):
        note(reached, after.breach, key=True)
    elif held and level.rank > was.rank:
        stop = level is GaugeLevel.STOP
        note(reached if stop else Text("達警戒值", "reached its warning threshold"), held, key=stop)
    elif level.rank < was.rank and latest.level is level:
        fallen = (
            Text("降回警戒", "is back at warning") if held else Text("恢復正常", "is normal again")
        )
        note(fallen, latest, key=was is GaugeLevel.STOP)
