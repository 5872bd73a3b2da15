"""Lists what a closing leaves open: at the EOC for every withdrawn station, and at the station.

The EOC works its list out from the present state. It therefore needs nothing new from an older
station, and the list empties by itself if the station reopens.
"""

from collections.abc import Iterator

from forms.city.leftovers import Leftover, LeftoverKind
from forms.city.link import UPLINK
from forms.city.teams import Leg, Sighting
from forms.city.transit import version_id
from forms.fields import Text
from forms.fields.text import excerpt, headcount, joined
from forms.incident import Level
from forms.supply.requests import Status
from forms.supply.resources import resource_name
from state.city.letters import waiting
from state.city.strength import (
    closing_id,
    disposal,
    is_left_behind,
    others_left_behind,
    teams_counted,
    withdrawn,
)
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import (
    INSTRUCTIONS,
    PEERS,
    STATIONS,
    SUPPORT,
    TEAMS,
    TIMES,
)
from state.supply.board import followed
from state.supply.requests import refer


def _team_words(team: Sighting) -> Text:
    (zh, en), people = team.whereabouts(), team.people or 0
    return Text(f"{team.name} {people:,} 人，{zh}", f"{team.name}, {headcount(people)}. {en}")


def _teams(incident: Incident) -> Iterator[Leftover]:
    closed = withdrawn(incident)
    for team in teams_counted(incident).values():
        moving = team.leg is Leg.ON_THE_WAY
        ends = [id for id in (team.station_id, team.from_id) if id in closed]
        if not ((moving and ends) or is_left_behind(incident, team)):
            continue
        id = version_id(team.team_id, team.at)
        settled = disposal(incident, id)
        asked = incident.entry(STATIONS, settled.asked_id) if settled else None
        yield Leftover(
            f"team:{id}",
            LeftoverKind.TEAM,
            ends[0],
            team.team_id,
            _team_words(team),
            moving and team.station_id in closed,
            # If the station that was asked has withdrawn too, the team is the EOC's again.
            asked.record.name if asked and not asked.record.withdrawn else "",
        )


def _resources(incident: Incident, teams: set[str]) -> Iterator[Leftover]:
    """Yields commitments and requests. What one of `teams` carries is settled with that team."""
    for request_id, found in followed(incident).items():
        request, still_open = found.entry.record, found.state.open
        if request.peer_id not in withdrawn(incident):
            continue
        code, (zh, en) = f"R{request.number}", resource_name(request.resource)
        for entry in found.commitments:
            each = entry.record
            awaited = LeftoverKind.COMING if each.departed else LeftoverKind.COMMITTED
            counts = {awaited: each.awaited, LeftoverKind.PRESENT: each.present}
            for kind, count in counts.items():
                if count and each.team_id not in teams:
                    text = Text(
                        f"{code} {zh} {count:,}（{each.provider}）",
                        f"{code} {en} × {count:,} ({each.provider})",
                    )
                    moving = kind is LeftoverKind.COMING
                    # The id stays the same if the resource sets off while an officer settles it.
                    id = f"{'awaited' if kind is awaited else kind}:{entry.id}"
                    yield Leftover(id, kind, request.peer_id, entry.id, text, moving)
        if still_open:
            text = Text(f"{code} {zh} {still_open:,}", f"{code} {en} × {still_open:,}")
            kind = LeftoverKind.REQUEST
            yield Leftover(f"{kind}:{request_id}", kind, request.peer_id, request_id, text)


def _instructions(incident: Incident) -> Iterator[Leftover]:
    kind = LeftoverKind.INSTRUCTION
    for each in incident.records(INSTRUCTIONS):
        if each.station_id in withdrawn(incident) and (each.unanswered or each.unsent):
            id = each.instruction_id
            yield Leftover(f"{kind}:{id}", kind, each.station_id, id, Text(each.text, each.text))


