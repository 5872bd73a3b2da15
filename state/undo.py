"""Takes back a mistaken tap with a new event that restores what the tap changed.

Only the commands in `UNDOABLE` can be taken back. Alarms, signatures and whatever goes to another
station are left out on purpose, because other people act on those at once.
"""

from dataclasses import dataclass
from typing import Annotated, Any

from forms.fields import Line, Record, Text
from forms.fields.text import joined
from forms.fields.times import clock
from forms.scene.casualties import HomeVisits, Identification, Release, Stay
from state.command import COMMANDS, Command, command
from state.decision import Decision
from state.entry import Entry, Stamp
from state.event import UNDONE
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import ASSIGNMENTS, CASUALTIES, CREWS, TRIPS, Register
from state.roles import STAFF
from state.scene.crew_lines import in_full
from state.scene.standing_alarms import maydays
from state.scene.toll import census
from state.staff.closing import refuse_if_closed


@dataclass(frozen=True)
class Undoable:
    """How one type of command is taken back."""

    # Only these registers are restored. Log lines stay, and followers work out the rest again.
    registers: tuple[Register[Any], ...]
    # If any are given, the command can be taken back only when it changed no other field.
    fields: tuple[str, ...] = ()
    # With this set, a later change to any field of the entry stands in the way, and not only a
    # change to a field that the command set.
    whole: bool = False
    # A later change to one of these fields stands in the way too, because it builds on the command.
    built_on_by: tuple[str, ...] = ()


_PROGRESS = ("status", "acknowledged_at", "acknowledged_by")
# A crew that is out is made up anew for its next stay, and is then no longer the one that was in.
_MAKE_UP = ("people", "came_out", "members", "entered_at")
# Whoever has been housed, signed in, identified or released since has been seen by somebody.
_SIGHTINGS = tuple(
    name for each in (Stay, HomeVisits, Identification, Release) for name in each.declared()
)
_A_STATUS = Undoable((CASUALTIES,), built_on_by=_SIGHTINGS)
UNDOABLE = {
    # Any later news of a crew, such as its air, suggests that it really is inside.
    "crew.enter": Undoable((CREWS,), whole=True),
    "crew.exit": Undoable((CREWS,), built_on_by=_MAKE_UP),
    "crew.extend": Undoable((CREWS,)),
    "assignment.edit": Undoable((ASSIGNMENTS,), _PROGRESS),
    "order.acknowledge": Undoable((ASSIGNMENTS,), whole=True),
    "casualty.mark": _A_STATUS,
    "casualty.step": _A_STATUS,
    "casualty.triage": _A_STATUS,
    "casualty.leave_shelter": Undoable((CASUALTIES,)),
    "casualty.transport": Undoable((CASUALTIES, TRIPS)),
    "ambulance.return": Undoable((TRIPS,)),
}


class Mistake(Record):
    command_id: Annotated[
        str, Line("要復原的指令", "Command to undo", required=True, hidden=True, limit=128)
    ]


def _changed_fields(version: Entry[Any]) -> set[str]:
    now, before = vars(version.record), version.previous
    return {name for name in now if before is None or getattr(before.record, name) != now[name]}


def _never_undone() -> Conflict:
    return Conflict(
        "這筆不能復原。請用修改或劃除更正",
        "This cannot be undone. Edit it or strike it out",
        "command_id",
    )


def _require_undoable(decision: Decision, version: Entry[Any]) -> Command:
    """Returns the command that made a version, if this sender may take it back."""
    actor = decision.actor
    if version.stamp.actor.device != actor.device:
        raise Forbidden(
            "只有送出這筆的裝置能復原", "Only the device that sent it can undo it", "command_id"
        )
    types = (COMMANDS[each] for each in UNDOABLE)
    tapped = next((each for each in types if each.event == version.event_type), None)
    if tapped is None:
        raise _never_undone()
    if not tapped.allows(actor.role, actor.group, decision.incident.level):
        raise Forbidden("你的角色不能復原這筆", "Your role may not undo this", "command_id")
    refuse_if_closed(decision.incident, tapped)
    return tapped


def _changed_since(stamp: Stamp) -> Conflict:
    who, at = stamp.actor.known_as, clock(stamp.happened_at)
    return Conflict(
        f"沒有復原：{who.zh} 已於 {at} 更動這筆。請看目前的畫面，有誤再按「修改」",
        f"Not undone: {who.en} changed this at {at}. Check the screen, and use Edit if need be",
        "command_id",
    )


def _takes_back(later: Entry[Any], tap: Entry[Any]) -> bool:
    """Says whether a version is the undo of an earlier one, and not of some other tap."""
    if later.event_type != UNDONE or later.stamp.actor.device != tap.stamp.actor.device:
        return False
    if tap.previous is None:
        return later.struck
    shared = _changed_fields(later) & _changed_fields(tap)
    was, now = vars(tap.previous.record), vars(later.record)
    return bool(shared) and all(now[name] == was[name] for name in shared)


