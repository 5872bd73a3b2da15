"""Keeps track of the cases that are likely duplicates.

Whether a case is one depends only on the cases that are near it in time and place. A write
therefore compares again only the cases around those that it changed.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from forms.damage.cases import SAME_WITHIN, Case, likely_duplicates, spots_around, spots_of
from state.damage.index import Indexed, indexed
from state.entry import Entry
from state.fold.collection import Groups
from state.incident import Incident, counted_from
from state.registers import CASES

# If more than one case in this many has changed, comparing them all is quicker.
_FEW = 30
# Trying a change copies a grouping's keys, so the spots share this many keys between them.
_BUCKETS = 2048
# A case, with a hash of its period and each of its spots.
_Spotted = tuple[Indexed, tuple[int, ...]]


def _period(case: Case) -> int | None:
    """Returns which period of `SAME_WITHIN` a case lies in, or None if it is never compared."""
    if not (case.counts and case.occurred_at):
        return None
    return int(case.occurred_at.timestamp() // SAME_WITHIN.total_seconds())


def _spotted(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, _Spotted | None]]:
    cases = indexed(incident).items
    for id in {each.id for each in versions}:
        if (each := cases.get(id)) and (period := _period(each.case)) is not None:
            yield id, (each, tuple(hash((period, spot)) for spot in spots_of(each.case)))
        else:
            yield id, None


def _buckets(each: _Spotted) -> list[int]:
    return [spot % _BUCKETS for spot in each[1]]


def spots(incident: Incident) -> Groups[_Spotted, int]:
    """Returns the cases that can be compared, grouped by when and where they happened."""
    return incident.collection_of(CASES, _spotted).groups(_buckets)


def _around(incident: Incident, cases: Iterable[Case], step: int) -> dict[str, Indexed]:
    """Returns the cases near any of some cases, in the same period or `step` periods from it.

    Two spots with the same hash bring in a case that is not near, which changes no comparison.
    """
    wanted = {
        hash((each, spot))
        for case in cases
        if (period := _period(case)) is not None
        for spot in spots_around(case)
        for each in (period, period + step)
    }
    buckets = spots(incident)
    return {
        id: each
        for spot in wanted
        for id, (each, its_spots) in buckets[spot % _BUCKETS].items()
        if spot in its_spots
    }


def _compared(version: Entry[Case] | None) -> Hashable:
    """Returns all that other cases are compared with, or None if they are not compared with it."""
    if version is None or version.struck or not version.record.counts:
        return None
    case = version.record
    return case.category, case.occurred_at, case.position, case.place, case.district


def _may_be_duplicate(version: Entry[Case] | None) -> bool:
    return bool(version and not version.struck and version.record.may_be_duplicate)


def _judged(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, str | None]]:
    if len(versions) * _FEW > incident.count(CASES):
        found = likely_duplicates(incident.unveiled(CASES))
        yield from ((each.id, found.get(each.id)) for each in incident.newest(CASES))
        return
    moved, doubted = list[Case](), set[str]()
    for version in versions:
        before = version.previous
        if has_moved := _compared(before) != _compared(version):
            moved += [each.record for each in (before, version) if each and _compared(each)]
        if not _may_be_duplicate(version):
            yield version.id, None
        elif has_moved or not _may_be_duplicate(before):
            doubted.add(version.id)
    if moved or doubted:
        yield from _judged_again(incident, doubted.union(_around(incident, moved, 1)))


def _judged_again(incident: Incident, ids: set[str]) -> Iterator[tuple[str, str | None]]:
    cases = indexed(incident).items
    judged = {id: cases[id] for id in ids if id in cases and cases[id].case.may_be_duplicate}
    near = _around(incident, (each.case for each in judged.values()), -1) | judged
    found = likely_duplicates({each.id: each.case for each in sorted(near.values())})
    return ((id, found.get(id)) for id in judged)


def originals(incident: Incident) -> Mapping[str, str]:
    """Maps the id of each likely duplicate to the id of the earlier case that it looks like.

    The mapping is in no particular order, and changes with the next write.
    """
    return incident.collection_of(CASES, _judged).items


@counted_from(CASES)
def duplicates(incident: Incident) -> dict[str, str]:
    """Returns a lasting copy of `originals`, with the earliest duplicate first."""
    found, cases = originals(incident), indexed(incident).items
    order = sorted(found, key=lambda id: (cases[id].case.occurred_at, cases[id].ordinal))
    return {id: found[id] for id in order}
