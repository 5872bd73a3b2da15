"""Form 7, 任務分配表: each group's tasks, compiled for planning."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, date, datetime

from dash.development.base_component import Component

from forms.assignments import Allocation, Assignment, Contact, Status
from forms.check_in import Unit
from forms.fields import Record, Text
from forms.fields.times import TAIPEI, clock, day_and_clock
from forms.organisation import Group
from forms.radio_plan import RadioPlan
from layouts.kit import html
from layouts.kit.actions import (
    add_button,
    button,
    edit_button,
    edit_entry,
    history_of,
    opens,
    sends,
)
from layouts.kit.blocks import badge, card, cards, dotted, fact, facts, or_empty, value_of
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.references import which_one
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.history import signature_line
from layouts.panels.radio_plan import channel_of, plan_card
from state.entry import Entry
from state.features.assignments import (
    add_assignment,
    edit_assignment,
    of_period,
    strike_assignment,
)
from state.features.radio_plan import with_channels
from state.features.sites import site_label
from state.registers import RADIO_PLAN
from state.staff.meetings import acknowledge_order, give_order

_NO_DEADLINE = datetime.max.replace(tzinfo=UTC)
_TONES = {Status.UNDER_WAY: "busy", Status.BLOCKED: "warn", Status.DONE: "good"}
_NEXT_STEPS = {
    Status.ASSIGNED: ((Status.UNDER_WAY, Text("開始", "Start")),),
    Status.UNDER_WAY: ((Status.BLOCKED, Text("受阻", "Blocked")),),
    Status.BLOCKED: ((Status.UNDER_WAY, Text("繼續", "Resume")),),
}
_WIDE = ("notes", "resources", "contacts")
_FINISH = (Status.DONE, Text("完成", "Done"))


def actions(viewer: Viewer) -> list[Child]:
    return [add_button(viewer, add_assignment)]


def sheet(viewer: Viewer) -> Component:
    return cards(
        live("div.tally.wide", _tally),
        live("div.stack.wide", _groups),
        None if viewer.on_wall else plan_card(),
    )


def own_tasks(viewer: Viewer) -> Component:
    return card(
        [viewer.say("本組任務", "My tasks"), channel_of(viewer.group)],
        tasks_of(viewer.group),
        actions=actions(viewer),
        style="wide",
    )


def tasks_of(group: Group | None) -> Component:
    return live("ul.tasks", _tasks, group)


def acknowledgement(viewer: Viewer, task: Assignment) -> Child:
    if task.awaits_acknowledgement:
        return badge(viewer.say("指示，尚未確認", "Order, not acknowledged"), "warn")
    if task.acknowledged_at:
        who = f"{task.acknowledged_by} {day_and_clock(task.acknowledged_at)}"
        return badge(viewer.say(f"✓ {who} 確認", f"✓ {who}"), "good")
    return None


def acknowledge_button(viewer: Viewer, entry: Entry[Assignment]) -> Child:
    task = entry.record
    if not (
        task.awaits_acknowledgement and viewer.may(acknowledge_order) and viewer.owns(task.group)
    ):
        return None
    action = sends(acknowledge_order, {"entry": entry.id}, subject=task.work)
    if viewer.group:
        return button(viewer.of(acknowledge_order.title), action, "primary")
    return button(viewer.say("代為確認", "Confirm for them"), action)


def _current(context: RenderContext) -> list[Entry[Assignment]]:
    """Returns the current period's tasks, with open ones first and then by nearest deadline."""
    return sorted(
        of_period(context.incident, context.period),
        key=lambda entry: (not entry.record.open, entry.record.deadline or _NO_DEADLINE),
    )


def _tally(context: RenderContext) -> list[Part]:
    counts = Counter(entry.record.status for entry in _current(context))
    return [part(status, _draw_count, status, counts[status]) for status in Status]


def _draw_count(viewer: Viewer, status: Status, count: int) -> Component:
    return html.Div([html.B(str(count)), html.Span(viewer.of(status.label))])


def _groups(context: RenderContext) -> list[Part]:
    busy = {entry.record.group for entry in _current(context)}
    parts = (part(group, _draw_group, group) for group in Group if group in busy)
    return or_empty(parts, "本期尚未交付任務", "No tasks in this period")


def _draw_group(viewer: Viewer, group: Group) -> Component:
    title: list[Child] = [viewer.of(group.label), channel_of(group)]
    return card(title, live("ul.tasks", _tasks, group), signature_line(7, group))


def _tasks(context: RenderContext, group: Group | None) -> list[Part]:
    period = context.period.number
    parts = (
        part(
            entry.id,
            _draw_task,
            entry,
            period,
            entry.record.overdue(context.now),
            context.incident.candidates(entry),
            site_label(context.incident, entry),
            context.incident.the(RADIO_PLAN),
        )
        for entry in _current(context)
        if entry.record.group == group
    )
    return or_empty(parts, "本期沒有任務", "No tasks in this period", "li")


