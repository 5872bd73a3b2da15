"""Thins a long line to a given number of points."""

import heapq
from collections.abc import Sequence

import numpy as np

from forms.fields.coordinates import Point
from forms.scene.geometry import Plane


def simplified(points: Sequence[Point], most: int) -> tuple[tuple[Point, ...], float]:
    """Returns at most `most` of the points, and the metres by which any other lies off that line.

    This is the Douglas-Peucker method, stopped at a count. Shapely's stops only at a distance, and
    takes quadratic time on a zigzag.
    """
    if len(points) <= most:
        return tuple(points), 0
    plane = Plane(points[0])
    places = np.array([complex(*plane.metres(each)) for each in points])

    def farthest(start: int, end: int) -> tuple[float, int, int, int]:
        offsets, chord = places[start:end] - places[start], places[end] - places[start]
        along = (offsets / chord).real.clip(0, 1) if chord else 0
        distances = abs(offsets - along * chord)
        index = int(distances.argmax())
        return -float(distances[index]), start, start + index, end

    kept, spans = {0, len(points) - 1}, [farthest(0, len(points) - 1)]
    while len(kept) < most and spans[0][0]:
        _, start, index, end = heapq.heappop(spans)
        kept.add(index)
        heapq.heappush(spans, farthest(start, index))
        heapq.heappush(spans, farthest(index, end))
    return tuple(points[index] for index in sorted(kept)), -spans[0][0]
