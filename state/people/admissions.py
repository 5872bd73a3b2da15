"""Reconciles the hospitals' own lists of admissions with the patients who were sent to them."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Annotated, NamedTuple

from forms.fields import Line, Record, Text
from forms.fields.names import is_a_name
from forms.people.transport import Admission
from forms.scene.casualties import Casualty, Source, Status, Step, hospital_key
from forms.scene.persons import Person
from state.decision import Decision, Target
from state.entry import Entry
from state.incident import Incident, anonymous
from state.people.hospitals import hospital_called, hospital_meant, listed_hospital
from state.people.matches import family_of, likenesses, may_be_the_name, spelling
from state.refusal import Conflict, NotFound
from state.registers import ADMISSIONS, CASUALTIES
from state.scene.casualties import record_step
from state.scene.listings import change, own_number, person_of, personal_command, tagged
from state.scene.toll import census

MOST_OFFERED = 4
_DIED = re.compile(r"死亡|不治|往生|\b(?:dead|died|deceased|expired|doa)\b", re.IGNORECASE)


class Unreconciled(NamedTuple):
    """A hospital's row that has not been matched yet, with the ids of the people it may be."""

    id: str
    agrees: bool  # Its tag is that of the first candidate alone, and nothing speaks against them.
    candidate_ids: tuple[str, ...]


def _is_open(entry: Entry[Admission]) -> list[bool]:
    return [not entry.record.person_id]


def _contradicts(row: Admission, person: Person) -> bool:
    name, sex = person.fact("name") or "", person.fact("sex")
    return (
        (is_a_name(name) and is_a_name(row.name) and not may_be_the_name(row.name, name))
        or (None not in (sex, row.sex) and sex != row.sex)
        or (person.status is Status.DEAD and person.hospital is None)
    )


def _unreconciled(incident: Incident, entry: Entry[Admission]) -> Unreconciled:
    row = entry.record
    by_tag = list({person_of(incident, each): None for each in tagged(incident, row.tag)})
    alike = census(incident).groups(likenesses)[family_of(row.name)] if is_a_name(row.name) else {}
    by_name = [
        each for each in alike.values() if may_be_the_name(row.name, each.fact("name") or "")
    ]
    by_name.sort(key=lambda each: (not each.is_a_casualty, each.rank))
    agrees = len(by_tag) == 1 and not _contradicts(row, by_tag[0])
    ids = dict.fromkeys(each.id for each in (*by_tag, *by_name))
    return Unreconciled(entry.id, agrees, tuple(ids)[:MOST_OFFERED])


@anonymous
def unreconciled(incident: Incident) -> list[Unreconciled]:
    rows = incident.collection(ADMISSIONS).groups(_is_open)[True].values()
    ordered = sorted(rows, key=lambda each: (each.record.hospital, each.record.tag, each.id))
    return [_unreconciled(incident, each) for each in ordered]


def is_admitted(person: Person) -> bool:
    """Says whether the hospital that a person is in has listed them itself."""
    return bool(person.taken and person.taken.admitted)


def _not_admitted_at(person: Person) -> Iterator[tuple[str, str]]:
    if person.taken and not is_admitted(person):
        yield person.taken.hospital_id, person.taken.hospital


def _hospital_id(incident: Incident, id: str, typed: str) -> str:
    """Identifies a hospital by its id, or by its name's key if it is not listed."""
    known = hospital_meant(incident, id, typed)
    return known.id if known else hospital_key(typed)


def _named_hospital(entry: Entry[Admission]) -> list[str]:
    return [entry.record.hospital]


@anonymous
def not_on_their_list(incident: Incident) -> list[str]:
    """Returns the ids of patients who were sent to a hospital whose list does not have them."""
    named = incident.collection(ADMISSIONS).counts(_named_hospital)
    if not named:
        return []
    which = partial(_hospital_id, incident)
    reporting = {which("", each) for each in named}
    pending = {each.candidate_ids[0] for each in unreconciled(incident) if each.agrees}
    sent = census(incident).groups(_not_admitted_at)
    found = (one for key in sent.keys() if which(*key) in reporting for one in sent[key].values())  # noqa: SIM118
    return [id for _, id in sorted(each.rank for each in found) if id not in pending]


def _step_confirmed(incident: Incident, row: Admission, person: Person) -> Step | None:
    """Returns the step that took a person to a row's hospital, if the row is about that stay.

    A list often comes after the patient has been discharged or moved, and must not bring them back.
    """

    def is_there(step: Step) -> bool:
        ours = _hospital_id(incident, step.hospital_id, step.hospital)
        return bool(step.hospital) and ours == _hospital_id(incident, "", row.hospital)

    there = next(filter(is_there, reversed(person.steps)), None)
    came_again = row.at and row.at > person.steps[-1].when[0]
    return there if there == person.taken or not came_again else None


def _died(entry: Entry[Admission]) -> list[str]:
    row = entry.record
    return [row.person_id] if row.person_id and _DIED.search(row.condition) else []


@anonymous
def reported_dead(incident: Incident) -> list[str]:
    """Returns the ids of people whose hospital says that they died, and whose steps do not."""
    ids = incident.collection(ADMISSIONS).counts(_died)
    listings = filter(None, (incident.entry(CASUALTIES, each) for each in ids))
    people = {person_of(incident, each) for each in listings if not each.struck}
    return sorted(each.id for each in people if each.status is not Status.DEAD)


