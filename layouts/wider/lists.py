"""Places, resource lists and reporters, and the files that have been imported."""

from itertools import islice

from dash.development.base_component import Component

from forms.damage.lists import next_renewal
from forms.fields import Text
from forms.fields.times import day_and_clock, roc
from forms.tables.imports import Import
from forms.tables.kinds import IMPORTABLES
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import author, badge, card, cards, dotted, notice, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import Scene, Viewer
from layouts.staff.papers import download
from layouts.wider.listing import adding, finder, import_button, listed
from state.entry import Entry
from state.imports import register_for, undo_import
from state.registers import IMPORTS

TITLE = Text("清冊與匯入", "Lists and imports")


def exports(kind: str) -> list[Child]:
    return [download(each.upper(), f"lists/{kind}.{each}") for each in ("xlsx", "ods")]


def _list(viewer: Viewer, kind: str, *notes: Child) -> Component:
    register, title = register_for(kind), viewer.of(IMPORTABLES[kind].title)
    buttons = [*exports(kind), adding(viewer, register), import_button(viewer, kind, title)]
    return card(
        title,
        *notes,
        finder(viewer, register),
        listed(register),
        actions=buttons,
        style="wide",
        spot=kind,
    )


def page(viewer: Viewer) -> list[Child]:
    nearest = notice(
        viewer.say(
            "依離指揮所的直線距離排列，也是地圖的圖層。",
            "Nearest to the post first. They are layers of the map too.",
        )
    )
    content = cards(
        _list(viewer, "places", nearest),
        _list(viewer, "resources"),
        _list(viewer, "reporters", live("", _renewal)),
        card(viewer.say("匯入紀錄", "Imported files"), live("ul.records", _imports), style="wide"),
    )
    return [html.Header(html.H2(viewer.of(TITLE))), content]


def _renewal(scene: Scene) -> list[Part]:
    return [part("next", _draw_renewal, roc(next_renewal(scene.now)).split()[0])]


def _draw_renewal(viewer: Viewer, day: str) -> Component:
    return notice(
        viewer.say(f"每半年更新一次，下次在 {day} 前。", f"Renewed every half year, next by {day}.")
    )


def _imports(scene: Scene) -> list[Part]:
    parts = (
        part(each.id, _draw_import, each) for each in islice(scene.incident.newest(IMPORTS), 20)
    )
    return or_empty(parts, "還沒有匯入檔案", "No file has been imported", "li")


def _draw_import(viewer: Viewer, entry: Entry[Import]) -> Component:
    done, stamp = entry.record, entry.first.stamp
    title = dotted(viewer.of(IMPORTABLES[done.kind].title), done.file)
    counts = viewer.say(
        f"新增 {done.added:,}、更新 {done.updated:,}、略過 {done.left_out:,}",
        f"{done.added:,} added, {done.updated:,} updated, {done.left_out:,} left out",
    )
    undo: Child = badge(viewer.say("已復原", "Undone")) if entry.struck else None
    if viewer.may(undo_import) and not entry.struck:
        label = viewer.of(undo_import.title)
        undo = button(
            label, opens(undo_import, {"entry": entry.id}, subject=title) | {"verb": label}
        )
    about = html.Div(
        dotted(counts, author(viewer, stamp), day_and_clock(stamp.recorded_at)), className="muted"
    )
    return html.Li([html.Div([html.B(title), about]), html.Div(undo, className="actions")])
