"""Form 9, 工作日誌."""

from datetime import datetime
from typing import Annotated

from forms.check_in import BLANK_IS_NOW
from forms.fields import Flag, Lang, Moment, Prose, Record
from forms.organisation import Group


class LogLine(Record):
    text: Annotated[str, Prose("重要工作紀實", "What happened", required=True)]
    at: Annotated[datetime | None, Moment("發生時間", "When", hint=BLANK_IS_NOW)] = None
    key: Annotated[bool, Flag("列為重要紀事（表單 1）", "Key event (shown on form 1)")] = False
    group: Group | None = None
    automatic: bool = False
    english: str = ""  # the text in English, if an event wrote the line
    clock_resets: int = 0  # how often the post's time had been put back when it was written

    def show(self, name: str, lang: Lang) -> str:
        return self.wording(lang) if name == "text" else super().show(name, lang)

    def wording(self, lang: Lang) -> str:
        return self.english if lang == "en" and self.english else self.text
