"""One version of one entry, linked to the version before it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Generic

from state.registers import R, Register
from state.roles import Actor


@dataclass(frozen=True, slots=True)
class Stamp:
    """Who made a version, when and why."""

    seq: int
    type: str
    actor: Actor
    happened_at: datetime
    recorded_at: datetime
    reason: str


@dataclass(frozen=True, eq=False)
class Entry(Generic[R]):
    """Compared by identity: a new object means a change, which is how screens find what to push."""

    register: Register[R]
    id: str
    record: R
    stamp: Stamp
    struck: bool
    _previous: "Entry[R] | None"
    _veil: "Callable[[Entry[R]], Entry[R]] | None" = None  # which covers earlier versions too

    @property
    def previous(self) -> "Entry[R] | None":
        return self._veil(self._previous) if self._previous and self._veil else self._previous

    def versions(self) -> Iterator["Entry[R]"]:
        """This version and all before it, newest first."""
        version: Entry[R] | None = self
        while version:
            yield version
            version = version.previous

    def setter_of(self, name: str) -> "Entry[R]":
        """The version that gave a field the value it has in this one."""
        value, version = getattr(self.record, name), self
        while version.previous and getattr(version.previous.record, name) == value:
            version = version.previous
        return version

    @property
    def first(self) -> "Entry[R]":
        *_, first = self.versions()
        return first
