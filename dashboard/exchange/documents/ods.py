"""A form's tables as an OpenDocument spreadsheet."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from odfdo import Document

from dashboard.exchange.documents.markup import tag
from dashboard.exchange.documents.opendocument import (
    BOLD,
    SHADE,
    paragraphs,
    saved,
    set_pages,
    style,
)
from dashboard.exchange.documents.xlsx import column_widths, sheet_heading, sheet_name
from forms.fields.times import TAIPEI, roc
from forms.staff.paper import DataTable, Paper

_ROC_DATE = (
    '<number:date-style style:name="roc" number:language="zh" number:country="TW">'
    '<number:year number:calendar="ROC"/><number:text>/</number:text>'
    '<number:month number:calendar="ROC" number:style="long"/><number:text>/</number:text>'
    '<number:day number:calendar="ROC" number:style="long"/><number:text> </number:text>'
    '<number:hours number:style="long"/><number:text>:</number:text>'
    '<number:minutes number:style="long"/></number:date-style>'
)


def _look(name: str, shown_as: str | None = None, bold: bool = False, **box: str) -> str:
    cell = tag("style:table-cell-properties", style__vertical_align="top", **box)
    font = tag("style:text-properties", **BOLD) * bold
    return style(name, "table-cell", cell, font, style__data_style_name=shown_as)


_STYLES = (
    _ROC_DATE,
    tag("number:text-style", tag("number:text-content"), style__name="words"),
    style("sheet", "table", style__master_page_name="Default"),
    _look("date", "roc"),
    _look("count"),
    _look("text", "words", fo__wrap_option="wrap"),
    _look("title", bold=True),
    _look("head", bold=True, fo__background_color=SHADE),
)


def _cell(value: object, look: str) -> str:
    """Returns the XML of one cell, typed as a date, a number or text.

    Text is never run as a formula, because that needs a `table:formula` attribute and no cell is
    given one.
    """
    if value is None:
        return tag("table:table-cell")
    typed: dict[str, object] = {"office__value_type": "string"}
    if isinstance(value, datetime):
        local = f"{value.astimezone(TAIPEI):%Y-%m-%dT%H:%M:%S}"
        typed = {"office__value_type": "date", "office__date_value": local}
        look, value = "date", roc(value)
    elif isinstance(value, int | float):
        typed, look = {"office__value_type": "float", "office__value": value}, "count"
    return tag("table:table-cell", paragraphs(str(value)), table__style_name=look, **typed)


def _row(values: Iterable[object], look: str = "text") -> str:
    return tag("table:table-row", *(_cell(each, look) for each in values))


def _sheet(paper: Paper, table: DataTable) -> str:
    heads = (_row([sheet_heading(paper)], "title"), _row(table.heads, "head"))
    return tag(
        "table:table",
        *(tag("table:table-column", table__style_name=f"w{each}") for each in column_widths(table)),
        tag("table:table-header-rows", *heads),
        *map(_row, table.rows),
        table__name=sheet_name(table),
        table__style_name="sheet",
    )


def _column(width: int) -> str:
    size = tag("style:table-column-properties", style__column_width=f"{width * 2}mm")
    return style(f"w{width}", "table-column", size)


def to_ods(paper: Paper, tables: Sequence[DataTable]) -> bytes:
    document = Document("spreadsheet")
    widths = {width for table in tables for width in column_widths(table)}
    set_pages(document, paper, {"Default": True})
    sheets = (_sheet(paper, table) for table in tables)
    return saved(document, paper, [*_STYLES, *map(_column, sorted(widths))], sheets)
