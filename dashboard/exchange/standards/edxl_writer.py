"""Writing an EDXL-RM 1.0 message in an EDXL-DE 1.0 envelope.

Each of the 16 messages has a schema of its own, which forbids some of what the others allow.
"""

import re
from datetime import datetime

from lxml import etree
from lxml.builder import ElementMaker

from dashboard.exchange.standards.edxl_reader import CAPABILITY, STATUS
from dashboard.exchange.standards.markup import Element
from forms.fields.times import TAIPEI
from forms.supply.messages import RESPONSES, Kind, Message, Part, Response

_NAMESPACES = {
    "rmsg": "urn:oasis:names:tc:emergency:EDXL:RM:1.0:msg",
    "rm": "urn:oasis:names:tc:emergency:EDXL:RM:1.0",
    "gml": "http://www.opengis.net/gml",
}
_ENVELOPE = "urn:oasis:names:tc:emergency:EDXL:DE:1.0"
_MESSAGE, _COMMON, _GML = (
    ElementMaker(namespace=each, nsmap=_NAMESPACES) for each in _NAMESPACES.values()
)
_DE = ElementMaker(namespace=_ENVELOPE, nsmap={None: _ENVELOPE})

_K = Kind
_OPENING = (_K.REQUEST, _K.OFFER)  # these kinds have no PrecedingMessageID
_FOLLOWING = (*RESPONSES, _K.ANSWER)  # these kinds must have a PrecedingMessageID
_MAY_RESPOND = (*RESPONSES, _K.ANSWER, _K.RELEASE, _K.STATUS)
_WITH_AN_ORDER = (
    *(_K.COMMIT, _K.RELEASE, _K.STATUS, _K.ASK_STATUS, _K.QUESTION, _K.ANSWER),
    *(_K.ASK_RETURN, _K.ANSWER_RETURN, _K.ASK_LONGER, _K.ANSWER_LONGER),
)
_WITHOUT_STATUS = (_K.REQUEST, _K.REQUISITION, _K.ASK_QUOTE, _K.ASK_STATUS)
_WITH_A_QUANTITY = (_K.COMMIT, _K.RELEASE, _K.REQUISITION)
_ASKING = (_K.REQUEST, _K.REQUISITION, _K.ASK_QUOTE)
_NOT_GIVEN = "Not given"
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def _holding(maker: ElementMaker, name: str, *content: Element | str | None) -> Element | None:
    """Returns an element with the given content, or None if the element would be empty."""
    kept = [
        _NOT_XML.sub("\ufffd", each) if isinstance(each, str) else each
        for each in content
        if each is not None and each != ""
    ]
    return maker(name, *kept) if kept else None


def _message(name: str, *content: Element | str | None) -> Element | None:
    return _holding(_MESSAGE, name, *content)


def _common(name: str, *content: Element | str | None) -> Element | None:
    return _holding(_COMMON, name, *content)


def _time(moment: datetime | None) -> str:
    return moment.astimezone(TAIPEI).isoformat(timespec="seconds") if moment else ""


def _listed(name: str, urn: str, value: str) -> Element | None:
    return _message(name, _common("ValueListURN", urn), _common("Value", value)) if value else None


def _response(kind: Kind, part: Part) -> Element | None:
    if kind not in _MAY_RESPOND or not (part.response or kind in RESPONSES):
        return None
    return _message(
        "ResponseInformation",
        _common("PrecedingResourceInfoElementID", part.answers_id or part.line_id),
        _common("ResponseType", (part.response or Response.PROVISIONAL).value),
        _common("ResponseReason", part.reason),
    )


def _resource(kind: Kind, part: Part) -> Element | None:
    returning = kind is Kind.ANSWER_RETURN  # this kind must give a status and an availability
    status = _message(
        "ResourceStatus",
        _listed("DeploymentStatus", STATUS, part.status or _NOT_GIVEN * returning),
        _message("Availability", _NOT_GIVEN * returning),
    )
    owner = _message("OwnershipInformation", _common("Owner", part.owner))
    return _message(
        "Resource",
        _message("Name", part.resource or _NOT_GIVEN),
        _listed("Keyword", CAPABILITY, part.capability),
        None if kind is Kind.REQUEST else owner,
        None if kind in _WITHOUT_STATUS else status,
    )


