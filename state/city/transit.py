"""Works out whether something that was sent over a link is queued, delivered or read.

Every label comes from `transit`. The functions after it only supply what shows that one kind of
thing has been read.
"""

from datetime import datetime
from typing import NamedTuple

from forms.city.correspondence import Instruction
from forms.city.link import UPLINK, LetterKind, Queued
from forms.city.support import SupportItem
from forms.city.teams import Leg, Movement
from forms.city.transit import Confirmation, Transit, TransitState, version_id
from forms.fields import Text
from forms.fields.text import excerpt, joined
from forms.incident import Level
from forms.supply.messages import Filed, Kind
from forms.supply.requests import Commitment, Requisition
from forms.supply.resources import resource_name
from state.city.letters import Arrival, backlog, digest, reading, send
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import (
    CONFIRMATIONS,
    DELIVERIES,
    INSTRUCTIONS,
    MESSAGES,
    OUTBOX,
    PEERS,
    SUPPORT,
)
from state.supply.board import thread_of

MOST_LOGGED = 5


class _Subject(NamedTuple):
    id: str
    name: Text | None = None  # None if the log says nothing of its progress


def _subject(letter: Queued) -> _Subject | None:
    """Returns the thing that a letter carries, or None if nobody follows the letter's progress."""
    body, upward = letter.body, letter.peer_id == UPLINK

    def version(id: str, at: str) -> str:
        return version_id(body[id], datetime.fromisoformat(body[at]))

    match letter.kind:
        case LetterKind.PAPER:
            return _Subject(body["paper_id"], Text(body["title"], body["english"]))
        case LetterKind.INSTRUCTION if not upward:
            text = excerpt(body["text"])
            return _Subject(
                body["instruction_id"], Text(f"指示「{text}」", f'instruction "{text}"')
            )
        case LetterKind.INSTRUCTION if body["acknowledged_at"]:
            text = excerpt(body["text"])
            name = Text(f"對「{text}」的回覆", f'the reply to "{text}"')
            return _Subject(version("instruction_id", "acknowledged_at"), name)
        case LetterKind.RESOURCE if upward and body["message_id"] == body["thread_id"]:
            part = body["parts"][0]
            code, what = f"R{part.get('number') or ''}", resource_name(part["resource"])
            name = Text(f"請求 {code} {what.zh}", f"request {code} {what.en}")
            return _Subject(body["message_id"], name)
        case LetterKind.RESOURCE:
            return _Subject(body["message_id"])
        case LetterKind.TEAM if body["leg"] == Leg.ON_THE_WAY:
            if body["station_id"] == (letter.to_id or letter.peer_id):
                name = Text(f"{body['name']}的派遣通知", f"the notice that {body['name']} is sent")
                return _Subject(version("team_id", "at"), name)
        case LetterKind.SUPPORT:
            item = SupportItem.model_validate(body)
            return _Subject(item.asked_id if upward else item.outcome_id)
    return None


@derived
def _first_letters(incident: Incident) -> dict[str, Queued]:
    """Returns the first letter that carried each thing. A later one only revises it."""
    found: dict[str, Queued] = {}
    for letter in incident.unveiled(OUTBOX).values():
        if (subject := _subject(letter)) and subject.id:
            found.setdefault(subject.id, letter)
    return found


@derived
def undelivered(incident: Incident) -> frozenset[str]:
    """Returns the ids of the letters that their peers have not confirmed."""
    peers = {each.peer_id for each in incident.unveiled(OUTBOX).values()}
    queues = (backlog(incident, id, express=each)[1] for id in peers for each in (False, True))
    return frozenset(letter.letter_id for queue in queues for letter in queue)


def is_older(incident: Incident, peer_id: str) -> bool:
    peer = incident.entry(PEERS, peer_id)
    return bool(peer and peer.record.older)


