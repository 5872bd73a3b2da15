"""Finds the fields in which a late entry would overwrite a more recent report."""

from datetime import datetime
from itertools import pairwise

from forms.fields import Labelled, Text, Ticks
from forms.fields.record import is_blank
from forms.fields.text import joined
from forms.fields.times import clock_on, earlier
from state.entry import Entry
from state.refusal import Conflict, Offer
from state.registers import R


class IfSuperseded(Labelled):
    HISTORY = "history", "那是當時的情形：只記入日誌", "That was so then: only log it"
    CURRENT = "current", "現在仍是如此：改掉現況", "It is still so: replace what is there"


def _touches(entry: Entry[R], name: str, new: object, at: datetime) -> bool:
    """Says whether a change that happened after `at` touched what the new value would change."""
    later = [each for each in entry.versions() if earlier(at, each.stamp.happened_at)]
    if not later:
        return False
    declared, oldest = entry.record.declared()[name], later[-1].previous
    values = [getattr(each.record, name) for each in later]
    values.append(getattr(oldest.record, name) if oldest else declared.default)
    if isinstance(declared.field, Ticks) and isinstance(new, tuple):
        toggled = set(values[0]) ^ set(new)
        return any(toggled & (set(one) ^ set(other)) for one, other in pairwise(values))
    return any(
        each != values[0] and not (is_blank(each) and is_blank(values[0])) for each in values
    )


def superseded(entry: Entry[R], record: R, at: datetime) -> list[str]:
    """Names the fields in which a record of time `at` would undo a later report."""
    changed = (n for n in record.declared() if getattr(record, n) != getattr(entry.record, n))
    return [name for name in changed if _touches(entry, name, getattr(record, name), at)]


def question(entry: Entry[R], labels: list[Text], now: datetime) -> Conflict:
    what, when = joined(labels), clock_on(now, entry.stamp.happened_at)
    return Conflict(
        f"{what.zh}：{when} 有較新的紀錄。這筆補登要改變現況嗎？",
        f"{what.en}: there is a newer entry, of {when}. Should this late one replace it?",
        "at",
        offers=[Offer(each.label, {"if_superseded": each.value}) for each in IfSuperseded],
    )


def as_it_was(entry: Entry[R], record: R, names: list[str]) -> Text:
    """Words the log line of a late entry that changes nothing. Private values are left out."""
    shown = (name for name in names if not record.declared()[name].field.private)
    values = joined(
        Text(
            f"{record.label(name).zh} {record.show(name, 'zh') or '—'}",
            f"{record.label(name).en.lower()} {record.show(name, 'en') or '—'}",
        )
        for name in shown
    )
    subject = entry.register.subject(entry.record)
    return Text(f"當時的{subject.zh}：{values.zh}", f"{subject.en} at the time: {values.en}")
