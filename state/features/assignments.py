"""The commands of form 7, the assignments, and the tasks that belong to a period."""

from forms.assignments import Assignment
from forms.cycle import Period
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.references import WhichUnit
from state.command import command, striking
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.features.cycle import cycle_of
from state.incident import Incident
from state.registers import ASSIGNMENTS
from state.repeats import Separate, ask_if_repeated
from state.roles import SECTIONS, Role

_NONE = Text("不設時限", "none")


@command(
    "assignment.add",
    "assignment.added",
    Text("交付任務", "Assign a task"),
    SECTIONS,
    Assignment,
    Late,
    WhichUnit,
    Separate,
    folded=("status", "period", "notes", "resources", "contacts", "objective"),
)
def add_assignment(decision: Decision) -> None:
    given = decision.given(Assignment)
    period = given.period or cycle_of(decision.incident).period_at(decision.at).number
    task = decision.save_sent_fields(ASSIGNMENTS, decision.command_id, period=period)
    ask_if_repeated(decision, ASSIGNMENTS, decision.command_id)
    group = task.group.label
    decision.note(f"交付{group.zh}：{task.work}", f"Assigned to {group.en}: {task.work}")


@command(
    "assignment.edit",
    "assignment.edited",
    Text("修改任務", "Edit assignment"),
    SECTIONS,
    Target,
    Assignment,
    Reason,
    Late,
    WhichUnit,
    Separate,
    edits=True,
)
def edit_assignment(decision: Decision) -> None:
    entry, actor = decision.target(ASSIGNMENTS), decision.actor
    before, after = entry.record, decision.with_sent_fields(ASSIGNMENTS, entry.id)
    reworded = any(getattr(before, name) != getattr(after, name) for name in Assignment.ORDERED)
    if before.ordered and reworded and actor.role is not Role.LEAD:
        after = after.model_copy(update={"acknowledged_at": None, "acknowledged_by": ""})
    elif (
        before.awaits_acknowledgement and actor.role is Role.LEAD and after.status != before.status
    ):
        # A lead who starts on an order has evidently received it.
        after = after.model_copy(
            update={"acknowledged_at": decision.at, "acknowledged_by": actor.known_as.zh}
        )
    decision.save_record(ASSIGNMENTS, entry.id, after)
    ask_if_repeated(decision, ASSIGNMENTS, entry.id)
    if before.ordered and reworded:
        was, now = before.as_ordered(), after.as_ordered()
        decision.note(
            f"指示改為{now.zh}。原為{was.zh}",
            f"Order changed to {now.en}. It was {was.en}",
            key=True,
        )
    elif before.deadline and before.deadline != after.deadline:
        was, now = (
            Text(*(day_and_clock(at),) * 2) if at else _NONE
            for at in (before.deadline, after.deadline)
        )
        decision.note(
            f"任務「{after.work}」的時限由 {was.zh} 改為 {now.zh}",
            f'The deadline of "{after.work}" is now {now.en}. It was {was.en}',
        )
    if before.status != after.status:
        status = after.status.label
        decision.note(f"任務{status.zh}：{after.work}", f"Task {status.en.lower()}: {after.work}")


strike_assignment = striking("assignment", ASSIGNMENTS, SECTIONS)


def _open_at_start(entry: Entry[Assignment], period: Period) -> bool:
    """Says whether a task was still open, or not yet created, when the period began."""
    earlier = (each for each in entry.versions() if each.stamp.recorded_at < period.start)
    at_start = next(earlier, None)
    return at_start is None or at_start.record.open


def of_period(incident: Incident, period: Period) -> list[Entry[Assignment]]:
    """Returns a period's own tasks, those carried over unfinished, and those planned for later."""
    return [
        entry
        for entry in incident.entries(ASSIGNMENTS)
        if entry.record.open
        or (entry.record.period or 1) >= period.number
        or _open_at_start(entry, period)
    ]
