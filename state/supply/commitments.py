"""Commands that commit a resource, record its departure and withdraw it."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

from forms.fields import Count, Line, Moment, Problem, Record, Text
from forms.released import names_from
from forms.supply.messages import Kind, Response
from forms.supply.requests import Commitment, Progress, Requisition, Status
from forms.supply.resources import resource_name
from state.city.letters import digest
from state.command import command
from state.decision import Decision, Reason, Target
from state.refusal import Conflict, NotFound
from state.registers import COMMITMENTS, NEEDS, PROFILE, REQUESTS, STOCK
from state.roles import COMMAND_STAFF
from state.supply.deliveries import ALL
from state.supply.messages import compose, part_of, say
from state.supply.requests import require_status, target_request
from state.supply.sources import SCENE, available, spare


class Expected(Record):
    due: Annotated[datetime | None, Moment("預計抵達", "Expected at", ahead=True)] = None


class Promise(Record):
    source: Annotated[str, Line("來源", "Source", hidden=True, limit=200)] = ""
    provider: Annotated[str, Line("提供單位", "Provider", picks="units")] = ""
    count: Annotated[int | None, Count("數量", "Count", least=1, hint=ALL)] = None


def report_step(
    decision: Decision, kind: Kind, request: Requisition, commitment: Commitment, **said: Any
) -> None:
    part = part_of(request, order_id=commitment.order_id, owner=commitment.provider, **said)
    say(decision, compose(decision, kind, request.thread_id, [part]), request.peer_id)


def note_step(
    decision: Decision,
    did: Text,
    request: Requisition,
    count: int,
    provider: str,
    late: Text | None = None,
) -> None:
    name, code = resource_name(request.resource), f"R{request.number}"
    zh, en = (f"，{late.zh}", f", {late.en}") if late else ("", "")
    decision.note(
        f"{code} {name.zh} {count:,} {did.zh}（{provider}）{zh}",
        f"{code} {name.en} × {count:,} {did.en.lower()} ({provider}){en}",
    )


def _source(decision: Decision, request: Requisition, wanted: int) -> tuple[str, int]:
    """Returns the provider of the chosen source, and how many that source has available.

    Writes to an incident take turns, so no other command can commit the same ones meanwhile.
    """
    incident, promise = decision.incident, decision.given(Promise)
    if promise.source == SCENE and request.ours:
        return promise.provider or incident.the(PROFILE).name, spare(incident, request.resource)
    if not promise.source:
        if not promise.provider:
            raise Problem("提供單位：必須填寫", "Provider: is required", "provider")
        return promise.provider, wanted
    stock = decision.latest(STOCK, promise.source)
    if stock is None:
        raise NotFound("清冊裡已經沒有這一筆", "that line is no longer on the list", "source")
    return stock.provider or promise.provider or stock.name, available(
        incident, promise.source, stock
    )


@command(
    "request.commit",
    "request.committed",
    Text("調派", "Commit"),
    COMMAND_STAFF,
    Target,
    Promise,
    Expected,
    eoc_too=True,
)
def commit(decision: Decision) -> None:
    found, promise = target_request(decision), decision.given(Promise)
    request, wanted = found.entry.record, found.state.open
    require_status(request, Status.APPROVED)
    if (promise.count or 1) > wanted:
        raise Conflict(
            f"數量：這筆請求只剩 {wanted} 尚未調派",
            f"Count: only {wanted} are still to be committed",
            "count",
        )
    provider, left = _source(decision, request, wanted)
    if (promise.count or 1) > left:
        left = max(left, 0)
        raise Conflict(
            f"數量：{provider} 只剩 {left} 可調度，其餘已派往別處",
            f"Count: {provider} has {left} left. The rest are committed elsewhere",
            "count",
        )
    here, order_id = promise.source == SCENE, digest(decision.incident.id, decision.command_id)
    commitment = Commitment(
        request_id=found.entry.id,
        order_id=order_id,
        message_id=order_id,
        count=promise.count or min(wanted, left),
        provider=provider,
        stock_id="" if here else promise.source,
        from_scene=here,
        due=decision.given(Expected).due,
    )
    promise_it(decision, decision.command_id, request, commitment)
    if here:
        take_delivery(decision, decision.command_id, request, commitment, commitment.count)


def promise_it(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment
) -> None:
    decision.save_record(COMMITMENTS, entry_id, commitment)
    part = part_of(
        request,
        **commitment.model_dump(include={"order_id", "count", "due", "team_id"}),
        owner=commitment.provider,
        response=Response.ACCEPT,
        status=Progress.TRAVELLING.value if commitment.departed else "",
    )
    message_id = commitment.message_id
    message = compose(decision, Kind.COMMIT, request.thread_id, [part], message_id=message_id)
    say(decision, message, request.peer_id)
    note_step(
        decision,
        commitment.progress.label,
        request,
        commitment.count,
        commitment.provider,
        commitment.lateness(request),
    )


def target_commitment(decision: Decision) -> tuple[str, Commitment, Requisition]:
    entry = decision.target(COMMITMENTS)
    request = decision.latest(REQUESTS, entry.record.request_id)
    assert request
    decision.require_right(request.group)
    return entry.id, entry.record, request


@command(
    "commitment.depart",
    "commitment.departed",
    Text("已出發", "Set off"),
    COMMAND_STAFF,
    Target,
    Expected,
    eoc_too=True,
)
def depart(decision: Decision) -> None:
    entry_id, commitment, request = target_commitment(decision)
    due, status = decision.given(Expected).due or commitment.due, Progress.TRAVELLING
    if commitment.awaited and (not commitment.departed or due != commitment.due):
        after = decision.set_fields_of_any_group(COMMITMENTS, entry_id, departed=True, due=due)
        report_step(
            decision,
            Kind.STATUS,
            request,
            commitment,
            count=commitment.awaited,
            status=status.value,
            due=due,
        )
        note_step(
            decision, status.label, request, after.awaited, after.provider, after.lateness(request)
        )


@command(
    "commitment.withdraw",
    "commitment.withdrawn",
    Text("撤回調派", "Withdraw"),
    COMMAND_STAFF,
    Target,
    Reason,
    eoc_too=True,
)
def withdraw(decision: Decision) -> None:
    """Withdraws the part of a commitment that has not arrived.

    The station that asked may do this too, because it may have heard of the withdrawal by phone.
    """
    entry_id, commitment, request = target_commitment(decision)
    if not commitment.awaited:
        raise Conflict("已經沒有未抵達的數量", "none of it is still to come", "entry")
    take_back(decision, entry_id, request, commitment)


def take_back(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment
) -> None:
    decision.set_fields_of_any_group(COMMITMENTS, entry_id, withdrawn=True)
    said = {"count": commitment.awaited, "response": Response.ACCEPT, "owner": commitment.provider}
    recall = {
        "recalls_id": commitment.message_id,
        "cancels": True,
        "text": decision.given(Reason).reason,
    }
    parts = [part_of(request, order_id=commitment.order_id, **said)]
    say(
        decision,
        compose(decision, Kind.COMMIT, request.thread_id, parts, **recall),
        request.peer_id,
    )
    note_step(decision, Progress.WITHDRAWN.label, request, commitment.awaited, commitment.provider)


def take_delivery(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, count: int
) -> None:
    decision.set_fields_of_any_group(
        COMMITMENTS, entry_id, arrived=commitment.arrived + count, arrived_at=decision.at
    )
    if need := decision.latest(NEEDS, request.need_id):
        provider = need.provider or commitment.provider
        decision.set_fields_of_any_group(
            NEEDS, request.need_id, have=need.have + count, provider=provider
        )
    said = {"count": count, "total": commitment.arrived + count, "status": Progress.ARRIVED.value}
    report_step(decision, Kind.STATUS, request, commitment, **said)


if not TYPE_CHECKING:
    __getattr__ = names_from(__name__, "state.supply.arrivals")
