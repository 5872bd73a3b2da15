"""The handover log, and the duty roster."""

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.handover import DUTY_COLUMNS, Handover
from forms.staff.meetings import GENERAL, Topic
from forms.staff.paper import Cell, Paper, Section
from state.features.sites import with_site
from state.incident import Incident
from state.papers import summary, topics
from state.papers.gauges import gauge_tables
from state.papers.people.building import building_sections
from state.papers.people.counts import site_tables
from state.papers.writer import Row, Writer, table
from state.registers import ASSIGNMENTS, DUTIES, HANDOVERS


def _shift_began(incident: Incident, handover: Handover) -> tuple[Incident, Text]:
    earlier = [
        each
        for each in incident.entries(HANDOVERS)
        if each.record.seat is handover.seat
        and each.record.done_at
        and each.record.number != handover.number
    ]
    last = max(earlier, key=lambda each: each.stamp.seq, default=None)
    if last is None:
        return incident.as_of(1), Text("開設以來", "Since set-up")
    at = day_and_clock(last.stamp.happened_at)
    return incident.as_of(last.stamp.seq), Text(f"{at} 上次交接以來", f"Since the handover of {at}")


def handover_log(w: Writer, whole: Handover) -> Paper:
    handover = w.incident.shown(whole)
    what = w.of(handover.called())
    title = w.say(
        f"交接紀錄第 {handover.number} 號：{what}", f"Handover log {handover.number}: {what}"
    )
    people: list[Row] = [
        [
            w.label("交出", "Outgoing"),
            handover.outgoing or "—",
            w.label("接任", "Incoming"),
            f"{handover.agency} {handover.name}".strip(),
        ],
        [
            w.label("狀態", "Status"),
            w.of(handover.stage.label),
            w.label("時間", "Time"),
            w.when(handover.done_at),
        ],
    ]
    if handover.cause:
        people.append([w.label("原因", "Reason"), Cell(handover.cause, across=3)])
    people.append(
        [w.label("交代事項", "Remarks"), Cell(handover.remarks or "—", across=3, lines=2)]
    )
    if handover.support:
        people.append([w.label("請求支援", "Support requested"), Cell(handover.support, across=3)])
    group = [each for each in Topic if each.group and each.group is HANDOVERS.owner(handover)]
    tasks = [with_site(w.incident, e) for e in w.incident.entries(ASSIGNMENTS) if e.record.open]
    before, since = _shift_began(w.incident, handover)
    tables = (
        table((2.3, 5.6, 2.3, 5.6), people),
        summary.opening_table(w, summary.opening(w, before, since), w.say("現況", "The situation")),
        *site_tables(w),
        topics.crew_table(w),
        *gauge_tables(w),
        topics.hazard_table(w),
        topics.task_table(w, tasks, w.say("未完成任務", "Open tasks")),
        topics.overview(
            w, (Topic.ORDERS, *GENERAL, *group), before, since, w.say("處置情形", "The response")
        ),
        *topics.key_event_table(w, before, w.say("本班重要經過", "Key events of this shift")),
        topics.meeting_table(w),
    )
    return w.paper(title, Section(title, tables), *building_sections(w))


def roster(w: Writer) -> Paper:
    duties = sorted(w.incident.records(DUTIES), key=lambda duty: duty.starts_at)
    title = w.say("輪值表", "Duty roster")
    return w.paper(title, Section(title, (w.table_of(DUTY_COLUMNS, duties),)))
