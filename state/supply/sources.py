"""Where a resource could come from: standby first, then agreements, then offers."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from math import hypot, inf

from forms.damage.lists import Mode, Stock
from forms.fields import Text
from forms.fields.coordinates import Point
from forms.fields.names import holds_whole, match_key
from forms.scene.geometry import Plane
from forms.supply.requests import Requisition
from forms.supply.resources import PEOPLE
from state.damage.lists import scene_at
from state.features.check_in import on_scene
from state.features.needs import resource_totals
from state.incident import Incident, derived
from state.registers import COMMITMENTS, STATIONS, STOCK
from state.supply.catalogue import catalogue

# The source id for resources that have checked in here, used in place of a stock entry's id.
SCENE = "scene"
MOST_SUGGESTED = 5
MOST_UNITS_NAMED = 3

_REASONS = {
    Mode.STANDBY: Text("派遣：待命中", "Dispatch: on standby"),
    Mode.AGREEMENT: Text("動員：有協定或開口契約", "Mobilise: under agreement"),
    Mode.OFFER: Text("媒合：外界提供", "Match: offered from outside"),
}


@dataclass(frozen=True)
class Source:
    id: str
    mode: Mode
    reason: Text
    available: int
    provider: str = ""
    name: str = ""
    metres: float = inf
    fits: bool = True  # the source is known to have the capability that was asked for
    base: bool = False  # the source is a staging base, which alone can send its teams


@derived
def held(incident: Incident) -> Counter[str]:
    """Returns how many of each line of the resource lists are committed and not yet released."""
    counts: Counter[str] = Counter()
    for each in incident.records(COMMITMENTS):
        counts[each.stock_id] += each.held
    return counts


def listed(stock: Stock) -> int:
    """Returns how many a line of a resource list has. A line without a count is one machine."""
    return 1 if stock.count is None else stock.count


def available(incident: Incident, stock_id: str, stock: Stock) -> int:
    """Returns how many of a line are free.

    The result is negative if more are out than are listed.
    """
    return listed(stock) - held(incident)[stock_id]


def spare(incident: Incident, resource: str) -> int:
    """Returns how many of a resource have checked in here and are claimed by no group on form 6.

    People are never spare, because they are always at some work.
    """
    key_of = catalogue(incident).key
    wanted = key_of(resource)
    alike = (each for each in resource_totals(incident) if key_of(each.resource) == wanted)
    total = next(alike, None)
    return max(total.checked_in - total.have, 0) if total and wanted != PEOPLE.zh else 0


def _brought_by(incident: Incident, resource: str) -> str:
    """Returns the names of the units on scene that brought a resource, as one string.

    Form 6 does not say which unit's resources a group has claimed, so any may have the spare one.
    """
    key_of = catalogue(incident).key
    wanted = key_of(resource)
    names = [
        unit.name
        for unit in on_scene(incident)
        if any(each.count and key_of(each.name) == wanted for each in unit.resources)
    ]
    return " / ".join(names[:MOST_UNITS_NAMED] + ["…"] * (len(names) > MOST_UNITS_NAMED))


@derived
def _by_family(incident: Incident) -> dict[str, list[str]]:
    known, found = catalogue(incident), defaultdict(list)
    stocks = incident.unveiled(STOCK)
    families = {name: known.family(name) for name in {each.name for each in stocks.values()}}
    for stock_id, stock in stocks.items():
        found[families[stock.name]].append(stock_id)
    return dict(found)


def _metres(origin: Point | None, position: Point | None) -> float:
    return hypot(*Plane(origin).metres(position)) if origin and position else inf


def _at_bases(incident: Incident, family: str, wanted: str, origin: Point | None) -> list[Source]:
    reason, family_of = (
        Text("派遣：在據點待命", "Dispatch: waiting at a base"),
        catalogue(incident).family,
    )
    return [
        Source(
            base.station_id,
            Mode.STANDBY,
            reason,
            each.count,
            base.name,
            each.name,
            _metres(origin, base.position),
            fits=holds_whole(match_key(each.name), wanted),
            base=True,
        )
        for base in incident.records(STATIONS)
        for each in base.standby
        if each.count and family_of(each.name) == family and not base.withdrawn
    ]


def suggested(
    incident: Incident, resource: str, capability: str, origin: Point | None, *, here: bool
) -> tuple[Source, ...]:
    """Returns the best sources of a resource, ordered by mode.

    Within a mode, those with the right capability come first, and then the nearest. If `here` is
    set, spare resources on scene are included.
    """
    family, wanted = catalogue(incident).family(resource), match_key(capability)
    stocks, found = incident.unveiled(STOCK), _at_bases(incident, family, wanted, origin)
    if here and (count := spare(incident, resource)):
        reason = Text("派遣：已在現場，尚未分配", "Dispatch: on scene, not yet assigned")
        units = _brought_by(incident, resource)
        found.append(Source(SCENE, Mode.STANDBY, reason, count, name=units, metres=0))
    for stock_id in _by_family(incident).get(family, ()):
        stock = stocks[stock_id]
        if (count := available(incident, stock_id, stock)) > 0:
            fits = holds_whole(
                match_key(f"{stock.name}+{stock.capability}+{stock.details}"), wanted
            )
            metres, reason = _metres(origin, stock.position), _REASONS[stock.mode]
            found.append(Source(stock_id, stock.mode, reason, count, metres=metres, fits=fits))
    found.sort(key=lambda each: (list(Mode).index(each.mode), not each.fits, each.metres))
    return tuple(_named(incident, each) for each in _some_of_each(found))


def sources_for(incident: Incident, request: Requisition) -> tuple[Source, ...]:
    origin = request.position or scene_at(incident)
    return suggested(incident, request.resource, request.capability, origin, here=request.ours)


def _some_of_each(found: list[Source]) -> list[Source]:
    """Returns the first few of the sorted sources, plus the best of any mode not among them."""
    firsts = {each.mode: each for each in reversed(found)}
    return [
        each
        for index, each in enumerate(found)
        if index < MOST_SUGGESTED or each is firsts[each.mode]
    ]


def _named(incident: Incident, source: Source) -> Source:
    entry = None if source.base else incident.entry(STOCK, source.id)
    if entry is None:
        return source
    stock = entry.record
    return replace(source, provider=stock.provider, name=f"{stock.name} {stock.capability}".strip())
