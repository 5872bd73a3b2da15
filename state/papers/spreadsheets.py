"""Builds spreadsheet tables, with a row for each record. Numbers and times keep their types."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from forms.addresses import Precision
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
        # Whoever reads the file would take a guess from the address for a true position.
        guessed = getattr(item, "looked_up", None) in (Precision.NEAR, Precision.LANE)
        return None if guessed else wgs84(point)
    value: Value = cells[column.name](item) if column.name in cells else column.read(item, w.lang)
    if value is None or isinstance(value, int | float | datetime):
        return value
    return (value if isinstance(value, str) else w.cell(value).text) or None


def sheet_of(
    w: Writer, name: Text, columns: Columns[T], items: Iterable[T], cells: Cells[T] | None = None
) -> DataTable:
    """Returns a spreadsheet table with a row for each item.

    `cells` maps a column's name to a function that gives its value in place of the column's own.
    """
    columns.require(cells or ())
    shown = _visible(w, columns)
    rows = (tuple(_stored(w, column, each, cells or {}) for column in shown) for each in items)
    return DataTable(w.of(name), tuple(w.of(each.heading) for each in shown), tuple(rows))


def inner_sheet(
    w: Writer, record: type[Record], field: str, parents: Sequence[Record], named_by: str
) -> DataTable:
    """Returns one table of the rows that every parent record holds in `field`.

    The first column identifies each row's parent, by the parent's field `named_by`.
    """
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
    """Returns a table with a row for each field, for records of which an incident has only one."""
    rows = (
        (w.of(column.heading), _stored(w, column, each, {}))
        for each in records
        for column in _visible(w, Columns[Any](record=type(each)))
    )
    heads = (w.say("項目", "Item"), w.say("內容", "Value"))
    return DataTable(w.say("基本資料", "Facts"), heads, tuple(rows))
