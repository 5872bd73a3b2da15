"""The `Part` type, and the conversion of components into the JSON trees that browsers draw."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from dash.development.base_component import Component
from pydantic_core import to_json

from layouts.kit.viewer import RenderContext

Select = Callable[[RenderContext], list["Part"]]


class Part(NamedTuple):
    """One keyed piece of a region, which is drawn by calling `draw(viewer, *facts)`."""

    key: str
    draw: Callable[..., Component]
    facts: tuple[object, ...]


def as_json(value: object) -> str:
    return to_json(value).decode()


def to_tree(node: Any, regions: dict[str, Select]) -> Any:
    """Returns a component as a nested list, `[element, props, *children]`.

    Each live region found inside it is added to `regions` by name.
    """
    if not isinstance(node, Component):
        return node
    state = vars(node)
    if "_head" in state:
        tree = list(state["_head"])
    else:
        props = {name: each for name, each in state.items() if _is_prop(name) and each is not None}
        if "_select" in state:  # a region without `_select` is filled by a callback
            regions[props["name"]] = state["_select"]
        plain = node._namespace == "dash_html_components"
        tree = [node._type.lower() if plain else f"{node._namespace}.{node._type}", props]
    for child in children_of(node):
        tree.append(child if type(child) is str else to_tree(child, regions))
    return tree


@cache
def _is_prop(name: str) -> bool:
    return name != "children" and not name.startswith(("_", "available_"))


def children_of(node: Component) -> list[Any]:
    children = getattr(node, "children", None)
    listed = children if isinstance(children, (list, tuple)) else [children]
    return [child for child in listed if child is not None]
