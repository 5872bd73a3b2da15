"""Keeps what is still to come in a drill out of the events that trainees can fetch.

Until the drill ends, an inject that has not been released is replaced by a held one without words,
and no inject has the controller's notes or its expected response. Every event keeps its number and
can still be folded, so the events route can be paged.
"""

from collections.abc import Sequence
from datetime import datetime

from forms.drill import Inject
from forms.fields.kinds import Json
from state.drill.timeline import clock_of, is_in_play, release_time, script
from state.event import Change, Event
from state.incident import Incident
from state.registers import INJECTS, SCENARIO

_BLANK = Inject(title="（尚未發布 Not released）", held=True).model_dump(mode="json")
_ANSWERS = {"notes": "", "expects": ""}


def has_secrets(incident: Incident, now: datetime) -> bool:
    return bool(incident.count(SCENARIO)) and is_in_play(incident, now)


class _Redactor:
    def __init__(self, incident: Incident, now: datetime) -> None:
        clock, self._incident = clock_of(incident, now), incident
        self._out = {id: each for id, each in script(incident).items() if release_time(each, clock)}
        self._wordings = {each.number: (each.title, each.text) for each in self._out.values()}

    def _row(self, number: int, row: Json) -> Json:
        if self._wordings.get(number) != (row["title"], row.get("text", "")):
            return _BLANK
        return row | {name: "" for name in _ANSWERS if name in row}

    def _values(self, change: Change, seq: int) -> Json:
        if change.kind == SCENARIO.name and "injects" in change.values:
            rows = enumerate(change.values["injects"], 1)
            return change.values | {"injects": [self._row(*each) for each in rows]}
        entry = self._incident.entry(INJECTS, change.entry) if change.kind == INJECTS.name else None
        if entry is None:
            return change.values
        # An earlier wording of a released inject may have been moved into one that is still to
        # come, so only the last version is told, and it is told whole.
        if entry.id in self._out and entry.seq == seq:
            return entry.record.model_dump(mode="json") | _ANSWERS
        return _BLANK | {"number": entry.record.number}

    def event(self, event: Event) -> Event:
        changes = tuple(
            each.model_copy(update={"values": self._values(each, event.seq)})
            for each in event.changes
        )
        return event.model_copy(update={"changes": changes})


def _loaded_at(incident: Incident) -> int:
    """Returns the number of the event that first gave the incident a scenario."""
    entry = incident.entry(SCENARIO)
    assert entry
    return entry.first.seq


def events_for_trainees(incident: Incident, events: Sequence[Event], now: datetime) -> list[Event]:
    """Returns events without a drill's secrets. `incident` must have folded all of them.

    The hashes after the scenario are removed too, because one could confirm a guess at an inject.
    """
    if not has_secrets(incident, now):
        return list(events)
    redactor, first = _Redactor(incident, now), _loaded_at(incident)
    return [
        redactor.event(each).model_copy(update={"previous_hash": ""} if each.seq > first else {})
        for each in events
    ]
