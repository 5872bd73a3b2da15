"""Shows a plain list as a table with its buttons, on a card or as a whole page."""

from functools import cache
from typing import Any

from dash.development.base_component import Component

from forms.columns import Columns
from forms.fields import Text
from layouts.imports import exports
from layouts.kit.actions import add_button, edit_entry
from layouts.kit.blocks import card, cards, heading, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from state.entry import Entry
from state.plain_list import PlainList

_NOTHING_YET = Text("還沒有資料", "Nothing yet")


@cache
def _columns(listed: PlainList[Any]) -> Columns[Any]:
    """The column that names an entry comes first, because it heads the entry's card on a phone."""
    named_by = listed.register.named_by
    return (listed.columns.starting_with(named_by) if named_by else listed.columns).plus(ACTIONS)


def list_table(viewer: Viewer, listed: PlainList[Any], empty: Text = _NOTHING_YET) -> Component:
    return table(viewer, _columns(listed), live("tbody", _rows, listed, empty))


def _rows(context: RenderContext, listed: PlainList[Any], empty: Text) -> list[Part]:
    entries = context.incident.entries(listed.register)
    return or_empty((part(each.id, _draw_row, listed, each) for each in entries), *empty, "tr")


def _draw_row(viewer: Viewer, listed: PlainList[Any], entry: Entry[Any]) -> Component:
    edit = edit_entry(viewer, entry, listed.edit, listed.strike)
    return row(viewer, _columns(listed), entry.record, "", entry.id, actions=edit)


def list_page(listed: PlainList[Any], mark: str, short: Text) -> Page:
    def content(viewer: Viewer) -> list[Child]:
        title, name = viewer.of(listed.title), listed.register.name
        files = [pdf_button(name), *exports(name)]
        return [
            heading(title, add_button(viewer, listed.add)),
            cards(card(title, list_table(viewer, listed), actions=files, style="wide")),
        ]

    return Page(mark, listed.title, short, content)
