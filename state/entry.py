"""One version of one entry, linked to the version before it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, Protocol

from forms.fields.times import earlier
from forms.log import LogLine
from state.registers import R, Register
from state.roles import Actor

# A version as a snapshot lists it: its register, id, seq and event type, whether it is struck out,
# and whether it is a key line.
Row = tuple[str, str, int, str, bool, bool]


@dataclass(frozen=True, slots=True)
class Stamp:
    """Who made a version, when and why."""

    seq: int
    type: str
    actor: Actor
    happened_at: datetime
    recorded_at: datetime
    reason: str


class Source(Protocol):
    """Holds the stamps and records of versions that came from a snapshot."""

    def stamp(self, place: int) -> Stamp: ...

    def record(self, entry: "Entry[Any]", place: int) -> Any: ...


class Entry(Generic[R]):
    """One version of a register's entry.

    A version never changes and is compared by identity. A new object therefore means a change,
    which is how screens find what to push.
    """

    __slots__ = (
        *("register", "id", "record", "stamp", "struck", "seq", "event_type", "key_line"),
        *("_previous", "_veil", "_source", "_place"),
    )
    register: Register[R]
    id: str
    record: R
    stamp: Stamp
    struck: bool
    # The fold's indexes read these, so that they need not unpack the record or the stamp.
    seq: int
    event_type: str
    key_line: bool
    _previous: "Entry[R] | None"
    _veil: "Callable[[Entry[R]], Entry[R]] | None"  # applied to earlier versions when they are read
    _source: Source
    _place: int

    def __init__(
        self,
        register: Register[R],
        id: str,
        record: R,
        stamp: Stamp,
        struck: bool,
        previous: "Entry[R] | None",
        veil: "Callable[[Entry[R]], Entry[R]] | None" = None,
    ) -> None:
        self.register, self.id, self.record, self.stamp = register, id, record, stamp
        self.struck, self._previous, self._veil = struck, previous, veil
        self.seq, self.event_type = stamp.seq, stamp.type
        self.key_line = isinstance(record, LogLine) and record.key

    def veiled(self, record: R, stamp: Stamp, veil: "Callable[[Entry[R]], Entry[R]]") -> "Entry[R]":
        return Entry(self.register, self.id, record, stamp, self.struck, self._previous, veil)

    def unfinished_at(self, moment: datetime) -> "Entry[R]":
        """Returns this version with its end time blanked, if that time lies after `moment`.

        A late entry can give such an end.
        """
        name = self.register.ends_in
        if not (name and (end := getattr(self.record, name)) and earlier(moment, end)):
            return self
        record = self.record.model_copy(update={name: None})
        return Entry(self.register, self.id, record, self.stamp, self.struck, self._previous)

    def put_away(self, source: Source, place: int) -> None:
        """Frees this version's record and stamp, which are read back from `source` when needed."""
        self._source, self._place = source, place
        if type(self) is Entry:
            self.__class__ = Shell
            del self.record, self.stamp

    @property
    def previous(self) -> "Entry[R] | None":
        return self._veil(self._previous) if self._previous and self._veil else self._previous

    def versions(self) -> Iterator["Entry[R]"]:
        """Yields this version and all before it, newest first."""
        version: Entry[R] | None = self
        while version:
            yield version
            version = version.previous

    def setter_of(self, name: str) -> "Entry[R]":
        """Returns the version that gave a field the value that it has in this one."""
        value, version = getattr(self.record, name), self
        while version.previous and getattr(version.previous.record, name) == value:
            version = version.previous
        return version

    @property
    def first(self) -> "Entry[R]":
        *_, first = self.versions()
        return first


class Shell(Entry[R]):
    """A version whose record and stamp are still packed."""

    __slots__ = ()

    def __init__(
        self, register: Register[R], row: Row, previous: Entry[R] | None, source: Source, place: int
    ) -> None:
        _, self.id, self.seq, self.event_type, self.struck, self.key_line = row
        self.register, self._previous, self._veil = register, previous, None
        self._source, self._place = source, place

    def __getattr__(self, name: str) -> Any:
        """Unpacks the record or stamp on first use. Python calls this only for an empty slot."""
        if name == "record":
            self.record = self._source.record(self, self._place)
        elif name == "stamp":
            self.stamp = self._source.stamp(self._place)
        return object.__getattribute__(self, name)
