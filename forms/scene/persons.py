"""A person on the casualty register, and the figures of the toll that they count in.

A person has one listing, or several listings that turned out to be the same person.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import takewhile
from typing import Any

from forms.fields import Text
from forms.fields.record import is_blank
from forms.people.flats import Flat, read_flat
from forms.scene.casualties import (
    AWAITS_CONFIRMING,
    SOUGHT,
    UNHARMED,
    Casualty,
    CountedAs,
    HomeVisit,
    Status,
    Step,
    Triage,
    is_own_number,
)
from forms.sites import SiteRule

# A moment, and the event that recorded it.
When = tuple[datetime, int]
Figures = frozenset[str]

# The figures that each status counts in. Nobody is in two of dead, missing, trapped and injured.
_FIGURES: dict[Status, Figures] = {
    Status.MISSING: frozenset({"missing"}),
    Status.INSIDE: frozenset({"missing"}),
    Status.TRAPPED: frozenset({"trapped"}),
    Status.CONTACTED: frozenset({"trapped", "contacted"}),
    Status.RESCUED: frozenset(),
    Status.INJURED: frozenset({"injured"}),
    Status.HOSPITAL: frozenset({"injured", "hospitalised"}),
    Status.DEAD: frozenset({"dead"}),
    Status.SAFE: frozenset(),
    Status.TREATED: frozenset({"injured"}),
    Status.AWAY: frozenset(),
    Status.UNCONFIRMED: frozenset(),
}
# For a merged person, these fields join the values of all the listings. Other fields take the first
# value that is filled in.
_ADDED_UP = ("condition", "family", "place", "phone")
_PINNED = (Status.INSIDE, Status.TRAPPED, Status.CONTACTED)
_TENDED = (Status.INJURED, Status.HOSPITAL, Status.TREATED)
TRANSPORTED = (Triage.RED, Triage.YELLOW, Triage.GREEN)


@dataclass(frozen=True, eq=False)
class Listing:
    id: str
    casualty: Casualty
    listed: When
    merged_in: int = 0  # the event that made it another listing's duplicate

    @property
    def counted_from(self) -> When | None:
        """Returns when the listing began to bear on the toll, or None if it does not yet.

        Somebody who is only a name on a list is in no figure, so that is their first step.
        """
        steps = self.casualty.steps
        if steps and self.casualty.source:
            return min((each.when for each in steps), key=lambda when: when[1])
        return self.listed if steps else None


class Person:
    def __init__(self, listings: Sequence[Listing]) -> None:
        """Combines listings, of which the first is the one that the others were merged into."""
        self.listings = listings
        self.id = listings[0].id
        counted = [when for listing in listings if (when := listing.counted_from)]
        self.listed = min(counted or [each.listed for each in listings], key=lambda when: when[1])
        self.rank = (self.listed[1], self.id)  # orders people as they were listed
        self.steps = _steps(listings) or [
            Step(status=Status.UNCONFIRMED, at=self.listed[0], seq=self.listed[1])
        ]
        self.heard_of = bool(counted)
        self.on_a_list = any(each.casualty.source for each in listings)
        self._times = [step.when[0] for step in self.steps]
        self._reported: dict[When, Figures] = {}

    def fact(self, name: str) -> Any:
        values = (getattr(listing.casualty, name) for listing in self.listings)
        known = [each for each in values if not is_blank(each) and each is not False]
        if name in _ADDED_UP and known:
            return "；".join(dict.fromkeys(known))
        return known[0] if known else None

    @cached_property
    def tag(self) -> str:
        """Returns the number on the person's tag, or else the one that was made up for them."""
        tags = [each.casualty.tag for each in self.listings if each.casualty.tag]
        return min(tags, key=is_own_number, default="")

    @property
    def called(self) -> Text:
        return Casualty(tag=self.tag, name=self.fact("name") or "").called()

    @cached_property
    def home(self) -> Flat:
        """Returns the person's flat, as it was given or else as their place describes it."""
        given = [each.casualty.home for each in self.listings]
        found = [*given, *(read_flat(each.casualty.place) for each in self.listings)]
        return next((each for each in found if each.floor), max(given, key=any))

    def site(self, rule: SiteRule) -> str:
        """Returns the id of the site that a listing names, or else of the one that is implied."""
        named = (e.casualty.site_id for e in self.listings if e.casualty.site_id in rule.ids)
        implied = (rule.site_of("", each.listed[1]) for each in self.listings)
        return next(named, "") or next(filter(None, implied), "")

    @property
    def is_a_casualty(self) -> bool:
        """Says whether there is more to tell than that somebody on a list is safe or unheard of."""
        return bool(self.ever) or (self.heard_of and not self.on_a_list)

    @property
    def may_bear_on_the_toll(self) -> bool:
        """Says whether the person is in a figure, or may have been in one that was reported."""
        was_otherwise = self.listings[1:] or self.fact("counted_as")
        return self.heard_of and bool(self.is_a_casualty or was_otherwise)

    @cached_property
    def waiting_since(self) -> datetime | None:
        """Returns when a patient who awaits transport was first triaged, or None for others."""
        here = takewhile(
            lambda step: step.status in (Status.RESCUED, Status.INJURED), reversed(self.steps)
        )
        steps = list(here) if self.triage in TRANSPORTED else []
        since = [step.when[0] for step in steps if step.triage] or [e.when[0] for e in steps]
        return min(since, default=None)

    @cached_property
    def visit(self) -> HomeVisit | None:
        """Returns the visit home from which the person has not been signed out, if any."""
        visits = (visit for each in self.listings for visit in each.casualty.visits)
        return next((each for each in visits if not each.came_out), None)

    @property
    def stay(self) -> Casualty | None:
        """Returns the listing that says where the person is or was housed, if one does."""
        housed = [each.casualty for each in self.listings if each.casualty.shelter_id]
        return min(housed, key=lambda each: bool(each.left_shelter_at), default=None)

    @property
    def taken(self) -> Step | None:
        """Returns the step that names the hospital which the person is in, if one does."""
        if not self.hospital:
            return None
        return next(step for step in reversed(self.steps) if step.hospital == self.hospital)

    @property
    def status(self) -> Status:
        return self.steps[-1].status

    @property
    def status_label(self) -> Text:
        """Words the status. Nobody would say that a patient with a black tag is being treated."""
        untreated = self.status is Status.INJURED and self.triage is Triage.BLACK
        return AWAITS_CONFIRMING if untreated else self.status.label

    def status_at(self, moment: datetime) -> Status:
        """Returns the status that the person had then, for a report that arrives out of order."""
        known = bisect_right(self._times, moment)
        return self.steps[known - 1].status if known else Status.UNCONFIRMED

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
        Somebody who was reported as trapped stays so on being believed inside, which only says
        where they are.
        """
        found, rescued, triaged, before = [], False, False, self._before
        for step in self.steps:
            if step.status is Status.INSIDE and before in (Status.TRAPPED, Status.CONTACTED):
                found.append(_FIGURES[before])
                continue
            freed = before in _PINNED and step.status in _TENDED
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
        if known and known[1] is not listing and before_merging:
            # A neighbour's word that somebody is safe says less than their triage does.
            hearsay = listing.casualty.source and step.status in UNHARMED and known[0] in _TENDED
            if hearsay or lags(step.status, known[0]):
                continue
        steps.append(step)
        known = step.status, listing
        if step.status is Status.DEAD:
            break
    return steps


def lags(status: Status, known: Status) -> bool:
    """Says whether `status` shows that less has been done for a person than `known` does."""
    order = list(Status)
    behind = order.index(status) < order.index(known)
    return status in SOUGHT and behind and known is not Status.UNCONFIRMED
