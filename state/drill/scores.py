"""A drill's score: from its injects alone, or on the three EMIS score sheets (附件 5 to 7).

Timeliness is marked automatically from the log, and an assessor marks the rest.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from forms.damage.cases import Case, ReportingLine
from forms.drill import JUDGED, DrillClock, Scoring
from forms.fields import Text
from forms.quick.registers import ActivationLevel
from forms.quick.reports import Quick
from state.drill.timeline import Released, clock_of, needs_actions, released, script
from state.entry import Entry
from state.incident import Incident
from state.quick.reports import activations, issued
from state.registers import CASES, SCENARIO, SCORES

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


def _timely(injects: list[Released], most: int = 20) -> Mark:
    prompt = sum(each.on_time for each in injects)
    title = Text(
        f"時限內回應（{prompt}/{len(injects)}）", f"Answered in time ({prompt}/{len(injects)})"
    )
    return Mark(title, most, round(most * prompt / len(injects), 1))


def score_sheets(incident: Incident, now: datetime) -> dict[int, list[Mark]]:
    """Returns the marks of each score sheet, by its number, or nothing before the drill begins.

    Sheets 2 and 3 are included only if a released inject belongs to them. A drill that is scored on
    its injects alone has only sheet 3, on which timeliness also has the points for the roll.
    """
    clock: DrillClock = clock_of(incident, now)
    if clock.began is None:
        return {}
    out = released(incident, now)
    if incident.the(SCENARIO).scoring is Scoring.INJECTS:
        return {3: [_timely(out, 30), _judged(incident, "3.3")]} if out else {}
    sheets = {1: list(_reporting(incident, clock.began, clock.ended or now))}
    if injects := [each for each in out if each.inject.sheet == 2]:
        sheets[2] = [_timely(injects), _judged(incident, "2.2")]
    if injects := [each for each in out if each.inject.sheet == 3]:
        sheets[3] = [_judged(incident, "3.1"), _timely(injects), _judged(incident, "3.3")]
    return sheets


def sheet_title(sheets: dict[int, list[Mark]], number: int) -> Text:
    return SHEETS[number] if 1 in sheets else Text("狀況處置", "Handling of the injects")


def weighting(sheets: dict[int, list[Mark]]) -> Text:
    """Says what the overall score is made of."""
    if 1 not in sheets:
        return Text(
            "只計已發布的狀況：時限內回應 30 分，處置內容 70 分。腳本沒有要求的事項不計分。",
            "Only the released injects count: 30 points for responding in time, and 70 for the "
            "content. Nothing else is scored, because the scenario did not ask for it.",
        )
    if 3 not in sheets:
        return Text(
            "依內政部 EMIS 評分表。沒有第 3 種型態的狀況，總成績即第 1 種型態。",
            "The official EMIS sheets apply. No inject is of type 3, so type 1 counts alone.",
        )
    return Text(
        "依內政部 EMIS 評分表：第 1 種型態 70%，第 3 種型態 30%。第 2 種型態另計。",
        "The official EMIS sheets apply: 70% type 1 and 30% type 3. Type 2 stands apart.",
    )


def response_rule(incident: Incident) -> Text:
    """Says what counts as a response to an inject that expects an action."""
    if needs_actions(incident):
        return Text(
            "有預期處置的狀況，要在時限內實際操作才算回應，只有文字回報不算。",
            "An inject that expects an action is on time only if that action was done in time.",
        )
    return Text(
        "文字回報也算回應，即使沒有做預期處置。",
        "A written answer counts as a response, even without the expected action.",
    )


def unasked_reports(incident: Incident) -> Text | None:
    """Names the quick reports that the official sheets count although no inject expects them."""
    expected = {each.expects for each in script(incident).values() if not each.withdrawn}
    unasked = [each.code for each in Quick if f"quick.issue:{each}" not in expected]
    if not unasked or incident.the(SCENARIO).scoring is not Scoring.EMIS:
        return None
    return Text(
        f"EMIS 評分表會計入速報 {'、'.join(unasked)}，但沒有狀況指名要求。",
        f"The EMIS sheets count quick reports {', '.join(unasked)}, which no inject names.",
    )


def total(marks: Iterable[Mark]) -> float | None:
    points = [each.points for each in marks]
    return None if None in points else round(sum(filter(None, points)), 1)


def overall(sheets: dict[int, list[Mark]]) -> float | None:
    """Returns the overall score: 70% of sheet 1 and 30% of sheet 3, or whichever of them there is.

    Sheet 2 is scored separately. The result is None while an assessor still has marks to give.
    """
    if 1 not in sheets:
        return total(sheets[3])
    first = total(sheets[1])
    third = total(sheets[3]) if 3 in sheets else first
    return None if first is None or third is None else round(0.7 * first + 0.3 * third, 1)
