"""The EOC's view: every post and base in one table and on one map."""

import re
from collections.abc import Sequence
from datetime import datetime

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.city.correspondence import Received
from forms.city.stations import Standing
from forms.columns import Column, Columns, field_column
from forms.fields import Text
from forms.fields.coordinates import Point
from forms.fields.districts import district_label
from forms.fields.times import day_and_clock
from forms.incident import Level
from forms.supply.resources import resource_name
from layouts.city import changes
from layouts.city.bulletins import alarm_badges
from layouts.city.correspondence import instruct_button
from layouts.city.station import opens_station
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import BLANK, badge, dotted, milliseconds, number, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import FIGURES, draw_figure
from layouts.scene.map import bounds_of, draw_extent, map_canvas, map_frame, pinned
from layouts.staff.papers import read_button
from state.city.standing import Station, stations
from state.city.totals import city_total
from state.city.wording import made_of
from state.entry import Entry
from state.papers.printable import Document

TITLE = Text("各指揮所與據點", "Posts and bases")


def _figure(name: str) -> Column[Station]:
    return field_column(Toll, name, value=lambda each: getattr(each.standing.toll, name))


_TABULATED = ("dead", "missing", "injured", "trapped")
_COLUMNS = Columns[Station](
    Column("name", Text("指揮所／據點", "Post or base"), style="title"),
    Column("age", Text("資料", "Data"), style="time"),
    *map(_figure, _TABULATED),
    Column("strength", Text("人／車", "People, vehicles"), style="number"),
    Column("needs", Text("請求／缺口", "Requests, short"), style="short-of"),
    Column("meeting", Text("下次會議", "Next meeting"), style="time"),
    Column("papers", Text("最新通報／交接", "Report, handover"), style="papers"),
)
_SHORTFALLS_NAMED = 3
_CITY, _MARGIN = Point(25.06, 121.55), 0.008  # degrees
# The EOC's role gives instructions but is not staff, so it would not be shown the usual `ACTIONS`
# column. This table has a column of buttons of its own.
_AT_A_DESK = _COLUMNS.plus(Column("instruct", ACTIONS.heading, style="do"))
_SYMBOLS = {Level.STAGING_BASE: Text("據", "B"), Level.SCENE_STATION: Text("站", "S")}


def figures() -> Component:
    return live("div.figures", _figures)


def _figures(context: RenderContext) -> list[Part]:
    total, earlier = city_total(context.incident), changes.earlier_toll(context, changes.CITY)
    return [
        part(
            name,
            draw_changing_figure,
            changes.CITY,
            name,
            total.toll,
            earlier,
            made_of(total, name),
        )
        for name in FIGURES
    ]


def draw_changing_figure(
    viewer: Viewer,
    scope: str,
    name: str,
    toll: Toll,
    earlier: Toll | None,
    details: Sequence[Text] = (),
) -> Component:
    mark = changes.change_mark(viewer, scope, name, toll, earlier, dated=True)
    return draw_figure(viewer, name, toll, details, mark)


def summary() -> Component:
    return live("span.count", _summary)


def _summary(context: RenderContext) -> list[Part]:
    working = [each for each in stations(context.incident) if not each.standing.withdrawn]
    people, stale = (
        sum(each.standing.people for each in working),
        sum(each.stale for each in working),
    )
    travelling = sum(each.standing.travelling for each in working)
    return [part("summary", _draw_summary, len(working), people, travelling, stale)]


def _draw_summary(
    viewer: Viewer, count: int, people: int, travelling: int, stale: int
) -> Component:
    old = viewer.say(f"合計含 {stale} 處舊資料", f"Totals include {stale} out of date")
    size = viewer.say(f"{count} 處，{people:,} 人 ", f"{count} working, {people:,} people ")
    moving = viewer.say(f"另 {travelling:,} 人在途中 ", f"and {travelling:,} on the way ")
    return html.Span([size, moving * bool(travelling), badge(old, "warn") if stale else None])


