"""Turns an imported file's rows into one event, and undoes an import."""

import hashlib
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from forms.damage.cases import Case, Progress
from forms.fields import Problem, Record, Text
from forms.fields.districts import district_name
from forms.fields.names import match_key
from forms.fields.times import read_time
from forms.organisation import Group
from forms.quick.registers import NOT_ITEMISED, Evacuation, Shelter
from forms.quick.reports import Quick
from forms.quick.returns import Return
from forms.tables.imports import Import
from forms.tables.kinds import GAUGE_READINGS, IMPORTABLES, PEOPLE
from forms.tables.reading import key_of
from forms.tables.repeats import read_more_fully
from forms.tables.result import Reading, Row
from state import registers
from state.addresses.gazetteer import Gazetteer
from state.addresses.locating import located, relocated
from state.command import Command, command
from state.damage.indexing import index_cases
from state.damage.merges import duplicates_of
from state.damage.numbers import numbers_used
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.event import Change
from state.gauges.importing import readings_outcome
from state.gauges.lines import note_levels
from state.import_outcome import APPLIED, KNOWN, UNDONE, differences, news, warn_of_differences
from state.import_outcome import Outcome as Outcome
from state.incident import Incident
from state.people.lists.admitting import admissions_outcome
from state.people.lists.listing import people_outcome
from state.people.lists.storing import is_overtaken, merged_into, store_change
from state.plain_list import PLAIN_LISTS
from state.quick.rows import as_reported
from state.quick.tables import counts_by_district
from state.refusal import Conflict, Forbidden
from state.registers import CASES, IMPORTS, PROFILE, REGISTERS, TOLL, Register
from state.roles import COMMAND_STAFF, DESK, SECTIONS, Clearance, Role, clearance_of
from state.scene.crews import inside
from state.scene.evacuees import true_versions
from state.staging import Staged

_STAMP = re.compile(r"(?:截至|As at) (\d+/\d+/\d+ \d+:\d+)")
_MOST_STATES = 20
# An import never updates these fields of a unit. A departure has to account for the crews inside,
# and a file cannot be asked about them.
_NEVER_UPDATED = ("arrived_at", "left_at", "returned_at", "people_away", "resources_away")


def register_for(kind: str) -> Register[Any]:
    if name := IMPORTABLES[kind].register:
        return REGISTERS[name]
    return next(each for each in REGISTERS.values() if each.record is IMPORTABLES[kind].record)


def importers(kind: str) -> frozenset[Role]:
    if kind in PLAIN_LISTS:
        return PLAIN_LISTS[kind].add.roles
    if kind == "units":
        return DESK
    return SECTIONS if register_for(kind).shared else COMMAND_STAFF


def is_cleared_for(kind: str, role: Role, group: Group | None) -> bool:
    """Says whether somebody may see a kind's rows. Lists of people are for the care roles."""
    personal = kind in IMPORTABLES and IMPORTABLES[kind].personal
    return not personal or clearance_of(role, group) is Clearance.CARE


def may_undo(kind: str, role: Role, group: Group | None) -> bool:
    """Says who may undo an import. The care groups' leads may undo a list of people."""
    personal = IMPORTABLES[kind].personal and is_cleared_for(kind, role, group)
    return role in COMMAND_STAFF or personal


def _by_key(incident: Incident, reading: Reading) -> dict[Hashable, Entry[Any]]:
    """Returns the existing entries under the keys that a file's rows would have.

    This finds entries that were typed in, or came from a file that spelt them differently.
    """
    seen: Counter[Hashable] = Counter()
    found: dict[Hashable, Entry[Any]] = {}
    for entry in incident.entries(register_for(reading.kind.name)):
        key = key_of(reading.kind, entry.record)
        found[key, seen[key]] = entry
        seen[key] += 1
    return found


def _by_earlier_key(reading: Reading, entries: Iterable[Entry[Any]]) -> dict[Hashable, Entry[Any]]:
    """Returns entries under their earlier versions' keys, since a file may predate an edit."""
    earlier = ((old, each) for each in entries for old in list(each.versions())[1:])
    return {(key_of(reading.kind, old.record), 0): each for old, each in earlier}


