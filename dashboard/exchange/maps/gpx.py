"""Finds the waypoints, routes and tracks of a GPX file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from dashboard.exchange.maps.kml import number, plain_text
from dashboard.exchange.standards.markup import Element, every, first, line
from forms.scene.map_files import Feature, Geometry


def _about(element: Element) -> Feature:
    notes = (plain_text(first(element, tag)) for tag in ("desc", "cmt"))
    return Feature(line(element, "name"), description="\n".join(dict.fromkeys(filter(None, notes))))


def _through(about: Feature, geometry: Geometry, points: Iterable[Element]) -> Feature:
    pairs = tuple((number(each.get("lon")), number(each.get("lat"))) for each in points)
    return replace(about, geometry=geometry, pairs=pairs)


def gpx_features(root: Element) -> Iterator[Feature]:
    for waypoint in every(root, "wpt"):
        yield _through(_about(waypoint), Geometry.POINT, [waypoint])
    for route in every(root, "rte"):
        yield _through(_about(route), Geometry.LINE, every(route, "rtept"))
    for track in every(root, "trk"):
        about = _about(track)
        # A unit starts a segment after losing its fix. Joining two would draw a way nobody went.
        for segment in every(track, "trkseg"):
            yield _through(about, Geometry.LINE, every(segment, "trkpt"))
