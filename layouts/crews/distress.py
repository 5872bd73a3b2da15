"""MAYDAY: the two taps that raise it, and what every screen then says of the crew."""

from datetime import datetime
from typing import NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.times import clock
from forms.scene.alarms import Alarm, AlarmKind
from forms.scene.crews import Crew
from layouts.crews.roll_calls import stopwatch
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import dotted
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.entry import Entry
from state.features.sites import site_label
from state.incident import Incident
from state.registers import CREWS
from state.scene.alarms import raise_alarm
from state.scene.crew_lines import in_full
from state.scene.crews import inside
from state.scene.standing_alarms import maydays, ordered_at

MAYDAY = "MAYDAY"


def mayday_button(viewer: Viewer) -> Child:
    return (
        button(MAYDAY, {"dialog": "mayday"}, "mayday-button") if viewer.may(raise_alarm) else None
    )


def raising(entry: Entry[Crew] | None) -> Json:
    data = {"kind": AlarmKind.MAYDAY, "crew_id": entry.id if entry else ""}
    subject = dotted(MAYDAY, in_full(entry.record) if entry else "")
    return sends(raise_alarm, data, subject=subject) | {"dismiss": True}


def mayday_dialog(viewer: Viewer) -> Child:
    if not viewer.may(raise_alarm):
        return None
    close = button(None, {"close": True}, "close", aria_label=viewer.say("關閉", "Close"))
    title = html.H2(viewer.say("哪一組求救？按下即發出", "Who is in distress? One tap sends it"))
    unknown = button(viewer.say("MAYDAY：不確定哪一組", "MAYDAY: crew not known"), raising(None))
    radio = viewer.say("同時用無線電呼叫。", "Call it on the radio as well.")
    choices = html.Div([unknown, live("", _choices)], className="distress-choices")
    return html.Dialog(
        [html.Header([title, close]), choices, html.P(radio, className="muted")], id="mayday"
    )


def _choices(context: RenderContext) -> list[Part]:
    incident = context.incident
    crews = sorted(inside(incident), key=lambda each: (each.record.entered_at, each.id))
    return [part(each.id, _draw_choice, each, site_label(incident, each)) for each in crews]


def _draw_choice(viewer: Viewer, entry: Entry[Crew], site: str) -> Component:
    crew = entry.record
    # Crews of different units often have the same call sign.
    unit, names = crew.unit if crew.name else "", (each.name for each in crew.members_inside)
    about = html.Small(dotted(unit, _place(crew, site), *names))
    return button([f"{MAYDAY}：{viewer.of(crew.called())}", about], raising(entry))


class InDistress(NamedTuple):
    """What rescuers need to know of a crew that has called for help."""

    crew: Crew
    site: str
    names: tuple[str, ...]


def in_distress(incident: Incident, alarm: Alarm) -> InDistress | None:
    """Returns a crew in distress with its members' names, which every screen may then show."""
    if not (entry := incident.entry(CREWS, alarm.crew_id)):
        return None
    whole = incident.unveiled(CREWS).get(entry.id, entry.record)
    names = tuple(each.name for each in (whole.members_inside if whole.inside else whole.members))
    return InDistress(entry.record, site_label(incident, entry), names)


def facts(viewer: Viewer, found: InDistress | None) -> list[tuple[str, str]]:
    """Returns the labels and values that describe a crew in distress."""
    if found is None:
        return [(viewer.say("小組", "Crew"), viewer.say("還不知道是哪一組", "Not known yet"))]
    crew, say = found.crew, viewer.say
    unnamed = (crew.inside or crew.people) - len(found.names)
    names = [*found.names, *[say(f"{unnamed} 人未記名", f"{unnamed} not named")] * (unnamed > 0)]
    times = say("未登記進入", "Not recorded as inside")
    if crew.entered_at:
        times = clock(crew.entered_at)
        times += (
            say(f"，{clock(crew.out_at)} 已撤出", f", out at {clock(crew.out_at)}")
            if crew.out_at
            else ""
        )
    told = [
        (Text("小組", "Crew"), f"{in_full(crew)} ×{crew.inside or crew.people}"),
        (Text("人員", "Who"), say("、", ", ").join(names)),
        (Text("最後位置", "Last place"), _place(crew, found.site) or say("未登記", "Not recorded")),
        (Text("進入", "Went in"), times),
        (Text("氣瓶", "Air"), air_in_words(viewer, crew) or say("未登記", "Not recorded")),
    ]
    return [(viewer.of(label), value) for label, value in told]


def _place(crew: Crew, site: str) -> str:
    return crew.task if crew.task.startswith(site) else dotted(site, crew.task)


def air_in_words(viewer: Viewer, crew: Crew) -> str:
    if not (crew.air and crew.inside and crew.turn_back_at):
        return ""
    at, bar, due = clock(crew.air[-1].at), crew.air[-1].bar, clock(crew.turn_back_at)
    return viewer.say(f"{bar} bar（{at}），{due} 折返", f"{bar} bar at {at}, turn back {due}")


def summary(viewer: Viewer, found: InDistress | None, since: datetime) -> Component:
    """Draws the facts with the two running clocks: since the call, and the crew's time inside."""
    rows: list[tuple[str, Child]] = [*facts(viewer, found)]
    if found and found.crew.inside and found.crew.entered_at:
        rows.append((viewer.say("已進入", "Inside for"), stopwatch(found.crew.entered_at)))
    rows.append((viewer.say("求救至今", "Since the call"), stopwatch(since)))
    return html.Dl([html.Div([html.Dt(a), html.Dd(b)]) for a, b in rows], className="distress")


def calls_for_help() -> Component:
    return live("div.stack", _calls_for_help)


def _calls_for_help(context: RenderContext) -> list[Part]:
    incident = context.incident
    return [
        part(each.id, summary, in_distress(incident, each.record), ordered_at(each))
        for each in maydays(incident)
    ]
