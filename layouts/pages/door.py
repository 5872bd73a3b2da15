"""The pages for people who are not signed in. They are plain HTML: Dash is behind sign-in."""

import json
from html import escape
from typing import Any

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from layouts.kit import html
from layouts.kit.blocks import card, notice
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import to_tree
from layouts.kit.viewer import Viewer
from layouts.pages import frame
from layouts.panels.access import role_name
from state.access import Invitation
from state.features.check_in import submit_arrival
from state.features.taking_a_seat import seats_for

ICON_LINKS = (
    '<link rel="icon" href="/assets/icon.svg">'
    '<link rel="apple-touch-icon" href="/icon-180.png">'
    '<link rel="manifest" href="/manifest.webmanifest">'
)
_ATTRIBUTE_NAMES = {"className": "class", "htmlFor": "for"}


def _door(viewer: Viewer, title: str, *content: Child) -> Component:
    return html.Main(
        [html.Header([html.H1(title), frame.language_switch(viewer)]), *content], className="door"
    )


def _labelled(label: str, **props: Any) -> Component:
    return html.Label([html.Span(label), Input(**props)], className="field")


def _seat_options(viewer: Viewer, invitation: Invitation, chosen: str) -> Child:
    seats = seats_for(invitation.role, invitation.group)
    if not seats:
        return None
    question = viewer.say("你負責哪一項功能？", "Which function do you hold?")
    labels = {seat.value: viewer.of(seat.label) for seat in seats}
    options = []
    for value, label in (labels | {"": viewer.say("先不選", "Not now")}).items():
        checked = {"checked": ""} if value == chosen else {}
        options.append(
            html.Label([Input(type="radio", name="seat", value=value, **checked), label])
        )
    return html.Div(
        [html.Span(question), html.Div(options, className="options")],
        className="field",
        role="radiogroup",
        **attributes(aria_label=question),
    )


def join(
    viewer: Viewer,
    invitation: Invitation | None,
    code: str,
    name: str,
    problem: Text | None,
    seat: str = "",
) -> Component:
    say = viewer.say
    if invitation:
        title = say("加入為：", "Join as: ") + role_name(viewer, invitation.role, invitation.group)
        code_field: Component = Input(type="hidden", name="code", value=code)
    else:
        title = say("輸入加入碼", "Enter your code")
        code_field = _labelled(
            say("加入碼（向計畫組索取）", "Code (ask planning)"),
            name="code",
            value=code,
            required="",
            autoComplete="off",
            autoCapitalize="characters",
        )
    form = html.Form(
        [
            html.P(viewer.of(problem), className="problem", role="alert") if problem else None,
            code_field,
            _labelled(
                say("你的姓名", "Your name"), name="name", value=name, required="", maxLength=40
            ),
            _seat_options(viewer, invitation, seat) if invitation else None,
            html.Button(say("加入", "Join"), type="submit", className="primary"),
        ],
        method="post",
        className="stack",
    )
    return _door(viewer, say("前進指揮所", "Forward command post"), card(title, form))


def arrive(viewer: Viewer) -> Component:
    """Returns the page on which a team checks itself in.

    It needs no sign-in, so it shows nothing of the incident, not even its name.
    """
    advice = viewer.say(
        "送出後請到報到處，由報到處確認才算完成報到。",
        "After sending, go to the check-in desk. You are checked in once it confirms.",
    )
    return _door(
        viewer,
        viewer.of(submit_arrival.title),
        html.Ul(id="sent", className="tray", **attributes(aria_live="polite")),
        html.Div(
            [notice(advice), html.Div(**attributes(data_editor=submit_arrival.type))],
            className="card",
        ),
    )


def refused(viewer: Viewer, message: Text) -> Component:
    home = html.A(viewer.say("回首頁", "Back to the start"), href="/")
    return _door(
        viewer,
        viewer.say("前進指揮所", "Forward command post"),
        html.Div([html.P(viewer.of(message), role="alert"), home], className="card"),
    )


def document(viewer: Viewer, page: Component, settings: Json, assets: list[str]) -> str:
    links = [
        f'<link rel="stylesheet" href="{url}">'
        if ".css" in url
        else f'<script src="{url}"></script>'
        for url in assets
    ]
    return (
        f'<!DOCTYPE html><html lang="{viewer.say("zh-Hant-TW", "en")}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{ICON_LINKS}"
        f"<title>{viewer.say('前進指揮所', 'Forward command post')}</title>{''.join(links)}</head>"
        f'<body data-settings="{escape(json.dumps(settings))}">{_markup(to_tree(page, {}))}</body>'
        "</html>"
    )


def _markup(node: Any) -> str:
    if not isinstance(node, list):
        return escape(str(node))
    element, props, *children = node
    written = "".join(
        f' {_ATTRIBUTE_NAMES.get(name, name.lower())}="{escape(str(value))}"'
        for name, value in props.items()
        if value is not False
    )
    if element == "command_post.Input":
        return f"<input{written}>"
    return f"<{element}{written}>{''.join(map(_markup, children))}</{element}>"
