"""The 12-hour cycle: staff start, end and move meetings."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.catalogue import Spotlight
from forms.cycle import Cycle, Length, Meeting, MeetingKind, MeetingName, MeetingTimes, Period
from forms.fields import Choice, Labelled, Moment, Problem, Record, Text
from forms.fields.times import CLOCK_SLACK, day_and_clock, earlier
from forms.incident import Level
from forms.staff.meetings import Slide
from state.command import command
from state.decision import Decision, Late, Reason
from state.incident import Incident, derived
from state.refusal import Conflict, NotFound
from state.registers import LENGTHS, MEETINGS, ONLY, PROFILE, SLIDE, SPOTLIGHT, TIMES
from state.roles import COMMAND_STAFF

# A call for an extra meeting is taken as a repeat if another extra meeting starts within this long
# after it. That happens when the earlier tap arrives second.
_SAME_CALL = timedelta(minutes=10)


@derived
def cycle_of(incident: Incident) -> Cycle:
    times = incident.the(TIMES)
    opened = incident.entry(TIMES)
    assert opened, "incident.open writes the times"
    established = times.established_at or opened.first.stamp.happened_at
    return Cycle(
        onset=min(
            times.onset_at or times.reported_at or times.arrived_at or established, established
        ),
        established=established,
        lengths={length.from_period: length.hours for length in incident.records(LENGTHS)},
        recorded={times.id: times for times in incident.records(MEETINGS)},
        at_base=incident.level is Level.STAGING_BASE,
        opened=opened.first.stamp.recorded_at,
    )


def catching_up(incident: Incident, now: datetime) -> bool:
    """Says whether the incident is so new that missing facts may simply not be typed in yet."""
    settled = cycle_of(incident).settled
    return settled is not None and now < settled


def in_period(incident: Incident, number: int | None, now: datetime) -> tuple[Incident, Period]:
    """Returns the incident as it was at the end of a period, and that period.

    For the current period, or None, the incident is returned as it is now. This is how forms 5 to 7
    carry over: they stay as they are across the boundary, and an earlier period shows them as they
    were.
    """
    cycle = cycle_of(incident)
    current = cycle.period_at(now)
    if number in (None, current.number):
        return incident, current
    if not number or not 1 <= number < current.number:
        raise NotFound("作業期間：還沒有這一期", "Period: there is no such period yet", "period")
    period = cycle.period(number)
    return incident.before(period.end, keeping=(PROFILE, TIMES, LENGTHS)), period


class NewTime(Record):
    at: Annotated[datetime, Moment("改到", "Move to", required=True, ahead=True)]


class Held(Record):
    ended_at: Annotated[
        datetime | None,
        Moment(
            "散會時間", "Ended", hint=Text("留空表示還在開", "Blank means that it is in session")
        ),
    ] = None


class Starting(Labelled):
    THIS = "this", "本期起", "From this period"
    NEXT = "next", "下一期起", "From the next period"


class LengthStart(Record):
    starting: Annotated[Starting, Choice("生效", "Applies", of=Starting)] = Starting.THIS


def _meeting(decision: Decision) -> Meeting:
    name = decision.given(MeetingName)
    cycle = cycle_of(decision.incident)
    if name.extra:
        if not (found := next((each for each in cycle.extras if each.id == name.id), None)):
            raise NotFound("沒有這場加開的會議", "there is no such extra meeting", "extra")
        return found
    if name.period > cycle.around(decision.saved_at)[-1].period:
        raise Problem("作業期間：沒有排這一期的會議", "Period: it has no meetings", "period")
    return cycle.meeting(name.period, name.kind)


def _record(decision: Decision, meeting: MeetingTimes, **times: datetime | bool | None) -> None:
    decision.save_record(MEETINGS, meeting.id, MeetingTimes.model_validate(vars(meeting) | times))


def _end(decision: Decision, meeting: MeetingTimes) -> None:
    _record(decision, meeting, ended_at=max(decision.at, meeting.started_at or decision.at))
    decision.note(f"{meeting.title.zh}結束", f"Ended: {meeting.title.en}")


def _free_the_wall(decision: Decision) -> None:
    if decision.incident.the(SPOTLIGHT).meeting:
        decision.save_record(SPOTLIGHT, ONLY, Spotlight())


def _end_those_running(decision: Decision) -> None:
    for other in decision.incident.records(MEETINGS):
        if other.started_at and not other.ended_at and other.started_at <= decision.at:
            _end(decision, other)


def adjourn_all(decision: Decision) -> None:
    _end_those_running(decision)
    _free_the_wall(decision)


@command(
    "meeting.start",
    "meeting.started",
    Text("開始會議", "Start"),
    COMMAND_STAFF,
    MeetingName,
    Late,
    Held,
)
def start_meeting(decision: Decision) -> None:
    meeting = _meeting(decision)
    if not meeting.started_at:
        _start(decision, meeting)
    elif decision.late and meeting.started_at.timestamp() // 60 != decision.at.timestamp() // 60:
        at = day_and_clock(meeting.started_at)
        raise Conflict(
            f"這場會議已登記於 {at} 召開。若有誤，請先按「撤回」",
            f"this meeting is on record as held at {at}. If that is wrong, undo it first",
            "at",
        )


@command(
    "meeting.call", "meeting.called", Text("加開會議", "Extra meeting"), COMMAND_STAFF, Late, Held
)
def call_meeting(decision: Decision) -> None:
    """Starts an extra decision meeting.

    伍四(七)2 makes two a day the rule, but an event such as an aftershock cannot wait for the next
    one.
    """
    cycle = cycle_of(decision.incident)
    soon = decision.at + _SAME_CALL
    if any(
        each.covers(decision.at) or decision.at < each.planned_at <= soon for each in cycle.extras
    ):
        if decision.late:
            raise Conflict(
                "這個時間已登記一場加開的會議", "an extra meeting is on record at that time", "at"
            )
        return  # two people called the same one
    period = cycle.period_at(decision.at).number
    taken = (each.extra for each in cycle.recorded.values() if each.period == period)
    extra = max(taken, default=0) + 1
    kind, at_base = MeetingKind.DECISION, cycle.at_base
    _start(decision, MeetingTimes(period=period, kind=kind, extra=extra, at_base=at_base))


def _start(decision: Decision, meeting: MeetingTimes) -> None:
    ended = decision.given(Held).ended_at
    if ended:
        _require_order(decision.at, ended, "ended_at")
    else:
        _end_those_running(decision)
    # If a later meeting has already started, this one is recorded as having ended by then.
    starts = (each.started_at for each in decision.incident.records(MEETINGS))
    over = min((each for each in starts if each and each > decision.at), default=None)
    over = min(max(ended, decision.at), decision.saved_at) if ended else over
    _record(decision, meeting, started_at=decision.at, ended_at=over, late=decision.late)
    if not over:
        _take_the_wall(decision, meeting)
    decision.note(f"{meeting.title.zh}開始", f"Started: {meeting.title.en}")
    if ended:
        decision.note(f"{meeting.title.zh}結束", f"Ended: {meeting.title.en}", at=over)


def _require_order(started: datetime, ended: datetime, field: str) -> None:
    if earlier(ended, started):
        end, start = day_and_clock(ended), day_and_clock(started)
        raise Problem(
            f"散會時間：{end} 早於開始的 {start}。補登時請連開始時間一起填",
            f"Ended: {end} is before its start, {start}. For a late entry, give both times",
            field,
        )


def _take_the_wall(decision: Decision, meeting: MeetingTimes) -> None:
    if meeting.kind is MeetingKind.DECISION:
        decision.save_record(SLIDE, ONLY, Slide())
    if meeting.kind is MeetingKind.GROUPS:
        _free_the_wall(decision)  # groups meet apart
    else:
        decision.save_record(SPOTLIGHT, ONLY, Spotlight(meeting=True))


@command("meeting.end", "meeting.ended", Text("結束會議", "End"), COMMAND_STAFF, MeetingName, Late)
def end_meeting(decision: Decision) -> None:
    meeting = _meeting(decision)
    if not meeting.started_at:
        raise Conflict("這場會議還沒開始", "this meeting has not started", "kind")
    if meeting.running:
        if decision.late:
            _require_order(meeting.started_at, decision.at, "at")
        _end(decision, meeting)
        _free_the_wall(decision)


@command(
    "meeting.undo",
    "meeting.undone",
    Text("改回未召開", "Mark as not held"),
    COMMAND_STAFF,
    MeetingName,
    Reason,
)
def undo_meeting(decision: Decision) -> None:
    """Marks a meeting as not held, for when Start was pressed by mistake."""
    meeting = _meeting(decision)
    if meeting.started_at:
        _record(decision, meeting, started_at=None, ended_at=None, late=False)
        if meeting.running:
            _free_the_wall(decision)
        decision.note(f"{meeting.title.zh}改回未召開", f"Not held after all: {meeting.title.en}")


@command(
    "meeting.move",
    "meeting.moved",
    Text("改會議時間", "Move a meeting"),
    COMMAND_STAFF,
    MeetingName,
    NewTime,
    Reason,
)
def move_meeting(decision: Decision) -> None:
    meeting, at = _meeting(decision), decision.given(NewTime).at
    cycle = cycle_of(decision.incident)
    if meeting.started_at:
        raise Conflict("這場會議已經開始，不能改時間", "this meeting has already started", "at")
    period = cycle.period(meeting.period)
    reach = period.end - period.start
    earliest, latest = max(period.start - reach, decision.at - CLOCK_SLACK), period.end + reach
    if not earliest <= at <= latest:
        typed, span = day_and_clock(at), f"{day_and_clock(earliest)} – {day_and_clock(latest)}"
        raise Problem(
            f"改到：{typed} 不在可排的 {span} 之間", f"Move to: {typed} is not within {span}", "at"
        )
    _record(decision, meeting, moved_to=at)
    if meeting.kind is MeetingKind.DECISION:
        # The preparation meeting goes back to its default time, 30 minutes before this meeting.
        before = cycle.recorded.get(f"{meeting.period - 1}:{MeetingKind.PREPARATION}")
        if before and not before.started_at:
            _record(decision, before, moved_to=None)
    when = day_and_clock(at)
    decision.note(f"{meeting.title.zh}改至 {when}", f"Moved to {when}: {meeting.title.en}")


@command(
    "cycle.set",
    "cycle.changed",
    Text("循環長度", "Cycle length"),
    COMMAND_STAFF,
    Length,
    LengthStart,
)
def set_cycle(decision: Decision) -> None:
    hours = decision.given(Length).hours
    cycle = cycle_of(decision.incident)
    period = cycle.period_at(decision.at)
    later = decision.given(LengthStart).starting is Starting.NEXT
    trial = Cycle(cycle.onset, cycle.established, {**cycle.lengths, period.number: hours}, {})
    if not later and trial.period(period.number).end <= decision.at:
        raise Problem(
            f"每期小時數：本期已超過 {hours} 小時，請選「下一期起」",
            f"Hours per period: this period has already run {hours} hours. Start from the next",
            "hours",
        )
    first = period.number + later
    for entry in decision.incident.entries(LENGTHS):
        if entry.record.from_period > first:
            decision.save_record(LENGTHS, entry.id, entry.record, struck=True)
    decision.save_record(LENGTHS, str(first), Length(hours=hours, from_period=first))
    decision.note(
        f"自第 {first} 期起每 {hours} 小時一循環", f"From period {first}: {hours}-hour cycle"
    )
