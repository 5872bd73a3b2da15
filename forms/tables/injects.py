"""Reads a drill's scenario from the table of timed events that exercise planners keep."""

import re
from collections.abc import Container, Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import PurePath

from forms.drill import MOST_INJECTS, MOST_MINUTES, Inject, Outline, Scoring
from forms.fields import Problem, Text, read_values
from forms.fields.kinds import Json
from forms.fields.text import excerpt
from forms.staff.paper import DRILL
from forms.tables.cells import Cell, Question, is_empty, is_error, is_nothing, text_of
from forms.tables.headings import Grid, find_heads, targets
from forms.tables.inject_cells import ON_CALL, typed_inject
from forms.tables.inject_columns import INJECT_TABLE, OUTLINE_TABLE, InjectRow
from forms.tables.inject_times import When, minutes_of, read_day, read_when
from forms.tables.result import Choices, Note, Reading, Row
from forms.tables.signatures import SIGNATURES_LEFT_OUT, is_signature_box, is_signature_row

_DITTO = re.compile(r"同上|同前|〃|\"|ditto", re.IGNORECASE)
_NOT_MINUTES = re.compile(r"[(（\[]\s*(小時|時|秒|h|hrs?|hours?|s|sec|seconds)\s*[)）\]]", re.I)
_LONG_WAIT = 180
_TIME = InjectRow.label("minute")

Cells = dict[str, Cell]


def read_injects(
    grids: Sequence[Grid], now: datetime, choices: Choices, commands: Container[str]
) -> tuple[Reading, Outline]:
    """Returns a workbook's injects with their problems, and the outline of their scenario.

    A row may expect any of `commands` by its type, as a downloaded scenario does for a response
    that is not on the screen's list.
    """
    reading = Reading(INJECT_TABLE, choices)
    grid = _choose_sheet(reading, grids)
    if _has_enough_columns(reading):
        _read_rows(reading, grid, now, commands)
    outline = _outline(reading, grids, now)
    reading.notes.sort(key=lambda note: (note.level != "error", note.row or 0))
    return reading, outline


def _choose_sheet(reading: Reading, grids: Sequence[Grid]) -> Grid:
    filled = [each for each in grids if any(not is_empty(c) for row in each.rows for c in row)]
    if not filled:
        raise Problem("檔案是空的", "the file is empty", "file")
    found = {each.name: (find_heads(each, INJECT_TABLE), each) for each in filled}
    fitting = [name for name, (heads, _) in found.items() if _is_enough(heads.fields)]
    wanted, chosen = reading.choices.sheet, reading.choices.columns
    if len(fitting) > 1 and not wanted:
        asked = Text("有多個工作表都像狀況表，匯入哪一個？", "Several sheets fit. Which one?")
        options = {each: Text(each, each) for each in fitting}
        wanted = reading.answer(Question("sheet", asked, options)) or ""
    if wanted and wanted not in found:
        name = excerpt(wanted)
        raise Problem(f"沒有「{name}」這個工作表", f'there is no sheet "{name}"', "sheet")
    if wrong := set(chosen.values()) - {"", *targets(INJECT_TABLE)}:
        name = excerpt(min(wrong))
        raise Problem(f"沒有「{name}」這個欄位", f'there is no field "{name}"', "columns")
    best = max(fitting or found, key=lambda name: sum(map(bool, found[name][0].fields)))
    heads, grid = found[wanted or best]
    taken = set(chosen.values()) - set(INJECT_TABLE.repeatable)
    fields = [chosen.get(at, "" if name in taken else name) for at, name in enumerate(heads.fields)]
    reading.sheets, reading.sheet = list(found), grid.name
    reading.heads = heads._replace(fields=fields)
    titles = (text_of(cell) for row in grid.rows[: heads.top] for cell in row)
    reading.title = next(filter(None, titles), "")
    body = grid.rows[heads.body : heads.body + 50]
    reading.samples = [
        next((excerpt(text_of(r[at])) for r in body if at < len(r) and not is_empty(r[at])), "")
        for at in range(len(fields))
    ]
    return grid


def _is_enough(fields: Sequence[str]) -> bool:
    return "minute" in fields and ("title" in fields or "text" in fields)


