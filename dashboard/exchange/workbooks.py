"""Reads XLSX, XLS and ODS workbooks into grids of cells.

The calamine library allocates a sheet's whole grid at once, so the size of an XLSX or ODS file is
checked first.
"""

import io
import re
import zipfile
from datetime import timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dashboard.exchange.sheet_marks import Marks, column_number, marks_of
from forms.fields import Problem
from forms.tables.headings import TITLE_ROWS, Grid
from forms.tables.reading import MOST_ROWS

MOST_COLUMNS = 200
MOST_UNPACKED_MEGABYTES = 400
_MOST_CELLS = 10_000_000
_LAST_ROW = MOST_ROWS + TITLE_ROWS + 10
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_ODS_PIECE = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_REPEATED = re.compile(rb'-repeated="(\d{1,9})"')


def too_large() -> Problem:
    return Problem(
        f"檔案：最多 {MOST_ROWS:,} 列、{MOST_COLUMNS} 欄",
        f"File: at most {MOST_ROWS:,} rows and {MOST_COLUMNS} columns",
        "file",
    )


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _xlsx_cells(sheet: bytes) -> int:
    rows, columns = 0, set()
    for found in _FILLED_CELL.finditer(sheet):
        rows = max(rows, int(found[2]))
        columns.add(found[1])
        if rows > _LAST_ROW:
            raise too_large()
    return _cells(rows, max(map(column_number, columns), default=0))


def _ods_cells(content: bytes) -> int:
    cells = row = column = rows = columns = 0
    for piece in _ODS_PIECE.finditer(content):
        repeated = _REPEATED.search(piece[2] or b"")
        times = int(repeated[1]) if repeated else 1
        if piece[1] == b"table":
            cells, row, rows, columns = cells + _cells(rows, columns), 0, 0, 0
        elif piece[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in (piece[2] or b""):
                rows, columns = row, max(columns, column)
                _cells(rows, columns)
    return cells + _cells(rows, columns)


def _cells(rows: int, columns: int) -> int:
    if rows > _LAST_ROW or columns > MOST_COLUMNS:
        raise too_large()
    return rows * columns


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(each.file_size for each in package.infolist()) > MOST_UNPACKED_MEGABYTES << 20:
            most = MOST_UNPACKED_MEGABYTES
            raise Problem(
                f"檔案：解開後最大 {most} MB", f"File: at most {most} MB once unpacked", "file"
            )
        cells = 0
        for member in package.infolist():
            if member.filename.endswith(".bin") and "worksheets" in member.filename:
                raise ValueError("XLSB")
            # Reading a zip member to its end also detects one that is larger than it claims.
            content = package.read(member)
            cells += (_ods_cells if member.filename == "content.xml" else _xlsx_cells)(content)
    if cells > _MOST_CELLS:
        raise Problem(
            f"檔案：最多 {_MOST_CELLS:,} 格", f"File: at most {_MOST_CELLS:,} cells", "file"
        )


def _grid(sheet: CalamineSheet, marks: Marks) -> Grid:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row in rows:
        row[:] = [str(each) if isinstance(each, timedelta) else each for each in row]
    for (down, across), error in marks.errors.items():
        _cells(down + 1, across + 1)
        rows += [[] for _ in range(down + 1 - len(rows))]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = error
    # Text in cells merged down a column applies to each row, so it is copied into each. A number is
    # not copied, because it would then be counted more than once.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or marks.merged:
        words = rows[top][left] if top < len(rows) and left < len(rows[top]) else None
        if isinstance(words, str) and not any(map(str.isdigit, words)):
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = [words]
    return Grid(sheet.name, rows)


def workbook_grids(data: bytes) -> list[Grid]:
    try:
        if data.startswith(b"PK"):
            _check_size(data)
        marks = marks_of(data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return [
                _grid(book.get_sheet_by_name(each.name), marks.get(each.name, Marks()))
                for each in book.sheets_metadata
                if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible
            ]
    except (Problem, KeyboardInterrupt):
        raise
    except BaseException:  # a Rust panic in calamine is not a subclass of Exception
        raise Problem(
            "檔案：不是 XLSX、XLS 或 ODS，或已損壞、有密碼",
            "File: this is not XLSX, XLS or ODS, or it is damaged or has a password",
            "file",
        ) from None
