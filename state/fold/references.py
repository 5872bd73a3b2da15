"""Working out which entry a record refers to, as the record is read.

A record stores the id of the entry that it refers to, and is shown with that entry's present name.
One that has no id yet, because it was typed first, imported or stored by an earlier version, refers
to the entry that bore its name when it was typed, or else to the first that took the name later.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from forms.fields.names import match_key
from state.entry import Entry
from state.registers import R, Reference

_FOR_GOOD = 1 << 62
_CITY = re.compile(r"\w\w[市縣](?=.)")


class Naming(NamedTuple):
    """A name that an entry bore from one event until another."""

    name: str
    since: int
    until: int


def _name_of(entry: Entry[Any]) -> str:
    return str(getattr(entry.record, entry.register.renamed_in))


@lru_cache(maxsize=8192)
def namings(entry: Entry[Any]) -> tuple[Naming, ...]:
    """Every name that an entry has had, newest first."""
    found: list[Naming] = []
    for version in entry.versions():
        if found and found[-1].name == _name_of(version):
            found[-1] = found[-1]._replace(since=version.seq)
        else:
            until = found[-1].since if found else _FOR_GOOD
            found.append(Naming(_name_of(version), version.seq, until))
    return tuple(found)


def has_borne(entry: Entry[Any], name: str) -> bool:
    key = match_key(name)
    return key == match_key(_name_of(entry)) or any(
        key == match_key(each.name) for each in namings(entry)
    )


class Directory:
    """The entries of a register that others refer to, by their ids and names."""

    def __init__(self, entries: Mapping[str, Entry[Any]]) -> None:
        self.entries = entries

    @cached_property
    def _by_name(self) -> dict[str, list[tuple[Naming, Entry[Any]]]]:
        found = defaultdict(list)
        for entry in self.entries.values():
            for naming in () if entry.struck else namings(entry):
                found[match_key(naming.name)].append((naming, entry))
        return dict(found)

    def meant_by(self, name: str, seq: int) -> list[Entry[Any]]:
        """What a name that was typed after event `seq` can mean. A person chooses among several."""
        borne = self._by_name.get(match_key(name), [])
        then = [entry for naming, entry in borne if naming.since <= seq < naming.until]
        later = sorted((each for each in borne if each[0].since > seq), key=lambda e: e[0].since)
        return then or [entry for naming, entry in later if naming.since == later[0][0].since]

    def suggested_by(self, name: str) -> list[Entry[Any]]:
        """Lists what a name may mean if a person says so.

        It may be a former name, or be short: 消防局 for 臺北市政府消防局.
        """
        key = match_key(name)
        former = (entry for _, entry in self._by_name.get(key, ()))
        return list(dict.fromkeys([*former, *self._by_short_name.get(key, ())]))

    @cached_property
    def _by_short_name(self) -> dict[str, list[Entry[Any]]]:
        found = defaultdict(list)
        for entry in (each for each in self.entries.values() if not each.struck):
            if city := _CITY.match(key := match_key(_name_of(entry))):
                found[key[city.end() :]].append(entry)
        return dict(found)

    def candidates(self, source: Entry[Any], reference: Reference) -> list[Entry[Any]]:
        name = getattr(source.record, reference.name)
        stored = self.entries.get(getattr(source.record, reference.id))
        if not reference.by_name:
            return [stored] if stored else []
        if not name:
            return []
        # Format 3 linked a crew to a unit whose name merely held its own, and that is not believed.
        believed = [stored] if stored and has_borne(stored, name) else []
        if believed and not believed[0].struck:
            return believed
        # An entry that was struck out as a repeat gives way to its namesake.
        return self.meant_by(name, source.setter_of(reference.name).seq) or believed

    def _renamed(self, source: Entry[Any], reference: Reference) -> dict[str, str]:
        name = getattr(source.record, reference.name)
        meant = self.meant_by(name, source.setter_of(reference.name).seq)
        return {reference.name: _name_of(meant[0])} if len(meant) == 1 else {}

    def resolved(self, source: Entry[R], reference: Reference, before: Entry[R] | None) -> Entry[R]:
        """`before` is the last result, which is kept if it holds: screens compare by identity."""
        found = self.candidates(source, reference)
        if len(found) == 1:
            values = {reference.id: found[0].id, reference.name: _name_of(found[0])}
        elif reference.by_name:
            values = {reference.id: ""}
        else:
            values = self._renamed(source, reference) if reference.follows_name else {}
        for each in (source, before):
            same_version = each and each.seq == source.seq and each.previous is source.previous
            if each and same_version and values.items() <= vars(each.record).items():
                return each
        record = source.record.model_copy(update=values)
        return Entry(
            source.register, source.id, record, source.stamp, source.struck, source.previous
        )
