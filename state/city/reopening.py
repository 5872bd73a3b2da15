"""At the EOC, takes back what was decided only because a station had withdrawn, once it reopens.

What has happened stands: a cancelled request stays cancelled, and a team that went home is gone.
What the EOC only ordered or assumed lapses, because the station and its base never recorded it.
"""

from collections import defaultdict
from collections.abc import Iterator

from forms.city.correspondence import Directive
from forms.city.leftovers import Disposal
from forms.city.stations import Standing
from forms.city.transit import version_id
from forms.fields import Text
from forms.incident import Level
from state.city.correspondence import cancel_instruction, instruct
from state.city.strength import closing_id, disposal, latest_sightings, withdrawn
from state.decision import Decision
from state.registers import DISPOSALS, INSTRUCTIONS, PROFILE, REQUESTS, STATIONS


def _lapse(decision: Decision, entry_id: str, settled: Disposal, name: Text) -> list[str]:
    """Strikes a disposal out and cancels its instruction. Returns the station that had it."""
    decision.save_record(DISPOSALS, entry_id, settled, struck=True)
    decision.note(f"重新開設後恢復計入：{name.zh}", f"Counted again after the reopening: {name.en}")
    told = decision.latest(INSTRUCTIONS, settled.instruction_id)
    if told:
        cancel_instruction(decision, told)
    return [told.station_id] if told else []


def _restore_teams(decision: Decision, station_id: str) -> Iterator[tuple[str, str]]:
    """Counts the teams again that nobody has moved. Yields (station to tell, what to tell it)."""
    incident = decision.incident
    for team in latest_sightings(incident).values():
        id = version_id(team.team_id, team.at)
        settled = disposal(incident, id)
        if not settled or station_id not in (team.station_id, team.from_id):
            continue
        if settled.asked_id and team.station_id in withdrawn(incident).keys() - {station_id}:
            continue  # Its sender is back, but there is still nobody where it was sent.
        for told_id in _lapse(decision, id, settled, Text(team.name, team.name)):
            yield told_id, f"先前對{team.name}的指示取消；若已照辦，請在系統登記或回覆"


def _restore_people(decision: Decision, station: Standing) -> Iterator[tuple[str, str]]:
    """Yields the same for the people who were still on the station's form 8, and count again."""
    id = closing_id(decision.incident, station.station_id)
    if settled := disposal(decision.incident, id):
        name = Text(
            f"{station.name}未登記離場的人員", f"the people not checked out of {station.name}"
        )
        for told_id in _lapse(decision, id, settled, name):
            yield told_id, "先前接收其人員的指示取消；若已辦理報到，請回覆"
        yield station.station_id, "撤除時未登記離場的人員已重新計入，請核對表單 8"


def _reopened(decision: Decision, station_id: str) -> None:
    incident, station = decision.incident, decision.latest(STATIONS, station_id)
    if incident.level is not Level.EOC or not station or station.withdrawn:
        return
    if station_id not in withdrawn(incident):
        return
    for entry in incident.entries(REQUESTS):
        if entry.record.peer_id == station_id and entry.record.waived:
            decision.set_fields_of_any_group(REQUESTS, entry.id, waived=0)
    news = defaultdict(list)
    for told_id, words in (
        *_restore_teams(decision, station_id),
        *_restore_people(decision, station),
    ):
        news[told_id].append(words)
    # An order about a team that has since moved needs no answer any more.
    for settled in incident.records(DISPOSALS):
        told = decision.latest(INSTRUCTIONS, settled.instruction_id)
        if settled.station_id == station_id and told and told.unanswered:
            cancel_instruction(decision, told)
    for told_id, sentences in news.items():
        if (told_to := decision.latest(STATIONS, told_id)) and not told_to.withdrawn:
            text = f"{station.name}已重新開設，{'。'.join(sentences)}"
            directive = Directive(text=text[:1000])
            instruct(decision, told_to, directive, sender=incident.the(PROFILE).name)


FOLLOWERS = ((STATIONS, _reopened),)
