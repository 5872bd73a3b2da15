"""The roll call of the crews inside: its button, its banner and its settings."""

from datetime import datetime

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.crews.safety import Safety
from forms.fields.times import clock
from forms.scene.crews import Crew
from layouts.crews.members import moment_finder
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, milliseconds
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from state.crews.roll_calls import call_roll, set_safety, unanswered
from state.entry import Entry
from state.incident import Incident
from state.papers.printable import Document
from state.registers import CREWS, SAFETY, UNITS
from state.scene.alarms import crew_answers
from state.scene.crews import inside


def stopwatch(since: datetime) -> Component:
    return html.B(className="stopwatch", **attributes(data_stopwatch=milliseconds(since)))


def answer_button(viewer: Viewer, entry: Entry[Crew], order_id: str = "") -> Child:
    if not viewer.may(crew_answers):
        return None
    data, name = {"entry": entry.id, "alarm": order_id}, viewer.of(entry.record.called())
    return button(
        viewer.say("已回應", "Answered"), sends(crew_answers, data, subject=name), "answer"
    )


def call_button() -> Component:
    return live("", _call_button)


def _call_button(context: RenderContext) -> list[Part]:
    if not inside(context.incident):
        return []
    return [
        part("call", _draw_call_button, context.incident.the(SAFETY).next_roll_call(context.now))
    ]


def _draw_call_button(viewer: Viewer, following: datetime | None) -> Component:
    at = clock(following) if following else ""
    note = viewer.say(f"下次點名 {at}", f"Next roll call {at}") if following else ""
    call = button(viewer.of(call_roll.title), sends(call_roll, {}))
    content = [html.Span(note, className="muted"), call if viewer.may(call_roll) else None]
    return html.Div(content, className="actions")


def rescue_crew_note() -> Component:
    return live("span", _rescue_crew)


def _stands_by(incident: Incident, crew: Crew) -> bool:
    unit = incident.entry(UNITS, crew.unit_id)
    gone = unit is not None and (unit.struck or not unit.record.on_scene)
    return crew.rescue_crew and not crew.inside and not gone


def _rescue_crew(context: RenderContext) -> list[Part]:
    crews = context.incident.records(CREWS)
    if not any(each.inside for each in crews):
        return []
    ready = [each for each in crews if _stands_by(context.incident, each)]
    return [part("note", _draw_rescue_crew, ready)]


def _draw_rescue_crew(viewer: Viewer, ready: list[Crew]) -> Component:
    if not ready:
        return badge(viewer.say("無 RIT 待命", "No RIT standing by"), "warn")
    return badge("RIT " + viewer.say("、", ", ").join(viewer.of(e.called()) for e in ready), "good")


def banner() -> Component:
    return live("div.banner-slot", _banner)


def _banner(context: RenderContext) -> list[Part]:
    owed = list(unanswered(context.incident, context.now).values())
    shown = [each for each in owed if each.overdue] or owed
    if not shown:
        return []
    first, crews = shown[0], [each.entry.record for each in shown]
    return [part("roll call", _draw_banner, crews, first.since, first.overdue_at, first.overdue)]


def _draw_banner(
    viewer: Viewer, crews: list[Crew], since: datetime, overdue_at: datetime, overdue: bool
) -> Component:
    names = viewer.say("、", ", ").join(viewer.of(each.called()) for each in crews)
    words = viewer.say(f"點名中，等候：{names}", f"Roll call. Waiting for: {names}")
    if overdue:
        words = viewer.say(f"! 點名未回應：{names}", f"! No answer to the roll call: {names}")
    # The hidden countdown chimes when the roll is called, and again when the silence turns red.
    patience = (overdue_at - since).total_seconds()
    chime = attributes(data_until=milliseconds(overdue_at), data_amber=patience, data_red=0)
    content: list[Child] = [
        html.Span(words, role="alert"),
        stopwatch(since),
        html.I(hidden=True, **chime),
    ]
    if not viewer.on_wall:
        content.append(button(viewer.say("查看", "See"), goes(Board.CREWS)))
    return html.Div(content, className="banner roll-call-banner" + " caution" * (not overdue))


def records_card(viewer: Viewer) -> Child:
    if viewer.on_wall:
        return None
    reminder = viewer.say(
        "這是無線電、哨音與進出管制板的備援，不能取代它們。",
        "This backs up radio, whistle and the entry board. It does not replace them.",
    )
    return card(
        viewer.of(Document.ENTRY_CONTROL.label),
        moment_finder(viewer),
        html.P(reminder, className="muted"),
        actions=[live("", _settings), pdf_button(Document.ENTRY_CONTROL)],
        style="wide",
    )


def _settings(context: RenderContext) -> list[Part]:
    allowed = context.viewer.may(set_safety)
    return [part("settings", _draw_settings, context.incident.the(SAFETY))] if allowed else []


def _draw_settings(viewer: Viewer, safety: Safety) -> Component:
    label = viewer.say("點名、氣壓與休息設定…", "Roll call, air and rest settings…")
    return button(label, opens(set_safety, values=safety.typed()))
