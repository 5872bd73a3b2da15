"""Needs attention rules for crews, marks on the map and casualties.

These rules still apply after the post has been withdrawn.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime
from itertools import chain
from typing import Any

from forms.briefing import Toll
from forms.catalogue import Board
from forms.fields import Text
from forms.organisation import Group
from forms.quick.reports import Quick
from forms.scene.casualties import Status, Triage
from forms.scene.persons import Person
from state.attention.item import Item
from state.incident import Incident
from state.registers import UNITS
from state.scene.casualties import awaits_family_services
from state.scene.crews import inside
from state.scene.evacuees import COUNTED_IN
from state.scene.map import placed
from state.scene.toll import census, questions, tally, understated

_RESCUE, _CARE = Group.EMERGENCY_SERVICES, Group.HUMANITARIAN
_TABLES = {"evacuated": Quick.A4A, "sheltered": Quick.A5A}


def crews_at_risk(incident: Incident, now: datetime) -> Iterator[Item]:
    for entry in inside(incident):
        crew, who = entry.record, entry.record.called()
        unit = incident.entry(UNITS, crew.unit_id)
        if crew.overdue(now):
            text = Text(
                f"{who.zh} {crew.inside} 人在熱區逾時", f"Overdue inside: {who.en}, {crew.inside}"
            )
            yield Item(f"crew:{entry.id}", text, True, Board.CREWS, entry.id, _RESCUE)
        if units := incident.candidates(entry):
            text = Text(
                f"{who.zh} {crew.inside} 人在熱區，請選是哪一個「{crew.unit}」",
                f'{who.en} has {crew.inside} inside: say which "{crew.unit}" it is from',
            )
            gone = not all(each.record.on_scene for each in units)
            yield Item(f"unit-of:{entry.id}", text, gone, Board.CREWS, entry.id, _RESCUE)
        elif not (unit and unit.record.on_scene and not unit.struck):
            gone = unit is not None
            text = Text(
                f"{crew.unit} {'已離開' if gone else '未報到'}，但有 {crew.inside} 人在熱區",
                f"{crew.unit} has {'left' if gone else 'not checked in'}, "
                f"but has {crew.inside} inside",
            )
            yield Item(f"unit-of:{entry.id}", text, gone, Board.CREWS, entry.id, _RESCUE)


def more_inside_than_came(incident: Incident, now: datetime) -> Iterator[Item]:
    counts = Counter[str]()
    for entry in inside(incident):
        counts[entry.record.unit_id] += entry.record.inside
    for unit_id, count in counts.items():
        unit = incident.entry(UNITS, unit_id)
        if unit and (here := unit.record.people) is not None and count > here:
            name, left = unit.record.name, bool(unit.record.people_away)
            text = Text(
                f"{name} {'在場' if left else '報到'} {here} 人，熱區內卻有 {count} 人",
                f"{name}: {here} {'on scene' if left else 'checked in'}, but {count} inside",
            )
            yield Item(f"excess:{unit_id}", text, left, Board.CREWS, "", _RESCUE)


def misplaced_marks(incident: Incident, now: datetime) -> Iterator[Item]:
    for mark in placed(incident):
        if mark.warning:
            spot = mark.entry.id
            yield Item(f"mark:{spot}", mark.warning, mark.in_danger, Board.MAP, spot, _RESCUE)


def _concerns(person: Person) -> Iterator[str]:
    if person.triage is Triage.BLACK and person.status is not Status.DEAD:
        yield "black"
    if awaits_family_services(person):
        yield "foreign"


def casualty_questions(incident: Incident, now: datetime) -> Iterator[Item]:
    def item(key: str, ids: Collection[Any], urgent: bool, zh: str, en: str) -> Iterator[Item]:
        if ids:
            text = Text(zh.format(len(ids)), en.format(len(ids)))
            spot = min(ids) if key in ("black", "foreign") else "questions"
            yield Item(key, text, urgent, Board.CASUALTIES, spot, _CARE)

    concerns, asked = census(incident).groups(_concerns), questions(incident).items()
    black, foreign = concerns["black"], concerns["foreign"]
    doubted, unplaced = (
        list(chain.from_iterable(ranks for each, ranks in asked if bool(each.twice) is twice))
        for twice in (True, False)
    )
    yield from item("twice", doubted, True, "名冊 {} 人可能重複計算", "Perhaps counted twice: {}")
    yield from item(
        "unplaced",
        unplaced,
        False,
        "名冊 {} 人待核對是否已算過",
        "Listed, perhaps not counted yet: {}",
    )
    yield from item(
        "black", black, False, "黑色傷票 {} 人未登記死亡", "Black tags not listed as dead: {}"
    )
    yield from item(
        "foreign",
        foreign,
        False,
        "外籍人士 {} 人待家屬服務",
        "Foreign nationals for family services: {}",
    )
    for name, reported in understated(incident).items():
        label, count = Toll.label(name), tally(incident).listed[name]
        if name in COUNTED_IN:
            where = COUNTED_IN[name]
            text = Text(
                f"{label.zh}回報 {reported} 人，少於{where.title.zh}登記的 {count} 人",
                f"{label.en}: {reported} reported, but the register has {count}",
            )
            yield Item(f"understated:{name}", text, False, "quick", _TABLES[name], _CARE)
            continue
        text = Text(
            f"{label.zh}回報 {reported} 人，名冊有 {count} 人",
            f"{label.en}: {reported} reported, {count} listed",
        )
        yield Item(f"understated:{name}", text, True, Board.CASUALTIES, f"tally-{name}", _CARE)


RULES = (crews_at_risk, more_inside_than_came, misplaced_marks, casualty_questions)
