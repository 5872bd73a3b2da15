"""Adds the log lines that follow from what a command changed, whichever command it was.

Each command writes its own lines about what it did. The lines here are added so that no command can
rename something, change a safety figure or end a warning without a trace in the log.
"""

from collections.abc import Iterable
from typing import Any

from forms.briefing import Correction, Toll
from forms.fields import Record, Text
from forms.fields.text import excerpt, joined
from forms.scene.casualties import Triage
from state.attention import ended_by
from state.decision import Decision, Reason
from state.event import UNDONE
from state.incident import Incident
from state.people.triage import triaged
from state.registers import (
    CASUALTIES,
    CORRECTIONS,
    EVACUATIONS,
    LINES,
    REGISTERS,
    SHELTERS,
    TOLL,
    Register,
)
from state.scene.toll import corrected, difference, toll

FEED_THE_TOLL = {each.name for each in (TOLL, CASUALTIES, EVACUATIONS, SHELTERS)}
# A reason that was typed on the casualty register may name somebody, so these texts replace it.
_IN_THE_REGISTER = {
    "casualty.merged": Text("名冊重複登記", "a person was listed twice"),
    "casualty.parted": Text("名冊誤併兩人", "two people had been taken for one"),
    "casualty.struck": Text("名冊誤登", "a listing was made in error"),
    "casualty.edited": Text("名冊資料更正", "a listing was corrected"),
    "casualty.all_merged": Text("名冊重複登記", "people were listed twice"),
    "casualty.unmarked": Text("名冊誤標", "a mark was made in error"),
    "casualty.transport_undone": Text("後送誤登", "a trip was recorded in error"),
    "casualty.answered": Text("重複計算", "people were counted twice"),
    "casualty.settled": Text("重複計算", "a person was counted twice"),
    UNDONE: Text("按錯，已復原", "a mistaken tap was undone"),
}
_TAKING_BACK = ("evacuation.edited", "evacuation.struck", "shelter.struck", "import.undone")
_REPORTING = ("toll.changed", "site.counted")
MOST_NAMED = 3


def note_consequences(decision: Decision, title: Text) -> None:
    """Adds the log lines that follow from a decision's changes. `title` is the command's title."""
    kinds = {each.kind for each in decision.changes}
    if not kinds - {LINES.name}:
        return
    for (kind, entry_id), record in list(decision.written.items()):
        register = REGISTERS[kind]
        before = decision.incident.entry(register, entry_id) if record else None
        if before and not before.struck:
            _note_new_name(decision, register, before.record, record)
            _note_logged_fields(decision, register, before.record, record)
        elif record and kind not in FEED_THE_TOLL and not decision.added(LINES):
            defaults = {name: record.declared()[name].default for name in register.logged}
            _note_logged_fields(decision, register, record.model_copy(update=defaults), record)
    if kinds & FEED_THE_TOLL or not decision.added(LINES):
        after = decision.outcome()
        if kinds & FEED_THE_TOLL:
            _note_toll(decision, after)
        if not decision.added(LINES):
            _note_ended_warnings(decision, after, kinds, title)


def _note_new_name(
    decision: Decision, register: Register[Any], before: Record, after: Record
) -> None:
    name = register.renamed_in
    old, new = (getattr(each, name) for each in (before, after)) if name else ("", "")
    lines = (each.text for (kind, _), each in decision.written.items() if kind == LINES.name)
    told = any(f"「{old}」" in each and f"「{new}」" in each for each in lines)
    if old and new and old != new and not told:
        title = register.title
        decision.note(
            f"{title.zh}「{old}」改稱「{new}」", f'{title.en} "{old}" is now called "{new}"'
        )


def _changes(before: Record, after: Record, names: Iterable[str]) -> Text:
    def change(name: str) -> Text:
        label = after.label(name)
        (was_zh, was_en), (zh, en) = (
            [excerpt(each.show(name, "zh")) or "空白", excerpt(each.show(name, "en")) or "blank"]
            for each in (before, after)
        )
        if not before.show(name, "zh"):
            return Text(f"{label.zh} {zh}", f"{label.en.lower()} {en}")
        return Text(f"{label.zh}由 {was_zh} 改為 {zh}", f"{label.en.lower()} from {was_en} to {en}")

    return joined(change(each) for each in names if getattr(before, each) != getattr(after, each))


def _note_logged_fields(
    decision: Decision, register: Register[Any], before: Record, after: Record
) -> None:
    if (what := _changes(before, after, register.logged)).zh:
        title, name = register.title, register.subject(after)
        number = getattr(after, "number", "")
        zh, en = (
            " ".join(dict.fromkeys(filter(None, (kind, number, each))))
            for kind, each in zip(title, name, strict=True)
        )
        decision.note(f"{zh}：{what.zh}", f"{en}: {what.en}")


