"""Describes what changed between two states of an incident, for each topic of a briefing."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from forms.assignments import Status
from forms.briefing import Toll
from forms.fields import Record, Text
from forms.fields.text import joined
from forms.fields.times import clock_on
from forms.log import LogLine
from forms.organisation import Group, seats_of
from forms.staff.meetings import Topic
from forms.supply.resources import resource_name
from state import registers
from state.entry import Entry
from state.features.check_in import mobilised
from state.features.log import happened, key_events
from state.features.needs import resource_totals
from state.features.organisation import chart
from state.incident import Incident
from state.registers import ASSIGNMENTS, NEEDS, UNITS, R, Register
from state.scene.toll import hospital_loads, toll
from state.staff.toll_story import movement, toll_since

_Changes = Iterator[Text]


class _Pointer(Text):
    """A change that only names the passages that were rewritten, for a meeting to read again.

    Documents leave it out, because they print the passages themselves.
    """

    __slots__ = ()


def changes(before: Incident, after: Incident, topic: Topic) -> list[Text]:
    if topic.group:
        return list(_group(before, after, topic.group))
    return list(_TOPICS[topic](before, after))


def news(before: Incident, after: Incident, topic: Topic) -> list[Text]:
    """Returns a topic's changes as a document prints them.

    Key events and the toll are left out, because a document has separate places for them.
    """
    if topic is Topic.PROGRESS:
        return []
    found = (
        _hospitals(before, after) if topic is Topic.CASUALTIES else changes(before, after, topic)
    )
    return [each for each in found if not isinstance(each, _Pointer)]


def _listed(zh: str, en: str, items: Iterable[Text]) -> _Changes:
    names = joined(items)
    if names.zh:
        yield Text(f"{zh}：{names.zh}", f"{en}: {names.en}")


def _moved(label: Text, old: int | None, new: int | None, unit: str = " 人") -> _Changes:
    if old != new:
        yield movement(label, old, new, unit)


def _short_of(name: Text, old: int, new: int) -> _Changes:
    if new and not old:
        yield Text(f"新缺{name.zh} {new:,}", f"Now short of {name.en} × {new:,}")
    elif old and not new:
        yield Text(f"已不缺{name.zh}", f"No longer short of {name.en}")
    else:
        yield from _moved(Text(f"{name.zh}缺額", f"{name.en} short"), old, new, "")


def _rewritten(before: Record, after: Record, *names: str) -> _Changes:
    changed = (name for name in names if getattr(before, name) != getattr(after, name))
    yield from (_Pointer(*each) for each in _listed("已更新", "Updated", map(after.label, changed)))


def _pairs(
    before: Incident, after: Incident, register: Register[R]
) -> list[tuple[R | None, R | None]]:
    """Returns (old record, new record) for each entry of a register that differs.

    A record is None if the entry did not exist yet or was struck out.
    """

    def standing(entry: Entry[R] | None) -> R | None:
        return entry.record if entry and not entry.struck else None

    touched = (each for each in after.entries(register, struck=True) if each.stamp.seq > before.seq)
    pairs = ((standing(before.entry(register, each.id)), standing(each)) for each in touched)
    return [(old, new) for old, new in pairs if old != new]


def _came_and_went(before: Incident, after: Incident, register: Register[Any]) -> _Changes:
    pairs, title, name = _pairs(before, after, register), register.title, register.subject
    kind = title.en.lower()
    yield from _listed(f"新增{title.zh}", f"New {kind}", (name(b) for a, b in pairs if b and not a))
    yield from _listed(f"調整{title.zh}", f"Changed {kind}", (name(b) for a, b in pairs if a and b))
    yield from _listed(f"移除{title.zh}", f"Removed {kind}", (name(a) for a, b in pairs if not b))


def _situation(before: Incident, after: Incident) -> _Changes:
    old, new = (each.the(registers.HAZARDS).hazards for each in (before, after))
    yield from _listed("新增危害", "New hazard", (each.label for each in new if each not in old))
    yield from _listed("解除危害", "Hazard lifted", (each.label for each in old if each not in new))
    for register in (registers.SITES, registers.ZONES):
        yield from _came_and_went(before, after, register)
    texts: dict[Register[Any], tuple[str, ...]] = {
        registers.BRIEFING: ("situation", "structure"),
        registers.ASSESSMENT: ("extent", "condition"),
        registers.WEATHER: ("wind", "wind_force", "sky"),
    }
    for source, names in texts.items():
        yield from _rewritten(before.the(source), after.the(source), *names)


def key_events_since(before: Incident, after: Incident) -> list[Entry[LogLine]]:
    known = {line.id for line in before.key_lines()}
    return [line for line in key_events(after) if line.id not in known]


def _progress(before: Incident, after: Incident) -> _Changes:
    yield from _moved(Toll.label("rescued"), toll(before).rescued, toll(after).rescued)
    yield from _rewritten(before.the(registers.BRIEFING), after.the(registers.BRIEFING), "progress")
    for line in key_events_since(before, after):
        at = clock_on(after.last_at, happened(line))
        yield Text(f"{at} {line.record.wording('zh')}", f"{at} {line.record.wording('en')}")


def _casualties(before: Incident, after: Incident) -> _Changes:
    story = toll_since(before, after)
    yield from (Text(f"更正：{zh}", f"Correction: {en}") for zh, en in story.corrections)
    yield from story.movements
    yield from _hospitals(before, after)


def _hospitals(before: Incident, after: Incident) -> _Changes:
    old, new = (
        {load.hospital: load.by_triage.total() for load in hospital_loads(each) if load.hospital}
        for each in (before, after)
    )
    for hospital in new | old:
        yield from _moved(hospital, old.get(hospital, 0), new.get(hospital, 0))


def _strength(before: Incident, after: Incident) -> _Changes:
    old, new = mobilised(before).total, mobilised(after).total
    yield from _moved(Text("人力", "People"), old.people, new.people)
    yield from _moved(Text("車輛", "Vehicles"), old.vehicles, new.vehicles, " 輛")
    yield from _moved(Text("船艇", "Boats"), old.boats, new.boats, " 艘")
    came, went = [], []
    for was, now in _pairs(before, after, UNITS):
        if now and now.on_scene and not (was and was.on_scene):
            came.append(UNITS.subject(now))
        if was and was.on_scene and not (now and now.on_scene):
            went.append(UNITS.subject(was))
    yield from _listed("到場", "Arrived", came)
    yield from _listed("離開", "Left", went)


def _problems(before: Incident, after: Incident) -> _Changes:
    briefings = (each.the(registers.BRIEFING) for each in (before, after))
    yield from _rewritten(next(briefings), next(briefings), "problems", "precautions")
    old, new = (
        {resource_name(total.resource): total.request for total in resource_totals(each)}
        for each in (before, after)
    )
    for name in new | old:
        yield from _short_of(name, old.get(name, 0), new.get(name, 0))


def _group(before: Incident, after: Incident, group: Group) -> _Changes:
    tasks = [(a, b) for a, b in _pairs(before, after, ASSIGNMENTS) if b and b.group is group]
    name = ASSIGNMENTS.subject
    yield from _listed("新任務", "New", (name(new) for old, new in tasks if not old and new.open))
    for status in (Status.DONE, Status.BLOCKED, Status.CANCELLED):
        moved = (
            new for old, new in tasks if new.status is status and not (old and old.status is status)
        )
        yield from _listed(*status.label, map(name, moved))
    for was, now in _pairs(before, after, NEEDS):
        need = now or was
        if need and need.group is group:
            lacking = (each.request if each else 0 for each in (was, now))
            yield from _short_of(resource_name(need.resource), *lacking)
    for seat in seats_of(group):
        old, new = (chart(each)[seat].holder for each in (before, after))
        if (old.name, old.unit_id or old.agency) != (new.name, new.unit_id or new.agency):
            left, came = (each.name or each.agency for each in (old, new))
            step = Text(f"{came} 進駐", f"{came} has joined")
            if left:
                step = Text(f"{came} 接替 {left}", f"{came} has taken over from {left}")
            if not came:
                step = Text(f"{left} 已離開", f"{left} has left")
            yield Text(f"{seat.label.zh}：{step.zh}", f"{seat.label.en}: {step.en}")


def _orders(before: Incident, after: Incident) -> _Changes:
    yield from _rewritten(
        before.the(registers.PLAN), after.the(registers.PLAN), "objectives", "tactics"
    )
    earlier = {
        each.id for each in before.entries(ASSIGNMENTS) if each.record.ordered and each.record.open
    }
    tasks = [each.record for each in after.entries(ASSIGNMENTS) if each.id in earlier]
    name = ASSIGNMENTS.subject
    done = (name(task) for task in tasks if task.status is Status.DONE)
    yield from _listed("先前指示已完成", "Earlier orders done", done)
    yield from _listed("先前指示未完成", "Still open", (name(task) for task in tasks if task.open))


_TOPICS: dict[Topic, Callable[[Incident, Incident], _Changes]] = {
    Topic.SITUATION: _situation,
    Topic.PROGRESS: _progress,
    Topic.CASUALTIES: _casualties,
    Topic.STRENGTH: _strength,
    Topic.PROBLEMS: _problems,
    Topic.ORDERS: _orders,
}
