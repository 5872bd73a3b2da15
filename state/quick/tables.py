"""Lays out each quick report in its official columns."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from forms.city.totals import Subtotal
from forms.fields import Lang, Record, Text
from forms.fields.districts import district_label, district_name
from forms.fields.names import match_key
from forms.incident import Level
from forms.quick.registers import NOT_ITEMISED, Evacuation, Flood, Shelter, Volunteers
from forms.quick.reports import Quick
from forms.quick.services import Service
from state import registers
from state.city.subtotals import REMAINDERS
from state.city.totals import city_total
from state.incident import Incident
from state.quick.figures import RETURNS, figures
from state.quick.rows import SOURCE_OF, own_rows
from state.quick.rows import as_reported as as_reported
from state.registers import Register
from state.scene.toll import unlisted_evacuees

Value = str | int | float | datetime | None
OWN_REGISTERS: dict[Quick, Register[Any]] = {
    Quick.A2A: registers.DANGER_AREAS,
    Quick.A4A: registers.EVACUATIONS,
    Quick.A5A: registers.SHELTERS,
    Quick.A7A: registers.VOLUNTEERS,
    Quick.A8A: registers.FLOODS,
}
_SERIAL, _REMARKS = Text("編號", "No."), Text("備註", "Remarks")


class QuickTable(NamedTuple):
    # In a Chinese heading, a space separates the heading of a group of columns from the column's
    # own.
    heads: tuple[Text, ...]
    total: tuple[Value, ...]
    rows: tuple[tuple[Value, ...], ...]

    @property
    def digest(self) -> str:
        figures = [[each for each in row if not isinstance(each, str)] for row in self.rows]
        return hashlib.sha256(repr(figures).encode()).hexdigest()[:16]


def _sum(values: Iterable[Any]) -> int | None:
    given = [each for each in values if each is not None]
    return sum(given) if given else None


def _table(
    lang: Lang, heads: Sequence[Text], rows: Iterable[Sequence[Value]], summed: Iterable[int]
) -> QuickTable:
    body = tuple(map(tuple, rows))
    total: list[Value] = [Text("總計", "Total").to(lang), *[None] * (len(heads) - 1)]
    for index in summed:
        total[index] = _sum(row[index] for row in body)
    return QuickTable(tuple(heads), tuple(total), body)


def counts_by_district(incident: Incident, table: Quick) -> dict[str, dict[str, int | None]]:
    """Returns the figures of A1a, A2a or A3a by district. At the EOC they are the city's."""
    if incident.level is Level.EOC:
        return city_total(incident).table(RETURNS[table].record.figures())
    rows = figures(incident, table).items()
    return {district: {name: each.value for name, each in row.items()} for district, row in rows}


def _by_district(incident: Incident, table: Quick, lang: Lang) -> QuickTable:
    record = RETURNS[table].record
    heads, rows = [record.label(name) for name in ("district", *record.figures())], []
    returns = incident.records(RETURNS[table])
    for district, counts in counts_by_district(incident, table).items():
        row: list[Value] = [district_label(district).to(lang), *counts.values()]
        if table is Quick.A3A:
            row.insert(4, _sum(counts[service] for service in Service))
        remarks = (each.remarks for each in returns if district_name(each.district) == district)
        rows.append([*row, "；".join(filter(None, remarks))])
    if table is Quick.A3A:
        heads.insert(4, Text("出動救災人員(人次) 合計", "People in all"))
    return _table(lang, [*heads, _REMARKS], rows, range(1, len(heads)))


def _of(record: Record, lang: Lang, names: str) -> list[Value]:
    def value(name: str) -> Value:
        given = getattr(record, name)
        return (
            given
            if given is None or type(given) in (int, float, datetime)
            else record.show(name, lang)
        )

    return list(map(value, names.split()))


def _labels(record: type[Record], names: str) -> list[Text]:
    return list(map(record.label, names.split()))


def _rows(incident: Incident, table: Quick) -> list[Subtotal]:
    """Returns the rows of a list. At the EOC they are the city's, without those counted twice."""
    if incident.level is not Level.EOC:
        return own_rows(incident, table)
    return [each.subtotal for each in city_total(incident).listed(SOURCE_OF[table])]


def _not_itemised(incident: Incident, figure: str, lang: Lang) -> list[tuple[str, str, int]]:
    """Returns a district, a label and a count for the people who are reported and in no row."""
    words = NOT_ITEMISED.to(lang)
    if incident.level is not Level.EOC:
        district, rest = incident.the(registers.PROFILE).where, unlisted_evacuees(incident)[figure]
        return [(district_label(district).zh, words, rest)] if rest else []
    return [
        (district_label(each.subtotal.district).zh, f"{each.owner} {words}".strip(), count)
        for each in city_total(incident).listed(REMAINDERS[figure])
        if not each.subtotal.entry_id and (count := each.subtotal.figures[figure])
    ]


