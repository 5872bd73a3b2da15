"""The topics of a decision meeting, in the order of 伍四(七)2, and the orders that it gives."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.fields import Choice, Labelled, Line, Moment, Prose, Record, Text
from forms.organisation import Group, Seat, group_of

# An order that is unacknowledged for this long becomes urgent. The limit is our own choice.
ACKNOWLEDGE_WITHIN = timedelta(minutes=15)


class Topic(Labelled):
    SITUATION = "situation", "災況與範圍", "Situation"
    PROGRESS = "progress", "搶救進度", "Progress"
    CASUALTIES = "casualties", "傷亡送醫", "Casualties"
    STRENGTH = "strength", "動員能量", "Strength"
    PROBLEMS = "problems", "可能問題", "Problems"
    PLANNING = "planning", "計畫組", "Planning"
    EMERGENCY_SERVICES = "emergency_services", "緊急服務組", "Emergency services"
    ENGINEERING = "engineering", "工程處置組", "Engineering"
    HUMANITARIAN = "humanitarian", "人道服務組", "Humanitarian"
    LOGISTICS = "logistics", "後勤組", "Logistics"
    ORDERS = "orders", "目標與指示", "Orders"

    @property
    def group(self) -> Group | None:
        return next((each for each in Group if each.value == self.value), None)


GENERAL = tuple(Topic)[:5]


class Slide(Record):
    topic: Annotated[Topic, Choice("簡報頁", "Slide", of=Topic, required=True, hidden=True)] = (
        Topic.SITUATION
    )


class GroupReport(Record):
    group: Annotated[Group, Choice("組別", "Group", of=Group, required=True, hidden=True)]
    text: Annotated[
        str,
        Prose(
            "報告內容",
            "Report",
            hint=Text("任務與資源會自動列出，不必重抄", "Tasks and needs are listed by themselves"),
        ),
    ] = ""


class Instruction(Record):
    """The commander's order. It is stored as a task on form 7."""

    work: Annotated[str, Line("指示事項", "Order", required=True, limit=300, picks="works")]
    deadline: Annotated[datetime, Moment("完成時限", "Deadline", required=True, ahead=True)]
    group: Annotated[Group, Choice("負責組別", "Group", of=Group, required=True)]
    function: Annotated[
        Seat | None, Choice("功能", "Function", of=Seat, within="group", parent=group_of)
    ] = None
    leader: Annotated[
        str, Line("負責人", "Owner", limit=40, hint=Text("留空即依表單 5", "Blank: from form 5"))
    ] = ""
    objective: Annotated[str, Line("對應目標", "Objective", limit=300, picks="objectives")] = ""
