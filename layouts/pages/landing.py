"""The first screen: open an incident, or pick one."""

from collections.abc import Sequence

from dash.development.base_component import Component

from forms.fields.times import roc
from forms.standing import Dataset
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import badge, card, dotted, notice
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from layouts.pages import frame
from layouts.pages.restore import backup_link
from layouts.pages.standing import preparation_link
from state.features.cycle import cycle_of
from state.features.incident import open_incident
from state.incident import Incident
from state.registers import PROFILE, TIMES
from state.roles import Role


def landing(
    viewer: Viewer, incidents: list[Incident], demo: bool, missing: Sequence[Dataset] = ()
) -> Component:
    say = viewer.say
    listed = html.Ul(
        [_choice(viewer, each.seen_by(viewer.role)) for each in incidents], className="incidents"
    )
    warning = say(
        "這是示範模式：在這裡開設的事件都是演練，與正式資料分開存放。",
        "This is the demo: whatever is opened here is a drill, kept apart from real data.",
    )
    opening: Child = None
    if viewer.may(open_incident):
        editor = html.Div(**attributes(data_editor=open_incident.type))
        opening = card(
            viewer.of(open_incident.title), notice(warning, "warn") if demo else None, editor
        )
    elif not incidents:
        waiting = say(
            "等候計畫組開設事件，開設後會自動進入。", "Waiting for planning to open an incident."
        )
        opening = html.P(waiting, className="card", **attributes(data_waiting=""))
    head = [html.H1(say("前進指揮所", "Forward command post")), frame.language_switch(viewer)]
    return html.Main(
        [
            html.Header(head),
            card(say("事件", "Incidents"), listed) if incidents else None,
            html.Ul(id="sent", className="tray"),
            backup_link(viewer, not incidents)
            if viewer.role is Role.PLANNING and not demo
            else None,
            preparation_link(viewer, list(missing)) if viewer.role is Role.PLANNING else None,
            opening,
            html.Div(
                button(say("開啟封存檔…", "Open an archive…"), {"archive": True}),
                className="actions",
            )
            if viewer.role is Role.PLANNING
            else None,
        ],
        className="door",
    )


def _choice(viewer: Viewer, incident: Incident) -> Component:
    profile = incident.the(PROFILE)
    content = [
        html.B(profile.name),
        badge(viewer.say("演練", "Drill"), "drill") if profile.drill else None,
        badge(viewer.say("已撤除", "Withdrawn")) if incident.the(TIMES).withdrawn_at else None,
        html.Div(
            dotted(viewer.of(profile.level.label), roc(cycle_of(incident).onset), profile.place),
            className="muted",
        ),
    ]
    return html.Li(html.A(content, href=home_of(viewer, incident.id)))


def home_of(viewer: Viewer, incident_id: str) -> str:
    return f"/incidents/{incident_id}" + ("/wall" if viewer.on_wall else "")