def _respelt(key: Hashable) -> Hashable:
    """Returns a row's key with its numerals written one way."""
    if isinstance(key, tuple):
        return tuple(map(_respelt, key))
    return match_key(key) if isinstance(key, str) else key


def _read_in_part(
    incident: Incident, reading: Reading, typed: dict[Hashable, Entry[Any]]
) -> dict[int, Entry[Any]]:
    """Returns, by row number, the entries that were imported when less of the file was read."""
    taken = {typed[row.key].id if row.key in typed else id_of(row) for row in reading.rows}
    entries = {e.id: e for e in incident.entries(register_for(reading.kind.name), struck=True)}
    firsts = (list(each.versions())[-1] for id, each in entries.items() if id not in taken)
    stored = {each.id: each.record for each in firsts if each.stamp.type == APPLIED}
    rows = [r for r in reading.rows if stored and r.key not in typed and id_of(r) not in entries]
    return {number: entries[id] for number, id in read_more_fully(reading, rows, stored).items()}


def id_of(row: Row) -> str:
    """Returns the id of the entry that a row adds, which is the same in every file that has it."""
    return "i" + hashlib.sha256(repr(row.key).encode()).hexdigest()[:20]


def outcome_of(
    incident: Incident, reading: Reading, at: datetime, gazetteer: Gazetteer | None = None
) -> Outcome:
    """Works out what importing the rows would change.

    It may add questions and warnings to the reading. It only reads `incident`, which may therefore
    be a copy.
    """
    kind, register = reading.kind, register_for(reading.kind.name)
    if reading.drill and not incident.the(PROFILE).drill:
        raise Conflict(
            "檔案：這是演練的資料，不能匯入正式事件",
            "File: a drill's data cannot go into a real incident",
            "file",
        )
    if kind is GAUGE_READINGS:
        return readings_outcome(incident, reading, at)
    if kind.personal:
        return (people_outcome if kind is PEOPLE else admissions_outcome)(incident, reading)
    outcome, typed, kept = Outcome(incident.changed_at(register)), _by_key(incident, reading), set()
    renamed = {} if kind.whole_districts else _by_earlier_key(reading, typed.values())
    numbers = (
        {number: each.id for number, each in numbers_used(incident)} if register is CASES else {}
    )
    in_file = {row.key for row in reading.rows}
    respelt = {_respelt(key): each for key, each in typed.items() if key not in in_file}
    states = [incident, *_when_exported(incident, reading, at)]
    rows = [row for row in reading.rows if not any(_is_derived(e, reading, row) for e in states)]
    if derived := len(reading.rows) - len(rows):
        outcome.counts["known"] = derived
    completed = _read_in_part(incident, reading, typed)
    for row in rows:
        entry_id = id_of(row)
        entry = typed.get(row.key) or incident.entry(register, entry_id) or renamed.get(row.key)
        entry = entry or respelt.get(_respelt(row.key)) or completed.get(row.number)
        if entry and entry.struck:
            changed = kind.whole_districts and news(row, entry)
            entry = None if changed or entry.stamp.type in (UNDONE, APPLIED) else entry
        kept.add(entry.id if entry else entry_id)
        if entry is None:
            again = incident.entry(register, entry_id) is not None
            record = located(gazetteer, register, row.record, {}) if gazetteer else row.record
            values = _filled(record, entry_id, at, numbers).model_dump(
                mode="json", exclude_defaults=not again
            )
            outcome.changes.append(Change(kind=register.name, entry=entry_id, values=values))
            outcome.counts["added"] += 1
        elif values := _update(reading, row, entry):
            values = relocated(gazetteer, entry, values) if gazetteer else values
            outcome.changes.append(Change(kind=register.name, entry=entry.id, values=values))
            outcome.counts["updated"] += 1
        else:
            outcome.counts["known"] += 1
    for entry in _replaced(reading, rows, typed.values()):
        if entry.id not in kept:
            outcome.changes.append(
                Change(kind=register.name, entry=entry.id, values={}, struck=True)
            )
            outcome.counts["replaced"] += 1
    return outcome


