"""Form 9, 工作日誌, on paper and as a spreadsheet."""

from collections.abc import Iterable
from functools import partial

from forms.catalogue import numbered
from forms.columns import Column, Columns, Medium
from forms.cycle import Period
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.log import LogLine
from forms.staff.paper import Cell, DataTable, Section
from state.entry import Entry
from state.features import log
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer, lines
from state.registers import LINES


def _remark(line: Entry[LogLine]) -> Text | None:
    if line.struck:
        return Text("已劃除", "Struck out")
    return Text("補登", "Entered late") if log.is_late(line) else None


_COLUMNS = Columns[Entry[LogLine]](
    Column("number", Text("序號", "No."), 1.2, lambda line: int(line.id), style="number"),
    Column(
        "at",
        Text("日期/時間", "When"),
        3.1,
        log.happened,
        printed_heading=Text("日期/時間", "Date and time"),
    ),
    Column(
        "text",
        Text("重要工作紀實", "What happened"),
        11,
        lambda line: Text(line.record.wording("zh"), line.record.wording("en")),
    ),
    Column("by", Text("填報人姓名", "By"), 2.3, lambda line: line.first.stamp.actor.known_as),
    Column("remark", Text("備註", "Remarks"), value=_remark, on=Medium.SPREADSHEET),
)


def log_lines(w: Writer, period: Period | None) -> list[Entry[LogLine]]:
    """Returns the log lines of a period, or all of them, in the order in which things happened."""
    found = (
        log.search(w.incident, log.Search(period=period.number))
        if period
        else w.incident.entries(LINES, struck=True)
    )
    return sorted(found, key=log.place_of)


def _wording(w: Writer, line: Entry[LogLine]) -> Cell:
    wording, notes = line.record.wording(w.lang), []
    for version in line.versions():
        before, stamp = version.previous, version.stamp
        who = (
            " ".join(
                filter(None, (stamp.actor.name, day_and_clock(stamp.recorded_at), stamp.reason))
            )
            if before
            else ""
        )
        if before and version.struck and not before.struck:
            notes.append(w.say(f"〔已劃除：{who}〕", f"[Struck out: {who}]"))
        elif before and before.record.text != version.record.text:
            old = before.record.wording(w.lang)
            notes.append(w.say(f"〔更正：{who}。原為：{old}〕", f"[Corrected: {who}. Was: {old}]"))
    if log.is_late(line):
        at = day_and_clock(line.first.stamp.recorded_at)
        notes.append(w.say(f"〔補登：{at} 登錄〕", f"[Entered late, at {at}]"))
    star = "★ " if line.record.key and not line.struck else ""
    return Cell(lines(star + wording, *notes), style="struck" if line.struck else "")


def work_log(w: Writer, period: Period | None = None) -> list[Section]:
    top = [w.heading_row(period)] if period or w.blank else []
    body = w.table_of(
        _COLUMNS,
        log_lines(w, period),
        {"number": lambda line: line.id, "text": partial(_wording, w)},
        spare=18,
    )
    return [Section(w.of(numbered(9)), (*top, body))]


def log_sheet(w: Writer, name: Text, lines: Iterable[Entry[LogLine]]) -> DataTable:
    return sheet_of(w, name, _COLUMNS, lines)


def spreadsheet(w: Writer, period: Period | None = None) -> list[DataTable]:
    return [log_sheet(w, Text("工作日誌", "Log"), log_lines(w, period))]
