"""The fold, which builds an incident by applying its events in order.

It reads no clock and knows nothing of commands.
"""

import sys
from bisect import bisect_right
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

from forms.incident import Level
from forms.organisation import Group
from state.entry import Entry, Row, Shell, Source, Stamp
from state.event import Change, Event
from state.fold.collection import Collection
from state.fold.folded import NAMES, Folded
from state.fold.reading import Reading
from state.registers import (
    CLOCK,
    LINES,
    ONLY,
    PROFILE,
    REGISTERS,
    TOLL,
    R,
    Register,
)
from state.roles import Clearance, Role, clearance_of, shared_actor

T = TypeVar("T")

_PASTS_KEPT = 8


class Incident(Reading):
    """An incident as seen with one clearance: now, in the past, or as a change would leave it.

    The methods that read its entries are those of `Reading`.
    """

    def __init__(
        self, incident_id: str, folded: Folded | None = None, clearance: Clearance = Clearance.CARE
    ) -> None:
        super().__init__(folded or Folded(), clearance)
        self.id = incident_id
        self._views: dict[Clearance, Incident] = {}
        self._pasts: dict[tuple[int, object], Incident] = {}
        # Callers cache values here that all views share and that last only as long as the incident.
        self.common = self._folded.common
        self.last_hash: str | None = None  # the last event's hash, if `Post` has noted it
        self.horizon = self._folded.horizon
        self._draft: Incident | None = None

    @property
    def seq(self) -> int:
        return self._folded.seq

    @property
    def level(self) -> Level:
        entry = self._stored(PROFILE).get(ONLY)
        return entry.record.level if entry else Level.FORWARD_POST

    @property
    def version(self) -> str:
        """Returns a token for the incident's present state.

        Unlike `seq`, a token is not reused for another state after a backup has been restored.
        """
        return self.version_at(self.seq)

    def version_at(self, seq: int) -> str:
        return f"{seq}@{self._folded.times[seq - 1 : seq]}"

    def has_been(self, version: str) -> bool:
        number = version.partition("@")[0]
        seq = int(number) if number.isdecimal() and len(number) < 10 else 0
        return 0 < seq <= self.seq and version == self.version_at(seq)

    def apply(self, event: Event) -> None:
        versions = self.versions_of(event.changes, self.stamp_of(event))
        self.advance([event.recorded_at.timestamp()], versions)

    def stamp_of(self, event: Event) -> Stamp:
        """Returns the stamp of an event, which must be the next one."""
        if event.seq != self.seq + 1:
            raise ValueError(f"incident {self.id}: event {event.seq} follows event {self.seq}")
        actor, kind = shared_actor(event.actor), sys.intern(event.type)
        return Stamp(event.seq, kind, actor, event.happened_at, event.recorded_at, event.reason)

    def versions_of(self, changes: Iterable[Change], stamp: Stamp) -> list[Entry[Any]]:
        """Returns the versions that an event's changes would make, without applying them."""
        return self._folded.next_versions(changes, stamp)

    def advance(self, times: Sequence[float], versions: Iterable[Entry[Any]]) -> None:
        """Applies the next run of events, given when each was recorded and the versions it made."""
        folded = self._folded
        folded.add(versions)
        folded.seq += len(times)
        for each in times:  # A laptop's clock can be set back, but `times` has to stay sorted.
            folded.times.append(max([each, *folded.times[-1:]]))

    def fork(self) -> "Incident":
        """Returns a twin to which events can be applied without altering this incident.

        The two share their entries, so a fork costs only a copy of the indexes.
        """
        return Incident(self.id, self._folded.fork())

    def draft(self) -> "Incident":
        """Returns the fork on which a batch of writes is decided before it is on disk.

        It is kept, with its caches, for the next batch. Call `drop_draft` if an event that was
        applied to it is not stored.
        """
        draft = self._draft = self._draft or self.fork()
        draft.advance(*self.between(draft.seq, self.seq))
        return draft

    def drop_draft(self) -> None:
        self._draft = None

    def take_collections(self, fork: "Incident", register: Register[Any]) -> None:
        """Takes over a fork's up-to-date collections of a register that is the same in both."""
        ours, theirs = self._folded, fork._folded
        for key, (collection, seen) in theirs.collections.items():
            if key[0] == register.name and seen == len(theirs.everything):
                ours.collections[key] = (collection, len(ours.everything))

    def trial(self, changes: Iterable[Change], stamp: Stamp) -> "Incident":
        """Returns the incident as some changes would leave it, without altering this one.

        Only the entries reflect the changes. The log lines and the forms' histories stay as they
        are now.
        """
        folded, tried = self._folded, list[Entry[Any]]()
        trial = replace(
            folded,
            entries=folded.entries.copy(),
            versions=folded.versions.copy(),
            for_all=folded.for_all.copy(),
            resolved=folded.resolved.copy(),
            common={},
            collections={},
            tried=(folded, tried),
        )
        for change in (each for each in changes if each.kind != LINES.name):
            if trial.versions.get(change.kind) != stamp.seq:
                trial.versions[change.kind] = stamp.seq
                trial.entries[change.kind] = trial.entries[change.kind].copy()
            tried.append(trial.next_version(change, stamp))
            trial.entries[change.kind][change.entry] = tried[-1]
        return Incident(self.id, trial, self.clearance)

    def between(self, after: int, last: int) -> tuple[list[float], list[Entry[Any]]]:
        """Returns when each event of a run was recorded, and the versions that the run made.

        The run starts after event `after` and ends with event `last`.
        """
        versions = self._folded.everything
        start, end = (bisect_right(versions, seq, key=attrgetter("seq")) for seq in (after, last))
        return self._folded.times[after:last], versions[start:end]

    def resume(self, times: list[float], rows: Iterable[Row], source: Source) -> None:
        """Applies the next run of events from a snapshot of what `between` returned for them."""
        folded, entries = self._folded, self._folded.entries
        folded.add(  # A generator is needed, so that each version finds the one before it.
            Shell(REGISTERS[row[0]], row, entries[row[0]].get(row[1]), source, place)
            for place, row in enumerate(rows)
        )
        folded.times += times
        folded.seq += len(times)

    def seen_by(self, role: Role, group: Group | None = None) -> "Incident":
        """Returns a view from which nothing can be read that the role is not cleared for."""
        clearance = clearance_of(role, group)
        if clearance >= self.clearance:
            return self
        if clearance not in self._views:
            self._views[clearance] = Incident(self.id, self._folded, clearance)
            self._views[clearance]._views[Clearance.CARE] = self._whole
        return self._views[clearance]

    @property
    def _whole(self) -> "Incident":
        """Returns the view from which nothing is withheld."""
        if self.clearance is Clearance.CARE:
            return self
        if Clearance.CARE not in self._views:
            self._views[Clearance.CARE] = Incident(self.id, self._folded)
        return self._views[Clearance.CARE]

    def before(self, moment: datetime, keeping: Container[Register[Any]] = ()) -> "Incident":
        """Returns the incident as it had been recorded just before a moment.

        The registers in `keeping` are left as they are now.
        """
        versions = self._folded.everything
        kept = (
            each for each in versions if each.stamp.recorded_at < moment or each.register in keeping
        )
        return self._refolded(self.seq, kept)

    def until(self, moment: datetime, seq: int) -> "Incident":
        """Returns the incident with only what had happened by `moment`, whenever it was entered.

        `seq` is the event that reported that moment. Of the versions that happened at exactly
        `moment`, those from later events are left out.
        """
        left_out: set[tuple[str, str]] = set()

        def counts(version: Entry[Any]) -> bool:
            at, key = version.stamp.happened_at, (version.register.name, version.id)
            if version.register is LINES and version.stamp.recorded_at > moment:
                at = max(at, version.record.at or at)  # One late entry can write several lines.
            if version.seq == 1 or version.register is TOLL:
                # Reports of the toll all stay here. Their readers filter them by `horizon`.
                return True
            if at > moment or (at == moment and version.stamp.seq > seq):
                left_out.add(key)  # its later versions build on this one, so they go too
            return key not in left_out

        versions = (each.unfinished_at(moment) for each in self._folded.everything if counts(each))
        return self._refolded(self.seq, versions, (moment, seq))

    def as_seen_by_author(self, stamp: Stamp) -> "Incident":
        """Returns the incident as an event's author saw it on pressing Save.

        What others sent while the command waited in the outbox is left out.
        """
        self.memo.read(NAMES)
        arrived = min(self.seq_at(stamp.happened_at), stamp.seq)
        known, meanwhile = self.between(0, arrived)[1], self.between(arrived, stamp.seq)[1]
        own = [each for each in meanwhile if each.stamp.actor.device == stamp.actor.device]
        return self._refolded(stamp.seq, [*known, *own] if known else meanwhile)

    @property
    def opened_at(self) -> datetime:
        return datetime.fromtimestamp(self._folded.times[0], UTC)

    @property
    def last_at(self) -> datetime:
        return datetime.fromtimestamp(self._folded.times[-1], UTC)

    @property
    def last_recorded_at(self) -> datetime:
        """Returns when the last event was recorded.

        Unlike `last_at`, this goes back when the post's time has been put back.
        """
        last = self._folded.everything[-1]
        return last.stamp.recorded_at if self.count(CLOCK) else self.last_at

    def seq_at(self, moment: datetime) -> int:
        """Returns the number of the last event that had been recorded by a moment, or 0."""
        return bisect_right(self._folded.times, moment.timestamp())

    def copy(self, seq: int) -> "Incident":
        """Returns a copy of the incident as it was just after event `seq`.

        The copy shares nothing that changes, so another thread may use it.
        """
        return self._refolded(seq, self.between(0, seq)[1])

    def as_of(self, seq: int) -> "Incident":
        """Returns a cached `copy`, because briefings often compare with the same few moments."""
        self.memo.read(NAMES)
        key = (seq, self._folded.versions.get(NAMES))
        if key not in self._pasts:
            self._pasts = dict(list(self._pasts.items())[1 - _PASTS_KEPT :]) | {key: self.copy(seq)}
        return self._pasts[key]

    def _refolded(
        self, seq: int, versions: Iterable[Entry[Any]], horizon: tuple[datetime, int] | None = None
    ) -> "Incident":
        # A name that was listed later is masked in the past too.
        past = Folded(seq, times=self._folded.times[:seq], names=self._folded.names)
        past.horizon = horizon or self.horizon
        past.add(versions)
        return Incident(self.id, past, self.clearance)

    def collection(self, register: Register[R]) -> Collection[Entry[R]]:
        """Returns a register's entries for counting and grouping, without the struck ones.

        They are unveiled and their references are not resolved, so anything that is to be shown
        must come from `entry`.
        """
        return self.collection_of(register, _unstruck)

    def collection_of(
        self,
        register: Register[R],
        items_of: Callable[["Incident", Sequence[Entry[R]]], Iterable[tuple[str, T | None]]],
    ) -> Collection[T]:
        """Returns a collection of items that are made from a register's unveiled entries.

        `items_of` is given the versions that are new since it last ran. It yields the id of each
        item that they affect, with that item or None.
        """
        self.memo.read(register.name)
        folded, key = self._folded, (register.name, items_of)
        collection, seen = folded.collections.get(key, (None, 0))
        if collection is not None:
            fresh = folded.everything[seen:]
        elif folded.tried:
            base = Incident(self.id, folded.tried[0]).collection_of(register, items_of)
            collection, fresh = Collection(base), folded.tried[1]
        else:
            collection, fresh = Collection(), list(folded.entries[register.name].values())
        if fresh := [each for each in fresh if each.register is register]:
            for id, item in items_of(self._whole, fresh):
                collection.put(id, item)
        folded.collections[key] = (collection, len(folded.everything))
        return collection


def derived(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
    """Caches a function of an incident until a register that the function read has changed."""

    @wraps(compute)
    def remembered(incident: Incident) -> T:
        return incident.memo.get(compute, lambda: compute(incident))

    return remembered


def anonymous(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
    """Caches like `derived`, but computes once for all clearances, with nothing withheld.

    The value must therefore hold only what every reader may see, such as counts and ids.
    """

    @wraps(compute)
    def remembered(incident: Incident) -> T:
        whole = incident._whole
        value, sources = whole.memo.traced(compute, lambda: compute(whole))
        for source in () if whole is incident else sources:
            incident.memo.read(source)
        return value

    return remembered


def _unstruck(
    incident: Incident, versions: Sequence[Entry[R]]
) -> Iterator[tuple[str, Entry[R] | None]]:
    return ((each.id, None if each.struck else each) for each in versions)


def counted_from(
    register: Register[Any],
) -> Callable[[Callable[[Incident], T]], Callable[[Incident], T]]:
    """Caches like `derived`, but shares the value between all clearances.

    The function must read only the given register, unveiled.
    """

    def decorate(compute: Callable[[Incident], T]) -> Callable[[Incident], T]:
        return lambda incident: incident.for_all(register, compute, lambda: compute(incident))

    return decorate
