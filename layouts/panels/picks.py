"""Pick lists: what has been used in this incident, likeliest first, then the common choices."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice

from dash.development.base_component import Component

from forms.check_in import Capability, Unit
from forms.damage.lists import PlaceKind
from forms.fields import Text
from forms.fields.districts import DISTRICTS
from forms.gauges.gauges import UNIT_PICKS
from forms.incident import CATEGORIES, SKIES
from forms.quick.registers import SERVICES
from forms.quick.services import Service
from forms.scene.alarms import CAUSES, REASONS_TO_RESUME
from forms.scene.casualties import HOSPITALS
from forms.supply.catalogue import STANDARD, pieces
from forms.supply.resources import COMMON, PEOPLE
from layouts.kit import html
from layouts.kit.components import attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.roll import INFORMANTS
from state.city.teams import destinations
from state.damage.lists import nearest_first
from state.features.sites import site_names
from state.incident import Incident, derived
from state.people.transport import receiving
from state.registers import (
    AMBULANCES,
    ASSIGNMENTS,
    CASUALTIES,
    CATALOGUE,
    CREWS,
    NEEDS,
    PLACES,
    PLAN,
    SHELTERS,
    STOCK,
    UNITS,
)
from state.roles import Clearance
from state.scene.crew_lines import in_full
from state.supply.catalogue import catalogue

_STANDARD: dict[str, tuple[Text, ...]] = {
    "categories": CATEGORIES,
    "skies": SKIES,
    "districts": DISTRICTS,
    "services": SERVICES,
    "alarms": CAUSES,
    "resuming": REASONS_TO_RESUME,
    "gauge_units": UNIT_PICKS,
    "hospitals": HOSPITALS,
    "informants": INFORMANTS,
    "resources": tuple(dict.fromkeys((PEOPLE, *COMMON, *(each.called() for each in STANDARD)))),
    "brought": COMMON,  # omits PEOPLE, because a unit's head count has a field of its own
}
MOST = 250
# Each use of a name counts for this share of the use that came after it.
FADING = 0.8
_GOING_INSIDE = {Capability.SEARCH, Capability.DOGS, Capability.FIRE, Capability.HAZMAT}


def standard_picks(viewer: Viewer) -> dict[str, list[str]]:
    lists = {name: [viewer.of(text) for text in texts] for name, texts in _STANDARD.items()}
    return lists | {
        capabilities_of(name): list(pieces(item.types))
        for item in STANDARD
        if item.types
        for name in (viewer.of(item.called()), *pieces(item.aliases))
        if viewer.lang == "zh" or name.isascii()
    }


def used_picks() -> Component:
    return live("div.picks-used", _used)


def capabilities_of(resource: str) -> str:
    """Returns the name of the pick list of capabilities for a resource that is short."""
    return f"capabilities:{resource}"


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Ranks names, which are given oldest first, by how lately and how often each was used."""
    weights: defaultdict[str, float] = defaultdict(float)
    for age, name in enumerate(filter(None, reversed(list(names)))):
        weights[name] += FADING**age
    return tuple(sorted(weights, key=lambda name: -weights[name]))[:MOST]


def _sends_crews(unit: Unit) -> bool:
    return unit.counts_as is Service.FIRE or not _GOING_INSIDE.isdisjoint(unit.capabilities)


@derived
def _crew_units(incident: Incident) -> dict[str, tuple[str, ...]]:
    """Ranks units for a new crew: fire and search units here, others here, then those gone."""
    units, crews = incident.records(UNITS), incident.records(CREWS)
    ranks = {each.name: 2 for each in units if not each.on_scene}
    ranks |= {each.name: 0 if _sends_crews(each) else 1 for each in units if each.on_scene}
    # A unit's first crew may go in before anybody has checked the unit in.
    used = dict.fromkeys(_distinct(e.unit for e in crews) + _distinct(e.name for e in units))
    return {"crew_units": tuple(sorted(used, key=lambda name: ranks.get(name, 1)))[:MOST]}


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
    wanted = {
        capabilities_of(need.resource): tuple(pieces(item.types))
        for need in reversed(needs)
        if need.request and (item := catalogue(incident).find(need.resource))
    }
    added = [item.name for item in incident.records(CATALOGUE)]
    return {
        "objectives": tuple(filter(None, incident.the(PLAN).objectives.splitlines()))[:MOST],
        "shelters": _nearest(incident, PlaceKind.SHELTER),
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


@derived
def _about_people(incident: Incident) -> dict[str, tuple[str, ...]]:
    latest = islice(incident.newest(CASUALTIES), MOST * (incident.clearance is Clearance.CARE))
    tags = (e.record.tag for e in latest if not (e.struck or e.record.merged_into_id))
    named = (each.name.zh for each in receiving(incident) if each.name not in HOSPITALS)
    return {
        "tags": tuple(filter(None, tags)),
        "hospitals": _distinct(named) + _nearest(incident, PlaceKind.HOSPITAL),
        "ambulances": _distinct(each.name for each in incident.records(AMBULANCES)),
    }


@derived
def _links(incident: Incident) -> dict[str, tuple[str, ...]]:
    """Returns the entries that a link can point to, each as its id, a tab and its name."""
    shelters = (each for each in incident.entries(SHELTERS) if not each.record.closed_at)
    named = {
        "sites": site_names(incident),
        "shelters": {each.id: each.record.name for each in shelters},
        "crews": {e.id: f"{in_full(e.record)} ×{e.record.people}" for e in incident.entries(CREWS)},
    }
    return {f"links:{to}": tuple(map("\t".join, each.items())) for to, each in named.items()}


def _used(context: RenderContext) -> list[Part]:
    lists = (each(context.incident) for each in (_lists, _crew_units, _about_people, _links))
    return [part(name, _draw_list, name, values) for each in lists for name, values in each.items()]


def _draw_list(viewer: Viewer, name: str, values: tuple[str, ...]) -> Component:
    return html.Div("\n".join(values), hidden=True, **attributes(data_picks=name))
