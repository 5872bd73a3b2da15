"""The part of an import that runs in a reader process: all of it except storing the event.

The reader loads the incident from the database for itself. The server therefore receives only the
preview and, if the import is to be applied, the changes.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from sqlalchemy import URL

from dashboard.exchange.readings import preview_json
from dashboard.exchange.tables import grids_of
from dashboard.exchange.workbooks import MOST_COLUMNS, too_large
from dashboard.readers.child import Progress
from dashboard.readers.mappings import Mappings, overruled
from forms.addresses import Match
from forms.fields import Lang, Problem, Text
from forms.fields.kinds import Json
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices, Note, Reading
from state.addresses.gazetteer import Gazetteer, Places
from state.event import Event
from state.imports import Outcome, outcome_of
from state.incident import Incident
from state.refusal import Conflict
from state.staging import CHANGES
from state.storage.database import open_to_read
from state.storage.event_log import PAGE, EventLog
from state.storage.snapshots import Snapshots

# Storing a row takes the server this many bytes, and this many for each byte of the row's JSON.
# They were measured with tests/bench/big_files.py.
_PER_ROW, _PER_BYTE = 3000, 3
_BATCH = 1000
_XLS = b"\xd0\xcf\x11\xe0"
_REMEMBERED = Text(
    "欄位沿用上次為相同標題選定的對應，可以在下方更改",
    "The columns are as they were last chosen for these headings. You can change them below",
)


@dataclass
class Prepared:
    """What the server needs in order to answer a preview, or to store an import."""

    preview: Json
    headings: list[str]
    columns: dict[int, str]  # those chosen by hand, now or for an earlier file
    version: int
    counts: Counter[str]
    errors: list[Note] = field(default_factory=list)
    batches: list[bytes] = field(default_factory=list)  # the changes, as JSON lists


class _Reporting(Gazetteer):
    """Reports progress as it looks addresses up, or a long list would be taken for a hang."""

    def __init__(self, folder: Path | None, progress: Progress) -> None:
        super().__init__(folder)
        self._progress, self._asked = progress, 0

    def locate(self, text: str, district: str = "", places: Places | None = None) -> Match | None:
        self._asked += 1
        if self._asked % _BATCH == 0:
            self._progress(0.75)
        return super().locate(text, district, places)


@dataclass(frozen=True)
class TableJob:
    """Reads a table, and compares it with an incident as it was after event `seq`."""

    database: URL
    incident_id: str
    seq: int
    kind: str
    choices: Choices
    now: datetime
    lang: Lang
    apply: bool
    skip_errors: bool
    mappings: Mappings | None
    room: int  # the megabytes that the server can spare for storing the rows
    standing: Path | None = None  # the folder in which addresses are looked up

    def __call__(self, data: bytes, progress: Progress) -> Prepared:
        reading = self._read(data, lambda share: progress(0.1 + 0.6 * share))
        gazetteer = _Reporting(self.standing, progress)
        outcome = outcome_of(self._incident(progress), reading, self.now, gazetteer)
        progress(0.8)
        batches = _batches(outcome)
        if too_much := _too_much(batches, len(outcome.changes), self.room):
            reading.notes.insert(0, Note("error", None, "file", too_much))
        prepared = Prepared(
            preview_json(reading, self.lang) | {"counts": outcome.counts},
            list(reading.heads.texts),
            dict(reading.choices.columns),
            outcome.version,
            outcome.counts,
        )
        if self.apply:
            require_settled(reading, self.skip_errors)
            prepared.errors = [note for note in reading.notes if note.level == "error"]
            prepared.batches = batches
        return prepared

    def _read(self, data: bytes, progress: Progress) -> Reading:
        """Reads the table, with the columns that were last chosen for its headings, if any."""
        grids, kind, choices = grids_of(data), IMPORTABLES[self.kind], self.choices
        # An XLS file's size is known only once it has been read, within the reader's limits.
        if data.startswith(_XLS) and any(len(r) > MOST_COLUMNS for g in grids for r in g.rows):
            raise too_large()
        progress(0)
        reading = read_table(grids, kind, self.now, choices, progress)
        heads = reading.heads
        remembered = self.mappings.recall(self.kind, heads.texts) if self.mappings else {}
        choices = replace(choices, columns=overruled(remembered, choices.columns))
        same = (choices.columns.get(at, name) == name for at, name in enumerate(heads.fields))
        if not remembered or all(same):
            reading.choices = choices
            return reading
        del reading  # a long table should not be in memory twice
        reading = read_table(grids, kind, self.now, choices, progress)
        reading.notes.insert(0, Note("warning", None, "columns", _REMEMBERED))
        return reading

    def _incident(self, progress: Progress) -> Incident:
        engine, incident = open_to_read(self.database), Incident(self.incident_id)
        try:
            Snapshots(engine).load(incident)
            for after in range(incident.seq, self.seq, PAGE):
                progress(0.7)
                # A page is fetched before it is parsed, so that SQLite's writers need not wait.
                for stored in EventLog(engine).stored(self.incident_id, after, after + PAGE):
                    incident.apply(Event.model_validate_json(stored.body))
        finally:
            engine.dispose()
        return incident


def _batches(outcome: Outcome) -> list[bytes]:
    changes = outcome.changes
    return [CHANGES.dump_json(changes[at : at + _BATCH]) for at in range(0, len(changes), _BATCH)]


def _too_much(batches: list[bytes], rows: int, room: int) -> Text | None:
    """Returns why the server cannot store the changes at once, if it cannot."""
    needed = _PER_ROW * rows + _PER_BYTE * sum(map(len, batches))
    if needed <= room << 20:
        return None
    fitting = rows * (room << 20) // needed
    return Text(
        f"檔案：有 {rows:,} 列要存入，但指揮所的記憶體一次只容得下約 {fitting:,} 列。"
        "請只留下需要的列，或分成幾個檔案",
        f"File: {rows:,} rows would be stored, but the post has memory for about {fitting:,} "
        "at once. Keep only the rows that you need, or split the file",
    )


def require_settled(reading: Reading, skip_errors: bool) -> None:
    if reading.unanswered:
        raise Conflict(*reading.unanswered[0].text, "answers")
    for note in reading.notes:
        if note.level == "error" and not (skip_errors and note.row):
            zh, en = (f"第 {note.row} 列：", f"Row {note.row}: ") if note.row else ("", "")
            raise Problem(zh + note.message.zh, en + note.message.en, note.field)
