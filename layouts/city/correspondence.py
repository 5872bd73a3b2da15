"""The EOC's page of what its stations have sent it, and the buttons that instruct them."""

from typing import TYPE_CHECKING

from dash.development.base_component import Component

from forms.city.correspondence import Received
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.released import names_from
from layouts.city.aftermath import aftermath_cards
from layouts.city.instructions import SETTLED_SHOWN, instructions
from layouts.city.leftovers import leftover_cards
from layouts.city.support import add_support_button, items_from, listed_badge, support_card
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, card, cards, dotted, heading, line_with, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.city.correspondence import acknowledge_paper, send_instruction
from state.city.names import station_names
from state.entry import Entry
from state.papers.printable import Document
from state.registers import RECEIVED

TITLE = Text("通報與指示", "Reports and instructions")


def instruct_button(
    viewer: Viewer, station_id: str, subject: str, label: str, style: str = ""
) -> Child:
    action = opens(send_instruction, {"station": station_id}, subject=subject)
    verb = {"verb": viewer.of(send_instruction.title)}
    return button(label, action | verb, style) if viewer.may(send_instruction) else None


def instruct_all(viewer: Viewer) -> Child:
    everyone = viewer.say("所有指揮所與據點", "Every post and base")
    return instruct_button(viewer, "", everyone, viewer.say("指示全體", "Instruct all"), "primary")


def page(viewer: Viewer) -> list[Child]:
    content = cards(
        aftermath_cards(),
        leftover_cards(),
        support_card(),
        card(
            viewer.say("收到的通報與交接紀錄", "Reports and handover logs"),
            live("ul.records", _papers),
            style="wide",
        ),
        card(viewer.say("已下達的指示", "Instructions sent"), instructions(), style="wide"),
    )
    return [heading(viewer.of(TITLE), instruct_all(viewer)), content]


def _papers(context: RenderContext) -> list[Part]:
    names, items = station_names(context.incident), items_from(context.incident)
    parts = (
        part(each.id, _draw_paper, each, names.get(id, ""), items[id, each.record.paper_id])
        for index, each in enumerate(context.incident.newest(RECEIVED))
        for id in [each.record.station_id]
        if index < SETTLED_SHOWN or not each.record.acknowledged_at
    )
    return or_empty(parts, "還沒有收到", "Nothing has come yet", "li")


def acknowledge_button(viewer: Viewer, entry: Entry[Received]) -> Child:
    if entry.record.acknowledged_at or not viewer.may(acknowledge_paper):
        return None
    action = sends(acknowledge_paper, {"entry": entry.id}, subject=viewer.of(entry.record.called()))
    return button(viewer.of(acknowledge_paper.title), action | {"dismiss": True}, "primary")


def _draw_paper(viewer: Viewer, entry: Entry[Received], station: str, items: int) -> Component:
    paper, at = entry.record, entry.record.acknowledged_at
    state = (
        badge(f"✓ {paper.receiver} {day_and_clock(at)}", "good")
        if at
        else badge(viewer.say("待簽收", "To acknowledge"), "warn")
    )
    issued, came = day_and_clock(paper.issued_at), day_and_clock(entry.first.stamp.recorded_at)
    times = viewer.say(f"{issued} 發布，{came} 收到", f"Issued {issued}, received {came}")
    title = html.Div(
        [html.B(dotted(station, viewer.of(paper.called()))), state, listed_badge(viewer, items)],
        className="titled",
    )
    return line_with(
        [title, html.Div(times, className="muted")],
        read_button(viewer.say("閱讀", "Read"), Document.RECEIVED, entry.id),
        pdf_button(Document.RECEIVED, entry.id),
        add_support_button(viewer, entry.id, dotted(station, viewer.of(paper.called()))),
        acknowledge_button(viewer, entry),
        spot=entry.id,
    )


PAGES = {"inbox": Page("inbox", TITLE, Text("通報", "Reports"), page)}

if not TYPE_CHECKING:
    __getattr__ = names_from(__name__, "layouts.city.instructions")
