"""Works out the figures of quick reports A1a to A3a.

Each figure is made of shares, and each share names the source or record that it comes from.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import add, attrgetter, itemgetter
from typing import Any, Literal, NamedTuple

from forms.check_in import Unit, strength
from forms.damage.cases import Case
from forms.damage.types import Category
from forms.fields import Text
from forms.fields.districts import district_name, official_order
from forms.quick.reports import Quick
from state import registers
from state.damage.index import ordinals
from state.entry import Entry
from state.incident import Incident
from state.registers import CASES, PROFILE, Register
from state.scene.toll import toll

Source = Literal["toll", "cases", "units", "areas", "return"]
SOURCES: dict[Source, Text] = {
    "toll": Text("表單 1", "Form 1"),
    "cases": Text("災情案件", "Cases"),
    "units": Text("表單 8", "Form 8"),
    "areas": Text("危險區", "Danger areas"),
    "return": Text("區級回報", "District return"),
}
RETURNS: dict[Quick, Register[Any]] = {
    Quick.A1A: registers.DAMAGE_RETURNS,
    Quick.A2A: registers.AREA_RETURNS,
    Quick.A3A: registers.FORCE_RETURNS,
}
_OUTAGES = {"water": "停水", "power": "停電", "phones": "停話", "gas": "瓦斯|天然氣"}


class Share(NamedTuple):
    district: str
    figure: str
    amount: int
    source: Source
    record: str = ""  # the name or number by which a reader knows the source record


@dataclass(frozen=True)
class Figure:
    """One figure of a quick report, and the shares that it is made of.

    A district's return counts the same things as the post's records, so the value is the larger of
    the two and never their sum.
    """

    shares: tuple[Share, ...] = ()

    @cached_property
    def _sums(self) -> tuple[int, int]:
        """Returns the sums of the post's own shares and of the returned ones."""
        returned = sum(each.amount for each in self.shares if each.source == "return")
        return sum(each.amount for each in self.shares) - returned, returned

    @classmethod
    def summed(cls, shares: tuple[Share, ...], own: int, returned: int) -> "Figure":
        """Makes a figure whose sums are known, so that its shares need not be read again."""
        figure = cls(shares)
        vars(figure)["_sums"] = (own, returned)
        return figure

    def __add__(self, other: "Figure") -> "Figure":
        return Figure.summed(self.shares + other.shares, *map(add, self._sums, other._sums))

    def of(self, *, returned: bool) -> int:
        return self._sums[returned]

    @cached_property
    def value(self) -> int | None:
        return max(self._sums) if self.shares else None


_BLANK = Figure()
# A case's share, after the case's position in the register.
_Ordered = tuple[int, Share]


def _from_toll(incident: Incident, *names: str) -> Iterator[Share]:
    figures, district = toll(incident), incident.the(PROFILE).where
    for name in names:
        if (count := getattr(figures, name)) is not None:
            yield Share(district, name, count, "toll")


def _damage_of(case: Case) -> dict[str, int | None]:
    people = () if case.in_toll else ("dead", "missing", "injured")
    found = {name: getattr(case, name) for name in people}
    match case.category:
        case Category.BUILDING if not re.search("圍牆|古蹟", case.sub_type):
            found["houses"] = 1 if case.households is None else case.households
        case Category.FIRE if "危險物品" in case.sub_type:
            found["hazmat_fires"] = 1
        case Category.FIRE:
            found["building_fires" if re.search("建築|工廠", case.sub_type) else "other_fires"] = 1
        case Category.ROAD:
            found["roads"] = 1
        case Category.BRIDGE:
            found["bridges"] = 1
        case Category.UTILITIES:
            found |= {
                name: case.households
                for name, word in _OUTAGES.items()
                if re.search(word, case.sub_type)
            }
    return found


def _shares_of(version: Entry[Case] | None) -> dict[str, Share]:
    """Returns a case's shares of A1a and A3a, each under an id of its own."""
    if version is None or version.struck or not version.record.counts:
        return {}
    case = version.record
    counts = _damage_of(case) | ({} if case.in_toll else {"trapped": case.trapped})
    return {
        f"{name}:{version.id}": Share(case.where, name, count, "cases", case.number)
        for name, count in counts.items()
        if count
    }


def _case_shares(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, _Ordered | None]]:
    ordinal = ordinals(incident)
    for version in versions:
        shares = _shares_of(version)
        yield from ((id, None) for id in _shares_of(version.previous).keys() - shares.keys())
        yield from ((id, (ordinal[version.id], share)) for id, share in shares.items())


