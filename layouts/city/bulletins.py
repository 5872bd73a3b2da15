"""Lists of bulletins, at the EOC and at the station that sent them."""

from collections.abc import Iterator
from datetime import date, datetime

from dash.development.base_component import Component

from forms.city.bulletins import Bulletin
from forms.city.stations import Standing
from forms.fields import Text
from forms.fields.times import clock_on, day_and_clock
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.bulletins.acknowledging import Progress, acknowledge_bulletin, progress_of
from state.city.bulletins.filing import received_at
from state.entry import Entry
from state.incident import Incident, derived
from state.registers import BULLETINS, PEERS

TITLE = Text("快訊", "Bulletins")
# A list shows this many, and beyond them whatever awaits acknowledgement. Form 9 has them all.
MOST_SHOWN, MOST_AT_A_STATION = 60, 20
_PROGRESS = {
    Progress.UNREADABLE: Text(
        "應變中心是舊版，請以電話通報", "The EOC's version is older: phone it"
    ),
    Progress.QUEUED: Text("◔ 尚未送到應變中心", "◔ Not at the EOC yet"),
    Progress.DELIVERED: Text("已送達，應變中心尚未確認", "At the EOC, not acknowledged"),
}


def alarm_badges(viewer: Viewer, standing: Standing) -> list[Child]:
    """Returns the badges of a station's alarms, and of its withdrawal with people in danger."""
    left = viewer.say("! 仍有人未脫困", "! People left in danger")
    return [
        badge(f"! {viewer.of(standing.alarm_label)}", "alert") if standing.alarm else None,
        badge(left, "alert") if standing.in_danger else None,
    ]


@derived
def _by_time(incident: Incident) -> list[Entry[Bulletin]]:
    """Returns the bulletins by when they happened, newest first."""
    return sorted(incident.entries(BULLETINS), key=lambda each: each.record.at)[::-1]


def listed(incident: Incident, station_id: str = "") -> Iterator[Entry[Bulletin]]:
    told = (each for each in _by_time(incident) if station_id in ("", each.record.station_id))
    return (
        each
        for index, each in enumerate(told)
        if index < MOST_SHOWN or each.record.awaits_acknowledgement
    )


def older_version(viewer: Viewer, name: str) -> Component:
    words = viewer.say(
        f"{name}使用舊版，不會傳送快訊。這裡只能從它的概況推知警報、人數變動與撤除；"
        "更正的原因，以及斷線期間發生又結束的事，請以電話詢問。",
        f"{name} runs an older version, which sends no bulletins. Alarms, changes to the toll and "
        "a withdrawal are worked out from its summary. Ask by phone why a figure was corrected, "
        "and what began and ended while the link was down.",
    )
    return html.Li(notice(words, "warn"))


def bulletin_list(station_id: str) -> Component:
    """Returns the live list of one station's bulletins, at the EOC."""
    return live("ul.records.bulletins", bulletin_parts, station_id)


def bulletin_parts(context: RenderContext, station_id: str) -> list[Part]:
    """Returns the items of `bulletin_list`, for a `ul.records.bulletins`."""
    peer = context.incident.entry(PEERS, station_id)
    older = [part("older", older_version, peer.record.name)] if peer and peer.record.older else []
    parts = (part(each.id, draw_bulletin, each) for each in listed(context.incident, station_id))
    return older + or_empty(parts, "沒有快訊", "No bulletins", "li")


def acknowledge_button(viewer: Viewer, entry: Entry[Bulletin], style: str = "") -> Child:
    if not (entry.record.awaits_acknowledgement and viewer.may(acknowledge_bulletin)):
        return None
    action = sends(
        acknowledge_bulletin, {"entry": entry.id}, subject=viewer.of(entry.record.called())
    )
    return button(viewer.of(acknowledge_bulletin.title), action, style)


def ended(viewer: Viewer, bulletin: Bulletin) -> str:
    if not bulletin.ended_at:
        return ""
    at = clock_on(bulletin.at, bulletin.ended_at)
    return viewer.say(f"已於 {at} 結束", f"Ended at {at}")


