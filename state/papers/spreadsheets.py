"""Tables for a spreadsheet, in which each record has a row and numbers and times stay such."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from forms.columns import Column, Columns, Value
from forms.fields import Record, Rows, Text
from forms.fields.coordinates import Point, wgs84
from forms.staff.paper import DataTable
from state.papers.writer import Cells, T, Writer

Stored = str | int | float | datetime | None


def _visible(w: Writer, columns: Columns[T]) -> list[Column[T]]:
    return [each for each in columns.spreadsheet if w.incident.clearance or not each.private]


def _stored(w: Writer, column: Column[T], item: T, cells: Cells[T]) -> Stored:
    if isinstance(point := getattr(item, column.name, None), Point):
        return wgs84(point)
    value: Value = cells[column.name](item) if column.name in cells else column.read(item, w.lang)
    if value is None or isinstance(value, int | float | datetime):
        return value
    return (value if isinstance(value, str) else w.cell(value).text) or None


def sheet_of(
    w: Writer, name: Text, columns: Columns[T], items: Iterable[T], cells: Cells[T] | None = None
) -> DataTable:
    """`cells` replaces the values of the columns that a spreadsheet words in its own way."""
    columns.require(cells or ())
    shown = _visible(w, columns)
    rows = (tuple(_stored(w, column, each, cells or {}) for column in shown) for each in items)
    return DataTable(w.of(name), tuple(w.of(each.heading) for each in shown), tuple(rows))


def inner_sheet(
    w: Writer, record: type[Record], field: str, parents: Sequence[Record], named_by: str
) -> DataTable:
    """Exports a table that is inside each record. The first column says whose row it is."""
    rows = record.declared()[field].field
    assert isinstance(rows, Rows), field
    inner = Columns[Any](record=rows.of)
    heads = (record.label(named_by), *(each.heading for each in _visible(w, inner)))
    body = (
        (getattr(parent, named_by), *row)
        for parent in parents
        for row in sheet_of(w, rows.label, inner, getattr(parent, field)).rows
    )
    return DataTable(w.of(rows.label), tuple(map(w.of, heads)), tuple(body))


def facts_sheet(w: Writer, *records: Record) -> DataTable:
    """Exports records of which there is only one, with a row for each field."""
    rows = (
        (w.of(column.heading), _stored(w, column, each, {}))
        for each in records
        for column in _visible(w, Columns[Any](record=type(each)))
    )
    heads = (w.say("項目", "Item"), w.say("內容", "Value"))
    return DataTable(w.say("基本資料", "Facts"), heads, tuple(rows))
