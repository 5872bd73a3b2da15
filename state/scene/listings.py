"""Code that the casualty register's commands share.

The log lines of those commands give figures only, and never identify a person.
"""

from collections.abc import Callable, Iterable, Iterator, KeysView, Sequence
from itertools import count, islice
from typing import Annotated, Any

from forms.fields import Links, Record, Text
from forms.scene.casualties import Casualty, Step, tag_key
from forms.scene.persons import Person
from state.command import Command, Decide, command
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident
from state.refusal import Conflict
from state.registers import CASUALTIES
from state.roles import SECTIONS
from state.scene.toll import census


class Chosen(Record):
    person_ids: Annotated[
        tuple[str, ...], Links("對象", "People", to="casualties", required=True, hidden=True)
    ] = ()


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


def _tag_keys(entry: Entry[Casualty]) -> list[str]:
    return [tag_key(entry.record.tag)] if entry.record.tag else []


def tagged(incident: Incident, tag: str) -> list[Entry[Casualty]]:
    """Returns the listings that have a tag, oldest first."""
    ids = incident.collection(CASUALTIES).groups(_tag_keys)[tag_key(tag)] if tag else ()
    found = filter(None, (incident.entry(CASUALTIES, each) for each in ids))
    return sorted(found, key=lambda each: (each.first.seq, each.id))


def _numbers_had(
    incident: Incident, versions: Sequence[Entry[Casualty]]
) -> Iterator[tuple[str, frozenset[str]]]:
    for each in versions:
        yield each.id, frozenset(tag_key(one.record.tag) for one in each.versions())


def numbers_used(incident: Incident) -> KeysView[str]:
    """Returns the key of every tag that a listing has ever had, even if it was struck out."""
    return incident.collection_of(CASUALTIES, _numbers_had).counts(iter).keys()


def own_number(incident: Incident, taken: int = 0) -> str:
    """Returns a number (NT1, NT2…) for somebody with no tag, such as a person reported missing.

    A number is never reused. `taken` is how many the same command has given out already.
    """
    used = numbers_used(incident)

    def free() -> Iterator[int]:
        start = incident.common.get(own_number, 1)
        return (number for number in count(start) if f"nt{number}" not in used)

    # A number is never freed, so the next search goes on from the first that is free now.
    incident.common[own_number] = next(free())
    return f"NT{next(islice(free(), taken, None))}"


def principal_of(incident: Incident, entry: Entry[Casualty]) -> Entry[Casualty]:
    other = incident.entry(CASUALTIES, entry.record.merged_into_id)
    return other if other and not other.struck else entry


def person_of(incident: Incident, entry: Entry[Casualty]) -> Person:
    return census(incident).items[principal_of(incident, entry).id]


def chosen(decision: Decision) -> list[Person]:
    """Returns the people whom a command names in `person_ids`, each once.

    A listing that has been struck out since the sender saw it is passed over.
    """
    incident, ids = decision.incident, decision.given(Chosen).person_ids
    entries = (incident.entry(CASUALTIES, each) for each in ids)
    found = [person_of(incident, each) for each in entries if each and not each.struck]
    if not found:
        raise Conflict("這些資料已被劃除", "these listings have been struck out", "person_ids")
    return list(dict.fromkeys(found))


def change(decision: Decision, listing_id: str, **values: Any) -> None:
    """Changes some fields of a listing, on top of what the same command has changed already."""
    decision.set_fields_of_any_group(CASUALTIES, listing_id, **values)


def in_order(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple(sorted(steps, key=lambda each: each.when))
