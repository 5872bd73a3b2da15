"""Makes and restores backups. A backup is one SQLite file, whichever database the post uses."""

import logging
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import gevent
from gevent.lock import BoundedSemaphore
from sqlalchemy import URL, Engine, make_url
from sqlalchemy.exc import DatabaseError, OperationalError, SQLAlchemyError

from dashboard.keeping.scratch import delete_abandoned
from forms.fields.times import TAIPEI
from state.storage.checking import Checked, check, heads_of
from state.storage.copying import DIVERGED, Diverged, copy_into, diverged
from state.storage.database import NewerFormat, open_database, open_to_read, sqlite_url

EVERY_SECONDS = 60
DAYS_KEPT = 7
READ_BACK_EVERY = timedelta(hours=1)
# SQLite keeps these beside a database. One that outlived its database would corrupt the next.
_COMPANIONS = ("-journal", "-wal", "-shm")

Address = str | URL

logger = logging.getLogger(__name__)


@contextmanager
def closed(engine: Engine) -> Iterator[Engine]:
    try:
        yield engine
    finally:
        engine.dispose()


def _delete(path: Path) -> None:
    for suffix in ("", *_COMPANIONS):
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def _move(path: Path, target: Path) -> None:
    """Renames a closed database, together with any journal that still holds something."""
    path.replace(target)
    for suffix in _COMPANIONS:
        companion = Path(f"{path}{suffix}")
        if companion.exists() and companion.stat().st_size:
            companion.replace(f"{target}{suffix}")


def _require_replaceable(path: Path, database: Address) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(f"the folder {path.parent} does not exist")
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder: name a file")
    own = make_url(database).database
    if path.exists() and own and Path(own).exists() and path.samefile(own):
        raise ValueError(f"{path} is the post's own database: name another file")


def back_up(database: Address, path: Path) -> int:
    """Copies the database to a backup file, and returns how many events the file holds.

    The file appears whole or not at all.
    """
    _require_replaceable(path, database)
    with closed(open_to_read(database)) as source:
        # mkstemp makes a file that only its owner can read.
        handle, name = tempfile.mkstemp(".partial", path.name, path.parent)
        os.close(handle)
        try:
            with closed(open_database(sqlite_url(Path(name)))) as target:
                count = copy_into(source, target)
            Path(name).replace(path)
        finally:
            with suppress(OSError):  # This must not hide why the backup failed.
                _delete(Path(name))
    return count


@dataclass(frozen=True)
class Restoration:
    """What a restore did with one of a backup's incidents."""

    checked: Checked
    added: int = 0  # events
    diverged: bool = False

    @property
    def left_out(self) -> bool:
        return self.diverged or not self.checked.log_is_whole


def restore_incidents(path: Path, database: Callable[[], Address]) -> list[Restoration]:
    """Adds a backup's contents to the database, and returns what became of each incident.

    The backup is checked before the database is touched, or even created. If an incident cannot be
    restored, the others still are.
    """
    with closed(open_to_read(sqlite_url(path))) as source:
        checked = check(source)
        damaged = {each.incident_id: each for each in checked if not each.log_is_whole}
        whole = [each for each in checked if each.incident_id not in damaged]
        outcomes = [Restoration(each) for each in damaged.values()]
        if damaged and not whole:
            return outcomes
        with closed(open_database(database())) as target:
            clashing = diverged(source, target)
            had = {head.id: head.seq for head in heads_of(target)}
            copy_into(source, target, without={*damaged, *clashing}, restoring=True)
    for each in whole:
        if each.incident_id in clashing:
            outcomes.append(Restoration(each, diverged=True))
        else:
            outcomes.append(Restoration(each, max(each.events - had.get(each.incident_id, 0), 0)))
    return outcomes


def restore(path: Path, database: Callable[[], Address]) -> int:
    """Restores a backup, and returns how many events were added.

    If any incident was left out, a `ValueError` that names it is raised after the others are in.
    """
    outcomes, causes = restore_incidents(path, database), []
    for each in outcomes:
        incident_id, faults = each.checked.incident_id, each.checked.faults
        if each.left_out:
            cause = f"it {DIVERGED}" if each.diverged else faults[0]
            causes.append(f"incident {incident_id}: {cause}")
        else:
            for fault in faults:
                logger.warning("%s: incident %s: %s", path, incident_id, fault)
    added = sum(each.added for each in outcomes)
    if causes:
        raise ValueError(
            f"{path}: {'; '.join(causes)}. Of other incidents, {added:,} events were added"
        )
    return added


