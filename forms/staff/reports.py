"""Reports to the city EOC (伍四(八))."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Prose, Record, Text

# The regulation says only "regularly", and "at once" after a meeting. These limits are our own.
AFTER_A_MEETING = timedelta(minutes=30)
SEND_WITHIN = timedelta(minutes=15)


class ReportKind(Labelled):
    FIRST = "first", "初報", "First report"
    FOLLOW_UP = "follow_up", "續報", "Follow-up report"
    FINAL = "final", "結報", "Final report"

    @classmethod
    def of(cls, number: int, final: bool) -> "ReportKind":
        if final:
            return cls.FINAL
        return cls.FIRST if number == 1 else cls.FOLLOW_UP


class Cover(Record):
    """The parts of a report that a person types. The rest comes from the incident's forms."""

    approver: Annotated[str, Line("核定人", "Approved by", required=True, limit=40)]
    final: Annotated[bool, Flag("這是結報", "This is the final report")] = False
    support: Annotated[
        str,
        Prose(
            "請求支援事項",
            "Support requested",
            hint=Text(
                "一行一項。表單 6 的缺口會自動列入；電話號碼會被遮蔽",
                "One need on each line. Form 6's shortfalls are added. Phone numbers are masked",
            ),
        ),
    ] = ""
    correction: Annotated[
        str,
        Line(
            "更正的原因",
            "Why the figure was corrected",
            limit=300,
            hint=Text("這一報更正了前一報的人數", "This report corrects a figure of the last one"),
        ),
    ] = ""
    statement: Annotated[
        str,
        Prose(
            "對外說明",
            "Public statement",
            limit=400,
            hint=Text(
                "用於新聞摘要與首長簡報，勿寫姓名", "For the press and visitors. Name nobody"
            ),
        ),
    ] = ""


class Report(Cover):
    number: int
    kind: ReportKind
    issued_at: datetime

    def called(self) -> Text:
        label = self.kind.label
        return Text(f"第 {self.number} 報（{label.zh}）", f"No. {self.number}, {label.en.lower()}")


class Means(Labelled):
    LINE = "line", "LINE", "LINE"
    FAX = "fax", "傳真", "Fax"
    EMAIL = "email", "電子郵件", "Email"
    PHONE = "phone", "電話", "Phone"
    RADIO = "radio", "無線電", "Radio"
    BY_HAND = "by_hand", "專人送達", "By hand"
    SCREEN = "screen", "本系統", "This system"


class Delivery(Record):
    means: Annotated[Means, Choice("方式", "Sent by", of=Means, required=True)]
    receiver: Annotated[str, Line("受理人", "Received by", required=True, limit=40)]
    at: Annotated[datetime | None, Moment("時間", "When", hint=BLANK_IS_NOW)] = None
    paper_id: str = ""  # the report or handover log


class Schedule(Record):
    hours: Annotated[int, Count("每幾小時通報一次", "Hours between reports", least=1, most=24)] = 3
