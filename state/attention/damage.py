"""Needs attention rules for damage cases, patrols and the list of reporters."""

from collections.abc import Iterator
from datetime import datetime

from forms.damage.cases import Case, Progress
from forms.damage.lists import next_renewal
from forms.damage.patrols import Finding
from forms.fields import Text
from forms.organisation import Group, group_of
from forms.quick.reports import EVERY
from state.attention.item import Item
from state.damage.duplicates import originals
from state.damage.index import Indexed, counts_in_order, indexed
from state.damage.patrols import patrol
from state.incident import Incident, counted_from
from state.registers import CASES, REPORTERS


def _unassigned(each: Indexed) -> list[bool]:
    """Returns whether lives are at risk in a case, if it is unassigned."""
    return [each.case.lives_at_risk] if each.case.status is Progress.NEW else []


def _awaited(case: Case) -> list[Group]:
    group = group_of(case.function) if case.status is Progress.ASSIGNED else None
    return [group] if group else []


@counted_from(CASES)
def case_warnings(incident: Incident) -> list[Item]:
    items, unassigned = [], indexed(incident).counts(_unassigned)
    if waiting := unassigned.total():
        risky = unassigned[True]
        zh, en = (
            (f"，{risky:,} 案有人受困或失蹤", f", {risky:,} with people trapped or missing")
            if risky
            else ("", "")
        )
        text = Text(f"災情 {waiting:,} 案未指派{zh}", f"Unassigned cases: {waiting:,}{en}")
        items.append(Item("cases", text, bool(risky), "damage", "cases"))
    for group, count in counts_in_order(incident, _awaited).items():
        text = Text(
            f"{group.label.zh}有 {count:,} 案災情待處理",
            f"Cases waiting for {group.label.en}: {count:,}",
        )
        items.append(Item(f"cases:{group}", text, False, "damage", "cases", group))
    if doubtful := len(originals(incident)):
        text = Text(f"災情 {doubtful:,} 案疑似重複", f"Likely duplicate cases: {doubtful:,}")
        items.append(Item("duplicates", text, False, "damage", "cases"))
    return items


def _case_items(incident: Incident, now: datetime) -> Iterator[Item]:
    yield from case_warnings(incident)


def _patrol(incident: Incident, now: datetime) -> Iterator[Item]:
    if not (called := patrol(incident)):
        return
    rain, left = called.rain.show("millimetres", "zh"), called.left
    if left:
        text = Text(
            f"時雨量 {rain} 毫米：{left} 處危險地點待巡查",
            f"Rain of {rain} mm: danger spots to patrol, {left}",
        )
        yield Item("patrol", text, True, "damage", "patrol")
    elif not called.visits and now - (called.rain.at or now) < EVERY:
        text = Text(
            f"時雨量 {rain} 毫米：應巡查，但沒有危險地點清冊",
            f"Rain of {rain} mm, and no danger spots are listed",
        )
        yield Item("patrol", text, True, "damage", "patrol")
    if unsafe := sum(
        bool(each and each.finding is Finding.DANGER) for each in called.visits.values()
    ):
        yield Item(
            "patrol:danger",
            Text(f"{unsafe} 處危險地點待封閉", f"Danger spots to close: {unsafe}"),
            True,
            "damage",
            "patrol",
        )


def _reporters(incident: Incident, now: datetime) -> Iterator[Item]:
    def count() -> int:
        return sum(each.needs_renewal(now) for each in incident.unveiled(REPORTERS).values())

    if stale := incident.memo.get((_reporters, next_renewal(now)), count):
        text = Text(f"查報人員 {stale:,} 人的資料待更新", f"Reporters' details to renew: {stale:,}")
        yield Item("reporters", text, False, "lists", "reporters")


RULES = (_case_items, _patrol, _reporters)
