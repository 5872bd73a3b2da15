"""Pairs a file's rows with the listings that an earlier copy of the same list made."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from forms.scene.casualties import Casualty
from forms.tables.result import Row
from state.entry import Entry
from state.people.matches import spelling

_AGES_APART = 3
# Among more rows than this that share a key, only the first few are compared with each row.
_MOST_COMPARED = 60


class Likeness(NamedTuple):
    """One way to tell that two records are of one person. A blank key pairs with nothing."""

    key: Callable[[Any], Hashable]
    fits: Callable[[Any, Any], bool] = lambda one, other: True


class Pairing:
    """Pairs rows with entries one to one, so that two rows of one name stay two people."""

    def __init__(self, rows: Sequence[Row], entries: Sequence[Entry[Any]]) -> None:
        self.rows, self.entries = list(rows), list(entries)  # those that have no partner yet

    def take(self, *likenesses: Likeness) -> dict[Hashable, Entry[Any]]:
        """Returns the entries that pair up in these ways, the surest first, by their rows' keys."""
        found: dict[Hashable, Entry[Any]] = {}
        for likeness in likenesses:
            if self.rows and self.entries:
                found |= self._take(likeness)
        return found

    def _take(self, likeness: Likeness) -> dict[Hashable, Entry[Any]]:
        # A file may be older than an edit, so an entry is filed under all its versions.
        filed: dict[Hashable, dict[str, tuple[Entry[Any], Any]]] = defaultdict(dict)
        for entry in self.entries:
            for version in entry.versions():
                if key := likeness.key(version.record):
                    filed[key][entry.id] = entry, version.record
        found, taken = {}, set()
        for row in self.rows:
            waiting = filed.get(likeness.key(row.record), {})
            for id in [id for id, _ in zip(waiting, range(_MOST_COMPARED), strict=False)]:
                entry, record = waiting[id]
                if id not in taken and likeness.fits(row.record, record):
                    found[row.key] = entry
                    taken.add(id)
                    del waiting[id]
                    break
        self.rows = [each for each in self.rows if each.key not in found]
        self.entries = [each for each in self.entries if each.id not in taken]
        return found


def may_be_one(one: Any, other: Any) -> bool:
    """Says whether two records' sexes and ages leave room for their being one person."""
    return (None in (one.sex, other.sex) or one.sex is other.sex) and (
        None in (one.age, other.age) or abs(one.age - other.age) <= _AGES_APART
    )


def _agree(one: Casualty, other: Casualty) -> bool:
    parts = [*zip(one.home.key, other.home.key, strict=True), (one.id_number, other.id_number)]
    if not (one.floor and other.floor):
        parts.append((one.place, other.place))
    return all(a == b or not (a and b) for a, b in parts) and may_be_one(one, other)


def _one_letter_apart(one: Casualty, other: Casualty) -> bool:
    a, b = spelling(one.name), spelling(other.name)
    apart = sum(x != y for x, y in zip(a, b, strict=False))
    return len(a) == len(b) > 2 and apart == 1 and may_be_one(one, other)


def _name_and_home(each: Casualty) -> Hashable:
    return spelling(each.name), each.home.key


UNCHANGED = (
    Likeness(lambda e: (_name_and_home(e), e.place, e.id_number, e.sex, e.age, e.phone)),
    Likeness(_name_and_home, _agree),
    Likeness(lambda each: spelling(each.name), _agree),
)
# These pair a row in which a name, a flat or a particular has been put right.
CORRECTED = (
    Likeness(lambda each: each.id_number if "*" not in each.id_number else ""),
    Likeness(lambda each: each.floor and _name_and_home(each)),
    Likeness(lambda each: spelling(each.name), may_be_one),
    Likeness(lambda each: each.home.key if each.floor else each.place, _one_letter_apart),
)
