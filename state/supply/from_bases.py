"""Keeps a request up to date when a base's team meets it, with no entry by hand.

The base lists the teams that it has sent to the post. The EOC alone decides how much of each is
committed, and how many more it wants. The post counts what checks in. Each station works out its
part from the present state, so they agree again once letters that crossed have arrived.
"""

from typing import Any

from forms.check_in import Team
from forms.city.correspondence import Contribution, Instruction
from forms.city.link import UPLINK, LetterKind
from forms.city.teams import Leg, Tracked
from forms.incident import Level
from forms.supply.requests import Commitment, Fulfilment, Requisition
from forms.supply.resources import PEOPLE, resource_key
from state.city.letters import digest, send
from state.city.strength import withdrawn
from state.decision import Decision
from state.incident import Incident
from state.registers import COMMITMENTS, INSTRUCTIONS, REQUESTS, TEAMS, UNITS
from state.supply.arrivals import note_arrival, take_return
from state.supply.catalogue import catalogue
from state.supply.commitments import promise_it, take_back
from state.supply.incoming import commitments_to
from state.supply.owed import tell_the_post


def carried(incident: Incident, team: Team, resource: str) -> int:
    if resource_key(resource) == PEOPLE.zh:
        return team.people or 0
    family = catalogue(incident).family
    return sum(each.count for each in team.resources if family(each.name) == family(resource))


def _asks(decision: Decision) -> list[Instruction]:
    return [each for each in decision.all_latest(INSTRUCTIONS).values() if each.requester_id]


def _standing(decision: Decision, request_id: str, request: Requisition) -> Fulfilment:
    return Fulfilment(request, list(commitments_to(decision, request_id).values()))


def _of_team(decision: Decision, team_id: str, request: Requisition) -> list[Commitment]:
    """Returns a team's commitments to any request from the same post for this kind of resource."""
    family = catalogue(decision.incident).family
    return [
        each
        for each in decision.all_latest(COMMITMENTS).values()
        if each.team_id == team_id
        and (other := decision.latest(REQUESTS, each.request_id))
        and (other.peer_id, family(other.resource)) == (request.peer_id, family(request.resource))
    ]


# At the base


def _contribution(decision: Decision, ask: Instruction, team: Tracked) -> Contribution | None:
    """Returns what a team contributes to an instruction, or None if the team does not count.

    A team that was sent after a phone call, ahead of the instruction, counts if it is still on its
    way.
    """
    row = decision.latest(UNITS, team.unit_id)
    since_asked = bool(row and row.left_at and row.left_at >= ask.sent_at)
    count = carried(decision.incident, team, ask.resource)
    if not (count and team.from_id == decision.incident.id):
        return None
    if not (team.leg is Leg.ON_THE_WAY or since_asked):
        return None
    order_id = f"{ask.instruction_id}.{digest(team.team_id, team.at)[:8]}"
    return Contribution(order_id=order_id, team_id=team.team_id, name=team.name, count=count)


def _list_teams(decision: Decision, *, answering: bool) -> None:
    """Updates each instruction's list of the teams sent for it, and tells the EOC of any change."""
    asks = [each for each in _asks(decision) if each.station_id == decision.incident.id]
    if not asks:
        return
    teams, last = decision.all_latest(TEAMS).values(), {each.request_id: each for each in asks}
    for ask in asks:
        there = {
            each.team_id: each
            for each in teams
            if each.station_id == ask.requester_id and each.leg is not Leg.LEFT
        }
        sent = [each for each in ask.sent if each.team_id in there]
        answer: dict[str, Any] = {}
        if ask is last[ask.request_id] and not ask.ended:
            alike = (each for each in asks if each.request_id == ask.request_id)
            listed = {each.team_id for other in alike for each in other.sent}
            found = (_contribution(decision, ask, there[id]) for id in there if id not in listed)
            sent += (new := list(filter(None, found)))
            if new and answering and not ask.acknowledged_at:
                by = decision.actor.known_as.zh
                answer = {"acknowledged_by": by, "acknowledged_at": decision.at}
        now = tuple(
            each.model_copy(update={"arrived": there[each.team_id].leg is Leg.ARRIVED})
            for each in sent
        )
        if now != ask.sent:
            after = decision.set_fields_of_any_group(
                INSTRUCTIONS, ask.instruction_id, sent=now, **answer
            )
            send(decision, UPLINK, LetterKind.INSTRUCTION, after)


# At the EOC


