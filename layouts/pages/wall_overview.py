"""The wall's overview: its largest panel, and the panels around it that have something to show."""

from collections.abc import Callable

from dash.development.base_component import Component

from forms.catalogue import Board, MainPanel
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.incident import Level, Profile
from layouts.city import movements, stations, teams, totals
from layouts.city.city_map import city_map
from layouts.city.overlaps import caution
from layouts.crews.roll_calls import rescue_crew_note
from layouts.kit import html
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.boards import BOARDS
from layouts.panels import check_in, cycle, incident, log, needs, radio_plan
from layouts.panels.attention import attention_count, attention_list
from layouts.panels.organisation import org_chart, roll
from layouts.people import building, shelters
from layouts.people.tabs import SHELTER_TAB
from layouts.scene import crews
from layouts.scene.map import scene_map
from state.features.cycle import cycle_of
from state.registers import BRIEFING, PLAN, PROFILE, RADIO_PLAN, SITES
from state.wall import main_panel_of, sheltering

LOG_LINES = 6
MOST_NAMED = 4
# A forward post's wall is arranged by `overview`, since it depends on what the incident holds.
_PANELS = {
    Level.SCENE_STATION: "objectives attention units log",
    Level.STAGING_BASE: "cycle attention waiting sent posts map log",
    Level.EOC: "city districts stations attention log",
}


def panel(
    name: str, title: list[Child], *content: Child, aside: Child = None, foot: Child = None
) -> Component:
    """Returns a wall panel. If its content overflows, assets/scripts/panels/pager.js pages it."""
    head = html.Header([html.H2(title), aside, html.Span(className="folio")])
    window = html.Div(html.Div(list(content)), **attributes(data_pager=""))
    return html.Section([head, window, foot], className=f"panel {name}-panel")


def map_panel(viewer: Viewer, name: str) -> Component:
    return html.Section(
        [incident.hazard_badges(), scene_map(viewer, name)], className="panel map-panel"
    )


def overview(viewer: Viewer, main_panel: MainPanel | None = None) -> Component:
    """Returns the overview. `main_panel` is this screen's own choice, if it has made one."""

    def panels(names: str) -> list[Component]:
        return [_draw_panel(viewer, name) for name in names.split()]

    if viewer.level in _PANELS:
        return html.Div(panels(_PANELS[viewer.level]), className=f"overview {viewer.level}")
    left = [*panels("cycle"), live("", _objectives), *panels("attention log")]
    right = [
        live("", _crews),
        *panels("org"),
        html.Div(panels("units shortfalls"), className="pair"),
    ]
    middle = [
        _draw_main_panel(viewer, main_panel) if main_panel else live("", _main_panel),
        live("", _strips),
    ]
    columns = [
        html.Div(left, className="column"),
        html.Div(middle, className="column middle"),
        html.Div(right, className="column"),
    ]
    return html.Div(columns, className=f"overview {viewer.level}")


def _objectives(context: RenderContext) -> list[Part]:
    plan, briefing = context.incident.the(PLAN), context.incident.the(BRIEFING)
    written = plan.objectives or briefing.progress or briefing.situation
    return [part("panel", _draw_panel, "objectives")] if written else []


def _crews(context: RenderContext) -> list[Part]:
    """Gives the panel its room from the first entry on, so that it does not come and go."""
    return [part("panel", _draw_panel, "crews")] if crews.in_use(context.incident) else []


def _strips(context: RenderContext) -> list[Part]:
    """Returns the low panels under the main one, each once it has something to show."""
    shown = {
        "shelters": sheltering(context.incident),
        "radio": context.incident.the(RADIO_PLAN).channels(),
    }
    return [part(name, _draw_panel, name) for name in shown if shown[name]]


def _main_panel(context: RenderContext) -> list[Part]:
    held = context.incident
    if main_panel := main_panel_of(held, context.now):
        return [part(main_panel, _draw_main_panel, main_panel)]
    onset, sites = day_and_clock(cycle_of(held).onset), [e.place for e in held.records(SITES)]
    return [part("story", _draw_story, held.the(PROFILE), onset, sites)]


