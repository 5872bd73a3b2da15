"""Pick lists: what has been used in this incident, newest first, then the common choices."""

from collections.abc import Iterable

from dash.development.base_component import Component

from forms.damage.lists import PlaceKind
from forms.fields import Text
from forms.fields.districts import DISTRICTS
from forms.incident import CATEGORIES, SKIES
from forms.quick.registers import SERVICES
from forms.scene.alarms import CAUSES
from forms.scene.casualties import HOSPITALS, hospital_name
from forms.supply.catalogue import STANDARD, pieces
from forms.supply.resources import COMMON, PEOPLE
from layouts.kit import html
from layouts.kit.components import attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.teams import destinations
from state.damage.lists import nearest_first
from state.incident import Incident, derived
from state.registers import ASSIGNMENTS, CASUALTIES, CATALOGUE, NEEDS, PLACES, PLAN, STOCK, UNITS
from state.roles import Clearance
from state.supply.catalogue import catalogue

_STANDARD: dict[str, tuple[Text, ...]] = {
    "categories": CATEGORIES,
    "skies": SKIES,
    "districts": DISTRICTS,
    "services": SERVICES,
    "alarms": CAUSES,
    "hospitals": HOSPITALS,
    "resources": tuple(dict.fromkeys((PEOPLE, *COMMON, *(each.called() for each in STANDARD)))),
    "brought": COMMON,  # omits PEOPLE, because a unit's head count has a field of its own
}
MOST = 250


def standard_picks(viewer: Viewer) -> dict[str, list[str]]:
    return {name: [viewer.of(text) for text in texts] for name, texts in _STANDARD.items()}


def used_picks() -> Component:
    return live("div.picks-used", _used)


def capabilities_of(resource: str) -> str:
    """Returns the name of the pick list of capabilities for a resource that is short."""
    return f"capabilities:{resource}"


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, reversed(list(names)))))[:MOST]


def _nearest(incident: Incident, *kinds: PlaceKind) -> tuple[str, ...]:
    def names() -> tuple[str, ...]:
        places = incident.unveiled(PLACES)
        found = (places[each] for each in nearest_first(incident, PLACES))
        return tuple(dict.fromkeys(each.name for each in found if each.kind in kinds))[:MOST]

    return incident.memo.get((_nearest, kinds), names)


@derived
def _stocked(incident: Incident) -> tuple[str, ...]:
    return _distinct(each.name for each in incident.unveiled(STOCK).values())


@derived
def _lists(incident: Incident) -> dict[str, tuple[str, ...]]:
    units, needs = incident.records(UNITS), incident.records(NEEDS)
    tasks = incident.records(ASSIGNMENTS)
    brought = [resource.name for unit in units for resource in unit.resources]
    listed = incident.records(CASUALTIES) if incident.clearance is Clearance.CARE else []
    wanted = {
        capabilities_of(need.resource): tuple(pieces(item.types))
        for need in reversed(needs)
        if need.request and (item := catalogue(incident).find(need.resource))
    }
    added = [item.name for item in incident.records(CATALOGUE)]
    return {
        "objectives": tuple(filter(None, incident.the(PLAN).objectives.splitlines()))[:MOST],
        "tags": _distinct(each.tag for each in listed if not each.merged_into_id),
        "shelters": _nearest(incident, PlaceKind.SHELTER),
        "hospitals": _nearest(incident, PlaceKind.HOSPITAL)
        + _distinct(
            step.hospital
            for each in listed
            for step in each.steps
            if hospital_name(step.hospital) not in HOSPITALS
        ),
        "stations": tuple(destinations(incident).values()),
        "capabilities": tuple(dict.fromkeys(each for types in wanted.values() for each in types)),
        **wanted,
        "units": _distinct(unit.name for unit in units),
        "resources": _distinct(
            [*added, *_stocked(incident), *brought, *(need.resource for need in needs)]
        ),
        "brought": _distinct(brought),
        "places": _distinct([*(n.report_place for n in needs), *(u.standby for u in units)])
        + _nearest(incident, PlaceKind.STATION, PlaceKind.MACHINERY, PlaceKind.OTHER),
        "works": _distinct([*(need.work for need in needs), *(task.work for task in tasks)]),
    }


def _used(context: RenderContext) -> list[Part]:
    return [
        part(name, _draw_list, name, values) for name, values in _lists(context.incident).items()
    ]


def _draw_list(viewer: Viewer, name: str, values: tuple[str, ...]) -> Component:
    return html.Div("\n".join(values), hidden=True, **attributes(data_picks=name))
