"""Makes and restores backups. A backup is one SQLite file, whichever database the post uses."""

import logging
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import gevent
from sqlalchemy import URL, Engine, make_url
from sqlalchemy.exc import DatabaseError, OperationalError, SQLAlchemyError

from forms.fields.times import TAIPEI
from state.storage.checking import check, heads_of
from state.storage.copying import DIVERGED, Diverged, copy_into, diverged
from state.storage.database import NewerFormat, open_database, open_to_read, sqlite_url
from state.storage.tag_series import note_lost_claims

EVERY_SECONDS = 60
DAYS_KEPT = 7
READ_BACK_EVERY = timedelta(hours=1)

Address = str | URL

logger = logging.getLogger(__name__)


@contextmanager
def _closed(engine: Engine) -> Iterator[Engine]:
    try:
        yield engine
    finally:
        engine.dispose()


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
    with _closed(open_to_read(database)) as source:
        # mkstemp makes a file that only its owner can read.
        handle, name = tempfile.mkstemp(".partial", path.name, path.parent)
        os.close(handle)
        try:
            with _closed(open_database(sqlite_url(Path(name)))) as target:
                count = copy_into(source, target)
            Path(name).replace(path)
        finally:
            for suffix in ("", "-journal"):
                Path(name + suffix).unlink(missing_ok=True)
    return count


def restore(path: Path, database: Callable[[], Address]) -> int:
    """Adds a backup's contents to the database, and returns how many events were added.

    The backup is checked before the database is touched, or even created. If an incident cannot be
    restored, the others still are, and a `ValueError` that names it is then raised.
    """
    with _closed(open_to_read(sqlite_url(path))) as source:
        checked, added = check(source), 0
        left = {each.incident_id: each.faults[0] for each in checked if not each.log_is_whole}
        whole = [each for each in checked if each.incident_id not in left]
        for each in whole:
            for fault in each.faults:
                logger.warning("%s: incident %s: %s", path, each.incident_id, fault)
        if whole or not left:
            with _closed(open_database(database())) as target:
                left |= dict.fromkeys(diverged(source, target), f"it {DIVERGED}")
                added = copy_into(source, target, without=left)
                for each in checked:
                    if each.incident_id not in left:
                        note_lost_claims(target, each.incident_id)
    if left:
        causes = "; ".join(f"incident {each}: {cause}" for each, cause in left.items())
        raise ValueError(f"{path}: {causes}. Of other incidents, {added:,} events were added")
    return added


def _is_whole(engine: Engine) -> bool:
    return not any(each.faults for each in check(engine))


class Backups:
    """Automatic backups. There is one file for each day, and each round adds what is new to it."""

    def __init__(self, database: Address, folder: Path, clock: Callable[[], datetime]) -> None:
        self._database, self._folder, self._clock = database, folder, clock
        self.last: datetime | None = None
        self.failing = False
        self._read_back_at: datetime | None = None

    def keep_up(self) -> None:
        while True:
            # The backup runs in a thread, because a USB stick can take seconds to write.
            cause = gevent.get_hub().threadpool.apply(self.once)
            if cause:
                logger.error("The backup failed: %s", cause, extra={"event": "backup_failed"})
            time.sleep(EVERY_SECONDS)

    def once(self) -> str:
        """Runs one round of backup. Returns why it failed, or an empty string if it succeeded."""
        now = self._clock()
        path = self._folder / f"command-post-{now.astimezone(TAIPEI):%Y-%m-%d}.sqlite"
        try:
            # The folder's parents are not created. If they are missing, the USB stick is not
            # plugged in, and the backup should fail.
            if self.last is None:
                self._folder.mkdir(mode=0o700, exist_ok=True)
            with _closed(open_to_read(self._database)) as source:
                # An empty database is not backed up. A spare laptop that has not been restored yet
                # would otherwise make the newest backup an empty one.
                if heads_of(source) and not (path.exists() and self._extend(source, path, now)):
                    back_up(self._database, path)
            others = sorted(set(self._folder.glob("command-post-????-??-??.sqlite")) - {path})
            for old in others[: 1 - DAYS_KEPT] if path.exists() else ():
                old.unlink()
        except (OSError, SQLAlchemyError, ValueError, NewerFormat) as error:
            self.failing = True
            return str(getattr(error, "orig", None) or error)
        self.last, self.failing = now, False
        return ""

    def _extend(self, source: Engine, path: Path, now: datetime) -> bool:
        """Adds what is new to the day's backup file.

        Returns False if a fresh file is needed. A file that is damaged, or holds events that the
        post lacks, is renamed and never overwritten, because it may be all that is left of another
        laptop.
        """
        ours = {head.id: head.seq for head in heads_of(source)}
        try:
            with _closed(open_database(sqlite_url(path))) as target:
                if all(ours.get(head.id, 0) >= head.seq for head in heads_of(target)):
                    copy_into(source, target, mirror=True)
                    if self._reads_back(source, target, now):
                        return True
        except OperationalError:
            raise  # the disk is full or the file is locked, which a new file would not cure
        except (Diverged, DatabaseError):
            pass
        path.replace(path.with_stem(f"{path.stem}-before-{now.astimezone(TAIPEI):%H%M%S}"))
        return False

    def _reads_back(self, source: Engine, target: Engine, now: datetime) -> bool:
        if self._read_back_at and abs(now - self._read_back_at) < READ_BACK_EVERY:
            return True
        self._read_back_at = now
        # If the source has faults too, a new copy would be no better.
        return _is_whole(target) or not _is_whole(source)
