"""The first page of a desk, for each role and level."""

from collections.abc import Callable

from dash.development.base_component import Component

from forms.catalogue import TITLES, Board
from forms.fields import Text
from forms.incident import Level
from forms.organisation import Group
from layouts.city import home as city
from layouts.city import movements, teams
from layouts.gauges import board as gauges
from layouts.kit import html
from layouts.kit.actions import button, goes, sends
from layouts.kit.blocks import card, cards, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.sheets import back_to_overview, name_for
from layouts.panels import assignments, briefing, check_in, cycle, incident, log, needs
from layouts.panels.attention import attention_count, attention_list
from layouts.panels.organisation import org_chart, own_functions, roll, vacant_command
from layouts.panels.responsibilities import checklists
from layouts.scene import crews
from layouts.staff import orders, slides
from layouts.supply import requests
from state.features.incident import set_profile, show_on_wall
from state.registers import SPOTLIGHT
from state.roles import Role
from state.staff.meetings import in_session


def home(viewer: Viewer) -> Component:
    if viewer.at_the_eoc:
        return _city(viewer)
    return (_BY_ROLE.get(viewer.role) or _BY_LEVEL[viewer.level])(viewer)


def _attention(viewer: Viewer, style: str = "") -> Component:
    title: list[Child] = [viewer.say("待處理", "Needs attention"), attention_count()]
    return card(title, attention_list(), style=style)


def _summary(
    viewer: Viewer, title: list[Child], page: str, *content: Child, style: str = ""
) -> Component:
    return card(
        title, *content, actions=[button(viewer.say("開啟", "Open"), goes(page))], style=style
    )


def _overview(viewer: Viewer) -> Component:
    say = viewer.say
    units = html.Div(check_in.units_on_scene(), className="scrolls", tabIndex=0)
    return cards(
        live("div.slot.wide", _in_session),
        vacant_command() if viewer.role is Role.COMMANDER else None,
        live("div.slot.wide", _spotlight) if viewer.may(show_on_wall) else None,
        *checklists(viewer),
        briefing.figures(),
        log.line_box(viewer),
        _attention(viewer, "tall"),
        live("", _crews),
        _summary(viewer, [say("會議循環", "Meetings")], "cycle", cycle.ring()),
        _summary(
            viewer, [say("行動目標", "Objectives")], "forms/2", incident.objectives(), style="wide"
        ),
        _summary(
            viewer,
            [say("功能編組", "Organisation"), roll()],
            "forms/5",
            org_chart(viewer, brief=True),
            style="wide",
        ),
        _summary(viewer, [say("搶救進度", "Progress")], "forms/1", incident.situation()),
        _summary(viewer, [say("任務", "Tasks")], "forms/7", assignments.open_tasks()),
        _summary(viewer, [say("報到", "On scene")], "forms/8", check_in.totals("inline"), units),
        _summary(viewer, [say("資源缺口", "Shortfalls")], "forms/6", needs.shortfalls()),
        _latest_log(viewer),
    )


def _crews(context: RenderContext) -> list[Part]:
    return [part("crews", _draw_crews)] if crews.in_use(context.incident) else []


def _draw_crews(viewer: Viewer) -> Component:
    title: list[Child] = [viewer.of(crews.INSIDE), crews.head_count()]
    return _summary(viewer, title, Board.CREWS, crews.inside_list())


def _in_session(context: RenderContext) -> list[Part]:
    meeting = in_session(context.incident)
    return [part("meeting", _draw_in_session, meeting.record.title)] if meeting else []


def _draw_in_session(viewer: Viewer, title: Text) -> Component:
    enter = button(viewer.say("進入會議", "Go to the meeting"), goes("cycle"), "primary")
    return card(
        viewer.say(f"{title.zh}進行中", f"In session: {title.en}"), actions=[enter], style="session"
    )


def _spotlight(context: RenderContext) -> list[Part]:
    page = context.incident.the(SPOTLIGHT).page
    return [part("shown", _draw_spotlight, page)] if page else []


