"""The decision meeting's briefing. The wall and the commander's tablet show the same slide."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Record, Text
from forms.fields.times import day_and_clock
from forms.organisation import Group
from forms.staff.meetings import GroupReport, Topic
from layouts.gauges import board as gauges
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import author, dotted, edit_fields, facts, facts_of, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels import assignments, briefing, check_in, incident, needs
from layouts.people import building
from layouts.scene import crews
from layouts.scene import toll as summaries
from layouts.staff import orders
from state.entry import Entry
from state.features.assessment import set_plan
from state.gauges.status import in_use
from state.people.elevation import elevations
from state.registers import ASSESSMENT, BRIEFING, GROUP_REPORTS, PLAN, REGISTERS, Register
from state.staff import meetings
from state.staff.changes import changes


class Box(NamedTuple):
    title: list[Child]
    content: Sequence[Child]
    style: str = "box"


def _said(register: Register[Any], *names: str) -> Component:
    return live("div", _fields, register.name, "+".join(names))


def _fields(context: RenderContext, register: str, names: str) -> list[Part]:
    return [
        part("facts", _draw_fields, context.incident.the(REGISTERS[register]), names.split("+"))
    ]


def _draw_fields(viewer: Viewer, record: Record, names: list[str]) -> Component:
    return facts(*facts_of(viewer, record, names))


def shows_building(context: RenderContext, topic: Topic) -> bool:
    return topic is Topic.PROGRESS and bool(elevations(context.incident))


def shows_gauges(context: RenderContext, topic: Topic) -> bool:
    return topic is Topic.ENGINEERING and bool(in_use(context.incident))


def boxes(
    viewer: Viewer, topic: Topic, with_building: bool = False, with_gauges: bool = False
) -> list[Box]:
    """Returns the boxes on a topic's slide. `shows_building` and `shows_gauges` give the flags.

    The caller adds the box of what has changed and, for the situation slide, the map.
    """
    say = viewer.say
    if topic.group:
        report = [
            live("div.stack", _group_report, topic.group),
            live("ul.shortfalls", _group_needs, topic.group),
        ]
        readings = Box([viewer.of(Board.GAUGES.label)], [gauges.tiles()], "gauges-box")
        return [
            *[readings] * with_gauges,
            Box([say("報告", "Report")], report),
            Box([say("進行中的任務", "Open tasks")], [assignments.open_tasks(topic.group)]),
        ]
    match topic:
        case Topic.SITUATION:
            context = [
                incident.setting(),
                _said(BRIEFING, "situation", "structure"),
                _said(ASSESSMENT, "extent", "trapped_place"),
            ]
            return [Box([say("災況", "The scene")], context)]
        case Topic.PROGRESS:
            inside: list[Child] = [viewer.of(crews.INSIDE), crews.head_count()]
            search = Box([viewer.of(Board.BUILDING.label)], [building.elevation()], "search-box")
            return [
                *[search] * with_building,
                Box([viewer.of(topic.label)], [incident.progress(), assignments.open_tasks()]),
                Box(inside, [crews.inside_list()]),
            ]
        case Topic.CASUALTIES:
            return [
                Box([say("各醫院收治", "Load per hospital")], [summaries.loads(viewer)]),
                Box([say("傷亡變化", "Over time")], [summaries.chart()]),
            ]
        case Topic.STRENGTH:
            return [
                Box([say("動員救災能量", "Mobilised")], [briefing.strength()]),
                Box([say("在場單位", "On scene")], [check_in.units_on_scene()]),
            ]
        case Topic.PROBLEMS:
            problems = [_said(BRIEFING, "problems", "precautions")]
            return [
                Box([viewer.of(topic.label)], problems),
                Box([say("資源缺口", "Shortfalls")], [needs.shortfalls()]),
            ]
    return [
        Box([viewer.of(PLAN.title)], [live("div.stack", _plan)]),
        Box([say("指揮官指示", "Orders")], [orders.given()]),
    ]


def _plan(context: RenderContext) -> list[Part]:
    return [part("plan", _draw_plan, context.incident.the(PLAN))]


def _draw_plan(viewer: Viewer, plan: Record) -> Component:
    edit = edit_fields(viewer, set_plan, plan)
    return html.Div(
        [facts(*facts_of(viewer, plan)), html.Div(edit, className="actions")], className="stack"
    )


def group_report(group: Group) -> Component:
    return live("div.stack", _group_report, group)


def _group_report(context: RenderContext, group: Group) -> list[Part]:
    return [
        part(
            "report", _draw_group_report, group, context.incident.entry(GROUP_REPORTS, group.value)
        )
    ]


def _draw_group_report(viewer: Viewer, group: Group, entry: Entry[GroupReport] | None) -> Component:
    text, write = entry.record.text if entry else "", None
    if viewer.may(meetings.report_for_group) and viewer.owns(group):
        action = opens(
            meetings.report_for_group,
            {"group": group},
            values={"text": text},
            subject=viewer.of(group.label),
        )
        write = button(viewer.say("寫報告", "Write the report"), action | {"focus": "text"})
    by = (
        dotted(day_and_clock(entry.stamp.happened_at), author(viewer, entry.stamp))
        if entry and text
        else ""
    )
    words = (
        html.P(text, className="wording")
        if text
        else html.P(viewer.say("沒有書面報告", "No written report"), className="muted")
    )
    return html.Div(
        [
            words,
            html.Small(by, className="muted"),
            html.Div(write, className="actions"),
        ],
        className="stack",
    )


def _group_needs(context: RenderContext, group: Group) -> list[Part]:
    return needs.shortfalls_of(context, group)


def since_title() -> Component:
    return live("span", _since)


def _since(context: RenderContext) -> list[Part]:
    last = meetings.last_decision(context.incident, meetings.in_session(context.incident))
    ended = last.record.ended_at if last else None
    at = day_and_clock(ended) if ended else ""
    text = Text(f"較上次會議（{at}）", f"Since {at}") if at else Text("開設以來", "Since set-up")
    return [part("since", _draw_line, text, "span")]


def changed(topic: Topic) -> Component:
    return live("ul.changes", _changed, topic)


def _changed(context: RenderContext, topic: Topic) -> list[Part]:
    now = context.incident
    before = meetings.as_it_ended(now, meetings.last_decision(now, meetings.in_session(now)))
    parts = (
        part(str(index), _draw_line, each, "li")
        for index, each in enumerate(changes(before, now, topic))
    )
    return or_empty(parts, "沒有變化", "No change", "li")


def _draw_line(viewer: Viewer, text: Text, element: str) -> Component:
    return (html.Li if element == "li" else html.Span)(viewer.of(text))


def strip(viewer: Viewer, current: Topic) -> Component:
    """Returns the agenda, as a strip of topics.

    A viewer who may change the slide can tap a topic to go straight to it.
    """
    steps = []
    for topic in Topic:
        label, style = viewer.of(topic.label), "on" if topic is current else ""
        steps.append(
            html.Li(turn(viewer, topic, label, style) or html.Span(label, className=style))
        )
    return html.Ol(steps, className="strip")


def turn(viewer: Viewer, topic: Topic, label: str, style: str = "") -> Child:
    if not viewer.may(meetings.show_slide):
        return None
    return button(label, sends(meetings.show_slide, {"topic": topic}) | {"quiet": True}, style)
