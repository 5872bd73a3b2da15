"""Which pages a desk has, and their tabs. The regulation's daily work comes first."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dash.development.base_component import Component

from forms.catalogue import TITLES, Board
from forms.fields import Text
from forms.incident import Level
from layouts.city import alerts, correspondence, link, teams
from layouts.kit import html, ids
from layouts.kit.actions import button, goes
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from layouts.pages.boards import BOARDS, MARKS, board_page
from layouts.pages.homes import home
from layouts.pages.sheets import SHEETS, form_page
from layouts.panels import cycle
from layouts.panels.attention import attention_count
from layouts.staff import handover, meetings, records, reports
from layouts.supply import page as supply
from layouts.wider import damage, drill, lists, quick
from state.roles import Role


class Page(NamedTuple):
    mark: str
    name: Text  # for the side rail
    short: Text  # for a tablet's top row
    content: Callable[[Viewer], list[Child]]


def _cycle(viewer: Viewer) -> list[Child]:
    return [
        meetings.session(),
        cycle.page(viewer, None if viewer.on_wall else meetings.minutes_card(viewer)),
    ]


_HOME = Text("總覽", "Home")
PAGES = {
    "": Page("⌂", _HOME, _HOME, lambda viewer: [home(viewer)]),
    **{
        each.value: Page(MARKS[each], each.label, BOARDS[each].tab, partial(board_page, board=each))
        for each in Board
    },
    **{
        f"forms/{form}": Page(
            str(form), TITLES[form], SHEETS[form].tab, partial(form_page, form=form)
        )
        for form in TITLES
    },
    "cycle": Page("◷", Text("會議循環", "Meetings"), Text("會議", "Cycle"), _cycle),
    "teams": Page("⇉", teams.TITLE, Text("隊伍", "Teams"), teams.page),
    "reports": Page("↑", reports.TITLE, Text("通報", "Report"), reports.page),
    "handover": Page("⇆", handover.TITLE, Text("交接", "Shifts"), handover.page),
    "supply": Page("⚙", supply.TITLE, Text("調度", "Dispatch"), supply.page),
    "inbox": Page("↓", correspondence.TITLE, Text("通報", "Reports"), correspondence.page),
    "link": Page("⇅", link.TITLE, Text("連線", "Link"), link.page),
    "alerts": Page("△", alerts.TITLE, alerts.TITLE, alerts.page),
    "damage": Page("⚑", damage.TITLE, Text("災情", "Cases"), damage.page),
    "quick": Page("≡", quick.TITLE, Text("速報", "EMIS"), quick.page),
    "lists": Page("⇩", lists.TITLE, Text("清冊", "Lists"), lists.page),
    "records": Page("▤", records.TITLE, Text("文件", "Files"), records.page),
    "drill": Page("▷", drill.TITLE, Text("演練", "Drill"), drill.page),
    "devices": Page(
        "▣",
        Text("裝置與加入碼", "Devices"),
        Text("裝置", "Devices"),
        lambda viewer: [html.Div(id=ids.ACCESS_RESULT)],
    ),
}
_FORMS = tuple(f"forms/{form}" for form in TITLES)
_ON_A_WALL = ("", *Board, *_FORMS, "cycle")
_WIDER = ("damage", "quick", "lists", "records", "drill", "devices")
# For each level, the tabs that are always in sight, and those under More.
_TABS: dict[Level, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Level.SCENE_STATION: (("", "forms/8", "forms/1", "forms/9"), ("link", "records", "devices")),
    Level.FORWARD_POST: (
        (*_ON_A_WALL, "reports"),
        ("handover", "supply", "link", "alerts", *_WIDER),
    ),
    Level.STAGING_BASE: (
        ("", "teams", "map", "forms/5", "forms/8", "forms/9", "cycle"),
        (
            "reports",
            "handover",
            "supply",
            "link",
            "alerts",
            *_FORMS[:4],
            *_FORMS[5:7],
            "crews",
            "casualties",
            *_WIDER,
        ),
    ),
    Level.EOC: (("", "supply", "inbox", "alerts", "link", "forms/9"), _WIDER),
}


def _open_to(viewer: Viewer, name: str) -> bool:
    if viewer.on_wall:
        return name in _ON_A_WALL
    return name != "devices" or viewer.role is Role.PLANNING


def pages_of(viewer: Viewer) -> list[str]:
    """A scene station has a post's pages without their tabs, so whatever it holds can be opened."""
    level = Level.FORWARD_POST if viewer.level is Level.SCENE_STATION else viewer.level
    return [name for names in _TABS[level] for name in names if _open_to(viewer, name)]


def _tab(viewer: Viewer, name: str) -> Component:
    page = PAGES[name]
    if viewer.group and not name:
        page = page._replace(name=viewer.group.label, short=Text("本組", "Mine"))
    if viewer.at_the_eoc and name == "link":
        page = page._replace(name=link.AT_THE_EOC)
    if viewer.at_the_eoc and name == "forms/9":
        page = page._replace(mark="✎")  # among a post's forms it is a number, and here a count
    names = [
        html.Span(viewer.of(page.name), className="long"),
        html.Span(viewer.of(page.short), className="short"),
    ]
    return button(
        [html.I(page.mark), *names, None if name else attention_count()], goes(name), data_tab=name
    )


def navigation(viewer: Viewer) -> Component:
    first, rest = _TABS[viewer.level]
    if viewer.role is Role.CONTROLLER:
        first, rest = (
            (first[0], "drill", *first[1:-1]),
            (first[-1], *(each for each in rest if each != "drill")),
        )
    daily, others = (
        [_tab(viewer, name) for name in names if _open_to(viewer, name)] for names in (first, rest)
    )
    words: list[Child] = [html.I("⋯"), html.Span(viewer.say("更多", "More"))]
    more = [
        button(words, {"unfold": True}, "unfold", aria_expanded="false"),
        html.Div(others, className="others"),
    ]
    return html.Nav(
        [*daily, *(more if others else [])], **attributes(aria_label=viewer.say("頁面", "Pages"))
    )
