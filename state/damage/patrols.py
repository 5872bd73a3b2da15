"""Rainfall and patrols. Each hourly rainfall of 40 mm or more starts a new patrol.

A patrol has to visit every danger spot.
"""

from dataclasses import dataclass

from forms.damage.lists import PlaceKind
from forms.damage.patrols import PATROL_FROM_MM, Rain, Visit
from forms.fields import Text
from state.command import command, striking
from state.damage.lists import places_by_kind
from state.decision import Decision, Late, Target
from state.incident import Incident, derived
from state.registers import PLACES, RAIN, VISITS
from state.roles import SECTIONS, STAFF

strike_rain = striking("rain", RAIN, SECTIONS)


@dataclass(frozen=True)
class Patrol:
    rain: Rain
    visits: dict[str, Visit | None]  # by place id, nearest first; None means not yet visited

    @property
    def left(self) -> int:
        return sum(visit is None for visit in self.visits.values())


@command("rain.add", "rain.added", Text("登記雨量", "Enter rainfall"), STAFF, Rain)
def add_rain(decision: Decision) -> None:
    rain = decision.given(Rain).model_copy(update={"at": decision.happened("at")})
    decision.save_record(RAIN, decision.command_id, rain)
    heavy, amount = rain.millimetres >= PATROL_FROM_MM, rain.show("millimetres", "zh")
    zh, en = ("，啟動危險地點巡查", ": danger spots are to be patrolled") if heavy else ("", "")
    decision.note(f"時雨量 {amount} 毫米{zh}", f"Hourly rain {amount} mm{en}", at=rain.at)


@command(
    "patrol.report",
    "patrol.reported",
    Text("巡查回報", "Patrol report"),
    STAFF,
    Target,
    Visit,
    Late,
)
def report_visit(decision: Decision) -> None:
    place, earlier = (
        decision.target(PLACES),
        decision.incident.entry(VISITS, decision.given(Target).entry),
    )
    visit = decision.given(Visit).model_copy(update={"at": decision.at})
    if not earlier or earlier.stamp.happened_at <= decision.at:
        decision.save_record(VISITS, place.id, visit)
    name, found = place.record.name, visit.finding.label
    decision.note(
        f"巡查 {name}：{found.zh} {visit.remarks}".strip(),
        f"Patrol of {name}: {found.en} {visit.remarks}".strip(),
    )


@derived
def patrol(incident: Incident) -> Patrol | None:
    heavy = [each for each in incident.entries(RAIN) if each.record.millimetres >= PATROL_FROM_MM]
    last = max(heavy, key=lambda each: each.stamp.happened_at, default=None)
    if last is None:
        return None
    since = {
        e.id: e.record
        for e in incident.entries(VISITS)
        if e.stamp.happened_at >= last.stamp.happened_at
    }
    return Patrol(
        last.record, {id: since.get(id) for id in places_by_kind(incident)[PlaceKind.DANGER]}
    )
