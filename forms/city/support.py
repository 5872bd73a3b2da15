"""A support item: a need that a station put in words, which somebody at the EOC has to close."""

import re
from datetime import datetime, timedelta
from typing import Annotated

from forms.city.transit import version_id
from forms.fields import Choice, Labelled, Line, Problem, Prose, Record, Text
from forms.fields.names import match_key

# An item that nobody has taken for this long becomes urgent. The limit is this project's own.
TAKE_WITHIN = timedelta(minutes=15)

_BREAK = re.compile(r"[\n；;]")
_BULLET = re.compile(
    r"^\s*(?:[-*•・●]\s*|[(（](?:\d{1,2}|[一二三四五六七八九十])[)）]"
    r"|(?:\d{1,2}|[一二三四五六七八九十])[.．、)）](?!\d))"
)
_NOTHING = re.compile(
    r"(目前|暫時|暫|現|尚|均)?(無|沒有|不需要?|免)(需要?|其他|新增)?(請求|支援|需求|事項)*"
    r"|none|nil|no|na|nothing|notneeded|(none|nothing)(needed|fornow|atpresent)"
)
_AS_BEFORE = re.compile(r"[同如](上|前)一?報?|(same)?as(before|above)|same")


class Asking(Record):
    support: Annotated[
        str,
        Prose(
            "請求應變中心支援",
            "Support requested of the EOC",
            limit=1000,
            hint=Text(
                "一行一項，應變中心會逐項回覆", "One need on each line. The EOC answers each"
            ),
        ),
    ] = ""


def needs_in(text: str) -> list[str]:
    """Returns the needs in a text: one for each line or semicolon, except those that say "none"."""
    pieces = (_BULLET.sub("", each).strip() for each in _BREAK.split(text))
    worded = (each for each in pieces if any(map(str.isalnum, each)))
    return [each for each in worded if not _NOTHING.fullmatch(match_key(each))]


def says_as_before(need: str) -> bool:
    return bool(_AS_BEFORE.fullmatch(match_key(need)))


class Mention(Record):
    """A paper or a reply in which a need was written."""

    source_id: str
    title: str
    english: str
    at: datetime

    def called(self) -> Text:
        return Text(self.title, self.english)


class Outcome(Labelled):
    PROVIDED = "provided", "已支援", "Provided"
    REFERRED = "referred", "已轉請其他單位", "Passed to another agency"
    DECLINED = "declined", "無法支援", "Declined"
    NOT_NEEDED = "not_needed", "已不需要", "No longer needed"


class Ending(Record):
    outcome: Annotated[Outcome, Choice("結果", "Outcome", of=Outcome, required=True)]
    details: Annotated[
        str,
        Line(
            "說明",
            "Details",
            limit=300,
            hint=Text("誰提供、何時到，或無法支援的原因", "Who provides it and when, or why not"),
        ),
    ] = ""

    def check(self) -> None:
        if self.outcome in (Outcome.REFERRED, Outcome.DECLINED) and not self.details:
            raise Problem(
                "說明：請寫明原因，或轉請哪個單位",
                "Details: say why, or which agency has it",
                "details",
            )


class SupportItem(Record):
    item_id: str
    station_id: str
    text: str
    mentions: tuple[Mention, ...]
    # This rises when the station asks again after it has learnt the outcome. It tells that apart
    # from a repeat that crossed with the outcome on the link.
    attempt: int = 1
    taken_by: str = ""
    outcome: Outcome | None = None
    details: str = ""
    closed_at: datetime | None = None
    instruction_id: str = ""  # the instruction that told an older station of the outcome

    @property
    def asked_id(self) -> str:
        return f"{self.item_id}#{self.attempt}"

    @property
    def outcome_id(self) -> str:
        return version_id(self.item_id, self.closed_at) if self.closed_at else ""

    def result(self) -> Text:
        zh, en = self.outcome.label if self.outcome else ("", "")
        return (
            Text(f"{zh}：{self.details}", f"{en}: {self.details}") if self.details else Text(zh, en)
        )

    def reopened(self, attempt: int) -> "SupportItem":
        asked = {
            name: getattr(self, name) for name in ("item_id", "station_id", "text", "mentions")
        }
        return SupportItem(**asked, attempt=attempt)