def _cell(each: _Ordered) -> list[tuple[str, str]]:
    return [(each[1].district, each[1].figure)]


def _gathered(cell: Mapping[str, _Ordered]) -> tuple[int, Figure]:
    # A cell can hold thousands of shares, so only built-in functions go through them.
    ordered = sorted(cell.values(), key=itemgetter(0))
    shares = tuple(map(itemgetter(1), ordered))
    return ordered[0][0], Figure.summed(shares, sum(map(attrgetter("amount"), shares)), 0)


def from_cases(incident: Incident, table: Quick) -> list[Figure]:
    """Returns what the cases add to each cell of a table, ordered by each cell's first case."""

    def choose() -> list[Figure]:
        cells = incident.collection_of(CASES, _case_shares).groups(_cell).summaries(_gathered)
        names = RETURNS[table].record.figures()
        wanted = (each for (_, name), each in cells.items() if name in names)
        return [figure for _, figure in sorted(wanted, key=itemgetter(0))]

    return incident.for_all(CASES, (from_cases, table), choose)


def _by_cell(shares: Iterable[Share]) -> list[Figure]:
    cells: dict[tuple[str, str], list[Share]] = defaultdict(list)
    for share in shares:
        cells[share.district, share.figure].append(share)
    return [Figure(tuple(each)) for each in cells.values()]


def _damage(incident: Incident) -> Iterator[Figure]:
    yield from _by_cell(_from_toll(incident, "dead", "missing", "injured"))
    yield from from_cases(incident, Quick.A1A)


def area_shares(incident: Incident) -> Iterator[Share]:
    for area in incident.records(registers.DANGER_AREAS):
        counts = {
            area.terrain.value: 1,
            "lifted": area.lifted,
            "warnings": area.warnings,
            "citations": area.citations,
        }
        district = district_name(area.district)
        yield from (
            Share(district, name, int(count), "areas", area.place)
            for name, count in counts.items()
            if count
        )


def _forces(incident: Incident) -> Iterator[Figure]:
    """Yields the shares of A3a: people trapped and rescued, and the forces that were sent.

    The table counts turnouts (人次), so units that have left are included.
    """
    yield from _by_cell(_from_toll(incident, "trapped", "rescued"))
    yield from from_cases(incident, Quick.A3A)
    district, units = incident.the(PROFILE).where, incident.entries(registers.UNITS)
    yield from _by_cell(share for entry in units for share in brought_by(entry, district))


@lru_cache(maxsize=8192)
def brought_by(entry: Entry[Unit], district: str) -> tuple[Share, ...]:
    unit = entry.record.mobilised
    brought = strength([unit])
    aircraft = (
        each for each in unit.resources if re.search("直[升昇]機|helicopter", each.name.lower())
    )
    counts = {
        unit.counts_as.value: brought.people,
        "vehicles": brought.vehicles,
        "boats": brought.boats,
        "helicopters": sum(each.count for each in aircraft),
    }
    return tuple(
        Share(district, name, count, "units", unit.name) for name, count in counts.items() if count
    )


def returned_shares(incident: Incident, table: Quick) -> Iterator[Share]:
    names = RETURNS[table].record.figures()
    for each in incident.records(RETURNS[table]):
        given = ((name, getattr(each, name)) for name in names)
        yield from (
            Share(district_name(each.district), name, count, "return")
            for name, count in given
            if count is not None
        )


_OWN: dict[Quick, Callable[[Incident], Iterable[Figure]]] = {
    Quick.A1A: _damage,
    Quick.A2A: lambda incident: _by_cell(area_shares(incident)),
    Quick.A3A: _forces,
}


def figures(incident: Incident, table: Quick) -> dict[str, dict[str, Figure]]:
    """Returns a table's figures from the incident's own records, by district and then by column.

    Taipei's districts come first, in their official order.
    """

    def gather() -> dict[str, dict[str, Figure]]:
        cells: dict[str, dict[str, Figure]] = defaultdict(dict)
        for figure in (*_OWN[table](incident), *_by_cell(returned_shares(incident, table))):
            row, name = cells[figure.shares[0].district], figure.shares[0].figure
            row[name] = row[name] + figure if name in row else figure
        names = RETURNS[table].record.figures()
        return {
            district: {name: cells[district].get(name, _BLANK) for name in names}
            for district in sorted(cells, key=official_order)
        }

    return incident.memo.get((figures, table), gather)
