"""What the log records when the laptop's clock is set back, put right, or declared right."""

from datetime import datetime, timedelta

from forms.fields import Record, Text
from forms.fields.times import span_in_words
from state.command import command
from state.decision import Decision
from state.incident import Incident
from state.registers import CLOCK, CREWS, ONLY, SAFETY
from state.roles import COMMAND_STAFF

RESET = "clock.reset"


def behind_when_noted(incident: Incident) -> timedelta:
    return timedelta(seconds=incident.the(CLOCK).behind_seconds)


@command(
    "clock.accept", "clock.accepted", Text("改用筆電的時間", "Use the laptop's time"), COMMAND_STAFF
)
def accept_clock(decision: Decision) -> None:
    """Declares the laptop's clock right, after it had been fast and was set back.

    Each worker then puts the post's time back to it.
    """
    state = decision.incident.the(CLOCK)
    decision.save_record(CLOCK, ONLY, state.model_copy(update={"accepted_in": decision.command_id}))
    decision.note("確認筆電的時鐘正確", "The laptop's clock is declared right")


def note_behind(decision: Decision, behind: timedelta) -> None:
    state, span = decision.incident.the(CLOCK), span_in_words(behind)
    if abs(behind - behind_when_noted(decision.incident)) < timedelta(seconds=30):
        return
    decision.save_record(
        CLOCK, ONLY, state.model_copy(update={"behind_seconds": round(behind.total_seconds())})
    )
    if behind:
        decision.note(
            f"筆電時鐘比日誌慢 {span.zh}。計時與日誌仍照原本的時間",
            f"The laptop's clock is {span.en} behind the log. Timers and the log keep their time",
        )
    else:
        decision.note("筆電時鐘已調回", "The laptop's clock is right again")


def moved_back(record: Record, by: timedelta) -> dict[str, object]:
    """Returns the fields of a record that hold times, those in its rows included, made earlier."""
    moved: dict[str, object] = {}
    for name, value in record:
        if isinstance(value, datetime):
            moved[name] = value - by
        elif isinstance(value, tuple):
            moved[name] = tuple(each.model_copy(update=moved_back(each, by)) for each in value)
    return moved


def put_time_back(decision: Decision, by: timedelta) -> None:
    """Records that the post's time has been put back.

    Crews' times move back by as much, so that each crew keeps the time and the air that it had
    left, and a silent one stays silent.
    """
    state, span = decision.incident.the(CLOCK), span_in_words(by)
    decision.save_record(
        CLOCK, ONLY, state.model_copy(update={"behind_seconds": 0, "resets": state.resets + 1})
    )
    for entry in decision.incident.entries(CREWS):
        decision.set_fields(entry, **moved_back(entry.record, by))
    if (safety := decision.incident.the(SAFETY)).rolls_from:
        decision.save_record(SAFETY, ONLY, safety.model_copy(update=moved_back(safety, by)))
    decision.note(
        f"改用筆電的時間，往回調 {span.zh}。在此之前的紀錄，時間快了這麼多",
        f"The post's time is put back {span.en}, to the laptop's. Earlier times are fast by that",
        key=True,
    )
