"""Handovers of a seat, and the duty roster.

Form 5 changes only when the incoming person accepts, or when planning forces a takeover.
"""

from datetime import datetime, timedelta
from typing import Annotated

from forms.city.support import Asking
from forms.fields import Line, Problem, Record, Text
from forms.fields.names import name_key
from forms.organisation import Holder, Seat, group_of
from forms.staff.handover import (
    Duty,
    Handover,
    Remarks,
    Stage,
    Successor,
    Suggestion,
    who_should_command,
)
from state.command import adding, command, editing, setting, striking
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.features.organisation import chart
from state.incident import Incident, derived
from state.papers.handover import handover_log
from state.papers.writer import freeze_with_staff_copy
from state.refusal import Conflict, Offer
from state.registers import COMMAND_BASIS, DUTIES, HANDOVERS, HOLDERS
from state.roles import COMMAND_STAFF, SECTIONS, Role
from state.scene.alarms import Anyway
from state.scene.toll import toll

set_basis = setting("command_basis", COMMAND_BASIS, COMMAND_STAFF)
add_duty = adding("duty", DUTIES, SECTIONS)
edit_duty = editing("duty", DUTIES, SECTIONS)
strike_duty = striking("duty", DUTIES, SECTIONS)


class Acceptance(Record):
    name: Annotated[
        str,
        Line(
            "接任者簽名",
            "Your name",
            limit=40,
            hint=Text(
                "不是用自己的裝置時，請本人輸入", "Type it yourself, unless this is your own device"
            ),
        ),
    ] = ""


class Cause(Record):
    cause: Annotated[str, Line("強制接管原因", "Why it is forced", required=True, limit=300)]


@derived
def pending(incident: Incident) -> dict[Seat, Entry[Handover]]:
    offers = (each for each in incident.entries(HANDOVERS) if each.record.stage is Stage.OFFERED)
    return {each.record.seat: each for each in offers}


@derived
def suggestion(incident: Incident) -> Suggestion:
    return who_should_command(incident.the(COMMAND_BASIS), toll(incident))


def _is_outgoing(name: str, handover: Handover) -> bool:
    """Returns whether `name` is the outgoing holder, who is stored as agency, space and name."""
    words = handover.outgoing.split()
    return name_key(name) in (name_key(" ".join(words[at:])) for at in range(len(words)))


def next_on_duty(incident: Incident, seat: Seat, now: datetime) -> Entry[Duty] | None:
    """Returns the next duty on a seat's roster, or None.

    It skips the present holder, and anybody who has handed the seat over since their duty began.
    """
    holder = name_key(chart(incident)[seat].holder.name)
    relieved = [each for each in incident.records(HANDOVERS) if each.seat is seat and each.done_at]
    coming = (
        each
        for each in incident.entries(DUTIES)
        if each.record.seat is seat
        and each.record.ends_at > now
        and name_key(each.record.name) != holder
        and not any(
            _is_outgoing(each.record.name, done) and (done.done_at or now) > each.record.starts_at
            for done in relieved
        )
    )
    return min(coming, key=lambda each: each.record.starts_at, default=None)


def _outgoing(incident: Incident, seat: Seat) -> str:
    holder = chart(incident)[seat].holder
    return f"{holder.agency} {holder.name}".strip()


def _begin(decision: Decision, **more: object) -> Handover:
    incident, given = decision.incident, decision.sent(Successor) | decision.sent(Remarks)
    given |= decision.sent(Asking)
    number, outgoing = incident.count(HANDOVERS) + 1, _outgoing(incident, given["seat"])
    return Handover.model_validate(given | {"number": number, "outgoing": outgoing} | more)


@command(
    "handover.offer",
    "handover.offered",
    Text("發起交接", "Hand over"),
    SECTIONS,
    Successor,
    Remarks,
    Asking,
)
def offer(decision: Decision) -> None:
    handover = _begin(decision)
    decision.require_right(group_of(handover.seat))
    if waiting := pending(decision.incident).get(handover.seat):
        name = waiting.record.name
        raise Conflict(
            f"職務：已經在等 {name} 接任，請先取消那一筆",
            f"Seat: it is already waiting for {name}. Withdraw that first",
            "seat",
        )
    what = decision.save_record(HANDOVERS, decision.command_id, handover).called()
    decision.note(f"{what.zh}：等候 {handover.name} 接任", f"{what.en}: offered to {handover.name}")


def _offered(decision: Decision) -> Entry[Handover]:
    entry = decision.target(HANDOVERS)
    decision.require_right(HANDOVERS.owner(entry.record))
    if entry.record.stage is not Stage.OFFERED:
        stage = entry.record.stage.label
        raise Conflict(f"這筆交接{stage.zh}", f"this handover is over: {stage.en.lower()}", "entry")
    return entry


