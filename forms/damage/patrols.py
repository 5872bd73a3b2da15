"""Rain, and the patrol of danger spots that it sets off (伍一 4)."""

from datetime import datetime
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Labelled, Line, Moment, Record
from forms.fields.measures import Measure

PATROL_FROM_MM = 40


class Rain(Record):
    millimetres: Annotated[
        float,
        Measure(
            "時雨量（毫米）", "Hourly rain (mm)", units=("毫米", "mm"), most=500, required=True
        ),
    ]
    station: Annotated[str, Line("測站或來源", "Gauge or source", limit=40)] = ""
    at: Annotated[datetime | None, Moment("時間", "When", hint=BLANK_IS_NOW)] = None


class Finding(Labelled):
    CLEAR = "clear", "正常", "Clear"
    DANGER = "danger", "有危險，待封閉", "Dangerous, to be closed"
    CLOSED = "closed", "已封閉", "Closed off"


class Visit(Record):
    finding: Annotated[Finding, Choice("巡查結果", "Finding", of=Finding, required=True)]
    remarks: Annotated[str, Line("說明", "Remarks", limit=300)] = ""
    at: datetime | None = None
