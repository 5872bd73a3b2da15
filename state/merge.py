"""Merges an edit with whatever others have changed since its sender saw the entry."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from forms.fields import Problem, Text
from forms.fields.text import joined
from state.entry import Entry
from state.refusal import Clash, Conflict, NotFound
from state.registers import R


def merged(stored: Entry[R], edited: R, seen: Mapping[str, object], now: datetime) -> R:
    """Returns the record to store, given the values that the sender had `seen`.

    Raises a Conflict if somebody else has changed the same field and the two changes cannot be
    merged.
    """
    clashes = []
    for name, declared in edited.declared().items():
        theirs, yours = getattr(stored.record, name), getattr(edited, name)
        if name not in seen or declared.typed(theirs) in (declared.typed(yours), seen[name]):
            continue
        try:
            saw = _as_stored(stored, name, seen[name], now)
        except Problem:
            clashes.append(_clash(stored, edited, name))
            continue
        if declared.typed(saw) == declared.typed(theirs):
            continue
        both = declared.field.merge(saw, theirs, yours)
        if both is None:
            clashes.append(_clash(stored, edited, name))
        else:
            edited = edited.model_copy(update={name: both})
    if clashes:
        labels = joined(clash.label for clash in clashes)
        raise Conflict(
            f"{labels.zh}：已經存有不同的內容，請選擇要保留哪一個",
            f"{labels.en}: something different has been saved. Choose which to keep",
            clashes[0].field,
            clashes=clashes,
        )
    return edited


def require_what_it_undoes(
    stored: Entry[R], edited: R, seen: Mapping[str, object], now: datetime
) -> None:
    """Raises NotFound if a resent edit corrects a value that the entry has never held.

    After a restore, a correction can be resent before the mistake that it corrects. It would change
    nothing, and the mistake would then arrive and stand.
    """
    for name, declared in edited.declared().items():
        theirs, yours = getattr(stored.record, name), getattr(edited, name)
        if name in seen and declared.typed(theirs) == declared.typed(yours):
            held = [declared.typed(getattr(each.record, name)) for each in stored.versions()]
            with suppress(Problem):
                if declared.typed(_as_stored(stored, name, seen[name], now)) in held:
                    continue
            if seen[name] not in held:
                label = declared.field.label
                raise NotFound(
                    f"{label.zh}：這筆更正的是另一台裝置的修改，該修改還沒補送。請等它連上後再送",
                    f"{label.en}: this corrects an edit that another device has not resent yet. "
                    "Send it again once that device has reconnected",
                    name,
                )


def _as_stored(stored: Entry[R], name: str, typed: object, now: datetime) -> Any:
    """Returns a value that the sender saw, in the form in which the record would store it.

    The value may be the sender's own earlier edit, still spelt as it was typed.
    """
    value = stored.record.declared()[name].read(typed, now)
    return getattr(stored.register.record(**(vars(stored.record) | {name: value})), name)


def _clash(stored: Entry[R], edited: R, name: str) -> Clash:
    declared, author = edited.declared()[name], stored.setter_of(name).stamp.actor
    return Clash(
        field=name,
        label=declared.field.label,
        theirs=Text(stored.record.show(name, "zh"), stored.record.show(name, "en")),
        yours=Text(edited.show(name, "zh"), edited.show(name, "en")),
        current=declared.typed(getattr(stored.record, name)),
        by=author.known_as,
    )
