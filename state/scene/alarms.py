"""Raises and lifts alarms: orders to stop work or evacuate, and distress calls."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from forms.fields import Flag, Line, Link, Moment, Problem, Record, Text
from forms.fields.times import clock_on, earlier, roc, span_in_words
from forms.released import names_from
from forms.scene.alarms import Alarm, AlarmKind, Call, Reach
from state.command import command, striking
from state.crews.roll_calls import call_one, call_the_roll, unanswered
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.features.sites import site_names
from state.refusal import Conflict, Forbidden, Offer
from state.registers import ALARMS, CALLS, CREWS
from state.roles import COMMAND_STAFF, READERS, STAFF, Actor, Role
from state.scene.standing_alarms import (
    lifted,
    maydays,
    order_for,
    ordered_at,
    orders,
    roll_call_of,
    stood_at,
    title_of,
)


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
    alarm: Annotated[str, Line("警報", "Alarm", hidden=True, limit=200)] = ""


class Resuming(Record):
    reason: Annotated[str, Line("解除的理由", "Why", limit=300, picks="resuming")] = ""
    decided_by: Annotated[
        str, Line("決定的人", "Decided by", limit=40, hint=Text("留空即為你", "Blank means you"))
    ] = ""


class InDistress(Record):
    crew_id: Annotated[str, Link("求救的小組", "Crew in distress", to="crews", required=True)]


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
        is_wall=device.role is Role.WALL,
        told_at=told_at or (None if reach is Reach.NOT_TOLD else decision.saved_at),
        answered_at=answered_at or (decision.saved_at if reach is Reach.ANSWERED else None),
    )
    decision.save_record(CALLS, entry_id, call)


def _anyway(decision: Decision, question: Text, answer: Text) -> None:
    if not decision.given(Anyway).anyway:
        raise Conflict(*question, offers=[Offer(answer, {"anyway": True})])


def _note_order(decision: Decision, alarm: Alarm) -> None:
    label = title_of(decision.incident, alarm)
    cause = Text(f"：{alarm.message}", f": {alarm.message}") if alarm.message else Text("", "")
    zh, en = ("", "") if alarm.kind is AlarmKind.MAYDAY else ("下令", "Order: ")
    decision.note(f"{zh}{label.zh}{cause.zh}", f"{en}{label.en}{cause.en}", key=True)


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
    if decision.actor.role not in COMMAND_STAFF:
        raise Forbidden("只有指揮組能解除警報", "only command lifts an alarm", "lifted_at")
    if not decision.values.get("at"):
        raise Problem(
            "實際發生時間：補登時必須填寫", "When it happened: is required for a late entry", "at"
        )
    _require_after(decision.at, ended, "lifted_at")
    ended, label = (
        min(max(ended, decision.at), decision.saved_at),
        title_of(decision.incident, alarm),
    )
    for each in lifted(decision.incident):
        if _is_like(each.record, alarm) and stood_at(each, decision.at):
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


def _is_like(one: Alarm, other: Alarm) -> bool:
    return (one.kind, one.site_id, one.crew_id) == (other.kind, other.site_id, other.crew_id)


def _stands_beside(earlier_one: Alarm, alarm: Alarm) -> bool:
    """Says whether a stop in force has a cause of its own, which the new stop does not repeat."""
    both_stops = earlier_one.kind is alarm.kind is AlarmKind.STOP_WORK
    standing = both_stops and not earlier_one.lifted_at
    return standing and earlier_one.message not in {"", alarm.message}


def _supersede(decision: Decision, alarm: Alarm) -> None:
    """Ends the orders that stand for the same site, and asks first if that may be a mistake.

    An order for all sites and an order for one never end each other, and neither do two stops with
    different causes. Otherwise, lifting a short stop for listening would send crews back into a
    building that is moving.
    """
    incident = decision.incident
    here = [
        each
        for each in (*lifted(incident), *reversed(orders(incident)))
        if each.record.covers("") and each.record.site_id == alarm.site_id
        if not _stands_beside(each.record, alarm)
    ]
    if not here:
        return
    latest, label, again = here[-1], title_of(incident, alarm), Text("仍要下達", "Order it anyway")
    if lifted_at := latest.record.lifted_at:
        if decision.at < lifted_at and not decision.live and latest.record.kind is alarm.kind:
            at = clock_on(decision.now, lifted_at)
            late = Text(
                f"這道命令還沒送達，{label.zh}已於 {at} 解除",
                f'"{label.en}" was lifted at {at}, while this order was on its way',
            )
            _anyway(decision, late, again)
        return
    weakens = (latest.record.kind, alarm.kind) == (AlarmKind.EVACUATE, AlarmKind.STOP_WORK)
    if weakens and decision.actor.role not in COMMAND_STAFF:
        raise Conflict(
            "撤離命令仍有效，只有指揮組能改為停工",
            "An evacuation stands, and only command can reduce it to a stop",
            "kind",
        )
    if decision.at < ordered_at(latest) and not decision.live:
        at, newer = clock_on(decision.now, ordered_at(latest)), title_of(incident, latest.record)
        stale = Text(
            f"這道命令還沒送達，{at} 已另下令{newer.zh}",
            f'"{newer.en}" was ordered at {at}, while this order was on its way',
        )
        # A delayed evacuation needs no confirmation if the newer order only stops work.
        if latest.record.kind is AlarmKind.EVACUATE or alarm.kind is AlarmKind.STOP_WORK:
            _anyway(decision, stale, again)
    if weakens:
        weaker = Text("撤離命令仍有效，改為停工會結束撤離", "This would end the evacuation")
        _anyway(decision, weaker, again)
    for each in here:
        if not each.record.lifted_at:
            decision.set_fields(each, lifted_at=max(decision.at, ordered_at(each)))


@command(
    "alarm.raise",
    "alarm.raised",
    Text("發出警報", "Raise an alarm"),
    STAFF,
    Alarm,
    Late,
    Over,
    Anyway,
)
def raise_alarm(decision: Decision) -> None:
    """Gives an order or a distress call. Nothing that stands can hold up a distress call."""
    alarm, incident = decision.given(Alarm), decision.incident
    distress = alarm.kind is AlarmKind.MAYDAY
    for_one_site = not distress and len(site_names(incident)) > 1
    alarm = alarm.model_copy(
        update={"site_id": alarm.site_id * for_one_site, "crew_id": alarm.crew_id * distress}
    )
    if ended := decision.given(Over).lifted_at:
        _record_past(decision, alarm, ended)
        return
    calling = {each.record.crew_id: each for each in maydays(incident) if each.record.crew_id}
    if first := calling.get(alarm.crew_id):  # Several people have heard one call on the radio.
        at = max(decision.at, first.record.repeated_at or decision.at)
        decision.set_fields(first, repeated_at=at)
        _note_order(decision, alarm)
        return
    if distress:
        call_the_roll(decision, but={alarm.crew_id, *calling})
    else:
        _supersede(decision, alarm)
    decision.save_record(ALARMS, decision.command_id, alarm)
    _call(decision, decision.command_id, decision.actor, Reach.ANSWERED)
    for device in decision.surroundings.screens(decision.incident.id):
        if device.device != decision.actor.device:
            _call(decision, decision.command_id, device, Reach.NOT_TOLD)
    _note_order(decision, alarm)


@command(
    "alarm.name_crew",
    "alarm.crew_named",
    Text("是哪一組求救", "Say which crew"),
    STAFF,
    Target,
    InDistress,
)
def name_crew(decision: Decision) -> None:
    entry = decision.target(ALARMS)
    if entry.record.kind is not AlarmKind.MAYDAY:
        raise Conflict("這不是求救", "this is not a distress call", "entry")
    named = decision.set_fields(entry, crew_id=decision.given(InDistress).crew_id)
    if named != entry.record:
        _note_order(decision, named)
        # The crew that was named before was left out of the roll call, and must now answer it.
        call_one(decision, entry.record.crew_id, decision.now.replace(microsecond=0))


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
    """Records a crew's answer to the roll call and, if `alarm` names it, to an order."""
    incident, entry = decision.incident, decision.target(CREWS)
    crew, order, values = entry.record, order_for(incident, entry), dict[str, object]()
    if order and order.id == decision.given(ForAlarm).alarm != crew.answered_alarm_id:
        values["answered_alarm_id"] = order.id
    # A live answer is to whatever has been called by now, whatever the clocks say.
    at = max(decision.at, decision.now) if decision.live else decision.at
    owed = unanswered(incident, decision.now).get(entry.id)
    if owed and at >= max(owed.since, crew.called_at or owed.since):
        values["heard_at"] = at
    if values:
        who = decision.set_fields(entry, **values).called()
        late = span_in_words(at - owed.since) if owed and owed.overdue else None
        zh, en = (f"（遲 {late.zh}）", f", {late.en} late") if late else ("", "")
        decision.note(f"點名：{who.zh} 已回應{zh}", f"Roll call: {who.en} has answered{en}")


