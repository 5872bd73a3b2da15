"""How somebody who has joined puts themselves on form 5."""

from dataclasses import replace
from typing import Annotated

from forms.fields import Choice, Labelled, Line, Problem, Text
from forms.fields.names import name_key
from forms.organisation import Group, Holder, Seat, SeatName, group_of, seats_of
from state.command import command
from state.decision import Decision
from state.features.organisation import assign_seat, chart
from state.refusal import Conflict, Offer
from state.registers import HOLDERS
from state.roles import SECTIONS, Role
from state.staff.handover import pending


def seats_for(role: Role, group: Group | None) -> list[Seat]:
    """Returns the seats that are offered to somebody who joins in a role."""
    if role is Role.PLANNING:
        return seats_of(Group.PLANNING)
    return seats_of(group) if role in SECTIONS else []


class IfHeld(Labelled):
    ASSIST = "assist", "我來協助，表單 5 不變", "I am assisting: leave form 5 as it is"
    REPLACE = "replace", "改由我負責", "I hold it from now on"


class Taker(SeatName):
    name: Annotated[str, Line("姓名", "Name", limit=40)] = ""
    agency: Annotated[str, Line("單位", "Agency", picks="units")] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    if_held: Annotated[IfHeld | None, Choice("已有人時", "If held", of=IfHeld, hidden=True)] = None


def _question(holder: Holder, replaceable: bool) -> Conflict:
    label, who = holder.seat.label, f"{holder.agency} {holder.name}".strip()
    zh, en = ("", "") if replaceable else ("。換人請用「交接」", ". To change that, use Hand over")
    answers = list(IfHeld) if replaceable else [IfHeld.ASSIST]
    return Conflict(
        f"{label.zh}目前由 {who} 負責{zh}",
        f"{label.en} is held by {who}{en}",
        "name",
        offers=[Offer(each.label, {"if_held": each.value}) for each in answers],
    )


@command("seat.take", "seat.taken", Text("由我負責", "Take the seat"), SECTIONS, Taker)
def take_seat(decision: Decision) -> None:
    """Names the sender for a seat. Whoever holds it is replaced only if the sender says so."""
    taker = decision.given(Taker)
    seat, name = taker.seat, taker.name or decision.actor.name
    decision.require_right(group_of(seat))
    if not name:
        raise Problem("姓名：必須填寫", "Name: is required", "name")
    held, label = chart(decision.incident)[seat].holder, seat.label
    # A seat that names only an agency is free for anybody who does not name another.
    same_agency = name_key(taker.agency) in name_key(held.agency or taker.agency)
    if name_key(held.name) == name_key(name) or (not held.name and same_agency):
        given = {"name": name, "phone": taker.phone, "agency": "" if held.agency else taker.agency}
        values = {"seat": seat} | {field: value for field, value in given.items() if value}
        assign_seat.decide(replace(decision, values=values, seen={}))
    elif taker.if_held is IfHeld.ASSIST:
        decision.note(f"{name} 加入{label.zh}，協助作業", f"{name} joins {label.en} to assist")
    else:
        # Command, and a seat whose handover has begun, change hands only by a handover.
        replaceable = seat is not Seat.COMMANDER and seat not in pending(decision.incident)
        if not (replaceable and taker.if_held is IfHeld.REPLACE):
            raise _question(held, replaceable)
        holder = Holder(seat=seat, name=name, agency=taker.agency, phone=taker.phone)
        decision.save_record(HOLDERS, seat.value, holder)
        outgoing = held.name or held.agency
        decision.note(
            f"{label.zh}：{name} 接替 {outgoing}", f"{label.en}: {name} takes over from {outgoing}"
        )
