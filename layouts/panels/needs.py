"""Form 6, 資源管制表."""

from dash.development.base_component import Component

from forms.fields.kinds import Json
from forms.fields.names import name_key
from forms.needs import NEED_COLUMNS, REQUEST, TOTAL_COLUMNS, Need, Total, totals
from forms.organisation import Group
from forms.supply.resources import resource_name
from layouts.kit import html
from layouts.kit.actions import button, edit_entry, goes, opens
from layouts.kit.blocks import badge, card, cards, or_empty
from layouts.kit.charts import bar_layout, chart_box
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.picks import capabilities_of
from layouts.supply.requests import raise_button
from state.entry import Entry
from state.features.needs import edit_need, resource_totals, strike_need
from state.registers import NEEDS
from state.supply.board import in_hand
from state.supply.owed import HERE, Debt, by_need
from state.supply.shortfalls import request_need

_ROWS = NEED_COLUMNS.plus(ACTIONS)
# The fields that all the resources of one work item share on the paper form.
_SHARED = ("group", "work", "leader", "report_place", "report_at")


def actions(viewer: Viewer) -> list[Child]:
    if not viewer.may(request_need):
        return []
    own = {"group": viewer.group} if viewer.group else {}
    return [button(viewer.say("＋ 提出需求", "＋ Add a need"), _new_need(own, {}), "primary")]


def _new_need(fixed: Json, values: Json) -> Json:
    # The editor claims to have seen only default values. If the row turns out to exist, the server
    # then reports a conflict and the user chooses which values to keep.
    nothing = {name: each.typed(each.default) for name, each in Need.declared().items()}
    action = opens(request_need, fixed, values=values, seen=nothing)
    return action | {"lists": {"capability": capabilities_of("{resource}")}}


def sheet(viewer: Viewer) -> Component:
    return cards(
        card(
            viewer.say("合計數量", "Totals"),
            html.Div(table(viewer, TOTAL_COLUMNS, live("tbody", _totals)), className="numbers"),
        ),
        card(viewer.say("資源缺口", "Shortfall"), live("div", _chart)),
        card(
            viewer.say("各組需求", "Needs by group"),
            _table(viewer, None),
            actions=[button(viewer.say("資源調度", "Dispatch"), goes("supply"))]
            if viewer.acts and not viewer.on_wall
            else [],
            style="wide",
        ),
    )


def own_needs(viewer: Viewer) -> Component:
    return card(
        viewer.say("本組需求", "My requests"),
        _table(viewer, viewer.group),
        actions=actions(viewer),
        style="wide",
    )


def _table(viewer: Viewer, group: Group | None) -> Component:
    return table(viewer, _ROWS, live("tbody", _rows, group))


def _rows(context: RenderContext, group: Group | None) -> list[Part]:
    by_work: dict[tuple[Group, str], list[Entry[Need]]] = {}
    for entry in context.incident.entries(NEEDS):
        by_work.setdefault((entry.record.group, name_key(entry.record.work)), []).append(entry)
    parts = (
        part(
            entry.id,
            _draw_need,
            entry,
            index == 0,
            in_hand(context.incident)[entry.id],
            by_need(context.incident).get(entry.id, ()),
        )
        for each in ([group] if group else Group)
        for (owner, _), entries in by_work.items()
        if owner == each
        for index, entry in enumerate(entries)
    )
    return or_empty(parts, "尚未提出資源需求", "No needs yet", "tr")


def _request(viewer: Viewer, request: int) -> Child:
    return badge(viewer.say(f"缺 {request:,}", f"{request:,} short"), "warn") if request else "0"


def _draw_need(
    viewer: Viewer, entry: Entry[Need], opens_work: bool, requested: int, owed: tuple[Debt, ...]
) -> Component:
    need = entry.record
    buttons = [edit_entry(viewer, entry, edit_need, strike_need)]
    label = viewer.say(f"已提請求 {requested:,}", f"{requested:,} requested")
    progress = badge(label, "busy") if requested else None
    # The row's own provider is whoever supplied what it has, who may not be the one that owes more.
    debtors = [
        html.Div(
            html.Small(viewer.of(each.wording())),
            className="muted owed",
        )
        for each in owed
        if each.debtor != HERE
    ]
    buttons.append(raise_button(viewer, entry, max(need.request - requested, 0)))
    if opens_work and viewer.may(request_need) and viewer.owns(need.group):
        shared = {name: value for name, value in need.typed().items() if name in _SHARED}
        buttons.insert(0, button(viewer.say("＋ 資源", "＋ Resource"), _new_need({}, shared)))
    return row(
        viewer,
        _ROWS,
        need,
        "",
        entry.id,
        task=[html.Small(viewer.of(need.group.label), className="muted"), html.Div(need.work)],
        resource=viewer.of(resource_name(need.resource)),
        request=[_request(viewer, need.request), html.Div(progress), *debtors],
        actions=buttons,
    )


