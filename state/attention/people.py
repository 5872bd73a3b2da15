"""Needs attention rules for patients who wait, residents on a visit, and lists to reconcile."""

from collections.abc import Iterator
from datetime import datetime

from forms.catalogue import Board
from forms.fields import Text
from forms.organisation import Group
from forms.scene.casualties import Triage
from state.attention.item import Item
from state.incident import Incident
from state.people.accounts import beyond_the_total, whole
from state.people.admissions import not_on_their_list, reported_dead, unreconciled
from state.people.breakdown import disagreement
from state.people.matches import matches
from state.people.shelters import visitors, visitors_under
from state.people.transport import receiving
from state.people.triage import colours, waiting
from state.scene.standing_alarms import orders
from state.scene.toll import toll

ROLL = "roll"
_RESCUE, _CARE = Group.EMERGENCY_SERVICES, Group.HUMANITARIAN


def patients_waiting(incident: Incident, now: datetime) -> Iterator[Item]:
    counts = {colour: each.people for colour, each in waiting(incident).items()}
    if (which := colours(counts)).zh:
        text = Text(f"等候後送：{which.zh}", f"Waiting for transport: {which.en}")
        yield Item("waiting", text, bool(counts[Triage.RED]), Board.TRANSPORT, "queue", _RESCUE)


def hospitals_overloaded(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in receiving(incident):
        if each.entry and (over := colours(each.over)).zh:
            text = Text(
                f"{each.name.zh} 超過可收人數：{over.zh}",
                f"{each.name.en} has more than it can take: {over.en}",
            )
            yield Item(f"over:{each.entry.id}", text, False, Board.TRANSPORT, each.entry.id, _CARE)


def residents_inside(incident: Incident, now: datetime) -> Iterator[Item]:
    due = visitors(incident)
    overdue = sum(count for at, count in due.items() if at <= now)
    alarmed = sum(visitors_under(incident, (each.record for each in orders(incident))).values())
    if alarmed:
        text = Text(
            f"警報中，返家取物的住戶 {alarmed} 人尚未撤出",
            f"Residents still on a visit home during the alarm: {alarmed}",
        )
    elif overdue:
        text = Text(f"返家取物的住戶 {overdue} 人逾時", f"Overdue from a visit home: {overdue}")
    else:
        return
    yield Item("visitors", text, True, ROLL, "visiting", _RESCUE if alarmed else _CARE)


def lists_to_reconcile(incident: Incident, now: datetime) -> Iterator[Item]:
    if count := len(matches(incident)):
        text = Text(f"名冊有 {count} 組可能是同一人", f"Pairs who may be one person: {count}")
        yield Item("matches", text, False, ROLL, "matches", _CARE)
    if count := len(unreconciled(incident)):
        text = Text(f"醫院名單 {count} 筆待核對", f"Hospitals' rows to reconcile: {count}")
        yield Item("admissions", text, False, Board.TRANSPORT, "admissions", _CARE)
    if count := len(not_on_their_list(incident)):
        text = Text(
            f"已後送 {count} 人不在醫院名單上", f"Sent, but not on the hospital's list: {count}"
        )
        yield Item("not-admitted", text, False, Board.TRANSPORT, "admissions", _CARE)
    if dead := reported_dead(incident):
        text = Text(
            f"醫院名單寫死亡、名冊未登記的有 {len(dead)} 人",
            f"Dead on a hospital's list, but not on the register: {len(dead)}",
        )
        yield Item("died-there", text, True, Board.TRANSPORT, "admissions", _CARE)


def totals_that_disagree(incident: Incident, now: datetime) -> Iterator[Item]:
    account = whole(incident)
    if excess := account.excess or sum(each.excess for each in account.sites):
        text = Text(
            f"清點人數比應有人數多 {excess} 人", f"Counted beyond the known total: {excess}"
        )
        yield Item("known-total", text, False, ROLL, "accounts", _CARE)
    for name, count in beyond_the_total(incident).items():
        text = disagreement(name, count, getattr(toll(incident), name) or 0)
        yield Item(f"sites:{name}", text, True, Board.CASUALTIES, "sites", _CARE)


RULES = (
    patients_waiting,
    residents_inside,
    hospitals_overloaded,
    lists_to_reconcile,
    totals_that_disagree,
)
