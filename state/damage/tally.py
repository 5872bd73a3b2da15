"""Counts of the damage cases, and the order in which the cases are listed."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from heapq import nlargest
from itertools import chain

from forms.damage.cases import CASUALTIES, Case, Progress
from forms.damage.types import Category
from forms.organisation import Group, group_of
from state.damage.index import Indexed, counts_in_order, indexed
from state.incident import Incident, counted_from
from state.registers import CASES

# This many cases are at the head of the list, which is all that a screen is sent.
LEADING = 12
_Rank = tuple[bool, bool, float, int, str]


@dataclass(frozen=True)
class Tally:
    """Counts of the damage cases. False reports and duplicates are counted only in `by_status`."""

    by_status: Counter[Progress]
    by_category: Counter[Category]
    by_district: Counter[str]
    people: Counter[str]
    unplaced: int  # open cases that have no position


def _category(case: Case) -> list[Category]:
    return [case.category] if case.counts else []


def _district(case: Case) -> list[str]:
    return [case.where] if case.counts else []


def _status(each: Indexed) -> list[Progress]:
    return [each.case.status]


def _amounts(each: Indexed) -> Iterator[tuple[str, int]]:
    """Yields what a case adds to each total."""
    case = each.case
    for name in CASUALTIES if case.counts else ():
        if amount := getattr(case, name):
            yield name, amount
    if case.open and not case.position:
        yield "unplaced", 1


@counted_from(CASES)
def tally(incident: Incident) -> Tally:
    cases, totals = indexed(incident), Counter[str]()
    for (name, amount), times in cases.counts(_amounts).items():
        totals[name] += amount * times
    statuses = cases.counts(_status)
    return Tally(
        Counter({each: statuses[each] for each in Progress if statuses[each]}),
        counts_in_order(incident, _category),
        counts_in_order(incident, _district),
        Counter({name: totals[name] for name in CASUALTIES}),
        totals["unplaced"],
    )


def _rank(each: Indexed) -> _Rank:
    case = each.case
    at = case.occurred_at.timestamp() if case.occurred_at else 0
    return case.lives_at_risk, case.open, at, each.ordinal, each.id


@counted_from(CASES)
def in_order(incident: Incident) -> list[str]:
    """Returns the ids of the cases: lives at risk, then other open cases, then the rest.

    Within each of those, the newest comes first. This reads every case, so a screen that is kept up
    to date uses `leading`.
    """
    return [each.id for each in sorted(indexed(incident).items.values(), key=_rank, reverse=True)]


def _block_by_owner(each: Indexed) -> list[tuple[Group | None, int]]:
    owner = group_of(each.case.function) if each.case.open else None
    return [(None, each.block), *([(owner, each.block)] if owner else [])]


def _best(block: Mapping[str, Indexed]) -> list[_Rank]:
    return sorted(map(_rank, block.values()), reverse=True)[:LEADING]


def leading(incident: Incident, group: Group | None = None) -> tuple[str, ...]:
    """Returns the first ids of `in_order`, or the first of the open cases assigned to a group."""

    def choose() -> tuple[str, ...]:
        blocks = indexed(incident).groups(_block_by_owner).summaries(_best)
        # Only the blocks whose best cases rank highest can hold a leading case.
        best = nlargest(LEADING, (each for (owner, _), each in blocks.items() if owner is group))
        return tuple(rank[-1] for rank in nlargest(LEADING, chain.from_iterable(best)))

    return incident.for_all(CASES, (leading, group), choose)
