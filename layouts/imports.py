"""The buttons that import and export a list, and the card of imported files."""

from itertools import islice

from dash.development.base_component import Component

from forms.fields.times import day_and_clock
from forms.scene.casualties import Casualty
from forms.tables.imports import Import
from forms.tables.kinds import IMPORTABLES
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import author, badge, card, dotted, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import download
from state.entry import Entry
from state.imports import importers, is_cleared_for, may_undo, undo_import
from state.registers import CASUALTIES, IMPORTS


def import_button(viewer: Viewer, kind: str, title: str, style: str = "") -> Child:
    cleared = is_cleared_for(kind, viewer.role, viewer.group)
    if not (viewer.acts and viewer.role in importers(kind) and cleared):
        return None
    return button(viewer.say("匯入…", "Import…"), {"import": kind, "title": title}, style)


def exports(kind: str) -> list[Child]:
    return [download(each.upper(), f"lists/{kind}.{each}") for each in ("xlsx", "ods")]


def imported_files(viewer: Viewer) -> Component:
    return card(
        viewer.say("匯入紀錄", "Imported files"), live("ul.records", _imports), style="wide"
    )


def _imports(context: RenderContext) -> list[Part]:
    parts = (_import_part(context, each) for each in islice(context.incident.newest(IMPORTS), 20))
    return or_empty(parts, "還沒有匯入檔案", "No file has been imported", "li")


def imported_lists(kind: str) -> Component:
    """Returns the files of one kind that have been imported, or nothing if there are none."""
    return live("ul.records.imported", _imports_of, kind)


def _imports_of(context: RenderContext, kind: str) -> list[Part]:
    found = (each for each in context.incident.newest(IMPORTS) if each.record.kind == kind)
    return [_import_part(context, each) for each in islice(found, 20)]


def _import_part(context: RenderContext, entry: Entry[Import]) -> Part:
    """A list of people is named by one of its listings, which only the care roles can read."""
    listing = entry.record.first_id and context.incident.entry(CASUALTIES, entry.record.first_id)
    return part(entry.id, _draw_import, entry, listing.record if listing else None)


def _draw_import(viewer: Viewer, entry: Entry[Import], listing: Casualty | None) -> Component:
    done, stamp = entry.record, entry.first.stamp
    origin = (listing.show("source", viewer.lang), listing.list_name) if listing else ()
    title = dotted(viewer.of(IMPORTABLES[done.kind].title), done.file, *origin)
    counts = viewer.say(
        f"新增 {done.added:,}、更新 {done.updated:,}、略過 {done.left_out:,}",
        f"{done.added:,} added, {done.updated:,} updated, {done.left_out:,} left out",
    )
    undo: Child = badge(viewer.say("已復原", "Undone")) if entry.struck else None
    if (
        viewer.may(undo_import)
        and may_undo(done.kind, viewer.role, viewer.group)
        and not entry.struck
    ):
        label = viewer.of(undo_import.title)
        undo = button(
            label, opens(undo_import, {"entry": entry.id}, subject=title) | {"verb": label}
        )
    about = html.Div(
        dotted(counts, author(viewer, stamp), day_and_clock(stamp.recorded_at)), className="muted"
    )
    return html.Li([html.Div([html.B(title), about]), html.Div(undo, className="actions")])
