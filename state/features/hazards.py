"""The hazards ticked on form 2, and form 4."""

from forms.fields.text import joined
from forms.hazards import HazardList, Risk
from state.command import command, setting
from state.decision import Decision, Late
from state.incident import Incident, derived
from state.registers import HAZARD_REMARKS, HAZARDS, ONLY, RISKS
from state.roles import COMMAND_STAFF

set_hazard_remarks = setting("hazard_remarks", HAZARD_REMARKS, COMMAND_STAFF)


@command(
    "hazards.set", "hazards.changed", HAZARDS.title, COMMAND_STAFF, HazardList, Late, edits=True
)
def set_hazards(decision: Decision) -> None:
    before = decision.incident.the(HAZARDS).hazards
    after = decision.save_sent_fields(HAZARDS, ONLY).hazards
    added = joined(hazard.label for hazard in after if hazard not in before)
    lifted = joined(hazard.label for hazard in before if hazard not in after)
    if added.zh:
        decision.note(f"新增危害因子：{added.zh}", f"New hazard: {added.en}")
    if lifted.zh:
        decision.note(f"解除危害因子：{lifted.zh}", f"Hazard lifted: {lifted.en}")


@command("hazard.assess", "hazard.assessed", RISKS.title, COMMAND_STAFF, Risk, edits=True)
def assess_hazard(decision: Decision) -> None:
    decision.save_sent_fields(RISKS, decision.given(Risk).hazard.value)


@derived
def demanded(incident: Incident) -> list[Risk]:
    """Returns form 4's rows: one for each hazard ticked on form 2, blank until it is assessed."""
    assessed = {risk.hazard: risk for risk in incident.records(RISKS)}
    return [assessed.get(each) or Risk(hazard=each) for each in incident.the(HAZARDS).hazards]
