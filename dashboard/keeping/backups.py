"""A backup is one SQLite file, whichever database it is of."""

import logging
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

import gevent
from sqlalchemy import URL, Engine, make_url
from sqlalchemy.exc import SQLAlchemyError

from forms.fields.times import TAIPEI
from state.storage.checking import check, heads_of
from state.storage.copying import Diverged, copy_into
from state.storage.database import NewerFormat, open_database, open_to_read, sqlite_url

EVERY_SECONDS = 60
DAYS_KEPT = 7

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
    """The file appears whole or not at all. Returns how many events it holds."""
    _require_replaceable(path, database)
    with _closed(open_to_read(database)) as source:
        handle, name = tempfile.mkstemp(".partial", path.name, path.parent)  # for its owner alone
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
    """The backup is checked before the database is touched, or even made."""
    with _closed(open_to_read(sqlite_url(path))) as source:
        for each in check(source):
            if each.faults:
                raise ValueError(f"{path}: incident {each.incident_id}: {each.faults[0]}")
        with _closed(open_database(database())) as target:
            return copy_into(source, target)


class Backups:
    """One file a day, to which each round adds what is new."""

    def __init__(self, database: Address, folder: Path, clock: Callable[[], datetime]) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._database, self._folder, self._clock = database, folder, clock
        self.last: datetime | None = None
        self.failing = False

    def keep_up(self) -> None:
        while True:
            # In a thread, because a USB stick can take seconds to write.
            cause = gevent.get_hub().threadpool.apply(self.once)
            if cause:
                logger.error("The backup failed: %s", cause, extra={"event": "backup_failed"})
            time.sleep(EVERY_SECONDS)

    def once(self) -> str:
        """Returns why it failed, if it did."""
        now = self._clock()
        path = self._folder / f"command-post-{now.astimezone(TAIPEI):%Y-%m-%d}.sqlite"
        try:
            if not (path.exists() and self._extend(path, now)):
                back_up(self._database, path)
            for old in sorted(self._folder.glob("command-post-????-??-??.sqlite"))[:-DAYS_KEPT]:
                old.unlink()
        except (OSError, SQLAlchemyError, ValueError, NewerFormat) as error:
            self.failing = True
            return str(getattr(error, "orig", None) or error)
        self.last, self.failing = now, False
        return ""

    def _extend(self, path: Path, now: datetime) -> bool:
        """A file that holds what the post does not is set aside, never overwritten: it may be all
        that is left of another laptop."""
        with _closed(open_to_read(self._database)) as source, suppress(Diverged):
            ours = {head.id: head.seq for head in heads_of(source)}
            with _closed(open_database(sqlite_url(path))) as target:
                if all(ours.get(head.id, 0) >= head.seq for head in heads_of(target)):
                    copy_into(source, target, mirror=True)
                    return True
        path.replace(path.with_stem(f"{path.stem}-before-{now.astimezone(TAIPEI):%H%M%S}"))
        return False
