"""The banner of a gauge at its stop threshold, which offers the order to stop work."""

from collections import defaultdict

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.gauges.gauges import GaugeLevel
from forms.scene.alarms import Alarm, AlarmKind
from layouts.kit import html
from layouts.kit.actions import button, goes, opens
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.alarms import ORDERS_ONLY
from state.gauges.status import GaugeStatus, in_use
from state.scene.alarms import raise_alarm

_LONGEST_MESSAGE = 80


def breach_banner() -> Component:
    return live("div.banner-slot", _breaches)


def _breaches(context: RenderContext) -> list[Part]:
    """Selects a red banner for each site that needs a decision, and one quiet one for the rest."""
    urgent: dict[str, list[GaugeStatus]] = defaultdict(list)
    settled = []
    for each in in_use(context.incident):
        if each.urgent:
            urgent[each.site_id].append(each)
        elif each.breach or each.level is GaugeLevel.STOP:
            settled.append(each)
    parts = [part(f"site {site_id}", _draw_urgent, each) for site_id, each in urgent.items()]
    return parts + [part("settled", _draw_settled, settled)] * bool(settled)


def _what(status: GaugeStatus) -> Text:
    name = status.gauge.name
    if earlier := status.fell_back:
        return Text(f"{name} {earlier.zh}", f"{name} {earlier.en[0].lower()}{earlier.en[1:]}")
    amount = status.gauge.judged_amount(status.latest.number) if status.latest else ""
    return Text(f"{name} {amount} 達停工值", f"{name} at stop level: {amount}")


def _listed(viewer: Viewer, gauges: list[GaugeStatus]) -> str:
    return viewer.say("；", "; ").join(viewer.of(_what(each)) for each in gauges)


def stop_button(viewer: Viewer, gauges: list[GaugeStatus], style: str = "") -> Child:
    """Returns the button that opens the order for the site of these gauges, filled in."""
    if not viewer.may(raise_alarm):
        return None
    site_id = gauges[0].site_id if gauges[0].site else ""
    message = _listed(viewer, gauges)[:_LONGEST_MESSAGE]
    values = {"kind": AlarmKind.STOP_WORK, "site_id": site_id, "message": message}
    action = opens(raise_alarm, values=values, only=Alarm.declared()) | ORDERS_ONLY
    # A slot of its own keeps the draft of another order from replacing these values.
    action |= {"verb": viewer.say("立即下令", "Order it now"), "slot": f"#gauges{site_id}"}
    return button(viewer.say("下令停工…", "Stop work…"), action, style)


def _see(viewer: Viewer, status: GaugeStatus) -> Child:
    action = goes(Board.GAUGES, status.entry.id)
    return None if viewer.on_wall else button(viewer.say("查看", "See"), action)


def _draw_urgent(viewer: Viewer, gauges: list[GaugeStatus]) -> Component:
    site = gauges[0].site and gauges[0].site + viewer.say("：", ": ")
    words = html.Span(f"! {site}{_listed(viewer, gauges)}", role="alert")
    content = [words, stop_button(viewer, gauges), _see(viewer, gauges[0])]
    return html.Div(
        content,
        className="banner breach-banner",
        **attributes(data_chime=f"breach:{gauges[0].entry.id}"),
    )


def _draw_settled(viewer: Viewer, gauges: list[GaugeStatus]) -> Component:
    stopped, reviewed = Text("（已停工）", " (work stopped)"), Text("（已研判）", " (reviewed)")
    words = viewer.say("；", "; ").join(
        viewer.of(_what(each)) + viewer.of(stopped if each.stopped else reviewed) for each in gauges
    )
    content = [html.Span(f"△ {words}"), _see(viewer, gauges[0])]
    return html.Div(content, className="banner breach-banner settled")
