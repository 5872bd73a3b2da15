"""A vector tile, cut down to what a scene's map draws: water, buildings, streets and names.

Layers are known by their names in the common schemas: OpenMapTiles, Shortbread and Protomaps.
"""

import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from dashboard.exchange import tile_decoder
from forms.fields.kinds import Json

EXTENT = 4096
MOST_BYTES = 32 * 1024 * 1024

_LAYERS = {
    "water": ("water", "water_polygons", "ocean", "waterway", "water_lines", "water_name"),
    "buildings": ("building", "buildings"),
    "streets": ("road", "roads", "streets", "transportation"),
    "street_names": ("transportation_name", "street_labels"),
    "places": ("place", "places", "place_labels"),
    "landmarks": ("poi", "pois"),
}
_ROLES = {name: role for role, names in _LAYERS.items() for name in names}
# A drawn width in metres. Tiles give a street's class, and not its real width.
_WIDTHS = {
    16: ("motorway", "trunk", "highway"),
    13: ("primary", "major_road"),
    11: ("secondary",),
    9: ("tertiary", "medium_road"),
    6: ("residential", "unclassified", "minor", "minor_road", "street", "living_street"),
    4: ("service", "track", "pedestrian", "busway"),
    1: ("footway", "path", "steps", "cycleway"),
}
_WIDTH_OF = {kind: width for width, kinds in _WIDTHS.items() for kind in kinds}
_RAMP = 6
# The kinds of landmark that people give directions by. Shops are left out, since their names would
# bury the map.
_LANDMARKS = frozenset(
    {
        *("hospital", "fire_station", "police", "school", "college", "university", "park"),
        *("town_hall", "townhall", "station", "railway", "stadium", "fuel", "library"),
    }
)
_NO_LANDMARKS = ("boundary", "boundaries", "housenumber", "addresses", "peak", "earth")
_NAMES = ("name:zh-Hant", "name", "name:zh", "name:latin")
_KINDS = ("highway", "_subclass", "subclass", "class", "kind", "amenity", "pmap:kind", "_class")


def decode(data: bytes) -> Json:
    """Returns a vector tile's water, streams, buildings, streets and names.

    Coordinates run from 0 to `EXTENT`, rightwards and downwards. A line or a ring is a flat list of
    them.
    """
    tile: Json = {"water": [], "streams": [], "buildings": [], "streets": [], "names": []}
    layers = tile_decoder.decode(_inflated(data), default_options={"y_coord_down": True})
    for layer_name, layer in layers.items():
        if role := _ROLES.get(layer_name):
            for feature in layer["features"]:
                _add(tile, role, feature, EXTENT / layer["extent"])
    return tile


class Named(NamedTuple):
    """A road's line or a landmark's point, as fractions of its tile."""

    name: str
    points: list[tuple[float, float]]
    is_road: bool
    rank: int  # 0 for the kinds of landmark that people give directions by


def named(data: bytes) -> Iterator[Named]:
    """Yields the roads and landmarks of a tile that have a name."""
    layers = tile_decoder.decode(_inflated(data), default_options={"y_coord_down": True})
    for layer_name, layer in layers.items():
        role, extent = _ROLES.get(layer_name, ""), layer["extent"]
        for feature in layer["features"] if layer_name not in _NO_LANDMARKS else ():
            properties, geometry = feature["properties"], feature["geometry"]
            name = next((str(properties[key])[:60] for key in _NAMES if properties.get(key)), "")
            form = geometry["type"].removeprefix("Multi")
            pieces = (
                geometry["coordinates"] if form != geometry["type"] else [geometry["coordinates"]]
            )
            rank = int(_LANDMARKS.isdisjoint(_kinds(properties)))
            for piece in pieces if name else ():
                points = {"Point": [piece], "LineString": piece}.get(form) or piece[0]
                points = [(x / extent, y / extent) for x, y in points]
                if (
                    form == "LineString"
                    and role in ("streets", "street_names")
                    and _width(properties)
                ):
                    yield Named(name, points, True, 0)
                elif form != "LineString" and role not in ("streets", "street_names", "places"):
                    x, y = (sum(axis) / len(points) for axis in zip(*points, strict=True))
                    if 0 <= x < 1 and 0 <= y < 1:  # A tile also holds a margin of its neighbours.
                        yield Named(name, [(x, y)], False, rank)


def _inflated(data: bytes) -> bytes:
    if data[:1] not in (b"\x1f", b"\x78"):
        return data
    inflating = zlib.decompressobj(zlib.MAX_WBITS | 32)  # gzip or zlib
    inflated = inflating.decompress(data, MOST_BYTES)
    if not inflating.eof:
        raise ValueError(f"cut short, or over {MOST_BYTES >> 20} MB once inflated")
    return inflated


def _add(tile: Json, role: str, feature: Json, scale: float) -> None:
    properties, geometry = feature["properties"], feature["geometry"]
    form = geometry["type"].removeprefix("Multi")
    pieces = geometry["coordinates"] if form != geometry["type"] else [geometry["coordinates"]]
    name = next((str(properties[key])[:40] for key in _NAMES if properties.get(key)), "")

    def flat(points: list[list[float]]) -> list[int]:
        return [round(axis * scale) for point in points for axis in point]

    for piece in pieces:
        if form == "Polygon" and role in ("water", "buildings"):
            tile[role].append({"rings": [flat(ring) for ring in piece], "name": name})
        elif form == "LineString" and role == "water":
            tile["streams"].append({"line": flat(piece), "name": name, "width": 3})
        elif form == "LineString" and role in ("streets", "street_names"):
            if width := _width(properties):
                drawn = {"unseen": True} if role == "street_names" else {}
                tile["streets"].append({"line": flat(piece), "name": name, "width": width} | drawn)
        elif form == "Point" and name and role in ("places", "landmarks", "water"):
            kind = next(_kinds(properties), "")
            if role != "landmarks" or kind in _LANDMARKS:
                tile["names"].append({"at": flat([piece]), "name": name})


def _kinds(properties: Mapping[str, Any]) -> Iterator[str]:
    return (str(properties[key]) for key in _KINDS if properties.get(key))


def _width(properties: Mapping[str, Any]) -> int:
    """Returns a street's drawn width in metres, or 0 for anything else, such as a railway."""
    widths = (
        _RAMP if kind.endswith("_link") else _WIDTH_OF.get(kind) for kind in _kinds(properties)
    )
    return next(filter(None, widths), 0)
