"""The teams that a station has sent out, and the teams and deliveries that it is expecting."""

from dash.development.base_component import Component

from forms.check_in import Unit
from forms.city.teams import Leg, Tracked
from forms.city.transit import Transit, version_id
from forms.fields.times import day_and_clock
from forms.supply.requests import Commitment, Requisition
from forms.supply.resources import resource_name
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, number, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.supply.commitments import commitment_line
from state.city.strength import withdrawn
from state.city.teams import (
    by_unit,
    can_be_moved,
    expected,
    read_notice,
    release_team,
    send_team,
    team_arrives,
)
from state.city.transit import of_team, was_read_here
from state.entry import Entry
from state.registers import UNITS
from state.supply.board import followed


def teams_away(context: RenderContext) -> list[tuple[Entry[Unit], Tracked]]:
    tracked = by_unit(context.incident)
    gone = (each for each in context.incident.entries(UNITS) if not each.record.on_scene)
    pairs = ((each, tracked[each.id].record) for each in gone if each.id in tracked)
    return [(entry, team) for entry, team in pairs if team.station_id != context.incident.id]


def described(viewer: Viewer, team: Unit | Tracked, *more: Child) -> list[Child]:
    origin = team.home or (viewer.of(team.origin.label) if team.origin else "")
    brought = (f"{viewer.of(resource_name(each.name))} {each.count:,}" for each in team.resources)
    people = viewer.say(f"{number(team.people)} 人", f"{number(team.people)} people")
    skills = [badge(viewer.of(each.label)) for each in team.capabilities]
    return [
        html.Div([html.B(team.name), *more, *skills], className="titled"),
        html.Div(dotted(origin, people, *brought, team.leader, team.call_sign), className="muted"),
    ]


def send_button(
    viewer: Viewer, entry: Entry[Unit], label: str, style: str = "", **values: str
) -> Child:
    action = opens(send_team, {"entry": entry.id}, values=values, subject=entry.record.name)
    return (
        button(label, action | {"verb": viewer.of(send_team.title)}, style)
        if viewer.may(send_team)
        else None
    )


def sent() -> Component:
    return live("ul.records", _sent)


def _sent(context: RenderContext) -> list[Part]:
    incident = context.incident
    parts = (
        part(
            entry.id,
            _draw_sent,
            entry,
            team,
            of_team(incident, team),
            can_be_moved(incident, team),
            team.leg is not Leg.LEFT and team.station_id in withdrawn(incident),
        )
        for entry, team in teams_away(context)
        if context.viewer.at_a_base or can_be_moved(incident, team)
    )
    return or_empty(parts, "目前沒有派出的隊伍", "No team is out", "li")


def _draw_sent(
    viewer: Viewer,
    entry: Entry[Unit],
    team: Tracked,
    notice: Transit | None,
    movable: bool,
    closed: bool,
) -> Component:
    say = viewer.say
    words = described(
        viewer,
        team,
        badge(viewer.of(team.whereabouts()), "" if closed else "busy" if movable else "good"),
        badge(say("△ 該處已撤除", "△ It has withdrawn"), "warn")
        if closed
        else transit_badge(viewer, notice, say("通知", "Notice")),
    )
    words.append(html.Div(dotted(day_and_clock(team.at), team.task), className="muted"))
    back = opens(team_arrives, {"entry": team.team_id}, subject=team.name)
    label = say("已回據點" if viewer.at_a_base else "已返回", "It is back")
    returned = (
        button(label, back | {"title": label, "verb": label}) if viewer.may(team_arrives) else None
    )
    moves = [send_button(viewer, entry, say("改派", "Redirect"), "primary" * closed)] * movable
    if movable and viewer.may(release_team):
        label = viewer.of(release_team.title)
        release = opens(release_team, {"entry": team.team_id}, subject=team.name)
        moves.append(button(label, release | {"verb": label}))
    return line_with(words, *moves, returned, spot=team.team_id)


def sent_back() -> Component:
    """Returns a post's card of the teams that it has sent off and that have not checked in."""
    return live("div.slot.wide", _sent_back)


def _sent_back(context: RenderContext) -> list[Part]:
    moving = any(can_be_moved(context.incident, team) for _, team in teams_away(context))
    return [part("card", _draw_sent_back)] if moving and not context.viewer.at_a_base else []


def _draw_sent_back(viewer: Viewer) -> Component:
    return card(viewer.say("已派出，尚未報到", "Sent out, and not checked in yet"), sent())


def expecting() -> Component:
    return live("div.slot.wide", _expecting)


def _expecting(context: RenderContext) -> list[Part]:
    teams = expected(context.incident)
    deliveries = [
        (each.entry.record, commitment)
        for each in followed(context.incident).values()
        for commitment in each.commitments
        if each.entry.record.ours and commitment.record.awaited
        if not commitment.record.with_its_team
    ]
    seen = {
        each.id
        for each in teams
        if was_read_here(context.incident, version_id(each.id, each.record.at))
    }
    return [part("card", _draw_expecting, teams, seen, deliveries)] if teams or deliveries else []


def _draw_expecting(
    viewer: Viewer,
    teams: list[Entry[Tracked]],
    seen: set[str],
    deliveries: list[tuple[Requisition, Entry[Commitment]]],
) -> Component:
    def line(entry: Entry[Tracked]) -> Component:
        team, arrive, read = entry.record, None, None
        if entry.id not in seen and viewer.may(read_notice):
            action = sends(read_notice, {"entry": entry.id}, subject=team.name)
            read = button(viewer.of(read_notice.title), action)
        if viewer.may(team_arrives):
            arrive = button(
                viewer.of(team_arrives.title),
                sends(team_arrives, {"entry": entry.id}, subject=team.name),
                "primary",
            )
        came = viewer.say(
            f"{team.sender} {day_and_clock(team.at)} 派出",
            f"Sent by {team.sender}, {day_and_clock(team.at)}",
        )
        about = html.Div(dotted(came, team.task, team.phone), className="muted")
        return line_with([*described(viewer, team), about], read, arrive, spot=entry.id)

    lines = [*map(line, teams), *(commitment_line(viewer, *each) for each in deliveries)]
    title = viewer.say("預計到場（尚未計入）", "Expected (not counted yet)")
    return card(title, html.Ul(lines, className="records"), style="waiting")