def _has_enough_columns(reading: Reading) -> bool:
    heads = reading.heads
    named = list(zip(heads.texts, heads.fields, strict=True))
    scaled = [t for t, name in named if name in ("minute", "within") and _NOT_MINUTES.search(t)]
    if scaled:
        shown = excerpt(scaled[0])
        cause = Text(f"「{shown}」請改以分鐘為單位", f'"{shown}" must be in minutes')
    elif not _is_enough(heads.fields):
        lacking = Inject.label("title") if "minute" in heads.fields else _TIME
        seen = excerpt(", ".join(heads.texts))
        cause = Text(
            f"找不到「{lacking.zh}」欄。標題列是：{seen}",
            f'no column is "{lacking.en}". The headings are: {seen}',
        )
    else:
        return True
    reading.notes.append(Note("error", None, "columns", cause))
    return False


def _is_a_remark(row: Sequence[Cell], filled: list[int], columns: list[int]) -> bool:
    """Says whether a row fills no column that is read, or has only words in its first cell."""
    if filled == [0] and not re.fullmatch(r"\W*[tT]?\W*\d[\d:]*", text_of(row[0])):
        return True
    return not any(at in columns for at in filled)


def _rows(reading: Reading, grid: Grid) -> Iterator[tuple[int, Cells]]:
    """Yields each row's number and its cells by field. Columns that share a field are joined."""
    heads = reading.heads
    headings, body = grid.rows[heads.top : heads.body], grid.rows[heads.body :]
    columns = [at for at, name in enumerate(heads.fields) if name]
    # Of the columns that share a field, the wordiest comes first and needs no label.
    columns.sort(key=lambda at: -sum(len(text_of(row[at])) for row in body if at < len(row)))
    for number, row in enumerate(body, heads.body + grid.numbered_from):
        filled = [at for at, cell in enumerate(row) if not is_empty(cell)]
        if row in headings:
            continue
        times = (text_of(row[at]) for at in filled if heads.fields[at : at + 1] == ["minute"])
        if is_signature_row([text_of(row[at]) for at in filled]) or any(
            map(is_signature_box, times)
        ):
            reading.warn(number, None, *SIGNATURES_LEFT_OUT)
            continue
        if _is_a_remark(row, filled, columns):
            words = (text_of(row[at]) for at in filled)
            # A row that holds only its serial number is a template's spare one.
            if shown := excerpt(next((each for each in words if not each.isdecimal()), "")):
                zh = f"「{shown}」視為標題或附註，未匯入"
                reading.warn(number, None, zh, f'"{shown}" is read as a heading or a note')
            continue
        cells, fields = Cells(), set[str]()
        for at in columns:
            name = heads.fields[at]
            if at in filled and name in fields:
                labelled = f"{heads.texts[at]}：{text_of(row[at])}"
                cells[name] = f"{text_of(cells.get(name))}\n{labelled}".strip()
            elif at in filled:
                cells[name] = row[at]
            fields.add(name)
        yield number, cells


def _when(reading: Reading, row: int, cell: Cell, above: When | None) -> When:
    text = text_of(cell)
    if text and not _DITTO.fullmatch(text):
        return read_when(cell)
    if above is None:
        raise Problem("必須填寫，或寫「備用」", 'is required, or else write "on call"')
    if not text:  # Cells that are merged down a column come as blanks.
        reading.warn(
            row, "minute", "時間：空白，視為與上一列相同", "Time: blank, so as the row above"
        )
    return above


def _read_rows(reading: Reading, grid: Grid, now: datetime, commands: Container[str]) -> None:
    injects: dict[int, Json] = {}
    times: dict[int, When] = {}
    above: When | None = None
    day: int | None = None
    for row, cells in _rows(reading, grid):
        if len(injects) + len(reading.notes) > 10 * MOST_INJECTS:
            break
        try:
            if broken := next((name for name in cells if is_error(cells[name])), None):
                label, shown = InjectRow.label(broken), text_of(cells[broken])
                zh, en = f"{label.zh}：公式錯誤 {shown}", f"{label.en}: the formula gives {shown}"
                raise Problem(zh, en, broken)
            typed, time = typed_inject(reading, row, cells, commands), text_of(cells.get("minute"))
            if ON_CALL.fullmatch(time) or (typed.get("held") and (not time or is_nothing(time))):
                injects[row] = typed | {"held": True}
                continue
            before, above = above, None  # A row under one that is refused cannot borrow its time.
            try:
                day = read_day(cells["day"]) if "day" in cells else day
                above = _when(reading, row, cells.get("minute"), before)
            except Problem as problem:
                raise problem.inside("minute", _TIME) from None
            injects[row], times[row] = typed, above._replace(day=above.day or day)
        except Problem as problem:
            reading.refuse(row, problem)
    minutes = minutes_of(reading, times)
    for row, typed in injects.items():
        if row in minutes or row not in times:
            _add(reading, row, typed | {"minute": minutes.get(row)}, now)
    _check_the_whole(reading)


