"""What happens inside a meeting: the briefing, the groups' reports, and the commander's orders."""

from forms.assignments import Assignment
from forms.cycle import MeetingKind, MeetingName, MeetingNotes, MeetingTimes
from forms.fields import Problem, Text
from forms.fields.times import day_and_clock, earlier
from forms.organisation import Holder, seats_of
from forms.staff.meetings import GroupReport, Instruction, Slide
from state.command import command
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.features.cycle import cycle_of
from state.features.organisation import chart
from state.incident import Incident, derived
from state.refusal import Conflict
from state.registers import ASSIGNMENTS, GROUP_REPORTS, MEETINGS, ONLY, SLIDE
from state.repeats import Separate, ask_if_repeated
from state.roles import COMMAND_STAFF, SECTIONS


@derived
def held(incident: Incident) -> list[Entry[MeetingTimes]]:
    """Returns the meetings that have started, in the order in which they began."""
    started = [each for each in incident.entries(MEETINGS) if each.record.started_at]
    return sorted(started, key=lambda each: each.record.started_at or each.stamp.happened_at)


def in_session(incident: Incident) -> Entry[MeetingTimes] | None:
    return next((each for each in reversed(held(incident)) if not each.record.ended_at), None)


def last_decision(
    incident: Incident, before: Entry[MeetingTimes] | None = None
) -> Entry[MeetingTimes] | None:
    meetings = held(incident)
    ids = [each.id for each in meetings]
    earlier = meetings[: ids.index(before.id)] if before and before.id in ids else meetings
    return next((e for e in reversed(earlier) if e.record.kind is MeetingKind.DECISION), None)


def as_it_ended(incident: Incident, meeting: Entry[MeetingTimes] | None) -> Incident:
    """Returns the incident as a meeting could have known it, with all that had arrived by its end.

    If `meeting` is None, returns the incident as it was when it was opened.
    """
    if meeting is None:
        return incident.as_of(1)
    if meeting.record.ended_at is None:
        return incident
    if meeting.record.late:
        return incident.until(meeting.record.ended_at, meeting.setter_of("ended_at").seq)
    arrived = max(incident.seq_at(meeting.record.ended_at), 1)
    return incident.as_of(min(arrived, meeting.setter_of("ended_at").stamp.seq))


def orders_of(incident: Incident, meeting: MeetingTimes) -> list[Entry[Assignment]]:
    """Returns the orders that were given in a meeting.

    An order that names no meeting is matched by its time, because an order can reach the server
    before the command that starts its meeting does.
    """
    return [
        each
        for each in incident.entries(ASSIGNMENTS)
        if each.record.ordered
        and (
            each.record.meeting_id == meeting.id
            if each.record.meeting_id
            else meeting.covers(each.first.stamp.happened_at)
        )
    ]


@command(
    "briefing.show", "briefing.shown", Text("簡報換頁", "Turn the briefing"), COMMAND_STAFF, Slide
)
def show_slide(decision: Decision) -> None:
    decision.save_record(SLIDE, ONLY, decision.given(Slide))


@command("group.report", "group.reported", GROUP_REPORTS.title, SECTIONS, GroupReport, edits=True)
def report_for_group(decision: Decision) -> None:
    decision.save_sent_fields(GROUP_REPORTS, decision.given(GroupReport).group.value)


@command(
    "meeting.note",
    "meeting.noted",
    Text("會議補充紀錄", "Meeting notes"),
    COMMAND_STAFF,
    MeetingName,
    MeetingNotes,
    edits=True,
)
def note_meeting(decision: Decision) -> None:
    meeting = decision.incident.entry(MEETINGS, decision.given(MeetingName).id)
    if not (meeting and meeting.record.started_at):
        raise Conflict("這場會議還沒開始", "this meeting has not started", "kind")
    decision.save_sent_fields(MEETINGS, meeting.id)


def _owner(incident: Incident, order: Instruction) -> Holder:
    seats = [order.function] if order.function else seats_of(order.group)
    holders = [chart(incident)[seat].holder for seat in seats]
    return next((each for each in holders if each.filled), holders[0])


@command(
    "order.give",
    "order.given",
    Text("下達指示", "Give an order"),
    COMMAND_STAFF,
    Instruction,
    Late,
    Separate,
)
def give_order(decision: Decision) -> None:
    """Records an order as a task on form 7.

    The order belongs to the decision meeting that was in session when it was saved, if there was
    one.
    """
    incident, order = decision.incident, decision.given(Instruction)
    if earlier(order.deadline, decision.at):
        at = day_and_clock(order.deadline)
        raise Problem(
            f"完成時限：{at} 已經過了。若是明天，請連日期一起輸入",
            f"Deadline: {at} has passed. For tomorrow, give the date too",
            "deadline",
        )
    during = (
        each.id
        for each in reversed(held(incident))
        if each.record.kind is MeetingKind.DECISION and each.record.covers(decision.at)
    )
    owner = Holder(seat=seats_of(order.group)[0], name=order.leader)
    owner = owner if order.leader else _owner(incident, order)
    meeting_id = next(during, "")
    # A decision meeting that is held early still gives the orders of its own period.
    period = int(meeting_id.partition(":")[0] or cycle_of(incident).period_at(decision.at).number)
    people = {
        "leader": owner.name,
        "unit": owner.agency,
        "unit_id": owner.unit_id,
        "phone": owner.phone,
    }
    task = Assignment.model_validate(
        vars(order) | people | {"period": period, "ordered": True, "meeting_id": meeting_id}
    )
    decision.save_record(ASSIGNMENTS, decision.command_id, task)
    ask_if_repeated(decision, ASSIGNMENTS, decision.command_id)
    group, due = order.group.label, day_and_clock(order.deadline)
    decision.note(
        f"指示{group.zh}：{order.work}（{due} 前）", f"Order to {group.en}: {order.work}, by {due}"
    )


@command(
    "order.acknowledge",
    "order.acknowledged",
    Text("收到指示", "Acknowledge"),
    SECTIONS,
    Target,
    Late,
)
def acknowledge_order(decision: Decision) -> None:
    """Records that a group has received an order.

    Planning may record this for a section lead who answered by radio.
    """
    entry = decision.target(ASSIGNMENTS)
    task, who = entry.record, decision.actor.known_as
    decision.require_right(task.group)
    if not task.awaits_acknowledgement:
        return
    if any(
        entry.setter_of(name).stamp.recorded_at > decision.saved_at
        and entry.setter_of(name).previous
        for name in Assignment.ORDERED
    ):
        raise Conflict(
            "指示之後有修改，請看過再確認", "the order has changed since: read it again", "entry"
        )
    decision.set_fields(entry, acknowledged_at=decision.at, acknowledged_by=who.zh)
    decision.note(f"{task.group.label.zh}收到指示：{task.work}", f"Acknowledged: {task.work}")
