"""A request's messages, and those that belong to no request."""

from dash.development.base_component import Component

from forms.city.transit import Transit
from forms.fields.times import day_and_clock
from forms.supply.messages import ANSWERS, RESPONSES, Filed, Kind
from forms.supply.requests import Requisition
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import download
from state.city.transit import of_message
from state.entry import Entry
from state.registers import REQUESTS
from state.supply.board import loose_messages, thread_of
from state.supply.messages import BY_HAND, mark_read, write_message

LOOSE_SHOWN = 20


def thread_box(viewer: Viewer, request: Entry[Requisition]) -> Component:
    """Returns a request's messages. Unread ones are always shown, and the rest are collapsed."""
    write = None
    if viewer.may(write_message):
        subject = viewer.of(request.record.called())
        action = opens(
            write_message, {"entry": request.id}, values={"kind": Kind.QUESTION}, subject=subject
        )
        write = button(
            viewer.of(write_message.title),
            action
            | {
                "offering": [*BY_HAND, "Accept", "Decline", "Provisional"],
                "verb": viewer.say("送出", "Send"),
            },
        )
    folded = [
        html.Summary(viewer.say("往來訊息", "Messages")),
        live("ul.records", _messages, request.id, False),
        html.Div(write, className="actions"),
    ]
    return html.Div([live("ul.records", _messages, request.id, True), html.Details(folded)])


def _messages(context: RenderContext, request_id: str, unread: bool) -> list[Part]:
    request = context.incident.entry(REQUESTS, request_id)
    messages = thread_of(context.incident, request.record) if request else ()
    return [
        part(each.id, _draw_message, each, of_message(context.incident, each.record))
        for each in messages
        if each.record.unread == unread
    ]


def loose() -> Component:
    return live("div.slot.wide", _loose)


def _loose(context: RenderContext) -> list[Part]:
    messages = loose_messages(context.incident)
    shown = [
        (each, of_message(context.incident, each.record))
        for index, each in enumerate(reversed(messages))
        if index < LOOSE_SHOWN or each.record.unread
    ]
    return [part("card", _draw_loose, shown)] if shown else []


def _draw_loose(viewer: Viewer, messages: list[tuple[Entry[Filed], Transit | None]]) -> Component:
    lines = html.Ul([_draw_message(viewer, *each) for each in messages], className="records")
    return card(viewer.say("不屬於任何請求的訊息", "Messages about no request here"), lines)


def _draw_message(viewer: Viewer, entry: Entry[Filed], sent: Transit | None) -> Component:
    message, target = entry.record, {"entry": entry.id}
    name = viewer.of(message.called())
    title: list[Child] = [
        html.B(("↓ " if message.incoming else "↑ ") + name + " "),
        badge(viewer.say("未讀", "Unread"), "warn") if message.unread else None,
        transit_badge(viewer, sent),
        html.Span(" " + dotted(message.sender, day_and_clock(message.sent_at)), className="muted"),
    ]
    buttons: list[Child] = [
        download(viewer.say("匯出 EDXL", "Export as EDXL"), f"messages/{entry.id}.xml")
    ]
    if message.incoming and viewer.may(write_message):
        kind = ANSWERS.get(message.kind, Kind.ANSWER)
        fields = ["text", *["response"] * (kind in RESPONSES), *["price"] * (kind is Kind.QUOTE)]
        action = opens(write_message, target, subject=name, only=fields) | {
            "title": viewer.of(kind.label),
            "verb": viewer.say("送出", "Send"),
            "unfolded": True,
        }
        buttons.append(button(viewer.say("回覆", "Answer"), action))
    if message.unread and viewer.may(mark_read):
        buttons.append(
            button(viewer.of(mark_read.title), sends(mark_read, target, subject=name), "primary")
        )
    said = html.Div(viewer.of(message.gist()), className="wording")
    return line_with([html.Div(title), said], *buttons, spot=entry.id)
