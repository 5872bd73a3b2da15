"""The card that lists every outstanding resource under who still owes it."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.supply.requests import Commitment, Requisition
from forms.supply.resources import resource_name
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.blocks import badge, card, dotted
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.supply.owed import Debt, by_debtor


def late_badge(viewer: Viewer, request: Requisition, commitment: Commitment | None) -> Child:
    late = commitment.lateness(request) if commitment else None
    return badge(f"△ {viewer.of(late)}", "warn wraps") if late else None


def owed_card() -> Component:
    return live("div.slot.wide", _card)


def _card(context: RenderContext) -> list[Part]:
    return [part("card", _draw_card)] if by_debtor(context.incident) else []


def _draw_card(viewer: Viewer) -> Component:
    return card(viewer.say("尚待誰提供", "Who still owes what"), live("div.debtors", _debtors))


def _debtors(context: RenderContext) -> list[Part]:
    return [
        part(
            debtor.en, _draw_debtor, debtor, [(each, each.is_overdue(context.now)) for each in owed]
        )
        for debtor, owed in by_debtor(context.incident).items()
    ]


def _draw_debtor(viewer: Viewer, debtor: Text, owed: list[tuple[Debt, bool]]) -> Component:
    lines = [_line(viewer, *each) for each in owed]
    return html.Div([html.H3(viewer.of(debtor)), *lines], className="request")


def _line(viewer: Viewer, debt: Debt, overdue: bool) -> Component:
    request, say = debt.request, viewer.say
    needed = day_and_clock(request.due) if request.due else ""
    due = debt.commitment.due if debt.commitment else None
    name = f"{viewer.of(resource_name(request.resource))}{say(' ', ' × ')}{debt.amount:,}"
    about = dotted(f"R{request.number}", request.requester, viewer.of(debt.step))
    times = dotted(
        needed and say(f"{needed} 前需要", f"needed by {needed}"),
        say(f"預計 {day_and_clock(due)}", f"expected {day_and_clock(due)}") if due else "",
    )
    title: list[Child] = [
        html.B(name),
        transit_badge(viewer, debt.transit, say("請求", "Request")),
        badge(say("! 已過需要時間", "! Overdue"), "alert")
        if overdue
        else late_badge(viewer, request, debt.commitment),
    ]
    details = (html.Div(each, className="muted") for each in (about, times) if each)
    return html.Div([html.Div(title, className="titled"), *details])
