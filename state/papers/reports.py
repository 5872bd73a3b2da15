"""A report to the EOC, and the two summaries that are approved with it."""

from collections.abc import Callable

from forms.briefing import Toll
from forms.columns import Column, Columns
from forms.cycle import MeetingTimes
from forms.fields import Text
from forms.fields.text import headcount, several
from forms.fields.times import roc
from forms.staff.meetings import GENERAL, Topic
from forms.staff.paper import Cell, Paper, Section, Table
from forms.staff.reports import Report
from state.features.check_in import mobilised
from state.features.sites import with_site
from state.incident import Incident
from state.papers import summary, topics
from state.papers.diagram import diagram_cell
from state.papers.forms.assessment import assessment
from state.papers.forms.briefing import briefing
from state.papers.gauges import gauge_tables
from state.papers.people.building import building_sections
from state.papers.people.counts import site_tables
from state.papers.writer import Row, Writer, lines, table
from state.registers import ASSIGNMENTS, BRIEFING, PLAN, PROFILE, REPORTS, TIMES
from state.scene.standing_alarms import in_force
from state.scene.toll import toll
from state.staff.meetings import held
from state.staff.toll_story import worth_reporting

# The most characters of a passage in the chat message, which is read on a phone. The document has
# the full text.
LONGEST_PASSAGE = 150
_SINCE = Text("較前一報", "Since the last report")
_HEADLINE = (
    "dead",
    "missing",
    "injured",
    "hospitalised",
    "trapped",
    "rescued",
    "evacuated",
    "sheltered",
)


def _opening(w: Writer, report: Report, before: Incident) -> dict[Text, str]:
    passages = summary.opening(w, before, _SINCE, report.correction)
    asked = lines(passages[summary.REQUESTS], report.support)
    return passages | {summary.REQUESTS: asked or w.say("無。", "None.")}


def last_reported(incident: Incident) -> Incident:
    """Returns the incident as it was at the last report, or at its opening if there is none."""
    last = next(incident.newest(REPORTS), None)
    return incident.as_of(last.stamp.seq if last else 1)


def eoc_report(w: Writer, report: Report) -> Paper:
    report, before = w.incident.shown(report), last_reported(w.incident)
    profile, opening = w.incident.the(PROFILE), _opening(w, report, before)
    name = w.of(report.called()) + w.say("　含更正", ", with a correction") * bool(
        opening[summary.CORRECTION]
    )
    title = w.say(f"{profile.level.label.zh}通報　{name}", f"Report to the EOC: {name}")
    head: list[Row] = [
        [
            w.label("受文者", "To"),
            w.say("臺北市災害應變中心", "Taipei City EOC"),
            w.label("發布時間", "Issued"),
            roc(report.issued_at),
        ],
        [
            w.label("災害名稱", "Incident"),
            profile.name,
            w.label("核定人", "Approved by"),
            report.approver,
        ],
    ]
    wanted = worth_reporting(w.incident)
    tables = (
        table((2.3, 7, 2.3, 4.2), head),
        summary.opening_table(w, opening, w.say("要旨", "In brief")),
        *site_tables(w),
        *gauge_tables(w),
        topics.overview(
            w, (*GENERAL, Topic.ORDERS), before, _SINCE, w.say("處置情形", "The response")
        ),
        *topics.key_event_table(w, before, w.say("重要經過", "Key events"), wanted),
        *_meeting_results(w, before.seq),
    )
    forms = (*briefing(w, wanted), *assessment(w))
    text = _chat_text(w, report, name, opening)
    return w.paper(title, Section(title, tables), *building_sections(w), *forms, text=text)


def _meeting_results(w: Writer, after: int) -> list[Table]:
    """Returns tables of the meetings in session and the orders given since the event `after`."""
    meetings = [
        each.record
        for each in held(w.incident)
        if not each.record.ended_at or each.setter_of("ended_at").stamp.seq > after
    ]
    columns = Columns[MeetingTimes](
        Column("title", Text("會議", "Meeting"), 4.5),
        Column("time", Text("時間", "Time"), 5, lambda each: topics.sitting(w, each)),
        Column("notes", Text("補充紀錄", "Notes"), 6.5),
    )
    heading = w.say("會議執行情形", "Meetings")
    found = [w.table_of(columns, meetings, heading=heading)] if meetings else []
    tasks = w.incident.entries(ASSIGNMENTS)
    orders = [
        with_site(w.incident, each)
        for each in tasks
        if each.record.ordered and each.first.stamp.seq > after
    ]
    heading = w.say("指揮官指示事項", "The commander's orders")
    return [*found, topics.task_table(w, orders, heading)] if orders else found


def _short(text: str) -> str:
    flat = " ".join(text.split())
    return flat if len(flat) <= LONGEST_PASSAGE else flat[:LONGEST_PASSAGE] + "…"


