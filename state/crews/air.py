"""Records a crew's lowest cylinder pressure, and keeps its turn-back time in step."""

from datetime import datetime
from typing import Any

from forms.crews.safety import AirReading, Pressure, turn_back
from forms.fields import Problem, Text
from forms.fields.times import clock, earlier
from forms.scene.crews import Crew
from state.command import command
from state.crews.stays import last_came_out
from state.decision import Decision, Late, Target
from state.refusal import Conflict
from state.registers import CREWS, ONLY, SAFETY
from state.roles import STAFF
from state.scene.crew_lines import in_full

MOST_READINGS = 60


def air_given(decision: Decision, crew: Crew, at: datetime) -> dict[str, Any]:
    """Returns the fields of a crew that a command's pressure changes, if the command gives one."""
    if (bar := decision.given(Pressure).pressure) is None:
        return {}
    readings = sorted((*crew.air, AirReading(at=at, bar=bar)), key=lambda each: each.at)
    return {"air": tuple(readings[-MOST_READINGS:]), "on_air": True}


@command("crew.air", "crew.air_read", Text("回報氣壓", "Report air"), STAFF, Target, Pressure, Late)
def report_air(decision: Decision) -> None:
    """Records a pressure, which also shows that the crew has been heard from."""
    entry, bar = decision.target(CREWS), decision.given(Pressure).pressure
    crew, who = entry.record, in_full(entry.record)
    if bar is None:
        raise Problem("最低氣壓（bar）：必須填寫", "Lowest pressure (bar): is required", "pressure")
    # A pressure from before the crew went in still counts, unless it is from an earlier stay.
    left_behind = crew.out_at or last_came_out(decision.incident, entry.id)
    if left_behind and not decision.live and earlier(decision.at, left_behind):
        raise Conflict(
            f"{who} 之後已於 {clock(left_behind)} 撤出，這筆較早的氣壓不會改變現況",
            f"{who} came out at {clock(left_behind)}, so this earlier pressure changes nothing",
            "pressure",
        )
    heard = {"heard_at": max(decision.at, crew.heard_at or decision.at)} if crew.inside else {}
    crew = decision.set_fields(entry, **air_given(decision, crew, decision.at), **heard)
    due = _turn_back_at(decision, crew)
    zh, en = (f"，{clock(due)} 折返", f", to turn back at {clock(due)}") if due else ("", "")
    decision.note(f"{who} 最低氣壓 {bar} bar{zh}", f"{who}: lowest pressure {bar} bar{en}")


def _turn_back_at(decision: Decision, crew: Crew) -> datetime | None:
    if not (crew.inside and crew.entered_at and crew.air):
        return None
    safety = decision.latest(SAFETY, ONLY) or SAFETY.record()
    return turn_back(crew.air, crew.entered_at, safety)


def _keep_in_step(decision: Decision, crew_id: str) -> None:
    crew = decision.latest(CREWS, crew_id)
    if crew and (due := _turn_back_at(decision, crew)) != crew.turn_back_at:
        decision.set_fields_of_any_group(CREWS, crew_id, turn_back_at=due)


def _apply_settings(decision: Decision, _: str) -> None:
    for crew_id in decision.all_latest(CREWS):
        _keep_in_step(decision, crew_id)


FOLLOWERS = ((CREWS, _keep_in_step), (SAFETY, _apply_settings))


def owes_pressure(crew: Crew, now: datetime) -> bool:
    """Says whether a crew on air has given no pressure, or none since a third of its time went by.

    Fire services check at one third and at two thirds of the working time.
    """
    if not (crew.inside and crew.entered_at and crew.on_air):
        return False
    if not (crew.air and crew.turn_back_at):
        return True
    third = (crew.turn_back_at - crew.entered_at) / 3
    checks = (crew.entered_at + third, crew.entered_at + 2 * third)
    return any(crew.air[-1].at < each - third / 2 and each <= now for each in checks)
