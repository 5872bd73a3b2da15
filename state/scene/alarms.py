"""Stopping work or evacuating, and the roll call that follows."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from forms.fields import Flag, Line, Moment, Problem, Record, Text
from forms.fields.times import clock_on, earlier, roc
from forms.scene.alarms import Alarm, AlarmKind, Call, Reach
from forms.scene.crews import Crew
from state.command import command, striking
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict, Offer
from state.registers import ALARMS, CALLS, CREWS
from state.roles import COMMAND_STAFF, READERS, STAFF, Actor


class Anyway(Record):
    anyway: Annotated[bool, Flag("仍要執行", "Anyway", hidden=True)] = False


class Over(Record):
    lifted_at: Annotated[
        datetime | None,
        Moment(
            "解除時間",
            "Lifted",
            hint=Text(
                "留空表示仍有效，會發出警報", "Blank means that it stands, and sounds the alarm"
            ),
        ),
    ] = None


class ForAlarm(Record):
    alarm: Annotated[str, Line("警報", "Alarm", required=True, hidden=True, limit=200)]


@derived
def sounding(incident: Incident) -> Entry[Alarm] | None:
    """Returns the alarm that is in force, if any.

    There is at most one: a new order ends the last.
    """
    return next((each for each in incident.newest(ALARMS) if not each.record.lifted_at), None)


def ordered_at(alarm: Entry[Alarm]) -> datetime:
    return alarm.first.stamp.happened_at


def stood_at(alarm: Entry[Alarm], moment: datetime) -> bool:
    lifted_at = alarm.record.lifted_at
    return ordered_at(alarm) <= moment and (lifted_at is None or moment < lifted_at)


@derived
def lifted(incident: Incident) -> list[Entry[Alarm]]:
    """Returns the alarms that have been lifted, in the order in which they were given."""
    return sorted(
        (each for each in incident.entries(ALARMS) if each.record.lifted_at), key=ordered_at
    )


@dataclass(frozen=True)
class RollCall:
    """The crews and devices that have to answer the alarm that is in force."""

    alarm: Entry[Alarm]
    # The crews that have been inside at any time since the order, with those not heard from first.
    crews: list[Entry[Crew]]
    calls: list[Entry[Call]]  # one for each device, those least reached first

    def silent(self, crew: Crew) -> bool:
        return bool(crew.inside) and crew.answered_alarm_id != self.alarm.id

    def count(self, reach: Reach) -> int:
        return sum(call.record.reach is reach for call in self.calls)

    @property
    def inside(self) -> int:
        return sum(crew.record.inside for crew in self.crews)


@derived
def roll_call(incident: Incident) -> RollCall | None:
    alarm = sounding(incident)
    if alarm is None:
        return None
    since, order = ordered_at(alarm), list(Reach)
    crews = [
        entry
        for entry in incident.entries(CREWS)
        if entry.record.inside
        or (entry.record.entered_at and (entry.record.out_at or since) >= since)
    ]
    crews.sort(key=lambda each: (not each.record.inside, each.record.answered_alarm_id == alarm.id))
    calls = [entry for entry in incident.entries(CALLS) if entry.record.alarm_id == alarm.id]
    return RollCall(alarm, crews, sorted(calls, key=lambda call: order.index(call.record.reach)))


def _call(decision: Decision, alarm_id: str, device: Actor, reach: Reach) -> None:
    entry_id = f"{alarm_id}:{device.device}"
    known = decision.incident.entry(CALLS, entry_id)
    told_at, answered_at = (
        (known.record.told_at, known.record.answered_at) if known else (None, None)
    )
    call = Call(
        alarm_id=alarm_id,
        device_id=device.device,
        name=device.name,
        post=device.title,
        told_at=told_at or (None if reach is Reach.NOT_TOLD else decision.saved_at),
        answered_at=answered_at or (decision.saved_at if reach is Reach.ANSWERED else None),
    )
    decision.save_record(CALLS, entry_id, call)


def _anyway(decision: Decision, question: Text, answer: Text) -> None:
    if not decision.given(Anyway).anyway:
        raise Conflict(*question, offers=[Offer(answer, {"anyway": True})])


def _note_order(decision: Decision, alarm: Alarm) -> None:
    label = alarm.kind.label
    cause = Text(f"：{alarm.message}", f": {alarm.message}") if alarm.message else Text("", "")
    decision.note(f"下令{label.zh}{cause.zh}", f"Order: {label.en}{cause.en}", key=True)


def _require_after(ordered: datetime, ended: datetime, field: str) -> None:
    if earlier(ended, ordered):
        raise Problem(
            f"解除時間：{roc(ended)} 早於下令的 {roc(ordered)}",
            f"Lifted: {roc(ended)} is before the order, at {roc(ordered)}",
            field,
        )


def _record_past(decision: Decision, alarm: Alarm, ended: datetime) -> None:
    """Records a late entry of an order that has already been lifted.

    No alarm sounds, and any order that is in force stays in force.
    """
    if not decision.values.get("at"):
        raise Problem(
            "實際發生時間：補登時必須填寫", "When it happened: is required for a late entry", "at"
        )
    _require_after(decision.at, ended, "lifted_at")
    ended, label = min(max(ended, decision.at), decision.saved_at), alarm.kind.label
    for each in lifted(decision.incident):
        if each.record.kind is alarm.kind and stood_at(each, decision.at):
            at = roc(ordered_at(each))
            known = Text(f"已登記 {at} 的{label.zh}", f'"{label.en}" of {at} is on record already')
            _anyway(decision, known, Text("是另一次，照樣補登", "This is another: record it"))
    decision.save_record(ALARMS, decision.command_id, alarm.model_copy(update={"lifted_at": ended}))
    _note_order(decision, alarm)
    decision.note(f"解除{label.zh}", f'"{label.en}" lifted', at=ended, key=True)


def _require_lifted(decision: Decision, entry: Entry[Alarm]) -> None:
    if not entry.record.lifted_at:
        raise Conflict("這道命令仍有效，請先解除", "this order stands: lift it first", "entry")


strike_alarm = striking("alarm", ALARMS, COMMAND_STAFF, _require_lifted)


@command(
    "alarm.raise",
    "alarm.raised",
    Text("停工／撤離", "Stop or evacuate"),
    COMMAND_STAFF,
    Alarm,
    Late,
    Over,
    Anyway,
)
def raise_alarm(decision: Decision) -> None:
    alarm, incident = decision.given(Alarm), decision.incident
    if ended := decision.given(Over).lifted_at:
        _record_past(decision, alarm, ended)
        return
    latest = sounding(incident) or next(reversed(lifted(incident)), None)
    label, again = alarm.kind.label, Text("仍要下達", "Order it anyway")
    lifted_at = latest.record.lifted_at if latest else None
    overtaken = lifted_at and decision.at < lifted_at and not decision.live
    if latest and lifted_at and overtaken and latest.record.kind is alarm.kind:
        at = clock_on(decision.now, lifted_at)
        late = Text(
            f"這道命令還沒送達，{label.zh}已於 {at} 解除",
            f'"{label.en}" was lifted at {at}, while this order was on its way',
        )
        _anyway(decision, late, again)
    if latest and not lifted_at:
        if decision.at < ordered_at(latest) and not decision.live:
            at, newer = clock_on(decision.now, ordered_at(latest)), latest.record.kind.label
            stale = Text(
                f"這道命令還沒送達，{at} 已另下令{newer.zh}",
                f'"{newer.en}" was ordered at {at}, while this order was on its way',
            )
            # A delayed evacuation needs no confirmation if the newer order only stops work.
            if latest.record.kind is AlarmKind.EVACUATE or alarm.kind is AlarmKind.STOP_WORK:
                _anyway(decision, stale, again)
        if (latest.record.kind, alarm.kind) == (AlarmKind.EVACUATE, AlarmKind.STOP_WORK):
            weaker = Text("撤離命令仍有效，改為停工會結束撤離", "This would end the evacuation")
            _anyway(decision, weaker, again)
        decision.set_fields(latest, lifted_at=max(decision.at, ordered_at(latest)))
    decision.save_record(ALARMS, decision.command_id, alarm)
    _call(decision, decision.command_id, decision.actor, Reach.ANSWERED)
    for device in decision.surroundings.screens(decision.incident.id):
        if device.device != decision.actor.device:
            _call(decision, decision.command_id, device, Reach.NOT_TOLD)
    _note_order(decision, alarm)


@command("alarm.receive", "alarm.received", Text("警報已顯示", "Alarm shown"), READERS, Target)
def receive(decision: Decision) -> None:
    """Records that a screen has shown the alarm. The screen sends this command automatically."""
    _call(decision, decision.target(ALARMS).id, decision.actor, Reach.TOLD)


@command("alarm.answer", "alarm.answered", Text("收到", "Acknowledge"), READERS, Target)
def answer(decision: Decision) -> None:
    _call(decision, decision.target(ALARMS).id, decision.actor, Reach.ANSWERED)


@command(
    "alarm.hush", "alarm.hushed", Text("大螢幕靜音", "Silence the wall"), COMMAND_STAFF, Target
)
def hush_walls(decision: Decision) -> None:
    """Silences the alarm on the walls, which may have no input device to acknowledge it with."""
    decision.set_fields(decision.target(ALARMS), walls_hushed=True)


@command(
    "crew.answer",
    "crew.answered",
    Text("無線電已回應", "Answered by radio"),
    STAFF,
    Target,
    ForAlarm,
)
def crew_answers(decision: Decision) -> None:
    entry, alarm = decision.target(CREWS), sounding(decision.incident)
    current = alarm and alarm.id == decision.given(ForAlarm).alarm
    if alarm and current and entry.record.answered_alarm_id != alarm.id:
        who = decision.set_fields(entry, answered_alarm_id=alarm.id).called()
        decision.note(f"點名：{who.zh} 已回應", f"Roll call: {who.en} has answered")


@command(
    "alarm.lift",
    "alarm.lifted",
    Text("解除警報", "All clear"),
    COMMAND_STAFF,
    Target,
    Reason,
    Anyway,
    Late,
)
def lift(decision: Decision) -> None:
    entry, roll = decision.target(ALARMS), roll_call(decision.incident)
    if roll is None:
        return
    if roll.alarm.id != entry.id:
        raise Conflict("之後另有新的命令，仍然有效", "a newer order is in force", "entry")
    if decision.late:
        _require_after(ordered_at(entry), decision.at, "at")
    silent = sum(crew.record.inside for crew in roll.crews if roll.silent(crew.record))
    if silent:
        unheard = Text(f"熱區內還有 {silent} 人沒有回應", f"{silent} inside have not answered")
        _anyway(decision, unheard, Text("仍要解除", "Lift it anyway"))
    label = decision.set_fields(entry, lifted_at=max(decision.at, ordered_at(entry))).kind.label
    answered, devices = roll.count(Reach.ANSWERED), len(roll.calls)
    decision.note(
        f"解除{label.zh}：熱區內 {roll.inside} 人，未回應 {silent} 人；"
        f"裝置回應 {answered}/{devices}",
        f'"{label.en}" lifted: {roll.inside} inside, {silent} of them not heard from; '
        f"{answered}/{devices} devices answered",
        key=True,
    )
