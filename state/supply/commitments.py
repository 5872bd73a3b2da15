"""A resource is committed, travels, arrives and is released. Forms 6 and 8 follow."""

from collections import Counter
from datetime import datetime
from typing import Annotated, Any

from forms.check_in import Resource, Unit, combined, sector_of
from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Problem, Record, Text
from forms.fields.names import name_key
from forms.resources import PEOPLE, resource_key, resource_name
from forms.supply.messages import Kind, Response
from forms.supply.requests import Commitment, Progress, Requisition, Status
from state.city.letters import digest
from state.command import command
from state.decision import Decision, Reason, Target
from state.refusal import Conflict, NotFound, Offer
from state.registers import COMMITMENTS, NEEDS, PROFILE, REQUESTS, STOCK, UNITS
from state.roles import COMMAND, SECTIONS, STAFF
from state.scene.crews import StillInside, account_for
from state.supply.board import followed
from state.supply.catalogue import catalogue
from state.supply.messages import compose, part_of, say
from state.supply.requests import require_status, target_request
from state.supply.sources import SCENE, available, spare

_ALL = Text("留空即全部", "Blank means all")


class Expected(Record):
    due: Annotated[datetime | None, Moment("預計抵達", "Expected at", ahead=True)] = None


class Promise(Record):
    source: Annotated[str, Line("來源", "Source", hidden=True, limit=200)] = ""
    provider: Annotated[str, Line("提供單位", "Provider", picks="units")] = ""
    count: Annotated[int | None, Count("數量", "Count", least=1, hint=_ALL)] = None


class Row(Labelled):
    NEW = "new", "另外到的：加進表單 8", "More have come: add them to form 8"
    COUNTED = "counted", "就是那一筆：不要再加", "It is that one: do not add it again"


class Handed(Record):
    total: Annotated[int | None, Count("累計已抵達", "Arrived so far", least=1, hint=_ALL)] = None
    people: Annotated[int | None, Count("隨行人數", "People with it", most=100_000)] = None
    row: Annotated[Row | None, Choice("表單 8", "On form 8", of=Row, hidden=True)] = None


class LetGo(Record):
    total: Annotated[int | None, Count("累計已釋出", "Released so far", least=1, hint=_ALL)] = None
    still_needed: Annotated[
        bool, Flag("仍有需求（表單 6 恢復缺額）", "Still needed (form 6 is short again)")
    ] = False


def _report(
    decision: Decision, kind: Kind, request: Requisition, commitment: Commitment, **said: Any
) -> None:
    part = part_of(request, order_id=commitment.order_id, owner=commitment.provider, **said)
    say(decision, compose(decision, kind, request.thread_id, [part]), request.peer_id)


def _note(decision: Decision, did: Text, request: Requisition, count: int, provider: str) -> None:
    name, code = resource_name(request.resource), f"R{request.number}"
    decision.note(
        f"{code} {name.zh} {count:,} {did.zh}（{provider}）",
        f"{code} {name.en} × {count:,} {did.en.lower()} ({provider})",
    )


def _source(decision: Decision, request: Requisition, wanted: int) -> tuple[str, int]:
    """Its provider, and how many it has. Writers take turns, so nobody else can have them."""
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
    Text("承諾提供", "Commit"),
    COMMAND,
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
            f"數量：這筆請求只剩 {wanted} 尚未承諾",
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
    decision.write(COMMITMENTS, decision.command_id, commitment)
    said = {"count": commitment.count, "due": commitment.due, "response": Response.ACCEPT}
    parts = [part_of(request, order_id=order_id, owner=provider, **said)]
    message = compose(decision, Kind.COMMIT, request.thread_id, parts, message_id=order_id)
    say(decision, message, request.peer_id)
    _note(decision, Progress.COMMITTED.label, request, commitment.count, provider)
    if here:
        _take_delivery(decision, decision.command_id, request, commitment, commitment.count)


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
    COMMAND,
    Target,
    Expected,
    eoc_too=True,
)
def depart(decision: Decision) -> None:
    entry_id, commitment, request = _target(decision)
    due, status = decision.given(Expected).due or commitment.due, Progress.TRAVELLING
    if commitment.awaited and (not commitment.departed or due != commitment.due):
        decision.update(COMMITMENTS, entry_id, departed=True, due=due)
        _report(
            decision,
            Kind.STATUS,
            request,
            commitment,
            count=commitment.awaited,
            status=status.value,
            due=due,
        )
        _note(decision, status.label, request, commitment.awaited, commitment.provider)


