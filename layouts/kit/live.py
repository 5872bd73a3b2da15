"""Live regions.

A region names a function that selects its parts from the incident; it runs again only when
something that it read has changed. A part is a drawing function and the facts to draw; it is
drawn again only when those differ. No list of what each command affects is kept by hand.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Any, Concatenate, ParamSpec, cast

from dash.development.base_component import Component

from layouts.kit import html
from layouts.kit.components import Drawing, Region
from layouts.kit.screen import Patch, Screen
from layouts.kit.trees import Part, children_of, to_tree
from layouts.kit.viewer import RenderContext, Viewer

__all__ = ["Part", "Patch", "Screen", "drawing", "live", "part", "still", "to_tree"]

P = ParamSpec("P")


def part(
    key: str, draw: Callable[Concatenate[Viewer, P], Component], *facts: P.args, **_: P.kwargs
) -> Part:
    return Part(key, draw, facts)


def live(
    element: str,
    select: Callable[Concatenate[RenderContext, P], list[Part]],
    *arguments: P.args,
    **keywords: P.kwargs,
) -> Component:
    """A region drawn as `element`, written "tag" or "tag.class"; "" has no element of its own."""
    tag, _, classes = element.partition(".")
    place = f"{select.__module__.rpartition('.')[2]}.{select.__name__.lstrip('_')}"
    name = ":".join([place, *map(_name, (*arguments, *keywords.values()))])
    region = Region(name=name, tag=tag, className=classes.replace(".", " "))
    vars(region)["_select"] = lambda context: select(context, *arguments, **keywords)
    return region


def _name(argument: object) -> str:
    return str(getattr(argument, "key", argument))


def drawing(page: Component, filled: Collection[str]) -> Component:
    """Dash takes a second to mount a desk on a tablet, so it gets only the elements in `filled`."""
    slots = [node for node in _descendants(page) if getattr(node, "id", None) in filled]
    return Drawing(tree=to_tree(page, {}), slots=[node.id for node in slots], children=slots)


def _descendants(node: Any) -> Iterator[Any]:
    yield node
    for child in children_of(node) if isinstance(node, Component) else ():
        yield from _descendants(child)


def still(page: Component, scene: RenderContext) -> Component:
    """The page with every region filled in once, as ordinary Dash components."""
    (filled,) = _expanded(page, scene)
    return cast(Component, filled)


def _expanded(node: Any, context: RenderContext) -> list[Any]:
    if not isinstance(node, Component):
        return [node]
    state, children = vars(node), children_of(node)
    if "_select" in state:
        children = [each.draw(context.viewer, *each.facts) for each in state["_select"](context)]
    children = [each for child in children for each in _expanded(child, context)]
    if not isinstance(node, Region):
        state.update({"children": children} if children else {})
        return [node]
    if not state["tag"]:
        return children
    return [html.element(state["tag"].capitalize())(children, className=state["className"])]
