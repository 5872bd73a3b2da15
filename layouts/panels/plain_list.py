"""Shows a plain list as a table with its buttons, on a card or as a whole page."""

from dataclasses import replace
from functools import cache
from typing import Any

from dash.development.base_component import Component

from forms.columns import Columns
from forms.fields import Text
from forms.tables.kinds import IMPORTABLES
from layouts.imports import exports, import_button
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, opens
from layouts.kit.blocks import heading, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from state.command import COMMANDS, Command
from state.entry import Entry
from state.plain_list import PlainList

_NOTHING_YET = Text("還沒有資料", "Nothing yet")


@cache
def _columns(listed: PlainList[Any]) -> Columns[Any]:
    """Returns a list's columns for the screen, followed by the column of buttons.

    The column that names an entry comes first, because it heads the entry's card on a phone.
    """
    first, *rest = listed.columns.screen
    if named_by := listed.register.named_by:
        first, *rest = listed.columns.starting_with(named_by).screen
    return Columns(replace(first, style="title"), *rest, ACTIONS)


def list_table(
    viewer: Viewer, listed: PlainList[Any], *commands: Command, empty: Text = _NOTHING_YET
) -> Component:
    """Returns a live table of a plain list's entries.

    Each of `commands` gets a button on every row, and must take a `Target`.
    """
    types = " ".join(each.type for each in commands)
    return table(viewer, _columns(listed), live("tbody", _rows, listed, types, empty))


def _rows(context: RenderContext, listed: PlainList[Any], types: str, empty: Text) -> list[Part]:
    entries = context.incident.entries(listed.register)
    return or_empty(
        (part(each.id, _draw_row, listed, types, each) for each in entries), *empty, "tr"
    )


def _draw_row(viewer: Viewer, listed: PlainList[Any], types: str, entry: Entry[Any]) -> Component:
    target, subject = {"entry": entry.id}, viewer.of(listed.register.subject(entry.record))
    buttons = [
        button(viewer.of(each.title), opens(each, target, subject=subject))
        for each in (COMMANDS[name] for name in types.split())
        if viewer.may(each)
    ]
    edit = edit_entry(viewer, entry, listed.edit, listed.strike)
    return row(viewer, _columns(listed), entry.record, "", entry.id, actions=[edit, *buttons])


def list_page(listed: PlainList[Any], mark: str, short: Text, *commands: Command) -> Page:
    def content(viewer: Viewer) -> list[Child]:
        title, name = viewer.of(listed.title), listed.register.name
        files = [pdf_button(name), *exports(name)]
        files += [import_button(viewer, name, title)] if name in IMPORTABLES else []
        table = list_table(viewer, listed, *commands)
        return [
            heading(title, *files, add_button(viewer, listed.add)),
            html.Section(table, className="card"),
        ]

    return Page(mark, listed.title, short, content)
