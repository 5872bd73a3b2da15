"""Which pages a desk has, and the buttons that lead to them: the tabs, More and the forms' row."""

from importlib import import_module

from dash.development.base_component import Component

from forms.catalogue import TITLES, Board, numbered
from forms.fields import Text
from forms.incident import Level
from layouts.city import link
from layouts.kit import html, ids
from layouts.kit.actions import button, close_button, goes
from layouts.kit.components import Child, attributes
from layouts.kit.icons import icon
from layouts.kit.page import Page
from layouts.kit.viewer import Viewer
from layouts.pages.destinations import (
    FORMS,
    ON_A_TABLET,
    ON_THE_DESK,
    first_form,
    preferred,
    sections_of,
)
from layouts.pages.homes import home
from layouts.panels.attention import attention_count
from state.registry import subjects
from state.roles import Role

_HOME = Text("總覽", "Home")
_MORE = Text("更多", "More")
PAGES: dict[str, Page] = {
    "": Page("house", _HOME, _HOME, lambda viewer: [home(viewer)]),
    **{
        name: page
        for subject in subjects()
        for module in subject.pages
        for name, page in import_module(module).PAGES.items()
    },
    "devices": Page(
        "tablet-smartphone",
        Text("裝置與加入碼", "Devices"),
        Text("裝置", "Devices"),
        lambda viewer: [html.Div(id=ids.ACCESS_RESULT)],
    ),
}
_ALL_FORMS = Page(
    "clipboard-list", Text("表單 1–9", "Forms 1–9"), Text("表單", "Forms"), lambda viewer: []
)
_FORMS = tuple(f"forms/{form}" for form in TITLES)
_ON_A_WALL = ("", Board.MAP, Board.CREWS, Board.CASUALTIES, *_FORMS, "cycle")
_EVERYWHERE = ("supply", "link", "alerts", "damage", "quick", "lists", "records", "drill")
_AT_A_POST = (*_ON_A_WALL, "reports", "handover", *_EVERYWHERE, "devices")
_OFFERED: dict[Level, tuple[str, ...]] = {
    Level.SCENE_STATION: ("", "forms/8", "forms/1", "forms/9", "link", "records", "devices"),
    Level.FORWARD_POST: _AT_A_POST,
    Level.STAGING_BASE: (*_AT_A_POST, "teams"),
    Level.EOC: ("", "inbox", "forms/9", "shelters", *_EVERYWHERE, "devices"),
}


def _offered(level: Level) -> list[str]:
    """Returns the names of the pages that a level's tabs and More lead to.

    A page that `_OFFERED` does not place at any level is offered at each of its own `levels`.
    """
    placed = {name for names in _OFFERED.values() for name in names}
    tabbed = ((name, page) for name, page in PAGES.items() if not page.under)
    others = (name for name, page in tabbed if name not in placed and level in page.levels)
    return [*_OFFERED[level], *others]


def _open_to(viewer: Viewer, name: str) -> bool:
    if viewer.on_wall:
        return name in (*_ON_A_WALL, *Board) and name != Board.GAUGES
    return name != "devices" or viewer.role is Role.PLANNING


def pages_of(viewer: Viewer) -> list[str]:
    """Returns the names of the pages that a viewer's desk loads.

    A scene station loads all of a forward post's pages, though it has tabs for only a few, so that
    everything entered there can still be opened.
    """
    tabs = _offered(Level.FORWARD_POST if viewer.level is Level.SCENE_STATION else viewer.level)
    under = (name for name, page in PAGES.items() if page.under and page.under in tabs)
    return [name for name in (*tabs, *under) if _open_to(viewer, name)]


def _has_every_form(viewer: Viewer) -> bool:
    return set(_FORMS) <= set(_OFFERED[viewer.level])


