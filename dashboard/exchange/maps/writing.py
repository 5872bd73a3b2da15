"""Writes the scene as KML 2.2 and as GeoJSON (RFC 7946).

Neither format has circles or turned rectangles, so those are written as polygons. Properties whose
names start with `OURS` let a post read such a shape back as it was.
"""

import json
import math
import re
from collections.abc import Iterator
from datetime import datetime

import shapely
from lxml import etree

from dashboard.exchange.standards.markup import Element
from forms.fields import Lang, Text
from forms.fields.coordinates import Point, wgs84
from forms.fields.kinds import Json
from forms.fields.times import TAIPEI, roc
from forms.scene.geometry import Plane
from forms.scene.map import Mark, Route, Zone
from forms.scene.map_files import Drawn, Feature, Geometry
from state.incident import Incident
from state.registers import MARKS, PROFILE, ROUTES, ZONES
from state.scene.map import placed

OURS = "post_"
DRILL = Text("【演練】", "[DRILL] ")
_KML = "http://www.opengis.net/kml/2.2"
_CIRCLE_SIDES = 128
# Zones have the colours of the dark theme, which show best on aerial photos.
_COLOURS = {
    "hot": "#ff8a3d",
    "warm": "#f0d24a",
    "cold": "#4fd1b0",
    "cordon": "#222c38",
    "detour": "#6239c9",
    "site": "#ff8a3d",
}
_OTHER_COLOUR = "#2f7fd8"
_FILL_OPACITY, _LINE_WIDTH = 0.25, 3
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def is_drill(feature: Feature) -> bool:
    return feature.data.get(f"{OURS}drill") == "true"


def outline_of(shape: Zone | Mark) -> tuple[Point, ...]:
    if isinstance(shape, Mark):
        return shape.corners
    if not (shape.centre and shape.radius):
        return shape.outline
    plane, radius = Plane(shape.centre), shape.radius
    # On a small circle, more sides would be shorter than the rounding of their corners.
    sides = min(_CIRCLE_SIDES, 16 * radius)
    angles = (math.tau * side / sides for side in range(sides))
    return tuple(plane.point(radius * math.cos(each), radius * math.sin(each)) for each in angles)


def _geometry(shape: Drawn) -> tuple[Geometry, list[Point]]:
    if isinstance(shape, Route):
        return Geometry.LINE, list(shape.path)
    if isinstance(shape, Mark) and not shape.corners:
        return Geometry.POINT, [shape.position]
    ring = list(outline_of(shape))
    ring += ring[:1] if ring[0] != ring[-1] else []
    # Both formats want an outline to run anticlockwise.
    anticlockwise = shapely.LineString([(each.lon, each.lat) for each in ring])
    return Geometry.AREA, ring if shapely.is_ccw(anticlockwise) else ring[::-1]


def _measures(shape: Drawn) -> dict[str, object]:
    if isinstance(shape, Zone) and shape.centre:
        return {"centre": wgs84(shape.centre), "radius": shape.radius}
    if isinstance(shape, Mark) and shape.corners:
        sizes = shape.model_dump(include={"width", "depth", "turned"})
        return {"position": wgs84(shape.position), **sizes}
    return {}


def _features(incident: Incident, lang: Lang) -> Iterator[Feature]:
    drill = incident.the(PROFILE).drill
    shapes: list[tuple[Text, Text, Drawn]] = [
        *((ZONES.title, each.called(), each) for each in incident.records(ZONES)),
        *((ROUTES.title, each.called(), each) for each in incident.records(ROUTES)),
        *((MARKS.title, each.name, each.entry.record) for each in placed(incident)),
    ]
    for folder, name, shape in shapes:
        geometry, points = _geometry(shape)
        ours = {"kind": shape.kind, **_measures(shape)} | ({"drill": "true"} if drill else {})
        yield Feature(
            # Other tools merge files and drop their titles, so every shape says that it is a drill.
            name=DRILL.to(lang) * drill + name.to(lang),
            geometry=geometry,
            pairs=tuple((each.lon, each.lat) for each in points),
            folder=folder.to(lang),
            description=shape.kind.label.to(lang),
            data={OURS + key: str(value) for key, value in ours.items()},
        )


