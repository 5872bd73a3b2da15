"""Reads a file into grids of cells. The format is detected from its content, never its name."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from dashboard.exchange.file_types import UNKNOWN, binary_type, markup_type, refusal
from dashboard.exchange.refusals import refused, refusing_bad_json
from dashboard.exchange.workbooks import MOST_COLUMNS, is_workbook, too_large, workbook_grids
from forms.fields import Problem
from forms.fields.text import excerpt
from forms.tables.cells import Cell
from forms.tables.headings import TITLE_ROWS, Grid
from forms.tables.positions import names_twd67
from forms.tables.reading import MOST_ROWS

MOST_MEGABYTES = 64
_MOST_LINES = 2 * MOST_ROWS + TITLE_ROWS  # some programs leave a blank line after each row
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_AS_TEXT = re.compile(r'="([^"]*)"')  # how a CSV asks Excel to keep a leading zero


def oversize() -> Problem:
    return refused(f"最大 {MOST_MEGABYTES} MB", f"at most {MOST_MEGABYTES} MB")


def grids_of(data: bytes) -> list[Grid]:
    if len(data) > MOST_MEGABYTES << 20:
        raise oversize()
    from dashboard.exchange.maps.points import points_grid  # Its XML parser imports this module.

    if points := points_grid(data):
        return [points]
    if found := binary_type(data):
        raise refusal(found)
    if is_workbook(data):
        return workbook_grids(data)
    try:
        text = decoded(data).lstrip("\ufeff").rstrip("\x1a\0")
    except Problem:
        if re.search(rb"[\x01-\x08]", data[:2000]) and not data.startswith(tuple(_MARKS)):
            raise refusal(UNKNOWN) from None
        if found := markup_type(data[:4000].decode("latin-1")):
            raise refusal(found) from None
        raise
    if found := UNKNOWN if "\0" in text else markup_type(text):
        raise refusal(found)
    return [
        _json_grid(text) if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text) else _text_grid(text)
    ]


def decoded(data: bytes) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    odd, even = (data[start:4000:2].count(0) for start in (1, 0))
    if not marked and odd + even > 1:
        marked = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    for name in () if marked else ("cp950", "big5hkscs"):
        try:
            text = data.decode(name)
        except UnicodeDecodeError as error:
            line = max(line, data.count(b"\n", 0, error.start) + 1)
            continue
        # Text in another code page can decode as Big5 without an error, but it then comes out
        # mostly as Big5's rarest characters.
        leads = [char.encode(name, "replace")[0] for char in text[:20_000] if not char.isascii()]
        if sum(0xA1 <= lead <= 0xC6 for lead in leads) >= 0.9 * len(leads):
            return text
    raise refused(
        f"第 {line} 行的編碼不是 UTF-8、UTF-16 或 Big5。請另存成「CSV UTF-8」或 XLSX",
        f'line {line} is not in UTF-8, UTF-16 or Big5. Save it as "CSV UTF-8" or XLSX',
    )


def _separator(text: str) -> str:
    """Returns the separator that splits most of the first lines into equal numbers of cells."""

    def evenness(separator: str) -> tuple[int, int]:
        sample = csv.reader(io.StringIO(text[:60_000], newline=""), delimiter=separator)
        widths = Counter(len(row) for row in islice(sample, 60) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max("\t,;|，", key=evenness)


def _text_grid(text: str) -> Grid:
    if text.count("\n") > 10 * _MOST_LINES:
        raise too_large()
    stated = re.match(r'"?sep=([^\r\n"])"?[\r\n]', text)
    separator = stated[1] if stated else _separator(text)
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=True,
        strict=separator != "\t",
    )
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            rows.append([found[1] if (found := _AS_TEXT.fullmatch(each)) else each for each in row])
            if len(rows) > _MOST_LINES or len(row) > MOST_COLUMNS:
                raise too_large()
            # Pasted cells may hold a lone quote, which must not swallow the rows after it.
            if separator == "\t" and any("\n" in each and "\t" in each for each in row):
                raise csv.Error
    except csv.Error:
        row_number = len(rows) + (separator != "\t")
        raise refused(
            f"第 {row_number} 列的引號沒有成對", f"row {row_number} has an unmatched quote"
        ) from None
    return Grid("", rows)


def _records(value: Any) -> list[Any]:
    """Returns the list of records in parsed JSON.

    The list may be nested in a wrapper, such as `{"result": {"results": […]}}`. A wrapper's
    "fields" only describes the columns.
    """
    level = [value]
    for _ in range(5):
        lists = [
            each
            for each in level
            if isinstance(each, list) and each and isinstance(each[0], dict | list)
        ]
        if lists:
            return max(lists, key=len)
        wrappers = (each for each in level if isinstance(each, dict))
        level = [inner for each in wrappers for name, inner in each.items() if name != "fields"]
    return [value] if isinstance(value, dict) and value.get("features") != [] else []


def _position(geometry: Any) -> Cell:
    """Returns the coordinates of a GeoJSON point as the text of a cell.

    For any other geometry it returns the type's name, so that the import reports it on that row.
    """
    if not isinstance(geometry, dict):
        return None
    numbers = geometry.get("coordinates")
    if geometry.get("type") == "MultiPoint" and isinstance(numbers, list) and len(numbers) == 1:
        numbers = numbers[0]
    elif geometry.get("type") != "Point":
        return excerpt(geometry.get("type"))
    return ", ".join(map(excerpt, numbers[:2])) if isinstance(numbers, list) else None


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):
        return " ".join(str(each) for each in value.values() if isinstance(each, str | int | float))
    if isinstance(value, list):
        return "、".join(str(_cell(each)) for each in value[:100] if not isinstance(each, list))
    return value  # type: ignore[no-any-return]


def _with_inner_numbers(record: dict[str, Any]) -> dict[str, Any]:
    """Adds a column for each fraction in a nested object, which may be a coordinate."""
    return record | {
        f"{name}.{inner}": value
        for name, nested in record.items()
        if isinstance(nested, dict)
        for inner, value in nested.items()
        if isinstance(value, float)
    }


def _flat(records: list[Any], geometry: str) -> Iterator[dict[str, Any]]:
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise refused(f"第 {number} 筆不是 JSON 物件", f"record {number} is not a JSON object")
        if record.get("type") == "Feature":
            properties = record.get("properties")
            yield {
                **(properties if isinstance(properties, dict) else {}),
                geometry: _position(record.get("geometry")),
            }
        elif isinstance(record.get("attributes"), dict):  # as ArcGIS servers answer
            yield record["attributes"] | {geometry: record.get("geometry")}
        else:
            yield _with_inner_numbers(record)


def _json_grid(text: str) -> Grid:
    with refusing_bad_json():
        try:
            whole = json.loads(text, parse_constant=lambda name: None)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            whole = [json.loads(line) for line in text.splitlines() if line.strip()]
    records = _records(whole)
    if len(records) > MOST_ROWS + 1:
        raise too_large()
    if records and all(isinstance(each, list) for each in records):
        return Grid("", [list(map(_cell, each[:MOST_COLUMNS])) for each in records])
    system = whole.get("crs") or whole.get("spatialReference") if isinstance(whole, dict) else ""
    flat = list(_flat(records, "geometry (TWD67)" if names_twd67(str(system)) else "geometry"))
    names = list(dict.fromkeys(name for record in flat for name in record))
    if len(names) > MOST_COLUMNS:
        raise too_large()
    return Grid("", [list(names), *([_cell(each.get(name)) for name in names] for each in flat)], 0)
