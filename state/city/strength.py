"""Counts the city's people: at work, on the way, or still listed at a station that has withdrawn.

The EOC's header, its row for each station and the list of what a closing left open all use this.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from forms.city.leftovers import Disposal
from forms.city.link import LetterKind
from forms.city.stations import Standing
from forms.city.teams import Leg, Sighting
from forms.city.transit import version_id
from forms.incident import Level
from state.city.transit import undelivered
from state.incident import Incident, derived
from state.registers import DISPOSALS, OUTBOX, STATIONS, TEAMS, TIMES


class Headcount(NamedTuple):
    people: int = 0
    vehicles: int = 0
    travelling: int = 0  # the station has sent them, and they have not checked in yet
    left_behind: int = 0  # they were never checked out, and nobody has said where they are


@derived
def withdrawn(incident: Incident) -> dict[str, Standing]:
    return {each.station_id: each for each in incident.records(STATIONS) if each.withdrawn}


def is_left_behind(incident: Incident, team: Sighting) -> bool:
    """Says whether a team is checked in at a post that has withdrawn. A base asks this too."""
    post = withdrawn(incident).get(team.station_id)
    return bool(team.leg is Leg.ARRIVED and post and post.level is not Level.STAGING_BASE)


def teams_to_report(incident: Incident) -> tuple[Sighting, ...]:
    """Returns the teams that a station has on the road, and those at it if it has withdrawn."""
    closed = incident.the(TIMES).withdrawn_at and incident.level is not Level.STAGING_BASE
    return tuple(
        team.sighting()
        for team in incident.records(TEAMS)
        if (team.leg is Leg.ON_THE_WAY and team.from_id == incident.id)
        or (closed and team.leg is Leg.ARRIVED and team.station_id == incident.id)
    )


def _latest(sightings: Iterable[Sighting]) -> dict[str, Sighting]:
    return {each.team_id: each for each in sorted(sightings, key=lambda each: each.at)}


@derived
def _passed_on(incident: Incident) -> list[tuple[str, str, str, Sighting]]:
    """Returns (letter id, sender, addressee, movement) for each movement that the EOC passed on."""
    return [
        (each.letter_id, each.from_id, each.peer_id, Sighting.model_validate(each.body))
        for each in incident.unveiled(OUTBOX).values()
        if each.kind == LetterKind.TEAM
    ]


@derived
def _beliefs(incident: Incident) -> dict[str, dict[str, Sighting]]:
    """Returns where each station believes the teams to be, which is what its figures count.

    An older station lists no teams, so the movements that it sent and received stand in for them.
    """
    heard = defaultdict(list)
    for letter_id, sender, addressee, team in _passed_on(incident):
        heard[sender].append(team)
        heard[addressee] += [team] * (letter_id not in undelivered(incident))
    return {
        each.station_id: _latest([*heard[each.station_id], *each.teams])
        for each in incident.records(STATIONS)
    }


@derived
def latest_sightings(incident: Incident) -> dict[str, Sighting]:
    return _latest(team for each in _beliefs(incident).values() for team in each.values())


def disposal(incident: Incident, entry_id: str) -> Disposal | None:
    """Returns how the EOC has settled a team or some people, unless a reopening has undone it."""
    entry = incident.entry(DISPOSALS, entry_id)
    return entry.record if entry and not entry.struck else None


@derived
def teams_counted(incident: Incident) -> dict[str, Sighting]:
    """Returns the latest news of each team from any station, without those that are written off."""
    return {
        id: team
        for id, team in latest_sightings(incident).items()
        for settled in [disposal(incident, version_id(id, team.at))]
        if not settled or settled.asked_id
    }


def closing_id(incident: Incident, station_id: str) -> str:
    """Returns an id for a station's present closing, which differs from any earlier one's."""
    entry = incident.entry(STATIONS, station_id)
    assert entry
    return f"{station_id}@{entry.setter_of('withdrawn').stamp.seq}"


def _people(teams: Iterable[Sighting], leg: Leg, station_id: str) -> int:
    """Returns the people of the teams that have arrived at a station, or are on the way from it."""
    return sum(
        each.people or 0
        for each in teams
        if each.leg is leg
        and station_id == (each.station_id if leg is Leg.ARRIVED else each.from_id)
    )


def _travelling_unnamed(incident: Incident, station: Standing) -> int:
    """Returns the people whom an older station has sent to a place that has no link."""
    believed = _beliefs(incident)[station.station_id].values()
    return max(station.travelling - _people(believed, Leg.ON_THE_WAY, station.station_id), 0)


def others_left_behind(incident: Incident, station: Standing) -> int:
    """Returns how many people a withdrawn station still lists, besides those in known teams."""
    id = station.station_id
    if disposal(incident, closing_id(incident, id)):
        return 0
    teams = (each for each in _beliefs(incident)[id].values() if is_left_behind(incident, each))
    listed = max(station.people - _people(teams, Leg.ARRIVED, id), 0)
    return listed + _travelling_unnamed(incident, station)


@derived
def headcounts(incident: Incident) -> dict[str, Headcount]:
    found, teams = {}, teams_counted(incident).values()
    stranded = [each for each in teams if is_left_behind(incident, each)]
    for station in incident.records(STATIONS):
        id = station.station_id
        travelling = _people(teams, Leg.ON_THE_WAY, id)
        if station.withdrawn:
            left = _people(stranded, Leg.ARRIVED, id) + others_left_behind(incident, station)
            found[id] = Headcount(travelling=travelling, left_behind=left)
        else:
            travelling += _travelling_unnamed(incident, station)
            found[id] = Headcount(station.people, station.vehicles, travelling)
    return found


def city_headcount(incident: Incident) -> Headcount:
    return Headcount(*map(sum, zip(*headcounts(incident).values(), strict=True)))
