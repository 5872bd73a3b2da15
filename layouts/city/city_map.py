"""The EOC's map, with a pin for each station."""

import re

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.coordinates import Point
from forms.incident import Level
from layouts.city.station import opens_station
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import dotted
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.map import bounds_of, draw_extent, map_canvas, map_frame, pinned
from state.city.standing import stations

_CITY, _MARGIN = Point(25.06, 121.55), 0.008  # degrees
_SYMBOLS = {Level.STAGING_BASE: Text("據", "B"), Level.SCENE_STATION: Text("站", "S")}


def city_map(viewer: Viewer) -> Component:
    return map_frame(
        viewer, "city", [live("div.map-canvas", _canvas)], [live("", _extent), live("", _unplaced)]
    )


def _canvas(context: RenderContext) -> list[Part]:
    return [part("map", _draw_canvas)]


def _draw_canvas(viewer: Viewer) -> Component:
    return map_canvas([live("", _pins)], viewer.on_wall)


def _pins(context: RenderContext) -> list[Part]:
    """Returns a part for each working station that has a position.

    Leaflet fixes a label's place when the label is added, so a part's key holds all its facts, and
    a pin that changes becomes a new part.
    """
    pins = (
        (
            each.station_id,
            each.name,
            each.level,
            each.position,
            each.alarm or bool(each.in_danger),
            station.stale,
            each.toll.trapped,
        )
        for station in stations(context.incident)
        for each in [station.standing]
        if each.position and (not each.withdrawn or each.in_danger)
    )
    return [part(repr(pin), _draw_pin, *pin) for pin in pins]


def _draw_pin(
    viewer: Viewer,
    station_id: str,
    name: str,
    level: Level,
    at: Point,
    alarm: bool,
    stale: bool,
    trapped: int | None,
) -> Component:
    symbol = "!" if alarm else "?" if stale else viewer.of(_SYMBOLS.get(level, Text("指", "CP")))
    style = "pin " + (
        "alert" if alarm else "warn" if stale else "area" if level is Level.STAGING_BASE else "post"
    )
    count = viewer.say(f"受困 {trapped}", f"{trapped} trapped") if trapped else ""
    # The label drops a bracketed suffix, since the table beside the map has the whole name. The
    # count is on a line of its own, so that it is never cut off.
    brief = re.sub(r"(?<=\S)\s*[（(][^（()）]*[）)]$", "", name)
    label = html.Span([brief, html.B(count) if count else None], className="words")
    words, content = dotted(name, count), list[Child]([html.I(symbol), label])
    if viewer.on_wall:
        return pinned(
            None, at, html.Div(content, className=style, **attributes(data_rank=int(not alarm)))
        )
    return pinned(
        None,
        at,
        button(
            content, opens_station(station_id), style, aria_label=words, data_rank=int(not alarm)
        ),
    )


def _extent(context: RenderContext) -> list[Part]:
    points = [
        each.standing.position for each in stations(context.incident) if each.standing.position
    ]
    around = [
        Point(lat + side, lon + side)
        for lat, lon in points or [_CITY]
        for side in (-_MARGIN, _MARGIN)
    ]
    return [part("extent", draw_extent, bounds_of(around), [])]


def _unplaced(context: RenderContext) -> list[Part]:
    count = sum(
        not (each.standing.position or each.standing.withdrawn)
        for each in stations(context.incident)
    )
    return [part("unplaced", _draw_unplaced, count)] if count else []


def _draw_unplaced(viewer: Viewer, count: int) -> Component:
    words = viewer.say(
        f"{count} 處未填座標，不在圖上", f"Not on the map, for want of a position: {count}"
    )
    return html.P(words, className="notice warn")
