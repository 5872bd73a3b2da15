"""Form 6, 資源管制表, on paper and as a spreadsheet."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from forms.catalogue import numbered
from forms.columns import Column, Columns, Value, field_column
from forms.fields import Text
from forms.fields.names import name_key
from forms.fields.times import day_and_clock
from forms.needs import NEED_COLUMNS, TOTAL_COLUMNS, Need, Total
from forms.organisation import Group
from forms.staff.paper import Cell, DataTable, Section, Table
from forms.supply.resources import resource_key, resource_name
from state.features.needs import resource_totals
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Row, Writer, lines
from state.registers import NEEDS

RESOURCES_ACROSS = 8
_AMOUNTS = {
    "need": Text("需求", "Need"),
    "have": Text("既有", "Have"),
    "request": Text("請求", "Request"),
}


def needs(w: Writer) -> list[Section]:
    """Returns form 6, with a column for each resource.

    Those that do not fit go in further tables.
    """
    totals = resource_totals(w.incident)
    runs = [totals[at : at + RESOURCES_ACROSS] for at in range(0, len(totals), RESOURCES_ACROSS)]
    tables = (w.heading_row(w.period), *(_matrix(w, run) for run in runs or [()]), w.signature(6))
    return [Section(w.of(numbered(6)), tables, landscape=True)]


def _works(w: Writer, keys: Sequence[str]) -> list[dict[str, Need]]:
    """Returns the needs of each work item, by resource, for the resources in `keys`."""
    works: dict[tuple[Group, str], dict[str, Need]] = {}
    for need in sorted(w.incident.records(NEEDS), key=lambda each: list(Group).index(each.group)):
        if (key := resource_key(need.resource)) in keys:
            works.setdefault((need.group, name_key(need.work)), {})[key] = need
    return list(works.values())


def _matrix(w: Writer, totals: Sequence[Total]) -> Table:
    """Returns one table of form 6, for the resources in `totals`.

    Each work item has three rows (need, have and request), and its other cells span all three.
    """
    keys = [resource_key(total.resource) for total in totals]
    names = [resource_name(total.resource) for total in totals]
    names += [Text("", "")] * (RESOURCES_ACROSS - len(totals))
    spare, details = [Cell()] * (RESOURCES_ACROSS - len(keys)), NEED_COLUMNS.paper
    before = Columns[Any](
        field_column(Need, "group", 2.9),
        field_column(Need, "work", 2.7),
        field_column(Need, "resource", 2),
    )
    rows: list[Row] = []
    for work in _works(w, keys) or [{}] * 6 * w.blank:
        first = next(iter(work.values()), None)
        named = [w.of(first.group.label), first.work] if first else ["", ""]
        told = [_details(w, work.values(), each) for each in details]
        left, right = ([Cell(text, down=len(_AMOUNTS)) for text in each] for each in (named, told))
        for name, label in _AMOUNTS.items():
            counts = [w.count(getattr(work[key], name)) if key in work else Cell() for key in keys]
            rows.append([*left, w.label(*label), *counts, *spare, *right])
            left, right = [], []
    for name, label in _AMOUNTS.items():
        title = before.spread(group=w.label(f"{label.zh}合計數量", f"Total {label.en.lower()}"))
        sums = (w.count(getattr(total, name)) for total in totals)
        rows.append([*title, *sums, *spare, *NEED_COLUMNS.spread()])
    columns = before.plus(*(Column("", name, 1.5) for name in names), *details)
    return w.table_of(columns, (), then=rows)


def _details(w: Writer, needs: Iterable[Need], column: Column[Need]) -> str:
    """Returns the text of a cell that all of a work item's resources share.

    If their values differ, each value is labelled with its resource.
    """

    def text(value: Value) -> str:
        return day_and_clock(value) if isinstance(value, datetime) else w.cell(value).text

    values = {need.resource: text(column.read(need, w.lang)) for need in needs}
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return lines(*(w.pair(resource, value) for resource, value in values.items() if value))


def spreadsheet(w: Writer) -> list[DataTable]:
    return [
        sheet_of(w, Text("資源管制", "Needs"), NEED_COLUMNS, w.incident.records(NEEDS)),
        sheet_of(w, Text("合計", "Totals"), TOTAL_COLUMNS, resource_totals(w.incident)),
    ]
