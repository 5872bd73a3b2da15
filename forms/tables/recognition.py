"""Recognises the columns whose headings are not on a kind's list, and warns of any left unread.

A listed heading keeps its field, unless its column is empty or its values are plainly of another
field.
"""

from collections.abc import Sequence
from typing import NamedTuple

from forms.fields import Count, Text
from forms.fields.text import excerpt
from forms.tables import clues
from forms.tables.cells import Cell
from forms.tables.clues import Clue, clues_for, says, words_of
from forms.tables.headings import FLEETS, Heads, resource_named, targets
from forms.tables.kinds import PLACES, UNITS, Importable
from forms.tables.positions import names_twd67
from forms.tables.result import Reading
from forms.tables.shapes import sample_of, shapes_of
from forms.tables.split_values import TIME_PARTS

_AXES = (("latitude", "longitude"), ("northing", "easting"))
_NOT_A_NAME = {"address", "district", "town", "city", "village", "point", "phone", "moment", "date"}


class Column(NamedTuple):
    at: int
    words: str
    shapes: frozenset[str]
    filled: bool

    def has(self, shapes: str) -> bool:
        return not self.shapes.isdisjoint(shapes.split())


def columns_of(heads: Heads, body: Sequence[Sequence[Cell]]) -> list[Column]:
    samples = (sample_of(body, at) for at in range(len(heads.texts)))
    return [
        Column(at, words_of(heads.texts[at]), shapes_of(sample), bool(sample))
        for at, sample in enumerate(samples)
    ]


def _fit(clue: Clue, column: Column) -> int:
    """Returns how well a column fits a clue. Zero means that it does not fit."""
    if says(clue.unless, column.words):
        return 0
    named = says(clue.words, column.words) and column.has(clue.shapes)
    shown = column.has(clue.enough)
    if not (named or shown):
        return 0
    second_best = clues.is_translation(column.words) or clues.is_code(column.words)
    return 1 + 2 * named + 4 * shown + 2 * says(clue.best, column.words) + (not second_best)


class _Mapping:
    """The fields of a table's columns, while they are being worked out."""

    def __init__(self, kind: Importable, fields: Sequence[str], columns: list[Column]) -> None:
        self.kind, self.fields, self.columns = kind, list(fields), columns

    def free(self) -> list[Column]:
        return [each for each in self.columns if each.filled and not self.fields[each.at]]

    def holder(self, field: str) -> Column | None:
        held = (each for each in self.columns if self.fields[each.at] == field and each.filled)
        return next(held, None)

    def give(self, field: str, column: Column) -> None:
        self.fields = ["" if each == field else each for each in self.fields]
        self.fields[column.at] = field

    def follow(self, clue: Clue) -> None:
        if clue.field not in targets(self.kind) or self.holder(clue.field):
            return
        moment, _, part = clue.field.partition(":")
        whole, day = self.holder(moment), self.holder(f"{moment}:date")
        dated = day and part not in ("hour", "minute")
        if part and (dated or (whole and whole.has("moment date"))):
            return
        fitting = [each for each in self.free() if _fit(clue, each)]
        declared = self.kind.record.declared().get(clue.field)
        if len(fitting) > 1 and declared and isinstance(declared.field, Count):
            # Either of 男 and 女, or of 輕傷 and 重傷, would pass for the whole figure.
            fitting = [each for each in fitting if says("合計|總|<total", each.words)]
        if fitting:
            self.give(clue.field, max(fitting, key=lambda each: _fit(clue, each)))

    def release_contradicted(self) -> None:
        for field in ("address", "place"):
            if (held := self.holder(field)) and held.has("point"):
                self.fields[held.at] = ""
        if (held := self.holder("of_city")) and held.has("district"):
            self.fields[held.at] = ""

    def release_incomplete_times(self) -> None:
        """Gives up a year or an hour that has no day to go with, such as a list's 年度."""
        for at, field in enumerate(self.fields):
            moment, _, part = field.partition(":")
            by_parts = {f"{moment}:month", f"{moment}:day"} <= set(self.fields)
            if part in TIME_PARTS and not (by_parts or f"{moment}:date" in self.fields):
                self.fields[at] = ""

    def pair_coordinates(self) -> None:
        """Finds two columns of one system. Degrees are preferred to a grid, and TWD97 to TWD67."""
        held = [each for each in map(self.holder, ("lat", "lon")) if each]
        pairs = [
            (north, east)
            for northern, eastern in _AXES
            for north in held + self.free()
            if north.has(northern)
            for east in held + self.free()
            if east.has(eastern)
            # Many figures are of an easting's size, so that needs a second sign.
            and (
                eastern == "longitude"
                or abs(north.at - east.at) == 1
                or says(clues.COORDINATE, east.words)
            )
        ]

        def rank(pair: tuple[Column, Column]) -> tuple[bool, bool, int]:
            outdated = any(names_twd67(each.words) for each in pair)
            return outdated, set(pair) != set(held), abs(pair[0].at - pair[1].at)

        if pairs and set(best := min(pairs, key=rank)) != set(held):
            self.give("lat", best[0])
            self.give("lon", best[1])

    def gather_phones(self) -> None:
        for field in ("phone", "phone:second"):
            if not self.holder(field) and (found := list(filter(_is_phone, self.free()))):
                self.give(field, found[0])
        for each in self.free():
            if says(clues.EXTENSION, each.words) and not self.holder("phone:extension"):
                self.give("phone:extension", each)

    def find_a_name(self) -> None:
        """Takes the likeliest column as the name, in a list that is surely one of places."""
        located = any(map(self.holder, ("lat", "position", "address")))
        if self.holder("name") or not located:
            return
        distinct = [each for each in self.free() if each.has("distinct")]
        worded = [
            each
            for each in distinct
            if each.has("words")
            and not each.shapes & _NOT_A_NAME
            and not says(clues.HEADING, each.words)
            # A Chinese heading that does not say "name" means something else, unless its values do.
            and (each.words.isascii() or each.has("facility"))
            and not says("轄|管|屬", each.words)
        ]
        worded.sort(key=lambda each: not each.has("facility"))
        numbered = [] if self.holder("address") else [e for e in distinct if clues.is_code(e.words)]
        if found := worded or numbered:
            self.give("name", found[0])


