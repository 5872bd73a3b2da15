"""The fold: events in, incident out. It reads no clock and knows no command."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import wraps
from typing import Any, TypeVar, cast

from forms.catalogue import Signature
from forms.fields import Lang
from forms.incident import Level
from forms.log import LogLine
from forms.organisation import Group
from forms.scene.casualties import Casualty
from forms.staff.paper import Paper
from state.entry import Entry, Stamp
from state.event import Event
from state.memo import Memo, Versions
from state.registers import ONLY, PAPERS, PROFILE, REGISTERS, R, Register
from state.roles import Clearance, Role, clearance_of
from state.veil import Veil

T = TypeVar("T")

_KEY_LINES = "key lines"
_NAMES = "names"
_PASTS_KEPT = 8


@dataclass
class _Folded:
    seq: int = 0
    recorded_at: datetime | None = None
    entries: dict[str, dict[str, Entry[Any]]] = field(default_factory=lambda: defaultdict(dict))
    history: dict[int, list[Entry[Any]]] = field(default_factory=lambda: defaultdict(list))
    # Every version of every entry in order, and when each event was recorded.
    everything: list[Entry[Any]] = field(default_factory=list)
    times: list[datetime] = field(default_factory=list)
    stamps: dict[str, list[Stamp]] = field(default_factory=lambda: defaultdict(list))  # by type
    for_all: dict[Hashable, tuple[int, Any]] = field(default_factory=dict)
    # Indexed as they arrive, so that no write has to read the whole log.
    key_lines: dict[str, Entry[LogLine]] = field(default_factory=dict)
    # Every name that a casualty has been listed under, and the event that first listed anybody.
    names: set[str] = field(default_factory=set)
    personal_from: int | None = None
    # For listings alone. It outlasts a new name, so that they need not all be counted afresh.
    anonymous: Veil = field(default_factory=lambda: Veil(Clearance.STAFF))
    # The event that last changed each register, each form's history, the key lines and the names.
    versions: Versions = field(default_factory=dict)

    def add(self, entry: Entry[Any]) -> None:
        record, seq = entry.record, entry.stamp.seq
        self.everything.append(entry)
        self.entries[entry.register.name][entry.id] = entry
        if self.versions.get(entry.stamp.type) != seq:
            self.stamps[entry.stamp.type].append(entry.stamp)
            self.versions[entry.stamp.type] = seq
        self.versions[entry.register.name] = seq
        for form in (record.form,) if isinstance(record, Signature) else entry.register.forms:
            self.history[form].append(entry)
            self.versions[form] = seq
        if isinstance(record, LogLine) and (record.key or entry.id in self.key_lines):
            self.key_lines[entry.id] = entry
            self.versions[_KEY_LINES] = seq
        if isinstance(record, Casualty):
            self.personal_from = self.personal_from or seq
            if record.name and record.name not in self.names:
                self.names.add(record.name)
                self.versions[_NAMES] = seq


class Incident:
    """An incident's entries. Every way of reading them tells the memo what was read."""

    def __init__(
        self, incident_id: str, folded: _Folded | None = None, clearance: Clearance = Clearance.CARE
    ) -> None:
        self.id = incident_id
        self.clearance = clearance
        self._folded = folded or _Folded()
        self._views: dict[Clearance, Incident] = {}
        self._pasts: dict[tuple[int, int], Incident] = {}
        self.memo = Memo(self._folded.versions)

    @property
    def seq(self) -> int:
        return self._folded.seq

    @property
    def level(self) -> Level:
        entry = self._stored(PROFILE).get(ONLY)
        return entry.record.level if entry else Level.FORWARD_POST

    @property
    def version(self) -> str:
        """Unlike `seq`, never the same again after a backup has been restored."""
        return f"{self.seq}@{self._folded.recorded_at}"

    def apply(self, event: Event) -> None:
        if event.seq != self.seq + 1:
            raise ValueError(f"incident {self.id}: event {event.seq} follows event {self.seq}")
        stamp = Stamp(
            event.seq, event.type, event.actor, event.happened_at, event.recorded_at, event.reason
        )
        for change in event.changes:
            register = REGISTERS[change.kind]
            before = self._folded.entries[change.kind].get(change.entry)
            values = vars(before.record) | change.values if before else change.values
            record = register.record.model_validate(values)
            self._folded.add(Entry(register, change.entry, record, stamp, change.struck, before))
        self._folded.seq, self._folded.recorded_at = event.seq, event.recorded_at
        # A laptop's clock can be set back, and the list has to stay in order.
        self._folded.times.append(max([event.recorded_at, *self._folded.times[-1:]]))

    def seen_by(self, role: Role, group: Group | None = None) -> "Incident":
        """A view from which nothing can be read that the role is not cleared for."""
        clearance = clearance_of(role, group)
        if clearance >= self.clearance:
            return self
        if clearance not in self._views:
            self._views[clearance] = Incident(self.id, self._folded, clearance)
        return self._views[clearance]

    def _veil(self) -> Veil:
        def make() -> Veil:
            if self.clearance is not Clearance.PUBLIC:
                return self._folded.anonymous
            self.memo.read(_NAMES)
            return Veil(self.clearance, self._folded.names, self._folded.anonymous)

        return self.memo.get(Veil, make)

    def frozen(self, paper_id: str, lang: Lang) -> Paper | None:
        """As it was issued. For the public, casualties who were listed since are masked in it."""
        entry = self._stored(PAPERS).get(paper_id)
        return self._veil().paper(entry.record.in_language(lang)) if entry else None

    def shown(self, record: R) -> R:
        """A record that is not stored yet, as this view would show it."""
        return self._veil().record(record)

    def shown_event(self, event: Event) -> Event:
        if self.clearance is Clearance.CARE:
            return event
        return self._veil().event(event, self._folded.personal_from)

    def before(self, moment: datetime, keeping: Collection[Register[Any]] = ()) -> "Incident":
        """The incident as it had been recorded just before a moment, bar the registers kept."""
        versions = self._folded.everything
        kept = (
            each for each in versions if each.stamp.recorded_at < moment or each.register in keeping
        )
        return self._refolded(self.seq, kept)

    def until(self, moment: datetime, seq: int) -> "Incident":
        """What had happened by a moment that event `seq` reported, however late either arrived."""
        left_out: set[tuple[str, str]] = set()

        def counts(version: Entry[Any]) -> bool:
            at, key = version.stamp.happened_at, (version.register.name, version.id)
            if at > moment or (at == moment and version.stamp.seq > seq):
                left_out.add(key)  # and its later versions, which build on this one
            return key not in left_out

        return self._refolded(self.seq, filter(counts, self._folded.everything))

    @property
    def opened_at(self) -> datetime:
        return self._folded.times[0]

    @property
    def last_at(self) -> datetime:
        return self._folded.times[-1]

    def seq_at(self, moment: datetime) -> int:
        """The last event that had been recorded by then, or 0."""
        return bisect_right(self._folded.times, moment)

    def copy(self, seq: int) -> "Incident":
        """As it was just after an event. It shares nothing that changes, so a thread may use it."""
        versions = self._folded.everything
        return self._refolded(
            seq, versions[: bisect_right(versions, seq, key=lambda each: each.stamp.seq)]
        )

    def as_of(self, seq: int) -> "Incident":
        """`copy`, remembered: briefings compare with the same few moments again and again."""
        self.memo.read(_NAMES)
        key = (seq, len(self._folded.names))
        if key not in self._pasts:
            self._pasts = dict(list(self._pasts.items())[1 - _PASTS_KEPT :]) | {key: self.copy(seq)}
        return self._pasts[key]

    def _refolded(self, seq: int, versions: Iterable[Entry[Any]]) -> "Incident":
        # A name that was listed later is masked in the past too.
        past = _Folded(seq, times=self._folded.times[:seq], names=set(self._folded.names))
        for version in versions:
            past.add(version)
        return Incident(self.id, past, self.clearance)

    def _stored(self, register: Register[R]) -> dict[str, Entry[R]]:
        self.memo.read(register.name)
        return self._folded.entries[register.name]

    def _shown(self, entries: Iterable[Entry[R]]) -> Iterator[Entry[R]]:
        if self.clearance is Clearance.CARE:
            return iter(entries)
        return map(self._veil().entry, entries)

    def entry(self, register: Register[R], entry_id: str = ONLY) -> Entry[R] | None:
        entry = self._stored(register).get(entry_id)
        return next(self._shown([entry])) if entry else None

    def entries(self, register: Register[R], *, struck: bool = False) -> list[Entry[R]]:
        """Oldest first. Entries that were struck through are left out unless asked for."""
        stored = self._stored(register).values()
        return list(self._shown(entry for entry in stored if struck or not entry.struck))

    def newest(self, register: Register[R]) -> Iterator[Entry[R]]:
        return self._shown(reversed(self._stored(register).values()))

    def unveiled(self, register: Register[R]) -> dict[str, R]:
        """For counting and ordering a long list. What is to be shown must come from `entry`."""

        def gather() -> dict[str, R]:
            return {
                id: each.record for id, each in self._stored(register).items() if not each.struck
            }

        return self.for_all(register, "unveiled", gather)

    def for_all(self, register: Register[Any], key: Hashable, compute: Callable[[], T]) -> T:
        """Keeps for every clearance a value that depends only on one register, unveiled."""
        version, kept = self.changed_at(register), self._folded.for_all
        if kept.get((register.name, key), (None,))[0] != version:
            kept[register.name, key] = (version, compute())
        return cast(T, kept[register.name, key][1])

    def changed_at(self, register: Register[Any]) -> int:
        """The event that last changed it, or 0."""
        self.memo.read(register.name)
        return cast(int, self._folded.versions.get(register.name, 0))

    def stamps(self, event_type: str) -> list[Stamp]:
        self.memo.read(event_type)
        return self._folded.stamps.get(event_type, [])

    def count(self, register: Register[Any]) -> int:
        return len(self._stored(register))

    def records(self, register: Register[R]) -> list[R]:
        return [entry.record for entry in self.entries(register)]

    def the(self, register: Register[R]) -> R:
        """The record of a register that has just one; blank until somebody fills it in."""
        entry = self.entry(register)
        return entry.record if entry else register.record()

    def key_lines(self) -> list[Entry[LogLine]]:
        self.memo.read(_KEY_LINES)
        lines = self._folded.key_lines.values()
        return list(self._shown(line for line in lines if line.record.key and not line.struck))

    def history(self, form: int) -> Iterator[Entry[Any]]:
        """Every version of every entry on a form, newest first."""
        self.memo.read(form)
        return self._shown(reversed(self._folded.history[form]))


def derived(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
    """Work a value out again only when a register that it read has changed."""

    @wraps(compute)
    def remembered(incident: Incident) -> T:
        return incident.memo.get(compute, lambda: compute(incident))

    return remembered


def counted_from(
    register: Register[Any],
) -> Callable[[Callable[[Incident], T]], Callable[[Incident], T]]:
    """`derived`, for a value that reads one long list unveiled, and so suits every reader."""

    def decorate(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
        return lambda incident: incident.for_all(register, compute, lambda: compute(incident))

    return decorate
