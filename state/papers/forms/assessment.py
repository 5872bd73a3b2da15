"""Form 2, 災害現場狀況評估作業, on paper and as a spreadsheet."""

from typing import NamedTuple

from forms.assessment import EXPERT_COLUMNS
from forms.catalogue import numbered
from forms.check_in import Unit
from forms.columns import Column, Columns, Medium, field_column
from forms.fields import Text
from forms.hazards import Hazard
from forms.needs import NEED_COLUMNS, Need
from forms.staff.paper import Cell, DataTable, Section, Table
from state import registers
from state.features.check_in import outside_units
from state.features.needs import requests
from state.incident import Incident
from state.papers.diagram import diagram_cell
from state.papers.forms.briefing import AIR, toll_sheet
from state.papers.forms.check_in import units_sheet
from state.papers.spreadsheets import facts_sheet, sheet_of
from state.papers.writer import Row, Writer, lines, table
from state.registers import (
    ASSESSMENT,
    BRIEFING,
    HAZARDS,
    PROFILE,
    TIMES,
    WEATHER,
)
from state.scene.toll import toll

FOUR_TIMES = ("reported_at", "arrived_at", "controlled_at", "completed_at")


class Requested(NamedTuple):
    number: int
    need: Need


REQUEST_COLUMNS = Columns[Requested](
    Column("number", Text("序號", "No."), 1, style="number"),
    Column("resource", Text("名稱", "Resource"), 3, lambda row: row.need.resource, style="title"),
    Column("provider", Need.label("provider"), 3, lambda row: row.need.provider),
    Column("count", Text("數量", "Count"), 1.2, lambda row: row.need.request, style="number"),
    Column("due", Text("到達時間", "Due"), 3.2, lambda row: row.need.report_at),
    Column(
        "task",
        Text("地點/任務", "Place and task"),
        4,
        lambda row: [row.need.report_place, row.need.work],
    ),
    Column("remarks", Text("備註", "Remarks"), 3, lambda row: row.need.special),
)
OUTSIDE_COLUMNS = Columns[Unit](
    Column("name", Text("支援單位", "Unit"), 4, style="title"),
    Column("resources", Text("車種、器具", "Vehicles and equipment"), 6),
    Column("people", Text("人數", "People"), 1, style="number"),
    Column("leader", Text("聯絡人", "Contact"), on=Medium.SCREEN),
    field_column(Unit, "phone", on=Medium.SCREEN),
    Column(
        "contact",
        Text("聯絡人（電話）", "Contact"),
        3,
        lambda unit: f"{unit.leader} {unit.phone}".strip(),
        on=Medium.PAPER,
    ),
)


def _awaiting(w: Writer) -> str:
    trapped = toll(w.incident).trapped
    nobody, some = ("■" if each else "□" for each in (trapped == 0, bool(trapped)))
    count = w.number(trapped or None)
    ticks = w.say(
        f"{nobody} 無人待救　{some} 有 {count} 人待救",
        f"{nobody} Nobody　{some} {count} awaiting rescue",
    )
    return lines(ticks, w.facts(w.incident.the(ASSESSMENT), "trapped_place"))


def assessment(w: Writer) -> list[Section]:
    the, figures = w.incident.the, toll(w.incident)
    scene, plan, weather = the(ASSESSMENT), the(registers.PLAN), the(WEATHER)
    hurt = "　".join(
        w.pair(figures.label(name), w.figure(getattr(figures, name)))
        for name in ("injured", "dead", "missing")
    )
    property_ = lines(
        w.facts(scene, "object_name", "use", apart="　"),
        w.facts(scene, "contact", "contact_sex", "contact_phone", apart="　"),
        w.facts(scene, "agencies"),
    )
    basics: list[Row] = [
        [
            w.label("基本資料", "Basics"),
            Cell(w.facts(the(TIMES), *FOUR_TIMES, apart="　"), across=3),
        ],
        [
            w.label("地點", "Place"),
            the(PROFILE).place,
            w.label("氣象資料", "Weather"),
            lines(w.facts(weather, *AIR, apart="　"), weather.weather_remarks),
        ],
        [
            w.label("災害類別", "Disaster"),
            lines(
                w.facts(the(PROFILE), "category"),
                w.facts(scene, "position", "extent", apart="　"),
                w.facts(scene, "condition"),
            ),
            w.label("對象物概況", "Property"),
            property_,
        ],
    ]
    action = lines(
        w.facts(plan, "objectives"), w.facts(the(BRIEFING), "progress"), w.facts(plan, "tactics")
    )
    middle = [
        [
            w.box(
                "危害因子分析（勾選者另填表單 4）",
                "Hazards (see form 4)",
                w.ticks(Hazard, the(HAZARDS).hazards),
                down=3,
            ),
            diagram_cell(w, 88, down=3),
            w.box("待救人員", "Awaiting rescue", _awaiting(w)),
        ],
        [w.box("受災人數", "People affected", hurt)],
        [w.box("行動方案", "Action plan", action, lines=12)],
    ]
    tables = (
        table((1.1, 5.4, 1.2, 6.3), basics),
        table((2.1, 7.4, 4.5), middle),
        *_resources(w),
        table((1,), [[w.box("備註", "Remarks", scene.remarks, lines=1)]]),
        w.signature(2),
    )
    return [Section(w.of(numbered(2)), tables, landscape=True)]


def requested(incident: Incident) -> dict[str, Requested]:
    """Returns form 6's shortfalls, numbered from 1, by the id of each need."""
    numbered = enumerate(requests(incident), 1)
    return {each.id: Requested(number, each.record) for number, each in numbered}


def request_table(w: Writer) -> Table:
    return w.table_of(
        REQUEST_COLUMNS,
        requested(w.incident).values(),
        spare=4,
        heading=w.say("需求資源", "Resources requested"),
        empty=w.say("表單 6 沒有缺額", "Nothing is short on form 6"),
    )


def _resources(w: Writer) -> list[Table]:
    experts = w.incident.records(registers.EXPERTS)
    return [
        w.table_of(EXPERT_COLUMNS, experts, heading=w.say("技術專家資訊", "Technical experts")),
        request_table(w),
        w.table_of(
            OUTSIDE_COLUMNS,
            (each.record for each in outside_units(w.incident)),
            {"resources": w.resources},
            spare=4,
            heading=w.say("外單位派遣人車（含支援重型機具）", "Outside units"),
        ),
    ]


def spreadsheet(w: Writer) -> list[DataTable]:
    incident, the = w.incident, w.incident.the
    general = (the(PROFILE), the(TIMES), the(WEATHER))
    short = (each.record for each in requests(incident))
    outside = (each.record for each in outside_units(incident))
    return [
        facts_sheet(w, *general, the(ASSESSMENT), the(HAZARDS), the(registers.PLAN)),
        toll_sheet(w),
        sheet_of(
            w, Text("技術專家", "Experts"), EXPERT_COLUMNS, incident.records(registers.EXPERTS)
        ),
        sheet_of(w, Text("需求資源", "Requests"), NEED_COLUMNS, short),
        units_sheet(w, Text("外單位", "Outside units"), outside),
    ]
