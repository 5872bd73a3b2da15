"""The hazards ticked on form 2, and form 4, 危險評估調查表."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.hazards import RISK_COLUMNS, Hazard, HazardList, Risk
from forms.scene.photos import Attached
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import Box, badge, card, cards, edit_fields, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.photos import Album, album, camera, thumbnails
from state.features.hazards import assess_hazard, demanded, set_hazard_remarks, set_hazards
from state.features.sites import sites_at_risk
from state.registers import HAZARD_REMARKS, HAZARDS

_COLUMNS = RISK_COLUMNS.plus(ACTIONS)
_remarks_box = Box(HAZARD_REMARKS.title, HAZARD_REMARKS, set_hazard_remarks, ("remarks",))


def sheet(viewer: Viewer) -> Component:
    return cards(
        card(
            viewer.say("危險評估", "Assessment of each hazard"),
            table(viewer, _COLUMNS, live("tbody", _risks)),
            style="wide",
        ),
        ticked_hazards(),
        _remarks_box(),
    )


def ticked_hazards() -> Component:
    return live("div.slot", _ticked)


def _ticked(context: RenderContext) -> list[Part]:
    return [part("ticks", _draw_ticks, context.incident.the(HAZARDS))]


def _draw_ticks(viewer: Viewer, ticked: HazardList) -> Component:
    ticks = [
        html.Li(f"☑ {viewer.of(hazard.label)}", className="ticked")
        if hazard in ticked.hazards
        else html.Li(f"☐ {viewer.of(hazard.label)}")
        for hazard in Hazard
    ]
    return card(
        viewer.of(HAZARDS.title),
        html.Ul(ticks, className="ticks"),
        actions=[edit_fields(viewer, set_hazards, ticked)],
    )


def _risks(context: RenderContext) -> list[Part]:
    parts = (
        part(
            risk.hazard,
            _draw_risk,
            risk,
            album(context, Attached.HAZARD, risk.hazard),
            sites_at_risk(context.incident, risk),
        )
        for risk in demanded(context.incident)
    )
    return or_empty(parts, "表單 2 尚未勾選危害因子", "No hazard is ticked on form 2", "tr")


def _draw_risk(viewer: Viewer, risk: Risk, photos: Album, sites: Text | None) -> Component:
    label = viewer.of(risk.hazard.label)
    assess: Child = None
    if viewer.may(assess_hazard):
        action = opens(assess_hazard, {"hazard": risk.hazard}, values=risk.typed(), subject=label)
        if risk.complete:
            assess = button(viewer.say("修改", "Edit"), action)
        else:
            assess = button(viewer.say("評估", "Assess"), action, "primary")
    owed = badge(viewer.say("待評估", "To assess"), "alert")
    return row(
        viewer,
        _COLUMNS,
        risk,
        "",
        risk.hazard.value,
        hazard=[label, html.Small(viewer.of(sites), className="at-sites")] if sites else label,
        harm=[risk.harm or owed, thumbnails(viewer, photos)],
        advice=risk.advice or owed,
        actions=[camera(viewer, Attached.HAZARD, risk.hazard, label), assess],
    )
