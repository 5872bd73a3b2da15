"""The damage page: cases on a map and in charts, and the patrol that heavy rain calls for."""

from itertools import islice

from dash.development.base_component import Component

from forms.damage.lists import Place
from forms.damage.patrols import PATROL_FROM_MM, Finding, Rain, Visit
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.times import day_and_clock
from layouts.damage import cases
from layouts.kit import html
from layouts.kit.actions import add_button, button, opens
from layouts.kit.blocks import badge, card, cards, dotted, notice, or_empty
from layouts.kit.charts import bar_layout, chart_box
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.map import scene_map
from state.damage import patrols
from state.damage.tally import tally
from state.entry import Entry
from state.registers import PLACES, RAIN

TITLE = Text("災情查報", "Damage reports")
SPOTS_SHOWN = 40
_TONES = {Finding.CLEAR: "good", Finding.DANGER: "alert", Finding.CLOSED: "busy"}


def page(viewer: Viewer) -> list[Child]:
    say = viewer.say
    rule = say(
        f"時雨量達 {PATROL_FROM_MM} 毫米即巡查清冊中的危險地點。",
        f"At {PATROL_FROM_MM} mm in an hour, the listed danger spots are patrolled.",
    )
    content = cards(
        cases.reporting(viewer),
        cases.control_table(viewer),
        card(
            say("災情分布", "Where"),
            live("", _unplaced),
            scene_map(viewer, "cases"),
            style="wide case-map",
        ),
        card(say("依類別", "By type"), live("div", _by_category)),
        card(say("依行政區", "By district"), live("div", _by_district)),
        card(
            say("雨量與巡查", "Rain and patrol"),
            notice(rule),
            live("div.choices", _rain),
            live("ul.records", _spots),
            actions=[add_button(viewer, patrols.add_rain, "")],
            style="wide",
            spot="patrol",
        ),
    )
    return [html.Header(html.H2(viewer.of(TITLE))), content]


def _unplaced(context: RenderContext) -> list[Part]:
    count = tally(context.incident).unplaced
    return [part("unplaced", _draw_unplaced, count)] if count else []


def _draw_unplaced(viewer: Viewer, count: int) -> Component:
    return notice(
        viewer.say(
            f"{count:,} 件未結案件沒有座標，不在圖上。",
            f"Open cases with no position, and not on the map: {count:,}",
        ),
        "warn",
    )


def _chart(bars: list[tuple[Text, int]]) -> list[Part]:
    return or_empty(
        [part("chart", _draw_chart, bars)] if bars else [], "還沒有災情", "No cases yet"
    )


def _by_category(context: RenderContext) -> list[Part]:
    return _chart(
        [(each.label, count) for each, count in tally(context.incident).by_category.most_common()]
    )


def _by_district(context: RenderContext) -> list[Part]:
    return _chart(
        [
            (district_label(each), count)
            for each, count in tally(context.incident).by_district.most_common(20)
        ]
    )


def _draw_chart(viewer: Viewer, bars: list[tuple[Text, int]]) -> Component:
    places, counts = list(range(len(bars))), [count for _, count in bars]
    labels = [f"{viewer.of(name)[:18]}  {count:,}" for name, count in bars]
    figure = {
        "data": [
            {
                "type": "bar",
                "orientation": "h",
                "x": counts,
                "y": places,
                "marker": {"color": "#3d6f9e"},
            }
        ],
        "layout": bar_layout(labels, 16),
    }
    return chart_box(figure, 0.6 + 1.8 * len(bars))


def _rain(context: RenderContext) -> list[Part]:
    readings = (each for each in context.incident.newest(RAIN) if not each.struck)
    return [part(each.id, _draw_rain, each) for each in islice(readings, 6)]


def _draw_rain(viewer: Viewer, entry: Entry[Rain]) -> Component:
    rain = entry.record
    words = dotted(
        f"{rain.show('millimetres', viewer.lang)} mm",
        day_and_clock(entry.stamp.happened_at),
        rain.station,
    )
    if viewer.may(patrols.strike_rain):
        return button(words, opens(patrols.strike_rain, {"entry": entry.id}, subject=words))
    return badge(words)


def _spots(context: RenderContext) -> list[Part]:
    """Returns the parts for the patrol's danger spots, with unvisited or dangerous ones first."""
    called = patrols.patrol(context.incident)
    visits = sorted(
        called.visits.items() if called else (),
        key=lambda pair: bool(pair[1] and pair[1].finding is not Finding.DANGER),
    )
    found = ((context.incident.entry(PLACES, id), visit) for id, visit in visits[:SPOTS_SHOWN])
    return [part(place.id, _draw_spot, place, visit) for place, visit in found if place]


def _draw_spot(viewer: Viewer, entry: Entry[Place], visit: Visit | None) -> Component:
    place = entry.record
    state = (
        badge(viewer.of(visit.finding.label), _TONES[visit.finding])
        if visit
        else badge(viewer.say("待巡查", "To visit"), "warn")
    )
    report = None
    if viewer.may(patrols.report_visit):
        report = button(
            viewer.of(patrols.report_visit.title),
            opens(patrols.report_visit, {"entry": entry.id}, subject=place.name),
        )
    about = dotted(
        place.address,
        day_and_clock(visit.at) if visit and visit.at else "",
        visit.remarks if visit else "",
    )
    words = [html.Div([html.B(f"{place.name} "), state]), html.Div(about, className="muted")]
    return html.Li([html.Div(words), html.Div(report, className="actions")])


PAGES = {"damage": Page("flag", TITLE, Text("災情", "Cases"), page)}
