"""The wall, which is the post's big read-only screen."""

from collections.abc import Callable

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.cycle import MeetingKind
from forms.fields import Text
from forms.incident import Level
from forms.staff.meetings import Topic
from layouts.city import stations, teams
from layouts.crews.distress import MAYDAY, calls_for_help
from layouts.crews.roll_calls import rescue_crew_note
from layouts.kit import html
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages import frame
from layouts.pages.boards import BOARDS
from layouts.pages.sheets import SHEETS, title_of
from layouts.panels import briefing, check_in, cycle, incident, log, needs
from layouts.panels.attention import attention_count, attention_list
from layouts.panels.history import signature_line
from layouts.panels.organisation import org_chart, roll
from layouts.scene import alarm_banners, alarms, crews
from layouts.scene.map import scene_map
from layouts.staff import slides
from state.people.shelters import visitors_under
from state.registers import SLIDE, SPOTLIGHT
from state.scene.standing_alarms import maydays, roll_calls
from state.staff.meetings import in_session

LOG_LINES = 6
_PANELS = {
    Level.SCENE_STATION: "objectives attention units log",
    Level.FORWARD_POST: "cycle objectives attention map crews org units shortfalls log",
    Level.STAGING_BASE: "cycle attention waiting sent posts map log",
    Level.EOC: "city stations attention log",
}


def wall(viewer: Viewer) -> Component:
    settings = html.Div(frame.settings(viewer), className="settings actions")
    return _framed(
        viewer, settings, frame.link_state(viewer), frame.banners(), live("main", _stage)
    )


def past_layout(viewer: Viewer) -> Component:
    """Returns the wall for the time slider.

    It always shows the overview, even if a form, board or meeting filled the wall at that time.
    """
    mark = html.Span(viewer.say("回顧，非即時", "The past, not live"), className="not-live")
    return _framed(
        viewer,
        None,
        mark,
        [alarm_banners.banner(), crews.overdue_banner()],
        html.Main(_draw_overview(viewer)),
    )


def _framed(
    viewer: Viewer, settings: Child, state: Component, banners: list[Component], stage: Component
) -> Component:
    bar = [incident.heading(), settings, incident.elapsed(), frame.clock(), state]
    figures = (
        stations.figures
        if viewer.at_the_eoc
        else teams.tally
        if viewer.at_a_base
        else briefing.figures
    )
    return html.Div(
        [html.Header(bar, className="bar"), *banners, figures(), stage], className="wall"
    )


def _roll_is_being_called(context: RenderContext) -> bool:
    """Says whether an order's roll call still needs the wall.

    It also gives way to whatever is put on the wall after the order, once no crew is silent.
    """
    spotlight = context.incident.entry(SPOTLIGHT)
    for call in roll_calls(context.incident).values():
        if visitors_under(context.incident, [call.alarm.record]):
            return True
        silent = any(call.silent(each.record) for each in call.crews)
        shown_since = spotlight and spotlight.seq > call.alarm.first.seq
        replaced = shown_since and spotlight and (spotlight.record.page or spotlight.record.meeting)
        if not call.is_over(context.now) and (silent or not replaced):
            return True
    return False


def _stage(context: RenderContext) -> list[Part]:
    page = context.incident.the(SPOTLIGHT).page
    distress = bool(maydays(context.incident))
    if distress or _roll_is_being_called(context):
        return [part("roll call", _draw_roll_call, distress)]
    meeting = in_session(context.incident) if context.incident.the(SPOTLIGHT).meeting else None
    if meeting and meeting.record.kind is MeetingKind.DECISION:
        topic = context.incident.the(SLIDE).topic
        extras = slides.shows_building(context, topic), slides.shows_gauges(context, topic)
        return [part(f"slide {topic}", _draw_slide, meeting.record.title, topic, *extras)]
    if meeting and meeting.record.kind is MeetingKind.PREPARATION:
        return [part("preparation", _draw_preparation, meeting.record.title)]
    if isinstance(page, Board):
        return [part(page, _draw_board, page)]
    return [part(f"form{page}", _draw_form, page) if page else part("overview", _draw_overview)]


def _panel(
    name: str, title: list[Child], *content: Child, aside: Child = None, foot: Child = None
) -> Component:
    """Returns a wall panel. If its content overflows, assets/scripts/panels/pager.js pages it."""
    head = html.Header([html.H2(title), aside, html.Span(className="folio")])
    window = html.Div(html.Div(list(content)), **attributes(data_pager=""))
    return html.Section([head, window, foot], className=f"panel {name}-panel")


