"""Every document by name."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from forms.catalogue import TITLES, numbered
from forms.cycle import MeetingKind, Period
from forms.fields import Labelled, Text
from forms.organisation import Seat
from forms.quick.reports import Quick
from forms.staff.checklists import PURPOSES, criteria
from forms.staff.handover import Stage
from forms.staff.meetings import Topic
from forms.staff.paper import Paper, Section
from forms.staff.reports import Cover
from state.features.cycle import cycle_of
from state.features.organisation import chart
from state.incident import Incident
from state.papers import force_forms, handover, reports, scene_forms, supply, topics
from state.papers.lists import control_table
from state.papers.minutes import minutes
from state.papers.quick import quick_paper, sources_paper
from state.papers.review import review
from state.papers.writer import Writer, readers_copy, table
from state.quick.reports import issued
from state.refusal import NotFound
from state.registers import (
    ASSIGNMENTS,
    CHECKLISTS,
    HANDOVERS,
    MEETINGS,
    PROFILE,
    QUICK_REPORTS,
    RECEIVED,
    REPORTS,
    REQUESTS,
    SCENARIO,
    TIMES,
)
from state.roles import Role
from state.staff.meetings import held
from state.staff.reports import next_report

MOST_PLANS = 120
FORMS: dict[int, Callable[[Writer], list[Section]]] = {
    1: scene_forms.briefing,
    2: scene_forms.assessment,
    3: scene_forms.sites,
    4: scene_forms.hazards,
    5: force_forms.organisation,
    6: force_forms.needs,
    7: force_forms.assignments,
    8: force_forms.check_in,
    9: force_forms.work_log,
}


class Document(Labelled):
    PLAN = "plan", "行動計畫", "Action plan"
    MINUTES = "minutes", "會議紀錄", "Minutes"
    HANDOVER = "handover", "交接紀錄", "Handover log"
    REPORT = "report", "通報", "Report"
    DRAFT = "draft", "通報草稿", "Draft report"
    PRESS = "press", "新聞摘要", "Press summary"
    VISITOR = "visitor", "首長簡報", "Visitor's page"
    ROSTER = "roster", "輪值表", "Duty roster"
    CHECKLISTS = "checklists", "檢核表", "Checklists"
    BLANK = "blank", "空白表單", "Blank forms"
    QUICK = "quick", "速報表", "Quick report"
    SOURCES = "sources", "速報數字的來源", "Sources of a quick report"
    CASES = "cases", "災情管制表", "Case control table"
    REVIEW = "review", "演練檢討報告", "After-action report"
    RESOURCES = "resources", "資源清冊", "Resource list"
    REQUESTS = "requests", "資源請求管制表", "Resource requests"
    CATALOGUE = "catalogue", "資源目錄", "Resource catalogue"
    TEAMS = "teams", "隊伍派遣表", "Teams"
    RECEIVED = "received", "收到的文件", "Paper received"


def last_planned(incident: Incident, now: datetime) -> int:
    """A decision meeting that is held early has a plan before its period begins."""
    decided = (
        each.record.period for each in held(incident) if each.record.kind is MeetingKind.DECISION
    )
    return max([cycle_of(incident).period_at(now).number, *decided])


def period_of(w: Writer, number: int | None) -> Period:
    cycle = cycle_of(w.incident)
    current = cycle.period_at(w.now)
    if number is not None and not 1 <= number <= last_planned(w.incident, w.now):
        raise NotFound("作業期間：還沒有這一期", "Period: there is no such period yet", "period")
    return cycle.period(number) if number else w.period or current


def at_end_of(w: Writer, period: Period) -> Writer:
    """An earlier period is shown as it had been recorded when it ended."""
    if w.now < period.end:
        return replace(w, ahead=period if period.number > period_of(w, None).number else None)
    last = period.end - timedelta(microseconds=1)
    incident = w.incident.copy(max(w.incident.seq_at(last), 1))
    return replace(w, incident=incident, now=last, past=True)


def blank(w: Writer) -> Writer:
    return replace(
        w, incident=Incident(w.incident.id), past=False, drill=w.incident.the(PROFILE).drill
    )


def form_paper(w: Writer, form: int, period: Period | None = None) -> Paper:
    """`period` narrows form 9."""
    sections = force_forms.work_log(w, period) if form == 9 else FORMS[form](w)
    return w.paper(w.of(numbered(form)), *sections)


def action_plan(w: Writer) -> Paper:
    period, commander = period_of(w, None), chart(w.incident)[Seat.COMMANDER].holder
    title = w.say(f"第 {period.number} 期行動計畫", f"Action plan, period {period.number}")
    tasks = w.incident.records(ASSIGNMENTS)
    orders = (each for each in tasks if each.ordered and each.period == period.number)
    cycle = cycle_of(w.incident)
    meetings = cycle.with_extras(cycle.meetings(period.number, period.number))
    facts = {
        Seat.COMMANDER.label: f"{commander.agency} {commander.name}".strip(),
        Topic.ORDERS.label: topics.state_of(w, Topic.ORDERS),
        Topic.CASUALTIES.label: topics.state_of(w, Topic.CASUALTIES),
        Text("會議", "Meetings"): "\n".join(
            f"{w.when(each.at)} {w.of(each.label_of_kind)}"
            + w.say("（加開）", " (extra)") * bool(each.extra)
            for each in meetings
        ),
    }
    cover = (
        w.heading_row(period),
        table((2.3, 13.5), ([w.label(*label), text] for label, text in facts.items())),
        topics.task_table(w, orders, w.say("指揮官指示事項", "The commander's orders")),
        topics.hazard_table(w),
        table(
            (1, 1),
            [
                [
                    w.box("計畫組", "Planning", "", lines=2),
                    w.box("指揮官核定", "Approved by the commander", ""),
                ]
            ],
        ),
    )
    forms = (section for form in range(1, 9) for section in FORMS[form](w))
    return w.paper(title, Section(title, cover), *forms)


def checklists(w: Writer) -> Paper:
    ticked, title = w.incident.the(CHECKLISTS), w.of(Document.CHECKLISTS.label)
    site = w.ticks(criteria(w.incident.the(PROFILE).level), ticked.site)
    rows = (
        [w.label(*purpose), w.ticks(items, ticked.equipment)] for purpose, items in PURPOSES.items()
    )
    tables = (
        table((1,), [[site]], heading=w.say("地點選定", "Choice of site")),
        table((1, 4), rows, heading=w.say("設備器材（附表 3）", "Equipment (annex 3)")),
        table((1,), [[w.box("備註", "Remarks", ticked.remarks, lines=2)]]),
    )
    return w.paper(title, Section(title, tables))


# Those of which there is just one.
_WHOLE: dict[Document, Callable[[Writer], Paper]] = {
    Document.ROSTER: handover.roster,
    Document.CHECKLISTS: checklists,
    Document.CASES: control_table,
    Document.REVIEW: review,
    Document.RESOURCES: supply.resource_list,
    Document.REQUESTS: supply.request_list,
    Document.CATALOGUE: supply.catalogue_list,
    Document.TEAMS: supply.team_list,
}


def _missing(name: Document) -> NotFound:
    return NotFound(
        f"找不到這份{name.label.zh}", f"there is no such {name.label.en.lower()}", "entry"
    )


def document(w: Writer, name: Document, entry: str) -> Paper:
    """`entry` is a period's number, a meeting's id, or a report's or handover's number."""
    if name in _WHOLE:
        return _WHOLE[name](w)
    match name:
        case Document.RECEIVED:
            paper = w.incident.frozen(entry, w.lang) if w.incident.entry(RECEIVED, entry) else None
            if paper is None:
                raise _missing(name)
            return paper
        case Document.PLAN:
            number = (int(entry) if entry.isdecimal() and len(entry) < 9 else 0) if entry else None
            return action_plan(at_end_of(w, period_of(w, number)))
        case Document.MINUTES:
            meeting = w.incident.entry(MEETINGS, entry)
            if not (meeting and meeting.record.started_at):
                raise _missing(name)
            return minutes(w, meeting)
        case Document.HANDOVER:
            return _handover(w, entry)
        case Document.DRAFT:
            cover = Cover(approver=w.say("（草稿，尚未核定）", "(A draft, not approved)"))
            return reports.eoc_report(w, next_report(w.incident, cover, w.now))
        case Document.QUICK | Document.SOURCES:
            return _quick(w, name, entry)
        case Document.BLANK:
            empty = blank(w)
            return empty.paper(
                w.of(name.label), *(each for form in TITLES for each in FORMS[form](empty))
            )
    wanted = (each for each in w.incident.newest(REPORTS) if entry in ("", str(each.record.number)))
    report = next(wanted, None)
    suffix = "" if name is Document.REPORT else f":{name}"
    reader = w.incident if name is Document.REPORT else w.incident.seen_by(Role.EOC)
    frozen = reader.frozen(report.id + suffix, w.lang) if report else None
    if not frozen:
        raise _missing(Document.REPORT)
    return frozen


def _handover(w: Writer, number: str) -> Paper:
    for each in w.incident.entries(HANDOVERS):
        if str(each.record.number) == number and each.record.stage is not Stage.WITHDRAWN:
            return readers_copy(w, each.id) or handover.handover_log(w, each.record)
    raise _missing(Document.HANDOVER)


def _quick(w: Writer, name: Document, entry: str) -> Paper:
    """`entry` is a table, such as a1a, and for one that was issued its number: a1a:2."""
    code, _, number = entry.lower().partition(":")
    if code not in list(Quick):
        raise _missing(Document.QUICK)
    if not number:
        return (quick_paper if name is Document.QUICK else sources_paper)(w, Quick(code))
    for each in issued(w.incident, Quick(code)):
        if str(each.record.number) == number and (paper := readers_copy(w, each.id)):
            return paper
    raise _missing(Document.QUICK)


def every_document(w: Writer) -> list[tuple[Document, str]]:
    """Besides the forms, all that an archive holds."""
    incident = w.incident
    last_used = cycle_of(incident).period_at(
        min(incident.the(TIMES).withdrawn_at or w.now, incident.last_at)
    )
    return [
        *((Document.PLAN, str(number + 1)) for number in range(min(last_used.number, MOST_PLANS))),
        *((Document.MINUTES, each.id) for each in held(incident)),
        *(
            (Document.HANDOVER, str(each.number))
            for each in incident.records(HANDOVERS)
            if each.done_at
        ),
        *((Document.REPORT, str(each.number)) for each in incident.records(REPORTS)),
        *(
            (Document.QUICK, f"{each.table}:{each.number}")
            for each in incident.records(QUICK_REPORTS)
        ),
        *[(Document.REVIEW, "")] * incident.count(SCENARIO),
        *[(Document.REQUESTS, "")] * bool(incident.count(REQUESTS)),
        *((Document.RECEIVED, each.id) for each in incident.entries(RECEIVED)),
        (Document.ROSTER, ""),
        (Document.CHECKLISTS, ""),
    ]
