"""The casualty register, which lists every person at risk with the steps they have been through.

A listing that has no steps is somebody on the roll whom nobody has heard from yet.
"""

import re
from datetime import datetime, timedelta
from typing import Annotated

from forms.assessment import Sex
from forms.check_in import BLANK_IS_NOW
from forms.fields import (
    Choice,
    Count,
    Flag,
    Labelled,
    Line,
    Link,
    Moment,
    Prose,
    Record,
    Rows,
    Text,
)
from forms.fields.names import match_key
from forms.people.flats import Home
from forms.references import AtSite


class Status(Labelled):
    MISSING = "missing", "失蹤", "Missing"
    INSIDE = "inside", "研判在內", "Believed inside"
    TRAPPED = "trapped", "受困未接觸", "Trapped"
    CONTACTED = "contacted", "受困已接觸", "Trapped, contacted"
    RESCUED = "rescued", "救出", "Rescued"
    INJURED = "injured", "現場救治", "Treated on scene"
    HOSPITAL = "hospital", "送醫", "To hospital"
    DEAD = "dead", "死亡", "Dead"
    SAFE = "safe", "確認平安", "Found safe"
    TREATED = "treated", "處置後離開", "Treated and left"
    AWAY = "away", "不在現場", "Away"
    UNCONFIRMED = "unconfirmed", "失聯", "Unconfirmed"


AWAITS_CONFIRMING = Text("待確認死亡", "Death not recorded")
SOUGHT = frozenset({Status.MISSING, Status.INSIDE, Status.TRAPPED, Status.CONTACTED})
UNACCOUNTED = SOUGHT | {Status.UNCONFIRMED}
UNHARMED = frozenset({Status.SAFE, Status.AWAY})
# Somebody with one of these statuses is not in the shelter where they were housed.
NOT_IN_A_SHELTER = SOUGHT | {Status.HOSPITAL, Status.DEAD}
# One tap on the roll records one of these.
MARKS = (Status.SAFE, Status.AWAY, Status.INSIDE)


class Source(Labelled):
    """The kind of list that a person's name came from."""

    REGISTRY = "registry", "戶政", "Household registry"
    MANAGERS = "managers", "管委會", "Building managers"
    WARDEN = "warden", "里長", "Village warden"
    HOTEL = "hotel", "旅宿", "Hotel"
    MANIFEST = "manifest", "乘客名單", "Passenger manifest"
    RELATIVES = "relatives", "親友通報", "Relatives"
    HOSPITAL = "hospital", "醫院", "Hospital"
    OTHER = "other", "其他名單", "Another list"


class Triage(Labelled):
    RED = "red", "紅", "Red"
    YELLOW = "yellow", "黃", "Yellow"
    GREEN = "green", "綠", "Green"
    BLACK = "black", "黑", "Black"


class CountedAs(Labelled):
    """How a person was counted in the figures that were reported before they were listed."""

    SAME = "same", "已算在同一項", "In as listed"
    MISSING = "missing", "原算在失蹤", "In as missing"
    TRAPPED = "trapped", "原算在受困", "In as trapped"
    CONTACTED = "contacted", "原算在已接觸", "In as contacted"
    INJURED = "injured", "原算在受傷", "In as injured"
    NEW = "new", "未算過，另加 1 人", "Not in: one more"


class Step(Record):
    status: Annotated[Status, Choice("狀態", "Status", of=Status, required=True)]
    triage: Annotated[Triage | None, Choice("檢傷", "Triage", of=Triage)] = None
    hospital: Annotated[str, Line("醫院", "Hospital", limit=40, picks="hospitals")] = ""
    at: Annotated[datetime | None, Moment("時間", "When", hint=BLANK_IS_NOW)] = None
    said_by: Annotated[str, Line("消息來源", "Who said so", limit=60, private=True)] = ""
    hospital_id: str = ""
    trip_id: str = ""
    admitted: bool = False  # The hospital has listed the patient itself.
    seq: int = 0  # the event that recorded it, which orders steps and reports of one instant
    # The event whose reported totals already included this step. 0 means that none did, and None
    # that nobody has said.
    reported_in: int | None = None

    @property
    def status_label(self) -> Text:
        untreated = self.status is Status.INJURED and self.triage is Triage.BLACK
        return Text("檢傷", "Triaged") if untreated else self.status.label

    @property
    def when(self) -> tuple[datetime, int]:
        assert self.at
        return self.at, self.seq


class Tag(Record):
    tag: Annotated[
        str,
        Line(
            "傷票編號",
            "Tag number",
            limit=24,
            private=True,
            hint=Text("沒有傷票就留空", "Blank if there is no tag"),
        ),
    ] = ""


