"""A drill: its scenario, its clock, and the items of the three EMIS score sheets."""

from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from forms.fields import Choice, Count, Line, Problem, Prose, Record, Rows, Text
from forms.organisation import Group
from forms.quick.reports import Quick


class Inject(Record):
    title: Annotated[str, Line("狀況", "Title", required=True)]
    minute: Annotated[int, Count("第幾分鐘", "Minute", required=True, most=10_000)]
    text: Annotated[str, Prose("內容", "Text", limit=1000)] = ""
    to: Annotated[Group | None, Choice("對象", "For", of=Group)] = None
    within: Annotated[int, Count("時限（分鐘）", "Minutes allowed", least=1, most=1440)] = 15
    expects: Annotated[str, Line("預期的指令", "Command expected", limit=60)] = ""
    sheet: Annotated[int, Count("評分表", "Score sheet", least=2, most=3)] = 3


class Scenario(Record):
    name: Annotated[str, Line("腳本名稱", "Scenario", required=True)] = ""
    minutes: Annotated[
        int, Count("長度（分鐘）", "Minutes", required=True, least=1, most=10_000)
    ] = 1
    injects: Annotated[
        tuple[Inject, ...], Rows("狀況", "Injects", of=Inject, limit=200, required=True)
    ] = ()

    def check(self) -> None:
        for index, inject in enumerate(self.injects):
            if inject.minute >= self.minutes:
                raise Problem(
                    f"狀況第 {index + 1} 列：第 {inject.minute} 分鐘時演練已結束",
                    f"Injects, row {index + 1}: the drill is over by minute {inject.minute}",
                    f"injects.{index}.minute",
                )


class Pace(Record):
    speed: Annotated[
        int,
        Count(
            "倍速", "Speed", required=True, most=600, hint=Text("1 為實際時間", "1 is real time")
        ),
    ] = 1
    at: datetime | None = None
    ends: bool = False


class Stretch(NamedTuple):
    start: datetime
    end: datetime
    speed: int


class DrillClock:
    """A drill's clock. Scenario minutes are computed from real time, so nothing has to tick."""

    def __init__(self, paces: list[Pace], minutes: int, now: datetime) -> None:
        times = [min(each.at or now, now) for each in paces]
        self.began = times[0] if times else None
        self._stretches = [
            Stretch(start, end, each.speed)
            for each, start, end in zip(paces, times, [*times[1:], now], strict=False)
        ]
        stopped = next((each.at for each in paces if each.ends), None)
        self.ended = min(filter(None, (stopped, self.reached(minutes))), default=None)
        self.speed = paces[-1].speed if paces and not self.ended else 0
        run = sum((each.end - each.start).total_seconds() * each.speed for each in self._stretches)
        self.minute = min(int(run // 60), minutes)

    def reached(self, minute: int) -> datetime | None:
        left = timedelta(minutes=minute)
        for start, end, speed in self._stretches:
            if speed and left <= (end - start) * speed:
                return start + left / speed
            left -= (end - start) * speed
        return None

    def running(self, start: datetime, end: datetime) -> timedelta:
        """Returns the real time between two moments, less the pauses.

        The result is not scaled by the speed, because people do not type faster when the scenario
        runs faster.
        """
        paused = (
            min(end, each.end) - max(start, each.start)
            for each in self._stretches
            if not each.speed and each.start != self.ended
        )
        return end - start - sum((each for each in paused if each > timedelta()), timedelta())


class Judged(NamedTuple):
    """A part of a score sheet that an assessor marks."""

    title: Text
    most: int


_DETAIL = Text("內容詳實", "Complete and right")
JUDGED = {
    "1.1": Judged(Text("演練前聯繫，並依限傳送人員調查表", "Contact and roll sent beforehand"), 5),
    **{f"1.{index}": Judged(_DETAIL, 5) for index, _ in enumerate(Quick, 3)},
    "1.10": Judged(_DETAIL, 3),
    "1.11": Judged(_DETAIL, 5),
    "2.2": Judged(Text("處置內容詳實具體", "Answers are full and specific"), 80),
    "3.1": Judged(Text("依限傳送人員調查表", "Roll sent beforehand"), 10),
    "3.3": Judged(Text("處置內容詳實具體", "Answers are full and specific"), 70),
}


class Score(Record):
    item: Annotated[str, Line("評分項目", "Item", required=True, hidden=True, limit=8)]
    points: Annotated[int, Count("得分", "Points", required=True, most=100)]
    advice: Annotated[str, Line("建議改善事項", "To improve", limit=300)] = ""


class Answer(Record):
    inject: Annotated[int, Count("狀況", "Inject", required=True, hidden=True)]
    text: Annotated[
        str,
        Prose(
            "處置情形",
            "What was done",
            required=True,
            hint=Text("人、事、時、地、物", "Who, what, when, where"),
        ),
    ]