def transit(incident: Incident, subject_id: str, read: Transit | None = None) -> Transit | None:
    """Returns how far a thing has got, or None if it was never put on a link.

    `read` is the caller's own proof that it was read, such as an answer to it.
    """
    letter = _first_letters(incident).get(subject_id)
    if letter is None:
        return None
    entry = incident.entry(CONFIRMATIONS, subject_id)
    if entry and entry.record.read:
        return Transit(TransitState.READ, entry.record.by, entry.record.at)
    if read:
        return read
    if letter.letter_id in undelivered(incident) and not entry:
        return Transit(TransitState.QUEUED)
    older = is_older(incident, letter.peer_id)
    if letter.to_id and not entry:
        return Transit(
            TransitState.DELIVERED if older else TransitState.QUEUED, at_the_eoc=True, untold=older
        )
    # Every version acknowledges papers and instructions.
    acknowledged = letter.kind == LetterKind.PAPER or (
        letter.kind == LetterKind.INSTRUCTION and letter.peer_id != UPLINK
    )
    return Transit(TransitState.DELIVERED, untold=older and not acknowledged)


def of_paper(incident: Incident, paper_id: str) -> Transit | None:
    """A paper is read once a named person has taken it, over the link or in any other way."""
    taken = (each for each in incident.records(DELIVERIES) if each.paper_id == paper_id)
    read = next((Transit(TransitState.READ, each.receiver, each.at) for each in taken), None)
    return transit(incident, paper_id, read)


def of_instruction(incident: Incident, instruction: Instruction) -> Transit | None:
    at = instruction.acknowledged_at
    read = Transit(TransitState.READ, instruction.acknowledged_by, at) if at else None
    return transit(incident, instruction.instruction_id, read)


@derived
def _answered(incident: Incident) -> dict[str, datetime]:
    """Returns when the other end first answered each message, or reported on each commitment."""
    found: dict[str, datetime] = {}
    for each in incident.records(MESSAGES):
        if each.incoming and each.peer_id:
            for id in (each.preceding_id, *(part.order_id for part in each.parts)):
                found.setdefault(id, each.sent_at)
    return found


def _of_message_id(incident: Incident, message_id: str) -> Transit | None:
    at = _answered(incident).get(message_id)
    return transit(incident, message_id, Transit(TransitState.READ, at=at) if at else None)


def of_message(incident: Incident, message: Filed) -> Transit | None:
    sent = None if message.incoming else _of_message_id(incident, message.message_id)
    # The other end applies these to its boards, and asks nobody to read them.
    applied = message.kind in (Kind.COMMIT, Kind.STATUS, Kind.RELEASE)
    return sent and sent._replace(to_be_read=message.cancels or bool(message.text) or not applied)


def of_request(incident: Incident, request: Requisition) -> Transit | None:
    """Returns how far a request that was sent to the EOC has got."""
    return _of_message_id(incident, request.thread_id) if request.ours else None


def of_commitment(incident: Incident, commitment: Commitment) -> Transit | None:
    """Returns how far the news of a commitment has got, while its resource is still to come."""
    ours = commitment.ours and commitment.awaited
    sent = _of_message_id(incident, commitment.message_id) if ours else None
    return sent and sent._replace(to_be_read=False)


def of_team(incident: Incident, team: Movement) -> Transit | None:
    """Returns how far the notice to a team's destination has got, while the team is on its way."""
    sent_from_here = team.leg is Leg.ON_THE_WAY and team.from_id == incident.id
    return transit(incident, version_id(team.team_id, team.at)) if sent_from_here else None


def _read_in_its_source(incident: Incident, item: SupportItem) -> Transit | None:
    """Returns the reading of a paper or reply that has asked for an item since its closing."""
    entry = incident.entry(SUPPORT, item.item_id)
    versions = [each.record for each in entry.versions()] if entry else []
    earlier = {
        one.source_id for each in versions if each.attempt < item.attempt for one in each.mentions
    }
    sent = (
        of_paper(incident, each.source_id)
        for each in item.mentions
        if each.source_id not in earlier
    )
    return next((each for each in sent if each and each.state is TransitState.READ), None)


