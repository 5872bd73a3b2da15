"""The shapes that a map file holds, and the record of such a file having been imported."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from forms.fields import Labelled, Line, Record, Rows, Text
from forms.scene.map import Mark, Route, Zone

MOST_SHAPES = 500
FILE_NAME = Line("檔名", "File", limit=200)

Drawn = Zone | Route | Mark
# A longitude and a latitude, in the order of KML and GeoJSON. A value that is not a number is NaN.
Pair = tuple[float, float]


class Geometry(Labelled):
    POINT = "point", "點", "Point"
    LINE = "line", "線", "Line"
    AREA = "area", "範圍", "Area"
    NONE = "none", "其他", "Other"


@dataclass(frozen=True)
class Feature:
    """One point, line or area as its file gives it, before anything about it is checked."""

    name: str = ""
    geometry: Geometry = Geometry.NONE
    pairs: tuple[Pair, ...] = ()
    holes: int = 0
    folder: str = ""
    description: str = ""
    data: Mapping[str, str] = field(default_factory=dict)
    unreadable: Text | None = None  # why it has no geometry, if the file says more than nothing


class MapFile(Record):
    file: Annotated[str, FILE_NAME] = ""
    added: int


class Shapes(Record):
    """The shapes that one import adds to the map."""

    file: Annotated[str, FILE_NAME] = ""
    zones: Annotated[
        tuple[Zone, ...], Rows("警戒區", "Zones", of=Zone, limit=MOST_SHAPES, hidden=True)
    ] = ()
    routes: Annotated[
        tuple[Route, ...], Rows("線段", "Lines", of=Route, limit=MOST_SHAPES, hidden=True)
    ] = ()
    marks: Annotated[
        tuple[Mark, ...], Rows("標示", "Marks", of=Mark, limit=MOST_SHAPES, hidden=True)
    ] = ()
