"""The summary (`Standing`) that a station sends upward, and the EOC's view of all its stations."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from forms.briefing import Toll
from forms.check_in import combined
from forms.city.correspondence import PaperKind, Received
from forms.city.link import Peer
from forms.city.stations import Amount, Standing
from forms.city.teams import Leg
from forms.incident import Level
from forms.organisation import Seat
from state.city.aftermath import standings
from state.city.letters import waiting
from state.city.strength import Headcount, headcounts, teams_to_report
from state.city.totals import city_total
from state.damage.lists import scene_at
from state.entry import Entry
from state.features.check_in import mobilised, on_scene
from state.features.cycle import cycle_of
from state.features.needs import resource_totals
from state.features.organisation import chart
from state.incident import Incident, derived
from state.registers import INSTRUCTIONS, PEERS, PROFILE, RECEIVED, SITES, TEAMS, TIMES
from state.roles import Role
from state.scene.crews import inside
from state.scene.standing_alarms import in_force
from state.scene.toll import toll
from state.staff.reports import next_due
from state.supply.board import followed

MOST_LISTED = 60


@derived
def _figures(incident: Incident) -> Standing:
    profile, strength = incident.the(PROFILE), mobilised(incident).total
    short = (each for each in resource_totals(incident) if each.request)
    standby = on_scene(incident) if profile.level is Level.STAGING_BASE else []
    brought = combined(each for unit in standby for each in unit.resources)
    return Standing(
        station_id=incident.id,
        name=profile.name,
        level=profile.level,
        district=profile.where,
        position=scene_at(incident),
        site_count=len(incident.entries(SITES)),
        withdrawn=incident.the(TIMES).withdrawn_at is not None,
        toll=Toll(**vars(toll(incident))),
        shortfalls=tuple(Amount(name=each.resource, count=each.request) for each in short)[
            :MOST_LISTED
        ],
        commander=chart(incident)[Seat.COMMANDER].holder.name,
        units=strength.units,
        people=strength.people,
        travelling=sum(
            each.people or 0
            for each in incident.records(TEAMS)
            if each.leg is Leg.ON_THE_WAY and each.from_id == incident.id
        ),
        teams=teams_to_report(incident),
        vehicles=strength.vehicles,
        boats=strength.boats,
        inside=sum(each.record.inside for each in inside(incident)),
        alarm=bool(in_force(incident)),
        alarms=tuple(dict.fromkeys(each.record.kind for each in in_force(incident))),
        standby=tuple(Amount(name=each.name, count=each.count) for each in brought)[:MOST_LISTED],
    )


def standing_of(whole: Incident, now: datetime) -> Standing:
    incident = whole.seen_by(Role.EOC)
    figures = _figures(incident)
    if figures.withdrawn or figures.level is Level.SCENE_STATION:
        return figures
    meeting = cycle_of(incident).upcoming(now)[0]
    due = {"meeting": tuple(meeting.label_of_kind), "meeting_at": meeting.planned_at}
    return figures.model_copy(update=due | {"report_due": next_due(incident)})


def page_of(station_id: str) -> str:
    """Returns the name of a station's page at the EOC, which is also the end of its address."""
    return f"stations/{station_id}"


@dataclass(frozen=True)
class Station:
    """A station as the EOC sees it: its latest summary, its link and what is waiting on it."""

    standing: Standing
    live: bool
    heard_at: datetime | None
    ended: bool
    waiting: int  # letters that the station has not received yet
    open_requests: int
    unanswered: int  # instructions that it has not acknowledged
    report: Entry[Received] | None
    handover: Entry[Received] | None
    headcount: Headcount

    @property
    def stale(self) -> bool:
        return not (self.live or self.standing.withdrawn)


@derived
def stations(incident: Incident) -> list[Station]:
    """Returns the stations that are known here, most urgent first.

    Those with an alarm come first, then those with the most people trapped. Withdrawn ones are
    last, unless they have left people in danger, which counts as an alarm.
    """
    papers = {
        (each.record.station_id, each.record.kind): each for each in incident.entries(RECEIVED)
    }
    asking = Counter(
        each.entry.record.peer_id for each in followed(incident).values() if each.state.open
    )
    told = Counter(each.station_id for each in incident.records(INSTRUCTIONS) if each.unanswered)
    found = []
    for standing in standings(incident):
        id, entry = standing.station_id, incident.entry(PEERS, standing.station_id)
        peer = entry.record if entry else Peer()
        if standing.withdrawn and not asking[id]:
            standing = standing.model_copy(update={"shortfalls": ()})  # Nobody needs them now.
        found.append(
            Station(
                standing,
                peer.live,
                peer.heard_at,
                peer.ended,
                len(waiting(incident, id)),
                asking[id],
                0 if standing.withdrawn else told[id],
                papers.get((id, PaperKind.REPORT)),
                papers.get((id, PaperKind.HANDOVER)),
                headcounts(incident)[id],
            )
        )
    return sorted(found, key=lambda each: _urgency(each.standing))


def station_of(incident: Incident, station_id: str) -> Station:
    return next(each for each in stations(incident) if each.standing.station_id == station_id)


def _urgency(standing: Standing) -> tuple[bool, bool, int]:
    gone = standing.withdrawn and not standing.in_danger
    return gone, not (standing.alarm or standing.in_danger), -(standing.toll.trapped or 0)


def city_toll(incident: Incident) -> Toll:
    """Returns the city's toll. A figure that no source has reported stays None."""
    return city_total(incident).toll
