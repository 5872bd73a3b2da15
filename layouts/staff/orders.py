"""The commander's orders, as a meeting shows them."""

from dash.development.base_component import Component

from forms.assignments import Assignment
from forms.fields.times import day_and_clock
from forms.organisation import Group
from layouts.kit import html
from layouts.kit.actions import button, goes, opens
from layouts.kit.blocks import card, dotted, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.assignments import acknowledge_button, acknowledgement, edit_task
from state.entry import Entry
from state.registers import ASSIGNMENTS
from state.staff import meetings


def order_button(viewer: Viewer, group: Group | None = None) -> Child:
    if not viewer.may(meetings.give_order):
        return None
    action = opens(meetings.give_order, values={"group": group} if group else None)
    return button(f"＋ {viewer.of(meetings.give_order.title)}", action)


def given() -> Component:
    """Returns a live list of the orders given at the latest decision meeting."""
    return live("ul.orders", _given)


def _given(context: RenderContext) -> list[Part]:
    meeting = meetings.last_decision(context.incident)
    orders = meetings.orders_of(context.incident, meeting.record) if meeting else []
    parts = (part(each.id, _draw_order, each) for each in orders)
    return or_empty(parts, "還沒有指示", "No orders yet", "li")


def to_acknowledge(group: Group | None) -> Component:
    """Returns a region that shows a card only while the group has an unacknowledged order."""
    return live("div.slot.wide", _to_acknowledge, group)


def banner(group: Group) -> Component:
    """Returns a region that shows a banner while the group has an unacknowledged order.

    The banner stays in sight on any page, however far the page is scrolled.
    """
    return live("", _banner, group)


def _banner(context: RenderContext, group: Group) -> list[Part]:
    waiting = _waiting(context, group)
    return [part("banner", _draw_banner, waiting[0].id, len(waiting))] if waiting else []


def _draw_banner(viewer: Viewer, first_id: str, count: int) -> Component:
    words = viewer.say(f"△ {count} 則指揮官指示待確認 ›", f"△ Orders to acknowledge: {count} ›")
    return button(words, goes("", first_id), "order-banner")


def _waiting(context: RenderContext, group: Group | None) -> list[Entry[Assignment]]:
    tasks = context.incident.entries(ASSIGNMENTS)
    return [
        each for each in tasks if each.record.group == group and each.record.awaits_acknowledgement
    ]


def _to_acknowledge(context: RenderContext, group: Group | None) -> list[Part]:
    waiting = _waiting(context, group)
    return [part("card", _draw_to_acknowledge, waiting)] if waiting else []


def _draw_to_acknowledge(viewer: Viewer, waiting: list[Entry[Assignment]]) -> Component:
    lines = html.Ul([_draw_order(viewer, each) for each in waiting], className="orders")
    return card(viewer.say("指揮官指示", "The commander's orders"), lines, style="waiting")


def _draw_order(viewer: Viewer, entry: Entry[Assignment]) -> Component:
    task = entry.record
    due = day_and_clock(task.deadline) if task.deadline else ""
    about = dotted(
        viewer.of(task.group.label),
        task.leader,
        viewer.say(f"{due} 前", f"by {due}") if due else "",
    )
    words = [
        html.B(task.work),
        html.Div([html.Span(about, className="muted"), " ", acknowledgement(viewer, task)]),
    ]
    buttons = [
        edit_task(viewer, entry),
        acknowledge_button(viewer, entry),
    ]
    return html.Li(
        [html.Div(words), html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )
