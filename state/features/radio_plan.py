"""Agreeing the radio plan, on which forms 5 and 7 draw."""

from forms.assignments import Allocation, Assignment
from forms.fields import Text
from forms.fields.text import joined
from forms.radio_plan import RadioPlan
from state.command import command
from state.decision import Decision
from state.registers import ONLY, RADIO_PLAN
from state.roles import COMMAND_STAFF


@command(
    "radio_plan.set", "radio_plan.changed", RADIO_PLAN.title, COMMAND_STAFF, RadioPlan, edits=True
)
def set_radio_plan(decision: Decision) -> None:
    before = decision.incident.the(RADIO_PLAN)
    after = decision.save_sent_fields(RADIO_PLAN, ONLY)
    if after != before:
        said = joined(Text(f"{use.zh} {on}", f"{use.en} {on}") for use, on in after.channels())
        decision.note(f"律定無線電頻道：{said.zh or '無'}", f"Radio plan: {said.en or 'none'}")


def resources_on(channel: str, task: Assignment) -> tuple[Allocation, ...]:
    """Returns a task's resources, with its group's channel for those that were given none."""
    return tuple(
        each if each.radio else each.model_copy(update={"radio": channel})
        for each in task.resources
    )