def differs(incident: Incident, row: Admission, person: Person) -> bool:
    """Says whether a patient's row tells of a death, or of a hospital they were not sent to."""
    if _DIED.search(row.condition) and person.status is not Status.DEAD:
        return True
    taken = person.taken
    sent_to = taken and hospital_called(incident, taken.hospital_id, taken.hospital)
    return sent_to != hospital_called(incident, "", row.hospital)


def _admit(decision: Decision, entry: Entry[Admission], person: Person) -> None:
    """Completes a person from a hospital's row, and places them in that hospital."""
    row, (hospital_id, hospital) = entry.record, listed_hospital(decision, entry.record.hospital)
    details = {name: getattr(row, name) for name in ("sex", "age") if person.fact(name) is None}
    known = person.fact("name") or ""
    if is_a_name(row.name) and (not is_a_name(known) or "?" in spelling(known)):
        details["name"] = row.name
    if row.tag and not person.tag and not tagged(decision.incident, row.tag):
        details["tag"] = row.tag
    if row.condition:
        earlier = person.listings[0].casualty.condition
        details["condition"] = f"{earlier}\n{hospital}：{row.condition}".strip()
    if taken := _step_confirmed(decision.incident, row, person):
        for listing in person.listings:
            steps = tuple(
                each.model_copy(update={"admitted": True}) if each == taken else each
                for each in listing.casualty.steps
            )
            change(decision, listing.id, steps=steps)
    elif person.status is not Status.DEAD:
        # The hospital has them now, so its word comes after whatever the post has recorded.
        arrived = min(row.at or decision.at, decision.at)
        at = max(arrived, person.steps[-1].when[0]) if person.heard_of else arrived
        where = {"hospital": hospital, "hospital_id": hospital_id, "admitted": True}
        triage = None if person.triage else row.triage
        record_step(decision, person, Status.HOSPITAL, at=at, triage=triage, **where)
    change(decision, person.id, **details)
    decision.set_fields(entry, person_id=person.id)


def _open_row(decision: Decision) -> Entry[Admission]:
    entry = decision.target(ADMISSIONS)
    if entry.record.person_id:
        raise Conflict("這一列已經有人核對過", "this row has been reconciled already", "entry")
    return entry


class Patient(Record):
    person: Annotated[
        str, Line("是哪個傷票編號", "Which tag number", required=True, limit=200, picks="tags")
    ]


@personal_command("admit", "admitted", Text("核對收治", "Match an admission"), Target, Patient)
def admit(decision: Decision) -> None:
    incident, entry, meant = decision.incident, _open_row(decision), decision.given(Patient).person
    by_id = incident.entry(CASUALTIES, meant)
    found = [by_id] if by_id and not by_id.struck else tagged(incident, meant)
    if len(people := {person_of(incident, each) for each in found}) != 1:
        raise NotFound(
            f"是哪個傷票編號：名冊上有 {len(people)} 筆 {meant}",
            f"Which tag number: {len(people)} listings are {meant}",
            "person",
        )
    _admit(decision, entry, people.pop())


@personal_command("admit_all", "all_admitted", Text("套用相符的收治", "Apply those that agree"))
def admit_all(decision: Decision) -> None:
    incident, done = decision.incident, set[str]()
    for each in unreconciled(incident):
        entry = incident.entry(ADMISSIONS, each.id)
        # If two rows have one tag, the second is left for a person to look at.
        if entry and each.agrees and each.candidate_ids[0] not in done:
            done.add(each.candidate_ids[0])
            _admit(decision, entry, census(incident).items[each.candidate_ids[0]])
    if done:
        count = len(done)
        decision.note(f"醫院名單核對相符 {count} 人", f"Confirmed by the hospitals' lists: {count}")


@personal_command("admit_new", "admitted_new", Text("另列一人", "List as another person"), Target)
def admit_new(decision: Decision) -> None:
    """Lists a patient whom the post never saw, such as one who went to hospital by taxi."""
    entry = _open_row(decision)
    row, (hospital_id, hospital) = entry.record, listed_hospital(decision, entry.record.hospital)
    step = Step(
        status=Status.HOSPITAL,
        triage=row.triage,
        hospital=hospital,
        hospital_id=hospital_id,
        admitted=True,
        at=min(row.at or decision.at, decision.at),
        seq=decision.seq,
    )
    patient = Casualty(
        tag=row.tag or own_number(decision.incident),
        steps=(step,),
        source=Source.HOSPITAL,
        list_name=hospital,
        **{name: getattr(row, name) for name in ("name", "sex", "age", "condition")},
    )
    decision.save_record(CASUALTIES, decision.command_id, patient)
    decision.set_fields(entry, person_id=decision.command_id)


@personal_command(
    "strike_admission", "admission_struck", Text("與本案無關", "Not this incident's"), Target
)
def strike_admission(decision: Decision) -> None:
    entry = decision.target(ADMISSIONS, struck=True)
    decision.save_record(ADMISSIONS, entry.id, entry.record, struck=True)


@personal_command(
    "add_admission", "admission_added", Text("醫院來電回報", "A hospital's call"), Admission
)
def add_admission(decision: Decision) -> None:
    decision.save_sent_fields(ADMISSIONS, decision.command_id)