def _is_whole(engine: Engine) -> bool:
    return not any(each.faults for each in check(engine))


class Backups:
    """Automatic backups. There is one file for each day, and each round adds what is new to it."""

    def __init__(
        self, database: Address, folder: Path, clock: Callable[[], datetime], create: bool = True
    ) -> None:
        """Without `create`, a missing folder is a failure even in the first round."""
        self._database, self.folder, self._clock, self._create = database, folder, clock, create
        self.last: datetime | None = None
        self.file: Path | None = None  # what the last round that succeeded wrote to
        self.failing = False
        self.error: Exception | None = None
        # Whoever reads the folder's files for long holds this, so that no round changes them.
        self.turn = BoundedSemaphore()
        self._read_back_at: datetime | None = None

    def keep_up(self) -> None:
        while True:
            self.run_round()
            time.sleep(EVERY_SECONDS)

    def run_round(self, read_back: bool = False) -> None:
        """Runs `once` in a thread, because a USB stick can take seconds to write."""
        with self.turn:
            if read_back:
                self._read_back_at = None
            cause = gevent.get_hub().threadpool.apply(self.once)
        if cause:
            logger.error("The backup failed: %s", cause, extra={"event": "backup_failed"})

    def once(self) -> str:
        """Runs one round of backup. Returns why it failed, or an empty string if it succeeded."""
        now = self._clock()
        path = self.folder / f"command-post-{now.astimezone(TAIPEI):%Y-%m-%d}.sqlite"
        try:
            # The folder's parents are not created. If they are missing, the USB stick is not
            # plugged in, and the backup should fail.
            if self._create and self.last is None:
                self.folder.mkdir(mode=0o700, exist_ok=True)
            if not self.folder.is_dir():
                raise FileNotFoundError(f"the folder {self.folder} does not exist")
            with closed(open_to_read(self._database)) as source:
                # An empty database is not backed up. A spare laptop that has not been restored yet
                # would otherwise make the newest backup an empty one.
                needed = bool(heads_of(source))
                if needed and not (path.exists() and self._extend(source, path, now)):
                    back_up(self._database, path)
            if path.exists():
                self._delete_old(path)
        except (OSError, SQLAlchemyError, ValueError, NewerFormat) as error:
            self.failing, self.error = True, getattr(error, "orig", None) or error
            return str(self.error)
        self.last, self.file = now, path if needed else None
        self.failing, self.error = False, None
        return ""

    def _delete_old(self, today: Path) -> None:
        others = sorted(set(self.folder.glob("command-post-????-??-??.sqlite")) - {today})
        for old in others[: 1 - DAYS_KEPT]:
            with suppress(PermissionError):  # It is open on Windows, and a later round deletes it.
                _delete(old)
        delete_abandoned(self.folder.glob("command-post-????-??-??.sqlite*.partial*"))

    def _extend(self, source: Engine, path: Path, now: datetime) -> bool:
        """Adds what is new to the day's backup file.

        Returns False if a fresh file is needed. A file that is damaged, or holds events that the
        post lacks, is renamed and never overwritten, because it may be all that is left of another
        laptop.
        """
        ours = {head.id: head.seq for head in heads_of(source)}
        try:
            with closed(open_database(sqlite_url(path))) as target:
                if all(ours.get(head.id, 0) >= head.seq for head in heads_of(target)):
                    copy_into(source, target, mirror=True)
                    if self._reads_back(source, target, now):
                        return True
        except OperationalError:
            raise  # the disk is full or the file is locked, which a new file would not cure
        except (Diverged, DatabaseError):
            pass
        _move(path, path.with_stem(f"{path.stem}-before-{now.astimezone(TAIPEI):%H%M%S}"))
        return False

    def _reads_back(self, source: Engine, target: Engine, now: datetime) -> bool:
        if self._read_back_at and abs(now - self._read_back_at) < READ_BACK_EVERY:
            return True
        # If the source has faults too, a new copy would be no better.
        sound = _is_whole(target) or not _is_whole(source)
        if sound:  # A damaged file that cannot be renamed now must be found damaged again.
            self._read_back_at = now
        return sound
