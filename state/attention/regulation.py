"""Needs attention rules for what the regulation requires and has not been done."""

from collections.abc import Iterator
from datetime import datetime

from forms.assignments import Status
from forms.catalogue import PREPARED, numbered, signature_id
from forms.cycle import AMBER, PREPARATION_LEAD
from forms.fields import Text
from forms.fields.times import clock_on
from forms.incident import Level
from forms.organisation import CHARTERS
from forms.supply.resources import resource_name
from state.attention.item import Item
from state.features.absences import Awaited, absences
from state.features.check_in import waiting
from state.features.cycle import catching_up, cycle_of
from state.features.hazards import demanded
from state.features.needs import requests, resource_totals
from state.incident import Incident
from state.registers import ASSIGNMENTS, PROFILE, SIGNATURES
from state.scene.toll import toll as current_toll


def _first_briefing(incident: Incident, now: datetime) -> Iterator[Item]:
    if incident.level is Level.FORWARD_POST and not incident.entry(SIGNATURES, signature_id(1)):
        due = cycle_of(incident).briefing_due
        text = Text(
            f"表單 1 應於 {clock_on(now, due)} 前填妥並簽名",
            f"Form 1: fill in and sign by {clock_on(now, due)}",
        )
        yield Item("briefing", text, now >= due - AMBER, 1)


def _inconsistent_toll(incident: Incident, now: datetime) -> Iterator[Item]:
    toll = current_toll(incident)
    if not toll.consistent:
        text = Text(
            f"已接觸 {toll.contacted} 人多於受困 {toll.trapped} 人",
            f"More contacted ({toll.contacted}) than trapped ({toll.trapped})",
        )
        yield Item("toll", text, True, 1, "trapped")


def _late_meeting(incident: Incident, now: datetime) -> Iterator[Item]:
    meeting = cycle_of(incident).upcoming(now)[0]
    if meeting.planned_at <= now:
        label, at = meeting.label_of_kind, clock_on(now, meeting.planned_at)
        text = Text(f"{at} 的{label.zh}尚未召開", f"{label.en} of {at} not started")
        yield Item("meeting", text, True, None, meeting.id)


def _unassessed_hazards(incident: Incident, now: datetime) -> Iterator[Item]:
    for risk in demanded(incident):
        if not risk.complete:
            label = risk.hazard.label
            text = Text(f"{label.zh}尚未完成危險評估", f"Hazard not assessed: {label.en}")
            yield Item(f"hazard:{risk.hazard}", text, True, 4, risk.hazard.value)


def _stalled_tasks(incident: Incident, now: datetime) -> Iterator[Item]:
    for entry in incident.entries(ASSIGNMENTS):
        task = entry.record
        if task.overdue(now):
            text = Text(f"任務逾時：{task.work}", f"Overdue: {task.work}")
            yield Item(f"task:{entry.id}", text, True, 7, entry.id, task.group)
        elif task.status is Status.BLOCKED:
            text = Text(f"任務受阻：{task.work}", f"Blocked: {task.work}")
            yield Item(f"task:{entry.id}", text, False, 7, entry.id, task.group)


def _absent_functions(incident: Incident, now: datetime) -> Iterator[Item]:
    # 參四: a scene station is run by one agency, without the functional groups.
    full_post = incident.the(PROFILE).level is not Level.SCENE_STATION
    for seat, absence in absences(incident, now).items():
        label, charter, state = seat.label, CHARTERS[seat], absence.text
        if full_post or absence.expected or not charter.first_wave:
            text = Text(
                f"{label.zh}（{charter.agency.zh}）{state.zh}",
                f"{label.en} ({charter.agency.en}): {state.en.lower()}",
            )
            overdue = absence.state is Awaited.OVERDUE
            yield Item(f"seat:{seat}", text, overdue, 5, seat.value, charter.group)


def _unconfirmed_forms(incident: Incident, now: datetime) -> Iterator[Item]:
    if confirming := cycle_of(incident).confirming(now):
        since, meeting = confirming
        for form in unconfirmed(incident, since):
            title, at = numbered(form), clock_on(now, meeting.planned_at)
            text = Text(f"{title.zh}：{at} 會前待確認", f"{title.en}: confirm before {at}")
            urgent = now >= meeting.planned_at - PREPARATION_LEAD / 2
            urgent = urgent and not catching_up(incident, now)
            yield Item(f"confirm:{form}", text, urgent, form, f"sign-{form}")


def unconfirmed(incident: Incident, since: datetime) -> list[int]:
    signed = {form: incident.entry(SIGNATURES, signature_id(form)) for form in PREPARED}
    return [form for form, entry in signed.items() if not entry or entry.stamp.happened_at < since]


def _unmet_requests(incident: Incident, now: datetime) -> Iterator[Item]:
    for entry in requests(incident):
        need, group = entry.record, entry.record.group.label
        text = Text(
            f"{group.zh}缺{need.resource} {need.request:,}",
            f"{group.en} lacks {resource_name(need.resource).en} × {need.request:,}",
        )
        late = need.report_at is not None and need.report_at < now
        yield Item(f"need:{entry.id}", text, late, 6, entry.id, need.group)


def _overclaims(incident: Incident, now: datetime) -> Iterator[Item]:
    for total in resource_totals(incident):
        if total.overclaimed:
            text = Text(
                f"{total.resource}：各組既有 {total.have:,}，報到僅 {total.checked_in:,}",
                f"{resource_name(total.resource).en}: groups claim {total.have:,}, "
                f"{total.checked_in:,} checked in",
            )
            yield Item(f"claim:{total.resource}", text, False, 6, f"total-{total.resource}")


def _waiting_arrivals(incident: Incident, now: datetime) -> Iterator[Item]:
    if count := len(waiting(incident)):
        text = Text(f"{count} 支隊伍等候確認報到", f"Teams awaiting the desk: {count}")
        yield Item("arrivals", text, False, 8, "arrivals")


AT_ANY_SCENE = (
    _inconsistent_toll,
    _unassessed_hazards,
    _stalled_tasks,
    _absent_functions,
    _waiting_arrivals,
    _unmet_requests,
)
RULES = (
    _inconsistent_toll,
    _first_briefing,
    _late_meeting,
    _unassessed_hazards,
    _stalled_tasks,
    _absent_functions,
    _unconfirmed_forms,
    _waiting_arrivals,
    _unmet_requests,
    _overclaims,
)
