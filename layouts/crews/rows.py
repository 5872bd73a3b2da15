"""The row of a crew on the board, inside or outside, with its countdown and its buttons."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from dash.development.base_component import Component

from forms.check_in import Unit
from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.times import clock
from forms.scene.crews import EXTENSION, NEARLY_DUE, Crew
from layouts.crews import roll_calls
from layouts.crews.distress import MAYDAY, air_in_words, raising
from layouts.crews.members import names_row
from layouts.kit import html
from layouts.kit.actions import button, edit_entry, opens, sends
from layouts.kit.blocks import badge, dotted, milliseconds, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, part
from layouts.kit.references import which_one
from layouts.kit.viewer import RenderContext, Viewer
from state.crews.air import owes_pressure, report_air
from state.crews.corrections import edit_crew, strike_crew
from state.crews.roll_calls import unanswered
from state.crews.stays import tiredness
from state.entry import Entry
from state.features.sites import site_label
from state.registers import CREWS
from state.scene import crews
from state.scene.alarms import raise_alarm
from state.scene.standing_alarms import order_for

_SECOND_THOUGHTS = timedelta(minutes=2)
IN, OUT = Text("進入", "In"), Text("撤出", "Out")


class _Alerts(NamedTuple):
    """What the clock says of a crew that is inside."""

    nearly_due: bool
    overdue: bool
    owes_pressure: bool
    called: bool  # It has yet to answer a roll call.
    silent: bool  # It has taken too long to answer.


def crew_rows(context: RenderContext) -> list[Part]:
    incident, now, parts = context.incident, context.now, []
    owed = unanswered(incident, now)
    for entry in crews.inside(incident):
        crew, called = entry.record, owed.get(entry.id)
        alerts = _Alerts(
            crew.due - NEARLY_DUE <= now,
            crew.overdue(now),
            owes_pressure(crew, now),
            bool(called),
            bool(called and called.overdue),
        )
        units, site = incident.candidates(entry), site_label(incident, entry)
        parts.append(part(entry.id, _draw_inside, entry, alerts, units, site))
    return parts


def countdown(crew: Crew) -> Component:
    return countdown_to(crew.due)


def countdown_to(due: datetime) -> Component:
    times = attributes(data_until=milliseconds(due), data_amber=NEARLY_DUE.seconds, data_red=0)
    return html.B(className="countdown", **times)


def who(viewer: Viewer, crew: Crew, *details: str, site: str = "") -> Component:
    # A crew that is sent to a flat has its site at the start of its task already.
    site = "" if crew.task.startswith(site) else site
    about = dotted(site, crew.task, crew.unit if crew.name else "", *details)
    name = viewer.of(crew.called()) + " · RIT" * crew.rescue_crew
    return html.Div([html.H3(name), html.Span(about, className="muted")], className="who")


def heads(viewer: Viewer, count: int) -> Component:
    return html.B([count, html.Small(viewer.say(" 人", ""))], className="heads")


def _clock_of(crew: Crew) -> Json:
    """Returns what an offline device needs to show a crew's countdown if its Out is taken back."""
    return {"minutes": crew.minutes, "until": milliseconds(crew.due)} if crew.entered_at else {}


def exit_button(viewer: Viewer, entry: Entry[Crew], style: str = "primary") -> Child:
    if not viewer.may(crews.come_out):
        return None
    crew = entry.record
    action = sends(
        crews.come_out, {"entry": entry.id, "people": crew.people}, subject=viewer.of(crew.called())
    )
    return button(viewer.of(OUT), action | _clock_of(crew), style)


def _enter_button(viewer: Viewer, entry: Entry[Crew], style: str, alarmed: bool = False) -> Child:
    if not viewer.may(crews.enter):
        return None
    target, name = {"entry": entry.id}, viewer.of(entry.record.called())
    action = sends(crews.enter, target, subject=name) | {"minutes": entry.record.minutes}
    if alarmed:
        warning = viewer.say("⚠ 警報尚未解除", "⚠ The alarm has not been lifted")
        verb = viewer.say("仍要進入", "Go in anyway")
        action = opens(crews.enter, target, subject=name) | {"title": warning, "verb": verb}
    return button(viewer.of(IN), action, style)


def _reporting_air(viewer: Viewer, entry: Entry[Crew]) -> Json:
    action = opens(report_air, {"entry": entry.id}, subject=viewer.of(entry.record.called()))
    return action | {"required": ["pressure"]}


def _air_button(viewer: Viewer, entry: Entry[Crew]) -> Child:
    if not (entry.record.on_air and viewer.may(report_air)):
        return None
    return button(viewer.say("氣壓", "Air"), _reporting_air(viewer, entry))


