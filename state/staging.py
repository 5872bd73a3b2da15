"""Does most of a large import's work before its turn to write, so that other writes hardly wait.

The rows are folded, serialised and indexed on a fork of the incident, which nobody else sees. What
is left for the import's turn is to stamp them, store them as one event, and add them all at once.
"""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import Any

from pydantic import TypeAdapter

from state.entry import Entry, Stamp
from state.event import Change, Event
from state.fold.references import namings
from state.incident import Incident
from state.registers import Register
from state.roles import Actor, Role

CHANGES = TypeAdapter(list[Change])
_AT_A_TIME = 1000
_NO_CHANGES = '"changes":[]'
_NEVER = datetime.fromtimestamp(0, UTC)
_NOBODY = Actor(name="", role=Role.PLANNING, device="")


def _text_of(changes: Sequence[Change]) -> str:
    return CHANGES.dump_json(list(changes))[1:-1].decode()


class Staged:
    """A long run of changes, made ready to be part of an event. Another thread may make it."""

    def __init__(self, fork: Incident, event_type: str, changes: Sequence[Change]) -> None:
        self._fork, self._changes = fork, tuple(changes)
        self._kinds = {each.kind for each in changes}
        unknown = Stamp(fork.seq + 1, event_type, _NOBODY, _NEVER, _NEVER, "")
        self._versions = fork.versions_of(changes, unknown)
        self._texts = [
            _text_of(changes[at : at + _AT_A_TIME]) for at in range(0, len(changes), _AT_A_TIME)
        ]
        self._indexed: tuple[Register[Any], int] | None = None
        self._used = False

    def index(self, register: Register[Any], build: Callable[[Incident], None]) -> None:
        """Has `build` bring a register's collections up to date with the changes.

        What it puts in them must not depend on the changes' stamp, which is not known yet.
        """
        self._indexed = register, self._fork.changed_at(register)
        self._fork.advance([0], self._versions)
        build(self._fork)

    def ready(self, incident: Incident, event: Event) -> tuple[list[Entry[Any]], str] | None:
        """Returns an event's versions and its text, or None if they must be worked out afresh.

        They must if the command has altered the staged changes, or if one of their entries has been
        written since the fork was made.
        """
        changes, size = event.changes, len(self._changes)
        start = next((at for at, each in enumerate(changes) if each is self._changes[0]), 0)
        before, after = changes[:start], changes[start + size :]
        if (
            changes[start : start + size] != self._changes
            or any(each.kind in self._kinds for each in (*before, *after))
            or not incident.is_followed_by(self._versions)
        ):
            return None
        stamp = incident.stamp_of(event)
        others = incident.versions_of((*before, *after), stamp)
        for each in self._versions:
            each.stamp, each.seq = stamp, stamp.seq
        namings.cache_clear()  # it may hold the number that the versions had until now
        # The changes come last but for a hash, so nothing that was typed can be mistaken for them.
        outline = event.model_copy(update={"changes": ()}).model_dump_json()
        head, _, tail = outline.rpartition(_NO_CHANGES)
        pieces = [each for each in (_text_of(before), *self._texts, _text_of(after)) if each]
        pieces[0] = f"{head}{_NO_CHANGES[:-1]}{pieces[0]}"
        pieces[-1] = f"{pieces[-1]}]{tail}"
        self._used = bool(
            self._indexed and incident.changed_at(self._indexed[0]) == self._indexed[1]
        )
        return [*others[:start], *self._versions, *others[start:]], ",".join(pieces)

    def hand_over(self, incident: Incident) -> None:
        """Gives the indexes to the incident, to which the event has just been applied."""
        incident.drop_draft()  # A new draft copies the indexes, where this one would build them.
        if self._used and self._indexed:
            incident.take_collections(self._fork, self._indexed[0])
