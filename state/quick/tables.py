"""Lays out each quick report in its official columns."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import takewhile
from typing import Any, NamedTuple

from forms.fields import Lang, Record, Text
from forms.fields.districts import district_label, district_name
from forms.fields.names import match_key
from forms.quick.registers import NOT_ITEMISED, Evacuation, Flood, Shelter, Volunteers
from forms.quick.reports import Quick
from forms.quick.services import Service
from state import registers
from state.incident import Incident
from state.quick.figures import RETURNS, figures
from state.registers import Register
from state.scene.evacuees import history_of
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


def _by_district(incident: Incident, table: Quick, lang: Lang) -> QuickTable:
    record = RETURNS[table].record
    heads, rows = [record.label(name) for name in ("district", *record.figures())], []
    returns = incident.records(RETURNS[table])
    for district, counts in figures(incident, table).items():
        row: list[Value] = [
            district_label(district).to(lang),
            *(each.value for each in counts.values()),
        ]
        if table is Quick.A3A:
            row.insert(4, _sum(counts[service].value for service in Service))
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


def _own_district(incident: Incident) -> str:
    return district_label(incident.the(registers.PROFILE).where).zh


def _evacuations(incident: Incident, lang: Lang) -> QuickTable:
    """Returns table A4a, the evacuations.

    A place may have several rows. Its running total (累計) accumulates over them, and its planned
    number (預計) is counted only once in the table's total.
    """
    before, after = "city district village place planned actual", "at shelter remarks"
    so_far: Counter[str] = Counter()
    planned: dict[str, int | None] = {}
    rows = []
    listed = incident.records(registers.EVACUATIONS)
    listed.sort(key=lambda each: each.at.timestamp() if each.at else 9e18)
    if rest := unlisted_evacuees(incident)["evacuated"]:
        place = NOT_ITEMISED.to(lang)
        listed.append(Evacuation(district=_own_district(incident), place=place, actual=rest))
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


def _ever(history: Sequence[Shelter], name: str) -> int | None:
    """Returns a shelter's running total of men or women, as `name` says.

    That is the total that was typed, or else the most who were there at once. `history` must have
    the newest version first.
    """
    counts = [getattr(each, name) for each in history]
    given: int | None = getattr(history[0], f"{name}_ever")
    return (
        max((each for each in counts if each is not None), default=None) if given is None else given
    )


def as_reported(history: Sequence[Shelter]) -> Shelter:
    """Returns a shelter as A5a shows it: with its running totals, and empty once it has closed."""
    latest = history[0]
    men, women = _ever(history, "men"), _ever(history, "women")
    # A typed running total overrides the counts before it, so only later counts are used.
    since = takewhile(lambda each: each.unsplit_ever == latest.unsplit_ever, history)
    most = max(sum(latest.housed), *(each.people for each in since))
    over_the_split = most - (men or 0) - (women or 0)
    emptied = {"men": 0, "women": 0, "unsplit": 0} if latest.closed_at else {}
    ever = {
        "men_ever": men,
        "women_ever": women,
        "unsplit_ever": max(latest.unsplit_ever, over_the_split),
    }
    return latest.model_copy(update=emptied | ever)


def _not_itemised(incident: Incident, lang: Lang) -> list[Shelter]:
    rest, name = unlisted_evacuees(incident)["sheltered"], NOT_ITEMISED.to(lang)
    return [Shelter(district=_own_district(incident), name=name, unsplit=rest)] if rest else []


def _shelter_histories(incident: Incident, lang: Lang) -> list[Sequence[Shelter]]:
    listed = map(history_of, incident.entries(registers.SHELTERS))
    return [*listed, *([each] for each in _not_itemised(incident, lang))]


def _shelters(incident: Incident, lang: Lang) -> QuickTable:
    first, last = (
        "district name opened_at closed_at",
        "food_people food_days hot_food contact phone",
    )
    rows = []
    for number, history in enumerate(_shelter_histories(incident, lang), 1):
        each = as_reported(history)
        rows.append(
            [
                number,
                *_of(each, lang, first),
                each.holds if any(version.counted for version in history) else None,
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
    return _table(
        lang,
        heads,
        (_of(each, lang, names) for each in incident.records(registers.VOLUNTEERS)),
        [4],
    )


def _floods(incident: Incident, lang: Lang) -> QuickTable:
    names = "place depth area households trapped casualties handling remarks"
    serials: Counter[str] = Counter()
    rows = []
    for each in incident.records(registers.FLOODS):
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
    shelters = map(as_reported, _shelter_histories(incident, lang)) if table is Quick.A5A else ()
    listed, names = list(shelters), "unsplit unsplit_ever"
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
