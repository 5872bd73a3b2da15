"""Live regions.

A region names a function that selects its parts from the incident; it runs again only when
something that it read has changed. A part is a drawing function and the facts to draw; it is
drawn again only when those differ. No list of what each command affects is kept by hand.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Any, Concatenate, NamedTuple, ParamSpec, cast

from dash import html
from dash.development.base_component import Component

from layouts.kit.components import Drawing, Region
from layouts.kit.viewer import Scene, Viewer

P = ParamSpec("P")

# [element, props, *children]: what the browser hands to React.createElement.
Tree = list[Any]
Select = Callable[[Scene], list["Part"]]


class Part(NamedTuple):
    key: str
    draw: Callable[..., Component]
    facts: tuple[object, ...]


def part(
    key: str, draw: Callable[Concatenate[Viewer, P], Component], *facts: P.args, **_: P.kwargs
) -> Part:
    return Part(key, draw, facts)


def live(
    element: str,
    select: Callable[Concatenate[Scene, P], list[Part]],
    *arguments: P.args,
    **keywords: P.kwargs,
) -> Component:
    """A region drawn as `element`, written "tag" or "tag.class"; "" has no element of its own."""
    tag, _, classes = element.partition(".")
    place = f"{select.__module__.rpartition('.')[2]}.{select.__name__.lstrip('_')}"
    name = ":".join([place, *map(_name, (*arguments, *keywords.values()))])
    region = Region(name=name, tag=tag, className=classes.replace(".", " "))
    vars(region)["_select"] = lambda scene: select(scene, *arguments, **keywords)
    return region


def _name(argument: object) -> str:
    return str(getattr(argument, "key", argument))


def to_tree(node: Any, regions: dict[str, Select]) -> Any:
    """A component as JSON, noting the regions met on the way."""
    if not isinstance(node, Component):
        return node
    state = vars(node)
    props = {name: value for name, value in state.items() if _is_prop(name, value)}
    if "_select" in state:  # a region without one is filled by a callback
        regions[props["name"]] = state["_select"]
    plain = node._namespace == "dash_html_components"
    element = node._type.lower() if plain else f"{node._namespace}.{node._type}"
    return [element, props, *(to_tree(child, regions) for child in _children(node))]


def _is_prop(name: str, value: object) -> bool:
    return value is not None and name != "children" and not name.startswith(("_", "available_"))


def _children(node: Component) -> list[Any]:
    children = getattr(node, "children", None)
    listed = children if isinstance(children, list | tuple) else [children]
    return [child for child in listed if child is not None]


def drawing(page: Component, filled: Collection[str]) -> Component:
    """Dash takes a second to mount a desk on a tablet, so it gets only the elements in `filled`."""
    slots = [node for node in _descendants(page) if getattr(node, "id", None) in filled]
    return Drawing(tree=to_tree(page, {}), slots=[node.id for node in slots], children=slots)


def _descendants(node: Any) -> Iterator[Any]:
    yield node
    for child in _children(node) if isinstance(node, Component) else ():
        yield from _descendants(child)


def still(page: Component, scene: Scene) -> Component:
    """The page with every region filled in once, as ordinary Dash components."""
    (filled,) = _expanded(page, scene)
    return cast(Component, filled)


def _expanded(node: Any, scene: Scene) -> list[Any]:
    if not isinstance(node, Component):
        return [node]
    state, children = vars(node), _children(node)
    if "_select" in state:
        children = [each.draw(scene.viewer, *each.facts) for each in state["_select"](scene)]
    children = [each for child in children for each in _expanded(child, scene)]
    if not isinstance(node, Region):
        state.update({"children": children} if children else {})
        return [node]
    if not state["tag"]:
        return children
    return [getattr(html, state["tag"].capitalize())(children, className=state["className"])]
