"""Reads a Taipei address as people write it, and says how exactly one was found."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from forms.fields import Labelled
from forms.fields.coordinates import Point
from forms.fields.districts import DISTRICTS
from forms.fields.names import plain
from forms.fields.numerals import in_digits

LONGEST = 200
MOST_IN_A_TERRACE = 40


class Precision(Labelled):
    HOUSE = "house", "門牌", "The house"
    POINT = "point", "座標", "Coordinates"
    CROSSING = "crossing", "路口", "The crossing"
    LANDMARK = "landmark", "地標", "A landmark"
    NEAR = "near", "鄰近門牌", "A nearby house"
    LANE = "lane", "只到巷弄", "Only the lane"
    STREET = "street", "只到路段", "Only the street"


class Match(NamedTuple):
    address: str
    point: Point
    precision: Precision
    district: str = ""
    rest: str = ""  # the words that were typed after the address, such as a floor
    sure: bool = True  # False if it only completes what was typed, so that a person must choose


class Spot(NamedTuple):
    """One street that a text names, with whatever narrows it down."""

    street: str  # without its section
    section: str = ""
    lane: str = ""
    alley: str = ""
    number: int = 0
    sub: int = 0  # the 2 of 5之2號
    flat: int = 0  # the 2 of 5號之2, which may mean 5之2號 or a part of 5號
    temporary: bool = False

    @property
    def road(self) -> str:
        return f"{self.street}{self.section}{self.lane}{self.alley}"

    @property
    def doorplate(self) -> str:
        sub = f"之{self.sub}" if self.sub else ""
        return f"{'臨' * self.temporary}{self.number}{sub}號"


class Written(NamedTuple):
    """What a text says about a place."""

    spots: tuple[Spot, ...]
    district: str
    words: str  # the text without its postcode, city and district
    rest: str  # what follows the first spot
    elsewhere: bool  # whether it names another city or county


_CHINESE = "零〇一二三四五六七八九十百千廿卅"
_ORDINALS = "一二三四五六七八九"
_NUMBERED = re.compile(rf"[{_CHINESE}]+(?=[巷弄號之鄰])|(?<=之)[{_CHINESE}]+(?![{_CHINESE}]*樓)")
_DISTRICT = re.compile("|".join(each.zh for each in DISTRICTS))
_START = re.compile(
    r"[(\[]?(?P<postcode>\d{3}(?:[ 之]?\d{2,3})?(?![\d巷弄號之]))?[)\]]?(?:中華民國)?(?:臺灣省?)?"
)
_TAIPEI = re.compile("^(?:臺?北市(?![立場政])|臺北(?=..區))")
_CITIES = (
    "新北|基隆|桃園|新竹|苗栗|臺中|彰化|南投|雲林|嘉義|臺南|高雄|屏東|宜蘭|花蓮|臺東|澎湖|金門|連江"
)
# People leave out the city for the districts of New Taipei.
_NEIGHBOURS = (
    "板橋|三重|中和|永和|新莊|新店|汐止|淡水|蘆洲|土城|五股|八里|深坑|石碇|三芝|金山|萬里|樹林|林口|"
    "三峽|鶯歌|泰山|瑞芳|烏來"
)
_ANOTHER_CITY = re.compile(
    rf"(?<![往至向通])(?:(?:{_CITIES})[市縣]|臺北縣|(?:{_NEIGHBOURS})[區市])"
)
# Nearly every township in Taiwan has a name of two characters.
_A_TOWNSHIP = re.compile(
    rf"^(?:\w\w[區市縣鄉鎮]|[東西南北中]區|\w\w\w[鄉鎮]|{_CITIES}|{_NEIGHBOURS})"
)
# Two characters just before a street name a town, unless they are one of these.
_LEADING_WORDS = frozenset(
    {each.zh[:2] for each in DISTRICTS}
    | {
        "臺北",
        "本市",
        "天母",
        "木柵",
        "景美",
        "石牌",
        "大直",
        "公館",
        "關渡",
        "社子",
        "東湖",
        "西湖",
    }
    | {"圓山", "古亭", "萬芳", "位於", "位在", "靠近", "鄰近", "地點", "地址", "現場"}
)
# Simplified and variant characters turn up even in the city's own files.
_VARIANTS = str.maketrans("号区楼东内吴兴湾义乐庆门万华园桥○", "號區樓東內吳興灣義樂慶門萬華園橋〇")
_VILLAGE = r"(?:[^\W\d]{2}里)?(?:\d{1,3}鄰)?"
_NARROWING = re.compile(
    rf"(?P<section>[{_ORDINALS}]段)?{_VILLAGE}"
    r"(?P<lane>\d{1,4}巷|[^\W\d與和及近][^\W\d]\d?巷)?(?P<alley>\d{1,4}弄)?"
    r"(?:(?P<temporary>臨)?(?P<number>\d{1,4})(?:之(?P<sub>\d{1,3}))?"
    r"(?:(?:[、,/]\d{1,4}(?:之\d+)?)*號(?:之(?P<flat>\d{1,3})(?![\d樓f]))?|$))?"
)
_HOUSE = r"\d{1,4}(?:之\d{1,3})?"
_TERRACE = re.compile(
    rf"(?<![\d之])(?:{_HOUSE}號?[、,/及和與至到])*{_HOUSE}(?:號(?:之\d{{1,3}}(?![\d樓f]))?|$)"
)


def normalised(text: str) -> str:
    """Writes an address one way, with 三段 in Chinese and its other numbers in digits."""
    text = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", plain(text[:LONGEST]).strip()).translate(_VARIANTS)
    text = re.sub(r"(?<=[\d號])[-‐‑–—―−─~](?=\d)", "之", text)
    text = _NUMBERED.sub(lambda match: in_digits(match[0]).strip(), text)
    return re.sub(r"(?<!\d)[1-9](?=[段路街])", lambda match: _ORDINALS[int(match[0]) - 1], text)


def each_house(text: str, beside: str = "") -> list[str]:
    """Writes out an address for each number of a terrace, such as 1、3、5號 or 1至5號.

    Numbers that come without a road are on that of the address `beside`.
    """
    text = normalised(text)
    if not (found := _TERRACE.search(text)):
        return [text]
    road, numbers = text[: found.start()], []
    if not road and (neighbour := _TERRACE.search(normalised(beside))):
        road = neighbour.string[: neighbour.start()]
    for piece in re.split("[、,/及和與]", found[0]):
        ends = [each.removesuffix("號") for each in re.split("[至到]", piece)]
        if len(ends) == 2 and "".join(ends).isdecimal():
            first, last = sorted(map(int, ends))
            ends = list(map(str, range(first, last + 1, 1 if (last - first) % 2 else 2)))
        numbers += [each if "號" in each else f"{each}號" for each in ends]
    return [road + each for each in dict.fromkeys(numbers)][:MOST_IN_A_TERRACE]


def split_road(name: str) -> Spot | None:
    """Splits the name of a road, such as 忠孝東路四段216巷, or returns None if it is not one."""
    text = normalised(name)
    street = re.match(r"\w+?(?:大道|[路街道橋])(?![路街道])", text)
    spot, end = _spot(text, street[0], street.end()) if street else (None, 0)
    return spot if end == len(text) else None


def _spot(text: str, street: str, start: int) -> tuple[Spot, int]:
    found = _NARROWING.match(text, start)
    assert found  # Every part of the pattern is optional.
    section, lane, alley = (found[name] or "" for name in ("section", "lane", "alley"))
    number, sub, flat = (int(found[name] or 0) for name in ("number", "sub", "flat"))
    spot = Spot(street, section, lane, alley, number, sub, flat, bool(found["temporary"]))
    return spot, found.end()


class AddressReader:
    """Finds known streets in a text. Nothing but a street's name tells where that name begins."""

    def __init__(self, streets: Iterable[str]) -> None:
        self._names = set(streets)
        longest_first = sorted(self._names, key=lambda each: (-len(each), each))
        self._streets = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")

    def named(self, stem: str) -> list[str]:
        """Lists the streets that a short name such as 忠孝 can stand for."""
        ends = ("路", "東路", "西路", "南路", "北路", "街", "大道")
        return [stem + end for end in ends if stem + end in self._names]

    def read(self, typed: str) -> Written:
        text = normalised(typed)
        start = _START.match(text)
        assert start
        # A number that no address follows, as in 101大樓, is not a postcode.
        addressed = self._streets.search(text) and re.match(r"..[市縣區]|北市", text[start.end() :])
        coded = addressed or self._streets.match(text, start.end())
        text, in_taipei = _TAIPEI.subn("", text[start.end() :] if coded else text)
        spots, first, end = self._spots(text)
        before, rest = text[:first], text[end:] if spots else ""
        district = _DISTRICT.search(before)
        outside = coded and start["postcode"] and not 100 <= int(start["postcode"][:3]) <= 116
        outside = outside or _ANOTHER_CITY.search(before)
        if spots and not (district or in_taipei or "臺北市" in before):
            outside = outside or _names_a_town(before) or _ANOTHER_CITY.search(rest)
        return Written(
            spots,
            district[0] if district else "",
            text[district.end() :] if district and not district.start() else text,
            rest,
            bool(outside),
        )

    def _spots(self, text: str) -> tuple[tuple[Spot, ...], int, int]:
        """Returns the spots, and where the first of them starts and ends."""
        spots, spans, at = [], [], 0
        while street := self._streets.search(text, at):
            at = street.end()
            if _stands_alone(text, street.start(), street[0]):
                spot, at = _spot(text, street[0], at)
                spots.append(spot)
                spans.append((street.start(), at))
        return tuple(spots), *(spans[0] if spans else (len(text), len(text)))


def _names_a_town(before: str) -> bool:
    """Says whether the words before a street begin with a place that is not in Taipei."""
    words = re.split(r"\W", before.rstrip(",、"))[-1]
    name = re.sub(r"(?:\w\w[里村])?(?:\d+鄰)?$", "", words, count=1)
    return bool(_A_TOWNSHIP.match(name)) or (len(name) == 2 and name not in _LEADING_WORDS)


def _stands_alone(text: str, start: int, street: str) -> bool:
    """Says whether a street's name is not just the end of another, as 前街 is of 廟前街."""
    before = re.split(r"[\W\d區里鄰市與和及跟近在於往至到接段巷弄號口旁路街道]", text[:start])[-1]
    return not before or (len(before) > 1 and len(street) > 2)
