"""Form 2, 災害現場狀況評估作業."""

from dash.development.base_component import Component

from forms.assessment import Assessment, Plan
from forms.briefing import Toll
from forms.catalogue import Board
from forms.check_in import Unit
from forms.fields import Text
from layouts.kit.actions import add_button, button, goes
from layouts.kit.blocks import Box, card, cards, edit_fields, fact, facts, facts_of, or_empty
from layouts.kit.live import Part, live, part
from layouts.kit.tables import row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import profile_box, times_box, weather_box
from layouts.panels.check_in import resource_list
from layouts.panels.hazards import ticked_hazards
from layouts.panels.plain_list import list_table
from layouts.scene.map import scene_map
from state.entry import Entry
from state.features.assessment import (
    EXPERT_LIST,
    set_assessment,
    set_plan,
)
from state.features.briefing import set_briefing
from state.features.check_in import outside_units
from state.papers.forms.assessment import OUTSIDE_COLUMNS, REQUEST_COLUMNS, Requested, requested
from state.registers import ASSESSMENT, BRIEFING, PLAN
from state.scene.toll import tally


def _box(zh: str, en: str, *names: str) -> Box:
    return Box(Text(zh, en), ASSESSMENT, set_assessment, names)


_disaster_box = _box("災害情形", "The disaster", "position", "extent", "condition")
_object_box = _box(
    "對象物概況",
    "The property",
    *("object_name", "use", "contact", "contact_sex", "contact_phone", "agencies"),
)
_remarks_box = _box("備註", "Remarks", "remarks")
_plan_box = Box(PLAN.title, PLAN, set_plan, tuple(Plan.declared()))
_progress_box = Box(
    Text("作業進度（同表單 1）", "Progress (as on form 1)"), BRIEFING, set_briefing, ("progress",)
)


def sheet(viewer: Viewer) -> Component:
    to_map = None if viewer.on_wall else button(viewer.say("開啟", "Open"), goes(Board.MAP))
    return cards(
        card(
            viewer.of(Board.MAP.label),
            scene_map(viewer, "form"),
            actions=[to_map],
            style="tall diagram",
        ),
        ticked_hazards(),
        live("div.slot", _people),
        _plan_box(),
        _progress_box(),
        _disaster_box(),
        _object_box(),
        profile_box(),
        weather_box(),
        times_box(),
        card(
            viewer.of(EXPERT_LIST.title),
            list_table(viewer, EXPERT_LIST, empty=Text("尚未登錄技術專家", "No experts listed")),
            actions=[add_button(viewer, EXPERT_LIST.add, "")],
        ),
        card(
            viewer.say("需求資源（依表單 6）", "Resources requested, from form 6"),
            table(viewer, REQUEST_COLUMNS, live("tbody", _requests)),
            style="wide",
        ),
        card(
            viewer.say("外單位派遣人車（依表單 8）", "Outside units, from form 8"),
            table(viewer, OUTSIDE_COLUMNS, live("tbody", _outside)),
            style="wide",
        ),
        _remarks_box("wide"),
    )


def _people(context: RenderContext) -> list[Part]:
    return [
        part("people", _draw_people, tally(context.incident).toll, context.incident.the(ASSESSMENT))
    ]


def _draw_people(viewer: Viewer, toll: Toll, assessment: Assessment) -> Component:
    awaiting = ""
    if toll.trapped:
        awaiting = viewer.say(f"有 {toll.trapped:,} 人待救", f"{toll.trapped:,}")
    elif toll.trapped == 0:
        awaiting = viewer.say("無人待救", "Nobody")
    return card(
        viewer.say("待救人員與受災人數（依表單 1）", "People, from form 1"),
        facts(
            fact(viewer.say("待救人員", "Awaiting rescue"), awaiting),
            *facts_of(viewer, toll, ("injured", "dead", "missing")),
            *facts_of(viewer, assessment, ["trapped_place"]),
        ),
        actions=[edit_fields(viewer, set_assessment, assessment, ["trapped_place"])],
    )


def _requests(context: RenderContext) -> list[Part]:
    parts = (part(id, _draw_request, each) for id, each in requested(context.incident).items())
    return or_empty(parts, "沒有請求中的資源", "Nothing is requested", "tr")


def _draw_request(viewer: Viewer, request: Requested) -> Component:
    return row(viewer, REQUEST_COLUMNS, request)


def _outside(context: RenderContext) -> list[Part]:
    parts = (part(each.id, _draw_outside, each) for each in outside_units(context.incident))
    return or_empty(parts, "沒有外單位在場", "No outside unit is on scene", "tr")


def _draw_outside(viewer: Viewer, entry: Entry[Unit]) -> Component:
    return row(viewer, OUTSIDE_COLUMNS, entry.record, resources=resource_list(viewer, entry.record))
