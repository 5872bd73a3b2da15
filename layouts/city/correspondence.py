"""The reports that have reached the EOC, and its instructions as the EOC and a station see them."""

from dash.development.base_component import Component

from forms.city.correspondence import Instruction, Received
from forms.fields import Text
from forms.fields.times import day_and_clock
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, card, cards, dotted, heading, line_with, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.city.correspondence import acknowledge_instruction, acknowledge_paper, send_instruction
from state.entry import Entry
from state.papers.printable import Document
from state.registers import INSTRUCTIONS, RECEIVED, STATIONS

TITLE = Text("通報與指示", "Reports and instructions")
SETTLED_SHOWN, URGENT_SHOWN = 60, 2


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
        card(
            viewer.say("收到的通報與交接紀錄", "Reports and handover logs"),
            live("ul.records", _papers),
            style="wide",
        ),
        card(viewer.say("已下達的指示", "Instructions sent"), instructions(), style="wide"),
    )
    return [heading(viewer.of(TITLE), instruct_all(viewer)), content]


def _names(context: RenderContext) -> dict[str, str]:
    return {each.station_id: each.name for each in context.incident.records(STATIONS)}


def _papers(context: RenderContext) -> list[Part]:
    names = _names(context)
    parts = (
        part(each.id, _draw_paper, each, names.get(each.record.station_id, ""))
        for index, each in enumerate(context.incident.newest(RECEIVED))
        if index < SETTLED_SHOWN or not each.record.acknowledged_at
    )
    return or_empty(parts, "還沒有收到", "Nothing has come yet", "li")


def acknowledge_button(viewer: Viewer, entry: Entry[Received]) -> Child:
    if entry.record.acknowledged_at or not viewer.may(acknowledge_paper):
        return None
    action = sends(acknowledge_paper, {"entry": entry.id}, subject=viewer.of(entry.record.called()))
    return button(viewer.of(acknowledge_paper.title), action | {"dismiss": True}, "primary")


def _draw_paper(viewer: Viewer, entry: Entry[Received], station: str) -> Component:
    paper, at = entry.record, entry.record.acknowledged_at
    state = (
        badge(f"✓ {paper.receiver} {day_and_clock(at)}", "good")
        if at
        else badge(viewer.say("待簽收", "To acknowledge"), "warn")
    )
    issued, came = day_and_clock(paper.issued_at), day_and_clock(entry.first.stamp.recorded_at)
    times = viewer.say(f"{issued} 發布，{came} 收到", f"Issued {issued}, received {came}")
    title = html.Div(
        [html.B(dotted(station, viewer.of(paper.called()))), state], className="titled"
    )
    return line_with(
        [title, html.Div(times, className="muted")],
        read_button(viewer.say("閱讀", "Read"), Document.RECEIVED, entry.id),
        pdf_button(Document.RECEIVED, entry.id),
        acknowledge_button(viewer, entry),
        spot=entry.id,
    )


def instructions() -> Component:
    return live("ul.records", _instructions)


def _instructions(context: RenderContext) -> list[Part]:
    names = _names(context)
    parts = (
        part(each.id, _draw_instruction, each.record, names.get(each.record.station_id, ""))
        for index, each in enumerate(context.incident.newest(INSTRUCTIONS))
        if index < SETTLED_SHOWN or not each.record.acknowledged_at
    )
    return or_empty(parts, "沒有指示", "No instructions", "li")


def _draw_instruction(viewer: Viewer, each: Instruction, station: str) -> Component:
    words = instruction_words(viewer, each, station)
    return line_with(words, _answer(viewer, each), spot=each.instruction_id)


def instruction_words(viewer: Viewer, each: Instruction, station: str) -> list[Child]:
    if each.acknowledged_at:
        state = badge(f"✓ {each.acknowledged_by} {day_and_clock(each.acknowledged_at)}", "good")
    else:
        urgent = viewer.say("! 須立即處理，尚未回覆", "! Urgent, not acknowledged")
        state = (
            badge(urgent, "alert")
            if each.urgent
            else badge(viewer.say("尚未回覆", "Not acknowledged"), "warn")
        )
    about = html.Span(dotted(station, each.sender, day_and_clock(each.sent_at)), className="muted")
    return [
        html.Div([about, state], className="titled"),
        html.B(each.text, className="wording"),
        html.Div(f"↳ {each.reply}") if each.reply else None,
        _met(viewer, each),
    ]


def _met(viewer: Viewer, each: Instruction) -> Child:
    if not each.requester_id or (each.unsent and not each.sent):
        return None
    teams = viewer.say("、", ", ").join(f"{team.name} {team.count:,}" for team in each.sent)
    return html.Div(
        dotted(
            teams and viewer.say("已派：", "Sent: ") + teams,
            viewer.say(f"尚待派出 {each.unsent:,}", f"{each.unsent:,} still to send")
            if each.unsent
            else viewer.say("不必再派", "No more are needed"),
        )
    )


def urgent_banner() -> Component:
    return live("", _urgent)


def _urgent(context: RenderContext) -> list[Part]:
    return [
        part(each.instruction_id, _draw_urgent, each)
        for each in context.incident.records(INSTRUCTIONS)
        if each.urgent and each.station_id == context.incident.id and not each.acknowledged_at
    ][-URGENT_SHOWN:]


def _draw_urgent(viewer: Viewer, each: Instruction) -> Component:
    words = html.B(viewer.say("! 應變中心指示：", "! From the EOC: ") + each.text)
    return html.Div([words, _answer(viewer, each)], className="instruction-banner", role="alert")


def _answer(viewer: Viewer, each: Instruction) -> Child:
    if viewer.at_the_eoc or not viewer.may(acknowledge_instruction):
        return None
    label = (
        viewer.say("再回覆", "Reply again")
        if each.acknowledged_at
        else viewer.of(acknowledge_instruction.title)
    )
    action = opens(acknowledge_instruction, {"entry": each.instruction_id}) | {
        "note": each.text,
        "verb": label,
    }
    return button(label, action, "" if each.acknowledged_at else "primary")


PAGES = {"inbox": Page("inbox", TITLE, Text("通報", "Reports"), page)}
