"""Tells whether a file is a copy of a list that has been imported already.

A file's name says little, because copies are renamed and pasted cells have none. A copy is
therefore known by its people.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from forms.scene.casualties import Casualty, Source
from forms.tables.result import Reading, Row
from state.entry import Entry
from state.features.sites import site_rule
from state.import_outcome import APPLIED, UNDONE
from state.incident import Incident
from state.people.lists.pairing import CORRECTED, UNCHANGED, Pairing
from state.registers import CASUALTIES

# Lists from different offices have different columns, and these are the ones that show it.
_TELLING = ("floor", "place", "household", "id_number", "phone", "age", "sex", "family")
# So many people in common make a long file an extended copy of a short list.
_ENOUGH = 3


class EarlierList(NamedTuple):
    source: Source | None
    site_id: str
    name: str
    entries: list[Entry[Casualty]]  # including those that an undo took away


class Copy(NamedTuple):
    of: EarlierList
    whole: bool  # The file has most of the list, so whoever it lacks may have been corrected.
    sure: bool  # It has the list's name, or just the same people.


def is_undone(entry: Entry[Casualty]) -> bool:
    return entry.struck and entry.stamp.type == UNDONE


def _earlier_lists(incident: Incident) -> list[EarlierList]:
    lists: dict[Hashable, EarlierList] = {}
    rule, members = site_rule(incident), defaultdict(list)
    for entry in incident.entries(CASUALTIES, struck=True):
        if (first := entry.first).stamp.type == APPLIED:
            source, name = first.record.source, first.record.list_name
            site = rule.site_of(first.record.site_id or entry.record.site_id, first.seq)
            key = source, site, name or first.seq
            members[key].append(entry)
            lists.setdefault(key, EarlierList(source, site, name, members[key]))
    return [each for each in lists.values() if not all(map(is_undone, each.entries))]


def _has_its_columns(rows: Sequence[Row], earlier: EarlierList) -> bool:
    given = {name for row in rows for name in row.given}
    firsts = [each.first.record for each in earlier.entries]
    return all(name in given or not any(getattr(e, name) for e in firsts) for name in _TELLING)


def _as_a_copy(reading: Reading, rows: Sequence[Row], earlier: EarlierList) -> Copy | None:
    answers, asked = reading.choices.answers, reading.questions.get("source")
    source = answers.get("source") if asked and answers.get("source") in asked.options else None
    site = answers.get("site_id", "").strip("-")
    if source not in (None, earlier.source) or (site and earlier.site_id not in ("", site)):
        return None
    pairing = Pairing(rows, earlier.entries)
    unchanged = len(pairing.take(*UNCHANGED))
    corrected = len(pairing.take(*CORRECTED))
    # Long lists share many names by chance, so these count only beside rows that are unchanged.
    shared = unchanged + 0.75 * min(corrected, 2 * unchanged)
    size = len(earlier.entries)
    named = bool(earlier.name) and rows[0].record.show("list_name", "zh") == earlier.name
    alike, same_people = _has_its_columns(rows, earlier), unchanged == size == len(rows)
    if named and 2 * unchanged + corrected >= min(size, len(rows)):
        return Copy(earlier, 2 * unchanged + corrected >= size, sure=True)
    guessed_otherwise = asked and asked.default not in ("", earlier.source)
    if not source and not (alike and (not guessed_otherwise or _is_identical(rows, earlier))):
        return None
    most_of_the_file = 2 * shared > len(rows)
    if 2 * shared > size and (most_of_the_file or unchanged >= _ENOUGH or source):
        return Copy(earlier, whole=True, sure=same_people)
    # An extract is known by its flats, because any short list of names may be part of a long one.
    housed = all(row.record.show("floor", "zh") for row in rows)
    return Copy(earlier, whole=False, sure=False) if most_of_the_file and housed else None


def _is_identical(rows: Sequence[Row], earlier: EarlierList) -> bool:
    """Says whether a file begins with a list's very rows, whatever source was chosen for it."""
    return len(rows) >= len(earlier.entries) and all(
        getattr(row.record, name) == getattr(entry.first.record, name)
        for row, entry in zip(rows, earlier.entries, strict=False)
        for name in ("name", *_TELLING)
    )


def copies(incident: Incident, reading: Reading, rows: Sequence[Row]) -> list[Copy]:
    """Returns the earlier lists of which these rows are a copy, the surest and longest first."""
    lists = _earlier_lists(incident) if rows else []
    found = list(filter(None, (_as_a_copy(reading, rows, each) for each in lists)))
    # Pasted cells have no name, so those whom a longer copy added look like a list of their own.
    labels, copied = {each.of[:3] for each in found}, {each.of.entries[0] for each in found}
    for each in lists:
        if each[:3] in labels and each.entries[0] not in copied:
            pairing = Pairing(rows, each.entries)
            if 2 * len(pairing.take(*UNCHANGED)) >= len(each.entries):
                found.append(Copy(each, whole=True, sure=False))
    return sorted(found, key=lambda each: (not each.sure, -len(each.of.entries)))
