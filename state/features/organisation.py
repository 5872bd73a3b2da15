"""The commands of form 5, the organisation chart, and who holds each seat."""

from dataclasses import dataclass, replace
from typing import Annotated

from forms.fields import Flag, Record, Text
from forms.fields.names import name_key
from forms.fields.times import earlier
from forms.organisation import Holder, Order, Presence, Seat, SeatName, presence
from forms.references import WhichUnit
from forms.staff.handover import Stage
from state.command import command
from state.decision import Decision, Late, Reason
from state.entry import Entry
from state.incident import Incident, derived
from state.merge import merged
from state.refusal import Conflict, Offer
from state.registers import HANDOVERS, HOLDERS, ORDERS, UNITS
from state.roles import COMMAND_STAFF, STAFF


@dataclass(frozen=True)
class Box:
    holder: Holder
    presence: Presence
    unit: str = ""  # the entry on form 8 that the holder is taken from


@derived
def chart(incident: Incident) -> dict[Seat, Box]:
    """Returns the box of each seat on form 5.

    A seat's holder is the person named for it, or else the leader of its first unit on scene.
    伍四(五) has units check in on forms 5 and 8; here one entry does both.
    """
    holders = {seat: Holder(seat=seat) for seat in Seat}
    holders |= {holder.seat: holder for holder in incident.records(HOLDERS)}
    sources: dict[Seat, str] = {}
    for entry in incident.entries(UNITS):
        unit = entry.record
        if unit.function and unit.on_scene and not holders[unit.function].filled:
            sources[unit.function] = entry.id
            holders[unit.function] = Holder(
                seat=unit.function,
                agency=unit.name,
                name=unit.leader,
                phone=unit.phone,
                radio=unit.call_sign,
                unit_id=entry.id,
            )
    orders = {order.seat: order for order in incident.records(ORDERS)}
    return {
        seat: Box(holder, presence(holder, orders.get(seat)), sources.get(seat, ""))
        for seat, holder in holders.items()
    }


_ON_FORM_8 = {"phone": "phone", "radio": "call_sign"}


class Asking(Record):
    ask: Annotated[
        bool, Flag("換指揮官時先詢問", "Ask before replacing the commander", hidden=True)
    ] = False


def _guard_against_replacing(decision: Decision, holder: Holder) -> None:
    name = decision.sent(Holder).get("name", holder.name)
    if not holder.name or name_key(name) == name_key(holder.name):
        return
    handovers = decision.incident.records(HANDOVERS)
    if any(each.seat is holder.seat and each.stage is Stage.OFFERED for each in handovers):
        raise Conflict(
            "姓名：這個職務正在交接。請接任者確認，或先取消交接",
            "Name: this seat is being handed over. Have that accepted or withdrawn first",
            "name",
        )
    if holder.seat is Seat.COMMANDER and decision.given(Asking).ask:
        raise Conflict(
            "姓名：換指揮官請用「交接」，才有交接紀錄",
            "Name: to change commander use Hand over, which makes the log",
            "name",
            offers=[
                Offer(Text("不是換人，是更正姓名", "Same person: correct the name"), {"ask": False})
            ],
        )


@command(
    "seat.assign",
    "seat.assigned",
    Text("編組人員", "Holder"),
    STAFF,
    Holder,
    Asking,
    Late,
    WhichUnit,
    edits=True,
)
def assign_seat(decision: Decision) -> None:
    seat = decision.given(SeatName).seat
    box, sent = chart(decision.incident)[seat], decision.sent(Holder)
    before = after = box.holder
    _guard_against_replacing(decision, before)
    if not box.unit:
        after = decision.save_sent_fields(HOLDERS, seat.value)
    elif any(
        sent.get(name, getattr(before, name)) != getattr(before, name)
        for name in ("agency", "name")
    ):
        unit = decision.incident.entry(UNITS, box.unit)
        assert unit
        shown = Entry(HOLDERS, seat.value, before, unit.stamp, False, None)
        named = merged(shown, before.model_copy(update=sent), decision.seen, decision.at)
        named = decision.unless_superseded(shown, named)
        if named.agency != before.agency:
            named = named.model_copy(update={"unit_id": ""})
        after = decision.save_record(HOLDERS, seat.value, named)
    else:
        # A new phone number or call sign for the same leader is saved on form 8, so that it leaves
        # with the unit.
        values, seen = (
            {there: given[here] for here, there in _ON_FORM_8.items() if here in given}
            for given in (sent, decision.seen)
        )
        values |= {"if_superseded": decision.values.get("if_superseded")}
        replace(decision, values=values, seen=seen).save_sent_fields(UNITS, box.unit)
    if (before.agency, before.name) != (after.agency, after.name):
        who = f"{after.agency} {after.name}".strip()
        decision.note(
            f"{seat.label.zh}：{who or '改為空缺'}",
            f"{seat.label.en}: {who or 'now vacant'}",
            key=seat is Seat.COMMANDER,
        )


def _order(decision: Decision, wanted: bool, did: Text) -> None:
    seat = decision.given(SeatName).seat
    last = decision.incident.entry(ORDERS, seat.value)
    # A late order that a more recent order has replaced is only logged.
    replaced = last and decision.late and earlier(decision.at, last.stamp.happened_at)
    if not replaced:
        decision.save_record(ORDERS, seat.value, Order(seat=seat, wanted=wanted))
    if replaced or decision.changes:
        decision.note(f"{did.zh}：{seat.label.zh}", f"{did.en}: {seat.label.en}")


@command(
    "seat.call_in", "seat.called_in", Text("指示進駐", "Call in"), COMMAND_STAFF, SeatName, Late
)
def call_in(decision: Decision) -> None:
    _order(decision, True, Text("指示進駐", "Called in"))


@command(
    "seat.stand_down",
    "seat.stood_down",
    Text("縮編", "Stand down"),
    COMMAND_STAFF,
    SeatName,
    Reason,
    Late,
)
def stand_down(decision: Decision) -> None:
    _order(decision, False, Text("縮編", "Stood down"))
