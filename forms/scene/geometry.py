"""Geometry in metres. Over a few kilometres a flat plane is true to a few parts in 10,000."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import shapely

from forms.fields.coordinates import Point

_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137, 0.00669438


@dataclass(frozen=True)
class Plane:
    """A flat projection that measures metres east and north of an origin."""

    origin: Point

    @cached_property
    def _metres_in_a_degree(self) -> tuple[float, float]:
        latitude = math.radians(self.origin.lat)
        curve = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        east = _RADIUS * math.cos(latitude) / curve**0.5
        north = _RADIUS * (1 - _ECCENTRICITY_SQUARED) / curve**1.5
        return math.radians(east), math.radians(north)

    def metres(self, point: Point) -> tuple[float, float]:
        east, north = self._metres_in_a_degree
        return (point.lon - self.origin.lon) * east, (point.lat - self.origin.lat) * north

    def point(self, east: float, north: float) -> Point:
        across, up = self._metres_in_a_degree
        return Point.rounded(self.origin.lat + north / up, self.origin.lon + east / across)

    def polygon(self, corners: Iterable[Point]) -> shapely.Polygon:
        return shapely.Polygon([self.metres(corner) for corner in corners])

    def dot(self, point: Point) -> shapely.Point:
        return shapely.Point(self.metres(point))


def rectangle(centre: Point, width: float, depth: float, turned: float) -> tuple[Point, ...]:
    """Returns a rectangle's corners, clockwise from top left. `turned` is in degrees clockwise."""
    sine, cosine = math.sin(math.radians(turned)), math.cos(math.radians(turned))
    signs = ((-1, 1), (1, 1), (1, -1), (-1, -1))
    corners = ((across * width / 2, up * depth / 2) for across, up in signs)
    plane = Plane(centre)
    return tuple(plane.point(x * cosine + y * sine, y * cosine - x * sine) for x, y in corners)
