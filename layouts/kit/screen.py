"""What an audience's browsers are showing, and the patch that brings them up to date."""

import json
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, cast

from dash.development.base_component import Component

from layouts.kit import html
from layouts.kit.trees import Part, Select, to_tree
from layouts.kit.viewer import Scene, Viewer
from state.memo import Memo, Versions

# For each region that changed, its new "order" of keys and its redrawn "parts". None drops it.
Patch = dict[str, dict[str, Any] | None]

_MOST_SHARED = 100  # drawings are kept until the next step, so not those of a whole long table
_ANYTHING = object()  # what a region that failed has read, so that it is always tried again
_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def _object(members: Iterable[tuple[str, str]]) -> str:
    return "{" + ",".join(f"{_json(name)}:{value}" for name, value in members) + "}"


class _Witness:
    """Stands in for a viewer while a part is drawn, and notes what the drawing asks about them.

    Another viewer of the same language who would give the same answers gets the same drawing.
    """

    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        self.lang, self.say, self.of = viewer.lang, viewer.say, viewer.of
        self._answers: dict[tuple[str, tuple[Any, ...] | None], Any] = {}

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._viewer, name)
        if callable(found):
            return lambda *asked: self._answers.setdefault((name, asked), found(*asked))
        return self._answers.setdefault((name, None), found)

    def speaks_for(self, other: Viewer) -> bool:
        return self.lang == other.lang and all(
            (getattr(other, name) if asked is None else getattr(other, name)(*asked)) == answer
            for (name, asked), answer in self._answers.items()
        )


class _Drawing(NamedTuple):
    witness: _Witness
    text: str
    inner: dict[str, Select]


def _draw(wanted: Part, viewer: Viewer) -> _Drawing:
    witness, inner = _Witness(viewer), dict[str, Select]()
    text = _json(to_tree(wanted.draw(witness, *wanted.facts), inner))
    return _Drawing(witness, sys.intern(text), inner)


@dataclass(slots=True)
class _Step:
    """From one selection to the next. Every audience takes the same, so it is worked out once."""

    before: list[Part]
    after: list[Part]
    changed: list[Part]
    gone: set[str]
    order: str  # as JSON, or blank if it is the same
    drawings: dict[str, list[_Drawing]] = field(default_factory=dict)

    def drawing(self, wanted: Part, viewer: Viewer) -> _Drawing:
        if len(self.changed) > _MOST_SHARED:
            return _draw(wanted, viewer)
        made = self.drawings.setdefault(wanted.key, [])
        if not (found := next((each for each in made if each.witness.speaks_for(viewer)), None)):
            made.append(found := _draw(wanted, viewer))
        return found


def _step(before: list[Part], after: list[Part]) -> _Step:
    old, new = ({each.key: each for each in parts} for parts in (before, after))
    changed = [each for key, each in new.items() if old.get(key) != each]
    order = "" if list(old) == list(new) else _json(list(new))
    return _Step(before, after, changed, old.keys() - new.keys(), order)


@dataclass(slots=True)
class _Region:
    select: Select
    place: int = 0  # after that of the region that holds it
    selected: list[Part] = field(default_factory=list)
    # Each part's tree as JSON, which takes a tenth of the memory and is sent as it is.
    texts: dict[str, str] = field(default_factory=dict)
    holders: dict[str, dict[str, Select]] = field(default_factory=dict)  # the regions in its parts
    reads: tuple[Hashable, ...] = ()

    def held(self) -> set[str]:
        return set().union(*self.holders.values())

    def take(self, step: _Step, viewer: Viewer) -> str:
        """Returns its change, or blank. If a part cannot be drawn, nothing has changed."""
        drawn = [(each.key, *step.drawing(each, viewer)[1:]) for each in step.changed]
        redrawn = [(key, text) for key, text, _ in drawn if self.texts.get(key) != text]
        self.selected = step.after
        self.texts.update(redrawn)
        for key in (*step.gone, *(key for key, _, _ in drawn)):
            self.holders.pop(key, None)
        self.holders.update((key, inner) for key, _, inner in drawn if inner)
        for key in step.gone:
            del self.texts[key]
        change = [("order", step.order)] * bool(step.order) + [("parts", _object(redrawn))] * bool(
            redrawn
        )
        return _object(change) if change else ""

    def whole(self) -> str:
        order = _json(list({each.key: None for each in self.selected}))
        return _object(
            [("order", order), *[("parts", _object(self.texts.items()))] * bool(self.texts)]
        )


