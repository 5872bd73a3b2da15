"""The scene's map.

dash-leaflet draws the saved shapes, and assets/scripts/map adds the background and the drawing
tools.
"""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import dash_leaflet as dl
from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.coordinates import Point
from forms.incident import Level, Weather
from forms.scene.areas import PINS, STANDARDS, MarkKind
from forms.scene.geometry import Plane, rectangle
from forms.scene.map import Route, RouteKind, SitePlan, Zone, ZoneKind
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import dotted
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.damage.layers import LAYERS, layer_sizes
from state.damage.lists import scene_at
from state.entry import Entry
from state.registers import CASES, PLACES, ROUTES, SITE_PLANS, WEATHER, ZONES
from state.scene.map import Placed, placed

# Where a map opens before anything is drawn: Taipei Main Station.
START = (25.0478, 121.517)
_SYMBOLS = {
    "open": "⚑",
    "done": "✓",
    "shelter": "⌂",
    "hospital": "✚",
    "station": "★",
    "machinery": "⚙",
    "danger": "△",
    "other": "◆",
}


def scene_map(viewer: Viewer, name: str, *tools: Child) -> Component:
    window: list[Child] = [
        live("div.map-canvas", _canvas, bool(tools) or viewer.on_wall),
        None if viewer.at_the_eoc else live("div.wind", _wind),
    ]
    below = [live("", _layers), live("ul.legend", _legend), live("", _extent)]
    return map_frame(viewer, name, window, below, *tools)


def map_frame(
    viewer: Viewer, name: str, shown: Sequence[Child], below: list[Component], *tools: Child
) -> Component:
    """Returns a map's frame and zoom buttons, around `shown` and `tools` and above `below`.

    The browser keeps a separate pan and zoom for each `name`.
    """
    zoom = [
        button(None, {"zoom": 1}, data_icon="plus", aria_label=viewer.say("放大", "Zoom in")),
        button(None, {"zoom": -1}, data_icon="minus", aria_label=viewer.say("縮小", "Zoom out")),
        button(
            None,
            {"zoom": 0},
            data_icon="scan",
            aria_label=viewer.say("顯示全部", "Show everything"),
        ),
    ]
    window = [
        *shown,
        html.Div(zoom, className="zoom"),
        html.Div(className="credit"),
        *tools,
    ]
    return html.Div(
        [
            html.Div(window, className="map-window"),
            *below,
        ],
        className="map",
        **attributes(data_map=name),
    )


def key_of(shape: Entry[Any] | Placed) -> str:
    entry = shape.entry if isinstance(shape, Placed) else shape
    return f"{entry.register.name}:{entry.id}"


def _canvas(context: RenderContext, wheel: bool) -> list[Part]:
    return [part("map", _draw_canvas, wheel)]


def _draw_canvas(viewer: Viewer, wheel: bool) -> Component:
    return map_canvas([live("", select) for select in (_zones, _routes, _marks)], wheel)


def map_canvas(shapes: list[Component], wheel: bool) -> Component:
    """Returns the Leaflet map that holds the given regions of shapes.

    The map itself is drawn only once, and only the regions change, so no push can move the view.
    """
    container: Component = dl.MapContainer(
        [*shapes, dl.ScaleControl(position="bottomleft", imperial=False, maxWidth=160)],
        center=START,
        zoom=17,
        minZoom=7,
        maxZoom=22,
        zoomSnap=0.1,
        scrollWheelZoom=wheel,
        zoomControl=False,
        attributionControl=False,
        trackViewport=False,
    )
    return container


def pinned(shape: Component | None, at: Point, label: Component) -> Component:
    tooltip = dl.Tooltip(label, permanent=True, direction="center", opacity=1)
    anchor = dl.CircleMarker(
        tooltip, center=at, radius=0, stroke=False, fill=False, interactive=False
    )
    group: Component = dl.LayerGroup([shape, anchor])
    return group


def _path(key: str, style: str, pane: str) -> dict[str, object]:
    return {"id": key, "className": f"shape {style}", "pane": pane, "bubblingMouseEvents": False}


