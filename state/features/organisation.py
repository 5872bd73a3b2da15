"""Form 5."""

from dataclasses import dataclass, replace

from forms.fields import Text
from forms.organisation import Holder, Order, Presence, Seat, SeatName, presence
from state.command import command
from state.decision import Decision, Reason
from state.entry import Entry
from state.incident import Incident, derived
from state.merge import merged
from state.registers import HOLDERS, ORDERS, UNITS
from state.roles import COMMAND, STAFF


@dataclass(frozen=True)
class Box:
    holder: Holder
    presence: Presence
    unit: str = ""  # the entry on form 8 that the holder is taken from


@derived
def chart(incident: Incident) -> dict[Seat, Box]:
    """A seat's holder is the one named for it, or else the leader of its first unit on scene.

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
            )
    orders = {order.seat: order for order in incident.records(ORDERS)}
    return {
        seat: Box(holder, presence(holder, orders.get(seat)), sources.get(seat, ""))
        for seat, holder in holders.items()
    }


_ON_FORM_8 = {"phone": "phone", "radio": "call_sign"}


@command("seat.assign", "seat.assigned", Text("編組人員", "Holder"), STAFF, Holder, edits=True)
def assign_seat(decision: Decision) -> None:
    seat = decision.given(SeatName).seat
    box, sent = chart(decision.incident)[seat], decision.sent(Holder)
    before = after = box.holder
    if not box.unit:
        after = decision.edit(HOLDERS, seat.value)
    elif any(
        sent.get(name, getattr(before, name)) != getattr(before, name)
        for name in ("agency", "name")
    ):
        unit = decision.incident.entry(UNITS, box.unit)
        assert unit
        shown = Entry(HOLDERS, seat.value, before, unit.stamp, False, None)
        named = merged(shown, before.model_copy(update=sent), decision.seen, decision.at)
        after = decision.write(HOLDERS, seat.value, named)
    else:
        # A new number for the same leader belongs on form 8, and leaves with the unit.
        values, seen = (
            {there: given[here] for here, there in _ON_FORM_8.items() if here in given}
            for given in (sent, decision.seen)
        )
        replace(decision, values=values, seen=seen).edit(UNITS, box.unit)
    if (before.agency, before.name) != (after.agency, after.name):
        who = f"{after.agency} {after.name}".strip()
        decision.note(
            f"{seat.label.zh}：{who or '改為空缺'}",
            f"{seat.label.en}: {who or 'now vacant'}",
            key=seat is Seat.COMMANDER,
        )


def _order(decision: Decision, wanted: bool, did: Text) -> None:
    seat = decision.given(SeatName).seat
    decision.write(ORDERS, seat.value, Order(seat=seat, wanted=wanted))
    if decision.changes:
        decision.note(f"{did.zh}：{seat.label.zh}", f"{did.en}: {seat.label.en}")


@command("seat.call_in", "seat.called_in", Text("指示進駐", "Call in"), COMMAND, SeatName)
def call_in(decision: Decision) -> None:
    _order(decision, True, Text("指示進駐", "Called in"))


@command(
    "seat.stand_down", "seat.stood_down", Text("縮編", "Stand down"), COMMAND, SeatName, Reason
)
def stand_down(decision: Decision) -> None:
    _order(decision, False, Text("縮編", "Stood down"))
