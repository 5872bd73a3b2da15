"""A drill's after-action report."""

from datetime import datetime, timedelta

from forms.check_in import Unit
from forms.columns import Column, Columns
from forms.cycle import RED, Meeting
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.paper import Cell, Paper, Section, Table
from state.drill.scores import (
    Mark,
    overall,
    response_rule,
    score_sheets,
    sheet_title,
    total,
    unasked_reports,
    weighting,
)
from state.drill.timeline import Released, clock_of, is_in_play, released, response_name, script
from state.features.cycle import cycle_of
from state.papers.printable import Document, single
from state.papers.writer import Writer, table
from state.registers import SCENARIO, SIGNATURES, UNITS


def _minutes(w: Writer, span: timedelta) -> str:
    return w.say("{:,.0f} 分鐘", "{:,.0f} min").format(span / timedelta(minutes=1))


def points(w: Writer, value: float | None) -> str:
    return w.say("待評", "To judge") if value is None else f"{value:g}"


def _first_form(w: Writer) -> str:
    set_up = cycle_of(w.incident).established
    signed = [
        each.first.stamp.recorded_at
        for each in w.incident.entries(SIGNATURES)
        if each.record.form == 1
    ]
    if not signed:
        return w.say("未簽名", "Never signed")
    return w.say(
        f"開設後 {_minutes(w, min(signed) - set_up)}（規定 60 分鐘內）",
        f"{_minutes(w, min(signed) - set_up)} after set-up (60 allowed)",
    )


def _arrivals(w: Writer) -> Table:
    set_up = cycle_of(w.incident).established
    units = sorted(w.incident.records(UNITS), key=lambda unit: unit.arrived_at or set_up)
    columns = Columns[Unit](
        Column("name", Text("單位", "Unit"), 7),
        Column("function", Text("功能", "Function"), 3),
        Column(
            "people",
            Text("人數", "People"),
            1.5,
            lambda unit: unit.mobilised.people,
            style="number",
        ),
        Column(
            "after",
            Text("開設後", "After set-up"),
            2.5,
            lambda unit: _minutes(w, (unit.arrived_at or set_up) - set_up),
        ),
    )
    return w.table_of(columns, units, heading=w.say("報到", "Arrivals"))


def _meetings(w: Writer, until: datetime) -> Table:
    def result(meeting: Meeting) -> str:
        if meeting.extra:
            return w.say("加開", "Extra")
        if not meeting.started_at:
            return w.say("未召開", "Not held")
        late = meeting.started_at - meeting.planned_at
        if late <= RED:
            return w.say("準時", "On time")
        return w.say(f"遲 {_minutes(w, late)}", f"{_minutes(w, late)} late")

    columns = Columns[Meeting](
        Column("title", Text("會議", "Meeting"), 5),
        Column("planned_at", Text("預定", "Planned"), 3.3),
        Column("began", Text("開始", "Began"), 3.3, lambda each: w.when(each.started_at)),
        Column("result", Text("結果", "Result"), 2.5, result),
    )
    cycle = cycle_of(w.incident)
    planned = cycle.with_extras(cycle.meetings(1, min(cycle.period_at(until).number + 1, 120)))
    due = (each for each in planned if each.extra or each.started_at or each.planned_at < until)
    return w.table_of(columns, due, heading=w.say("會議", "Meetings"))


def _injects(w: Writer, over: bool) -> Table:
    def response(each: Released) -> str:
        if each.inject.withdrawn:
            return w.say("已撤回，不計分", "Withdrawn, not scored")
        words_only = w.say(
            "只有文字回報，未做預期處置", "Only a written answer, without the expected action"
        )
        if each.took is not None:
            took = _minutes(w, each.took) + ("" if each.on_time else w.say("（逾時）", " (late)"))
            return f"{took}\n{words_only}" if each.only_written else took
        if each.only_written:
            return words_only
        return (
            w.say("時限未到", "Still in time")
            if each.waiting and not each.overdue
            else w.say("未回應", "No response")
        )

    def answers(each: Released) -> list[str]:
        done = [w.of(response_name(each.inject))] if each.done else []
        said = [f"{w.of(one.stamp.actor.known_as)}: {one.record.text}" for one in each.answers]
        return done + said

    def expected(each: Released) -> list[str]:
        return [w.of(response_name(each.inject)), each.inject.notes]

    columns = Columns[Released](
        Column("inject", Text("狀況", "Inject"), 4, lambda each: each.inject.title),
        Column("at", Text("發布", "Released"), 2.5, lambda each: day_and_clock(each.at)),
        Column(
            "allowed",
            Text("時限", "Allowed"),
            1.8,
            lambda each: _minutes(w, timedelta(minutes=each.inject.within)),
        ),
        Column("response", Text("回應", "Response"), 3.2, response),
        Column("answers", Text("處置情形", "Answers"), 5.5, answers),
    )
    if over:  # Trainees can read the report during the drill, and this column gives the answers.
        columns = columns.plus(Column("expected", Text("預期處置", "Expected"), 4, expected))
    out = released(w.incident, w.now, withdrawn=True)
    return w.table_of(columns, out, heading=w.say("狀況與回應", "Injects"))


