"""Finds where the casualty register and the reported totals may count somebody twice.

The program cannot settle these doubts, so staff are asked, once for everybody who is in the same
position.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from forms.scene.casualties import SOUGHT, UNHARMED, Casualty, CountedAs, Status, Step, Triage
from forms.scene.persons import Figures, Listing, Person, When
from forms.scene.toll import LISTED_FIGURES, Report, Reports, tally

# A step that comes this soon after a report that moved its figure the same way may describe the
# same change.
SAME_NEWS = timedelta(minutes=30)
_CAME_FROM = {
    Status.MISSING: (),
    Status.UNCONFIRMED: (),
    Status.INSIDE: (CountedAs.TRAPPED,),
    Status.TRAPPED: (CountedAs.MISSING,),
    Status.CONTACTED: (CountedAs.MISSING,),
    Status.DEAD: (CountedAs.MISSING, CountedAs.TRAPPED, CountedAs.INJURED),
}
_LEADING = frozenset({"dead", "missing", "trapped", "injured", "rescued"})
_RANK = attrgetter("rank")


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


class Question(NamedTuple):
    """A doubt without its person. Everybody who has the same one can be given one answer."""

    twice: Figures
    options: tuple[CountedAs, ...] = ()  # These are given for a `WhoWasThis`.
    report: When | None = None  # This and the status are given for a `SameNews`.
    status: Status | None = None

    @property
    def key(self) -> str:
        about = (self.report[1], self.status) if self.report else self.options
        return "-".join(map(str, (*about, *sorted(self.twice))))


class Asking(NamedTuple):
    """What is asked about a person, which depends on whether listing them raised a figure."""

    figures: Figures  # the reported totals in which the person takes a place
    if_raised: Question | None
    otherwise: Question | None


# For each figure, this is its report and whether some of the people in it are not listed.
Standing = tuple[tuple[str, Report, bool], ...]
Rank = tuple[int, str]


def standing(reports: Reports, unlisted: Collection[str]) -> Standing:
    known = (name for name in LISTED_FIGURES if name in reports)
    return tuple((name, reports[name], name in unlisted) for name in known)


def _unsettled(reports: Standing) -> Reports:
    return {name: report for name, report, has_unlisted in reports if has_unlisted}


def places(person: Person, reports: Standing) -> Figures:
    """Returns the figures in whose reported totals a person takes a place."""
    whens = {name: report.when for name, report, _ in reports}
    return frozenset(
        name
        for name in (_LEADING if person.heard_of else ())
        if name in (person.in_report(whens[name]) if name in whens else person.figures[0])
    )


def askings(person: Person, reports: Standing) -> Iterator[Asking]:
    if not person.heard_of:
        return
    unsettled = _unsettled(reports)
    if_raised, otherwise = (_question(doubt_of(person, unsettled, each)) for each in (True, False))
    if not person.figures[0] & _LEADING:
        otherwise = if_raised
    if if_raised or otherwise:
        yield Asking(places(person, reports), if_raised, otherwise)


def _question(doubt: Doubt | None) -> Question | None:
    if isinstance(doubt, SameNews):
        return Question(doubt.twice, (), doubt.report, doubt.step.status)
    return Question(doubt.twice, doubt.options) if doubt else None


def questions(
    asked: Mapping[Asking, Iterable[Person]],
    placed: Callable[[str], Collection[Person]],
    reports: Standing,
) -> dict[Question, tuple[Rank, ...]]:
    """Returns the ranks of the people whom each question is about.

    `placed` gives the people who take a place in a figure. They fill its reported total in the
    order in which they were listed, and anybody for whom there is then no room raised the figure.
    """
    totals = {name: report.total or 0 for name, report, _ in reports}

    @cache
    def first_without_room(name: str) -> list[Rank]:
        people, room = placed(name), totals.get(name, 0)
        return sorted(map(_RANK, people))[room : room + 1] if len(people) > room else []

    found: dict[Question, list[Rank]] = defaultdict(list)
    for asking, people in asked.items():
        ranks = sorted(map(_RANK, people))
        full = [rank for name in asking.figures for rank in first_without_room(name)]
        cut = bisect_left(ranks, min(full)) if full else len(ranks)
        for question, some in ((asking.otherwise, ranks[:cut]), (asking.if_raised, ranks[cut:])):
            if question and some:
                found[question] += some
    ordered = ((question, tuple(sorted(ranks))) for question, ranks in found.items())
    return dict(sorted(ordered, key=lambda each: each[1][0]))


def doubt_in(question: Question, person: Person, reports: Standing) -> Doubt:
    """Returns a question as the doubt about one of the people whom it is about."""
    if question.options:
        return WhoWasThis(person.id, question.options, question.twice)
    doubt = _same_news(person, _unsettled(reports))
    assert doubt
    return doubt


def doubts(people: Sequence[Person], reports: Reports) -> Iterator[Doubt]:
    known = standing(reports, tally(people, reports).unlisted)
    asked, by_id = defaultdict(list), {each.id: each for each in people}
    for person in people:
        for asking in askings(person, known):
            asked[asking].append(person)
    found = questions(asked, lambda name: [e for e in people if name in places(e, known)], known)
    for (_, id), question in sorted((rank, q) for q, ranks in found.items() for rank in ranks):
        yield doubt_in(question, by_id[id], known)


def doubt_of(person: Person, unsettled: Reports, raised: bool) -> Doubt | None:
    return _who_was_this(person, unsettled, raised) or _same_news(person, unsettled)


def _came_from(first: Step) -> tuple[CountedAs, ...]:
    return _CAME_FROM.get(first.status, (CountedAs.MISSING, CountedAs.TRAPPED))


def could_have_been_in(first: Step) -> Figures:
    """Returns the figures under which somebody with this first step may have been reported."""
    alone = Person([Listing("", Casualty(steps=(first,)), first.when)])
    return alone.figures[0] | {each.value for each in _came_from(first)}


def _who_was_this(person: Person, reports: Reports, raised: bool) -> WhoWasThis | None:
    """Returns a doubt if a person may have been reported under another figure before being listed.

    `raised` says that the reported totals had no room for the person, so that listing them raised a
    figure.
    """
    first = person.steps[0]
    origins = [
        each
        for each in _came_from(first)
        if each in reports and person.listed_after(reports[each].when)
    ]
    if not origins or person.fact("counted_as") is not None:
        return None
    if first.status in UNHARMED:
        # Nobody is counted twice by being safe. Somebody on a list was unconfirmed until then,
        # which is not missing, so there is nothing to ask about them.
        options = (*origins, CountedAs.NEW)
        return None if person.on_a_list else WhoWasThis(person.id, options, frozenset())
    if raised:
        twice = frozenset(each.value for each in origins)
        return WhoWasThis(person.id, (*origins, CountedAs.SAME, CountedAs.NEW), twice)
    if first.status not in SOUGHT and any(reports[each].when < first.when for each in origins):
        # The person fits into an earlier report as listed, but may instead be somebody who has been
        # found since.
        return WhoWasThis(person.id, (CountedAs.SAME, *origins, CountedAs.NEW), frozenset())
    return None


def _moved_just_before(report: Report, step: Step, direction: int) -> bool:
    return report.change * direction > 0 and step.when[0] - report.when[0] <= SAME_NEWS


def _had_a_black_tag(person: Person, report: Report) -> bool:
    """Says whether a report of the dead may have counted a person, however long ago it was."""
    return any(each.triage is Triage.BLACK and each.when < report.when for each in person.steps)


def _same_news(person: Person, reports: Reports) -> SameNews | None:
    moves = zip(person.steps[1:], person.figures, person.figures[1:], strict=False)
    for step, before, after in moves:
        alike = {
            name: report.when
            for name in before ^ after
            if (report := reports.get(name))
            and report.when < step.when
            and (
                _moved_just_before(report, step, 1 if name in after else -1)
                or (name == "dead" and _had_a_black_tag(person, report))
            )
        }
        if alike and step.reported_in is None:
            return SameNews(person.id, step, min(alike.values()), frozenset(alike))
    return None
