"""Reads the folded entries with one clearance, and tells the memo what was read."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar, cast

from forms.fields import Lang
from forms.log import LogLine
from forms.staff.paper import Paper
from state.entry import Entry, Stamp
from state.event import Event
from state.fold.folded import KEY_LINES, NAMES, Folded
from state.fold.memo import Memo
from state.fold.references import Directory
from state.fold.veil import Veil
from state.registers import (
    ONLY,
    PAPERS,
    REGISTERS,
    R,
    Reference,
    Register,
)
from state.roles import Clearance

T = TypeVar("T")


class Reading:
    """The part of an `Incident` that reads its entries, as one clearance may see them.

    Every way of reading them tells the memo what was read, so that it knows when to compute a value
    again.
    """

    def __init__(self, folded: Folded, clearance: Clearance) -> None:
        self.clearance = clearance
        self._folded = folded
        self.memo = Memo(folded.versions)

    def _veil(self) -> Veil:
        def make() -> Veil:
            if self.clearance is not Clearance.PUBLIC:
                return self._folded.anonymous
            self.memo.read(NAMES)
            return Veil(self.clearance, self._folded.names, self._folded.anonymous)

        return self.memo.get(Veil, make)

    def frozen(self, paper_id: str, lang: Lang) -> Paper | None:
        """Returns a paper as it was issued.

        For the public, casualties' names are masked in it, including names that were listed since.
        """
        entry = self._stored(PAPERS).get(paper_id)
        return self._veil().paper(entry.record.in_language(lang)) if entry else None

    def shown(self, record: R) -> R:
        """Returns a record that is not stored yet, as this view would show it."""
        return self._veil().record(record)

    def masked(self, text: str) -> str:
        """Returns a text that was read unveiled, as this view would show it."""
        return text if self.clearance is Clearance.CARE else self._veil().text(text)

    def shown_event(self, event: Event) -> Event:
        if self.clearance is Clearance.CARE:
            return event
        return self._veil().event(event, self._folded.personal_from)

    def _stored(self, register: Register[R]) -> dict[str, Entry[R]]:
        """Returns a register's unveiled entries, with each reference's id and name resolved."""
        self.memo.read(register.name)
        folded, reference = self._folded, register.reference
        entries = folded.entries[register.name]
        if not (reference and entries):
            return entries
        directory = self.directory(reference)
        version, known = folded.versions.get(register.name), folded.resolved.get(register.name)
        if known is None or known.version != version or known.directory is not directory:
            known = directory.resolved_all(entries, version, reference, known)
            folded.resolved[register.name] = known
        return known.shown

    def directory(self, reference: Reference) -> Directory:
        """Returns the directory of the entries that a reference can point to.

        Its entries are not veiled, so anything that is to be shown must come from `entry`.
        """
        register = REGISTERS[reference.to]
        return self.for_all(register, Directory, lambda: Directory(self._stored(register)))

    def candidates(self, entry: Entry[Any]) -> list[Entry[Any]]:
        """Returns the entries that a record's name could mean, if its reference has no id yet."""
        reference = entry.register.reference
        if reference is None or getattr(entry.record, reference.id):
            return []
        stored = self._folded.entries[entry.register.name][entry.id]
        directory, name = self.directory(reference), getattr(stored.record, reference.name)
        found = directory.candidates(stored, reference) or directory.suggested_by(name)
        return list(self._shown(found))

    def as_written(self, register: Register[R], entry_id: str) -> Entry[R] | None:
        """Returns an entry with its reference's name and id as they were stored, not as resolved.

        The entry's history and its next version are based on this.
        """
        self.memo.read(register.name)
        entry = self._folded.entries[register.name].get(entry_id)
        return next(self._shown([entry])) if entry else None

    def _shown(self, entries: Iterable[Entry[R]]) -> Iterator[Entry[R]]:
        if self.clearance is Clearance.CARE:
            return iter(entries)
        return map(self._veil().entry, entries)

    def entry(self, register: Register[R], entry_id: str = ONLY) -> Entry[R] | None:
        entry = self._stored(register).get(entry_id)
        return next(self._shown([entry])) if entry else None

    def entries(self, register: Register[R], *, struck: bool = False) -> list[Entry[R]]:
        """Returns a register's entries, oldest first.

        Struck ones are included only with `struck`.
        """
        stored = self._stored(register).values()
        return list(self._shown(entry for entry in stored if struck or not entry.struck))

    def newest(self, register: Register[R]) -> Iterator[Entry[R]]:
        return self._shown(reversed(self._stored(register).values()))

    def unveiled(self, register: Register[R]) -> dict[str, R]:
        """Returns a register's records by id, with nothing withheld and struck ones left out.

        This is for counting and ordering a long list. Anything that is to be shown must come from
        `entry`.
        """

        def gather() -> dict[str, R]:
            return {
                id: each.record for id, each in self._stored(register).items() if not each.struck
            }

        return self.for_all(register, "unveiled", gather)

    def for_all(self, register: Register[Any], key: Hashable, compute: Callable[[], T]) -> T:
        """Returns the result of `compute`, cached for all clearances until the register changes.

        The value must depend only on that register's unveiled entries.
        """
        version, kept = self.changed_at(register), self._folded.for_all
        if register.reference:
            version = max(version, self.changed_at(REGISTERS[register.reference.to]))
        if kept.get((register.name, key), (None,))[0] != version:
            kept[register.name, key] = (version, compute())
        return cast(T, kept[register.name, key][1])

    def changed_at(self, register: Register[Any]) -> int:
        """Returns the number of the event that last changed a register, or 0."""
        self.memo.read(register.name)
        return cast(int, self._folded.versions.get(register.name, 0))

    def stamps(self, event_type: str) -> list[Stamp]:
        self.memo.read(event_type)
        return [each.stamp for each in self._folded.by_type.get(event_type, [])]

    def made_by(self, event_type: str) -> Iterator[Entry[Any]]:
        """Returns the first version that each event of a type made, newest first."""
        self.memo.read(event_type)
        return self._shown(reversed(self._folded.by_type.get(event_type, [])))

    def count(self, register: Register[Any]) -> int:
        return len(self._stored(register))

    def records(self, register: Register[R]) -> list[R]:
        return [entry.record for entry in self.entries(register)]

    def the(self, register: Register[R]) -> R:
        """Returns the record of a register that has just one, or a blank record if it is unset."""
        entry = self.entry(register)
        return entry.record if entry else register.record()

    def key_lines(self) -> list[Entry[LogLine]]:
        self.memo.read(KEY_LINES)
        lines = self._folded.key_lines.values()
        return list(self._shown(line for line in lines if line.record.key and not line.struck))

    def history(self, form: int) -> Iterator[Entry[Any]]:
        """Returns every version of every entry on a form, newest first."""
        self.memo.read(form)
        return self._shown(reversed(self._folded.history[form]))