def _is_remainder(record: Record) -> bool:
    match record:
        case Evacuation(place=name) | Shelter(name=name):
            return name in NOT_ITEMISED
    return False


def _replaced(reading: Reading, rows: list[Row], entries: Iterable[Entry[Any]]) -> list[Entry[Any]]:
    """Lists the entries that a newer file from the same district replaces."""
    old = [each for each in entries if reading.kind.whole_districts or _is_remainder(each.record)]
    districts = {match_key(district_name(vars(row.record)["district"])) for row in rows if old}
    return [each for each in old if match_key(district_name(each.record.district)) in districts]


def _when_exported(incident: Incident, reading: Reading, now: datetime) -> list[Incident]:
    """Returns the incident's states during the minute in which it exported this file, if it did."""
    stamp = _STAMP.search(reading.title)
    ours = incident.the(PROFILE).name in reading.title and reading.kind.name in list(Quick)
    if not (stamp and ours):
        return []
    with suppress(Problem):
        minute = read_time(stamp[1], now)
        first, last = (incident.seq_at(each) for each in (minute, minute + timedelta(minutes=1)))
        return [incident.copy(seq) for seq in range(max(first, last - _MOST_STATES, 1), last + 1)]
    return []


def _is_derived(incident: Incident, reading: Reading, row: Row) -> bool:
    """Says whether a row only repeats what this post computes, as rows of its own exports do.

    If such a row were stored as a district's return, it would keep a figure high after the figure
    had been corrected.
    """
    match row.record:
        case Return(district=district):
            table = counts_by_district(incident, Quick(reading.kind.name))
            shown = table.get(district_name(district), {})
            same = (getattr(row.record, name) == count for name, count in shown.items())
            return bool(shown) and all(same)
        case Evacuation() if _is_remainder(row.record):
            return bool(incident.the(TOLL).evacuated)
        case Shelter() if _is_remainder(row.record):
            return bool(incident.the(TOLL).sheltered)
    return False


def _filled(record: Record, entry_id: str, at: datetime, numbers: dict[str, str]) -> Record:
    if isinstance(record, Case) and not record.number:
        prefixes = (entry_id[:length].upper() for length in range(7, len(entry_id) + 1))
        number = next(each for each in prefixes if numbers.setdefault(each, entry_id) == entry_id)
        return record.model_copy(update={"number": number})
    if isinstance(record, registers.UNITS.record) and not record.arrived_at:
        return record.model_copy(update={"arrived_at": min(at, record.left_at or at)})
    return record


def _update(reading: Reading, row: Row, entry: Entry[Any]) -> dict[str, Any]:
    if entry.struck:
        return {}
    if reading.kind.whole_districts:
        # A return that lacks a column leaves that field as it is.
        return row.record.model_dump(mode="json", include=set(news(row, entry)))
    unlike = differences(row, entry.record)
    if isinstance(entry.record, Shelter):
        reported = as_reported([each.record.with_the_roll() for each in true_versions(entry)])
        unlike = unlike if differences(row, reported) else []
    differing = [each for each in news(row, entry) if each in unlike]
    if isinstance(entry.record, Case) and entry.record.status is Progress.DUPLICATE:
        differing = [each for each in differing if each != "status"]
    names = [each for each in differing if each not in _NEVER_UPDATED]
    if left := [each for each in differing if each in _NEVER_UPDATED]:
        label = entry.record.label(left[0])
        reading.warn(
            row.number,
            left[0],
            f"{label.zh}與看板不同，請到表單 8 修改",
            f"{label.en} differs from the board: change it on form 8",
        )
    if not names:
        return {}
    warn_of_differences(reading, row, entry.record, names)
    if reading.answer(KNOWN) != "file":
        return {}
    no_longer_looked_up = {"looked_up": None} if "position" in names else {}
    return row.record.model_dump(mode="json", include=set(names)) | no_longer_looked_up


def _is_stale(incident: Incident, kind: str, outcome: Outcome) -> bool:
    if IMPORTABLES[kind].personal or IMPORTABLES[kind] is GAUGE_READINGS:
        return is_overtaken(incident, register_for(kind), outcome)
    return incident.changed_at(register_for(kind)) != outcome.version


