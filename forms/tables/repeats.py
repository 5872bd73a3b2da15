"""Tells which rows repeat each other, or repeat what an earlier import stored."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence

from forms.fields import Record, Text
from forms.tables.cells import Cell, Question, text_of
from forms.tables.clues import SERIAL, says, words_of
from forms.tables.result import Reading, Row

_REPEATS = Question(
    "repeats",
    Text("有些列與前面的列重複，要怎麼處理？", "Some rows repeat earlier ones. What are they?"),
    {
        "first": Text("是同一筆，只取第一列", "The same: take the first"),
        "all": Text("是不同筆，全部匯入", "Separate: take all"),
    },
)
# The post makes up, completes or asks for these values, so the same row may be stored with others.
_NOT_COMPARED = {"number", "phone", "district", "kind", "status"}


def number_repeats(reading: Reading, cells: Mapping[int, Sequence[Cell]]) -> None:
    """Numbers the rows that share a key, and asks about those that nothing tells apart.

    A column that is not read tells rows apart too, unless it only numbers them.
    """
    kind, heads = reading.kind, reading.heads
    unread = [
        at
        for at, name in enumerate(heads.fields)
        if not name and not says(SERIAL, words_of(heads.texts[at]))
    ]

    def content(row: Row) -> Hashable:
        # A district has only one return, so a second row for it is a repeat whatever it says.
        if kind.whole_districts:
            return row.key
        own = cells[row.number]
        values = (repr(value) for name, value in row.record if name != kind.keys[0][0])
        return row.key, *values, *(text_of(own[at]) if at < len(own) else "" for at in unread)

    sharing: dict[Hashable, list[Row]] = defaultdict(list)
    contents: dict[Hashable, int] = {}
    rows = []
    for row in reading.rows:
        earlier = sharing[row.key]
        # EMIS's sample files call every district ○○區, so such rows are not repeats.
        named = kind.whole_districts and "○" not in row.record.show("district", "zh")
        if earlier and (named or not kind.repeats):
            contents.setdefault(content(earlier[0]), earlier[0].number)
            first = contents.setdefault(content(row), row.number)
            if first != row.number:
                reading.warn(row.number, None, f"與第 {first} 列重複", f"it repeats row {first}")
                if reading.answer(_REPEATS) == "first":
                    continue
            elif getattr(row.record, kind.keys[0][0]):
                _warn_of_a_namesake(reading, row, earlier[0].number)
        rows.append(row._replace(key=(row.key, len(earlier))))
        earlier.append(row)
    reading.rows = rows


def _warn_of_a_namesake(reading: Reading, row: Row, first: int) -> None:
    label = row.record.label(reading.kind.keys[0][0])
    reading.warn(
        row.number,
        None,
        f"{label.zh}與第 {first} 列相同，但內容不同，兩列都會匯入並計入合計",
        f'its "{label.en}" is that of row {first}, but it differs: both are imported and counted',
    )


def read_more_fully(
    reading: Reading, rows: Iterable[Row], stored: Mapping[str, Record]
) -> dict[int, str]:
    """Maps the numbers of rows to the ids of entries that were imported with fewer columns read.

    Such an entry lacks part of its row's key, and the row agrees with all that the entry does say.
    `rows` and `stored` are the rows and the imported entries that their keys did not pair up.
    """
    waiting: dict[tuple[str, ...], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for id, record in stored.items():
        said = tuple(sorted(record.model_dump(exclude_defaults=True).keys() - _NOT_COMPARED))
        waiting[said][repr([getattr(record, name) for name in said])].append(id)
    fullest_first = sorted(waiting, key=len, reverse=True)
    found = {}
    for row in rows:
        for said in fullest_first:
            ids = waiting[said].get(repr([getattr(row.record, name) for name in said]), [])
            if match := next((id for id in ids if _completes(reading, row, id, stored[id])), ""):
                ids.remove(match)
                found[row.number] = match
                break
    return found


def _completes(reading: Reading, row: Row, id: str, record: Record) -> bool:
    """Says whether a row differs from an entry in its key only where the file is now read anew."""
    for name in {name for names in reading.kind.keys for name in names}:
        old, new = getattr(record, name), getattr(row.record, name)
        if name == "number" and id.upper().startswith(old):
            old = ""  # The post made this number up from the entry's id.
        if old == new or (name == "district" and new.endswith(old)):
            continue
        # A merged cell may give a row its village, although the heading was always known.
        if old or name not in {*reading.recognised, "village"}:
            return False
    return True
