"""Applies incoming resource messages, from a link or as EDXL, to the requests and lists."""

from typing import Any

from forms.city.link import UPLINK, LetterKind
from forms.damage.lists import Mode, Stock
from forms.fields import Problem
from forms.needs import Need
from forms.organisation import Group
from forms.supply.messages import Filed, Kind, Message, Part, Response
from forms.supply.requests import Commitment, Progress, Requisition, Status
from state.city.letters import Arrival, digest, reading
from state.decision import Decision
from state.registers import COMMITMENTS, MESSAGES, NEEDS, PROFILE, REQUESTS, STOCK
from state.supply.messages import file_message, pass_on
from state.supply.requests import announce

MOST_PARTS = 100


def take(decision: Decision, message: Message, peer_id: str = "") -> bool:
    """Stores and applies an incoming message. Returns False if it is already stored."""
    if len(message.parts) > MOST_PARTS:
        raise Problem(
            f"一則訊息最多 {MOST_PARTS} 項資源", f"at most {MOST_PARTS} resources in a message"
        )
    if any((part.count or 0) < 0 for part in message.parts):
        raise Problem("數量不能是負數", "a count cannot be negative")
    filed = Filed(**vars(message), peer_id=peer_id, incoming=True)
    # One message may come both over the link and as a file.
    sharing = {each.peer_id for each in _in_thread(decision, filed).values()} - {"", peer_id}
    if any(
        decision.latest(MESSAGES, digest(each, message.message_id))
        for each in ("", peer_id, *sharing)
    ):
        return False
    for other in sorted(sharing):
        pass_on(decision, other, message)
    understood = [_apply(decision, filed, part) for part in message.parts or _whole(filed)]
    unread = not (understood and all(understood))
    file_message(decision, filed.model_copy(update={"unread": unread}))
    what, said = message.called(), message.gist()
    decision.note(
        f"{message.sender} {what.zh}：{said.zh}", f"{message.sender}, {what.en.lower()}: {said.en}"
    )
    return True


def _whole(message: Filed) -> tuple[Part, ...]:
    """Returns the parts to apply for a message that has none.

    A cancellation need not repeat what it cancels, so it gets one part that matches every line.
    """
    return (Part(line_id=""),) if message.cancels else ()


@reading(LetterKind.RESOURCE, Message)
def _arrived(decision: Decision, message: Message, arrival: Arrival) -> None:
    take(decision, message.model_copy(update={"sender": arrival.name}), arrival.peer_id)


def _in_thread(decision: Decision, message: Filed) -> dict[str, Requisition]:
    """Returns the requests in a message's thread, by id.

    A message that came over a link can affect only the requests that are shared with that peer.
    """
    return {
        entry_id: request
        for entry_id, request in decision.all_latest(REQUESTS).items()
        if request.thread_id == message.thread_id and message.peer_id in ("", request.peer_id)
    }


def commitments_to(decision: Decision, request_id: str) -> dict[str, Commitment]:
    given = decision.all_latest(COMMITMENTS).items()
    return {id: each for id, each in given if each.request_id == request_id}


def _apply(decision: Decision, message: Filed, part: Part) -> bool:
    """Applies one part of a message.

    Returns True if the boards now show all that the part says, so that nobody needs to read it.
    """
    if message.kind is Kind.OFFER:
        _offer(decision, message, part)
        return False
    requests = _in_thread(decision, message)
    line = part.answers_id or part.line_id
    about = {id: each for id, each in requests.items() if line in ("", each.line_id)}
    if part.taken_from and message.peer_id == UPLINK and not requests:
        _take_over(decision, message, part)
        return True
    if message.kind is Kind.REQUEST or (message.kind is Kind.REQUISITION and not requests):
        return _request(decision, message, part, about)
    about = about or (requests if len(requests) == 1 else {})
    outcomes = [_progress(decision, message, part, *each) for each in about.items()]
    return bool(outcomes) and all(outcomes)


def _offer(decision: Decision, message: Filed, part: Part) -> None:
    first, chain = message, {message.message_id}
    while first.recalls_id not in chain and (
        earlier := decision.latest(MESSAGES, digest(message.peer_id, first.recalls_id))
    ):
        first = earlier
        chain.add(first.message_id)
    if message.cancels:
        for each in first.parts if not part.line_id else (part,):
            entry_id = digest(message.peer_id, first.message_id, each.line_id)
            if listed := decision.latest(STOCK, entry_id):
                decision.save_record(STOCK, entry_id, listed, struck=True)
        return
    stock = Stock(
        name=part.resource or "?",
        count=part.count,
        provider=part.owner or message.sender,
        mode=Mode.OFFER,
        capability=part.capability,
        address=part.place,
        position=part.position,
        details=message.text,
    )
    decision.save_record(STOCK, digest(message.peer_id, first.message_id, part.line_id), stock)


