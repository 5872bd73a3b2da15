"""How each gauge stands: its level, a breach that nobody has reviewed, and when it is due."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.gauges.gauges import Basis, Gauge, GaugeLevel, GaugeReading
from state.entry import Entry
from state.features.sites import site_label, site_of
from state.gauges.registers import GAUGES, READINGS
from state.gauges.series import Judged, Sample, Series, Verdict
from state.gauges.stops import is_stopped, last_resumed
from state.incident import Incident, derived

# A reading is overdue this long after it is due, so that one on the minute never is.
GRACE = timedelta(minutes=1)


@dataclass
class _Index:
    series: defaultdict[str, Series] = field(default_factory=lambda: defaultdict(Series))
    # Each reading's `Sample.entered`, which is kept while the reading is struck out.
    entered: dict[str, tuple[int, int]] = field(default_factory=dict)
    seq: int = 0


def sample_of(id: str, reading: GaugeReading, entered: tuple[int, int], seq: int) -> Sample:
    return Sample(reading.at.timestamp(), entered, id, seq, reading.at, reading.value)


def series_of(incident: Incident, gauge_id: str) -> Series:
    """Returns a gauge's readings. They change with the next write, so read them at once.

    A series holds only times and numbers, so all clearances share it.
    """
    index: _Index = incident.common.get(_Index) or incident.common.setdefault(_Index, _Index())
    if incident.changed_at(READINGS) > index.seq:
        for place, each in enumerate(incident.between(index.seq, incident.seq)[1]):
            if each.register is READINGS:
                entered = index.entered.setdefault(each.id, (each.seq, place))
                sample = None if each.struck else sample_of(each.id, each.record, entered, each.seq)
                index.series[each.record.gauge_id].put(each.id, sample)
    index.seq = incident.seq
    return index.series[gauge_id]


def verdict_on(incident: Incident, entry: Entry[Gauge], gauge: Gauge) -> Verdict | None:
    """Judges an entry's readings by `gauge`, which is its record or one that is about to be.

    Whoever lifts an order has the site's breaches on the screen, so that counts as reviewing them.
    """
    resumed = last_resumed(incident, site_of(incident, entry))
    return series_of(incident, entry.id).verdict(
        gauge, max(gauge.seen_through, gauge.judged_after, resumed)
    )


def in_words(gauge: Gauge, judged: Judged) -> Text:
    """Words a reading, with its change if that is what the thresholds apply to."""
    value = gauge.amount(judged.sample.value)
    if gauge.basis is Basis.VALUE:
        return Text(value, value)
    change, basis = gauge.judged_amount(judged.number), gauge.basis.label
    return Text(f"{value}（{basis.zh} {change}）", f"{value} ({basis.en.lower()} {change})")


@dataclass(frozen=True)
class GaugeStatus:
    entry: Entry[Gauge]
    site_id: str
    site: str  # blank while there is no other site to tell it from
    count: int
    latest: Judged | None
    # The reading at the stop threshold that calls for a decision. It is the latest if that is still
    # there, and otherwise the worst.
    breach: Judged | None
    newest_seq: int
    stopped: bool
    due: datetime | None

    @property
    def gauge(self) -> Gauge:
        return self.entry.record

    @property
    def title(self) -> str:
        return f"{self.gauge.name} · {self.site}" if self.site else self.gauge.name

    @property
    def level(self) -> GaugeLevel:
        return self.latest.level if self.latest else GaugeLevel.NORMAL

    @property
    def urgent(self) -> bool:
        return self.breach is not None and not self.stopped

    @property
    def fell_back(self) -> Text | None:
        """Words a breach that nobody has reviewed, if the gauge is no longer at that level."""
        if self.breach is None or self.level is GaugeLevel.STOP:
            return None
        at, amount = (
            day_and_clock(self.breach.sample.at),
            self.gauge.judged_amount(self.breach.number),
        )
        return Text(f"{at} 曾達停工值 {amount}", f"Hit stop level {at}: {amount}")

    @property
    def level_label(self) -> Text:
        """Words the level, and does not call a gauge normal unless it has been judged."""
        if self.gauge.retired:
            return Gauge.label("retired")
        if self.latest is None:
            return Text("尚無讀值", "No reading")
        if self.gauge.warn is None and self.gauge.stop is None:
            return Text("未設門檻", "No thresholds")
        return self.level.label

    def overdue(self, now: datetime) -> bool:
        return self.due is not None and now >= self.due + GRACE


def _status(incident: Incident, entry: Entry[Gauge]) -> GaugeStatus:
    gauge, site_id = entry.record, site_of(incident, entry)
    verdict = verdict_on(incident, entry, gauge)
    latest, breach = (verdict.latest, verdict.breach) if verdict else (None, None)
    # Lifting an order does not settle a gauge that is still at the stop threshold.
    if latest and latest.level is GaugeLevel.STOP:
        breach = latest if breach or latest.sample.seq > gauge.seen_through else None
    due = None
    if gauge.minutes and not gauge.retired:
        since = latest.sample.at if latest else entry.first.stamp.happened_at
        due = since + timedelta(minutes=gauge.minutes)
    return GaugeStatus(
        entry,
        site_id,
        site_label(incident, entry),
        len(series_of(incident, entry.id)),
        latest,
        None if gauge.retired else breach,
        verdict.newest_seq if verdict else 0,
        is_stopped(incident, site_id),
        due,
    )


@derived
def statuses(incident: Incident) -> list[GaugeStatus]:
    """Returns the status of every gauge, retired ones too, in the order they were set up."""
    return [_status(incident, each) for each in incident.entries(GAUGES)]


def in_use(incident: Incident) -> list[GaugeStatus]:
    return [each for each in statuses(incident) if not each.gauge.retired]


def judged_series(incident: Incident, status: GaugeStatus) -> Series:
    """Returns a gauge's series, judged by its present thresholds."""
    verdict_on(incident, status.entry, status.gauge)
    return series_of(incident, status.entry.id)
