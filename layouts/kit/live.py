"""Live regions, and working out what to push to them.

A region names a function that selects its parts from the incident; it runs again only when
something that it read has changed. A part is a drawing function and the facts to draw; it is
drawn again only when those differ. No list of what each command affects is kept by hand.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Concatenate, NamedTuple, ParamSpec, cast

from dash import html
from dash.development.base_component import Component

from layouts.kit.components import Drawing, Region
from layouts.kit.viewer import Scene, Viewer
from state.memo import Memo, Versions

P = ParamSpec("P")

# [element, props, *children]: what the browser hands to React.createElement.
Tree = list[Any]
# For each region that changed, its new "order" of keys and its redrawn "parts". None drops it.
Patch = dict[str, dict[str, Any] | None]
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


@dataclass(slots=True)
class _Drawn:
    part: Part
    tree: Tree
    regions: dict[str, Select]


@dataclass(slots=True)
class _Filled:
    selected: list[Part]
    parts: dict[str, _Drawn]
    inner: dict[str, Select]
    reads: Versions | None = None  # None if it has to be tried again whatever changes


def _draw_failure(viewer: Viewer) -> Component:
    words = viewer.say("這個區塊無法顯示", "This part cannot be shown")
    return html.Span(words, className="problem")


_FAILED = [Part("failed", _draw_failure, ())]


class Screen:
    """What one audience's browsers are showing."""

    def __init__(self, page: Component, failed: Callable[[str], None] | None = None) -> None:
        """Given `failed`, a region that cannot be drawn says so, and holds up no other: an alarm
        must get through whatever else is wrong."""
        self._failed = failed
        self._roots: dict[str, Select] = {}
        to_tree(page, self._roots)
        self._shown: dict[str, _Filled] = {}
        self._versions: Versions = {}
        self._memo: Memo | None = None

    def _changed(self, memo: Memo) -> set[Hashable] | None:
        """The sources that have changed since the last refresh. None stands for all."""
        before, same = self._versions, memo is self._memo
        self._versions, self._memo = dict(memo.versions), memo
        return (
            {key for key, each in memo.versions.items() if before.get(key) != each}
            if same
            else None
        )

    def refresh(self, scene: Scene) -> Patch:
        """Bring the screen up to date, and return what a browser needs to do the same."""
        patch: Patch = {}
        shown: dict[str, _Filled] = {}
        pending, changed = list(self._roots.items()), self._changed(scene.memo)
        while pending:
            name, select = pending.pop()
            if name in shown:
                continue
            before = self._shown.get(name)
            if (
                before
                and before.reads is not None
                and changed is not None
                and changed.isdisjoint(before.reads)
            ):
                region = before
            else:
                region = self._filled(name, select, before, scene)
            if region is not before and (
                change := _difference(before.parts if before else None, region.parts)
            ):
                patch[name] = change
            shown[name] = region
            pending.extend(region.inner.items())
        patch.update(dict.fromkeys(self._shown.keys() - shown.keys()))
        self._shown = shown
        return patch

    def _filled(self, name: str, select: Select, before: _Filled | None, scene: Scene) -> _Filled:
        drawn = before.parts if before else {}
        try:
            selected, reads = scene.memo.traced(name, partial(select, scene))
            region = (
                before
                if before and before.selected is selected
                else _fill(selected, drawn, scene.viewer)
            )
            region.reads = reads
            return region
        except Exception:
            if self._failed is None:
                raise
            if before and before.selected is _FAILED:
                return before
            self._failed(name)
            return _fill(_FAILED, drawn, scene.viewer)

    def whole(self) -> Patch:
        return {name: _difference(None, region.parts) for name, region in self._shown.items()}


def _fill(selected: list[Part], before: dict[str, _Drawn], viewer: Viewer) -> _Filled:
    parts = {each.key: _draw(each, before.get(each.key), viewer) for each in selected}
    inner = {name: select for drawn in parts.values() for name, select in drawn.regions.items()}
    return _Filled(selected, parts, inner)


def _draw(wanted: Part, before: _Drawn | None, viewer: Viewer) -> _Drawn:
    if before and before.part == wanted:
        return before
    regions: dict[str, Select] = {}
    return _Drawn(wanted, to_tree(wanted.draw(viewer, *wanted.facts), regions), regions)


def _difference(before: dict[str, _Drawn] | None, after: dict[str, _Drawn]) -> dict[str, Any]:
    old = before or {}
    change: dict[str, Any] = {}
    if before is None or list(before) != list(after):
        change["order"] = list(after)
    redrawn = {
        key: drawn.tree
        for key, drawn in after.items()
        if key not in old or (old[key] is not drawn and old[key].tree != drawn.tree)
    }
    if redrawn:
        change["parts"] = redrawn
    return change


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
