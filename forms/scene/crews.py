"""Crews in the hot zone, whose working time has to be controlled (伍三(一)3)."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.crews.members import CrewMember, EarlierStay, Picked
from forms.crews.safety import AirReading, Safety
from forms.fields import Count, Flag, Lang, Line, Moment, Problem, Record, Text
from forms.fields.kinds import Json
from forms.fields.times import earlier, roc
from forms.references import AtSite

NEARLY_DUE = timedelta(minutes=5)
EXTENSION = timedelta(minutes=10)
MOST_PEOPLE = 500


class _HeadCount(Count):
    """A count that an editor insists on, and that a program may leave out if it gives the names."""

    def editor(self, lang: Lang) -> Json:
        return super().editor(lang) | {"required": True, "initial": ""}


class Detail(Record):
    """Who goes in, for what and for how long."""

    unit: Annotated[str, Line("單位", "Unit", required=True, picks="crew_units")]
    name: Annotated[str, Line("小組名稱或代號", "Crew or call sign", limit=40)] = ""
    members: Annotated[
        tuple[CrewMember, ...],
        Picked("組員", "Members", of=CrewMember, private=True, hint=Text("可不填", "Optional")),
    ] = ()
    people: Annotated[int, _HeadCount("人數", "People", least=1, most=MOST_PEOPLE)] = 0
    minutes: Annotated[int, Count("時限（分鐘）", "Limit (minutes)", least=1, most=720)] = 30
    site_id: AtSite = ""
    task: Annotated[str, Line("任務與位置", "Task and place", picks="works")] = ""
    entered_at: Annotated[datetime | None, Moment("進入時間", "Went in", hint=BLANK_IS_NOW)] = None
    rescue_crew: Annotated[
        bool,
        Flag(
            "緊急救援小組（RIT）",
            "Stand-by rescue crew (RIT)",
            hint=Text("按「進入」後才算在熱區內", "It counts as inside only once In is tapped"),
        ),
    ] = False


class Crew(Detail):
    """A crew and its latest stay inside. Earlier stays are in its history and in the log."""

    entered_at: Annotated[datetime | None, Moment("進入時間", "Went in")] = None
    came_out: Annotated[
        int,
        Count(
            "已先撤出的人數",
            "Already out",
            most=MOST_PEOPLE,
            hint=Text("其餘仍算在熱區內", "The rest count as inside"),
        ),
    ] = 0
    out_at: Annotated[
        datetime | None,
        Moment("全員撤出時間", "All out", hint=Text("留空表示仍在熱區內", "Blank means inside")),
    ] = None
    unit_id: str = ""
    extended_to: datetime | None = None
    seen_inside_at: datetime | None = None  # the latest report that it had gone in
    answered_alarm_id: str = ""
    # If the members came out one by one, this is the earliest time at which one was reported out.
    first_out_at: datetime | None = None
    earlier_stays: tuple[EarlierStay, ...] = ()
    air: tuple[AirReading, ...] = ()
    on_air: bool = False  # The crew has worn breathing apparatus, now or on an earlier stay.
    turn_back_at: datetime | None = None
    called_at: datetime | None = None  # the latest roll call that somebody called while it was in
    silent_since: datetime | None = None  # the first roll call that it had not answered by then
    heard_at: datetime | None = None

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
        limit = max(limit, self.extended_to or limit)
        return min(limit, self.turn_back_at or limit)

    @property
    def short_of_air(self) -> bool:
        """Says whether it is the air, and not the time limit, that sets when the crew is due."""
        return self.turn_back_at == self.due

    @property
    def members_inside(self) -> list[CrewMember]:
        return [each for each in self.members if self.inside and not each.out_at]

    def unanswered_since(self, safety: Safety) -> datetime | None:
        """Returns the first roll call that the crew has not answered or will have to."""
        if not (self.inside and self.entered_at):
            return None
        heard = max(self.entered_at, self.heard_at or self.entered_at)
        if self.called_at and not (self.heard_at and self.heard_at >= self.called_at):
            return self.silent_since or self.called_at
        return safety.next_roll_call(heard)

    def overdue(self, now: datetime) -> bool:
        return bool(self.inside) and self.due <= now

    def check(self) -> None:
        if not self.people:
            raise Problem("人數：必須填寫", "People: is required", "people")
        if self.came_out >= self.people:
            raise Problem(
                f"已先撤出的人數：必須少於 {self.people} 人。全員撤出請按「撤出」",
                f"Already out: must be under {self.people}. If all are out, press Out",
                "came_out",
            )
        if self.entered_at and self.out_at and earlier(self.out_at, self.entered_at):
            out, entered = roc(self.out_at), roc(self.entered_at)
            raise Problem(
                f"全員撤出時間：{out} 早於進入的 {entered}",
                f"All out: {out} is before going in, {entered}",
                "out_at",
            )
