"""The durable queue of letters to other stations.

A letter is stored in the event that caused it, so neither can exist without the other.
"""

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
    peer_id: str  # the link that the letter came over
    station_id: str  # the station that wrote the letter
    name: str


Read = Callable[[Decision, R, Arrival], None]
READERS: dict[str, tuple[type[Record], Read[Any]]] = {}


def reading(kind: LetterKind, record: type[R]) -> Callable[[Read[R]], Read[R]]:
    """Returns a decorator that registers the handler for arriving letters of one kind.

    `record` is the type of those letters' bodies.
    """

    def listed(read: Read[R]) -> Read[R]:
        READERS[kind] = (record, read)
        return read

    return listed


def digest(*pieces: object) -> str:
    """Returns an id hashed from `pieces`, so that a retry or another worker makes the same id."""
    return hashlib.sha256(repr(pieces).encode()).hexdigest()[:24]


def uplink(incident: Incident) -> Peer | None:
    entry = incident.entry(PEERS, UPLINK)
    return entry.record if entry and not entry.record.ended else None


def send(decision: Decision, to: str, kind: LetterKind, body: Record, *, from_id: str = "") -> None:
    """Queues a letter. `to` is a peer, or a station to which the EOC will forward the letter."""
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
    """Returns the id of the last letter that a peer has applied, and the letters after it.

    After either end is restored from a backup, the peer may name an older letter, or one that is
    unknown here. More letters are then sent again, and the peer skips those that it has.
    """
    letters, peer = _queues(incident).get(peer_id, []), incident.entry(PEERS, peer_id)
    last = peer.record.delivered_id if peer else ""
    for index in reversed(range(len(letters))):
        if letters[index].letter_id == last:
            return last, letters[index + 1 :]
    return "", letters
