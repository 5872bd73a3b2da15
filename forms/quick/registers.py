"""The records that the quick reports need beyond what the post's forms already hold."""

from datetime import datetime
from typing import Annotated, NamedTuple, Self

from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Problem, Record, Text
from forms.fields.districts import NamedDistrict
from forms.fields.measures import METRES, Measure
from forms.fields.times import roc

Remarks = Annotated[str, Line("備註", "Remarks", limit=300)]
# This labels the row of A4a or A5a for the people whom form 1 counts and no register lists.
NOT_ITEMISED = Text("未分列（表單 1 的總數）", "Not itemised (form 1's total)")
SERVICES = (
    Text("一般志工 - 服務人員", "General: helpers"),
    Text("一般志工 - 其他", "General: other"),
    Text("專業志工 - 社工", "Skilled: social workers"),
    Text("專業志工 - 醫師", "Skilled: doctors"),
)


def _require_order(start: datetime | None, end: datetime | None, field: str) -> None:
    if start and end and end < start:
        raise Problem(
            f"結束的 {roc(end)} 早於開始的 {roc(start)}",
            f"it ends at {roc(end)}, before it starts at {roc(start)}",
            field,
        )


class Terrain(Labelled):
    LOW_GROUND = "low_ground", "低窪地區", "Low ground"
    MOUNTAIN = "mountain", "山區", "Mountain"
    COAST = "coast", "海邊", "Coast"
    RIVER = "river", "河川", "River"
    OTHER = "other_areas", "其他", "Other"


class DangerArea(Record):
    district: NamedDistrict
    place: Annotated[str, Line("範圍", "Area", required=True, limit=200, address=True)]
    terrain: Annotated[Terrain, Choice("類別", "Kind", of=Terrain, required=True)]
    warnings: Annotated[int | None, Count("開立勸導單數", "Warnings issued")] = None
    citations: Annotated[int | None, Count("開立舉發單數", "Citations issued")] = None
    lifted: Annotated[bool, Flag("已解除", "Lifted")] = False


class Evacuation(Record):
    city: Annotated[str, Line("直轄市縣(市)別", "City", limit=20)] = "臺北市"
    district: NamedDistrict
    village: Annotated[str, Line("村里別", "Village", limit=40)] = ""
    place: Annotated[str, Line("地點", "Place", required=True, limit=200, address=True)]
    planned: Annotated[int | None, Count("預計撤離人數", "Planned")] = None
    actual: Annotated[
        int | None,
        Count("實際撤離人數", "Evacuated", hint=Text("只填這一次新增的人數", "This time only")),
    ] = None
    at: Annotated[datetime | None, Moment("撤離時間", "Began")] = None
    shelter: Annotated[str, Line("收容處所", "Taken to", picks="shelters")] = ""
    remarks: Remarks = ""
    shelter_id: str = ""


class Housed(NamedTuple):
    """How many people the roll places in a shelter."""

    men: int = 0
    women: int = 0
    unsplit: int = 0
    left: int = 0  # These were housed here last, and have since left.

    @property
    def people(self) -> int:
        return self.men + self.women + self.unsplit


