"""What an audience's browsers are showing, and the patch that brings them up to date."""

import json
import sys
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
    selected: list[Part] = field(default_factory=list)
    # Each part's tree as JSON, which takes a tenth of the memory and is sent as it is.
    texts: dict[str, str] = field(default_factory=dict)
    holders: dict[str, dict[str, Select]] = field(default_factory=dict)  # the regions in its parts
    reads: Versions | None = None  # None if it has to be tried again whatever changes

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
        shown: dict[str, _Region] = {}
        pending, sources = list(self._roots.items()), self._changed_sources(scene.memo)
        while pending:
            name, select = pending.pop()
            if name in shown:
                continue
            known = self._shown.get(name)
            region = shown[name] = known or _Region()
            if region.reads is None or sources is None or not sources.isdisjoint(region.reads):
                change = self._bring_up(name, region, select, scene)
                if change or not known:
                    patch[name] = change if known else region.whole()
            for inner in region.holders.values():
                pending.extend(inner.items())
        patch.update(dict.fromkeys(self._shown.keys() - shown.keys(), "null"))
        self._shown = shown
        return _object(patch.items())

    def whole(self) -> Patch:
        return cast(Patch, json.loads(self.contents()))

    def contents(self) -> str:
        """`whole`, as JSON."""
        return _object((name, region.whole()) for name, region in self._shown.items())

    def _changed_sources(self, memo: Memo) -> set[Hashable] | None:
        """Since the last refresh. None stands for all."""
        before, same = self._versions, memo is self._memo
        self._versions, self._memo = dict(memo.versions), memo
        return (
            {key for key, each in memo.versions.items() if before.get(key) != each}
            if same
            else None
        )

    def _bring_up(self, name: str, region: _Region, select: Select, scene: Scene) -> str:
        memo = scene.memo
        try:
            selected, reads = memo.traced(name, partial(select, scene))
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
            region.reads = reads
            return change
        except Exception:
            if self._failed is None:
                raise
            if region.selected is not _FAILED:
                self._failed(name)
            region.reads = None
            return region.take(_step(region.selected, _FAILED), scene.viewer)
