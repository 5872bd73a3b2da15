"""The time that an inject has left, and the time limits that the end of a drill cuts short.

A response after the end does not count. Limits run in real time and the drill's minutes at its
speed, so a limit that fits at 1× may not fit at 5×.
"""

from datetime import datetime, timedelta
from math import ceil

from forms.drill import DrillClock
from state.drill.timeline import Released, clock_of, release_time, released, script
from state.incident import Incident
from state.registers import SCENARIO


def limit_left(out: Released, clock: DrillClock, now: datetime) -> timedelta:
    """Returns how much of a released inject's time limit is left. It is negative once overdue."""
    return timedelta(minutes=out.inject.within) - clock.running(out.at, now)


def cut_short(incident: Incident, now: datetime) -> dict[str, int]:
    """Returns the injects whose limits outlast the drill, by id, with the length that each needs.

    A held inject may be released at any time, so it counts only if its limit could never fit.
    """
    clock, minutes = clock_of(incident, now), incident.the(SCENARIO).minutes
    if clock.ended:
        return {}
    speed = clock.speed or 1
    needed = {
        id: (0 if each.held else each.minute or 0) + each.within * speed
        for id, each in script(incident).items()
        if not release_time(each, clock)
    }
    for out in released(incident, now):
        if out.waiting:
            reached = clock.elapsed + limit_left(out, clock, now) * speed
            needed[out.id] = ceil(round(reached.total_seconds()) / 60)
    return {id: length for id, length in needed.items() if length > minutes}
