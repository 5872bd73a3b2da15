"""The commands by which a controller writes a scenario, and steers it during the drill.

Trainees read the log, so these commands write a line in it only about an inject that is released.
"""

from typing import Annotated

from forms.drill import MOST_INJECTS, MOST_MINUTES, DrillClock, Inject, Outline, ScriptedInject
from forms.fields import Flag, Problem, Record, Text
from state.command import command
from state.decision import Decision, Target
from state.drill.control import CONTROL, require_known_response, require_scenario
from state.drill.timeline import clock_of, release_time, script
from state.refusal import Conflict, NotFound, Offer
from state.registers import INJECTS, ONLY, SCENARIO

_RELEASE_NOW = Text("立即發布", "Release now")


class Timing(Record):
    """The sender's answers to the questions that an inject's minute can raise."""

    at_once: Annotated[bool, Flag(*_RELEASE_NOW, hidden=True)] = False
    lengthen: Annotated[bool, Flag("延長演練", "Lengthen the drill", hidden=True)] = False


def _clock(decision: Decision) -> DrillClock:
    require_scenario(decision)
    return clock_of(decision.incident, decision.now)


def _open_clock(decision: Decision) -> DrillClock:
    clock = _clock(decision)
    if clock.ended:
        raise Conflict("演練已經結束", "the drill is over")
    return clock


def _target(decision: Decision) -> tuple[str, ScriptedInject]:
    """Returns the inject that a command names by its id, or that a program names by its number."""
    entry = decision.given(Target).entry
    for id, inject in script(decision.incident).items():
        if entry in (id, str(inject.number)):
            return id, inject
    raise NotFound("腳本裡已經沒有這個狀況", "the scenario no longer has this inject", "entry")


def _already_released(inject: ScriptedInject, field: str | None = None) -> Conflict:
    return Conflict(
        f"「{inject.title}」已經發布，不能改時間或保留。可以撤回",
        f'"{inject.title}" has been released, so it cannot be moved or held. You can withdraw it',
        field,
    )


def _released_now(decision: Decision, inject: ScriptedInject, clock: DrillClock) -> ScriptedInject:
    if clock.began is None:
        raise Conflict("演練還沒開始", "the drill has not begun")
    minute = clock.minute if inject.minute is None else inject.minute
    return inject.model_copy(update={"released_at": decision.now, "held": False, "minute": minute})


def _make_room_for(decision: Decision, inject: ScriptedInject) -> None:
    """Asks whether to lengthen the drill if it would be over by an inject's minute."""
    scenario = decision.incident.the(SCENARIO)
    if inject.minute is None or inject.minute < scenario.minutes:
        return
    minutes = min(inject.minute + inject.within, MOST_MINUTES)
    if minutes > inject.minute and decision.given(Timing).lengthen:
        decision.save_record(SCENARIO, ONLY, scenario.model_copy(update={"minutes": minutes}))
        return
    longer = Text(f"把演練延長為 {minutes} 分鐘", f"Lengthen the drill to {minutes} minutes")
    raise Conflict(
        f"第幾分鐘：演練只有 {scenario.minutes} 分鐘，第 {inject.minute} 分鐘時已結束",
        f"Minute: the drill lasts {scenario.minutes} minutes, so it is over by {inject.minute}",
        "minute",
        offers=[Offer(longer, {"lengthen": True})] * (minutes > inject.minute),
    )


def _schedule(
    decision: Decision, id: str, inject: ScriptedInject, clock: DrillClock, *, may_hold: bool = True
) -> None:
    """Saves an inject that trainees have not seen.

    It is never released in the past, because its time limit would then have run unseen.
    """
    require_known_response(inject)
    _make_room_for(decision, inject)
    if decision.given(Timing).at_once:
        inject = _released_now(decision, inject, clock)
    elif release_time(inject, clock):
        hold = Offer(Text("先保留", "Hold it"), {"held": True})
        raise Conflict(
            f"第幾分鐘：演練已到第 {clock.minute} 分鐘，第 {inject.minute} 分鐘已經過了",
            f"Minute: the drill is at minute {clock.minute}, so minute {inject.minute} has passed",
            "minute",
            offers=[Offer(_RELEASE_NOW, {"at_once": True}), *[hold] * may_hold],
        )
    decision.save_record(INJECTS, id, inject)