def _draw_overview(viewer: Viewer) -> Component:
    say = viewer.say
    panels: dict[str, Callable[[], Component]] = {
        "cycle": lambda: html.Section(cycle.ring(), className="panel cycle-panel"),
        "objectives": lambda: _panel(
            "objectives",
            [say("行動目標與進度", "Objectives, progress")],
            incident.objectives() if viewer.level is Level.FORWARD_POST else None,
            incident.progress(),
        ),
        "attention": lambda: _panel(
            "attention", [say("待處理", "Needs attention"), attention_count()], attention_list()
        ),
        "map": lambda: _map_panel(viewer, "wall"),
        "crews": lambda: _panel(
            "crews",
            [viewer.of(crews.INSIDE), crews.head_count(), rescue_crew_note()],
            crews.inside_list(),
        ),
        "org": lambda: _panel(
            "org", [say("功能編組", "Organisation"), roll()], org_chart(viewer, brief=True)
        ),
        "units": lambda: _panel(
            "units",
            [say("報到在場", "On scene")],
            check_in.units_on_scene(),
            aside=check_in.totals("inline"),
        ),
        "shortfalls": lambda: _panel(
            "shortfalls", [say("資源缺口", "Shortfalls")], needs.shortfalls()
        ),
        "log": lambda: _panel("log", [say("最新日誌", "Latest log")], log.latest_lines(LOG_LINES)),
        "waiting": lambda: _panel("waiting", [viewer.of(teams.WAITING)], teams.waiting()),
        "sent": lambda: _panel("sent", [viewer.of(teams.SENT)], teams.sent()),
        "posts": lambda: _panel("posts", [viewer.of(teams.POSTS)], teams.posts()),
        "city": lambda: html.Section(stations.city_map(viewer), className="panel map-panel"),
        "stations": lambda: _panel(
            "stations",
            [viewer.of(stations.TITLE), stations.summary()],
            stations.station_table(viewer),
        ),
    }
    shown = [panels[name]() for name in _PANELS[viewer.level].split()]
    return html.Div(shown, className=f"overview {viewer.level}")


def _draw_form(viewer: Viewer, form: int) -> Component:
    title, sheet = title_of(viewer, form), SHEETS[form].body(viewer)
    return _panel("spotlight", title, sheet, aside=cycle.next_meeting(), foot=signature_line(form))


def _map_panel(viewer: Viewer, name: str) -> Component:
    return html.Section(
        [incident.hazard_badges(), scene_map(viewer, name)], className="panel map-panel"
    )


def _draw_board(viewer: Viewer, board: Board) -> Component:
    if board is Board.MAP:
        return _map_panel(viewer, "board")
    title: list[Child] = [viewer.of(board.label)]
    return _panel("spotlight", title, BOARDS[board].body(viewer), aside=cycle.next_meeting())


def _draw_roll_call(viewer: Viewer, distress: bool) -> Component:
    panels = [
        _panel(
            "crew-calls", [viewer.of(alarms.CREWS_TITLE), alarms.crew_counts()], alarms.crew_calls()
        ),
        _map_panel(viewer, "wall"),
        _panel(
            "device-calls",
            [viewer.of(alarms.DEVICES_TITLE), alarms.device_counts()],
            alarms.device_calls(),
        ),
    ]
    if distress:
        panels = [_panel("distress", [f"⚠ {MAYDAY}"], calls_for_help()), *panels[:2]]
    return html.Div(panels, className="roll-call")


def _draw_slide(
    viewer: Viewer, meeting: Text, topic: Topic, with_building: bool, with_gauges: bool
) -> Component:
    boxes = slides.boxes(viewer, topic, with_building, with_gauges)
    panels = [_panel(box.style, box.title, *box.content) for box in boxes]
    panels += [_map_panel(viewer, "wall")] if topic is Topic.SITUATION else []
    panels.append(_panel("since", [slides.since_title()], slides.changed(topic)))
    place = f"{viewer.of(meeting)}　{list(Topic).index(topic) + 1}/{len(Topic)}"
    head = html.Header([html.H2(viewer.of(topic.label)), html.Span(place, className="muted")])
    return html.Div(
        [head, html.Div(panels, className="slide"), slides.strip(viewer, topic)],
        className="briefing",
    )


def _draw_preparation(viewer: Viewer, meeting: Text) -> Component:
    return _panel(
        "spotlight", [viewer.of(meeting)], cycle.confirmations(viewer), aside=cycle.next_meeting()
    )
