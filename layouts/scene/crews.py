"""The crew board, which shows who is inside the hot zone and for how much longer."""

from typing import TYPE_CHECKING

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.fields.text import several
from forms.released import names_from
from forms.scene.crews import Crew
from layouts.crews import roll_calls
from layouts.crews.residents import resident_rows
from layouts.crews.rows import IN, OUT, crew_rows, outside_rows
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends, unsent
from layouts.kit.blocks import badge, card, cards, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.incident import Incident
from state.people.visitors import parties_inside, visits
from state.registers import CREWS
from state.scene import crews

INSIDE = Text("熱區內", "Inside")
_FIRST_FIELDS = ("unit", "name", "members", "people", "minutes", "task", "pressure", "site_id")


def in_use(incident: Incident) -> bool:
    """Says whether a crew or a resident has ever been recorded as going in."""
    return bool(incident.count(CREWS) or visits(incident))


def inside_rows(context: RenderContext) -> list[Part]:
    parts = [*crew_rows(context), *resident_rows(context)]
    return or_empty(parts, "沒有人登記在熱區內", "Nobody is recorded as inside", "li")


def actions(viewer: Viewer) -> list[Child]:
    if not viewer.may(crews.add_crew):
        return []
    action = opens(crews.add_crew) | {"leading": _FIRST_FIELDS}
    return [button(f"＋ {viewer.of(crews.add_crew.title)}", action, "primary")]


def sheet(viewer: Viewer) -> Component:
    return cards(inside_card(viewer), outside_card(viewer), roll_calls.records_card(viewer))


def inside_card(viewer: Viewer, *buttons: Child) -> Component:
    waiting = None
    if viewer.may(crews.add_crew):
        moves = [(IN, crews.enter), (OUT, crews.come_out)]
        waiting = unsent(
            crews.add_crew, [(viewer.of(label), sends(each, {})) for label, each in moves]
        )
    title: list[Child] = [viewer.of(INSIDE), head_count(), roll_calls.rescue_crew_note()]
    buttons = (roll_calls.call_button(), *buttons)
    return card(title, live("ul.crews", inside_rows), waiting, actions=buttons, style="wide")


def outside_card(viewer: Viewer) -> Component:
    return card(
        viewer.say("待命與休息", "On standby or resting"),
        live("ul.crews", outside_rows),
        style="wide",
    )


def head_count() -> Component:
    return live("span.head-count", _head_count)


def _head_count(context: RenderContext) -> list[Part]:
    inside = [entry.record for entry in crews.inside(context.incident)]
    late = sum(crew.overdue(context.now) for crew in inside)
    parts = [
        part("count", _draw_head_count, sum(crew.inside for crew in inside), len(inside), late)
    ]
    if residents := sum(each.people for each in parties_inside(context.incident)):
        parts.append(part("residents", _draw_resident_count, residents))
    return parts


def _draw_resident_count(viewer: Viewer, count: int) -> Component:
    return badge(viewer.say(f"另有住戶 {count} 人", f"Residents: {count}"), "warn")


def _draw_head_count(viewer: Viewer, people: int, count: int, late: int) -> Component:
    return html.Span(
        [
            html.B(people, **attributes(data_total="inside")),
            html.Span(viewer.say(f" 人 · {count} 組 ", f" in {several(count, 'crew')} ")),
            badge(viewer.say(f"逾時 {late} 組", f"{late} overdue"), "alert") if late else None,
        ]
    )


def inside_list() -> Component:
    return live("ul.crews", inside_rows)


def overdue_banner() -> Component:
    return live("div.banner-slot", _overdue)


def _overdue(context: RenderContext) -> list[Part]:
    late = [
        each.record for each in crews.inside(context.incident) if each.record.overdue(context.now)
    ]
    return [part("overdue", _draw_overdue, late)] if late else []


def _draw_overdue(viewer: Viewer, late: list[Crew]) -> Component:
    people = sum(crew.inside for crew in late)
    names = viewer.say("、", ", ").join(viewer.of(crew.called()) for crew in late)
    words = viewer.say(
        f"! 熱區逾時 {people} 人：{names}", f"! Overdue inside: {names} (head count {people})"
    )
    content: list[Child] = [html.Span(words, role="alert")]
    if not viewer.on_wall:
        content.append(button(viewer.say("查看", "See"), goes(Board.CREWS)))
    return html.Div(content, className="banner overdue-banner")


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from("layouts.crews.rows")
