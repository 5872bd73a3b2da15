"""Chooses the wall's largest panel from what the incident holds."""

from datetime import datetime, timedelta

from forms.catalogue import MainPanel, Pin
from forms.fields import Text
from forms.people.building import SearchState
from state.command import command
from state.decision import Decision
from state.gauges.status import in_use
from state.incident import Incident, anonymous
from state.people.elevation import elevations
from state.people.transport import run_of
from state.people.triage import waiting
from state.registers import (
    MARKS,
    ONLY,
    PROFILE,
    ROUTES,
    SHELTERS,
    SITE_PLANS,
    TRIPS,
    WALL_PIN,
    ZONES,
)
from state.roles import COMMAND_STAFF

MANY_PATIENTS = 5
# Patients who left this recently still count, so that the panel does not change between two trips.
LATELY = timedelta(minutes=30)


@command("wall.pin", "wall.pinned", Text("固定為主畫面", "Pin on the wall"), COMMAND_STAFF, Pin)
def pin_on_wall(decision: Decision) -> None:
    decision.save_record(WALL_PIN, ONLY, decision.given(Pin))


@anonymous
def _departures(incident: Incident) -> list[datetime]:
    """Returns when each of the last few patients left, the latest first."""
    times: list[datetime] = []
    for trip in (each for each in incident.newest(TRIPS) if not each.struck):
        times += [trip.record.left_at] * sum(count for _, count in run_of(incident, trip).patients)
        if len(times) >= MANY_PATIENTS:
            break
    return times


def sheltering(incident: Incident) -> list[tuple[str, int]]:
    """Returns each shelter that holds somebody with its count, the fullest first."""
    held = ((each.name, each.with_the_roll().holds) for each in incident.records(SHELTERS))
    return sorted((each for each in held if each[1]), key=lambda each: -each[1])


@anonymous
def _after_patients(incident: Incident) -> MainPanel | None:
    """Returns the main panel for an incident in which few patients are waiting or leaving."""
    drawn = elevations(incident).values()
    if any(each.count("unaccounted") or each.count(SearchState.SEARCHING) for each in drawn):
        return MainPanel.BUILDING
    if any(each.latest for each in in_use(incident)):
        return MainPanel.GAUGES
    on_the_map = (ZONES, ROUTES, MARKS, SITE_PLANS)
    if incident.the(PROFILE).position or any(incident.unveiled(each) for each in on_the_map):
        return MainPanel.MAP
    # A building that has been emptied is a blank grid, and the shelters then say more.
    if drawn and not sheltering(incident):
        return MainPanel.BUILDING
    return MainPanel.TRANSPORT if _departures(incident) else None


def main_panel_of(incident: Incident, now: datetime) -> MainPanel | None:
    """Returns the wall's main panel, or None while no board has anything to show."""
    if pinned := incident.the(WALL_PIN).main_panel:
        return pinned
    queued = sum(each.people for each in waiting(incident).values())
    if queued + sum(now - at < LATELY for at in _departures(incident)) >= MANY_PATIENTS:
        return MainPanel.TRANSPORT
    return _after_patients(incident) or (MainPanel.TRANSPORT if queued else None)
