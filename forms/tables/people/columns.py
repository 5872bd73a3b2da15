"""Finds the columns of a list of people, which may have no headings at all."""

import re
from collections.abc import Callable, Sequence

from forms.fields.names import narrow
from forms.people.flats import read_flat
from forms.tables.cells import Cell, is_empty, text_of
from forms.tables.clues import HEADING, says, words_of
from forms.tables.headings import TITLE_ROWS, Grid, Heads, find_heads, targets
from forms.tables.kinds import PEOPLE, Importable
from forms.tables.people.names import looks_like_a_name
from forms.tables.people.particulars import colour_in, sex_in
from forms.tables.people.vocabulary import ADMISSION_WORDS, NAMING, PEOPLE_WORDS
from forms.tables.result import Reading
from forms.tables.shapes import sample_of, shapes_of

Body = Sequence[Sequence[Cell]]
_TITLE = re.compile(r"名單|名冊|清冊|清單|一覽|[:：]$|\b(?:list|manifest|roster)\b", re.IGNORECASE)
_STATUS = re.compile(
    r"平安|安全|失聯|失蹤|受困|受傷|送醫|死亡|[撤疏][離散]|不在|聯[絡繫]|"
    r"\b(?:safe|missing|trapped|injured|dead|evacuated)\b",
    re.IGNORECASE,
)
_A_FLAT = re.compile(r"之?[A-Z\d一二三四五六七八九十]{1,3}[戶室號]?")
# These values show what a column holds, whatever its heading is.
_BY_VALUES: tuple[tuple[str, Callable[[str], object]], ...] = (
    ("id_number", re.compile(r"[A-Z][1289A-D][\d*]{8}").fullmatch),
    ("sex", lambda text: not text.isascii() and sex_in(text)),
    ("triage", lambda text: len(text) > text.isascii() and colour_in(text)),
    ("block", re.compile(r"[A-Za-z\d甲乙丙丁東西南北前後]{1,3}棟").fullmatch),
    ("floor", re.compile(r"[\d一二三四五六七八九十]{1,3}[樓Ff]|B\d").fullmatch),
    ("address", lambda text: re.search("[路街巷]", text) and read_flat(text).block),
    ("flat", lambda text: read_flat(text).floor and len(text) < 16),
)


def _most(body: Body, at: int, test: Callable[[str], object]) -> bool:
    sample = [narrow(text_of(each)[:200]) for each in sample_of(body, at)]
    return 2 * sum(bool(test(each)) for each in sample) >= max(len(sample), 1)


def _filled(row: Sequence[Cell]) -> list[str]:
    return list(filter(None, map(text_of, row)))


def heads_of_people(grid: Grid, kind: Importable) -> Heads:
    """Finds the headings. A list that begins with somebody's name is given blank ones."""
    heads = find_heads(grid, kind)
    if sum(map(bool, heads.fields)) > 1:
        return heads
    rows = grid.rows[:TITLE_ROWS]
    for index, row in enumerate(rows):
        alone = find_heads(Grid("", [row]), kind)
        if {*NAMING, "tag"} & set(alone.fields):
            return alone._replace(top=index, body=index + 1)
        if not _is_a_title(row) and any(map(_is_a_chinese_name, _filled(row))):
            break
    first = next((at for at, row in enumerate(rows) if not _is_a_title(row)), 0)
    texts = _filled(rows[first])
    headed = find_heads(Grid("", [rows[first]]), kind)._replace(top=first, body=first + 1)
    worded = any(says(HEADING, words_of(each)) for each in texts) or "floor" in headed.fields
    if worded or (len(texts) > 1 and not _fits_the_rest(grid.rows[first:])):
        return headed
    width = max(map(len, grid.rows[first:]))
    return Heads(first, first, [""] * width, [""] * width)


def _is_a_title(row: Sequence[Cell]) -> bool:
    texts = _filled(row)
    return not texts or (len(texts) == 1 and bool(_TITLE.search(texts[0])))


def _fits_the_rest(rows: Body) -> bool:
    """Says whether the first row holds a person, and not headings that we do not know."""
    texts = _filled(rows[0])
    numbered = any(char.isdigit() for each in texts for char in each)
    return numbered or any(map(looks_like_a_name, texts)) or _is_a_split_name(rows)


