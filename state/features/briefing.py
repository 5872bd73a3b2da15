"""Form 1."""

from dataclasses import replace
from typing import Annotated

from forms.briefing import Figure, Toll
from forms.fields import Record, Text, Ticks
from forms.fields.text import joined
from state.command import command, setting
from state.decision import Decision, Reason
from state.refusal import Conflict, Offer
from state.registers import BRIEFING, ONLY, TOLL
from state.roles import COMMAND

set_briefing = setting("briefing", BRIEFING, COMMAND)


class Coincidence(Record):
    """The answers to `_ask_if_counted_twice`. They hold even if the figure has moved on since."""

    same: Annotated[tuple[str, ...], Ticks("同一件事", "Same report", of=Figure, hidden=True)] = ()
    another: Annotated[tuple[str, ...], Ticks("另一件事", "Another", of=Figure, hidden=True)] = ()


@command("toll.set", "toll.changed", TOLL.title, COMMAND, Toll, Reason, Coincidence, edits=True)
def set_toll(decision: Decision) -> None:
    before = decision.incident.the(TOLL)
    decision = _answered(decision, before)
    after = decision.edit(TOLL, ONLY)
    _ask_if_counted_twice(decision)
    steps = []
    for name in Toll.declared():
        old, new, label = before.show(name, "zh"), after.show(name, "zh"), Toll.label(name)
        if old != new:
            step = f"{old} → {new or '—'}" if old else new
            steps.append(Text(f"{label.zh} {step}", f"{label.en.lower()} {step}"))
    if steps:
        summary = joined(steps)
        decision.note(f"人數更新：{summary.zh}", f"Toll: {summary.en}")


def _change(decision: Decision, name: str) -> int:
    """By how much the sender changed a figure from the one they saw."""
    if name not in decision.seen or decision.values.get(name) is None:
        return 0
    seen = Toll.declared()[name].read(decision.seen[name], decision.at)
    return int(decision.values[name] - (seen or 0))


def _answered(decision: Decision, stored: Toll) -> Decision:
    answers = decision.given(Coincidence)
    values = {name: each for name, each in decision.values.items() if name not in answers.same}
    for name in answers.another:
        values[name] = max((getattr(stored, name) or 0) + _change(decision, name), 0)
    seen = {name: each for name, each in decision.seen.items() if name not in answers.another}
    return replace(decision, values=values, seen=seen)


def _ask_if_counted_twice(decision: Decision) -> None:
    """Two people who both raise 4 to 5 may have heard of one rescue, or of two."""
    stored, answers = decision.incident.entry(TOLL), decision.given(Coincidence)
    for name, figure in decision.sent(Toll).items():
        if stored is None or figure != getattr(stored.record, name):
            continue
        other, change = stored.setter_of(name).stamp.actor, _change(decision, name)
        if change and other.device != decision.actor.device:
            label, step = Toll.label(name), f"{figure - change} → {figure}"
            same = Text("同一件事：不再加減", "The same report: count it once")
            another = Text(f"另一件事：再 {change:+}", f"Another one: {change:+} more")
            raise Conflict(
                f"{label.zh}：{other.known_as.zh} 剛才也填了 {step}",
                f"{label.en}: {other.known_as.en} has also entered {step}",
                name,
                offers=[
                    Offer(same, {"same": [*answers.same, name]}),
                    Offer(another, {"another": [*answers.another, name]}),
                ],
            )
