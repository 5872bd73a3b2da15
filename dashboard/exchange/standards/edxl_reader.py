"""Reading any of EDXL-RM 1.0's 16 messages."""

import re
from datetime import datetime

from dashboard.exchange.standards.cap import Warn
from dashboard.exchange.standards.markup import (
    Element,
    every,
    first,
    line,
    moment,
    name_of,
    numbers,
    point,
    required,
    words,
)
from forms.fields import Problem
from forms.fields.coordinates import Point
from forms.fields.numbers import read_count
from forms.fields.text import excerpt
from forms.supply.messages import Kind, Message, Part, Response

# The URNs of the EDXL value lists that this program defines.
CAPABILITY = "urn:command-post:capability"
STATUS = "urn:command-post:deployment-status"
_MOST = 1_000_000
# The schedule's entries that say where and when, in order of preference.
_WHERE = ("ReportTo", "RequestedArrival", "EstimatedArrival", "Committed", "Current")
_WHEN = (
    "EstimatedArrival",
    "RequestedArrival",
    "ReportTo",
    "RequestedReturnDeparture",
    "EndAvailable",
)


def read_message(element: Element, warn: Warn) -> Message:
    message_id, recall = required(element, "MessageID"), first(element, "MessageRecall")
    sent_at = moment(required(element, "SentDateTime"), "SentDateTime")
    assert sent_at
    contacts = sorted(
        every(element, "ContactInformation"), key=lambda each: line(each, "ContactRole") != "Sender"
    )
    names = (line(each, "ContactDescription") for each in contacts)
    return Message(
        message_id=message_id,
        kind=Kind(name_of(element)),
        sent_at=sent_at,
        thread_id=line(element, "OriginatingMessageID") or message_id,
        preceding_id=line(element, "PrecedingMessageID"),
        recalls_id=line(recall, "RecallMessageID"),
        cancels=line(recall, "RecallType").lower() == "cancel",
        sender=next(filter(None, names), ""),
        text=words(first(element, "MessageDescription")),
        parts=tuple(
            _part(each, index, warn)
            for index, each in enumerate(every(element, "ResourceInformation"), 1)
        ),
    )


def _count(quantity: Element | None, warn: Warn) -> int | None:
    """Returns the count in a `Quantity` element, or None if it is missing or unreadable.

    A quantity may be free text, such as "4 dozers", in which case its leading number is used.
    """
    said = line(quantity, "MeasuredQuantity", "Amount") or line(quantity, "QuantityText")
    said = said or words(quantity)
    if not said:
        return None
    try:
        leading = re.match(r"[\d,，]+(?:\.\d+)?", said)
        if 0 <= (count := read_count(leading[0] if leading else said)) <= _MOST:
            return count
    except Problem:
        pass
    shown = excerpt(said)
    warn(
        Problem(f"Quantity：「{shown}」不是數量", f'Quantity: "{shown}" is not a count', "Quantity")
    )
    return None


def _listed(resource: Element | None, urn: str) -> str:
    lists = (each for each in every(resource, "Keyword") if line(each, "ValueListURN") == urn)
    return line(next(lists, None), "Value")


def _response(element: Element | None) -> Response | None:
    said = line(element, "ResponseType").capitalize()
    if said and said not in list(Response):
        shown = excerpt(said)
        raise Problem(
            f"ResponseType：「{shown}」不是 Accept、Decline 或 Provisional",
            f'ResponseType: "{shown}" is not Accept, Decline or Provisional',
            "ResponseType",
        )
    return Response(said) if said else None


def _schedule(info: Element) -> tuple[str, Point | None, datetime | None]:
    by_type = {line(each, "ScheduleType"): each for each in every(info, "ScheduleInformation")}
    places = (first(by_type.get(name), "Location") for name in _WHERE)
    place = next((each for each in places if each is not None), None)
    values = numbers(line(place, "TargetArea", "Point", "pos"))
    times = (moment(line(by_type.get(name), "DateTime"), "DateTime") for name in _WHEN)
    position = point(*values[:2]) if len(values) >= 2 else None
    return line(place, "LocationDescription"), position, next(filter(None, times), None)


def _part(info: Element, index: int, warn: Warn) -> Part:
    resource, response = first(info, "Resource"), first(info, "ResponseInformation")
    assignment, (place, position, due) = first(info, "AssignmentInformation"), _schedule(info)
    name = line(resource, "Name") or line(resource, "TypeInfo", "Resource")
    quantity = first(assignment, "Quantity")
    count = _count(quantity, warn)
    unread = words(quantity) if count is None else ""  # kept for a person to read
    if assignment is None and name_of(info.getparent()) == Kind.COMMIT:
        warn(
            Problem(
                "Quantity：未填，視為 1", "Quantity: none is given, so it counts as 1", "Quantity"
            )
        )
    return Part(
        line_id=line(info, "ResourceInfoElementID") or str(index),
        answers_id=line(response, "PrecedingResourceInfoElementID"),
        order_id=line(assignment, "OrderID"),
        resource=name or line(resource, "Description") or line(resource, "ResourceID"),
        capability=_listed(resource, CAPABILITY)
        or line(resource, "TypeInfo", "MinimumCapabilities"),
        count=count,
        response=_response(response),
        reason=line(response, "ResponseReason") or unread,
        status=line(resource, "ResourceStatus", "DeploymentStatus", "Value"),
        owner=line(resource, "OwnershipInformation", "Owner"),
        purpose=line(assignment, "AnticipatedFunction"),
        place=place,
        position=position,
        due=due,
        price=line(assignment, "PriceQuote"),
    )
