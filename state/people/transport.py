"""Sends patients to hospital by ambulance, and sets each hospital's load against its capacity."""

from collections import Counter
from collections.abc import Mapping
from itertools import takewhile
from typing import Annotated, NamedTuple

from forms.fields import Line, Link, Problem, Record, Text
from forms.fields.names import match_key
from forms.people.building import names_in
from forms.people.transport import Ambulance, Hospital, Trip
from forms.scene.casualties import Status, Step, Triage, hospital_name
from forms.scene.persons import TRANSPORTED, Person
from state.command import command, editing, striking
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.people.hospitals import hospital_called, listed_hospital
from state.people.triage import colours
from state.refusal import Conflict
from state.registers import AMBULANCES, HOSPITALS, TRIPS
from state.roles import SECTIONS
from state.scene.casualties import Overtaking, record_step
from state.scene.listings import Chosen, change, chosen, personal_command
from state.scene.toll import census, hospital_loads

edit_ambulance = editing("ambulance", AMBULANCES, SECTIONS)
strike_ambulance = striking("ambulance", AMBULANCES, SECTIONS)


class Fleet(Record):
    name: Annotated[
        str,
        Line(
            "救護車代號",
            "Ambulances",
            required=True,
            limit=600,
            hint=Text("多輛用頓號或逗號隔開", "Separate several with commas"),
        ),
    ]


def _listed_ambulance(decision: Decision, name: str) -> str:
    """Returns the id of the ambulance that has a name, and lists it if it is new."""
    listed = decision.all_latest(AMBULANCES)
    if known := [id for id, each in listed.items() if match_key(each.name) == match_key(name)]:
        return known[0]
    if len(name) > 40:
        raise Problem(
            "救護車代號：每輛最多 40 字", "Ambulances: each at most 40 characters", "name"
        )
    first = decision.event == "ambulance.added" and not decision.added(AMBULANCES)
    id = decision.command_id + ("" if first else f":ambulance{decision.added(AMBULANCES)}")
    decision.save_record(AMBULANCES, id, Ambulance(name=name))
    return id


@command("ambulance.add", "ambulance.added", Text("新增救護車", "Add ambulances"), SECTIONS, Fleet)
def add_ambulance(decision: Decision) -> None:
    for name in names_in(decision.given(Fleet).name):
        _listed_ambulance(decision, name)


class Journey(Record):
    """Where patients go and in what. Each is picked by its id, or else named."""

    ambulance_id: Annotated[str, Link("救護車", "Ambulance", to="ambulances", hidden=True)] = ""
    ambulance: Annotated[str, Line("救護車", "Ambulance", limit=40, picks="ambulances")] = ""
    hospital_id: Annotated[str, Link("醫院", "Hospital", to="hospitals", hidden=True)] = ""
    hospital: Annotated[str, Line("醫院", "Hospital", limit=40, picks="hospitals")] = ""


def _of_ambulance(entry: Entry[Trip]) -> list[str]:
    return [entry.record.ambulance_id] if entry.record.ambulance_id else []


def _trips(incident: Incident, ambulance_id: str) -> list[Entry[Trip]]:
    trips = incident.collection(TRIPS).groups(_of_ambulance)[ambulance_id].values()
    return sorted(trips, key=lambda each: (each.record.left_at, each.id))


def _bring_back(decision: Decision, ambulance_id: str) -> None:
    for trip in _trips(decision.incident, ambulance_id):
        if trip.record.back_at is None and trip.record.left_at <= decision.at:
            decision.set_fields(trip, back_at=decision.at)


def _destination(decision: Decision) -> tuple[str, str]:
    given = decision.given(Journey)
    picked = decision.incident.entry(HOSPITALS, given.hospital_id)
    if picked and not picked.struck:
        return picked.id, picked.record.name
    if not (name := picked.record.name if picked else given.hospital):
        raise Problem("醫院：必須填寫", "Hospital: is required", "hospital")
    return listed_hospital(decision, name)


@personal_command(
    "transport", "transported", Text("後送", "Send to hospital"), Chosen, Journey, Overtaking, Late
)
def transport(decision: Decision) -> None:
    """Sends patients off together. A full hospital is only warned about, since they have gone."""
    given, (hospital_id, hospital) = decision.given(Journey), _destination(decision)
    # A trip that is entered late may carry somebody who has died since.
    patients = [each for each in chosen(decision) if each.status_at(decision.at) is not Status.DEAD]
    if not patients:
        raise Conflict("對象：已登記死亡", "People: they are listed as dead", "person_ids")
    ambulance_id = given.ambulance_id or (
        given.ambulance and _listed_ambulance(decision, given.ambulance)
    )
    # An ambulance that loads again has evidently come back, whether or not anybody said so.
    _bring_back(decision, ambulance_id)
    later = [e.record.left_at for e in _trips(decision.incident, ambulance_id)]
    back_at = min((each for each in later if each > decision.at), default=None)
    trip = Trip(
        ambulance_id=ambulance_id, hospital_id=hospital_id, left_at=decision.at, back_at=back_at
    )
    decision.save_record(TRIPS, decision.command_id, trip)
    where = {"hospital": hospital, "hospital_id": hospital_id, "trip_id": decision.command_id}
    for patient in patients:
        record_step(decision, patient, Status.HOSPITAL, **where)
    ambulance, to = decision.latest(AMBULANCES, ambulance_id), hospital_name(hospital)
    which = colours(Counter(each.triage for each in patients if each.triage))
    zh, en = (f"（{which.zh}）", f" ({which.en})") if which.zh else ("", "")
    decision.note(
        (f"{ambulance.name} 載" if ambulance else "") + f"傷患 {len(patients)} 人{zh}送往{to.zh}",
        f"{len(patients)}{en} sent to {to.en}" + (f" in {ambulance.name}" if ambulance else ""),
    )


