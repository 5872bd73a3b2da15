"""The meeting in session, as a desk runs it, and the minutes of those that have been held."""

from dash.development.base_component import Component

from forms.cycle import MeetingKind, MeetingTimes
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.meetings import Topic
from layouts.city import teams
from layouts.kit import html
from layouts.kit.actions import add_button, button, opens, sends
from layouts.kit.blocks import card, cards, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels import assignments, briefing, cycle
from layouts.panels.history import signature_line
from layouts.scene.map import scene_map
from layouts.staff import orders, slides
from layouts.staff.papers import pdf_button, read_button
from state.features.assignments import add_assignment
from state.features.cycle import end_meeting
from state.features.incident import show_on_wall
from state.papers.printable import Document
from state.registers import SLIDE, SPOTLIGHT
from state.staff import meetings


def session() -> Component:
    return live("div.slot", _session)


def _session(context: RenderContext) -> list[Part]:
    entry = meetings.in_session(context.incident)
    if entry is None:
        return []
    return [part(entry.id, _draw_session, entry.record, context.incident.the(SPOTLIGHT).meeting)]


def notes_button(viewer: Viewer, meeting: MeetingTimes) -> Child:
    if not viewer.may(meetings.note_meeting):
        return None
    action = opens(
        meetings.note_meeting,
        meeting.named,
        values={"notes": meeting.notes},
        subject=viewer.of(meeting.title),
    )
    return button(viewer.say("補充紀錄", "Notes"), action | {"focus": "notes"})


def _draw_session(viewer: Viewer, meeting: MeetingTimes, on_wall: bool) -> Component:
    title, buttons = viewer.of(meeting.title), [notes_button(viewer, meeting)]
    if viewer.may(show_on_wall) and not on_wall and meeting.kind is not MeetingKind.GROUPS:
        buttons.append(
            button(
                viewer.of(show_on_wall.title), sends(show_on_wall, {"meeting": True}, subject=title)
            )
        )
    if viewer.may(end_meeting):
        ending = sends(end_meeting, meeting.named, subject=title)
        buttons.append(button(viewer.say("散會", "Adjourn"), ending))
    body = {
        MeetingKind.DECISION: lambda: live("div.slot", _slide),
        MeetingKind.GROUPS: lambda: (
            cards(*teams.board(viewer)) if meeting.at_base else _groups(viewer)
        ),
        MeetingKind.PREPARATION: lambda: cycle.confirmations(viewer),
    }[meeting.kind]()
    return card(
        viewer.say(f"{title}進行中", f"In session: {title}"), body, actions=buttons, style="session"
    )


def _slide(context: RenderContext) -> list[Part]:
    topic = context.incident.the(SLIDE).topic
    extras = slides.shows_building(context, topic), slides.shows_gauges(context, topic)
    return [part("slide", _draw_slide, topic, *extras)]


def _draw_slide(viewer: Viewer, topic: Topic, with_building: bool, with_gauges: bool) -> Component:
    topics = list(Topic)
    at = topics.index(topic)
    back, on = topics[max(at - 1, 0)], topics[min(at + 1, len(topics) - 1)]
    controls = [
        html.H3(f"{at + 1}/{len(topics)}　{viewer.of(topic.label)}"),
        orders.order_button(viewer, topic.group),
        slides.turn(viewer, back, viewer.say("‹ 上一頁", "‹ Back"), "turn" if at else "turn spent"),
        slides.turn(
            viewer,
            on,
            viewer.say("下一頁 ›", "Next ›"),
            "turn primary" if on is not topic else "turn spent",
        ),
    ]
    boxes = slides.boxes(viewer, topic, with_building, with_gauges)
    shown = [card(box.title, *box.content, style=box.style) for box in boxes]
    if topic is Topic.SITUATION:
        shown.append(html.Div(scene_map(viewer, "meeting"), className="card"))
    content = [
        html.Div(controls, className="actions turning"),
        slides.strip(viewer, topic),
        briefing.figures() if topic is Topic.CASUALTIES else None,
        html.Div(
            [*shown, card([slides.since_title()], slides.changed(topic), style="since")],
            className="slide",
        ),
    ]
    return html.Div(content, className="stack")


def _groups(viewer: Viewer) -> Component:
    """Returns the content of the group meetings.

    A section lead sees their own group's orders and tasks, and a viewer without a group, such as
    planning, sees every group's.
    """
    if viewer.group is None:
        return html.Div(
            [
                html.H3(viewer.say("指揮官指示", "The commander's orders")),
                orders.given(),
                assignments.sheet(viewer),
            ],
            className="stack",
        )
    tasks = assignments.tasks_of(viewer.group)
    adding = html.Div(add_button(viewer, add_assignment), className="actions")
    return html.Div([tasks, adding, signature_line(7, viewer.group)], className="stack")


def minutes_card(viewer: Viewer) -> Component:
    return card(viewer.say("會議紀錄", "Minutes"), live("ul.records", _held), style="wide")


def _held(context: RenderContext) -> list[Part]:
    parts = (
        part(each.id, _draw_held, each.record) for each in reversed(meetings.held(context.incident))
    )
    return or_empty(parts, "還沒有開過會", "No meeting has been held", "li")


def _draw_held(viewer: Viewer, meeting: MeetingTimes) -> Component:
    when = day_and_clock(meeting.started_at) if meeting.started_at else ""
    words = html.Div([html.B(viewer.of(meeting.title)), html.Span(f"　{when}", className="muted")])
    files = [
        read_button(viewer.say("閱讀", "Read"), Document.MINUTES, meeting.id),
        pdf_button(Document.MINUTES, meeting.id),
    ]
    return html.Li([words, html.Div([notes_button(viewer, meeting), *files], className="actions")])


def _cycle(viewer: Viewer) -> list[Child]:
    return [
        session(),
        cycle.page(viewer, None if viewer.on_wall else minutes_card(viewer)),
    ]


PAGES = {"cycle": Page("clock", Text("會議循環", "Meetings"), Text("會議", "Cycle"), _cycle)}
