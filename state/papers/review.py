"""A drill's after-action report."""

from datetime import datetime, timedelta

from forms.cycle import RED
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.paper import Cell, Paper, Section, Table
from state.command import COMMANDS
from state.drill.control import clock_of, released
from state.drill.scores import SHEETS, Mark, overall, score_sheets, total
from state.features.cycle import cycle_of
from state.papers.writer import Row, Writer, lines, table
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
    rows = (
        [
            unit.name,
            unit.show("function", w.lang),
            w.count(unit.mobilised.people),
            _minutes(w, (unit.arrived_at or set_up) - set_up),
        ]
        for unit in units
    )
    heads = (
        Text("單位", "Unit"),
        Text("功能", "Function"),
        Text("人數", "People"),
        Text("開設後", "After set-up"),
    )
    return w.listing((7, 3, 1.5, 2.5), heads, rows, heading=w.say("報到", "Arrivals"))


def _meetings(w: Writer, until: datetime) -> Table:
    cycle, rows = cycle_of(w.incident), []
    planned = cycle.meetings(1, min(cycle.period_at(until).number + 1, 120))
    for meeting in cycle.with_extras(planned):
        if meeting.extra:
            result = w.say("加開", "Extra")
        elif meeting.started_at:
            late = meeting.started_at - meeting.planned_at
            result = (
                w.say("準時", "On time")
                if late <= RED
                else w.say(f"遲 {_minutes(w, late)}", f"{_minutes(w, late)} late")
            )
        elif meeting.planned_at < until:
            result = w.say("未召開", "Not held")
        else:
            continue
        rows.append(
            [w.of(meeting.title), w.when(meeting.planned_at), w.when(meeting.started_at), result]
        )
    heads = (
        Text("會議", "Meeting"),
        Text("預定", "Planned"),
        Text("開始", "Began"),
        Text("結果", "Result"),
    )
    return w.listing((5, 3.3, 3.3, 2.5), heads, rows, heading=w.say("會議", "Meetings"))


def _injects(w: Writer) -> Table:
    rows = []
    for each in released(w.incident, w.now):
        result = w.say("未回應", "No response")
        if each.took is not None:
            result = _minutes(w, each.took) + ("" if each.on_time else w.say("（逾時）", " (late)"))
        said = (f"{w.of(one.stamp.actor.known_as)}: {one.record.text}" for one in each.answers)
        done = (
            COMMANDS.get(each.inject.expects)
            if each.took is not None and not each.answers
            else None
        )
        limit = _minutes(w, timedelta(minutes=each.inject.within))
        rows.append(
            [
                each.inject.title,
                day_and_clock(each.at),
                limit,
                result,
                lines(*said, w.of(done.title) if done else ""),
            ]
        )
    heads = (
        Text("狀況", "Inject"),
        Text("發布", "Released"),
        Text("時限", "Allowed"),
        Text("回應", "Response"),
        Text("處置情形", "Answers"),
    )
    return w.listing((4, 2.5, 1.8, 2.6, 5.5), heads, rows, heading=w.say("狀況與回應", "Injects"))


def _sheet(w: Writer, number: int, marks: list[Mark]) -> Table:
    rows: list[Row] = [
        [
            w.of(each.title),
            w.count(each.most),
            Cell(points(w, each.points), style="number"),
            w.say("評分人員", "Assessor") if each.item else w.say("紀錄", "The log"),
            each.advice,
        ]
        for each in marks
    ]
    rows.append(
        [
            w.label("總分", "Total"),
            w.count(sum(each.most for each in marks)),
            Cell(points(w, total(marks)), style="number"),
            "",
            "",
        ]
    )
    heads = (
        Text("項目", "Item"),
        Text("配分", "Out of"),
        Text("實得", "Points"),
        Text("依據", "Marked by"),
        Text("建議改善事項", "To improve"),
    )
    return w.listing((6.5, 1.4, 1.7, 2.2, 5), heads, rows, heading=w.of(SHEETS[number]))


def review(w: Writer) -> Paper:
    title, clock = w.say("演練檢討報告", "After-action report"), clock_of(w.incident, w.now)
    sheets = score_sheets(w.incident, w.now)
    facts = {
        Text("腳本", "Scenario"): w.incident.the(SCENARIO).name if clock.began else "—",
        Text("演練時間", "Held"): f"{w.when(clock.began)} – {w.when(clock.ended)}",
        Text("首次完成表單 1", "First form 1"): _first_form(w),
        Text("總成績", "Overall"): points(w, overall(sheets)) if sheets else "—",
    }
    head = table((3.3, 12.5), ([w.label(*label), text] for label, text in facts.items()))
    sections = [
        Section(title, (head, _injects(w), _meetings(w, clock.ended or w.now), _arrivals(w)))
    ]
    if sheets:
        weights = table(
            (1,),
            [
                [
                    w.say(
                        "總成績：第 1 種型態 70%，第 3 種型態 30%；沒有第 3 種時即第 1 種。",
                        "Overall is 70% type 1 and 30% type 3, or type 1 alone.",
                    )
                ]
            ],
        )
        marked = (_sheet(w, *each) for each in sheets.items())
        sections.append(
            Section(w.say("EMIS 定期演練評分表", "EMIS score sheets"), (*marked, weights))
        )
    return w.paper(title, *sections)
