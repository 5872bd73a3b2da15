"""Part of a unit leaves, comes back or is relieved. What has been mobilised never falls."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.check_in import Resource, Team, Unit, combined, size_of, without
from forms.fields import Count, Line, Problem, Record, Rows, Text
from forms.fields.text import joined
from forms.fields.times import clock, earlier, roc
from forms.supply.resources import resource_key
from state.command import command
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.refusal import Conflict, Offer
from state.registers import UNITS
from state.repeats import Separate
from state.roles import STAFF
from state.scene.crews import StillInside, account_for

# If two devices report the same movement within this long, it may be a single movement.
SAME_MOVEMENT = timedelta(minutes=10)
_WHOLE = Text("整個單位請留空", "Blank means the whole unit")
_THEIRS = Text("只有部分人員時，列出隨同的車輛", "For part of a unit, list what goes with them")


class Part(Record):
    people: Annotated[int | None, Count("人數", "People", most=100_000, hint=_WHOLE)] = None
    resources: Annotated[
        tuple[Resource, ...],
        Rows("車輛裝備", "Vehicles and equipment", of=Resource, key=resource_key, hint=_THEIRS),
    ] = ()

    @property
    def given(self) -> bool:
        return self.people is not None or bool(self.resources)


class Relief(Record):
    fresh_people: Annotated[
        int, Count("接班到場的人數", "People arriving", required=True, least=1, most=100_000)
    ]
    people: Annotated[
        int | None,
        Count(
            "交班離開的人數",
            "People leaving",
            most=100_000,
            hint=Text("留空即與接班人數相同", "Blank means as many as arrive"),
        ),
    ] = None
    fresh_resources: Annotated[
        tuple[Resource, ...], Rows("接班帶來的車輛裝備", "Resources arriving", of=Resource)
    ] = ()
    resources: Annotated[
        tuple[Resource, ...], Rows("隨同離開的車輛裝備", "Resources leaving", of=Resource)
    ] = ()
    leader: Annotated[str, Line("新的帶隊官", "New leader", limit=40)] = ""
    phone: Annotated[str, Line("新的聯絡手機", "New mobile", private=True, phone=True)] = ""


def _described(part: Part) -> Text:
    people = [size_of(Team(name="", people=part.people))] if part.people else []
    return joined(
        [*people, *(Text(*(f"{each.name} {each.count:,}",) * 2) for each in part.resources)]
    )


def _require_among(part: Part, people: int, resources: tuple[Resource, ...], where: Text) -> None:
    if not (part.people or any(each.count for each in part.resources)):
        raise Problem(
            "人數：請填人數或車輛，或全部留空",
            "People: give people or resources, or leave both blank",
            "people",
        )
    if (part.people or 0) > people:
        raise Problem(
            f"人數：{where.zh}的只有 {people:,} 人",
            f"People: only {people:,} are {where.en}",
            "people",
        )
    if extra := without(part.resources, resources):
        name = extra[0].name
        count = sum(
            each.count for each in resources if resource_key(each.name) == resource_key(name)
        )
        raise Problem(
            f"車輛裝備：{where.zh}的{name}只有 {count:,}",
            f"Vehicles and equipment: only {count:,} of {name} are {where.en}",
            "resources",
        )


def _step(before: Unit, after: Unit) -> tuple[object, ...]:
    return (
        (after.people or 0) - (before.people or 0),
        (after.people_away or 0) - (before.people_away or 0),
        without(after.resources, before.resources),
        without(before.resources, after.resources),
    )


def _ask_if_reported(decision: Decision, entry: Entry[Unit], after: Unit, at: datetime) -> None:
    stamp, before = entry.stamp, entry.previous
    if (
        before
        and stamp.actor.device != decision.actor.device
        and abs(stamp.happened_at - at) <= SAME_MOVEMENT
        and _step(before.record, entry.record) == _step(entry.record, after)
        and not decision.given(Separate).separate
    ):
        who, when = stamp.actor.known_as, clock(stamp.happened_at)
        raise Conflict(
            f"{who.zh} 已登記 {when} 有同樣的人車異動。若是同一批，請捨棄這筆",
            f"{who.en} has recorded the same movement at {when}. If this is that one, discard it",
            "people",
            offers=[
                Offer(Text("是另一批：照樣儲存", "These are others: save it"), {"separate": True})
            ],
        )


def _record(decision: Decision, entry: Entry[Unit], after: Unit, did: Text, at: datetime) -> None:
    _ask_if_reported(decision, entry, after, at)
    decision.save_record(UNITS, entry.id, after)
    size = size_of(after)
    zh, en = (f"，在場 {size.zh}", f". On scene: {size.en}") if after.on_scene else ("", "")
    decision.note(f"{after.name} {did.zh}{zh}", f"{after.name}, {did.en}{en}", at=at)


def with_part_away(unit: Unit, part: Part) -> Unit:
    _require_among(part, unit.people or 0, unit.resources, Text("在場", "on scene"))
    people = unit.people and unit.people - (part.people or 0)
    return unit.now_having(people, without(unit.resources, part.resources))


def is_all_of(unit: Unit, part: Part) -> bool:
    """Says whether a departing part is the whole unit.

    When the last of its people go, the unit has left, unless they list only some of its resources
    as going with them.
    """
    same = not without(unit.resources, part.resources) and not without(
        part.resources, unit.resources
    )
    everybody = (part.people or 0) == (unit.people or 0)
    return not part.given or (everybody and (same or bool(part.people and not part.resources)))


def _require_arrived(unit: Unit, at: datetime) -> None:
    if unit.arrived_at and earlier(at, unit.arrived_at):
        then, came = roc(at), roc(unit.arrived_at)
        raise Problem(
            f"時間：{then} 早於報到的 {came}", f"Time: {then} is before arriving, {came}", "at"
        )


def part_leaves(decision: Decision, entry: Entry[Unit], part: Part, at: datetime) -> None:
    _require_arrived(entry.record, at)
    after, who = with_part_away(entry.record, part), _described(part)
    if part.people and not after.people:
        account_for(decision, entry)
    _record(decision, entry, after, Text(f"部分離開：{who.zh}", f"part leaves: {who.en}"), at)


def part_that_left(entry: Entry[Unit]) -> Part:
    """Returns the part that left by the Leave command.

    Those who were relieved are not expected back.
    """
    unit = entry.record
    moves = (entry.setter_of(name).event_type for name in ("people_away", "resources_away"))
    if not {"unit.left", "unit.returned"} & set(moves):
        return Part()
    return Part(people=unit.people_away, resources=unit.resources_away)


def part_returns(decision: Decision, entry: Entry[Unit], part: Part, at: datetime) -> None:
    unit, who = entry.record, _described(part)
    if not unit.on_scene:  # The whole unit had left, so all that it ever brought is away.
        unit = unit.now_having(0, ()).model_copy(update={"left_at": None, "returned_at": at})
    _require_among(part, unit.people_away or 0, unit.resources_away, Text("已離開", "away"))
    # What comes back keeps the name and the kind under which it was listed.
    back = without(unit.resources_away, without(unit.resources_away, part.resources))
    after = unit.now_having(
        (unit.people or 0) + (part.people or 0), combined([*unit.resources, *back])
    )
    _record(decision, entry, after, Text(f"返回：{who.zh}", f"back: {who.en}"), at)


@command(
    "unit.relieve",
    "unit.relieved",
    Text("換班", "Relieve"),
    STAFF,
    Target,
    Relief,
    Late,
    StillInside,
    Separate,
)
def relieve(decision: Decision) -> None:
    entry, relief = decision.target(UNITS), decision.given(Relief)
    unit = entry.record
    _require_arrived(unit, decision.at)
    if unit.left_at and not earlier(decision.at, unit.left_at):
        raise Conflict(
            f"{unit.name} 已經離開，請先按「返回」",
            f"{unit.name} has left: press Return first",
            "entry",
        )
    leaving = relief.fresh_people if relief.people is None else relief.people
    going = Part(people=leaving, resources=relief.resources)
    coming = Part(people=relief.fresh_people, resources=relief.fresh_resources)
    rest = with_part_away(unit, going)
    if not rest.people:
        account_for(decision, entry)
    grown = {
        "people": (rest.people or 0) + relief.fresh_people,
        "resources": combined([*rest.resources, *relief.fresh_resources]),
        "leader": relief.leader or unit.leader,
        "phone": relief.phone or ("" if relief.leader else unit.phone),
    }
    went, came = _described(going), _described(coming)
    did = Text(f"換班：{went.zh} 離開，{came.zh} 到場", f"relief: {went.en} out, {came.en} in")
    _record(decision, entry, Unit.model_validate(vars(rest) | grown), did, decision.at)
