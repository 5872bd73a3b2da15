"""The folder that automatic backups go to, which can be changed while the post runs."""

import errno
import json
import logging
import os
import sqlite3
import tempfile
from contextlib import suppress
from pathlib import Path

import gevent

from dashboard.keeping.backups import Backups
from dashboard.keeping.health import Health
from forms.fields import Problem, Text
from state.backups import BackupStatus

CHOICE_FILE = "backup-folder.json"

logger = logging.getLogger(__name__)


def trouble_of(error: Exception) -> Text:
    """Words why a folder cannot be written to, without naming any path."""
    number = getattr(error, "errno", None)
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if isinstance(error, FileNotFoundError):
        return Text("找不到資料夾，隨身碟可能沒有插上", "it is not there. Is the USB stick in?")
    if isinstance(error, FileExistsError | NotADirectoryError):
        return Text("這是檔案，不是資料夾", "that is a file, not a folder")
    if number in (errno.ENOSPC, errno.EFBIG) or code == sqlite3.SQLITE_FULL:
        return Text("空間不足", "there is no room left")
    if (
        isinstance(error, PermissionError)
        or number == errno.EROFS
        or code == sqlite3.SQLITE_READONLY
    ):
        return Text(
            "無法寫入：唯讀、沒有權限，或檔案被其他程式開著",
            "it is read-only or forbidden, or another program has the file open",
        )
    return Text("無法寫入，請換一支隨身碟", "it cannot be written to. Try another USB stick")


def refusal(cause: Text) -> Problem:
    return Problem(f"備份資料夾：{cause.zh}", f"Backup folder: {cause.en}", "folder")


def _try_writing(folder: Path) -> OSError | None:
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return error
    return None


class BackupFolder:
    """Runs the automatic backups that `health` watches, and remembers where they go.

    `data` is the folder in which the choice is kept. Without it nothing is remembered.
    """

    def __init__(self, health: Health, data: Path | None) -> None:
        self._health, self._post, self.data = health, health.post, data
        self._given = health.backups is not None
        self._running = False
        self._rounds: gevent.Greenlet | None = None
        if not self._given and (folder := self._remembered()):
            health.backups = self._backups_to(folder)

    @property
    def backups(self) -> Backups | None:
        return self._health.backups

    def start(self) -> None:
        self._running = True
        self._switch_to(self.backups)

    def stop(self) -> None:
        self._running = False
        self._switch_to(self.backups)

    def _backups_to(self, folder: Path) -> Backups:
        # The folder is made only as it is chosen. Made later, it could be on the laptop's own disk,
        # under the empty mount point of a stick that is not plugged in.
        return Backups(self._post.log.engine.url, folder, self._post.clock, create=False)

    def _switch_to(self, backups: Backups | None) -> None:
        if self._rounds is not None:
            self._rounds.kill(timeout=2)
        self._health.backups = backups
        self._rounds = gevent.spawn(backups.keep_up) if backups and self._running else None

    def choose(self, folder: Path | None) -> None:
        """Backs up to a folder at once and from now on, or with None stops backing up.

        If the first backup fails, `Problem` is raised and the earlier folder stays in use.
        """
        backups = None
        if folder:
            if self.data and folder.resolve() == self.data.resolve():
                raise refusal(Text("這是指揮所自己的資料夾", "that is the post's own data folder"))
            if error := gevent.get_hub().threadpool.apply(_try_writing, (folder,)):
                raise refusal(trouble_of(error))
            same = self.backups and self.backups.folder.absolute() == folder
            backups = self.backups if self.backups and same else self._backups_to(folder)
            backups.run_round()
            if backups.error:
                raise refusal(trouble_of(backups.error))
        if backups is not self.backups:
            self._switch_to(backups)
        self._remember(folder)

    def _remembered(self) -> Path | None:
        if self.data is None:
            return None
        try:
            folder = json.loads((self.data / CHOICE_FILE).read_bytes())["folder"]
            return Path(folder) if folder else None
        except FileNotFoundError:
            return None
        except (OSError, ValueError, KeyError, TypeError) as error:
            logger.warning("The backup folder must be chosen again: %s: %s", CHOICE_FILE, error)
            return None

    def _remember(self, folder: Path | None) -> None:
        if self.data is None:
            return
        draft = self.data / f"{CHOICE_FILE}.part"
        try:
            self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
            with draft.open("w", encoding="ascii") as file:
                json.dump({"folder": folder and str(folder)}, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.data / CHOICE_FILE)
        except OSError:
            with suppress(OSError):
                draft.unlink()
            raise refusal(
                Text(
                    "已經生效，但筆電的磁碟無法寫入，重新啟動後要再選一次",
                    "it is in use now, but the laptop's disk cannot be written to, so choose it "
                    "again after a restart",
                )
            ) from None

    def status(self) -> BackupStatus:
        if (backups := self.backups) is None:
            return BackupStatus("off", given=self._given)
        return BackupStatus(
            "failing" if backups.failing else "on",
            backups.folder.absolute(),
            backups.last if backups.file else None,
            trouble_of(backups.error) if backups.error else None,
            self._given,
        )

    def shares_the_disk(self) -> bool:
        """Says whether the backups would be lost together with the data folder's disk."""
        with suppress(OSError):
            if self.data and self.backups:
                return self.data.stat().st_dev == self.backups.folder.stat().st_dev
        return False
