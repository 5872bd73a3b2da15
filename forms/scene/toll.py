"""The toll from both of its sources: totals that were reported, and people who are listed.

A reported figure is a total at its time. The listed people whom it included are taken out of it,
and what is left are its unlisted people. The figure now is those, plus the listed as they are now.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from forms.briefing import Toll
from forms.scene.casualties import CountedAs, Status, Step
from forms.scene.persons import Person, When

LISTED_FIGURES = ("dead", "missing", "injured", "hospitalised", "trapped", "contacted", "rescued")
_PART_OF = {"contacted": "trapped", "hospitalised": "injured"}
# A step this soon after a report that moved its figure the same way may be the same news.
SAME_NEWS = timedelta(minutes=30)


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


def tally(people: Sequence[Person], reports: Reports, at: datetime | None = None) -> Tally:
    """The toll now, or as far as it had been told at a moment."""
    known = {each: figures for each in people if (figures := each.figures_at(at)) is not None}
    listed = Counter(name for figures in known.values() for name in figures)
    included = {
        when: Counter(name for each in known for name in each.in_report(when))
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
    ever = {name for each in known for figures in each.figures for name in figures}
    totals = {name: unlisted[name] + listed[name] for name in ever | stated.keys()}
    return Tally(Toll(**totals), listed, +unlisted)


def understated(people: Sequence[Person], reports: Reports) -> dict[str, int]:
    """Reported totals that were below the people already listed, and still are."""
    short = {}
    for name, report in reports.items():
        earlier = (each for each in people if each.listed < report.when)
        still = sum(name in each.in_report(report.when) & each.figures[-1] for each in earlier)
        if report.total is not None and report.total < still:
            short[name] = report.total
    return short


@dataclass(frozen=True)
class WhoWasThis:
    """A new listing raised a figure. The person may still be counted under another."""

    person_id: str
    options: tuple[CountedAs, ...]


@dataclass(frozen=True)
class SameNews:
    """A step moved a figure that had just been moved by hand."""

    person_id: str
    step: Step
    report: When


_CAME_FROM = {
    Status.MISSING: (),
    Status.TRAPPED: (CountedAs.MISSING,),
    Status.CONTACTED: (CountedAs.MISSING,),
    Status.DEAD: (CountedAs.MISSING, CountedAs.TRAPPED, CountedAs.INJURED),
}
_LEADING = ("dead", "missing", "trapped", "injured", "rescued")


def doubts(people: Sequence[Person], reports: Reports) -> Iterator[WhoWasThis | SameNews]:
    """Where the same person may be counted twice, and only people can tell."""
    unlisted, places = tally(people, reports).unlisted, Counter[str]()
    for person in sorted(people, key=lambda each: each.listed):
        absorbed = False
        for name in _LEADING:
            if (report := reports.get(name)) and name in person.in_report(report.when):
                places[name] += 1
                absorbed = absorbed or places[name] <= (report.total or 0)
        origins = _CAME_FROM.get(person.steps[0].status, (CountedAs.MISSING, CountedAs.TRAPPED))
        options = [
            each for each in origins if unlisted[each] and reports[each].when < person.listed
        ]
        if options and not absorbed and person.fact("counted_as") is None:
            yield WhoWasThis(person.id, (*options, CountedAs.NEW))
        else:
            yield from _same_news(person, {name: reports[name] for name in unlisted})


def _same_news(person: Person, reports: Reports) -> Iterator[SameNews]:
    for step, before, after in zip(
        person.steps[1:], person.figures, person.figures[1:], strict=False
    ):
        alike = [
            report.when
            for name in before ^ after
            if (report := reports.get(name))
            and report.change * (1 if name in after else -1) > 0
            and report.when < step.when
            and step.when[0] - report.when[0] <= SAME_NEWS
        ]
        if alike and step.reported_in is None:
            yield SameNews(person.id, step, min(alike))
            return
