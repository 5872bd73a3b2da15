"""The drill page.

Trainees see the released injects; the controller also sees the script and scores.
"""

from dash.development.base_component import Component

from forms.drill import Inject
from forms.fields import Text
from forms.fields.times import clock
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import author, badge, card, cards, dotted, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.drill import control, scores
from state.papers.printable import Document
from state.registers import SCENARIO

TITLE = Text("演練", "Drill")
SPEEDS = (1, 5, 20, 60)


def page(viewer: Viewer) -> list[Child]:
    controls = viewer.may(control.set_pace)
    report = [
        read_button(viewer.of(Document.REVIEW.label), Document.REVIEW),
        pdf_button(Document.REVIEW),
    ]
    content = cards(
        live("div.slot.wide", _state),
        card(
            viewer.say("已發布的狀況", "Injects so far"),
            live("ul.records", _released),
            style="wide",
        ),
        card(viewer.say("尚未發布", "Still to come"), live("ul.records", _to_come), style="wide")
        if controls
        else None,
        live("div.stack.wide", _sheets) if controls else None,
    )
    return [
        html.Header([html.H2(viewer.of(TITLE)), html.Div(report, className="actions")]),
        content,
    ]


def _state(context: RenderContext) -> list[Part]:
    scenario = context.incident.the(SCENARIO)
    if not scenario.name:
        return [part("state", _draw_state, "", "", None, False)]
    now = control.clock_of(context.incident, context.now)
    speed = now.speed if now.began else None
    return [
        part(
            "state",
            _draw_state,
            scenario.name,
            f"{now.minute} / {scenario.minutes}",
            speed,
            bool(now.ended),
        )
    ]


def _draw_state(viewer: Viewer, name: str, minute: str, speed: int | None, over: bool) -> Component:
    say, buttons = viewer.say, []
    if not name:
        words = say(
            "由演練管制官載入腳本。管制官的加入碼在「裝置與加入碼」。",
            "The exercise controller loads a scenario. Their code is under Devices.",
        )
    elif speed is None:
        words = say("尚未開始", "Not begun")
    else:
        state = (
            say("已結束", "Over")
            if over
            else say(f"{speed} 倍速", f"At {speed}×")
            if speed
            else say("暫停中", "Paused")
        )
        words = dotted(state, say(f"第 {minute} 分鐘", f"minute {minute}"))
    if viewer.may(control.set_pace) and not over:
        if speed is None:
            buttons += [
                button(say("載入腳本檔…", "Load a file…"), {"scenario": "file"}),
                button(say("使用內建腳本", "Use the built-in one"), {"scenario": "own"}),
            ]
        paces = {each: f"▶ {each}×" for each in SPEEDS if name} | (
            {0: say("暫停", "Pause")} if speed else {}
        )
        buttons += [
            button(
                label,
                sends(control.set_pace, {"speed": each}) | {"quiet": True},
                "primary" if each == speed else "",
            )
            for each, label in paces.items()
        ]
        if speed is not None:
            title = viewer.of(control.end_drill.title)
            buttons.append(button(title, sends(control.end_drill, {}) | {"confirm": f"{title}?"}))
    return card(
        name or say("還沒有腳本", "No scenario"),
        notice(words),
        html.Div(buttons, className="actions"),
    )


def _out(context: RenderContext) -> list[control.Released]:
    return (
        list(control.released(context.incident, context.now))
        if context.incident.count(SCENARIO)
        else []
    )


def _released(context: RenderContext) -> list[Part]:
    parts = (part(str(each.number), _draw_released, each) for each in reversed(_out(context)))
    return or_empty(parts, "還沒有狀況", "None yet", "li")


def _for(viewer: Viewer, inject: Inject) -> str:
    within = viewer.say(f"時限 {inject.within} 分鐘", f"within {inject.within} min")
    return dotted(inject.show("to", viewer.lang), within)


def _draw_released(viewer: Viewer, out: control.Released) -> Component:
    inject, say = out.inject, viewer.say
    state = (
        badge(say("逾時", "Overdue"), "alert")
        if out.overdue
        else badge(say("待回應", "Waiting"), "warn")
    )
    if out.took is not None:
        state = (
            badge(say("已回應", "Answered"), "good")
            if out.on_time
            else badge(say("逾時回應", "Answered late"))
        )
    words = [
        html.Div([html.B(f"{inject.title} "), state]),
        html.P(inject.text, className="wording"),
        html.Div(dotted(clock(out.at), _for(viewer, inject)), className="muted"),
        *(
            html.P(f"{author(viewer, each.stamp)}: {each.record.text}", className="wording")
            for each in out.answers
        ),
    ]
    answer = None
    if viewer.may(control.answer_inject):
        action = opens(control.answer_inject, {"inject": out.number}, subject=inject.title)
        answer = button(viewer.of(control.answer_inject.title), action | {"note": inject.text})
    return html.Li(
        [html.Div(words), html.Div(answer, className="actions")], **attributes(data_spot=out.number)
    )


def _to_come(context: RenderContext) -> list[Part]:
    out = {each.number for each in _out(context)}
    injects = enumerate(context.incident.the(SCENARIO).injects, 1)
    return or_empty(
        (part(str(n), _draw_to_come, each) for n, each in injects if n not in out),
        "沒有了",
        "No more",
        "li",
    )


def _draw_to_come(viewer: Viewer, inject: Inject) -> Component:
    minute = viewer.say(f"第 {inject.minute} 分鐘", f"Minute {inject.minute}")
    return html.Li(
        html.Div(
            [
                html.B(inject.title),
                html.Div(dotted(minute, _for(viewer, inject)), className="muted"),
            ]
        )
    )


def _sheets(context: RenderContext) -> list[Part]:
    sheets = (
        scores.score_sheets(context.incident, context.now)
        if context.incident.count(SCENARIO)
        else {}
    )
    parts = [part(str(number), _draw_sheet, number, marks) for number, marks in sheets.items()]
    return [part("overall", _draw_overall, scores.overall(sheets)), *parts] if sheets else []


def _points(viewer: Viewer, points: float | None, most: int = 100) -> Component:
    if points is None:
        return badge(f"{viewer.say('待評', 'To judge')} / {most}", "warn")
    return badge(f"{points:g} / {most}", "good" if points == most else "")


def _draw_overall(viewer: Viewer, points: float | None) -> Component:
    weights = viewer.say("第 1 種型態 70%，第 3 種型態 30%。", "70% type 1, 30% type 3.")
    return card(
        [viewer.say("總成績 ", "Overall "), _points(viewer, points)],
        notice(weights),
        spot="overall",
    )


def _draw_sheet(viewer: Viewer, number: int, marks: list[scores.Mark]) -> Component:
    def line(mark: scores.Mark) -> Component:
        title, judge = viewer.of(mark.title), None
        if mark.item:
            values = {
                "points": "" if mark.points is None else f"{mark.points:g}",
                "advice": mark.advice,
            }
            action = opens(
                control.give_score,
                {"item": mark.item},
                values=values,
                subject=f"{title} (0–{mark.most})",
            )
            judge = button(viewer.of(control.give_score.title), action)
        words = html.Div([title, html.Div(mark.advice, className="muted")])
        return html.Li(
            [words, html.Div([judge, _points(viewer, mark.points, mark.most)], className="actions")]
        )

    title: list[Child] = [
        viewer.of(scores.SHEETS[number]) + " ",
        _points(viewer, scores.total(marks)),
    ]
    return card(title, html.Ul(list(map(line, marks)), className="records"))


PAGES = {"drill": Page("circle-play", TITLE, Text("演練", "Drill"), page)}
