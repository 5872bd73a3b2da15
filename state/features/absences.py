"""Notifying the functions that have to come, and when one that has not come is overdue."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Annotated

from forms.cycle import CATCHING_UP
from forms.fields import Labelled, Moment, Record, Text, Ticks
from forms.fields.text import joined
from forms.fields.times import clock_on, earlier
from forms.incident import Level
from forms.organisation import CHARTERS, Order, Presence, Seat
from state.command import command
from state.decision import Decision
from state.features.cycle import cycle_of
from state.features.organisation import chart
from state.incident import Incident
from state.refusal import Conflict
from state.registers import HOLDERS, ORDERS, UNITS
from state.roles import COMMAND_STAFF

_MOST_NAMED = 3


class Awaited(Labelled):
    OVERDUE = "overdue", "逾時未到", "Overdue"
    NOTIFIED = "notified", "已通知", "Notified"
    VACATED = "vacated", "已離開", "Left"
    UNNOTIFIED = "unnotified", "尚未通知", "Not notified"


@dataclass(frozen=True)
class Absence:
    """How a seat stands whose holder should come and has not."""

    state: Awaited
    expected: str = ""  # the time that was given when it was notified, as it is shown

    @property
    def text(self) -> Text:
        label, at = self.state.label, self.expected
        if not at:
            return label
        if self.state is Awaited.OVERDUE:
            return Text(f"{label.zh}，原訂 {at}", f"{label.en}, expected {at}")
        return Text(f"{label.zh}，預計 {at}", f"{label.en}, expected {at}")


def _vacated_at(incident: Incident, seat: Seat) -> datetime | None:
    """Returns when a vacant seat's last holder left it, or None if it has never had one."""
    times = [each.left_at for each in incident.records(UNITS) if each.function is seat]
    entry = incident.entry(HOLDERS, seat.value)
    for version, before in pairwise(entry.versions() if entry else ()):
        if before.record.filled:
            times.append(version.stamp.happened_at)
            break
    return max(filter(None, times), default=None)


def absences(incident: Incident, now: datetime) -> dict[Seat, Absence]:
    """Returns the seats that are due at once or have been called in, and are still vacant.

    A seat is overdue once its expected time has passed. If it has none, a seat that is due at once
    is overdue half an hour after the incident was opened, its holder left or it was called back.
    Any other seat never is.
    """
    found = {}
    # 參四: a scene station is run by one agency, without the functional groups.
    settled = None if incident.level is Level.SCENE_STATION else cycle_of(incident).settled
    for seat, box in chart(incident).items():
        if box.presence not in (Presence.MISSING, Presence.CALLED):
            continue
        order, left = incident.entry(ORDERS, seat.value), _vacated_at(incident, seat)
        state, since, expected = Awaited.UNNOTIFIED, None, None
        if left and not (order and order.stamp.happened_at >= left):
            state, since = Awaited.VACATED, left
        elif order:
            state, since = Awaited.NOTIFIED, order.stamp.happened_at
            expected = order.record.expected_at
        due = expected
        if not due and settled and box.presence is Presence.MISSING:
            due = max(settled, since + CATCHING_UP) if since else settled
        found[seat] = Absence(
            Awaited.OVERDUE if due and now >= due else state,
            clock_on(now, expected) if expected else "",
        )
    return found


def summed_up(absent: Iterable[Absence]) -> Text:
    """Counts absences by their state, with the expected time if the notified all share one."""
    listed = list(absent)
    counts = Counter(each.state for each in listed)
    times = {each.expected for each in listed if each.state is Awaited.NOTIFIED}
    at = times.pop() if len(times) == 1 else ""
    zh, en = [], []
    for state in (each for each in Awaited if counts[each]):
        timed = bool(at) and state is Awaited.NOTIFIED
        zh.append(f"{state.label.zh} {counts[state]}" + f"，預計 {at}" * timed)
        en.append(f"{counts[state]} {state.label.en.lower()}" + f", expected {at}" * timed)
    return Text(" · ".join(zh), " · ".join(en))


def first_wave_line(incident: Incident, now: datetime) -> Text:
    """Returns one line for Needs attention about all the vacant seats that are due at once."""
    absent = {
        seat: each for seat, each in absences(incident, now).items() if CHARTERS[seat].first_wave
    }
    overdue = [seat.label for seat, each in absent.items() if each.state is Awaited.OVERDUE]
    if 0 < len(overdue) <= _MOST_NAMED:
        who = joined(overdue)
        return Text(f"功能編組逾時未到：{who.zh}", f"Organisation, overdue: {who.en}")
    counted = summed_up(absent.values())
    return Text(f"功能編組：{counted.zh}", f"Organisation: {counted.en}")


def unnotified(incident: Incident) -> list[Seat]:
    """Returns the vacant seats that are due at once and that nobody has been told to fill."""
    return [
        seat
        for seat, box in chart(incident).items()
        if box.presence is Presence.MISSING and not incident.entry(ORDERS, seat.value)
    ]


class Notice(Record):
    expected_at: Annotated[
        datetime,
        Moment(
            "預計到達",
            "Expected by",
            required=True,
            ahead=True,
            hint=Text("過了這個時間還沒到才會變紅", "A seat turns red only after this time"),
        ),
    ]
    seats: Annotated[tuple[Seat, ...], Ticks("已通知的編組", "Who was notified", of=Seat)] = ()


@command("seat.notify", "seat.notified", Text("通知進駐", "Notify"), COMMAND_STAFF, Notice)
def notify(decision: Decision) -> None:
    """Records who was told to come (伍四(一)). Without `seats`, that is all of `unnotified`."""
    notice, incident = decision.given(Notice), decision.incident
    seats = notice.seats or unnotified(incident)
    if not seats:
        raise Conflict(
            "已通知的編組：應進駐的編組都已通知或已到，請勾選要改時間的編組",
            "Who was notified: all are notified or here. Tick those whose time has changed",
            "seats",
        )
    for seat in seats:
        # A notice that waited in an outbox must not undo a later order, such as to stand down.
        last = incident.entry(ORDERS, seat.value)
        if decision.live or not (last and earlier(decision.at, last.stamp.happened_at)):
            order = Order(seat=seat, wanted=True, expected_at=notice.expected_at)
            decision.save_record(ORDERS, seat.value, order)
    who, at = joined(seat.label for seat in seats), clock_on(decision.at, notice.expected_at)
    decision.note(f"通知進駐，預計 {at} 到達：{who.zh}", f"Notified, expected {at}: {who.en}")
