"""Form 1, 救災資訊: the toll and the account of the rescue."""

from datetime import timedelta
from typing import Annotated

from forms.fields import Count, Labelled, Prose, Record, Text

# 伍四(七)1: form 1 is due this long after the post is set up.
DUE_AFTER_SETUP = timedelta(hours=1)

UNREPORTED = Text("未回報", "not reported")


class Toll(Record):
    """The counts of casualties and other affected people.

    A blank figure is one that nobody has reported yet, which is not the same as zero.
    """

    dead: Annotated[int | None, Count("死亡", "Dead")] = None
    missing: Annotated[int | None, Count("失蹤", "Missing")] = None
    injured: Annotated[int | None, Count("受傷", "Injured")] = None
    hospitalised: Annotated[int | None, Count("送醫", "To hospital")] = None
    trapped: Annotated[int | None, Count("受困", "Trapped")] = None
    contacted: Annotated[int | None, Count("已接觸", "Contacted")] = None
    rescued: Annotated[int | None, Count("救出", "Rescued")] = None
    evacuated: Annotated[int | None, Count("疏散", "Evacuated")] = None
    sheltered: Annotated[int | None, Count("收容安置", "Sheltered")] = None

    @property
    def not_contacted(self) -> int | None:
        return None if self.trapped is None else max(self.trapped - (self.contacted or 0), 0)

    @property
    def consistent(self) -> bool:
        return self.trapped is None or (self.contacted or 0) <= self.trapped


class Reported(Toll):
    """The totals as last reported. The forms show these combined with the casualty register."""

    # For each figure: the number of the event that reported it, and how far that report moved the
    # figure shown.
    reports: dict[str, tuple[int, int]] = {}  # noqa: RUF012 (pydantic copies a default)
    # The totals that the latest late entry gave, which may be older than those above.
    late: dict[str, int | None] = {}  # noqa: RUF012
    late_in: int = 0  # the number of the event that gave `late`


class Correction(Record):
    """A record that a figure was wrong, as opposed to a figure that has really changed."""

    figure: str
    was: int | None
    now: int | None
    reason: str = ""
    english: str = ""  # the reason in English, if the program worded it


Figure: type[Labelled] = Labelled(  # type: ignore[assignment]
    "Figure",
    {name.upper(): (name, *Toll.label(name)) for name in Toll.declared()},  # type: ignore[arg-type]
)


class Briefing(Record):
    structure: Annotated[
        str,
        Prose("建物描述", "Building", hint=Text("樓層、構造、用途", "Floors, construction, use")),
    ] = ""
    situation: Annotated[
        str,
        Prose(
            "災情概況",
            "Situation",
            hint=Text(
                "是否擴大、作業危險、危險物品、財物損失",
                "Spread, danger to crews, dangerous goods, damage",
            ),
        ),
    ] = ""
    progress: Annotated[str, Prose("搶救進度", "Progress")] = ""
    problems: Annotated[str, Prose("可能遇到問題及其他", "Expected problems")] = ""
    precautions: Annotated[str, Prose("預為因應措施", "Precautions")] = ""
    remarks: Annotated[str, Prose("重要紀事備註", "Remarks on key events")] = ""
    public_remarks: Annotated[str, Prose("公部門能量備註", "Remarks on public strength")] = ""
    private_remarks: Annotated[str, Prose("民間能量備註", "Remarks on private strength")] = ""
