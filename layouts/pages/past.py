"""The time slider: the whole wall as it stood at a moment, in a dialog over the desk."""

from datetime import datetime
from typing import Any

from dash.development.base_component import Component

from forms.catalogue import TITLES
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import milliseconds
from layouts.kit.components import Input, Region, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.screen import Patch, Screen
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.wall import past_layout
from layouts.staff.papers import form_name
from state.roles import Role

# This prefix keeps the past wall's regions apart from the live regions of the same names.
PAST = "past/"


def slider_dialog(viewer: Viewer) -> Component:
    say = viewer.say
    offered = (9,) if viewer.at_the_eoc else TITLES
    forms = [html.Option(viewer.of(form_name(viewer, form)), value=str(form)) for form in offered]
    printing = say("列印當時的表單…", "Print a form as it was…")
    controls = [
        html.B(say("回顧，非即時", "The past, not live"), className="not-live"),
        html.Output(),
        button("−10", {"wind": -10}, aria_label=say("往前 10 分鐘", "10 minutes back")),
        button("−1", {"wind": -1}, aria_label=say("往前 1 分鐘", "1 minute back")),
        Input(type="range", step=60_000, **attributes(aria_label=say("時間", "Time"))),
        button("+1", {"wind": 1}, aria_label=say("往後 1 分鐘", "1 minute on")),
        button("+10", {"wind": 10}, aria_label=say("往後 10 分鐘", "10 minutes on")),
        html.Select([html.Option(printing, value=""), *forms], **attributes(aria_label=printing)),
        button(say("回到現在", "Back to now"), {"close": True}, "primary"),
        live("", _opened),
    ]
    stage = html.Div(Region(name=PAST + "past.wall", tag="", className=""), className="past-stage")
    return html.Dialog([stage, html.Div(controls, className="slider")], id="past")


def _opened(context: RenderContext) -> list[Part]:
    return [part("opened", _draw_opened, milliseconds(context.incident.opened_at))]


def _draw_opened(viewer: Viewer, opened: int) -> Component:
    return html.Span(hidden=True, **attributes(data_opened=opened))


def _wall(context: RenderContext) -> list[Part]:
    return [part("wall", past_layout)]


def past_wall(present: RenderContext, at: datetime) -> Patch:
    viewer = Viewer(Role.WALL, None, present.viewer.lang, acts=False, level=present.viewer.level)
    incident = present.incident.seen_by(Role.WALL)
    whole = Screen(live("", _wall)).refresh(
        RenderContext(incident.copy(incident.seq_at(at)), viewer, at)
    )
    for region in whole.values():
        for tree in (region or {}).get("parts", {}).values():
            _set_apart(tree)
    return {PAST + name: region for name, region in whole.items()}


def _set_apart(tree: Any) -> None:
    if isinstance(tree, list):
        if tree[0] == "command_post.Region":
            tree[1]["name"] = PAST + tree[1]["name"]
        for child in tree[2:]:
            _set_apart(child)
