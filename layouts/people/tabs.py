"""The row of buttons that moves between the five pages about people, which share one tab."""

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.components import attributes
from layouts.kit.viewer import Viewer

ROLL = "roll"
ROLL_TITLE = Text("住戶與乘客", "Roll")
SHELTER_PAGE = "shelters"
SHELTER_TAB = Text("收容安置", "Shelters")
_PAGES = {
    Board.CASUALTIES.value: Text("傷亡", "Casualties"),
    ROLL: ROLL_TITLE,
    Board.BUILDING.value: Text("建物搜索", "Building"),
    Board.TRANSPORT.value: Text("檢傷後送", "Triage"),
    SHELTER_PAGE: SHELTER_TAB,
}


def people_tabs(viewer: Viewer, current: str) -> Component:
    buttons = [
        button(
            viewer.of(title),
            goes(name),
            data_subtab=name,
            aria_current="page" if name == current else None,
        )
        for name, title in _PAGES.items()
        if not (viewer.on_wall and name in (ROLL, SHELTER_PAGE))
    ]
    return html.Div(buttons, className="subtabs", **attributes(data_under=Board.CASUALTIES))
