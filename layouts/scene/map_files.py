"""The map page's dialog of files: importing one, exporting the scene, and undoing an import."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.scene.map_files import MOST_SHAPES, Geometry, MapFile
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import author, dotted, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import download
from state.entry import Entry
from state.scene.map_files import MAP_FILES, import_shapes, undo_import

# The words of assets/scripts/map/files.js.
_WORDS = {
    "title": import_shapes.title,
    "choose": Text("請選擇…", "Choose…"),
    "none": Text("不匯入", "Leave out"),
    "go": Text("放上地圖", "Put on the map"),
    "retry": Text("再試一次", "Try again"),
    "added": Text("新增", "New"),
    "known": Text("已存在", "Already here"),
    "left_out": Text("不匯入", "Left out"),
    "undecided": Text("待選擇", "To choose"),
    "all_point": Text("所有的點", "All points"),
    "all_line": Text("所有的線", "All lines"),
    "all_area": Text("所有的範圍", "All areas"),
    **{f"a_{each}": each.label for each in Geometry},
}


def files_button(viewer: Viewer) -> Component:
    importing = viewer.may(import_shapes)
    label = Text("匯入／匯出…", "Import, export…") if importing else Text("匯出…", "Export…")
    return button(viewer.of(label), {"dialog": "map-files"})


def files_dialog(viewer: Viewer) -> Component:
    say = viewer.say
    exports = [download("KML", "map.kml"), download("GeoJSON", "map.geojson")]
    content: list[Child] = [
        html.H3(say("匯出警戒區、線段與標示", "Export the zones, lines and marks")),
        html.Div(exports, className="actions"),
    ]
    if viewer.may(import_shapes):
        words = {name: viewer.of(each) for name, each in _WORDS.items()}
        action = {"mapFile": import_shapes.type, "words": words, "dismiss": True}
        limits = say(
            f"KML、KMZ、GPX 或 GeoJSON，最多 {MOST_SHAPES} 項。匯入前會先列出內容",
            f"KML, KMZ, GPX or GeoJSON, with up to {MOST_SHAPES} shapes. You see them listed first",
        )
        choose = button(say("選擇檔案…", "Choose a file…"), action, "primary")
        content += [
            html.H3(viewer.of(import_shapes.title)),
            html.P(limits, className="muted"),
            html.Div(choose, className="actions"),
            live("ul.records", _imported),
        ]
    close = button(None, {"close": True}, "close", aria_label=say("關閉", "Close"))
    head = html.Header([html.H2(say("地圖檔", "Map files")), close])
    return html.Dialog([head, html.Div(content, className="stack")], id="map-files")


def _imported(context: RenderContext) -> list[Part]:
    files = reversed(context.incident.entries(MAP_FILES))
    parts = (part(each.id, _draw_import, each) for each in files)
    return or_empty(parts, "沒有匯入的地圖檔", "No map file is imported", "li")


def _draw_import(viewer: Viewer, entry: Entry[MapFile]) -> Component:
    done, stamp, label = entry.record, entry.stamp, viewer.of(undo_import.title)
    title = done.file or viewer.of(MAP_FILES.title)
    added = viewer.say(f"新增 {done.added}", f"{done.added} added")
    about = dotted(added, author(viewer, stamp), day_and_clock(stamp.recorded_at))
    undo = opens(undo_import, {"entry": entry.id}, subject=title) | {"verb": label, "dismiss": True}
    facts = html.Div([html.B(title), html.Div(about, className="muted")])
    return html.Li([facts, html.Div(button(label, undo), className="actions")])
