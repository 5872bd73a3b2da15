"""Support items, as the EOC works through them and as the station that asked follows them."""

from collections import Counter

from dash.development.base_component import Component

from forms.city.support import Outcome, SupportItem
from forms.city.transit import Transit, TransitState
from forms.fields.times import day_and_clock
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city import outcomes
from state.city.letters import uplink
from state.city.transit import of_support, was_read_here
from state.incident import Incident, derived
from state.registers import STATIONS, SUPPORT

CLOSED_SHOWN = 10


def add_support_button(viewer: Viewer, source_id: str, subject: str, text: str = "") -> Child:
    """Returns the button that makes an item from a paper or a reply."""
    if not (viewer.at_the_eoc and viewer.may(outcomes.add_support)):
        return None
    label = viewer.of(outcomes.add_support.title)
    action = opens(
        outcomes.add_support, {"entry": source_id}, values={"text": text}, subject=subject
    )
    return button(label, action | {"verb": label, "dismiss": True})


@derived
def items_from(incident: Incident) -> Counter[tuple[str, str]]:
    """Returns how many support items each paper or reply has given, by station and source."""
    items = incident.records(SUPPORT)
    return Counter((item.station_id, each.source_id) for item in items for each in item.mentions)


def listed_badge(viewer: Viewer, count: int) -> Child:
    words = viewer.say(f"{count} 項支援事項", f"Support items: {count}")
    return badge(words) if count else None


def support_card(station_id: str = "") -> Component:
    """Returns the card of one station's items or, without an id, of all of them."""
    return live("div.slot.wide", _card, station_id)


def _of(incident: Incident, station_id: str) -> list[SupportItem]:
    return [each for each in incident.records(SUPPORT) if station_id in ("", each.station_id)]


def _card(context: RenderContext, station_id: str) -> list[Part]:
    peer = uplink(context.incident)
    older = bool(peer and peer.older)
    return (
        [part("card", _draw_card, older, station_id)] if _of(context.incident, station_id) else []
    )


def _draw_card(viewer: Viewer, older: bool, station_id: str) -> Component:
    warning = viewer.say(
        "應變中心是舊版：這些需求只寫在通報或回覆裡，不會逐項追蹤。請以電話確認。",
        "The EOC runs an older version. It has these needs only as words in the paper or reply, "
        "and does not follow them up. Check by phone.",
    )
    return card(
        viewer.say("支援事項", "Support items"),
        notice(warning, "warn") if older else None,
        live("ul.records", _items, older, station_id),
    )


def _items(context: RenderContext, older: bool, station_id: str) -> list[Part]:
    """Returns the items that wait for somebody, oldest first, and then the last few of the rest."""
    incident, waiting, done = context.incident, [], []
    for item in _of(incident, station_id):
        own = item.station_id == incident.id
        unread = own and bool(item.closed_at) and not was_read_here(incident, item.outcome_id)
        entry = incident.entry(STATIONS, item.station_id)
        station = (entry.record.name, entry.record.withdrawn) if entry else ("", False)
        sent = None if older or (own and item.taken_by) else of_support(incident, item)
        drawn = part(item.item_id, _draw_item, item, *station, sent, unread)
        if item.closed_at and not unread:
            done.append((item.closed_at, drawn))
        else:
            waiting.append(drawn)
    done.sort(key=lambda each: each[0], reverse=True)
    return [*waiting, *(drawn for _, drawn in done[:CLOSED_SHOWN])]


def _state(viewer: Viewer, item: SupportItem, sent: Transit | None) -> Child:
    if item.outcome:
        return badge(viewer.of(item.outcome.label), "good" * (item.outcome is Outcome.PROVIDED))
    if item.taken_by:
        return badge(viewer.say(f"{item.taken_by} 處理中", f"{item.taken_by} has it"), "busy")
    seen = viewer.at_the_eoc or (sent and sent.state is TransitState.READ)
    return badge(viewer.say("無人處理", "Not taken"), "warn") if seen else None


def _buttons(viewer: Viewer, item: SupportItem, unread: bool) -> list[Child]:
    target, subject = {"entry": item.item_id}, item.text
    if not viewer.at_the_eoc:
        seen = sends(outcomes.read_outcome, target, subject=subject)
        wanted = unread and viewer.may(outcomes.read_outcome)
        return [button(viewer.of(outcomes.read_outcome.title), seen, "primary")] * wanted
    if not viewer.may(outcomes.close_support):
        return []
    command = outcomes.reopen_support if item.closed_at else outcomes.close_support
    label, taken = viewer.of(command.title), bool(item.taken_by)
    action = opens(command, target, subject=subject) | {"verb": label}
    take = sends(outcomes.take_support, target, subject=subject)
    return [
        button(label, action, "primary" * (taken and not item.closed_at)),
        None if taken else button(viewer.of(outcomes.take_support.title), take, "primary"),
    ]


def _draw_item(
    viewer: Viewer,
    item: SupportItem,
    station: str,
    withdrawn: bool,
    sent: Transit | None,
    unread: bool,
) -> Component:
    say, first, times = viewer.say, item.mentions[0], len(item.mentions)
    about = dotted(
        station + say("（已撤除）", " (withdrawn)") * withdrawn,
        viewer.of(first.called()),
        day_and_clock(first.at),
        say(f"已提出 {times} 次", f"asked {times} times") * (times > 1),
    )
    title: list[Child] = [
        html.B(item.text, className="wording"),
        _state(viewer, item, sent),
        transit_badge(viewer, sent, say("結果", "Outcome") * viewer.at_the_eoc),
    ]
    words: list[Child] = [html.Div(title, className="titled"), html.Div(about, className="muted")]
    if item.closed_at:
        result = dotted(item.details, item.taken_by, day_and_clock(item.closed_at))
        words.append(html.Div(f"↳ {result}"))
    return line_with(words, *_buttons(viewer, item, unread), spot=item.item_id)
