"""The commands of form 6, the resource needs, and their totals."""

from forms.fields import Text
from forms.needs import Need, Total, totals
from forms.references import WhichUnit
from state.command import command, editing, striking
from state.decision import Decision, Late
from state.entry import Entry
from state.features.check_in import on_scene
from state.incident import Incident, derived
from state.refusal import Conflict
from state.registers import NEEDS
from state.roles import SECTIONS
from state.supply.catalogue import catalogue


def _listed(incident: Incident, need: Need) -> Entry[Need] | None:
    key_of = catalogue(incident).key
    alike = (
        each
        for each in incident.entries(NEEDS)
        if each.record.known_by(key_of) == need.known_by(key_of)
    )
    return next(alike, None)


def _note_request(decision: Decision, before: int, need: Need) -> None:
    group, what = need.group.label, f"{need.resource} {need.request:,}"
    if need.request == before:
        return
    if need.request:
        decision.note(
            f"{group.zh}請求 {what}（{need.work}）", f"{group.en} requests {what} ({need.work})"
        )
    else:
        decision.note(
            f"{group.zh}已無{need.resource}缺額（{need.work}）",
            f"{group.en} is no longer short of {need.resource} ({need.work})",
        )


@command(
    "need.set",
    "need.changed",
    Text("資源需求", "Resource need"),
    SECTIONS,
    Need,
    Late,
    WhichUnit,
    folded=("leader", "special", "report_place", "report_at", "provider"),
)
def set_need(decision: Decision) -> None:
    """Adds a need, or updates the row that has the same group, work item and resource.

    Differences of spelling are ignored.
    """
    save_need(decision)


def save_need(decision: Decision) -> tuple[str, Need]:
    """Saves the need that was sent, and returns the id of its row with the row."""
    known = _listed(decision.incident, decision.given(Need))
    if known:
        row = known.record
        need = decision.save_sent_fields(NEEDS, known.id, work=row.work, resource=row.resource)
    else:
        need = decision.save_sent_fields(NEEDS, decision.command_id)
    _note_request(decision, known.record.request if known else 0, need)
    return known.id if known else decision.command_id, need


def _after_edit(decision: Decision, before: Need, after: Need) -> None:
    key_of = catalogue(decision.incident).key
    if before.known_by(key_of) != after.known_by(key_of) and _listed(decision.incident, after):
        raise Conflict(
            f"資源名稱：「{after.work}」已經列有{after.resource}，請改那一列",
            f'Resource: "{after.work}" already lists {after.resource}. Edit that row',
            "resource",
        )
    _note_request(decision, before.request, after)


edit_need = editing("need", NEEDS, SECTIONS, _after_edit)
strike_need = striking("need", NEEDS, SECTIONS)


@derived
def resource_totals(incident: Incident) -> tuple[Total, ...]:
    return totals(incident.records(NEEDS), on_scene(incident), catalogue(incident).key)


@derived
def requests(incident: Incident) -> list[Entry[Need]]:
    return [entry for entry in incident.entries(NEEDS) if entry.record.request]
