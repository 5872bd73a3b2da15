"""Writes a `Paper` as a PDF, typeset by Typst in fonts that are installed with the program."""

import json
import unicodedata
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pylopdf_fonts_zh_tw as noto
import typst
from fontTools.ttLib import TTFont

from dashboard.exchange.documents.diagram import diagram_svg
from dashboard.exchange.documents.ground import Ground
from forms.fields import Text
from forms.staff.paper import DRILL, Cell, Diagram, Paper, Section, Table

_TEMPLATE = Path(__file__).with_name("paper.typ")
_MISSING = Text(
    "　｜字型缺 {} 個字，以〔U+編碼〕印出",
    " | Characters that the font lacks, printed as 〔U+code〕: {}",
)
# The width between the margins in millimetres, keyed by whether the page is landscape.
_TEXT_WIDTH = {False: 182, True: 269}
# A table of a few rows and at most this many characters is never split across pages.
_KEPT_TOGETHER = 400
# About this many lines of small print fit on a page.
_LINES_OF_AN_ELEVATION = 40
_MANY_ROWS = 500


class Pdf(NamedTuple):
    data: bytes
    missing: str  # the characters that the fonts lack


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(False, False, [noto.sans_path().parent])


@cache
def _covered() -> frozenset[str]:
    faces = (
        TTFont(path, lazy=True).getBestCmap() for path in (noto.sans_path(), noto.serif_path())
    )
    return frozenset(map(chr, set.intersection(*map(set, faces)))) | {"\n"}


class _Glyphs:
    """Replaces each character that the fonts lack with its code point, and notes it in `missing`.

    Typst would print an empty box, but a rare character in a name has to stay identifiable.
    """

    def __init__(self) -> None:
        self.missing: dict[str, None] = {}

    def __call__(self, text: str) -> str:
        if _covered().issuperset(text):
            return text
        return "".join(map(self._character, unicodedata.normalize("NFC", text)))

    def _character(self, char: str) -> str:
        if char in _covered():
            return char
        if char.isspace():
            return " "
        if unicodedata.category(char) == "Cf" or "\ufe00" <= char <= "\ufe0f":
            return ""  # joiners and emoji styles, which print as nothing anyway
        self.missing[char] = None
        return f"〔U+{ord(char):04X}〕"


def _cell(cell: Cell, glyphs: _Glyphs, draw: Callable[[Diagram], str]) -> object:
    if cell == Cell(cell.text):
        return glyphs(cell.text)
    given = {
        name: value for name, value in cell._asdict().items() if value != Cell._field_defaults[name]
    }
    given |= {"caption": glyphs(cell.caption)} if cell.caption else {}
    given |= {"diagram": draw(cell.diagram)} if cell.diagram else {}
    return given | {"text": glyphs(cell.text)}


def diagram_width(table: Table, cell: Cell, landscape: bool) -> float:
    """Returns a diagram's width in millimetres. Its cell must be in the table's first row."""
    column = table.rows[0].index(cell)
    return _TEXT_WIDTH[landscape] * table.widths[column] / sum(table.widths) - 3


def _short(table: Table, glyphs: _Glyphs) -> bool:
    if len(table.rows) > 4:
        return False
    texts = (glyphs(cell.text) for row in table.rows for cell in row)
    size = sum(len(text) + 30 * text.count("\n") for text in texts)
    return size <= _KEPT_TOGETHER


def _fits_a_page(table: Table) -> bool:
    """Returns whether a table is an elevation that is low enough to be kept on one page."""
    if not table.is_an_elevation:
        return False
    heights = (max(cell.lines or 1 + bool(cell.caption) for cell in row) for row in table.rows)
    return sum(heights) <= _LINES_OF_AN_ELEVATION


def _ties_its_boxes(section: Section, glyphs: _Glyphs) -> bool:
    """Returns whether a section ends in signature boxes that must stay with the row above them.

    Signature boxes alone on a page could be attached to any text. They are therefore kept with the
    last row of the table before them, unless that row is a heading or a cell spans into it from
    above.
    """
    if len(section.tables) < 2:
        return False
    *_, above, boxes = section.tables
    spans = (
        cell.down > left for left, row in enumerate(reversed(above.rows[:-1]), 1) for cell in row
    )
    if len(above.rows) <= above.head or any(spans):
        return False
    return (
        len(boxes.rows) == 1
        and all(cell.caption for cell in boxes.rows[0])
        and _short(boxes, glyphs)
    )


def _table(table: Table, landscape: bool, glyphs: _Glyphs, ground: Ground) -> object:
    def cell_of(cell: Cell) -> object:
        return _cell(
            cell,
            glyphs,
            lambda each: diagram_svg(each, diagram_width(table, cell, landscape), ground, glyphs),
        )

    return {
        "widths": table.widths,
        "head": table.head,
        "heading": glyphs(table.heading),
        "breakable": not (_short(table, glyphs) or _fits_a_page(table)),
        "bare": table.is_an_elevation or table.rows[0][0].style == "note",
        "rows": [list(map(cell_of, row)) for row in table.rows],
    }


def _empty_the_cache() -> None:
    """Makes Typst forget what it has laid out, which is 350 MB for a roll of 5,000 people.

    It has no call for that, but drops whatever ten compilations in a row have not used.
    """
    for _ in range(11):
        typst.compile(b"", font_paths=_fonts())


def to_pdf(paper: Paper, ground: Ground) -> Pdf:
    glyphs = _Glyphs()
    sections = [
        {
            "title": glyphs(each.title),
            "landscape": each.landscape,
            "width": _TEXT_WIDTH[each.landscape],
            "signed": _ties_its_boxes(each, glyphs),
            "tables": [_table(table, each.landscape, glyphs, ground) for table in each.tables],
        }
        for each in paper.sections
    ]
    data = {name: glyphs(getattr(paper, name)) for name in ("title", "incident", "stamp")}
    warning = _MISSING.to(paper.lang).format(len(glyphs.missing)) if glyphs.missing else ""
    data |= {"lang": paper.lang, "drill": DRILL * paper.drill, "warning": warning}
    source = json.dumps(data | {"sections": sections}, ensure_ascii=False)
    pdf = typst.compile(
        _TEMPLATE.read_bytes(), font_paths=_fonts(), sys_inputs={"paper": source}, pdf_tags=False
    )
    assert isinstance(pdf, bytes)
    if sum(len(table.rows) for each in paper.sections for table in each.tables) > _MANY_ROWS:
        _empty_the_cache()
    return Pdf(pdf, "".join(glyphs.missing))


def diagram_png(diagram: Diagram, width: float, ground: Ground) -> bytes:
    """Returns the diagram as a PNG, for use in a word processor.

    A word processor would draw an SVG's text in whatever font it happens to have.
    """
    page = b"""#set page(width: auto, height: auto, margin: 0pt)
        #image(bytes(sys.inputs.svg), format: "svg")"""
    svg = diagram_svg(diagram, width, ground, _Glyphs())
    png = typst.compile(page, format="png", ppi=200, font_paths=_fonts(), sys_inputs={"svg": svg})
    assert isinstance(png, bytes)
    return png
