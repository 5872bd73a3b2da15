"""A bulletin, which tells the EOC that something has happened at a station."""

from datetime import datetime, timedelta

from pydantic import AwareDatetime

from forms.briefing import Toll
from forms.fields import Labelled, Record, Text
from forms.fields.times import clock_on

# A bulletin that reaches the EOC more than this long after it was due is marked as late.
LATE_AFTER = timedelta(minutes=2)
# A rise in one of these figures is grave.
WATCHED = ("dead", "missing", "trapped")


def risen(was: Toll, now: Toll) -> list[str]:
    """Returns the names of the watched figures that are higher than they were."""
    return [name for name in WATCHED if (getattr(now, name) or 0) > (getattr(was, name) or 0)]


class BulletinKind(Labelled):
    """What a bulletin is about. The kinds that can be grave come first, gravest first."""

    MAYDAY = "mayday", "MAYDAY 求救", "MAYDAY"
    EVACUATE = "evacuate", "緊急撤離", "Evacuation"
    CLOSING = "closing", "結案", "Closing"
    WITHDRAWAL = "withdrawal", "撤除", "Withdrawal"
    ALARM = "alarm", "警報", "Alarm"  # An older version does not say which kind of alarm it has.
    STOP_WORK = "stop_work", "停工", "Stop work"
    GAUGE = "gauge", "監測", "Gauge"
    TOLL = "toll", "人數變動", "Toll"
    CORRECTION = "correction", "更正", "Correction"
    ALL_CLEAR = "all_clear", "解除警報", "All clear"
    REOPENING = "reopening", "重新開啟", "Reopening"


class Bulletin(Record):
    """One bulletin, as both its station and the EOC store it."""

    bulletin_id: str = ""
    station_id: str = ""
    kind: BulletinKind
    at: AwareDatetime  # when it happened
    text: str
    english: str
    reason: str = ""  # what somebody typed as the cause
    grave: bool = False  # it stays on the EOC's screens until somebody acknowledges it
    subject_id: str = ""  # the alarm, gauge or withdrawal that it is about
    ends: tuple[str, ...] = ()  # the subjects whose earlier bulletins no longer hold
    ended_at: AwareDatetime | None = None
    # A bulletin about the toll holds the figures before and after.
    was: Toll | None = None
    now: Toll | None = None
    since: AwareDatetime | None = None  # if set, it happened between this time and `at`
    # A held bulletin gathers further changes to the toll, and is not told before it is due.
    held: bool = False
    due_at: AwareDatetime | None = None
    inferred: bool = False  # the EOC worked it out from the summary of an older version
    acknowledged_by: str = ""
    acknowledged_at: AwareDatetime | None = None

    def called(self) -> Text:
        if not self.reason:
            return Text(self.text, self.english)
        return Text(f"{self.text}（{self.reason}）", f"{self.english} ({self.reason})")

    def span(self) -> Text | None:
        """Words the time over which it happened, if that is more than one minute on the clock."""
        if not self.since or self.since >= self.at.replace(second=0, microsecond=0):
            return None
        start, end = clock_on(self.at, self.since), clock_on(self.at, self.at)
        return Text(f"發生於 {start} 至 {end} 之間", f"Between {start} and {end}")

    @property
    def awaits_acknowledgement(self) -> bool:
        return self.grave and not (self.held or self.acknowledged_at)

    @property
    def figures(self) -> tuple[Toll, Toll]:
        """Returns the toll before and after, both blank if the bulletin is not about the toll."""
        return self.was or Toll(), self.now or Toll()

    @property
    def urgency(self) -> tuple[bool, int]:
        """Returns a key that sorts the gravest first, and what has ended after the rest."""
        return bool(self.ended_at), list(BulletinKind).index(self.kind)

    def is_late(self, received_at: datetime) -> bool:
        return received_at - (self.due_at or self.at) > LATE_AFTER


class Acknowledgement(Record):
    """The EOC's word to a station that a person has seen its bulletin."""

    bulletin_id: str
    by: str
    at: AwareDatetime
