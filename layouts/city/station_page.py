"""Each station's own page at the EOC: its figures, and all that has passed between the two."""

from datetime import datetime

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.city.correspondence import Received
from forms.city.stations import Standing
from forms.fields.districts import district_label
from forms.fields.times import day_and_clock
from layouts.city import changes, station_scene
from layouts.city.aftermath import aftermath_cards
from layouts.city.bulletins import bulletin_list
from layouts.city.correspondence import acknowledge_button, instruct_button
from layouts.city.instructions import instructions
from layouts.city.leftovers import leftover_cards
from layouts.city.stations import age, draw_changing_figure, state_badges
from layouts.city.support import support_card
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import badge, card, cards, dotted, line_with, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import FIGURES
from layouts.scene.toll import timeline_parts
from layouts.staff.papers import read_button
from state.city.changes import Heard, toll_history
from state.city.standing import page_of, station_of
from state.entry import Entry
from state.papers.printable import Document
from state.registers import RECEIVED, STATIONS
from state.scene.toll import MOST_SAMPLES, difference
from state.supply.board import Followed, asked_of_bases, followed

CHANGES_LISTED = 30


def station_pages() -> Component:
    """Returns a page for each station. They come and go with the stations, so they have no tabs."""
    return live("", _pages)


def _pages(context: RenderContext) -> list[Part]:
    return [part(id, _draw_page, id) for id in context.incident.unveiled(STATIONS)]


def _draw_page(viewer: Viewer, id: str) -> Component:
    say = viewer.say

    def listing(title: str, content: Component, spot: str) -> Component:
        return card(title, html.Div(content, className="long-list", tabIndex=0), spot=spot)

    content = cards(
        aftermath_cards(id),
        live("", _figures, id),
        live("", station_scene.situation, id),
        listing(say("警報與快訊", "Alarms and bulletins"), bulletin_list(id), "alarms"),
        leftover_cards(id),
        support_card(id),
        live("", station_scene.counts, id),
        live("", _history, id),
        live("", station_scene.strength, id),
        listing(say("資源請求", "Requests"), live("ul.records", _requests, id), "requests"),
        listing(say("指示", "Instructions"), instructions(id), "instructions"),
        listing(say("收到的文件", "Papers"), live("ul.records", _papers, id), "papers"),
    )
    return html.Section(
        [live("", _head, id), content],
        className="page station-page",
        **attributes(data_page=page_of(id)),
    )


def _head(context: RenderContext, id: str) -> list[Part]:
    station = station_of(context.incident, id)
    return [part("head", _draw_head, station.standing, station.live, station.heard_at)]


def _draw_head(
    viewer: Viewer, each: Standing, live_now: bool, heard_at: datetime | None
) -> Component:
    say = viewer.say
    about = dotted(
        viewer.of(each.level.label),
        viewer.of(district_label(each.district)) * bool(each.district),
        each.commander and say("指揮官 ", "Commander: ") + each.commander,
    )
    title = html.Div(
        [
            html.H2([each.name, *state_badges(viewer, each)]),
            html.Div(
                [html.Span(about, className="muted"), *age(viewer, live_now, heard_at)],
                className="titled",
            ),
        ]
    )
    buttons = [
        button(say("回總覽", "All stations"), goes("", each.station_id)),
        instruct_button(viewer, each.station_id, each.name, say("指示", "Instruct"), "primary"),
    ]
    gone = say(
        "這一處已撤除。以下是它最後回報的內容，人數仍計入全市。",
        "It has been withdrawn. This is what it last reported, and the city still counts its toll.",
    )
    old = say(
        "目前沒有連線。以下是最後收到的內容，可能已經過時。",
        "There is no link now. This is what was last received, and it may be out of date.",
    )
    caution = notice(gone) if each.withdrawn else None if live_now else notice(old, "warn")
    head = html.Header([title, html.Div(buttons, className="actions")], **attributes(data_under=""))
    return html.Div([head, caution], className="stack")


def _figures(context: RenderContext, id: str) -> list[Part]:
    toll = station_of(context.incident, id).standing.toll
    if toll == Toll() and not toll_history(context.incident, id):
        return []
    return [part("figures", _draw_figures, id, toll), part("seen", _draw_seen, id)]


