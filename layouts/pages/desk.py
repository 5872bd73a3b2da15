"""The desk and the tablet. All of a role's pages are loaded at once, so they open offline."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from forms.catalogue import TITLES, Board
from forms.fields import Text
from forms.organisation import Group
from layouts.kit import ids
from layouts.kit.actions import button, goes
from layouts.kit.blocks import card, cards
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import Scene, Viewer
from layouts.pages import frame
from layouts.pages.boards import BOARDS, MARKS, board_page
from layouts.pages.past import slider_dialog
from layouts.pages.sheets import SHEETS, back_to_overview, form_page, name_of
from layouts.panels import assignments, briefing, check_in, cycle, incident, log, needs
from layouts.panels.access import role_name
from layouts.panels.attention import attention_count, attention_list
from layouts.panels.organisation import org_chart, own_functions, roll
from layouts.panels.picks import used_picks
from layouts.scene import alarms, crews
from layouts.staff import handover, meetings, records, reports, slides
from layouts.wider import damage, drill, lists, quick
from state.features.incident import show_on_wall
from state.registers import SPOTLIGHT
from state.roles import Role
from state.staff.meetings import in_session

_STAFF_WORK = {
    "damage": ("⚑", Text("災情", "Cases"), damage),
    "handover": ("⇆", Text("交接", "Shifts"), handover),
    "reports": ("↑", Text("通報", "EOC"), reports),
    "quick": ("≡", Text("速報", "EMIS"), quick),
    "lists": ("⇩", Text("清冊", "Lists"), lists),
    "records": ("▤", Text("文件", "Files"), records),
    "drill": ("▷", Text("演練", "Drill"), drill),
}


def desk(viewer: Viewer) -> Component:
    pages: dict[str, list[Child]] = {
        "": [_HOMES.get(viewer.role, _overview)(viewer)],
        **{board.value: board_page(viewer, board) for board in Board},
        **{f"forms/{form}": form_page(viewer, form) for form in TITLES},
        "cycle": [
            meetings.session(),
            cycle.page(viewer, None if viewer.on_wall else meetings.minutes_card(viewer)),
        ],
    }
    if not viewer.on_wall:
        pages |= {name: module.page(viewer) for name, (_, _, module) in _STAFF_WORK.items()}
    if viewer.role is Role.PLANNING:
        pages["devices"] = [html.Div(id=ids.ACCESS_RESULT)]
    ask = viewer.say(
        "填上你的姓名，紀錄才知道是誰寫的", "Give your name, so that the record shows who wrote it"
    )
    nameless = button(ask, {"rename": True}, "nameless")
    sections = [
        html.Section(content, className="page", **attributes(data_page=name))
        for name, content in pages.items()
    ]
    whole = html.Div(
        [
            html.Div([_bar(viewer), *frame.banners()], className="top"),
            _navigation(viewer),
            html.Main([nameless, *sections]),
            _menu(viewer),
            _lookup(viewer),
            used_picks() if viewer.sees_private else None,
        ],
        className="desk",
    )
    # Outside the desk, whose styles would reach into the wall that it shows.
    return html.Div([whole, slider_dialog(viewer)])


def _bar(viewer: Viewer) -> Component:
    outbox = html.Button(
        id="outbox-button", type="button", **attributes(data_action='{"tray": true}')
    )
    return html.Header(
        [
            incident.heading(),
            cycle.next_meeting(),
            frame.clock(),
            frame.link_state(viewer),
            alarms.alarm_button(viewer),
            outbox if viewer.sees_private or viewer.role is Role.CONTROLLER else None,
            button("☰", {"menu": True}, aria_label=viewer.say("選單", "Menu")),
        ],
        className="bar",
    )


def _navigation(viewer: Viewer) -> Component:
    """Each tab has a name for the side rail, and a short one for a tablet's top row."""

    def tab(page: str, mark: str, name: Text, short: Text, count: Child = None) -> Component:
        names = [
            html.Span(viewer.of(name), className="long"),
            html.Span(viewer.of(short), className="short"),
        ]
        return button([html.I(mark), *names, count], goes(page), data_tab=page)

    home = Text("本組", "Mine") if viewer.group else Text("總覽", "Home")
    tabs = [
        tab("", "⌂", viewer.group.label if viewer.group else home, home, attention_count()),
        *(tab(each.value, MARKS[each], each.label, BOARDS[each].tab) for each in Board),
        *(tab(f"forms/{form}", str(form), TITLES[form], SHEETS[form].tab) for form in TITLES),
        tab("cycle", "◷", Text("會議循環", "Meetings"), Text("會議", "Cycle")),
    ]
    if not viewer.on_wall:
        tabs += [
            tab(name, mark, module.TITLE, short)
            for name, (mark, short, module) in _STAFF_WORK.items()
        ]
    if viewer.role is Role.PLANNING:
        tabs.append(tab("devices", "▣", Text("裝置與加入碼", "Devices"), Text("裝置", "Devices")))
    return html.Nav(tabs, **attributes(aria_label=viewer.say("頁面", "Pages")))


