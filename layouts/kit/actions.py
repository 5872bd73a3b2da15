"""Buttons. Each carries all that the browser needs to act without the server."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash.development.base_component import Component

from forms.fields import Record
from forms.fields.kinds import Json
from layouts.kit import html
from layouts.kit.components import Child, attributes
from layouts.kit.trees import as_json
from layouts.kit.viewer import Viewer
from state.command import Command
from state.entry import Entry


def button(label: Child | list[Child], action: Json, style: str = "", **more: Any) -> Component:
    """See assets/scripts/page/actions.js for what each kind of action does."""
    return html.Button(
        label,
        type="button",
        className=style or None,
        **attributes(data_action=as_json(action), **more),
    )


def opens(
    command: Command,
    data: Mapping[str, object] | None = None,
    *,
    values: Mapping[str, object] | None = None,
    subject: str = "",
    only: Iterable[str] = (),
    seen: Mapping[str, object] | None = None,
    also: Iterable[tuple[str, Json]] = (),
) -> Json:
    """Open a command's editor. `data` is fixed, `values` are shown, `also` are side buttons."""
    action = {
        "open": command.type,
        "data": data,
        "values": {name: value for name, value in (values or {}).items() if value != ""},
        "subject": subject,
        "only": list(only),
        "seen": seen,
        "also": list(also),
    }
    return {name: value for name, value in action.items() if value}


def sends(
    command: Command,
    data: Mapping[str, object],
    *,
    subject: str = "",
    seen: Mapping[str, object] | None = None,
) -> Json:
    """Queue a command with one tap."""
    return {"send": command.type, "data": data, "subject": subject, "seen": seen or {}}


def goes(page: str, spot: str = "") -> Json:
    return {"go": page, "spot": spot}


def unsent(command: Command, follow_ups: Iterable[tuple[str, Json]]) -> Component:
    """Lists what this device added offline, each with buttons that act on the entry to be."""
    told = {"type": command.type, "buttons": list(follow_ups)}
    return html.Ul(className="unsent", **attributes(data_unsent_of=as_json(told)))


def history_of(form: int | None, entry: Entry[Any] | None = None) -> Json:
    narrowed: Json = {"kind": entry.register.name, "entry": entry.id} if entry else {}
    return {"look": ({"form": form} if form else {}) | narrowed}


def add_button(viewer: Viewer, command: Command, style: str = "primary", **values: object) -> Child:
    """A section lead's new entry is for their own group without being asked."""
    if not viewer.may(command):
        return None
    own = {"group": viewer.group} if viewer.group and "group" in command.declared else None
    return button(f"＋ {viewer.of(command.title)}", opens(command, own, values=values), style)


def edit_button(viewer: Viewer, action: Json) -> Component:
    return button(viewer.say("修改", "Edit"), action)


def edit_entry(viewer: Viewer, entry: Entry[Any], edit: Command, strike: Command) -> Child:
    """The button that edits an entry; its editor leads on to the history and to striking out."""
    record: Record = entry.record
    if not (
        viewer.may(edit) and (entry.register.shared or viewer.owns(entry.register.owner(record)))
    ):
        return None
    subject, target = viewer.of(entry.register.subject(record)), {"entry": entry.id}
    also = [(viewer.say("修改紀錄", "History"), history_of(None, entry))]
    if viewer.may(strike):
        also.append((viewer.say("劃除", "Strike out"), opens(strike, target, subject=subject)))
    action = opens(edit, target, values=record.typed(), subject=subject, also=also)
    return edit_button(viewer, action)
