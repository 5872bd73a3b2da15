"""A drill: its scenario, its clock, and the items of the three EMIS score sheets."""

import re
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from forms.expected_responses import ExpectedResponse
from forms.fields import Choice, Count, Flag, Labelled, Line, Problem, Prose, Record, Rows, Text
from forms.organisation import Group
from forms.quick.reports import Quick

MOST_INJECTS = 200
MOST_MINUTES = 10_000
_CLAUSE_BREAK = re.compile(r"[。，；、：！？\n]\s*|[.,;:!?](\s+|$)|$")


class Inject(Record):
    title: Annotated[str, Line("狀況", "Title", required=True)]
    minute: Annotated[
        int | None,
        Count(
            "第幾分鐘",
            "Minute",
            most=MOST_MINUTES,
            hint=Text("從演練開始算起", "From the start of the drill"),
        ),
    ] = None
    text: Annotated[
        str,
        Prose("內容", "Text", limit=1000, hint=Text("參演人員會看到", "Trainees read this")),
    ] = ""
    to: Annotated[
        Group | None,
        Choice(
            "對象",
            "For",
            of=Group,
            hint=Text("未指定則通知所有參演人員", "If it is not set, all trainees are told"),
        ),
    ] = None
    expects: Annotated[str, ExpectedResponse("預期處置", "Expected response")] = ""
    within: Annotated[int, Count("時限（分鐘）", "Minutes allowed", least=1, most=1440)] = 15
    held: Annotated[bool, Flag("保留，由管制官發布", "Hold until I release it")] = False
    notes: Annotated[
        str,
        Prose(
            "管制官備註",
            "Controller's notes",
            limit=1000,
            hint=Text("演練結束前只有管制官看得到", "Only the controller sees them until the end"),
        ),
    ] = ""
    sheet: Annotated[
        int,
        Count(
            "評分表",
            "Score sheet",
            least=2,
            most=3,
            hint=Text("2 為應辦事項，3 為災情處置", "2 is assigned work, and 3 is handling"),
        ),
    ] = 3

    @property
    def details(self) -> str:
        """Returns the text to show after the title, without an opening that repeats the title."""
        opening = self.title.removesuffix("…")
        if not self.text.startswith(opening):
            return self.text
        rest = self.text.removeprefix(opening)
        if gap := _CLAUSE_BREAK.match(rest):
            return rest[gap.end() :]
        return rest.lstrip() if self.title.endswith(tuple("…。！？!?")) else self.text

    @property
    def told(self) -> Text:
        """Names those who are alerted. Planning and the commander always are."""
        if self.to is None:
            return Text("所有參演人員", "All trainees")
        if self.to is Group.PLANNING:
            return Text("計畫組、指揮官", "Planning and the commander")
        zh, en = self.to.label
        return Text(f"{zh}、計畫組、指揮官", f"{en}, planning and the commander")

    def check(self) -> None:
        if self.minute is None and not self.held:
            raise Problem(
                "第幾分鐘：必須填寫，除非保留由管制官發布",
                "Minute: is required, unless the inject is held",
                "minute",
            )


class ScriptedInject(Inject):
    """An inject as it stands in a drill, with what the controller has done to it."""

    number: int  # It is given once and never reused, so that a program can answer by it.
    released_at: datetime | None = None  # set only if the controller released it by hand
    withdrawn: bool = False  # It was released and then taken back, so it is not scored.


class Scoring(Labelled):
    INJECTS = "injects", "只計腳本的狀況", "Only the scenario's injects"
    EMIS = "emis", "內政部 EMIS 評分表", "The official EMIS score sheets"


class Outline(Record):
    """What a scenario is, apart from its injects."""

    name: Annotated[str, Line("腳本名稱", "Scenario", required=True)] = ""
    minutes: Annotated[
        int, Count("長度（分鐘）", "Minutes", required=True, least=1, most=MOST_MINUTES)
    ] = 1
    # A scenario that was stored before there was a choice has the official sheets.
    scoring: Annotated[
        Scoring,
        Choice(
            "計分方式",
            "Scoring",
            of=Scoring,
            hint=Text(
                "EMIS 評分表有 70% 是開設層級、七種速報與災情填報",
                "70% of the EMIS score is for activation, seven quick reports and cases",
            ),
        ),
    ] = Scoring.EMIS


class Scenario(Outline):
    """A scenario with its injects as they were loaded. Later changes to them are kept apart."""

    injects: Annotated[
        tuple[Inject, ...], Rows("狀況", "Injects", of=Inject, limit=MOST_INJECTS)
    ] = ()
    load_id: str = ""  # the id of the command that loaded it; blank before format 4
    revised: bool = False  # The outline has changed, so the rows as loaded need not fit it.

    def check(self) -> None:
        for index, inject in enumerate(() if self.revised else self.injects):
            place = Text(f"狀況第 {index + 1} 列", f"Injects, row {index + 1}")
            try:
                inject.check()
            except Problem as problem:
                raise problem.inside(f"injects.{index}", place) from None
            if (inject.minute or 0) >= self.minutes:
                raise Problem(
                    f"{place.zh}：第 {inject.minute} 分鐘時演練已結束",
                    f"{place.en}: the drill is over by minute {inject.minute}",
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
        self.stopped = stopped is not None  # The controller ended it.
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
    """A written answer. Its sender names the inject by its id or by its number."""

    inject: Annotated[int, Count("狀況", "Inject", hidden=True)] = 0
    inject_id: Annotated[str, Line("狀況", "Inject", hidden=True, limit=200)] = ""
    text: Annotated[
        str,
        Prose(
            "處置情形",
            "What was done",
            required=True,
            hint=Text("人、事、時、地、物", "Who, what, when, where"),
        ),
    ]