def _people(incident: Incident) -> Iterator[Leftover]:
    kind = LeftoverKind.PEOPLE
    for station_id, station in withdrawn(incident).items():
        if count := others_left_behind(incident, station):
            id = closing_id(incident, station_id)
            text = Text(f"{count:,} 人未登記離場", f"{headcount(count)} not checked out")
            yield Leftover(f"{kind}:{id}", kind, station_id, id, text)


@derived
def leftovers(incident: Incident) -> dict[str, Leftover]:
    """Returns, by id, what the EOC has to settle for the stations that have withdrawn."""
    if incident.level is not Level.EOC or not withdrawn(incident):
        return {}
    teams = list(_teams(incident))
    resources = _resources(incident, {each.entry_id for each in teams})
    return {
        each.id: each for each in (*teams, *resources, *_instructions(incident), *_people(incident))
    }


def _own_requests(incident: Incident) -> Iterator[Text]:
    for found in followed(incident).values():
        request, state = found.entry.record, found.state
        if request.ours and (state.open or state.awaited):
            zh, en = request.called()
            moving = sum(each.awaited for each in state.commitments if each.departed)
            unsent = state.awaited - moving
            steps = [Text(f"{moving:,} 在途", f"{moving:,} on the way")] * bool(moving)
            steps += [Text(f"{unsent:,} 已調派，未出發", f"{unsent:,} yet to set off")] * bool(
                unsent
            )
            if request.status is Status.RAISED:
                zh, en = f"{zh}（未核准）", f"{en} (not approved)"
            elif steps:
                zh, en = f"{zh}（{joined(steps).zh}）", f"{en} ({joined(steps).en})"
            yield Text(zh, en)


def left_open_here(incident: Incident) -> Iterator[tuple[Text, list[Text], str]]:
    """Yields (heading, items, page) for each kind of thing that a station would leave to others."""
    here = incident.id
    moving = (each for each in incident.records(TEAMS) if each.leg is Leg.ON_THE_WAY)
    told = (each for each in incident.records(INSTRUCTIONS) if each.station_id == here)
    asked = (each for each in incident.records(SUPPORT) if each.station_id == here)
    yield Text("未結的資源請求", "Open requests"), list(_own_requests(incident)), "supply"
    yield (
        Text("在途的隊伍", "Teams on the way"),
        [
            _team_words(each.sighting())
            for each in moving
            if here in (each.station_id, each.from_id)
        ],
        "teams" if incident.level is Level.STAGING_BASE else "forms/8",
    )
    yield (
        Text("未完成的應變中心指示", "Open instructions from the EOC"),
        [Text(*[excerpt(each.text)] * 2) for each in told if each.unanswered or each.unsent],
        "link",
    )
    yield (
        Text("未結的支援事項", "Open support items"),
        [Text(*[excerpt(each.text)] * 2) for each in asked if not each.closed_at],
        "link",
    )


def queued_for_the_eoc(incident: Incident) -> int:
    peer = incident.entry(PEERS, UPLINK)
    return len(waiting(incident, UPLINK)) if peer and not peer.record.live else 0


def _refer_the_rest(decision: Decision, entry_id: str) -> None:
    """Sends the EOC the unfinished requests that a withdrawing station was sourcing by itself.

    An older EOC would take them for live requests, so it is not sent them.
    """
    incident, times = decision.incident, decision.latest(TIMES, entry_id)
    peer = decision.latest(PEERS, UPLINK)
    withdrawing = times and times.withdrawn_at and not incident.the(TIMES).withdrawn_at
    if not (withdrawing and peer) or peer.ended or peer.older:
        return
    for request_id, found in followed(incident).items():
        request, state = found.entry.record, found.state
        unfinished = state.awaited or (state.open and request.status is Status.APPROVED)
        if request.ours and not request.peer_id and unfinished:
            refer(decision, request_id, request)


FOLLOWERS = ((TIMES, _refer_the_rest),)
