"""Reads the city's doorplate file, which has a row for every floor and flat, into an index."""

import codecs
import csv
import io
import re
import sqlite3
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import IO

from forms.addresses import Spot, normalised, split_road
from forms.fields import Problem, Text
from forms.fields.coordinates import Point, read_point
from forms.fields.districts import DISTRICTS, district_name, is_near_taipei
from forms.fields.names import narrow, plain
from forms.fields.text import excerpt
from forms.people.flats import read_flat
from state.addresses.index import ONE_HOUSE, cell_of

MOST_UNPACKED = 2 << 30
_LONGEST_LINE = 2000
_HEADINGS = {
    "district": "鄉鎮|區別|^區$|行政區|town|district|areacode",
    "street": "街|路|street|road",
    "area": "^地區|^area$",
    "lane": "^巷|^lane",
    "alley": "^弄|^alley",
    "number": "^(門牌)?號|^number|^no$",
    "x": "橫|經度|(^|[^a-z])x([^a-z]|$)|^lon",
    "y": "縱|緯度|(^|[^a-z])y([^a-z]|$)|^lat",
}
_REQUIRED = {
    "street": Text("街路段", "street"),
    "number": Text("號", "number"),
    "x": Text("橫座標", "x"),
    "y": Text("縱座標", "y"),
}
# The Ministry of the Interior numbers Taipei's districts 63000010 to 63000120, in this order.
_CODES = {
    code: each.zh
    for at, each in enumerate(DISTRICTS, 1)
    for code in (f"63000{at:02}0", f"630{at:02}00")
}
_NUMBER = re.compile(r"(臨)?(\d{1,4})(?:之(\d{1,3}))?")


def _encoding(start: bytes) -> str:
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    with suppress(UnicodeDecodeError):
        codecs.getincrementaldecoder("utf-8")().decode(start)
        return "utf-8-sig"
    return "cp950"


@contextmanager
def _members(path: Path) -> Iterator[list[tuple[IO[bytes], int]]]:
    """Opens the file itself, or each table in a ZIP, and gives their sizes."""
    with ExitStack() as opened:
        if not zipfile.is_zipfile(path):
            yield [(opened.enter_context(path.open("rb")), path.stat().st_size)]
            return
        archive = opened.enter_context(zipfile.ZipFile(path))
        listed = (each for each in archive.infolist() if "__MACOSX" not in each.filename)
        tables = [
            each for each in listed if each.filename.lower().endswith((".csv", ".txt", ".tsv"))
        ]
        if not tables or sum(each.file_size for each in tables) > MOST_UNPACKED:
            raise Problem(
                "壓縮檔裡要有 CSV，解開後最大 2 GB",
                "the ZIP must hold a CSV of at most 2 GB",
                "file",
            )
        yield [(opened.enter_context(archive.open(each)), each.file_size) for each in tables]