def _status(viewer: Viewer, task: Assignment, overdue: bool) -> Component:
    if overdue:
        return badge(viewer.say("逾時", "Overdue"), "alert")
    return badge(viewer.of(task.status.label), _TONES.get(task.status, ""))


def _belonging(viewer: Viewer, task: Assignment, period: int) -> Child:
    if task.period is None or task.period == period:
        return None
    if task.period < period:
        return badge(viewer.say(f"第 {task.period} 期延續", f"From period {task.period}"))
    return badge(viewer.say(f"預排第 {task.period} 期", f"For period {task.period}"))


def _lines(viewer: Viewer, rows: tuple[Allocation, ...] | tuple[Contact, ...]) -> list[Child]:
    def cell(each: Record, name: str) -> Child:
        value = value_of(viewer, each, name)
        label = None if name == "name" else html.Small(viewer.of(each.label(name)) + " ")
        return None if value == "" else html.Span([label, value])

    return [
        html.Div([cell(each, name) for name in each.declared()], className="pieces")
        for each in rows
    ]


def _draw_task(
    viewer: Viewer,
    entry: Entry[Assignment],
    period: int,
    overdue: bool,
    units: Sequence[Entry[Unit]],
    site: str,
    plan: RadioPlan,
) -> Component:
    task = with_channels(plan, entry.record)
    details: dict[str, Child | list[Child]] = {"site_id": site}
    details |= {
        name: value_of(viewer, task, name)
        for name in ("deadline", "function", "unit", "leader", "phone", "objective", "notes")
    }
    details |= {
        "resources": _lines(viewer, task.resources),
        "contacts": _lines(viewer, task.contacts),
    }
    shown = [
        fact(viewer.of(task.label(name)), value, "wide" if name in _WIDE else "")
        for name, value in details.items()
        if value != "" and value != []
    ]
    heading = [
        _status(viewer, task, False),
        _status(viewer, task, True) if overdue else None,
        html.H3(task.work),
        _belonging(viewer, task, period),
        acknowledgement(viewer, task),
    ]
    head = [
        html.Div(heading, className="heading"),
        html.Div(_buttons(viewer, entry), className="actions"),
    ]
    return html.Li(
        [html.Header(head), facts(*shown), which_one(viewer, entry, units, edit_assignment)],
        className="task" if task.open else "task closed",
        **attributes(data_spot=entry.id),
    )


def _buttons(viewer: Viewer, entry: Entry[Assignment]) -> list[Child]:
    task = entry.record
    buttons = [acknowledge_button(viewer, entry)]
    if task.open and viewer.may(edit_assignment) and viewer.owns(task.group):
        for status, label in (*_NEXT_STEPS[task.status], _FINISH):
            data, seen = {"entry": entry.id, "status": status}, {"status": task.status}
            subject = dotted(task.work, viewer.of(status.label))
            buttons.append(
                button(viewer.of(label), sends(edit_assignment, data, subject=subject, seen=seen))
            )
    return [*buttons, edit_task(viewer, entry)]


def edit_task(viewer: Viewer, entry: Entry[Assignment]) -> Child:
    """Returns the button that edits a task, or None if the viewer may not edit it.

    If the task is the commander's order, a section lead may not strike it out or change its
    wording, group or deadline.
    """
    task = entry.record
    if not task.ordered or viewer.may(give_order):
        return edit_entry(viewer, entry, edit_assignment, strike_assignment)
    if not (viewer.may(edit_assignment) and viewer.owns(task.group)):
        return None
    own = [name for name in edit_assignment.declared if name not in Assignment.ORDERED]
    also = [(viewer.say("修改紀錄", "History"), history_of(None, entry))]
    target = {"entry": entry.id, "group": task.group}
    action = opens(
        edit_assignment, target, values=task.typed(), subject=task.work, only=own, also=also
    )
    note = viewer.say(
        "指示內容與時限請洽指揮官修改。", "Ask command to change the order or its deadline."
    )
    return edit_button(viewer, action | {"note": note})


def open_tasks(group: Group | None = None) -> Component:
    return live("ul.brief-tasks", _open_tasks, group)


def _open_tasks(context: RenderContext, group: Group | None) -> list[Part]:
    parts = (
        part(
            entry.id,
            _draw_brief,
            entry,
            entry.record.overdue(context.now),
            context.now.astimezone(TAIPEI).date(),
            site_label(context.incident, entry),
        )
        for entry in _current(context)
        if entry.record.open and group in (None, entry.record.group)
    )
    return or_empty(parts, "沒有進行中的任務", "No open tasks", "li")


def _draw_brief(
    viewer: Viewer, entry: Entry[Assignment], overdue: bool, today: date, site: str
) -> Component:
    task = entry.record
    due = ""
    if task.deadline:
        same_day = task.deadline.astimezone(TAIPEI).date() == today
        due = clock(task.deadline) if same_day else day_and_clock(task.deadline)
    work = dotted("" if task.work.startswith(site) else site, task.work)
    return html.Li(
        [_status(viewer, task, overdue), html.Span(work), html.Time(due, className="muted")]
    )
