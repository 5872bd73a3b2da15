"""A shortfall on form 6 becomes a request, which is approved, referred, declined or cancelled."""

from typing import Annotated

from forms.city.link import UPLINK, LetterKind
from forms.fields import Flag, Line, Record, Text
from forms.needs import Need
from forms.supply.messages import Kind, Response
from forms.supply.requests import Requisition, Status, Wanted
from state.city.letters import digest, uplink
from state.command import command
from state.damage.lists import scene_at
from state.decision import Decision, Reason, Target
from state.refusal import Conflict
from state.registers import MESSAGES, NEEDS, OUTBOX, PROFILE, REQUESTS
from state.roles import COMMAND_STAFF, SECTIONS
from state.supply.board import Followed, followed, in_hand, thread_of
from state.supply.catalogue import catalogue
from state.supply.messages import compose, part_of, pass_on, say


class Referral(Record):
    refer: Annotated[bool, Flag("送應變中心", "Send it to the EOC")] = False


class Grounds(Record):
    grounds: Annotated[str, Line("原因", "Reason", required=True, limit=300)]


def target_request(decision: Decision) -> Followed:
    return followed(decision.incident)[decision.target(REQUESTS).id]


def require_status(request: Requisition, *allowed: Status) -> None:
    if request.status not in allowed:
        name, status = request.called(), request.status.label
        raise Conflict(f"{name.zh}：{status.zh}", f"{name.en}: {status.en.lower()}", "entry")


@command("request.raise", "request.raised", Text("提出請求", "Request"), SECTIONS, Target, Wanted)
def raise_request(decision: Decision) -> None:
    """Raises a request for the shortfall on the targeted row of form 6."""
    incident, entry, wanted = decision.incident, decision.target(NEEDS), decision.given(Wanted)
    need, short = entry.record, entry.record.request - in_hand(incident)[entry.id]
    decision.require_right(need.group)
    if short <= 0:
        raise Conflict(
            f"{need.resource}的缺額都已提出請求",
            f"All the {need.resource} short is requested",
            "entry",
        )
    if (wanted.count or 0) > short:
        raise Conflict(
            f"數量：尚未請求的缺額是 {short}。要更多，請先改表單 6 的需求",
            f"Count: {short} are short and not yet requested. For more, raise the need on form 6",
            "count",
        )
    save_request(
        decision, entry.id, need, wanted.model_copy(update={"count": wanted.count or short})
    )


def save_request(decision: Decision, need_id: str, need: Need, wanted: Wanted) -> None:
    """Saves a new request. Whatever `wanted` leaves blank is taken from the row of form 6."""
    incident = decision.incident
    profile, item = incident.the(PROFILE), catalogue(incident).named(need.resource)
    request = Requisition(
        number=incident.count(REQUESTS) + 1,
        resource=item.name if item else need.resource,  # the EOC may not know a local alias
        count=wanted.count,
        capability=wanted.capability,
        place=wanted.place or need.report_place or profile.place,
        due=wanted.due or need.report_at,
        note=wanted.note or need.special,
        work=need.work,
        group=need.group,
        need_id=need_id,
        position=scene_at(incident),
        thread_id=digest(incident.id, decision.command_id),
    )
    name = decision.save_record(REQUESTS, decision.command_id, request).called()
    decision.note(f"提出請求 {name.zh}（{need.work}）", f"Request raised: {name.en} ({need.work})")


def announce(decision: Decision, request: Requisition) -> None:
    asked = {name: getattr(request, name) for name in ("count", "place", "position", "due")}
    parts = [part_of(request, answers_id="", purpose=request.work, number=request.number, **asked)]
    ids = {"message_id": request.thread_id, "preceding_id": ""}
    say(
        decision,
        compose(decision, Kind.REQUEST, request.thread_id, parts, text=request.note, **ids),
        "",
    )


@command(
    "request.approve", "request.approved", Text("核准", "Approve"), COMMAND_STAFF, Target, Referral
)
def approve(decision: Decision) -> None:
    """Approves a request, and refers it to the EOC if the sender asks for that.

    A request that is already approved can still be referred in this way.
    """
    entry = decision.target(REQUESTS)
    request, name = entry.record, entry.record.called()
    require_status(request, Status.RAISED, Status.APPROVED)
    if request.status is Status.RAISED:
        announce(
            decision, decision.set_fields_of_any_group(REQUESTS, entry.id, status=Status.APPROVED)
        )
        decision.note(f"核准請求 {name.zh}", f"Request approved: {name.en}")
    if decision.given(Referral).refer and request.ours and not request.peer_id:
        refer(decision, entry.id, request)