def _columns(headings: list[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for at, heading in enumerate(headings):
        names = (
            name for name, words in _HEADINGS.items() if re.search(words, plain(heading).strip())
        )
        found.setdefault(next(names, ""), at)
    return found


def _table(file: IO[bytes]) -> tuple[dict[str, int], Iterator[list[str]]]:
    """Finds the headings among the first lines, and returns the rows that follow them."""
    encoding = _encoding(file.read(1 << 16))
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors="replace")
    lines = (each.replace("\0", "") for each in iter(lambda: text.readline(_LONGEST_LINE), ""))
    first = list(islice(lines, 10))
    for at, line in enumerate(first):
        separator = max(",\t;|", key=line.count)
        columns = _columns(next(csv.reader([line], delimiter=separator), []))
        if _REQUIRED.keys() <= columns.keys():
            return columns, csv.reader(chain(first[at + 1 :], lines), delimiter=separator)
    seen = excerpt("".join(filter(str.isprintable, "".join(first[:1]))))
    zh, en = (", ".join(each) for each in zip(*_REQUIRED.values(), strict=True))
    raise Problem(
        f"這不是門牌檔：找不到「{zh}」這些欄位。第一列是：{seen}",
        f"this is not a doorplate file: it lacks the columns {en}. Its first row is: {seen}",
        "file",
    )


@lru_cache(maxsize=1024)
def _road(street: str, lane: str, alley: str) -> Spot | None:
    """A lane may be given as a bare number, or have a name instead of one."""
    road = split_road(street) or (Spot(normalised(street)) if street.isalpha() else None)
    lane, alley = (
        normalised(each.removesuffix(word) + word) if each else ""
        for each, word in ((lane, "巷"), (alley, "弄"))
    )
    return road and road._replace(lane=lane or road.lane, alley=alley or road.alley)


def _house(
    district: str, street: str, lane: str, alley: str, number: str, x: str, y: str
) -> tuple[object, ...] | None:
    road, plate = _road(street, lane, alley), _NUMBER.fullmatch(normalised(number + "號")[:-1])
    district = _CODES.get(district) or district_name(district)
    try:
        point: Point = read_point([float(x), float(y)])
    except (ValueError, Problem):
        return None
    in_taipei = is_near_taipei(point) and district in ("", *_CODES.values())
    if not (road and plate and in_taipei):
        return None
    numbers = (int(plate[2]), int(plate[3] or 0), bool(plate[1]))
    return (*road[:4], *numbers, district, *point, cell_of(*point))


@lru_cache(maxsize=8192)
def _doorplate(after_the_number: str) -> str:
    """Writes 三樓之1 as " 3:1", for the table `flats`. A bare number is on the ground floor."""
    words = re.sub(r"\(.*|[.*臨]", "", narrow(after_the_number)).strip()
    _, floor, flat = read_flat(words if re.search("[樓層下Ff]", words) else f"1樓{words}")
    return f" {floor}:{flat}".removesuffix(":") if floor else ""


class _Houses:
    """Stores each house when it is first seen, and gathers its doorplates in any order."""

    def __init__(self, index: sqlite3.Connection) -> None:
        self._index = index
        self._ids: dict[int, int] = {}  # Hashes take a fraction of the memory that addresses would.
        self.doorplates: list[str] = []

    def add(self, address: tuple[str, str, str, str, str], rest: str, x: str, y: str) -> bool:
        """Adds a doorplate, and says whether it could be read."""
        if (id := self._ids.get(hash(address))) is None:
            if not (house := _house(*address, x, y)):
                return False
            id = self._ids[hash(address)] = self._stored(house)
        self.doorplates[id] += _doorplate(rest)
        return True

    def _stored(self, house: tuple[object, ...]) -> int:
        id, insert = len(self.doorplates), f"INSERT OR IGNORE INTO houses VALUES (?{', ?' * 11})"
        if self._index.execute(insert, (*house, id)).rowcount:
            self.doorplates.append("")
            return id
        # The file has spelt this house another way before.
        query = f"SELECT id FROM houses WHERE {ONE_HOUSE}"
        return int(self._index.execute(query, house[:8]).fetchone()[0])

    def store_flats(self) -> None:
        rows = enumerate(each.strip() for each in self.doorplates)
        self._index.executemany("INSERT INTO flats VALUES (?, ?)", rows)


def index_doorplates(
    source: Path, index: sqlite3.Connection, progress: Callable[[float], None]
) -> list[Text]:
    """Returns notes on what was left out."""
    houses, unread, done = _Houses(index), [], 0
    with _members(source) as members:
        refusals, size = [], sum(size for _, size in members) or 1
        for file, length in members:
            try:
                columns, rows = _table(file)
            except Problem as problem:  # A ZIP from data.gov.tw also describes its files in a CSV.
                refusals.append(problem)
                continue
            places = [columns.get(name, -1) for name in _HEADINGS]
            for count, row in enumerate(rows, 1):
                if count % 20_000 == 0:
                    progress((done + file.tell()) / size)
                if len(row) <= max(places):
                    unread += [" ".join(row)] * any(map(str.strip, row))
                    continue
                row.append("")  # A column that the file lacks is read from here.
                district, street, area, lane, alley, number, x, y = (
                    row[at].strip() for at in places
                )
                plate, _, rest = number.partition("號")
                address = (district, street or area, lane, alley, plate)
                if not houses.add(address, rest, x, y):
                    unread.append("".join(address[1:4]) + number if len(unread) < 3 else "")
            done += length
    if len(refusals) == len(members):
        raise refusals[0]
    if not houses.doorplates:
        raise Problem("檔案裡沒有臺北市的門牌", "the file has no doorplate in Taipei", "file")
    houses.store_flats()
    count, first = len(unread), excerpt(unread[0]) if unread else ""
    zh = f"{count:,} 列沒有可用的門牌或座標，未採用，例如：{first}"
    return [Text(zh, f"{count:,} rows have no usable number or position, such as: {first}")] * bool(
        count
    )
