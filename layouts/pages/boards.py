"""The pages of the boards: the map, the crews, the casualties, the building and transport."""

from functools import partial

from forms.catalogue import Board
from forms.fields import Text
from layouts.gauges import board as gauges
from layouts.kit import html
from layouts.kit.components import Child
from layouts.kit.page import Page
from layouts.kit.viewer import Viewer
from layouts.pages.sheets import Sheet, projector
from layouts.people import building, transport
from layouts.people.tabs import people_tabs
from layouts.scene import alarms, casualties, crews, map_tools

BOARDS = {
    Board.MAP: Sheet(Text("地圖", "Map"), map_tools.sheet),
    Board.CREWS: Sheet(Text("熱區", "Inside"), crews.sheet, crews.actions),
    Board.CASUALTIES: Sheet(Text("傷亡", "People"), casualties.sheet, casualties.actions),
    Board.BUILDING: Sheet(Text("建物", "Building"), building.sheet, building.actions),
    Board.TRANSPORT: Sheet(Text("後送", "Triage"), transport.sheet, transport.actions),
    Board.GAUGES: Sheet(Text("監測", "Readings"), gauges.sheet, gauges.actions),
}
_UNDER_CASUALTIES = (Board.BUILDING, Board.TRANSPORT)
MARKS = {
    Board.MAP: "map",
    Board.CREWS: "hard-hat",
    Board.CASUALTIES: "heart-pulse",
    Board.BUILDING: "building-2",
    Board.TRANSPORT: "ambulance",
    Board.GAUGES: "gauge",
}


def board_page(viewer: Viewer, board: Board) -> list[Child]:
    crew_board = board is Board.CREWS
    late_order = alarms.late_order_button(viewer) if crew_board else None
    actions = [projector(viewer, board), late_order, *BOARDS[board].actions(viewer)]
    title = html.H2(viewer.of(board.label))
    if board in (Board.CASUALTIES, *_UNDER_CASUALTIES):
        title = people_tabs(viewer, board)
    return [
        html.Header([title, html.Div(actions, className="actions")]),
        alarms.roll_call_card() if crew_board else None,
        BOARDS[board].body(viewer),
        alarms.past_orders() if crew_board else None,
    ]


PAGES = {
    each.value: Page(
        MARKS[each],
        each.label,
        BOARDS[each].tab,
        partial(board_page, board=each),
        under=Board.CASUALTIES * (each in _UNDER_CASUALTIES),
    )
    for each in Board
}
