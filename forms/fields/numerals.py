"""Numerals inside a name, written one way so that names can be compared."""

import re

_DIGITS = {
    char: value
    for value, chars in enumerate(
        ("零〇", "一壹", "二兩貳", "三參叁", "四肆", "五伍", "六陸", "七柒", "八捌", "九玖")
    )
    for char in chars
}
_POWERS = {"十": 10, "拾": 10, "百": 100, "佰": 100, "千": 1000, "仟": 1000}
_CONTRACTIONS = str.maketrans({"廿": "二十", "卅": "三十"})
_CARDINALS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty"
)
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
# I, V and X alone are left as letters, because blocks and teams are also lettered.
_ROMAN = {"ii": 2, "iii": 3, "iv": 4, "vi": 6, "vii": 7, "viii": 8, "ix": 9, "xi": 11, "xii": 12}
_WORDS = _ROMAN | {
    word: value for words in (_CARDINALS, _ORDINALS) for value, word in enumerate(words.split(), 1)
}
_ROMAN_SIGNS = {
    start + index: f" {index + 1} " for start in (0x2160, 0x2170) for index in range(12)
}

_NUMERAL = re.compile(
    r"隊伍|陸軍"  # These are ordinary words, although each holds a formal numeral.
    rf"|(?P<chinese>[{''.join(_DIGITS)}{''.join(_POWERS)}廿卅]{{1,12}})"
    rf"|(?<![a-z])(?P<word>{'|'.join(_WORDS)})(?![a-z])"
)
_PADDING = re.compile(r"(?<!\d)(?<!\d\.)0+(?=\d)|第\s*(?=\d)|(?<=\d)(?:st|nd|rd|th)(?![a-z])")


def _chinese(numeral: str) -> str:
    numeral = numeral.translate(_CONTRACTIONS)
    if not _POWERS.keys() & set(numeral):
        return "".join(str(_DIGITS[char]) for char in numeral)  # 一〇一 is read digit by digit
    total = digit = 0
    for char in numeral:
        if char in _POWERS:
            total, digit = total + (digit or 1) * _POWERS[char], 0
        else:
            digit = _DIGITS[char]
    return str(total + digit)


def _in_digits(match: re.Match[str]) -> str:
    """Returns a matched numeral in digits, between spaces so that 1二組 does not become 12組."""
    if match["chinese"]:
        return f" {_chinese(match['chinese'])} "
    return f" {_WORDS[match['word']]} " if match["word"] else match[0]


def without_roman_signs(text: str) -> str:
    """Replaces Roman numeral characters, such as Ⅳ, with digits.

    This has to come before Unicode normalisation, which turns Ⅰ into the letter I.
    """
    return text.translate(_ROMAN_SIGNS)


def in_digits(text: str) -> str:
    """Writes 十二, 第12, 012, twelve and 12th all as 12. The text must be in lower case."""
    return _PADDING.sub("", _NUMERAL.sub(_in_digits, text))
