"""Finds what is wrong with this installation, and words each problem to say what to do."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from dashboard.keeping.backups import Backups
from dashboard.keeping.clocks import Clocks
from forms.fields import Text
from state.access import Condition
from state.post import Post

LOW_MEGABYTES = 200

_DATABASE = {
    "down": Text("連不上資料庫，無法儲存", "The database does not answer, so nothing can be saved"),
    "last write failed": Text(
        "上一筆寫入失敗，請檢查磁碟是否已滿或唯讀",
        "The last write failed: check that the disk is not full or read-only",
    ),
}
_REDIS = Text(
    "Redis 沒有回應。仍可運作，其他伺服器程序最多晚一秒",
    "Redis does not answer. The post works on, and other workers lag by up to a second",
)
_BACKUP = Text(
    "自動備份失敗，請檢查隨身碟或備份資料夾",
    "The automatic backup is failing: check its USB stick or folder",
)


@dataclass
class Health:
    post: Post
    folder: Path | None = None  # the folder that holds the database
    backups: Backups | None = None

    def __post_init__(self) -> None:
        self.clocks = Clocks(self.post.clock)

    def _database(self) -> str:
        try:
            self.post.log.heads()
        except SQLAlchemyError:
            return "down"
        return "last write failed" if self.post.log.last_write_failed else "ok"

    def _disk(self) -> Text | None:
        try:
            free = shutil.disk_usage(self.folder).free >> 20 if self.folder else LOW_MEGABYTES
        except OSError:
            return Text("找不到資料夾", "The data folder has gone")
        low = Text(f"磁碟只剩 {free} MB", f"The disk has only {free} MB free")
        return low if free < LOW_MEGABYTES else None

    def now(self) -> Condition:
        database, redis = self._database(), self.post.bell.health()
        found = (
            _DATABASE.get(database),
            self._disk(),
            _REDIS if redis == "down" else None,
            _BACKUP if self.backups and self.backups.failing else None,
            *self.clocks.problems(),
        )
        problems = tuple(filter(None, found))
        status = "down" if database == "down" else "degraded" if problems else "ok"
        return Condition(
            status, database, redis, self.backups.last if self.backups else None, problems
        )
