"""Totals that people are accounted against: how many were there, and what each site reports."""

from typing import Annotated

from forms.fields import Count, Line, Link, Record, Text

WHOLE_INCIDENT = Text("整個事件", "The whole incident")


class KnownTotal(Record):
    """How many people are known to have been there, such as a train's passengers and crew."""

    site_id: Annotated[str, Link("災點", "Site", to="sites", fewest=2, blank=WHOLE_INCIDENT)] = ""
    people: Annotated[
        int | None,
        Count("應有人數", "Known total", hint=Text("例：車上 496 人", "Such as 496 aboard")),
    ] = None
    source: Annotated[str, Line("依據", "According to", limit=60)] = ""
    safe: Annotated[
        int | None,
        Count(
            "已清點平安",
            "Counted safe",
            hint=Text(
                "只點人頭時填，含名冊上已確認平安的人，及救出後沒受傷的人",
                "For a head count. Include those marked safe by name, and those rescued unhurt",
            ),
        ),
    ] = None

    def called(self) -> Text:
        return self.label("people")


class SiteToll(Record):
    """The totals last reported for one site, which include the people who are listed there."""

    dead: Annotated[int | None, Count("死亡", "Dead")] = None
    missing: Annotated[int | None, Count("失蹤", "Missing")] = None
    trapped: Annotated[int | None, Count("受困", "Trapped")] = None
    injured: Annotated[int | None, Count("受傷", "Injured")] = None
    rescued: Annotated[int | None, Count("救出", "Rescued")] = None
    reported_in: dict[str, int] = {}  # noqa: RUF012 (the event that reported each figure)
