"""The durable queue of letters to other stations.

A letter is stored in the event that caused it, so neither can exist without the other. Each link
has two queues, the main and the express, and a letter's kind decides which it joins. Each queue
keeps its own order, so an express letter may arrive before a main one that was written earlier.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from forms.city.link import MAIN_QUEUE, UPLINK, LetterKind, Peer, Queued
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
def _queues(incident: Incident) -> dict[tuple[str, bool], list[Queued]]:
    found = defaultdict(list)
    for letter in incident.unveiled(OUTBOX).values():
        found[letter.peer_id, letter.kind not in MAIN_QUEUE].append(letter)
    return dict(found)


def backlog(incident: Incident, peer_id: str, *, express: bool = False) -> tuple[str, list[Queued]]:
    """Returns the id of a queue's last letter that a peer has applied, and the letters after it.

    After either end is restored from a backup, the peer may name an older letter, or one that is
    unknown here. More letters are then sent again, and the peer skips those that it has.
    """
    letters, entry = _queues(incident).get((peer_id, express), []), incident.entry(PEERS, peer_id)
    peer = entry.record if entry else Peer()
    last = peer.express_delivered_id if express else peer.delivered_id
    for index in reversed(range(len(letters))):
        if letters[index].letter_id == last:
            return last, letters[index + 1 :]
    return "", letters


def waiting(incident: Incident, peer_id: str) -> list[Queued]:
    """Returns the letters of both queues that a peer can read and has not applied yet.

    Express letters for an older peer are left out. They are kept, and go when it is upgraded.
    """
    entry = incident.entry(PEERS, peer_id)
    older = entry is not None and entry.record.older
    express = [] if older else backlog(incident, peer_id, express=True)[1]
    return [*express, *backlog(incident, peer_id)[1]]
