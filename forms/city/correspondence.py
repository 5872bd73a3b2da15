"""Papers that reach the EOC, and the instructions that it sends."""

from datetime import datetime
from typing import Annotated

from forms.fields import Flag, Labelled, Line, Prose, Record, Text


class PaperKind(Labelled):
    REPORT = "report", "通報", "Report"
    HANDOVER = "handover", "交接紀錄", "Handover log"
    QUICK = "quick", "速報", "Quick report"


class Docket(Record):
    """The details that identify one of a post's papers."""

    paper_id: str
    kind: PaperKind
    title: str
    english: str
    issued_at: datetime

    def called(self) -> Text:
        return Text(self.title, self.english)


class Receipt(Record):
    paper_id: str
    receiver: str
    at: datetime


class Received(Docket):
    station_id: str
    receiver: str = ""
    acknowledged_at: datetime | None = None


class Directive(Record):
    text: Annotated[str, Prose("指示內容", "Instruction", required=True, limit=1000)]
    urgent: Annotated[bool, Flag("須立即處理", "Act at once")] = False


class Reply(Record):
    reply: Annotated[str, Line("回覆", "Reply", limit=300)] = ""


class Contribution(Record):
    """A team that a base has sent to meet a request, and how many of the resource it carries.

    The team is either at the post that asked or on its way there.
    """

    order_id: str
    team_id: str
    name: str
    count: int
    arrived: bool = False


class Instruction(Directive, Reply):
    instruction_id: str
    station_id: str
    sender: str
    sent_at: datetime
    request_id: str = ""  # the EOC's request that it asks a base to meet
    # This field and the next three say what the base has to send, to whom and for what.
    resource: str = ""
    count: int = 0
    requester_id: str = ""
    task: str = ""
    sent: tuple[Contribution, ...] = ()  # the teams that the base says it has sent
    # The EOC sets the next three: how many more it wants, which of the contributions in `sent` it
    # had heard of when it said so, and whether the request has been met.
    wanted: int = 0
    heard_ids: tuple[str, ...] = ()
    ended: bool = False
    acknowledged_by: str = ""
    acknowledged_at: datetime | None = None
    # The station has made items of the needs in its reply. An older one leaves that to the EOC.
    needs_listed: bool = False
    cancelled: bool = False  # the EOC took it back, because a station withdrew or reopened

    @property
    def unanswered(self) -> bool:
        return not (self.acknowledged_at or self.cancelled)

    @property
    def unsent(self) -> int:
        unheard = (each.count for each in self.sent if each.order_id not in self.heard_ids)
        return max(self.wanted - sum(unheard), 0)
