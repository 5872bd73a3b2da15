"""The seven quick reports, and the record of an issued one."""

from datetime import datetime, timedelta
from typing import Annotated

from forms.fields import Choice, Flag, Labelled, Line, Record, Text
from forms.staff.reports import ReportKind

EVERY = timedelta(hours=3)


class Quick(Labelled):
    A1A = "a1a", "重大災害災情速報表", "Damage"
    A2A = "a2a", "重大災害危險區劃定速報表", "Danger areas"
    A3A = "a3a", "重大災害出動救災人員及裝備速報表", "People and equipment deployed"
    A4A = "a4a", "撤離人數統計表", "Evacuations"
    A5A = "a5a", "避難收容所開設統計表", "Shelters"
    A7A = "a7a", "災區志工人力志工服務統計表", "Volunteers"
    A8A = "a8a", "淹水災情統計表", "Flooding"

    @property
    def code(self) -> str:
        return self.value.capitalize()

    @property
    def heading(self) -> Text:
        return Text(f"表 {self.code} {self.label.zh}", f"Table {self.code}: {self.label.en}")


class QuickCover(Record):
    table: Annotated[Quick, Choice("速報表", "Table", of=Quick, required=True, hidden=True)]
    reviewer: Annotated[str, Line("審核人", "Reviewed by", required=True, limit=40)]
    approver: Annotated[str, Line("核定人", "Approved by", required=True, limit=40)]
    agency: Annotated[str, Line("填報機關", "Agency")] = "臺北市政府消防局"
    phone: Annotated[str, Line("聯絡電話", "Phone", private=True, phone=True)] = ""
    final: Annotated[bool, Flag("這是結報", "This is the final report")] = False


class QuickReport(QuickCover):
    number: int  # counted separately for each table
    kind: ReportKind
    issued_at: datetime
    reporter: str
    digest: str  # a hash of its figures, to tell whether they have changed since

    def called(self) -> Text:
        code, label = self.table.code, self.kind.label
        return Text(
            f"{code} 第 {self.number} 報（{label.zh}）",
            f"{code} no. {self.number}, {label.en.lower()}",
        )