def _what_counted(w: Writer, sheets: dict[int, list[Mark]], over: bool) -> list[str]:
    out = released(w.incident, w.now, withdrawn=True)
    withdrawn = sum(each.inject.withdrawn for each in out)
    unreleased = len(script(w.incident)) - len(out)
    said = [w.of(weighting(sheets)), w.of(response_rule(w.incident))] if sheets else []
    counted = len(out) - withdrawn
    said.append(w.say(f"計分的狀況：{counted} 則。", f"Injects scored: {counted}."))
    if words := sum(each.only_written and not each.inject.withdrawn for each in out):
        said.append(
            w.say(f"其中只有文字回報：{words} 則。", f"With only a written answer: {words}.")
        )
    if withdrawn:
        said.append(w.say(f"撤回而不計：{withdrawn} 則。", f"Withdrawn, so left out: {withdrawn}."))
    if over and unreleased:
        said.append(
            w.say(f"未發布而不計：{unreleased} 則。", f"Never released, so left out: {unreleased}.")
        )
    if over and (unasked := unasked_reports(w.incident)):
        said.append(w.of(unasked))
    return said


def _sheet(w: Writer, title: Text, marks: list[Mark]) -> Table:
    assessor, log = Text("評分人員", "Assessor"), Text("紀錄", "The log")
    columns = Columns[Mark](
        Column("title", Text("項目", "Item"), 6.5),
        Column("most", Text("配分", "Out of"), 1.4),
        Column(
            "points",
            Text("實得", "Points"),
            1.7,
            lambda each: points(w, each.points),
            style="number",
        ),
        Column("by", Text("依據", "Marked by"), 2.2, lambda each: assessor if each.item else log),
        Column("advice", Text("建議改善事項", "To improve"), 5),
    )
    in_all = columns.spread(
        title=w.label("總分", "Total"),
        most=w.count(sum(each.most for each in marks)),
        points=w.cell(points(w, total(marks)), "number"),
        by=Cell(),
        advice=Cell(),
    )
    return w.table_of(columns, marks, then=[in_all], heading=w.of(title))


def review(w: Writer) -> Paper:
    title, clock = w.say("演練檢討報告", "After-action report"), clock_of(w.incident, w.now)
    sheets = score_sheets(w.incident, w.now)
    facts = {
        Text("腳本", "Scenario"): w.incident.the(SCENARIO).name if clock.began else "—",
        Text("演練時間", "Held"): f"{w.when(clock.began)} – {w.when(clock.ended)}",
        Text("首次完成表單 1", "First form 1"): _first_form(w),
        Text("總成績", "Overall"): points(w, overall(sheets)) if sheets else "—",
    }
    over = not is_in_play(w.incident, w.now)
    if clock.began:
        facts[Text("計分依據", "What counted")] = "\n".join(_what_counted(w, sheets, over))
    head = table((3.3, 12.5), ([w.label(*label), text] for label, text in facts.items()))
    marked = tuple(_sheet(w, sheet_title(sheets, n), marks) for n, marks in sheets.items())
    rest = (_injects(w, over), _meetings(w, clock.ended or w.now), _arrivals(w))
    if 1 in sheets:
        official = w.say("EMIS 定期演練評分表", "EMIS score sheets")
        sections = [Section(title, (head, *rest)), Section(official, marked)]
    else:
        sections = [Section(title, (head, *marked, *rest))]
    return w.paper(title, *sections)


PAPERS = (single(Document.REVIEW, review, lambda w: w.incident.count(SCENARIO)),)
