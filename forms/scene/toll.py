"""Computes the toll from its two sources: totals that were reported, and people who are listed.

A reported figure is a total at its time. Subtracting the listed people whom it included leaves its
unlisted people. The present figure is those unlisted people plus the listed people in their present
status.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import itemgetter

from forms.briefing import Toll
from forms.scene.persons import Person, When

LISTED_FIGURES = ("dead", "missing", "injured", "hospitalised", "trapped", "contacted", "rescued")
# This headcount is of everybody whom the roll has placed in a shelter. All of them are evacuees.
HOUSED = "housed"
_PART_OF = {"contacted": "trapped", "hospitalised": "injured"}


@dataclass(frozen=True)
class Report:
    total: int | None
    when: When
    change: int = 0  # the difference from the figure that it replaced
    late: bool = False  # entered afterwards, so that it replaces only an earlier report

    def replaces(self, other: "Report") -> bool:
        """Says whether this report replaces `other`, given that it arrived after `other`."""
        return not self.late or self.when > other.when


@dataclass(frozen=True)
class Headcount:
    """How many people a register of evacuations or shelters accounted for, after each change."""

    totals: tuple[tuple[When, int], ...]
    seconds: tuple[float, ...]  # the timestamp of each change, which is far quicker to compare

    def _known_by(self, moment: datetime | None) -> int:
        """Returns how many of the changes had happened by a moment."""
        if moment is None:
            return len(self.totals)
        return bisect_right(self.seconds, moment.timestamp())

    def at(self, moment: datetime | None) -> int | None:
        known = self._known_by(moment)
        return self.totals[known - 1][1] if known else None

    def within(self, report: When, moment: datetime | None) -> int:
        """Returns how many people of a reported total the register accounts for.

        That is the most that the register has held since the report.
        """
        before = bisect_right(self.totals, report, key=itemgetter(0))
        since = self.totals[max(before - 1, 0) : max(self._known_by(moment), before)]
        return max(map(itemgetter(1), since), default=0)


Reports = Mapping[str, Report]


@dataclass(frozen=True)
class Tally:
    toll: Toll
    listed: Counter[str]
    unlisted: Counter[str]


# For each figure that listed people count in, this is when its total was last reported.
Stated = tuple[tuple[str, When], ...]
# A share is one thing that a person adds to the sums behind the toll: its kind, and a figure.
Share = tuple[str, str]


def stated(reports: Reports) -> Stated:
    known = ((name, reports.get(name)) for name in LISTED_FIGURES)
    return tuple((name, each.when) for name, each in known if each and each.total is not None)


def shares(person: Person, reported: Stated, at: datetime | None = None) -> Iterator[Share]:
    """Yields what one person adds to the sums from which the toll is worked out.

    A share depends on nobody else, so a write has to recount only the people whom it changed.
    """
    figures = person.figures_at(at) if person.heard_of else None
    if figures is None:
        return
    yield from (("listed", name) for name in figures)
    yield from (("ever", name) for name in person.ever)
    included = {name for name, when in reported if name in person.in_report(when)}
    for name, when in reported:
        if name in included:
            yield "included", name
            if name in figures and not person.listed_after(when):
                yield "still", name
        elif _PART_OF.get(name) in included and (name in figures or _PART_OF[name] not in figures):
            yield "moved on", name


def _sums(people: Iterable[Person], reports: Reports, at: datetime | None = None) -> Counter[Share]:
    reported = stated(reports)
    return Counter(share for each in people for share in shares(each, reported, at))


def tally(
    people: Sequence[Person],
    reports: Reports,
    at: datetime | None = None,
    headcounts: Mapping[str, Headcount] | None = None,
) -> Tally:
    """Returns the toll now or, given `at`, the toll as it stood at that moment."""
    return tally_of(_sums(people, reports, at), reports, at, headcounts)


def tally_of(
    sums: Counter[Share],
    reports: Reports,
    at: datetime | None = None,
    headcounts: Mapping[str, Headcount] | None = None,
) -> Tally:
    """Does what `tally` does, given the sums of everybody's `shares`."""
    listed = +Counter({name: sums["listed", name] for name in LISTED_FIGURES})
    given = {name: report for name, report in reports.items() if report.total is not None}
    unlisted = Counter(
        {name: max((each.total or 0) - sums["included", name], 0) for name, each in given.items()}
    )
    for part, whole in _PART_OF.items():
        # With 27 in hospital and 21 injured still unlisted, 6 of the 27 are among the listed.
        if part in given and whole in given and unlisted[part] > unlisted[whole]:
            unlisted[part] = max(unlisted[part] - sums["moved on", part], unlisted[whole])
    ever = {name for name in LISTED_FIGURES if sums["ever", name]}
    for name, headcount in (headcounts or {}).items():
        if name != HOUSED and (count := headcount.at(at)) is not None:
            ever.add(name)
            listed[name] = count
            if name in given:
                explained = headcount.within(given[name].when, at)
                unlisted[name] = max(unlisted[name] - explained, 0)
    if headcounts and HOUSED in headcounts and (housed := headcounts[HOUSED].at(at)):
        ever.add("evacuated")
        unlisted["evacuated"] = max(unlisted["evacuated"], housed - listed["evacuated"])
    totals = {name: unlisted[name] + listed[name] for name in ever | given.keys()}
    return Tally(Toll(**totals), listed, +unlisted)


def understated(people: Sequence[Person], reports: Reports) -> dict[str, int]:
    """Returns the reported totals that were below the number already listed, and still are."""
    return understated_of(_sums(people, reports), reports)


def understated_of(sums: Counter[Share], reports: Reports) -> dict[str, int]:
    totals = ((name, each.total) for name, each in reports.items())
    return {name: n for name, n in totals if n is not None and n < sums["still", name]}
