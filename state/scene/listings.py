"""Code that the casualty register's commands share.

The log lines of those commands give figures only, and never identify a person.
"""

from collections.abc import Callable, Iterable

from forms.fields import Record, Text
from forms.scene.casualties import Casualty, Step, tag_key
from forms.scene.persons import Person
from state.command import Command, Decide, command
from state.entry import Entry
from state.incident import Incident
from state.registers import CASUALTIES
from state.roles import SECTIONS
from state.scene.toll import people


def personal_command(
    verb: str,
    past: str,
    title: Text,
    *takes: type[Record],
    edits: bool = False,
    folded: tuple[str, ...] = (),
) -> Callable[[Decide], Command]:
    names = (f"casualty.{verb}", f"casualty.{past}")
    return command(*names, title, SECTIONS, *takes, edits=edits, personal=True, folded=folded)


def tagged(incident: Incident, tag: str) -> list[Entry[Casualty]]:
    key = tag_key(tag)
    return [each for each in incident.entries(CASUALTIES) if tag_key(each.record.tag) == key]


def principal_of(incident: Incident, entry: Entry[Casualty]) -> Entry[Casualty]:
    other = incident.entry(CASUALTIES, entry.record.merged_into_id)
    return other if other and not other.struck else entry


def person_of(incident: Incident, entry: Entry[Casualty]) -> Person:
    principal = principal_of(incident, entry).id
    return next(each for each in people(incident) if each.id == principal)


def in_order(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple(sorted(steps, key=lambda each: each.when))
