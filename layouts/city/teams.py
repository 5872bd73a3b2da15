"""A staging base's teams and areas, and the teams and deliveries that a post is expecting."""

from dash.development.base_component import Component

from forms.check_in import Unit
from forms.city.correspondence import Instruction
from forms.city.stations import Standing
from forms.city.teams import Leg, Tracked
from forms.city.transit import Transit, version_id
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.times import day_and_clock
from forms.scene.areas import STANDARDS, WORK_AREAS, MarkKind, agency_of
from forms.supply.requests import Commitment, Requisition
from forms.supply.resources import resource_name
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, cards, dotted, heading, line_with, number, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from layouts.supply.commitments import commitment_line
from state.city.strength import is_left_behind, withdrawn
from state.city.teams import (
    by_unit,
    can_be_moved,
    destinations,
    expected,
    read_notice,
    release_team,
    send_team,
    team_arrives,
)
from state.city.transit import of_team, was_read_here
from state.entry import Entry
from state.features.check_in import check_in, on_scene
from state.papers.printable import Document
from state.registers import INSTRUCTIONS, MARKS, STATIONS, UNITS
from state.supply.board import followed
from state.supply.from_bases import carried

TITLE = Text("隊伍派遣", "Teams")
WAITING, SENT = Text("據點待命", "Waiting here"), Text("已派出", "Sent out")
POSTS = Text("各指揮所", "The posts")
_ASKED = (
    "name",
    "origin",
    "home",
    "capabilities",
    "people",
    "leader",
    "resources",
    "phone",
    "call_sign",
    "sector",
)


def check_in_button(viewer: Viewer) -> Child:
    action = opens(check_in, only=_ASKED) | {
        "unfolded": True,
        "title": viewer.say("隊伍報到", "Check a team in"),
    }
    label = viewer.say("＋ 隊伍報到", "＋ Check a team in")
    return button(label, action, "primary") if viewer.may(check_in) else None


def board(viewer: Viewer) -> list[Child]:
    return [
        card(viewer.of(WAITING), waiting(), actions=[check_in_button(viewer)], style="wide"),
        card(viewer.of(POSTS), posts()),
        card(viewer.of(SENT), sent()),
    ]


def page(viewer: Viewer) -> list[Child]:
    draw = button(viewer.say("到部署圖配置", "Place them on the map"), goes("map"))
    areas = card(
        viewer.say("空間規劃（附表 1）", "Areas (annex 1)"),
        live("ul.ticks", _areas),
        actions=[draw],
        style="wide",
    )
    printing = pdf_button(Document.TEAMS, label=viewer.say("列印", "Print"))
    return [heading(viewer.of(TITLE), printing), cards(tally(), expecting(), *board(viewer), areas)]


def _areas(context: RenderContext) -> list[Part]:
    placed = {each.kind for each in context.incident.records(MARKS)}
    placed |= {MarkKind.OPEN_LARGE} if MarkKind.OPEN_SMALL in placed else set()
    listed = (
        each
        for each in WORK_AREAS
        if not STANDARDS[each].part_of and each is not MarkKind.OPEN_SMALL
    )
    return [part(kind, _draw_area, kind, kind in placed) for kind in listed]


def _draw_area(viewer: Viewer, kind: MarkKind, placed: bool) -> Component:
    size = STANDARDS[kind].size
    about = dotted(viewer.of(agency_of(kind)), "{}×{} m".format(*size) if size else "")
    words: list[Child] = [
        f"{'☑' if placed else '☐'} {viewer.of(kind.label)} ",
        html.Div(html.Small(about), className="muted"),
    ]
    return html.Li(words, className="done" if placed else None)


def _away(context: RenderContext) -> list[tuple[Entry[Unit], Tracked]]:
    tracked = by_unit(context.incident)
    gone = (each for each in context.incident.entries(UNITS) if not each.record.on_scene)
    pairs = ((each, tracked[each.id].record) for each in gone if each.id in tracked)
    return [(entry, team) for entry, team in pairs if team.station_id != context.incident.id]


def tally() -> Component:
    return live("div.figures.few", _tally)


def _tally(context: RenderContext) -> list[Part]:
    away = [team for _, team in _away(context)]
    coming = [each.record for each in expected(context.incident)]
    stranded = [each for each in away if is_left_behind(context.incident, each.sighting())]
    groups = {
        WAITING: [each.people for each in on_scene(context.incident)],
        Leg.ON_THE_WAY.label: [
            each.people for each in (*away, *coming) if each.leg is Leg.ON_THE_WAY
        ],
        Text("在各指揮所", "At the posts"): [
            each.people for each in away if each.leg is Leg.ARRIVED and each not in stranded
        ],
    }
    if stranded:
        groups[Text("在已撤除處", "At withdrawn posts")] = [each.people for each in stranded]
    return [
        part(label.en, _draw_tally, label, len(sizes), sum(filter(None, sizes)))
        for label, sizes in groups.items()
    ]


