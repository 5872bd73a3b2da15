"""The released way to draw a table, from a list of cells. See forms/released.py."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from forms import columns as declared
from forms.fields import Record, Text
from layouts.kit import tables
from layouts.kit.viewer import Viewer


@dataclass(frozen=True)
class Column:
    label: Text
    style: str = ""
    private: bool = False


ACTIONS = Column(Text("操作", "Actions"), "do")


def column(record: type[Record], name: str, style: str = "") -> Column:
    field = record.declared()[name].field
    return Column(field.label, style, field.private)


def _declared(columns: Sequence[Column]) -> declared.Columns[Any]:
    return declared.Columns(
        *(
            tables.ACTIONS
            if each is ACTIONS
            else declared.Column(str(at), each.label, style=each.style, private=each.private)
            for at, each in enumerate(columns)
        )
    )


def table(viewer: Viewer, columns: Sequence[Column], body: Component) -> Component:
    return tables.table(viewer, _declared(columns), body)


def row(
    viewer: Viewer,
    columns: Sequence[Column],
    cells: Sequence[tables.Content],
    style: str = "",
    spot: str | None = None,
) -> Component:
    named = _declared(columns)
    drawn = {each.name: cell for each, cell in zip(named.all, cells, strict=True)}
    return tables.row(viewer, named, None, style, spot, **drawn)
