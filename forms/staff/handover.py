"""Handing a seat on form 5 to the next person, the roster, and who ought to command."""

import re
from datetime import datetime
from typing import Annotated, NamedTuple

from forms.briefing import Toll
from forms.city.support import Asking
from forms.columns import Column, Columns, Medium, field_column
from forms.fields import Choice, Flag, Labelled, Line, Moment, Problem, Prose, Record, Text
from forms.fields.names import name_key
from forms.fields.times import day_and_clock, roc
from forms.organisation import Holder, Seat


class Successor(Record):
    seat: Annotated[Seat, Choice("職務", "Seat", of=Seat, required=True)]
    name: Annotated[str, Line("接任者姓名", "Incoming person", required=True, limit=40)]
    agency: Annotated[str, Line("接任者單位", "Their agency", picks="units")] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    radio: Annotated[str, Line("無線電代號／頻道", "Call sign or channel", limit=40)] = ""

    def holder(self) -> Holder:
        return Holder(**{name: getattr(self, name) for name in Holder.declared()})


class Remarks(Record):
    remarks: Annotated[
        str,
        Prose(
            "交代事項",
            "Remarks",
            hint=Text("現況、任務、人員與危害會自動帶入", "The situation and open work are added"),
        ),
    ] = ""


class Stage(Labelled):
    OFFERED = "offered", "等候接任者確認", "Awaiting acceptance"
    ACCEPTED = "accepted", "已交接", "Accepted"
    FORCED = "forced", "強制接管", "Forced takeover"
    WITHDRAWN = "withdrawn", "已取消", "Withdrawn"


class Handover(Asking, Remarks, Successor):
    number: int
    outgoing: str = ""
    stage: Stage = Stage.OFFERED
    cause: str = ""  # the reason for a forced takeover
    done_at: datetime | None = None

    def called(self) -> Text:
        if self.seat is Seat.COMMANDER:
            return Text("指揮權轉移", "Transfer of command")
        return Text(f"{self.seat.label.zh}換班", f"Shift change: {self.seat.label.en}")


class Duty(Record):
    """A line of the duty roster, which the logistics group keeps (附表 2)."""

    seat: Annotated[Seat, Choice("職務", "Seat", of=Seat, required=True)]
    name: Annotated[str, Line("姓名", "Name", required=True, limit=40)]
    starts_at: Annotated[datetime, Moment("開始", "From", required=True, ahead=True)]
    ends_at: Annotated[datetime, Moment("結束", "Until", required=True, ahead=True)]
    agency: Annotated[str, Line("單位", "Agency", picks="units")] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""

    def check(self) -> None:
        if self.ends_at <= self.starts_at:
            ends, starts = roc(self.ends_at), roc(self.starts_at)
            raise Problem(
                f"結束：{ends} 不晚於開始的 {starts}，請連日期一起輸入",
                f"Until: {ends} is not after {starts}. Give the date too",
                "ends_at",
            )


DUTY_COLUMNS = Columns[Duty](
    field_column(Duty, "seat", 3),
    field_column(Duty, "name", 2.4, style="title"),
    field_column(Duty, "starts_at", 3.3, on=Medium.PAPER),
    field_column(Duty, "ends_at", 3.3, on=Medium.PAPER),
    Column(
        "hours",
        Text("時段", "Hours"),
        value=lambda duty: f"{day_and_clock(duty.starts_at)} – {day_and_clock(duty.ends_at)}",
        style="time",
        on=Medium.SCREEN,
    ),
    field_column(Duty, "agency", 4),
    field_column(Duty, "phone", 3),
    record=Duty,
)


class CommandBasis(Record):
    competent_agency: Annotated[
        str, Line("災害業務主管機關", "Competent agency", picks="units")
    ] = ""
    rescue_over: Annotated[bool, Flag("人命救助已完成", "Rescue is over")] = False
    terror: Annotated[bool, Flag("行政院通報為暴力恐怖攻擊", "Declared a terror attack")] = False


class Suggestion(NamedTuple):
    who: Text
    why: Text
    agencies: str  # a pattern that the commander's agency should match; empty if none is known

    def is_met_by(self, holder: Holder) -> bool:
        agency = name_key(holder.agency)
        return not (self.agencies and holder.agency) or bool(re.search(self.agencies, agency))


def who_should_command(basis: CommandBasis, toll: Toll) -> Suggestion:
    """Suggests who should be in command, and gives the clause of the regulation that says so.

    The regulation does not define a "major" incident, so any casualty is taken to make it one.
    """
    named = basis.competent_agency
    agency = Text(named, named) if named else Text("災害業務主管機關", "The competent agency")
    pattern = re.escape(name_key(named).removeprefix("臺北市")) if named else ""
    figures = (toll.dead, toll.missing, toll.injured, toll.trapped, toll.rescued)
    if basis.terror:
        why = Text("暴力恐怖攻擊事件（捌一）", "A terror attack (clause 8.1)")
        return Suggestion(Text("警察局", "The police"), why, "警|分局|police")
    if basis.rescue_over:
        why = Text("人命救助已完成（伍四(二)）", "Rescue is over (clause 5.4.2)")
        return Suggestion(agency, why, pattern)
    fire = Text("消防局局長或其指定人員", "The fire chief or their designate")
    if any(figures):
        why = Text("有人命傷亡（伍四(二)）", "There are casualties (clause 5.4.2)")
        if (toll.missing, toll.trapped) == (0, 0):
            why = Text(
                f"{why.zh}。已無失蹤與受困；救助完成後應轉移{agency.zh}",
                f"{why.en}. Nobody is missing or trapped: hand over once rescue is declared over",
            )
        return Suggestion(fire, why, "消防|fire")
    if all(each is None for each in figures):
        return Suggestion(fire, Text("傷亡尚未回報", "Casualties are not yet reported"), "")
    either = Text(f"{agency.zh}或區長", f"{agency.en}, or the district chief")
    why = Text("無人命傷亡（伍四(三)）", "There are no casualties (clause 5.4.3)")
    return Suggestion(either, why, pattern and f"{pattern}|區公所|區長|district")
