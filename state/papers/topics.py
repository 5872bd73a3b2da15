"""Parts that minutes, handover logs, reports and the action plan share."""

from collections.abc import Callable, Iterable

from forms.assignments import Assignment
from forms.columns import Column, Columns, field_column
from forms.cycle import Meeting, MeetingTimes
from forms.fields import Text
from forms.fields.text import several
from forms.fields.times import clock_on, day_and_clock
from forms.hazards import Risk
from forms.log import LogLine
from forms.organisation import Group
from forms.scene.crews import Crew
from forms.staff.meetings import Topic
from forms.staff.paper import Cell, Table
from forms.supply.resources import resource_name
from state import registers
from state.entry import Entry
from state.features.check_in import mobilised
from state.features.cycle import cycle_of
from state.features.hazards import demanded
from state.features.log import happened, is_late, key_events
from state.features.needs import resource_totals
from state.features.sites import EVERY_SITE, sites_at_risk, with_site
from state.incident import Incident
from state.papers.forms.assignments import acknowledgement
from state.papers.forms.briefing import strength_lines, toll_lines
from state.papers.forms.hazards import sites_of
from state.papers.people.counts import people_in_words
from state.papers.summary import clauses, sentences
from state.papers.writer import Writer, lines, table
from state.registers import ASSESSMENT, BRIEFING, GROUP_REPORTS
from state.scene.crews import inside
from state.scene.toll import hospital_loads
from state.staff.changes import key_events_since, news


def hospitals(w: Writer) -> str:
    loads = (each for each in hospital_loads(w.incident) if each.hospital and each.by_triage)
    return w.say("、", ", ").join(
        f"{w.of(each.hospital)} {each.by_triage.total()}" for each in loads if each.hospital
    )


def shortfalls(w: Writer) -> str:
    short = (each for each in resource_totals(w.incident) if each.request)
    return w.say("、", ", ").join(
        f"{w.of(resource_name(each.resource))} {each.request:,}" for each in short
    )


def hazard_names(w: Writer) -> str:
    """Names the hazards, each with its sites if it is not at all of them."""

    def named(risk: Risk) -> str:
        label, sites = w.of(risk.hazard.label), sites_at_risk(w.incident, risk)
        if sites is None or sites is EVERY_SITE:
            return label
        return label + w.say(f"（{sites.zh}）", f" ({sites.en})")

    return w.say("、", ", ").join(map(named, demanded(w.incident)))


def _group(w: Writer, group: Group) -> str:
    said = w.incident.entry(GROUP_REPORTS, group.value)
    report = (
        f"{said.record.text}（{day_and_clock(said.stamp.happened_at)}）"
        if said and said.record.text
        else ""
    )
    tasks = [
        each
        for each in w.incident.records(registers.ASSIGNMENTS)
        if each.group is group and each.open
    ]
    return lines(report, *(f"・{task.work}（{w.of(task.status.label)}）" for task in tasks))


def state_of(w: Writer, topic: Topic) -> str:
    briefing = w.incident.the(BRIEFING)
    if topic.group:
        return _group(w, topic.group)
    match topic:
        case Topic.SITUATION:
            dangers = w.pair(registers.HAZARDS.record.label("hazards"), hazard_names(w))
            return lines(briefing.situation, w.facts(w.incident.the(ASSESSMENT), "extent"), dangers)
        case Topic.PROGRESS:
            return briefing.progress
        case Topic.CASUALTIES:
            loads = hospitals(w) and w.pair(Text("收治醫院", "Hospitals"), hospitals(w))
            return lines(toll_lines(w), people_in_words(w), loads)
        case Topic.STRENGTH:
            return strength_lines(w)
        case Topic.PROBLEMS:
            return lines(
                w.facts(briefing, "problems", "precautions"),
                w.pair(Text("資源缺口", "Shortfalls"), shortfalls(w)),
            )
    return w.facts(w.incident.the(registers.PLAN), "objectives", "tactics")


def _in_brief(w: Writer, topic: Topic) -> str:
    """Describes a topic, leaving out empty fields and what the opening summary has already said."""
    the = w.incident.the
    match topic:
        case Topic.SITUATION:
            said = {
                Text("範圍", "Extent"): the(ASSESSMENT).extent,
                Text("危害", "Hazards"): hazard_names(w),
            }
        case Topic.CASUALTIES:
            said = {Text("收治醫院", "Hospitals"): hospitals(w)}
        case Topic.STRENGTH:
            return strength_in_words(w)
        case Topic.PROBLEMS:
            briefing = the(BRIEFING)
            said = {
                briefing.label(name): getattr(briefing, name)
                for name in ("problems", "precautions")
            }
        case Topic.ORDERS:
            plan = the(registers.PLAN)
            said = {plan.label(name): getattr(plan, name) for name in ("objectives", "tactics")}
        case _:
            return state_of(w, topic)
    return lines(*(w.pair(label, text) for label, text in said.items() if text))


