"""Commands that commit a resource and record its departure, arrival and release.

Forms 6 and 8 are updated to match.
"""

from datetime import datetime
from typing import Annotated, Any

from forms.fields import Count, Flag, Line, Moment, Problem, Record, Text
from forms.supply.messages import Kind, Response
from forms.supply.requests import Commitment, Progress, Requisition, Status
from forms.supply.resources import resource_name
from state.city.letters import digest
from state.command import command
from state.decision import Decision, Late, Reason, Target
from state.refusal import Conflict, NotFound
from state.registers import COMMITMENTS, NEEDS, PROFILE, REQUESTS, STOCK
from state.roles import COMMAND_STAFF, SECTIONS, STAFF
from state.scene.crews import StillInside
from state.supply.deliveries import ALL, ARRIVED, Handed, check_in_delivery, check_out_delivery
from state.supply.messages import compose, part_of, say
from state.supply.requests import require_status, target_request
from state.supply.sources import SCENE, available, spare


class Expected(Record):
    due: Annotated[datetime | None, Moment("預計抵達", "Expected at", ahead=True)] = None


class Promise(Record):
    source: Annotated[str, Line("來源", "Source", hidden=True, limit=200)] = ""
    provider: Annotated[str, Line("提供單位", "Provider", picks="units")] = ""
    count: Annotated[int | None, Count("數量", "Count", least=1, hint=ALL)] = None


class LetGo(Record):
    total: Annotated[int | None, Count("累計已歸建", "Released so far", least=1, hint=ALL)] = None
    still_needed: Annotated[
        bool, Flag("仍有需求（表單 6 恢復缺額）", "Still needed (form 6 is short again)")
    ] = False


def _report(
    decision: Decision, kind: Kind, request: Requisition, commitment: Commitment, **said: Any
) -> None:
    part = part_of(request, order_id=commitment.order_id, owner=commitment.provider, **said)
    say(decision, compose(decision, kind, request.thread_id, [part]), request.peer_id)


def _note(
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
        _take_delivery(decision, decision.command_id, request, commitment, commitment.count)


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
    _note(
        decision,
        commitment.progress.label,
        request,
        commitment.count,
        commitment.provider,
        commitment.lateness(request),
    )


def _target(decision: Decision) -> tuple[str, Commitment, Requisition]:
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
    entry_id, commitment, request = _target(decision)
    due, status = decision.given(Expected).due or commitment.due, Progress.TRAVELLING
    if commitment.awaited and (not commitment.departed or due != commitment.due):
        after = decision.set_fields_of_any_group(COMMITMENTS, entry_id, departed=True, due=due)
        _report(
            decision,
            Kind.STATUS,
            request,
            commitment,
            count=commitment.awaited,
            status=status.value,
            due=due,
        )
        _note(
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
    entry_id, commitment, request = _target(decision)
    if not commitment.awaited:
        raise Conflict("已經沒有在途的數量", "none of it is still to come", "entry")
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
    _note(decision, Progress.WITHDRAWN.label, request, commitment.awaited, commitment.provider)


def _more(total: int | None, so_far: int, most: int) -> int:
    """Returns how many a reported running total adds to `so_far`. A blank total means `most`.

    People report running totals so that the same delivery, reported twice, is counted once.
    """
    if total and total > most:
        raise Problem(f"數量：最多 {most}", f"Count: at most {most}", "total")
    return max((total or most) - so_far, 0)


def _take_delivery(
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
    _report(decision, Kind.STATUS, request, commitment, **said)


@command("commitment.arrive", ARRIVED, Text("已抵達", "Arrived"), STAFF, Target, Handed, Late)
def arrive(decision: Decision) -> None:
    """Records that committed resources have arrived, and adds them to forms 6 and 8.

    The arrival counts even if the provider has withdrawn the commitment in the meantime.
    """
    entry_id, commitment, request = _target(decision)
    if not request.ours:
        raise Conflict(
            "抵達由提出請求的一方登記", "the station that asked records the arrival", "entry"
        )
    if count := _more(decision.given(Handed).total, commitment.arrived, commitment.count):
        unit_id = check_in_delivery(decision, request, commitment, count)
        note_arrival(decision, entry_id, request, commitment, count)
        decision.set_fields_of_any_group(COMMITMENTS, entry_id, unit_id=unit_id)


def note_arrival(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, count: int
) -> None:
    _take_delivery(decision, entry_id, request, commitment, count)
    late = commitment.model_copy(update={"due": None, "arrived_at": decision.at}).lateness(request)
    _note(decision, Progress.ARRIVED.label, request, count, commitment.provider, late)


def _report_release(
    decision: Decision, request: Requisition, commitment: Commitment, count: int
) -> None:
    if count:
        total = commitment.released + count
        _report(decision, Kind.RELEASE, request, commitment, count=count, total=total)
        _note(decision, Progress.RELEASED.label, request, count, commitment.provider)


def take_return(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, total: int
) -> None:
    """Records that `total` of what was committed to another station have come back from it."""
    decision.set_fields_of_any_group(COMMITMENTS, entry_id, arrived=total, released=total)
    _report_release(decision, request, commitment, total - commitment.released)


@command(
    "commitment.release",
    "commitment.released",
    Text("歸建", "Release"),
    SECTIONS,
    Target,
    LetGo,
    StillInside,
    Late,
    eoc_too=True,
)
def release(decision: Decision) -> None:
    """Releases resources that have arrived, and takes them off forms 6 and 8.

    For another station's request, it records that all of the commitment is back, whatever that
    station has reported.
    """
    entry_id, commitment, request = _target(decision)
    given = decision.given(LetGo)
    if not request.ours:
        total = commitment.arrived + commitment.awaited
        take_return(decision, entry_id, request, commitment, total)
    elif not commitment.arrived:
        raise Conflict(
            "還沒有抵達。不需要了，請撤回調派", "it has not arrived. Withdraw it instead", "entry"
        )
    else:
        count = _more(given.total, commitment.released, commitment.arrived)
        after = decision.set_fields_of_any_group(
            COMMITMENTS, entry_id, released=commitment.released + count
        )
        if count and (need := decision.latest(NEEDS, request.need_id)):
            wanted = need.need if given.still_needed else max(need.need - count, 0)
            decision.set_fields_of_any_group(
                NEEDS, request.need_id, have=max(need.have - count, 0), need=wanted
            )
        if count:
            check_out_delivery(decision, request, after, count)
        _report_release(decision, request, commitment, count)
