"""A form's tables as an Excel workbook."""

import io
import re
from collections.abc import Sequence
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from dashboard.exchange.documents.markup import printable
from forms.fields.times import TAIPEI
from forms.staff.paper import DRILL, DataTable, Paper

ROC_FORMAT = "[$-404]e/mm/dd\\ hh:mm"
_TOP, _WRAPPED = Alignment(vertical="top"), Alignment(vertical="top", wrap_text=True)


def sheet_name(table: DataTable) -> str:
    return table.name.replace("/", "、")


def sheet_heading(paper: Paper) -> str:
    return "　".join(
        filter(None, (f"【{DRILL}】" * paper.drill, paper.title, paper.incident, paper.stamp))
    )


def column_widths(table: DataTable) -> list[int]:
    """Returns each column's width, measured in Latin characters. A Chinese one counts as two."""

    def width(value: object) -> int:
        return (
            15
            if isinstance(value, datetime)
            else sum(1 + (not char.isascii()) for char in str(value or "")[:60])
        )

    return [
        min(max(map(width, column)), 60) + 2
        for column in zip(table.heads, *table.rows[:200], strict=True)
    ]


def _fill(cell: Cell, value: str | int | float | datetime | None) -> None:
    cell.alignment = _TOP
    if isinstance(value, datetime):
        cell.value = value.astimezone(TAIPEI).replace(tzinfo=None, microsecond=0)
        cell.number_format = ROC_FORMAT
    elif isinstance(value, str):
        # Excel reads _x0041_ as an escape.
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(value))
        # openpyxl treats text that starts with = as a formula, so the type is forced to string.
        # `quotePrefix` keeps it as text when somebody edits the cell.
        cell.data_type, cell.quotePrefix, cell.alignment = "s", value[:1] in "=+-@", _WRAPPED
    else:
        cell.value = value


def to_xlsx(paper: Paper, tables: Sequence[DataTable]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        sheet = book.create_sheet(sheet_name(table))
        for row, values in enumerate([[sheet_heading(paper)], table.heads, *table.rows], 1):
            for column, value in enumerate(values, 1):
                _fill(sheet.cell(row, column), value)
        for cell in (sheet["A1"], *sheet[2]):
            cell.font, cell.alignment = Font(bold=True), _TOP
        for cell, width in zip(sheet[2], column_widths(table), strict=True):
            cell.fill = PatternFill("solid", "ECECEC")
            sheet.column_dimensions[get_column_letter(cell.column)].width = width
        sheet.freeze_panes, sheet.print_title_rows = "A3", "1:2"
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.oddHeader.center.text = DRILL if paper.drill else None
        sheet.oddFooter.center.text = "&P / &N"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
