"""One gauge's readings in the order in which they were taken, judged and thinned.

A reading is judged against those before it, so a change is worked through only from its own place
onwards. The newest reading therefore costs the same however many there are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from forms.gauges.gauges import Basis, Gauge, GaugeLevel, Thresholds
from forms.gauges.quantities import rounded

HOUR = 3600
# A chart has between half this many spans of time and this many, with two points in each.
MOST_SPANS = 128
_SECOND = attrgetter("second")


class Sample(NamedTuple):
    """A reading. Samples sort by their time, and then by the order in which they were entered."""

    second: float
    entered: tuple[int, int]  # the event that added it, and its place in that event
    id: str
    seq: int  # the event that last changed it
    at: datetime
    value: float


class Judged(NamedTuple):
    sample: Sample
    number: float  # what the thresholds apply to: the value, or its change
    level: GaugeLevel


class Verdict(NamedTuple):
    """What the readings up to and including one of them come to."""

    latest: Judged
    last_warning: Judged | None  # the last at the warning threshold or beyond
    last_stop: Judged | None
    breach: Judged | None  # the worst at the stop threshold that nobody has reviewed
    newest_seq: int


class _Rule(NamedTuple):
    basis: Basis
    baseline: float | None
    thresholds: Thresholds
    seen_through: int


class Series:
    def __init__(self) -> None:
        self._samples: list[Sample] = []
        self._by_id: dict[str, Sample] = {}
        self._rule: _Rule | None = None
        self._verdicts: list[Verdict] = []  # for as many of the first samples as are up to date
        self._width = 0
        # For each span of time: the places of its first, its lowest and its highest sample.
        self._spans: list[tuple[int, int, int]] = []
        self._thinned = 0  # how many of the first samples the spans are up to date for

    def __len__(self) -> int:
        return len(self._samples)

    def sample(self, id: str) -> Sample | None:
        return self._by_id.get(id)

    def put(self, id: str, sample: Sample | None) -> None:
        """Adds or replaces a reading, or removes it if `sample` is None."""
        if old := self._by_id.pop(id, None):
            del self._samples[self._outdate_from(old)]
        if sample:
            self._samples.insert(self._outdate_from(sample), sample)
            self._by_id[id] = sample

    def _outdate_from(self, sample: Sample) -> int:
        place = bisect_left(self._samples, sample)
        del self._verdicts[place:]
        self._thinned = min(self._thinned, place)
        return place

    @contextmanager
    def trying(self, changes: Mapping[str, Sample | None]) -> Iterator[None]:
        """Applies changes that are not stored yet, and takes them back afterwards."""
        before = {id: self.sample(id) for id in changes}
        try:
            for id, sample in changes.items():
                self.put(id, sample)
            yield
        finally:
            for id, sample in reversed(before.items()):
                self.put(id, sample)

    def _number(self, rule: _Rule, sample: Sample) -> float:
        if rule.basis is Basis.VALUE:
            return sample.value
        if rule.basis is Basis.CHANGE:
            start = self._samples[0].value if rule.baseline is None else rule.baseline
        else:
            old_enough = bisect_right(self._samples, sample.second - HOUR, key=_SECOND)
            start = self._samples[max(old_enough - 1, 0)].value
        return rounded(sample.value - start)

    def verdict(self, gauge: Gauge, seen_through: int) -> Verdict | None:
        """Judges the readings by a gauge's thresholds. Returns None if there are no readings.

        The other methods below give the readings as this one last judged them.
        """
        rule = _Rule(gauge.basis, gauge.baseline, gauge.thresholds, seen_through)
        if rule != self._rule:
            self._rule, self._verdicts, self._thinned = rule, [], 0
        verdicts, severity = self._verdicts, rule.thresholds.severity
        warning, stop, breach, newest = verdicts[-1][1:] if verdicts else (None, None, None, 0)
        for sample in self._samples[len(verdicts) :]:
            number = self._number(rule, sample)
            judged = Judged(sample, number, rule.thresholds.level(number))
            if judged.level is not GaugeLevel.NORMAL:
                warning = judged
            if judged.level is GaugeLevel.STOP:
                stop = judged
                worst = breach is None or severity(number) > severity(breach.number)
                breach = judged if worst and sample.seq > seen_through else breach
            newest = max(newest, sample.seq)
            verdicts.append(Verdict(judged, warning, stop, breach, newest))
        return verdicts[-1] if verdicts else None

    def last(self, count: int) -> tuple[Judged, ...]:
        return tuple(each.latest for each in self._verdicts[max(len(self._verdicts) - count, 0) :])

    def thinned(self) -> tuple[Judged, ...]:
        """Returns the first and last readings, and the lowest and highest of each span of time."""
        if len(self) <= MOST_SPANS:
            return self.last(len(self))
        self._update_spans()
        places = {0, len(self) - 1, *(place for span in self._spans for place in span[1:])}
        return tuple(self._verdicts[place].latest for place in sorted(places))

    def _update_spans(self) -> None:
        samples, verdicts, spans = self._samples, self._verdicts, self._spans
        # The width is a power of two, so that it changes only when the series' length doubles.
        width = 1 << int((samples[-1].second - samples[0].second) / MOST_SPANS).bit_length()
        if width != self._width:
            self._width, self._thinned = width, 0
        # A span stays right unless its lowest or highest sample is among those that have changed.
        while spans and max(spans[-1]) >= self._thinned:
            self._thinned = min(self._thinned, spans.pop()[0])
        for place in range(self._thinned, len(samples)):
            number = verdicts[place].latest.number
            if spans and samples[spans[-1][0]].second // width == samples[place].second // width:
                first, low, high = spans[-1]
                low = place if number < verdicts[low].latest.number else low
                high = place if number > verdicts[high].latest.number else high
                spans[-1] = (first, low, high)
            else:
                spans.append((place, place, place))
        self._thinned = len(samples)
