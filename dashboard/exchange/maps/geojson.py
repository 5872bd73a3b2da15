"""Finds the features of a GeoJSON file."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dashboard.exchange.maps.kml import number
from dashboard.exchange.refusals import refused, refusing_bad_json
from forms.scene.map_files import Feature, Geometry, Pair

_DEEPEST = 10
_NAMES = ("name", "名稱", "title")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _pairs(positions: Any) -> tuple[Pair, ...]:
    return tuple(
        (number(each[0]), number(each[1])) if len(_listed(each)) > 1 else (math.nan, math.nan)
        for each in _listed(positions)
    )


def _geometries(geometry: Any, about: Feature, depth: int = 0) -> Iterator[Feature]:
    kind = str(geometry.get("type")) if isinstance(geometry, dict) and depth < _DEEPEST else ""
    members = "geometries" if kind == "GeometryCollection" else "coordinates"
    inside = _listed(geometry.get(members)) if kind else []
    if not inside:
        yield about
    elif kind == "GeometryCollection":
        for each in inside:
            yield from _geometries(each, about, depth + 1)
    elif kind.startswith("Multi"):
        for each in inside:
            part = {"type": kind.removeprefix("Multi"), "coordinates": each}
            yield from _geometries(part, about, depth + 1)
    elif kind == "Point":
        yield replace(about, geometry=Geometry.POINT, pairs=_pairs([inside]))
    elif kind == "LineString":
        yield replace(about, geometry=Geometry.LINE, pairs=_pairs(inside))
    elif kind == "Polygon":
        yield replace(about, geometry=Geometry.AREA, pairs=_pairs(inside[0]), holes=len(inside) - 1)
    else:
        yield about


def _feature(feature: Any) -> Iterator[Feature]:
    if not (isinstance(feature, dict) and feature.get("type") == "Feature"):
        return _geometries(feature, Feature())
    properties = feature.get("properties")
    items = properties.items() if isinstance(properties, dict) else ()
    data = {name: str(value) for name, value in items if isinstance(value, str | int | float)}
    name = next((value for key, value in data.items() if key.lower() in _NAMES), "")
    about = Feature(name, description=data.pop("description", ""), data=data)
    return _geometries(feature.get("geometry"), about)


def geojson_features(text: str) -> Iterator[Feature]:
    with refusing_bad_json():
        whole = json.loads(text)
    if not (isinstance(whole, dict) and whole.keys() & {"features", "geometry", "type"}):
        raise refused("是 JSON，但不是 GeoJSON", "this is JSON, but not GeoJSON")
    # Before RFC 7946 a file could name its datum. TWD67's numbers look like those of TWD97.
    if any(code in str(whole.get("crs")) for code in ("3821", "3827", "3828")):
        raise refused(
            "座標是 TWD67，與 TWD97 相差約 850 公尺，請先換算",
            "it is in TWD67, which is about 850 m from TWD97: convert it first",
        )
    for feature in _listed(whole["features"]) if "features" in whole else [whole]:
        yield from _feature(feature)
