"""Writes the log lines for a crew going in, coming out, and each correction to either."""

from datetime import timedelta

from forms.fields import Text
from forms.fields.times import clock
from forms.scene.crews import Crew
from state.decision import Decision
from state.registers import ALARMS
from state.scene.standing_alarms import stood_at


def in_full(crew: Crew) -> str:
    return f"{crew.unit} {crew.name}".strip()


def note_entry(decision: Decision, crew: Crew) -> None:
    who, task = in_full(crew), Text(f"：{crew.task}", f": {crew.task}")
    went_in, people = crew.entered_at or decision.at, crew.inside or crew.people
    orders = (e for e in decision.incident.entries(ALARMS) if e.record.covers(crew.site_id))
    if any(stood_at(each, went_in) for each in orders):
        decision.note(
            f"警報未解除，{who} 仍進入熱區",
            f"{who} went in while the alarm stood",
            at=went_in,
            key=True,
        )
    decision.note(
        f"{who} {people} 人進入熱區，限 {crew.minutes} 分{task.zh if crew.task else ''}",
        f"{who}, {people} into the hot zone for {crew.minutes} min{task.en if crew.task else ''}",
        at=crew.entered_at,
    )


def note_exit(decision: Decision, crew: Crew) -> None:
    assert crew.out_at
    who = in_full(crew)
    minutes = max(crew.out_at - (crew.entered_at or crew.out_at), timedelta()) // timedelta(
        minutes=1
    )
    decision.note(
        f"{who} {crew.people} 人全數撤出熱區，作業 {minutes} 分",
        f"{who}, all {crew.people} out of the hot zone after {minutes} min",
        at=crew.out_at,
    )


def note_head_count(decision: Decision, before: Crew, after: Crew) -> None:
    if before.inside != after.inside:
        who, step = in_full(after), f"{before.inside} → {after.inside}"
        decision.note(f"{who} 熱區內人數 {step}", f"{who}: people inside {step}")


def _spell(crew: Crew) -> str:
    return "–".join(clock(each) for each in (crew.entered_at, crew.out_at) if each)


def note_corrections(decision: Decision, before: Crew, after: Crew) -> None:
    who = in_full(after)
    if before.inside and after.inside and before.due != after.due:
        due = clock(after.due)
        decision.note(
            f"{who} 時限改為 {after.minutes} 分，{due} 應撤出（原為 {clock(before.due)}）",
            f"{who}: the limit is now {after.minutes} min, due out at {due} "
            f"(it was {clock(before.due)})",
        )
    elif before.out_at and after.out_at and after.entered_at and _spell(before) != _spell(after):
        decision.note(
            f"{who} 在熱區的時間更正為 {_spell(after)}", f"{who} was inside {_spell(after)}"
        )
    if before.unit_id != after.unit_id or before.unit != after.unit:
        name = after.called()
        decision.note(
            f"{name.zh} 改屬 {after.unit}（原為 {before.unit}）"
            if before.unit != after.unit
            else f"{name.zh} 確認屬於 {after.unit}",
            f"{name.en} belongs to {after.unit}"
            + f", not {before.unit}" * (before.unit != after.unit),
        )
