"""Form 2's 現場部署圖: zones (伍三), lines, marks and site plans."""

from collections.abc import Iterable
from datetime import datetime
from typing import Annotated

import shapely

from forms.fields import Choice, Count, Labelled, Line, Problem, Record, Text
from forms.fields.coordinates import Point
from forms.fields.places import Points, Position
from forms.scene.areas import MarkKind
from forms.scene.geometry import Plane, rectangle

FARTHEST = 20_000
_NAME = Line("名稱", "Name", limit=40)
_TURNED = Count("旋轉（度，順時針）", "Turned (degrees clockwise)", most=360)


def _metres(zh: str, en: str, *, required: bool = False) -> Count:
    return Count(f"{zh}（公尺）", f"{en} (m)", least=1, most=FARTHEST, required=required)


def _kind_and_name(kind: Labelled, name: str) -> Text:
    return Text(*(f"{label} {name}".strip() for label in kind.label))


class ZoneKind(Labelled):
    """The kinds of zone, from the inside out."""

    HOT = "hot", "熱區", "Hot zone"
    WARM = "warm", "暖區", "Warm zone"
    COLD = "cold", "冷區", "Cold zone"


class Zone(Record):
    """A hot, warm or cold zone, given as an outline or as a circle."""

    kind: Annotated[ZoneKind, Choice("分級", "Zone", of=ZoneKind, required=True)]
    name: Annotated[str, _NAME] = ""
    outline: Annotated[tuple[Point, ...], Points("邊界", "Outline", least=3)] = ()
    centre: Annotated[Point | None, Position("圓心", "Centre")] = None
    radius: Annotated[int | None, _metres("半徑", "Radius")] = None

    def called(self) -> Text:
        return _kind_and_name(self.kind, self.name)

    def check(self) -> None:
        circle = (self.centre, self.radius)
        if any(circle) if self.outline else not all(circle):
            raise Problem(
                "邊界：請給邊界，或給圓心與半徑，兩者擇一",
                "Outline: give either an outline, or a centre and a radius",
                "outline",
            )
        if self.outline and not self.shape(Plane(self.outline[0])).is_valid:
            raise Problem(
                "邊界：邊線互相交叉，請沿著外圍依序取點",
                "Outline: its edges cross. Take the points in order around it",
                "outline",
            )

    @property
    def size(self) -> str:
        if self.centre:
            return f"r {self.radius:,} m"
        return f"{self.shape(Plane(self.outline[0])).area:,.0f} m²"

    @property
    def middle(self) -> Point:
        plane = Plane(self.centre or self.outline[0])
        return self.centre or plane.point(*self.shape(plane).centroid.coords[0])

    def shape(self, plane: Plane) -> shapely.Polygon:
        if self.centre and self.radius:
            return plane.dot(self.centre).buffer(self.radius, quad_segs=64)
        return plane.polygon(self.outline)


class Rings(Record):
    centre: Annotated[Point, Position("圓心", "Centre", required=True)]
    hot: Annotated[int, _metres("熱區半徑", "Hot radius", required=True)]
    warm: Annotated[int, _metres("暖區半徑", "Warm radius", required=True)]
    cold: Annotated[int, _metres("冷區半徑", "Cold radius", required=True)]

    def check(self) -> None:
        for inner, outer in (("hot", "warm"), ("warm", "cold")):
            if getattr(self, outer) <= getattr(self, inner):
                wide, narrow = self.label(outer), self.label(inner)
                raise Problem(
                    f"{wide.zh}：必須大於{narrow.zh}", f"{wide.en}: must exceed {narrow.en}", outer
                )


class RouteKind(Labelled):
    CORDON = "cordon", "封鎖線", "Cordon"
    DETOUR = "detour", "替代道路", "Detour"
    PLAIN = "plain", "一般線", "Plain line"  # a track or a boundary, which orders nothing


