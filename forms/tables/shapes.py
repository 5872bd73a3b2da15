"""Tells from a column's values what it holds: coordinates, districts, times, phones and so on."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time

from forms.damage.types import Category, category_in
from forms.fields import Problem
from forms.fields.coordinates import axis_of, read_point
from forms.fields.districts import DISTRICTS, district_name
from forms.fields.names import narrow
from forms.tables.cells import Cell, is_nothing, text_of, yes_or_no

_SAMPLE = 120
_MOST = 0.6  # A column has a shape if this share of its filled cells has it.
_IN_TAIPEI = {each.zh for each in DISTRICTS}
# The Ministry of the Interior numbers the districts in the order of DISTRICTS, in two layouts.
_CODES = {
    code: each.zh
    for number, each in enumerate(DISTRICTS, 1)
    for code in (f"63000{number:02}0", f"630{number:02}00")
}
_CATEGORIES = {word for each in Category for word in each.label}
_DAY = (
    r"(?:(?:民國)?\d{3,4}[/.年-] ?\d\d?[/.月-] ?\d\d?日?|\d\d?[/.-]\d\d?[/.-]20\d\d"
    r"|(?:20\d\d|1[01]\d)(?:0[1-9]|1[0-2])[0-3]\d|\d\d? [a-z]{3,9} 20\d\d)"
)
_MIDNIGHT = r"(?:[ t]00:00(?::00(?:\.0+)?)?| 上午 12:00:00)"
_PATTERNS = {
    shape: re.compile(pattern, re.IGNORECASE)
    for shape, pattern in {
        "date": f"{_DAY}{_MIDNIGHT}?",
        "moment": rf"{_DAY}(?:\D{{1,5}}\d\d?[:時點].*|[ t]?[0-2]\d[0-5]\d(?:[0-5]\d)?)",
        "clock": r"(?:[上下]午 ?)?\d\d?[:時點]\d\d\D?(?:\d\d\D?)? ?(?:[ap]m)?",
        "serial": r"4\d{4}(?:\.\d+)?",  # a date as a spreadsheet counts it
        "digits": r"\d{1,6}",
        "count": r"(?:約 ?)?\d[\d,]{0,8}(?:\.0+)? ?[人名位戶床台臺輛部組個]?|無|#.+",
        "phone": r"(?:\(?\+?886\)?[ -]?\(?0?|\(?0)[2-9]\d{0,2}\)?[ -]{0,3}\d{3,4}[ -]?\d{3,4}"
        r"(?:\D.*)?",
        "mobile": r"(?:\+?886[ -]?|0)?9\d\d[ -]?\d{3}[ -]?\d{3}",
        "dialled": r"\D{0,6}\d(?:[ ().-]{0,3}\d){6}.*|\d\.\d+e\+\d+",
        "city": r"[臺台][北中南]市|新北市|桃園市|高雄市|基隆市|新竹市|嘉義市|\w\w縣",
        "town": r"(?:\w\w[縣市])?\w{1,3}[區鄉鎮市]|[a-z' ]+ (?:dist\.?|district|township)",
        "facility": r".{1,40}(?:[國高][小中]|學校|大學|中心|公園|大樓|[院站隊所局館場宮廟寺橋])",
        "village": r"\w{1,3}[里村]",
        "address": r".{0,40}(?:[路街道巷段村里].{0,20}[\d一二三四五六七八九十] ?[號巷弄]"
        r"|[路街].{0,12}[路街].{0,4}口|\b(?:rd|road|st|street|blvd|lane)\b).*",
    }.items()
}
_COORDINATES_ONLY = re.compile(
    r"(?:point|multipoint|wgs84|[北東緯經度分秒]|[^\w]|[\dnexyz])+|https?://\S+", re.IGNORECASE
)


def taipei_district(text: str) -> str:
    """Returns the standard name of a Taipei district given by name or code, or else `text`."""
    bare = re.sub(r"^\d+ ?(?=\D)| dist\.?$", "", text, flags=re.IGNORECASE)
    name = _CODES.get(text) or district_name(bare)
    return name if name in _IN_TAIPEI else district_name(text)


def _shapes(cell: Cell) -> Iterator[str]:
    if isinstance(cell, time):
        yield "clock"
        return
    if isinstance(cell, date):
        yield "moment" if isinstance(cell, datetime) and cell.time() != time() else "date"
        return
    text = " ".join(narrow(text_of(cell)[:200]).split())
    found = {shape for shape, pattern in _PATTERNS.items() if pattern.fullmatch(text)}
    yield from found - ({"moment"} if "date" in found else set())
    if axis := axis_of(text):
        yield axis
    elif _COORDINATES_ONLY.fullmatch(text):
        with suppress(Problem):
            read_point(text)
            yield "point"
            return
    if taipei_district(text) in _IN_TAIPEI:
        # Stations and schools are named after districts, so 中正 alone proves nothing.
        yield "district" if len(text) > 2 else "town"
    if yes_or_no(text) is not None:
        yield "flag"
    elif sum(map(str.isalpha, text)) > len(text) / 3 and not text.startswith("http"):
        yield "words"
    if text in _CATEGORIES:
        yield "category"
    if len(text) <= 16 and category_in(text):
        yield "damage"


def sample_of(body: Sequence[Sequence[Cell]], at: int) -> list[Cell]:
    """Returns filled cells from all the way down a column."""
    filled = [row[at] for row in body if at < len(row) and row[at] not in (None, "")]
    spread = filled[:: len(filled) // _SAMPLE + 1]
    return [each for each in spread if text_of(each) and not is_nothing(text_of(each))]


def shapes_of(sample: Sequence[Cell]) -> frozenset[str]:
    """Returns the shapes that most of the cells have.

    Files write 0 for a missing coordinate or phone, so zeros count only if there is nothing else.
    """
    cells = [each for each in sample if text_of(each).strip("0.")] or sample
    counts = Counter(shape for each in cells for shape in set(_shapes(each)))
    found = {shape for shape, count in counts.items() if count >= _MOST * len(cells)}
    if counts["damage"]:
        found.add("some_damage")
    if cells and len(set(map(text_of, cells))) >= _MOST * len(cells):
        found.add("distinct")
    return frozenset(found)
