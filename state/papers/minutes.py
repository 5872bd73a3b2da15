"""Minutes, written from the boards as they stood when the meeting ended."""

from dataclasses import replace

from forms.assignments import Assignment
from forms.catalogue import PREPARED, numbered
from forms.columns import Column, Columns
from forms.cycle import CONFIRM_BEFORE_PREPARATION, MeetingKind, MeetingTimes
from forms.fields import Text
from forms.fields.times import roc
from forms.organisation import Group, Presence, Seat
from forms.staff.meetings import GENERAL, Topic
from forms.staff.paper import Cell, Paper, Section, Table
from state.entry import Entry
from state.features.assignments import of_period
from state.features.cycle import cycle_of
from state.features.organisation import chart
from state.features.signatures import sign_off
from state.features.sites import with_site
from state.papers import summary, topics
from state.papers.people.counts import site_tables
from state.papers.supply import team_table
from state.papers.writer import Writer, lines, table
from state.registers import PROFILE
from state.scene.standing_alarms import in_force
from state.staff.meetings import as_it_ended, last_decision, orders_of


def minutes(present: Writer, entry: Entry[MeetingTimes]) -> Paper:
    """Returns a meeting's minutes, from the incident as it stood when the meeting ended.

    The notes and orders are taken as they are now, because either may arrive after the end.
    """
    meeting = entry.record
    w = present
    if meeting.ended_at:
        then = present.incident.until(meeting.ended_at, entry.setter_of("ended_at").stamp.seq)
        w = replace(present, incident=then, now=meeting.ended_at)
    if meeting.kind is MeetingKind.DECISION:
        body = _decision(w, present, entry)
    elif meeting.at_base:
        body = [team_table(w)]
    else:
        body = (
            _groups(w, meeting) if meeting.kind is MeetingKind.GROUPS else _preparation(w, meeting)
        )
    notes = (
        [table((1,), [[meeting.notes]], heading=w.say("補充紀錄", "Notes"))]
        if meeting.notes
        else []
    )
    title = w.say(f"{meeting.title.zh}紀錄", f"Minutes: {meeting.title.en}")
    signing = table((1, 1), [[w.box("紀錄", "Recorder", "", lines=2), w.box("主席", "Chair", "")]])
    return present.paper(title, Section(title, (_head(w, meeting), *body, *notes, signing)))


def _head(w: Writer, meeting: MeetingTimes) -> Table:
    boxes = chart(w.incident)
    rows: list[list[Cell | str]] = [
        [w.label("災害名稱", "Incident"), w.incident.the(PROFILE).name],
        [w.label("時間", "Time"), topics.sitting(w, meeting)],
    ]
    if meeting.kind is MeetingKind.DECISION or meeting.at_base:
        chair = boxes[Seat.COMMANDER].holder
        rows.append([w.label("主席", "Chair"), f"{chair.agency} {chair.name}".strip()])
    if meeting.kind is MeetingKind.DECISION:
        present = (
            f"{w.of(seat.label)} {box.holder.name or box.holder.agency}"
            for seat, box in boxes.items()
            if box.presence is Presence.PRESENT and seat is not Seat.COMMANDER
        )
        if attending := w.say("、", ", ").join(present):
            rows.append([w.label("進駐編組", "At the post"), attending])
    elif in_force(w.incident):
        rows.append([w.label(*summary.STOP), summary.stops(w, w.incident)])
    return table((2.3, 13.5), rows)


def _as_given(w: Writer, order: Entry[Assignment], meeting: MeetingTimes) -> Assignment:
    """Returns an order as it is now, with a note of the original if it has changed since."""
    task, until = with_site(w.incident, order), meeting.ended_at or w.now
    given = next(
        (each for each in order.versions() if each.stamp.happened_at <= until), order.first
    )
    if given.record.as_ordered() == task.as_ordered():
        return task
    last = max(
        (order.setter_of(name).stamp for name in Assignment.ORDERED), key=lambda each: each.seq
    )
    who, was = f"{w.of(last.actor.known_as)} {w.when(last.happened_at)}", given.record.as_ordered()
    note = w.say(
        f"※ 會後由 {who} 修改。會議指示為{was.zh}",
        f"* Changed by {who}. The meeting ordered {was.en}",
    )
    return task.model_copy(update={"work": lines(task.work, note)})


def _decision(w: Writer, present: Writer, entry: Entry[MeetingTimes]) -> list[Table]:
    before = as_it_ended(present.incident, last_decision(present.incident, entry))
    since = Text("較上次會議", "Since the last meeting")
    orders = (
        _as_given(present, each, entry.record) for each in orders_of(present.incident, entry.record)
    )
    groups = [each for each in Topic if each.group]
    return [
        summary.opening_table(
            w, summary.opening(w, before, since), w.say("一、現況", "1. The situation")
        ),
        *site_tables(w),
        topics.task_table(
            present, orders, w.say("二、指揮官指示事項", "2. The commander's orders")
        ),
        topics.overview(
            w,
            (Topic.ORDERS, *GENERAL),
            before,
            since,
            w.say("三、目標與簡報", "3. Objectives and briefing"),
        ),
        topics.overview(
            w, groups, before, since, w.say("四、各編組報告", "4. The groups' reports")
        ),
        *topics.key_event_table(w, before, w.say("五、重要經過", "5. Key events")),
    ]


def _groups(w: Writer, meeting: MeetingTimes) -> list[Table]:
    tasks = [
        with_site(w.incident, each)
        for each in of_period(w.incident, cycle_of(w.incident).period(meeting.period))
    ]
    return [
        topics.task_table(w, own, w.of(group.label))
        for group in Group
        if (own := [task for task in tasks if task.group is group])
    ] or [topics.task_table(w, [], w.say("任務", "Tasks"))]


def _preparation(w: Writer, meeting: MeetingTimes) -> list[Table]:
    since = (meeting.started_at or w.now) - CONFIRM_BEFORE_PREPARATION

    def changed(form: int) -> str:
        filled = sign_off(w.incident, form).filled
        return w.when(filled.recorded_at if filled else None)

    def confirmed(form: int) -> str:
        state = sign_off(w.incident, form)
        if not state.signed or state.signed.stamp.happened_at < since:
            return w.say("未確認", "Not confirmed")
        stale = w.say("（簽名後有修改）", " (changed since)") * state.changed_since
        return f"{state.signed.record.name} {roc(state.signed.stamp.happened_at)}{stale}"

    columns = Columns[int](
        Column("form", Text("表單", "Form"), 4, numbered),
        Column("changed", Text("最後更新", "Last changed"), 3, changed),
        Column("confirmed", Text("確認", "Confirmed"), 4, confirmed),
    )
    return [w.table_of(columns, PREPARED, heading=w.say("表單 1 至 6", "Forms 1 to 6"))]
