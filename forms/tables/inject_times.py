"""Reads the times of a drill's table of events, which count from its start or go by the clock."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time
from typing import Literal, NamedTuple

from forms.fields import Problem, Text
from forms.fields.names import narrow
from forms.fields.numbers import read_count
from forms.fields.text import excerpt
from forms.tables.cells import Cell, Question, text_of
from forms.tables.result import Reading

DAY = 24 * 60
_FROM_START = re.compile(r"^(?:[thde] ?(?:時|hour)? ?\+|\+|t(?= ?\d)|第|(?:演練)?開始後) ?")
_START = re.compile(r"[the] ?時?|(?:演練)?開始|start(?:ex)?")
_SPAN = re.compile(
    r"(?:(\d+(?:\.\d+)?) ?個?(?:小時|hours?|hrs?|h))? ?(?:(\d+) ?(?:分鐘?|minutes?|mins?\.?|m|')?)?"
)
_DIGITAL = re.compile(r"(?:(\d) days?, )?(\d{1,3}):([0-5]\d)(?::[0-5]\d(?:\.\d+)?)?")
_CLOCK = re.compile(
    r"(上午|早上|凌晨|中午|下午|晚上|am|pm)? ?(\d\d?) ?[:時點] ?(?:([0-5]?\d) ?分?|(半)|(?<!:)整?)"
    r"(?::[0-5]\d(?:\.\d+)?)? ?([ap])?(?:\.?m\.?)?"
)
_DATE = re.compile(
    r"(?:(?:民國)?(\d{3,4}) ?[/.年-] ?)?(\d\d?) ?[/月] ?(\d\d?)日?|(\d{3,4})[.-](\d\d?)[.-](\d\d?)"
)
_WEEKDAY = re.compile(r"^ ?(?:\([^)]{1,4}\))?[ t]?")
_RANGE = re.compile(r" ?(?:[-~–—〜至到]|\bto\b).*")


class When(NamedTuple):
    """A time as one cell gives it. The whole column decides what "digits" and "number" mean."""

    form: Literal["elapsed", "clock", "digits", "number"]
    value: int  # minutes from the start or from midnight, or else the number as it was typed
    day: int | None = None  # the date as an ordinal


def _plain(cell: Cell) -> str:
    return " ".join(narrow(text_of(cell)[:80]).lower().split())


def _span(text: str) -> int | None:
    if found := _DIGITAL.fullmatch(text):
        return int(found[1] or 0) * DAY + int(found[2]) * 60 + int(found[3])
    if text and (found := _SPAN.fullmatch(text)):
        return round(float(found[1] or 0) * 60) + int(found[2] or 0)
    if text == "半小時":
        return 30
    with suppress(Problem):
        if not text.endswith("小時"):
            return read_count(re.sub(" ?分鐘?$", "", text))
    return None


def read_span(cell: Cell) -> int:
    """Returns the minutes in a length of time, such as 15, 15 分鐘內, 1 h or 00:15."""
    minutes = _span(re.sub(r"^within | ?[以之]?內$", "", _plain(cell)))
    if minutes is None:
        shown = excerpt(text_of(cell))
        raise Problem(f"「{shown}」不是分鐘數", f'"{shown}" is not a number of minutes')
    return minutes


def _dated(text: str) -> tuple[int | None, str]:
    """Splits a text into the date that it starts with, if any, and the rest."""
    if not (found := _DATE.match(text)):
        return None, text
    year, month, day = found.groups()[:3] if found[2] else found.groups()[3:]
    number = int(year or 2000)
    try:
        ordinal = date(number + 1911 * (number < 1000), int(month), int(day)).toordinal()
    except ValueError:
        return None, text
    return ordinal, _WEEKDAY.sub("", text[found.end() :])


def read_day(cell: Cell) -> int:
    """Returns a date, or a day of the drill such as D+1 or 第 2 天, as an ordinal."""
    if isinstance(cell, date):
        return cell.toordinal()
    text = _plain(cell)
    if found := re.fullmatch(r"d ?日?(?: ?\+ ?(\d)日?)?|(?:第|day) ?(\w) ?[天日]?", text):
        return read_count(found[2]) - 1 if found[2] else int(found[1] or 0)
    day, rest = _dated(text)
    if day is None or rest.strip(" 0:"):
        shown = excerpt(text_of(cell))
        raise Problem(
            f"「{shown}」不是日期，請寫成 115/12/20", f'"{shown}" is not a date such as 2026/12/20'
        )
    return day


def _clock(text: str, day: int | None) -> When | None:
    if re.fullmatch(r"\d{4}", text) and (day or text.startswith("0")):
        text = f"{text[:2]}:{text[2:]}"
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, half = int(found[2]), int(found[3] or 30 * bool(found[4])), found[1] or found[5]
    if half in ("下午", "晚上", "pm", "p") or (half == "中午" and hour < 3):
        hour = hour % 12 + 12
    elif half and half != "中午":
        hour %= 12
    if hour > 23:
        return None
    return When("clock" if half or day or ":" not in text else "digits", hour * 60 + minute, day)


def read_when(cell: Cell) -> When:
    """Reads one time. Of a range, such as 09:15–09:30, it reads the beginning."""
    if isinstance(cell, datetime):
        day = cell.toordinal() if cell.year > 1904 else None  # A bare time can come with an epoch.
        return When("clock" if day else "digits", cell.hour * 60 + cell.minute, day)
    if isinstance(cell, time):
        return When("digits", cell.hour * 60 + cell.minute)
    day, text = _dated(_plain(cell))
    if not re.match(r"[thde]? ?時? ?[-–−]", text):
        text = re.sub(r" ?\(.*", "", _RANGE.sub("", text))
        if _START.fullmatch(text):
            return When("elapsed", 0)
        bare = _FROM_START.sub("", text)
        if bare == text and (clock := _clock(text, day)):
            return clock
        if day is None and (minutes := _span(bare)) is not None:
            return When("number" if text.isdecimal() else "elapsed", minutes)
    shown = excerpt(text_of(cell))
    raise Problem(
        f"看不懂「{shown}」。請寫演練開始後的分鐘數（15、T+15、00:15）或時刻（09:15）",
        f'"{shown}" cannot be read. Give the minutes after the start (15, T+15, 00:15) '
        "or a time of day (09:15)",
    )


def _hhmm(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _numbers_are_clock_times(reading: Reading, times: Mapping[int, When]) -> bool:
    """Says whether numbers such as 915 and 1030 are times of day. It asks if they can be either."""
    numbers = [each.value for each in times.values() if each.form == "number"]
    if not numbers or any(each % 100 > 59 or not 100 <= each < 2400 for each in numbers):
        return False
    first = numbers[0]
    clock = _hhmm(first // 100 * 60 + first % 100)
    options = {
        "clock": Text(f"時刻 {clock}", f"The time of day, {clock}"),
        "minutes": Text(f"第 {first} 分鐘", f"Minute {first}"),
    }
    beside_clocks = any(each.form in ("clock", "digits") for each in times.values())
    asked = Text(f"時間欄的「{first}」是指？", f'What does the time "{first}" mean?')
    question = Question("numbers", asked, options, "clock" * beside_clocks)
    return reading.answer(question) != "minutes"


def _across_days(reading: Reading, times: Mapping[int, When]) -> dict[int, int]:
    """Returns times of day as minutes since the first day's midnight."""
    first_day = min((each.day for each in times.values() if each.day is not None), default=0)
    counted, day, last = {}, 0, None
    for row, when in times.items():
        back = 0 if last is None else last - when.value
        if when.day is not None:
            day = when.day - first_day
        elif back > DAY / 2:
            day += 1
        elif back > DAY / 4 and when.value < 7 * 60:
            typed, later = _hhmm(when.value), _hhmm(when.value + DAY // 2)
            zh = f"時間：{typed} 比上一列早很多。若是下午，請寫 {later}"
            en = f"Time: {typed} is long before the row above. For the afternoon, write {later}"
            reading.refuse(row, Problem(zh, en, "minute"))
            continue
        counted[row], last = day * DAY + when.value, when.value
    return counted


def _start(reading: Reading, first: int, may_be_elapsed: bool) -> int:
    """Returns the time of day that is the drill's minute 0, or 0 if the times count from it."""
    if may_be_elapsed and first < 60:
        return 0
    options = {
        _hhmm(each): Text(f"時刻，演練從 {_hhmm(each)} 開始", f"Times of day, from {_hhmm(each)}")
        for each in (first, first - first % 30, first - first % 60)
    }
    if may_be_elapsed:
        options["elapsed"] = Text("演練開始後的時與分", "Hours and minutes after the start")
    # Few drills begin in the small hours, and few wait hours for their first inject.
    default = "" if may_be_elapsed and first < 6 * 60 else _hhmm(first)
    asked = Text("表上的時間是指？", "What do the table's times mean?")
    answer = reading.answer(Question("start", asked, options, default)) or _hhmm(first)
    return (
        0 if answer == "elapsed" else first - first % DAY + int(answer[:2]) * 60 + int(answer[3:])
    )


def minutes_of(reading: Reading, times: Mapping[int, When]) -> dict[int, int]:
    """Returns the drill's minute for each row, and leaves out the rows that it refuses."""
    if _numbers_are_clock_times(reading, times):
        times = {
            row: When("clock", each.value // 100 * 60 + each.value % 100, each.day)
            if each.form == "number"
            else each
            for row, each in times.items()
        }
    of_day = {row: each for row, each in times.items() if each.form in ("clock", "digits")}
    minutes = {row: each.value for row, each in times.items() if row not in of_day}
    if of_day:
        undated = all(each.form == "digits" and each.day is None for each in of_day.values())
        counted = _across_days(reading, of_day)
        start = _start(reading, min(counted.values()), undated)
        minutes |= {row: each - start for row, each in counted.items()}
    return minutes