def _strength(w: Writer) -> str:
    total = mobilised(w.incident).total
    return w.say(
        f"{total.units:,} 單位、{total.people:,} 人、{total.vehicles:,} 車、{total.boats:,} 艇",
        f"{several(total.units, 'unit')}, {headcount(total.people)}, "
        f"{several(total.vehicles, 'vehicle')}, {several(total.boats, 'boat')}",
    )


def _figures(w: Writer) -> str:
    figures = toll(w.incident)
    return w.say("、", ", ").join(
        f"{w.of(Toll.label(name))} {w.figure(getattr(figures, name))}" for name in _HEADLINE
    )


def _chat_head(w: Writer, what: str, report: Report) -> str:
    profile = w.incident.the(PROFILE)
    drill = w.say("【演練】", "[DRILL] ") if profile.drill else ""
    return lines(
        f"{drill}{profile.name} {what}", f"{roc(report.issued_at)} {profile.place}".strip()
    )


def _chat_text(w: Writer, report: Report, name: str, opening: dict[Text, str]) -> str:
    """Returns the report as a plain-text chat message.

    Only the long passages that staff typed are shortened. A request is never shortened.
    """
    profile, briefing = w.incident.the(PROFILE), w.incident.the(BRIEFING)
    what = lines(summary.what_and_where(w), _short(briefing.situation))
    passages = opening | {
        Text("進度", "Progress"): _short(briefing.progress),
        Text("動員", "Strength"): topics.strength_in_words(w),
        Text("危害", "Hazards"): topics.hazard_names(w),
        Text("目標", "Objectives"): _short(w.incident.the(PLAN).objectives),
        Text("核定", "Approved by"): f"{report.approver} {roc(report.issued_at)}",
    }
    stop = passages.pop(summary.STOP)
    warning = "⚠ " * bool(in_force(w.incident))
    del passages[summary.WHAT]
    return lines(
        w.say("【演練】", "[DRILL] ") * profile.drill + f"{profile.name} {name}",
        what,
        warning + stop,
        *(summary.labelled(w, label, text) for label, text in passages.items() if text),
    )


def _public_tables(w: Writer, report: Report) -> list[Table]:
    """Returns the tables that the press summary and the visitor's page share.

    They use no passage that staff typed for one another, because any of those might name somebody.
    """
    profile, figures = w.incident.the(PROFILE), toll(w.incident)
    approved = w.say(
        f"{roc(report.issued_at)} 核定（第 {report.number} 報）",
        f"Approved {roc(report.issued_at)} (report {report.number})",
    )
    facts: list[Row] = [
        [
            w.label("災害名稱", "Incident"),
            profile.name,
            w.label("發生時間", "Onset"),
            w.when(w.incident.the(TIMES).onset_at),
        ],
        [w.label("地點", "Place"), profile.place, w.label("數據", "Figures"), approved],
        [w.label("動員", "Strength"), Cell(_strength(w), across=3)],
    ]
    counts = [
        [w.label(*Toll.label(name)) for name in _HEADLINE],
        [
            Cell(w.figure(value), style="" if value is None else "figure")
            for value in (getattr(figures, name) for name in _HEADLINE)
        ],
    ]
    statement = " ".join(w.incident.shown(report).statement.split())
    said = [table((1,), [[statement]], heading=w.say("說明", "Statement"))] if statement else []
    return [table((2, 6.5, 2, 5.5), facts), table([1] * len(_HEADLINE), counts), *said]


def press_summary(w: Writer, report: Report) -> Paper:
    title = w.say("新聞摘要", "Press summary")
    text = lines(
        _chat_head(w, title, report),
        _figures(w),
        w.pair(Text("動員", "Strength"), _strength(w)),
        w.incident.shown(report).statement,
    )
    return w.paper(title, Section(title, tuple(_public_tables(w, report))), text=text)


def visitors_page(w: Writer, report: Report) -> Paper:
    title = w.say("首長勘災簡報", "Briefing for a visiting official")
    more = {
        Text("收治醫院", "Hospitals"): topics.hospitals(w),
        Text("現場危害", "Hazards"): topics.hazard_names(w),
        Text("資源缺口", "Shortfalls"): topics.shortfalls(w),
    }
    rows = [[w.label(*label), _short(text) or "—"] for label, text in more.items()]
    tables = (
        *_public_tables(w, report),
        table((2, 14), rows),
        table((1,), [[diagram_cell(w, 105, named=False)]]),
    )
    return w.paper(title, Section(title, tables))


# The papers that are frozen when a report is issued. Each key is the suffix that is added to the
# report's id to make the paper's id.
ISSUED: dict[str, Callable[..., Paper]] = {
    "": eoc_report,
    ":press": press_summary,
    ":visitor": visitors_page,
}
