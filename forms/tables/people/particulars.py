"""Reads a person's sex, age and triage as lists write them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from forms.assessment import Sex
from forms.fields.names import narrow, plain
from forms.fields.numerals import in_digits
from forms.fields.times import TAIPEI
from forms.scene.casualties import Triage
from forms.tables.cells import EXCEL_EPOCH, Cell, text_of

OLDEST = 130
_ROC = 1911
_SEXES = {
    word: sex
    for sex, words in (
        (Sex.MALE, "男 男性 男生 先生 m male man mr"),
        (Sex.FEMALE, "女 女性 女生 小姐 女士 f female woman ms mrs miss"),
        (Sex.OTHER, "其他 other x"),
    )
    for word in words.split()
}
_COLOURS = {word: each for each in Triage for word in (each.label.zh, each.value)}
_COLOURS |= {"r": Triage.RED, "y": Triage.YELLOW, "g": Triage.GREEN}
_YEAR_FIRST = re.compile(
    r"(?:中華)?(?:民國?)?(?P<before>前|-)?\s*(?P<year>\d{1,4})\s*(?:年次?)?"
    r"(?:(?:[/.-]|(?<=年))\s*(?P<month>\d\d?)\s*(?:[/.月-]\s*(?:(?P<day>\d\d?)\s*日?)?)?)?"
    r"(?:[ T]00:00(?::00)?| 上午 12:00:00)?",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-]((?:19|20)\d\d)", re.ASCII)
_HOME_COUNTRY = re.compile(r"中華民國|臺灣|本國籍?|taiwan.*|twn?|r\.?o\.?c\.?|republic of china")


def sex_in(text: str) -> Sex | None:
    return _SEXES.get(plain(text).strip(" ."))


def colour_in(text: str) -> Triage | None:
    """Returns the colour of a triage tag. A hospital's level from 1 to 5 is not one."""
    found = re.fullmatch(
        r"([a-z]+|\w)色?(?:卡|標|區|傷票| tag)?\s*(?:\(.*\))?", plain(text).strip()
    )
    return _COLOURS.get(found[1]) if found else None


def is_foreign(nationality: str) -> bool:
    return not _HOME_COUNTRY.match(plain(nationality).strip())


def age_in(text: str) -> int | None:
    """Reads 45, 45歲, 約45 or 45y as 45, and a baby's 6個月 as 0."""
    written = re.sub(r"\s", "", in_digits(plain(text[:40])))
    if re.fullmatch(r"(?:1[01]|\d)(?:個月|月|mo?|months?)|\d\d?(?:天|days?)", written):
        return 0
    found = re.fullmatch(
        r"(?:約|~)?(\d{1,3})(?:\.\d+)?(?:多?歲(?:\d+個月|半)?|y(?:/?o|rs?|ears?(?:old)?)?)?",
        written,
        re.ASCII,
    )
    return int(found[1]) if found and int(found[1]) <= OLDEST else None


def age_from_birth(cell: Cell, now: datetime) -> int | None:
    """Returns the age of somebody born on a date. A year below 1000 is one of the Republic."""
    today = now.astimezone(TAIPEI).date()
    with suppress(ValueError):
        if born := _birthday(cell):
            age = today.year - born.year - ((today.month, today.day) < (born.month, born.day))
            return age if 0 <= age <= OLDEST else None
    return None


def _birthday(cell: Cell) -> date | None:
    if isinstance(cell, date):
        return cell
    text = narrow(text_of(cell)[:40])
    if re.fullmatch(r"[1-4]\d{4}", text, re.ASCII):
        return EXCEL_EPOCH + timedelta(days=int(text))
    if re.fullmatch(r"\d{6,8}", text, re.ASCII):
        text = f"{text[:-4]}/{text[-4:-2]}/{text[-2:]}"
    if found := _YEAR_LAST.fullmatch(text):
        # Whichever of the day and the month comes first, the age is right to within a year.
        month, day = sorted(map(int, found.groups()[:2]))
        return date(int(found[3]), month, day)
    if not (found := _YEAR_FIRST.fullmatch(text)):
        named = re.fullmatch(r"\w{1,9}[ -]\w{1,9},?[ -]((?:19|20)\d\d)", text, re.ASCII)
        return date(int(named[1]), 1, 1) if named else None
    year = int(found["year"])
    year = _ROC + 1 - year if found["before"] else year + _ROC * (year < 1000)
    return date(year, int(found["month"] or 1), int(found["day"] or 1))
