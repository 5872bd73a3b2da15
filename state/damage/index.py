"""The cases as a collection that is kept up to date write by write.

A collection's own order depends on its history. Each case therefore carries its position in the
register, by which ties are broken and lists are put in order.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import count, islice
from typing import NamedTuple, TypeVar

from forms.damage.cases import Case
from state.entry import Entry
from state.fold.collection import Collection
from state.incident import Incident
from state.registers import CASES

K = TypeVar("K", bound=Hashable)

# A long group is split into blocks of consecutive cases, so that a write reworks only one block.
# Blocks can be larger where nothing but a built-in function reads them.
_BLOCK, _LARGE_BLOCK = 128, 2048


class Indexed(NamedTuple):
    """An unveiled case. These sort in the order of the register."""

    ordinal: int
    id: str
    case: Case

    @property
    def block(self) -> int:
        return self.ordinal // _BLOCK


def _ordinals(incident: Incident, versions: Sequence[Entry[Case]]) -> Iterator[tuple[str, int]]:
    total = incident.count(CASES)
    # A collection is first built from one version of every case, whether or not it is the first.
    added = total if len(versions) >= total else sum(not each.previous for each in versions)
    return zip((each.id for each in islice(incident.newest(CASES), added)), count(total - 1, -1))


def ordinals(incident: Incident) -> Mapping[str, int]:
    """Returns each case's position in the register, by id. Struck-out cases keep theirs."""
    return incident.collection_of(CASES, _ordinals).items


def _indexed(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, Indexed | None]]:
    ordinal = ordinals(incident)
    for each in versions:
        yield each.id, None if each.struck else Indexed(ordinal[each.id], each.id, each.record)


def indexed(incident: Incident) -> Collection[Indexed]:
    """Returns the cases that are not struck out."""
    return incident.collection_of(CASES, _indexed)


def _in_blocks(each: Indexed, keys_of: Callable[[Case], Iterable[K]]) -> list[tuple[K, int]]:
    return [(key, each.ordinal // _LARGE_BLOCK) for key in keys_of(each.case)]


def _first_and_size(group: Mapping[str, Indexed]) -> tuple[int, int]:
    return min(group.values()).ordinal, len(group)


def counts_in_order(incident: Incident, keys_of: Callable[[Case], Iterable[K]]) -> Counter[K]:
    """Counts the cases under each key, with the keys in the order of their first cases.

    `keys_of` yields at most one key for a case, and must be the same object each time.
    """
    blocks = indexed(incident).groups(_in_blocks, keys_of).summaries(_first_and_size)
    found = Counter[K]()
    for (key, _), (_, size) in sorted(blocks.items(), key=lambda pair: pair[1]):
        found[key] += size
    return found
