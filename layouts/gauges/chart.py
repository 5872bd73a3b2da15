"""The Plotly chart of one gauge's series against its thresholds. It holds no typed text."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from dash import dcc
from dash.development.base_component import Component

from forms.fields.kinds import Json
from forms.fields.times import TAIPEI
from forms.gauges.gauges import Direction, GaugeLevel, Thresholds
from layouts.kit import html
from layouts.kit.viewer import Viewer
from state.gauges.series import Judged

_LINE = "#3d8fdc"
_GRID = "rgba(133,147,163,0.2)"
_COLOURS = {GaugeLevel.NORMAL: _LINE, GaugeLevel.WARN: "#d18a0f", GaugeLevel.STOP: "#e5483d"}
_UNREACHED = "#8593a3"
_MOST_MARKED = 40
_SHORTEST = timedelta(minutes=10)


def _local(moment: datetime) -> str:
    """Plotly does not handle time zones, so it is given Taipei's local time."""
    return f"{moment.astimezone(TAIPEI):%Y-%m-%d %H:%M:%S}"


def _threshold_lines(limits: Thresholds, numbers: list[float]) -> list[tuple[GaugeLevel, float]]:
    """Returns where to draw the thresholds. Of two signs, only one that the series nears is."""
    signs = [1]
    if limits.direction is Direction.EITHER:
        near = (limits.warn or limits.stop or 0) / 2
        reach = {1: max(numbers), -1: -min(numbers)}
        signs = [sign for sign in reach if reach[sign] >= min(near, max(reach.values()))]
        signs = signs if any(numbers) else [1]
    named = ((GaugeLevel.WARN, limits.warn), (GaugeLevel.STOP, limits.stop))
    return [(level, sign * each) for level, each in named if each is not None for sign in signs]


def _threshold_layout(
    viewer: Viewer, lines: list[tuple[GaugeLevel, float]], reached: set[GaugeLevel], height: float
) -> Json:
    """Draws the thresholds, and names each in the margin unless the names would overlap.

    Red means "act now", so the stop line is grey until a reading has reached it.
    """
    shapes, names = [], []
    stops = [y for level, y in lines if level is GaugeLevel.STOP]
    for level, y in lines:
        stop = level is GaugeLevel.STOP
        colour = _UNREACHED if stop and level not in reached else _COLOURS[level]
        line = {"color": colour, "dash": "solid" if stop else "dash", "width": 2}
        place = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
        shapes.append({"type": "line", "layer": "below", "line": line} | place)
        if stop or all(abs(y - each) > height / 6 for each in stops):
            text = viewer.say("停工", "stop") if stop else viewer.say("警戒", "warn")
            beside = {"xref": "paper", "x": 1, "xanchor": "left", "y": y, "showarrow": False}
            names.append({"text": text, "font": {"color": colour}} | beside)
    return {"shapes": shapes, "annotations": names}


def series_figure(viewer: Viewer, limits: Thresholds, points: Sequence[Judged]) -> Json:
    numbers, first, last = (
        [each.number for each in points],
        points[0].sample.at,
        points[-1].sample.at,
    )
    lines = _threshold_lines(limits, numbers)
    heights = [*numbers, *(height for _, height in lines)]
    room = (max(heights) - min(heights)) * 0.1 or abs(heights[0]) * 0.1 or 1
    span = max(last - first, _SHORTEST)
    series = {
        "type": "scatter",
        "mode": "lines+markers" if len(points) <= _MOST_MARKED else "lines",
        "x": [_local(each.sample.at) for each in points],
        "y": numbers,
        "line": {"color": _LINE, "width": 4 if viewer.on_wall else 2.5},
        "marker": {"size": 9 if viewer.on_wall else 6},
    }
    colour = _COLOURS[points[-1].level]
    latest = {
        "type": "scatter",
        "mode": "markers",
        "x": [_local(last)],
        "y": numbers[-1:],
        "cliponaxis": False,
        "marker": {"size": 18 if viewer.on_wall else 12, "color": colour},
    }
    reached = {each.level for each in points}
    low, high = min(heights) - room, max(heights) + room
    axis = {"automargin": True, "gridcolor": _GRID, "zeroline": False, "nticks": 4}
    return {
        "data": [series, latest],
        "layout": {
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "font": {"size": 20 if viewer.on_wall else 14, "family": "inherit"},
            "margin": {"l": 8, "r": 56 if viewer.on_wall else 40, "t": 6, "b": 8},
            "showlegend": False,
            **_threshold_layout(viewer, lines, reached, high - low),
            "xaxis": axis
            | {
                "type": "date",
                "tickformat": "%H:%M" if span < timedelta(days=1) else "%H:%M<br>%m/%d",
                "tickangle": 0,
                "nticks": 3 if viewer.on_wall else 4,
                "range": [_local(last - span * 1.03), _local(last + span * 0.04)],
            },
            "yaxis": axis | {"range": [low, high]},
        },
    }


def series_chart(viewer: Viewer, limits: Thresholds, points: Sequence[Judged]) -> Component:
    if not points:
        return html.Div(className="chart")
    figure = series_figure(viewer, limits, points)
    graph = dcc.Graph(
        figure=figure, config={"staticPlot": True}, responsive=True, style={"height": "100%"}
    )
    return html.Div(graph, className="chart")
