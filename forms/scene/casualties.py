"""The casualty register: one listing per tag, with the steps that the person has been through."""

from datetime import datetime
from typing import Annotated

from forms.assessment import Sex
from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Prose, Record, Rows, Text
from forms.fields.names import match_key


class Status(Labelled):
    MISSING = "missing", "失蹤", "Missing"
    TRAPPED = "trapped", "受困未接觸", "Trapped"
    CONTACTED = "contacted", "受困已接觸", "Trapped, contacted"
    RESCUED = "rescued", "救出", "Rescued"
    INJURED = "injured", "現場救治", "Treated on scene"
    HOSPITAL = "hospital", "送醫", "To hospital"
    DEAD = "dead", "死亡", "Dead"
    SAFE = "safe", "確認平安", "Found safe"


SOUGHT = frozenset({Status.MISSING, Status.TRAPPED, Status.CONTACTED})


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
    seq: int = 0  # the event that recorded it, which orders steps and reports of one instant
    # The event whose reported totals already included this step. 0 means that none did, and None
    # that nobody has said.
    reported_in: int | None = None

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
    family: Annotated[str, Line("家屬與電話", "Family and phone", private=True)] = ""
    condition: Annotated[str, Prose("傷勢與特徵", "Injuries and description", private=True)] = ""
    family_served: Annotated[bool, Flag("家屬服務已接手", "Family services has the case")] = False


class Trail(Record):
    steps: Annotated[tuple[Step, ...], Rows("經過", "Steps", of=Step, required=True)] = ()


class Casualty(Particulars, Trail, Tag):
    """One listing on the casualty register.

    Pydantic lists the fields of the last base first, so the editor opens on the tag.
    """

    merged_into_id: str = ""

    def called(self) -> Text:
        words = f"{self.tag} {self.name}".strip()
        return Text(words, words)


def tag_key(tag: str) -> str:
    """Returns a key under which A-012, a12 and Ａ１２ are the same tag."""
    return match_key(tag).lstrip("#")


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
