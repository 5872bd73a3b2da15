"""Computes the toll from its two sources: totals that were reported, and people who are listed.

A reported figure is a total at its time. Subtracting the listed people whom it included leaves its
unlisted people. The present figure is those unlisted people plus the listed people in their present
status.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from forms.briefing import Toll
from forms.scene.persons import Figures, Person, When

LISTED_FIGURES = ("dead", "missing", "injured", "hospitalised", "trapped", "contacted", "rescued")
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

    def at(self, moment: datetime | None) -> int | None:
        known = [total for when, total in self.totals if moment is None or when[0] <= moment]
        return known[-1] if known else None

    def within(self, report: When, moment: datetime | None) -> int:
        """Returns how many people of a reported total the register accounts for.

        That is the most that the register has held since the report.
        """
        before = [total for when, total in self.totals if when <= report]
        since = (
            total
            for when, total in self.totals
            if when > report and (not moment or when[0] <= moment)
        )
        return max([*before[-1:], *since], default=0)


Reports = Mapping[str, Report]


@dataclass(frozen=True)
class Tally:
    toll: Toll
    listed: Counter[str]
    unlisted: Counter[str]


def _counted(people: Iterable[Figures]) -> Counter[str]:
    counts = Counter[str]()
    for figures, count in Counter(people).items():
        for name in figures:
            counts[name] += count
    return counts


def tally(
    people: Sequence[Person],
    reports: Reports,
    at: datetime | None = None,
    headcounts: Mapping[str, Headcount] | None = None,
) -> Tally:
    """Returns the toll now or, given `at`, the toll as it stood at that moment."""
    known = {each: figures for each in people if (figures := each.figures_at(at)) is not None}
    listed = _counted(known.values())
    included = {
        when: _counted([each.in_report(when) for each in known])
        for when in {report.when for report in reports.values()}
    }
    stated = {name: report for name, report in reports.items() if report.total is not None}
    unlisted = Counter(
        {
            name: max((each.total or 0) - included[each.when][name], 0)
            for name, each in stated.items()
        }
    )
    for part, whole in _PART_OF.items():
        # With 27 in hospital and 21 injured still unlisted, 6 of the 27 are among the listed.
        if part in stated and whole in stated and unlisted[part] > unlisted[whole]:
            moved_on = sum(
                whole in each.in_report(stated[whole].when)
                and part not in each.in_report(stated[part].when)
                and (part in figures or whole not in figures)
                for each, figures in known.items()
            )
            unlisted[part] = max(unlisted[part] - moved_on, unlisted[whole])
    ever = set(_counted([each.ever for each in known]))
    for name, headcount in (headcounts or {}).items():
        if (count := headcount.at(at)) is not None:
            ever.add(name)
            listed[name] = count
            if name in stated:
                explained = headcount.within(stated[name].when, at)
                unlisted[name] = max(unlisted[name] - explained, 0)
    totals = {name: unlisted[name] + listed[name] for name in ever | stated.keys()}
    return Tally(Toll(**totals), listed, +unlisted)


def understated(people: Sequence[Person], reports: Reports) -> dict[str, int]:
    """Returns the reported totals that were below the number already listed, and still are."""
    short = {}
    for name, report in reports.items():
        earlier = (each for each in people if not each.listed_after(report.when))
        still = sum(name in each.in_report(report.when) & each.figures[-1] for each in earlier)
        if report.total is not None and report.total < still:
            short[name] = report.total
    return short
