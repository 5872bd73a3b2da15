"""The question that a row shows when a name in it could refer to more than one entry."""

from collections.abc import Sequence
from typing import Any

from forms.check_in import Unit, size_of
from forms.fields.times import day_and_clock
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import dotted
from layouts.kit.components import Child
from layouts.kit.viewer import Viewer
from state.command import Command
from state.entry import Entry


def _told_apart(viewer: Viewer, entry: Entry[Any]) -> str:
    record = entry.record
    if not isinstance(record, Unit):
        return dotted(record.name, record.district)
    came = day_and_clock(record.arrived_at) if record.arrived_at else ""
    return dotted(record.name, record.call_sign, record.leader, viewer.of(size_of(record)), came)


def which_one(
    viewer: Viewer, entry: Entry[Any], candidates: Sequence[Entry[Any]], edit: Command
) -> Child:
    register, reference = entry.register, entry.register.reference
    if not (reference and candidates and viewer.may(edit)):
        return None
    if not (register.shared or viewer.owns(register.owner(entry.record))):
        return None
    name, subject = getattr(entry.record, reference.name), viewer.of(register.subject(entry.record))
    answers = [
        button(
            _told_apart(viewer, each),
            sends(edit, {"entry": entry.id, reference.id: each.id}, subject=subject),
        )
        for each in candidates
    ]
    question = viewer.say(f"是哪一個「{name}」？", f'Which "{name}" is it?')
    return html.Div(
        [html.Span(question), html.Div(answers, className="choices")], className="aside question"
    )