def _dependants(decision: Decision, made: Entry[Any]) -> list[Entry[Any]]:
    """Returns the other entries that would be left pointing at nobody if a version were undone.

    They are the distress calls of a crew that it put inside, and the listings that have been merged
    into a person whom it listed.
    """
    incident, before = decision.incident, made.previous
    if made.register is CREWS and before and made.record.inside > before.record.inside:
        calls = (each for each in maydays(incident) if each.record.crew_id == made.id)
        return [each.setter_of("crew_id") for each in calls]
    if (
        made.register is CASUALTIES
        and not before
        and (person := census(incident).items.get(made.id))
    ):
        merged = (incident.entry(CASUALTIES, each.id) for each in person.listings[1:])
        return [each.setter_of("merged_into_id") for each in merged if each]
    return []


def _is_still_in_force(decision: Decision, made: Entry[Any], rule: Undoable) -> bool:
    """Says whether a version has yet to be undone. Raises Conflict if a later change is in the way.

    Versions are compared and not values, because somebody else may have set the same value since.
    A later tap that was itself undone is not in the way.
    """
    present = decision.incident.as_written(made.register, made.id)
    assert present
    watched = set(vars(made.record)) if rule.whole else {*_changed_fields(made), *rule.built_on_by}
    in_the_way: list[Entry[Any]] = []
    cancelled: set[int] = set()  # the events of later taps that were undone, and of their undos
    for later in reversed([each for each in present.versions() if each.seq > made.seq]):
        assert later.previous
        alike = later.struck == later.previous.struck and watched.isdisjoint(_changed_fields(later))
        if alike or later.seq in cancelled:
            continue
        if undone := [each.seq for each in in_the_way if _takes_back(later, each)]:
            cancelled |= {undone[-1], later.seq}
        elif _takes_back(later, made):
            return False
        else:
            in_the_way.append(later)
        in_the_way = [each for each in in_the_way if each.seq not in cancelled]
    in_the_way += [each for each in _dependants(decision, made) if each.seq > made.seq]
    if in_the_way:
        last = max(in_the_way, key=lambda each: (each.event_type != UNDONE, each.seq))
        raise _changed_since(last.stamp)
    return True


def _restore(decision: Decision, made: Entry[Any]) -> None:
    register, before = made.register, made.previous
    present = decision.incident.entry(register, made.id)
    assert present
    values = {name: getattr(before.record, name) for name in _changed_fields(made) if before}
    record = (decision.latest(register, made.id) or present.record).model_copy(update=values)
    decision.save_record(register, made.id, record, struck=before is None or before.struck)


def _outcome(decision: Decision, made: list[Entry[Any]]) -> Text:
    """Says for the log how things stand after an undo. It names no casualty."""
    if people := {each.id for each in made if each.register is CASUALTIES}:
        return Text(f"{len(people)} 人", f"{len(people)} on the register")
    told = []
    for each in {each.id: each for each in made}.values():
        record = decision.latest(each.register, each.id) or each.record
        if each.register is CREWS:
            who = in_full(record)
            if decision.latest(CREWS, each.id) and record.inside:
                count, due = record.inside, clock(record.due)
                zh, en = f"{count} 人仍在熱區內，時限 {due}", f"{count} still inside, due at {due}"
            else:
                zh, en = "不在熱區內", "not inside"
            told.append(Text(f"{who} {zh}", f"{who}: {en}"))
        elif each.register is ASSIGNMENTS:
            status = record.status.label
            told.append(Text(f"{record.work}（{status.zh}）", f"{record.work} ({status.en})"))
        else:
            left = clock(record.left_at)
            told.append(Text(f"{left} 出發的救護車尚未返回", f"the {left} ambulance is still away"))
    return joined(told)


@command("command.undo", UNDONE, Text("復原", "Undo"), STAFF, Mistake)
def undo(decision: Decision) -> None:
    """Takes back one of the sender's own commands. A second undo of it changes nothing."""
    seq = decision.seq_of(decision.given(Mistake).command_id)
    if seq is None:
        raise NotFound(
            "指揮所沒有這筆紀錄，不必復原",
            "That was never saved, so there is nothing to undo",
            "command_id",
        )
    versions = decision.incident.between(seq - 1, seq)[1]
    if not versions:
        return
    tapped = _require_undoable(decision, versions[0])
    rule = UNDOABLE[tapped.type]
    made = [each for each in versions if each.register in rule.registers]
    if rule.fields and any(_changed_fields(each) - set(rule.fields) for each in made):
        raise _never_undone()
    if not (made and all(_is_still_in_force(decision, each, rule) for each in made)):
        return
    for version in reversed(made):
        _restore(decision, version)
    title, outcome = tapped.title, _outcome(decision, made)
    decision.note(
        f"復原誤按的「{title.zh}」：{outcome.zh}", f'"{title.en}" was undone: {outcome.en}'
    )
