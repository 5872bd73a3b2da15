"""The "Needs attention" list and its count."""

from dataclasses import replace
from typing import NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.organisation import Group, Presence
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import badge, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.attention import Item, needs_attention
from state.features.absences import first_wave_line
from state.features.organisation import chart
from state.roles import Role

MOST_ABSENCES = 3


def attention_list() -> Component:
    return live("ul.attention", _items)


def attention_count() -> Component:
    return live("span", _count)


class _Concerns(NamedTuple):
    """Holds what is drawn for the Needs attention list and for its count."""

    items: list[Part]
    total: list[Part]


def _concerns(context: RenderContext) -> _Concerns:
    """Returns the parts for this viewer, which viewers who see the same items share."""
    viewer = context.viewer
    role = viewer.role if viewer.role in (Role.LEAD, Role.CHECK_IN) else None
    group = viewer.group if role is Role.LEAD else None

    def select() -> _Concerns:
        items = _folded(_concerning(context, role, group))
        parts = (part(item.key, _draw_item, item) for item in items)
        urgent = any(item.urgent for item in items)
        return _Concerns(
            or_empty(parts, "✓ 沒有待處理事項", "✓ Nothing is waiting", "li"),
            [part("count", _draw_count, len(items), urgent)] if items else [],
        )

    return context.shared((_concerns, role, group), select)


def _concerning(context: RenderContext, role: Role | None, group: Group | None) -> list[Item]:
    """Returns the items to show a role.

    A section lead and the check-in desk are shown only what they can fix.
    """
    items = context.shared(needs_attention, lambda: needs_attention(context.incident, context.now))
    if role is Role.LEAD:
        return [item for item in items if item.group == group]
    if role is Role.CHECK_IN:
        items = [item for item in items if item.form in (5, 8)]
    boxes = chart(context.incident).items()
    missing = {f"seat:{seat}" for seat, box in boxes if box.presence is Presence.MISSING}
    return _with_absences_together(items, missing, context)


def _with_absences_together(
    items: list[Item], missing: set[str], context: RenderContext
) -> list[Item]:
    """Returns the items, with absent functions merged into one item if there are more than a few.

    A post opens with a dozen functions absent, and their items would bury everything else.
    """
    absent = [item for item in items if item.key in missing]
    if len(absent) <= MOST_ABSENCES:
        return items
    text = first_wave_line(context.incident, context.now)
    together = replace(absent[0], text=text)
    kept = (item for item in items if item is absent[0] or item.key not in missing)
    return [together if item is absent[0] else item for item in kept]


def _folded(items: list[Item]) -> list[Item]:
    """Folds three or more items of one kind and urgency into a line that opens the first."""
    alike: dict[tuple[str, bool], list[Item]] = {}
    for item in items:
        alike.setdefault((item.kind, item.urgent), []).append(item)
    lines = []
    for first, *rest in alike.values():
        more = Text(f"，同類另 {len(rest)} 項", f", and {len(rest)} more like it")
        text = Text(first.text.zh + more.zh, first.text.en + more.en)
        lines += [replace(first, text=text)] if len(rest) > 1 else [first, *rest]
    return lines


def _items(context: RenderContext) -> list[Part]:
    return _concerns(context).items


def _draw_item(viewer: Viewer, item: Item) -> Component:
    urgency = viewer.say("立即處理", "Act now") if item.urgent else viewer.say("注意", "Note")
    content: list[Child] = [
        html.I("!" if item.urgent else "△", title=urgency),
        html.Span(viewer.of(item.text)),
    ]
    page = (
        f"forms/{item.form}"
        if isinstance(item.form, int)
        else "cycle"
        if item.form is None
        else item.form
    )
    inner = html.Div(content) if viewer.on_wall else button(content, goes(page, item.spot))
    return html.Li(inner, className="urgent" if item.urgent else None)


def _count(context: RenderContext) -> list[Part]:
    return _concerns(context).total


def _draw_count(viewer: Viewer, count: int, urgent: bool) -> Component:
    return badge(str(count), "alert" if urgent else "warn")