def of_support(incident: Incident, item: SupportItem) -> Transit | None:
    """Returns how far an open item has got at a station, or its outcome at the EOC."""
    if incident.level is not Level.EOC:
        taken = Transit(TransitState.READ, item.taken_by) if item.taken_by else None
        return transit(incident, item.asked_id, taken or _read_in_its_source(incident, item))
    if told := incident.entry(INSTRUCTIONS, item.instruction_id):
        return of_instruction(incident, told.record)
    return transit(incident, item.outcome_id)


def unread_request(incident: Incident, request: Requisition) -> str:
    """Returns the entry id of a station's request, if nobody here has answered it or read it."""
    id, peer_id = digest(request.peer_id, request.thread_id), request.peer_id
    if (
        request.ours
        or not peer_id
        or is_older(incident, peer_id)
        or not incident.entry(MESSAGES, id)
    ):
        return ""
    answered = any(not each.record.incoming for each in thread_of(incident, request))
    return "" if answered or was_read_here(incident, request.thread_id) else id


def was_read_here(incident: Incident, subject_id: str) -> bool:
    return incident.entry(CONFIRMATIONS, subject_id) is not None


def confirm_reading(decision: Decision, subject_id: str, sender: str) -> None:
    """Records that somebody here has read a thing, and tells the peer or station that sent it."""
    if sender and not decision.latest(CONFIRMATIONS, subject_id):
        confirmation = Confirmation(
            subject_id=subject_id,
            to_id="" if decision.latest(PEERS, sender) else sender,
            by=decision.actor.known_as.zh,
            at=decision.at,
        )
        decision.save_record(CONFIRMATIONS, subject_id, confirmation)
        send(decision, sender, LetterKind.CONFIRMATION, confirmation)


@reading(LetterKind.CONFIRMATION, Confirmation)
def _confirmed(decision: Decision, confirmation: Confirmation, arrival: Arrival) -> None:
    subject_id, to_id = confirmation.subject_id, confirmation.to_id
    letter = _first_letters(decision.incident).get(subject_id)
    if letter is None or letter.peer_id != arrival.peer_id:
        return  # A restored backup may not have the thing any more.
    if letter.from_id:
        if to_id == letter.from_id and decision.latest(PEERS, to_id):
            send(decision, to_id, LetterKind.CONFIRMATION, confirmation)
        return
    known, subject = decision.latest(CONFIRMATIONS, subject_id), _subject(letter)
    if known and known.read:
        return
    decision.save_record(CONFIRMATIONS, subject_id, confirmation)
    if subject and (name := subject.name):
        zh, en = (TransitState.READ if confirmation.read else TransitState.DELIVERED).label
        by = confirmation.by
        decision.note(f"{by} {zh}：{name.zh}".strip(), f"{en}{f' by {by}' * bool(by)}: {name.en}")


def _note_deliveries(decision: Decision, peer_id: str) -> None:
    """Logs what a peer has just confirmed, and tells the senders of what the EOC passed on."""
    incident, peer = decision.incident, decision.latest(PEERS, peer_id)
    before = incident.entry(PEERS, peer_id)
    if not (peer and before) or peer.delivered_id == before.record.delivered_id:
        return
    letters = backlog(incident, peer_id)[1]
    ids = [each.letter_id for each in letters]
    names = []
    for letter in letters[: ids.index(peer.delivered_id) + 1] if peer.delivered_id in ids else ():
        subject = _subject(letter)
        if not (subject and subject.name) or _first_letters(incident)[subject.id] != letter:
            continue
        if not letter.from_id:
            names.append(subject.name)
        elif decision.latest(PEERS, letter.from_id):
            passed_on = Confirmation(subject_id=subject.id, read=False, at=decision.now)
            send(decision, letter.from_id, LetterKind.CONFIRMATION, passed_on)
    if names:
        zh, en = joined([*names[:MOST_LOGGED], *[Text("…", "…")] * (len(names) > MOST_LOGGED)])
        decision.note(f"已送達{peer.name}：{zh}", f"Delivered to {peer.name}: {en}")


FOLLOWERS = ((PEERS, _note_deliveries),)