def _draw_tally(viewer: Viewer, label: Text, teams: int, people: int) -> Component:
    size = viewer.say(f"{teams:,} 隊 {people:,} 人", f"{teams:,} / {people:,}")
    label = label._replace(en=f"{label.en} (teams / people)")
    return html.Div(
        [html.Span(viewer.of(label), className="label"), html.B(size)], className="figure"
    )


def _described(viewer: Viewer, team: Unit | Tracked, *more: Child) -> list[Child]:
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


def waiting() -> Component:
    return live("ul.records", _waiting)


def _waiting(context: RenderContext) -> list[Part]:
    incident = context.incident
    here = (each for each in incident.entries(UNITS) if each.record.on_scene)
    names = destinations(incident)
    asks = [
        each
        for each in incident.records(INSTRUCTIONS)
        if each.unsent and each.requester_id in names
    ]

    def wanted(team: Unit) -> list[tuple[Instruction, str]]:
        fitting = (each for each in asks if carried(incident, team, each.resource))
        return [(each, names[each.requester_id]) for each in fitting]

    return or_empty(
        (part(each.id, _draw_waiting, each, wanted(each.record)) for each in here),
        "沒有待命的隊伍",
        "No team is waiting",
        "li",
    )


def _draw_waiting(
    viewer: Viewer, entry: Entry[Unit], wanted: list[tuple[Instruction, str]]
) -> Component:
    def asked(ask: Instruction, post: str) -> Component:
        name = resource_name(ask.resource)
        words = viewer.say(
            f"應變中心請派{name.zh} {ask.unsent:,} 至{post}",
            f"The EOC asks for {name.en} × {ask.unsent:,} at {post}",
        )
        return html.Div(dotted(words, ask.task), className="asked")

    filled = {"to": wanted[0][1], "task": wanted[0][0].task} if wanted else {}
    return line_with(
        [*_described(viewer, entry.record), *(asked(*each) for each in wanted)],
        send_button(viewer, entry, viewer.say("派遣", "Send"), "primary", **filled),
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
        for entry, team in _away(context)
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
    words = _described(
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
    moving = any(can_be_moved(context.incident, team) for _, team in _away(context))
    return [part("card", _draw_sent_back)] if moving and not context.viewer.at_a_base else []


def _draw_sent_back(viewer: Viewer) -> Component:
    return card(viewer.say("已派出，尚未報到", "Sent out, and not checked in yet"), sent())


def posts() -> Component:
    return live("ul.records", _posts)


def _posts(context: RenderContext) -> list[Part]:
    open_posts = [each for each in context.incident.records(STATIONS) if not each.withdrawn]
    open_posts.sort(key=lambda each: -(each.toll.trapped or 0))
    return or_empty(
        (part(each.station_id, _draw_post, each) for each in open_posts),
        "與應變中心配對後，各指揮所會列在這裡",
        "The posts appear here once this base is paired with the EOC",
        "li",
    )


def _draw_post(viewer: Viewer, post: Standing) -> Component:
    short = (f"{viewer.of(resource_name(each.name))} {each.count:,}" for each in post.shortfalls)
    trapped = viewer.say(
        f"受困 {number(post.toll.trapped)}", f"Trapped: {number(post.toll.trapped)}"
    )
    lacks = (
        viewer.say("缺 ", "Short: ") + viewer.say("、", ", ").join(short) if post.shortfalls else ""
    )
    title = html.Div(
        [html.B(post.name), badge(trapped, "warn" if post.toll.trapped else "")], className="titled"
    )
    return line_with(
        [
            title,
            html.Div(
                dotted(viewer.of(district_label(post.district)) * bool(post.district), lacks),
                className="muted",
            ),
        ]
    )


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
        return line_with([*_described(viewer, team), about], read, arrive, spot=entry.id)

    lines = [*map(line, teams), *(commitment_line(viewer, *each) for each in deliveries)]
    title = viewer.say("預計到場（尚未計入）", "Expected (not counted yet)")
    return card(title, html.Ul(lines, className="records"), style="waiting")


PAGES = {"teams": Page("truck", TITLE, Text("隊伍", "Teams"), page)}