def title_of(incident: Incident, lang: Lang) -> str:
    profile = incident.the(PROFILE)
    return DRILL.to(lang) * profile.drill + profile.name


def _colour(kind: str) -> str:
    return _COLOURS.get(kind, _OTHER_COLOUR)


def _geojson_feature(feature: Feature) -> Json:
    """Returns a feature, with its colours in the "simplestyle" properties that viewers know."""
    colour = _colour(feature.data[f"{OURS}kind"])
    style: Json = {"stroke": colour, "stroke-width": _LINE_WIDTH}
    geometry: Json = {"type": "LineString", "coordinates": feature.pairs}
    if feature.geometry is Geometry.POINT:
        style = {"marker-color": colour}
        geometry = {"type": "Point", "coordinates": feature.pairs[0]}
    elif feature.geometry is Geometry.AREA:
        style |= {"fill": colour, "fill-opacity": _FILL_OPACITY}
        geometry = {"type": "Polygon", "coordinates": [feature.pairs]}
    properties = {"name": feature.name, "description": feature.description, **feature.data, **style}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def geojson(incident: Incident, lang: Lang, now: datetime) -> bytes:
    collection = {
        "type": "FeatureCollection",
        "name": title_of(incident, lang),
        "as_at": now.astimezone(TAIPEI).isoformat(timespec="seconds"),
        "drill": incident.the(PROFILE).drill,
        "features": list(map(_geojson_feature, _features(incident, lang))),
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def _add(parent: Element, path: str, text: str = "", **attributes: str) -> Element:
    """Adds a chain of elements such as "Point/coordinates", and returns the last."""
    for tag in path.split("/"):
        parent = etree.SubElement(parent, f"{{{_KML}}}{tag}")
    parent.text = _NOT_XML.sub("", text) or None
    parent.attrib.update(attributes)
    return parent


def _add_style(document: Element, kind: str) -> None:
    colour = _colour(kind)
    backwards = colour[5:7] + colour[3:5] + colour[1:3]  # KML's order is opacity, blue, green, red.
    style = _add(document, "Style", id=kind)
    _add(style, "IconStyle/color", f"ff{backwards}")
    line = _add(style, "LineStyle")
    _add(line, "color", f"ff{backwards}")
    _add(line, "width", str(_LINE_WIDTH))
    _add(style, "PolyStyle/color", f"{round(255 * _FILL_OPACITY):02x}{backwards}")


def _add_placemark(folder: Element, feature: Feature) -> None:
    placemark = _add(folder, "Placemark")
    _add(placemark, "name", feature.name)
    # Viewers show a description as HTML, so it never holds anything that a person typed.
    _add(placemark, "description", feature.description)
    _add(placemark, "styleUrl", "#" + feature.data[f"{OURS}kind"])
    extended = _add(placemark, "ExtendedData")
    for name, value in feature.data.items():
        _add(_add(extended, "Data", name=name), "value", value)
    paths = {Geometry.POINT: "Point", Geometry.AREA: "Polygon/outerBoundaryIs/LinearRing"}
    geometry = _add(placemark, paths.get(feature.geometry, "LineString"))
    if feature.geometry is Geometry.LINE:
        _add(geometry, "tessellate", "1")  # Without this, a long line passes under hills.
    _add(geometry, "coordinates", " ".join(f"{lon},{lat}" for lon, lat in feature.pairs))


def kml(incident: Incident, lang: Lang, now: datetime) -> bytes:
    features = list(_features(incident, lang))
    root = etree.Element(f"{{{_KML}}}kml", nsmap={None: _KML})
    document = _add(root, "Document")
    _add(document, "name", title_of(incident, lang))
    _add(document, "description", Text(f"截至 {roc(now)}", f"As at {roc(now)}").to(lang))
    for kind in dict.fromkeys(each.data[f"{OURS}kind"] for each in features):
        _add_style(document, kind)
    folders: dict[str, Element] = {}
    for feature in features:
        if feature.folder not in folders:
            folders[feature.folder] = _add(document, "Folder")
            _add(folders[feature.folder], "name", feature.folder)
        _add_placemark(folders[feature.folder], feature)
    return bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True))
