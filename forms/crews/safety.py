"""The department's settings for air, roll calls and rest, and the turn-back time that follows."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import combinations
from typing import Annotated

from forms.fields import Count, Record, Text

FULLEST = 450
# Two readings that are closer than this say more about the gauge's needle than about breathing.
_SHORTEST_MEASURE = timedelta(minutes=2)
WORKING_DAY = timedelta(hours=12)


class Safety(Record):
    """We found no Taipei figure for any of these, so every default is ours."""

    roll_call_minutes: Annotated[
        int | None,
        Count(
            "定時點名（分鐘）",
            "Roll call every (minutes)",
            least=1,
            most=240,
            hint=Text("留空即不定時點名", "Blank means only when it is called"),
        ),
    ] = None
    answer_minutes: Annotated[
        int, Count("未回應多久轉紅（分鐘）", "Silence turns red after (minutes)", least=1, most=30)
    ] = 2
    turn_back_bar: Annotated[
        int, Count("折返氣壓（bar）", "Turn-back pressure (bar)", least=10, most=FULLEST)
    ] = 150
    bar_per_minute: Annotated[
        int,
        Count(
            "每分鐘耗氣（bar）",
            "Air used in a minute (bar)",
            least=1,
            most=60,
            hint=Text("實測更快時用實測值", "A crew that uses more is timed by its own rate"),
        ),
    ] = 8
    rest_minutes: Annotated[
        int, Count("再進入前應休息（分鐘）", "Rest before going in again (minutes)", most=720)
    ] = 20
    most_minutes: Annotated[
        int,
        Count(
            "12 小時內作業上限（分鐘）", "Most time inside in 12 hours (minutes)", least=1, most=720
        ),
    ] = 240
    rolls_from: datetime | None = None  # the moment from which the interval is counted

    def next_roll_call(self, after: datetime) -> datetime | None:
        """Returns the first roll call by the interval that comes later than a moment."""
        if not (self.roll_call_minutes and self.rolls_from):
            return None
        interval = timedelta(minutes=self.roll_call_minutes)
        return self.rolls_from + interval * (max((after - self.rolls_from) // interval, 0) + 1)


class Pressure(Record):
    pressure: Annotated[
        int | None,
        Count(
            "最低氣壓（bar）",
            "Lowest pressure (bar)",
            most=FULLEST,
            hint=Text("有背空氣瓶才填", "Only on breathing apparatus"),
        ),
    ] = None


class AirReading(Record):
    at: datetime
    bar: int


def turn_back(readings: Sequence[AirReading], entered_at: datetime, safety: Safety) -> datetime:
    """Returns when the lowest cylinder will be down to the turn-back pressure.

    The rate is the department's, or the fastest that the crew has shown between any two readings.
    A reading that is followed by a higher one may be a slip, so it is left out. `readings` are in
    order of time, and air is used only from `entered_at`.
    """
    used: list[tuple[datetime, int]] = []
    for each in readings:
        used = [*(e for e in used if e[1] >= each.bar), (max(each.at, entered_at), each.bar)]
    rate = float(safety.bar_per_minute)
    for (began, full), (ended, left) in combinations(used, 2):
        if ended - began >= _SHORTEST_MEASURE:
            rate = max(rate, (full - left) / ((ended - began) / timedelta(minutes=1)))
    at, bar = used[-1]
    return at + timedelta(seconds=int(60 * max(bar - safety.turn_back_bar, 0) / rate))
