"""Made-up tables for import tests, in the file formats in which offices save them."""

import csv
import io
import json
import random

import openpyxl

from dashboard.exchange.tables import grids_of
from forms.fields.districts import DISTRICTS
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices
from tests.kit.tent import taipei


def as_text(rows, separator=",", encoding="utf-8", ending="\r\n"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=ending).writerows(rows)
    return file.getvalue().encode(encoding)


def as_xlsx(*sheets, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"表{index + 1}")
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def read(kind, data, **choices):
    data = data.encode() if isinstance(data, str) else data
    return read_table(grids_of(data), IMPORTABLES[kind], taipei(20, 14), Choices(**choices))


def values(reading, *names):
    return [tuple(getattr(row.record, name) for name in names) for row in reading.rows]


def notes(reading):
    return [(note.level, note.row, note.message.en) for note in reading.notes]


def emic_cases(count, first=0):
    """Returns `count` made-up cases as JSON bytes, in the shape of EMIC's open data."""
    chance = random.Random(first)
    kinds = ["路樹災情", "積淹水災情", "車輛、交通事故", "鐵路、高鐵捷運災情", "環境汙染"]
    cases = [
        {
            "CASE_ID": f"04{number:013}",
            "CASE_DT": f"2025/{chance.randint(1, 12)}/{chance.randint(1, 28)} 下午 "
            f"01:{number % 60:02}:07",
            "TOWN_N": chance.choice(DISTRICTS).zh,
            "CASE_LOC": f"示範路 {number} 號",
            "COORDINATE": f"{chance.uniform(121.5, 121.6):.5f},{chance.uniform(25, 25.1):.5f}",
            "DISASTER_MAIN_TYPE": kinds[number % len(kinds)],
            "DISASTER_SUB_TYPE": "其他",
            "CASE_DESCRIPTION": "佔據人行道，影響通行",
            "CASE_STATUS": chance.choice(["已處理", "已處理", "處理中", "未指派"]),
            "INJURED_NO": number % 2,
            "DEATH_NO": 0,
            "IS_SERIOUS": False,
        }
        for number in range(first, first + count)
    ]
    return json.dumps(cases, ensure_ascii=False).encode()
