"""The search dialog.

Its pages and actions arrive with the desk and are sifted in the browser, so they are found offline.
So are people, from the device's own copy of the roll. layouts/panels/found.py draws the rest.
"""

import json
from collections import Counter
from collections.abc import Iterator, Mapping

from dash.development.base_component import Component

from forms.catalogue import numbered
from forms.fields import Text
from forms.fields.kinds import Json
from forms.incident import Times
from layouts.kit import html, ids
from layouts.kit.actions import close_button, goes, opens
from layouts.kit.blocks import boxes_in
from layouts.kit.components import Input, attributes
from layouts.kit.trees import children_of
from layouts.kit.viewer import Viewer
from layouts.pages.navigation import page_for
from layouts.panels import radio_plan
from layouts.panels.found import LONGEST_SEARCH, hit, hits
from layouts.staff import orders
from state.command import COMMANDS, Command
from state.damage.cases import report_case
from state.features.incident import set_times
from state.features.log import add_line
from state.features.radio_plan import set_radio_plan
from state.registers import TIMES


def search_dialog(viewer: Viewer, pages: Mapping[str, Component]) -> Component:
    """Returns the dialog for a desk whose pages, by name, are `pages`."""
    say = viewer.say
    box = Input(
        type="search",
        maxLength=LONGEST_SEARCH,
        autoComplete="off",
        placeholder=say("單位、人員、任務、日誌、頁面…", "A unit, person, task, line, page…"),
        **attributes(aria_label=say("搜尋全部", "Search for anything")),
    )
    offline = say(
        "離線中：單位、任務、案件與日誌要等連線恢復才能搜尋。",
        "Offline: units, tasks, cases and the log can be searched once the link is back.",
    )
    results = [
        hits(say("頁面", "Pages"), [_page(viewer, name) for name in pages], "pages"),
        hits(say("動作", "Actions"), list(_actions(viewer, pages)), "actions"),
        hits(say("傷亡與名冊", "People"), [], "people") if viewer.sees_casualties else None,
        html.Div(id=ids.SEARCH_RESULT),
        html.P(offline, className="notice warn offline"),
        html.P(say("找不到", "Nothing matches"), className="notice nothing"),
    ]
    return html.Dialog(
        [html.Header([box, close_button(viewer)]), html.Div(results, className="results")],
        id="search",
        **attributes(aria_label=say("搜尋", "Search")),
    )


def _in_both_languages(*texts: Text) -> str:
    return " ".join(words for text in texts for words in text)


def _name(viewer: Viewer, name: str) -> Text:
    form = name.removeprefix("forms/")
    if form.isdigit() and not viewer.at_the_eoc:
        return numbered(int(form))
    return page_for(viewer, name).name


def _page(viewer: Viewer, name: str) -> Component:
    page, title = page_for(viewer, name), _name(viewer, name)
    mark = "clipboard-list" if page.mark.isdigit() else page.mark
    words = _in_both_languages(title, page.short)
    return hit(mark, viewer.of(title), "", goes(name), data_words=words, data_leads_to=name)


def _editors(node: object) -> Iterator[tuple[str, Json]]:
    """Yields the label and action of each button in a page that opens an editor.

    Regions are still empty, so these are the buttons that belong to no one entry.
    """
    if not isinstance(node, Component):
        return
    action, label = json.loads(getattr(node, "data-action", "{}")), getattr(node, "children", None)
    if "open" in action and isinstance(label, str):
        yield label.removeprefix("＋ "), action
    for child in children_of(node):
        yield from _editors(child)


def _offers(viewer: Viewer, pages: Mapping[str, Component]) -> Iterator[tuple[str, str, Json]]:
    """Yields the page, label and action of everything that can be started from a search."""
    if viewer.may(add_line):
        yield "forms/9", viewer.of(add_line.title), opens(add_line)
    if "cycle" in pages:
        yield from (("cycle", *each) for each in _editors(orders.order_button(viewer)))
    # These two come last, because they repeat the buttons of other pages.
    for name in sorted(pages, key=lambda name: (not name, name == "quick")):
        found = list(_editors(pages[name]))
        # Buttons that share a label or a command make sense only where they stand on their page.
        uses = Counter(key for label, action in found for key in (label, action["open"]))
        yield from ((name, *each) for each in found if uses[each[0]] == uses[each[1]["open"]] == 1)


def _boxes(viewer: Viewer, pages: Mapping[str, Component]) -> Iterator[Component]:
    """Yields the actions that fill in a form's box.

    Such an editor starts from what the box holds, so the result presses the box's own button.
    """
    for name, page in pages.items():
        for box in (each for each in boxes_in(page) if viewer.may(each.command)):
            fields = map(box.register.record.label, box.names)
            label = viewer.say(f"填寫{box.title.zh}", f"Fill in: {box.title.en}")
            yield _pressing(viewer, name, box.key, box.command, label, box.title, *fields)
    if "forms/1" in pages and viewer.may(set_times):
        label, fields = viewer.say("填寫時間", "Fill in: Times"), map(Times.label, Times.declared())
        yield _pressing(viewer, "forms/1", TIMES.name, set_times, label, *fields)
    if "forms/5" in pages and viewer.may(set_radio_plan):
        label, title = viewer.of(radio_plan.AGREE), set_radio_plan.title
        yield _pressing(
            viewer, "forms/5", radio_plan.SPOT, set_radio_plan, label, radio_plan.AGREE, title
        )


def _pressing(
    viewer: Viewer, page: str, spot: str, command: Command, label: str, *words: Text
) -> Component:
    action = goes(page, spot) | {"press": True, "starts": command.type}
    where = viewer.of(_name(viewer, page))
    return hit("pencil", label, where, action, data_words=f"{label} {_in_both_languages(*words)}")


def _actions(viewer: Viewer, pages: Mapping[str, Component]) -> Iterator[Component]:
    listed = set()
    for name, label, action in _offers(viewer, pages):
        command = COMMANDS[str(action["open"])]
        if command not in listed:
            listed.add(command)
            where, words = viewer.of(_name(viewer, name)), _in_both_languages(command.title)
            landing = action | {"landing": name}
            yield hit("plus", label, where, landing, data_words=f"{label} {words}")
    yield from _boxes(viewer, pages)
    # A damage report begins with choosing its type, so this leads to the page.
    if "damage" in pages and viewer.may(report_case):
        title, where = report_case.title, viewer.of(_name(viewer, "damage"))
        words = _in_both_languages(title)
        action = goes("damage") | {"starts": report_case.type}
        yield hit("plus", viewer.of(title), where, action, data_words=words)