class Particulars(Record):
    name: Annotated[str, Line("姓名", "Name", limit=60, private=True)] = ""
    site_id: AtSite = ""
    place: Annotated[str, Line("位置（樓層、戶號）", "Where (floor, flat)", private=True)] = ""
    counted_as: Annotated[
        CountedAs | None,
        Choice(
            "先前回報的人數算過這個人嗎？",
            "Was this person in the figures reported so far?",
            of=CountedAs,
            blank=Text("不確定", "Not sure"),
        ),
    ] = None
    foreign: Annotated[bool, Flag("外籍人士（轉家屬服務）", "Foreign national")] = False
    sex: Annotated[Sex | None, Choice("性別", "Sex", of=Sex, private=True)] = None
    age: Annotated[int | None, Count("年齡", "Age", most=130, private=True)] = None
    nationality: Annotated[str, Line("國籍", "Nationality", limit=40, private=True)] = ""
    phone: Annotated[str, Line("本人電話", "Own phone", private=True, phone=True)] = ""
    id_number: Annotated[str, Line("證件號碼", "ID or passport number", limit=24, private=True)] = (
        ""
    )
    family: Annotated[str, Line("家屬與電話", "Family and phone", private=True)] = ""
    condition: Annotated[str, Prose("傷勢與特徵", "Injuries and description", private=True)] = ""
    family_served: Annotated[bool, Flag("家屬服務已接手", "Family services has the case")] = False


class Trail(Record):
    steps: Annotated[tuple[Step, ...], Rows("經過", "Steps", of=Step)] = ()


class Provenance(Record):
    household: Annotated[
        str, Line("戶號或同行代號", "Household or party", limit=40, private=True)
    ] = ""
    source: Annotated[Source | None, Choice("名單來源", "From the list of", of=Source)] = None
    list_name: Annotated[str, Line("名單名稱", "Name of the list", private=True)] = ""


class Stay(Record):
    """Where an evacuee has been housed."""

    shelter_id: Annotated[str, Link("收容所或旅館", "Shelter or hotel", to="shelters")] = ""
    room: Annotated[str, Line("安置房號", "Room there", limit=40, private=True)] = ""
    left_shelter_at: Annotated[
        datetime | None, Moment("離開收容所", "Left the shelter", private=True)
    ] = None


class HomeVisit(Record):
    """One visit by an evacuee to their home."""

    went_in: Annotated[datetime, Moment("進入", "Went in", required=True)]
    came_out: Annotated[datetime | None, Moment("離開", "Came out")] = None
    minutes: Annotated[int, Count("時限（分鐘）", "Limit (minutes)", least=1, most=720)] = 30
    escort: Annotated[str, Line("陪同人員", "Escort", limit=60, private=True)] = ""

    @property
    def due(self) -> datetime:
        return self.went_in + timedelta(minutes=self.minutes)


class HomeVisits(Record):
    visits: Annotated[
        tuple[HomeVisit, ...], Rows("返家紀錄", "Visits home", of=HomeVisit, private=True)
    ] = ()


class Identification(Record):
    mortuary: Annotated[str, Line("遺體停放處", "Body is at", limit=60, private=True)] = ""
    identified_by: Annotated[
        str, Line("指認人或鑑定方式", "Identified by (who or how)", private=True)
    ] = ""
    identified_at: Annotated[
        datetime | None, Moment("身分確認時間", "Identified", private=True)
    ] = None


class Release(Record):
    released_to: Annotated[
        str, Line("領回人（姓名、關係）", "Released to (name, relation)", private=True)
    ] = ""
    released_at: Annotated[datetime | None, Moment("發還時間", "Released", private=True)] = None


class Casualty(
    Release, Identification, HomeVisits, Stay, Provenance, Home, Particulars, Trail, Tag
):
    """One listing on the casualty register.

    Pydantic lists the fields of the last base first, so the editor opens on the tag.
    """

    merged_into_id: str = ""
    apart_ids: tuple[str, ...] = ()  # the listings that somebody has said are other people

    def called(self) -> Text:
        if not (self.tag or self.name):
            return Text("姓名不詳", "Name not known")
        return Text(*(f"{each} {self.name}".strip() for each in tag_in_words(self.tag)))


def tag_key(tag: str) -> str:
    """Returns a key under which A-012, a12 and Ａ１２ are the same tag."""
    return re.sub(r"^(?:無傷票|notag)(?=\d+$)", "nt", match_key(tag).lstrip("#"))


def is_own_number(tag: str) -> bool:
    """Says whether a number was made up for somebody who has no tag."""
    return bool(re.fullmatch(r"NT\d+", tag))


def tag_in_words(tag: str) -> Text:
    """Returns a tag as it is said. A number that was made up, such as NT7, is 無傷票 7."""
    return Text(f"無傷票 {tag[2:]}", f"No tag {tag[2:]}") if is_own_number(tag) else Text(tag, tag)


# Taipei's larger emergency hospitals, as crews name them. Any other can be typed.
HOSPITALS = (
    Text("臺大醫院", "NTU Hospital"),
    Text("馬偕醫院", "MacKay"),
    Text("臺北榮總", "Taipei Veterans General"),
    Text("三軍總醫院", "Tri-Service General"),
    Text("國泰醫院", "Cathay General"),
    Text("新光醫院", "Shin Kong"),
    Text("萬芳醫院", "Wan Fang"),
    Text("北醫附醫", "TMU Hospital"),
)
_HOSPITAL_NAMES = {match_key(name): each for each in HOSPITALS for name in each}


def hospital_name(typed: str) -> Text:
    """Returns a hospital's standard name, given in either language, with or without 醫院.

    A hospital that is not in `HOSPITALS` is returned as typed.
    """
    key = match_key(typed)
    return _HOSPITAL_NAMES.get(key) or _HOSPITAL_NAMES.get(f"{key}醫院") or Text(typed, typed)


def hospital_key(typed: str) -> str:
    return match_key(hospital_name(typed).zh).removesuffix("醫院")