def _commit(decision: Decision, ask: Instruction, request: Requisition, team: Contribution) -> None:
    """Commits as much of a team's resources as is free and the request still needs.

    Once the team is known to have arrived, no more is committed. What is left is on scene, so the
    post assigns it.
    """
    given = commitments_to(decision, ask.request_id).values()
    earlier = [each for each in given if each.order_id.startswith(team.order_id)]
    if any(each.withdrawn for each in earlier) or (team.arrived and team.order_id in ask.heard_ids):
        return
    free = team.count - sum(each.held for each in _of_team(decision, team.team_id, request))
    free = min(free, team.count - sum(each.count for each in earlier))
    if (count := min(free, _standing(decision, ask.request_id, request).open)) > 0:
        order_id = f"{team.order_id}.{len(earlier)}"
        commitment = Commitment(
            request_id=ask.request_id,
            order_id=order_id,
            message_id=order_id,
            count=count,
            provider=team.name,
            team_id=team.team_id,
            departed=True,
        )
        promise_it(decision, order_id, request, commitment)


def _settle(decision: Decision, request_id: str) -> None:
    """Updates a request's commitments, and what it asks of each base, to match the teams sent."""
    request = decision.latest(REQUESTS, request_id)
    asks = [each for each in _asks(decision) if each.request_id == request_id]
    if not (request and asks):
        return
    listed = tuple(each.order_id for ask in asks for each in ask.sent)
    for entry_id, each in commitments_to(decision, request_id).items():
        if not (each.ours and each.team_id) or each.order_id.startswith(listed):
            continue
        if each.awaited:
            take_back(decision, entry_id, request, each)
        if each.present and request.peer_id in withdrawn(decision.incident):
            # Nobody is left at the post to release what the team has taken away again.
            take_return(decision, entry_id, request, each, each.arrived)
    for ask in asks:
        for team in ask.sent:
            _commit(decision, ask, request, team)
    state, last = _standing(decision, request_id, request), {each.station_id: each for each in asks}
    for ask in asks:
        own = (each for each in state.commitments if each.order_id.startswith(ask.instruction_id))
        unmet = max(ask.count - sum(each.awaited + each.arrived for each in own), 0)
        said = {
            "wanted": min(unmet, state.open) if ask is last[ask.station_id] else 0,
            "heard_ids": tuple(each.order_id for each in ask.sent),
            "ended": not (state.open or state.awaited),
        }
        if ask.model_copy(update=said) != ask:
            after = decision.set_fields_of_any_group(INSTRUCTIONS, ask.instruction_id, **said)
            send(decision, ask.station_id, LetterKind.INSTRUCTION, after)
    asks = [each for each in _asks(decision) if each.request_id == request_id]
    tell_the_post(decision, request_id, asks)


# At the post


def _count_in(decision: Decision, team_id: str) -> None:
    """Records the arrival of the resources committed from a team that has checked in here.

    News of a commitment may come before or after its team does. A withdrawn commitment still counts
    if the team turns up anyway and the request is still open.
    """
    incident, team = decision.incident, decision.latest(TEAMS, team_id)
    if not (team and team.leg is Leg.ARRIVED and team.station_id == incident.id):
        return
    coming = [
        (entry_id, each)
        for entry_id, each in decision.all_latest(COMMITMENTS).items()
        if each.team_id == team_id and each.with_its_team
    ]
    for entry_id, each in sorted(coming, key=lambda pair: pair[1].withdrawn):
        request = decision.latest(REQUESTS, each.request_id)
        if not (request and request.ours):
            continue
        commitment = decision.set_fields_of_any_group(COMMITMENTS, entry_id, unit_id=team.unit_id)
        in_use = sum(other.present for other in _of_team(decision, team_id, request))
        due = each.awaited or min(each.count, _standing(decision, each.request_id, request).open)
        if (count := min(due, carried(incident, team, request.resource) - in_use)) > 0:
            note_arrival(decision, entry_id, request, commitment, count)
        if in_use and (rest := decision.latest(COMMITMENTS, entry_id)) and rest.awaited:
            # The rest is already counted under another commitment.
            take_back(decision, entry_id, request, rest)


def _team_moved(decision: Decision, team_id: str) -> None:
    team = decision.latest(TEAMS, team_id)
    _list_teams(decision, answering=bool(team and team.leg is Leg.ON_THE_WAY))
    _count_in(decision, team_id)


def _ask_changed(decision: Decision, instruction_id: str) -> None:
    ask = decision.latest(INSTRUCTIONS, instruction_id)
    if ask and ask.requester_id and decision.incident.level is Level.EOC:
        _settle(decision, ask.request_id)
    elif ask and ask.requester_id:
        _list_teams(decision, answering=False)


def _commitment_changed(decision: Decision, entry_id: str) -> None:
    if commitment := decision.latest(COMMITMENTS, entry_id):
        _settle(decision, commitment.request_id)
        if commitment.with_its_team:
            _count_in(decision, commitment.team_id)


FOLLOWERS = (
    (TEAMS, _team_moved),
    (INSTRUCTIONS, _ask_changed),
    (REQUESTS, _settle),
    (COMMITMENTS, _commitment_changed),
)
