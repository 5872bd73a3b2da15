"""What storing or undoing an import has to take care of when its rows are people."""

from typing import Any

from forms.scene.casualties import Casualty
from state.decision import Decision
from state.event import Change
from state.import_outcome import Outcome
from state.incident import Incident
from state.registers import CASUALTIES, IMPORTS, Register
from state.scene.listings import person_of


def is_overtaken(incident: Incident, register: Register[Any], outcome: Outcome) -> bool:
    """Says whether another import, or a change to one of these rows, came while the file was read.

    Other writes to the register do not count, because triage does not pause for an import.
    """
    entries = (incident.entry(register, each.entry) for each in outcome.changes)
    return incident.changed_at(IMPORTS) > outcome.version or any(
        each and each.seq > outcome.version for each in entries
    )


def merged_into(incident: Incident) -> set[str]:
    """Returns the ids of the listings that others have been merged into."""
    return {each.merged_into_id for each in incident.records(CASUALTIES)}


def store_change(decision: Decision, change: Change) -> None:
    """Adds an import's change to a decision.

    Changes are added as they are, for speed. One to somebody who is housed is saved as a command
    would save it, so that their shelter counts its men and women again.
    """
    incident = decision.incident
    entry = incident.entry(CASUALTIES, change.entry) if change.kind == CASUALTIES.name else None
    if entry and not entry.struck and person_of(incident, entry).stay:
        record = Casualty.model_validate(entry.record.model_dump(mode="json") | change.values)
        decision.save_record(CASUALTIES, entry.id, record, struck=change.struck)
    else:
        decision.changes.append(change)
