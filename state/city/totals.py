"""The city's total: the one calculation behind the EOC's wall, overview and quick reports."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from forms.briefing import Toll
from forms.city.totals import Source
from forms.fields.districts import official_order
from state.city.overlaps import SUMS, overlaps
from state.city.subtotals import Owned, subtotals
from state.incident import Incident, derived

# For each figure, the amounts that add up to it, by the id of the subtotal that each comes from.
Counted = dict[str, dict[str, int]]


@dataclass(frozen=True)
class District:
    name: str
    subtotals: tuple[Owned, ...]
    counted: Counted

    def figure(self, name: str) -> int | None:
        return sum(self.counted[name].values()) if name in self.counted else None

    def counts(self, subtotal: Owned, name: str) -> bool:
        """Says whether a subtotal's figure is added, and not left out as counted elsewhere."""
        return subtotal.id in self.counted.get(name, ())


@dataclass(frozen=True)
class CityTotal:
    districts: tuple[District, ...]  # in their official order
    within: dict[str, Owned]  # for a subtotal that another counts already, that other one

    def figure(self, name: str) -> int | None:
        given = [count for each in self.districts if (count := each.figure(name)) is not None]
        return sum(given) if given else None

    @cached_property
    def toll(self) -> Toll:
        return Toll(**{name: self.figure(name) for name in Toll.declared()})

    def table(self, names: Sequence[str]) -> dict[str, dict[str, int | None]]:
        """Returns these figures for each district that has any of them."""
        return {
            each.name: {name: each.figure(name) for name in names}
            for each in self.districts
            if not each.counted.keys().isdisjoint(names)
        }

    def amounts(self, name: str) -> list[tuple[Owned, int]]:
        """Returns the subtotals that add up to one figure of the city, each with its amount."""
        return [
            (one, one.subtotal.figures[name])
            for each in self.districts
            for one in each.subtotals
            if each.counts(one, name)
        ]

    def listed(self, source: Source) -> list[Owned]:
        """Returns the rows of one source, without those that another row counts already."""
        return [
            one
            for each in self.districts
            for one in each.subtotals
            if one.subtotal.source is source
            if not one.subtotal.figures or any(each.counts(one, n) for n in one.subtotal.figures)
        ]


def _added(pieces: Iterable[Counted]) -> Counted:
    whole: Counted = defaultdict(dict)
    for piece in pieces:
        for name, amounts in piece.items():
            whole[name] |= amounts
    return dict(whole)


def _own(each: Owned) -> Counted:
    return {name: {each.id: count} for name, count in each.subtotal.figures.items()}


def _including(host: Owned, inside: Counted) -> Counted:
    """Returns what a subtotal counts together with the subtotals that it includes.

    The host's figure stands wherever it has reported one, so a post's correction or rescue lowers
    the total. A host that is a sum gives way to as much or more within it.
    """
    own = _own(host)
    if host.subtotal.source in SUMS:
        figures = host.subtotal.figures
        own = {
            name: amounts
            for name, amounts in own.items()
            if name not in inside or figures[name] > sum(inside[name].values())
        }
    return inside | own


@derived
def city_total(incident: Incident) -> CityTotal:
    every, rulings = subtotals(incident), overlaps(incident)
    by_id = {each.id: each for each in every}
    returns = {e.subtotal.district: e for e in every if e.subtotal.source is Source.RETURN}
    within = {id: by_id[e.within_id] for id, e in rulings.items() if e.within_id not in ("", id)}
    # A subtotal is counted in its host's district, and a host always comes before it.
    district_of: dict[str, str] = {}
    members: dict[str, list[Owned]] = defaultdict(list)
    for each in every:
        host = within.get(each.id)
        district_of[each.id] = district_of[host.id] if host else each.subtotal.district
        members[district_of[each.id]].append(each)

    def district(name: str) -> District:
        returned = returns.get(name)
        records = [each for each in members[name] if each is not returned]
        ruling = rulings.get(returned.id) if returned else None
        apart = ruling is not None and not ruling.within_id
        inside: dict[str, list[Counted]] = defaultdict(list)
        for each in reversed(records):
            host = within.get(each.id, None if apart else returned)
            inside[host.id if host else ""].append(_including(each, _added(inside[each.id])))
        if returned:
            inside[""].append(_including(returned, _added(inside[returned.id])))
        return District(name, (*records, *filter(None, [returned])), _added(inside[""]))

    return CityTotal(tuple(map(district, sorted(members, key=official_order))), within)
