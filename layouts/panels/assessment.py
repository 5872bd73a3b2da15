"""Form 2, 災害現場狀況評估作業."""

from dash.development.base_component import Component

from forms.assessment import Assessment, Expert, Plan
from forms.briefing import Toll
from forms.catalogue import Board
from forms.check_in import Unit
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.needs import Need
from layouts.kit.actions import add_button, button, edit_entry, goes
from layouts.kit.blocks import (
    ACTIONS,
    Box,
    Column,
    card,
    cards,
    column,
    dotted,
    edit_fields,
    fact,
    facts,
    facts_of,
    number,
    or_empty,
    row,
    table,
    value_of,
)
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import Scene, Viewer
from layouts.panels.briefing import profile_box, times_box, weather_box
from layouts.panels.check_in import resource_list
from layouts.panels.hazards import ticked_hazards
from layouts.scene.map import scene_map
from state.entry import Entry
from state.features.assessment import (
    add_expert,
    edit_expert,
    set_assessment,
    set_plan,
    strike_expert,
)
from state.features.briefing import set_briefing
from state.features.check_in import outside_units
from state.features.needs import requests
from state.registers import ASSESSMENT, BRIEFING, EXPERTS, PLAN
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

_EXPERTS = (
    column(Expert, "name", "title"),
    *(column(Expert, name) for name in ("category", "title", "phone")),
    ACTIONS,
)
_REQUESTS = (
    Column(Text("序號", "No."), "number"),
    Column(Text("名稱", "Resource"), "title"),
    column(Need, "provider"),
    Column(Text("數量", "Count"), "number"),
    Column(Text("到達時間", "Due")),
    Column(Text("地點/任務", "Place and task")),
    Column(Text("備註", "Remarks")),
)
_OUTSIDE = (
    Column(Text("支援單位", "Unit"), "title"),
    Column(Text("車種、器具", "Vehicles and equipment")),
    Column(Text("人數", "People"), "number"),
    Column(Text("聯絡人", "Contact")),
    column(Unit, "phone"),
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
            viewer.say("技術專家資訊", "Technical experts"),
            table(viewer, _EXPERTS, live("tbody", _experts)),
            actions=[add_button(viewer, add_expert, "")],
        ),
        card(
            viewer.say("需求資源（依表單 6）", "Resources requested, from form 6"),
            table(viewer, _REQUESTS, live("tbody", _requests)),
            style="wide",
        ),
        card(
            viewer.say("外單位派遣人車（依表單 8）", "Outside units, from form 8"),
            table(viewer, _OUTSIDE, live("tbody", _outside)),
            style="wide",
        ),
        _remarks_box("wide"),
    )


def _people(scene: Scene) -> list[Part]:
    return [
        part("people", _draw_people, tally(scene.incident).toll, scene.incident.the(ASSESSMENT))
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


def _experts(scene: Scene) -> list[Part]:
    parts = (part(each.id, _draw_expert, each) for each in scene.incident.entries(EXPERTS))
    return or_empty(parts, "尚未登錄技術專家", "No experts listed", "tr")


def _draw_expert(viewer: Viewer, entry: Entry[Expert]) -> Component:
    cells = [value_of(viewer, entry.record, name) for name in Expert.declared()]
    return row(viewer, _EXPERTS, [*cells, edit_entry(viewer, entry, edit_expert, strike_expert)])


def _requests(scene: Scene) -> list[Part]:
    numbered = enumerate(requests(scene.incident), 1)
    parts = (part(each.id, _draw_request, index, each.record) for index, each in numbered)
    return or_empty(parts, "沒有請求中的資源", "Nothing is requested", "tr")


def _draw_request(viewer: Viewer, index: int, need: Need) -> Component:
    due = day_and_clock(need.report_at) if need.report_at else ""
    task = dotted(need.report_place, need.work)
    cells = [str(index), need.resource, need.provider, number(need.request), due, task]
    return row(viewer, _REQUESTS, [*cells, need.special])


def _outside(scene: Scene) -> list[Part]:
    parts = (part(each.id, _draw_outside, each) for each in outside_units(scene.incident))
    return or_empty(parts, "沒有外單位在場", "No outside unit is on scene", "tr")


def _draw_outside(viewer: Viewer, entry: Entry[Unit]) -> Component:
    unit = entry.record
    cells = [unit.name, resource_list(viewer, unit), number(unit.people), unit.leader]
    return row(viewer, _OUTSIDE, [*cells, value_of(viewer, unit, "phone")])
