"""The EOC's cards of what each withdrawn station has left open."""

from dash.development.base_component import Component

from forms.city.leftovers import Leftover, LeftoverKind
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import badge, card, line_with
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.disposals import ENDINGS, WRITE_OFF, end_leftover, hand_over
from state.city.leftovers import leftovers
from state.city.strength import withdrawn

_REDIRECTED = (LeftoverKind.TEAM, LeftoverKind.COMMITTED, LeftoverKind.COMING, LeftoverKind.PRESENT)


def leftover_cards(station_id: str = "") -> Component:
    return live("div.slot.wide.leftovers", _cards, station_id)


def _cards(context: RenderContext, station_id: str) -> list[Part]:
    listed = leftovers(context.incident).values()
    return [
        part(id, _draw_card, id, station.name, left)
        for id, station in withdrawn(context.incident).items()
        if station_id in ("", id) and (left := [each for each in listed if each.station_id == id])
    ]


def _draw_card(viewer: Viewer, station_id: str, name: str, left: list[Leftover]) -> Component:
    return card(
        viewer.say(f"{name}已撤除，留下的事項", f"Left open by {name}"),
        html.Ul([_line(viewer, each) for each in left], className="records"),
        style="waiting",
        spot=f"left-{station_id}",
    )


def _buttons(viewer: Viewer, left: Leftover) -> list[Child]:
    target, subject = {"entry": left.id}, viewer.of(left.text)
    label = viewer.of(WRITE_OFF if left.asked else ENDINGS[left.kind])
    end = opens(end_leftover, target | ({"write_off": True} if left.asked else {}), subject=subject)
    other = viewer.of(hand_over.title)
    if left.kind in _REDIRECTED:
        other = viewer.say("改派", "Redirect")
    move = opens(hand_over, target, subject=subject)
    if left.kind in _REDIRECTED[1:]:
        call = viewer.say("請另外通知提供單位。", "Tell the provider yourself.")
        end, move = end | {"note": call}, move | {"note": call}
    return [
        button(other, move | {"title": other, "verb": other}),
        button(label, end | {"title": label, "verb": viewer.say("確定", "Confirm")}),
    ]


def _line(viewer: Viewer, left: Leftover) -> Component:
    asked = viewer.say(f"已指示{left.asked}，等候登記", f"{left.asked} is told, and has yet to act")
    urgent = left.moving and not left.asked
    words: list[Child] = [
        badge("! " * urgent + viewer.of(left.kind.label), "alert" * urgent),
        html.B(viewer.of(left.text), className="wording"),
        badge(asked, "busy wraps") if left.asked else None,
    ]
    buttons = _buttons(viewer, left) if viewer.may(end_leftover) else []
    return line_with(html.Div(words, className="titled"), *buttons, spot=left.id)
