"""Gathers every subtotal that the EOC knows: its stations', its own and the districts' returns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from forms.briefing import Toll
from forms.city.stations import Standing
from forms.city.totals import CASUALTY_FIGURES, Source, Subtotal
from forms.damage.cases import CASUALTIES, Case
from forms.fields import Text
from forms.fields.coordinates import Point
from forms.fields.districts import district_label
from forms.quick.services import Service
from state.attention.item import shortened
from state.city.aftermath import standings
from state.city.ledger import own_subtotals
from state.city.letters import digest
from state.entry import Entry
from state.incident import Incident, derived
from state.registers import CASES, LEDGERS, PLACEMENTS, PROFILE, STATIONS
from state.scene.toll import toll

# A toll's evacuated and sheltered are counted by their rows. Whoever is in no row is counted by one
# more subtotal of the same source, which has no entry.
REMAINDERS = {"evacuated": Source.EVACUATION, "sheltered": Source.SHELTER}
THE_EOC = Text("應變中心", "EOC")


@dataclass(frozen=True)
class Owned:
    """A subtotal, and the station that keeps it. The EOC's own and the returns have none."""

    subtotal: Subtotal
    station_id: str = ""
    owner: str = ""  # the station's name

    @cached_property
    def id(self) -> str:
        each = self.subtotal
        # A station's toll keeps its id when the station's district is corrected.
        whole = each.source in (Source.SCENE, Source.FORCES, *REMAINDERS.values())
        key = each.entry_id or ("" if whole else each.district)
        return digest(self.station_id, each.source.value, key)[:16]

    @property
    def label(self) -> Text:
        each = self.subtotal
        if each.source is Source.RETURN:
            district = district_label(each.district)
            return Text(f"{district.zh}回報", f"{district.en}'s return")
        if each.source is Source.SCENE and self.owner:
            return Text(self.owner, self.owner)
        owner = Text(self.owner, self.owner) if self.owner else THE_EOC
        unlisted = each.source in REMAINDERS.values() and not each.entry_id
        name = Text("未分列", "not itemised") if unlisted else Text(each.name, each.name)
        return Text(
            f"{owner.zh} · {each.source.label.zh} {name.zh}".strip(),
            f"{owner.en} · {each.source.label.en}{': ' * bool(name.en)}{name.en}",
        )


def _reported(figures: Mapping[str, int | None]) -> dict[str, int]:
    return {name: count for name, count in figures.items() if count is not None}


def _from_toll(
    counts: Toll, district: str, position: Point | None, rows: list[Subtotal]
) -> Iterator[Subtotal]:
    if figures := _reported({name: getattr(counts, name) for name in CASUALTY_FIGURES}):
        yield Subtotal(source=Source.SCENE, district=district, figures=figures, position=position)
    for name, source in REMAINDERS.items():
        listed = [each.figures[name] for each in rows if each.entry_id and name in each.figures]
        count = getattr(counts, name)
        if count is not None and (count > sum(listed) or not listed):
            yield Subtotal(source=source, district=district, figures={name: count - sum(listed)})


def _stand_in(standing: Standing) -> list[Subtotal]:
    """Returns the ledger of a station that sends none. Its people's services are not known."""
    forces = {
        Service.OTHER.value: standing.people,
        "vehicles": standing.vehicles,
        "boats": standing.boats,
    }
    figures = {name: count for name, count in forces.items() if count}
    subtotal = Subtotal(source=Source.FORCES, district=standing.district, figures=figures)
    return [subtotal] if figures else []


def district_of(incident: Incident, standing: Standing) -> str:
    """Returns a station's own district, or else the one that the EOC has given it."""
    placed = incident.entry(PLACEMENTS, standing.station_id)
    return standing.district or (placed.record.district if placed else "")


@derived
def _ledgers(incident: Incident) -> dict[str, list[Subtotal]]:
    found = defaultdict[str, list[Subtotal]](list)
    for each in incident.records(LEDGERS):
        found[each.station_id].append(each)
    return dict(found)


def _of_a_station(incident: Incident, standing: Standing) -> Iterator[Owned]:
    district, ledger = district_of(incident, standing), _ledgers(incident).get(standing.station_id)
    listed = [
        each.model_copy(update={"district": district}) if each.source is Source.FORCES else each
        for each in (_stand_in(standing) if standing.site_count is None else ledger or ())
    ]
    # The position of a post with several sites says little about where its casualties are.
    position = standing.position if standing.site_count in (0, 1) else None
    for each in (*_from_toll(standing.toll, district, position, listed), *listed):
        yield Owned(each, standing.station_id, standing.name)