def _is_a_split_name(body: Body) -> bool:
    """Says whether the lines are like "SMITH, John", which a CSV's comma has cut in two."""
    filled = [each for each in map(_filled, body[:200]) if each]
    return all(
        len(each) == 2 and all(re.fullmatch(r"[A-Za-z' .-]+", part) for part in each)
        for each in filled
    ) and any(" " not in each[0] for each in filled)


def people_columns(kind: Importable, heads: Heads, body: Body) -> Heads:
    """Gives fields to the columns whose headings are not on the kind's list."""
    fields, allowed = list(heads.fields), targets(kind)
    headless = not any(heads.texts)
    if headless and len(fields) == 2 and _is_a_split_name(body):
        return heads._replace(fields=["surname", "given_name"])

    def give(at: int, name: str) -> None:
        if not fields[at] and name in allowed and (name in kind.repeatable or name not in fields):
            fields[at] = name

    filled = [at for at in range(len(fields)) if sample_of(body, at)]
    for at in filled if filled[1:] or not headless else ():
        words = words_of(heads.texts[at])
        for name, signs in PEOPLE_WORDS if kind is PEOPLE else ADMISSION_WORDS:
            if says(signs, words):
                give(at, name)
        for name, test in _BY_VALUES:
            if not fields[at] and _most(body, at, test):
                give(at, name)
        if headless and "phone" in shapes_of(sample_of(body, at)):
            give(at, "phone")
    if "household" in fields and not {"flat", "address"} & set(fields):
        # Managers write 戶號 for the flat, where the registry means the household's number.
        at = fields.index("household")
        if "floor" in fields or _most(body, at, lambda text: read_flat(text).floor):
            fields[at] = "flat"
    if {"address", "flat"} <= set(fields) and any("安置" in each for each in heads.texts):
        # In a list of evacuees and their hotels, a room is the hotel's and the address is home.
        at = fields.index("flat")
        fields[at] = "remark" if "房" in heads.texts[at] else "flat"
    unread = [at for at in filled if not fields[at]]
    if "floor" in fields and not {*NAMING, "flat"} & set(fields):
        # The table is drawn like the building: a row for each floor, a column for each flat.
        for at in unread:
            if _A_FLAT.fullmatch(narrow(heads.texts[at])):
                give(at, "flat_residents")
    if not {"name", "surname", "given_name", "flat_residents"} & set(fields):
        worded = [at for at in unread if says("姓名|<name", words_of(heads.texts[at]))]
        named = [at for at in unread if _most(body, at, looks_like_a_name)]
        lettered = [at for at in unread if headless and _most(body, at, _has_letters)]
        for at in (worded or named or lettered)[:1]:
            give(at, "name")
        for at in named if headless else ():
            if not _most(body, at, str.isascii):  # Any two English words look like a name.
                give(at, "housemates")
    return heads._replace(fields=fields)


def _has_letters(text: str) -> bool:
    return sum(map(str.isalpha, text)) > 1


def warn_of_unread_people(reading: Reading, body: Body) -> None:
    """Warns of a column that is not read although it may hold more people, or how they are."""
    if "listing_code" in reading.heads.fields:
        return  # Our own export has columns that are only for people to read.
    for at, (heading, name) in enumerate(zip(*reading.heads[2:], strict=True)):
        if name or at in reading.choices.columns or all(is_empty(e) for e in sample_of(body, at)):
            continue
        shown, words = heading[:40] or str(at + 1), words_of(heading)
        if _most(body, at, _STATUS.search):
            what = ("人員的狀態", "people's status")
        elif not says("戶長|英文|醫師|<english", words) and _most(body, at, _is_a_chinese_name):
            what = ("姓名", "names")
        elif not any(reading.heads.texts) and not _most(body, at, str.isdecimal):
            what = ("資料", "details")
        else:
            continue
        reading.warn(
            None,
            "columns",
            f"「{shown}」欄看起來有{what[0]}，但沒有讀取。如有需要，請指定它的欄位",
            f'the column "{shown}" seems to hold {what[1]}, but is not read. '
            "Choose its field if it is needed",
        )


def _is_a_chinese_name(text: str) -> bool:
    return len(text) > 2 and not text.isascii() and looks_like_a_name(text)