def _state(viewer: Viewer, crew: Crew, alerts: _Alerts) -> Child:
    """Returns the one badge that matters most, which the wall has room for too."""
    if alerts.called:
        words = ("✕ 未回應", "✕ No answer") if alerts.silent else ("點名中", "Called")
        return badge(viewer.say(*words), "alert" if alerts.silent else "warn")
    if crew.short_of_air and alerts.overdue:
        return badge(viewer.say("應折返", "Turn back"), "alert")
    if alerts.owes_pressure:
        return badge(viewer.say("請報氣壓", "Pressure?"), "warn")
    return badge(f"{crew.air[-1].bar} bar") if crew.air and viewer.on_wall else None


def _row(
    viewer: Viewer,
    entry: Entry[Crew],
    content: Sequence[Child],
    buttons: Sequence[Child],
    style: str,
    question: Child = None,
) -> Component:
    more = [(viewer.of(report_air.title), _reporting_air(viewer, entry))]
    edit = edit_entry(viewer, entry, edit_crew, strike_crew, more=more)
    buttons = [edit, _air_button(viewer, entry), *buttons]
    return html.Li(
        [*content, html.Div(buttons, className="actions"), names_row(viewer, entry), question],
        className=style or None,
        **attributes(data_spot=entry.id),
    )


# Each crew's row holds both the In and the Out button. The one that does not apply is shown only
# while a tap is unsent, so that an offline tablet can follow a crew in, out and in again.
def _draw_inside(
    viewer: Viewer,
    entry: Entry[Crew],
    alerts: _Alerts,
    units: Sequence[Entry[Unit]],
    site: str,
) -> Component:
    crew = entry.record
    assert crew.entered_at
    span = "" if viewer.on_wall else f"{clock(crew.entered_at)}–{clock(crew.due)}"
    out = viewer.say(f"已先撤出 {crew.came_out} 人", f"{crew.came_out} already out")
    air, extend = "" if viewer.on_wall else air_in_words(viewer, crew), None
    if alerts.nearly_due and not crew.short_of_air and viewer.may(crews.extend):
        minutes = EXTENSION.seconds // 60
        action = sends(crews.extend, {"entry": entry.id}, subject=viewer.of(crew.called()))
        extend = button(viewer.say(f"延長 {minutes} 分", f"{minutes} more min"), action)
    content = [
        heads(viewer, crew.inside),
        who(viewer, crew, span, air, out if crew.came_out else "", site=site),
        _state(viewer, crew, alerts),
        countdown(crew),
    ]
    buttons = [extend, _enter_button(viewer, entry, "otherwise"), exit_button(viewer, entry)]
    if alerts.called:
        buttons.insert(0, roll_calls.answer_button(viewer, entry))
    if alerts.silent and viewer.may(raise_alarm):
        name = viewer.of(crew.called())
        question = viewer.say(f"為 {name} 發出 MAYDAY？", f"Raise MAYDAY for {name}?")
        buttons.insert(0, button(MAYDAY, raising(entry) | {"confirm": question}, "mayday-button"))
    return _row(
        viewer,
        entry,
        content,
        buttons,
        "overdue" if alerts.overdue or alerts.silent else "",
        which_one(viewer, entry, units, edit_crew),
    )


def outside_rows(context: RenderContext) -> list[Part]:
    resting = (entry for entry in context.incident.entries(CREWS) if not entry.record.inside)
    lately = context.now - _SECOND_THOUGHTS
    parts = (
        part(
            entry.id,
            _draw_outside,
            entry,
            order_for(context.incident, entry) is not None,
            (entry.record.out_at or lately) > lately,
            site_label(context.incident, entry),
            tiredness(context.incident, entry, context.now),
        )
        for entry in resting
    )
    return or_empty(parts, "沒有待命的小組", "No crew is on standby", "li")


def _draw_outside(
    viewer: Viewer, entry: Entry[Crew], alarmed: bool, just_out: bool, site: str, tired: Text | None
) -> Component:
    crew = entry.record
    rested: list[Child] = [viewer.say("待命", "Standby")]
    if crew.out_at:
        since = html.B(**attributes(data_since=milliseconds(crew.out_at)))
        rested = [viewer.say("已休息 ", "Rested "), since]
    limit = viewer.say(f"時限 {crew.minutes} 分", f"limit {crew.minutes} min")
    content = [
        heads(viewer, crew.people),
        who(viewer, crew, limit, site=site),
        badge(f"△ {viewer.of(tired)}", "warn") if tired else None,
        html.Span(rested, className="rested"),
    ]
    buttons = [
        exit_button(viewer, entry, "otherwise"),
        _enter_button(viewer, entry, "go-in", alarmed),
    ]
    if just_out and viewer.may(edit_crew):
        # Undo is offered only on the device that tapped Out, and its toast is soon gone. This edit
        # works from any device, and unlike In it does not restart the crew's timer.
        seen, name = {"out_at": crew.typed()["out_at"]}, viewer.of(crew.called())
        undo = sends(edit_crew, {"entry": entry.id, "out_at": ""}, subject=name, seen=seen)
        undo |= _clock_of(crew)
        buttons.insert(0, button(viewer.say("按錯，還在裡面", "Wrong tap: still inside"), undo))
    return _row(viewer, entry, content, buttons, "")
