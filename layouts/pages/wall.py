"""The big screen."""

from dash import html
from dash.development.base_component import Component

from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import Scene, Viewer
from layouts.pages import frame
from layouts.pages.sheets import SHEETS, title_of
from layouts.panels import assignments, briefing, check_in, cycle, incident, log, needs
from layouts.panels.attention import attention_count, attention_list
from layouts.panels.history import signature_line
from layouts.panels.organisation import org_chart, roll
from state.registers import SPOTLIGHT

LOG_LINES = 6


def wall(viewer: Viewer) -> Component:
    settings = html.Div(frame.settings(viewer), className="settings actions")
    bar = [
        incident.heading(),
        settings,
        incident.elapsed(),
        frame.clock(),
        frame.link_state(viewer),
    ]
    return html.Div(
        [
            html.Header(bar, className="bar"),
            frame.stale_banner(),
            briefing.figures(),
            live("main", _stage),
        ],
        className="wall",
    )


def _stage(scene: Scene) -> list[Part]:
    form = scene.incident.the(SPOTLIGHT).form
    return [part(f"form{form}", _draw_form, form) if form else part("overview", _draw_overview)]


def _panel(
    name: str, title: list[Child], *content: Child, aside: Child = None, foot: Child = None
) -> Component:
    """A panel whose content, when it overflows, is paged by assets/pager.js."""
    head = html.Header([html.H2(title), aside, html.Span(className="folio")])
    window = html.Div(html.Div(list(content)), **attributes(data_pager=""))
    return html.Section([head, window, foot], className=f"panel {name}-panel")


def _draw_overview(viewer: Viewer) -> Component:
    say = viewer.say
    panels = [
        html.Section(cycle.ring(), className="panel cycle-panel"),
        _panel("objectives", [say("行動目標", "Objectives")], incident.objectives()),
        _panel(
            "attention", [say("待處理", "Needs attention"), attention_count()], attention_list()
        ),
        _panel("situation", [say("搶救進度", "Progress")], incident.situation()),
        _panel("tasks", [say("任務", "Tasks")], assignments.open_tasks()),
        _panel("org", [say("功能編組", "Organisation"), roll()], org_chart(viewer, brief=True)),
        _panel(
            "units",
            [say("報到在場", "On scene")],
            check_in.units_on_scene(),
            aside=check_in.totals("inline"),
        ),
        _panel("shortfalls", [say("資源缺口", "Shortfalls")], needs.shortfalls()),
        _panel("log", [say("最新日誌", "Latest log")], log.latest_lines(LOG_LINES)),
    ]
    return html.Div(panels, className="overview")


def _draw_form(viewer: Viewer, form: int) -> Component:
    title, sheet = title_of(viewer, form), SHEETS[form].body(viewer)
    return _panel("spotlight", title, sheet, aside=cycle.next_meeting(), foot=signature_line(form))
