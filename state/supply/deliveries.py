"""Updates form 8 when a delivery arrives and when it is released."""

from collections import Counter
from typing import Annotated

from forms.check_in import Resource, Sector, Unit, combined, sector_of
from forms.fields import Choice, Count, Labelled, Record, Text
from forms.fields.names import match_key
from forms.supply.requests import Commitment, Requisition
from forms.supply.resources import PEOPLE, resource_key
from state.decision import Decision
from state.features.part_of_a_unit import Part, with_part_away
from state.refusal import Conflict, Offer
from state.registers import STOCK, UNITS
from state.scene.crews import account_for
from state.supply.board import followed
from state.supply.catalogue import catalogue

ARRIVED = "commitment.arrived"
ALL = Text("留空即全部", "Blank means all")


class Row(Labelled):
    NEW = "new", "另外到的：加進表單 8", "More have come: add them to form 8"
    COUNTED = "counted", "就是那一筆：不要再加", "It is that one: do not add it again"


class Handed(Record):
    total: Annotated[int | None, Count("累計已抵達", "Arrived so far", least=1, hint=ALL)] = None
    people: Annotated[int | None, Count("隨行人數", "People with it", most=100_000)] = None
    sector: Annotated[
        Sector | None,
        Choice("表單 8 的類別", "Sector on form 8", of=Sector, blank=Text("依名稱", "By name")),
    ] = None
    row: Annotated[Row | None, Choice("表單 8", "On form 8", of=Row, hidden=True)] = None


def _brought(decision: Decision, unit: Unit, resource: str) -> int:
    key_of = catalogue(decision.incident).key
    if resource_key(resource) == PEOPLE.zh:
        return unit.people or 0
    return sum(each.count for each in unit.resources if key_of(each.name) == key_of(resource))


def _by_hand(decision: Decision, request: Requisition, provider: str) -> tuple[str, int]:
    """Finds a form 8 row that the desk may already have entered for this delivery.

    Returns the row's id and how many of its resources no commitment accounts for, or ("", 0).
    """
    incident, explained = decision.incident, Counter[str]()
    key_of = catalogue(incident).key
    for found in followed(incident).values():
        if key_of(found.entry.record.resource) == key_of(request.resource):
            for each in found.commitments:
                explained[each.record.unit_id] += each.record.present
    for entry in reversed(incident.entries(UNITS)):
        if entry.record.on_scene and match_key(entry.record.name) == match_key(provider):
            count = _brought(decision, entry.record, request.resource) - explained[entry.id]
            if count > 0:
                return entry.id, count
    return "", 0


def _as_listed(decision: Decision, unit: Unit, resource: str) -> str:
    key_of = catalogue(decision.incident).key
    names = (each.name for each in unit.resources if key_of(each.name) == key_of(resource))
    return next(names, resource)


def _less(decision: Decision, unit: Unit, resource: str, count: int) -> Unit:
    """Returns the unit with `count` of a resource marked as away.

    The count is capped at what is still on scene, as the desk may have recorded the departure
    already.
    """
    count = min(count, _brought(decision, unit, resource))
    row = Resource(name=_as_listed(decision, unit, resource), count=count)
    part = Part(people=count) if resource_key(resource) == PEOPLE.zh else Part(resources=(row,))
    return with_part_away(unit, part) if count else unit


def _with(decision: Decision, unit: Unit, resource: str, more: int, people: int = 0) -> Unit:
    """Returns the unit with `more` of a resource added, and any `people` who came with it."""
    if resource_key(resource) == PEOPLE.zh:
        return unit.model_copy(update={"people": (unit.people or 0) + more})
    name = _as_listed(decision, unit, resource)
    rows = combined([*unit.resources, Resource(name=name, count=more)])
    changed = {"resources": [each for each in rows if each.count > 0]}
    return Unit.model_validate(
        vars(unit) | changed | ({"people": (unit.people or 0) + people} if people else {})
    )


def check_in_delivery(
    decision: Decision, request: Requisition, commitment: Commitment, count: int
) -> str:
    if commitment.team_id:
        row = decision.latest(UNITS, commitment.unit_id)
        if not (row and row.on_scene):
            raise Conflict(
                f"請先替{commitment.provider}報到", f"check {commitment.provider} in first", "entry"
            )
        return commitment.unit_id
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
        decision.save_record(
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
            sector=handed.sector or sector_of(commitment.provider),
            phone=stock.phone if stock else "",
            standby=request.place,
            arrived_at=decision.at,
        )
    grown = _with(decision, unit, request.resource, count, handed.people or 0)
    decision.save_record(UNITS, unit_id, grown, anyone=True)
    return unit_id


def check_out_delivery(
    decision: Decision, request: Requisition, commitment: Commitment, count: int
) -> None:
    """Takes released resources off form 8.

    A row that was made for a delivery is checked out when the last of the delivery goes. Any other
    row only loses the resources. A base's team keeps what it brought until the team is sent back.
    """
    entry = decision.incident.entry(UNITS, commitment.unit_id)
    if commitment.team_id or not entry or entry.struck or not entry.record.on_scene:
        return
    rest = _less(decision, entry.record, request.resource, count)
    emptied = not rest.resources and not (
        resource_key(request.resource) == PEOPLE.zh and rest.people
    )
    if emptied and entry.first.stamp.type == ARRIVED:
        account_for(decision, entry)
        decision.set_fields_of_any_group(
            UNITS, entry.id, left_at=max(decision.at, entry.record.came_at or decision.at)
        )
    else:
        decision.save_record(UNITS, entry.id, rest, anyone=True)
