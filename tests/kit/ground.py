"""Places around 華山分隊, and made-up pictures and basemaps."""

import gzip
import io
import math
import sqlite3
from contextlib import closing

import mapbox_vector_tile
from PIL import Image

LAT, LON = 25.04727, 121.52082


def at(east, north):
    """Returns the [lat, lon] that is so many metres east and north of the origin.

    The lengths of a degree are taken from a table, for 25° N.
    """
    return [round(LAT + north / 110_774, 6), round(LON + east / 100_911, 6)]


def square(half):
    return [at(-half, -half), at(half, -half), at(half, half), at(-half, half)]


def photo(size=(60, 40), kind="JPEG", mode="RGB", colour="blue", **saving):
    """Returns the bytes of an image that is one colour, with a red top left quarter."""
    image = Image.new("RGB", size, colour)
    image.paste("red", (0, 0, size[0] // 2, size[1] // 2))
    file = io.BytesIO()
    image.convert(mode).save(file, kind, **saving)
    return file.getvalue()


def tile_at(zoom, lat=LAT, lon=LON):
    north = math.asinh(math.tan(math.radians(lat))) / math.pi
    return zoom, int((lon + 180) / 360 * 2**zoom), int((1 - north) / 2 * 2**zoom)


def mbtiles(path, tiles, **metadata):
    """Writes an MBTiles file. `tiles` is keyed by (zoom, column, row counted from the north)."""
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("CREATE TABLE metadata (name, value)")
        connection.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        connection.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
        rows = [(z, x, 2**z - 1 - y, data) for (z, x, y), data in tiles.items()]
        connection.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", rows)
    return path


def vector_tile(layers, extent=4096, pack=gzip.compress):
    """Returns an encoded vector tile.

    `layers` maps a layer's name to (WKT geometry, properties) pairs, with y running downward.
    """
    listed = [
        {
            "name": name,
            "features": [{"geometry": wkt, "properties": tags} for wkt, tags in features],
        }
        for name, features in layers.items()
    ]
    options = {"y_coord_down": True, "extents": extent}
    return pack(mapbox_vector_tile.encode(listed, default_options=options))
