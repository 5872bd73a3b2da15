"""How the figures at the EOC have moved: each station's history, and the city a while ago."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from forms.briefing import Toll
from state.incident import Incident
from state.registers import STATIONS

# Nobody taps a wall, so it shows how the figures have changed over this span.
LATELY = timedelta(minutes=30)


class Heard(NamedTuple):
    at: datetime  # when the EOC received these figures
    toll: Toll


@dataclass
class _Histories:
    tolls: defaultdict[str, list[Heard]] = field(default_factory=lambda: defaultdict(list))
    seq: int = 0


def toll_history(incident: Incident, station_id: str) -> list[Heard]:
    """Returns each change to a station's toll, oldest first.

    It is read from the summaries that the EOC has stored, so it also covers a station on an older
    version. The list grows with the next write, so read it at once.
    """
    known: _Histories = incident.common.setdefault(_Histories, _Histories())
    if incident.changed_at(STATIONS) > known.seq:
        for each in incident.between(known.seq, incident.seq)[1]:
            if each.register is STATIONS:
                history = known.tolls[each.id]
                if each.record.toll != (history[-1].toll if history else Toll()):
                    history.append(Heard(each.stamp.recorded_at, each.record.toll))
    known.seq = incident.seq
    return known.tolls[station_id]


def a_while_ago(incident: Incident, now: datetime) -> Incident:
    """Returns the incident as it had been recorded `LATELY` before now.

    One copy trails the incident and is moved forward, so each call costs only the events that have
    become old enough since the last.
    """
    seq, key = incident.seq_at(now - LATELY), (a_while_ago, incident.clearance)
    past: Incident | None = incident.common.get(key)
    if past is None or past.seq > seq:
        past = incident.common[key] = incident.copy(seq)
    elif past.seq < seq:
        past.advance(*incident.between(past.seq, seq))
    return past
