"""A person on the casualty register, and the figures of the toll that they count in.

A person has one listing, or several listings that turned out to be the same person.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from forms.fields.record import is_blank
from forms.scene.casualties import SOUGHT, Casualty, CountedAs, Status, Step, Triage

# A moment, and the event that recorded it.
When = tuple[datetime, int]
Figures = frozenset[str]

# The figures that each status counts in. Nobody is in two of dead, missing, trapped and injured.
_FIGURES: dict[Status, Figures] = {
    Status.MISSING: frozenset({"missing"}),
    Status.TRAPPED: frozenset({"trapped"}),
    Status.CONTACTED: frozenset({"trapped", "contacted"}),
    Status.RESCUED: frozenset(),
    Status.INJURED: frozenset({"injured"}),
    Status.HOSPITAL: frozenset({"injured", "hospitalised"}),
    Status.DEAD: frozenset({"dead"}),
    Status.SAFE: frozenset(),
}
# For a merged person, these fields join the values of all the listings. Other fields take the first
# value that is filled in.
_ADDED_UP = ("condition", "family", "place")
_PINNED = (Status.TRAPPED, Status.CONTACTED)


@dataclass(frozen=True, eq=False)
class Listing:
    id: str
    casualty: Casualty
    listed: When
    merged_in: int = 0  # the event that made it another listing's duplicate


class Person:
    def __init__(self, listings: Sequence[Listing]) -> None:
        """Combines listings, of which the first is the one that the others were merged into."""
        self.listings = listings
        self.id = listings[0].id
        self.listed = min((listing.listed for listing in listings), key=lambda when: when[1])
        self.steps = _steps(listings)
        self._times = [step.when[0] for step in self.steps]
        self._reported: dict[When, Figures] = {}

    def fact(self, name: str) -> Any:
        values = (getattr(listing.casualty, name) for listing in self.listings)
        known = [each for each in values if not is_blank(each) and each is not False]
        if name in _ADDED_UP and known:
            return "；".join(dict.fromkeys(known))
        return known[0] if known else None

    @property
    def status(self) -> Status:
        return self.steps[-1].status

    @property
    def triage(self) -> Triage | None:
        return next((step.triage for step in reversed(self.steps) if step.triage), None)

    @property
    def hospital(self) -> str | None:
        """Returns the hospital that the person was last taken to.

        Returns "" if the hospital is not known, and None if the person is not in one.
        """
        taken = [step.hospital for step in self.steps if step.status is Status.HOSPITAL]
        if self.status is Status.DEAD and self.steps[-1].hospital:
            return self.steps[-1].hospital
        if self.status not in (Status.HOSPITAL, Status.DEAD) or not taken:
            return None
        return next(filter(None, reversed(taken)), "")

    @cached_property
    def _before(self) -> Status | None:
        counted_as = self.fact("counted_as")
        return None if counted_as in (None, CountedAs.SAME, CountedAs.NEW) else Status(counted_as)

    @cached_property
    def figures(self) -> list[Figures]:
        """Returns the figures that the person counts in after each step.

        A rescue stays counted through later steps, unless the person is missing or trapped again.
        """
        found, rescued, triaged, before = [], False, False, self._before
        for step in self.steps:
            freed = before in _PINNED and step.status in (Status.INJURED, Status.HOSPITAL)
            rescued = step.status not in SOUGHT and (
                rescued or freed or step.status is Status.RESCUED
            )
            triaged = triaged or step.triage is not None
            figures = _FIGURES[step.status] | ({"rescued"} if rescued else set())
            hurt = step.status is Status.RESCUED and (triaged or before is Status.INJURED)
            found.append(figures | {"injured"} if hurt else figures)
            before = step.status
        return found

    @cached_property
    def ever(self) -> Figures:
        return frozenset().union(*self.figures)

    def figures_at(self, moment: datetime | None) -> Figures | None:
        """Returns the figures that the person counted in then, or None before their first step."""
        known = len(self.steps) if moment is None else bisect_right(self._times, moment)
        return self.figures[known - 1] if known else None

    def listed_after(self, report: When) -> bool:
        """Says whether the person was listed after a report, by time or by event number.

        Both are checked because a listing may be back-dated, and either the listing or the report
        may have waited offline.
        """
        return report < self.listed or report[1] < self.listed[1]

    def in_report(self, report: When) -> Figures:
        """Returns the figures in which a report of totals is taken to have included this person."""
        if report not in self._reported:
            self._reported[report] = self._in_report(report)
        return self._reported[report]

    def _in_report(self, report: When) -> Figures:
        # Until they were merged, two listings may have been counted under two figures.
        if apart := [each for each in self.listings[1:] if each.merged_in > report[1]]:
            together = Person([each for each in self.listings if each not in apart])
            people = [together, *(Person([each]) for each in apart)]
            return frozenset().union(*(each.in_report(report) for each in people))
        if self.listed_after(report) and self._before:
            return _FIGURES[self._before]
        if self.listed_after(report) and self.fact("counted_as") is CountedAs.NEW:
            return frozenset()
        allowed_for = (
            index
            for index, step in enumerate(self.steps)
            if step.when <= report or 0 < (step.reported_in or 0) <= report[1]
        )
        return self.figures[max(allowed_for, default=0)]


def _steps(listings: Iterable[Listing]) -> list[Step]:
    """Returns the listings' steps in the order in which they happened, however late reported."""
    pairs = [(step, listing) for listing in listings for step in listing.casualty.steps]
    steps: list[Step] = []
    known: tuple[Status, Listing] | None = None
    for step, listing in sorted(pairs, key=lambda pair: pair[0].when):
        # A family may report as missing somebody who is already in hospital under a tag.
        before_merging = step.seq < max(listing.merged_in, known[1].merged_in) if known else False
        if known and known[1] is not listing and before_merging and lags(step.status, known[0]):
            continue
        steps.append(step)
        known = step.status, listing
        if step.status is Status.DEAD:
            break
    return steps


def lags(status: Status, known: Status) -> bool:
    """Says whether `status` shows that less has been done for a person than `known` does."""
    order = list(Status)
    return status in SOUGHT and order.index(status) < order.index(known)