def _columns(viewer: Viewer) -> Columns[Station]:
    return _COLUMNS if viewer.on_wall else _AT_A_DESK


def station_table(viewer: Viewer) -> Component:
    return html.Div(table(viewer, _columns(viewer), live("tbody", _rows)), className="stations")


def _rows(context: RenderContext) -> list[Part]:
    parts = (
        part(
            id, _draw_row, each, bool(due and due < context.now), changes.earlier_toll(context, id)
        )
        for each in stations(context.incident)
        for id, due in [(each.standing.station_id, each.standing.report_due)]
    )
    return or_empty(
        parts,
        "還沒有指揮所配對。請到「連線」核發金鑰",
        "No post is paired. Issue a key under Links",
        "tr",
    )


def age(viewer: Viewer, live_now: bool, heard_at: datetime | None) -> list[Child]:
    if live_now:
        return [badge(viewer.say("● 連線中", "● Linked"), "good linked")]
    if heard_at is None:
        return [badge(viewer.say("○ 尚未連線", "○ Never linked"), "warn")]
    since = html.B(**attributes(data_since=milliseconds(heard_at)))
    at = day_and_clock(heard_at)
    return [
        badge(viewer.say(f"△ 停在 {at}", f"△ As at {at}"), "warn"),
        html.Div([viewer.say("已過 ", ""), since, viewer.say("", " old")], className="muted"),
    ]


def _paper(viewer: Viewer, entry: Entry[Received] | None) -> Child:
    if entry is None:
        return None
    paper = entry.record
    mark = "✓" if paper.acknowledged_at else "△"
    what, when = f"{mark} {viewer.of(paper.kind.label)}", day_and_clock(paper.issued_at)
    if viewer.on_wall:
        return html.Div([html.Span(what), " ", html.Span(when)])
    label = f"{what} {when}"
    return read_button(
        label, Document.RECEIVED, entry.id, "" if paper.acknowledged_at else "primary"
    )


def state_badges(viewer: Viewer, each: Standing) -> list[Child]:
    return [
        *alarm_badges(viewer, each),
        badge(viewer.say("已撤除", "Withdrawn")) if each.withdrawn else None,
    ]


def _draw_row(viewer: Viewer, station: Station, overdue: bool, earlier: Toll | None) -> Component:
    each, say = station.standing, viewer.say
    about = dotted(
        viewer.of(each.level.label) * (each.level is not Level.FORWARD_POST),
        viewer.of(district_label(each.district)) * bool(each.district),
        each.commander,
    )
    name: list[Child] = [
        each.name if viewer.on_wall else button(each.name, opens_station(each.station_id), "opens"),
        *state_badges(viewer, each),
        html.Div(about, className="muted"),
        changes.row_note(viewer, each.station_id, each.toll, earlier, _TABULATED),
    ]
    figures: dict[str, list[Child]] = {
        name: [
            number(getattr(each.toll, name)),
            changes.change_mark(viewer, each.station_id, name, each.toll, earlier),
        ]
        for name in _TABULATED
    }
    inside = (
        html.Div(say(f"熱區 {each.inside}", f"{each.inside} inside"), className="muted")
        if each.inside
        else None
    )
    asking = say(f"{station.open_requests} 件待調度", f"{station.open_requests} open")
    short = [f"{viewer.of(resource_name(one.name))} {one.count:,}" for one in each.shortfalls]
    if (rest := len(short) - _SHORTFALLS_NAMED) > 1:
        short[-rest:] = [say(f"另 {rest} 項", f"{rest} more")]
    needs: list[Child] = [
        badge(asking, "warn") if station.open_requests else None,
        html.Div(
            say("缺 ", "Short: ") * bool(short) + say("、", ", ").join(short),
            className="muted",
        ),
    ]
    meeting: list[Child] = [BLANK]
    if each.meeting and each.meeting_at:
        meeting = [day_and_clock(each.meeting_at), html.Div(say(*each.meeting), className="muted")]
    papers = [_paper(viewer, station.report), _paper(viewer, station.handover)]
    papers.append(
        badge(say("通報逾時", "Report overdue"), "warn") if overdue and not each.withdrawn else None
    )
    instruct = instruct_button(viewer, each.station_id, each.name, say("指示", "Instruct"))
    return row(
        viewer,
        _columns(viewer),
        station,
        "gone" if each.withdrawn and not each.left_behind else "",
        each.station_id,
        name=name,
        age=age(viewer, station.live, station.heard_at),
        strength=[f"{each.people:,} / {each.vehicles:,}", inside],
        needs=needs,
        meeting=meeting,
        papers=papers,
        **figures,
        **({} if viewer.on_wall else {"instruct": instruct}),
    )


