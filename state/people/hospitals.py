"""The hospitals that patients are sent to, and which of them a name means."""

from forms.fields import Text
from forms.people.transport import Hospital
from forms.scene.casualties import hospital_key, hospital_name
from state.command import adding, editing, striking
from state.decision import Decision
from state.entry import Entry
from state.fold.references import namings
from state.incident import Incident, anonymous
from state.refusal import Conflict
from state.registers import HOSPITALS
from state.roles import SECTIONS

add_hospital = adding("hospital", HOSPITALS, SECTIONS)
edit_hospital = editing("hospital", HOSPITALS, SECTIONS)
strike_hospital = striking("hospital", HOSPITALS, SECTIONS)


@anonymous
def _ids_by_name(incident: Incident) -> dict[str, str]:
    entries = incident.entries(HOSPITALS)
    former = {hospital_key(one.name): each.id for each in entries for one in namings(each)}
    return former | {hospital_key(each.record.name): each.id for each in entries}


def hospital_meant(incident: Incident, hospital_id: str, typed: str) -> Entry[Hospital] | None:
    """Returns the hospital with an id, or else the one that has or once had a typed name."""
    entry = incident.entry(HOSPITALS, hospital_id)
    if entry and not entry.struck:
        return entry
    return incident.entry(HOSPITALS, _ids_by_name(incident).get(hospital_key(typed), ""))


def hospital_called(incident: Incident, hospital_id: str, typed: str) -> Text:
    known = hospital_meant(incident, hospital_id, typed)
    return hospital_name(known.record.name if known else typed)


def listed_hospital(decision: Decision, typed: str) -> tuple[str, str]:
    """Returns the id and the name of the hospital that a name means, and lists it if it is new."""
    if known := hospital_meant(decision.incident, "", typed):
        return known.id, known.record.name
    listed = decision.all_latest(HOSPITALS)
    for id, each in listed.items():
        if hospital_key(each.name) == hospital_key(typed):
            return id, each.name
    id = f"{decision.command_id}:hospital{decision.added(HOSPITALS)}"
    return id, decision.save_record(HOSPITALS, id, Hospital(name=hospital_name(typed).zh)).name


def _one_of_each(decision: Decision, entry_id: str) -> None:
    listed = decision.all_latest(HOSPITALS)
    if (hospital := listed.pop(entry_id, None)) is None:
        return
    for other in listed.values():
        if hospital_key(other.name) == hospital_key(hospital.name):
            raise Conflict(
                f"醫院：已經有「{other.name}」，請改按那一列的「修改」",
                f'Hospital: "{other.name}" is listed already. Edit that row',
                "name",
            )


FOLLOWERS = ((HOSPITALS, _one_of_each),)
