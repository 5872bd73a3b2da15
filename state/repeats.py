"""Asks the sender before a new entry or a rename lists the same thing twice."""

from collections.abc import Hashable
from datetime import datetime
from typing import Annotated, Any

from forms.fields import Flag, Record, Text
from forms.fields.districts import district_name
from forms.fields.names import match_key
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident
from state.refusal import Conflict, Offer
from state.registers import R, Reference, Register

APART = Offer(Text("不是同一個：照樣儲存", "It is another one: save it"), {"separate": True})


class Separate(Record):
    separate: Annotated[bool, Flag("不是同一個", "Another one", hidden=True)] = False


def _compared(register: Register[Any], record: Record, name: str) -> Hashable:
    value, reference = getattr(record, name), register.reference
    if reference and name == reference.name and getattr(record, reference.id):
        return reference.to, getattr(record, reference.id)
    if isinstance(value, datetime):
        return value.timestamp() // 60
    if type(value) is str:
        return match_key(district_name(value) if name == "district" else value)
    return value  # type: ignore[no-any-return]


def alike(register: Register[R], one: R, other: R, names: tuple[str, ...] = ()) -> bool:
    """Says whether two records agree in the fields that tell a register's entries apart."""
    return all(
        _compared(register, one, name) == _compared(register, other, name)
        for name in names or register.known_by
    )


def _may_refer_to(incident: Incident, reference: Reference, record: Record) -> set[str]:
    if linked := getattr(record, reference.id):
        return {linked}
    suggested = incident.directory(reference).suggested_by(getattr(record, reference.name))
    return {each.id for each in suggested}


def may_be_one(
    incident: Incident, register: Register[R], one: R, other: R, names: tuple[str, ...] = ()
) -> bool:
    """Compares like `alike`, but also accepts a former or short name of a referenced entry."""
    names, reference = names or register.known_by, register.reference
    names += tuple(n for n in register.unless_apart_in if getattr(one, n) and getattr(other, n))
    differing = [name for name in names if not alike(register, one, other, (name,))]
    if reference and differing == [reference.name]:
        ids, others = (_may_refer_to(incident, reference, each) for each in (one, other))
        return bool(ids & others)
    return not differing


def repeated(decision: Decision, register: Register[R], entry_id: str) -> Entry[R] | None:
    """Returns the existing entry that the one just written duplicates, or None.

    Entries that are no longer open, such as finished tasks, are ignored.
    """
    incident, record = decision.incident, decision.latest(register, entry_id)
    before = incident.entry(register, entry_id)
    if not (record and register.known_by and getattr(record, register.known_by[0])):
        return None
    same_as_before = before and may_be_one(incident, register, before.record, record)
    if decision.given(Separate).separate or same_as_before:
        return None
    others = (each for each in incident.entries(register) if getattr(each.record, "open", True))
    return next((e for e in others if may_be_one(incident, register, e.record, record)), None)


def ask_if_repeated(decision: Decision, register: Register[Any], entry_id: str) -> None:
    if known := repeated(decision, register, entry_id):
        field = register.known_by[0]
        label, name = register.record.label(field), register.subject(known.record)
        raise Conflict(
            f"{label.zh}：已經有「{name.zh}」。若是同一個，請捨棄這筆，改按那一列的「修改」",
            f'{label.en}: "{name.en}" is listed already. If this is the same, discard it and edit '
            "that row",
            field,
            offers=[APART],
        )
