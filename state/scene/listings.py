"""What the casualty register's commands share. Their log lines give figures, and never say who."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from forms.fields import Record, Text
from forms.scene import toll as rules
from forms.scene.casualties import Casualty, Step, tag_key
from forms.scene.persons import Listing, Person
from state.command import Command, Decide, command
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident
from state.registers import CASUALTIES
from state.roles import SECTIONS
from state.scene.toll import difference, grouped, listing_of, people, reports, toll


def personal_command(
    verb: str, past: str, title: Text, *takes: type[Record], edits: bool = False
) -> Callable[[Decide], Command]:
    def declare(decide: Decide) -> Command:
        def and_note(decision: Decision) -> None:
            decide(decision)
            _note_toll(decision)

        names = (f"casualty.{verb}", f"casualty.{past}")
        return command(*names, title, SECTIONS, *takes, edits=edits, personal=True)(and_note)

    return declare


def _note_toll(decision: Decision) -> None:
    incident = decision.incident
    listings = {entry.id: listing_of(entry) for entry in incident.entries(CASUALTIES)}
    for change in decision.changes:
        known = listings.pop(change.entry, None)
        if not change.struck:
            casualty = Casualty.model_validate(
                (vars(known.casualty) if known else {}) | change.values
            )
            listing = known or Listing(change.entry, casualty, (decision.at, decision.seq))
            merged_in = decision.seq if change.values.get("merged_into_id") else listing.merged_in
            listings[change.entry] = replace(listing, casualty=casualty, merged_in=merged_in)
    after = rules.tally(grouped(listings.values()), reports(incident)).toll
    moved = difference(toll(incident), after)
    if moved.zh:
        decision.note(f"名冊更新：{moved.zh}", f"Casualty register: {moved.en}", why=False)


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