def _label(viewer: Viewer, key: str, style: str, symbol: str, name: str, rank: int) -> Component:
    """Returns a shape's label. Where labels collide, the one of lower `rank` keeps its place."""
    content: list[Child] = [
        html.I(symbol) if symbol else None,
        html.Span(name, className="words"),
    ]
    more = attributes(data_rank=rank, data_key=key)
    if viewer.on_wall:
        return html.Div(content, className=f"pin {style}", **more)
    return button(content, {"select": key}, f"pin {style}", aria_label=name, **more)


# Leaflet fixes a layer's class and its label's place when it is added, so each version of a shape
# is a part of its own.
def _zones(context: RenderContext) -> list[Part]:
    zones = context.incident.entries(ZONES)
    return [part(f"{each.id}@{each.stamp.seq}", _draw_zone, each) for each in zones]


def _draw_zone(viewer: Viewer, entry: Entry[Zone]) -> Component:
    zone, key = entry.record, key_of(entry)
    style = _path(key, zone.kind, zone.kind)
    if zone.centre and zone.radius:
        shape = dl.Circle(center=zone.centre, radius=zone.radius, **style)
        top = Plane(zone.centre).point(0, zone.radius)
    else:
        shape = dl.Polygon(positions=zone.outline, **style)
        top = max(_middles((*zone.outline, zone.outline[0])))
    label = _label(viewer, key, f"edge {zone.kind}", "", viewer.of(zone.called()), 2)
    return pinned(shape, top, label)


def _middles(points: Sequence[Point]) -> list[Point]:
    pairs = pairwise(points)
    return [Point.rounded((a.lat + b.lat) / 2, (a.lon + b.lon) / 2) for a, b in pairs]


def _routes(context: RenderContext) -> list[Part]:
    routes = context.incident.entries(ROUTES)
    return [part(f"{each.id}@{each.stamp.seq}", _draw_route, each) for each in routes]


