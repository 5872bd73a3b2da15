"""The radio plan, as forms 5 and 7 and the wall show it."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.organisation import Group
from forms.radio_plan import RadioPlan
from layouts.kit import html
from layouts.kit.actions import button, opens
from layouts.kit.blocks import card, dotted, fact, facts
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.features.radio_plan import set_radio_plan
from state.registers import RADIO_PLAN

SPOT = "radio-plan"
AGREE = Text("律定頻道", "Agree channels")


def plan_card() -> Component:
    return live("div.slot.wide.radio-plan", _plan)


def _plan(context: RenderContext) -> list[Part]:
    return [part("plan", _draw_plan, context.incident.the(RADIO_PLAN))]


def _draw_plan(viewer: Viewer, plan: RadioPlan) -> Component:
    channels = [fact(viewer.of(use), channel) for use, channel in plan.channels()]
    label = viewer.say("修改", "Edit") if channels else viewer.of(AGREE)
    edit = button(label, opens(set_radio_plan, values=plan.typed()))
    none = html.Span(viewer.say("尚未律定", "Not agreed yet"), className="count")
    return card(
        [viewer.of(RADIO_PLAN.title), None if channels else none],
        facts(*channels) if channels else None,
        actions=[edit] if viewer.may(set_radio_plan) else [],
        spot=SPOT,
    )


def channels() -> Component:
    """Returns every agreed channel with its use, for the wall."""
    return live("ul.pairs", _channels)


def _channels(context: RenderContext) -> list[Part]:
    agreed = context.incident.the(RADIO_PLAN).channels()
    return [part(str(at), _draw_use, *each) for at, each in enumerate(agreed)]


def _draw_use(viewer: Viewer, use: Text, channel: str) -> Component:
    return html.Li([html.Span(viewer.of(use), className="muted"), html.B(channel)])


def bare_channel(group: Group) -> Component:
    """Returns just a group's channel, for its heading on the chart."""
    return live("span.count.channel", _bare_channel, group)


def _bare_channel(context: RenderContext, group: Group) -> list[Part]:
    channel = context.incident.the(RADIO_PLAN).channel_of(group)
    return [part("channel", _draw_bare_channel, channel)] if channel else []


def _draw_bare_channel(viewer: Viewer, channel: str) -> Component:
    return html.Span(channel, title=viewer.say("無線電頻道", "Radio channel"))


def channel_of(group: Group | None) -> Component:
    """Returns a group's channel and the command channel, to stand beside a title."""
    return live("span.count", _channel, group)


def _channel(context: RenderContext, group: Group | None) -> list[Part]:
    plan = context.incident.the(RADIO_PLAN)
    own = plan.channel_of(group)
    return [part("channel", _draw_channel, own, plan.command)] if own else []


def _draw_channel(viewer: Viewer, own: str, command: str) -> Component:
    above = viewer.say(f"指揮 {command}", f"Command {command}") if command not in ("", own) else ""
    return html.Span(dotted(viewer.say(f"無線電 {own}", f"Radio {own}"), above))
