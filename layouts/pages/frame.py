"""What every page has around its content: the link's state, the clock and the settings."""

from dash import dcc
from dash.development.base_component import Component

from layouts.city.bulletin_banner import bulletin_banner
from layouts.city.instructions import urgent_banner
from layouts.crews import roll_calls
from layouts.drill.banner import inject_banner
from layouts.gauges.banner import breach_banner
from layouts.kit import html, ids
from layouts.kit.actions import button
from layouts.kit.components import attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene import alarm_banners, crews
from state.staff.closing import STILL_TAKEN, is_closed


def root() -> Component:
    """Returns the app's root layout, which is the same for everybody.

    A callback fills it with the page for the caller's path and role.
    """
    stores = (
        ids.PATH,
        ids.LOG_QUERY,
        ids.SEARCH_QUERY,
        ids.LOOKUP,
        ids.ACCESS_REQUEST,
        ids.PAST_MOMENT,
        ids.PAST_WALL,
    )
    return html.Div(
        [*(dcc.Store(id=store) for store in stores), html.Div(id=ids.PAGE, disable_n_clicks=True)]
    )


def clock() -> Component:
    return html.Time(className="clock", **attributes(data_clock=""))


def link_state(viewer: Viewer) -> Component:
    return html.Span(
        [
            html.Span(viewer.say("● 即時", "● Live"), className="when-live"),
            html.Span(viewer.say("◌ 連線中", "◌ Connecting"), className="when-connecting"),
            html.Span(viewer.say("✕ 離線", "✕ Offline"), className="when-stale"),
        ],
        className="link",
    )


def banners() -> list[Component]:
    """Returns the banners that show on every page, for the warnings that nobody may miss."""
    scripted = [
        html.Div(id=name, role="alert") for name in ("unsent-alarm", "stale", "clock-warning")
    ]
    return [
        *scripted,
        alarm_banners.banner(),
        crews.overdue_banner(),
        roll_calls.banner(),
        breach_banner(),
        urgent_banner(),
        bulletin_banner(),
        inject_banner(),
        live("", _closed),
    ]


def _closed(context: RenderContext) -> list[Part]:
    return [part("closed", _draw_closed)] if is_closed(context.incident) else []


def _draw_closed(viewer: Viewer) -> Component:
    words = viewer.say("已結案。要再填寫，請先重新開啟。", "Closed. Reopen it to make changes.")
    return html.Div(
        words, className="closed-banner", **attributes(data_takes=" ".join(STILL_TAKEN))
    )


def language_switch(viewer: Viewer) -> Component:
    other = "en" if viewer.lang == "zh" else "zh"
    return button(viewer.say("English", "中文"), {"lang": other})


def settings(viewer: Viewer) -> list[Component]:
    return [
        button(viewer.say("♪ 開啟提示音", "♪ Turn sound on"), {"sound": True}, "sound"),
        language_switch(viewer),
        button(viewer.say("◐ 日／夜", "◐ Day/night"), {"theme": True}),
    ]
