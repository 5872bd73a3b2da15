"""Finds what calamine leaves out of a workbook: its error cells, and an ODS file's merged cells.

calamine gives an error such as #REF! as an empty cell, which would make a total silently wrong.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from xml.parsers import expat

from forms.tables.cells import is_error

Spot = tuple[int, int]  # a row and a column, counted from 0
_Start = Callable[[str, dict[str, str]], None]
_SOME_ERROR = "#VALUE!"


@dataclass
class Marks:
    errors: dict[Spot, str] = field(default_factory=dict)
    merged: list[tuple[Spot, Spot]] = field(default_factory=list)


def column_number(letters: bytes) -> int:
    """Returns the number of a column from its letters, with A as 1.

    openpyxl has such a function too, but importing it would slow every start.
    """
    return reduce(lambda number, letter: number * 26 + letter - ord("A") + 1, letters, 0)


def marks_of(data: bytes) -> dict[str, Marks]:
    """Returns the marks of each sheet by its name. The workbook's size must have been checked."""
    if not data.startswith(b"PK"):
        return _xls_marks(data)
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if "content.xml" in package.namelist():
            return _ods_marks(package.read("content.xml"))
        return _xlsx_marks(package)


def _parse(content: bytes, start: _Start, text: Callable[[str], None] | None = None) -> None:
    """Streams XML to the callbacks, with the prefixes taken off its names."""

    def refuse(*_: object) -> None:
        raise ValueError("A workbook has no document type declaration.")

    def started(tag: str, attributes: dict[str, str]) -> None:
        plain = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        start(tag.rpartition(":")[2], plain)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = started
    parser.CharacterDataHandler = text
    parser.Parse(content, True)


def _elements(content: bytes, wanted: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    _parse(content, lambda tag, attributes: found.append(attributes) if tag == wanted else None)
    return found


class _Walk:
    """Keeps its place in a sheet's XML, and gives each error cell the text inside it."""

    def __init__(self) -> None:
        self.marks = Marks()
        self.row = self.column = 0
        self.failed: list[Spot] = []

    def fail(self, spots: list[Spot]) -> None:
        self.failed = spots
        self.marks.errors |= dict.fromkeys(spots, _SOME_ERROR)

    def text(self, text: str) -> None:
        if self.failed and is_error(text.strip()):
            self.marks.errors |= dict.fromkeys(self.failed, text.strip())


class _XlsxWalk(_Walk):
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.column += 1
            if named := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "")):
                self.row, self.column = int(named[2]), column_number(named[1].encode())
            self.fail([(self.row - 1, self.column - 1)] if attributes.get("t") == "e" else [])


def _xlsx_marks(package: zipfile.ZipFile) -> dict[str, Marks]:
    links = _elements(package.read("xl/_rels/workbook.xml.rels"), "Relationship")
    paths = {each["Id"]: each["Target"].lstrip("/").removeprefix("xl/") for each in links}
    members, found = {each.lower(): each for each in package.namelist()}, {}
    for sheet in _elements(package.read("xl/workbook.xml"), "sheet"):
        member = members.get(f"xl/{paths.get(sheet.get('id', ''))}".lower())
        content = package.read(member) if member else b""
        if b't="e"' in content or b"t='e'" in content:
            walk = _XlsxWalk()
            _parse(content, walk.start, walk.text)
            found[sheet["name"]] = walk.marks
    return found


class _OdsWalk(_Walk):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, Marks] = defaultdict(Marks)
        self.rows = range(0)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def number(name: str) -> int:
            return int(attributes.get(f"number-{name}", 1))

        if tag == "table":
            self.marks, self.rows = self.sheets[attributes.get("name", "")], range(0)
        elif tag == "table-row":
            self.rows = range(self.rows.stop, self.rows.stop + number("rows-repeated"))
            self.column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = range(self.column, self.column + number("columns-repeated"))
            self.column, top = columns.stop, self.rows.start
            failed = attributes.get("value-type") == "error"
            self.fail(list(product(self.rows, columns)) if failed else [])
            if (down := number("rows-spanned")) > 1:
                self.marks.merged.append(((top, columns.start), (top + down - 1, columns.start)))


def _ods_marks(content: bytes) -> dict[str, Marks]:
    walk = _OdsWalk()
    if re.search(rb"""value-type=["']error|rows-spanned""", content):
        _parse(content, walk.start, walk.text)
    return walk.sheets


def _xls_marks(data: bytes) -> dict[str, Marks]:
    # Few files are XLS, so the library is imported only when one comes.
    import xlrd

    with xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,
    ) as book:
        return {
            sheet.name: Marks(
                {
                    (row, column): xlrd.error_text_from_code.get(cell.value, _SOME_ERROR)
                    for row in range(sheet.nrows)
                    for column, cell in enumerate(sheet.row(row))
                    if cell.ctype == xlrd.XL_CELL_ERROR
                }
            )
            for sheet in book.sheets()
        }
