"""Keeps the standing lists of places and resources, and copies them into incidents."""

import json
import sqlite3
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from dashboard.exchange.tables import MOST_MEGABYTES, grids_of
from forms.damage.lists import Place, PlaceKind
from forms.fields import Problem, Text
from forms.fields.coordinates import Point
from forms.standing import Dataset
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices
from state.addresses.gazetteer import Gazetteer
from state.addresses.index import Index, landmark_key
from state.addresses.locating import located
from state.decision import Decision
from state.event import Change
from state.imports import id_of
from state.registers import PLACES, STOCK, Register

# A list is copied into each incident as it opens, which must stay quick.
MOST_ROWS = 5000
_KINDS = {
    Dataset.HOSPITALS: PlaceKind.HOSPITAL,
    Dataset.SHELTERS: PlaceKind.SHELTER,
    Dataset.STATIONS: PlaceKind.STATION,
}
LISTS: dict[Dataset, Register[Any]] = dict.fromkeys(_KINDS, PLACES) | {Dataset.RESOURCES: STOCK}


def index_list(
    dataset: Dataset, source: Path, index: sqlite3.Connection, progress: Callable[[float], None]
) -> list[Text]:
    """Stores a list's rows, and returns notes on its problems."""
    if source.stat().st_size > MOST_MEGABYTES << 20:
        raise Problem(f"最大 {MOST_MEGABYTES} MB", f"at most {MOST_MEGABYTES} MB", "file")
    kind = IMPORTABLES["places" if dataset in _KINDS else "resources"]
    answers = {"repeats": "all"} | ({"kind": _KINDS[dataset].value} if dataset in _KINDS else {})
    grids = grids_of(source.read_bytes())
    reading = read_table(grids, kind, datetime.now(UTC), Choices(answers=answers), progress)
    if len(reading.rows) > MOST_ROWS:
        raise Problem(f"最多 {MOST_ROWS:,} 列", f"at most {MOST_ROWS:,} rows", "file")
    notes = [
        Text(f"第 {each.row} 列：{each.message.zh}", f"Row {each.row}: {each.message.en}")
        if each.row
        else each.message
        for each in reading.notes
    ]
    if not reading.rows:
        raise Problem(
            *(notes[0] if notes else Text("檔案裡沒有資料", "the file has no rows")), "file"
        )
    gazetteer = Gazetteer(source.parent)  # An uploaded file lies beside the indexes.
    index.execute("CREATE TABLE entries (id, record)")
    for row in reading.rows:
        record = row.record
        if isinstance(record, Place):
            if record.kind is PlaceKind.OTHER:
                record = record.model_copy(update={"kind": _KINDS[dataset]})
            _add_landmark(index, record.name, located(gazetteer, PLACES, record, {}).position)
        index.execute("INSERT INTO entries VALUES (?, ?)", (id_of(row), record.model_dump_json()))
    more = len(notes) - 3
    return notes[:3] + [Text(f"另有 {more:,} 項", f"and {more:,} more")] * (more > 0)


def _add_landmark(index: sqlite3.Connection, name: str, position: Point | None) -> None:
    if position:
        row = (landmark_key(name), name, *position)
        index.execute("INSERT INTO landmarks VALUES (?, ?, ?, ?, 0)", row)


def copy_list(dataset: Dataset, index: Index, decision: Decision) -> None:
    """Adds the entries that an incident has never had. One that was struck out there stays so."""
    register, gazetteer = LISTS[dataset], decision.surroundings.gazetteer
    for entry_id, stored in index.rows("SELECT id, record FROM entries"):
        if not decision.incident.entry(register, entry_id):
            record = located(gazetteer, register, register.record(**json.loads(stored)), {})
            values = record.model_dump(mode="json", exclude_defaults=True)
            decision.changes.append(Change(kind=register.name, entry=entry_id, values=values))
