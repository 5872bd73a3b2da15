"""A staging base's page of teams and work areas."""

from dash.development.base_component import Component

from forms.check_in import Unit
from forms.city.correspondence import Instruction
from forms.city.stations import Standing
from forms.city.teams import Leg
from forms.fields import Text
from forms.fields.districts import district_label
from forms.fields.text import joined
from forms.scene.areas import STANDARDS, WORK_AREAS, MarkKind, agency_of
from forms.supply.resources import resource_name
from layouts.city.movements import described, expecting, send_button, sent, teams_away
from layouts.kit import html
from layouts.kit.actions import button, goes, opens
from layouts.kit.blocks import badge, card, cards, dotted, heading, line_with, number, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from state.city.letters import uplink
from state.city.strength import is_left_behind, withdrawn
from state.city.teams import (
    destinations,
    expected,
)
from state.entry import Entry
from state.features.check_in import check_in, on_scene
from state.incident import Incident
from state.papers.printable import Document
from state.registers import INSTRUCTIONS, MARKS, STATIONS, UNITS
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


def tally() -> Component:
    return live("div.figures.few", _tally)


def _tally(context: RenderContext) -> list[Part]:
    away = [team for _, team in teams_away(context)]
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
        [*described(viewer, entry.record), *(asked(*each) for each in wanted)],
        send_button(viewer, entry, viewer.say("派遣", "Send"), "primary", **filled),
    )


def posts() -> Component:
    return live("ul.records", _posts)


def _posts(context: RenderContext) -> list[Part]:
    open_posts = [each for each in context.incident.records(STATIONS) if not each.withdrawn]
    open_posts.sort(key=lambda each: -(each.toll.trapped or 0))
    parts = (part(each.station_id, _draw_post, each) for each in open_posts)
    return or_empty(parts, *_why_no_post(context.incident), "li")


def _why_no_post(incident: Incident) -> Text:
    if closed := [Text(each.name, each.name) for each in withdrawn(incident).values()]:
        zh, en = joined(closed)
        return Text(f"目前沒有開設中的指揮所。已撤除：{zh}", f"No post is open. Withdrawn: {en}")
    if uplink(incident):
        return Text(
            "應變中心還沒有傳來任何指揮所", "The EOC has not told this base of any post yet"
        )
    return Text(
        "與應變中心配對後，各指揮所會列在這裡",
        "The posts appear here once this base is paired with the EOC",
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


PAGES = {"teams": Page("truck", TITLE, Text("隊伍", "Teams"), page)}
