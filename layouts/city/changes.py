"""How far the EOC's figures have moved.

A desk compares them with what its user last marked as seen. That is kept on the device, so the
server leaves an empty mark beside each figure and assets/scripts/panels/changes.js fills it in. The
wall compares them with half an hour ago, and its marks are filled in here.
"""

from collections.abc import Collection

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.fields import Text
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.trees import as_json
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.briefing import FIGURES
from state.city.aftermath import standings
from state.city.changes import LATELY, a_while_ago
from state.city.standing import city_toll

# The scope of the city's figures. Every other scope is a station's id.
CITY = "city"
_MINUTES = round(LATELY.total_seconds() / 60)
_BY_A_FIGURE = Text(f"近 {_MINUTES} 分鐘", f"in {_MINUTES} min")
_IN_A_ROW = Text(f"近 {_MINUTES} 分鐘的增減", f"Change in {_MINUTES} min")
WORDS = {
    "changedSince": Text("{} 起", "since {}"),
    "rowChangedSince": Text("{} 以來的增減", "Change since {}"),
    "changesSince": Text("數字旁標的是 {} 以來的增減", "+ and − show the change since {}"),
    "noChangeSince": Text("{} 以來數字沒有變動", "No figure has changed since {}"),
}


def earlier_toll(context: RenderContext, scope: str) -> Toll | None:
    """Returns the figures that the wall compares with, or None for a viewer who is not the wall."""
    if not context.viewer.on_wall:
        return None
    past = a_while_ago(context.incident, context.now)
    if scope == CITY:
        return city_toll(past)
    return next((each.toll for each in standings(past) if each.station_id == scope), Toll())


def _difference(name: str, toll: Toll, earlier: Toll) -> int:
    return int(getattr(toll, name) or 0) - int(getattr(earlier, name) or 0)


def change_mark(
    viewer: Viewer,
    scope: str,
    name: str,
    toll: Toll,
    earlier: Toll | None,
    *,
    dated: bool = False,
    named: bool = False,
) -> Child:
    """Returns the mark that says how far one figure has moved, as in +8.

    With `dated` it also says since when, and with `named` it also says which figure it is about.
    """
    label = f"{viewer.of(Toll.label(name))} " * named
    if earlier is None:
        told = attributes(data_change=name, data_scope=scope, data_name=label or None)
        return html.Span(className="change" + " dated" * dated, **told)
    if not (moved := _difference(name, toll, earlier)):
        return None
    when = html.Small(viewer.of(_BY_A_FIGURE)) if dated else None
    return html.Span([label + f"{moved:+,}".replace("-", "−"), when], className="change")


def row_note(
    viewer: Viewer, scope: str, toll: Toll, earlier: Toll | None, tabulated: Collection[str]
) -> Child:
    """Returns a row's line about change: since when, and the figures that have no column."""
    others = [
        change_mark(viewer, scope, name, toll, earlier, named=True)
        for name in FIGURES
        if name not in tabulated
    ]
    if earlier is None:
        since = html.Span(**attributes(data_changed_since=scope))
    elif any(_difference(name, toll, earlier) for name in FIGURES):
        since = html.Span(viewer.of(_IN_A_ROW))
    else:
        return None
    return html.Div([since, *others], className="muted changes")


def seen_bar(viewer: Viewer, scope: str = "") -> Component:
    """Returns the line that marks one station's figures as seen or, without a scope, all."""
    seen = button(viewer.say("✓ 已看過", "✓ Seen"), {"figuresSeen": scope})
    return html.Div(
        [html.Span(role="status"), seen],
        className="seen-bar wide",
        **attributes(data_seen_bar=scope),
    )


def present_figures() -> Component:
    """Returns every scope's figures as data, for a place outside the pages that is always drawn."""
    return live("", _present)


def _present(context: RenderContext) -> list[Part]:
    tolls = {each.station_id: each.toll for each in standings(context.incident)}
    tolls[CITY] = city_toll(context.incident)
    return [part(scope, _draw_present, scope, toll) for scope, toll in tolls.items()]


def _draw_present(viewer: Viewer, scope: str, toll: Toll) -> Component:
    figures = as_json(toll.model_dump(include=set(FIGURES), exclude_none=True))
    return html.Span(hidden=True, **attributes(data_scope=scope, data_figures=figures))
