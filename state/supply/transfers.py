"""Ends a withdrawn station's requests and commitments at the EOC, or moves them to another one.

What is moved becomes a new request of the station that takes it, so that it reaches that station's
forms 6 and 8 in the usual way.
"""

from forms.city.stations import Standing
from forms.supply.messages import Kind, Response
from forms.supply.requests import Commitment, Fulfilment, Requisition, Status
from state.city.letters import digest
from state.city.strength import withdrawn
from state.city.transit import is_older
from state.decision import Decision, Reason
from state.registers import COMMITMENTS, REQUESTS
from state.supply.arrivals import take_return
from state.supply.commitments import promise_it, take_back
from state.supply.incoming import commitments_to
from state.supply.messages import compose, part_of, say


def _state(decision: Decision, request_id: str) -> Fulfilment:
    request = decision.latest(REQUESTS, request_id)
    assert request
    return Fulfilment(request, list(commitments_to(decision, request_id).values()))


def _cancel(decision: Decision, request_id: str, heir: Standing | None = None) -> None:
    """Cancels what is open of a request.

    An older station takes this for a refusal, so the reason says what happened.
    """
    state = _state(decision, request_id)
    request, what = state.request, f"轉給{heir.name}" if heir else "取消"
    reason = "：".join(
        filter(None, (f"指揮所撤除，由應變中心{what}", decision.given(Reason).reason))
    )
    decision.set_fields_of_any_group(REQUESTS, request_id, status=Status.CANCELLED, reason=reason)
    part = part_of(
        request, count=state.open, response=Response.DECLINE, cancelled=True, reason=reason
    )
    say(decision, compose(decision, Kind.RESPONSE, request.thread_id, [part]), request.peer_id)


def _request_for(
    decision: Decision, heir: Standing, old: Requisition, count: int, closed: str
) -> tuple[str, Requisition]:
    """Saves a request on behalf of `heir`, and returns it with its id.

    An older station cannot take a request over, so the EOC keeps that one to itself.
    """
    thread_id = digest(decision.incident.id, decision.command_id, "transfer")
    request = Requisition(
        number=decision.incident.count(REQUESTS) + 1,
        resource=old.resource,
        count=count,
        capability=old.capability,
        work=old.work,
        status=Status.APPROVED,
        requester=heir.name,
        position=heir.position,
        peer_id="" if is_older(decision.incident, heir.station_id) else heir.station_id,
        thread_id=thread_id,
    )
    entry_id = digest(request.peer_id, thread_id, request.line_id)
    decision.save_record(REQUESTS, entry_id, request)
    part = part_of(request, answers_id="", count=count, purpose=old.work, taken_from=closed)
    say(decision, compose(decision, Kind.REQUEST, thread_id, [part]), request.peer_id)
    return entry_id, request


def settle_request(decision: Decision, request_id: str, closed: str, heir: Standing | None) -> None:
    state = _state(decision, request_id)
    _cancel(decision, request_id, heir)
    if heir:
        _request_for(decision, heir, state.request, state.open, closed)


def end_commitment(decision: Decision, entry_id: str, *, coming: bool, present: bool) -> None:
    """Withdraws what is coming to a withdrawn station, or releases what is there, or both.

    What is withdrawn does not become open again, because nobody is there to need it.
    """
    commitment = decision.latest(COMMITMENTS, entry_id)
    assert commitment
    before = _state(decision, commitment.request_id)
    if before.request.peer_id not in withdrawn(decision.incident):
        return
    if present and commitment.present:
        take_return(decision, entry_id, before.request, commitment, commitment.arrived)
    if coming and commitment.awaited:
        take_back(decision, entry_id, before.request, commitment)
        reopened = _state(decision, commitment.request_id).open - before.open
        if before.open:
            waived = before.request.waived + reopened
            decision.set_fields_of_any_group(REQUESTS, commitment.request_id, waived=waived)
        elif reopened:
            _cancel(decision, commitment.request_id)


def settle_commitment(
    decision: Decision, entry_id: str, closed: str, heir: Standing | None, *, coming: bool
) -> None:
    old = decision.latest(COMMITMENTS, entry_id)
    assert old
    end_commitment(decision, entry_id, coming=coming, present=not coming)
    if heir:
        count, asked = old.awaited if coming else old.present, _state(decision, old.request_id)
        request_id, request = _request_for(decision, heir, asked.request, count, closed)
        order_id = digest(decision.incident.id, decision.command_id)
        commitment = Commitment(
            request_id=request_id,
            order_id=order_id,
            message_id=order_id,
            count=count,
            provider=old.provider,
            stock_id=old.stock_id,
            departed=coming and old.departed,
        )
        promise_it(decision, decision.command_id, request, commitment)