def _destinations(viewer: Viewer) -> tuple[list[str], list[str]]:
    """Returns the wide desk's tabs, and everything that a tablet has no tab for."""
    names = [name for name in _offered(viewer.level) if _open_to(viewer, name)]
    if _has_every_form(viewer):
        names = [*(name for name in names if name not in _FORMS), FORMS]
    tabs = [name for name in preferred(viewer) if name in names][:ON_THE_DESK]
    return tabs, [name for name in names if name not in tabs[:ON_A_TABLET]]


def page_for(viewer: Viewer, name: str) -> Page:
    """Returns a page or destination under the name and icon by which this viewer knows it."""
    page = _ALL_FORMS if name == FORMS else PAGES[name]
    if viewer.group and not name:
        return page._replace(name=viewer.group.label, short=Text("本組", "Mine"))
    if viewer.at_the_eoc and name == "link":
        return page._replace(name=link.AT_THE_EOC)
    if viewer.at_the_eoc and name == "forms/9":
        # Among a post's nine forms, "9" reads as the form's number. The EOC has only this form, so
        # there it would look like a count.
        return page._replace(mark="notebook-pen")
    return page


def _tab(viewer: Viewer, name: str, style: str, *, in_more: bool = False) -> Component:
    page = page_for(viewer, name)
    words: list[Child] = [icon(page.mark), html.Span(viewer.of(page.name), className="long")]
    if not in_more:
        words.append(html.Span(viewer.of(page.short), className="short"))
    action = {"forms": f"forms/{first_form(viewer)}"} if name == FORMS else goes(name)
    return button(
        [*words, None if name else attention_count()],
        action | ({"dismiss": True} if in_more else {}),
        style,
        data_tab=name,
    )


def navigation(viewer: Viewer) -> Component:
    """Returns the tabs, which are a column on a wide desk and a row on a tablet or a phone."""
    tabs, rest = _destinations(viewer)
    search = button(
        [icon("search"), html.Span(viewer.say("搜尋", "Search")), html.Kbd("/")],
        {"searchBox": True},
        "search-button",
        aria_label=viewer.say("全站搜尋", "Search everything"),
        aria_keyshortcuts="/ Control+K",
    )
    more = button(
        [icon("layout-grid"), html.Span(viewer.of(_MORE))],
        {"dialog": "more"},
        "unfold" if set(rest) - set(tabs) else "unfold narrow-only",
        aria_haspopup="dialog",
    )
    return html.Nav(
        [
            search,
            *(_tab(viewer, name, "wide-only" * (name in rest)) for name in tabs),
            more if rest else None,
        ],
        **attributes(aria_label=viewer.say("頁面", "Pages")),
    )


def more_sheet(viewer: Viewer) -> Component:
    """Returns the dialog that lists, in groups, the destinations that have no tab."""
    tabs, rest = _destinations(viewer)
    groups = sections_of(viewer)
    grouped = {title: [n for n in names if n in rest] for title, names in groups.items()}
    placed = {name for names in groups.values() for name in names}
    grouped[next(iter(groups))] += [name for name in rest if name not in placed]
    sections = [
        html.Section(
            [
                html.H3(viewer.of(title)),
                *(_tab(viewer, n, "narrow-only" * (n in tabs), in_more=True) for n in names),
            ],
            className="narrow-only" if set(names) <= set(tabs) else None,
        )
        for title, names in grouped.items()
        if names
    ]
    head = html.Header([html.H2(viewer.of(_MORE)), close_button(viewer)])
    return html.Dialog(
        [head, html.Div(sections)], id="more", **attributes(aria_label=viewer.of(_MORE))
    )


def forms_row(viewer: Viewer) -> Child:
    """Returns the row that moves between forms 1 to 9, which the browser shows above each."""
    if not _has_every_form(viewer):
        return None
    buttons = [
        button(
            [html.B(form), " ", viewer.of(PAGES[name].short)],
            goes(name),
            data_form_tab=name,
            aria_label=viewer.of(numbered(form)),
        )
        for form, name in zip(TITLES, _FORMS, strict=True)
    ]
    return html.Div(
        buttons,
        className="forms-row",
        role="group",
        **attributes(aria_label=viewer.of(_ALL_FORMS.name)),
    )