@command(
    "ambulance.return",
    "ambulance.returned",
    Text("登記返回", "Mark as back"),
    SECTIONS,
    Target,
    Late,
)
def ambulance_returns(decision: Decision) -> None:
    _bring_back(decision, decision.target(AMBULANCES).id)


def _on_trips(person: Person) -> set[str]:
    return {step.trip_id for step in person.steps if step.trip_id}


def _take_off(decision: Decision, patient: Person, trip_id: str) -> None:
    """Removes a trip from a patient's steps, unless the hospital has listed them since."""
    place, left = next(each for each in enumerate(patient.steps) if each[1].trip_id == trip_id)
    # A change of colour after the trip was recorded as a step in hospital, without naming one.
    recoloured = list(
        takewhile(
            lambda each: each.status is Status.HOSPITAL and each.triage and not each.hospital,
            patient.steps[place + 1 :],
        )
    )
    instead: dict[Step, Step | None] = {left: left.model_copy(update={"trip_id": ""})}
    if not left.admitted:
        instead = {left: None}
        if not (place and patient.steps[place - 1].status is Status.HOSPITAL):
            instead |= {e: e.model_copy(update={"status": Status.INJURED}) for e in recoloured}
    for listing in patient.listings:
        steps = (instead.get(each, each) for each in listing.casualty.steps)
        change(decision, listing.id, steps=tuple(filter(None, steps)))


@personal_command("undo_transport", "transport_undone", Text("取消後送", "Undo the trip"), Target)
def undo_transport(decision: Decision) -> None:
    """Takes back a trip that was recorded in error, which puts its patients back in the queue."""
    trip = decision.target(TRIPS)
    patients = list(census(decision.incident).groups(_on_trips)[trip.id].values())
    for patient in patients:
        _take_off(decision, patient, trip.id)
    decision.save_record(TRIPS, trip.id, trip.record, struck=True)
    to = hospital_called(decision.incident, trip.record.hospital_id, "")
    decision.note(
        f"取消誤登的後送：{len(patients)} 人往{to.zh}",
        f"A trip was recorded in error: {len(patients)} to {to.en}",
    )


class Run(NamedTuple):
    """A trip as a board shows it."""

    id: str
    trip: Trip
    ambulance: str
    hospital: Text
    patients: tuple[tuple[Triage | None, int], ...]


def _by_colour(patients: Mapping[str, Person]) -> tuple[tuple[Triage | None, int], ...]:
    counts = Counter(each.triage for each in patients.values())
    return tuple((each, counts[each]) for each in (*Triage, None) if counts[each])


def run_of(incident: Incident, entry: Entry[Trip]) -> Run:
    trip, aboard = entry.record, census(incident).groups(_on_trips).summaries(_by_colour)
    ambulance, hospital = (
        incident.entry(AMBULANCES, trip.ambulance_id),
        incident.entry(HOSPITALS, trip.hospital_id),
    )
    name = hospital_name(hospital.record.name if hospital else "")
    return Run(
        entry.id, trip, ambulance.record.name if ambulance else "", name, aboard.get(entry.id, ())
    )


class Duty(NamedTuple):
    ambulance: Entry[Ambulance]
    trips: int
    away: Run | None  # the trip from which it has not come back


def _latest(trips: Mapping[str, Entry[Trip]]) -> tuple[int, Entry[Trip]]:
    return len(trips), max(trips.values(), key=lambda each: (each.record.left_at, each.first.seq))


@derived
def fleet(incident: Incident) -> list[Duty]:
    latest, duties = incident.collection(TRIPS).groups(_of_ambulance).summaries(_latest), []
    for each in incident.entries(AMBULANCES):
        count, last = latest.get(each.id, (0, None))
        away = run_of(incident, last) if last and not last.record.back_at else None
        duties.append(Duty(each, count, away))
    return duties


class Receiving(NamedTuple):
    """A hospital, with the living patients of each colour who have been sent there."""

    name: Text
    entry: Entry[Hospital] | None  # None for a hospital that is only a name on somebody's steps
    sent: Counter[Triage | None]

    def capacity(self, colour: Triage) -> int | None:
        return self.entry.record.capacity(colour) if self.entry else None

    @property
    def over(self) -> dict[Triage, int]:
        """Returns by how many patients each colour exceeds what the hospital can take."""
        limits = ((each, self.capacity(each)) for each in TRANSPORTED)
        return {e: self.sent[e] - n for e, n in limits if n is not None and self.sent[e] > n}


@derived
def receiving(incident: Incident) -> list[Receiving]:
    """Lists the hospitals in the order in which they were added, so that none moves under a tap."""
    loads = [each for each in hospital_loads(incident) if each.hospital]
    sent = {each.hospital_id: each.by_triage for each in loads}
    listed = [
        Receiving(hospital_name(each.record.name), each, sent.get(each.id, Counter()))
        for each in incident.entries(HOSPITALS)
    ]
    named = (
        Receiving(e.hospital, None, e.by_triage) for e in loads if e.hospital and not e.hospital_id
    )
    return [*listed, *sorted(named, key=lambda each: each.name)]