def _draw_main_panel(viewer: Viewer, main_panel: MainPanel) -> Component:
    if main_panel is MainPanel.MAP:
        return map_panel(viewer, "wall")
    board = Board(main_panel.value)
    body = (
        building.elevation(narrow=True)
        if main_panel is MainPanel.BUILDING
        else BOARDS[board].body(viewer)
    )
    return panel("main", [viewer.of(board.label)], body, foot=incident.hazard_badges())


def _first_few(viewer: Viewer, title: Text, names: list[str]) -> Child:
    if not names:
        return None
    named, count = [*names[:MOST_NAMED], *["…"] * (len(names) > MOST_NAMED)], len(names)
    zh, en = "、".join(named), ", ".join(named)
    return html.P(viewer.say(f"{title.zh} {count} 處：{zh}", f"{title.en} ({count}): {en}"))


def _draw_story(viewer: Viewer, profile: Profile, onset: str, sites: list[str]) -> Component:
    """Says in large type what happened, where and when, which is all that a new post knows."""
    told = [
        html.P(profile.category, className="muted") if profile.category else None,
        html.P(profile.name, className="what"),
        html.P(profile.place or viewer.say("地點未填", "No place given yet"), className="where"),
        html.P(viewer.say(f"{onset} 發生", f"Since {onset}"), className="muted"),
        _first_few(viewer, Text("災點", "Sites"), sites),
        incident.hazard_badges(),
    ]
    return html.Section(told, className="panel story-panel")


def _draw_panel(viewer: Viewer, name: str) -> Component:
    say = viewer.say
    panels: dict[str, Callable[[], Component]] = {
        "cycle": lambda: html.Section(cycle.ring(), className="panel cycle-panel"),
        "objectives": lambda: panel(
            "objectives",
            [say("行動目標與進度", "Objectives, progress")],
            incident.objectives() if viewer.level is Level.FORWARD_POST else None,
            incident.progress(),
        ),
        "attention": lambda: panel(
            "attention", [say("待處理", "Needs attention"), attention_count()], attention_list()
        ),
        "map": lambda: map_panel(viewer, "wall"),
        "crews": lambda: panel(
            "crews",
            [viewer.of(crews.INSIDE), crews.head_count(), rescue_crew_note()],
            crews.inside_list(),
        ),
        "shelters": lambda: panel("shelters", [viewer.of(SHELTER_TAB)], shelters.counts()),
        "radio": lambda: panel("radio", [say("無線電", "Radio")], radio_plan.channels()),
        "org": lambda: panel(
            "org", [say("功能編組", "Organisation"), roll()], org_chart(viewer, brief=True)
        ),
        "units": lambda: panel(
            "units",
            [say("報到在場", "On scene")],
            check_in.units_on_scene(),
            aside=check_in.totals("inline"),
        ),
        "shortfalls": lambda: panel(
            "shortfalls", [say("資源缺口", "Shortfalls")], needs.shortfalls()
        ),
        "log": lambda: panel("log", [say("最新日誌", "Latest log")], log.latest_lines(LOG_LINES)),
        "waiting": lambda: panel("waiting", [viewer.of(teams.WAITING)], teams.waiting()),
        "sent": lambda: panel("sent", [viewer.of(teams.SENT)], movements.sent()),
        "posts": lambda: panel("posts", [viewer.of(teams.POSTS)], teams.posts()),
        "city": lambda: html.Section(city_map(viewer), className="panel map-panel"),
        "districts": lambda: panel(
            "districts",
            [viewer.of(totals.BY_DISTRICT)],
            totals.district_table(viewer),
            foot=caution(),
        ),
        "stations": lambda: panel(
            "stations",
            [viewer.of(stations.TITLE), stations.summary()],
            stations.station_table(viewer),
        ),
    }
    return panels[name]()
