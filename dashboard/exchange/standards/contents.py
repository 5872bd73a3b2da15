"""Reads the alerts and resource messages in a file: bare, in EDXL-DE envelopes, or in a feed."""

from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urljoin

from dashboard.exchange.refusals import refused
from dashboard.exchange.standards.cap import read_alert
from dashboard.exchange.standards.edxl_reader import read_message
from dashboard.exchange.standards.markup import Element, every, line, name_of, parse
from dashboard.exchange.standards.replies import other_reply
from forms.city.alerts import Alert, Status
from forms.fields import Lang, Problem, Text
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.supply.messages import Kind, Message

MOST_ITEMS = 500
_FEEDS = ("feed", "rss")


@dataclass
class Contents:
    alerts: list[Alert] = field(default_factory=list)
    # Each message is paired with its envelope's status, or with None if it came in no envelope.
    messages: list[tuple[Message, Status | None]] = field(default_factory=list)
    links: list[tuple[str, str]] = field(default_factory=list)  # a feed's links, with their dates
    problems: list[Problem] = field(default_factory=list)  # faults that did not stop the reading
    lost: int = 0  # how many entries of a feed could not be read


def read_contents(data: bytes, address: str = "") -> Contents:
    """Reads a file. `address` is where it was fetched from, and is blank for an upload."""
    try:
        root, found = parse(data), Contents()
    except Problem as problem:
        raise other_reply(data) or problem from None
    if not _take(root, found, None, address):
        name = excerpt(name_of(root))
        unknown = refused(f"<{name}> 不是 CAP 或 EDXL", f"<{name}> is not CAP or EDXL")
        raise other_reply(data) or unknown
    if name_of(root) in _FEEDS and not address:
        index = refused(
            "這是示警來源的目錄，只有連結，沒有示警本身。請把它的網址設為示警來源",
            "this is a feed's index, which links to alerts instead of holding them. "
            "Set its address as the alert feed",
        )
        if not (found.alerts or found.lost):
            raise index
        found.problems += [index] if found.links else []
    return found


def _take(element: Element, found: Contents, status: Status | None, address: str) -> bool:
    name = name_of(element)
    if len(found.alerts) + len(found.messages) >= MOST_ITEMS:
        raise refused(f"最多 {MOST_ITEMS} 則", f"at most {MOST_ITEMS} alerts and messages")
    if name == "alert":
        alert = read_alert(element, found.problems.append)
        # An alert inside an exercise or test envelope takes on the envelope's status.
        if alert.status is Status.ACTUAL and status:
            alert = alert.model_copy(update={"status": status})
        found.alerts.append(alert)
    elif name in list(Kind):
        found.messages.append((read_message(element, found.problems.append), status))
    elif name == "EDXLDistribution":
        _envelope(element, found, status)
    elif name in _FEEDS:
        _feed(element, found, status, address)
    else:
        return False
    return True


def _envelope(envelope: Element, found: Contents, outer: Status | None) -> None:
    said = line(envelope, "distributionStatus").capitalize()
    if said not in list(Status):
        raise Problem(
            "distributionStatus：須是 Actual、Exercise、System 或 Test",
            "distributionStatus: must be Actual, Exercise, System or Test",
            "distributionStatus",
        )
    status = Status(said) if outer in (None, Status.ACTUAL) else outer
    for number, content in enumerate(every(envelope, "contentObject"), 1):
        embedded = [
            child for each in every(content, "xmlContent", "embeddedXMLContent") for child in each
        ]
        if not sum(_take(each, found, status, "") for each in embedded):
            about = line(content, "nonXMLContent", "mimeType")
            about = excerpt(about or ", ".join(map(name_of, embedded)))
            found.problems.append(
                Problem(
                    f"contentObject {number}：{about} 不是 CAP 或 EDXL-RM，已略過",
                    f"contentObject {number}: {about} is not CAP or EDXL-RM, and is passed over",
                    "contentObject",
                )
            )


def _feed(feed: Element, found: Contents, status: Status | None, address: str) -> None:
    for entry in (*every(feed, "entry"), *every(feed, "channel", "item")):
        inside = list(entry.iter("{*}alert"))
        for each in inside:
            try:
                _take(each, found, status, address)
            except Problem as problem:  # one bad entry must not hide the others
                found.problems.append(problem)
                found.lost += 1
        links = sorted(every(entry, "link"), key=lambda each: "cap" not in each.get("type", ""))
        target = next(
            filter(None, (each.get("href") or (each.text or "").strip() for each in links)), ""
        )
        if target and not inside:
            with suppress(ValueError):
                found.links.append(
                    (urljoin(address, target), line(entry, "updated") or line(entry, "pubDate"))
                )


def _alert_row(alert: Alert) -> Json:
    first = alert.notices[0] if alert.notices else None
    return {
        "identifier": alert.alert_id,
        "headline": first.title if first else "",
        "sender": alert.sender_id,
        "sent": alert.sent_at,
        "status": alert.status,
        "msg_type": alert.kind,
        "references": [each.partition(",")[2] for each in alert.replaced_ids],
        "info": [
            each.model_dump(exclude={"areas"}) | {"areas": [area.name for area in each.areas]}
            for each in alert.notices
        ],
    }


def problems_json(found: Contents, lang: Lang) -> list[Json]:
    return [
        {"level": "warning", "field": each.field, "message": each.message.to(lang)}
        for each in found.problems
    ]


def read_json(found: Contents, kind: str, lang: Lang) -> Json:
    """Returns what the `read alert` and `read message` commands print."""
    alerts = [_alert_row(each) for each in found.alerts]
    messages = [each.model_dump() | {"status": status} for each, status in found.messages]
    rows, others = (alerts, messages) if kind == "alert" else (messages, alerts)
    problems = problems_json(found, lang)
    if others:
        other = "message" if kind == "alert" else "alert"
        said = Text(
            f"另有 {len(others)} 則，請用 read {other}",
            f"{len(others)} more are for `read {other}`",
        )
        problems.append({"level": "warning", "field": None, "message": said.to(lang)})
    return {"rows": rows, "problems": problems}
