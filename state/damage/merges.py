"""Merges a duplicate case into the first case, and undoes a merge.

The first case stores the combined values. Its history shows which values are its own, so the
combination is worked out again whenever a duplicate is merged in, changes or is taken out.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, NamedTuple

from forms.damage.cases import CASUALTIES, Case, Progress
from forms.damage.merging import COUNTS, MERGED, taken_from
from forms.fields import Choice, Flag, Labelled, Record, Text
from forms.fields.text import joined
from state.damage.index import ordinals
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident, counted_from
from state.refusal import Conflict, Offer
from state.registers import CASES, LINES
from state.scene.toll import toll

MERGED_EVENT, PARTED_EVENT = "case.merged", "case.parted"


class Whose(Labelled):
    STAY = "stay", "屬於原案", "They belong to the first case"
    GO = "go", "屬於拆出去的這一案", "They belong to the case being parted"


class CountsSince(Record):
    since: Annotated[
        Whose | None, Choice("合併後改的人數", "Counts since", of=Whose, hidden=True)
    ] = None


class TollIsRight(Record):
    toll_is_right: Annotated[bool, Flag("表單 1 沒錯", "Form 1 is right", hidden=True)] = False


def ask_if_toll_is_short(decision: Decision, first: Case, other: Case) -> None:
    """Raises `Conflict` if a merge would hide people whom form 1 does not count.

    The merged case is treated as counted on form 1 if either case was. The sender can override this
    check by answering that form 1 is right.
    """
    if first.in_toll == other.in_toll or decision.given(TollIsRight).toll_is_right:
        return
    counted, apart = (first, other) if first.in_toll else (other, first)
    for name in CASUALTIES:
        people, reported = getattr(apart, name) or 0, getattr(toll(decision.incident), name) or 0
        if people > max(getattr(counted, name) or 0, reported):
            label = Case.label(name)
            right = Text("表單 1 沒錯：照樣合併", "Form 1 is right: merge them")
            raise Conflict(
                f"{label.zh}：{apart.number} 有 {people:,} 人，表單 1 只有 {reported:,} 人。"
                f"{counted.number} 已計入表單 1，合併後以表單 1 為準，請先更新表單 1",
                f"{label.en}: {apart.number} has {people:,}, and form 1 only {reported:,}. "
                f"{counted.number} is counted on form 1, so the merged case will be too. "
                "Update form 1 first",
                "of",
                offers=[Offer(right, {"toll_is_right": True})],
            )


def _first_in_format_3(incident: Incident, merge: Entry[Case]) -> str:
    """Returns the id of the case that a format 3 merge went into, or "" if it cannot be found.

    Format 3 did not store that id. The merge's event either changed the first case or at least
    wrote its number in the log.
    """
    made = incident.between(merge.seq - 1, merge.seq)[1]
    if changed := [each.id for each in made if each.register is CASES and each.id != merge.id]:
        return changed[0]
    lines = (each.record.english for each in made if each.register is LINES)
    number = re.sub(".*merged into ", "", next(lines, ""), flags=re.DOTALL)
    then = incident.copy(merge.seq).unveiled(CASES)
    return next((id for id, case in then.items() if case.number == number), "")


def _first_id(incident: Incident, entry: Entry[Case]) -> str | None:
    if entry.struck or entry.record.status is not Progress.DUPLICATE:
        return None
    if entry.record.merged_into_id:
        return entry.record.merged_into_id
    merge = entry.setter_of("status")
    if merge.event_type != MERGED_EVENT:
        return None
    key = (_first_in_format_3, merge.seq)
    if key not in incident.common:
        incident.common[key] = _first_in_format_3(incident, merge)
    return str(incident.common[key])


def _first_ids(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, str | None]]:
    return ((each.id, _first_id(incident, each)) for each in versions)


def _itself(first_id: str) -> list[str]:
    return [first_id]


def first_of(incident: Incident, entry_id: str) -> str | None:
    """Returns the id of the case that a case is merged into, or None if it is not merged."""
    return incident.collection_of(CASES, _first_ids).items.get(entry_id)


class Merges(NamedTuple):
    first: str | None  # the id of the case that this one is merged into
    duplicates: list[str]  # the ids of the cases merged into this one, in the register's order


def merges_of(incident: Incident, ids: Iterable[str]) -> dict[str, Merges]:
    firsts, ordinal = incident.collection_of(CASES, _first_ids), ordinals(incident).__getitem__
    merged = firsts.groups(_itself)
    return {id: Merges(firsts.items.get(id), sorted(merged[id], key=ordinal)) for id in ids}


def merged_with(incident: Incident, first_id: str) -> list[str]:
    """Returns the ids of the duplicates that are merged into a case, in the register's order."""
    return merges_of(incident, [first_id])[first_id].duplicates


@counted_from(CASES)
def merged_into(incident: Incident) -> dict[str, str]:
    """Maps the id of each merged duplicate to the id of the case that it is merged into."""
    found = incident.collection_of(CASES, _first_ids).items
    return {id: found[id] for id in sorted(found, key=ordinals(incident).__getitem__)}