def _close(viewer: Viewer) -> Component:
    return button("✕", {"close": True}, "close", aria_label=viewer.say("關閉", "Close"))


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
        button(say("開啟大螢幕", "Open the wall"), {"visit": "wall"}),
        button(say("所有事件", "All incidents"), {"visit": "/incidents"}),
    ]
    return html.Dialog(
        [html.Header([html.H2(title), _close(viewer)]), html.Div(choices, className="choices")],
        id="menu",
    )


def _lookup(viewer: Viewer) -> Component:
    """Shows what the server is asked for: history, earlier periods and codes."""
    return html.Dialog([_close(viewer), html.Div(id=ids.LOOKUP_RESULT)], id="lookup-dialog")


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
        live("div.slot.wide", _spotlight) if viewer.may(show_on_wall) else None,
        briefing.figures(),
        log.line_box(viewer),
        _attention(viewer, "tall"),
        _summary(
            viewer, [viewer.of(crews.INSIDE), crews.head_count()], Board.CREWS, crews.inside_list()
        ),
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
        _summary(
            viewer, [say("最新日誌", "Latest log")], "forms/9", log.latest_lines(8), style="wide"
        ),
    )


def _in_session(scene: Scene) -> list[Part]:
    meeting = in_session(scene.incident)
    return [part("meeting", _draw_in_session, meeting.record.title)] if meeting else []


def _draw_in_session(viewer: Viewer, title: Text) -> Component:
    enter = button(viewer.say("進入會議", "Go to the meeting"), goes("cycle"), "primary")
    return card(
        viewer.say(f"{title.zh}進行中", f"In session: {title.en}"), actions=[enter], style="session"
    )


def _spotlight(scene: Scene) -> list[Part]:
    page = scene.incident.the(SPOTLIGHT).page
    return [part("shown", _draw_spotlight, page)] if page else []


def _draw_spotlight(viewer: Viewer, page: int | Board) -> Component:
    title = viewer.say("大螢幕正在顯示：", "On the wall: ") + viewer.of(name_of(page))
    back = button(viewer.say("結束投放", "Take off the wall"), back_to_overview(viewer))
    return card(title, actions=[back], style="waiting")


def _section(viewer: Viewer) -> Component:
    rescue = viewer.group is Group.EMERGENCY_SERVICES
    return cards(
        log.line_box(viewer),
        _attention(viewer, "wide"),
        crews.inside_card(viewer, *crews.actions(viewer)) if rescue else None,
        crews.outside_card(viewer) if rescue else None,
        assignments.own_tasks(viewer),
        needs.own_needs(viewer),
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


_HOMES: dict[Role, Callable[[Viewer], Component]] = {
    Role.LEAD: _section,
    Role.CHECK_IN: _check_in_desk,
}
