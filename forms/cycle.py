"""The operational cycle of 伍四(七): periods counted from onset, each with three meetings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import Annotated

from forms.briefing import DUE_AFTER_SETUP
from forms.fields import Choice, Count, Labelled, Prose, Record, Text

DEFAULT_HOURS = 12
PREPARATION_LEAD = timedelta(minutes=30)

# The regulation sets none of the durations below.
GROUPS_AFTER_DECISION = timedelta(hours=1)
SHORTEST_FIRST_PERIOD = timedelta(hours=3)  # room for its three meetings after set-up
CONFIRM_BEFORE_PREPARATION = timedelta(minutes=30)
CATCHING_UP = timedelta(minutes=30)
AMBER = timedelta(minutes=15)
RED = timedelta(minutes=5)


class MeetingKind(Labelled):
    DECISION = "decision", "指揮決策會議", "Decision meeting"
    GROUPS = "groups", "各組工作會議", "Group meetings"
    PREPARATION = "preparation", "計畫整備會議", "Preparation meeting"


# 肆四(七): a staging base holds these in place of the decision and group meetings, and holds no
# preparation meeting.
_AT_A_BASE = {
    MeetingKind.DECISION: Text("據點會議", "Base meeting"),
    MeetingKind.GROUPS: Text("搜救隊長會議", "Team leaders' meeting"),
}


class MeetingName(Record):
    """Identifies a meeting by its period and kind.

    The preparation meeting is the last of its period, and prepares the next period's decision
    meeting.
    """

    period: Annotated[
        int, Count("作業期間", "Period", required=True, hidden=True, least=1, most=9999)
    ]
    kind: Annotated[
        MeetingKind, Choice("會議", "Meeting", of=MeetingKind, required=True, hidden=True)
    ]
    # Extra decision meetings are numbered from 1 within a period. A scheduled meeting has 0.
    extra: Annotated[int, Count("加開", "Extra", hidden=True, most=999)] = 0

    at_base: bool = False

    @property
    def label_of_kind(self) -> Text:
        return _AT_A_BASE.get(self.kind, self.kind.label) if self.at_base else self.kind.label

    @property
    def id(self) -> str:
        return f"{self.period}:{self.kind}" + (f":{self.extra}" if self.extra else "")

    @property
    def named(self) -> dict[str, object]:
        """Returns the values by which a command identifies this meeting."""
        return {"period": self.period, "kind": self.kind} | (
            {"extra": self.extra} if self.extra else {}
        )

    @property
    def title(self) -> Text:
        label = self.label_of_kind
        if self.extra:
            return Text(
                f"第 {self.period} 期{label.zh}（加開 {self.extra}）",
                f"{label.en}, period {self.period} (extra {self.extra})",
            )
        return Text(f"第 {self.period} 期{label.zh}", f"{label.en}, period {self.period}")


class MeetingNotes(Record):
    notes: Annotated[
        str,
        Prose(
            "補充紀錄", "Notes", hint=Text("只寫看板上沒有的事", "Only what the boards do not hold")
        ),
    ] = ""


class MeetingTimes(MeetingNotes, MeetingName):
    moved_to: datetime | None = None
    started_at: datetime | None = None
    ended_at: datetime | None = None
    late: bool = False  # its start was entered afterwards, and so moves no other meeting

    def covers(self, moment: datetime) -> bool:
        return self.started_at is not None and self.started_at <= moment <= (
            self.ended_at or moment
        )


class Meeting(MeetingTimes):
    planned_at: datetime

    @property
    def at(self) -> datetime:
        return self.started_at or self.planned_at

    @property
    def running(self) -> bool:
        return self.started_at is not None and self.ended_at is None


class Length(Record):
    """The length of every period from `from_period` on. Earlier periods keep their length."""

    hours: Annotated[int, Count("每期小時數", "Hours per period", required=True, least=2, most=48)]
    from_period: int = 1


@dataclass(frozen=True)
class Period:
    number: int
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Cycle:
    """An incident's periods and meetings, worked out from its times and the meetings on record."""

    onset: datetime
    established: datetime
    lengths: Mapping[int, int]  # hours, by the first period that they apply to
    recorded: Mapping[str, MeetingTimes]
    at_base: bool = False
    opened: datetime | None = None  # when the incident was opened in this program
    _meetings: dict[tuple[int, MeetingKind], Meeting] = field(default_factory=dict, compare=False)

    @property
    def settled(self) -> datetime | None:
        """Returns the time by which staff should have caught up on entering earlier events.

        Until then they are still entering what happened before the incident was opened.
        """
        return self.opened and self.opened + CATCHING_UP

    @property
    def briefing_due(self) -> datetime:
        """Returns when form 1 and the first report are due."""
        due = self.established + DUE_AFTER_SETUP
        return max(due, self.settled or due)

    @cached_property
    def _first(self) -> Period:
        """Returns period 1, which is the period in which the post is set up.

        Boundaries are counted from onset, but periods are numbered from the set-up. Correcting the
        onset therefore does not renumber stored meetings and tasks.
        """
        length = timedelta(hours=self.lengths.get(1, DEFAULT_HOURS))
        start = self.established - (self.established - self.onset) % length
        spanned = ceil((self.established + SHORTEST_FIRST_PERIOD - start) / length)
        return Period(1, start, start + spanned * length)

    @cached_property
    def _spans(self) -> list[tuple[int, datetime, timedelta]]:
        """Returns the first number, start and length of each later run of equal periods."""
        spans = [(2, self._first.end, timedelta(hours=DEFAULT_HOURS))]
        for number, hours in sorted(self.lengths.items()):
            first, start, length = spans[-1]
            number = max(number, first)
            spans.append((number, start + (number - first) * length, timedelta(hours=hours)))
        return spans

    def period(self, number: int) -> Period:
        if number == 1:
            return self._first
        first, start, length = [span for span in self._spans if span[0] <= number][-1]
        start += (number - first) * length
        return Period(number, start, start + length)

    def period_at(self, moment: datetime) -> Period:
        if moment < self._first.end:
            return self._first
        first, start, length = [span for span in self._spans if span[1] <= moment][-1]
        return self.period(first + (moment - start) // length)

    def meeting(self, period: int, kind: MeetingKind) -> Meeting:
        if (period, kind) not in self._meetings:
            times = self.recorded.get(f"{period}:{kind}") or MeetingTimes(period=period, kind=kind)
            planned_at = times.moved_to or self._default(period, kind)
            at_base = times.at_base if times.started_at else self.at_base
            values = vars(times) | {"at_base": at_base, "planned_at": planned_at}
            self._meetings[period, kind] = Meeting.model_validate(values)
        return self._meetings[period, kind]

    def _default(self, period: int, kind: MeetingKind) -> datetime:
        if kind is MeetingKind.PREPARATION:
            return self.meeting(period + 1, MeetingKind.DECISION).planned_at - PREPARATION_LEAD
        if kind is MeetingKind.GROUPS:
            decision = self.meeting(period, MeetingKind.DECISION)
            began = None if decision.late else decision.started_at
            return (began or decision.planned_at) + GROUPS_AFTER_DECISION
        if period == 1:
            return self.established + DUE_AFTER_SETUP  # form 1 is presented at this meeting
        return self.period(period).start

    @property
    def kinds(self) -> list[MeetingKind]:
        return list(_AT_A_BASE if self.at_base else MeetingKind)

    def meetings(self, first: int, last: int) -> list[Meeting]:
        periods = range(max(first, 1), last + 1)
        return [self.meeting(period, kind) for period in periods for kind in self.kinds]

    def around(self, now: datetime) -> list[Meeting]:
        """Returns the meetings from the previous period up to some that are sure to lie ahead."""
        number = self.period_at(now).number
        held = [times.period for times in self.recorded.values() if times.started_at]
        return self.meetings(number - 1, max([number, *held]) + 2)

    @cached_property
    def extras(self) -> list[Meeting]:
        """Returns the extra meetings. They are not planned ahead, and move no other meeting."""
        return [
            Meeting(**vars(each), planned_at=each.started_at)
            for each in self.recorded.values()
            if each.extra and each.started_at
        ]

    def with_extras(self, planned: list[Meeting]) -> list[Meeting]:
        """Returns the planned meetings with the same periods' extra ones inserted by time."""
        meetings, periods = list(planned), {each.period for each in planned}
        for extra in self.extras:
            if extra.period in periods:
                meetings.insert(sum(each.at <= extra.at for each in meetings), extra)
        return meetings

    def running(self, now: datetime) -> Meeting | None:
        meetings = [*self.around(now), *self.extras]
        return next((each for each in reversed(meetings) if each.running), None)

    def upcoming(self, now: datetime) -> list[Meeting]:
        """Returns the meetings that are still to be held, soonest first.

        An overdue meeting stays listed until it is started or the next one is near. An overdue
        decision meeting stays until the meeting that prepares the next period is near, because the
        groups wait for its orders.
        """
        meetings = self.around(now)
        held = max((index for index, each in enumerate(meetings) if each.started_at), default=-1)
        waiting = [
            each
            for index, each in enumerate(meetings)
            if not each.started_at
            and (index > held or each.planned_at > now)
            # A meeting that was due before the incident was opened is not counted as overdue,
            # because nobody can say whether it was held.
            and (each.moved_to or each.planned_at >= min(self.opened or each.planned_at, now))
        ]
        for index, (meeting, following) in enumerate(pairwise(waiting)):
            if meeting.kind is MeetingKind.DECISION:
                following = self.meeting(meeting.period, MeetingKind.PREPARATION)
            if now < max(meeting.planned_at, following.planned_at - AMBER):
                return _soonest_first(waiting[index:])
        return waiting[-1:]

    def confirming(self, now: datetime) -> tuple[datetime, Meeting] | None:
        """Returns when the confirming of forms 1 to 6 began, and for which decision meeting.

        Returns None unless the forms are being confirmed now.
        """
        for meeting in self.upcoming(now):
            if meeting.kind is MeetingKind.DECISION and meeting.period > 1 and not self.at_base:
                before = self.meeting(meeting.period - 1, MeetingKind.PREPARATION)
                opens = before.planned_at - CONFIRM_BEFORE_PREPARATION
                opens = min(opens, before.started_at or opens)
                return (opens, meeting) if opens <= now else None
        return None


def _soonest_first(meetings: list[Meeting]) -> list[Meeting]:
    return sorted(meetings, key=lambda meeting: meeting.planned_at)
