"""One version of one entry, linked to the version before it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Generic

from forms.fields.names import mask_phones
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

    def public(self) -> "Stamp":
        return replace(self, actor=self.actor.public(), reason=mask_phones(self.reason))


@dataclass(frozen=True, eq=False)
class Entry(Generic[R]):
    """Compared by identity: a new object means a change, which is how screens find what to push."""

    register: Register[R]
    id: str
    record: R
    stamp: Stamp
    struck: bool
    _previous: "Entry[R] | None"
    _is_public: bool = False

    @cached_property
    def public(self) -> "Entry[R]":
        """This version as the wall and the EOC may see it."""
        return replace(
            self, record=self.record.public(), stamp=self.stamp.public(), _is_public=True
        )

    @property
    def previous(self) -> "Entry[R] | None":
        return self._previous.public if self._previous and self._is_public else self._previous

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