def _draw_figures(viewer: Viewer, id: str, toll: Toll) -> Component:
    figures = [draw_changing_figure(viewer, id, name, toll, None) for name in FIGURES]
    return html.Div(figures, className="figures")


def _draw_seen(viewer: Viewer, id: str) -> Component:
    return changes.seen_bar(viewer, id)


def _history(context: RenderContext, id: str) -> list[Part]:
    return [part("card", _draw_history, id)] if toll_history(context.incident, id) else []


def _draw_history(viewer: Viewer, id: str) -> Component:
    steps = html.Div(live("ol.events", _steps, id), className="long-list", tabIndex=0)
    return card(
        [
            viewer.say("人數變化", "Figures over time"),
            html.Span(viewer.say("依收到的時間", "as received here"), className="count"),
        ],
        html.Div([live("div", _chart, id), steps], className="beside"),
        style="wide",
        spot="history",
    )


def _chart(context: RenderContext, id: str) -> list[Part]:
    history = toll_history(context.incident, id)
    every = len(history) // MOST_SAMPLES + 1
    # One report makes no line, and the list beside the chart gives it.
    return timeline_parts([*history[:-1:every], history[-1]]) if len(history) > 1 else []


def _steps(context: RenderContext, id: str) -> list[Part]:
    history = toll_history(context.incident, id)
    return [
        part(str(at), _draw_step, history[at - 1].toll if at else Toll(), history[at])
        for at in reversed(range(len(history))[-CHANGES_LISTED:])
    ]


def _draw_step(viewer: Viewer, before: Toll, heard: Heard) -> Component:
    moved = viewer.of(difference(before, heard.toll))
    return html.Li([html.Time(day_and_clock(heard.at)), html.Span(moved[:1].upper() + moved[1:])])


def _requests(context: RenderContext, id: str) -> list[Part]:
    """Returns the requests that a station made or was asked to meet, the unfinished ones first."""
    asked = asked_of_bases(context.incident)
    own = [
        each
        for key, each in reversed(followed(context.incident).items())
        if each.entry.record.peer_id == id
        or any(one.instruction.station_id == id for one in asked.get(key, ()))
    ]
    parts = (
        part(each.entry.id, _draw_request, each, id)
        for each in sorted(own, key=lambda each: each.state.over)
    )
    return or_empty(parts, "沒有請求", "No requests", "li")


def _draw_request(viewer: Viewer, found: Followed, id: str) -> Component:
    request, state = found.entry.record, found.state
    title: list[Child] = [
        html.B(viewer.of(request.called())),
        badge(viewer.of(state.label), "warn" if state.open else "" if state.over else "good"),
        badge(viewer.say(f"尚缺 {state.open:,}", f"{state.open:,} to find"), "warn")
        if state.open and state.covered
        else None,
    ]
    providers = dict.fromkeys(each.record.provider for each in found.commitments)
    about = dotted(
        day_and_clock(found.entry.first.stamp.recorded_at),
        request.requester * (request.peer_id != id),
        request.work,
        *providers,
    )
    dispatch = button(viewer.say("調度", "Dispatch"), goes("supply", found.entry.id))
    return line_with(
        [html.Div(title, className="titled"), html.Div(about, className="muted")],
        None if state.over else dispatch,
    )


def _papers(context: RenderContext, id: str) -> list[Part]:
    own = (each for each in context.incident.newest(RECEIVED) if each.record.station_id == id)
    newest = sorted(own, key=lambda each: each.record.issued_at, reverse=True)
    parts = (part(each.id, _draw_paper, each) for each in newest)
    return or_empty(parts, "還沒有收到", "Nothing has come yet", "li")


def _draw_paper(viewer: Viewer, entry: Entry[Received]) -> Component:
    paper = entry.record
    state = (
        badge(f"✓ {paper.receiver}", "good")
        if paper.acknowledged_at
        else badge(viewer.say("待簽收", "To acknowledge"), "warn")
    )
    title = html.Div([html.B(viewer.of(paper.called())), state], className="titled")
    return line_with(
        [title, html.Div(day_and_clock(paper.issued_at), className="muted")],
        read_button(viewer.say("閱讀", "Read"), Document.RECEIVED, entry.id),
        acknowledge_button(viewer, entry),
    )
