"""Form 7, 任務分配表."""

from datetime import datetime
from typing import Annotated, ClassVar

from forms.columns import Column, Columns, field_column
from forms.fields import Choice, Count, Labelled, Line, Moment, Problem, Prose, Record, Rows, Text
from forms.fields.times import day_and_clock
from forms.organisation import Group, Seat, group_of
from forms.references import AtSite


class Status(Labelled):
    ASSIGNED = "assigned", "已交付", "Assigned"
    UNDER_WAY = "under_way", "執行中", "Under way"
    BLOCKED = "blocked", "受阻", "Blocked"
    DONE = "done", "已完成", "Done"
    CANCELLED = "cancelled", "已取消", "Cancelled"


_OWN_CHANNEL = Text("留空即用本組頻道", "Blank means the group's")
_BY_THE_PLAN = Text("留空即依頻道規劃", "Blank follows the radio plan")


class Allocation(Record):
    name: Annotated[str, Line("資源名稱", "Resource", required=True, picks="resources")]
    leader: Annotated[str, Line("帶隊官", "Leader", limit=40)] = ""
    people: Annotated[int | None, Count("人數", "People")] = None
    phone: Annotated[str, Line("手機號碼", "Mobile", private=True, phone=True)] = ""
    radio: Annotated[str, Line("無線電頻道", "Channel", limit=40, hint=_OWN_CHANNEL)] = ""
    report_place: Annotated[str, Line("報到地點", "Report to", picks="places")] = ""
    report_at: Annotated[datetime | None, Moment("報到時間", "Report by", ahead=True)] = None
    supplies: Annotated[str, Line("特殊裝備及補給品", "Special equipment", limit=200)] = ""


class Contact(Record):
    name: Annotated[str, Line("組別/姓名", "Group or name", required=True)]
    phone: Annotated[str, Line("手機號碼", "Mobile", private=True, phone=True)] = ""
    radio: Annotated[str, Line("無線電頻道", "Channel", limit=40, hint=_BY_THE_PLAN)] = ""


class Assignment(Record):
    work: Annotated[str, Line("工作項目", "Work item", required=True, limit=300, picks="works")]
    group: Annotated[Group, Choice("組別", "Group", of=Group, required=True)]
    function: Annotated[
        Seat | None, Choice("功能", "Function", of=Seat, within="group", parent=group_of)
    ] = None
    unit: Annotated[str, Line("單位", "Unit", picks="units")] = ""
    site_id: AtSite = ""
    leader: Annotated[str, Line("負責人姓名", "Leader", limit=40)] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    deadline: Annotated[datetime | None, Moment("完成時限", "Deadline", ahead=True)] = None
    status: Annotated[Status, Choice("狀態", "Status", of=Status)] = Status.ASSIGNED
    period: Annotated[
        int | None,
        Count(
            "作業期間（第幾期）",
            "Period",
            least=1,
            most=9999,
            hint=Text("留空即為本期", "Blank means the current one"),
        ),
    ] = None
    notes: Annotated[str, Prose("重要提示", "Important notes")] = ""
    resources: Annotated[
        tuple[Allocation, ...], Rows("資源分配", "Resources assigned", of=Allocation)
    ] = ()
    contacts: Annotated[tuple[Contact, ...], Rows("通訊", "Contacts", of=Contact)] = ()
    objective: Annotated[str, Line("對應目標", "Objective", limit=300, picks="objectives")] = ""
    unit_id: str = ""
    ordered: bool = False  # the commander ordered it, so it has to be acknowledged
    meeting_id: str = ""
    acknowledged_at: datetime | None = None
    acknowledged_by: str = ""

    # Changing one of these fields makes the task a different order.
    ORDERED: ClassVar = ("work", "group", "deadline")

    @property
    def awaits_acknowledgement(self) -> bool:
        return self.ordered and self.open and self.acknowledged_at is None

    @property
    def open(self) -> bool:
        return self.status not in (Status.DONE, Status.CANCELLED)

    def check(self) -> None:
        if self.function and group_of(self.function) != self.group:
            function, group = self.function.label, self.group.label
            raise Problem(
                f"功能：{function.zh}不屬於{group.zh}",
                f"Function: {function.en} is not part of {group.en}",
                "function",
            )

    def as_ordered(self) -> Text:
        group, due = self.group.label, day_and_clock(self.deadline) if self.deadline else "—"
        return Text(
            f"「{self.work}」（{group.zh}，{due} 前）", f'"{self.work}" ({group.en}, by {due})'
        )

    def overdue(self, now: datetime) -> bool:
        return self.open and self.deadline is not None and self.deadline < now


def _reporting(each: Allocation) -> list[str]:
    return [f"{each.report_place} {each.show('report_at', 'zh')}".strip(), each.supplies]


ALLOCATION_COLUMNS = Columns[Allocation](
    field_column(Allocation, "name", 3),
    field_column(Allocation, "leader", 2),
    field_column(Allocation, "people", 1.2),
    Column(
        "contact",
        Text("連絡方式", "Contact"),
        3,
        lambda each: [each.phone, each.radio],
        shows=("phone", "radio"),
    ),
    Column(
        "reporting",
        Text("報到地點及時間、特殊裝備及補給品", "Reporting place and time, equipment"),
        5,
        _reporting,
        shows=("report_place", "report_at", "supplies"),
    ),
    record=Allocation,
)
