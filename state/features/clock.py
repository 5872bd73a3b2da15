"""What the log records when the laptop's clock is set back, put right, or declared right."""

from datetime import timedelta

from forms.fields import Text
from forms.fields.times import span_in_words
from state.command import command
from state.decision import Decision
from state.incident import Incident
from state.registers import CLOCK, CREWS, ONLY
from state.roles import COMMAND_STAFF

RESET = "clock.reset"
_TIMERS = ("entered_at", "out_at", "extended_to", "seen_inside_at")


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


def put_time_back(decision: Decision, by: timedelta) -> None:
    """Records that the post's time has been put back.

    Crews' times move back by as much, so that each crew keeps the time that it had left.
    """
    state, span = decision.incident.the(CLOCK), span_in_words(by)
    decision.save_record(
        CLOCK, ONLY, state.model_copy(update={"behind_seconds": 0, "resets": state.resets + 1})
    )
    for entry in decision.incident.entries(CREWS):
        times = {name: getattr(entry.record, name) for name in _TIMERS}
        decision.set_fields(entry, **{name: at - by for name, at in times.items() if at})
    decision.note(
        f"改用筆電的時間，往回調 {span.zh}。在此之前的紀錄，時間快了這麼多",
        f"The post's time is put back {span.en}, to the laptop's. Earlier times are fast by that",
        key=True,
    )
