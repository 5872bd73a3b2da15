"""Reading CAP 1.2, and the earlier versions that share its elements."""

from collections.abc import Callable
from datetime import datetime

from dashboard.exchange.standards.markup import (
    Element,
    every,
    first,
    line,
    moment,
    numbers,
    point,
    required,
    words,
)
from forms.city.alerts import Alert, Area, Notice, Severity, Status
from forms.fields import Problem
from forms.fields.coordinates import Point
from forms.fields.text import excerpt

Warn = Callable[[Problem], None]

_KINDS = ("Alert", "Update", "Cancel", "Ack", "Error")


def _one_of(element: Element, name: str, options: tuple[str, ...]) -> str:
    said = required(element, name)
    found = next((each for each in options if each.lower() == said.lower()), None)
    if found is None:
        shown, listed = excerpt(said), ", ".join(options)
        raise Problem(
            f"{name}：「{shown}」不是 {listed} 之一",
            f'{name}: "{shown}" is not one of {listed}',
            name,
        )
    return found


def read_alert(element: Element, warn: Warn) -> Alert:
    """Returns the alert in a CAP `<alert>` element, and passes minor faults to `warn`.

    Raises `Problem` if a required value is unreadable. The status is one of those, because without
    it a real alert could not be told from a test.
    """
    sent_at = moment(required(element, "sent"), "sent")
    assert sent_at
    return Alert(
        alert_id=required(element, "identifier"),
        sender_id=line(element, "sender"),
        sent_at=sent_at,
        status=Status(_one_of(element, "status", tuple(Status))),
        kind=_one_of(element, "msgType", _KINDS),
        replaced_ids=_references(element, warn),
        note=words(first(element, "note")),
        notices=tuple(_notice(each, warn) for each in every(element, "info")),
    )


def _references(element: Element, warn: Warn) -> tuple[str, ...]:
    found = []
    for each in words(first(element, "references")).replace(", ", ",").split():
        sender, _, rest = each.partition(",")
        if identifier := rest.partition(",")[0]:
            found.append(f"{sender},{identifier}")
        else:
            shown = excerpt(each)
            warn(
                Problem(
                    f"references：讀不懂「{shown}」",
                    f'references: "{shown}" cannot be read',
                    "references",
                )
            )
    return tuple(found)


def _time(text: str, name: str, warn: Warn) -> datetime | None:
    try:
        return moment(text, name)
    except Problem as problem:
        warn(problem)
        return None


def _notice(info: Element, warn: Warn) -> Notice:
    severity = line(info, "severity").capitalize()
    if any(len(each) for each in every(info, "description")):
        warn(
            Problem(
                "description：內含標記，只取文字",
                "description: it holds markup, whose text is kept",
                "description",
            )
        )
    return Notice(
        language=line(info, "language") or "en-US",
        event=line(info, "event"),
        headline=line(info, "headline"),
        description=words(first(info, "description")),
        instruction=words(first(info, "instruction")),
        agency=line(info, "senderName"),
        severity=Severity(severity) if severity in list(Severity) else Severity.UNKNOWN,
        effective=_time(line(info, "effective"), "effective", warn),
        expires=_time(line(info, "expires"), "expires", warn),
        areas=tuple(_area(each, warn) for each in every(info, "area")),
    )


def _points(values: list[float]) -> tuple[Point, ...]:
    points = [point(*pair) for pair in zip(values[::2], values[1::2], strict=False)]
    return tuple(filter(None, points)) if all(points) and len(values) % 2 == 0 else ()


def _area(area: Element, warn: Warn) -> Area:
    def shapes(name: str) -> list[list[float]]:
        return [numbers(each.text) for each in every(area, name) if each.text and each.text.strip()]

    rings = [_points(each) for each in shapes("polygon")]
    discs = [(_points(each[:2]), each[2:]) for each in shapes("circle")]
    found = Area(
        name=line(area, "areaDesc"),
        geocodes=tuple(
            line(each, "value")
            for each in every(area, "geocode")
            if "taiwan" in line(each, "valueName").lower() or not line(each, "valueName")
        ),
        polygons=tuple(each for each in rings if len(set(each)) >= 3),
        circles=tuple((centre[0], rest[0]) for centre, rest in discs if centre and len(rest) == 1),
    )
    if len(found.polygons) + len(found.circles) < len(rings) + len(discs):
        name = excerpt(found.name)
        warn(
            Problem(
                f"area：「{name}」的範圍讀不懂",
                f'area: the outline of "{name}" cannot be read',
                "area",
            )
        )
    return found
