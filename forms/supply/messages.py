"""A resource message: a step in a request's thread, in the terms of EDXL-RM 1.0."""

from datetime import datetime

from forms.fields import Labelled, Record, Text
from forms.fields.coordinates import Point
from forms.fields.times import day_and_clock
from forms.supply.requests import Progress, Status
from forms.supply.resources import resource_name


class Kind(Labelled):
    REQUEST = "RequestResource", "請求資源", "Request"
    RESPONSE = "ResponseToRequestResource", "回覆請求", "Response to the request"
    REQUISITION = "RequisitionResource", "徵用資源", "Requisition"
    COMMIT = "CommitResource", "承諾提供", "Commitment"
    QUESTION = "RequestInformation", "詢問", "Question"
    ANSWER = "ResponseToRequestInformation", "答覆", "Answer"
    OFFER = "OfferUnsolicitedResource", "主動提供", "Offer"
    RELEASE = "ReleaseResource", "釋出", "Release"
    ASK_RETURN = "RequestReturn", "要求歸還", "Request to return"
    ANSWER_RETURN = "ResponseToRequestReturn", "回覆歸還", "Response on returning"
    ASK_QUOTE = "RequestQuote", "詢價", "Request for a quote"
    QUOTE = "ResponseToRequestQuote", "報價", "Quote"
    ASK_STATUS = "RequestResourceDeploymentStatus", "詢問動態", "Request for status"
    STATUS = "ReportResourceDeploymentStatus", "回報動態", "Status report"
    ASK_LONGER = "RequestExtendedDeploymentDuration", "要求延長", "Request to extend"
    ANSWER_LONGER = (
        "ResponseToRequestExtendedDeploymentDuration",
        "回覆延長",
        "Response on extending",
    )


# The kind of message that answers each kind. Any other kind is answered with `Kind.ANSWER`.
ANSWERS = {
    Kind.ASK_RETURN: Kind.ANSWER_RETURN,
    Kind.ASK_QUOTE: Kind.QUOTE,
    Kind.ASK_STATUS: Kind.STATUS,
    Kind.ASK_LONGER: Kind.ANSWER_LONGER,
    Kind.REQUISITION: Kind.RESPONSE,
}
# A message of one of these kinds must accept or decline.
RESPONSES = (Kind.RESPONSE, Kind.COMMIT, Kind.ANSWER_RETURN, Kind.QUOTE, Kind.ANSWER_LONGER)


class Response(Labelled):
    ACCEPT = "Accept", "同意", "Accepted"
    DECLINE = "Decline", "無法配合", "Declined"
    PROVISIONAL = "Provisional", "有條件同意", "Provisional"


class Part(Record):
    """One resource in a message."""

    line_id: str = "1"
    answers_id: str = ""  # the line of the request that it is about
    order_id: str = ""
    # This is the request's number at the station that raised it. EDXL has no place for it.
    number: int | None = None
    resource: str = ""
    capability: str = ""
    count: int | None = None
    total: int | None = None  # how many have arrived or been released. EDXL has no place for it
    team_id: str = ""  # the base's team that brings it. EDXL has no place for it
    # The EOC sets this to the withdrawn station whose request the receiver is to take over.
    taken_from: str = ""
    # The EOC cancelled the request of a withdrawn station. EDXL and older versions see a refusal.
    cancelled: bool = False
    response: Response | None = None
    reason: str = ""
    status: str = ""  # a Progress, or another system's word
    owner: str = ""
    purpose: str = ""
    place: str = ""
    position: Point | None = None
    due: datetime | None = None
    price: str = ""

    def wording(self) -> Text:
        name, count = resource_name(self.resource), f"{self.count:,}" if self.count else ""
        status = Progress(self.status).label if self.status in list(Progress) else None
        answer = Status.CANCELLED if self.cancelled else self.response
        pieces = (
            answer.label if answer else "",
            Text(f"{name.zh} {count}".strip(), f"{name.en} × {count}" if count else name.en),
            self.capability,
            status or self.status,
            self.owner,
            self.purpose,
            self.place,
            day_and_clock(self.due) if self.due else "",
            self.price,
            self.reason,
        )
        both = [Text(each, each) if isinstance(each, str) else each for each in pieces]
        return Text(*(" · ".join(filter(None, words)) for words in zip(*both, strict=True)))


class Message(Record):
    message_id: str
    kind: Kind
    sent_at: datetime
    thread_id: str
    preceding_id: str = ""
    recalls_id: str = ""  # a message that this one updates or cancels
    cancels: bool = False
    sender: str = ""
    text: str = ""
    parts: tuple[Part, ...] = ()

    def called(self) -> Text:
        label = self.kind.label
        return Text(f"取消{label.zh}", f"{label.en} cancelled") if self.cancels else label

    def gist(self) -> Text:
        # A cancellation repeats the response that it takes back, which would read as a new one.
        unsaid = {"response": None} if self.cancels else {}
        parts = (each.model_copy(update=unsaid) for each in self.parts[:5])
        said = [Text(self.text, self.text), *(each.wording() for each in parts)]
        said += [Text("…", "…")] * (len(self.parts) > 5)
        return Text(*(" / ".join(filter(None, words)) for words in zip(*said, strict=True)))


class Filed(Message):
    peer_id: str = ""
    incoming: bool = False
    unread: bool = False  # somebody here has to answer it, or say that they have seen it