@command(
    "handover.edit",
    "handover.edited",
    Text("補充交代事項", "Edit the remarks"),
    SECTIONS,
    Target,
    Remarks,
    Asking,
    edits=True,
)
def edit_remarks(decision: Decision) -> None:
    decision.save_sent_fields(HANDOVERS, _offered(decision).id)


@command(
    "handover.withdraw",
    "handover.withdrawn",
    Text("取消交接", "Withdraw"),
    SECTIONS,
    Target,
    Reason,
)
def withdraw(decision: Decision) -> None:
    what = decision.set_fields(_offered(decision), stage=Stage.WITHDRAWN).called()
    decision.note(f"取消{what.zh}", f"Withdrawn: {what.en}")


def _stepping_up(decision: Decision, holder: Holder) -> Holder:
    """Returns the new holder of a seat, and vacates the old seat of somebody who takes command.

    That person keeps the phone and radio that the old seat listed, unless new ones are given.
    """
    for old in decision.incident.records(HOLDERS) if holder.seat is Seat.COMMANDER else ():
        same_agency = name_key(holder.agency or old.agency) == name_key(old.agency)
        if (
            old.seat is not holder.seat
            and name_key(old.name) == name_key(holder.name)
            and same_agency
        ):
            decision.save_record(HOLDERS, old.seat.value, Holder(seat=old.seat))
            return old.model_copy(update={name: value for name, value in holder if value})
    return holder


def _complete(decision: Decision, entry_id: str, handover: Handover) -> None:
    outgoing = _outgoing(decision.incident, handover.seat)
    handover = handover.model_copy(update={"outgoing": outgoing, "done_at": decision.at})
    decision.save_record(HANDOVERS, entry_id, handover)
    decision.save_record(HOLDERS, handover.seat.value, _stepping_up(decision, handover.holder()))
    freeze_with_staff_copy(decision, entry_id, lambda writer: handover_log(writer, handover))
    what, incoming = handover.called(), f"{handover.agency} {handover.name}".strip()
    step = Text(f"{incoming} 接任", f"{incoming} takes over")
    if outgoing:
        step = Text(f"{incoming} 接替 {outgoing}", f"{incoming} takes over from {outgoing}")
    forced = Text(f"（強制接管：{handover.cause}）", f" (forced: {handover.cause})")
    zh, en = forced if handover.cause else ("", "")
    key = handover.seat is Seat.COMMANDER
    decision.note(f"{what.zh}：{step.zh}{zh}", f"{what.en}: {step.en}{en}", key=key)


@command(
    "handover.accept", "handover.accepted", Text("確認接任", "Accept"), SECTIONS, Target, Acceptance
)
def accept(decision: Decision) -> None:
    entry = _offered(decision)
    expected, signed = entry.record.name, decision.given(Acceptance).name or decision.actor.name
    if name_key(signed) != name_key(expected):
        raise Problem(
            f"接任者簽名：須由 {expected} 本人輸入姓名。本人無法確認時，請計畫組「強制接管」",
            f"Your name: {expected} has to type their own. If they cannot, planning can force it",
            "name",
        )
    remarks = entry.setter_of("remarks")
    if remarks.previous and remarks.stamp.recorded_at > decision.at:
        raise Conflict(
            "交代事項之後有修改，請重新閱讀再確認",
            "the remarks have changed since: read them again",
            "entry",
        )
    _complete(decision, entry.id, entry.record.model_copy(update={"stage": Stage.ACCEPTED}))


@command(
    "handover.force",
    "handover.forced",
    Text("強制接管", "Force a takeover"),
    frozenset({Role.PLANNING}),
    Successor,
    Cause,
    Anyway,
    Late,
)
def force(decision: Decision) -> None:
    """Gives a seat to a successor without waiting for them to accept.

    Any offer of the seat that was waiting ends, and its remarks go to whoever takes over.
    """
    handover = _begin(decision, stage=Stage.FORCED, cause=decision.given(Cause).cause)
    entry_id, held = decision.command_id, decision.incident.entry(HOLDERS, handover.seat.value)
    if held and held.stamp.happened_at > decision.at:
        if not decision.given(Anyway).anyway:
            raise Conflict(
                f"這筆還沒送達，{handover.outgoing} 已經接任",
                f"{handover.outgoing} took the seat while this was on its way",
                offers=[Offer(Text("仍要強制接管", "Force it anyway"), {"anyway": True})],
            )
        decision.at, decision.backdated, decision.moved_back = decision.now, None, timedelta()
    if waiting := pending(decision.incident).get(handover.seat):
        kept = waiting.record.model_dump(include={"number", "remarks", "support"})
        entry_id, handover = waiting.id, handover.model_copy(update=kept)
    _complete(decision, entry_id, handover)