def _send_thread(decision: Decision, request: Requisition) -> None:
    """Queues every message of a request's thread for the EOC.

    The request itself goes first, even if a question was written before it was approved.
    """
    opening = decision.latest(MESSAGES, digest("", request.thread_id))
    others = (each.record for each in thread_of(decision.incident, request))
    for message in (opening, *(each for each in others if each != opening)):
        assert message
        pass_on(decision, UPLINK, message)


def send_threads_afresh(decision: Decision) -> None:
    """Replaces the resource letters queued for the EOC with the full thread of each referral.

    After pairing, a different EOC needs every message in order, including those that the first EOC
    wrote. If the EOC is the same one, it skips the messages that it already has.
    """
    for entry in decision.incident.entries(OUTBOX):
        if (entry.record.peer_id, entry.record.kind) == (UPLINK, LetterKind.RESOURCE):
            decision.save_record(OUTBOX, entry.id, entry.record, struck=True)
    for request in decision.incident.records(REQUESTS):
        if request.peer_id == UPLINK:
            _send_thread(decision, request)


def _keep_the_row(decision: Decision, need_id: str) -> None:
    """Raises `Conflict` if a form 6 row with a live request is struck out or changes resource.

    What arrives is counted on that row, so the row has to stay for the same resource.
    """
    before, after = decision.incident.entry(NEEDS, need_id), decision.latest(NEEDS, need_id)
    key_of = catalogue(decision.incident).key
    if before is None or (after and key_of(after.resource) == key_of(before.record.resource)):
        return
    for each in followed(decision.incident).values():
        if each.entry.record.need_id == need_id and not each.state.over:
            name = each.entry.record.called()
            raise Conflict(
                f"這一列還有請求 {name.zh}。請先在「資源調度」取消或登記歸建",
                f"This row has the request {name.en}. Cancel or release it under Dispatch first",
                "resource" if after else "entry",
            )


def refer(decision: Decision, request_id: str, request: Requisition) -> None:
    """Refers a request to the EOC.

    The whole thread is sent, so that the EOC knows what has already been found here.
    """
    if not uplink(decision.incident):
        raise Conflict("還沒有與應變中心配對", "this post is not paired with an EOC", "refer")
    decision.set_fields_of_any_group(REQUESTS, request_id, peer_id=UPLINK)
    _send_thread(decision, request)
    name = request.called()
    decision.note(f"請求 {name.zh} 待送應變中心", f"Queued for the EOC: {name.en}")


@command(
    "request.decline",
    "request.declined",
    Text("無法提供", "Decline"),
    COMMAND_STAFF,
    Target,
    Grounds,
    eoc_too=True,
)
def decline(decision: Decision) -> None:
    """Declines the uncommitted part of a request, which becomes a shortfall again.

    What has already been committed stands.
    """
    found, grounds = target_request(decision), decision.given(Grounds).grounds
    request, name = found.entry.record, found.entry.record.called()
    require_status(request, Status.RAISED, Status.APPROVED)
    if not found.state.open:
        raise Conflict("已經全數調派", "all of it has been committed", "entry")
    if request.ours:
        _close(decision, found, Status.DECLINED, grounds)
    else:
        decision.set_fields(found.entry, status=Status.DECLINED, reason=grounds)
        part = part_of(request, count=found.state.open, response=Response.DECLINE, reason=grounds)
        say(decision, compose(decision, Kind.RESPONSE, request.thread_id, [part]), request.peer_id)
    rest = f"{found.state.open:,}"
    decision.note(
        f"{name.zh}，其中 {rest} 無法提供：{grounds}", f"{name.en}, {rest} declined: {grounds}"
    )


def _close(decision: Decision, found: Followed, status: Status, reason: str) -> None:
    request = found.entry.record
    decision.set_fields(found.entry, status=status, reason=reason)
    if request.status is Status.APPROVED:
        recall = {"recalls_id": request.thread_id, "cancels": True, "text": reason}
        parts = [part_of(request, count=request.count)]
        say(
            decision,
            compose(decision, Kind.REQUEST, request.thread_id, parts, **recall),
            request.peer_id,
        )


@command(
    "request.cancel", "request.cancelled", Text("取消請求", "Cancel"), SECTIONS, Target, Reason
)
def cancel(decision: Decision) -> None:
    """Cancels a request. What is on its way is still expected until its commitment is withdrawn."""
    found = target_request(decision)
    request = found.entry.record
    decision.require_right(request.group)
    if not request.ours:
        raise Conflict("只有提出的一方能取消", "only the station that asked can cancel it", "entry")
    if request.status in (Status.RAISED, Status.APPROVED):
        _close(decision, found, Status.CANCELLED, decision.given(Reason).reason)
        name = request.called()
        decision.note(f"取消請求 {name.zh}", f"Request cancelled: {name.en}")


FOLLOWERS = ((NEEDS, _keep_the_row),)