class Shelter(Record):
    district: NamedDistrict
    name: Annotated[str, Line("收容場所", "Shelter", required=True, picks="shelters")]
    opened_at: Annotated[datetime | None, Moment("開設時間", "Opened")] = None
    closed_at: Annotated[datetime | None, Moment("撤除時間", "Closed")] = None
    men: Annotated[int | None, Count("目前收容人數 男", "Men now")] = None
    women: Annotated[int | None, Count("目前收容人數 女", "Women now")] = None
    unsplit: Annotated[
        int,
        Count(
            "目前收容人數 性別未分",
            "Now, sex not known",
            hint=Text("不含上面已填的人", "Besides those above"),
        ),
    ] = 0
    men_ever: Annotated[int | None, Count("累計收容人數 男", "Men in all")] = None
    women_ever: Annotated[int | None, Count("累計收容人數 女", "Women in all")] = None
    unsplit_ever: Annotated[int, Count("累計收容人數 性別未分", "In all, sex not known")] = 0
    food_people: Annotated[int | None, Count("儲糧可供人數", "Food for (people)")] = None
    food_days: Annotated[int | None, Count("儲糧可供日數", "Food for (days)")] = None
    hot_food: Annotated[bool, Flag("持續供應熱食", "Hot food arranged")] = False
    contact: Annotated[str, Line("聯絡人", "Contact", private=True)] = ""
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    corrected_in: int = 0  # the last event which said that the previous count was wrong
    housed: Housed = Housed()

    def with_the_roll(self) -> Self:
        """Returns the shelter with the roll's counts, if they hold more people than the typed ones.

        A typed count is a total, which includes the people whom the roll places here.
        """
        if self.housed.people <= self.people and (self.counted or not any(self.housed)):
            return self
        men, women, unsplit, _ = self.housed
        return self.model_copy(update={"men": men, "women": women, "unsplit": unsplit})

    @property
    def people(self) -> int:
        return (self.men or 0) + (self.women or 0) + self.unsplit

    @property
    def counted(self) -> bool:
        return self.men is not None or self.women is not None or bool(self.unsplit)

    @property
    def holds(self) -> int:
        """Returns how many people the shelter holds now, which is 0 once it has closed."""
        return 0 if self.closed_at else self.people

    def check(self) -> None:
        _require_order(self.opened_at, self.closed_at, "closed_at")
        for now, name in ((self.men, "men_ever"), (self.women, "women_ever")):
            if getattr(self, name) is not None and getattr(self, name) < (now or 0):
                label = self.label(name)
                raise Problem(
                    f"{label.zh}：少於目前的 {now}",
                    f"{label.en}: fewer than the {now} there now",
                    name,
                )


class Volunteers(Record):
    service: Annotated[str, Line("服務項目", "Service", required=True, picks="services")]
    at: Annotated[datetime | None, Moment("服務日期", "Date")] = None
    district: NamedDistrict
    place: Annotated[str, Line("地點", "Place", limit=200, picks="shelters")] = ""
    people: Annotated[int | None, Count("人數", "People")] = None
    remarks: Remarks = ""
    shelter_id: str = ""


class Flood(Record):
    district: NamedDistrict
    place: Annotated[str, Line("淹水地點", "Place", required=True, limit=200, address=True)]
    began_at: Annotated[datetime | None, Moment("開始淹水", "From")] = None
    ended_at: Annotated[datetime | None, Moment("退水", "Until")] = None
    depth: Annotated[float | None, Measure("淹水水深(m)", "Depth (m)", units=METRES, most=100)] = (
        None
    )
    area: Annotated[
        float | None, Measure("淹水面積(m²)", "Area (m²)", units=("平方公尺", "m²", "m2"), most=1e9)
    ] = None
    households: Annotated[int | None, Count("民宅淹水戶數", "Homes flooded")] = None
    trapped: Annotated[int | None, Count("受困人員數", "Trapped")] = None
    casualties: Annotated[int | None, Count("傷亡人員數", "Casualties")] = None
    handling: Annotated[str, Line("處理情形", "Handling", limit=300)] = ""
    number: Annotated[str, Line("案號", "Case no.", limit=40)] = ""
    remarks: Remarks = ""

    def check(self) -> None:
        _require_order(self.began_at, self.ended_at, "ended_at")


class ActivationLevel(Labelled):
    THREE = "three", "三級開設", "Level 3"
    TWO = "two", "二級開設", "Level 2"
    ONE = "one", "一級開設", "Level 1"
    STOOD_DOWN = "stood_down", "撤除", "Stood down"


class Activation(Record):
    level: Annotated[
        ActivationLevel, Choice("開設層級", "Level", of=ActivationLevel, required=True)
    ]
    at: Annotated[datetime | None, Moment("時間", "When", hint=BLANK_IS_NOW)] = None
    centre: Annotated[str, Line("應變中心名稱", "Centre")] = "臺北市災害應變中心"