def _take_over(decision: Decision, message: Filed, part: Part) -> None:
    """Makes a withdrawn station's request this station's own, with a new row on form 6."""
    incident, count = decision.incident, part.count or 1
    entry_id, number = digest(message.thread_id), incident.count(REQUESTS) + 1
    # The number keeps two rows apart if the same resource is handed over twice.
    work = f"{part.purpose}（R{number}，原{part.taken_from}）"
    need = Need(group=Group.LOGISTICS, work=work, resource=part.resource, need=count)
    request = Requisition(
        number=number,
        resource=part.resource,
        count=count,
        capability=part.capability,
        place=incident.the(PROFILE).place,
        work=work,
        status=Status.APPROVED,
        group=need.group,
        need_id=entry_id,
        peer_id=UPLINK,
        thread_id=message.thread_id,
    )
    decision.save_record(NEEDS, entry_id, need)
    announce(decision, decision.save_record(REQUESTS, entry_id, request))


def _request(decision: Decision, message: Filed, part: Part, known: dict[str, Requisition]) -> bool:
    if any(each.ours for each in known.values()):
        return False
    if message.cancels:
        for entry_id in known:
            decision.set_fields_of_any_group(
                REQUESTS, entry_id, status=Status.CANCELLED, reason=message.text
            )
        return False
    asked = {name: getattr(part, name) for name in ("capability", "place", "position", "due")}
    asked |= {"resource": part.resource, "count": part.count, "work": part.purpose}
    asked = {
        name: value
        for name, value in (asked | {"note": message.text}).items()
        if value not in ("", None)
    }
    for entry_id in known:
        decision.set_fields_of_any_group(REQUESTS, entry_id, **asked)
    if not known:
        unsaid: dict[str, Any] = {"resource": "?", "count": 1}
        request = Requisition(
            **unsaid | asked,
            number=decision.incident.count(REQUESTS) + decision.added(REQUESTS) + 1,
            their_number=part.number,
            status=Status.APPROVED,
            requester=message.sender,
            peer_id=message.peer_id,
            thread_id=message.thread_id,
            line_id=part.line_id,
        )
        decision.save_record(
            REQUESTS, digest(message.peer_id, message.thread_id, part.line_id), request
        )
    return bool(part.count and part.resource and not known)


def _progress(
    decision: Decision, message: Filed, part: Part, request_id: str, request: Requisition
) -> bool:
    given = commitments_to(decision, request_id)
    if message.kind is Kind.COMMIT and message.cancels:
        for entry_id, each in given.items():
            if message.recalls_id == each.message_id:
                decision.set_fields_of_any_group(COMMITMENTS, entry_id, withdrawn=True)
        return False
    if message.kind in (Kind.COMMIT, Kind.RESPONSE) and part.response is Response.DECLINE:
        if request.status is Status.APPROVED:
            reason = part.reason or message.text
            status = Status.CANCELLED if part.cancelled else Status.DECLINED
            decision.set_fields_of_any_group(REQUESTS, request_id, status=status, reason=reason)
        return False
    if message.kind is Kind.COMMIT:
        return _commit(decision, message, part, request_id, given)
    matching = {id: each for id, each in given.items() if part.order_id in ("", each.order_id)}
    if len(matching) != 1 or message.kind not in (Kind.STATUS, Kind.RELEASE):
        return False
    ((entry_id, commitment),) = matching.items()
    if message.kind is Kind.STATUS and part.status == Progress.TRAVELLING:
        decision.set_fields_of_any_group(
            COMMITMENTS, entry_id, departed=True, due=part.due or commitment.due
        )
        return not message.text
    # Only the station that asked can report an arrival or a release.
    if request.ours or not (message.kind is Kind.RELEASE or part.status == Progress.ARRIVED):
        return False
    if message.kind is Kind.STATUS:
        arrived = _risen(commitment.arrived, part, commitment.count)
        at = message.sent_at if arrived > commitment.arrived else commitment.arrived_at
        decision.set_fields_of_any_group(COMMITMENTS, entry_id, arrived=arrived, arrived_at=at)
    else:
        released = _risen(commitment.released, part, commitment.count)
        arrived = max(released, commitment.arrived)
        decision.set_fields_of_any_group(COMMITMENTS, entry_id, released=released, arrived=arrived)
    return not (commitment.withdrawn or message.text)


def _risen(so_far: int, part: Part, most: int) -> int:
    more = most if part.count is None else part.count
    return min(so_far + more if part.total is None else max(so_far, part.total), most)


def _commit(
    decision: Decision, message: Filed, part: Part, request_id: str, given: dict[str, Commitment]
) -> bool:
    order_id = part.order_id or digest(message.message_id, part.line_id)
    if part.response is Response.PROVISIONAL or message.recalls_id or part.count == 0:
        return False  # a person has to judge what this message changes
    if all(each.order_id != order_id for each in given.values()):
        commitment = Commitment(
            request_id=request_id,
            order_id=order_id,
            message_id=message.message_id,
            count=part.count or 1,
            provider=part.owner or message.sender,
            team_id=part.team_id,
            ours=False,
            due=part.due,
            departed=part.status == Progress.TRAVELLING,
        )
        decision.save_record(COMMITMENTS, digest(request_id, order_id), commitment)
    return part.count is not None