def _totals(context: RenderContext) -> list[Part]:
    parts = (part(each.resource, _draw_total, each) for each in resource_totals(context.incident))
    return or_empty(parts, "尚未提出資源需求", "No needs yet", "tr")


def _draw_total(viewer: Viewer, total: Total) -> Component:
    name: list[Child] = [viewer.of(resource_name(total.resource))]
    if total.overclaimed:
        name.append(badge(viewer.say("⚠ 既有多於已報到", "⚠ More claimed than checked in"), "warn"))
    spot, request = f"total-{total.resource}", _request(viewer, total.request)
    return row(viewer, TOTAL_COLUMNS, total, "", spot, resource=name, request=request)


def _short(context: RenderContext) -> list[Total]:
    """Returns the totals of the resources that are short, largest share of the need first."""
    short = [total for total in resource_totals(context.incident) if total.request]
    return sorted(short, key=lambda total: -total.request / total.need)


def _chart(context: RenderContext) -> list[Part]:
    bars = [(total.resource, total.need, total.request) for total in _short(context)]
    parts = [part("chart", _draw_chart, bars)] if bars else []
    return or_empty(parts, "目前沒有請求中的資源", "Nothing is being requested")


def _draw_chart(viewer: Viewer, bars: list[tuple[str, int, int]]) -> Component:
    return chart_box(shortfall_figure(viewer, bars), 3.5 + 2.6 * len(bars))


def shortfall_figure(viewer: Viewer, bars: list[tuple[str, int, int]]) -> Json:
    """Returns the Plotly figure of shortfalls, given each resource's name, need and request.

    Each bar shows shares of its need, because 40 people and one crane have no common scale. The
    figure is a plain dict, because validating a `plotly.graph_objects.Figure` would take most of a
    write's time.
    """
    places = list(range(len(bars)))

    def trace(name: str, counts: list[int], marker: Json, ink: str) -> Json:
        return {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": places,
            "x": [count / need for count, (_, need, _) in zip(counts, bars, strict=True)],
            "text": [f"{count:,}" if count else "" for count in counts],
            "textposition": "auto",
            "insidetextfont": {"color": ink, "weight": 700},
            "insidetextanchor": "middle",
            "textangle": 0,
            "marker": marker,
        }

    met = [need - request for _, need, request in bars]
    short = [request for _, _, request in bars]
    hatched = {
        "color": "#f0b43c",
        "pattern": {"shape": "/", "solidity": 0.12, "fgcolor": "#b9821a", "bgcolor": "#f0b43c"},
    }
    names = [viewer.of(resource_name(name)) for name, _, _ in bars]
    labels = [name[:16] + "…" * (len(name) > 16) for name in names]
    return {
        "data": [
            trace(viewer.say("已滿足", "Met"), met, {"color": "#3d6f9e"}, "#ffffff"),
            trace(viewer.of(REQUEST.heading), short, hatched, "#1a1400"),
        ],
        "layout": {
            **bar_layout(labels, 22 if viewer.on_wall else 16),
            "barmode": "stack",
            "margin": {"l": 8, "r": 24, "t": 36, "b": 4},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "xaxis": {"visible": False, "range": [0, 1.08]},
        },
    }


def shortfalls() -> Component:
    return live("ul.shortfalls", _shortfalls)


def _shortfalls(context: RenderContext) -> list[Part]:
    parts = (part(total.resource, _draw_shortfall, total) for total in _short(context))
    return or_empty(parts, "目前沒有請求中的資源", "Nothing is being requested", "li")


def shortfalls_of(scene: RenderContext, group: Group) -> list[Part]:
    own = totals((each for each in scene.incident.records(NEEDS) if each.group is group), [])
    return [part(total.resource, _draw_shortfall, total) for total in own if total.request]


def _draw_shortfall(viewer: Viewer, total: Total) -> Component:
    met = total.need - total.request
    bar = html.Span(html.I(style={"width": f"{met / total.need:.0%}"}), className="meter")
    return html.Li(
        [
            html.Span(viewer.of(resource_name(total.resource)), className="name"),
            bar,
            html.Span(f"{met:,}/{total.need:,}", className="muted"),
            _request(viewer, total.request),
        ]
    )
