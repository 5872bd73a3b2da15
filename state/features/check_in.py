"""Form 8: units arrive, leave and return, entered by the desk or by the team itself."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from forms.check_in import (
    BLANK_IS_NOW,
    Arrival,
    Sector,
    Strength,
    Team,
    Unit,
    combined,
    size_of,
    strength,
)
from forms.crews.members import MemberList
from forms.fields import Choice, Labelled, Moment, Problem, Record, Text
from forms.fields.names import match_key
from forms.fields.times import earlier, roc
from state.command import command, editing, striking
from state.crews.members import list_members
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.features.part_of_a_unit import (
    SAME_MOVEMENT,
    Part,
    is_all_of,
    part_leaves,
    part_returns,
    part_that_left,
)
from state.incident import Incident, derived
from state.refusal import Conflict, Offer
from state.registers import ARRIVALS, UNITS
from state.repeats import Separate
from state.roles import DESK, STAFF, Role
from state.scene.crews import StillInside, account_for

# The self check-in code is posted in public, so the number of waiting arrivals is limited.
MOST_WAITING = 200
STRENGTH = ("people", "resources", "people_away", "resources_away")


class IfKnown(Labelled):
    ADD = "add", "同一單位增援：加上這些人車", "Same unit: add these to it"
    BACK = "back", "同一單位：先前離開的人車回來了", "Same unit: those who had left are back"
    REPLACE = "replace", "同一單位：人車全部改為這次填的", "Same unit: it now has just these"
    SEPARATE = "separate", "不同單位：另列一筆", "Another unit: list it apart"


class Namesake(Record):
    if_known: Annotated[
        IfKnown | None, Choice("同名單位", "If the name is known", of=IfKnown, hidden=True)
    ] = None


class When(Record):
    at: Annotated[datetime | None, Moment("時間", "Time", hint=BLANK_IS_NOW)] = None


def note_unit(decision: Decision, team: Team, did: Text, at: datetime | None = None) -> None:
    size = size_of(team)
    decision.note(f"{team.name} {did.zh}：{size.zh}", f"{team.name} {did.en}: {size.en}", at=at)


def _name_key(entry: Entry[Unit]) -> list[str]:
    return [match_key(entry.record.name)]


def admit(decision: Decision, unit: Unit) -> str:
    """Checks a unit in, and returns the id of its row on form 8.

    If a unit of that name is already listed, the sender is asked whether this is the same one.
    """
    at = decision.happened("arrived_at")
    incident = decision.incident
    ids = incident.collection(UNITS).groups(_name_key)[match_key(unit.name)]
    namesakes = [each for each in incident.entries(UNITS) if each.id in ids] if ids else []
    known = max(namesakes, key=lambda each: (each.record.on_scene, each.stamp.seq), default=None)
    choice = decision.given(Namesake).if_known
    if known is None or choice is IfKnown.SEPARATE:
        decision.save_record(UNITS, decision.command_id, unit.model_copy(update={"arrived_at": at}))
        note_unit(decision, unit, Text("報到", "checked in"), at)
        return decision.command_id
    if choice is None:
        raise _same_unit(known.record)
    _merge(decision, known, unit, choice, at)
    return known.id


def _same_unit(known: Unit) -> Conflict:
    size = size_of(known) if known.on_scene else Text("已離開", "it has left")
    # A unit that has left has nobody here to add to.
    offered = {IfKnown.ADD: known.on_scene, IfKnown.BACK: known.on_scene and known.partly_away}
    options = [each for each in IfKnown if offered.get(each, True)]
    return Conflict(
        f"單位名稱：「{known.name}」已經報到過（{size.zh}）。是同一個單位嗎？",
        f'Unit: "{known.name}" has already checked in ({size.en}). Is this the same unit?',
        "name",
        offers=[Offer(option.label, {"if_known": option.value}) for option in options],
    )


def _is_given(unit: Unit, name: str) -> bool:
    return bool(getattr(unit, name) != Unit.declared()[name].default)


def _merge(
    decision: Decision, known: Entry[Unit], unit: Unit, choice: IfKnown, at: datetime
) -> None:
    before = known.record
    if unit.left_at:
        raise Problem(
            f"離開時間：請先留空，再到「{before.name}」那一列按「離開」",
            f'Left: leave this blank, then press Leave on the row of "{before.name}"',
            "left_at",
        )
    details = {
        name: getattr(unit, name)
        for name in Unit.declared().keys()
        - {
            "name",
            "sector",
            "arrived_at",
            "left_at",
            "returned_at",
            "people_away",
            "resources_away",
        }
        if _is_given(unit, name)
    }
    if unit.people is not None:
        details["resources"] = unit.resources  # people without vehicles have come on foot
    if not before.on_scene:
        _refuse_if_outdated(before, at)
        if unit.people is not None or unit.resources:
            back = before.now_having(unit.people, unit.resources)
            details |= {name: getattr(back, name) for name in STRENGTH}
        after = decision.set_fields(known, **details, left_at=None, returned_at=at)
        note_unit(decision, after, Text("返回", "returned"), at)
    elif choice is IfKnown.BACK:
        part_returns(decision, known, Part(people=unit.people, resources=unit.resources), at)
    elif choice is IfKnown.REPLACE:
        if before.partly_away:  # What the unit has brought stays mobilised.
            here = before.now_having(unit.people, details.get("resources", before.resources))
            details |= {name: getattr(here, name) for name in STRENGTH}
        note_unit(
            decision, decision.set_fields(known, **details), Text("人車更新為", "now has"), at
        )
    else:
        # Reinforcements do not displace the unit's leader, phone or place.
        details = {name: new for name, new in details.items() if not _is_given(before, name)}
        details["people"] = (before.people or 0) + (unit.people or 0)
        details["resources"] = combined(before.resources + unit.resources)
        decision.set_fields(known, **details)
        note_unit(decision, unit.model_copy(update={"name": before.name}), _adds(before, unit), at)


def _adds(known: Unit, more: Unit) -> Text:
    """Words the arrival of reinforcements for the log.

    The line names their leader, because the unit's row keeps its original leader.
    """
    others = (
        getattr(more, name)
        for name in ("leader", "call_sign", "phone")
        if getattr(known, name) not in ("", getattr(more, name))
    )
    led = " ".join(filter(None, others))
    return Text(f"增援（{led}）", f"adds ({led})") if led else Text("增援", "adds")


@command(
    "unit.check_in",
    "unit.checked_in",
    Text("單位報到", "Check in"),
    DESK,
    Unit,
    MemberList,
    Namesake,
    folded=(
        "members",
        *("origin", "home", "capabilities", "service"),
        *("arrived_at", "left_at", "returned_at", "people_away", "resources_away"),
    ),
)
def check_in(decision: Decision) -> None:
    _admit_with_members(decision, decision.given(Unit), decision.given(MemberList).members)


def _admit_with_members(decision: Decision, unit: Unit, members: tuple[str, ...]) -> None:
    list_members(decision, members, unit.name, admit(decision, unit))


def _after_edit(decision: Decision, before: Unit, after: Unit) -> None:
    if before.on_scene and not after.on_scene:
        account_for(decision, decision.target(UNITS))
    if before.on_scene != after.on_scene:
        note_unit(
            decision,
            after,
            Text("更正為在場", "is on scene") if after.on_scene else Text("離開", "left"),
            after.left_at,
        )
    elif size_of(before) != size_of(after):
        note_unit(decision, after, Text("人車更新為", "now has"))


edit_unit = editing("unit", UNITS, STAFF, _after_edit, StillInside)
strike_unit = striking("unit", UNITS, DESK, account_for, StillInside)


def _refuse_if_outdated(unit: Unit, at: datetime) -> None:
    """Raises a Conflict if the unit left after `at`.

    A report that waited in an outbox must not undo a later one.
    """
    if unit.left_at and earlier(at, unit.left_at):
        left = roc(unit.left_at)
        raise Conflict(
            f"時間：{unit.name} 之後已於 {left} 離開，這筆較早的紀錄不會改變現況",
            f"Time: {unit.name} left later, at {left}, so this earlier report changes nothing",
            "at",
        )


def _movement(decision: Decision) -> tuple[Entry[Unit], datetime]:
    entry, at = decision.target(UNITS), decision.happened("at")
    decision.require_right(UNITS.owner(entry.record))
    return entry, at


@command(
    "unit.leave",
    "unit.left",
    Text("單位離開", "Check out"),
    STAFF,
    Target,
    Part,
    When,
    StillInside,
    Separate,
)
def leave(decision: Decision) -> None:
    """Records that a unit, or part of it, has left.

    A later departure is recorded even if the unit is already away, because the report of its return
    in between may not have arrived yet.
    """
    (entry, at), part = _movement(decision), decision.given(Part)
    if not is_all_of(entry.record, part):
        part_leaves(decision, entry, part, at)
        return
    _refuse_if_outdated(entry.record, at)
    if not entry.record.left_at or earlier(entry.record.left_at, at):
        account_for(decision, entry)
        note_unit(decision, decision.set_fields(entry, left_at=at), Text("離開", "left"), at)


@command(
    "unit.return", "unit.returned", Text("單位返回", "Return"), STAFF, Target, Part, When, Separate
)
def come_back(decision: Decision) -> None:
    """Records that a unit, or part of it, is back. With no count, those who left last return."""
    (entry, at), part = _movement(decision), decision.given(Part)
    known = entry.record
    _refuse_if_outdated(known, at)
    repeated = (
        entry.stamp.type == decision.event and abs(at - entry.stamp.happened_at) <= SAME_MOVEMENT
    )
    if known.on_scene and not (part.given or repeated):
        part = part_that_left(entry)
    if part.given:
        part_returns(decision, entry, part, at)
    elif not known.on_scene or earlier(known.came_at or at, at):
        unit = decision.set_fields(entry, left_at=None, returned_at=at)
        note_unit(decision, unit, Text("返回", "returned"), at)


@command(
    "arrival.submit",
    "arrival.submitted",
    Text("隊伍自助報到", "Team check-in"),
    frozenset({Role.ARRIVING}),
    Team,
    MemberList,
)
def submit_arrival(decision: Decision) -> None:
    if len(waiting(decision.incident)) >= MOST_WAITING:
        raise Conflict("等候確認的隊伍太多，請直接到報到處", "too many are waiting: go to the desk")
    decision.save_record(ARRIVALS, decision.command_id, decision.given(Arrival))


def _waiting_target(decision: Decision) -> Entry[Arrival]:
    entry = decision.target(ARRIVALS)
    if entry.record.confirmed:
        raise Conflict("這筆報到已經確認過", "this arrival is already confirmed", "entry")
    return entry


@command(
    "arrival.confirm",
    "arrival.confirmed",
    Text("確認報到", "Confirm arrival"),
    DESK,
    Target,
    Unit,
    Namesake,
    edits=True,
)
def confirm_arrival(decision: Decision) -> None:
    entry = _waiting_target(decision)
    decision.set_fields(entry, confirmed=True)
    said = {name: getattr(entry.record, name) for name in Team.declared()}
    _admit_with_members(decision, Unit(**(said | decision.sent(Unit))), entry.record.members)


@command("arrival.reject", "arrival.rejected", Text("退回報到", "Reject"), DESK, Target, Reason)
def reject_arrival(decision: Decision) -> None:
    entry = _waiting_target(decision)
    decision.save_record(ARRIVALS, entry.id, entry.record, struck=True)


@derived
def waiting(incident: Incident) -> list[Entry[Arrival]]:
    return [entry for entry in incident.entries(ARRIVALS) if not entry.record.confirmed]


@derived
def on_scene(incident: Incident) -> list[Unit]:
    return [unit for unit in incident.records(UNITS) if unit.on_scene]


@dataclass(frozen=True)
class Mobilised:
    total: Strength  # on scene now
    public: Strength
    private: Strength
    ever: Strength  # with the units, and the parts of units, that have left

    def of(self, sector: Sector) -> Strength:
        return self.public if sector is Sector.PUBLIC else self.private


@derived
def mobilised(incident: Incident) -> Mobilised:
    here = on_scene(incident)
    return Mobilised(
        total=strength(here),
        public=strength(unit for unit in here if unit.sector is Sector.PUBLIC),
        private=strength(unit for unit in here if unit.sector is Sector.PRIVATE),
        ever=strength(unit.mobilised for unit in incident.records(UNITS)),
    )


@derived
def outside_units(incident: Incident) -> list[Entry[Unit]]:
    """Returns the outside units on scene, which form 2 lists under 外單位派遣人車."""
    units = incident.entries(UNITS)
    return [entry for entry in units if entry.record.on_scene and entry.record.outside]
