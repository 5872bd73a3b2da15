"""Whole numbers as people type them."""

import re

from forms.fields.names import narrow
from forms.fields.text import Problem, excerpt

# Only counting words may follow the digits: 3萬 or 2k must not be read as 3 or 2.
_UNIT = r"(?:[人名位員輛台臺部艘組具隊隻支個件套頂箱戶層樓級%Ff]|小時|people|persons?)?"
_ARABIC = re.compile(rf"(\d{{1,3}}(?:,\d{{3}}){{1,3}}|\d{{1,12}})(?:\.0+)?\s*{_UNIT}", re.ASCII)
_CHINESE = re.compile(rf"(?:([一二三四五六七八九])?(十))?([零〇一二兩三四五六七八九])?{_UNIT}")
_NUMERALS = {char: value for value, char in enumerate("零一二三四五六七八九")} | {"兩": 2, "〇": 0}


def read_count(typed: object) -> int:
    if isinstance(typed, int) and not isinstance(typed, bool):
        return typed
    if isinstance(typed, float) and typed.is_integer():
        return int(typed)
    if isinstance(typed, str):
        text = narrow(typed).strip()
        if arabic := _ARABIC.fullmatch(text):
            return int(arabic[1].replace(",", ""))
        if (chinese := _CHINESE.fullmatch(text)) and any(chinese.groups()):
            tens = _NUMERALS.get(chinese[1], 1) if chinese[2] else 0
            return tens * 10 + _NUMERALS.get(chinese[3], 0)
    raise Problem(
        f"「{excerpt(typed)}」不是確切的數目，請只填一個整數",
        f'"{excerpt(typed)}" is not an exact count: give one whole number',
    )
