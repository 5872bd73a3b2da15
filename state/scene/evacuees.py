"""Counts the people in the registers of evacuations and shelters, over time."""

from collections.abc import Callable
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from forms.quick.registers import Evacuation, Shelter
from forms.scene.persons import When
from forms.scene.toll import HOUSED, Headcount
from state.entry import Entry
from state.incident import Incident, anonymous
from state.registers import EVACUATIONS, SHELTERS, Register

# The figures of the toll that these registers count.
COUNTED_IN: dict[str, Register[Any]] = {"evacuated": EVACUATIONS, "sheltered": SHELTERS}


class _Step(NamedTuple):
    when: When
    entry_id: str
    people: int


def _evacuated(entry: Entry[Evacuation]) -> list[_Step]:
    """Returns an evacuation's count as one step, or no steps if it has no count.

    An edit corrects an evacuation, so only its latest version is used.
    """
    first, record = entry.first.stamp, entry.record
    when = (record.at or first.happened_at, first.seq)
    return [] if record.actual is None else [_Step(when, entry.id, record.actual)]


def true_versions(entry: Entry[Shelter]) -> list[Entry[Shelter]]:
    """Lists a shelter's versions, newest first, without the counts that were later corrected."""
    versions = list(entry.versions())
    wrong: set[Entry[Shelter]] = set()
    for seq in {each.record.corrected_in for each in versions}:
        before = (each for each in versions if each.seq < seq)
        _, with_the_last_count = next(groupby(before, _counts), (None, ()))
        wrong.update(with_the_last_count)
    return [each for each in versions if each not in wrong]


def _counts(version: Entry[Shelter]) -> tuple[int | None, ...]:
    return version.record.men, version.record.women, version.record.unsplit


def _sheltered(entry: Entry[Shelter], count: Callable[[Shelter], int]) -> list[_Step]:
    """Returns a step for each version of a shelter, or no steps if it has never been counted.

    People come and go, so each version gives the number who were there at its time.
    """
    versions = true_versions(entry)
    if not any(each.record.counted or any(each.record.housed) for each in versions):
        return []
    # Each version builds on the one before, so no version is dated after the one that follows it.
    times = accumulate((each.stamp.happened_at for each in versions), min)
    return [
        _Step((at, each.seq), entry.id, count(each.record))
        for at, each in zip(times, versions, strict=True)
    ]


def _holds(shelter: Shelter) -> int:
    return shelter.with_the_roll().holds


def _ever_housed(shelter: Shelter) -> int:
    return sum(shelter.housed)


def _running(steps: list[_Step]) -> Headcount:
    held: dict[str, int] = {}
    total, totals = 0, []
    for step in sorted(steps):
        total += step.people - held.get(step.entry_id, 0)
        held[step.entry_id] = step.people
        totals.append((step.when, total))
    return Headcount(tuple(totals))


@anonymous
def headcounts(incident: Incident) -> dict[str, Headcount]:
    """Returns the running totals of people evacuated and sheltered, by the figure's name.

    A register that has no count yet is left out, so that its figure stays unreported.
    """
    shelters = incident.entries(SHELTERS)
    steps = {
        "evacuated": [step for each in incident.entries(EVACUATIONS) for step in _evacuated(each)],
        "sheltered": [step for each in shelters for step in _sheltered(each, _holds)],
        HOUSED: [step for each in shelters for step in _sheltered(each, _ever_housed)],
    }
    return {name: _running(each) for name, each in steps.items() if each}
