"""The fold: events in, incident out. It reads no clock and knows no command."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from functools import wraps
from typing import Any, TypeVar, cast

from forms.catalogue import Signature
from forms.log import LogLine
from state.entry import Entry, Stamp
from state.event import Event
from state.registers import ONLY, REGISTERS, R, Register
from state.roles import STAFF, Role

T = TypeVar("T")


class Incident:
    """Read access to an incident's entries."""

    def __init__(self, incident_id: str) -> None:
        self.id = incident_id
        self.seq = 0
        self.version = ""  # unlike `seq`, never the same again after a backup is restored
        self._entries: dict[str, dict[str, Entry[Any]]] = {name: {} for name in REGISTERS}
        self._history: dict[int, list[Entry[Any]]] = defaultdict(list)
        self._key_lines: dict[str, Entry[LogLine]] = {}
        self._derived: dict[object, Any] = {}
        self._blanks: dict[str, Any] = {}
        self._is_public = False
        self._public: Incident | None = None

    def apply(self, event: Event) -> None:
        if event.seq != self.seq + 1:
            raise ValueError(f"incident {self.id}: event {event.seq} follows event {self.seq}")
        stamp = Stamp(
            event.seq, event.type, event.actor, event.happened_at, event.recorded_at, event.reason
        )
        for change in event.changes:
            register = REGISTERS[change.kind]
            before = self._entries[change.kind].get(change.entry)
            values = vars(before.record) | change.values if before else change.values
            record = register.record.model_validate(values)
            self._add(Entry(register, change.entry, record, stamp, change.struck, before))
        self.seq = event.seq
        self.version = f"{event.seq}@{event.recorded_at.timestamp()}"
        self._derived = {}
        self._public = None

    def _add(self, entry: Entry[Any]) -> None:
        self._entries[entry.register.name][entry.id] = entry
        if isinstance(entry.record, LogLine):
            self._key_lines.pop(entry.id, None)
            if entry.record.key and not entry.struck:
                self._key_lines[entry.id] = entry
        signed = isinstance(entry.record, Signature)
        for form in (entry.record.form,) if signed else entry.register.forms:
            self._history[form].append(entry)

    def seen_by(self, role: Role) -> "Incident":
        """For the wall and the EOC, a view from which nothing private can be read."""
        if role in STAFF or self._is_public:
            return self
        if self._public is None:
            self._public = Incident.__new__(Incident)
            vars(self._public).update(vars(self), _is_public=True, _derived={}, _public=None)
        return self._public

    def before(self, moment: datetime, keeping: Collection[Register[Any]] = ()) -> "Incident":
        """The incident as it had been recorded just before a moment, bar the registers kept."""
        past = Incident(self.id)
        past.seq = self.seq
        versions = [
            version
            for register in REGISTERS.values()
            for entry in self.entries(register, struck=True)
            for version in entry.versions()
            if version.stamp.recorded_at < moment or register in keeping
        ]
        for version in sorted(versions, key=lambda version: version.stamp.seq):
            past._add(version)
        return past

    def _shown(self, entry: Entry[R]) -> Entry[R]:
        return entry.public if self._is_public else entry

    def entry(self, register: Register[R], entry_id: str = ONLY) -> Entry[R] | None:
        entry = self._entries[register.name].get(entry_id)
        return self._shown(entry) if entry else None

    def entries(self, register: Register[R], *, struck: bool = False) -> list[Entry[R]]:
        """Oldest first. Entries that were struck through are left out unless asked for."""
        stored = self._entries[register.name].values()
        return [self._shown(entry) for entry in stored if struck or not entry.struck]

    def newest(self, register: Register[R]) -> Iterator[Entry[R]]:
        return map(self._shown, reversed(self._entries[register.name].values()))

    def count(self, register: Register[Any]) -> int:
        return len(self._entries[register.name])

    def records(self, register: Register[R]) -> list[R]:
        return [entry.record for entry in self.entries(register)]

    def the(self, register: Register[R]) -> R:
        """The record of a register that has just one; blank until somebody fills it in."""
        if entry := self.entry(register):
            return entry.record
        if register.name not in self._blanks:
            self._blanks[register.name] = register.record()
        return cast(R, self._blanks[register.name])

    def key_lines(self) -> list[Entry[LogLine]]:
        """Indexed as they arrive, so that no write has to read the whole log."""
        return [self._shown(entry) for entry in self._key_lines.values()]

    def history(self, form: int) -> Iterator[Entry[Any]]:
        """Every version of every entry on a form, newest first."""
        return map(self._shown, reversed(self._history[form]))


def derived(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
    """Work a value out once per event, however many screens ask for it."""

    @wraps(compute)
    def remembered(incident: Incident) -> T:
        if compute not in incident._derived:
            incident._derived[compute] = compute(incident)
        return cast(T, incident._derived[compute])

    return remembered
