"""Reads a table of gauges' readings.

A long table has a row for each reading, which names its point. A wide one has a row for each time,
and a column for each point.
"""

import re
from collections.abc import Sequence
from datetime import datetime

from forms.fields import Problem, Text
from forms.fields.names import narrow
from forms.fields.text import excerpt
from forms.gauges.gauges import TabledReading
from forms.gauges.quantities import is_a_unit, read_quantity, require_unit
from forms.tables.cells import Cell, is_empty, is_nothing, text_of
from forms.tables.clues import SERIAL, says, words_of
from forms.tables.headings import TITLE_ROWS, Grid, Heads, find_heads
from forms.tables.kinds import Importable
from forms.tables.result import Note, Reading, Row
from forms.tables.rows import refuse_misshapen
from forms.tables.values import ValueReader

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]")
_FIGURE = re.compile(r"[+\-−]?\.?\d")
_DECIMAL = re.compile(r"[+\-−]?\d+\.\d+")
_SAMPLED = 200


def name_and_unit(heading: str) -> tuple[str, str]:
    """Splits a heading such as 東側裂縫 (mm). Brackets that hold no unit are part of the name."""
    found = _BRACKETED.fullmatch(narrow(heading[:200]))
    return (found[1], found[2]) if found and is_a_unit(found[2]) else (heading[:200], "")


def _is_timed(heads: Heads) -> bool:
    return any(name.startswith("at") for name in heads.fields)


def heads_of_readings(grid: Grid, kind: Importable) -> Heads:
    """Finds the headings. In a wide table, the time's may be the only one that is known."""
    heads = find_heads(grid, kind)
    for index, row in enumerate(() if _is_timed(heads) else grid.rows[:TITLE_ROWS]):
        alone = find_heads(Grid("", [row]), kind)
        if _is_timed(alone) and sum(map(bool, alone.texts)) > 1:
            heads = alone._replace(top=index, body=index + 1)
            break
    # A logger may put the units in a row of their own.
    under = [text_of(cell).strip("()（）[]") for row in grid.rows[heads.body :][:1] for cell in row]
    if any(map(is_a_unit, under)) and not any(map(_FIGURE.match, under)):
        units = dict(enumerate(under))
        texts = [
            f"{text} ({units[at]})"
            if is_a_unit(units.get(at, "")) and name_and_unit(text)[1] != units[at]
            else text
            for at, text in enumerate(heads.texts)
        ]
        heads = heads._replace(body=heads.body + 1, texts=texts)
    return heads


def reading_columns(heads: Heads, body: Sequence[Sequence[Cell]]) -> Heads:
    """Gives fields to the columns of figures and of names whose headings are not known."""
    fields, figures, names = list(heads.fields), list[int](), list[int]()
    for at, heading in enumerate(heads.texts):
        if fields[at] or not heading:
            continue
        cells = [narrow(text_of(r[at])) for r in body if at < len(r) and not is_empty(r[at])]
        sample = cells[:_SAMPLED]
        mostly = 2 * sum(bool(_FIGURE.match(each)) for each in sample) >= max(len(sample), 1)
        # A faulty sensor's column can be mostly errors, and must not be passed over in silence.
        if mostly or any(map(_DECIMAL.fullmatch, cells)):
            counting = sample[:3] == ["1", "2", "3"][: len(sample)]
            figures += [] if counting and says(SERIAL, words_of(heading)) else [at]
        elif 2 * len(cells) > len(body):
            names.append(at)
    if "value" in fields and "point" not in fields and len(names) == 1:
        fields[names[0]] = "point"
    if "point" not in fields or ("value" not in fields and len(figures) == 1):
        fields = ["value" if at in figures else name for at, name in enumerate(fields)]
    if "at" not in fields and "at:date" in fields:
        fields[fields.index("at:date")] = "at"  # A column headed "Date" holds the whole time.
    return heads._replace(fields=fields)


class GaugeRows:
    """Reads each row of a table as one reading, or as one for each point."""

    def __init__(self, reading: Reading, body: Sequence[Sequence[Cell]], now: datetime) -> None:
        self._reading, self._values = reading, ValueReader(reading, body, now)
        heads = reading.heads
        self._long = "point" in heads.fields
        self._columns = {
            at: name_and_unit(heads.texts[at])
            for at, name in enumerate(heads.fields)
            if name == "value"
        }
        if self._long and len(self._columns) > 1:
            message = Text(
                "有「監測點」欄時，只能有一欄是「讀值」",
                'with a column for "Point", only one column can be "Reading"',
            )
            reading.notes.append(Note("error", None, "columns", message))
            self._columns = {}

    def rows(self, number: int, cells: Sequence[Cell]) -> list[Row]:
        reading = self._reading
        named = zip(reading.heads.fields, cells, strict=False)
        try:
            refuse_misshapen(reading, cells)
            shared = self._values.read(number, {n: c for n, c in named if n and n != "value"})
            for name in ("at", "point") if self._long else ("at",):
                if name not in shared:
                    raise Problem("必須填寫", "is required").inside(name, TabledReading.label(name))
        except Problem as problem:
            reading.refuse(number, problem)
            return []
        rows = []
        for at, (name, headed_unit) in self._columns.items():
            cell = cells[at] if at < len(cells) else None
            if is_empty(cell) or is_nothing(text_of(cell)):
                if self._long:
                    reading.warn(number, "value", "沒有讀值，未匯入", "no reading: left out")
                continue
            try:
                value, own_unit = read_quantity(cell)
                unit = shared.get("unit") or headed_unit or own_unit
                require_unit(own_unit, unit)
            except Problem as problem:
                heading = excerpt(reading.heads.texts[at])
                reading.refuse(number, problem.inside("value", Text(heading, heading)))
                continue
            point = shared.get("point", name)
            record = TabledReading(point=point, at=shared["at"], value=value, unit=unit)
            given = ("point", "at", "value", *["unit"] * bool(unit))
            rows.append(Row(number, (point, record.at, value), record, given))
        return rows
