"""Does most of a large import's work before its turn to write, so that other writes hardly wait.

The rows are folded, serialised and indexed on a fork of the incident, which nobody else sees. What
is left for the import's turn is to stamp them, store them as one event, and add them all at once.
"""

from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from pydantic import TypeAdapter

from state.entry import Entry, Stamp
from state.event import Change, Event
from state.fold.references import namings
from state.incident import Incident
from state.registers import Register
from state.roles import Actor, Role

CHANGES = TypeAdapter(list[Change])
_NO_CHANGES = b'"changes":[]'
_NEVER = datetime.fromtimestamp(0, UTC)
_NOBODY = Actor(name="", role=Role.PLANNING, device="")


class Staged:
    """A long run of changes to one register, made ready to be the end of an event.

    Another thread may make it. The command that carries it does not see the changes, and must
    refuse if the register has changed since the fork was made.
    """

    def __init__(
        self, fork: Incident, register: Register[Any], event_type: str, batches: list[bytes]
    ) -> None:
        """Folds the changes in `batches`, which are JSON lists, and keeps those as their text."""
        self._fork, self._register, self._batches = fork, register, batches
        self._versions: list[Entry[Any]] = []
        unknown = Stamp(fork.seq + 1, event_type, _NOBODY, _NEVER, _NEVER, "")
        for batch in batches:
            versions = fork.versions_of(CHANGES.validate_json(batch), unknown)
            fork.advance((), versions)
            self._versions += versions

    def complete(self, incident: Incident, event: Event) -> tuple[list[Entry[Any]], bytes]:
        """Returns the versions and the text of an event, with the staged changes after its own.

        This uses the changes up, so that their text is not in memory twice.
        """
        assert self._batches, "staged changes can be stored only once"
        stamp = incident.stamp_of(event)
        for each in self._versions:
            each.stamp, each.seq = stamp, stamp.seq
        namings.cache_clear()  # it may hold the number that the versions had until now
        # The changes come last but for a hash, so nothing that was typed can be mistaken for them.
        outline = event.model_copy(update={"changes": ()}).model_dump_json().encode()
        head, _, tail = outline.rpartition(_NO_CHANGES)
        text = BytesIO()
        text.write(head + _NO_CHANGES[:-2] + CHANGES.dump_json(list(event.changes))[:-1])
        while self._batches:
            text.write(b"," + self._batches.pop(0)[1:-1])
        text.write(b"]" + tail)
        return incident.versions_of(event.changes, stamp) + self._versions, text.getvalue()

    def hand_over(self, incident: Incident) -> None:
        """Gives the fork's collections of the register to the incident, which now has the event.

        What is in them must not depend on the changes' stamp, which the fork did not know.
        """
        incident.drop_draft()  # A new draft copies the indexes, where this one would build them.
        incident.take_collections(self._fork, self._register)
