"""Casualties in numbers: per hospital, by source and over time. Nobody is named here."""

from datetime import datetime, timedelta
from typing import NamedTuple

from dash import dcc
from dash.development.base_component import Component

from forms.briefing import Toll
from forms.columns import Column, Columns
from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.times import TAIPEI
from forms.scene.casualties import Triage
from forms.scene.toll import LISTED_FIGURES
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import badge, card, notice, number, or_empty
from layouts.kit.live import Part, live, part
from layouts.kit.tables import row, table
from layouts.kit.viewer import RenderContext, Viewer
from state.features.briefing import set_toll
from state.scene import toll

_COLOURS = (Triage.RED, Triage.YELLOW, Triage.GREEN)
_NO_HOSPITAL = Text("未登記醫院", "Not recorded")


def _other(load: toll.Load) -> str:
    return str(load.by_triage[None] + load.by_triage[Triage.BLACK] or "")


class _Source(NamedTuple):
    name: str
    listed: int
    unlisted: int
    total: int | None


_HOSPITALS = Columns[toll.Load](
    Column(
        "hospital",
        Text("醫院", "Hospital"),
        value=lambda load: load.hospital or _NO_HOSPITAL,
        style="title",
    ),
    *(Column(each.value, each.label, style="number") for each in _COLOURS),
    Column("other", Text("其他", "Other"), value=_other, style="number"),
    Column("total", Text("合計", "Total"), style="number"),
    Column(
        "dead", Text("到院後死亡", "Died there"), value=lambda load: load.dead or "", style="number"
    ),
)
_SOURCES = Columns[_Source](
    Column("name", Text("項目", "Figure"), value=lambda each: Toll.label(each.name), style="title"),
    Column("listed", Text("已列名冊", "Listed"), style="number"),
    Column("unlisted", Text("只有人數", "Unlisted"), style="number"),
    Column("total", Text("合計", "Total"), style="number"),
)
# Each line has its own dashes as well as its own colour.
_APART, _MOST_AXES = 4, 3
_LINES = {
    "trapped": ("#e09a1a", "solid"),
    "missing": ("#a07be8", "dash"),
    "injured": ("#3d8fdc", "dot"),
    "rescued": ("#2aa876", "dashdot"),
    "dead": ("#8593a3", "longdash"),
    "evacuated": ("#2bb3c0", "longdashdot"),
}


def triage_badge(viewer: Viewer, triage: Triage) -> Component:
    return badge(viewer.of(triage.label), f"triage {triage}")


def hospitals(viewer: Viewer) -> Component:
    return card(viewer.say("各醫院收治", "Load per hospital"), loads(viewer))


def loads(viewer: Viewer) -> Component:
    return html.Div(table(viewer, _HOSPITALS, live("tbody", _loads)), className="numbers")


def _loads(context: RenderContext) -> list[Part]:
    loads = toll.hospital_loads(context.incident)
    parts = (part(str(load.hospital), _draw_load, load) for load in loads)
    return or_empty(parts, "尚無人送醫", "Nobody has been taken to hospital", "tr")


def _draw_load(viewer: Viewer, load: toll.Load) -> Component:
    counts = {
        each.value: badge(str(count), f"triage {each}") if (count := load.by_triage[each]) else ""
        for each in _COLOURS
    }
    return row(viewer, _HOSPITALS, load, **counts, total=html.B(number(load.by_triage.total())))


def sources(viewer: Viewer) -> Component:
    figures = html.Div(table(viewer, _SOURCES, live("tbody", _sources)), className="numbers")
    return card(
        viewer.say("人數來源", "Where the figures come from"), figures, live("", _understated)
    )


def _sources(context: RenderContext) -> list[Part]:
    tally = toll.tally(context.incident)
    found = (
        _Source(name, tally.listed[name], tally.unlisted[name], getattr(tally.toll, name))
        for name in LISTED_FIGURES
    )
    return [part(each.name, _draw_source, each) for each in found]


def _draw_source(viewer: Viewer, source: _Source) -> Component:
    return row(
        viewer, _SOURCES, source, "", f"tally-{source.name}", total=html.B(number(source.total))
    )


def _understated(context: RenderContext) -> list[Part]:
    shown = toll.toll(context.incident)
    short = toll.understated(context.incident)
    return [
        part(name, _draw_understated, name, count, getattr(shown, name))
        for name, count in short.items()
    ]