def _add(reading: Reading, row: int, typed: Json, now: datetime) -> None:
    try:
        if (typed["minute"] or 0) >= MOST_MINUTES:
            raise Problem(
                f"時間：演練最長 {MOST_MINUTES:,} 分鐘",
                f"Time: a drill lasts at most {MOST_MINUTES:,} minutes",
                "minute",
            )
        values = read_values(Inject.declared(), typed, now, whole=True)
        reading.rows.append(Row(row, row, Inject(**values), tuple(values)))
    except Problem as problem:
        reading.refuse(row, problem)


def _check_the_whole(reading: Reading) -> None:
    timed = sorted(
        (minute, row.number)
        for row in reading.rows
        if (minute := getattr(row.record, "minute", None)) is not None
    )
    for (before, _), (minute, row) in pairwise(timed):
        if (wait := minute - before) > _LONG_WAIT:
            zh, en = (
                f"時間：與前一則相隔 {wait:,} 分鐘",
                f"Time: {wait:,} minutes after the one before",
            )
            reading.warn(row, "minute", zh, en)
    if len(reading.rows) > MOST_INJECTS:
        cause = Text(f"最多 {MOST_INJECTS} 則狀況", f"at most {MOST_INJECTS} injects")
        reading.notes.append(Note("error", None, "file", cause))


def _stated_outline(grids: Sequence[Grid]) -> tuple[str, Json]:
    """Returns the name of the sheet that states a scenario's outline, and its cells by field."""
    for grid in grids:
        heads = find_heads(grid, OUTLINE_TABLE)
        if set(Outline.declared()) <= set(heads.fields):
            row = grid.rows[heads.body] if heads.body < len(grid.rows) else ()
            cells = zip(heads.fields, map(text_of, row), strict=False)
            return grid.name, {name: text for name, text in cells if name and text}
    return "", {}


def _outline(reading: Reading, grids: Sequence[Grid], now: datetime) -> Outline:
    """Returns the outline that the workbook states, and works out whatever it does not state."""
    injects = [row.record for row in reading.rows if isinstance(row.record, Inject)]
    last = max((each.minute or 0 for each in injects), default=0)
    enough = max(((each.minute or 0) + each.within for each in injects), default=60)
    title = "" if DRILL in reading.title else " ".join(reading.title.split())
    name = title or PurePath(reading.choices.file).stem or reading.sheet or "演練"
    typed: Json = {
        "name": "".join(filter(str.isprintable, name))[:120].strip() or "演練",
        "minutes": min(enough, MOST_MINUTES),
        "scoring": Scoring.INJECTS,
    }
    sheet, stated = _stated_outline(grids)
    try:
        outline = Outline(**read_values(Outline.declared(), typed | stated, now, whole=True))
    except Problem as problem:
        cause = problem.inside("file", Text(f"工作表「{sheet}」", f'Sheet "{sheet}"')).message
        reading.notes.append(Note("error", None, "file", cause))
        return Outline(**typed)
    if outline.minutes > last:
        if injects and enough > outline.minutes:
            reading.warn(
                None,
                "minutes",
                f"演練只有 {outline.minutes} 分鐘，但時限排到第 {enough} 分鐘",
                f"the drill lasts {outline.minutes} minutes, but a time limit runs to minute "
                f"{enough}",
            )
        return outline
    reading.warn(
        None,
        "minutes",
        f"狀況排到第 {last} 分鐘，演練延長為 {typed['minutes']} 分鐘",
        f"an inject comes at minute {last}, so the drill is lengthened to {typed['minutes']}",
    )
    return outline.model_copy(update={"minutes": typed["minutes"]})
