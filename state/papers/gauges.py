"""The gauges on paper: their latest readings, the monitoring record and its spreadsheet."""

from typing import NamedTuple

from forms.columns import Column, Columns, Medium
from forms.fields import Text
from forms.gauges.gauges import Basis, Gauge, GaugeLevel, TabledReading
from forms.gauges.quantities import figure
from forms.staff.paper import Cell, DataTable, Paper, Section, Table
from state.gauges.series import Judged
from state.gauges.status import GaugeStatus, in_use, in_words, judged_series, statuses
from state.papers.printable import single
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Cells, Writer

TITLE = Text("監測紀錄", "Monitoring record")
_LEVEL = Text("狀態", "Level")


class _Line(NamedTuple):
    status: GaugeStatus
    judged: Judged


def _change(line: _Line) -> float | None:
    return None if line.status.gauge.basis is Basis.VALUE else line.judged.number


def _level(line: _Line) -> Text | None:
    gauge = line.status.gauge
    return None if gauge.warn is None and gauge.stop is None else line.judged.level.label


_EXPORTED = Medium.SPREADSHEET
_label = TabledReading.label
_READINGS = Columns[_Line](
    Column("point", _label("point"), value=lambda line: line.status.title, on=_EXPORTED),
    Column("at", _label("at"), 4, lambda line: line.judged.sample.at),
    Column("value", _label("value"), 3, lambda line: line.judged.sample.value, style="number"),
    Column("unit", _label("unit"), value=lambda line: line.status.gauge.unit, on=_EXPORTED),
    Column("change", Text("變化量", "Change"), 3, _change, style="number"),
    Column("level", _LEVEL, 4, _level),
)


def _latest_table(w: Writer, shown: list[GaugeStatus]) -> Table:
    def level(status: GaugeStatus) -> list[Text | None]:
        mark = {GaugeLevel.WARN: "△ ", GaugeLevel.STOP: "■ "}.get(status.level, "")
        mark *= not status.gauge.retired
        return [Text(*(mark + each for each in status.level_label)), status.fell_back]

    def taken(status: GaugeStatus) -> list[str]:
        overdue = w.say("（量測逾時）", "(overdue)") * status.overdue(w.now)
        return [w.time(status.latest.sample.at) if status.latest else "—", overdue]

    def rule(status: GaugeStatus) -> list[Text | str]:
        minutes = status.gauge.minutes
        every = w.say(f"每 {minutes} 分量測", f"read every {minutes} min") if minutes else ""
        return [status.gauge.rule, every]

    columns = Columns[GaugeStatus](
        Column("name", _label("point"), 4, lambda each: [each.gauge.name, w.site(each.site_id)]),
        Column(
            "value",
            Text("最新讀值", "Latest"),
            3.2,
            lambda each: in_words(each.gauge, each.latest) if each.latest else "—",
        ),
        Column("at", _label("at"), 2.3, taken),
        Column("level", _LEVEL, 2.8, level),
        Column("rule", Text("門檻", "Thresholds"), 4.6, rule),
    )
    return w.table_of(columns, shown, heading=w.say("監測讀值", "Latest readings"))


def gauge_tables(w: Writer) -> list[Table]:
    """Returns a list with one table of the gauges in use, or [] if there are none."""
    return [_latest_table(w, shown)] if (shown := in_use(w.incident)) else []


def _series_table(w: Writer, status: GaugeStatus) -> Table:
    gauge = status.gauge
    lines = [_Line(status, each) for each in judged_series(w.incident, status).thinned()]
    cells: Cells[_Line] = {"value": lambda line: gauge.amount(line.judged.sample.value)}
    if gauge.basis is Basis.VALUE:
        columns = Columns[_Line](*(each for each in _READINGS.all if each.name != "change"))
    else:
        columns = _READINGS
        cells = {**cells, "change": lambda line: gauge.judged_amount(line.judged.number)}
    notes = []
    if gauge.basis is Basis.CHANGE and gauge.baseline is not None:
        notes.append(w.pair(Gauge.label("baseline"), figure(gauge.baseline)))
    if len(lines) < status.count:
        notes.append(
            w.say(
                f"共 {status.count:,} 筆，此處只列各時段的最高與最低。全部讀值請匯出試算表。",
                f"Of {status.count:,} readings, these are the highest and lowest of each span of "
                "time. The spreadsheet has them all.",
            )
        )
    then = [[Cell(each, style="note", across=len(columns.paper))] for each in notes]
    return w.table_of(columns, lines, cells, then=then, heading=status.title)


def monitoring_record(w: Writer) -> Paper:
    title, gauges = w.of(TITLE), statuses(w.incident)
    series = (_series_table(w, each) for each in gauges if each.count)
    return w.paper(title, Section(title, (_latest_table(w, gauges), *series)))


def readings_sheet(w: Writer) -> DataTable:
    lines = (
        _Line(status, each)
        for status in statuses(w.incident)
        for each in judged_series(w.incident, status).last(status.count)
    )
    return sheet_of(w, TITLE, _READINGS, lines)


PAPERS = (single("gauges", monitoring_record, lambda w: statuses(w.incident)),)
