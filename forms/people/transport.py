"""Hospitals, ambulances, their trips, and the lists of admissions that hospitals send back."""

from datetime import datetime
from typing import Annotated

from forms.assessment import Sex
from forms.fields import Choice, Count, Line, Moment, Problem, Record, Text
from forms.scene.casualties import Triage

_BLANK_IS_UNKNOWN = Text(
    "總數，含已送達的；不知道就留空", "In all, with those sent. Blank if not known"
)


class Hospital(Record):
    name: Annotated[str, Line("醫院", "Hospital", required=True, limit=40, picks="hospitals")]
    red: Annotated[
        int | None, Count("可收紅色", "Can take red", most=9999, hint=_BLANK_IS_UNKNOWN)
    ] = None
    yellow: Annotated[int | None, Count("可收黃色", "Can take yellow", most=9999)] = None
    green: Annotated[int | None, Count("可收綠色", "Can take green", most=9999)] = None
    phone: Annotated[str, Line("急診電話", "Emergency room's phone", private=True, phone=True)] = ""
    remarks: Annotated[str, Line("備註", "Remarks", limit=200)] = ""

    def capacity(self, colour: Triage) -> int | None:
        return vars(self).get(colour.value)


class Ambulance(Record):
    name: Annotated[str, Line("救護車代號", "Ambulance", required=True, limit=40)]


class Trip(Record):
    """One run to a hospital. Each patient on it has a step that holds the trip's id."""

    ambulance_id: str = ""
    hospital_id: str
    left_at: datetime
    back_at: datetime | None = None


class Admission(Record):
    """One row of a hospital's own list. It changes no figure until it is matched or listed."""

    tag: Annotated[str, Line("傷票編號", "Tag number", limit=24, private=True)] = ""
    name: Annotated[str, Line("姓名", "Name", limit=60, private=True)] = ""
    hospital: Annotated[str, Line("醫院", "Hospital", limit=40, required=True, picks="hospitals")]
    sex: Annotated[Sex | None, Choice("性別", "Sex", of=Sex, private=True)] = None
    age: Annotated[int | None, Count("年齡", "Age", most=130, private=True)] = None
    triage: Annotated[Triage | None, Choice("檢傷", "Triage", of=Triage)] = None
    at: Annotated[datetime | None, Moment("到院時間", "Arrived")] = None
    condition: Annotated[str, Line("傷勢與動向", "Condition and ward", limit=300, private=True)] = (
        ""
    )
    person_id: str = ""  # the listing that this row has been reconciled with

    def check(self) -> None:
        if not (self.tag or self.name):
            raise Problem(
                "姓名：姓名與傷票編號至少要有一項", "Name: give a name or a tag number", "name"
            )

    def called(self) -> Text:
        words = f"{self.tag} {self.name}".strip() or self.hospital
        return Text(words, words)


class SeriesClaim(Record):
    """A device's request for a series of tag numbers that is its own."""

    holder: Annotated[str, Line("裝置代碼", "Holder", required=True, limit=64)]
    series: Annotated[int | None, Count("原本的號段", "Series held", least=1, most=9999)] = None
