"""Says in a sentence where somebody is, for the roll, for family services and for paper."""

from collections.abc import Iterator, Mapping
from typing import Any

from forms.fields import Text
from forms.fields.text import joined
from forms.fields.times import clock, day_and_clock
from forms.scene.casualties import NOT_IN_A_SHELTER, Casualty, Status, hospital_name
from forms.scene.persons import Person
from state.features.sites import site_names
from state.incident import Incident, derived
from state.people.admissions import is_admitted
from state.registers import AMBULANCES, HOSPITALS, SHELTERS, Register


@derived
def linked_names(incident: Incident) -> dict[str, str]:
    """Returns by its id the present name of each site, shelter, hospital and ambulance.

    The time at which a shelter closed is there too, under the key that `_closing_of` gives.
    """
    registers: tuple[Register[Any], ...] = (SHELTERS, HOSPITALS, AMBULANCES)
    entries = (each for one in registers for each in incident.entries(one, struck=True))
    closed = {
        _closing_of(each.id): day_and_clock(each.record.closed_at)
        for each in incident.entries(SHELTERS)
        if each.record.closed_at
    }
    return site_names(incident) | {each.id: each.record.name for each in entries} | closed


def _closing_of(shelter_id: str) -> str:
    return f"{shelter_id} closed"


def links_of(person: Person) -> set[str]:
    """Returns the keys of the `linked_names` that a person's `whereabouts` can mention."""
    shelters = [person.stay.shelter_id] if person.stay else []
    hospitals = [person.taken.hospital_id] if person.taken else []
    return {*shelters, *map(_closing_of, shelters), *hospitals}


def _stay_words(stay: Casualty, names: Mapping[str, str]) -> Text:
    place = f"{names.get(stay.shelter_id, '')} {stay.room}".strip()
    if stay.left_shelter_at:
        left = day_and_clock(stay.left_shelter_at)
        return Text(f"{left} 離開{place}", f"left {place} at {left}")
    if closed := names.get(_closing_of(stay.shelter_id)):
        return Text(
            f"原安置於{place}（{closed} 撤除）", f"was at {place}, which closed at {closed}"
        )
    return Text(f"安置於{place}", f"housed at {place}")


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
            f"{went_in} 返家取物，{due} 應撤出", f"visiting home since {went_in}, due out at {due}"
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
    elif (stay := person.stay) and person.status not in NOT_IN_A_SHELTER:
        yield _stay_words(stay, names)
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
