"""Puts together the times and phone numbers that a file splits over several columns."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta

from forms.fields.names import narrow
from forms.tables.cells import EXCEL_EPOCH, Cell, is_empty, is_nothing, text_of

TIME_PARTS = ("date", "year", "month", "day", "hour", "minute")
_DATED = re.compile(r"\d+[/.年-]\d+[/.月-]\d|\d{7}")
_PACKED_DAY = re.compile(r"(20\d\d|1\d\d)(\d\d)(\d\d)", re.ASCII)
_MIDNIGHT = re.compile(r"(?:[ T]00:00(?::00(?:\.0+)?)?| 上午 12:00:00)$")
_MOBILE = re.compile(r"(?:\+886[ -]?|0)9")


def has_seconds(clocks: Iterable[Cell]) -> bool:
    """Says whether a column's times are HHMMSS, in which 512 is 00:05:12 and not 05:12."""
    return any(re.fullmatch(r"\d{5,6}", text_of(each)) for each in clocks)


def joined_time(name: str, given: Mapping[str, Cell], *, seconds: bool) -> Cell:
    part = {each: text_of(given.get(f"{name}:{each}")) for each in TIME_PARTS}
    day, clock = given.get(f"{name}:date"), given.get(name)
    if isinstance(clock, datetime) and clock.year < 1905:  # a spreadsheet's time with no date
        clock = clock.time()
    if _DATED.match(text_of(clock)) and not isinstance(clock, float):
        return clock
    if is_empty(day) and (part["month"] or part["day"]):
        day = "/".join((part["year"], part["month"], part["day"])).lstrip("/")
    if is_empty(clock) and part["hour"]:
        clock = f"{part['hour']}:{part['minute']:0>2}"
    if isinstance(day, datetime) and not is_empty(clock):
        day = day.date()
    if isinstance(day, date) and isinstance(clock, time):
        return datetime.combine(day, clock)
    written, hours = narrow(text_of(day)), narrow(text_of(clock))
    if hours and re.fullmatch(r"4\d{4}", written):
        written = f"{EXCEL_EPOCH + timedelta(days=int(written)):%Y/%m/%d}"
    if packed := _PACKED_DAY.fullmatch(written):
        written = "/".join(packed.groups())
    if re.fullmatch(r"\d{1,6}", hours, re.ASCII):
        hours = ":".join(re.findall("..", hours.zfill(6 if seconds else 4)))
    return f"{_MIDNIGHT.sub('', written) if hours else written} {hours}".strip()


def joined_phones(numbers: Iterable[str], extension: Cell) -> str:
    """Returns a row's numbers as one text, with the landline and its extension first."""
    found = sorted(dict.fromkeys(filter(None, numbers)), key=lambda each: bool(_MOBILE.match(each)))
    found = [each for each in found if each != "無" and not is_nothing(each)] or found[:1]
    digits = re.sub(
        r"^(?:#|分機|轉|ext\.?)\s*", "", narrow(text_of(extension)), flags=re.IGNORECASE
    )
    if re.search(r"[1-9]", digits):
        if found and not _MOBILE.match(found[0]):
            found[0] += "" if found[0].endswith(f"#{digits}") else f"#{digits}"
        else:
            found.append(f"#{digits}")
    return " / ".join(found)
