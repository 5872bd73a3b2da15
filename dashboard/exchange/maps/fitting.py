"""Works out what each feature of a file could be on the map, and what of it would be lost."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby

from dashboard.exchange.maps.files import features_of
from dashboard.exchange.maps.simplifying import simplified
from dashboard.exchange.maps.writing import DRILL, OURS, is_drill, outline_of
from dashboard.exchange.refusals import refused
from forms.fields import Line, Problem, Text, read_values
from forms.fields.coordinates import Point, read_point
from forms.fields.places import Points
from forms.scene.areas import MarkKind
from forms.scene.map import Mark, Route, RouteKind, Zone, ZoneKind
from forms.scene.map_files import MOST_SHAPES, Drawn, Feature, Geometry

_KINDS = {kind.value: kind for kinds in (ZoneKind, RouteKind, MarkKind) for kind in kinds}


@dataclass
class Candidate:
    """A feature, with the shape that it would be under each kind that it can take."""

    feature: Feature
    shapes: dict[str, Drawn] = field(default_factory=dict)  # empty if it cannot be drawn
    kind: str | None = None  # the kind that it takes unless a person chooses another
    stated: bool = False  # whether the file gave that kind
    remarks: list[Text] = field(default_factory=list)

    def remark(self, zh: str, en: str) -> None:
        self.remarks.append(Text(zh, en))


def printable(text: str) -> str:
    kept = (char if char.isprintable() or char == "\u3000" else " " for char in text[:500])
    return "".join(kept).strip()


def _name(candidate: Candidate, record: type[Drawn]) -> str:
    """Returns a feature's name without what our exports add to it, cut to what `record` holds."""
    feature, name = candidate.feature, printable(candidate.feature.name)
    for prefix in DRILL if is_drill(feature) else ():
        name = name.removeprefix(prefix)
    if kind := _KINDS.get(feature.data.get(f"{OURS}kind", "")):
        label = next((each for each in kind.label if f"{name} ".startswith(f"{each} ")), "")
        name = name[len(label) :].strip() if record is not Mark or name == label else name
    declared = record.declared()["name"].field
    assert isinstance(declared, Line)
    if len(name) <= declared.limit:
        return name
    candidate.remark(
        f"名稱截為 {declared.limit} 字", f"its name is cut to {declared.limit} letters"
    )
    return name[: declared.limit - 1] + "…"


def _points(feature: Feature) -> list[Point]:
    """Returns a feature's points without immediate repeats, or raises a Problem."""
    if not feature.pairs:
        raise Problem(*(feature.unreadable or Text("沒有座標", "it has no coordinates")))
    points = []
    for number, pair in enumerate(feature.pairs, 1):
        try:
            if not all(map(math.isfinite, pair)):
                raise Problem("座標不是數字", "its coordinates are not numbers")
            points.append(read_point(list(pair)))
        except Problem as problem:
            place = Text(f"第 {number:,} 點", f"point {number:,}")
            raise problem.inside("", place) if len(feature.pairs) > 1 else problem from None
    return [point for point, _ in groupby(points)]


def _restored(candidate: Candidate, points: list[Point], now: datetime) -> Zone | Mark | None:
    """Returns the circle or rectangle that we exported as this polygon, unless it was reshaped."""
    data = candidate.feature.data
    record: type[Zone | Mark] = Zone if f"{OURS}radius" in data else Mark
    typed = {name: data[OURS + name] for name in record.declared() if OURS + name in data}
    with suppress(Problem):
        shape = record(**read_values(record.declared(), typed, now, whole=True))
        shape.check()
        if set(outline_of(shape)) == set(points):
            return shape.model_copy(update={"name": _name(candidate, record)})
    return None


def _thinned(candidate: Candidate, points: list[Point], most: int) -> tuple[Point, ...]:
    kept, metres = simplified(points, most)
    if len(kept) < len(points):
        before, after, off = len(points), len(set(kept)), max(1, math.ceil(metres))
        candidate.remark(
            f"由 {before:,} 點簡化為 {after} 點，偏差不超過 {off:,} 公尺",
            f"simplified from {before:,} points to {after}, and off by at most {off:,} m",
        )
    return kept


def _area(candidate: Candidate, points: list[Point]) -> list[Drawn]:
    """Returns an area as a zone and as a line around it, as far as it can be either."""
    if len(set(points)) < 3:
        raise Problem("範圍至少要 3 點", "an area needs at least 3 points")
    ring = points + points[:1] if points[0] != points[-1] else points
    # An outline does not repeat its first point, so it can hold one corner more than a line.
    fits = len(ring) == Points.most + 1
    path = simplified(ring, Points.most)[0] if fits else _thinned(candidate, ring, Points.most)
    name = _name(candidate, Zone)
    line = Route(kind=RouteKind.CORDON, name=name, path=path)
    zone = Zone(kind=ZoneKind.COLD, name=name, outline=tuple((ring if fits else path)[:-1]))
    if holes := candidate.feature.holes:
        candidate.remark(
            f"中間挖空的 {holes} 處不保留，會算在範圍內",
            f"its holes ({holes}) are not kept, and will count as inside it",
        )
    with suppress(Problem):
        if len(set(zone.outline)) >= 3:
            zone.check()
            return [zone, line]
    candidate.remark("邊線互相交叉，不能當警戒區", "its edges cross, so it cannot be a zone")
    return [line]


def _shapes(candidate: Candidate, now: datetime) -> list[Drawn]:
    """Returns each sort of shape that a feature can be. Their kinds are placeholders."""
    feature, points = candidate.feature, _points(candidate.feature)
    if feature.geometry is Geometry.AREA:
        restored = _restored(candidate, points, now)
        return [restored] if restored else _area(candidate, points)
    if feature.geometry is Geometry.LINE:
        if len(points) < 2:
            raise Problem("線至少要 2 點", "a line needs at least 2 points")
        path = _thinned(candidate, points, Points.most)
        return [Route(kind=RouteKind.CORDON, name=_name(candidate, Route), path=path)]
    if len(points) > 1:
        raise Problem("一個點卻有多組座標", "it is a point with more than one position")
    return [Mark(kind=MarkKind.NOTE, name=_name(candidate, Mark), position=points[0])]


def _candidate(feature: Feature, now: datetime) -> Candidate:
    candidate = Candidate(feature)
    try:
        shapes = _shapes(candidate, now)
    except Problem as problem:
        return Candidate(feature, remarks=[problem.message])
    for shape in shapes:
        for kind in type(shape.kind):
            candidate.shapes[kind.value] = shape.model_copy(update={"kind": kind})
    # Only a post's own export states a kind. Nothing is guessed from a name or a colour, because a
    # zone or a cordon tells people where they may go.
    stated = feature.data.get(f"{OURS}kind")
    if stated in candidate.shapes:
        candidate.kind, candidate.stated = stated, True
    elif feature.geometry is Geometry.POINT:
        candidate.kind = MarkKind.NOTE.value
    return candidate


def candidates_of(data: bytes, now: datetime) -> list[Candidate]:
    features = features_of(data, MOST_SHAPES)
    if len(features) > MOST_SHAPES:
        raise refused(
            f"最多 {MOST_SHAPES} 個點、線或範圍。請分圖層匯出，或把大量的點匯入「地點」清單",
            f"at most {MOST_SHAPES} points, lines and areas. Export one layer at a time, or import "
            "a long list of points as Places",
        )
    return [_candidate(each, now) for each in features]
