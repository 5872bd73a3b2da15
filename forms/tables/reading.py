"""Reads a table into records, and lists each problem by its row.

Whatever is ambiguous becomes a question for the person, and is never guessed.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from typing import Any

from forms.fields import Problem, Record, Text
from forms.fields.districts import district_name
from forms.fields.names import name_key
from forms.fields.text import excerpt, joined
from forms.staff.paper import DRILL
from forms.tables.cells import Cell, Question, is_empty, is_error, text_of
from forms.tables.gauges import GaugeRows, heads_of_readings, reading_columns
from forms.tables.headings import Grid, Heads, find_heads, targets
from forms.tables.kinds import GAUGE_READINGS, PLACES, Importable
from forms.tables.people.columns import heads_of_people, people_columns, warn_of_unread_people
from forms.tables.people.names import looks_like_a_name
from forms.tables.people.rows import PeopleReader, too_many
from forms.tables.people.vocabulary import MOST_PEOPLE, NAMING
from forms.tables.recognition import Column, columns_of, recognised, warn_of_unread
from forms.tables.repeats import number_repeats
from forms.tables.result import Choices, Note, Reading, Row
from forms.tables.rows import RowReader
from forms.tables.shapes import taipei_district
from forms.tables.signatures import SIGNATURES_LEFT_OUT, is_signature_row
from forms.tables.totals import (
    HEAD_COUNT,
    add_up,
    check_head_count,
    check_total,
    doubt_disguised_totals,
    total_row,
)

Progress = Callable[[float], None]
MOST_ROWS = 100_000
_OTHER_UNIT = re.compile(
    r"[(（\[]\s*(公分|公頃|公里|平方公里|毫米|坪|[千萬]|[cmk]m|ha\b)", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"[(（]?(備註|附註|註|說明|資料來源|製表|填表|承辦|notes?|source)[^:：]{0,6}[:：]|[※*#]",
    re.IGNORECASE,
)


def key_of(kind: Importable, record: Record) -> tuple[Hashable, ...]:
    def plain(value: Any) -> Hashable:
        if isinstance(value, datetime):
            return value.timestamp() // 60
        return name_key(district_name(value)) if type(value) is str else str(value or "")

    names = next((each for each in kind.keys if getattr(record, each[0])), kind.keys[-1])
    values = ((name, getattr(record, name)) for name in names)
    return tuple(plain(taipei_district(v) if name == "district" else v) for name, v in values)


def read_table(
    grids: Sequence[Grid],
    kind: Importable,
    now: datetime,
    choices: Choices,
    progress: Progress = lambda share: None,
) -> Reading:
    reading = Reading(kind, choices, [each.name for each in grids])
    grid, columns = _choose_sheet(reading, grids)
    heads, body = reading.heads, grid.rows[reading.heads.body :]
    if kind.personal and sum(map(any, body)) > MOST_PEOPLE + 10:
        raise too_many()
    if len(body) > MOST_ROWS + 10:  # room for a total and footnotes
        raise Problem(f"最多 {MOST_ROWS:,} 列", f"at most {MOST_ROWS:,} rows", "file")
    reading.title = " ".join(text_of(cell) for row in grid.rows[: heads.top] for cell in row)
    reading.drill = DRILL in reading.title
    reading.samples = [
        next(
            (excerpt(text_of(r[at])) for r in body[:50] if at < len(r) and not is_empty(r[at])), ""
        )
        for at in range(len(heads.texts))
    ]
    if not _has_enough_columns(reading):
        return reading
    if kind.personal:
        _read_people(reading, grid, now, progress)
    elif kind is GAUGE_READINGS:
        _read_rows(reading, GaugeRows(reading, body, now).rows, grid, progress)
    else:
        _read_records(reading, grid, columns, now, progress)
    reading.notes.sort(key=lambda note: (note.level != "error", note.row or 0))
    return reading


def _read_people(reading: Reading, grid: Grid, now: datetime, progress: Progress) -> None:
    body = grid.rows[reading.heads.body :]
    reader = PeopleReader(reading, body, now)
    for number, cells in _read_rows(reading, reader.rows, grid, progress):
        check_head_count(reading, number, cells)
    reader.sum_up()
    warn_of_unread_people(reading, body)


def _read_records(
    reading: Reading, grid: Grid, columns: list[Column], now: datetime, progress: Progress
) -> None:
    heads, body = reading.heads, grid.rows[reading.heads.body :]
    reader = RowReader(reading, body, now)

    def rows(number: int, cells: Sequence[Cell]) -> list[Row]:
        read = reader.read(number, cells)
        return [Row(number, key_of(reading.kind, read[0]), *read)] if read else []

    stated = _read_rows(reading, rows, grid, progress)
    warn_of_unread(reading, columns)
    number_repeats(reading, dict(enumerate(body, heads.body + grid.numbered_from)))
    add_up(reading)
    for number, cells in stated:
        check_total(reading, reader.count, number, cells)
    if not stated:
        doubt_disguised_totals(reading)


def _read_rows(
    reading: Reading,
    rows: Callable[[int, Sequence[Cell]], list[Row]],
    grid: Grid,
    progress: Progress,
) -> list[tuple[int, Sequence[Cell]]]:
    """Reads the data rows into `reading`, and returns the rows that state a total."""
    kind, heads = reading.kind, reading.heads
    required = [name for name, each in kind.record.declared().items() if each.field.required]
    required += ["name"] * kind.personal
    named = [at for at, name in enumerate(heads.fields) if name in required]
    headings, width = grid.rows[heads.top : heads.body], sum(map(bool, heads.fields))
    stated = []
    footnotes: list[tuple[int, str]] = []
    for number, cells in enumerate(grid.rows[heads.body :], heads.body + grid.numbered_from):
        if number % 500 == 0:
            progress(number / len(grid.rows))
        filled = list(filter(None, map(text_of, cells)))
        if not any(map(str.isalnum, "".join(filled))) or cells in headings:
            continue
        names = [filled[0], *(text_of(cells[at]) for at in named if at < len(cells))]
        alone = len(filled) == 1 and (width > 1 or kind.personal) and not is_error(filled[0])
        # In a list of people, a lone cell after a footnote or a star is likely to be a name.
        noted = filled[0].lstrip("*#") if kind.personal else filled[0]
        if is_signature_row(filled):
            reading.warn(number, None, *SIGNATURES_LEFT_OUT)
        elif alone and ((footnotes and not kind.personal) or _FOOTNOTE.match(noted)):
            footnotes.append((number, excerpt(filled[0])))
        elif total := total_row(
            names, of_districts=kind.whole_districts and "of_city" not in heads.fields
        ):
            stated += [(number, cells)] * (total == "whole")
        elif kind.personal and len(filled) == 1 and HEAD_COUNT.fullmatch(filled[0]):
            stated.append((number, cells))
        elif read := rows(number, cells):
            reading.rows += read
            if (
                len(filled) == 1
                and width > 3
                and not (kind.personal and looks_like_a_name(*filled))
            ):
                reading.warn(
                    number, None, "只有一格，請確認不是附註", "one cell only: is it a note?"
                )
    if footnotes:
        shown = " / ".join(text[:12] for _, text in footnotes[:12])
        zh, en = (
            f"{len(footnotes)} 列視為附註，未匯入：{shown}",
            f"{len(footnotes)} rows are read as footnotes: {shown}",
        )
        reading.warn(footnotes[0][0], None, zh, en)
    return stated


def _choose_sheet(reading: Reading, grids: Sequence[Grid]) -> tuple[Grid, list[Column]]:
    filled = [
        each for each in grids if any(not is_empty(cell) for row in each.rows for cell in row)
    ]
    if not filled:
        raise Problem("檔案是空的", "the file is empty", "file")
    kind, find = reading.kind, heads_of_people if reading.kind.personal else find_heads
    find = heads_of_readings if kind is GAUGE_READINGS else find
    listed = {each.name: find(each, kind) for each in filled}
    columns = {
        each.name: columns_of(listed[each.name], each.rows[listed[each.name].body :])
        for each in filled
    }

    def completed(grid: Grid) -> Heads:
        heads = listed[grid.name]
        if kind is GAUGE_READINGS:
            return reading_columns(heads, grid.rows[heads.body :])
        if kind.personal:
            heads = people_columns(kind, heads, grid.rows[heads.body :])
        return recognised(kind, heads, columns[grid.name])

    found = [(completed(each), each) for each in filled]
    found.sort(key=lambda pair: -sum(map(bool, pair[0].fields)))
    alike = [grid.name for heads, grid in found if set(heads.fields) == set(found[0][0].fields)]
    wanted = reading.choices.sheet
    if len(alike) > 1 and not wanted:
        asked = Text(
            "有多個工作表的欄位相同，這次匯入哪一個？", "Several sheets fit. Which one this time?"
        )
        wanted = (
            reading.answer(Question("sheet", asked, {each: Text(each, each) for each in alike}))
            or ""
        )
    heads, grid = next((pair for pair in found if pair[1].name == wanted), found[0])
    if reading.choices.sheet not in ("", grid.name):
        raise Problem(
            f"沒有「{excerpt(wanted)}」這個工作表",
            f'there is no sheet "{excerpt(wanted)}"',
            "sheet",
        )
    chosen, allowed = reading.choices.columns, {"", *targets(reading.kind)}
    if wrong := [name for name in chosen.values() if name not in allowed]:
        raise Problem(
            f"沒有「{excerpt(wrong[0])}」這個欄位",
            f'there is no field "{excerpt(wrong[0])}"',
            "columns",
        )
    taken = set(chosen.values()) - set(kind.repeatable)
    fields = [chosen.get(at, "" if name in taken else name) for at, name in enumerate(heads.fields)]
    reading.sheet, reading.heads = grid.name, heads._replace(fields=fields)
    known = listed[grid.name].fields
    reading.recognised = frozenset(name.partition(":")[0] for name in fields if name not in known)
    return grid, columns[grid.name]


def _has_enough_columns(reading: Reading) -> bool:
    declared, fields = reading.kind.record.declared(), reading.heads.fields
    twice = [
        name
        for name, count in Counter(fields).items()
        if count > 1 and name not in ("", *reading.kind.repeatable)
    ]
    lacking = [
        name for name, each in declared.items() if each.field.required and name not in fields
    ]
    # A required choice that has no column is not an error: it is asked once for the whole file.
    lacking = [
        name for name in lacking if declared[name].field.control != "choice" or not any(fields)
    ]
    if reading.kind.personal:
        lacking = [] if {*NAMING, "tag"} & set(fields) else ["name"]
    if reading.kind is PLACES and lacking == ["name"] and "address" in fields:
        lacking = []
        zh, en = (
            "沒有名稱欄，以地址為名稱",
            "no column holds names, so the addresses serve as names",
        )
        reading.warn(None, "name", zh, en)
    scaled = [
        heading
        for heading, name in zip(reading.heads.texts, fields, strict=True)
        if name in declared
        and declared[name].field.control in ("count", "measure")
        and _OTHER_UNIT.search(heading)
    ]
    if scaled:
        shown = excerpt(scaled[0])
        zh, en = (
            f"「{shown}」的單位不同，請先換算",
            f'"{shown}" is in another unit: convert it first',
        )
        reading.notes.append(Note("error", None, "columns", Text(zh, en)))
        return False
    if twice:
        name = targets(reading.kind)[twice[0]]
        message = Text(f"有兩欄都對應到「{name.zh}」", f'two columns are read as "{name.en}"')
    elif lacking:
        name, seen = (
            joined(declared[each].field.label for each in lacking),
            excerpt(", ".join(reading.heads.texts)),
        )
        message = Text(
            f"找不到「{name.zh}」欄。標題列是：{seen}",
            f'no column is "{name.en}". The headings are: {seen}',
        )
    else:
        return True
    reading.notes.append(Note("error", None, (twice or lacking)[0], message))
    return False
