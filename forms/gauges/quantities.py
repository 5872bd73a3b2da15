"""Signed decimal numbers as people and instruments write them, with or without a unit."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from pydantic import JsonValue

from forms.fields.kinds import Field, Json
from forms.fields.names import narrow, plain
from forms.fields.text import Lang, Problem, excerpt

PLACES = 6
LARGEST = 10**9
# Each group holds the spellings of one unit.
_UNITS = (
    ("°", "度", "deg", "degree", "degrees", "º"),
    ("″", "秒", '"', "arcsec", "sec"),
    ("mm", "公釐", "公厘", "毫米"),
    ("cm", "公分", "厘米"),
    ("m", "公尺", "米"),
    ("%", "%vol", "vol%"),
    ("%LEL", "lel"),
    ("ppm",),
    ("mm/m",),
)
_SPELLINGS = {plain(each): group[0] for group in _UNITS for each in group}
_SIGNS = str.maketrans({"−": "-", "–": "-", "﹣": "-", "負": "-", "。": ".", "\xa0": " "})
_QUANTITY = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[\d.,]*\d\.?)(?P<power>e[+-]?\d{1,3})?"
    r" *(?P<unit>[^\d.,+-]\D*\d?)?",
    re.ASCII | re.IGNORECASE,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


class Quantity(NamedTuple):
    number: float
    unit: str  # as it was written, or blank


def unit_key(unit: str) -> str:
    """Returns a key that is equal for the spellings of one unit, such as mm and 公釐."""
    key = plain(unit).replace(" ", "")
    return _SPELLINGS.get(key, key)


def is_a_unit(text: str) -> bool:
    return plain(text).replace(" ", "") in _SPELLINGS


def _without_commas(digits: str) -> str:
    if not _GROUPED.fullmatch(digits):
        return digits.replace(",", ".")
    if digits.count(",") == 1 and "." not in digits:
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise Problem(
            f"「{digits}」的逗號是千分位還是小數點？請寫成 {whole} 或 {decimal}",
            f'is the comma in "{digits}" for thousands? Write {whole} or {decimal}',
        )
    return digits.replace(",", "")


def read_quantity(typed: object) -> Quantity:
    number: float | None = None
    unit = ""
    if isinstance(typed, int | float) and not isinstance(typed, bool):
        number = typed
    elif isinstance(typed, str) and len(typed) <= 60:
        found = _QUANTITY.fullmatch(narrow(typed).translate(_SIGNS).strip())
        digits = _without_commas(found["digits"]) if found else ""
        if found and digits.count(".") <= 1:
            number = float(found["sign"] + digits + (found["power"] or ""))
            unit = (found["unit"] or "").strip()
    # A digit ends some units, such as mg/m3, but 1/200 and 3度5 are not one number.
    two_numbers = unit[-1:].isdigit() and not unit[-2:-1].lower().endswith("m")
    if number is None or two_numbers or not abs(number) < LARGEST:
        raise Problem(
            f"「{excerpt(typed)}」不是一個數字，請輸入如 0.35 或 -12",
            f'"{excerpt(typed)}" is not one number, such as 0.35 or -12',
        )
    return Quantity(rounded(number), unit)


def require_unit(written: str, unit: str) -> None:
    """Raises a Problem if a number came with another unit, so that 3 cm is not taken as 3 mm."""
    if written and unit_key(written) != unit_key(unit) and (unit or not is_a_unit(written)):
        zh, en = (unit or "未設定"), (unit or "not set")
        raise Problem(
            f"單位是「{excerpt(written)}」，但這個監測點的單位是「{zh}」，請先換算",
            f'it is in "{excerpt(written)}", but the gauge\'s unit is {en}: convert it first',
        )


def rounded(number: float) -> float:
    """Rounds away binary error, so that a change from 0.1 to 0.3 meets a threshold of 0.2."""
    return round(float(number), PLACES) + 0.0  # Adding zero turns -0.0 into 0.0.


def figure(number: float) -> str:
    return f"{number:.{PLACES}f}".rstrip("0").rstrip(".")


def with_unit(digits: str, unit: str) -> str:
    return digits + ("" if unit in ("", "°", "″", "%") else " ") + unit


@dataclass(frozen=True)
class Number(Field):
    """A decimal that may be negative. Its command checks a typed unit, with `require_unit`."""

    control = "number"

    def read(self, typed: object, now: datetime) -> float:
        return read_quantity(typed).number

    def show(self, value: float, lang: Lang) -> str:
        return figure(value)

    def typed(self, value: float) -> JsonValue:
        return figure(value)

    def schema(self) -> Json:
        return {"type": ["number", "string"], "minimum": -LARGEST, "maximum": LARGEST}
