"""A document's content, independent of the file format that it will be written in.

Issued reports and handover logs are stored in this shape, as JSON arrays. A new field therefore
goes at the end, with a default.
"""

from datetime import datetime
from typing import Annotated, Literal, NamedTuple, get_args

from forms.fields import Lang, Record
from forms.fields.coordinates import Point
from forms.fields.kinds import Whole

DRILL = "演練 DRILL"

# These styles draw a building's elevation. A flat's caption is its name, and the first line of its
# text is its count and signs. An "axis" cell has no border, and labels a floor, block or column.
FlatStyle = Literal["flat", "searching", "cleared", "sought"]
FLAT_STYLES = frozenset(get_args(FlatStyle))
Style = Literal["", "label", "number", "figure", "struck", "note", "axis", FlatStyle]

# The released version refuses a paper with any other style.
_RELEASED_STYLES = frozenset({"", "label", "number", "figure", "struck"})


class Shape(NamedTuple):
    style: str  # the kind of zone, line or mark
    label: str
    points: tuple[Point, ...]  # its outline or path; none for a pin
    at: Point  # where its label goes
    symbol: str = ""


class Underlay(NamedTuple):
    picture_id: str
    corners: tuple[Point, ...]
    opacity: int


class Diagram(NamedTuple):
    shapes: tuple[Shape, ...]
    underlays: tuple[Underlay, ...]
    wind: str
    wind_from: int | None  # in degrees
    height: int = 80  # in millimetres


class Cell(NamedTuple):
    text: str = ""
    caption: str = ""  # printed above the text
    style: Style = ""
    across: int = 1
    down: int = 1
    lines: int = 0  # how many blank lines to leave for writing by hand
    diagram: Diagram | None = None


class Table(NamedTuple):
    widths: tuple[float, ...]  # relative
    rows: tuple[tuple[Cell, ...], ...]  # omits positions that a cell above or beside spans
    head: int = 0  # how many heading rows are repeated on each page
    heading: str = ""

    @property
    def is_an_elevation(self) -> bool:
        return bool(self.rows and self.rows[0] and self.rows[0][0].style == "axis")


class Section(NamedTuple):
    """A titled part of a paper, which starts on a new page."""

    title: str
    tables: tuple[Table, ...]
    landscape: bool = False


class Paper(NamedTuple):
    title: str
    lang: Lang
    incident: str
    drill: bool
    stamp: str  # the time as of which the paper shows the incident
    sections: tuple[Section, ...]
    text: str = ""  # a short version, to paste into a chat

    def in_released_styles(self) -> "Paper":
        """Returns the paper with plain cells in place of those that the released version lacks."""

        def plain(table: Table) -> Table:
            rows = tuple(
                tuple(e if e.style in _RELEASED_STYLES else e._replace(style="") for e in row)
                for row in table.rows
            )
            return table._replace(rows=rows)

        sections = (each._replace(tables=tuple(map(plain, each.tables))) for each in self.sections)
        return self._replace(sections=tuple(sections))


class DataTable(NamedTuple):
    """A sheet of a spreadsheet."""

    name: str
    heads: tuple[str, ...]
    rows: tuple[tuple[str | int | float | datetime | None, ...], ...]


class Frozen(Record):
    """A paper as it was issued. Later edits, and later versions of the program, leave it alone."""

    papers: Annotated[tuple[Paper, ...], Whole("文件", "Paper", private=True, hidden=True)] = ()

    def in_language(self, lang: Lang) -> Paper:
        return next(paper for paper in self.papers if paper.lang == lang)