def _draw_spotlight(viewer: Viewer, page: int | Board) -> Component:
    title = viewer.say("大螢幕正在顯示：", "On the wall: ") + viewer.of(name_for(viewer, page))
    back = button(viewer.say("結束投放", "Take off the wall"), back_to_overview(viewer))
    return card(title, actions=[back], style="waiting")


def _section(viewer: Viewer) -> Component:
    rescue = viewer.group is Group.EMERGENCY_SERVICES
    return cards(
        orders.to_acknowledge(viewer.group),
        *checklists(viewer),
        log.line_box(viewer),
        _attention(viewer, "wide"),
        crews.inside_card(viewer, *crews.actions(viewer)) if rescue else None,
        crews.outside_card(viewer) if rescue else None,
        gauges.home_card(viewer) if viewer.group is Group.ENGINEERING else None,
        assignments.own_tasks(viewer),
        needs.own_needs(viewer),
        card(
            viewer.say("本組請求的進度", "How my requests stand"),
            requests.under_way(viewer.group),
            style="wide",
        ),
        check_in.own_units(viewer),
        own_functions(viewer),
        card(
            viewer.say("給決策會議的報告", "Report for the decision meeting"),
            slides.group_report(viewer.group),
        )
        if viewer.group
        else None,
        card(viewer.say("行動目標", "Objectives"), incident.objectives(), style="wide"),
    )


def _check_in_desk(viewer: Viewer) -> Component:
    head = [html.H2(viewer.of(TITLES[8])), html.Div(check_in.actions(viewer), className="actions")]
    return html.Div(
        [html.Header(head), check_in.sheet(viewer), log.line_box(viewer), _attention(viewer)],
        className="stack",
    )


def _latest_log(viewer: Viewer) -> Component:
    return _summary(
        viewer, [viewer.say("最新日誌", "Latest log")], "forms/9", log.latest_lines(8), style="wide"
    )


def _scene_station(viewer: Viewer) -> Component:
    say, raising = viewer.say, None
    if viewer.may(set_profile):
        label = say("升級為前進指揮所", "Raise it to a forward command post")
        sure = say(
            "升級後會開始 12 小時會議循環與定時通報。",
            "The meeting cycle and regular reports then begin.",
        )
        action = sends(set_profile, {"level": Level.FORWARD_POST}, subject=label) | {
            "confirm": sure
        }
        kept = say(
            "災情擴大時升級，已填的資料都會保留。",
            "If the scene grows. All that has been entered stays.",
        )
        raising = card(
            viewer.of(Level.SCENE_STATION.label),
            notice(kept),
            actions=[button(label, action)],
            style="wide",
        )
    on_scene = card(
        say("報到", "On scene"),
        check_in.totals("inline"),
        check_in.units_on_scene(),
        actions=check_in.actions(viewer)[1:],
    )
    progress = _summary(viewer, [say("搶救進度", "Progress")], "forms/1", incident.situation())
    return cards(
        briefing.figures(),
        log.line_box(viewer),
        movements.expecting(),
        on_scene,
        progress,
        _attention(viewer, "wide"),
        _latest_log(viewer),
        raising,
    )


def _base(viewer: Viewer) -> Component:
    return cards(
        live("div.slot.wide", _in_session),
        vacant_command() if viewer.role is Role.COMMANDER else None,
        *checklists(viewer),
        teams.tally(),
        log.line_box(viewer),
        movements.expecting(),
        *teams.board(viewer),
        _attention(viewer),
        _summary(viewer, [viewer.say("會議", "Meetings")], "cycle", cycle.ring()),
        _latest_log(viewer),
    )


def _city(viewer: Viewer) -> Component:
    return cards(
        live("div.slot.wide", _spotlight) if viewer.may(show_on_wall) else None,
        city.first_steps(),
        *city.figures(viewer),
        _attention(viewer, "city-attention wide"),
        city.linked_stations(),
        log.line_box(viewer),
        _latest_log(viewer),
    )


_BY_ROLE: dict[Role, Callable[[Viewer], Component]] = {
    Role.LEAD: _section,
    Role.CHECK_IN: _check_in_desk,
}
_BY_LEVEL = {
    Level.SCENE_STATION: _scene_station,
    Level.FORWARD_POST: _overview,
    Level.STAGING_BASE: _base,
}
