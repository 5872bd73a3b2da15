"""The durable queue. A letter is part of the event that caused it, so neither exists alone."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from forms.city.link import UPLINK, LetterKind, Peer, Queued
from forms.fields import Record
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import OUTBOX, PEERS, R


class Arrival(NamedTuple):
    peer_id: str  # the link that it came over
    station_id: str  # who wrote it
    name: str


Read = Callable[[Decision, R, Arrival], None]
READERS: dict[str, tuple[type[Record], Read[Any]]] = {}


def reading(kind: LetterKind, record: type[R]) -> Callable[[Read[R]], Read[R]]:
    """Declares what a letter of a kind holds, and what its arrival does."""

    def listed(read: Read[R]) -> Read[R]:
        READERS[kind] = (record, read)
        return read

    return listed


def digest(*pieces: object) -> str:
    """An id that a retry, or another worker, would make again."""
    return hashlib.sha256(repr(pieces).encode()).hexdigest()[:24]


def uplink(incident: Incident) -> Peer | None:
    entry = incident.entry(PEERS, UPLINK)
    return entry.record if entry and not entry.record.ended else None


def send(decision: Decision, to: str, kind: LetterKind, body: Record, *, from_id: str = "") -> None:
    """`to` is a peer, or a station that the EOC will pass it on to."""
    direct = to == UPLINK or decision.latest(PEERS, to) is not None
    letter = Queued(
        letter_id=digest(decision.incident.id, decision.command_id, decision.added(OUTBOX)),
        kind=kind,
        peer_id=to if direct else UPLINK,
        to_id="" if direct else to,
        from_id=from_id,
        body=body.model_dump(mode="json"),
    )
    decision.save_record(OUTBOX, letter.letter_id, letter)


@derived
def _queues(incident: Incident) -> dict[str, list[Queued]]:
    found = defaultdict(list)
    for letter in incident.unveiled(OUTBOX).values():
        found[letter.peer_id].append(letter)
    return dict(found)


def backlog(incident: Incident, peer_id: str) -> tuple[str, list[Queued]]:
    """The id of the last letter that a peer has, and those that follow it.

    After either end is restored from a backup the peer may name an older letter, or one that is
    unknown here. More is then sent again, and the peer skips what it has.
    """
    letters, peer = _queues(incident).get(peer_id, []), incident.entry(PEERS, peer_id)
    last = peer.record.delivered_id if peer else ""
    for index in reversed(range(len(letters))):
        if letters[index].letter_id == last:
            return last, letters[index + 1 :]
    return "", letters
