"""Builds one dataset's index. It runs as a process of its own, so that no screen waits for it."""

import csv
import os
import sqlite3
import sys
import time
import zipfile
import zlib
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from dashboard.exchange.basemap import UnreadableBasemap
from dashboard.standing.basemap import index_basemap
from dashboard.standing.doorplates import index_doorplates
from dashboard.standing.lists import index_list
from dashboard.standing.shelf import Shelf, replace_file
from forms.fields import Problem, Text
from forms.standing import Attempt, Dataset, Prepared
from state.addresses.index import INDEXES, SCHEMA

Indexer = Callable[[Path, sqlite3.Connection, Callable[[float], None]], list[Text]]
# For each dataset: what indexes it, and the table whose rows are counted.
_INDEXERS: dict[Dataset, tuple[Indexer, str]] = {
    Dataset.ADDRESSES: (index_doorplates, "houses"),
    Dataset.BASEMAP: (index_basemap, "landmarks"),
}
_DAMAGED = (zipfile.BadZipFile, zlib.error, csv.Error, EOFError, NotImplementedError, RuntimeError)


def _index(shelf: Shelf, source: Path, prepared: Prepared, scratch: Path) -> Prepared:
    indexer, table = _INDEXERS.get(shelf.dataset) or (partial(index_list, shelf.dataset), "entries")
    told = 0.0

    def progress(share: float) -> None:
        nonlocal told
        if time.monotonic() - told > 0.5:
            told = time.monotonic()
            shelf.note(Attempt(file=prepared.file, progress=0.95 * share))

    with closing(sqlite3.connect(scratch)) as index:
        index.executescript(f"PRAGMA journal_mode = OFF; {SCHEMA}")
        notes = indexer(source, index, progress)
        index.executescript(INDEXES)
        ((count,),) = index.execute(f"SELECT count(*) FROM {table}")
    return prepared.model_copy(update={"count": count, "notes": notes})


def build(shelf: Shelf, source: Path, prepared: Prepared) -> None:
    """A file that cannot be read leaves the earlier one in use."""
    scratch, uploaded = shelf.scratch(), source.parent == shelf.folder and source.suffix == ".part"
    try:
        prepared = _index(shelf, source, prepared, scratch)
        if uploaded:
            replace_file(source, shelf.source)
        replace_file(scratch, shelf.index.path)
        shelf.note(prepared)
    except (Problem, UnreadableBasemap, OSError, sqlite3.Error, *_DAMAGED) as error:
        shelf.note(Attempt(file=prepared.file, problem=_cause(error)))
    finally:
        for each in (scratch, *[source] * uploaded):
            each.unlink(missing_ok=True)


def _cause(error: Exception) -> Text:
    if isinstance(error, Problem):
        return error.message
    if isinstance(error, UnreadableBasemap):
        return error.cause
    if isinstance(error, _DAMAGED):
        return Text(
            f"檔案已損毀或有密碼（{error}）", f"the file is damaged or has a password ({error})"
        )
    return Text(f"無法讀寫檔案（{error}）", f"a file could not be read or written ({error})")


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    folder, dataset, file, told = sys.argv[1:]
    build(Shelf(Path(folder), Dataset(dataset)), Path(file), Prepared.model_validate_json(told))
