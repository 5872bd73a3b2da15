"""Works out what importing a hospital's list would change. Reconciling it comes afterwards."""

import re
from collections.abc import Hashable

from forms.fields import Text
from forms.fields.names import is_a_name, match_key
from forms.people.transport import Admission
from forms.scene.casualties import HOSPITALS, hospital_key, hospital_name, tag_key
from forms.tables.cells import Question
from forms.tables.result import Reading, Row
from state.event import Change
from state.import_outcome import UNDONE, Outcome, differences, news
from state.incident import Incident
from state.people.hospitals import hospital_meant
from state.people.lists.listing import hashed_id, taken_from_file
from state.people.lists.pairing import Likeness, Pairing, may_be_one
from state.people.matches import may_be_the_name, spelling
from state.people.transport import receiving
from state.registers import ADMISSIONS

_LONGEST_NAME = 40


def _hospital(incident: Incident, reading: Reading) -> str:
    """Asks whose list it is. A title or a file's name that names one hospital answers that."""
    known = [each.name for each in receiving(incident)]
    options = {each.zh: each for each in (*known, *HOSPITALS)}
    heading = f"{reading.title} {reading.sheet} {reading.choices.file}"
    named = [each for each in options if hospital_key(each) in match_key(heading)]
    if not named:
        named = re.findall(r"[^\W\d_]{2,20}?醫院(?:\w{2,4}院區)?", heading)[:1]
    # A program may name a hospital that is not among the options.
    answered = "".join(filter(str.isprintable, reading.choices.answers.get("hospital", "")))
    for each in filter(None, (*named, answered.strip()[:_LONGEST_NAME])):
        options.setdefault(each, hospital_name(each))
    asked = Text("這是哪一家醫院的名單？", "Which hospital's list is this?")
    default = named[0] if len(named) == 1 else ""
    return reading.answer(Question("hospital", asked, options, default)) or ""


def _at(row: Row, hospital: str) -> Row:
    if "hospital" in row.given or not hospital:
        return row
    record = row.record.model_copy(update={"hospital": hospital})
    return row._replace(record=record, given=(*row.given, "hospital"))


def _particulars(row: Admission) -> Hashable:
    return row.sex, row.age, row.triage, row.condition


def _likenesses(incident: Incident) -> tuple[Likeness, ...]:
    def where(each: Admission) -> str:
        known = hospital_meant(incident, "", each.hospital)
        return known.id if known else hospital_key(each.hospital)

    def tags_agree(one: Admission, other: Admission) -> bool:
        return not (one.tag and other.tag) and may_be_one(one, other)

    def names_agree(one: Admission, other: Admission) -> bool:
        named = is_a_name(one.name) and is_a_name(other.name)
        return not named or may_be_the_name(one.name, other.name)

    return (
        Likeness(lambda e: (where(e), tag_key(e.tag), spelling(e.name), _particulars(e))),
        Likeness(lambda each: each.tag and (where(each), tag_key(each.tag)), names_agree),
        Likeness(lambda e: e.name and (where(e), spelling(e.name), _particulars(e)), tags_agree),
        Likeness(lambda each: each.name and (where(each), spelling(each.name)), tags_agree),
        Likeness(lambda each: each.tag and (where(each), tag_key(each.tag))),
    )


def admissions_outcome(incident: Incident, reading: Reading) -> Outcome:
    if not all("hospital" in row.given for row in reading.rows):
        hospital = _hospital(incident, reading)
        reading.rows = [_at(row, hospital) for row in reading.rows]
    stored = incident.entries(ADMISSIONS, struck=True)
    entries = [each for each in stored if not (each.struck and each.stamp.type == UNDONE)]
    paired = Pairing(reading.rows, entries).take(*_likenesses(incident))
    outcome = Outcome(incident.seq)
    for row in reading.rows:
        if not (entry := paired.get(row.key)):
            id = hashed_id(incident.id, incident.seq, row.key)
            values = row.record.model_dump(mode="json", exclude_defaults=True)
        else:
            unlike = set() if entry.struck else set(differences(row, entry.record)) - {"hospital"}
            names = [each for each in news(row, entry) if each in unlike]
            id, values = entry.id, taken_from_file(reading, row, entry, names)
            if values and entry.record.person_id:
                values["person_id"] = ""  # The news has to be reconciled with the person again.
        outcome.counts["known" if not values else "updated" if entry else "added"] += 1
        if values:
            outcome.changes.append(Change(kind=ADMISSIONS.name, entry=id, values=values))
    return outcome
