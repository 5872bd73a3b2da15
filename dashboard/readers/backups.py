"""Restoring and verifying. Both fold whole logs, so they run in a reader process."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL
from sqlalchemy.exc import OperationalError, SQLAlchemyError

from dashboard.keeping.backups import Restoration, closed, restore_incidents
from dashboard.keeping.drives import TOO_NEW, UNREADABLE
from dashboard.readers.child import Progress
from forms.fields import Text
from forms.fields.text import joined
from state.backups import Finding, Report
from state.storage.checking import Checked, check, heads_of
from state.storage.copying import Diverged
from state.storage.database import NewerFormat, open_to_read, sqlite_url

_MOST_FAULTS = 3
_FAILURES: dict[type[Exception] | tuple[type[Exception], ...], Text] = {
    NewerFormat: TOO_NEW,
    Diverged: Text(
        "還原時有人寫入同一個事件，已中止",
        "somebody wrote to the same incident meanwhile, so the restore stopped",
    ),
    (OSError, OperationalError): Text(
        "讀不到檔案，或筆電的磁碟已滿。請確認隨身碟還插著、磁碟還有空間，再還原一次",
        "it cannot be read, or the laptop's disk is full. Check both, and restore it again",
    ),
    (SQLAlchemyError, ValueError): UNREADABLE,
}


def entries(count: int) -> Text:
    return Text(f"{count:,} 筆紀錄", "1 entry" if count == 1 else f"{count:,} entries")


def _name(checked: Checked) -> Text:
    name = checked.name or checked.incident_id
    return Text(name, name)


def _faults(checked: Checked) -> Text:
    listed, more = joined(checked.findings[:_MOST_FAULTS]), len(checked.faults) - _MOST_FAULTS
    if more <= 0:
        return listed
    return Text(f"{listed.zh}，另有 {more:,} 項", f"{listed.en}, and {more:,} more")


def _restored(outcome: Restoration) -> Finding:
    checked, faults = outcome.checked, _faults(outcome.checked)
    if outcome.diverged:
        message = Text(
            "未還原：這台筆電已有這個事件，而且之後的紀錄不同。兩邊都沒有更動",
            "Left out: it is on this laptop already, and the two have since been written "
            "differently. Neither was changed",
        )
    elif outcome.left_out:
        message = Text(
            f"未還原：{faults.zh}。請改用較早的備份",
            f"Left out: {faults.en}. Try an earlier backup",
        )
    else:
        count = entries(outcome.added)
        message = Text(f"已加入 {count.zh}", f"Added {count.en}")
        if not outcome.added:
            message = Text("這台筆電已有全部紀錄", "This laptop had all of it already")
        if checked.faults:
            message = Text(f"{message.zh}，但{faults.zh}", f"{message.en}, but {faults.en}")
    sound = not (outcome.left_out or checked.faults)
    return Finding(
        _name(checked), sound, message, None if outcome.left_out else checked.incident_id
    )


@dataclass(frozen=True)
class RestoreJob:
    """Restores a backup, and returns the report, or else why the file could not be restored."""

    database: URL
    path: Path

    def __call__(self, data: bytes, progress: Progress) -> Report | Text:
        try:
            outcomes = restore_incidents(self.path, lambda: self.database)
        except (NewerFormat, OSError, SQLAlchemyError, ValueError) as error:
            return next(cause for kind, cause in _FAILURES.items() if isinstance(error, kind))
        left_out, added = sum(each.left_out for each in outcomes), sum(e.added for e in outcomes)
        if not outcomes:
            return Text("這份備份裡沒有任何事件", "this backup holds no incident")
        if left_out == len(outcomes):
            message = Text("沒有還原任何事件", "Nothing was restored")
        elif left_out:
            message = Text("只還原了一部分", "Only part was restored")
        else:
            message = Text("已還原", "Restored")
        # What was left out comes first, and then the newest incidents.
        outcomes.sort(key=lambda each: each.left_out)
        return Report(not left_out, message, tuple(map(_restored, reversed(outcomes))), added)


def _verified(checked: Checked, listed: Collection[str]) -> Finding:
    count, faults = entries(checked.events), _faults(checked)
    message = Text(f"{count.zh}，完整", f"{count.en}, whole")
    if checked.faults:
        message = Text(f"有損壞：{faults.zh}", f"Damaged: {faults.en}")
    incident_id = checked.incident_id if checked.incident_id in listed else None
    return Finding(_name(checked), not checked.faults, message, incident_id)


@dataclass(frozen=True)
class VerifyJob:
    """Returns a finding for each of the post's incidents, and whether the backup file is whole."""

    database: URL
    backup: Path | None

    def __call__(self, data: bytes, progress: Progress) -> tuple[list[Finding], bool]:
        with closed(open_to_read(self.database)) as engine:
            checked, listed = check(engine), {head.id for head in heads_of(engine)}
        progress(0.5)
        return [_verified(each, listed) for each in reversed(checked)], self._backup_is_whole()

    def _backup_is_whole(self) -> bool:
        if self.backup is None:
            return False
        try:
            with closed(open_to_read(sqlite_url(self.backup))) as engine:
                return not any(each.faults for each in check(engine))
        except (NewerFormat, OSError, SQLAlchemyError, ValueError):
            return False
