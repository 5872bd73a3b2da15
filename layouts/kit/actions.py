"""Buttons and their actions. A button carries all that the browser needs to act offline."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash.development.base_component import Component

from forms.fields import Record
from forms.fields.kinds import Json
from layouts.kit import html
from layouts.kit.components import Child, attributes
from layouts.kit.icons import is_icon
from layouts.kit.trees import as_json
from layouts.kit.viewer import Viewer
from state.command import Command
from state.entry import Entry


def button(label: Child | list[Child], action: Json, style: str = "", **more: Any) -> Component:
    """Returns a button that carries out `action` when it is pressed.

    See assets/scripts/page/actions.js for what each kind of action does.
    """
    return html.Button(
        label,
        type="button",
        className=style or None,
        **attributes(data_action=as_json(action), **more),
    )


def icon_button(name: str, label: str, action: Json, style: str = "") -> Component:
    """Returns a button that shows only an icon, and that screen readers call `label`."""
    return button(None, action, style, data_icon=name, aria_label=label)


def close_button(viewer: Viewer) -> Component:
    return button(None, {"close": True}, "close", aria_label=viewer.say("關閉", "Close"))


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
    """Returns an action that opens a command's editor.

    `data` holds fixed values that are sent with the command, and `values` prefills the editor's
    fields. `only` limits which fields are shown, and `also` adds side buttons as pairs of a label
    and an action.
    """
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
    """Returns an action that queues a command with one tap, without opening an editor."""
    return {"send": command.type, "data": data, "subject": subject, "seen": seen or {}}


def goes(page: str, spot: str = "") -> Json:
    """Returns an action that opens a page and scrolls to the element with this `data-spot`."""
    return {"go": page, "spot": spot}


def unsent(command: Command, follow_ups: Iterable[tuple[str, Json]]) -> Component:
    """Returns a list that the browser fills with this device's unsent commands of one type.

    Each item gets the `follow_ups` buttons, which act on the entry that the command will create.
    """
    told = {"type": command.type, "buttons": list(follow_ups)}
    return html.Ul(className="unsent", **attributes(data_unsent_of=as_json(told)))


def history_of(form: int | None, entry: Entry[Any] | None = None) -> Json:
    narrowed: Json = {"kind": entry.register.name, "entry": entry.id} if entry else {}
    return {"look": ({"form": form} if form else {}) | narrowed}


def add_button(viewer: Viewer, command: Command, style: str = "primary", **values: object) -> Child:
    """Returns a button that opens a command's editor, or None if the viewer may not use it.

    For a section lead, the new entry's group is set to their own without asking.
    """
    if not viewer.may(command):
        return None
    own = {"group": viewer.group} if viewer.group and "group" in command.declared else None
    return button(f"＋ {viewer.of(command.title)}", opens(command, own, values=values), style)


def edit_button(viewer: Viewer, action: Json) -> Component:
    return button(viewer.say("修改", "Edit"), action)


def edit_entry(
    viewer: Viewer,
    entry: Entry[Any],
    edit: Command,
    strike: Command,
    mark: str = "",
    more: Iterable[tuple[str, Json]] = (),
) -> Child:
    """Returns the button that edits an entry, or None if the viewer may not edit it.

    The editor also has buttons that show the entry's history and strike the entry out. With `mark`,
    the button shows that icon in place of its word. `more` adds buttons to the editor.
    """
    record: Record = entry.record
    if not (
        viewer.may(edit) and (entry.register.shared or viewer.owns(entry.register.owner(record)))
    ):
        return None
    subject, target = viewer.of(entry.register.subject(record)), {"entry": entry.id}
    also = [*more, (viewer.say("修改紀錄", "History"), history_of(None, entry))]
    if viewer.may(strike):
        also.append((viewer.say("劃除", "Strike out"), opens(strike, target, subject=subject)))
    action = opens(edit, target, values=record.typed(), subject=subject, also=also)
    if mark:
        label = f"{viewer.say('修改', 'Edit')} {subject}"
        if is_icon(mark):
            return icon_button(mark, label, action)
        return button(mark, action, aria_label=label)
    return edit_button(viewer, action)
