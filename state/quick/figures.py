"""Works out the figures of quick reports A1a to A3a.

Each figure is made of shares, and each share names the source or record that it comes from.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from forms.check_in import Unit, strength
from forms.damage.cases import Case
from forms.damage.types import Category
from forms.fields import Text
from forms.fields.districts import DISTRICTS, district_name
from forms.quick.reports import Quick
from state import registers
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

    def of(self, *, returned: bool) -> int:
        return sum(each.amount for each in self.shares if (each.source == "return") == returned)

    @property
    def value(self) -> int | None:
        return max(self.of(returned=True), self.of(returned=False)) if self.shares else None


def _from_toll(incident: Incident, *names: str) -> Iterator[Share]:
    figures, district = toll(incident), incident.the(PROFILE).where
    for name in names:
        if (count := getattr(figures, name)) is not None:
            yield Share(district, name, count, "toll")


def _from_cases(
    incident: Incident, counts: Callable[[Case], dict[str, int | None]]
) -> Iterator[Share]:
    for case in incident.unveiled(CASES).values():
        for name, count in counts(case).items() if case.counts else ():
            if count:
                yield Share(case.where, name, count, "cases", case.number)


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


def _damage(incident: Incident) -> Iterator[Share]:
    yield from _from_toll(incident, "dead", "missing", "injured")
    yield from _from_cases(incident, _damage_of)


def _areas(incident: Incident) -> Iterator[Share]:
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


def _forces(incident: Incident) -> Iterator[Share]:
    """Yields the shares of A3a: people trapped and rescued, and the forces that were sent.

    The table counts turnouts (人次), so units that have left are included.
    """
    yield from _from_toll(incident, "trapped", "rescued")
    yield from _from_cases(incident, lambda case: {} if case.in_toll else {"trapped": case.trapped})
    district = incident.the(PROFILE).where
    for entry in incident.entries(registers.UNITS):
        yield from _brought_by(entry, district)


@lru_cache(maxsize=8192)
def _brought_by(entry: Entry[Unit], district: str) -> tuple[Share, ...]:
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


def _returned(incident: Incident, table: Quick) -> Iterator[Share]:
    names = RETURNS[table].record.figures()
    for each in incident.records(RETURNS[table]):
        given = ((name, getattr(each, name)) for name in names)
        yield from (
            Share(district_name(each.district), name, count, "return")
            for name, count in given
            if count is not None
        )


_OWN = {Quick.A1A: _damage, Quick.A2A: _areas, Quick.A3A: _forces}


def figures(incident: Incident, table: Quick) -> dict[str, dict[str, Figure]]:
    """Returns a table's figures by district and then by column.

    Taipei's districts come first, in their official order.
    """

    def gather() -> dict[str, dict[str, Figure]]:
        shares: dict[str, dict[str, list[Share]]] = defaultdict(lambda: defaultdict(list))
        for share in (*_OWN[table](incident), *_returned(incident, table)):
            shares[share.district][share.figure].append(share)
        order = [each.zh for each in DISTRICTS]
        return {
            district: {
                name: Figure(tuple(shares[district][name]))
                for name in RETURNS[table].record.figures()
            }
            for district in sorted(
                shares, key=lambda each: order.index(each) if each in order else 99
            )
        }

    return incident.memo.get((figures, table), gather)
