"""Finds entries by any name or number that they have had, without reading the whole register."""

from collections.abc import Iterator, Sequence
from typing import Any

from forms.fields.names import match_key
from state.entry import Entry
from state.fold.references import has_borne
from state.incident import Incident
from state.registers import R, Register


def _keys_borne(_: Incident, versions: Sequence[Entry[Any]]) -> Iterator[tuple[str, set[str]]]:
    for entry in versions:
        names = (getattr(each.record, entry.register.renamed_in) for each in entry.versions())
        yield entry.id, {match_key(str(each)) for each in names}


def once_named(incident: Incident, register: Register[R], key: str) -> list[Entry[R]]:
    """Returns the entries, even struck ones, that the reader can see to have had a name's key."""
    if not (key and register.renamed_in):
        return []
    borne = incident.collection_of(register, _keys_borne).items
    found = (incident.entry(register, id) for id, keys in borne.items() if key in keys)
    return [each for each in found if each and has_borne(each, key)]
