"""Draws declared columns as a table on a screen."""

from datetime import datetime
from typing import Any, TypeVar

from dash.development.base_component import Component

from forms.columns import Column, Columns, Medium, Value
from forms.fields import Record, Text
from forms.fields.times import day_and_clock
from forms.staff.paper import Cell
from layouts.kit import html
from layouts.kit.blocks import dotted, number, value_of
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer

T = TypeVar("T")

Content = Child | list[Child]
ACTIONS = Column[Any]("actions", Text("操作", "Actions"), style="do", on=Medium.SCREEN)


def _applies(viewer: Viewer, column: Column[Any]) -> bool:
    if column is ACTIONS:
        return viewer.acts and viewer.sees_private
    return viewer.sees_private or not column.private


def _worded(viewer: Viewer, value: Value) -> str:
    if isinstance(value, list):
        return dotted(*(_worded(viewer, each) for each in value))
    if isinstance(value, datetime):
        return day_and_clock(value)
    if isinstance(value, Text | Cell):
        return viewer.of(value) if isinstance(value, Text) else value.text
    return number(value) if isinstance(value, int) else "" if value is None else str(value)


def _content(viewer: Viewer, column: Column[T], item: T) -> Child:
    value = column.read(item, viewer.lang)
    if value is None and column.style == "number":
        return number(None)
    is_a_field = isinstance(item, Record) and not column.value and column.name in item.declared()
    if is_a_field and isinstance(item, Record) and isinstance(value, str):
        return value_of(viewer, item, column.name)  # A phone number becomes a link.
    return _worded(viewer, value)


def table(viewer: Viewer, columns: Columns[Any], body: Component) -> Component:
    heads = [
        html.Th(viewer.of(each.heading), className=each.style or None, scope="col")
        for each in columns.screen
        if _applies(viewer, each)
    ]
    return html.Table([html.Thead(html.Tr(heads)), body], className="table")


def row(
    viewer: Viewer,
    columns: Columns[T],
    item: T,
    style: str = "",
    spot: str | None = None,
    /,
    **drawn: Content,
) -> Component:
    """Returns the table row for one item.

    `drawn` gives ready-made content by column name, for the cells that a screen shows with badges
    or buttons. Each cell carries its heading, because a narrow screen shows a row as a card.
    """
    columns.require(drawn)
    cells = [
        html.Td(
            None if content in ("", []) else content,
            className=each.style or None,
            **attributes(data_label=viewer.of(each.heading)),
        )
        for each in columns.screen
        if _applies(viewer, each)
        for content in [drawn[each.name] if each.name in drawn else _content(viewer, each, item)]
    ]
    return html.Tr(cells, className=style or None, **attributes(data_spot=spot))
