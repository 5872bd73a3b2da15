"""The lists that a post is handed: places, resources and reporters."""

import re
from datetime import datetime
from typing import Annotated

from forms.addresses import Precision
from forms.damage.cases import ReportingLine
from forms.fields import Choice, Count, Labelled, Line, Moment, Prose, Record
from forms.fields.coordinates import Point
from forms.fields.districts import District
from forms.fields.places import Position
from forms.fields.times import TAIPEI


class PlaceKind(Labelled):
    SHELTER = "shelter", "避難收容處所", "Shelter"
    HOSPITAL = "hospital", "醫院", "Hospital"
    STATION = "station", "消防或警察單位", "Station"
    MACHINERY = "machinery", "待命機具", "Machinery"
    DANGER = "danger", "危險地點", "Danger spot"
    OTHER = "other", "其他地點", "Other place"


_PLACE_WORDS = {
    PlaceKind.SHELTER: "收容|避難|shelter",
    PlaceKind.HOSPITAL: "醫院|醫學中心|hospital",
    PlaceKind.STATION: "分隊|消防隊|派出所|分局|(fire|police).?station",
    PlaceKind.MACHINERY: "engloc|機具",
    PlaceKind.DANGER: "危險|易淹|易積|地下道",
}


def place_kind_in(text: str) -> PlaceKind | None:
    """Returns the kind of place that a heading, a name or a class speaks of, if it does."""
    found = (kind for kind, words in _PLACE_WORDS.items() if re.search(words, text.lower()))
    return next(found, None)


class Place(Record):
    name: Annotated[str, Line("名稱", "Name", required=True)]
    kind: Annotated[PlaceKind, Choice("地點類別", "Kind", of=PlaceKind)] = PlaceKind.OTHER
    address: Annotated[str, Line("地址", "Address", limit=200, address=True)] = ""
    district: District = ""
    position: Annotated[Point | None, Position("座標", "Position")] = None
    looked_up: Precision | None = None  # set while the position comes from the address
    capacity: Annotated[int | None, Count("容量（人）", "Capacity")] = None
    details: Annotated[str, Prose("說明", "Details")] = ""
    contact: Annotated[str, Line("聯絡人", "Contact", private=True)] = ""
    phone: Annotated[str, Line("電話", "Phone", private=True, phone=True)] = ""


class Mode(Labelled):
    """The three ways of allocating a resource, in the order in which they are tried."""

    STANDBY = "standby", "待命", "On standby"
    AGREEMENT = "agreement", "協定或開口契約", "Under agreement"
    OFFER = "offer", "外界提供", "Offered"


class Stock(Record):
    """A line of a resource list: what somebody could supply, not what is on scene."""

    name: Annotated[str, Line("資源名稱", "Resource", required=True, picks="brought")]
    count: Annotated[int | None, Count("數量", "Count")] = None
    provider: Annotated[str, Line("提供單位", "Provider", picks="units")] = ""
    mode: Annotated[Mode, Choice("調度方式", "Availability", of=Mode)] = Mode.AGREEMENT
    capability: Annotated[str, Line("能力型式", "Capability", picks="capabilities")] = ""
    address: Annotated[str, Line("存放地點", "Kept at", limit=200, address=True)] = ""
    position: Annotated[Point | None, Position("座標", "Position")] = None
    looked_up: Precision | None = None  # set while the position comes from the address
    details: Annotated[str, Prose("規格與說明", "Details")] = ""
    contact: Annotated[str, Line("聯絡人", "Contact", private=True)] = ""
    phone: Annotated[str, Line("電話", "Phone", private=True, phone=True)] = ""


class Reporter(Record):
    name: Annotated[str, Line("姓名", "Name", required=True, limit=40)]
    line: Annotated[ReportingLine, Choice("通報系統", "Line", of=ReportingLine, required=True)]
    title: Annotated[str, Line("單位或職稱", "Unit or title")] = ""
    district: District = ""
    village: Annotated[str, Line("村里", "Village", limit=40)] = ""
    phone: Annotated[str, Line("電話", "Phone", private=True, phone=True)] = ""
    checked_at: Annotated[datetime | None, Moment("最近確認日期", "Last checked")] = None

    def needs_renewal(self, now: datetime) -> bool:
        return self.checked_at is None or _half_year(self.checked_at) < _half_year(now) - 1


def _half_year(moment: datetime) -> int:
    """Returns the number of the half-year that a moment falls in.

    Lists are renewed before June and before December (參四), so those months begin a new half.
    """
    local = moment.astimezone(TAIPEI)
    return (local.year * 12 + local.month) // 6


def next_renewal(now: datetime) -> datetime:
    year, month = divmod((_half_year(now) + 1) * 6 - 1, 12)
    return datetime(year, month + 1, 1, tzinfo=TAIPEI)
