"""The Needs attention rule for a drill's injects that still wait for a response."""

from collections.abc import Iterator
from datetime import datetime

from forms.fields import Text
from state.attention.item import Item
from state.drill.timeline import is_in_play, released
from state.incident import Incident
from state.registers import SCENARIO


def _injects(incident: Incident, now: datetime) -> Iterator[Item]:
    in_play = incident.count(SCENARIO) and is_in_play(incident, now)
    for each in released(incident, now) if in_play else ():
        if each.waiting:
            text = Text(f"演練狀況：{each.inject.title}", f"Inject: {each.inject.title}")
            yield Item(
                f"inject:{each.number}",
                text,
                each.overdue,
                "drill",
                str(each.number),
                each.inject.to,
            )


RULES = (_injects,)
