"""A request that a base's team meets. Nobody enters it: the request follows the team.

The EOC asks a base. A team that the base then sends to that post counts towards the instruction,
the EOC commits it, and it arrives when the post checks the team in.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from forms.check_in import Team
from forms.city.correspondence import Contribution, Instruction
from forms.city.link import UPLINK, LetterKind
from forms.city.teams import Leg, Tracked
from forms.incident import Level
from forms.supply.requests import Commitment, Fulfilment
from state.city.letters import digest, send
from state.command import following
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import COMMITMENTS, INSTRUCTIONS, REQUESTS, TEAMS
from state.supply.board import asked_of_bases, followed
from state.supply.catalogue import catalogue
from state.supply.commitments import hand_over, promise_it, take_back
from state.supply.incoming import commitments_to


def carried(incident: Incident, team: Team, resource: str) -> int:
    family = catalogue(incident).family
    return sum(each.count for each in team.resources if family(each.name) == family(resource))


@derived
def asked_of_here(incident: Incident) -> list[Instruction]:
    """Oldest first. Asking again for a request replaces what was left of the last time."""
    asked = [
        each
        for each in incident.records(INSTRUCTIONS)
        if each.station_id == incident.id and each.requester_id
    ]
    last = {each.request_id: each for each in asked}
    return [
        each
        if last[each.request_id] is each
        else each.model_copy(update={"count": each.count - each.unsent})
        for each in asked
    ]


def _still_counts(sent: Iterable[Contribution], team: Tracked, to: str) -> list[Contribution]:
    """What has reached the post stays on the list, whatever the team does afterwards."""
    kept = []
    for each in sent:
        if each.team_id != team.team_id or each.arrived:
            kept.append(each)
        elif team.station_id == to:
            kept.append(each.model_copy(update={"arrived": team.leg is not Leg.ON_THE_WAY}))
    return kept


@following(TEAMS)
def _at_the_base(decision: Decision, team_id: str) -> None:
    incident, team = decision.incident, decision.latest(TEAMS, team_id)
    if team is None or not (asks := asked_of_here(incident)):
        return
    family = catalogue(incident).family
    kept = [_still_counts(each.sent, team, each.requester_id) for each in asks]
    promised: Counter[str] = Counter()
    for ask, sent in zip(asks, kept, strict=True):
        for each in sent:
            promised[family(ask.resource)] += (
                each.count * (each.team_id == team_id) * (not each.arrived)
            )
    setting_off = team.leg is Leg.ON_THE_WAY and team.from_id == incident.id
    for ask, sent in zip(asks, kept, strict=True):
        answer: dict[str, Any] = {}
        free = carried(incident, team, ask.resource) - promised[family(ask.resource)]
        if setting_off and team.station_id == ask.requester_id and min(free, ask.unsent) > 0:
            count = min(free, ask.unsent)
            promised[family(ask.resource)] += count
            order_id = digest(ask.instruction_id, decision.command_id)
            sent.append(
                Contribution(order_id=order_id, team_id=team_id, name=team.name, count=count)
            )
            if not ask.acknowledged_at:
                by = decision.actor.known_as.zh
                answer = {"acknowledged_by": by, "acknowledged_at": decision.at}
        if tuple(sent) != ask.sent:
            after = decision.update(INSTRUCTIONS, ask.instruction_id, sent=tuple(sent), **answer)
            send(decision, UPLINK, LetterKind.INSTRUCTION, after)


@following(INSTRUCTIONS)
def _at_the_eoc(decision: Decision, instruction_id: str) -> None:
    incident = decision.incident
    before, now = (
        incident.entry(INSTRUCTIONS, instruction_id),
        decision.latest(INSTRUCTIONS, instruction_id),
    )
    if incident.level is not Level.EOC or not (before and now):
        return
    if not (found := followed(incident).get(now.request_id)):
        return
    request, wanted = found.entry.record, found.state.open
    old, new = ({each.order_id for each in ask.sent} for ask in (before.record, now))
    for entry in found.commitments:
        if entry.record.order_id in old - new and entry.record.awaited:
            take_back(decision, entry.id, request, entry.record)
    for each in now.sent:
        if each.order_id not in old and (count := min(each.count, wanted)):
            wanted -= count
            commitment = Commitment(
                request_id=found.entry.id,
                order_id=each.order_id,
                message_id=each.order_id,
                count=count,
                provider=each.name,
                team_id=each.team_id,
                departed=True,
            )
            promise_it(decision, each.order_id, request, commitment)


@following(TEAMS)
def _at_the_post(decision: Decision, team_id: str) -> None:
    """News of a commitment may come before its team or after it."""
    incident, team = decision.incident, decision.latest(TEAMS, team_id)
    if not (team and team.leg is Leg.ARRIVED and team.station_id == incident.id):
        return
    ids = [each.id for each in incident.entries(COMMITMENTS)]
    ids += [entry_id for kind, entry_id in decision.written if kind == COMMITMENTS.name]
    family, in_use = catalogue(incident).family, Counter[str]()
    for entry_id in dict.fromkeys(ids):
        commitment = decision.latest(COMMITMENTS, entry_id)
        if not commitment or commitment.team_id != team_id:
            continue
        request = decision.latest(REQUESTS, commitment.request_id)
        if not (request and request.ours):
            continue
        in_use[family(request.resource)] += commitment.present
        if commitment.awaited and commitment.with_its_team:
            commitment = decision.update(COMMITMENTS, entry_id, unit_id=team.unit_id)
            free = carried(incident, team, request.resource) - in_use[family(request.resource)]
            if (count := min(free, commitment.awaited)) > 0:
                in_use[family(request.resource)] += count
                hand_over(decision, entry_id, request, commitment, count)


@following(REQUESTS)
def _ask_no_more_than_is_open(decision: Decision, request_id: str) -> None:
    """A base is told when the request has been met some other way, or has ended."""
    request = decision.latest(REQUESTS, request_id)
    if not (request and (asks := asked_of_bases(decision.incident).get(request_id))):
        return
    still_open = Fulfilment(request, list(commitments_to(decision, request_id).values())).open
    for each in asks:
        ask = decision.latest(INSTRUCTIONS, each.instruction.instruction_id)
        if ask and (excess := ask.unsent - still_open) > 0:
            after = decision.update(INSTRUCTIONS, ask.instruction_id, count=ask.count - excess)
            send(decision, ask.station_id, LetterKind.INSTRUCTION, after)


@following(COMMITMENTS)
def _committed(decision: Decision, entry_id: str) -> None:
    commitment = decision.latest(COMMITMENTS, entry_id)
    if commitment:
        _ask_no_more_than_is_open(decision, commitment.request_id)
    if commitment and commitment.with_its_team:
        _at_the_post(decision, commitment.team_id)
