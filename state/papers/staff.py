"""Finds the documents of staff work: minutes, handover logs, reports and checklists."""

from functools import partial

from forms.staff.handover import Stage
from forms.staff.paper import Paper
from forms.staff.reports import Cover
from state.papers import handover, reports
from state.papers.catalogue import checklists
from state.papers.minutes import minutes
from state.papers.printable import Document, Printable, missing, single
from state.papers.writer import Writer, readers_copy
from state.registers import (
    HANDOVERS,
    MEETINGS,
    REPORTS,
)
from state.roles import Role
from state.staff.meetings import held
from state.staff.reports import next_report


def _minutes(w: Writer, meeting_id: str) -> Paper:
    meeting = w.incident.entry(MEETINGS, meeting_id)
    if not (meeting and meeting.record.started_at):
        raise missing(Document.MINUTES)
    return minutes(w, meeting)


def _handover(w: Writer, number: str) -> Paper:
    for each in w.incident.entries(HANDOVERS):
        if str(each.record.number) == number and each.record.stage is not Stage.WITHDRAWN:
            return readers_copy(w, each.id) or handover.handover_log(w, each.record)
    raise missing(Document.HANDOVER)


def _accepted_handovers(w: Writer) -> list[str]:
    return [str(each.number) for each in w.incident.records(HANDOVERS) if each.done_at]


def _draft(w: Writer) -> Paper:
    cover = Cover(approver=w.say("（草稿，尚未核定）", "(A draft, not approved)"))
    return reports.eoc_report(w, next_report(w.incident, cover, w.now))


def _issued(name: Document, w: Writer, number: str) -> Paper:
    """Returns a report, or a page that was issued with it.

    A blank number means the latest report.
    """
    wanted = (
        each for each in w.incident.newest(REPORTS) if number in ("", str(each.record.number))
    )
    report = next(wanted, None)
    suffix = "" if name is Document.REPORT else f":{name}"
    reader = w.incident if name is Document.REPORT else w.incident.seen_by(Role.EOC)
    frozen = reader.frozen(report.id + suffix, w.lang) if report else None
    if not frozen:
        raise missing(Document.REPORT)
    return frozen


def _report_numbers(w: Writer) -> list[str]:
    return [str(each.number) for each in w.incident.records(REPORTS)]


PAPERS = (
    Printable(Document.MINUTES, _minutes, lambda w: (each.id for each in held(w.incident))),
    Printable(Document.HANDOVER, _handover, _accepted_handovers),
    Printable(Document.REPORT, partial(_issued, Document.REPORT), _report_numbers),
    Printable(Document.PRESS, partial(_issued, Document.PRESS)),
    Printable(Document.VISITOR, partial(_issued, Document.VISITOR)),
    single(Document.DRAFT, _draft),
    single(Document.ROSTER, handover.roster, lambda w: True),
    single(Document.CHECKLISTS, checklists, lambda w: True),
)
