"""What an import would change, and how a file's row differs from an entry that is stored."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, cast

from forms.fields import Record, Text
from forms.tables.cells import Question
from forms.tables.result import Reading, Row
from state.entry import Entry
from state.event import Change

APPLIED, UNDONE = "import.applied", "import.undone"
KNOWN = Question(
    "known",
    Text(
        "有些列已經存在但內容不同，以哪邊為準？",
        "Some rows are here already, and differ. Which is right?",
    ),
    {"file": Text("以檔案為準", "The file"), "board": Text("保留現有的", "What is here")},
)


@dataclass
class Outcome:
    """What importing would do to the register as it was at `version`."""

    version: int
    changes: list[Change] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)  # added, updated, known, replaced


def differences(row: Row, record: Record) -> list[str]:
    def same(one: Any, other: Any) -> bool:  # our own exports have no fractions of a second
        timed = hasattr(one, "timestamp") and other is not None
        return bool(abs(one.timestamp() - other.timestamp()) < 60 if timed else one == other)

    return [
        name for name in row.given if not same(getattr(row.record, name), getattr(record, name))
    ]


def news(row: Row, entry: Entry[Any]) -> list[str]:
    """Returns the fields in which a row differs from what earlier imports said, ignoring edits."""

    def last_said(name: str) -> Record:
        for each in entry.versions():
            before = each.previous
            if each.stamp.type == APPLIED and not (
                before and getattr(before.record, name) == getattr(each.record, name)
            ):
                return cast(Record, each.record)
        return cast(Record, entry.record)

    return [name for name in row.given if differences(row._replace(given=(name,)), last_said(name))]


def warn_of_differences(reading: Reading, row: Row, stored: Record, names: list[str]) -> None:
    changed = [(row.record.label(name), name) for name in names[:3]]
    zh, en = (
        "; ".join(
            f"{label.to(lang)} {stored.show(name, lang)[:30] or '—'} → "
            f"{row.record.show(name, lang)[:30]}"
            for label, name in changed
        )
        for lang in ("zh", "en")
    )
    reading.warn(
        row.number, names[0], f"已有這筆，內容不同：{zh}", f"already here, and differs: {en}"
    )
