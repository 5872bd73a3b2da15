"""Each form's tables for a spreadsheet: a row to a record, with numbers and times as such."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from forms.assessment import Expert
from forms.assignments import Allocation, Assignment, Contact
from forms.briefing import Toll
from forms.check_in import Resource, Sector, Unit, strength
from forms.cycle import Period
from forms.fields import Record, Text
from forms.fields.coordinates import Point, wgs84
from forms.hazards import Risk
from forms.log import LogLine
from forms.needs import Need
from forms.organisation import Holder
from forms.sites import Site
from forms.staff.paper import DataTable
from forms.supply.resources import Kind, kind_of
from forms.tables.cells import kind_mark
from state import registers
from state.entry import Entry
from state.features import check_in, log, needs
from state.features.assignments import of_period
from state.features.hazards import demanded
from state.features.organisation import chart
from state.papers.force_forms import log_lines
from state.papers.writer import Writer
from state.registers import R, Register
from state.scene.toll import toll

Value = str | int | datetime | None


def _as_it_reads_back(resource: Resource) -> str:
    kind = resource.kind
    mark = kind_mark(kind) if kind and kind is not kind_of(resource.name) else ""
    return f"{resource.name} {resource.count}{mark}"


def _value(w: Writer, record: Record, name: str) -> Value:
    value = getattr(record, name)
    if isinstance(value, Point):
        return wgs84(value)
    if isinstance(record, Unit) and name in ("resources", "resources_away"):
        return w.say("、", ", ").join(map(_as_it_reads_back, value)) or None
    return (
        value
        if type(value) is int or isinstance(value, datetime)
        else record.show(name, w.lang) or None
    )


def _names(w: Writer, record: type[Record]) -> list[str]:
    fields = {name: each.field for name, each in record.declared().items()}
    return [name for name, field in fields.items() if w.incident.clearance or not field.private]


def _table(
    w: Writer, name: Text, heads: Iterable[Text], rows: Iterable[Sequence[Any]]
) -> DataTable:
    return DataTable(w.of(name), tuple(map(w.of, heads)), tuple(map(tuple, rows)))


def _records(
    w: Writer,
    name: Text,
    kind: type[R],
    records: Iterable[R],
    *more: tuple[Text, Callable[[R], Value]],
) -> DataTable:
    names = _names(w, kind)
    rows = (
        [*(_value(w, each, field) for field in names), *(get(each) for _, get in more)]
        for each in records
    )
    return _table(w, name, [*map(kind.label, names), *(label for label, _ in more)], rows)


def list_table(w: Writer, register: Register[Any]) -> DataTable:
    return _records(w, register.title, register.record, w.incident.records(register))


def _inner(
    w: Writer, parents: Sequence[Record], title: str, field: str, kind: type[Record]
) -> DataTable:
    """A table inside each record, as a sheet whose first column says whose row it is."""
    names, parent = _names(w, kind), Unit if kind is Resource else Assignment
    rows = (
        [_value(w, each, title), *(_value(w, row, name) for name in names)]
        for each in parents
        for row in getattr(each, field)
    )
    return _table(w, parent.label(field), [parent.label(title), *map(kind.label, names)], rows)


def _facts(w: Writer, *records: Record) -> DataTable:
    rows = (
        [w.of(each.label(name)), _value(w, each, name)]
        for each in records
        for name in _names(w, type(each))
    )
    return _table(w, Text("基本資料", "Facts"), (Text("項目", "Item"), Text("內容", "Value")), rows)


def _toll(w: Writer) -> DataTable:
    others: tuple[Text, Callable[[Toll], Value]] = (
        Text("未接觸", "Not contacted"),
        lambda each: each.not_contacted,
    )
    return _records(w, Text("人數統計", "Toll"), Toll, [toll(w.incident)], others)


def _strength(w: Writer) -> DataTable:
    state, kinds = check_in.mobilised(w.incident), list(Kind)
    totals = {sector.label: state.of(sector) for sector in Sector} | {
        Text("在場合計", "On scene"): state.total,
        Text("合計出動", "Mobilised"): state.ever,
    }
    rows = (
        [w.of(label), each.units, each.people, *(each.by_kind[kind] for kind in kinds)]
        for label, each in totals.items()
    )
    heads = (
        Text("類別", "Sector"),
        Text("單位數", "Units"),
        Text("人力", "People"),
        *(kind.label for kind in kinds),
    )
    return _table(w, Text("動員能量", "Strength"), heads, rows)


def _needs(w: Writer, name: Text, rows: Iterable[Need]) -> DataTable:
    return _records(w, name, Need, rows, (Text("請求", "Request"), lambda each: each.request))


def _units(w: Writer, name: Text, units: Iterable[Unit]) -> DataTable:
    return _records(
        w,
        name,
        Unit,
        units,
        (Text("車輛數", "Vehicles"), lambda each: strength([each]).vehicles),
        (Text("船艇數", "Boats"), lambda each: strength([each]).boats),
    )


def _remark(w: Writer, line: Entry[LogLine]) -> str | None:
    if line.struck:
        return w.say("已劃除", "Struck out")
    return w.say("補登", "Entered late") if log.is_late(line) else None


def _log(w: Writer, period: Period | None, name: Text, *, key: bool = False) -> DataTable:
    heads = (
        Text("序號", "No."),
        Text("日期/時間", "When"),
        Text("重要工作紀實", "What happened"),
        Text("填報人姓名", "By"),
        Text("備註", "Remarks"),
    )
    rows = (
        [
            int(line.id),
            log.happened(line),
            line.record.wording(w.lang),
            w.of(line.first.stamp.actor.known_as),
            _remark(w, line),
        ]
        for line in (log.key_events(w.incident) if key else log_lines(w, period))
    )
    return _table(w, name, heads, rows)


def data_tables(w: Writer, form: int, period: Period | None = None) -> list[DataTable]:
    incident, the = w.incident, w.incident.the
    common = (the(registers.PROFILE), the(registers.TIMES), the(registers.WEATHER))
    match form:
        case 1:
            events = _log(w, None, Text("重要紀事", "Key events"), key=True)
            return [_toll(w), _strength(w), events, _facts(w, *common, the(registers.BRIEFING))]
        case 2:
            return [
                _facts(
                    w,
                    *common,
                    the(registers.ASSESSMENT),
                    the(registers.HAZARDS),
                    the(registers.PLAN),
                ),
                _toll(w),
                _records(
                    w, Text("技術專家", "Experts"), Expert, incident.records(registers.EXPERTS)
                ),
                _needs(
                    w,
                    Text("需求資源", "Requests"),
                    (each.record for each in needs.requests(incident)),
                ),
                _units(
                    w,
                    Text("外單位", "Outside units"),
                    (each.record for each in check_in.outside_units(incident)),
                ),
            ]
        case 3:
            return [_records(w, Text("災點", "Sites"), Site, incident.records(registers.SITES))]
        case 4:
            return [_records(w, Text("危險評估", "Hazards"), Risk, demanded(incident))]
        case 5:
            boxes = chart(incident)
            presence: tuple[Text, Callable[[Holder], Value]] = (
                Text("狀態", "Status"),
                lambda each: w.of(boxes[each.seat].presence.label),
            )
            return [
                _records(
                    w,
                    Text("功能編組", "Organisation"),
                    Holder,
                    (box.holder for box in boxes.values()),
                    presence,
                )
            ]
        case 6:
            sums = (
                [each.resource, each.need, each.have, each.request]
                for each in needs.resource_totals(incident)
            )
            heads = (*map(Need.label, ("resource", "need", "have")), Text("請求", "Request"))
            return [
                _needs(w, Text("資源管制", "Needs"), incident.records(registers.NEEDS)),
                _table(w, Text("合計", "Totals"), heads, sums),
            ]
        case 7:
            tasks = [each.record for each in of_period(incident, w.period)] if w.period else []
            inner = (
                _inner(w, tasks, "work", "resources", Allocation),
                _inner(w, tasks, "work", "contacts", Contact),
            )
            return [_records(w, Text("任務", "Tasks"), Assignment, tasks), *inner]
        case 8:
            units = incident.records(registers.UNITS)
            return [
                _units(w, Text("報到單位", "Units"), units),
                _inner(w, units, "name", "resources", Resource),
                _strength(w),
            ]
    return [_log(w, period, Text("工作日誌", "Log"))]
