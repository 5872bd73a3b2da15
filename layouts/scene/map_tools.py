"""The map's own page: its tools, its list, and the card of whatever is selected."""

from collections.abc import Sequence
from typing import Any

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.coordinates import Point, twd97, wgs84
from forms.fields.kinds import Json
from forms.scene.areas import STANDARDS, WORK_AREAS, MarkKind
from forms.scene.map import Route, RouteKind, SitePlan, Zone, ZoneKind
from layouts.kit import html
from layouts.kit.actions import button, history_of, opens, sends
from layouts.kit.blocks import card, dotted, or_empty
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.map import key_of, scene_map, symbol_of
from layouts.scene.map_files import files_button, files_dialog
from state.command import Command
from state.entry import Entry
from state.registers import CREWS, ROUTES, SITE_PLANS, SITES, UNITS, ZONES
from state.scene import crews, map
from state.scene.map import Placed


def sheet(viewer: Viewer) -> Component:
    overlays = [
        live("div.map-cards", _cards),
        html.Div(className="map-bar"),
    ]
    listing = card(
        viewer.say("圖上項目", "On the map"),
        _locate(viewer),
        files_button(viewer),
        live("div.map-warnings", _warnings),
        live("ul.shapes", _listing),
    )
    drawing = viewer.may(map.add_zone)
    return html.Div(
        [
            _toolbar(viewer) if drawing else None,
            scene_map(viewer, "page", *overlays),
            listing,
            _palette(viewer) if drawing else None,
            files_dialog(viewer),
        ],
        className="map-page",
    )


def _draws(tool: str, editor: Json, **more: object) -> Json:
    """Returns an action that starts drawing with a tool of assets/scripts/map/tools.js.

    `editor` is an action from `opens`, and its command saves the drawn shape.
    """
    return {"draw": tool, "editor": editor, **more}


def _toolbar(viewer: Viewer) -> Component:
    def new(tool: str, command: Command, kind: ZoneKind | RouteKind, field: str) -> Component:
        label = viewer.of(kind.label)
        editor = opens(command, {"kind": kind}, subject=label, only=["name", field])
        return button([html.I(), label], _draws(tool, editor), f"swatch {kind}")

    tools = [
        button(viewer.say("◎ 三圈", "◎ Three radii"), _draws("rings", opens(map.add_rings))),
        *(new("outline", map.add_zone, kind, "outline") for kind in ZoneKind),
        *(
            new("path", map.add_route, kind, "path")
            for kind in (RouteKind.CORDON, RouteKind.DETOUR)
        ),
        button(viewer.say("＋ 放置…", "＋ Place…"), {"dialog": "palette", "starts": "mark.add"}),
        button(
            viewer.say("平面圖…", "Site plan…"), {"upload": map.add_site_plan.type, "plan": True}
        ),
    ]
    return html.Div(tools, className="actions toolbar")


def _locate(viewer: Viewer) -> Component:
    label = viewer.say("地址、路口、地標或座標", "Address, landmark or coordinates")
    controls = [
        Input(name="text", placeholder=label, autoComplete="off", **attributes(aria_label=label)),
        html.Button(viewer.say("前往", "Go"), type="submit"),
    ]
    return html.Form([*controls, html.Output()], className="locate")


def _place(viewer: Viewer, kind: MarkKind, name: str = "", subject_id: str = "") -> Component:
    size, label = STANDARDS[kind].size, name or viewer.of(kind.label)
    data = {"kind": kind} | ({"subject_id": subject_id} if subject_id else {})
    fields = ["position"] if subject_id else ["name", "position"]
    fields += ["width", "depth", "turned"] if kind in WORK_AREAS else []
    values = {"width": str(size[0]), "depth": str(size[1])} if size else {}
    editor = opens(map.add_mark, data, subject=label, only=fields, values=values)
    note = html.Small(f" {size[0]}×{size[1]} m", className="muted") if size else None
    return button([label, note], _draws("mark", editor, ask=kind is MarkKind.NOTE))


