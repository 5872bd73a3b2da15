"""A length, an area or a rainfall, which unlike a count may have decimals."""

import math
import re
from dataclasses import dataclass
from datetime import datetime

from pydantic import JsonValue

from forms.fields.kinds import Field, Json
from forms.fields.names import narrow
from forms.fields.text import Lang, Problem, excerpt

_DECIMAL = re.compile(r"(\d{1,3}(?:,\d{3})+|\d{1,12})(\.\d{1,12})?\s*(.*)", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class Measure(Field):
    # Only these units may follow the digits, so that 30公分 is not read as 30 metres.
    units: tuple[str, ...]
    most: float = 1_000_000

    control = "measure"

    def read(self, typed: object, now: datetime) -> float:
        value = math.nan
        if isinstance(typed, int | float) and not isinstance(typed, bool) and abs(typed) < 1e15:
            value = float(typed)
        elif isinstance(typed, str):
            found = _DECIMAL.fullmatch(narrow(typed).strip().lower())
            if found and found[3] in ("", *self.units):
                value = float(found[1].replace(",", "") + (found[2] or ""))
        if not 0 <= value <= self.most:
            raise Problem(
                f"「{excerpt(typed)}」不是 0 到 {self.most:,.0f} {self.units[0]}的數字",
                f'"{excerpt(typed)}" is not a number from 0 to {self.most:,.0f} {self.units[1]}',
            )
        return round(value, 3)

    def show(self, value: float, lang: Lang) -> str:
        return f"{value:,.3f}".rstrip("0").rstrip(".")

    def typed(self, value: float) -> JsonValue:
        return self.show(value, "zh").replace(",", "")

    def schema(self) -> Json:
        return {"type": ["number", "string"], "minimum": 0, "maximum": self.most}


METRES = ("公尺", "m", "米")
