"""Works out which entry a record refers to, as the record is read.

A record stores the id of the entry that it refers to, and is shown with that entry's present name.
A record may have no id, because it was typed before that entry existed, was imported or was stored
by an earlier version. It then refers to the entry that had its name when it was typed, or else to
the first entry that took the name later.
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
    """A name that an entry had from one event until another."""

    name: str
    since: int
    until: int


def _name_of(entry: Entry[Any]) -> str:
    return str(getattr(entry.record, entry.register.renamed_in))


@lru_cache(maxsize=8192)
def namings(entry: Entry[Any]) -> tuple[Naming, ...]:
    """Returns every name that an entry has had, newest first."""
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


class Resolved(NamedTuple):
    """A register's entries with their references resolved, and what that was worked out from."""

    version: object
    directory: "Directory"
    sources: dict[str, Entry[Any]]
    shown: dict[str, Entry[Any]]
    # For each entry whose stored id settles its reference, this is the entry of that id.
    targets: dict[str, Entry[Any]]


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
        """Returns the entries that a name can mean if it was typed just after event `seq`.

        If there are several, a person has to choose.
        """
        borne = self._by_name.get(match_key(name), [])
        then = [entry for naming, entry in borne if naming.since <= seq < naming.until]
        later = sorted((each for each in borne if each[0].since > seq), key=lambda e: e[0].since)
        return then or [entry for naming, entry in later if naming.since == later[0][0].since]

    def suggested_by(self, name: str) -> list[Entry[Any]]:
        """Lists the entries that a name may mean, subject to a person's confirmation.

        The name may be a former one, or a short one such as 消防局 for 臺北市政府消防局.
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
        # A stored id is trusted only if its entry has had this name, because format 3 linked a crew
        # to any unit whose name merely contained the one that was typed.
        believed = [stored] if stored and has_borne(stored, name) else []
        if believed and not believed[0].struck:
            return believed
        # An entry that was struck out as a repeat gives way to another of the same name.
        return self.meant_by(name, source.setter_of(reference.name).seq) or believed

    def _renamed(self, source: Entry[Any], reference: Reference) -> dict[str, str]:
        name = getattr(source.record, reference.name)
        meant = self.meant_by(name, source.setter_of(reference.name).seq)
        return {reference.name: _name_of(meant[0])} if len(meant) == 1 else {}

    def resolved_all(
        self,
        sources: dict[str, Entry[Any]],
        version: object,
        reference: Reference,
        before: Resolved | None,
    ) -> Resolved:
        """Resolves a register's entries. What `before` holds is kept wherever it cannot differ."""
        before = before or Resolved(None, self, {}, {}, {})
        shown, targets = before.shown.copy(), before.targets.copy()
        stale = [id for id, each in sources.items() if before.sources.get(id) is not each]
        if before.directory is not self:
            settled = {id for id, each in targets.items() if self.entries.get(each.id) is each}
            stale += before.sources.keys() - settled
        for id in stale:
            source = sources[id]
            shown[id] = self.resolved(source, reference, shown.get(id))
            target = self.entries.get(getattr(source.record, reference.id))
            name = getattr(source.record, reference.name) if reference.by_name else ""
            if target and not target.struck and (not name or has_borne(target, name)):
                targets[id] = target
            else:
                targets.pop(id, None)
        return Resolved(version, self, sources.copy(), shown, targets)

    def resolved(self, source: Entry[R], reference: Reference, before: Entry[R] | None) -> Entry[R]:
        """Returns an entry with its reference's id and present name filled in.

        `before` is the previous result. It is returned again if it is still right, because screens
        compare entries by identity.
        """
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
