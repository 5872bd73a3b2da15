"""Form 6, 資源管制表."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from forms.check_in import Unit
from forms.columns import Column, Columns, Medium, field_column
from forms.fields import Choice, Count, Line, Moment, Record, Text
from forms.fields.names import match_key
from forms.organisation import Group
from forms.supply.resources import PEOPLE, resource_key


class Need(Record):
    group: Annotated[Group, Choice("組別", "Group", of=Group, required=True)]
    work: Annotated[str, Line("工作項目", "Work item", required=True, picks="works")]
    resource: Annotated[str, Line("資源名稱", "Resource", required=True, picks="resources")]
    need: Annotated[int, Count("需求", "Need")] = 0
    have: Annotated[int, Count("既有", "Have")] = 0
    leader: Annotated[str, Line("帶隊官", "Leader", limit=40)] = ""
    special: Annotated[str, Line("特殊需求", "Special needs", limit=300)] = ""
    report_place: Annotated[str, Line("報到地點", "Report to", picks="places")] = ""
    report_at: Annotated[datetime | None, Moment("報到時間", "Report by", ahead=True)] = None
    provider: Annotated[str, Line("提供單位", "Provider", picks="units")] = ""
    unit_id: str = ""  # the provider's row on form 8

    @property
    def request(self) -> int:
        return max(self.need - self.have, 0)

    @property
    def key(self) -> tuple[Group, str, str]:
        return self.known_by(resource_key)

    def known_by(self, key_of: Callable[[str], str]) -> tuple[Group, str, str]:
        return self.group, match_key(self.work), key_of(self.resource)


@dataclass(frozen=True)
class Total:
    resource: str
    need: int
    have: int
    request: int
    checked_in: int

    @property
    def overclaimed(self) -> bool:
        return self.have > self.checked_in


def totals(
    needs: Iterable[Need], on_scene: Iterable[Unit], key_of: Callable[[str], str] = resource_key
) -> tuple[Total, ...]:
    """Returns the totals of form 6 for each resource.

    Requests are added row by row, so one group's surplus never hides another's shortage.
    """
    checked_in: Counter[str] = Counter()
    for unit in on_scene:
        for resource in unit.resources:
            checked_in[key_of(resource.name)] += resource.count
        checked_in[PEOPLE.zh] += unit.people or 0
    by_resource: dict[str, list[Need]] = {}
    for need in needs:
        by_resource.setdefault(key_of(need.resource), []).append(need)
    return tuple(
        Total(
            resource=rows[0].resource,
            need=sum(row.need for row in rows),
            have=sum(row.have for row in rows),
            request=sum(row.request for row in rows),
            checked_in=checked_in[key],
        )
        for key, rows in by_resource.items()
    )


REQUEST = Column[Any]("request", Text("請求", "Request"), style="number", on=~Medium.PAPER)
# On paper the resources run across the page, and the columns that are printed come after them.
NEED_COLUMNS = Columns[Need](
    Column(
        "task",
        Text("組別／工作項目", "Group and work item"),
        on=Medium.SCREEN,
        shows=("group", "work"),
    ),
    field_column(Need, "resource", style="title", on=Medium.SCREEN),
    field_column(Need, "need", on=Medium.SCREEN),
    field_column(Need, "have", on=Medium.SCREEN),
    REQUEST,
    field_column(Need, "leader", 1.7),
    field_column(Need, "special", 2.4),
    field_column(Need, "report_place", 2.6, on=Medium.PAPER),
    field_column(Need, "report_at", 2.4, on=Medium.PAPER),
    Column(
        "reporting",
        Text("報到地點／時間", "Report to, by"),
        value=lambda need: [need.report_place, need.report_at],
        on=Medium.SCREEN,
    ),
    record=Need,
    only_exported=("provider",),  # Form 2 prints it with the requests.
)
TOTAL_COLUMNS = Columns[Total](
    field_column(Need, "resource", style="title"),
    field_column(Need, "need"),
    field_column(Need, "have"),
    REQUEST,
    Column("checked_in", Text("已報到", "Checked in"), style="number", on=Medium.SCREEN),
)
