"""Indexes the named roads and landmarks of a vector basemap, around Taipei."""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

from google.protobuf.message import DecodeError

from dashboard.exchange import vector_tiles
from dashboard.exchange.basemap import Basemap, UnreadableBasemap
from forms.addresses import split_road
from forms.fields import Text
from forms.fields.coordinates import Point
from forms.fields.tiles import corner_of, tile_of
from state.addresses.index import landmark_key

# Tiles of this zoom have every lane and building.
DETAILED = 14
_NORTH_WEST, _SOUTH_EAST = Point(25.22, 121.45), Point(24.95, 121.67)


def _tiles(zoom: int) -> list[tuple[int, int]]:
    (west, north), (east, south) = tile_of(_NORTH_WEST, zoom), tile_of(_SOUTH_EAST, zoom)
    return list(product(range(west, east + 1), range(north, south + 1)))


def _named(
    basemap: Basemap, zoom: int, x: int, y: int
) -> Iterator[tuple[vector_tiles.Named, list[Point]]]:
    # A damaged tile costs only its own names.
    with suppress(UnreadableBasemap, DecodeError, zlib.error, ValueError, TypeError, LookupError):
        data = basemap.tile(zoom, x, y)
        for each in vector_tiles.named(data) if data else ():
            yield each, [corner_of(x + across, y + down, zoom) for across, down in each.points]


def index_basemap(
    source: Path, index: sqlite3.Connection, progress: Callable[[float], None]
) -> list[Text]:
    basemap = Basemap(source)
    if not basemap.vector:
        return [
            Text(
                "這是點陣底圖，無法用來查地標。",
                "Landmarks cannot be looked up in a raster basemap.",
            )
        ]
    zoom = min(max(DETAILED, basemap.zooms[0]), basemap.zooms[-1])
    tiles = _tiles(zoom)
    for done, (x, y) in enumerate(tiles):
        progress(done / len(tiles))
        for each, points in _named(basemap, zoom, x, y):
            if not each.is_road:
                row = (landmark_key(each.name), each.name, *points[0], each.rank)
                index.execute("INSERT INTO landmarks VALUES (?, ?, ?, ?, ?)", row)
            elif road := split_road(each.name):
                index.execute(
                    "INSERT INTO roads VALUES (?, ?, ?, ?, ?)", (*road[:4], json.dumps(points))
                )
    if index.execute("SELECT 1 FROM roads LIMIT 1").fetchone():
        return []
    return [Text("這份底圖沒有臺北市的街道名稱。", "This basemap names no street in Taipei.")]