@counted_from(CASES)
def duplicates_of(incident: Incident) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for entry_id, first_id in merged_into(incident).items():
        found.setdefault(first_id, []).append(entry_id)
    return found


def _is_combining(version: Entry[Case], name: str) -> bool:
    """Returns whether a version's value of a field came from merging or parting, not a person."""
    parted = version.event_type == PARTED_EVENT and name == "status"
    return parted or version.event_type == MERGED_EVENT or version.record.combined_in == version.seq


def _own(entry: Entry[Case], name: str, before: int | None = None) -> Entry[Case]:
    """Returns the version in which a field last got a value that did not come from a duplicate.

    If `before` is given, the versions after the event of that number are skipped too.
    """
    version = entry.setter_of(name)
    while version.previous and (_is_combining(version, name) or (before and version.seq > before)):
        version = version.previous.setter_of(name)
    return version


def merged_in(entry: Entry[Case]) -> int:
    return entry.setter_of("status").seq


def status_apart(decision: Decision, entry: Entry[Case]) -> Progress:
    """Returns the status that a duplicate would have if it were not merged into another case."""
    own = _own(entry, "status")
    case = entry.record.model_copy(update={"status": own.record.status})
    for _, other, seq in _members(decision, entry.id):
        if seq > own.seq:
            case = case.model_copy(update={"status": taken_from(case, other)["status"]})
    return case.status


def _members(decision: Decision, first_id: str) -> list[tuple[Entry[Case], Case, int]]:
    """Returns the duplicates merged into a case, as this decision leaves them, in merging order.

    Each is a tuple of its entry, its record with the status that it would have unmerged, and the
    number of the event that merged it.
    """
    incident, found = decision.incident, []
    written = [id for kind, id in decision.written if kind == CASES.name]
    for entry_id in dict.fromkeys([*merged_with(incident, first_id), *written]):
        entry, case = incident.entry(CASES, entry_id), decision.latest(CASES, entry_id)
        into = case and (case.merged_into_id or first_of(incident, entry_id))
        if entry and case and case.status is Progress.DUPLICATE and into == first_id:
            fresh = entry.record.status is not Progress.DUPLICATE
            status = status_apart(decision, entry)
            seq = decision.seq if fresh else merged_in(entry)
            found.append((entry, case.model_copy(update={"status": status}), seq))
    return sorted(found, key=lambda each: each[2])


def _changed_in(decision: Decision, duplicate: Entry[Case], now: Case, name: str) -> int:
    if name != "status" and getattr(now, name) != getattr(duplicate.record, name):
        return decision.seq
    return duplicate.setter_of(name).seq


def recombine(decision: Decision, first_id: str, forgetting: dict[str, int] | None = None) -> None:
    """Works out the first case's combined values again, from that case and its duplicates.

    A value that somebody gave the first case after a merge is kept until the duplicate's value of
    that field changes. `forgetting` maps field names to event numbers: values that the first case
    was given after that event are dropped.
    """
    entry = decision.incident.entry(CASES, first_id)
    if entry is None or entry.struck:
        return
    own = {name: _own(entry, name, (forgetting or {}).get(name)) for name in MERGED}
    case = entry.record.model_copy(update={name: getattr(own[name].record, name) for name in own})
    for duplicate, other, seq in _members(decision, first_id):
        newer = {
            name: value
            for name, value in taken_from(case, other).items()
            if max(seq, _changed_in(decision, duplicate, other, name)) > own[name].seq
        }
        case = case.model_copy(update=newer)
    if not entry.record.counts:
        case = case.model_copy(update={"status": entry.record.status})
    if case != entry.record:
        combined = case.model_copy(update={"combined_in": decision.seq})
        decision.save_record(CASES, first_id, combined, anyone=True)
    if onward := first_of(decision.incident, first_id):
        recombine(decision, onward)


def part(decision: Decision, entry: Entry[Case], case: Case) -> Case | None:
    """Undoes a duplicate's merge and saves it as `case`. Returns the case that it was merged into.

    Raises `Conflict` to ask which of the two cases owns any counts entered since the merge.
    """
    first = decision.incident.entry(CASES, first_of(decision.incident, entry.id) or "")
    seq, choice = merged_in(entry), decision.given(CountsSince).since
    since: dict[str, Any] = {
        name: getattr(first.record, name)
        for name in COUNTS
        if first and getattr(entry.record, name) and _own(first, name).seq > seq
    }
    if first and since and choice is None and case.counts:
        counts = joined(
            Text(*(f"{each} {count or 0}" for each in Case.label(name)))
            for name, count in since.items()
        )
        numbers = {Whose.STAY: first.record.number, Whose.GO: case.number}
        raise Conflict(
            f"合併之後改成的「{counts.zh}」是哪一案的？",
            f'Which case has the counts entered since the merge: "{counts.en}"?',
            "entry",
            offers=[
                Offer(Text(each, each), {"since": whose.value}) for whose, each in numbers.items()
            ],
        )
    going = since if choice is Whose.GO else {}
    decision.save_record(CASES, entry.id, case.model_copy(update=going | {"merged_into_id": ""}))
    if first:
        recombine(decision, first.id, dict.fromkeys(going, seq))
    return first.record if first else None
