"""The kinds of field that hold places on the map."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import JsonValue

from forms.fields.coordinates import Point, read_point, twd97, wgs84
from forms.fields.kinds import Field, Json
from forms.fields.text import Lang, Problem, Text

_EITHER_SYSTEM = Text("座標、地圖連結或地址", "Coordinates, a map link or an address")
_ONE_TO_A_LINE = Text("每行一點，WGS84 或 TWD97", "One point to a line, WGS84 or TWD97")
_POINT: Json = {
    "type": ["string", "array"],
    "items": {"type": "number"},
    "examples": ["25.04727, 121.52082", [25.04727, 121.52082]],
}


@dataclass(frozen=True, kw_only=True)
class Position(Field):
    hint: Text | None = _EITHER_SYSTEM
    control = "line"

    def read(self, typed: object, now: datetime) -> Point:
        return read_point(typed)

    def show(self, value: Point, lang: Lang) -> str:
        grid = twd97(value)
        return f"{wgs84(value)} (TWD97 {grid})" if grid else wgs84(value)

    def typed(self, value: Point) -> JsonValue:
        return wgs84(value)

    def editor(self, lang: Lang) -> Json:
        return super().editor(lang) | {"suggests": "position"}

    def schema(self) -> Json:
        return _POINT


@dataclass(frozen=True, kw_only=True)
class Points(Field):
    """The corners of an outline, or the bends of a line."""

    least: int
    most: int = 200
    hint: Text | None = _ONE_TO_A_LINE
    control = "prose"

    def read(self, typed: object, now: datetime) -> tuple[Point, ...]:
        listed = list(filter(str.strip, typed.splitlines())) if isinstance(typed, str) else typed
        if not isinstance(listed, list):
            raise Problem("必須是座標的清單", "must be a list of positions")
        if len(listed) > self.most:
            raise Problem(f"最多 {self.most} 點", f"at most {self.most} points")
        points: list[Point] = []
        for index, each in enumerate(listed):
            try:
                point = read_point(each)
            except Problem as problem:
                place = Text(f"第 {index + 1} 點", f"point {index + 1}")
                raise problem.inside(str(index), place) from None
            points += [] if points[-1:] == [point] else [point]
        if len(set(points)) < self.least:
            raise Problem(f"至少要 {self.least} 點", f"needs at least {self.least} points")
        return tuple(points)

    def show(self, value: tuple[Point, ...], lang: Lang) -> str:
        """Describes the points by their count and centre.

        That is enough to tell two versions apart, and nobody would read a list of coordinates.
        """
        middle = wgs84(Point(*(sum(axis) / len(value) for axis in zip(*value, strict=True))))
        count = len(value)
        return Text(f"{count} 點，中心 {middle}", f"{count} points around {middle}").to(lang)

    def typed(self, value: tuple[Point, ...]) -> JsonValue:
        return "\n".join(map(wgs84, value))

    def schema(self) -> Json:
        return {"type": ["string", "array"], "items": _POINT, "maxItems": self.most}
