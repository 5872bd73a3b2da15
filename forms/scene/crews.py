"""Crews in the hot zone, whose working time has to be controlled (伍三(一)3)."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.fields import Count, Line, Moment, Problem, Record, Text
from forms.fields.times import earlier, roc
from forms.references import AtSite

NEARLY_DUE = timedelta(minutes=5)
EXTENSION = timedelta(minutes=10)
MOST_PEOPLE = 500


class Detail(Record):
    """Who goes in, for what and for how long."""

    unit: Annotated[str, Line("單位", "Unit", required=True, picks="units")]
    name: Annotated[str, Line("小組名稱或代號", "Crew or call sign", limit=40)] = ""
    people: Annotated[int, Count("人數", "People", required=True, least=1, most=MOST_PEOPLE)]
    minutes: Annotated[int, Count("時限（分鐘）", "Limit (minutes)", least=1, most=720)] = 30
    site_id: AtSite = ""
    task: Annotated[str, Line("任務與位置", "Task and place", picks="works")] = ""
    entered_at: Annotated[datetime | None, Moment("進入時間", "Went in", hint=BLANK_IS_NOW)] = None


class Crew(Detail):
    """A crew and its latest stay inside. Earlier stays are in its history and in the log."""

    entered_at: Annotated[datetime | None, Moment("進入時間", "Went in")] = None
    came_out: Annotated[
        int,
        Count(
            "已先出來的人數",
            "Already out",
            most=MOST_PEOPLE,
            hint=Text("其餘仍算在裡面", "The rest count as inside"),
        ),
    ] = 0
    out_at: Annotated[
        datetime | None,
        Moment("全員出來時間", "All out", hint=Text("留空表示在裡面", "Blank means inside")),
    ] = None
    unit_id: str = ""
    extended_to: datetime | None = None
    seen_inside_at: datetime | None = None  # the latest report that it had gone in
    answered_alarm_id: str = ""

    def called(self) -> Text:
        return Text(self.name or self.unit, self.name or self.unit)

    @property
    def inside(self) -> int:
        return self.people - self.came_out if self.entered_at and not self.out_at else 0

    @property
    def went_in(self) -> datetime:
        """Returns the time of the latest report that the crew had gone in."""
        assert self.entered_at
        return max(self.entered_at, self.seen_inside_at or self.entered_at)

    @property
    def due(self) -> datetime:
        assert self.entered_at
        limit = self.entered_at + timedelta(minutes=self.minutes)
        return max(limit, self.extended_to or limit)

    def overdue(self, now: datetime) -> bool:
        return bool(self.inside) and self.due <= now

    def check(self) -> None:
        if self.came_out >= self.people:
            raise Problem(
                f"已先出來的人數：必須少於 {self.people} 人。全員出來請按「出來」",
                f"Already out: must be under {self.people}. If all are out, press Out",
                "came_out",
            )
        if self.entered_at and self.out_at and earlier(self.out_at, self.entered_at):
            out, entered = roc(self.out_at), roc(self.entered_at)
            raise Problem(
                f"全員出來時間：{out} 早於進入的 {entered}",
                f"All out: {out} is before going in, {entered}",
                "out_at",
            )