def _palette(viewer: Viewer) -> Component:
    def section(title: str, *buttons: Child) -> list[Child]:
        return [html.H3(title), html.Div(list(buttons), className="choices")]

    def areas(part_of: MarkKind | None) -> list[Component]:
        return [_place(viewer, kind) for kind in WORK_AREAS if STANDARDS[kind].part_of is part_of]

    say = viewer.say
    pins = (_place(viewer, kind) for kind in (MarkKind.POST, MarkKind.ENTRY_POINT, MarkKind.NOTE))
    wholes = dict.fromkeys(filter(None, (each.part_of for each in STANDARDS.values())))
    close = button(None, {"close": True}, "close", aria_label=say("關閉", "Close"))
    content = [
        html.Div(list(pins), className="choices"),
        *section(say("災點（表單 3）", "Sites, from form 3"), live("", _sites)),
        *section(say("小組與單位", "Crews and units"), live("", _teams)),
        *section(
            say("作業區（附表 1 建議尺寸）", "Work areas, at the suggested sizes"), *areas(None)
        ),
        *(each for whole in wholes for each in section(viewer.of(whole.label), *areas(whole))),
    ]
    head = html.Header([html.H2(say("要放置什麼？", "Place what?")), close])
    return html.Dialog([head, html.Div(content, className="stack")], id="palette")


def _sites(context: RenderContext) -> list[Part]:
    sites = context.incident.entries(SITES)
    parts = (part(each.id, _place, MarkKind.SITE, each.record.place, each.id) for each in sites)
    return or_empty(parts, "表單 3 還沒有災點", "Form 3 has no sites yet")


def _teams(context: RenderContext) -> list[Part]:
    names = {each.id: each.record.called().zh for each in context.incident.entries(CREWS)}
    units = context.incident.entries(UNITS)
    names |= {each.id: each.record.name for each in units if each.record.on_scene}
    parts = (part(key, _place, MarkKind.TEAM, name, key) for key, name in names.items())
    return or_empty(parts, "尚無單位報到", "Nobody has checked in")


def _warnings(context: RenderContext) -> list[Part]:
    marks = map.placed(context.incident)
    return [part(each.entry.id, _draw_warning, each) for each in marks if each.warning]


def _draw_warning(viewer: Viewer, mark: Placed) -> Component:
    assert mark.warning
    words = f"{'!' if mark.in_danger else '△'} {viewer.of(mark.warning)}"
    style = "alert" if mark.in_danger else "warn"
    return button(words, {"select": key_of(mark), "seek": True}, style, data_spot=mark.entry.id)


def _listing(context: RenderContext) -> list[Part]:
    incident = context.incident
    lines: list[Entry[Any]] = [*incident.entries(ZONES), *incident.entries(ROUTES)]
    parts = [
        part(
            key_of(each),
            _draw_row,
            key_of(each),
            f"swatch {each.record.kind}",
            each.record.called(),
            "",
            each.record.size,
        )
        for each in lines
    ]
    parts += [part(key_of(each), _draw_mark_row, each) for each in map.placed(incident)]
    parts += [
        part(key_of(each), _draw_row, key_of(each), "swatch plan", each.record.called())
        for each in incident.entries(SITE_PLANS)
    ]
    return or_empty(parts, "還沒有畫任何東西", "Nothing has been drawn yet", "li")


def _draw_row(
    viewer: Viewer, key: str, style: str, name: Text, symbol: str = "", size: str = ""
) -> Component:
    content: list[Child] = [html.I(symbol), html.Span(viewer.of(name))]
    content.append(html.Small(size, className="muted") if size else None)
    return html.Li(button(content, {"select": key, "seek": True}, style))


def _draw_mark_row(viewer: Viewer, mark: Placed) -> Component:
    symbol, style = symbol_of(viewer, mark)
    return _draw_row(viewer, key_of(mark), f"symbol {style}", mark.name, symbol)


def _cards(context: RenderContext) -> list[Part]:
    entries = context.incident.entries
    return [
        *(part(key_of(each), _draw_zone_card, each) for each in entries(ZONES)),
        *(part(key_of(each), _draw_route_card, each) for each in entries(ROUTES)),
        *(part(key_of(each), _draw_mark_card, each) for each in map.placed(context.incident)),
        *(part(key_of(each), _draw_plan_card, each) for each in entries(SITE_PLANS)),
    ]


