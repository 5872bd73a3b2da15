"""The EOC's page of every station's bulletins."""

from dash.development.base_component import Component

from forms.city.bulletins import Bulletin
from forms.incident import Level
from layouts.city.bulletin_banner import PAGE
from layouts.city.bulletins import TITLE, draw_bulletin, listed, older_version
from layouts.city.station import opens_station
from layouts.kit.actions import button, sends
from layouts.kit.blocks import card, cards, heading, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from state.city.bulletins.acknowledging import acknowledge_all, unacknowledged
from state.city.names import station_names
from state.entry import Entry
from state.registers import PEERS


def page(viewer: Viewer) -> list[Child]:
    waiting = card(
        viewer.say("待確認", "To acknowledge"),
        live("ul.records.bulletins", _waiting),
        actions=[live("", _all_at_once)],
        style="wide",
    )
    rest = card(
        viewer.say("最近的快訊（全部見工作日誌）", "Recent bulletins (the log has them all)"),
        live("ul.records.bulletins", _settled),
        style="wide",
    )
    return [heading(viewer.of(TITLE)), cards(waiting, rest)]


def _parts(context: RenderContext, entries: list[Entry[Bulletin]]) -> list[Part]:
    names = station_names(context.incident)
    return [part(each.id, _draw, each, names.get(each.record.station_id, "")) for each in entries]


def _waiting(context: RenderContext) -> list[Part]:
    entries = sorted(unacknowledged(context.incident), key=lambda each: each.record.urgency)
    return or_empty(_parts(context, entries), "沒有待確認的快訊", "Nothing is waiting", "li")


def _settled(context: RenderContext) -> list[Part]:
    peers = (each for each in context.incident.entries(PEERS) if not each.record.ended)
    older = [part(each.id, older_version, each.record.name) for each in peers if each.record.older]
    entries = [each for each in listed(context.incident) if not each.record.awaits_acknowledgement]
    return older + or_empty(_parts(context, entries), "沒有快訊", "No bulletins", "li")


def _draw(viewer: Viewer, entry: Entry[Bulletin], station: str) -> Component:
    see = button(viewer.say("查看", "See"), opens_station(entry.record.station_id, entry.id))
    return draw_bulletin(viewer, entry, station, see)


def _all_at_once(context: RenderContext) -> list[Part]:
    waiting = unacknowledged(context.incident)
    if len(waiting) < 2 or not context.viewer.may(acknowledge_all):
        return []
    return [part("all", _draw_all_at_once, waiting[-1].id, len(waiting))]


def _draw_all_at_once(viewer: Viewer, newest_id: str, count: int) -> Component:
    question = viewer.say(
        f"這 {count} 則都看過了嗎？各指揮所會得知應變中心已確認。",
        f"Have you read all {count}? Their stations will be told that you have.",
    )
    action = sends(acknowledge_all, {"entry": newest_id}) | {"confirm": question}
    return button(viewer.of(acknowledge_all.title), action)


PAGES = {PAGE: Page("siren", TITLE, TITLE, page, levels=(Level.EOC,))}
