"""Cases and places as points for the maps. Each map clusters the points itself."""

from typing import NamedTuple

from forms.damage.lists import PlaceKind
from forms.fields import Text
from forms.fields.names import mask_phones
from state.incident import Incident, derived
from state.registers import CASES, PLACES

LAYERS = {
    "open": Text("未結案件", "Open cases"),
    "done": Text("已結案件", "Closed cases"),
    **{each.value: each.label for each in PlaceKind},
}


class Dot(NamedTuple):
    lat: float
    lon: float
    name: Text
    urgent: bool = False


@derived
def layers(incident: Incident) -> dict[str, list[Dot]]:
    """Returns the points of each layer that has any.

    A case is labelled only with its number and category, which any reader may see.
    """
    found: dict[str, list[Dot]] = {name: [] for name in LAYERS}
    for case in incident.unveiled(CASES).values():
        if case.position and case.counts:
            name = Text(*(f"{each} {case.number}" for each in case.category.label))
            found["open" if case.open else "done"].append(
                Dot(*case.position, name, case.lives_at_risk)
            )
    for place in incident.unveiled(PLACES).values():
        if place.position:
            shown = mask_phones(place.name)
            found[place.kind].append(Dot(*place.position, Text(shown, shown)))
    return {name: dots for name, dots in found.items() if dots}
