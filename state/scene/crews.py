"""Crews go into the hot zone and come out. In doubt, they are counted as inside."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.check_in import Unit
from forms.fields import Choice, Count, Flag, Labelled, Problem, Record, Text
from forms.fields.names import name_key
from forms.fields.text import joined
from forms.fields.times import clock
from forms.scene.crews import EXTENSION, MOST_PEOPLE, Crew, Detail
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict, Offer
from state.registers import ALARMS, CREWS, UNITS
from state.roles import STAFF


class Standby(Record):
    standby: Annotated[bool, Flag("先待命，還不進入", "On standby: not going in yet")] = False


class HeadCount(Record):
    """How many the sender took the crew to be."""

    people: Annotated[int | None, Count("人數", "People", hidden=True, most=MOST_PEOPLE)] = None


class IfInside(Labelled):
    OUT = "out", "已確認全員出來", "They are all out: I have checked"
    STAYING = "staying", "人還在裡面，繼續管制", "They are still inside: keep counting them"


class StillInside(Record):
    if_inside: Annotated[
        IfInside | None, Choice("裡面的人員", "If people are inside", of=IfInside, hidden=True)
    ] = None


@derived
def inside(incident: Incident) -> list[Entry[Crew]]:
    """Soonest due first, which puts the overdue at the top."""
    crews = (entry for entry in incident.entries(CREWS) if entry.record.inside)
    return sorted(crews, key=lambda entry: entry.record.due)


def belongs(crew: Crew, unit: Entry[Unit]) -> bool:
    """A crew that was matched to no one unit answers to every unit that it could be from."""
    key, units = name_key(crew.unit), name_key(unit.record.name)
    loosely = not crew.unit_id and (key in units or units in key)
    return crew.unit_id == unit.id or key == units or loosely


def _unit_id(incident: Incident, name: str) -> str:
    """消防局 is 臺北市政府消防局, as long as no other unit on scene could be meant."""
    key = name_key(name)
    units = incident.entries(UNITS)
    keys = {unit.id: name_key(unit.record.name) for unit in units if unit.record.on_scene}
    same = [each for each in keys if keys[each] == key]
    near = same or [each for each in keys if key in keys[each] or keys[each] in key]
    return near[0] if len(near) == 1 else ""


def _in_full(crew: Crew) -> str:
    return f"{crew.unit} {crew.name}".strip()


def _note_entry(decision: Decision, crew: Crew) -> None:
    who, task = _in_full(crew), Text(f"：{crew.task}", f": {crew.task}")
    alarm = next(decision.incident.newest(ALARMS), None)
    if alarm and not alarm.record.lifted_at:
        decision.note(
            f"警報未解除，{who} 仍進入熱區", f"{who} went in while the alarm stood", key=True
        )
    decision.note(
        f"{who} {crew.inside} 人進入熱區，限 {crew.minutes} 分{task.zh if crew.task else ''}",
        f"{who}, {crew.inside} into the hot zone for {crew.minutes} min"
        f"{task.en if crew.task else ''}",
        at=crew.entered_at,
    )


def _bring_out(decision: Decision, entry: Entry[Crew]) -> None:
    crew = decision.amend(entry, out_at=max(decision.at, entry.record.entered_at or decision.at))
    _note_exit(decision, crew)


def _note_exit(decision: Decision, crew: Crew) -> None:
    assert crew.out_at
    who = _in_full(crew)
    minutes = max(crew.out_at - (crew.entered_at or crew.out_at), timedelta()) // timedelta(
        minutes=1
    )
    decision.note(
        f"{who} {crew.people} 人全數離開熱區，作業 {minutes} 分",
        f"{who}, all {crew.people} out of the hot zone after {minutes} min",
        at=crew.out_at,
    )


def _outdated(crew: Crew, later: datetime, did: Text, *offers: Offer) -> Conflict:
    who, at = _in_full(crew), clock(later)
    return Conflict(
        f"{who} 之後已於 {at} {did.zh}，這筆較早的紀錄不會改變現況",
        f"{who} {did.en} later, at {at}, so this earlier report changes nothing",
        "entry",
        offers=offers,
    )


def _refuse_if_outdated(decision: Decision, crew: Crew) -> None:
    """A report that waited in an outbox says nothing of a later time inside."""
    if crew.inside and decision.at < crew.went_in:
        raise _outdated(crew, crew.went_in, Text("進入", "went in"))


@command("crew.add", "crew.added", Text("小組進入熱區", "Send a crew in"), STAFF, Detail, Standby)
def add_crew(decision: Decision) -> None:
    given = decision.sent(Detail)
    waits = decision.given(Standby).standby and not given.get("entered_at")
    given["entered_at"] = None if waits else min(decision.happened("entered_at"), decision.at)
    crew = Crew(**given, unit_id=_unit_id(decision.incident, given["unit"]))
    decision.write(CREWS, decision.command_id, crew)
    if crew.inside:
        _note_entry(decision, crew)


@command("crew.enter", "crew.entered", Text("進入熱區", "Go in"), STAFF, Target, StillInside)
def enter(decision: Decision) -> None:
    entry, at = decision.target(CREWS, struck=True), decision.at
    crew = entry.record
    if crew.inside and not entry.struck:
        # Its clock keeps running. The time is noted so that an older "out" cannot undo this.
        decision.amend(entry, seen_inside_at=max(at, crew.seen_inside_at or at), came_out=0)
    elif (
        crew.out_at
        and at < crew.out_at
        and decision.given(StillInside).if_inside is not IfInside.STAYING
    ):
        staying = Offer(IfInside.STAYING.label, {"if_inside": IfInside.STAYING.value})
        raise _outdated(crew, crew.out_at, Text("出來", "came out"), staying)
    else:
        fresh = {"out_at": None, "extended_to": None, "seen_inside_at": None, "came_out": 0}
        _note_entry(decision, decision.amend(entry, entered_at=at, answered_alarm_id="", **fresh))


@command("crew.exit", "crew.exited", Text("離開熱區", "Come out"), STAFF, Target, HeadCount)
def come_out(decision: Decision) -> None:
    entry, counted = decision.target(CREWS), decision.given(HeadCount).people
    crew = entry.record
    if not (crew.entered_at and crew.inside):
        # Its entry may still be waiting on another tablet, and must not put it back inside.
        decision.amend(entry, out_at=max(decision.at, crew.out_at or decision.at))
        return
    _refuse_if_outdated(decision, crew)
    if counted is not None and counted < crew.people:
        raise Conflict(
            f"人數：{_in_full(crew)} 進去的是 {crew.people} 人，不是 {counted} 人。請重新清點",
            f"People: {crew.people} of {_in_full(crew)} went in, not {counted}. Count again",
            "people",
            offers=[
                Offer(
                    Text(f"{crew.people} 人都出來了", f"All {crew.people} are out"),
                    {"people": crew.people},
                )
            ],
        )
    _bring_out(decision, entry)


@command("crew.extend", "crew.extended", Text("延長時限", "Extend"), STAFF, Target)
def extend(decision: Decision) -> None:
    """From the tap, not from the limit: two people who both allow ten minutes allow ten."""
    entry, until = decision.target(CREWS), decision.at + EXTENSION
    crew = entry.record
    if crew.entered_at and crew.inside and decision.at >= crew.entered_at and until > crew.due:
        decision.amend(entry, extended_to=until)
        who, at = _in_full(crew), clock(until)
        decision.note(f"{who} 時限延長至 {at}", f"{who}: time inside extended to {at}")


@command(
    "crew.edit",
    "crew.edited",
    Text("修改小組", "Edit crew"),
    STAFF,
    Target,
    Crew,
    Reason,
    edits=True,
)
def edit_crew(decision: Decision) -> None:
    entry = decision.target(CREWS)
    before, after = entry.record, decision.edited(CREWS, entry.id)
    if after.unit != before.unit:
        after = after.model_copy(update={"unit_id": _unit_id(decision.incident, after.unit)})
    if before.entered_at and not after.entered_at:
        raise Problem(
            "進入時間：不能清除。人已出來請按「出來」",
            "Went in: cannot be cleared. If they are out, press Out",
            "entered_at",
        )
    if after.inside < before.inside:
        _refuse_if_outdated(decision, before)
    if after.inside > before.inside:
        after = after.model_copy(update={"seen_inside_at": decision.at})
    for name in decision.values.keys() & {"entered_at", "out_at"}:
        # A time a little ahead, from a fast watch, would outdate the next tap.
        moment = getattr(after, name)
        after = after.model_copy(update={name: moment and min(moment, decision.at)})
    if (after.entered_at, after.minutes) != (before.entered_at, before.minutes):
        after = after.model_copy(update={"extended_to": None})
    decision.write(CREWS, entry.id, after)
    if before.inside and after.out_at:
        _note_exit(decision, after)
    elif before.inside != after.inside:
        who, step = _in_full(after), f"{before.inside} → {after.inside}"
        decision.note(f"{who} 熱區內人數 {step}", f"{who}: people inside {step}")


@command(
    "crew.strike",
    "crew.struck",
    Text("移除小組", "Remove crew"),
    STAFF,
    Target,
    Reason,
    StillInside,
)
def strike_crew(decision: Decision) -> None:
    entry = decision.target(CREWS, struck=True)
    crew, who = entry.record, _in_full(entry.record)
    _refuse_if_outdated(decision, crew)
    if crew.inside and decision.given(StillInside).if_inside is not IfInside.OUT:
        nobody = Text("已確認沒有人在裡面", "Nobody is inside: I have checked")
        raise Conflict(
            f"{who} 還有 {crew.inside} 人登記在熱區內",
            f"{who} has {crew.inside} recorded as inside the hot zone",
            "entry",
            offers=[Offer(nobody, {"if_inside": IfInside.OUT.value})],
        )
    decision.write(CREWS, entry.id, crew, struck=True)
    if not entry.struck:
        decision.note(f"移除小組：{who}", f"Crew removed: {who}")


def account_for(decision: Decision, unit: Entry[Unit]) -> None:
    """Before a unit leaves the board, somebody has to answer for its people inside."""
    crews = [entry for entry in inside(decision.incident) if belongs(entry.record, unit)]
    if not crews:
        return
    name, people = unit.record.name, sum(entry.record.inside for entry in crews)
    choice = decision.given(StillInside).if_inside
    late = any(decision.at < entry.record.went_in for entry in crews)
    if choice is None:
        which = joined(entry.record.called() for entry in crews)
        raise Conflict(
            f"{name} 還有 {people} 人在熱區內（{which.zh}）",
            f"{name} still has {people} inside the hot zone ({which.en})",
            "entry",
            offers=[Offer(option.label, {"if_inside": option.value}) for option in IfInside],
        )
    if choice is IfInside.OUT and not late:
        for entry in crews:
            _bring_out(decision, entry)
    else:
        decision.note(
            f"{name} 離開時仍有 {people} 人在熱區內",
            f"{name} left with {people} still inside the hot zone",
            key=True,
        )
