"""The banner of grave bulletins, which is on every page at the EOC until they are acknowledged."""

from datetime import date

from dash.development.base_component import Component

from forms.city.bulletins import BulletinKind
from forms.fields import Text
from forms.fields.times import clock_on
from layouts.city.bulletins import acknowledge_button, ended
from layouts.city.station import opens_station
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import dotted
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.bulletins.acknowledging import Pending, pending, unacknowledged
from state.city.bulletins.filing import received_at
from state.registers import BULLETINS, STATIONS

PAGE = "bulletins"
# The rest are counted, so that the banner never buries the page. A phone shows only the first.
MOST_ROWS = 2
_ONLY_FIGURES = (BulletinKind.TOLL, BulletinKind.CORRECTION)


def bulletin_banner() -> Component:
    return live("div.banner-slot.bulletin-banners", _banners)


def _banners(context: RenderContext) -> list[Part]:
    incident = context.incident
    if not (waiting := pending(incident)):
        return []
    stations = {each.station_id: each for each in incident.records(STATIONS)}
    rows = [
        part(
            each.entry.id,
            _draw_row,
            each,
            station.name if station else "",
            each.fallen_to(station.toll) if station else None,
            0 if index or len(waiting) == 1 else len(unacknowledged(incident)),
            context.today,
        )
        for index, each in enumerate(waiting[:MOST_ROWS])
        for station in [stations.get(each.entry.record.station_id)]
    ]
    # The count of grave bulletins grows with each new one, shown or not, and with nothing else.
    told = sum(each.grave and not each.held for each in incident.unveiled(BULLETINS).values())
    alarms = (each.record for each in unacknowledged(incident))
    insists = any(each.kind not in _ONLY_FIGURES and not each.ended_at for each in alarms)
    return [*rows, part("sound", _draw_sound, told, insists)]


def _draw_sound(viewer: Viewer, told: int, insists: bool) -> Component:
    """Draws what assets/scripts/panels/alarm.js reads in order to chime."""
    sounds = attributes(data_chime=f"bulletin:{told}", data_insists="" if insists else None)
    return html.Span(hidden=True, **sounds)


def _count(viewer: Viewer, count: int) -> Child:
    if not count:
        return None
    if viewer.on_wall:
        return html.B(
            viewer.say(f"共 {count} 則待確認", f"{count} to acknowledge"), className="count"
        )
    return button(viewer.say(f"共 {count} 則", f"All {count}"), goes(PAGE))


def _draw_row(
    viewer: Viewer, row: Pending, station: str, fallen: Text | None, count: int, today: date
) -> Component:
    entry, bulletin = row.entry, row.entry.record
    when = dotted(
        clock_on(today, bulletin.at),
        ended(viewer, bulletin),
        viewer.of(fallen) if fallen else "",
        viewer.say("延遲送達", "Arrived late") * bulletin.is_late(received_at(entry)),
    )
    words: list[Child] = [
        html.Span(f"⚠ {viewer.of(row.words)}", className="what", role="alert"),
        html.Span(station, className="where"),
        html.Span(when, className="when"),
    ]
    opening = opens_station(bulletin.station_id, entry.id)
    about = (
        html.Div(words, className="about") if viewer.on_wall else button(words, opening, "about")
    )
    return html.Div(
        [about, _count(viewer, count), acknowledge_button(viewer, entry, "acknowledge")],
        className="banner bulletin-banner" + " caution" * bool(bulletin.ended_at),
    )
