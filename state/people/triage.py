"""Records a patient's triage colour with one tap, and counts those who wait for transport."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import datetime
from operator import attrgetter
from typing import Annotated, NamedTuple

from forms.fields import Choice, Flag, Line, Record, Text
from forms.fields.text import joined
from forms.references import AtSite
from forms.scene.casualties import Casualty, Status, Step, Tag, Triage, is_own_number
from forms.scene.persons import TRANSPORTED, Person
from state.decision import Decision, Late
from state.features.sites import site_rule
from state.incident import Incident, anonymous
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES
from state.scene.casualties import Overtaking, record_step
from state.scene.duplicates import as_one
from state.scene.listings import (
    change,
    numbers_used,
    own_number,
    person_of,
    personal_command,
    tagged,
)
from state.scene.toll import counted


class Colour(Record):
    triage: Annotated[Triage, Choice("檢傷", "Triage", of=Triage, required=True)]
    site_id: AtSite = ""
    # This names somebody who is listed already, such as a resident who has been brought out.
    entry: Annotated[str, Line("項目", "Entry", hidden=True, limit=200)] = ""
    # A device gave out this number from its own series, so the patient is new whatever is listed.
    fresh: Annotated[bool, Flag("新的編號", "A new number", hidden=True)] = False
    same: Annotated[bool, Flag("同一人", "The same person", hidden=True)] = False


def _retriage(decision: Decision, person: Person, whole: Person) -> None:
    """Adds a colour to `person`. `whole` also has any listings that this command merges in."""
    given = decision.given(Colour)
    # A colour that waited offline must not put a patient in hospital before they had left.
    status = whole.status if decision.live else whole.status_at(decision.at)
    if status is Status.DEAD:
        name = person.called
        raise Conflict(
            f"{name.zh} 已登記死亡。若有誤請在傷亡名冊更正",
            f"{name.en} is listed as dead. If that is wrong, correct it on the register",
            "tag",
        )
    status = status if status is Status.HOSPITAL else Status.INJURED
    record_step(decision, person, status, triage=given.triage)
    if given.site_id and not whole.site(site_rule(decision.incident)):
        change(decision, person.id, site_id=given.site_id)


def _triage_listed(decision: Decision, person: Person, tag: str) -> None:
    """Triages and tags a listed person. If another listing has the tag, asks if they are one."""
    holders = {person_of(decision.incident, each) for each in tagged(decision.incident, tag)}
    if not holders or person in holders:
        _retriage(decision, person, person)
        if tag and not holders:
            change(decision, person.id, tag=tag)
        return
    other = min(holders, key=attrgetter("rank"))
    if not decision.given(Colour).same:
        raise Conflict(
            f"傷票編號：{other.called.zh} 已在名冊上。與 {person.called.zh} 是同一人嗎？",
            f"Tag number: {other.called.en} is listed already. Is that {person.called.en}?",
            "tag",
            offers=[Offer(Text("同一人：合併", "The same person: merge them"), {"same": True})],
        )
    # The triage says which status holds, so there is nothing to ask about the merge.
    _retriage(decision, person, as_one(decision, other, person))
    for listing in other.listings:
        change(decision, listing.id, merged_into_id=person.id)


@personal_command("triage", "triaged", Text("檢傷", "Triage"), Colour, Tag, Overtaking, Late)
def triage(decision: Decision) -> None:
    incident, given, tag = decision.incident, decision.given(Colour), decision.given(Tag).tag
    known = tagged(incident, tag) if tag and not given.fresh else []
    if given.entry:
        person = person_of(incident, decision.target(CASUALTIES))
        keeps_theirs = given.fresh and person.tag and not is_own_number(person.tag)
        _triage_listed(decision, person, "" if keeps_theirs else tag)
    elif known:
        person = person_of(incident, known[-1])
        _retriage(decision, person, person)
        if not decision.live:
            # A device that was offline took this for a new patient, and its later commands name
            # them by this command's id.
            again = Casualty(tag=tag, merged_into_id=person.id)
            decision.save_record(CASUALTIES, decision.command_id, again)
    else:
        step = Step(status=Status.INJURED, triage=given.triage, at=decision.at, seq=decision.seq)
        patient = Casualty(tag=tag or own_number(incident), steps=(step,), site_id=given.site_id)
        decision.save_record(CASUALTIES, decision.command_id, patient)


class Queue(NamedTuple):
    people: int = 0
    since: datetime | None = None  # when the one who has waited longest was triaged


def _waiting_as(person: Person) -> Iterator[Triage]:
    if person.waiting_since and person.triage:
        yield person.triage


def _queue(patients: Mapping[str, Person]) -> Queue:
    return Queue(len(patients), min(map(attrgetter("waiting_since"), patients.values())))


@anonymous
def waiting(incident: Incident) -> dict[Triage, Queue]:
    """Returns the patients of each colour who have been triaged and have not left the scene."""
    queues = counted(incident).groups(_waiting_as).summaries(_queue)
    return {colour: queues.get(colour, Queue()) for colour in TRANSPORTED}


def _awaits_confirming(person: Person) -> list[bool]:
    return [person.triage is Triage.BLACK and person.status is not Status.DEAD]


@anonymous
def black_tags(incident: Incident) -> int:
    """Counts the people with a black tag whose death nobody has recorded."""
    return counted(incident).counts(_awaits_confirming)[True]


def _colour(person: Person) -> list[Triage]:
    return [person.triage] if person.triage else []


def triaged(incident: Incident) -> Counter[Triage]:
    """Counts everybody who has been triaged, by their latest colour."""
    return counted(incident).counts(_colour).copy()


def colours(counts: Mapping[Triage, int]) -> Text:
    """Words counts by colour, as in 紅 1、黃 2."""
    return joined(
        Text(f"{each.label.zh} {counts[each]}", f"{counts[each]} {each.label.en.lower()}")
        for each in Triage
        if counts.get(each)
    )


def series_used(incident: Incident) -> set[int]:
    """Returns the number of every series, such as the 2 of T2-17, that a tag has come from."""
    found = (re.fullmatch(r"t([0-9]{1,4})-[0-9]+", each) for each in numbers_used(incident))
    return {int(each[1]) for each in found if each}
