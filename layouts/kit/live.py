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
    """Returns a part, which is drawn as `draw(viewer, *facts)`.

    `key` identifies it in its region.
    """
    return Part(key, draw, facts)


def live(
    element: str,
    select: Callable[Concatenate[RenderContext, P], list[Part]],
    *arguments: P.args,
    **keywords: P.kwargs,
) -> Component:
    """Returns a live region whose parts are chosen by `select(context, *arguments)`.

    `element` is the region's own HTML element, written "tag" or "tag.class". With "", the parts are
    drawn without an element around them.
    """
    tag, _, classes = element.partition(".")
    place = f"{select.__module__.rpartition('.')[2]}.{select.__name__.lstrip('_')}"
    name = ":".join([place, *map(_name, (*arguments, *keywords.values()))])
    region = Region(name=name, tag=tag, className=classes.replace(".", " "))
    vars(region)["_select"] = lambda context: select(context, *arguments, **keywords)
    return region


def _name(argument: object) -> str:
    return str(getattr(argument, "key", argument))


def drawing(page: Component, filled: Collection[str]) -> Component:
    """Returns a page as one `Drawing` component, which React draws directly.

    Dash takes a second to mount a whole desk on a tablet, so it is given only the elements whose
    ids are in `filled`, which are the ones that callbacks fill.
    """
    slots = [node for node in _descendants(page) if getattr(node, "id", None) in filled]
    return Drawing(tree=to_tree(page, {}), slots=[node.id for node in slots], children=slots)


def _descendants(node: Any) -> Iterator[Any]:
    yield node
    for child in children_of(node) if isinstance(node, Component) else ():
        yield from _descendants(child)


def still(page: Component, scene: RenderContext) -> Component:
    """Returns the page as ordinary Dash components, with every region filled in once."""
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
