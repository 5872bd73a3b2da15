"""The desk and the tablet. All of a role's pages are loaded at once, so they open offline."""

from dash.development.base_component import Component

from forms.incident import Level
from layouts.city.changes import present_figures
from layouts.city.station_page import station_pages
from layouts.crews.distress import mayday_button, mayday_dialog
from layouts.crews.members import member_picks
from layouts.kit import html, ids
from layouts.kit.actions import button, close_button, icon_button
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from layouts.pages import frame, trust
from layouts.pages.backups import advice_slot
from layouts.pages.navigation import PAGES, forms_row, more_sheet, navigation, pages_of
from layouts.pages.past import slider_dialog
from layouts.pages.search import search_dialog
from layouts.panels import cycle, incident
from layouts.panels.access import role_name
from layouts.panels.picks import used_picks
from layouts.scene import alarms
from layouts.staff import orders
from state.roles import Role


def desk(viewer: Viewer) -> Component:
    ask = viewer.say(
        "填上你的姓名，紀錄才知道是誰寫的", "Give your name, so that the record shows who wrote it"
    )
    nameless = button(ask, {"rename": True}, "nameless")
    advice = advice_slot() if viewer.role is Role.PLANNING else None
    sections = {
        name: html.Section(
            PAGES[name].content(viewer), className="page", **attributes(data_page=name)
        )
        for name in pages_of(viewer)
    }
    city = [station_pages(), present_figures()] if viewer.at_the_eoc and not viewer.on_wall else []
    whole = html.Div(
        [
            html.Div(
                [_bar(viewer), *frame.banners(), viewer.group and orders.banner(viewer.group)],
                className="top",
            ),
            navigation(viewer),
            html.Main([nameless, advice, forms_row(viewer), *sections.values(), *city]),
            more_sheet(viewer),
            search_dialog(viewer, sections),
            _menu(viewer),
            _lookup(viewer),
            None if viewer.at_the_eoc else mayday_dialog(viewer),
            member_picks() if viewer.sees_private else None,
            used_picks() if viewer.sees_private or viewer.at_the_eoc else None,
        ],
        className="desk",
        **attributes(data_level_of_desk=viewer.level),
    )
    # The time slider's dialog is outside the desk's element, because the desk's styles would
    # otherwise apply to the wall that the dialog shows.
    return html.Div([whole, slider_dialog(viewer)])


def _bar(viewer: Viewer) -> Component:
    outbox = html.Button(
        id="outbox-button", type="button", **attributes(data_action='{"tray": true}')
    )
    return html.Header(
        [
            incident.heading(),
            None if viewer.level in (Level.SCENE_STATION, Level.EOC) else cycle.next_meeting(),
            frame.clock(),
            frame.link_state(viewer),
            None if viewer.at_the_eoc else mayday_button(viewer),
            None if viewer.at_the_eoc else alarms.alarm_button(viewer),
            None if viewer.on_wall else outbox,
            icon_button("menu", viewer.say("選單", "Menu"), {"menu": True}),
        ],
        className="bar",
    )


def _menu(viewer: Viewer) -> Component:
    say = viewer.say
    title: list[Child] = [
        html.Span(id="my-name"),
        " ",
        role_name(viewer, viewer.role, viewer.group),
    ]
    choices = [
        button(say("換人／改姓名", "Change name"), {"rename": True}),
        *frame.settings(viewer),
        button(say("開啟大螢幕", "Open the wall"), {"visit": "wall", "dismiss": True}),
        button(say("所有事件", "All incidents"), {"visit": "/incidents"}),
        button(viewer.of(trust.TITLE), {"visit": "/trust"}),
        button(say("登出", "Sign out"), {"signOut": True, "dismiss": True}),
    ]
    return html.Dialog(
        [
            html.Header([html.H2(title), close_button(viewer)]),
            html.Div(choices, className="choices"),
            _readiness(viewer),
        ],
        id="menu",
    )


def _readiness(viewer: Viewer) -> Component:
    """Returns the lines that say what this device can do. The styles show one of each pair."""
    lines = {
        "when-awake": ("✓ 螢幕會保持開啟", "✓ The screen stays awake"),
        "unless-awake": (
            "△ 螢幕可能休眠而漏掉警報，請關閉自動鎖定",
            "△ The screen may sleep and miss an alarm. Turn off auto-lock",
        ),
        "when-kept": ("✓ 離線時也能重新開啟", "✓ It can be reopened offline"),
        "unless-kept": ("△ 離線時不要重新整理", "△ Do not reload while offline"),
    }
    said = [html.Li(viewer.say(*words), className=name) for name, words in lines.items()]
    return html.Ul(said, className="readiness")


def _lookup(viewer: Viewer) -> Component:
    """Returns the dialog for what is fetched on request: history, past periods and codes."""
    return html.Dialog([close_button(viewer), html.Div(id=ids.LOOKUP_RESULT)], id="lookup-dialog")
