"""Counts the people in the registers of evacuations and shelters, over time."""

from functools import lru_cache
from itertools import accumulate, chain, groupby, repeat
from operator import sub
from typing import Any, NamedTuple

from forms.quick.registers import Evacuation, Shelter
from forms.scene.persons import When
from forms.scene.toll import HOUSED, Headcount
from state.entry import Entry
from state.incident import Incident, anonymous
from state.registers import EVACUATIONS, SHELTERS, Register

# The figures of the toll that these registers count.
COUNTED_IN: dict[str, Register[Any]] = {"evacuated": EVACUATIONS, "sheltered": SHELTERS}
_VERSIONS_KEPT = 4096


class _Step(NamedTuple):
    seconds: float  # the timestamp of `when`, by which steps are sorted quickly
    when: When
    # This is how many more people the entry accounts for from then on. Falls sort first, so that
    # somebody who moves is never in two shelters.
    change: int
    entry_id: str


def _evacuated(entry: Entry[Evacuation]) -> list[_Step]:
    """Returns an evacuation's count as one step, or no steps if it has no count.

    An edit corrects an evacuation, so only its latest version is used.
    """
    first, record = entry.first.stamp, entry.record
    when = (record.at or first.happened_at, first.seq)
    return (
        [] if record.actual is None else [_Step(when[0].timestamp(), when, record.actual, entry.id)]
    )


def true_versions(entry: Entry[Shelter]) -> list[Entry[Shelter]]:
    """Lists a shelter's versions, newest first, without the counts that were later corrected."""
    versions = list(entry.versions())
    wrong: set[Entry[Shelter]] = set()
    for seq in {each.record.corrected_in for each in versions} - {0}:
        before = (each for each in versions if each.seq < seq)
        _, with_the_last_count = next(groupby(before, _counts), (None, ()))
        wrong.update(with_the_last_count)
    return [each for each in versions if each not in wrong]


def _counts(version: Entry[Shelter]) -> tuple[int | None, ...]:
    return version.record.men, version.record.women, version.record.unsplit


@lru_cache(maxsize=_VERSIONS_KEPT)
def _with_the_roll(version: Entry[Shelter]) -> Shelter:
    return version.record.with_the_roll()


@lru_cache(maxsize=_VERSIONS_KEPT)
def history_of(entry: Entry[Shelter]) -> tuple[Shelter, ...]:
    """Returns a shelter's `true_versions`, each with the counts that the roll gave it."""
    return tuple(map(_with_the_roll, true_versions(entry)))


@lru_cache(maxsize=_VERSIONS_KEPT)
def _sheltered(entry: Entry[Shelter]) -> dict[str, list[_Step]]:
    """Returns the steps of a shelter's two headcounts, or none if it has never been counted.

    People come and go, so each version gives the number who were there at its time.
    """
    versions, history = true_versions(entry), history_of(entry)
    if not any(each.counted for each in history):
        return {}
    # Each version builds on the one before, so no version is dated after the one that follows it.
    times = accumulate((each.stamp.happened_at for each in versions), min)
    whens = list(zip(times, (each.seq for each in versions), strict=True))
    seconds = [at.timestamp() for at, _ in whens]
    counts = {
        "sheltered": [each.holds for each in history],
        HOUSED: [sum(each.housed) for each in history],
    }
    return {
        name: list(map(_Step, seconds, whens, map(sub, each, [*each[1:], 0]), repeat(entry.id)))
        for name, each in counts.items()
    }


def _running(steps: list[_Step]) -> Headcount:
    seconds, whens, changes, _ = zip(*sorted(steps), strict=True)
    return Headcount(tuple(zip(whens, accumulate(changes), strict=True)), seconds)


@lru_cache(maxsize=8)
def _headcounts(
    evacuations: tuple[Entry[Evacuation], ...], shelters: tuple[Entry[Shelter], ...]
) -> dict[str, Headcount]:
    steps = {"evacuated": [step for each in evacuations for step in _evacuated(each)]}
    for name in ("sheltered", HOUSED):
        steps[name] = list(chain.from_iterable(_sheltered(e).get(name, ()) for e in shelters))
    return {name: _running(each) for name, each in steps.items() if each}


@anonymous
def headcounts(incident: Incident) -> dict[str, Headcount]:
    """Returns the running totals of people evacuated and sheltered, by the figure's name.

    A register that has no count yet is left out, so that its figure stays unreported. The totals
    are cached by the entries, because every write to the roll tries the toll on a new `Incident`.
    """
    return _headcounts(tuple(incident.entries(EVACUATIONS)), tuple(incident.entries(SHELTERS)))


def forget_shelters() -> None:
    for cached in (_with_the_roll, history_of, _sheltered, _headcounts):
        cached.cache_clear()
