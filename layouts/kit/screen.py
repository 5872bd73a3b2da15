"""What an audience's browsers are showing, and the patch that brings them up to date."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

from dash.development.base_component import Component

from layouts.kit import html
from layouts.kit.drawings import Reader, Step, change_of, joined, step_between
from layouts.kit.trees import Part, Select, as_json, to_tree
from layouts.kit.viewer import RenderContext, Viewer
from state.fold.memo import Memo, Versions

# A patch maps each changed region's name to its new "order" of keys and its redrawn "parts". None
# in place of those removes the region.
Patch = dict[str, dict[str, Any] | None]

# A region that failed to draw is recorded as having read this source. It always counts as changed,
# so the region is tried again on every refresh.
_ANYTHING = object()
# Every new region starts from this same list, so that audiences share their first steps too.
_NOTHING: list[Part] = []


@dataclass(slots=True)
class _Region:
    select: Select
    selected: list[Part]
    place: int = 0  # the order of refreshing: a region comes after the one that holds it
    # Each part's tree as JSON text, which takes a tenth of the tree's memory and is sent as it is.
    texts: dict[str, str] = field(default_factory=dict)
    # The regions nested in each part, by the part's key.
    holders: dict[str, dict[str, Select]] = field(default_factory=dict)
    held: frozenset[str] = frozenset()  # the names of all those nested regions
    reads: Mapping[Hashable, object] = field(default_factory=dict)

    def selection(self, context: RenderContext) -> list[Part]:
        """Selects the region's parts again, and returns them.

        If nothing differs it returns the previous list object itself, so that the other audiences
        can tell by identity that there is no step to take.
        """
        fresh = self.select(context)
        return self.selected if fresh == self.selected else fresh

    def take(self, step: Step, reader: Reader) -> str:
        """Applies a step, and returns the region's piece of the patch, or blank if there is none.

        If a part cannot be drawn, the exception propagates and the region is left unchanged.
        """
        drawn = step.drawn(reader)
        change = drawn.change
        if not self.texts.items().isdisjoint(drawn.texts.items()):
            redrawn = {
                key: text for key, text in drawn.texts.items() if self.texts.get(key) != text
            }
            change = change_of(step.order, redrawn)
        self.selected = step.after
        self.texts.update(drawn.texts)
        for key in step.gone:
            del self.texts[key]
        if self.holders or drawn.holders:
            for key in (*step.gone, *drawn.texts):
                self.holders.pop(key, None)
            self.holders.update(drawn.holders)
            self.held = frozenset().union(*self.holders.values())
        return change

    def whole(self) -> str:
        return change_of(as_json(list({each.key: None for each in self.selected})), self.texts)


def _draw_failure(viewer: Viewer) -> Component:
    words = viewer.say("這個區塊無法顯示", "This part cannot be shown")
    return html.Span(words, className="problem")


_FAILED = [Part("failed", _draw_failure, ())]


class Screen:
    """The server's copy of what an audience's browsers show, from which patches are worked out."""

    def __init__(self, page: Component, failed: Callable[[str], None] | None = None) -> None:
        """Makes a blank screen of a page.

        If `failed` is given, it is called with the name of any region that cannot be drawn. That
        region shows an error and the others are still drawn, because an alarm must get through
        whatever else is wrong. Without `failed`, the exception propagates.
        """
        self._failed = failed
        self._roots: dict[str, Select] = {}
        to_tree(page, self._roots)
        self._shown: dict[str, _Region] = {}
        self._readers: dict[Hashable, set[str]] = defaultdict(set)
        self._versions: Versions = {}
        self._memo: Memo | None = None
        self._reader: Reader | None = None

    def twin(self, failed: Callable[[str], None]) -> "Screen":
        """Returns a new, blank screen of the same page."""
        twin = Screen(html.Div(), failed)
        twin._roots = self._roots
        return twin

    def refresh(self, scene: RenderContext) -> Patch:
        """Brings the screen up to date, and returns the patch that does the same in a browser."""
        return cast(Patch, json.loads(self.changes(scene)))

    def changes(self, scene: RenderContext) -> str:
        """Does the same as `refresh`, but returns the patch as JSON text."""
        patch: dict[str, str] = {}
        stale, reshaped = self._stale(scene.memo, scene.viewer), not self._shown
        # Outer regions come first, so none is drawn after the part that held it has gone.
        for name in sorted(stale, key=lambda name: self._shown[name].place):
            region = self._shown[name]
            held = region.held
            stale.remove(name)
            if change := self._bring_up(name, region, scene):
                patch[name] = change
            if reshaped := region.held != held:
                break
        if reshaped:
            self._walk(scene, stale, patch)
        return joined(patch)

    def _walk(self, context: RenderContext, stale: set[str], patch: dict[str, str]) -> None:
        """Finds which regions the page now holds, and adds their changes to the patch."""
        shown: dict[str, _Region] = {}
        pending = list(self._roots.items())
        while pending:
            name, select = pending.pop()
            if name in shown:
                continue
            known = self._shown.get(name)
            region = shown[name] = known or _Region(select, _NOTHING)
            region.place = len(shown)
            if not known:
                self._bring_up(name, region, context)
                patch[name] = region.whole()
            elif name in stale and (change := self._bring_up(name, region, context)):
                patch[name] = change
            for inner in region.holders.values():
                pending.extend(inner.items())
        for name in self._shown.keys() - shown.keys():
            self._note_reads(name, self._shown[name], {})
            patch[name] = "null"
        self._shown = shown

    def whole(self) -> Patch:
        return cast(Patch, json.loads(self.contents()))

    def contents(self) -> str:
        """Returns, as JSON text, the patch that draws the whole screen from blank."""
        return joined({name: region.whole() for name, region in self._shown.items()})

    def _stale(self, memo: Memo, viewer: Viewer) -> set[str]:
        """Returns the names of the regions that read something changed since the last refresh."""
        self._versions, changed = memo.changed_since(self._versions)
        if self._reader is None or self._reader.viewer != viewer:
            self._reader, self._memo = Reader(viewer), None
        if memo is not self._memo:
            self._memo = memo
            return set(self._shown)
        return {name for key in (*changed, _ANYTHING) for name in self._readers.get(key, ())}

    def _note_reads(self, name: str, region: _Region, reads: Mapping[Hashable, object]) -> None:
        if reads.keys() != region.reads.keys():
            for source in region.reads:
                self._readers[source].discard(name)
            for source in reads:
                self._readers[source].add(name)
            region.reads = reads

    def _bring_up(self, name: str, region: _Region, context: RenderContext) -> str:
        assert self._memo
        assert self._reader
        try:
            selected, reads = self._memo.traced(name, partial(region.selection, context))
            change = ""
            if selected is not region.selected:
                recent = context.incident.common.setdefault((Step, name), [])
                change = region.take(step_between(region.selected, selected, recent), self._reader)
            self._note_reads(name, region, reads)
            return change
        except Exception:
            if self._failed is None:
                raise
            if region.selected is not _FAILED:
                self._failed(name)
            self._note_reads(name, region, {_ANYTHING: None})
            return region.take(Step(region.selected, _FAILED), self._reader)