@command(
    "commitment.withdraw",
    "commitment.withdrawn",
    Text("撤回承諾", "Withdraw"),
    COMMAND,
    Target,
    Reason,
    eoc_too=True,
)
def withdraw(decision: Decision) -> None:
    """The station that asked may do so too: it may have heard by phone."""
    entry_id, commitment, request = _target(decision)
    if not commitment.awaited:
        raise Conflict("已經沒有在途的數量", "none of it is still to come", "entry")
    decision.update(COMMITMENTS, entry_id, withdrawn=True)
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
    """A running total, so that two people who report the same thing do not count it twice."""
    if total and total > most:
        raise Problem(f"數量：最多 {most}", f"Count: at most {most}", "total")
    return max((total or most) - so_far, 0)


def _take_delivery(
    decision: Decision, entry_id: str, request: Requisition, commitment: Commitment, count: int
) -> None:
    decision.update(COMMITMENTS, entry_id, arrived=commitment.arrived + count)
    if need := decision.latest(NEEDS, request.need_id):
        provider = need.provider or commitment.provider
        decision.update(NEEDS, request.need_id, have=need.have + count, provider=provider)
    said = {"count": count, "total": commitment.arrived + count, "status": Progress.ARRIVED.value}
    _report(decision, Kind.STATUS, request, commitment, **said)


@command(
    "commitment.arrive", "commitment.arrived", Text("已抵達", "Arrived"), STAFF, Target, Handed
)
def arrive(decision: Decision) -> None:
    """What stands at the gate has arrived, even if its provider has withdrawn it meanwhile."""
    entry_id, commitment, request = _target(decision)
    if not request.ours:
        raise Conflict(
            "抵達由提出請求的一方登記", "the station that asked records the arrival", "entry"
        )
    if count := _more(decision.given(Handed).total, commitment.arrived, commitment.count):
        unit_id = _check_in(decision, request, commitment, count)
        _take_delivery(decision, entry_id, request, commitment, count)
        decision.update(COMMITMENTS, entry_id, unit_id=unit_id)
        _note(decision, Progress.ARRIVED.label, request, count, commitment.provider)


def _brought(decision: Decision, unit: Unit, resource: str) -> int:
    key_of = catalogue(decision.incident).key
    if resource_key(resource) == PEOPLE.zh:
        return unit.people or 0
    return sum(each.count for each in unit.resources if key_of(each.name) == key_of(resource))


def _by_hand(decision: Decision, request: Requisition, provider: str) -> tuple[str, int]:
    """A row that the desk may have made for this very delivery, and how many it accounts for."""
    incident, explained = decision.incident, Counter[str]()
    key_of = catalogue(incident).key
    for found in followed(incident).values():
        if key_of(found.entry.record.resource) == key_of(request.resource):
            for each in found.commitments:
                explained[each.record.unit_id] += each.record.present
    for entry in reversed(incident.entries(UNITS)):
        if entry.record.on_scene and name_key(entry.record.name) == name_key(provider):
            count = _brought(decision, entry.record, request.resource) - explained[entry.id]
            if count > 0:
                return entry.id, count
    return "", 0


