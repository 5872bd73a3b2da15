"""The incident's heading, objectives and situation, as the wall and the overview show them."""

from datetime import date, datetime

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import clock_on
from forms.hazards import Hazard
from forms.incident import Profile, Weather
from forms.organisation import Presence, Seat
from layouts.kit import html
from layouts.kit.blocks import badge, dotted, milliseconds, or_empty
from layouts.kit.components import attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.letters import uplink
from state.features.cycle import cycle_of
from state.features.hazards import demanded
from state.features.organisation import chart
from state.features.sites import EVERY_SITE, sites_at_risk
from state.registers import BRIEFING, PLAN, PROFILE, TIMES, WEATHER


def heading() -> Component:
    return live("div.incident", _heading)


def _heading(context: RenderContext) -> list[Part]:
    chief = chart(context.incident)[Seat.COMMANDER]
    commander = (
        chief.holder.name or chief.holder.agency if chief.presence is Presence.PRESENT else ""
    )
    withdrawn = context.incident.the(TIMES).withdrawn_at is not None
    peer = uplink(context.incident)
    cut_off = bool(peer and peer.url and not peer.live and not withdrawn)
    return [
        part("heading", _draw_heading, context.incident.the(PROFILE), commander, withdrawn, cut_off)
    ]


def _draw_heading(
    viewer: Viewer, profile: Profile, commander: str, withdrawn: bool, cut_off: bool
) -> Component:
    chief = f"{viewer.of(Seat.COMMANDER.label)} {commander}" if commander else ""
    # The place comes first, because a line that is too long loses its end.
    said = (profile.place, profile.category) if viewer.on_wall else ()
    scene = [each for each in said if each not in profile.name]
    return html.Div(
        [
            badge(viewer.say("演練", "DRILL"), "drill") if profile.drill else None,
            html.A(badge(viewer.say("已撤除 · 換事件", "Withdrawn · switch"), "warn"), href="/")
            if withdrawn
            else None,
            html.H1(profile.name),
            badge(viewer.say("△ 應變中心斷線", "△ No EOC link"), "warn") if cut_off else None,
            html.Span(dotted(*scene, chief, viewer.of(profile.level.label)), className="muted"),
        ]
    )


def elapsed() -> Component:
    return live("div.elapsed", _elapsed)


def _elapsed(context: RenderContext) -> list[Part]:
    if context.incident.the(TIMES).withdrawn_at:
        return []
    return [part("elapsed", _draw_elapsed, cycle_of(context.incident).onset, context.today)]


def _draw_elapsed(viewer: Viewer, onset: datetime, today: date) -> Component:
    at = clock_on(today, onset)
    label = html.Span(viewer.say(f"{at} 起，已 ", f"Since {at}, "), className="muted")
    return html.Span([label, html.B(**attributes(data_since=milliseconds(onset)))])


def objectives() -> Component:
    return live("div.prose", _objectives)


def _paragraphs(key: str, text: str) -> list[Part]:
    lines = filter(None, text.splitlines())
    return [part(f"{key}{index}", _draw_paragraph, line) for index, line in enumerate(lines)]


def _draw_paragraph(viewer: Viewer, text: str) -> Component:
    return html.P(text)


def _objectives(context: RenderContext) -> list[Part]:
    parts = _paragraphs("", context.incident.the(PLAN).objectives)
    return or_empty(parts, "尚未訂定行動目標（表單 2）", "No objectives yet (form 2)")


def situation() -> Component:
    return live("div.prose", _situation)


def _situation(context: RenderContext) -> list[Part]:
    return [*_setting(context), *_hazards(context), *_progress(context)]


def setting() -> Component:
    return live("div", _setting)


def _setting(context: RenderContext) -> list[Part]:
    the = context.incident.the
    return [part("setting", _draw_setting, the(PROFILE).place, the(WEATHER))]


def progress() -> Component:
    return live("div.prose.progress", _progress)


def _progress(context: RenderContext) -> list[Part]:
    briefing = context.incident.the(BRIEFING)
    return or_empty(
        _paragraphs("progress", briefing.progress or briefing.situation),
        "尚未填寫搶救進度（表單 1）",
        "No progress reported yet (form 1)",
    )


def hazard_badges() -> Component:
    return live("div.hazards", _hazards)


def _hazards(context: RenderContext) -> list[Part]:
    incident = context.incident
    ticked = [(each.hazard, sites_at_risk(incident, each)) for each in demanded(incident)]
    return [part("hazards", _draw_hazards, ticked)]


def _draw_setting(viewer: Viewer, place: str, weather: Weather) -> Component:
    force, humidity = weather.wind_force, weather.humidity
    air = dotted(
        weather.sky,
        weather.show("wind", viewer.lang),
        "" if force is None else viewer.say(f"{force} 級", f"force {force}"),
        "" if humidity is None else viewer.say(f"溼度 {humidity}%", f"RH {humidity}%"),
    )
    return html.Div([html.P(place), html.P(air)], className="muted")


def _draw_hazards(viewer: Viewer, ticked: list[tuple[Hazard, Text | None]]) -> Component:
    def where(sites: Text | None) -> str:
        return "" if sites is None or sites is EVERY_SITE else viewer.of(sites)

    badges = [
        badge(dotted(f"⚠ {viewer.of(hazard.label)}", where(sites)), "warn")
        for hazard, sites in ticked
    ]
    return html.Div(badges, className="badges")
