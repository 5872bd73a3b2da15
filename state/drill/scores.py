"""The three score sheets (附件 5 to 7).

Timeliness is marked automatically from the log, and an assessor marks the rest.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from forms.damage.cases import Case, ReportingLine
from forms.drill import JUDGED, DrillClock
from forms.fields import Text
from forms.quick.registers import ActivationLevel
from forms.quick.reports import Quick
from state.drill.control import Released, clock_of, released
from state.entry import Entry
from state.incident import Incident
from state.quick.reports import activations, issued
from state.registers import CASES, SCORES

SHEETS = {
    1: Text("第 1 種型態：災情通報", "Type 1: reporting"),
    2: Text("第 2 種型態：應辦事項", "Type 2: assigned work"),
    3: Text("第 3 種型態：模擬災情處置", "Type 3: handling"),
}
CASES_EXPECTED = 2  # 伍一(三)


class Mark(NamedTuple):
    title: Text
    most: int
    points: float | None  # None until an assessor gives them
    item: str = ""  # the key in `JUDGED`, if an assessor gives this mark
    advice: str = ""


def _judged(incident: Incident, item: str, about: str = "", *, sent: bool = True) -> Mark:
    """Returns the mark that an assessor gives for an item.

    Something that was not sent in time (`sent` is False) scores zero for its content too.
    """
    given, (title, most) = incident.entry(SCORES, item), JUDGED[item]
    name = Text(*(f"{about} {each}".strip() for each in title))
    if not sent:
        return Mark(name, most, 0)
    return Mark(
        name,
        most,
        given.record.points if given else None,
        item,
        given.record.advice if given else "",
    )


def _centre(incident: Incident, began: datetime, ended: datetime) -> Iterator[Mark]:
    """Yields the marks for opening the EOC, changing its level and standing it down.

    They go by when each change was entered, because the time typed for it can be back-dated.
    """
    changes = [(each.stamp.recorded_at, each.record.level) for each in activations(incident)]
    opened = [
        (at, level)
        for at, level in changes
        if level is not ActivationLevel.STOOD_DOWN and at <= ended
    ]
    waited = min(at for at, _ in opened) - began if opened else timedelta.max
    points = sum(waited <= timedelta(hours=hours) for hours in (0, 1, 7))
    adjusted = len({level for _, level in opened}) > 1 and max(at for at, _ in opened) >= began
    stood_down = (
        bool(opened) and changes[-1][1] is ActivationLevel.STOOD_DOWN and changes[-1][0] >= ended
    )
    yield Mark(Text("應變中心準時開設", "EOC opened on time"), 3, points)
    yield Mark(Text("演練期間調整層級", "Level changed during the drill"), 5, 5 * adjusted)
    yield Mark(Text("演練結束後撤除", "Stood down afterwards"), 2, 2 * stood_down)


def _entered(entry: Entry[Case]) -> list[tuple[datetime, bool]]:
    """Returns when a case was entered, and whether a district office reported it."""
    return [(entry.first.stamp.recorded_at, entry.record.line is ReportingLine.CIVIL)]


def _reporting(incident: Incident, began: datetime, ended: datetime) -> Iterator[Mark]:
    yield _judged(incident, "1.1")
    yield from _centre(incident, began, ended)
    for number, table in enumerate(Quick, 3):
        sent = any(began <= each.record.issued_at <= ended for each in issued(incident, table))
        yield Mark(Text(f"{table.code} 結束前發布", f"{table.code} issued in time"), 5, 5 * sent)
        yield _judged(incident, f"1.{number}", table.code, sent=sent)
    cases = Counter[bool]()
    for (at, by_district), count in incident.collection(CASES).counts(_entered).items():
        cases[by_district] += count * (began <= at <= ended)
    for item, who, count, most in (
        ("1.10", Text("市府填報災情", "City's cases"), cases[False], 2),
        ("1.11", Text("區公所填報災情", "Districts' cases"), cases[True], 5),
    ):
        sent = count >= CASES_EXPECTED
        yield Mark(Text(f"{who.zh} 2 筆", f"{who.en}: two in time"), most, most * sent)
        mark = _judged(incident, item, sent=sent)
        yield mark._replace(
            title=Text(f"{who.zh} {mark.title.zh}", f"{who.en}: {mark.title.en.lower()}")
        )


def _timely(injects: list[Released]) -> Mark:
    prompt = sum(each.on_time for each in injects)
    title = Text(
        f"時限內回應（{prompt}/{len(injects)}）", f"Answered in time ({prompt}/{len(injects)})"
    )
    return Mark(title, 20, round(20 * prompt / len(injects), 1))


def score_sheets(incident: Incident, now: datetime) -> dict[int, list[Mark]]:
    """Returns the marks of each score sheet, by its number, or nothing before the drill begins.

    Sheets 2 and 3 are included only if a released inject belongs to them.
    """
    clock: DrillClock = clock_of(incident, now)
    if clock.began is None:
        return {}
    sheets, out = (
        {1: list(_reporting(incident, clock.began, clock.ended or now))},
        list(released(incident, now)),
    )
    if injects := [each for each in out if each.inject.sheet == 2]:
        sheets[2] = [_timely(injects), _judged(incident, "2.2")]
    if injects := [each for each in out if each.inject.sheet == 3]:
        sheets[3] = [_judged(incident, "3.1"), _timely(injects), _judged(incident, "3.3")]
    return sheets


def total(marks: Iterable[Mark]) -> float | None:
    points = [each.points for each in marks]
    return None if None in points else round(sum(filter(None, points)), 1)


def overall(sheets: dict[int, list[Mark]]) -> float | None:
    """Returns the overall score: 70% of sheet 1 and 30% of sheet 3, or sheet 1 if there is no 3.

    Sheet 2 is scored separately. The result is None while an assessor still has marks to give.
    """
    first = total(sheets[1])
    third = total(sheets[3]) if 3 in sheets else first
    return None if first is None or third is None else round(0.7 * first + 0.3 * third, 1)
