"""The EOC's first steps, and the stations that take their place on its first page."""

from dash.development.base_component import Component

from layouts.city import changes, stations
from layouts.city.city_map import city_map
from layouts.city.correspondence import instruct_all
from layouts.city.overlaps import caution
from layouts.city.totals import summary_button
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import card, line_with
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.keys import issue_key
from state.registers import ACTIVATIONS, CASES, KEYS, STATIONS


def first_steps() -> Component:
    return live("", _first_steps)


def _first_steps(context: RenderContext) -> list[Part]:
    """Returns the steps until a station is linked, or the EOC has begun to work without one."""
    incident = context.incident
    if incident.count(STATIONS) or incident.count(CASES):
        return []
    issued, activated = bool(incident.entries(KEYS)), bool(incident.entries(ACTIVATIONS))
    return [part("steps", _draw_first_steps, issued, activated)]


def _draw_first_steps(viewer: Viewer, issued: bool, activated: bool) -> Component:
    say, staff = viewer.say, viewer.may(issue_key)

    def step(title: str, how: str, label: str, page: str, style: str = "") -> Component:
        words: list[Child] = [html.B(title), html.Div(how, className="muted")]
        return line_with(words, button(label, goes(page), style) if staff else None)

    pairing = (
        say(
            "金鑰已核發，等對方輸入。連上後就會出現在這裡。",
            "A key is issued. The station appears here once it has entered it.",
        )
        if issued
        else say(
            "每個指揮所或據點發一把金鑰，由對方在「連線」輸入。開在這台電腦上的會自動連上。",
            "Issue a key for each to enter under Link. One on this computer links by itself.",
        )
    )
    steps = [
        step(
            say("1. 連上指揮所與據點", "1. Link the posts and bases"),
            pairing,
            say("連線與金鑰", "Links and keys"),
            "link",
            "primary" * (not issued),
        ),
        step(
            say("2. 登記開設層級", "2. Record the activation level") + " ✓" * activated,
            say("記下幾級開設、何時開設。", "Say at which level the EOC has opened, and when."),
            say("速報", "Quick reports"),
            "quick",
        ),
        step(
            say("3. 登錄通報進來的災情", "3. Enter the damage that is reported"),
            say("逐案登錄，或匯入案件清冊。", "Enter each case, or import a list of them."),
            say("災情查報", "Damage reports"),
            "damage",
        ),
    ]
    who = say(
        "這幾步由計畫組幕僚或指揮官操作。各處連上後，你就能在這裡簽收、指示與調度。",
        "Planning or the commander takes these steps. Once stations are linked, you acknowledge, "
        "instruct and dispatch from here.",
    )
    return card(
        say("從這裡開始", "Start here"),
        None if staff else html.P(who),
        html.Ul(steps, className="records"),
        style="wide",
    )


def figures(viewer: Viewer) -> list[Child]:
    return [stations.figures(), None if viewer.on_wall else changes.seen_bar(viewer), caution()]


def linked_stations() -> Component:
    return live("", _linked)


def _linked(context: RenderContext) -> list[Part]:
    if context.incident.count(STATIONS):
        placed = any(each.position for each in context.incident.records(STATIONS))
        return [part("table", _draw_table), *[part("map", _draw_map)] * placed]
    return [] if _first_steps(context) else [part("table", _draw_table)]


def _draw_table(viewer: Viewer) -> Component:
    return card(
        [viewer.of(stations.TITLE), stations.summary()],
        html.Div(stations.station_table(viewer), className="city-table", tabIndex=0),
        actions=[summary_button(viewer), instruct_all(viewer)],
        style="wide",
    )


def _draw_map(viewer: Viewer) -> Component:
    return html.Div(city_map(viewer), className="card city-map wide")