def _evacuations(incident: Incident, lang: Lang) -> QuickTable:
    """Returns table A4a, the evacuations.

    A place may have several rows. Its running total (累計) accumulates over them, and its planned
    number (預計) is counted only once in the table's total.
    """
    before, after = "city district village place planned actual", "at shelter remarks"
    so_far: Counter[str] = Counter()
    planned: dict[str, int | None] = {}
    rows = []
    listed = [each.evacuation for each in _rows(incident, Quick.A4A) if each.evacuation]
    listed.sort(key=lambda each: each.at.timestamp() if each.at else 9e18)
    listed += [
        Evacuation(district=district, place=place, actual=count)
        for district, place, count in _not_itemised(incident, "evacuated", lang)
    ]
    for number, each in enumerate(listed, 1):
        place = match_key(district_name(each.district) + each.village + each.place)
        so_far[place] += each.actual or 0
        planned[place] = planned.get(place) if each.planned is None else each.planned
        rows.append([number, *_of(each, lang, before), so_far[place], *_of(each, lang, after)])
    heads = [
        _SERIAL,
        *_labels(Evacuation, before),
        Text("累計撤離人數", "So far"),
        *_labels(Evacuation, after),
    ]
    table = _table(lang, heads, rows, [6])
    moved = table.total[6]
    return table._replace(
        total=(*table.total[:5], _sum(planned.values()), moved, moved, *table.total[8:])
    )


def _shelter_rows(incident: Incident, lang: Lang) -> list[tuple[Shelter, int | None]]:
    """Returns each shelter of table A5a, with the people whom it holds if it has been counted."""
    rows = _rows(incident, Quick.A5A)
    listed = [(each.shelter, each.figures.get("sheltered")) for each in rows if each.shelter]
    return listed + [
        (as_reported([Shelter(district=district, name=name, unsplit=count)]), count)
        for district, name, count in _not_itemised(incident, "sheltered", lang)
    ]


def _shelters(incident: Incident, lang: Lang) -> QuickTable:
    first, last = (
        "district name opened_at closed_at",
        "food_people food_days hot_food contact phone",
    )
    rows = []
    for number, (each, holds) in enumerate(_shelter_rows(incident, lang), 1):
        rows.append(
            [
                number,
                *_of(each, lang, first),
                holds,
                *_of(each, lang, "men women"),
                (each.men_ever or 0) + (each.women_ever or 0) + each.unsplit_ever,
                *_of(each, lang, f"men_ever women_ever {last}"),
            ]
        )
    heads = [
        _SERIAL,
        *_labels(Shelter, first),
        Text("目前收容人數 合計", "People now"),
        *_labels(Shelter, "men women"),
        Text("累計收容人數 合計", "People in all"),
        *_labels(Shelter, "men_ever women_ever"),
        Text("目前儲糧預估可再供應狀況 人數", "Food for (people)"),
        Text("目前儲糧預估可再供應狀況 日數", "Food for (days)"),
        Text("是否以開口合約或連結民間團體持續供應熱食", "Hot food arranged"),
        *_labels(Shelter, "contact phone"),
    ]
    return _table(lang, heads, rows, range(5, 12))


def _volunteers(incident: Incident, lang: Lang) -> QuickTable:
    names = "service at district place people remarks"
    heads = _labels(Volunteers, names)
    heads[2:4] = (Text(f"服務地點 {each.zh}", each.en) for each in heads[2:4])
    shifts = (each.volunteers for each in _rows(incident, Quick.A7A) if each.volunteers)
    return _table(lang, heads, (_of(each, lang, names) for each in shifts), [4])


def _floods(incident: Incident, lang: Lang) -> QuickTable:
    names = "place depth area households trapped casualties handling remarks"
    serials: Counter[str] = Counter()
    rows = []
    for each in (row.flood for row in _rows(incident, Quick.A8A) if row.flood):
        serials[district_name(each.district)] += 1
        serial = serials[district_name(each.district)]
        rows.append(
            [
                each.number,
                each.district,
                serial,
                each.began_at,
                each.ended_at,
                *_of(each, lang, names),
            ]
        )
    span = (Text("淹水起訖時間 起", "From"), Text("淹水起訖時間 訖", "Until"))
    heads = [*_labels(Flood, "number district"), _SERIAL, *span, *_labels(Flood, names)]
    table = _table(lang, heads, rows, (8, 9, 10))
    cases = Text(f"共 {len(rows)} 案", f"{len(rows)} cases").to(lang)
    return table._replace(total=(table.total[0], cases, *table.total[2:]))


_LISTS: dict[Quick, Callable[[Incident, Lang], QuickTable]] = {
    Quick.A4A: _evacuations,
    Quick.A5A: _shelters,
    Quick.A7A: _volunteers,
    Quick.A8A: _floods,
}


def quick_table(incident: Incident, table: Quick, lang: Lang = "zh") -> QuickTable:
    def make() -> QuickTable:
        return (
            _LISTS[table](incident, lang)
            if table in _LISTS
            else _by_district(incident, table, lang)
        )

    return incident.memo.get((quick_table, table, lang), make)


def exported_table(incident: Incident, table: Quick, lang: Lang) -> QuickTable:
    """Returns a quick report for a spreadsheet, so that its rows add up when it is read back.

    A5a has columns for men and women only. Where a shelter gives both those and people whose sex is
    not known, two more columns follow the official ones.
    """
    official = quick_table(incident, table, lang)
    shelters = _shelter_rows(incident, lang) if table is Quick.A5A else ()
    listed, names = [each for each, _ in shelters], "unsplit unsplit_ever"
    if not any(
        (each.unsplit or each.unsplit_ever) and (each.men_ever, each.women_ever) != (None, None)
        for each in listed
    ):
        return official
    more = [_of(each, lang, names) for each in listed]
    return QuickTable(
        (*official.heads, *_labels(Shelter, names)),
        (*official.total, *map(_sum, zip(*more, strict=True))),
        tuple((*row, *added) for row, added in zip(official.rows, more, strict=True)),
    )
