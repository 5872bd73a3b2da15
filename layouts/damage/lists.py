"""Places, resource lists and reporters, and the files that have been imported."""

from dash.development.base_component import Component

from forms.damage.lists import next_renewal
from forms.fields import Text
from forms.fields.times import roc
from forms.tables.kinds import IMPORTABLES
from layouts.imports import exports, import_button, imported_files
from layouts.kit import html
from layouts.kit.blocks import card, cards, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.long_lists import adding, finder, listed
from state.imports import register_for

TITLE = Text("清冊與匯入", "Lists and imports")


def _list(viewer: Viewer, kind: str, *notes: Child) -> Component:
    register, title = register_for(kind), viewer.of(IMPORTABLES[kind].title)
    buttons = [*exports(kind), adding(viewer, register), import_button(viewer, kind, title)]
    return card(
        title,
        *notes,
        finder(viewer, register),
        listed(register),
        actions=buttons,
        style="wide",
        spot=kind,
    )


def page(viewer: Viewer) -> list[Child]:
    nearest = notice(
        viewer.say("也是災情地圖的圖層。", "They are layers of the damage map too.")
        if viewer.at_the_eoc
        else viewer.say(
            "依離指揮所的直線距離排列，也是地圖的圖層。",
            "Nearest to the post first. They are layers of the map too.",
        )
    )
    content = cards(
        _list(viewer, "places", nearest),
        _list(viewer, "resources"),
        _list(viewer, "reporters", live("", _renewal)),
        imported_files(viewer),
    )
    return [html.Header(html.H2(viewer.of(TITLE))), content]


def _renewal(context: RenderContext) -> list[Part]:
    return [part("next", _draw_renewal, roc(next_renewal(context.now)).split()[0])]


def _draw_renewal(viewer: Viewer, day: str) -> Component:
    return notice(
        viewer.say(f"每半年更新一次，下次在 {day} 前。", f"Renewed every half year, next by {day}.")
    )


PAGES = {"lists": Page("import", TITLE, Text("清冊", "Lists"), page)}
