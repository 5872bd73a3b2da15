"""Reads untrusted XML without entities or network access, and finds elements by local name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import TypeAlias

from lxml import etree

from dashboard.exchange.refusals import refused
from dashboard.exchange.tables import decoded
from forms.fields import Problem
from forms.fields.coordinates import Point
from forms.fields.names import narrow
from forms.fields.text import excerpt
from forms.fields.times import TAIPEI

Element: TypeAlias = etree._Element

MOST_MEGABYTES = 4
LONGEST_TEXT = 8000
_DECLARATION = re.compile(r"^\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=.([\w-]{1,20})")


def oversize() -> Problem:
    return refused(f"最大 {MOST_MEGABYTES} MB", f"at most {MOST_MEGABYTES} MB")


def text_of(data: bytes) -> str:
    """Decodes an XML file, trying UTF-8, then its declared encoding, then a detected one.

    The declaration alone cannot be trusted, because a text editor that saves in another encoding
    leaves it unchanged.
    """
    declared = _ENCODING.match(data)
    for name in ("utf-8", declared[1].decode()) if declared else ():
        with suppress(ValueError, LookupError):
            return data.decode(name)
    try:
        return decoded(data)
    except Problem:
        raise refused(
            "不是 UTF-8、UTF-16、Big5，也不是它宣告的編碼。請另存成 UTF-8",
            "it is not in UTF-8, UTF-16, Big5 or the encoding that it declares. Save it as UTF-8",
        ) from None


def parse(data: bytes) -> Element:
    if len(data) > MOST_MEGABYTES << 20:
        raise oversize()
    text = _DECLARATION.sub("", text_of(data).lstrip("\ufeff").rstrip("\x1a\0"))
    no_dtd = refused(
        "不接受含 DOCTYPE 或實體宣告的 XML", "XML with a DOCTYPE or entities is refused"
    )
    if "<!ENTITY" in text:
        raise no_dtd
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        cause = f"{error.msg}"[:160]
        raise refused(f"不是完整的 XML：{cause}", f"this is not well-formed XML: {cause}") from None
    if root.getroottree().docinfo.doctype:
        raise no_dtd
    return root


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def every(element: Element | None, *path: str) -> Iterator[Element]:
    if element is not None:
        yield from element.iterfind("/".join(f"{{*}}{name}" for name in path))


def first(element: Element | None, *path: str) -> Element | None:
    return next(every(element, *path), None)


def words(element: Element | None) -> str:
    """Returns all the text inside an element, cut to `LONGEST_TEXT` characters.

    If the element holds unexpected markup, the tags are dropped and their text is kept.
    """
    if element is None:
        return ""
    pieces = [element.text or ""]
    for child in element:
        title = f"{child.get('title')}：" if child.get("title") else ""
        pieces += [f"\n{title}{words(child)}\n", child.tail or ""]
    lines = (" ".join(line.split()) for line in "".join(pieces).splitlines())
    text = "\n".join(filter(None, lines))
    return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"


def line(element: Element | None, *path: str) -> str:
    return " ".join(words(first(element, *path)).split())[:500]


def required(element: Element, name: str) -> str:
    if not (value := line(element, name)):
        raise Problem(f"{name}：必須填寫", f"{name}: is required", name)
    return value


def moment(text: str, name: str) -> datetime | None:
    """Parses an ISO 8601 time, or returns None for blank text.

    A time without an offset is taken as Taipei time. Raises `Problem` if the text is not a time.
    """
    if not text:
        return None
    with suppress(ValueError):
        found = datetime.fromisoformat(narrow(text))
        if 1912 < found.year < 9000:
            return found if found.tzinfo else found.replace(tzinfo=TAIPEI)
    shown = excerpt(text)
    raise Problem(f"{name}：「{shown}」不是時間", f'{name}: "{shown}" is not a time', name)


def numbers(text: str) -> list[float]:
    spaced = re.sub(r"-\s+", "-", narrow(text))
    return [float(each) for each in re.findall(r"-?[0-9]{1,9}(?:\.[0-9]+)?", spaced)]


def point(lat: float, lon: float) -> Point | None:
    """Returns the point at these coordinates, or None if they are out of range.

    Some agencies write the longitude first. Taiwan's longitudes are too large to be latitudes, so
    such a pair is recognised and swapped.
    """
    lat, lon = (lon, lat) if abs(lat) > 90 else (lat, lon)
    return Point.rounded(lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