def city_map(viewer: Viewer) -> Component:
    return map_frame(
        viewer, "city", [live("div.map-canvas", _canvas)], [live("", _extent), live("", _unplaced)]
    )


def _canvas(context: RenderContext) -> list[Part]:
    return [part("map", _draw_canvas)]


def _draw_canvas(viewer: Viewer) -> Component:
    return map_canvas([live("", _pins)], viewer.on_wall)


def _pins(context: RenderContext) -> list[Part]:
    """Returns a part for each working station that has a position.

    Leaflet fixes a label's place when the label is added, so a part's key holds all its facts, and
    a pin that changes becomes a new part.
    """
    pins = (
        (
            each.station_id,
            each.name,
            each.level,
            each.position,
            each.alarm or bool(each.left_behind),
            station.stale,
            each.toll.trapped,
        )
        for station in stations(context.incident)
        for each in [station.standing]
        if each.position and (not each.withdrawn or each.left_behind)
    )
    return [part(repr(pin), _draw_pin, *pin) for pin in pins]


def _draw_pin(
    viewer: Viewer,
    station_id: str,
    name: str,
    level: Level,
    at: Point,
    alarm: bool,
    stale: bool,
    trapped: int | None,
) -> Component:
    symbol = "!" if alarm else "?" if stale else viewer.of(_SYMBOLS.get(level, Text("指", "CP")))
    style = "pin " + (
        "alert" if alarm else "warn" if stale else "area" if level is Level.STAGING_BASE else "post"
    )
    count = viewer.say(f"受困 {trapped}", f"{trapped} trapped") if trapped else ""
    # The label drops a bracketed suffix, since the table beside the map has the whole name. The
    # count is on a line of its own, so that it is never cut off.
    brief = re.sub(r"(?<=\S)\s*[（(][^（()）]*[）)]$", "", name)
    label = html.Span([brief, html.B(count) if count else None], className="words")
    words, content = dotted(name, count), list[Child]([html.I(symbol), label])
    if viewer.on_wall:
        return pinned(
            None, at, html.Div(content, className=style, **attributes(data_rank=int(not alarm)))
        )
    return pinned(
        None,
        at,
        button(
            content, opens_station(station_id), style, aria_label=words, data_rank=int(not alarm)
        ),
    )


def _extent(context: RenderContext) -> list[Part]:
    points = [
        each.standing.position for each in stations(context.incident) if each.standing.position
    ]
    around = [
        Point(lat + side, lon + side)
        for lat, lon in points or [_CITY]
        for side in (-_MARGIN, _MARGIN)
    ]
    return [part("extent", draw_extent, bounds_of(around), [])]


def _unplaced(context: RenderContext) -> list[Part]:
    count = sum(
        not (each.standing.position or each.standing.withdrawn)
        for each in stations(context.incident)
    )
    return [part("unplaced", _draw_unplaced, count)] if count else []


def _draw_unplaced(viewer: Viewer, count: int) -> Component:
    words = viewer.say(
        f"{count} 處未填座標，不在圖上", f"Not on the map, for want of a position: {count}"
    )
    return html.P(words, className="notice warn")