@command(
    "drill.set",
    "drill.changed",
    Text("腳本設定", "Scenario settings"),
    CONTROL,
    Outline,
    edits=True,
)
def set_outline(decision: Decision) -> None:
    clock, before = _clock(decision), decision.incident.the(SCENARIO)
    after = decision.with_sent_fields(SCENARIO, ONLY, revised=True)
    if after.minutes != before.minutes:
        _open_clock(decision)
        coming = (e for e in script(decision.incident).values() if not release_time(e, clock))
        last = max([clock.minute, *(each.minute or 0 for each in coming)])
        if after.minutes <= last:
            raise Problem(
                f"長度（分鐘）：演練或狀況已排到第 {last} 分鐘，長度必須大於它",
                f"Minutes: the drill or one of its injects reaches minute {last}. Give more",
                "minutes",
            )
    decision.save_record(SCENARIO, ONLY, after)
    if clock.began and after.scoring is not before.scoring:
        label = after.scoring.label
        decision.note(f"演練計分方式改為：{label.zh}", f"The drill is now scored by: {label.en}")


@command(
    "inject.add",
    "inject.added",
    Text("新增狀況", "Add an inject"),
    CONTROL,
    Inject,
    Timing,
    folded=("notes", "sheet"),
)
def add_inject(decision: Decision) -> None:
    clock, incident = _open_clock(decision), decision.incident
    if len(script(incident)) >= MOST_INJECTS:
        raise Problem(f"最多 {MOST_INJECTS} 則狀況", f"at most {MOST_INJECTS} injects")
    # A removed inject keeps its number, but those of an earlier scenario are free again.
    loaded = incident.entry(SCENARIO)
    assert loaded
    since = loaded.setter_of("load_id").seq
    entries = (each for each in incident.entries(INJECTS, struck=True) if each.seq > since)
    number = 1 + max([len(loaded.record.injects), *(each.record.number for each in entries)])
    inject = ScriptedInject(**decision.sent(Inject), number=number)
    _schedule(decision, decision.command_id, inject, clock)


@command(
    "inject.edit",
    "inject.edited",
    Text("修改狀況", "Edit the inject"),
    CONTROL,
    Target,
    Inject,
    Timing,
    edits=True,
    folded=("notes", "sheet"),
)
def edit_inject(decision: Decision) -> None:
    clock, (id, before) = _open_clock(decision), _target(decision)
    if decision.incident.entry(INJECTS, id):
        after = decision.with_sent_fields(INJECTS, id)
    else:
        after = before.model_copy(update=decision.sent(Inject))
    if not release_time(before, clock):
        _schedule(decision, id, after, clock)
        return
    changed = {name for name, value in vars(after).items() if value != getattr(before, name)}
    if changed & {"minute", "held"}:
        raise _already_released(before, "minute")
    require_known_response(after)
    decision.save_record(INJECTS, id, after)
    if changed - {"notes"}:
        decision.note(f"管制官更正狀況「{after.title}」", f'Inject "{after.title}" was corrected')


@command("inject.remove", "inject.removed", Text("刪除狀況", "Remove the inject"), CONTROL, Target)
def remove_inject(decision: Decision) -> None:
    """Removes a coming inject. One that trainees have seen is withdrawn, and keeps its answers."""
    clock, (id, inject) = _clock(decision), _target(decision)
    if not release_time(inject, clock):
        decision.save_record(INJECTS, id, inject, struck=True)
    elif not inject.withdrawn:
        decision.save_record(INJECTS, id, inject.model_copy(update={"withdrawn": True}))
        decision.note(
            f"管制官撤回狀況「{inject.title}」，不計分",
            f'Inject "{inject.title}" was withdrawn, and is not scored',
        )


@command("inject.hold", "inject.held", Text("保留", "Hold"), CONTROL, Target)
def hold_inject(decision: Decision) -> None:
    clock, (id, inject) = _open_clock(decision), _target(decision)
    if release_time(inject, clock):
        raise _already_released(inject)
    decision.save_record(INJECTS, id, inject.model_copy(update={"held": True}))


@command(
    "inject.resume", "inject.resumed", Text("取消保留", "Stop holding"), CONTROL, Target, Timing
)
def resume_inject(decision: Decision) -> None:
    clock, (id, inject) = _open_clock(decision), _target(decision)
    if inject.held:
        _schedule(decision, id, inject.model_copy(update={"held": False}), clock, may_hold=False)


@command("inject.release", "inject.released", _RELEASE_NOW, CONTROL, Target)
def release_inject(decision: Decision) -> None:
    clock, (id, inject) = _open_clock(decision), _target(decision)
    if not release_time(inject, clock):
        decision.save_record(INJECTS, id, _released_now(decision, inject, clock))
