"""Where in a building somebody lives: a block, a floor and a flat, however they are written."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import JsonValue

from forms.fields import Field, Lang, Line, Problem, Record, Text
from forms.fields.kinds import Json
from forms.fields.names import match_key, narrow, plain
from forms.fields.numerals import in_digits
from forms.fields.text import excerpt

HIGHEST, DEEPEST = 120, 10
_BASEMENT = r"(?:b|地下室?|-(?=\s*\d))\s*(?P<below>\d{1,2})?\s*(?:樓|層|f)?"
_FLOOR = re.compile(rf"{_BASEMENT}|(?P<above>\d{{1,3}})(?:\.0)?\s*(?:樓|層|f|fl|floor)?")
_CHINESE = "零〇一二兩三四五六七八九十廿卅"
_NUMBERED = re.compile(rf"[{_CHINESE}]+(?=\s*[弄號樓層之Ff])|(?<=之)[{_CHINESE}]+")
_BLOCK = re.compile(r"(?:第?[A-Za-z]?\d{1,3}|[A-Za-z]|[^\W\d號])\s*棟|(?i:block) \w{1,3}")
_HOUSE = re.compile(r"(?:\d{1,4}弄)?\d{1,4}(?:[之-]\d{1,3})?號(?:之\d{1,3}(?![\d樓層Ff]))?")
_STOREY = re.compile(
    r"(?:(?:(?<![A-Za-z])[Bb](?=\d)|地下室|地下(?=\s*[\d樓層之]))\s*(?P<below>\d{1,2})?\s*[樓層Ff]?"
    r"|(?<![\d.~～至到、-])(?P<above>\d{1,3})\s*(?:樓|層|[Ff](?![A-Za-z]{2})))"
    r"(?:\s*[之-]\s*(?P<sub>[A-Za-z\d]{1,4})(?![\d樓層])"
    r"|\s*(?P<named>[A-Za-z\d]{1,4})\s*(?:[室戶房]|號房?|$))?"
)


@dataclass(frozen=True)
class Floor(Field):
    """A floor as Taiwan counts them: the ground floor is 1, and B1 is -1."""

    control = "line"

    def read(self, typed: object, now: datetime) -> int:
        text = in_digits(plain(str(typed)[:20])).strip()
        found = None if isinstance(typed, bool) else _FLOOR.fullmatch(text)
        if not found:
            shown = excerpt(typed)
            raise Problem(
                f"看不懂「{shown}」，請寫成 5、5F 或 B1", f'"{shown}" is not like 5, 5F or B1'
            )
        floor = int(found["above"]) if found["above"] else -int(found["below"] or 1)
        if not (floor and -DEEPEST <= floor <= HIGHEST):
            raise Problem(
                f"必須介於 B{DEEPEST} 與 {HIGHEST} 樓之間，地面層是 1",
                f"must be from B{DEEPEST} to {HIGHEST}, and the ground floor is 1",
            )
        return floor

    def show(self, value: int, lang: Lang) -> str:
        return floor_name(value)

    def typed(self, value: int) -> JsonValue:
        return str(value) if value > 0 else floor_name(value)

    def schema(self) -> Json:
        return {"type": ["integer", "string"], "examples": [5, "5F", "B1", -1]}


def floor_name(floor: int) -> str:
    return f"{floor}F" if floor > 0 else f"B{-floor}"


@lru_cache(maxsize=4096)
def _key(label: str) -> str:
    """Returns a key under which A棟 is A, and 之2, -2 and 2室 are all 2."""
    bare = re.sub(r"^(?:[之-]|block|flat|room)|(?:號房|[棟室戶房號])$", "", plain(label).strip())
    return match_key(bare.strip()) if bare.strip() else ""


class Flat(NamedTuple):
    """A flat as it was written. Without a `floor`, it cannot be drawn."""

    block: str = ""
    floor: int | None = None
    flat: str = ""

    @property
    def key(self) -> "Flat":
        """Returns a value that is equal for all spellings of this flat."""
        return Flat(_key(self.block), self.floor, _key(self.flat))

    @property
    def block_label(self) -> Text:
        if len(self.block) <= 2 and self.block.isascii() and self.block:
            return Text(f"{self.block} 棟", f"Block {self.block}")
        return Text(self.block, self.block)

    @property
    def label(self) -> Text:
        floor = floor_name(self.floor) if self.floor else ""
        flat = self.flat.removeprefix("之") if floor else self.flat
        within = "-".join(filter(None, (floor, flat)))
        return Text(*(f"{block} {within}".strip() for block in self.block_label))


@lru_cache(maxsize=4096)
def read_flat(text: str) -> Flat:
    """Finds the block, floor and flat in an address or a note, such as A棟5樓之2 or 3號4F.

    A house number stands for a block, because each number of a terrace has its own stairs. A text
    that names two floors gives none.
    """
    text = _NUMBERED.sub(lambda match: in_digits(match[0]).strip(), narrow(text[:200]))
    named = _BLOCK.search(text)
    text = text.replace(named[0], " ") if named else text
    storeys = list(_STOREY.finditer(text))
    house = _HOUSE.search(text[: storeys[0].start()] if storeys else text)
    block = named[0].replace(" 棟", "棟") if named else house[0].replace("-", "之") if house else ""
    if len(storeys) != 1:
        return Flat(block)
    (found,) = storeys
    floor = int(found["above"]) if found["above"] else -int(found["below"] or 1)
    if not (floor and -DEEPEST <= floor <= HIGHEST):
        return Flat(block)
    return Flat(block, floor, found["sub"] or found["named"] or "")


def in_natural_order(label: str) -> list[tuple[int, str]]:
    """Returns a sort key that puts 2 before 10, and 甲 before 乙."""
    label = label.translate(str.maketrans("甲乙丙丁戊己庚辛壬癸", "abcdefghij"))
    pieces = re.findall(r"([0-9]{1,9})|([^0-9]+)", label)
    return [(int(digits), "") if digits else (10**9, words) for digits, words in pieces]


class Home(Record):
    block: Annotated[str, Line("棟", "Block", limit=20, private=True, width=1.4)] = ""
    floor: Annotated[int | None, Floor("樓層", "Floor", private=True, width=1.2)] = None
    flat: Annotated[str, Line("戶／房號", "Flat or room", limit=20, private=True, width=1.4)] = ""

    @property
    def home(self) -> Flat:
        return Flat(self.block, self.floor, self.flat)
