"""Places, resource lists and reporters, and how far a place is from the scene."""

from contextlib import suppress
from math import hypot, inf
from typing import Any

from forms.damage.lists import PlaceKind
from forms.fields import Problem, Text
from forms.fields.coordinates import Point, read_point
from forms.scene.areas import MarkKind
from forms.scene.geometry import Plane
from state.command import adding, command, editing, striking
from state.decision import Decision, Target
from state.incident import Incident, derived
from state.registers import MARKS, PLACES, PROFILE, REPORTERS, STOCK, ZONES, Register
from state.roles import SECTIONS

_NOUNS: dict[str, Register[Any]] = {"place": PLACES, "stock": STOCK, "reporter": REPORTERS}
# The commands that add, edit and strike out an entry of each list.
COMMANDS = {
    register: (
        adding(noun, register, SECTIONS),
        editing(noun, register, SECTIONS),
        striking(noun, register, SECTIONS),
    )
    for noun, register in _NOUNS.items()
}


@command(
    "reporter.confirm", "reporter.confirmed", Text("資料無誤", "Still right"), SECTIONS, Target
)
def confirm_reporter(decision: Decision) -> None:
    decision.set_fields(decision.target(REPORTERS), checked_at=decision.at)


@derived
def scene_at(incident: Incident) -> Point | None:
    marks = incident.records(MARKS)
    points = list(filter(None, [incident.the(PROFILE).position]))
    points += [
        each.position
        for kind in (MarkKind.POST, MarkKind.SITE)
        for each in marks
        if each.kind is kind
    ]
    points += [zone.middle for zone in incident.records(ZONES)]
    with suppress(Problem):
        points.append(read_point(incident.the(PROFILE).place))
    return next(iter(points), None)


def nearest_first(incident: Incident, register: Register[Any]) -> dict[str, float]:
    """Returns each entry's straight-line distance from the scene in metres, by id, nearest first.

    The distance is infinite if the position of the entry or of the scene is unknown.
    """

    def measure(origin: Point | None) -> dict[str, float]:
        plane = Plane(origin or Point(0, 0))
        metres = {
            id: hypot(*plane.metres(each.position)) if origin and each.position else inf
            for id, each in incident.unveiled(register).items()
        }
        return dict(sorted(metres.items(), key=lambda pair: pair[1]))

    return incident.memo.get((nearest_first, register), lambda: measure(scene_at(incident)))


@derived
def places_by_kind(incident: Incident) -> dict[PlaceKind, list[str]]:
    """Returns the ids of the places of each kind, nearest first."""
    places = incident.unveiled(PLACES)
    found: dict[PlaceKind, list[str]] = {kind: [] for kind in PlaceKind}
    for entry_id in nearest_first(incident, PLACES):
        found[places[entry_id].kind].append(entry_id)
    return found