def can_be_staged(kind: str) -> bool:
    """Says whether a kind's rows bear on nothing else, so that a decision need not read them."""
    return register_for(kind) in (CASES, registers.PLACES, registers.REPORTERS)


def staged_on(fork: Incident, kind: str, batches: list[bytes]) -> Staged:
    """Makes an import's changes ready to be stored, on a fork of its incident. This takes long."""
    staged = Staged(fork, register_for(kind), APPLIED, batches)
    if register_for(kind) is CASES:
        index_cases(fork)
    return staged


def applying(
    reading: Reading, outcome: Outcome, file: str, staged: Staged | None = None
) -> Command:
    """Makes the single-use command that stores an import's outcome.

    The slow work is done beforehand, so that other writes wait only for the storing. The changes
    are either in `outcome` or in `staged`.
    """
    kind, counts = reading.kind, outcome.counts
    left_out = sum(note.level == "error" for note in reading.notes)

    def decide(decision: Decision) -> None:
        if _is_stale(decision.incident, kind.name, outcome):
            raise Conflict(
                "讀取檔案時有人改了資料，請再按一次", "the list changed meanwhile: press again"
            )
        if outcome.changes or staged:
            added, updated = counts["added"], counts["updated"] + counts["replaced"]
            done = Import(
                # Every role can read this record, and a file's name may hold a person's.
                file="" if kind.personal else file,
                kind=kind.name,
                added=added,
                updated=updated,
                left_out=left_out,
                first_id=outcome.changes[0].entry if kind is PEOPLE else "",
            )
            decision.changes.append(
                Change(kind=IMPORTS.name, entry=decision.command_id, values=done.model_dump())
            )
            decision.note(
                f"匯入{kind.title.zh}：新增 {added:,}、更新 {updated:,}",
                f"Imported {kind.title.en}: {added:,} added, {updated:,} updated",
            )
            for change in outcome.changes:
                store_change(decision, change)
            note_levels(decision)

    title = Text(f"匯入{kind.title.zh}", f"Import {kind.title.en}")
    return Command(
        "import.apply",
        APPLIED,
        title,
        importers(kind.name),
        (),
        decide,
        personal=kind.personal,
        listed=False,
        staged=staged,
    )


@command("import.undo", UNDONE, Text("復原匯入", "Undo the import"), SECTIONS, Target, Reason)
def undo_import(decision: Decision) -> None:
    """Reverts the entries that an import wrote, except those that somebody has changed since."""
    done = decision.target(IMPORTS)
    if not may_undo(done.record.kind, decision.actor.role, decision.actor.group):
        raise Forbidden("請計畫組復原這次匯入", "ask planning to undo this import", "entry")
    register, kept = register_for(done.record.kind), 0
    if register is registers.UNITS and inside(decision.incident):
        raise Conflict(
            "熱區內有人，請到表單 8 逐一劃除",
            "crews are inside: strike units out one by one on form 8",
        )
    principals = merged_into(decision.incident) if register is registers.CASUALTIES else ()
    for entry in decision.incident.entries(register, struck=True):
        imported = next((e for e in entry.versions() if e.stamp.seq == done.stamp.seq), None)
        if imported is None:
            continue
        before = imported.previous
        holds_another = register is CASES and entry.id in duplicates_of(decision.incident)
        holds_another = holds_another or (entry.id in principals and not before)
        # A change that was taken back, such as a mistaken mark, does not keep an entry.
        unchanged = (entry.record, entry.struck) == (imported.record, imported.struck)
        if unchanged and not holds_another:
            values = before.record.model_dump(mode="json") if before else {}
            struck = before.struck if before else True
            store_change(
                decision, Change(kind=register.name, entry=entry.id, values=values, struck=struck)
            )
        else:
            kept += 1
    decision.save_record(IMPORTS, done.id, done.record, struck=True)
    title = IMPORTABLES[done.record.kind].title
    zh, en = (
        (f"，其後修改過的 {kept:,} 筆保留", f"; {kept:,} changed since are kept")
        if kept
        else ("", "")
    )
    decision.note(f"復原匯入{title.zh}{zh}", f"Undid the import of {title.en}{en}")
    note_levels(decision)