def _is_phone(column: Column) -> bool:
    if says(clues.FAX, column.words):
        return False
    named = says(clues.PHONE, column.words)
    return (
        column.has("dialled") if named else column.has("phone") and not clues.is_code(column.words)
    )


def recognised(kind: Importable, heads: Heads, columns: list[Column]) -> Heads:
    mapping = _Mapping(kind, heads.fields, columns)
    mapping.release_contradicted()
    if "lat" in kind.heads:
        mapping.pair_coordinates()
    if "phone:second" in targets(kind):
        mapping.gather_phones()
    for clue in () if kind.personal else clues_for(kind.name):
        mapping.follow(clue)
    mapping.release_incomplete_times()
    if kind is PLACES:
        mapping.find_a_name()
    return heads._replace(fields=mapping.fields)


def _resemblance(reading: Reading, column: Column) -> Text | None:
    """Returns the label of what an unread column seems to hold, if the rows would lack it."""
    kind, labels = reading.kind, targets(reading.kind)
    read = {name.partition(":")[0] for name in reading.heads.fields}
    if "position" in labels and not read & {"position", "lat", "lon"}:
        named = says(clues.COORDINATE, column.words)
        if named or column.has("point latitude longitude northing"):
            return labels["position"]
    if "phone" in labels and _is_phone(column):
        return labels["phone"]
    for clue in clues_for(kind.name):
        field = clue.field.partition(":")[0]
        if field not in labels or field in ("details", "of_city", "sub_type"):
            continue
        named = says(clue.words, column.words) and not says(clue.unless, column.words)
        counted = clue.shapes == "count" and column.has("count")
        timed = {field, f"{field}:hour"} & set(reading.heads.fields)
        lacking = not timed if "clock" in clue.shapes else field not in read
        if (named or _fit(clue, column)) and (lacking or counted):
            return labels[field]
    # In a list of units, a figure under a heading such as 義消 is likely to count people.
    numbering = says(clues.SERIAL, column.words) or clues.is_code(column.words)
    restated = resource_named(reading.heads.texts[column.at]).lower() in FLEETS
    figures = kind is UNITS and column.has("count") and not (numbering or restated)
    if figures or (kind.name in ("cases", "units") and says(clues.PEOPLE, column.words)):
        return Text("人數或數量", "A count")
    return None


def warn_of_unread(reading: Reading, columns: list[Column]) -> None:
    for column in columns:
        heading = excerpt(reading.heads.texts[column.at]) or str(column.at + 1)
        if reading.heads.fields[column.at] or not column.filled:
            continue
        if column.at in reading.choices.columns:
            continue
        # An official return has no spare columns, so any figures in it must be misnamed.
        figures = reading.kind.whole_districts and reading.samples[column.at][:1].isdigit()
        if figures and not says("[編序項]", column.words):
            zh = f"「{heading}」欄有數字，但沒有對應到欄位"
            reading.warn(None, None, zh, f'the figures under "{heading}" are not read')
        elif label := _resemblance(reading, column):
            reading.warn(
                None,
                "columns",
                f"「{heading}」欄看起來是「{label.zh}」，但沒有讀取。如有需要，請指定它的欄位",
                f'the column "{heading}" looks like "{label.en}", but is not read. '
                "Choose its field if it is needed",
            )