def _refuse_if_called_again(decision: Decision, alarm: Alarm) -> None:
    """Keeps an all clear that waited offline from ending a newer call by the same crew."""
    if alarm.repeated_at and not decision.live and decision.saved_at < alarm.repeated_at:
        at = clock_on(decision.now, alarm.repeated_at)
        raise Conflict(
            f"解除還沒送達，這一組已於 {at} 再次求救。確認安全後請重新解除",
            f"The crew called MAYDAY again at {at}, while this was on its way. "
            "Lift it afresh once they are safe",
            "entry",
        )


def _still_out_of_contact(decision: Decision, entry: Entry[Alarm]) -> Text:
    """Asks before an alarm is lifted while crews are silent, and returns the count for the log."""
    roll = roll_call_of(decision.incident, entry)
    answered, devices = roll.count(Reach.ANSWERED), len(roll.calls)
    if entry.record.kind is AlarmKind.MAYDAY:
        owed = unanswered(decision.incident, decision.now).values()
        silent = sum(e.entry.record.inside for e in owed if e.entry.id != entry.record.crew_id)
    else:
        silent = sum(crew.record.inside for crew in roll.crews if roll.silent(crew.record))
    if silent:
        unheard = Text(f"熱區內還有 {silent} 人沒有回應", f"{silent} inside have not answered")
        _anyway(decision, unheard, Text("仍要解除", "Lift it anyway"))
    return Text(
        f"熱區內 {roll.inside} 人，未回應 {silent} 人；裝置回應 {answered}/{devices}",
        f"{roll.inside} inside, {silent} of them not heard from; "
        f"{answered}/{devices} devices answered",
    )


