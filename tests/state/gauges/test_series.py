"""A series that is kept up to date must equal one that is worked out afresh."""

import random
from datetime import timedelta

import pytest

from forms.gauges.gauges import Basis, Gauge
from state.gauges.series import MOST_SPANS, Sample, Series
from tests.kit.tent import taipei


def sample(number, seconds, value, seq=None):
    at = taipei(20, 8) + timedelta(seconds=seconds)
    return Sample(at.timestamp(), (number, 0), str(number), seq or number, at, value)


def changes(ordered, basis):
    """Returns what the thresholds apply to for each reading, worked out the slow way."""

    def start(each):
        old = [one for one in ordered if one.second <= each.second - 3600]
        return old[-1] if old and basis is Basis.HOURLY else ordered[0]

    return [e.value - (0 if basis is Basis.VALUE else start(e).value) for e in ordered]


@pytest.mark.parametrize("basis", Basis)
@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_late_corrected_or_struck_readings_hides_a_breach_or_a_peak(seed, basis):
    chance, series, kept = random.Random(seed), Series(), {}
    gauge = Gauge(name="甲", warn=60, stop=90, basis=basis)
    for seq in range(1, 400):
        number = chance.randint(1, seq) if chance.random() < 0.2 else seq
        seconds = seq * 60 - chance.choice([0, 0, 0, chance.randint(0, 9000)])
        made = sample(number, seconds, chance.randint(-100, 100), seq)
        kept[str(number)] = None if chance.random() < 0.1 else made
        series.put(str(number), kept[str(number)])
        with series.trying({"tried": made._replace(id="tried", value=999)}):
            series.verdict(gauge, 50)
        verdict, thinned = series.verdict(gauge, 50), series.thinned()
        if seq % 21:
            continue
        ordered, fresh = sorted(filter(None, kept.values())), Series()
        numbers = changes(ordered, basis)
        unseen = [abs(n) for n, e in zip(numbers, ordered, strict=True) if e.seq > 50]
        worst = max((each for each in unseen if each >= 90), default=None)
        assert verdict.latest[:2] == (ordered[-1], numbers[-1])
        assert (verdict.breach and abs(verdict.breach.number)) == worst
        assert {min(numbers), max(numbers)} <= {each.number for each in thinned}
        for each in ordered:
            fresh.put(each.id, each)
        assert (verdict, thinned) == (fresh.verdict(gauge, 50), fresh.thinned())


def test_20000_readings_are_thinned_and_the_next_one_judges_only_itself(monkeypatch):
    series, gauge = Series(), Gauge(name="甲", warn=5, stop=9)
    for number in range(1, 20_001):
        series.put(str(number), sample(number, number * 5, {777: 12, 15_000: -4}.get(number, 1)))
    series.verdict(gauge, 0)
    assert len(series.thinned()) <= 2 * MOST_SPANS + 4
    assert {each.number for each in series.thinned()} == {1, 12, -4}
    judged = []
    monkeypatch.setattr(series, "_number", lambda rule, each: judged.append(each.id) or 0)
    series.put("20001", sample(20_001, 100_005, 1))
    series.verdict(gauge, 0)
    assert judged == ["20001"]
