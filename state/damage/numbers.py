"""Case numbers. People quote them, so a number is never reused for another case."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from forms.damage.cases import Case
from forms.fields.names import match_key, narrow
from state.damage.index import ordinals
from state.entry import Entry
from state.fold.references import namings
from state.incident import Incident
from state.refusal import Conflict, NotFound, Offer
from state.registers import CASES

_OURS = re.compile(r"C[\W_]*(\d{1,9})", re.IGNORECASE)


def _numbers(entry: Entry[Case]) -> list[str]:
    return [each.name for each in namings(entry)] if entry.previous else [entry.record.number]


def numbers_used(incident: Incident) -> Iterator[tuple[str, Entry[Case]]]:
    """Yields every number that any case has had, with the case. Struck-out cases are included."""
    for entry in incident.entries(CASES, struck=True):
        yield from ((number, entry) for number in _numbers(entry))


def _with_struck(
    incident: Incident, versions: Sequence[Entry[Case]]
) -> Iterator[tuple[str, Entry[Case]]]:
    return ((each.id, each) for each in versions)


def _serials(entry: Entry[Case]) -> list[int]:
    ours = (_OURS.fullmatch(narrow(number)) for number in _numbers(entry))
    return [int(each[1]) for each in ours if each]


def _keys(entry: Entry[Case]) -> Iterator[str]:
    return map(match_key, _numbers(entry))


def next_number(incident: Incident) -> str:
    used = incident.collection_of(CASES, _with_struck).counts(_serials)
    # A number is never freed, so the search goes on from where the last one ended.
    serial = next(each for each in count(incident.common.get(next_number, 1)) if each not in used)
    incident.common[next_number] = serial
    return f"C{serial:03}"


def numbered(incident: Incident, number: str) -> list[Entry[Case]]:
    key = match_key(number).lstrip("#")
    found = incident.collection_of(CASES, _with_struck).groups(_keys)[key]
    ids = sorted(found, key=ordinals(incident).__getitem__)
    return list(filter(None, (incident.entry(CASES, each) for each in ids)))


def require_unused(incident: Incident, number: str, entry_id: str) -> None:
    for other in (each for each in numbered(incident, number) if each.id != entry_id):
        name = other.record.called()
        raise Conflict(
            f"案號：{number} 已用於「{name.zh}」。若是同一案，請用「併入原案」",
            f'Case no.: {number} has been used for "{name.en}". If it is the same case, merge them',
            "number",
        )


def case_quoted(incident: Incident, quoted: str) -> Entry[Case]:
    """Returns the case that has this id or number.

    Format 3 allowed two cases to share a number, so this may raise `Conflict` to ask which is
    meant.
    """
    by_id = incident.entry(CASES, quoted)
    found = [each for each in ([by_id] if by_id else numbered(incident, quoted)) if not each.struck]
    if not found:
        raise NotFound(
            "原案的案號：找不到這個案號", "The first case's number: there is no such case", "of"
        )
    if len(found) > 1:
        raise Conflict(
            f"有 {len(found)} 案用過案號 {quoted}，請選一案",
            f"{len(found)} cases have had the number {quoted}. Choose one",
            "of",
            offers=[Offer(each.record.called(), {"of": each.id}) for each in found],
        )
    return found[0]
