"""Finding the heading rows of a table, and the field that each column holds."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from forms.fields import Text
from forms.fields.names import name_key, narrow
from forms.supply.resources import COMMON, Kind, kind_of, resource_key
from forms.tables.cells import Cell, is_empty, text_of
from forms.tables.clues import HEADING, says, words_of
from forms.tables.kinds import UNITS, Importable
from forms.tables.people.vocabulary import LABELS
from forms.tables.split_values import TIME_PARTS

TITLE_ROWS = 40  # how far down the headings are looked for
RESOURCE = "resource"  # a column of counts, headed by a resource's name
_VEHICLES = {Kind.FIRE_ENGINE, Kind.AMBULANCE, Kind.VEHICLE}
# These headings count a whole class of resources, including those with columns of their own.
FLEETS = {"車輛": _VEHICLES, "vehicles": _VEHICLES, "船艇": {Kind.BOAT}, "boats": {Kind.BOAT}}
_TAGS, _ASIDES = re.compile(r"<[^>]*>"), re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_BILINGUAL = re.compile(r"([^\x00-\x7f]+)[ /]*([A-Za-z][ -~]{2,})")  # 房號 Room No.
_EXTRAS = {
    "lat": Text("緯度或 Y", "Latitude or Y"),
    "lon": Text("經度或 X", "Longitude or X"),
    "of_city": Text("縣市", "City or county"),
    "span": Text("起訖時間", "From and until"),
    "date": Text("日期（時間另一欄）", "Date, with the time apart"),
    "year": Text("年（單獨一欄）", "Year alone"),
    "month": Text("月（單獨一欄）", "Month alone"),
    "day": Text("日（單獨一欄）", "Day alone"),
    "hour": Text("時（單獨一欄）", "Hour alone"),
    "minute": Text("分（單獨一欄）", "Minute alone"),
    "second": Text("另一支電話", "Another phone"),
    "extension": Text("分機", "Extension"),
    "sum": Text("合計（只核對）", "A sum, to be checked"),
}
_COMMON = {resource_key(each.zh) for each in COMMON}


class Grid(NamedTuple):
    name: str
    rows: Sequence[Sequence[Cell]]
    numbered_from: int = 1  # the number of the first row; JSON has no row for its headings


class Heads(NamedTuple):
    top: int  # the index of the first heading row
    body: int  # the index of the first row under the headings
    texts: list[str]
    fields: list[str]  # "" for a column that is not read


@cache
def targets(kind: Importable) -> dict[str, Text]:
    """Returns the name and label of everything that a column can be read as."""
    found = {name: each.field.label for name, each in kind.record.declared().items()}
    if kind.personal:
        labels = LABELS | found
        found = {name: labels[name] for name in (*found, *LABELS) if name in kind.heads}
    dated = [name.removesuffix(":date") for name in kind.heads if name.endswith(":date")]
    parts = [f"{name}:{part}" for name in dated for part in TIME_PARTS]
    parts += ["phone:second", "phone:extension"] * ("phone" in found)
    for name in [each for each in (*kind.heads, *parts) if each not in found]:
        found[name] = next(_EXTRAS[each] for each in name.split(":") if each in _EXTRAS)
    if kind is UNITS:
        found[RESOURCE] = Text("車輛或裝備的數量", "A count of this resource")
    return dict(sorted(found.items(), key=lambda pair: pair[0] not in kind.record.declared()))


def _keys(text: str) -> list[str]:
    whole = _TAGS.sub("", narrow(text[:200]))
    return [name_key(whole), name_key(_ASIDES.sub("", whole))]


@cache
def _known(kind: Importable) -> dict[str, tuple[int, str]]:
    """Maps each known heading to its rank among a field's names, and to that field."""
    known: dict[str, tuple[int, str]] = {}
    declared = kind.record.declared()
    for name in targets(kind):
        label = declared[name].field.label if name in declared else LABELS.get(name, Text("", ""))
        column = label.zh.split()[-1:] if " " in label.zh and not label.zh.endswith("其他") else []
        names = [label.zh, label.en, *kind.heads.get(name, "").split("|"), name, *column]
        for rank, each in enumerate(filter(None, names)):
            for key in _keys(each):
                if key not in known or rank < known[key][0]:
                    known[key] = (rank, name)
    return {key: hit for key, hit in known.items() if hit[1] != RESOURCE}


