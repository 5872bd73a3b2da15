"""Comparing the spellings of names, and masking phone numbers and names in a text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from forms.fields.numerals import in_digits, without_roman_signs

Mask = Callable[[str], str]

_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}

_GAP = r"(?: ?[-－‐–./] ?|\s)?"
_PHONE = re.compile(
    r"(?<!\d)(?!09[0-5]\d-[0-2]\d[0-5]\d )"  # "0900-1200 15人" is a span of time and a count
    rf"(?:[+＋]?[8８][8８][6６]{_GAP}(?:\(0\)|[0０])?|[(（]?[0０])"
    rf"(?:[9９](?:{_GAP}\d){{8}}"  # mobile
    rf"|[2-8２-８]\d?(?:[)）]{_GAP}|(?=\D){_GAP})\d{{3,4}}{_GAP}\d{{4}}"  # landline
    r"|[2-8２-８]\d{7,8})(?!\d)"
)
_NATIONAL_ID = re.compile(r"(?<![A-Za-z0-9])[A-Z][1289]\d{8}(?!\d)")
_SUBDIVISION = re.compile(r"(?<=\d)\s*之\s*(?=\d)")  # 1之1號 is 1-1號.
_NOT_PART_OF_A_NAME = re.compile(r"(?P<within_a_number>(?<=\d)[\W_]+(?=\d))|[^\w+#]|_")


def narrow(text: str) -> str:
    """Converts full-width ASCII to ordinary ASCII. NFKC is avoided because it turns 1² into 12."""
    return text.translate(_NARROW)


def plain(text: str) -> str:
    """Normalises a text for comparison: one character width, one case, and 台 written as 臺."""
    return unicodedata.normalize("NFKC", text).casefold().replace("台", "臺")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """Returns a key that is equal for spellings of one name.

    It ignores width, case, spacing and punctuation, and reads 北市 and 臺北市政府 as 臺北市.
    """

    def kept(match: re.Match[str]) -> str:  # 2.5噸 must differ from 25噸, and 1-2樓 from 12樓.
        return "" if not match["within_a_number"] else "." if match[0] == "." else "-"

    key = _NOT_PART_OF_A_NAME.sub(kept, plain(name))
    key = f"臺{key}" if key.startswith("北市") else key
    return key.replace("市政府", "市").replace("縣政府", "縣") or name


@lru_cache(maxsize=8192)
def match_key(name: str) -> str:
    """Returns a name's `name_key`, with its numerals written one way.

    搜救十二, 搜救012 and 搜救 12 thus have one key. This is separate from `name_key` because the
    ids of imported rows are made from that, and must not change.
    """
    return name_key(_SUBDIVISION.sub("-", in_digits(plain(without_roman_signs(name)))))


def holds_whole(key: str, part: str) -> bool:
    """Says whether `key` contains `part` without cutting a number: 搜救1 is not in 搜救12."""
    before, after = r"(?<!\d)" * part[:1].isdigit(), r"(?!\d)" * part[-1:].isdigit()
    return part in key and bool(re.search(before + re.escape(part) + after, key))


def mask_phones(text: str) -> str:
    """Masks the phone numbers and national ID numbers in a text."""
    return _NATIONAL_ID.sub("••••••", _PHONE.sub("☎•••", text))


# People write these in place of a name. Masking them would hide ordinary words.
_NO_NAME = re.compile(
    r"不詳|不明|未知|無名|待查|待確認|^(男|女|男性|女性|男童|女童|男子|女子|住戶|民眾|傷患|老人|小孩|兒童)$"
    r"|unknown|unidentified|^(male|female|man|woman|child|none)$|^[\W\d]*$",
    re.IGNORECASE,
)
_HAN = r"[\u3400-\u9fff]"
_NOT_A_PERSON = re.compile(r"\d|[樓棟室院區局隊]$")


def is_a_name(text: str) -> bool:
    return len(text) >= (3 if text.isascii() else 2) and not _NO_NAME.search(text)


_WITHIN_A_NAME = str.maketrans("", "", " \u3000,-")


def _pairs(text: str) -> list[str]:
    """Returns each two neighbouring characters of a text, ignoring case and spacing."""
    packed = text.translate(_WITHIN_A_NAME).lower()
    return [packed[at : at + 2] for at in range(len(packed) - 1)]


class Masker:
    """Masks phone numbers, and a growing list of names however they are spaced.

    Names are filed under their first two characters, so that thousands cost no more than a few.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names: set[str] = set()
        self._by_start: dict[str, tuple[str, ...]] = {}
        self._pairs_seen: set[str] = set()
        for name in names:
            self.add(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def copy(self) -> "Masker":
        """Returns a masker of the same names that has masked nothing yet."""
        twin = Masker()
        twin._names, twin._by_start = self._names.copy(), self._by_start.copy()
        return twin

    def add(self, name: str) -> bool:
        """Adds a name, and says whether it may stand in a text that has been masked already."""
        if not name or name in self._names:
            return False
        self._names.add(name)
        starts = {piece: pair for piece in _names_in(name) for pair in _pairs(piece)[:1]}
        for piece, start in starts.items():
            self._by_start[start] = (*self._by_start.get(start, ()), piece)
        return not self._pairs_seen.isdisjoint(starts.values())

    def __call__(self, text: str) -> str:
        text = mask_phones(text)
        pairs = set(_pairs(text))
        self._pairs_seen |= pairs
        likely = {each for pair in pairs for each in self._by_start.get(pair, ())}
        for piece in sorted(likely, key=lambda each: (-len(each), each)):
            text = _spaced(piece).sub("○○○", text)
        return text


def masking(names: Iterable[str]) -> Mask:
    """Returns a function that masks phone numbers, and these names however they are spaced."""
    return names if isinstance(names, Masker) else Masker(names)


@lru_cache(maxsize=8192)
def _names_in(typed: str) -> tuple[str, ...]:
    """Returns the pieces of a typed name that should be masked.

    People add details to a name, as in 張志強 男 45歲 or 黃小華（馬偕）. Short additions are not
    masked.
    """
    listed = [each.strip() for each in re.split(r"[/／、，;；]", typed)]
    pieces = [each.strip() for each in re.split(rf"[()（）/／、，;；,]|\d+|(?<={_HAN})\s+", typed)]
    first, *others = [each for each in pieces if each and not _NOT_A_PERSON.search(each)] or [""]
    spaced = re.match(rf"{_HAN}{{1,2}}\s+{_HAN}{{1,2}}(?!\w)", typed)  # 王 小明
    found = [
        first,
        *(each for each in others if len(each) > 2),
        *listed,
        spaced[0] if spaced else "",
    ]
    return tuple(
        each for each in dict.fromkeys(found) if is_a_name(each) and not _NOT_A_PERSON.search(each)
    )


@lru_cache(maxsize=8192)
def _spaced(name: str) -> re.Pattern[str]:
    spelt = "[ \u3000,-]{0,2}".join(re.escape(char) for char in name if char not in " \u3000,-")
    # Ann Lee must not match inside Ann Leeson. Chinese has no spaces, so a Chinese name matches
    # anywhere.
    before, after = "(?<![a-z])" * name[0].isascii(), "(?![a-z])" * name[-1].isascii()
    return re.compile(before + spelt + after, re.IGNORECASE)