def _card(
    viewer: Viewer,
    entry: Entry[Any],
    title: Text,
    about: str,
    at: Point,
    commands: tuple[Command, Command],
    tool: str,
    fields: Sequence[str],
    *more: Child,
    warning: Text | None = None,
) -> Component:
    """Returns the card that is shown while a shape is selected on the map.

    `at` is the place whose coordinates are shown, and `fields` are those that the shape's editor
    offers.
    """
    key, subject, target = key_of(entry), viewer.of(title), {"entry": entry.id}
    (edit, strike), buttons = commands, list(more)
    if viewer.may(edit):
        values = {name: each for name, each in entry.record.typed().items() if name in fields}
        removal = (viewer.say("移除", "Remove"), opens(strike, target, subject=subject))
        also = [(viewer.say("修改紀錄", "History"), history_of(None, entry)), removal]
        editor = opens(
            edit, target, values=values, subject=subject, only=[*fields, "reason"], also=also
        )
        move = Text("移動", "Move") if tool in ("mark", "plan") else Text("調整形狀", "Reshape")
        buttons += [
            button(viewer.of(move), _draws(tool, editor, key=key), "primary"),
            button(viewer.say("修改", "Edit"), editor),
            button(*removal),
        ]
    place = [html.Span(f"WGS84 {wgs84(at)}"), twd97(at) and html.Span(f"TWD97 {twd97(at)}")]
    close = button(None, {"select": ""}, "close", aria_label=viewer.say("關閉", "Close"))
    facts = [
        html.H3([subject, html.Small(f" {about}", className="muted")]),
        html.P(viewer.of(warning), className="warning", role="alert") if warning else None,
        html.P(place, className="pieces"),
    ]
    return html.Div(
        [html.Div(facts), html.Div(buttons, className="actions"), close],
        **attributes(data_card=key, data_at=wgs84(at)),
    )


def _draw_zone_card(viewer: Viewer, entry: Entry[Zone]) -> Component:
    zone, commands = entry.record, (map.edit_zone, map.strike_zone)
    tool, fields = ("circle", ["centre", "radius"]) if zone.centre else ("outline", ["outline"])
    return _card(
        viewer,
        entry,
        zone.called(),
        zone.size,
        zone.middle,
        commands,
        tool,
        ["kind", "name", *fields],
    )


def _draw_route_card(viewer: Viewer, entry: Entry[Route]) -> Component:
    route, commands = entry.record, (map.edit_route, map.strike_route)
    return _card(
        viewer,
        entry,
        route.called(),
        route.size,
        route.path[0],
        commands,
        "path",
        ("kind", "name", "path"),
    )


def _draw_plan_card(viewer: Viewer, entry: Entry[SitePlan]) -> Component:
    plan, commands = entry.record, (map.edit_site_plan, map.strike_site_plan)
    about = viewer.say(f"寬 {plan.width:,} m", f"{plan.width:,} m wide")
    return _card(
        viewer,
        entry,
        plan.called(),
        about,
        plan.position,
        commands,
        "plan",
        list(SitePlan.declared()),
    )


def _draw_mark_card(viewer: Viewer, mark: Placed) -> Component:
    record, commands = mark.entry.record, (map.edit_mark, map.strike_mark)
    about = dotted(
        f"{record.width}×{record.depth} m" if record.corners else "",
        viewer.of(mark.zone.label) if mark.zone else "",
        viewer.say(f"{mark.inside} 人在熱區內", f"{mark.inside} inside") if mark.inside else "",
    )
    fields = ["position"] if mark.subject else ["name", "position"]
    fields += ["width", "depth", "turned"] if record.kind in WORK_AREAS else []
    entering = (
        _entry_button(viewer, mark) if record.kind is MarkKind.TEAM and mark.warning else None
    )
    return _card(
        viewer,
        mark.entry,
        mark.name,
        about,
        record.position,
        commands,
        "mark",
        fields,
        entering,
        warning=mark.warning,
    )


def _entry_button(viewer: Viewer, mark: Placed) -> Child:
    if not viewer.may(crews.add_crew):
        return None
    name = viewer.of(mark.name)
    if mark.subject and mark.subject.register is CREWS:
        action = sends(crews.enter, {"entry": mark.subject.id}, subject=name)
        action["minutes"] = mark.subject.record.minutes
    else:
        action = opens(crews.add_crew, {"unit": name}, subject=name)
    return button(viewer.say("登記進入", "Record entry"), action, "danger")
