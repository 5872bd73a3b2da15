"""Recognises what a server sends in place of an alert: a warning, or a web page."""

import json
import re
from contextlib import suppress

from lxml import etree

from dashboard.exchange.refusals import refused
from dashboard.exchange.standards.markup import name_of, parse, text_of, words
from forms.fields import Problem

_MOST_BYTES = 512 << 10
_LONGEST_QUOTE = 200
_WEB_PAGE = re.compile(r"<(?:!doctype\s+html|html|head|body)[\s/>]", re.IGNORECASE)
_STANDARD = re.compile(r"<(?:\w{1,20}:)?(?:alert|feed|rss|EDXLDistribution)[\s>]")


def _quote(text: str) -> str:
    plain = "".join(filter(str.isprintable, " ".join(text.split())))
    return plain if len(plain) <= _LONGEST_QUOTE else plain[:_LONGEST_QUOTE] + "…"


def warning_in(data: bytes) -> str:
    """Returns the text of a warning such as NCDR sends in XML or JSON, or "" if this is not one."""
    if len(data) > _MOST_BYTES:
        return ""
    with suppress(Problem):
        if name_of(root := parse(data)) in ("WarningMessage", "Warning"):
            return _quote(words(root))
    with suppress(Problem, ValueError, LookupError, TypeError, RecursionError):
        return _quote(str(json.loads(text_of(data).lstrip("\ufeff"))["Warning"]))
    return ""


def _web_page(data: bytes) -> str | None:
    """Returns the first words of a web page, or None if this is not one."""
    try:
        text = (
            text_of(data)
            if len(data) <= _MOST_BYTES
            else data[:_MOST_BYTES].decode(errors="ignore")
        )
    except Problem:
        return None
    found = _WEB_PAGE.search(text, 0, 2000)
    if not found or _STANDARD.search(text, 0, found.start()):
        return None
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    with suppress(etree.LxmlError):
        if (page := etree.fromstring(text.encode(errors="replace"), parser)) is not None:
            etree.strip_elements(page, "script", "style", with_tail=False)
            return _quote(" ".join(page.itertext()))
    return ""


def other_reply(data: bytes) -> Problem | None:
    """Returns a refusal that quotes a warning or a web page, or None if the data is neither."""
    if said := warning_in(data):
        meaning = " (it asks you to sign in)" if "登入" in said else ""
        return Problem(
            f"來源回覆的是「{said}」，不是示警",
            f'the source replied "{said}"{meaning} instead of an alert',
            "file",
        )
    if (page := _web_page(data)) is not None:
        zh, en = (f"（「{page}」）", f' ("{page}")') if page else ("", "")
        return refused(
            f"這是網頁{zh}，不是 CAP 或 EDXL",
            f"this is a web page{en}, and <html> is not CAP or EDXL",
        )
    return None