def _draw_failure(viewer: Viewer) -> Component:
    words = viewer.say("這個區塊無法顯示", "This part cannot be shown")
    return html.Span(words, className="problem")


_FAILED = [Part("failed", _draw_failure, ())]


class Screen:
    def __init__(self, page: Component, failed: Callable[[str], None] | None = None) -> None:
        """Given `failed`, a region that cannot be drawn says so, and holds up no other: an alarm
        must get through whatever else is wrong."""
        self._failed = failed
        self._roots: dict[str, Select] = {}
        to_tree(page, self._roots)
        self._shown: dict[str, _Region] = {}
        self._readers: dict[Hashable, set[str]] = defaultdict(set)
        self._versions: Versions = {}
        self._memo: Memo | None = None

    def twin(self, failed: Callable[[str], None]) -> "Screen":
        """A blank screen of the same page."""
        twin = Screen(html.Div(), failed)
        twin._roots = self._roots
        return twin

    def refresh(self, scene: Scene) -> Patch:
        """Bring the screen up to date, and return what a browser needs to do the same."""
        return cast(Patch, json.loads(self.changes(scene)))

    def changes(self, scene: Scene) -> str:
        """`refresh`, as JSON."""
        patch: dict[str, str] = {}
        stale, reshaped = self._stale(scene.memo), not self._shown
        # Outer regions come first, so none is drawn after the part that held it has gone.
        for name in sorted(stale, key=lambda name: self._shown[name].place):
            region = self._shown[name]
            held = region.held()
            stale.remove(name)
            if change := self._bring_up(name, region, scene):
                patch[name] = change
            if reshaped := region.held() != held:
                break
        if reshaped:
            self._walk(scene, stale, patch)
        return _object(patch.items())

    def _walk(self, scene: Scene, stale: set[str], patch: dict[str, str]) -> None:
        """Finds which regions the page now holds, and adds their changes to the patch."""
        shown: dict[str, _Region] = {}
        pending = list(self._roots.items())
        while pending:
            name, select = pending.pop()
            if name in shown:
                continue
            known = self._shown.get(name)
            region = shown[name] = known or _Region(select)
            region.place = len(shown)
            if not known:
                self._bring_up(name, region, scene)
                patch[name] = region.whole()
            elif name in stale and (change := self._bring_up(name, region, scene)):
                patch[name] = change
            for inner in region.holders.values():
                pending.extend(inner.items())
        for name in self._shown.keys() - shown.keys():
            self._note_reads(name, self._shown[name], ())
            patch[name] = "null"
        self._shown = shown

    def whole(self) -> Patch:
        return cast(Patch, json.loads(self.contents()))

    def contents(self) -> str:
        """`whole`, as JSON."""
        return _object((name, region.whole()) for name, region in self._shown.items())

    def _stale(self, memo: Memo) -> set[str]:
        """The regions that read something which has changed since the last refresh."""
        before, same = self._versions, memo is self._memo
        self._versions, self._memo = dict(memo.versions), memo
        if not same:
            return set(self._shown)
        changed = [key for key, each in memo.versions.items() if before.get(key) != each]
        return {name for key in (*changed, _ANYTHING) for name in self._readers.get(key, ())}

    def _note_reads(self, name: str, region: _Region, reads: Iterable[Hashable]) -> None:
        if (sources := tuple(reads)) != region.reads:
            for source in region.reads:
                self._readers[source].discard(name)
            for source in sources:
                self._readers[source].add(name)
            region.reads = sources

    def _bring_up(self, name: str, region: _Region, scene: Scene) -> str:
        memo = scene.memo
        try:
            selected, reads = memo.traced(name, partial(region.select, scene))
            change = ""
            if selected is not region.selected:
                steps: list[_Step] = memo.get((_Step, name), list)
                if not (
                    steps and steps[0].after is selected and steps[0].before is region.selected
                ):
                    earlier, steps[:] = steps[:], [_step(region.selected, selected)]
                    if earlier and earlier[0].changed == steps[0].changed:
                        steps[0].drawings = earlier[0].drawings
                change = region.take(steps[0], scene.viewer)
            self._note_reads(name, region, reads)
            return change
        except Exception:
            if self._failed is None:
                raise
            if region.selected is not _FAILED:
                self._failed(name)
            self._note_reads(name, region, [_ANYTHING])
            return region.take(_step(region.selected, _FAILED), scene.viewer)
