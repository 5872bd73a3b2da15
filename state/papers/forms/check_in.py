"""Form 8, 報到登記表, on paper and as a spreadsheet."""

from collections.abc import Iterable, Sequence
from functools import partial

from forms.catalogue import numbered
from forms.check_in import UNIT_COLUMNS, Resource, Sector, Strength, Unit, strength
from forms.columns import Columns
from forms.fields import Text
from forms.fields.text import headcount, several
from forms.fields.times import day_and_clock
from forms.staff.paper import Cell, DataTable, Section
from forms.supply.resources import kind_of
from forms.tables.cells import kind_mark
from state.features.check_in import mobilised
from state.papers.forms.briefing import strength_sheet
from state.papers.spreadsheets import inner_sheet, sheet_of
from state.papers.writer import Row, Writer, lines, table
from state.registers import PROFILE, TIMES, UNITS


def _comings(w: Writer, unit: Unit) -> str:
    """Returns when a unit arrived, returned and left, as the regulation writes it: MMDDhhmm."""
    moments = (
        ("", unit.arrived_at),
        (w.say("返 ", "Back "), unit.returned_at),
        (w.say("離 ", "Left "), unit.left_at),
    )
    return lines(
        *(word + "".join(filter(str.isdigit, day_and_clock(at))) for word, at in moments if at)
    )


def _fleet(w: Writer, total: Strength) -> str:
    return w.say(
        f"車輛 {total.vehicles:,} 輛、船艇 {total.boats:,} 艘",
        f"{several(total.vehicles, 'vehicle')}, {several(total.boats, 'boat')}",
    )


def _people_and_resources(w: Writer, people: int | None, resources: Iterable[Resource]) -> str:
    counted = [w.say(f"{people:,} 人", headcount(people))] if people else []
    return w.say("、", ", ").join([*counted, *(f"{e.name} {e.count:,}" for e in resources)])


def _part_away(w: Writer, unit: Unit) -> str:
    if not unit.partly_away:
        return ""
    gone = _people_and_resources(w, unit.people_away, unit.resources_away)
    here = _people_and_resources(w, unit.people, unit.resources)
    if not unit.on_scene:
        return w.say(f"先行離開：{gone}", f"Left earlier: {gone}")
    return w.say(
        f"已離開：{gone}\n在場：{here or '無'}", f"Away: {gone}\nOn scene: {here or 'none'}"
    )


def _totals(w: Writer, sector: Sector, units: Sequence[Unit]) -> list[Row]:
    def row(title: Cell, total: Strength) -> Row:
        fleet = Cell(_fleet(w, total))
        return UNIT_COLUMNS.spread(name=title, people=w.count(total.people), resources=fleet)

    here, ever = mobilised(w.incident).of(sector), strength(unit.mobilised for unit in units)
    count = Text(f"在場合計 {here.units:,} 單位", f"On scene: {several(here.units, 'unit')}")
    rows = [row(w.label(*count), here)]
    if ever != here:
        rows.append(row(w.label("合計出動（含已離開）", "Mobilised, with those who left"), ever))
    return rows if units else []


def check_in(w: Writer) -> list[Section]:
    name = w.pair(Text("災害名稱", "Incident"), w.incident.the(PROFILE).name)
    opened = w.pair(Text("開設日期", "Set up"), w.when(w.incident.the(TIMES).established_at))
    sections = []
    for sector in [Sector.PUBLIC] if w.blank else Sector:
        units = [unit for unit in w.incident.records(UNITS) if unit.sector is sector]
        board = w.table_of(
            UNIT_COLUMNS,
            units,
            {
                "times": partial(_comings, w),
                "people": lambda unit: unit.mobilised.people,
                "resources": lambda unit: [w.resources(unit.mobilised), _part_away(w, unit)],
            },
            then=_totals(w, sector, units),
            spare=10,
        )
        top = table((3, 6, 5), [[w.ticks(Sector, [] if w.blank else [sector], "　"), name, opened]])
        sections.append(Section(w.of(numbered(8)), (top, board, w.signature(8)), landscape=True))
    return sections


def _as_it_reads_back(resource: Resource) -> str:
    kind = resource.kind
    mark = kind_mark(kind) if kind and kind is not kind_of(resource.name) else ""
    return f"{resource.name} {resource.count}{mark}"


def units_sheet(
    w: Writer, name: Text, units: Iterable[Unit], columns: Columns[Unit] = UNIT_COLUMNS
) -> DataTable:
    def listed(resources: Iterable[Resource]) -> str:
        return w.say("、", ", ").join(map(_as_it_reads_back, resources))

    return sheet_of(
        w,
        name,
        columns,
        units,
        {
            "resources": lambda unit: listed(unit.resources),
            "resources_away": lambda unit: listed(unit.resources_away),
        },
    )


def spreadsheet(w: Writer) -> list[DataTable]:
    units = w.incident.records(UNITS)
    return [
        units_sheet(w, Text("報到單位", "Units"), units),
        inner_sheet(w, Unit, "resources", units, "name"),
        strength_sheet(w),
    ]
