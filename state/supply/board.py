"""Every request with what has been committed to it, and the shortfalls that have no request."""

from collections import Counter, defaultdict
from typing import NamedTuple

from forms.city.correspondence import Instruction
from forms.needs import Need
from forms.supply.messages import Filed
from forms.supply.requests import Commitment, Fulfilment, Requisition
from state.city.names import station_names
from state.entry import Entry
from state.features.needs import requests as shortfalls
from state.incident import Incident, derived
from state.registers import COMMITMENTS, INSTRUCTIONS, MESSAGES, REQUESTS


class Followed(NamedTuple):
    """A request together with the commitments that have been made to it."""

    entry: Entry[Requisition]
    commitments: tuple[Entry[Commitment], ...]

    @property
    def state(self) -> Fulfilment:
        return Fulfilment(self.entry.record, [each.record for each in self.commitments])


@derived
def followed(incident: Incident) -> dict[str, Followed]:
    """Returns every request with its commitments, by the request's id, oldest first."""
    given = defaultdict(list)
    for each in incident.entries(COMMITMENTS):
        given[each.record.request_id].append(each)
    return {each.id: Followed(each, tuple(given[each.id])) for each in incident.entries(REQUESTS)}


class Asked(NamedTuple):
    base: str
    instruction: Instruction


@derived
def asked_of_bases(incident: Incident) -> dict[str, tuple[Asked, ...]]:
    """Returns the EOC's instructions about each request, by the request's id, oldest first.

    Asking a base commits nothing, because only the base can send its teams.
    """
    found = defaultdict(list)
    for each in incident.records(INSTRUCTIONS):
        if each.request_id:
            found[each.request_id].append(each)
    if not found:
        return {}
    names = station_names(incident)
    return {
        request_id: tuple(Asked(names.get(each.station_id, ""), each) for each in sent)
        for request_id, sent in found.items()
    }


@derived
def threads(incident: Incident) -> dict[tuple[str, str], tuple[Entry[Filed], ...]]:
    """Returns the messages, grouped by (peer id, thread id)."""
    found = defaultdict(list)
    for each in incident.entries(MESSAGES):
        found[each.record.peer_id, each.record.thread_id].append(each)
    return {key: tuple(messages) for key, messages in found.items()}


def thread_of(incident: Incident, request: Requisition) -> tuple[Entry[Filed], ...]:
    """Returns a request's messages, oldest first.

    They include those from before the request was shared with a peer, and those that came as files.
    """
    peers = dict.fromkeys(("", request.peer_id))
    messages = [
        each for peer in peers for each in threads(incident).get((peer, request.thread_id), ())
    ]
    return tuple(sorted(messages, key=lambda each: each.first.stamp.seq))


@derived
def loose_messages(incident: Incident) -> list[Entry[Filed]]:
    """Returns the messages that belong to no request that is known here."""
    claimed = {
        message.id
        for request in incident.records(REQUESTS)
        for message in thread_of(incident, request)
    }
    return [each for each in incident.entries(MESSAGES) if each.id not in claimed]


@derived
def in_hand(incident: Incident) -> Counter[str]:
    """Returns, for each row of form 6, how many are requested or on their way."""
    counts: Counter[str] = Counter()
    for each in followed(incident).values():
        state = each.state
        counts[state.request.need_id] += state.open + state.awaited
    return counts


@derived
def unrequested(incident: Incident) -> list[tuple[Entry[Need], int]]:
    asked = in_hand(incident)
    short = ((each, each.record.request - asked[each.id]) for each in shortfalls(incident))
    return [(entry, count) for entry, count in short if count > 0]
