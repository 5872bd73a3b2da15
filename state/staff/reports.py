"""Issues reports to the EOC, and records how and to whom each was delivered.

A report's papers are frozen when it is issued, so its deliveries are stored separately.
"""

from datetime import datetime, timedelta
from functools import partial
from typing import Annotated

from forms.briefing import DUE_AFTER_SETUP, Toll
from forms.cycle import MeetingKind
from forms.fields import Flag, Problem, Record, Text
from forms.staff.reports import AFTER_A_MEETING, Cover, Delivery, Means, Report, ReportKind
from state.command import command, setting, striking
from state.decision import Decision, Target
from state.entry import Entry
from state.features.cycle import cycle_of
from state.incident import Incident, derived
from state.papers import reports as papers
from state.papers.writer import freeze
from state.refusal import Conflict, NotFound, Offer
from state.registers import CLOSURE, DELIVERIES, HANDOVERS, PAPERS, QUICK_REPORTS, REPORTS, SCHEDULE
from state.roles import COMMAND_STAFF, Role
from state.scene.toll import difference, toll
from state.staff.meetings import held

set_schedule = setting("report_schedule", SCHEDULE, COMMAND_STAFF)
strike_delivery = striking("delivery", DELIVERIES, COMMAND_STAFF)


class AsTheyAre(Record):
    current: Annotated[bool, Flag("依目前數字", "With today's figures", hidden=True)] = False


def latest(incident: Incident) -> Entry[Report] | None:
    return next(incident.newest(REPORTS), None)


@derived
def next_due(incident: Incident) -> datetime | None:
    """Returns when the next report to the EOC is due.

    After a final report it returns None, until the incident is reopened.
    """
    last = latest(incident)
    if last is None:
        return cycle_of(incident).briefing_due
    if last.record.kind is ReportKind.FINAL:
        closure = incident.entry(CLOSURE)
        reopened = closure and not closure.record.closed_at and closure.stamp.seq > last.stamp.seq
        return closure.stamp.happened_at + DUE_AFTER_SETUP if closure and reopened else None
    issued = last.record.issued_at
    # The deadline for reporting a meeting runs from its end, or from when it was entered if that
    # was late.
    results = (
        (each.setter_of("ended_at").stamp.recorded_at if each.record.late else ended)
        + AFTER_A_MEETING
        for each in held(incident)
        if each.record.kind is MeetingKind.DECISION
        and (ended := each.record.ended_at)
        and ended > issued
    )
    return min([issued + timedelta(hours=incident.the(SCHEDULE).hours), *results])


def deliveries_of(incident: Incident, paper_id: str) -> tuple[Entry[Delivery], ...]:
    return tuple(each for each in incident.entries(DELIVERIES) if each.record.paper_id == paper_id)


def next_report(incident: Incident, cover: Cover, now: datetime) -> Report:
    number = incident.count(REPORTS) + 1
    kind = ReportKind.of(number, cover.final)
    return Report(**vars(cover), number=number, kind=kind, issued_at=now)


def _ask_if_figures_moved(decision: Decision) -> None:
    """Raises `Conflict` if the toll changed, or another device issued a report, since approval.

    The approver approved the figures on the screen, and the command may have waited offline since.
    """
    now = toll(decision.incident)
    declared = Toll.declared()
    seen = {
        name: declared[name].read(typed, decision.at)
        for name, typed in decision.seen.items()
        if name in declared
    }
    moved = difference(now.model_copy(update=seen), now)
    if moved.zh and not decision.given(AsTheyAre).current:
        raise Conflict(
            f"核定之後人數有變動：{moved.zh}",
            f"The figures have changed since they were approved: {moved.en}",
            offers=[
                Offer(
                    Text("核定人同意，依新數字發布", "Approved: issue the new figures"),
                    {"current": True},
                )
            ],
        )
    last = latest(decision.incident)
    if (
        last
        and last.record.issued_at > decision.at
        and last.stamp.actor.device != decision.actor.device
        and not decision.given(AsTheyAre).current
    ):
        name = last.record.called()
        raise Conflict(
            f"這份通報還沒送達，{name.zh}已經發布",
            f"{name.en} was issued while this was on its way",
            offers=[Offer(Text("仍要再發一報", "Issue another"), {"current": True})],
        )


@command(
    "report.issue",
    "report.issued",
    Text("發布通報", "Issue a report"),
    COMMAND_STAFF,
    Cover,
    AsTheyAre,
)
def issue(decision: Decision) -> None:
    _ask_if_figures_moved(decision)
    report = next_report(decision.incident, decision.given(Cover), decision.now)
    decision.save_record(REPORTS, decision.command_id, report)
    for suffix, build in papers.ISSUED.items():
        freeze(decision, decision.command_id + suffix, partial(build, report=report))
    name = report.called()
    decision.note(
        f"發布{name.zh}，{report.approver} 核定", f"Issued {name.en}, approved by {report.approver}"
    )


def _deliver(decision: Decision, delivery: Delivery) -> None:
    incident, paper_id = decision.incident, decision.given(Target).entry
    report, handover = incident.entry(REPORTS, paper_id), incident.entry(HANDOVERS, paper_id)
    source = report or handover or incident.entry(QUICK_REPORTS, paper_id)
    paper = incident.entry(PAPERS, paper_id)
    if not (source and paper):
        raise NotFound(
            "找不到這份通報或交接紀錄", "there is no such report or handover log", "entry"
        )
    at = decision.happened("at")
    if at < paper.stamp.happened_at - timedelta(minutes=1):
        raise Problem("時間：早於這份文件的發布時間", "When: that is before it was issued", "at")
    decision.save_record(
        DELIVERIES,
        decision.command_id,
        delivery.model_copy(update={"paper_id": paper_id, "at": at}),
    )
    name, means = source.record.called(), delivery.means.label
    decision.note(
        f"{name.zh}以{means.zh}送達，{delivery.receiver} 受理",
        f"{name.en} delivered ({means.en}) to {delivery.receiver}",
        at=at,
    )


@command(
    "delivery.add",
    "delivery.added",
    Text("登記送達", "Record delivery"),
    COMMAND_STAFF,
    Target,
    Delivery,
)
def deliver(decision: Decision) -> None:
    _deliver(decision, decision.given(Delivery))


@command(
    "delivery.confirm",
    "delivery.confirmed",
    Text("簽收", "Confirm receipt"),
    frozenset({Role.EOC}),
    Target,
)
def confirm_receipt(decision: Decision) -> None:
    earlier = deliveries_of(decision.incident, decision.given(Target).entry)
    if all(each.stamp.actor.device != decision.actor.device for each in earlier):
        _deliver(decision, Delivery(means=Means.SCREEN, receiver=decision.actor.known_as.zh))
