"""A damage case, as the control table (災情管制表) tracks it."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from datetime import datetime, timedelta
from math import hypot
from typing import Annotated

from forms.addresses import Precision
from forms.check_in import BLANK_IS_NOW
from forms.damage.types import Category, Damage
from forms.fields import Choice, Count, Flag, Labelled, Lang, Line, Moment, Prose, Record, Text
from forms.fields.coordinates import Point
from forms.fields.districts import District, district_in, district_name
from forms.fields.names import match_key
from forms.fields.places import Position
from forms.organisation import Seat
from forms.scene.geometry import Plane

# Two reports of one category that are this close in time and place are likely to be one case. These
# limits are our own choice.
SAME_WITHIN, SAME_METRES = timedelta(hours=2), 50
CASUALTIES = ("dead", "missing", "injured", "trapped")
_ENGLISH = {each.label.zh: each.label.en for each in Damage}


class ReportingLine(Labelled):
    FIRE = "fire", "消防", "Fire"
    POLICE = "police", "警政", "Police"
    CIVIL = "civil", "民政", "Civil affairs"


class Progress(Labelled):
    NEW = "new", "未指派", "Unassigned"
    ASSIGNED = "assigned", "待處理", "Assigned"
    UNDER_WAY = "under_way", "處理中", "Under way"
    DONE = "done", "已處理", "Done"
    DECLINED = "declined", "未受理", "Declined"
    FALSE = "false", "誤報", "False report"
    DUPLICATE = "duplicate", "重複通報", "Duplicate"


class Where(Record):
    place: Annotated[
        str,
        Line(
            "發生地點",
            "Place",
            limit=200,
            address=True,
            hint=Text("門牌與附近參考點", "Address and landmark"),
        ),
    ] = ""
    district: District = ""
    position: Annotated[Point | None, Position("座標", "Position")] = None


class People(Where):
    dead: Annotated[int | None, Count("死亡", "Dead")] = None
    injured: Annotated[int | None, Count("受傷", "Injured")] = None
    trapped: Annotated[int | None, Count("受困", "Trapped")] = None
    missing: Annotated[int | None, Count("失蹤", "Missing")] = None


class Sighting(People):
    """The fields that every damage report has, whatever its type."""

    households: Annotated[int | None, Count("受影響戶數", "Households affected")] = None
    line: Annotated[
        ReportingLine | None, Choice("通報系統", "Reporting line", of=ReportingLine)
    ] = None
    reporter: Annotated[str, Line("查報人", "Reporter", limit=40, private=True)] = ""
    phone: Annotated[str, Line("查報人電話", "Reporter's phone", private=True, phone=True)] = ""
    occurred_at: Annotated[datetime | None, Moment("發生時間", "When", hint=BLANK_IS_NOW)] = None


class Handling(Record):
    status: Annotated[Progress, Choice("處理狀態", "Status", of=Progress)] = Progress.NEW
    function: Annotated[Seat | None, Choice("指派給", "Assigned to", of=Seat)] = None
    handling: Annotated[str, Prose("處理情形", "Handling")] = ""


class InToll(Record):
    in_toll: Annotated[
        bool, Flag("這案的傷亡已計入表單 1", "Its casualties are counted on form 1")
    ] = False


class Case(InToll, Sighting, Handling):
    category: Annotated[Category, Choice("災情類別", "Category", of=Category, required=True)]
    sub_type: Annotated[str, Line("細項", "Sub-type", limit=60)] = ""
    description: Annotated[str, Prose("現場狀況", "Description")] = ""
    sheltered: Annotated[int | None, Count("收容", "Sheltered")] = None
    serious: Annotated[bool, Flag("重大災情", "Serious")] = False
    source: Annotated[str, Line("來源", "Source", limit=60)] = ""
    number: Annotated[str, Line("案號", "Case no.", limit=40)] = ""
    english: str = ""  # the description in English, if the program composed it
    verified_by: ReportingLine | None = None
    distinct: bool = False  # somebody has confirmed that the case is not a duplicate
    site_id: str = ""
    merged_into_id: str = ""
    looked_up: Precision | None = None  # set while the position comes from the address
    combined_in: int = 0  # the event that last brought its duplicates' facts into it

    @property
    def counts(self) -> bool:
        return self.status not in (Progress.FALSE, Progress.DUPLICATE)

    @property
    def open(self) -> bool:
        return self.status in (Progress.NEW, Progress.ASSIGNED, Progress.UNDER_WAY)

    @property
    def lives_at_risk(self) -> bool:
        return self.open and bool(self.trapped or self.missing)

    @property
    def may_be_duplicate(self) -> bool:
        return self.open and not self.distinct

    @property
    def where(self) -> str:
        """Returns the case's district, which is taken from its address if none was given."""
        return district_name(self.district) or district_in(self.place)

    @property
    def kind(self) -> Text:
        if not self.sub_type:
            return self.category.label
        return Text(self.sub_type, _ENGLISH.get(self.sub_type, self.sub_type))

    def wording(self, lang: Lang) -> str:
        return self.english if lang == "en" and self.english else self.description

    def called(self) -> Text:
        return Text(*(f"{each} {self.place or self.district}".strip() for each in self.kind))


_TAIWAN = Plane(Point(25.05, 121.55))
_OWN, _ADJOINING = (0,), (-1, 0, 1)


def _address(case: Case) -> list[Hashable]:
    # Only a place with a number in it is compared as an address. A street or a district alone is
    # too vague.
    numbered = any(map(str.isdigit, case.place)) or "號" in case.place
    return [(case.category, case.where, match_key(case.place))] if numbered else []


def _squares(case: Case, steps: Sequence[int]) -> list[Hashable]:
    if not case.position:
        return []
    column, row = (each // SAME_METRES for each in _TAIWAN.metres(case.position))
    return [(case.category, column + a, row + b) for a in steps for b in steps]


def spots_of(case: Case) -> list[Hashable]:
    """Returns keys for a case's address and its square of the map, within its category."""
    return _address(case) + _squares(case, _OWN)


def spots_around(case: Case) -> list[Hashable]:
    """Returns the keys that `spots_of` gives to the cases with which this one is compared."""
    return _address(case) + _squares(case, _ADJOINING)


def likely_duplicates(cases: Mapping[str, Case]) -> dict[str, str]:
    """Maps the id of each open case that looks like an earlier case to that earlier case's id."""
    timed = sorted(
        (
            (case.occurred_at, id, case)
            for id, case in cases.items()
            if case.counts and case.occurred_at
        ),
        key=lambda each: each[0],
    )
    latest: dict[Hashable, list[tuple[datetime, str, float, float]]] = defaultdict(list)
    found = {}
    for at, id, case in timed:
        x, y = _TAIWAN.metres(case.position) if case.position else (0.0, 0.0)
        named = _address(case)
        if case.may_be_duplicate:
            near = [each for key in named for each in latest.get(key, ())] + [
                each
                for key in _squares(case, _ADJOINING)
                for each in latest.get(key, ())
                if hypot(each[2] - x, each[3] - y) <= SAME_METRES
            ]
            if recent := [each for each in near if at - each[0] <= SAME_WITHIN]:
                found[id] = min(recent)[1]
        for key in named + _squares(case, _OWN):
            latest[key] = [*latest[key][-7:], (at, id, x, y)]
    return found
