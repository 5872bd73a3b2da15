"""Form 1."""

from forms.briefing import Toll
from forms.fields import Text
from forms.fields.text import joined
from state.command import command, setting
from state.decision import Decision, Reason
from state.registers import BRIEFING, ONLY, TOLL
from state.roles import COMMAND

set_briefing = setting("briefing", BRIEFING, COMMAND)


@command("toll.set", "toll.changed", TOLL.title, COMMAND, Toll, Reason, edits=True)
def set_toll(decision: Decision) -> None:
    before = decision.incident.the(TOLL)
    after = decision.edit(TOLL, ONLY)
    steps = []
    for name in Toll.declared():
        old, new, label = before.show(name, "zh"), after.show(name, "zh"), Toll.label(name)
        if old != new:
            step = f"{old} → {new or '—'}" if old else new
            steps.append(Text(f"{label.zh} {step}", f"{label.en.lower()} {step}"))
    if steps:
        summary = joined(steps)
        decision.note(f"人數更新：{summary.zh}", f"Toll: {summary.en}")
