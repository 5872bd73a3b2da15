"""Form 1."""

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.text import excerpt, joined
from state.command import command, setting
from state.decision import Decision, Reason
from state.refusal import Conflict, Offer
from state.registers import BRIEFING, ONLY, TOLL
from state.roles import COMMAND

set_briefing = setting("briefing", BRIEFING, COMMAND)


@command("toll.set", "toll.changed", TOLL.title, COMMAND, Toll, Reason, edits=True)
def set_toll(decision: Decision) -> None:
    before = decision.incident.the(TOLL)
    after = decision.edit(TOLL, ONLY)
    _ask_if_counted_twice(decision, after)
    steps = []
    for name in Toll.declared():
        old, new, label = before.show(name, "zh"), after.show(name, "zh"), Toll.label(name)
        if old != new:
            step = f"{old} → {new or '—'}" if old else new
            steps.append(Text(f"{label.zh} {step}", f"{label.en.lower()} {step}"))
    if steps:
        summary = joined(steps)
        decision.note(f"人數更新：{summary.zh}", f"Toll: {summary.en}")


def _ask_if_counted_twice(decision: Decision, after: Toll) -> None:
    """Two people who both raise 4 to 5 may have heard of one rescue, or of two."""
    stored = decision.incident.entry(TOLL)
    if stored is None:
        return
    for name in decision.sent(Toll):
        figure, seen = getattr(after, name), excerpt(decision.seen.get(name, ""))
        if not seen.isdecimal() or figure is None or figure != getattr(stored.record, name):
            continue
        other, both = stored.setter_of(name).stamp.actor, 2 * figure - int(seen)
        if both != figure and both >= 0 and other.device != decision.actor.device:
            label, current = Toll.label(name), {name: str(figure)}
            raise Conflict(
                f"{label.zh}：{other.name or other.title.zh} 剛才也從 {seen} 改成 {figure}",
                f"{label.en}: {other.name or other.title.en} has also changed {seen} to {figure}",
                name,
                offers=[
                    Offer(
                        Text(f"同一件事：維持 {figure}", f"The same report: keep {figure}"),
                        {},
                        current,
                    ),
                    Offer(
                        Text(f"另一件事：改為 {both}", f"Another one: make it {both}"),
                        {name: both},
                        current,
                    ),
                ],
            )
