"""What the fold has made of the events so far: every version of every entry, with indexes."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from forms.fields.names import Masker
from forms.log import LogLine
from state.entry import Entry, Stamp
from state.event import Change
from state.fold.collection import Collection
from state.fold.memo import Versions
from state.fold.references import Resolved
from state.fold.veil import Veil
from state.registers import (
    LINES,
    REGISTERS,
    SIGNATURES,
)
from state.roles import Clearance

KEY_LINES = "key lines"
NAMES = "names"


@dataclass
class Folded:
    """The state that all views of one incident share."""

    seq: int = 0
    entries: dict[str, dict[str, Entry[Any]]] = field(default_factory=lambda: defaultdict(dict))
    history: dict[int, list[Entry[Any]]] = field(default_factory=lambda: defaultdict(list))
    # Every version of every entry in order, and when each event was recorded.
    everything: list[Entry[Any]] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    # For each type of event, the first version that each such event made.
    by_type: dict[str, list[Entry[Any]]] = field(default_factory=lambda: defaultdict(list))
    for_all: dict[Hashable, tuple[int, Any]] = field(default_factory=dict)
    common: dict[Hashable, Any] = field(default_factory=dict)
    # Key lines are indexed as they arrive, so that no write has to read the whole log.
    key_lines: dict[str, Entry[LogLine]] = field(default_factory=dict)
    # Each collection, with the length that `everything` had when it was last brought up to date.
    collections: dict[tuple[str, Hashable], tuple[Collection[Any], int]] = field(
        default_factory=dict
    )
    # A view made by `Incident.trial` holds the versions that it tries, and the state before them.
    tried: "tuple[Folded, list[Entry[Any]]] | None" = None
    # Every name that a person has been listed under, and the event that first listed anybody.
    names: Masker = field(default_factory=Masker)
    personal_from: int | None = None
    # This veil is for the casualty register alone. It is kept when a new name is listed, so that
    # the listings need not all be veiled and counted again.
    anonymous: Veil = field(default_factory=lambda: Veil(Clearance.STAFF))
    # The event that last changed each register, each form's history, the key lines and the names.
    # The names count as changed only when a new one may stand in a text that was masked before.
    versions: Versions = field(default_factory=dict)
    # For each register that refers to another: its entries with their references resolved.
    resolved: dict[str, Resolved] = field(default_factory=dict)
    # A view made by `Incident.until` holds its moment here, with the event that reported it.
    horizon: tuple[datetime, int] | None = None

    def next_version(
        self, change: Change, stamp: Stamp, before: Entry[Any] | None = None
    ) -> Entry[Any]:
        register = REGISTERS[change.kind]
        before = before or self.entries[change.kind].get(change.entry)
        values = vars(before.record) | change.values if before else change.values
        record = register.record.model_validate(values)
        return Entry(register, change.entry, record, stamp, change.struck, before)

    def next_versions(self, changes: Iterable[Change], stamp: Stamp) -> list[Entry[Any]]:
        """Returns the versions that an event's changes make. It may change an entry twice."""
        made, latest = [], dict[tuple[str, str], Entry[Any]]()
        for change in changes:
            key = (change.kind, change.entry)
            latest[key] = self.next_version(change, stamp, latest.get(key))
            made.append(latest[key])
        return made

    def fork(self) -> "Folded":
        """Returns a copy that shares only the entries and the items of collections."""
        return Folded(
            self.seq,
            defaultdict(dict, {name: each.copy() for name, each in self.entries.items()}),
            defaultdict(list, {form: each.copy() for form, each in self.history.items()}),
            self.everything.copy(),
            self.times.copy(),
            defaultdict(list, {kind: each.copy() for kind, each in self.by_type.items()}),
            key_lines=self.key_lines.copy(),
            collections={
                key: (each.fork(), seen) for key, (each, seen) in self.collections.items()
            },
            names=self.names.copy(),
            personal_from=self.personal_from,
            versions=self.versions.copy(),
        )

    def add(self, added: Iterable[Entry[Any]]) -> None:
        """Adds versions and updates the indexes.

        Start-up runs this loop for every version in the log, so it has to be fast.
        """
        versions, entries, history = self.versions, self.entries, self.history
        everything, by_type, key_lines = self.everything, self.by_type, self.key_lines
        for entry in added:
            register, seq, kind = entry.register, entry.seq, entry.event_type
            everything.append(entry)
            entries[register.name][entry.id] = entry
            if versions.get(kind) != seq:
                by_type[kind].append(entry)
                versions[kind] = seq
            versions[register.name] = seq
            for form in (entry.record.form,) if register is SIGNATURES else register.forms:
                history[form].append(entry)
                versions[form] = seq
            if entry.key_line or (register is LINES and entry.id in key_lines):
                key_lines[entry.id] = entry
                versions[KEY_LINES] = seq
            if register.personal:
                self.personal_from = self.personal_from or seq
                if self.names.add(getattr(entry.record, "name", "")):
                    versions[NAMES] = seq
