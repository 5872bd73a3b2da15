"""Says in a sentence where somebody is, for the roll, for family services and for paper."""

from collections.abc import Iterator, Mapping
from typing import Any

from forms.fields import Text
from forms.fields.text import joined
from forms.fields.times import clock, day_and_clock
from forms.scene.casualties import Status, hospital_name
from forms.scene.persons import Person
from state.features.sites import site_names
from state.incident import Incident, derived
from state.people.admissions import is_admitted
from state.registers import AMBULANCES, HOSPITALS, SHELTERS, Register


@derived
def linked_names(incident: Incident) -> dict[str, str]:
    """Returns by its id the present name of each site, shelter, hospital and ambulance."""
    registers: tuple[Register[Any], ...] = (SHELTERS, HOSPITALS, AMBULANCES)
    entries = (each for one in registers for each in incident.entries(one, struck=True))
    return site_names(incident) | {each.id: each.record.name for each in entries}


def hospital_of(person: Person, names: Mapping[str, str]) -> Text:
    taken = person.taken
    return hospital_name(names.get(taken.hospital_id, taken.hospital) if taken else "")


def aftercare(person: Person) -> Iterator[Text]:
    if mortuary := person.fact("mortuary"):
        yield Text(f"停放於{mortuary}", f"the body is at {mortuary}")
    if released_at := person.fact("released_at"):
        at, to = day_and_clock(released_at), person.fact("released_to") or ""
        yield Text(f"{at} 已發還 {to}", f"released to {to} at {at}")
    elif person.fact("identified_at"):
        by = person.fact("identified_by") or ""
        yield Text(f"身分已確認（{by}），尚未發還", f"identified ({by}), not yet released")
    else:
        yield Text("身分尚未確認", "not yet identified")


def _facts(person: Person, names: Mapping[str, str]) -> Iterator[Text]:
    last = person.steps[-1]
    if visit := person.visit:
        went_in, due = day_and_clock(visit.went_in), clock(visit.due)
        yield Text(
            f"{went_in} 返家取物，{due} 應出來", f"visiting home since {went_in}, due out at {due}"
        )
    if (hospital := hospital_of(person, names)).zh:
        listed = is_admitted(person)
        yield Text(
            hospital.zh + "（院方已確認）" * listed, hospital.en + " (confirmed by it)" * listed
        )
    elif person.waiting_since:
        yield Text("在現場等候後送", "on scene, waiting for transport")
    if person.status is Status.DEAD:
        yield from aftercare(person)
    elif (stay := person.stay) and person.status is not Status.HOSPITAL:
        place = f"{names.get(stay.shelter_id, '')} {stay.room}".strip()
        left = stay.left_shelter_at and day_and_clock(stay.left_shelter_at)
        yield (
            Text(f"{left} 離開{place}", f"left {place} at {left}")
            if left
            else Text(f"安置於{place}", f"housed at {place}")
        )
    if person.heard_of:
        at, said_by = day_and_clock(last.when[0]), last.said_by
        yield Text(f"{at} 據{said_by}", f"{at}, said {said_by}") if said_by else Text(at, at)


def whereabouts(person: Person, names: Mapping[str, str]) -> Text:
    """Returns what is known of where a person is, beyond their status. See `linked_names`."""
    facts = list(_facts(person, names))
    return Text(" · ".join(each.zh for each in facts), " · ".join(each.en for each in facts))


def sources(person: Person) -> Text:
    """Names the lists that a person is on."""
    listed = ((e.casualty.source, e.casualty.list_name) for e in person.listings)
    return joined(
        Text(*(f"{kind} {name}".strip() for kind in source.label))
        for source, name in dict.fromkeys(listed)
        if source
    )
