"""Draws each part once for all the audiences that would get the same result.

While a part is drawn, every question that it asks about its viewer is recorded with the answer. The
drawing is then reused for any other viewer who would give the same answers.
"""

import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from layouts.kit.trees import Part, Select, as_json, to_tree
from layouts.kit.viewer import Viewer

# A step that changes more parts than this shares no drawings. Shared drawings stay in memory with
# their step, and those of a whole long table would take too much.
_MOST_SHARED = 100
_STEPS_KEPT = 3  # recent steps kept for each region: one for each clearance

# A question names an attribute of a viewer, with its arguments if it is a method.
_Question = tuple[str, tuple[Hashable, ...] | None]
_Answers = dict[_Question, Any]


class Reader:
    """A viewer, with cached answers to the questions that drawings have asked about them."""

    def __init__(self, viewer: Viewer) -> None:
        self.viewer = viewer
        self._answers: _Answers = {}

    def answer(self, question: _Question) -> Any:
        if question not in self._answers:
            name, arguments = question
            found = getattr(self.viewer, name)
            self._answers[question] = found if arguments is None else found(*arguments)
        return self._answers[question]

    def would_say(self, answers: _Answers) -> bool:
        """Returns whether this viewer would give all the same answers."""
        if not answers.keys() <= self._answers.keys():
            for question in answers:
                self.answer(question)
        return answers.items() <= self._answers.items()


class _Witness:
    """Stands in for a viewer while a part is drawn, and notes what the drawing asks."""

    def __init__(self, reader: Reader) -> None:
        viewer = reader.viewer
        self._reader = reader
        self.lang, self.say, self.of = viewer.lang, viewer.say, viewer.of
        self.answers: _Answers = {("lang", None): viewer.lang}

    def __getattr__(self, name: str) -> Any:
        if callable(getattr(Viewer, name, None)):
            return lambda *arguments: self._ask((name, arguments))
        return self._ask((name, None))

    def _ask(self, question: _Question) -> Any:
        answer = self.answers[question] = self._reader.answer(question)
        return answer


class _Drawing(NamedTuple):
    answers: _Answers
    text: str
    inner: dict[str, Select]


def _draw(wanted: Part, reader: Reader) -> _Drawing:
    witness, inner = _Witness(reader), dict[str, Select]()
    text = as_json(to_tree(wanted.draw(witness, *wanted.facts), inner))
    return _Drawing(witness.answers, sys.intern(text), inner)


def joined(members: Mapping[str, str]) -> str:
    """Returns the text of a JSON object, given members whose values are JSON text already."""
    return "{" + ",".join([f"{as_json(name)}:{value}" for name, value in members.items()]) + "}"


def change_of(order: str, texts: Mapping[str, str]) -> str:
    """Returns a region's piece of a patch as JSON, or an empty string if nothing has changed."""
    pieces = [f'"order":{order}'] if order else []
    pieces += [f'"parts":{joined(texts)}'] if texts else []
    return "{" + ",".join(pieces) + "}" if pieces else ""


class Drawn(NamedTuple):
    """The drawings of the parts that a step changes, valid for any viewer who gives `answers`."""

    answers: _Answers
    texts: dict[str, str]
    holders: dict[str, dict[str, Select]]  # the regions nested in each part, by the part's key
    change: str


@dataclass(slots=True)
class Step:
    """The difference between a region's previous list of parts and its next one.

    Audiences that select the same parts take the same step, so it is worked out only once.
    """

    before: list[Part]
    after: list[Part]
    changed: list[Part] = field(init=False)
    gone: set[str] = field(init=False)
    order: str = field(init=False)  # the new order of keys as JSON, or blank if it is unchanged
    _drawings: dict[str, list[_Drawing]] = field(default_factory=dict)
    _drawn: list[Drawn] = field(default_factory=list)

    def __post_init__(self) -> None:
        old = {each.key: each for each in self.before}
        new = {each.key: each for each in self.after}
        self.changed = [each for key, each in new.items() if old.get(key) != each]
        self.gone = old.keys() - new.keys()
        self.order = "" if list(old) == list(new) else as_json(list(new))

    def drawn(self, reader: Reader) -> Drawn:
        for known in self._drawn:
            if reader.would_say(known.answers):
                return known
        shared = len(self.changed) <= _MOST_SHARED
        answers, texts, holders = _Answers(), {}, {}
        for wanted in self.changed:
            drawing = self._drawing(wanted, reader) if shared else _draw(wanted, reader)
            answers |= drawing.answers
            texts[wanted.key] = drawing.text
            if drawing.inner:
                holders[wanted.key] = drawing.inner
        made = Drawn(answers, texts, holders, change_of(self.order, texts))
        if shared:
            self._drawn.append(made)
        return made

    def _drawing(self, wanted: Part, reader: Reader) -> _Drawing:
        made = self._drawings.setdefault(wanted.key, [])
        for known in made:
            if reader.would_say(known.answers):
                return known
        made.append(_draw(wanted, reader))
        return made[-1]


def step_between(before: list[Part], after: list[Part], recent: list[Step]) -> Step:
    """Returns the step from `before` to `after`, reusing one from `recent` if it is there.

    `recent` holds the region's last few steps, and a new step is added to it in place.
    """
    for step in recent:
        if step.after is after and step.before is before:
            return step
    step = Step(before, after)
    # Viewers of another clearance have their own selection, but its changed parts are often the
    # same, in which case the two steps share their drawings.
    if alike := next((each for each in recent if each.changed == step.changed), None):
        step._drawings = alike._drawings
    recent[:] = [step, *recent[: _STEPS_KEPT - 1]]
    return step
