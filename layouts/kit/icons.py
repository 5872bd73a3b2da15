"""Icons, by their names in the Lucide set. dashboard/icons.py turns them into styles."""

import re

from dash.development.base_component import Component

from layouts.kit import html
from layouts.kit.components import attributes

# The icons that layouts, scripts and styles use, apart from those that pages declare.
ICONS = (
    "clipboard-list",
    "ellipsis",
    "flag",
    "hard-hat",
    "layout-grid",
    "list-checks",
    "locate-fixed",
    "map-pin",
    "menu",
    "minus",
    "notebook-pen",
    "pencil",
    "plus",
    "scan",
    "scan-barcode",
    "search",
    "truck",
    "undo-2",
    "user",
    "x",
)


def is_icon(mark: str) -> bool:
    """Returns whether a mark is the name of an icon, as opposed to a sign or a form's number."""
    return bool(re.fullmatch(r"[a-z][a-z0-9-]*", mark))


def icon(mark: str) -> Component:
    """Returns the icon of this name, or else the mark as text. Screen readers skip both."""
    if is_icon(mark):
        return html.I(**attributes(data_icon=mark, aria_hidden="true"))
    return html.I(mark, **attributes(aria_hidden="true"))
