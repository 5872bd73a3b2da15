"""The page of each of the nine forms, with its buttons, signature and history."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dash.development.base_component import Component

from forms.catalogue import BY_PERIOD, TITLES, Board, MainPanel, numbered
from forms.fields import Text
from layouts.imports import import_button
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import card, notice
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part, still
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels import (
    assessment,
    assignments,
    briefing,
    check_in,
    hazards,
    log,
    needs,
    organisation,
    sites,
)
from layouts.panels.cycle import current_period, period_options, span_of
from layouts.panels.history import recent_changes, signature_line
from layouts.staff.papers import download, form_name
from state.features.incident import show_on_wall
from state.registers import SPOTLIGHT, WALL_PIN
from state.wall import pin_on_wall


class Sheet(NamedTuple):
    tab: Text
    body: Callable[[Viewer], Component]
    actions: Callable[[Viewer], list[Child]] = lambda viewer: []


SHEETS = {
    1: Sheet(Text("資訊", "Brief"), briefing.sheet),
    2: Sheet(Text("現場", "Scene"), assessment.sheet),
    3: Sheet(Text("災點", "Sites"), sites.sheet, sites.actions),
    4: Sheet(Text("危險", "Hazards"), hazards.sheet),
    5: Sheet(Text("編組", "Chart"), organisation.sheet),
    6: Sheet(Text("資源", "Needs"), needs.sheet, needs.actions),
    7: Sheet(Text("任務", "Tasks"), assignments.sheet, assignments.actions),
    8: Sheet(Text("報到", "Units"), check_in.sheet, check_in.actions),
    9: Sheet(Text("日誌", "Log"), log.sheet),
}


def title_of(viewer: Viewer, form: int) -> list[Child]:
    return [viewer.of(name_for(viewer, form)), current_period() if form in BY_PERIOD else None]


def form_page(viewer: Viewer, form: int) -> list[Child]:
    actions = [
        _period_picker(viewer, form) if form in (*BY_PERIOD, 9) else None,
        None if viewer.on_wall else download("PDF", f"forms/{form}.pdf"),
        projector(viewer, form),
        import_button(viewer, "units", viewer.of(numbered(8))) if form == 8 else None,
        *SHEETS[form].actions(viewer),
    ]
    whole = (
        Text("整份日誌", "The whole log")
        if viewer.at_the_eoc
        else Text("整份表單", "The whole form")
    )
    return [
        html.Header([html.H2(title_of(viewer, form)), html.Div(actions, className="actions")]),
        SHEETS[form].body(viewer),
        card(viewer.of(whole), signature_line(form)),
        None if viewer.on_wall else recent_changes(viewer, form),
    ]


def _period_picker(viewer: Viewer, form: int) -> Component:
    earlier = form in BY_PERIOD
    label = viewer.of(
        Text("查看前期…", "Earlier periods…") if earlier else Text("列印一期…", "Print a period…")
    )
    return html.Select(
        [html.Option(label, value=""), period_options(past_only=earlier)],
        **attributes(data_periods_of=form, aria_label=label),
    )


def projector(viewer: Viewer, page: int | Board) -> Child:
    if not viewer.may(show_on_wall):
        return None
    pin = live("", _pin, MainPanel(str(page))) if str(page) in list(MainPanel) else None
    return html.Div([pin, live("", _projector, page)], className="actions")


def _pin(context: RenderContext, main_panel: MainPanel) -> list[Part]:
    return [
        part("pin", _draw_pin, main_panel, context.incident.the(WALL_PIN).main_panel is main_panel)
    ]


def _draw_pin(viewer: Viewer, main_panel: MainPanel, pinned: bool) -> Component:
    label = viewer.say("取消固定", "Unpin") if pinned else viewer.of(pin_on_wall.title)
    action = sends(
        pin_on_wall,
        {} if pinned else {"main_panel": main_panel},
        subject=viewer.of(main_panel.label),
    )
    return button(label, action, "on" * pinned)


def name_of(page: int | Board) -> Text:
    return page.label if isinstance(page, Board) else numbered(page)


def name_for(viewer: Viewer, page: int | Board) -> Text:
    """Returns the name by which this viewer knows a form or a board."""
    return form_name(viewer, page) if isinstance(page, int) else name_of(page)


def _projector(context: RenderContext, page: int | Board) -> list[Part]:
    return [part("button", _draw_projector, page, context.incident.the(SPOTLIGHT).page == page)]


def _draw_projector(viewer: Viewer, page: int | Board, shown: bool) -> Component:
    if shown:
        return button(
            viewer.say("◉ 結束投放", "◉ Take off the wall"), back_to_overview(viewer), "on"
        )
    data = {"board" if isinstance(page, Board) else "form": page}
    action = sends(show_on_wall, data, subject=viewer.of(name_for(viewer, page)))
    return button(viewer.of(show_on_wall.title), action)


def back_to_overview(viewer: Viewer) -> dict[str, object]:
    return sends(show_on_wall, {}, subject=viewer.say("回到總覽", "Back to the overview"))


def past_sheet(scene: RenderContext, form: int) -> Component:
    """Returns a form as it stood when its period ended. `scene` must be set to that moment."""
    viewer = scene.viewer
    span = span_of(viewer, scene.period)
    warning = viewer.say(f"非即時：{span} 結束時的內容", f"Not live: as at the end of {span}")
    content = [
        html.H2(viewer.of(numbered(form))),
        notice(warning, "warn"),
        SHEETS[form].body(viewer),
        signature_line(form),
    ]
    drawn: Component = still(html.Div(content, className="stack past"), scene)
    return drawn


PAGES = {
    f"forms/{form}": Page(str(form), TITLES[form], SHEETS[form].tab, partial(form_page, form=form))
    for form in TITLES
}
