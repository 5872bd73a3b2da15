"""The controller's cards for a drill's score."""

from dash.development.base_component import Component

from forms.fields import Text
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import badge, card, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, part
from layouts.kit.viewer import RenderContext, Viewer
from state.drill import control, scores
from state.registers import PACES


def score_cards(context: RenderContext) -> list[Part]:
    incident = context.incident
    sheets = scores.score_sheets(incident, context.now) if incident.count(PACES) else {}
    if not sheets:
        return []
    reasons = (
        scores.weighting(sheets),
        scores.response_rule(incident),
        scores.unasked_reports(incident),
    )
    return [
        part("overall", _draw_overall, scores.overall(sheets), *reasons),
        *(
            part(str(number), _draw_sheet, scores.sheet_title(sheets, number), marks)
            for number, marks in sheets.items()
        ),
    ]


def _points(viewer: Viewer, points: float | None, most: int = 100) -> Component:
    if points is None:
        return badge(f"{viewer.say('待評', 'To judge')} / {most}", "warn")
    return badge(f"{points:g} / {most}", "good" if points == most else "")


def _draw_overall(
    viewer: Viewer, points: float | None, weighting: Text, rule: Text, unasked: Text | None
) -> Component:
    return card(
        [viewer.say("總成績 ", "Overall "), _points(viewer, points)],
        notice(viewer.of(weighting)),
        notice(viewer.of(rule)),
        notice(viewer.of(unasked)) if unasked else None,
        spot="overall",
    )


def _draw_sheet(viewer: Viewer, name: Text, marks: list[scores.Mark]) -> Component:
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
        viewer.of(name) + " ",
        _points(viewer, scores.total(marks)),
    ]
    return card(title, html.Ul(list(map(line, marks)), className="records"))
