"""The wall, which is the post's big read-only screen."""

from typing import TYPE_CHECKING

from dash.development.base_component import Component

from forms.catalogue import Board, MainPanel
from forms.cycle import MeetingKind
from forms.fields import Text
from forms.incident import Level
from forms.released import names_from
from forms.staff.meetings import Topic
from layouts.city import stations, teams
from layouts.crews.distress import MAYDAY, calls_for_help
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages import frame
from layouts.pages.boards import BOARDS
from layouts.pages.sheets import SHEETS, title_of
from layouts.pages.wall_overview import map_panel, overview, panel
from layouts.panels import briefing, cycle, incident
from layouts.panels.history import signature_line
from layouts.scene import alarm_banners, alarms, crews
from layouts.staff import slides
from state.people.shelters import visitors_under
from state.registers import SLIDE, SPOTLIGHT
from state.scene.standing_alarms import maydays, roll_calls
from state.staff.meetings import in_session


def wall(viewer: Viewer, main_panel: MainPanel | None = None) -> Component:
    """Returns the wall. With `main_panel`, it is a second screen that keeps to that panel."""
    settings = html.Div(
        [*frame.settings(viewer), *_choices(viewer, main_panel)], className="settings actions"
    )
    stage = live("main", _stage, main_panel) if main_panel else live("main", _stage)
    return _framed(viewer, settings, frame.link_state(viewer), frame.banners(), stage)


def _choices(viewer: Viewer, main_panel: MainPanel | None) -> list[Component]:
    if viewer.level is not Level.FORWARD_POST:
        return []
    labels = {"": Text("自動", "Auto"), **{each.value: each.label for each in MainPanel}}
    return [
        button(
            viewer.of(label), {"wall": name}, aria_pressed=str(name == (main_panel or "")).lower()
        )
        for name, label in labels.items()
    ]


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
        html.Main(overview(viewer)),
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
        else briefing.reported_figures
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


def _stage(context: RenderContext, main_panel: MainPanel | None = None) -> list[Part]:
    page = context.incident.the(SPOTLIGHT).page
    distress = bool(maydays(context.incident))
    if distress or _roll_is_being_called(context):
        return [part("roll call", _draw_roll_call, distress)]
    if main_panel:
        return [part("overview", overview, main_panel)]
    meeting = in_session(context.incident) if context.incident.the(SPOTLIGHT).meeting else None
    if meeting and meeting.record.kind is MeetingKind.DECISION:
        topic = context.incident.the(SLIDE).topic
        extras = slides.shows_building(context, topic), slides.shows_gauges(context, topic)
        return [part(f"slide {topic}", _draw_slide, meeting.record.title, topic, *extras)]
    if meeting and meeting.record.kind is MeetingKind.PREPARATION:
        return [part("preparation", _draw_preparation, meeting.record.title)]
    if isinstance(page, Board):
        return [part(page, _draw_board, page)]
    return [part(f"form{page}", _draw_form, page) if page else part("overview", overview)]


def _draw_form(viewer: Viewer, form: int) -> Component:
    title, sheet = title_of(viewer, form), SHEETS[form].body(viewer)
    meeting = None if viewer.at_the_eoc else cycle.next_meeting()
    return panel("spotlight", title, sheet, aside=meeting, foot=signature_line(form))


def _draw_board(viewer: Viewer, board: Board) -> Component:
    if board is Board.MAP:
        return map_panel(viewer, "board")
    title: list[Child] = [viewer.of(board.label)]
    return panel("spotlight", title, BOARDS[board].body(viewer), aside=cycle.next_meeting())


def _draw_roll_call(viewer: Viewer, distress: bool) -> Component:
    panels = [
        panel(
            "crew-calls",
            [viewer.of(alarms.CREWS_TITLE), alarms.crew_counts()],
            alarms.crew_calls(),
            alarms.crews_elsewhere(),
        ),
        map_panel(viewer, "wall"),
        panel(
            "device-calls",
            [viewer.of(alarms.DEVICES_TITLE), alarms.device_counts()],
            alarms.device_calls(),
        ),
    ]
    if distress:
        panels = [panel("distress", [f"⚠ {MAYDAY}"], calls_for_help()), *panels[:2]]
    return html.Div(panels, className="roll-call")


def _draw_slide(
    viewer: Viewer, meeting: Text, topic: Topic, with_building: bool, with_gauges: bool
) -> Component:
    boxes = slides.boxes(viewer, topic, with_building, with_gauges)
    panels = [panel(box.style, box.title, *box.content) for box in boxes]
    panels += [map_panel(viewer, "wall")] if topic is Topic.SITUATION else []
    panels.append(panel("since", [slides.since_title()], slides.changed(topic)))
    place = f"{viewer.of(meeting)}　{list(Topic).index(topic) + 1}/{len(Topic)}"
    head = html.Header([html.H2(viewer.of(topic.label)), html.Span(place, className="muted")])
    return html.Div(
        [head, html.Div(panels, className="slide"), slides.strip(viewer, topic)],
        className="briefing",
    )


def _draw_preparation(viewer: Viewer, meeting: Text) -> Component:
    return panel(
        "spotlight", [viewer.of(meeting)], cycle.confirmations(viewer), aside=cycle.next_meeting()
    )


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from("layouts.pages.wall_overview")
