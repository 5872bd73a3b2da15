"""The list of bulletins, for one station or for all of them."""

from dash.development.base_component import Component

from forms.city.bulletins import Bulletin
from forms.fields.times import day_and_clock
from layouts.kit import html
from layouts.kit.blocks import line_with, or_empty
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.registers import BULLETINS


def bulletin_list(station_id: str = "") -> Component:
    """Returns the live list of one station's bulletins or, without an id, of every station's."""
    return live("ul.records.bulletins", bulletin_parts, *filter(None, [station_id]))


def bulletin_parts(context: RenderContext, station_id: str = "") -> list[Part]:
    """Returns the items of `bulletin_list`, for a `ul.records.bulletins`."""
    parts = (
        part(each.id, _draw, each.record)
        for each in context.incident.newest(BULLETINS)
        if station_id in ("", each.record.station_id)
    )
    return or_empty(parts, "沒有快訊", "No bulletins", "li")


def _draw(viewer: Viewer, bulletin: Bulletin) -> Component:
    when = html.Div(day_and_clock(bulletin.at), className="muted")
    return line_with([html.B(viewer.of(bulletin.called())), when])
