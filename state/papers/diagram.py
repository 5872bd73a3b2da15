"""Draws the map as a diagram for printed documents."""

from forms.fields import Text
from forms.fields.coordinates import Point
from forms.scene.areas import PINS, STANDARDS, MarkKind
from forms.scene.geometry import Plane
from forms.scene.map import Zone
from forms.staff.paper import Cell, Diagram, Shape, Underlay
from state.papers.writer import Writer
from state.registers import ROUTES, SITE_PLANS, WEATHER, ZONES
from state.scene.map import placed

_TITLE = Text("現場部署圖", "Deployment diagram")


def _outline(zone: Zone) -> tuple[Point, ...]:
    if zone.outline:
        return zone.outline
    plane = Plane(zone.middle)
    return tuple(plane.point(*corner) for corner in zone.shape(plane).exterior.coords[:-1:4])


def diagram_cell(
    w: Writer, height: int, *, named: bool = True, across: int = 1, down: int = 1
) -> Cell:
    """Returns a cell that holds the deployment diagram.

    If `named` is False, the names that people typed are left off.
    """
    incident, shapes = w.incident, []
    for zone in sorted(incident.records(ZONES), key=lambda each: each.kind != "cold"):
        outline, name = _outline(zone), zone.called() if named else zone.kind.label
        shapes.append(Shape(zone.kind.value, w.of(name), outline, max(outline)))
    for route in incident.records(ROUTES):
        name = route.called() if named else route.kind.label
        shapes.append(
            Shape(route.kind.value, w.of(name), route.path, route.path[len(route.path) // 2])
        )
    for mark in placed(incident):
        record, kind = mark.entry.record, mark.entry.record.kind
        if named or kind is not MarkKind.NOTE:
            symbol = str(mark.inside) if mark.inside else w.of(STANDARDS[kind].symbol)
            style, name = kind.value if kind in PINS else "area", mark.name if named else kind.label
            shapes.append(Shape(style, w.of(name), record.corners, record.position, symbol))
    plans = tuple(
        Underlay(each.picture_id, each.corners, each.opacity)
        for each in incident.records(SITE_PLANS)
    )
    if not (shapes or plans):
        return Cell("", w.of(_TITLE), lines=height // 5, across=across, down=down)
    weather = incident.the(WEATHER)
    diagram = Diagram(tuple(shapes), plans, weather.show("wind", w.lang), weather.wind_from, height)
    return Cell("", w.of(_TITLE), across=across, down=down, diagram=diagram)
