"""Finds where the casualty register and the reported totals may count somebody twice.

The program cannot settle these doubts, so staff are asked about each.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from forms.scene.casualties import SOUGHT, CountedAs, Status, Step
from forms.scene.persons import Figures, Person, When
from forms.scene.toll import Reports, tally

# A step that comes this soon after a report that moved its figure the same way may describe the
# same change.
SAME_NEWS = timedelta(minutes=30)
_CAME_FROM = {
    Status.MISSING: (),
    Status.TRAPPED: (CountedAs.MISSING,),
    Status.CONTACTED: (CountedAs.MISSING,),
    Status.DEAD: (CountedAs.MISSING, CountedAs.TRAPPED, CountedAs.INJURED),
}
_LEADING = frozenset({"dead", "missing", "trapped", "injured", "rescued"})


@dataclass(frozen=True)
class WhoWasThis:
    """A doubt: a newly listed person may still be counted under another figure."""

    person_id: str
    options: tuple[CountedAs, ...]
    twice: Figures  # the figures that may be too high until the doubt is settled


@dataclass(frozen=True)
class SameNews:
    """A doubt: a step moved a figure that a reported total had just moved the same way."""

    person_id: str
    step: Step
    report: When
    twice: Figures


Doubt = WhoWasThis | SameNews


def doubts(people: Sequence[Person], reports: Reports) -> Iterator[Doubt]:
    unsettled = {name: reports[name] for name in tally(people, reports).unlisted}
    places = Counter[str]()
    for person in sorted(people, key=lambda each: each.listed[1]):
        raised = not person.figures[0] & _LEADING
        for name in _LEADING:
            report = reports.get(name)
            if name in (person.in_report(report.when) if report else person.figures[0]):
                places[name] += 1
                raised = raised or places[name] > ((report and report.total) or 0)
        if doubt := _who_was_this(person, unsettled, raised) or _same_news(person, unsettled):
            yield doubt


def _who_was_this(person: Person, reports: Reports, raised: bool) -> WhoWasThis | None:
    """Returns a doubt if a person may have been reported under another figure before being listed.

    `raised` says that the reported totals had no room for the person, so that listing them raised a
    figure.
    """
    first = person.steps[0]
    origins = [
        each
        for each in _CAME_FROM.get(first.status, (CountedAs.MISSING, CountedAs.TRAPPED))
        if each in reports and person.listed_after(reports[each].when)
    ]
    if not origins or person.fact("counted_as") is not None:
        return None
    if raised:
        twice = frozenset(each.value for each in origins)
        return WhoWasThis(person.id, (*origins, CountedAs.SAME, CountedAs.NEW), twice)
    if first.status not in SOUGHT and any(reports[each].when < first.when for each in origins):
        # The person fits into an earlier report as listed, but may instead be somebody who has been
        # found since.
        return WhoWasThis(person.id, (CountedAs.SAME, *origins, CountedAs.NEW), frozenset())
    return None


def _same_news(person: Person, reports: Reports) -> SameNews | None:
    moves = zip(person.steps[1:], person.figures, person.figures[1:], strict=False)
    for step, before, after in moves:
        alike = {
            name: report.when
            for name in before ^ after
            if (report := reports.get(name))
            and report.change * (1 if name in after else -1) > 0
            and report.when < step.when
            and step.when[0] - report.when[0] <= SAME_NEWS
        }
        if alike and step.reported_in is None:
            return SameNews(person.id, step, min(alike.values()), frozenset(alike))
    return None
