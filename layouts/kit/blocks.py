"""Cards, badges and lists of facts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from dash.development.base_component import Component

from forms.addresses import Precision
from forms.fields import Line, Prose, Record, Text
from forms.fields.places import Position
from forms.fields.times import roc
from forms.released import names_from
from layouts.kit import html
from layouts.kit.actions import edit_button, opens
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.trees import children_of
from layouts.kit.viewer import RenderContext, Viewer
from state.command import Command
from state.entry import Stamp
from state.registers import Register
from state.roles import Actor

BLANK = "—"


def card(
    title: Child | list[Child],
    *content: Child,
    actions: Iterable[Child] = (),
    style: str = "",
    spot: str | None = None,
) -> Component:
    head = html.Header([html.H2(title), html.Div(list(actions), className="actions")])
    return html.Section(
        [head, *content], className=f"card {style}".strip(), **attributes(data_spot=spot)
    )


def cards(*content: Child) -> Component:
    return html.Div(list(content), className="cards")


def heading(title: str, *buttons: Child) -> Component:
    """Returns a page's header, with its title and buttons."""
    return html.Header([html.H2(title), html.Div(list(buttons), className="actions")])


def line_with(words: Child | list[Child], *buttons: Child, spot: str | None = None) -> Component:
    """Returns one item of a `ul.records` list: some text, with buttons beside it."""
    return html.Li(
        [html.Div(words), html.Div(list(buttons), className="actions")],
        **attributes(data_spot=spot),
    )


def badge(text: str, tone: str = "") -> Component:
    return html.Span(text, className=f"badge {tone}".strip())


def looked_up_badge(viewer: Viewer, record: Record) -> Child:
    """Says that a record's position comes from its address, and how exactly, if it does."""
    precision = getattr(record, "looked_up", None)
    if precision in (None, Precision.POINT):
        return None
    how = viewer.of(Precision(str(precision)).label)
    return badge(viewer.say(f"依地址定位：{how}", f"Looked up: {how.lower()}"))


def notice(text: str, tone: str = "") -> Component:
    return html.P(text, className=f"notice {tone}".strip())


def milliseconds(moment: datetime) -> int:
    return round(moment.timestamp() * 1000)


def number(value: int | None) -> str:
    return BLANK if value is None else f"{value:,}"


def dotted(*pieces: str) -> str:
    return " · ".join(filter(None, pieces))


def author(viewer: Viewer, stamp: Stamp) -> str:
    return viewer.of(stamp.actor.known_as)


def filler(viewer: Viewer, stamp: Stamp) -> str:
    return filled_by(viewer, stamp.actor, stamp.recorded_at)


def filled_by(viewer: Viewer, actor: Actor, at: datetime) -> str:
    return dotted(viewer.of(actor.title), actor.name, roc(at))


def fact(label: str, value: Child | list[Child], style: str = "") -> Component:
    return html.Div(
        [html.Dt(label), html.Dd(value or BLANK, className=None if value else "muted")],
        className=f"fact {style}".strip(),
    )


def facts(*items: Child) -> Component:
    return html.Dl(list(items), className="facts")


def value_of(viewer: Viewer, record: Record, name: str) -> Child:
    field, text = record.declared()[name].field, record.show(name, viewer.lang)
    if text and isinstance(field, Line) and field.phone:
        first = text.partition(" / ")[0].partition("#")[0]
        dialled = "".join(char for char in first if char in "+0123456789")
        return html.A(text, href=f"tel:{dialled}", className="phone")
    if isinstance(field, Position) and (looked_up := looked_up_badge(viewer, record)) is not None:
        return html.Span([text, " ", looked_up])
    return text


def visible(viewer: Viewer, record: type[Record], names: Iterable[str]) -> list[str]:
    """Returns those of the named fields that the viewer may see.

    A private field is blank for a viewer who may not see it, so showing its label would mislead.
    """
    declared = record.declared()
    return [name for name in names if viewer.sees_private or not declared[name].field.private]


def facts_of(viewer: Viewer, record: Record, names: Iterable[str] = ()) -> list[Component]:
    declared = record.declared()
    return [
        fact(
            viewer.of(record.label(name)),
            value_of(viewer, record, name),
            "wide" if isinstance(declared[name].field, Prose) else "",
        )
        for name in visible(viewer, type(record), names or declared)
    ]


@dataclass(frozen=True)
class Box:
    """A box on a form that shows and edits some fields of a one-entry register."""

    title: Text
    register: Register[Any]
    command: Command
    names: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.register.name}.{'+'.join(self.names)}"

    def __call__(self, style: str = "") -> Component:
        region = live(f"div.slot.{style}".rstrip("."), _box, self)
        vars(region)["_box"] = self
        return region


def boxes_in(node: object) -> Iterator[Box]:
    if isinstance(node, Component):
        if "_box" in vars(node):
            yield vars(node)["_box"]
        for child in children_of(node):
            yield from boxes_in(child)


def _box(context: RenderContext, box: Box) -> list[Part]:
    return [part("box", _draw_box, box, context.incident.the(box.register))]


def _draw_box(viewer: Viewer, box: Box, record: Record) -> Component:
    title = viewer.of(box.title)
    return card(
        title,
        facts(*facts_of(viewer, record, box.names)),
        actions=[edit_fields(viewer, box.command, record, box.names, title)],
        spot=box.key,
    )


def edit_fields(
    viewer: Viewer, command: Command, record: Record, names: Sequence[str] = (), title: str = ""
) -> Child:
    if not viewer.may(command):
        return None
    values = {name: each for name, each in record.typed().items() if not names or name in names}
    action = opens(command, values=values, only=names)
    return edit_button(viewer, action | ({"title": title} if title else {}))


def or_empty(parts: Iterable[Part], zh: str, en: str, element: str = "p") -> list[Part]:
    """Returns the parts or, if there are none, one part that shows the message `zh` or `en`.

    `element` is that message's tag, and must suit the region: "p", "li" or "tr".
    """
    return list(parts) or [part("", _draw_empty, Text(zh, en), element)]


def _draw_empty(viewer: Viewer, text: Text, element: str) -> Component:
    if element == "tr":
        return html.Tr(html.Td(viewer.of(text), colSpan=99), className="empty")
    return (html.Li if element == "li" else html.P)(viewer.of(text), className="empty")


if not TYPE_CHECKING:
    __getattr__ = names_from(__name__, "layouts.released")
