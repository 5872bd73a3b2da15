"""The dispatch page: shortfalls, requests, resource lists and the catalogue."""

from dash.development.base_component import Component

from forms.fields import Text
from forms.supply.catalogue import Category, Item
from layouts.imports import import_button
from layouts.kit import html
from layouts.kit.actions import add_button, button, opens
from layouts.kit.blocks import card, cards, dotted, heading, line_with
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.long_lists import adding, finder, listed
from layouts.staff.papers import pdf_button
from layouts.supply import owed, requests, thread
from state.papers.printable import Document
from state.registers import CATALOGUE, STOCK
from state.supply.catalogue import catalogue, set_item, strike_item
from state.supply.messages import write_message

TITLE = Text("資源調度", "Dispatch")


def take_xml(viewer: Viewer, label: str, route: str) -> Child:
    allowed = viewer.may(write_message)
    return button(label, {"file": route, "accept": ".xml,.cap"}) if allowed else None


def page(viewer: Viewer) -> list[Child]:
    say, printing = viewer.say, viewer.say("列印", "Print")
    stock = viewer.of(Document.RESOURCES.label)
    content = cards(
        requests.unrequested_card(None),
        card(
            say("進行中的請求", "Requests under way"),
            requests.under_way(None),
            actions=[pdf_button(Document.REQUESTS, label=printing)],
            style="wide",
        ),
        owed.owed_card(),
        thread.loose(),
        requests.finished(),
        card(
            stock,
            finder(viewer, STOCK),
            listed(STOCK),
            actions=[
                pdf_button(Document.RESOURCES, label=printing),
                adding(viewer, STOCK),
                import_button(viewer, "resources", stock),
            ],
            style="wide",
        ),
        card(
            viewer.of(Document.CATALOGUE.label),
            html.Div([_category(viewer, each) for each in Category], className="categories"),
            actions=[
                pdf_button(Document.CATALOGUE, label=printing),
                add_button(viewer, set_item, ""),
            ],
            style="wide",
        ),
    )
    return [
        heading(viewer.of(TITLE), take_xml(viewer, say("匯入 EDXL…", "Import EDXL…"), "messages")),
        content,
    ]


def _category(viewer: Viewer, category: Category) -> Component:
    return html.Details(
        [html.Summary(viewer.of(category.label)), live("ul.records", _items, category)]
    )


def _items(context: RenderContext, category: Category) -> list[Part]:
    added = {each.record.name: each.id for each in context.incident.entries(CATALOGUE)}
    items = (each for each in catalogue(context.incident).items if each.category is category)
    return [part(each.name, _draw_item, each, added.get(each.name, "")) for each in items]


def _draw_item(viewer: Viewer, item: Item, entry_id: str) -> Component:
    name, edit = viewer.of(item.called()), None
    if viewer.may(set_item):
        undo = (
            viewer.say("劃除", "Strike out"),
            opens(strike_item, {"entry": entry_id}, subject=name),
        )
        action = opens(
            set_item,
            {"name": item.name},
            values=item.typed(),
            subject=name,
            also=[undo] * bool(entry_id),
        )
        edit = button(viewer.say("修改", "Edit"), action)
    functions = item.show("functions", viewer.lang)
    about = dotted(item.aliases, item.types, functions and f"ESF {functions}")
    return line_with([html.B(name), html.Div(about, className="muted")], edit)


PAGES = {"supply": Page("package", TITLE, Text("調度", "Dispatch"), page)}
