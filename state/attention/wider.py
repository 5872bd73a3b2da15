"""Damage beyond the scene, the quick reports, and a drill's injects."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from forms.cycle import AMBER
from forms.damage.cases import Progress
from forms.damage.lists import next_renewal
from forms.damage.patrols import Finding
from forms.fields import Text
from forms.fields.times import clock_on
from forms.organisation import group_of
from forms.quick.reports import EVERY, Quick
from forms.staff.reports import SEND_WITHIN
from state.attention.item import Item
from state.damage.cases import duplicates, tally
from state.damage.patrols import patrol
from state.drill.control import released
from state.incident import Incident, counted_from
from state.quick.reports import next_due
from state.registers import CASES, QUICK_REPORTS, REPORTERS, SCENARIO
from state.staff.reports import deliveries_of


def _injects(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in released(incident, now) if incident.count(SCENARIO) else ():
        if each.took is None:
            text = Text(f"演練狀況：{each.inject.title}", f"Inject: {each.inject.title}")
            yield Item(
                f"inject:{each.number}",
                text,
                each.overdue,
                "drill",
                str(each.number),
                each.inject.to,
            )


@counted_from(CASES)
def _cases(incident: Incident) -> list[Item]:
    items, cases = [], incident.unveiled(CASES).values()
    if waiting := tally(incident).by_status[Progress.NEW]:
        risky = sum(case.lives_at_risk and case.status is Progress.NEW for case in cases)
        zh, en = (
            (f"，{risky:,} 案有人受困或失蹤", f", {risky:,} with people trapped or missing")
            if risky
            else ("", "")
        )
        text = Text(f"災情 {waiting:,} 案未指派{zh}", f"Unassigned cases: {waiting:,}{en}")
        items.append(Item("cases", text, bool(risky), "damage", "cases"))
    for group, count in Counter(
        group_of(case.function) for case in cases if case.status is Progress.ASSIGNED
    ).items():
        if group:
            text = Text(
                f"{group.label.zh}有 {count:,} 案災情待處理",
                f"Cases waiting for {group.label.en}: {count:,}",
            )
            items.append(Item(f"cases:{group}", text, False, "damage", "cases", group))
    if doubtful := len(duplicates(incident)):
        text = Text(f"災情 {doubtful:,} 案疑似重複", f"Likely duplicate cases: {doubtful:,}")
        items.append(Item("duplicates", text, False, "damage", "cases"))
    return items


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


def _quick_reports(incident: Incident, now: datetime) -> Iterator[Item]:
    for table in Quick:
        if (due := next_due(incident, table)) and now >= due - AMBER:
            text = Text(
                f"速報 {table.code} 應於 {clock_on(now, due)} 填送",
                f"Quick report {table.code} is due at {clock_on(now, due)}",
            )
            yield Item(f"quick:{table}", text, now >= due, "quick", table)
    for entry in {each.record.table: each for each in incident.entries(QUICK_REPORTS)}.values():
        if not deliveries_of(incident, entry.id):
            name, late = entry.record.called(), now >= entry.record.issued_at + SEND_WITHIN
            text = Text(f"{name.zh}尚未送達", f"Not delivered: {name.en}")
            yield Item(f"quick:{entry.id}", text, late, "quick", entry.id)


def _case_items(incident: Incident, now: datetime) -> Iterator[Item]:
    yield from _cases(incident)


RULES = (
    _injects,
    _case_items,
    _patrol,
    _quick_reports,
    _reporters,
)