def _draw_understated(viewer: Viewer, name: str, reported: int, total: int) -> Component:
    label = viewer.of(Toll.label(name))
    words = viewer.say(
        f"{label}回報 {reported} 人，但名冊有 {total} 人，所以顯示 {total}。"
        "若名冊過時，請更新那個人的狀態。",
        f"{label}: {reported} were reported, but {total} are listed, so {total} is shown. "
        "If the register is behind, update that person.",
    )
    accept = sends(set_toll, {name: total}, subject=label, seen={name: str(total)})
    agree = (
        button(viewer.say("以名冊為準", "The register is right"), accept)
        if viewer.may(set_toll)
        else None
    )
    return html.Div([notice(words, "warn"), agree], className="stack")


def timeline(viewer: Viewer) -> Component:
    return card(
        viewer.say("傷亡變化", "Casualties over time"),
        chart(),
        style="timeline",
    )


def chart() -> Component:
    return live("div", _timeline)


def _timeline(context: RenderContext) -> list[Part]:
    parts = timeline_parts(toll.over_time(context.incident))
    return or_empty(parts, "尚未回報人數", "No figures have been reported")


def timeline_parts(series: list[tuple[datetime, Toll]]) -> list[Part]:
    # With no line to draw, Plotly would label the minutes of its default range and freeze the page.
    return [part("chart", _draw_timeline, series)] if _scales(series) else []


def _draw_timeline(viewer: Viewer, series: list[tuple[datetime, Toll]]) -> Component:
    figure = timeline_figure(viewer, series)
    graph = dcc.Graph(
        figure=figure, config={"staticPlot": True}, responsive=True, style={"height": "19rem"}
    )
    return html.Div(graph, className="chart")


def _scales(series: list[tuple[datetime, Toll]]) -> list[dict[str, int]]:
    """Groups the reported figures by size, with each one's peak, the smallest first.

    Each group gets its own axis, so that 5 dead can be read beside 116 rescued.
    """
    values = {name: [getattr(figures, name) for _, figures in series] for name in _LINES}
    peaks = {n: max(e or 0 for e in v) for n, v in values.items() if any(e is not None for e in v)}
    groups: list[dict[str, int]] = []
    for name in sorted(peaks, key=lambda each: peaks[each]):
        smallest = max(min(groups[-1].values()), 2) if groups else 0
        if not groups or (peaks[name] > _APART * smallest and len(groups) < _MOST_AXES):
            groups.append({})
        groups[-1][name] = peaks[name]
    return groups


def timeline_figure(viewer: Viewer, series: list[tuple[datetime, Toll]]) -> Json:
    """Returns the Plotly figure of the toll over time.

    Plotly does not handle time zones, so it is given Taipei's local time.
    """
    times = [f"{at.astimezone(TAIPEI):%Y-%m-%d %H:%M:%S}" for at, _ in series]
    scales = _scales(series)
    axes = {name: f"{at + 1}" * bool(at) for at, group in enumerate(scales) for name in group}
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "marker": {"size": [0] * (len(series) - 1) + [11], "opacity": 1, "line": {"width": 0}},
            "name": f"{viewer.of(Toll.label(name))} {number(getattr(series[-1][1], name))}",
            "x": times,
            "y": [getattr(figures, name) for _, figures in series],
            "yaxis": f"y{axes[name]}",
            "line": {"color": colour, "dash": dash, "shape": "hv", "width": 3},
        }
        for name, (colour, dash) in _LINES.items()
        if name in axes
    ]
    axis = {"automargin": True, "gridcolor": "rgba(133,147,163,0.25)", "zeroline": False}
    height = 1 / max(len(scales), 1)
    upright = {
        f"yaxis{axes[next(iter(group))]}": axis
        | {"rangemode": "tozero", "nticks": 4, "domain": [at * height, (at + 0.8) * height]}
        | ({"dtick": 1} if max(group.values()) < 4 else {})
        for at, group in enumerate(scales)
    }
    whole_minutes = (
        {"dtick": 120_000} if series[-1][0] - series[0][0] < timedelta(minutes=10) else {}
    )
    return {
        "data": traces,
        "layout": {
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "font": {"size": 22 if viewer.on_wall else 15, "family": "inherit"},
            "margin": {"l": 8, "r": 24, "t": 8, "b": 8},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "itemwidth": 44},
            "xaxis": axis
            | {"type": "date", "tickformat": "%H:%M<br>%m/%d", "tickangle": 0}
            | whole_minutes,
            "showlegend": True,
            **upright,
        },
    }
