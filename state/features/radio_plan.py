"""Agreeing the radio plan, on which forms 5 and 7 draw."""

from forms.assignments import Assignment, Contact
from forms.fields import Text
from forms.fields.names import name_key
from forms.fields.text import joined
from forms.organisation import Group, Seat, group_of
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


def _channel_of(plan: RadioPlan, task: Assignment, contact: Contact) -> str:
    """Returns the channel of the group or the seat that a contact's name mentions.

    Anybody else is taken to be in the task's group.
    """
    known: list[tuple[Text, Group | None]] = [(each.label, each) for each in Group]
    known += [(each.label, group_of(each)) for each in Seat]
    name = name_key(contact.name)
    for label, group in known:
        if any(name_key(each) in name for each in label):
            return plan.channel_of(group)
    return plan.channel_of(task.group)


def with_channels(plan: RadioPlan, task: Assignment) -> Assignment:
    """Returns a task with the plan's channels for the resources and contacts that have none."""
    resources = (
        each.model_copy(update={"radio": each.radio or plan.channel_of(task.group)})
        for each in task.resources
    )
    contacts = (
        each.model_copy(update={"radio": each.radio or _channel_of(plan, task, each)})
        for each in task.contacts
    )
    return task.model_copy(update={"resources": tuple(resources), "contacts": tuple(contacts)})
