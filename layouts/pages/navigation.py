"""Which pages a desk has, and their tabs. The regulation's daily work comes first."""

from importlib import import_module

from dash.development.base_component import Component

from forms.catalogue import TITLES, Board
from forms.fields import Text
from forms.incident import Level
from layouts.city import link
from layouts.kit import html, ids
from layouts.kit.actions import button, goes
from layouts.kit.components import Child, attributes
from layouts.kit.page import Page
from layouts.kit.viewer import Viewer
from layouts.pages.homes import home
from layouts.panels.attention import attention_count
from state.registry import subjects
from state.roles import Role

_HOME = Text("總覽", "Home")
PAGES: dict[str, Page] = {
    "": Page("⌂", _HOME, _HOME, lambda viewer: [home(viewer)]),
    **{
        name: page
        for subject in subjects()
        for module in subject.pages
        for name, page in import_module(module).PAGES.items()
    },
    "devices": Page(
        "▣",
        Text("裝置與加入碼", "Devices"),
        Text("裝置", "Devices"),
        lambda viewer: [html.Div(id=ids.ACCESS_RESULT)],
    ),
}
_FORMS = tuple(f"forms/{form}" for form in TITLES)
_ON_A_WALL = ("", Board.MAP, Board.CREWS, Board.CASUALTIES, *_FORMS, "cycle")
_LAST = ("damage", "quick", "lists", "records", "drill", "devices")
# For each level, the tabs that are always in sight, and those under More.
_TABS: dict[Level, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Level.SCENE_STATION: (("", "forms/8", "forms/1", "forms/9"), ("link", "records", "devices")),
    Level.FORWARD_POST: (
        (*_ON_A_WALL, "reports"),
        ("handover", "supply", "link", "alerts", *_LAST),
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
            *_LAST,
        ),
    ),
    Level.EOC: (("", "supply", "inbox", "alerts", "link", "forms/9"), _LAST),
}


def _tabs(level: Level) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Returns the names of a level's tabs: those always in sight, and those under More.

    A page that `_TABS` does not place at any level comes first under More, at each of its `levels`.
    """
    placed = {name for tabs in _TABS.values() for names in tabs for name in names}
    tabbed = ((name, page) for name, page in PAGES.items() if not page.under)
    others = (name for name, page in tabbed if name not in placed and level in page.levels)
    first, rest = _TABS[level]
    return first, (*others, *rest)


def _open_to(viewer: Viewer, name: str) -> bool:
    if viewer.on_wall:
        return name in (*_ON_A_WALL, *Board) and name != Board.GAUGES
    return name != "devices" or viewer.role is Role.PLANNING


def pages_of(viewer: Viewer) -> list[str]:
    """Returns the names of the pages that a viewer's desk loads.

    A scene station loads all of a forward post's pages, though it has tabs for only a few, so that
    everything entered there can still be opened.
    """
    level = Level.FORWARD_POST if viewer.level is Level.SCENE_STATION else viewer.level
    tabs = [name for names in _tabs(level) for name in names]
    under = (name for name, page in PAGES.items() if page.under and page.under in tabs)
    return [name for name in (*tabs, *under) if _open_to(viewer, name)]


def _tab(viewer: Viewer, name: str) -> Component:
    page = PAGES[name]
    if viewer.group and not name:
        page = page._replace(name=viewer.group.label, short=Text("本組", "Mine"))
    if viewer.at_the_eoc and name == "link":
        page = page._replace(name=link.AT_THE_EOC)
    if viewer.at_the_eoc and name == "forms/9":
        # Among a post's nine forms, "9" reads as the form's number. The EOC has only this form, so
        # there it would look like a count.
        page = page._replace(mark="✎")
    names = [
        html.Span(viewer.of(page.name), className="long"),
        html.Span(viewer.of(page.short), className="short"),
    ]
    return button(
        [html.I(page.mark), *names, None if name else attention_count()], goes(name), data_tab=name
    )


def navigation(viewer: Viewer) -> Component:
    first, rest = _tabs(viewer.level)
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
