"""The EOC's view: the city's figures, and every post and base in one table."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.city.correspondence import Received
from forms.city.stations import Standing
from forms.columns import Column, Columns, field_column
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.times import day_and_clock
from forms.incident import Level
from forms.released import names_from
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
from layouts.staff.papers import read_button
from state.city.standing import Station, stations
from state.city.strength import Headcount, city_headcount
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
    Column("meeting", Text("下次會議", "Next meeting"), style="time meeting"),
    Column("papers", Text("最新通報／交接", "Report, handover"), style="papers"),
)
_SHORTFALLS_NAMED = 3
# The EOC's role gives instructions but is not staff, so it would not be shown the usual `ACTIONS`
# column. This table has a column of buttons of its own.
_AT_A_DESK = _COLUMNS.plus(Column("instruct", ACTIONS.heading, style="do"))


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
    stale = sum(each.stale for each in working)
    return [part("summary", _draw_summary, len(working), city_headcount(context.incident), stale)]


def _draw_summary(viewer: Viewer, count: int, total: Headcount, stale: int) -> Component:
    old = viewer.say(f"合計含 {stale} 處舊資料", f"Totals include {stale} out of date")
    size = viewer.say(
        f"{count} 處，{total.people:,} 人", f"{count} working, {total.people:,} people"
    )
    travelling = total.travelling
    moving = viewer.say(f"，另 {travelling:,} 人在途中", f" and {travelling:,} on the way")
    badges = [_left_behind(viewer, total), badge(old, "warn") if stale else None]
    return html.Span([size, moving * bool(travelling), " ", *badges])


def _left_behind(viewer: Viewer, strength: Headcount) -> Child:
    count = strength.left_behind
    words = viewer.say(f"{count:,} 人去向待確認", f"{count:,} not checked out")
    return badge(words, "warn wraps") if count else None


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
        _left_behind(viewer, station.headcount),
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
        "gone" if each.withdrawn and not each.in_danger else "",
        each.station_id,
        name=name,
        age=age(viewer, station.live, station.heard_at),
        strength=[
            f"{station.headcount.people:,} / {station.headcount.vehicles:,}",
            inside,
        ],
        needs=needs,
        meeting=meeting,
        papers=papers,
        **figures,
        **({} if viewer.on_wall else {"instruct": None if each.withdrawn else instruct}),
    )


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from(__name__, "layouts.city.city_map")