@command(
    "alarm.lift",
    "alarm.lifted",
    Text("解除警報", "All clear"),
    COMMAND_STAFF,
    Target,
    Resuming,
    Anyway,
    Late,
)
def lift(decision: Decision) -> None:
    entry, given = decision.target(ALARMS), decision.given(Resuming)
    if entry.record.lifted_at:
        same_site = (e.record.site_id == entry.record.site_id for e in orders(decision.incident))
        if entry.record.covers("") and any(same_site):
            raise Conflict("之後另有新的命令，仍然有效", "a newer order is in force", "entry")
        return
    _refuse_if_called_again(decision, entry.record)
    if decision.late:
        _require_after(ordered_at(entry), decision.at, "at")
    counts, label = (
        _still_out_of_contact(decision, entry),
        title_of(decision.incident, entry.record),
    )
    decision.set_fields(
        entry,
        lifted_at=max(decision.at, ordered_at(entry)),
        lifted_by=given.decided_by or decision.actor.known_as.zh,
        lifted_because=given.reason,
    )
    by = given.decided_by
    zh, en = (f"；由 {by} 決定", f"; decided by {by}") if by else ("", "")
    decision.note(
        f"解除{label.zh}：{counts.zh}{zh}", f'"{label.en}" lifted: {counts.en}{en}', key=True
    )


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from("state.scene.standing_alarms")