class Route(Record):
    kind: Annotated[RouteKind, Choice("種類", "Kind", of=RouteKind, required=True)]
    name: Annotated[str, _NAME] = ""
    path: Annotated[tuple[Point, ...], Points("路線", "Path", least=2, required=True)]

    def called(self) -> Text:
        return _kind_and_name(self.kind, self.name)

    @property
    def size(self) -> str:
        return f"{shapely.LineString(map(Plane(self.path[0]).metres, self.path)).length:,.0f} m"


class Mark(Record):
    """A mark on the map: a pin, or a rectangle once it has a width and a depth."""

    kind: Annotated[MarkKind, Choice("種類", "Kind", of=MarkKind, required=True)]
    name: Annotated[str, Line("名稱", "Name", limit=200)] = ""
    position: Annotated[Point, Position("位置", "Position", required=True)]
    width: Annotated[int | None, _metres("寬", "Width")] = None
    depth: Annotated[int | None, _metres("深", "Depth")] = None
    turned: Annotated[int, _TURNED] = 0
    subject_id: str = ""  # the site, unit or crew that it stands for
    placed_at: datetime | None = None

    def called(self) -> Text:
        return Text(self.name, self.name) if self.name else self.kind.label

    def check(self) -> None:
        if (self.width is None) != (self.depth is None):
            blank = "depth" if self.width else "width"
            label = self.label(blank)
            raise Problem(
                f"{label.zh}：寬與深要一起填", f"{label.en}: give both width and depth", blank
            )

    @property
    def corners(self) -> tuple[Point, ...]:
        if self.width and self.depth:
            return rectangle(self.position, self.width, self.depth, self.turned)
        return ()


class SitePlan(Record):
    """A drawing or a drone's photo, laid on the map."""

    name: Annotated[str, Line("名稱", "Name")] = ""
    position: Annotated[Point, Position("中心位置", "Centre", required=True)]
    width: Annotated[int, _metres("圖面寬度", "Width on the ground", required=True)]
    turned: Annotated[int, _TURNED] = 0
    opacity: Annotated[int, Count("不透明度（%）", "Opacity (%)", least=10, most=100)] = 100
    picture_id: str = ""
    aspect: float = 1.0  # height over width

    def called(self) -> Text:
        return Text(self.name, self.name) if self.name else Text("平面圖", "Site plan")

    @property
    def corners(self) -> tuple[Point, ...]:
        return rectangle(self.position, self.width, self.width * self.aspect, self.turned)


def _in_degrees(zone: Zone) -> shapely.Geometry:
    if zone.centre:
        lat, lon = zone.centre
        plane = Plane(zone.centre)
        east, north = plane.metres(Point(lat + 1, lon + 1))
        return shapely.transform(
            zone.shape(plane), lambda xy: xy[:, ::-1] / (north, east) + (lat, lon)
        )
    # An outline that doubles back on itself can be valid in metres and not in degrees.
    return shapely.make_valid(shapely.Polygon(zone.outline))


def zones_at(marks: Iterable[Mark], zones: Iterable[Zone]) -> list[ZoneKind | None]:
    """Returns, for each mark, the most dangerous zone that any part of it touches, or None.

    A mark counts as in the cold zone only if it lies wholly inside. Each zone's shape is built just
    once, because an imported file can bring hundreds of both.
    """
    shapes = [(zone.kind, _in_degrees(zone)) for zone in zones]
    dangers = {
        danger: shapely.STRtree([shape for kind, shape in shapes if kind is danger])
        for danger in (ZoneKind.HOT, ZoneKind.WARM)
    }
    cold = shapely.union_all([shape for kind, shape in shapes if kind is ZoneKind.COLD])
    shapely.prepare(cold)

    def zone_of(mark: Mark) -> ZoneKind | None:
        place = shapely.Polygon(mark.corners) if mark.corners else shapely.Point(mark.position)
        for danger, tree in dangers.items():
            if len(tree.query(place, "intersects")):
                return danger
        return ZoneKind.COLD if cold.covers(place) else None

    return list(map(zone_of, marks))


def zone_at(mark: Mark, zones: Iterable[Zone]) -> ZoneKind | None:
    return zones_at([mark], zones)[0]