def _draw_route(viewer: Viewer, entry: Entry[Route]) -> Component:
    route, key = entry.record, key_of(entry)
    middles = _middles(route.path)
    line = dl.Polyline(positions=route.path, **_path(key, route.kind, "overlayPane"))
    name = route.name or viewer.of(route.kind.label)
    label = _label(viewer, key, f"edge {route.kind}", "", name, 5)
    return pinned(line, middles[len(middles) // 2], label)


def _marks(context: RenderContext) -> list[Part]:
    return [
        part(f"{each.entry.id}@{each.entry.stamp.seq}", _draw_mark, each)
        for each in placed(context.incident)
    ]


def symbol_of(viewer: Viewer, mark: Placed) -> tuple[str, str]:
    """Returns a mark's symbol and CSS class.

    For a team with people in the hot zone, the symbol is their number.
    """
    kind = mark.entry.record.kind
    symbol = str(mark.inside) if mark.inside else viewer.of(STANDARDS[kind].symbol)
    style = f"{kind if kind in PINS else 'area'} {'inside' if mark.inside else ''}".strip()
    if mark.warning:
        return "!", f"{style} {'alert' if mark.in_danger else 'warn'}"
    return symbol, style


def _draw_mark(viewer: Viewer, mark: Placed) -> Component:
    record, key = mark.entry.record, key_of(mark)
    box = None
    if record.corners:
        box = dl.Polygon(positions=record.corners, **_path(key, "area", "overlayPane"))
    symbol, style = symbol_of(viewer, mark)
    ranks = {MarkKind.TEAM: 1, MarkKind.POST: 1, MarkKind.SITE: 1, MarkKind.NOTE: 6}
    rank = 0 if mark.warning else ranks.get(record.kind, 4 if STANDARDS[record.kind].part_of else 3)
    if record.kind is MarkKind.NOTE:
        symbol, style = "", "edge note"
    # A long label is cut off at its end, and the end of an address is what tells sites apart.
    name = re.sub("^[臺台]北市(?:..區)?(?=.+[路街道])", "", viewer.of(mark.name))
    return pinned(box, record.position, _label(viewer, key, style, symbol, name, rank))


def _corners(zone: Zone) -> Iterable[Point]:
    if zone.centre and zone.radius:
        return rectangle(zone.centre, 2 * zone.radius, 2 * zone.radius, 0)
    return zone.outline


def _extent(context: RenderContext) -> list[Part]:
    """Returns the part that tells the browser which area to show, and the site plans to paint.

    Routes and site plans run far beyond the scene, so they set the area only if there is no zone or
    mark.
    """
    incident = context.incident
    plans = incident.entries(SITE_PLANS)
    marks = [each.entry.record for each in placed(incident)]
    points = [point for zone in incident.records(ZONES) for point in _corners(zone)]
    points += [point for mark in marks for point in mark.corners or [mark.position]]
    points = points or [point for route in incident.records(ROUTES) for point in route.path]
    points = points or [point for plan in plans for point in plan.record.corners]
    if not points and (middle := scene_at(incident)):
        points = list(rectangle(middle, 200, 200, 0))
    return [part("extent", draw_extent, bounds_of(points) if points else None, plans)]


def bounds_of(points: Sequence[Point]) -> list[list[float]]:
    return [[limit(axis) for axis in zip(*points, strict=True)] for limit in (min, max)]


def draw_extent(
    viewer: Viewer, bounds: list[list[float]] | None, plans: list[Entry[SitePlan]]
) -> Component:
    shown = [{"key": key_of(each), **each.record.model_dump(exclude={"name"})} for each in plans]
    extent = json.dumps({"bounds": bounds, "plans": shown})
    return html.Div(hidden=True, **attributes(data_extent=extent))


def _layers(context: RenderContext) -> list[Part]:
    counts = layer_sizes(context.incident)
    seq = max(context.incident.changed_at(each) for each in (CASES, PLACES))
    return [part("layers", _draw_layers, counts, context.incident.version_at(seq))] if seq else []


def _draw_layers(viewer: Viewer, counts: dict[str, int], version: str) -> Component:
    toggles = [
        button(f"{label} {count:,}", {"layer": name}, data_layer=name, data_symbol=_SYMBOLS[name])
        for name, count in counts.items()
        for label in [f"{_SYMBOLS[name]} {viewer.of(LAYERS[name])}"]
    ]
    return html.Div(toggles, className="layers", **attributes(data_layers=version))


def _wind(context: RenderContext) -> list[Part]:
    return [part("wind", _draw_wind, context.incident.the(WEATHER))]


def _draw_wind(viewer: Viewer, weather: Weather) -> Component:
    """Returns the wind indicator. Its arrow points downwind, the way that smoke and gas will go."""
    force, arrow = weather.wind_force, None
    if weather.wind_from is not None:
        turned = f"{weather.wind_from}deg"
        arrow = html.I(className="arrow", style={"rotate": turned})
    wind = weather.show("wind", viewer.lang)
    words = dotted(
        viewer.say(wind, f"Wind: {wind.lower()}")
        if wind
        else viewer.say("風向未填", "No wind given"),
        "" if force is None else viewer.say(f"{force} 級", f"force {force}"),
    )
    return html.Div([html.B("N↑", className="north"), arrow, html.Span(words)])


def _legend(context: RenderContext) -> list[Part]:
    incident = context.incident
    drawn = {each.kind for each in incident.records(ROUTES)}
    # The EOC has no zones of its own, unless a program has drawn some there.
    zoned = incident.level is not Level.EOC or incident.count(ZONES)
    lines = [*(ZoneKind if zoned else ()), *(kind for kind in RouteKind if kind in drawn)]
    marks = placed(incident)
    parts = [part(kind, _draw_key, f"swatch {kind}", Text("", ""), kind.label) for kind in lines]
    if any(each.inside for each in marks):
        crew = Text("熱區內人數", "People inside")
        parts.append(part("inside", _draw_key, "symbol team inside", Text("#", "#"), crew))
    for kind in MarkKind:
        if kind is not MarkKind.NOTE and any(each.entry.record.kind is kind for each in marks):
            style = f"symbol {kind if kind in PINS else 'area'}"
            parts.append(part(kind, _draw_key, style, STANDARDS[kind].symbol, kind.label))
    return parts


def _draw_key(viewer: Viewer, style: str, symbol: Text, label: Text) -> Component:
    return html.Li([html.I(viewer.of(symbol)), viewer.of(label)], className=style)