def _assignment(kind: Kind, part: Part) -> Element | None:
    count = str(part.count or _NOT_GIVEN * (kind in _WITH_A_QUANTITY))
    price = part.price or _NOT_GIVEN * (kind is Kind.QUOTE)
    priced = kind not in (Kind.REQUEST, Kind.ASK_QUOTE)
    return _message(
        "AssignmentInformation",
        _message("Quantity", _common("QuantityText", count)),
        _message("AnticipatedFunction", part.purpose),
        _message("PriceQuote", _common("QuantityText", price)) if priced else None,
        _message("OrderID", part.order_id) if kind in _WITH_AN_ORDER else None,
    )


def _schedule(kind: Kind, part: Part) -> Element | None:
    if not (part.due or part.place or part.position):
        return None
    at = _GML("Point", _GML("pos", "{} {}".format(*part.position))) if part.position else None
    return _message(
        "ScheduleInformation",
        _message("ScheduleType", "RequestedArrival" if kind in _ASKING else "EstimatedArrival"),
        _message("DateTime", _time(part.due)),
        _message("Location", _common("LocationDescription", part.place), _common("TargetArea", at)),
    )


def _body(message: Message, incident_id: str, incident: str) -> Element | None:
    kind = message.kind
    preceding = message.preceding_id or message.thread_id * (kind in _FOLLOWING)
    recall = _message(
        "MessageRecall",
        _common("RecallMessageID", message.recalls_id),
        _common("RecallType", "Cancel" if message.cancels else "Update"),
    )
    funding = _message("Funding", _common("FundingInfo", _NOT_GIVEN))
    return _message(
        kind.value,
        _message("MessageID", message.message_id),
        _message("SentDateTime", _time(message.sent_at)),
        _message("MessageContentType", kind.value),
        _message("MessageDescription", message.text or _NOT_GIVEN * (kind is Kind.QUESTION)),
        _message("OriginatingMessageID", message.thread_id),
        None if kind in _OPENING else _message("PrecedingMessageID", preceding),
        _message(
            "IncidentInformation",
            _common("IncidentID", incident_id),
            _common("IncidentDescription", incident),
        ),
        recall if message.recalls_id else None,
        funding if kind is Kind.REQUISITION else None,
        _message(
            "ContactInformation",
            _common("ContactDescription", message.sender),
            _common("ContactRole", "Sender"),
        ),
        *(
            _message(
                "ResourceInformation",
                _message("ResourceInfoElementID", part.line_id or "1"),
                *(build(kind, part) for build in (_response, _resource, _assignment, _schedule)),
            )
            for part in message.parts or (Part(),)
        ),
    )


def _purpose(message: Message) -> str:
    if message.recalls_id:
        return "Cancel" if message.cancels else "Update"
    if message.kind is Kind.COMMIT:
        return "Dispatch"
    prefixes = {"Response": "Response", "Requ": "Request"}
    return next((to for start, to in prefixes.items() if message.kind.startswith(start)), "Report")


def write_message(message: Message, incident_id: str, incident: str, *, drill: bool) -> bytes:
    def field(name: str, *content: Element | str | None) -> Element | None:
        return _holding(_DE, name, *content)

    content = field("embeddedXMLContent", _body(message, incident_id, incident))
    envelope = field(
        "EDXLDistribution",
        field("distributionID", message.message_id),
        field("senderID", f"{incident_id}@command-post.invalid"),
        field("dateTimeSent", _time(message.sent_at)),
        field("distributionStatus", "Exercise" if drill else "Actual"),
        field("distributionType", _purpose(message)),
        field("combinedConfidentiality", "UNCLASSIFIED AND NOT SENSITIVE"),
        field("language", "zh-TW"),
        field(
            "contentObject",
            field("contentDescription", message.kind.value),
            field("xmlContent", content),
        ),
    )
    assert envelope is not None
    return bytes(
        etree.tostring(envelope, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    )