def _has_casualties(entry: Entry[Case]) -> list[bool]:
    case = entry.record
    counted = case.counts and not case.in_toll
    return [True] if counted and any(getattr(case, name) for name in CASUALTIES) else []


def cases_with_casualties(incident: Incident) -> list[str]:
    return list(incident.collection(CASES).groups(_has_casualties)[True])


def _case(entry: Entry[Case]) -> Subtotal:
    case = entry.record
    return Subtotal(
        source=Source.CASE,
        entry_id=entry.id,
        district=case.where,
        figures={name: count for name in CASUALTIES if (count := getattr(case, name))},
        name=shortened(f"{case.number} {case.place}"),
        position=case.position,
    )


def _cases(incident: Incident) -> list[Owned]:
    """Returns a subtotal for each case with casualties. Only those that have changed are read."""
    entries = (incident.entry(CASES, id) for id in cases_with_casualties(incident))
    ordered = sorted(filter(None, entries), key=lambda each: (each.first.seq, each.id))
    key = (_cases, incident.clearance)
    kept: dict[Entry[Case], Owned] = incident.common.get(key, {})
    made = incident.common[key] = {each: kept.get(each) or Owned(_case(each)) for each in ordered}
    return list(made.values())


def _without_casualties(subtotal: Subtotal) -> Subtotal:
    figures = {name: count for name, count in subtotal.figures.items() if name not in CASUALTIES}
    return subtotal.model_copy(update={"figures": figures})


@derived
def _of_the_eoc(incident: Incident) -> list[Owned]:
    """Returns the EOC's own subtotals. Each case with casualties is one, settled by itself."""
    listed = [
        _without_casualties(each) if each.source is Source.CASES else each
        for each in own_subtotals(incident)
    ]
    typed = _from_toll(toll(incident), incident.the(PROFILE).where, None, listed)
    summed = [Owned(each) for each in (*typed, *listed) if each.figures or each.entry_id]
    return summed + _cases(incident)


def _returns(copies: list[Owned]) -> Iterator[Owned]:
    """Yields one return for each district, since a district office may send it to several places.

    A figure that the EOC holds stands. Otherwise the largest that a station holds does.
    """
    districts: dict[str, dict[str, int]] = defaultdict(dict)
    for each in sorted(copies, key=lambda each: not each.station_id):
        figures = districts[each.subtotal.district]
        for name, count in each.subtotal.figures.items():
            figures[name] = max(count, figures.get(name, 0)) if each.station_id else count
    for district, figures in districts.items():
        yield Owned(Subtotal(source=Source.RETURN, district=district, figures=figures))


def _precedence(each: Owned) -> int:
    """Returns a key that puts the better informed source first.

    A post knows its own scene best, and the EOC's lists are the widest. A subtotal can be counted
    only within one that comes before it, so no two can ever be counted within each other.
    """
    source = each.subtotal.source
    if source is Source.SCENE:
        return 0 if each.station_id else 1
    if source is Source.CASE:
        return 4
    if source in REMAINDERS.values() and not each.subtotal.entry_id:
        return 5 if each.station_id else 6
    return 3 if each.station_id else 2


def _recency(station: Entry[Standing]) -> tuple[bool, int]:
    """Returns a key that puts the stations at work first, and then those that withdrew last."""
    withdrawn = station.record.withdrawn
    return withdrawn, -station.setter_of("withdrawn").seq * withdrawn


@derived
def subtotals(incident: Incident) -> list[Owned]:
    """Returns every subtotal of the city. The returns come first, and the rest by precedence."""
    stations = sorted(incident.entries(STATIONS), key=_recency)
    known = {each.station_id: each for each in standings(incident)}
    found = [each for one in stations for each in _of_a_station(incident, known[one.id])]
    found += _of_the_eoc(incident)
    records = (each for each in found if each.subtotal.source is not Source.RETURN)
    copies = [each for each in found if each.subtotal.source is Source.RETURN]
    return [*_returns(copies), *sorted(records, key=_precedence)]


@derived
def unplaced(incident: Incident) -> list[Standing]:
    """Returns the stations that report a toll and have no district to count it in."""
    return [
        each
        for each in incident.records(STATIONS)
        if not district_of(incident, each) and any(vars(each.toll).values())
    ]
