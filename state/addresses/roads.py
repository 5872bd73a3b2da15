"""Finds crossings and streets from the lines of a vector basemap."""

from typing import Any

from shapely import from_geojson, get_coordinates
from shapely.ops import nearest_points

from forms.addresses import Spot
from forms.fields.coordinates import Point
from state.addresses.index import Index, metres_between

# These are metres. The carriageways of two wide roads meet at several points of one crossing.
ONE_CROSSING = 120
TOUCHING = 25


class Roads(Index):
    def _lines(self, spot: Spot) -> Any:
        query = "SELECT line FROM roads WHERE street = ? AND ? IN ('', section)"
        query += " AND lane = ? AND alley = ?"
        found = self.rows(query, spot.street, spot.section, spot.lane, spot.alley)
        lines = ",".join(line for (line,) in found)
        return from_geojson(f'{{"type": "MultiLineString", "coordinates": [{lines}]}}')

    def crossings(self, one: Spot, other: Spot) -> list[Point]:
        first, second = self._lines(one), self._lines(other)
        if first.is_empty or second.is_empty:
            return []
        points = [Point(*each) for each in get_coordinates(first.intersection(second)).tolist()]
        if not points:
            a, b = (Point(each.x, each.y) for each in nearest_points(first, second))
            points = [a] if metres_between(a, b) <= TOUCHING else []
        groups: list[list[Point]] = []
        for point in points:
            near = (each for each in groups if metres_between(each[0], point) <= ONE_CROSSING)
            if (group := next(near, None)) is None:
                groups.append(group := [])
            group.append(point)
        return [
            Point.rounded(*(sum(axis) / len(each) for axis in zip(*each, strict=True)))
            for each in groups
        ]

    def along(self, spot: Spot, most: int) -> list[Point]:
        """Returns some points of a road, those nearest to its middle first."""
        points = [Point(*each) for each in get_coordinates(self._lines(spot)).tolist()]
        if not points:
            return []
        middle = Point(*(sorted(axis)[len(axis) // 2] for axis in zip(*points, strict=True)))
        points.sort(key=lambda each: metres_between(each, middle))
        return points[:: len(points) // most + 1]
