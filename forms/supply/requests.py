"""A request for a resource, and what has been committed to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from forms.city.stations import Amount
from forms.fields import Count, Labelled, Line, Moment, Record, Text
from forms.fields.coordinates import Point
from forms.fields.times import earlier, span_in_words
from forms.organisation import Group
from forms.supply.resources import resource_name


class Status(Labelled):
    RAISED = "raised", "待核准", "To approve"
    APPROVED = "approved", "待調度", "To source"
    DECLINED = "declined", "無法提供", "Declined"
    CANCELLED = "cancelled", "已取消", "Cancelled"


class Progress(Labelled):
    COMMITTED = "committed", "已調派", "Committed"
    TRAVELLING = "travelling", "運送中", "On the way"
    ARRIVED = "arrived", "已抵達", "Arrived"
    RELEASED = "released", "已歸建", "Released"
    WITHDRAWN = "withdrawn", "已撤回", "Withdrawn"


class Wanted(Record):
    count: Annotated[
        int | None,
        Count(
            "數量", "Count", least=1, hint=Text("留空即全部缺額", "Blank means all that is short")
        ),
    ] = None
    capability: Annotated[str, Line("能力型式", "Capability", picks="capabilities")] = ""
    place: Annotated[str, Line("報到地點", "Report to", picks="places", limit=200)] = ""
    due: Annotated[datetime | None, Moment("需要時間", "Needed by", ahead=True)] = None
    note: Annotated[str, Line("說明", "Note", limit=300)] = ""


class Requisition(Wanted):
    number: int
    their_number: int | None = None  # its number at the station that asked, if not this one
    resource: str
    work: str = ""
    status: Status = Status.RAISED
    reason: str = ""  # why it was declined or cancelled
    group: Group | None = None
    need_id: str = ""  # its row on form 6, unless another station asked
    requester: str = ""
    position: Point | None = None
    peer_id: str = ""  # the station at the other end of the link, if it is shared with one
    thread_id: str  # EDXL's OriginatingMessageID
    line_id: str = "1"
    bases: tuple[Amount, ...] = ()  # the bases that the EOC has asked, and how many each is to send
    # The EOC took this many back after the station had withdrawn, and finds no other source for
    # them unless it reopens.
    waived: int = 0

    @property
    def ours(self) -> bool:
        return bool(self.need_id)

    def called(self) -> Text:
        name, count = resource_name(self.resource), f"{self.count or 0:,}"
        return Text(f"R{self.number} {name.zh} {count}", f"R{self.number} {name.en} × {count}")


class Commitment(Record):
    """A provider's promise to supply some of a request.

    Its counts only rise, so news of it can arrive late without undoing anything.
    """

    request_id: str
    order_id: str  # the same at both ends
    message_id: str
    count: int
    provider: str
    stock_id: str = ""
    from_scene: bool = False  # the resource had already checked in
    team_id: str = ""  # the base's team that the resource comes and goes with
    ours: bool = True  # this station promised it
    due: datetime | None = None
    departed: bool = False
    withdrawn: bool = False  # what has not arrived will not come
    arrived: int = 0
    released: int = 0
    unit_id: str = ""  # its row on form 8
    arrived_at: datetime | None = None  # when the last of those that have arrived did so

    def lateness(self, request: Requisition) -> Text | None:
        """Says how much later than needed it is expected or has arrived, or None if it is not."""
        expected = self.due if self.awaited else None
        for at, zh, en in ((expected, "預計", "expected"), (self.arrived_at, "抵達", "arrived")):
            if at and request.due and earlier(request.due, at):
                span = span_in_words(at - request.due)
                return Text(f"{zh}比需要時間晚 {span.zh}", f"{en} {span.en} later than needed")
        return None

    @property
    def awaited(self) -> int:
        return 0 if self.withdrawn else self.count - self.arrived

    @property
    def with_its_team(self) -> bool:
        """Says whether the resource will arrive when its team checks in."""
        return bool(self.team_id and not self.unit_id)

    @property
    def present(self) -> int:
        return self.arrived - self.released

    @property
    def held(self) -> int:
        """Returns how many the provider cannot give to anybody else: those awaited or present."""
        return self.awaited + self.present

    @property
    def progress(self) -> Progress:
        if self.awaited:
            return Progress.TRAVELLING if self.departed else Progress.COMMITTED
        if self.present:
            return Progress.ARRIVED
        return Progress.RELEASED if self.released else Progress.WITHDRAWN


@dataclass(frozen=True)
class Fulfilment:
    request: Requisition
    commitments: Sequence[Commitment]

    @property
    def awaited(self) -> int:
        return sum(each.awaited for each in self.commitments)

    @property
    def covered(self) -> int:
        return self.awaited + sum(each.arrived for each in self.commitments)

    @property
    def open(self) -> int:
        """Returns how many of the requested resource still need a source."""
        standing = self.request.status in (Status.RAISED, Status.APPROVED)
        wanted = (self.request.count or 0) - self.request.waived
        return max(wanted - self.covered, 0) if standing else 0

    @property
    def over(self) -> bool:
        return not (self.open or any(each.held for each in self.commitments))

    @property
    def label(self) -> Text:
        status, steps = self.request.status, {each.progress for each in self.commitments}
        if self.open:
            return Text("部分調派", "Partly committed") if self.covered else status.label
        steps -= {Progress.WITHDRAWN}
        return next((each for each in Progress if each in steps), status).label
