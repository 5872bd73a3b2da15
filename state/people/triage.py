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
from state.incident import Incident, anonymous
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES
from state.scene.casualties import Overtaking, record_step
from state.scene.duplicates import join
from state.scene.listings import (
    change,
    numbers_used,
    own_number,
    person_of,
    personal_command,
    tagged,
)
from state.scene.toll import census


class Colour(Record):
    triage: Annotated[Triage, Choice("檢傷", "Triage", of=Triage, required=True)]
    site_id: AtSite = ""
    # This names somebody who is listed already, such as a resident who has been brought out.
    entry: Annotated[str, Line("項目", "Entry", hidden=True, limit=200)] = ""
    # A device gave out this number from its own series, so the patient is new whatever is listed.
    fresh: Annotated[bool, Flag("新的編號", "A new number", hidden=True)] = False
    same: Annotated[bool, Flag("同一人", "The same person", hidden=True)] = False


def _retriage(decision: Decision, person: Person) -> None:
    gone = person.status in (Status.HOSPITAL, Status.DEAD)
    status = person.status if gone else Status.INJURED
    if status is Status.DEAD:
        name = person.called
        raise Conflict(
            f"{name.zh} 已登記死亡。若有誤請在傷亡名冊更正",
            f"{name.en} is listed as dead. If that is wrong, correct it on the register",
            "tag",
        )
    record_step(decision, person, status, triage=decision.given(Colour).triage)


def _give_tag(decision: Decision, person: Person, tag: str) -> None:
    """Puts a tag on a listed person. If another listing has it, asks whether they are one."""
    holders = {person_of(decision.incident, each) for each in tagged(decision.incident, tag)}
    if person in holders:
        return
    if not holders:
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
    join(decision, other, person)


@personal_command("triage", "triaged", Text("檢傷", "Triage"), Colour, Tag, Overtaking, Late)
def triage(decision: Decision) -> None:
    incident, given, tag = decision.incident, decision.given(Colour), decision.given(Tag).tag
    known = tagged(incident, tag) if tag and not given.fresh else []
    if given.entry:
        person = person_of(incident, decision.target(CASUALTIES))
        _retriage(decision, person)
        if tag and not (given.fresh and person.tag and not is_own_number(person.tag)):
            _give_tag(decision, person, tag)
    elif known:
        person = person_of(incident, known[-1])
        _retriage(decision, person)
        if not decision.live:
            # A device that was offline took this for a new patient, and its later commands name
            # them by this command's id.
            decision.save_record(
                CASUALTIES, decision.command_id, Casualty(merged_into_id=person.id)
            )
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
    queues = census(incident).groups(_waiting_as).summaries(_queue)
    return {colour: queues.get(colour, Queue()) for colour in TRANSPORTED}


def _colour(person: Person) -> list[Triage]:
    return [person.triage] if person.triage else []


def triaged(incident: Incident) -> Counter[Triage]:
    """Counts everybody who has been triaged, by their latest colour."""
    return census(incident).counts(_colour).copy()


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
