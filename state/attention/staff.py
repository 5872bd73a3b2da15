"""Needs attention rules for orders, handovers and reports that are waiting for somebody."""

from collections.abc import Iterator
from datetime import datetime

from forms.cycle import AMBER
from forms.fields import Text
from forms.fields.times import clock_on
from forms.organisation import Seat, group_of
from forms.staff.meetings import ACKNOWLEDGE_WITHIN
from forms.staff.reports import SEND_WITHIN
from state.attention.asks import paper_owed
from state.attention.item import Item
from state.features.organisation import chart
from state.incident import Incident
from state.registers import ASSIGNMENTS, DUTIES
from state.staff import handover, reports


def _unacknowledged_orders(incident: Incident, now: datetime) -> Iterator[Item]:
    for entry in incident.entries(ASSIGNMENTS):
        task, group = entry.record, entry.record.group.label
        if task.awaits_acknowledgement:
            text = Text(
                f"{group.zh}尚未確認指示：{task.work}",
                f"Not acknowledged by {group.en}: {task.work}",
            )
            late = now - entry.setter_of("acknowledged_at").stamp.happened_at >= ACKNOWLEDGE_WITHIN
            yield Item(f"order:{entry.id}", text, late, 7, entry.id, task.group)


def _reports(incident: Incident, now: datetime) -> Iterator[Item]:
    due, last = reports.next_due(incident), reports.latest(incident)
    if due and now >= due - AMBER:
        at = clock_on(now, due)
        text = Text(f"{at} 前應通報市應變中心", f"Report to the EOC by {at}")
        if now >= due:
            text = Text(f"市應變中心通報逾時（{at}）", f"The EOC report of {at} is overdue")
        yield Item("report", text, now >= due, "reports")
    if last and not reports.deliveries_of(incident, last.id):
        name, late = last.record.called(), now >= last.record.issued_at + SEND_WITHIN
        text = paper_owed(incident, last.id, name)
        yield Item("undelivered", text, late, "reports", last.id)


def _handovers(incident: Incident, now: datetime) -> Iterator[Item]:
    waiting = handover.pending(incident)
    for seat, entry in waiting.items():
        what, name = entry.record.called(), entry.record.name
        text = Text(f"{what.zh}：等候 {name} 確認", f"{what.en}: waiting for {name}")
        yield Item(f"handover:{seat}", text, False, "handover", entry.id, group_of(seat))
    for seat in dict.fromkeys(
        duty.seat for duty in incident.records(DUTIES) if duty.seat not in waiting
    ):
        duty = handover.next_on_duty(incident, seat, now)
        if duty and duty.record.starts_at - AMBER <= now:
            at, name, label = clock_on(now, duty.record.starts_at), duty.record.name, seat.label
            text = Text(f"{label.zh} {at} 應換班給 {name}", f"{label.en}: {name} is on from {at}")
            yield Item(f"duty:{seat}", text, False, "handover", duty.id, group_of(seat))
    advice = handover.suggestion(incident)
    if Seat.COMMANDER not in waiting and not advice.is_met_by(
        chart(incident)[Seat.COMMANDER].holder
    ):
        text = Text(
            f"依要點應由{advice.who.zh}指揮", f"By the regulation, command goes to: {advice.who.en}"
        )
        yield Item("command", text, False, "handover", "command")


RULES = (_reports, _unacknowledged_orders, _handovers)
