"""Needs attention rules for distress calls, roll calls and air."""

from collections.abc import Iterator
from datetime import datetime

from forms.catalogue import Board
from forms.fields import Text
from forms.organisation import Group
from state.attention.item import Item
from state.crews.air import owes_pressure
from state.crews.roll_calls import unanswered
from state.incident import Incident
from state.scene.crews import inside
from state.scene.standing_alarms import maydays, title_of

_RESCUE = Group.EMERGENCY_SERVICES


def distress_calls(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in maydays(incident):
        text = title_of(incident, each.record)
        yield Item(f"mayday:{each.id}", text, True, Board.CREWS, each.id, _RESCUE)


def silent_crews(incident: Incident, now: datetime) -> Iterator[Item]:
    for id, each in unanswered(incident, now).items():
        if each.overdue:
            who = each.entry.record.called()
            text = Text(f"{who.zh} 點名未回應", f"No answer to the roll call: {who.en}")
            yield Item(f"silent:{id}", text, True, Board.CREWS, id, _RESCUE)


def pressures_owed(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in inside(incident):
        if owes_pressure(each.record, now):
            who = each.record.called()
            text = Text(f"{who.zh} 該回報氣壓", f"Ask for the pressure: {who.en}")
            yield Item(f"air:{each.id}", text, False, Board.CREWS, each.id, _RESCUE)


RULES = (distress_calls, silent_crews, pressures_owed)
