"""The toll from both of its sources: totals that were reported, and people who are listed.

A reported figure is a total at its time. The listed people whom it included are taken out of it,
and what is left are its unlisted people. The figure now is those, plus the listed as they are now.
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
    change: int = 0  # from the figure that it replaced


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


def tally(people: Sequence[Person], reports: Reports, at: datetime | None = None) -> Tally:
    """The toll now, or as far as it had been told at a moment."""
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
    ever = _counted([each.ever for each in known]).keys()
    totals = {name: unlisted[name] + listed[name] for name in ever | stated.keys()}
    return Tally(Toll(**totals), listed, +unlisted)


def understated(people: Sequence[Person], reports: Reports) -> dict[str, int]:
    """Reported totals that were below the people already listed, and still are."""
    short = {}
    for name, report in reports.items():
        earlier = (each for each in people if not each.listed_after(report.when))
        still = sum(name in each.in_report(report.when) & each.figures[-1] for each in earlier)
        if report.total is not None and report.total < still:
            short[name] = report.total
    return short
