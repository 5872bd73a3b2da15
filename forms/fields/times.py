"""Times as people type and read them: ROC years, Taipei time."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from forms.fields.names import narrow
from forms.fields.numbers import read_count
from forms.fields.text import Problem, Text, excerpt

TAIPEI = ZoneInfo("Asia/Taipei")
ROC_OFFSET = 1911
YEARS = range(2000, 2101)

# A time without a date is placed in a 24-hour window that opens this long before now. Reports use
# the first window, and plans use the second.
LOOKING_BACK = timedelta(hours=23)
LOOKING_AHEAD = timedelta(hours=3)
# Watches differ, so a report may be dated a little after the moment it is typed.
CLOCK_SLACK = timedelta(minutes=10)

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)", re.ASCII)
_PACKED = re.compile(r"(\d{3}|20\d\d)?(\d\d)(\d\d) ?(\d{4})|(1\d\d|20\d\d)(\d\d)(\d\d)", re.ASCII)
_DATE = re.compile(
    r"(?:(?:中華)?民國)? ?(?:(\d{2,4}) ?[/.年-] ?)?(\d{1,2}) ?[/月-] ?(\d{1,2})(?!\d) ?[日號]?"
    r"|(\d{3,4})\.(\d{1,2})\.(\d{1,2})(?!\d)",
    re.ASCII,
)
_WEEKDAY = re.compile(r"^\((?:星期|週)?[一二三四五六日]\)|^(?:星期|週)[一二三四五六日]")
_CLOCK = re.compile(
    r"(?P<before>凌晨|清晨|早上|上午|中午|下午|傍晚|晚上|晚間|am|pm)? ?"
    r"(?:(?P<hour>\d{1,2}) ?(?::(?P<minute>\d\d)(?::[0-5]\d)?"
    r"|[點時] ?(?:(?P<half>半)|(?P<spoken>\d{1,2}) ?分?|整)?|(?=[ap]m))"
    r"|(?P<packed>\d{3,4})) ?(?P<after>am|pm)?",
    re.ASCII,
)
_EITHER_HALF = re.compile(r"([1-9]|1[0-2]) ?點.*(?<![ap]m)")
_SPOKEN_NUMBER = re.compile(
    r"[一二三四五六七八九]?十[一二三四五六七八九]?(?=[點分])|[一二兩三四五六七八九](?=[點分])"
)
_CONTRACTIONS = {"昨晚": "昨天晚上", "今晚": "今天晚上", "今早": "今天早上", "明早": "明天早上"}
_DAYS_AWAY = {"前天": -2, "昨天": -1, "昨日": -1, "今天": 0, "今日": 0, "明天": 1, "明日": 1}
_MORNING = {"凌晨", "清晨", "早上", "上午", "am"}
_DAWN = 5
_NIGHT = {"晚上", "晚間"}


def read_time(typed: object, now: datetime, *, ahead: bool = False) -> datetime:
    """Reads a typed time. `ahead` says whether a time without a date is a plan or a report."""
    if isinstance(typed, str | int) and len(str(typed)) <= 60:
        with suppress(ValueError, OverflowError):
            text = " ".join(narrow(str(typed)).split())
            moment = _read(text, now.astimezone(TAIPEI), ahead)
            if moment.year in YEARS:
                return moment
    raise Problem(
        f"看不懂「{excerpt(typed)}」這個時間，請輸入如 1430、下午2:30 或 115/12/20 14:30",
        f'"{excerpt(typed)}" is not a time such as 1430, 2:30 pm or 115/12/20 14:30',
    )


def _read(text: str, now: datetime, ahead: bool) -> datetime:
    if _ISO.fullmatch(text):
        return datetime.fromisoformat(text).astimezone(TAIPEI)
    text = _SPOKEN_NUMBER.sub(lambda match: str(read_count(match[0])), text.lower())
    if now.hour < _DAWN:
        text = text.replace("今晚", "昨晚")  # before dawn, "tonight" began yesterday
    for short, full in _CONTRACTIONS.items():
        text = text.replace(short, full)
    if text in ("現在", "now"):
        return now
    day, clock = _split_date(text, now.date())
    if day and _EITHER_HALF.fullmatch(clock):
        raise Problem(f"「{clock}」是上午還是下午？請寫明", f'is "{clock}" a.m. or p.m.? Say which')
    if day and clock:
        return datetime.combine(day, time(), TAIPEI) + _clock(clock)
    if day:
        return datetime.combine(day, time(23, 59) if ahead else time(), TAIPEI)
    opens, window = now - (LOOKING_AHEAD if ahead else LOOKING_BACK), timedelta(days=1)
    if _EITHER_HALF.fullmatch(clock):
        # Said aloud, 2點半 is the next half past two for a plan and the last one for a report.
        window = timedelta(hours=12)
        opens = now - CLOCK_SLACK if ahead else now + CLOCK_SLACK - window
    moment = datetime.combine(now.date(), time(), TAIPEI) + _clock(clock)
    return opens + (moment - opens) % window


def is_undated(typed: object) -> bool:
    """Says whether only a time of day was typed, so that its date has to be guessed."""
    return bool(_CLOCK.fullmatch(narrow(str(typed)).strip().lower()))


def _split_date(text: str, today: date) -> tuple[date | None, str]:
    if text[:2] in _DAYS_AWAY:
        return today + timedelta(days=_DAYS_AWAY[text[:2]]), text[2:].strip()
    if packed := _PACKED.fullmatch(text):
        if packed[4]:
            return _date(packed[1], packed[2], packed[3], today), packed[4]
        day = _date(packed[5], packed[6], packed[7], today)
        if abs(day.year - today.year) > 1:
            # 1050830 is more likely to be 01050830 with its zero dropped than a date in ROC 105.
            raise ValueError(text)
        return day, ""
    if written := _DATE.match(text):
        year, month, number = written.groups()[:3] if written[2] else written.groups()[3:]
        if not year and "-" in written[0] and written[0] == text:
            raise ValueError(text)  # 10-30 may be half past ten
        rest = text[written.end() :].strip().removeprefix("t")
        return _date(year, month, number, today), _WEEKDAY.sub("", rest).strip()
    return None, text


def _date(year: str | None, month: str, day: str, today: date) -> date:
    if year:
        return date(int(year) + (ROC_OFFSET if len(year) < 4 else 0), int(month), int(day))
    months_away = int(month) - today.month
    nearest_year = today.year + (months_away < -6) - (months_away > 6)
    return date(nearest_year, int(month), int(day))


def _clock(text: str) -> timedelta:
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError(text)
    if match["packed"]:
        hour, minute = divmod(int(match["packed"]), 100)
    else:
        hour = int(match["hour"])
        minute = 30 if match["half"] else int(match["minute"] or match["spoken"] or 0)
    if minute > 59 or (hour, minute) > (24, 0):
        raise ValueError(text)
    return timedelta(hours=_hour_of_day(hour, match["before"] or match["after"]), minutes=minute)


def _hour_of_day(hour: int, half: str | None) -> int:
    if half is None:
        return hour
    if half in _MORNING:
        if hour > 12:
            raise ValueError(half)
        return hour % 12
    if half in _NIGHT and (hour == 12 or hour < _DAWN):
        return 24 + hour % 12  # 晚上12點 and 晚上1點 are past the end of the day named
    if half == "中午" and hour == 11:
        return hour
    return hour if hour >= 12 else hour + 12


def earlier(moment: datetime, other: datetime) -> bool:
    """Says whether `moment` is in an earlier minute than `other`. People never see seconds."""
    return moment.timestamp() // 60 < other.timestamp() // 60


def roc(moment: datetime) -> str:
    local = moment.astimezone(TAIPEI)
    return f"{local.year - ROC_OFFSET}/{local:%m/%d %H:%M}"


def day_and_clock(moment: datetime) -> str:
    return f"{moment.astimezone(TAIPEI):%m/%d %H:%M}"


def clock(moment: datetime) -> str:
    return f"{moment.astimezone(TAIPEI):%H:%M}"


def day_of(moment: datetime) -> date:
    return moment.astimezone(TAIPEI).date()


def clock_on(today: date | datetime, moment: datetime) -> str:
    """Formats a time of day, with its date unless that is `today`."""
    day = day_of(today) if isinstance(today, datetime) else today
    return clock(moment) if day_of(moment) == day else day_and_clock(moment)


def days_and_hours(span: timedelta) -> Text:
    days, hours = divmod(max(span // timedelta(hours=1), 0), 24)
    return Text(f"{days} 日 {hours} 時", f"{days} d {hours} h")


def span_in_words(span: timedelta) -> Text:
    """Words a duration to the nearest minute, as in 2 小時 51 分."""
    hours, minutes = divmod(round(abs(span) / timedelta(minutes=1)), 60)
    days, hours = divmod(hours, 24)
    parts = [
        each
        for each in ((days, "日", "d"), (hours, "小時", "h"), (minutes, "分", "min"))
        if each[0]
    ]
    if not parts:
        return Text("不到 1 分", "under a minute")
    return Text(
        " ".join(f"{n} {zh}" for n, zh, _ in parts), " ".join(f"{n} {en}" for n, _, en in parts)
    )
