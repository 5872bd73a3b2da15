"""The background of a printed map: the basemap around the scene, and site plans."""

import base64
import gzip
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import shapely
from PIL import Image

from dashboard.exchange.basemap import Basemap, UnreadableBasemap, media_type
from dashboard.exchange.documents.markup import tag
from dashboard.exchange.vector_tiles import EXTENT
from forms.fields.coordinates import Point
from forms.scene.geometry import Plane

Spot = tuple[float, float]  # millimetres right and down
_SMALLEST_VIEW = 60  # metres
_MOST_TILES = 16
_PLAN_SIDE = 1400  # in pixels, which is about 250 per inch when printed
_LOOKS = {
    "water": {"fill": "#d5e6f3"},
    "streets": {"fill": "none", "stroke": "#e2e2e2", "stroke_linecap": "round"},
    "buildings": {"fill": "#f3f2ee", "stroke": "#bbb"},
}


@dataclass(frozen=True)
class Frame:
    """The area that a printed map shows. It converts between coordinates and places on paper."""

    plane: Plane
    scale: float  # millimetres on paper per metre on the ground
    width: float
    height: float

    @classmethod
    def around(cls, points: Sequence[Point], width: float, height: float) -> "Frame":
        low, high = (Point(*map(limit, zip(*points, strict=True))) for limit in (min, max))
        plane = Plane(Point((low.lat + high.lat) / 2, (low.lon + high.lon) / 2))
        across, up = (max(2 * each, _SMALLEST_VIEW) for each in plane.metres(high))
        return cls(plane, min((width - 16) / across, (height - 12) / up), width, height)

    def spot(self, point: Point) -> Spot:
        east, north = self.plane.metres(point)
        return self.width / 2 + east * self.scale, self.height / 2 - north * self.scale

    def point(self, x: float, y: float) -> Point:
        return self.plane.point(
            (x - self.width / 2) / self.scale, (self.height / 2 - y) / self.scale
        )


def path_of(spots: Iterable[Spot]) -> str:
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in spots)


def _tile_number(point: Point, zoom: int) -> tuple[int, int]:
    north = math.asinh(math.tan(math.radians(point.lat))) / math.pi
    return int((point.lon + 180) / 360 * 2**zoom), int((1 - north) / 2 * 2**zoom)


def _tile_corner(zoom: int, column: int, row: int) -> Point:
    lat = math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * row / 2**zoom))))
    return Point(lat, column / 2**zoom * 360 - 180)


def _spots(corner: Spot, far: Spot, flat: list[int]) -> list[Spot]:
    across, down = ((far[axis] - corner[axis]) / EXTENT for axis in (0, 1))
    return [
        (corner[0] + x * across, corner[1] + y * down)
        for x, y in zip(flat[::2], flat[1::2], strict=True)
    ]


@dataclass(frozen=True)
class Ground:
    basemap: Basemap | None = None
    plans: Mapping[str, bytes] = field(default_factory=dict)  # by picture id

    @property
    def credit(self) -> str:
        return str(self.basemap.description()["attribution"]) if self.basemap else ""

    def plan(self, picture_id: str) -> tuple[str, bytes] | None:
        if picture_id not in self.plans:
            return None
        image, file = Image.open(io.BytesIO(self.plans[picture_id])), io.BytesIO()
        kind = image.format or "PNG"
        image.thumbnail((_PLAN_SIDE, _PLAN_SIDE), Image.Resampling.BILINEAR)
        image.save(file, kind, compress_level=1)
        return Image.MIME[kind], file.getvalue()

    def _tiles(self, frame: Frame) -> Iterator[tuple[bytes, Spot, Spot]]:
        """Yields the tiles that cover the frame, each with its top left and bottom right corners.

        It uses the highest zoom level at which a few tiles are enough.
        """
        if self.basemap is None:
            return
        for zoom in reversed(self.basemap.zooms):
            (left, top), (right, bottom) = (
                _tile_number(frame.point(*each), zoom)
                for each in ((0, 0), (frame.width, frame.height))
            )
            places = [
                (x, y) for x in range(left, right + 1)[:20] for y in range(top, bottom + 1)[:20]
            ]
            if len(places) <= (4 if self.basemap.vector else _MOST_TILES):
                break
        else:
            return
        read = self.basemap.decoded if self.basemap.vector else self.basemap.tile
        for x, y in places:
            with suppress(UnreadableBasemap):
                if data := read(zoom, x, y):
                    yield (
                        data,
                        frame.spot(_tile_corner(zoom, x, y)),
                        frame.spot(_tile_corner(zoom, x + 1, y + 1)),
                    )

    def _vectors(self, frame: Frame) -> Iterator[tuple[Any, Callable[[list[int]], list[Spot]]]]:
        if self.basemap and self.basemap.vector:
            for data, corner, far in self._tiles(frame):
                yield json.loads(gzip.decompress(data)), partial(_spots, corner, far)

    def background(self, frame: Frame) -> Iterator[str]:
        def in_sight(spots: list[Spot]) -> bool:
            xs, ys = zip(*spots, strict=True)
            return bool(
                max(xs) > 0 and max(ys) > 0 and min(xs) < frame.width and min(ys) < frame.height
            )

        if self.basemap and not self.basemap.vector:
            for data, (x, y), far in self._tiles(frame):
                source = f"data:{media_type(data)};base64,{base64.b64encode(data).decode()}"
                size = f'x="{x:.2f}" y="{y:.2f}" width="{far[0] - x:.2f}" height="{far[1] - y:.2f}"'
                yield f'<image {size} preserveAspectRatio="none" opacity=".7" href="{source}"/>'
        tiles = list(self._vectors(frame))
        for layer, look in _LOOKS.items():
            for tile, place in tiles:
                for each in tile[layer]:
                    pieces = [place(flat) for flat in each.get("rings") or [each["line"]]]
                    if in_sight(pieces[0]) and not each.get("unseen"):
                        width = each["width"] * frame.scale if "width" in each else 0.1
                        path = "".join(map(path_of, pieces))
                        yield tag("path", d=path, stroke_width=width, fill_rule="evenodd", **look)

    def street_names(self, frame: Frame) -> list[tuple[Spot, str, float]]:
        """Returns the position, name and angle of each street's label.

        A street is labelled once, in the middle of its longest stretch inside the frame.
        """
        sight = shapely.box(0, 0, frame.width, frame.height)
        longest: dict[str, Any] = {}
        for tile, place in self._vectors(frame):
            for street in tile["streets"]:
                if street["name"] and street["width"] > 1 and len(street["line"]) > 2:
                    line = shapely.LineString(place(street["line"])).intersection(sight)
                    if line.length > longest.get(street["name"], shapely.Point()).length:
                        longest[street["name"]] = line
        names = []
        for name, line in sorted(longest.items(), key=lambda pair: -pair[1].length):
            if line.length > 18:
                a, b = (line.interpolate(share, normalized=True) for share in (0.45, 0.55))
                slope = math.degrees(math.atan((b.y - a.y) / (b.x - a.x or 1e-9)))
                names.append((((a.x + b.x) / 2, (a.y + b.y) / 2), name, slope))
        return names
