"""What a team that checked itself in may learn of its own check-in."""

from dataclasses import dataclass
from typing import Literal

from forms.organisation import group_of
from state.incident import Incident
from state.refusal import NotFound
from state.registers import ARRIVALS, RADIO_PLAN, UNITS
from state.roles import Role


@dataclass(frozen=True)
class Outcome:
    state: Literal["waiting", "confirmed", "rejected"]
    standby: str = ""  # where the team is to wait
    channel: str = ""  # its radio channel, which it learns only once the desk has confirmed it


def outcome_of(whole: Incident, arrival_id: str) -> Outcome:
    """Returns what has become of a self check-in, whose random id only its own phone knows.

    The desk's reason for sending a team back is left out, because it may mention another team.
    """
    incident = whole.seen_by(Role.ARRIVING)
    entry = incident.entry(ARRIVALS, arrival_id)
    if entry is None:
        raise NotFound("找不到這筆報到", "there is no such check-in", "arrival")
    if entry.struck or not entry.record.confirmed:
        return Outcome("rejected" if entry.struck else "waiting")
    # The event that confirmed the team also wrote its row on form 8, whether new or already there.
    seq = entry.setter_of("confirmed").seq
    rows = (each.id for each in incident.between(seq - 1, seq)[1] if each.register is UNITS)
    unit = incident.entry(UNITS, next(rows, ""))
    if unit and unit.struck:
        return Outcome("rejected")
    if not (unit and unit.record.on_scene):
        return Outcome("confirmed")
    channel = incident.the(RADIO_PLAN).channel_of(group_of(unit.record.function))
    return Outcome("confirmed", unit.record.standby, channel)