def _state(viewer: Viewer, bulletin: Bulletin) -> Child:
    if at := bulletin.acknowledged_at:
        return badge(f"✓ {bulletin.acknowledged_by} {clock_on(bulletin.at, at)}", "good")
    if bulletin.held:
        return badge(viewer.say("◔ 彙整中", "◔ Still gathering"))
    if bulletin.grave and not viewer.may(acknowledge_bulletin):  # Otherwise the button says so.
        tone = "warn" if bulletin.ended_at else "alert"
        return badge(viewer.say("! 待確認", "! To acknowledge"), tone)
    return None


def _line(viewer: Viewer, bulletin: Bulletin, station: str, *badges: Child) -> list[Child]:
    span = bulletin.span()
    about = dotted(
        day_and_clock(bulletin.at),
        station,
        viewer.of(span) if span else "",
        ended(viewer, bulletin),
        viewer.say("由概況推知", "Worked out from its summary") * bulletin.inferred,
    )
    words = viewer.of(bulletin.called())
    return [
        html.Div([html.Span(about, className="muted"), *badges], className="titled"),
        html.B(words, className="wording") if bulletin.grave else html.Div(words),
    ]


def draw_bulletin(
    viewer: Viewer, entry: Entry[Bulletin], station: str = "", more: Child = None
) -> Component:
    """Draws one of the EOC's bulletins. `more` is a button to put before its own."""
    bulletin, came, late = entry.record, received_at(entry), None
    if bulletin.is_late(came):
        at = clock_on(bulletin.at, came)
        late = badge(viewer.say(f"延遲，{at} 才收到", f"Late: arrived {at}"), "warn")
    words = _line(viewer, bulletin, station, late, _state(viewer, bulletin))
    return line_with(words, more, acknowledge_button(viewer, entry, "primary"), spot=entry.id)


def sent_bulletins() -> Component:
    """Returns a station's card of its own bulletins, which is absent until it has any."""
    return live("div.slot.wide", _sent_card)


def _sent_card(context: RenderContext) -> list[Part]:
    return [part("card", _draw_sent_card)] if context.incident.count(BULLETINS) else []


def _draw_sent_card(viewer: Viewer) -> Component:
    title = viewer.say("給應變中心的快訊", "Bulletins to the EOC")
    return card(title, live("ul.records.bulletins", _sent))


def _sent(context: RenderContext) -> list[Part]:
    incident = context.incident
    return [
        part(each.id, _draw_sent, each.record, progress_of(incident, each.record))
        for each in _by_time(incident)[:MOST_AT_A_STATION]
    ]


def _progress(
    viewer: Viewer, bulletin: Bulletin, progress: Progress, today: date | datetime
) -> str:
    if at := bulletin.acknowledged_at:
        by, when = bulletin.acknowledged_by, clock_on(today, at)
        return viewer.say(f"✓ 應變中心 {by} {when} 已確認", f"✓ EOC: {by} acknowledged at {when}")
    if progress is Progress.DELIVERED and not bulletin.grave:
        return viewer.say("✓ 已送達", "✓ Delivered")
    return viewer.of(_PROGRESS[progress])


def _draw_sent(viewer: Viewer, bulletin: Bulletin, progress: Progress) -> Component:
    done = progress is (Progress.ACKNOWLEDGED if bulletin.grave else Progress.DELIVERED)
    state = badge(_progress(viewer, bulletin, progress, bulletin.at), "good" if done else "warn")
    return line_with(
        _line(viewer, bulletin, "", _state(viewer, bulletin) if bulletin.held else state)
    )


def eoc_answer(alarm_id: str) -> Component:
    """Returns what an alarm's banner says about the EOC, which is nothing if there is none."""
    return live("", _eoc_answer, alarm_id)


def _eoc_answer(context: RenderContext, alarm_id: str) -> list[Part]:
    incident = context.incident
    about = (each for each in _by_time(incident) if each.record.subject_id == alarm_id)
    return [
        part(each.id, _draw_answer, each.record, progress_of(incident, each.record), context.today)
        for each in about
        if each.record.grave
    ][:1]


def _draw_answer(viewer: Viewer, bulletin: Bulletin, progress: Progress, today: date) -> Component:
    return html.Small(_progress(viewer, bulletin, progress, today), className="eoc-answer")
