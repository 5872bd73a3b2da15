"""Looks up the names of the stations that an incident knows."""

from state.incident import Incident
from state.registers import STATIONS


def station_names(incident: Incident) -> dict[str, str]:
    return {each.station_id: each.name for each in incident.records(STATIONS)}
