"""Telling a 總計 row from the others, and checking what it says."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

from forms.fields import Count
from forms.fields.names import name_key
from forms.tables.cells import Cell, is_error, text_of
from forms.tables.result import Reading

_WORDS = "總計|合計|共計|總數|總和|小計|(?:grand|sub)?total"
_TOTAL = re.compile(rf"\w{{0,4}}(?:{_WORDS})+(?:\d*[處人件案隊筆]?|\d+單位)|累計|sum")
_WHOLE_CITY = re.compile("全市|臺北市|本市")
HEAD_COUNT = re.compile(r"(?:以上)?(?:共計?|[總合]計)[:：]?\s*(\d{1,9})\s*[人名位]")
_PARTIAL = re.compile("小計|在場|sub")


def total_row(names: Sequence[str], *, of_districts: bool) -> str:
    """Returns "whole" for a grand total, "part" for a subtotal and "" for any other row.

    `names` are the cells that say what the row is.
    """
    for key in (name_key(each) for each in names if 0 < len(each) < 20):
        if _TOTAL.fullmatch(key) or (of_districts and _WHOLE_CITY.fullmatch(key)):
            return "part" if _PARTIAL.search(key) else "whole"
    return ""


def add_up(reading: Reading) -> None:
    for name, each in reading.kind.record.declared().items():
        rest = name in reading.kind.rests.values() and any(
            getattr(row.record, name) for row in reading.rows
        )
        if isinstance(each.field, Count) and (rest or name in reading.heads.fields):
            reading.totals[name] = sum(getattr(row.record, name) or 0 for row in reading.rows)


def check_total(
    reading: Reading, count: Callable[[Cell], int | None], number: int, cells: Sequence[Cell]
) -> None:
    sums = {
        f"sum:{name}": sum(
            reading.totals.get(each, 0) for each in (*parts, reading.kind.rests.get(name, ""))
        )
        for name, parts in reading.kind.sums.items()
    }
    for name, heading, cell in zip(reading.heads.fields, reading.heads.texts, cells, strict=False):
        if name and is_error(cell):
            zh, en = f"{heading}：總計是 {cell}，無法核對", f"{heading}: the total is {cell}"
            reading.warn(number, name, zh, en)
        # A place with several rows has only one planned figure, so that column is not added up.
        added, stated = (
            None if name == "planned" else (reading.totals | sums).get(name),
            count(cell),
        )
        if counted := re.fullmatch(r"共\s*(\d{1,9})\s*[案筆]", text_of(cell)):
            heading, added, stated = "", len(reading.rows), int(counted[1])
        if added is not None and stated is not None and added != stated:
            zh, en = (f"{heading}：", f"{heading}: ") if heading else ("案數：", "Cases: ")
            reading.warn(
                number,
                name if heading else None,
                f"{zh}總計寫 {stated:,}，但各列合計 {added:,}",
                f"{en}the stated total is {stated:,}, but its rows add to {added:,}",
            )


def check_head_count(reading: Reading, number: int, cells: Sequence[Cell]) -> None:
    """Checks the total under a list of people, if it is plain which figure that is."""
    text = " ".join(
        text_of(cell) for name, cell in zip_longest(reading.heads.fields, cells) if name != "age"
    )
    figures = re.findall(r"(\d{1,9})\s*[人名位]", text) or re.findall(r"\d{1,9}", text)
    if len(figures) == 1 and (stated := int(figures[0])) != (read := len(reading.rows)):
        reading.warn(
            number,
            None,
            f"總計寫 {stated:,} 人，但讀到 {read:,} 人",
            f"the stated total is {stated:,}, but {read:,} people were read",
        )


def doubt_disguised_totals(reading: Reading) -> None:
    """Warns if the first or last row equals the sum of the others, and so may be a total."""
    rows = reading.rows
    for row in (rows[0], rows[-1]) if len(rows) > 2 else ():
        own = {name: getattr(row.record, name) or 0 for name in reading.totals}
        if any(own.values()) and all(
            2 * own[name] == all_ for name, all_ in reading.totals.items()
        ):
            reading.warn(
                row.number,
                None,
                "數字恰好是其他各列的合計。若這是總計列，請從檔案刪除",
                "its figures are the sum of the other rows. If it is a total, take it out",
            )
