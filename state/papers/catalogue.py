"""Finds any form or document by name, and builds the documents that consist of the forms."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from forms.catalogue import TITLES, numbered
from forms.cycle import MeetingKind, Period
from forms.fields import Text
from forms.organisation import Seat
from forms.staff.checklists import PURPOSES, criteria
from forms.staff.meetings import Topic
from forms.staff.paper import Paper, Section
from state.features.cycle import cycle_of
from state.features.organisation import chart
from state.features.sites import with_site
from state.incident import Incident
from state.papers import topics
from state.papers.forms.assessment import assessment
from state.papers.forms.assignments import assignments
from state.papers.forms.briefing import briefing
from state.papers.forms.check_in import check_in
from state.papers.forms.hazards import hazards
from state.papers.forms.log import work_log
from state.papers.forms.needs import needs
from state.papers.forms.organisation import organisation
from state.papers.forms.sites import sites
from state.papers.people.building import building_sections
from state.papers.people.counts import site_tables
from state.papers.printable import DOCUMENTS, Document, Printable, single
from state.papers.writer import Writer, table
from state.refusal import NotFound
from state.registers import (
    ASSIGNMENTS,
    CHECKLISTS,
    PROFILE,
    TIMES,
)
from state.staff.meetings import held

MOST_PLANS = 120
FORMS: dict[int, Callable[[Writer], list[Section]]] = {
    1: briefing,
    2: assessment,
    3: sites,
    4: hazards,
    5: organisation,
    6: needs,
    7: assignments,
    8: check_in,
    9: work_log,
}


def last_planned(incident: Incident, now: datetime) -> int:
    """Returns the number of the last period that has an action plan.

    That may be a future period, because a decision meeting can be held before its period begins.
    """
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
    """Returns a writer for a period. A past period is shown as it was recorded when it ended."""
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
    """Returns one of the nine forms as a paper. `period` limits form 9 to that period's lines."""
    sections = work_log(w, period) if form == 9 else FORMS[form](w)
    return w.paper(w.of(numbered(form)), *sections)


def action_plan(w: Writer) -> Paper:
    period, commander = period_of(w, None), chart(w.incident)[Seat.COMMANDER].holder
    title = w.say(f"第 {period.number} 期行動計畫", f"Action plan, period {period.number}")
    tasks = (with_site(w.incident, each) for each in w.incident.entries(ASSIGNMENTS))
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
        *site_tables(w),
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
    return w.paper(title, Section(title, cover), *building_sections(w), *forms)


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


def _plan(w: Writer, period: str) -> Paper:
    number = (int(period) if period.isdecimal() and len(period) < 9 else 0) if period else None
    return action_plan(at_end_of(w, period_of(w, number)))


def _periods_used(w: Writer) -> list[str]:
    last = min(w.incident.the(TIMES).withdrawn_at or w.now, w.incident.last_at)
    count = min(cycle_of(w.incident).period_at(last).number, MOST_PLANS)
    return [str(number) for number in range(1, count + 1)]


def _blank_forms(w: Writer) -> Paper:
    empty = blank(w)
    sections = (each for form in TITLES for each in FORMS[form](empty))
    return empty.paper(w.of(Document.BLANK.label), *sections)


PAPERS = (Printable(Document.PLAN, _plan, _periods_used), single(Document.BLANK, _blank_forms))


def document(w: Writer, name: str, entry: str) -> Paper:
    """Builds the document of the kind `name`.

    `entry` says which one, such as a period's number, a meeting's id or a report's number.
    """
    return DOCUMENTS[name].build(w, entry)


def every_document(w: Writer) -> list[tuple[str, str]]:
    """Returns the (name, entry) of every document that an archive holds besides the forms."""
    return [(each.name, entry) for each in DOCUMENTS.values() for entry in each.archived(w)]