def strength_in_words(w: Writer) -> str:
    state = mobilised(w.incident)
    if not state.ever.units:
        return ""
    units, here, ever = state.total.units, state.total.in_words(), state.ever.in_words()
    return sentences(
        w,
        w.say(
            f"在場 {units:,} 單位，{here.zh}", f"{several(units, 'unit')} on scene, with {here.en}"
        ),
        w.say(f"合計出動 {ever.zh}", f"Mobilised in all: {ever.en}") if ever != here else "",
    )


def overview(
    w: Writer, topics: Iterable[Topic], before: Incident, since: Text, heading: str
) -> Table:
    """Returns a table with each topic's present state, followed by its changes since `before`.

    No changes are listed if `before` is the incident's opening, as the reader has heard nothing
    yet.
    """
    rows = []
    for topic in topics:
        changed = news(before, w.incident, topic) if before.seq > 1 else []
        moved = clauses(w, changed)
        if said := lines(_in_brief(w, topic), moved and w.pair(since, moved)):
            rows.append([w.label(*topic.label), said])
    nothing = [[Cell(w.say("沒有其他事項。", "There is nothing more to report."), across=2)]]
    return table((2.3, 13.5), rows or nothing, heading=heading)


def key_event_table(
    w: Writer, before: Incident, heading: str, wanted: Callable[[Entry[LogLine]], bool] = bool
) -> list[Table]:
    """Returns a list with one table of the key events since `before`, or [] if there are none."""
    everything = before.seq <= 1
    rows = [
        [
            day_and_clock(happened(each)),
            each.record.wording(w.lang) + w.say("（補登）", " (entered late)") * is_late(each),
        ]
        for each in (key_events(w.incident) if everything else key_events_since(before, w.incident))
        if wanted(each)
    ]
    return [table((2.3, 13.5), rows, heading=heading)] if rows else []


def _overdue(w: Writer, each: Assignment | Crew) -> str:
    return w.say("（逾時）", " (overdue)") if each.overdue(w.now) else ""


def task_table(w: Writer, tasks: Iterable[Assignment], heading: str) -> Table:
    """Returns a table of tasks. To name each one's site, it needs their records `with_site`."""

    def work(task: Assignment) -> list[str]:
        return [task.work, w.site(task.site_id), task.objective and w.facts(task, "objective")]

    def status(task: Assignment) -> list[str]:
        return [w.of(task.status.label) + _overdue(w, task), acknowledgement(w, task)]

    columns = Columns[Assignment](
        Column("work", Text("事項", "Task"), 6.4, work),
        Column("owner", Text("負責", "Owner"), 2.6, lambda task: [task.group.label, task.leader]),
        field_column(Assignment, "deadline", 3),
        field_column(Assignment, "status", 4.4, value=status),
    )
    return w.table_of(columns, tasks, heading=heading)


def hazard_table(w: Writer) -> Table:
    owed = Text("（待評估）", "(to assess)")
    columns = Columns[Risk](
        Column(
            "hazard", Text("危害", "Hazard"), 2, lambda risk: [risk.hazard.label, sites_of(w, risk)]
        ),
        field_column(Risk, "harm", 5, value=lambda risk: risk.harm or owed),
        Column("advice", Text("建議處置", "Action"), 5, lambda risk: risk.advice or owed),
    )
    empty = "" if w.incident.entry(registers.HAZARDS) else w.say("尚未評估", "Not assessed yet")
    return w.table_of(columns, demanded(w.incident), heading=w.say("危害", "Hazards"), empty=empty)


def crew_table(w: Writer) -> Table:
    crews = [with_site(w.incident, each) for each in inside(w.incident)]
    columns = Columns[Crew](
        Column("crew", Text("小組", "Crew"), 6, lambda crew: f"{crew.unit} {crew.name}".strip()),
        Column("inside", Text("人數", "People"), 1.3),
        Column(
            "task", Text("任務與位置", "Task"), 5, lambda crew: [w.site(crew.site_id), crew.task]
        ),
        Column(
            "due",
            Text("應撤出時間", "Due out"),
            3,
            lambda crew: w.time(crew.due) + _overdue(w, crew),
        ),
    )
    people = sum(crew.inside for crew in crews)
    heading = w.say(f"熱區內人員：{people} 人", f"Inside the hot zone: {people}")
    return w.table_of(columns, crews, heading=heading)


def sitting(w: Writer, meeting: MeetingTimes) -> str:
    began, ended = meeting.started_at, meeting.ended_at
    until = clock_on(began, ended) if began and ended else w.say("（進行中）", "(in session)")
    return f"{w.when(began)} – {until}" + w.say("（補登）", " (entered late)") * meeting.late


def meeting_table(w: Writer) -> Table:
    def planned(meeting: Meeting) -> str:
        missed = w.say("（尚未召開）", " (not held yet)") * (meeting.planned_at < w.now)
        return w.when(meeting.planned_at) + missed

    columns = Columns[Meeting](
        Column("title", Text("會議", "Meeting"), 1),
        Column("planned", Text("預定時間", "Planned"), 1, planned),
    )
    coming = cycle_of(w.incident).upcoming(w.now)[:3]
    return w.table_of(columns, coming, heading=w.say("接下來的會議", "Next meetings"))
