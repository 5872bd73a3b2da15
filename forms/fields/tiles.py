"""Converts between positions and the numbered tiles of a web map."""

from math import asinh, atan, degrees, pi, radians, sinh, tan

from forms.fields.coordinates import Point


def tile_of(point: Point, zoom: int) -> tuple[int, int]:
    across, down = (point.lon + 180) / 360, (1 - asinh(tan(radians(point.lat))) / pi) / 2
    return int(across * 2**zoom), int(down * 2**zoom)


def corner_of(x: float, y: float, zoom: int) -> Point:
    """Returns a tile's north-west corner. With fractions, it returns a point inside the tile."""
    lat = degrees(atan(sinh(pi * (1 - 2 * y / 2**zoom))))
    return Point.rounded(lat, x / 2**zoom * 360 - 180)
