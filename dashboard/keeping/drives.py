"""Finds the USB sticks and drives that are plugged in, and the backups on them.

All of this can wait on a slow drive, so call it in a thread.
"""

import os
import shutil
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

import psutil
import sqlalchemy as sql
from sqlalchemy.exc import SQLAlchemyError

from dashboard.keeping.backups import closed
from forms.fields import Text
from state.backups import BackedUpIncident, Drive, FoundBackup
from state.event import Event
from state.registers import PROFILE
from state.storage.checking import event_rows, heads_of
from state.storage.database import NewerFormat, events, open_to_read, sqlite_url

# Linux desktops and macOS mount what is plugged in under these. Windows says so in the options.
_PLUGGED_IN = ("/media/", "/run/media/", "/Volumes/")
_SUFFIXES = (".sqlite", ".backup")
_DEPTH = 2
_MOST_FOLDERS, _MOST_IN_A_FOLDER = 200, 2000

UNREADABLE = Text(
    "這不是指揮所的備份，或檔案已損壞、不完整",
    "this is not a post's backup, or it is damaged or cut short",
)
TOO_NEW = Text(
    "這是較新版本做的備份，請先更新這台筆電的程式",
    "a later version made this backup. Update the program on this laptop first",
)


def plugged_in() -> list[Drive]:
    """Returns the drives other than the system's, with the removable ones first."""
    drives = []
    for each in psutil.disk_partitions():
        path, options = Path(each.mountpoint), set(each.opts.split(","))
        removable = "removable" in options or each.mountpoint.startswith(_PLUGGED_IN)
        # Windows calls a USB hard disk fixed, as it does a second partition of its own disk.
        other = "fixed" in options or (each.mountpoint + "/").startswith("/mnt/")
        hidden = "dontbrowse" in options or Path.home().is_relative_to(path)
        if (removable or other) and not hidden:
            with suppress(OSError):  # A card reader may be empty, or a drive locked.
                free = shutil.disk_usage(path).free
                drives.append(Drive(path, free, removable, not options & {"ro", "readonly"}))
    return sorted(drives, key=lambda drive: (not drive.removable, drive.path))


def _candidates(root: Path) -> Iterator[Path]:
    """Yields the files that may be backups. A large drive is searched only near its top."""
    waiting = deque([(root, 0)])
    for _ in range(_MOST_FOLDERS):
        if not waiting:
            return
        folder, depth = waiting.popleft()
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in islice(entries, _MOST_IN_A_FOLDER):
                if entry.name.startswith((".", "$")):
                    continue
                if entry.is_dir(follow_symlinks=False) and depth < _DEPTH:
                    waiting.append((Path(entry.path), depth + 1))
                elif entry.name.lower().endswith(_SUFFIXES) and entry.is_file():
                    yield Path(entry.path)


def _summary(engine: sql.Engine, incident_id: str, last: int) -> BackedUpIncident:
    """Reads an incident's name and last time without folding its log."""
    naming = events.c.body.contains(f'"kind":"{PROFILE.name}"')
    query = sql.select(events.c.body).where(events.c.incident == incident_id, naming)
    with engine.connect() as connection:
        bodies = list(connection.scalars(query.order_by(events.c.seq)))
    name = incident_id
    for body in bodies:
        for change in Event.model_validate_json(body).changes:
            if change.kind == PROFILE.name:
                name = change.values.get("name", name)
    ((row,),) = event_rows(engine, incident_id, last - 1, last)
    return BackedUpIncident(
        incident_id, name, last, Event.model_validate_json(row.body).recorded_at
    )


@lru_cache(maxsize=256)
def _incidents_in(path: Path, size: int, modified: int) -> tuple[BackedUpIncident, ...]:
    """Reads what a backup holds. `size` and `modified` only tell the cache that it has changed."""
    held = []
    with closed(open_to_read(sqlite_url(path))) as engine:
        heads = heads_of(engine)
        for head in heads:
            with suppress(ValueError):  # A restore names the damage, and takes the others.
                held.append(_summary(engine, head.id, head.seq))
    if heads and not held:
        raise ValueError("no incident can be read")
    return tuple(sorted(held, key=lambda each: each.last_at, reverse=True))


def _read(path: Path, facts: os.stat_result) -> FoundBackup:
    try:
        return FoundBackup(path, _incidents_in(path, facts.st_size, facts.st_mtime_ns))
    except NewerFormat:
        return FoundBackup(path, problem=TOO_NEW)
    except (SQLAlchemyError, ValueError):
        return FoundBackup(path, problem=UNREADABLE)


def find_backups(folders: Iterable[Path], own: Path | None) -> list[FoundBackup]:
    """Returns the backups in and just under the folders, the one with the latest entry first.

    Nothing in `own`, the post's data folder, counts. A file that cannot be read is listed only if
    its name says that it was a backup.
    """
    found = []
    for path in {each for folder in folders for each in _candidates(folder)}:
        if own and path.parent.resolve() == own.resolve():
            continue
        with suppress(OSError):  # It was renamed or unplugged meanwhile.
            facts = path.stat()
            backup = _read(path, facts)
            if backup.incidents or (backup.problem and path.name.startswith("command-post")):
                latest = backup.incidents[0].last_at.timestamp() if backup.incidents else 0
                found.append((latest, facts.st_mtime, str(path), backup))
    return [each[-1] for each in sorted(found, key=lambda each: each[:-1], reverse=True)]