def resource_named(heading: str) -> str:
    name = _ASIDES.sub("", narrow(heading)).split(" / ")[-1].strip()
    return re.sub("數量?$", "", name)


def _fields(kind: Importable, columns: Sequence[tuple[str, str]]) -> list[str]:
    """Returns each column's field. If two columns fit one field, the better-ranked name wins."""
    known, claims = _known(kind), []
    for index, (top, under) in enumerate(columns):
        keys = [key for text in (top + under, under, top) if text for key in _keys(text)]
        if kind.personal and (both := _BILINGUAL.fullmatch(narrow(top[:200]))):
            keys += [name_key(each) for each in both.groups()]
        if hit := next((known[key] for key in keys if key in known), None):
            claims.append((*hit, index))
    fields = [""] * len(columns)
    for _, name, index in sorted(claims):
        fields[index] = "" if name in fields and name not in kind.repeatable else name
    if kind is UNITS:
        listed = "resources" in fields
        for index, (top, under) in enumerate(columns):
            name = resource_named(under or top)
            total = name.lower() in FLEETS
            counted = kind_of(name) is not Kind.EQUIPMENT or resource_key(name) in _COMMON
            if name and counted and not fields[index] and not (listed and total):
                fields[index] = RESOURCE
    return fields


def _columns(top: Sequence[Cell], under: Sequence[Cell]) -> list[tuple[str, str]]:
    """Pairs each column's upper and lower heading.

    A merged heading is stored only in its first cell, so it is repeated for the headings under it.
    """
    columns, above = [], ""
    for first, second in zip_longest(map(text_of, top), map(text_of, under), fillvalue=""):
        above = first or (above if second else "")
        columns.append(
            (" ".join(above.split()), "" if second == above else " ".join(second.split()))
        )
    return columns


def _is_heading(row: Sequence[Cell]) -> bool:
    words = [each for each in row if not is_empty(each)]
    return bool(words) and all(
        isinstance(each, str) and not each.strip()[0].isdigit() for each in words
    )


def _headlike(texts: Sequence[str]) -> int:
    """Counts the texts that are worded as headings are."""
    return sum(len(each) < 40 and says(HEADING, words_of(each)) for each in texts)


def _translates(row: Sequence[Cell]) -> bool:
    """Says whether a row is the headings again, as files with both languages have it."""
    texts = list(filter(None, map(text_of, row)))
    return _is_heading(row) and _headlike(texts) > max(len(texts) / 2, 1)


def find_heads(grid: Grid, kind: Importable) -> Heads:
    """Finds the row, or pair of rows, that names the most fields, or else the first full row.

    Only the headings on the kind's list are given their fields here.
    """
    rows, found = grid.rows[: TITLE_ROWS + 1], []
    for index, row in enumerate(rows):
        below = rows[index + 1] if index + 1 < len(rows) else ()
        alone = _fields(kind, _columns(row, ()))
        # The second line of a heading leaves gaps under the first, or repeats it.
        gaps = any(
            (is_empty(one) != is_empty(other)) or (one == other and not is_empty(one))
            for one, other in zip_longest(row, below)
        )
        options = [((), alone)]
        if gaps and _is_heading(row) and _is_heading(below):
            options.append((below, _fields(kind, _columns(row, below))))  # type: ignore[arg-type]
        for under, fields in options:
            filled = sum(not is_empty(each) for each in row)
            named = sum(map(bool, fields))
            # Data can match a heading by chance, so a single match scores nothing. Such a row is
            # chosen only if it is the first full row.
            texts = [" / ".join(filter(None, each)) for each in _columns(row, under)]
            worded = _headlike(texts) if not under and named < 2 and _is_heading(row) else 0
            hits = max(named, worded)
            score = (hits if hits > 1 else 0, named > 1, min(filled, 2), -bool(under), -index)
            body = index + 1 + bool(under or _translates(below))
            found.append((score, Heads(index, body, texts, fields)))
    return max(found, key=lambda each: each[0])[1] if found else Heads(0, 0, [], [])