def _wrong(decision: Decision, before: Toll, after: Toll) -> list[str]:
    """Returns the figures that this command corrects. Any others that it changes really moved."""
    moved = [
        name
        for name in Toll.declared()
        if getattr(before, name) not in (None, getattr(after, name))
    ]
    fell = [name for name in moved if (getattr(after, name) or 0) < getattr(before, name)]
    if decision.values.get("correction") or decision.event in _IN_THE_REGISTER:
        return moved
    if decision.event in _TAKING_BACK:
        return fell
    # The dead and the rescued never become fewer, and the injured do so only by dying.
    final = {"dead", "rescued"} | (set() if "dead" in moved else {"injured"})
    return [name for name in fell if name in final and decision.event in _REPORTING]


def _is_personal(decision: Decision) -> bool:
    return decision.event.startswith(("casualty.", UNDONE))


def typed_reason(decision: Decision) -> str:
    """Returns the sender's reason, unless it was typed on the casualty register."""
    return "" if _is_personal(decision) else decision.given(Reason).reason


def _note_toll(decision: Decision, after: Incident) -> None:
    personal = _is_personal(decision)
    old, new = toll(decision.incident), toll(after)
    reason = _IN_THE_REGISTER.get(decision.event, Text(typed_reason(decision), ""))
    corrections = [
        Correction(
            figure=name,
            was=getattr(old, name),
            now=getattr(new, name),
            reason=reason.zh,
            english=reason.en,
        )
        for name in _wrong(decision, old, new)
    ]
    for each in corrections:
        decision.save_record(CORRECTIONS, f"{decision.command_id}:{each.figure}", each)
    if corrections:
        said = corrected(corrections)
        key = not personal or any(each.figure == "dead" for each in corrections)
        decision.note(f"更正：{said.zh}", f"Correction: {said.en}", key=key, why=False)
    moved = difference(old.model_copy(update={each.figure: each.now for each in corrections}), new)
    if moved.zh:
        zh, en = ("名冊更新", "Casualty register") if personal else ("人數更新", "Toll")
        # An evacuation is told by its counts. The roll's marks come one household at a time.
        corrects = any(each.figure == "evacuated" for each in corrections)
        key = old.evacuated != new.evacuated and not (personal or corrects)
        decision.note(f"{zh}：{moved.zh}", f"{en}: {moved.en}", key=key, why=not personal)
    elif personal and not corrections:
        _note_triage(decision, after)
    elif not corrections:
        _note_overruled_report(decision, new)


def _note_overruled_report(decision: Decision, shown: Toll) -> None:
    """Logs a reported total that moves no figure, because a register holds more people."""
    for name, total in decision.sent(Toll).items() if decision.event == "toll.changed" else ():
        label, count = Toll.label(name), getattr(shown, name)
        if total is not None and total < (count or 0):
            decision.note(
                f"回報{label.zh} {total:,} 人，少於已登記的 {count:,} 人，仍以登記為準",
                f"{label.en} was reported as {total:,}, but the {count:,} on the register stand",
            )


def _note_triage(decision: Decision, after: Incident) -> None:
    old, new = triaged(decision.incident), triaged(after)
    steps = joined(
        Text(*(f"{name} {old[each]} → {new[each]}" for name in each.label))
        for each in Triage
        if old[each] != new[each]
    )
    if steps.zh:
        decision.note(f"檢傷更新：{steps.zh}", f"Triage: {steps.en}", why=False)


def _note_ended_warnings(decision: Decision, after: Incident, kinds: set[str], title: Text) -> None:
    ended = ended_by(decision.incident, after, kinds, decision.now)
    if not ended:
        return
    named = joined(
        [*(each.text for each in ended[:MOST_NAMED]), *[Text("…", "…")] * (len(ended) > MOST_NAMED)]
    )
    what = _edited(decision)
    zh, en = (f"（{what.zh}）", f" ({what.en})") if what.zh else ("", "")
    decision.note(
        f"{title.zh}{zh}，不再警示：{named.zh}",
        f"{title.en}{en}. No longer a warning: {named.en}",
        why=not decision.event.startswith("casualty."),
    )


def _edited(decision: Decision) -> Text:
    """Describes the changes to the command's own entry, leaving out whatever is private."""
    for (kind, entry_id), record in decision.written.items():
        register = REGISTERS[kind]
        before = decision.incident.entry(register, entry_id)
        if before and record and not register.personal:
            shown = (name for name, each in record.declared().items() if not each.field.private)
            return _changes(before.record, record, shown)
    return Text("", "")
