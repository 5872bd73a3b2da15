"""The time that an inject has left, and the time limits that are longer than their drill."""

from datetime import datetime, timedelta

from forms.drill import DrillClock
from state.drill.timeline import Released, clock_of, released, script
from state.incident import Incident
from state.registers import SCENARIO


def limit_left(out: Released, clock: DrillClock, now: datetime) -> timedelta:
    """Returns how much of a released inject's time limit is left. It is negative once overdue."""
    return timedelta(minutes=out.inject.within) - clock.running(out.at, now)


def overlong_limits(incident: Incident, now: datetime) -> dict[str, int]:
    """Returns the injects whose limits outlast the drill, by id, with the length that each needs.

    A held inject may be released at any time, so it counts only if its limit could never fit.
    """
    if clock_of(incident, now).ended:
        return {}
    settled = {each.id for each in released(incident, now, withdrawn=True) if not each.waiting}
    needed = {
        id: (0 if each.held else each.minute or 0) + each.within
        for id, each in script(incident).items()
        if id not in settled
    }
    return {id: each for id, each in needed.items() if each > incident.the(SCENARIO).minutes}