def _with(decision: Decision, unit: Unit, resource: str, more: int, people: int = 0) -> Unit:
    """The unit with more of a resource, or fewer."""
    if resource_key(resource) == PEOPLE.zh:
        return unit.model_copy(update={"people": max((unit.people or 0) + more, 0)})
    key_of = catalogue(decision.incident).key
    name = next(
        (each.name for each in unit.resources if key_of(each.name) == key_of(resource)), resource
    )
    rows = combined([*unit.resources, Resource(name=name, count=more)])
    changed = {"resources": [each for each in rows if each.count > 0]}
    return Unit.model_validate(
        vars(unit) | changed | ({"people": (unit.people or 0) + people} if people else {})
    )


def _check_in(decision: Decision, request: Requisition, commitment: Commitment, count: int) -> str:
    handed, (known_id, listed) = (
        decision.given(Handed),
        _by_hand(decision, request, commitment.provider),
    )
    known = decision.latest(UNITS, known_id)
    if known and handed.row is None:
        raise Conflict(
            f"表單 8 已有「{known.name}」帶來的{request.resource}。是同一批嗎？",
            f'Form 8 already has {request.resource} from "{known.name}". Is this the same?',
            "entry",
            offers=[Offer(each.label, {"row": each.value}) for each in Row],
        )
    if known and handed.row is Row.COUNTED:
        decision.write(
            UNITS,
            known_id,
            _with(decision, known, request.resource, max(count - listed, 0)),
            anyone=True,
        )
        return known_id
    unit_id, unit = commitment.unit_id, decision.latest(UNITS, commitment.unit_id)
    if not (unit and unit.on_scene):
        stock = decision.latest(STOCK, commitment.stock_id)
        unit_id = decision.command_id
        unit = Unit(
            name=commitment.provider,
            sector=sector_of(commitment.provider),
            phone=stock.phone if stock else "",
            standby=request.place,
            arrived_at=decision.at,
        )
    grown = _with(decision, unit, request.resource, count, handed.people or 0)
    decision.write(UNITS, unit_id, grown, anyone=True)
    return unit_id


@command(
    "commitment.release",
    "commitment.released",
    Text("釋出", "Release"),
    SECTIONS,
    Target,
    LetGo,
    StillInside,
    eoc_too=True,
)
def release(decision: Decision) -> None:
    """For another station's request this says that all of it is back, whatever was reported."""
    entry_id, commitment, request = _target(decision)
    given = decision.given(LetGo)
    if not request.ours:
        count, arrived = commitment.held, commitment.arrived + commitment.awaited
        decision.update(COMMITMENTS, entry_id, arrived=arrived, released=arrived)
    elif not commitment.arrived:
        raise Conflict(
            "還沒有抵達。不需要了，請撤回承諾", "it has not arrived. Withdraw it instead", "entry"
        )
    else:
        count = _more(given.total, commitment.released, commitment.arrived)
        after = decision.update(COMMITMENTS, entry_id, released=commitment.released + count)
        if count and (need := decision.latest(NEEDS, request.need_id)):
            wanted = need.need if given.still_needed else max(need.need - count, 0)
            decision.update(NEEDS, request.need_id, have=max(need.have - count, 0), need=wanted)
        if count:
            _check_out(decision, request, after, count)
    if count:
        _report(
            decision,
            Kind.RELEASE,
            request,
            commitment,
            count=count,
            total=commitment.released + count,
        )
        _note(decision, Progress.RELEASED.label, request, count, commitment.provider)


def _check_out(
    decision: Decision, request: Requisition, commitment: Commitment, count: int
) -> None:
    """A row that was made for a delivery leaves with the last of it. Any other only loses it."""
    entry = decision.incident.entry(UNITS, commitment.unit_id)
    if not entry or entry.struck or not entry.record.on_scene:
        return
    rest = _with(decision, entry.record, request.resource, -count)
    emptied = not rest.resources and not (
        resource_key(request.resource) == PEOPLE.zh and rest.people
    )
    if emptied and entry.first.stamp.type == arrive.event:
        account_for(decision, entry)
        decision.update(
            UNITS, entry.id, left_at=max(decision.at, entry.record.came_at or decision.at)
        )
    else:
        decision.write(UNITS, entry.id, rest, anyone=True)
