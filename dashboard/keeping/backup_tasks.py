"""Backing up, verifying and restoring when somebody asks for it on the screen."""

import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from dashboard.keeping.backup_folder import BackupFolder, refusal, trouble_of
from dashboard.keeping.backups import Backups
from dashboard.readers.backups import RestoreJob, VerifyJob
from dashboard.readers.child import Progress
from dashboard.readers.pool import Readers
from forms.fields import Problem, Text
from state.backups import Finding, Report, Task
from state.post import Post
from state.refusal import Conflict

T = TypeVar("T")

BACKUP = Text("備份檔", "Backup")
READER_PROCESSES = Readers(megabytes=4096, seconds=3600, what=BACKUP)

_TODAYS = Text("今天的備份檔", "Today's backup file")
_CUT_SHORT = {
    Task.RESTORE: Text(
        "還原意外中斷。筆電上原有的資料沒有更動，請再還原一次",
        "The restore stopped unexpectedly. What this laptop held is unchanged. Restore it again",
    ),
    Task.VERIFY: Text(
        "檢查意外中斷，資料庫可能有損壞。請保留現有的備份，再試一次",
        "Verifying stopped unexpectedly, so the database may be damaged. Keep the backups that "
        "you have, and try again",
    ),
}

logger = logging.getLogger(__name__)


class BackupTasks:
    """Runs one task at a time. It keeps each kind's last report, for a page that is reloaded."""

    def __init__(self, post: Post, folder: BackupFolder) -> None:
        self._post, self.folder = post, folder
        self.running: Task | None = None
        self.reports: dict[Task, tuple[datetime, Report]] = {}

    @contextmanager
    def _doing(self, task: Task) -> Iterator[None]:
        if self.running:
            busy = self.running.label
            raise Conflict(f"{busy.zh}請等它完成", f"{busy.en} Wait until that is done")
        self.running = task
        self.reports.pop(task, None)
        try:
            yield
        finally:
            self.running = None

    def _in_a_child(self, task: Task, job: Callable[[bytes, Progress], T]) -> T:
        # A round could rename the file that is being read, or replace its devices with ours.
        with self.folder.backups.turn if self.folder.backups else nullcontext():
            try:
                return READER_PROCESSES.run(job, io.BytesIO())
            except Problem:
                raise Problem(*_CUT_SHORT[task]) from None
            finally:
                READER_PROCESSES.close()

    def choose(self, folder: Path | None) -> None:
        with self._doing(Task.BACK_UP):
            self.folder.choose(folder)
        self.reports.pop(Task.VERIFY, None)  # It speaks of the other folder's file.

    def back_up(self) -> None:
        if (backups := self.folder.backups) is None:
            raise Conflict("備份資料夾：還沒有選擇", "Backup folder: none is chosen", "folder")
        with self._doing(Task.BACK_UP):
            backups.run_round()
        if backups.error:
            raise refusal(trouble_of(backups.error))

    def verify(self) -> Report:
        """Checks every incident and today's backup file. A damaged file is made again."""
        with self._doing(Task.VERIFY):
            if backups := self.folder.backups:
                backups.run_round()
            file = backups.file if backups and not backups.error else None
            job = VerifyJob(self._post.log.engine.url, file)
            findings, file_is_whole = self._in_a_child(Task.VERIFY, job)
            if backups and findings:
                sound = all(each.ok for each in findings)
                findings.append(self._about_the_file(backups, file_is_whole, sound))
        ok = all(each.ok for each in findings)
        message = Text("全部完整", "Everything is whole")
        if not findings:
            message = Text("還沒有任何事件", "There are no incidents yet")
        elif not ok:
            message = Text("發現問題", "Something is wrong")
        return self._keep(Task.VERIFY, Report(ok, message, tuple(findings)))

    def _about_the_file(self, backups: Backups, whole: bool, post_is_whole: bool) -> Finding:
        if whole:
            return Finding(_TODAYS, True, Text("完整", "Whole"))
        if post_is_whole and not backups.error:
            backups.run_round(read_back=True)
        if backups.error:
            cause = trouble_of(backups.error)
            message = Text(f"無法備份：{cause.zh}", f"The folder cannot be used: {cause.en}")
        elif post_is_whole:
            message = Text(
                "有損壞，已重新做了一份。建議換一支隨身碟",
                "It was damaged, and has been made again. Consider another USB stick",
            )
        else:
            message = Text("也有損壞。請保留較早的備份", "Damaged too. Keep the earlier backups")
        return Finding(_TODAYS, False, message)

    def restore(self, path: Path) -> Report:
        with self._doing(Task.RESTORE):
            outcome = self._in_a_child(Task.RESTORE, RestoreJob(self._post.log.engine.url, path))
            if not isinstance(outcome, Report):
                raise Problem(*outcome).inside("file", BACKUP)
            for incident_id in filter(None, (each.incident_id for each in outcome.findings)):
                # Unlike an archive's, this incident goes on, so it is loaded as at a start.
                self._post.incident(incident_id)
                self._post.adopt(incident_id)
        logger.warning("%s events were restored", outcome.added, extra={"event": "restored"})
        return self._keep(Task.RESTORE, outcome)

    def _keep(self, task: Task, report: Report) -> Report:
        self.reports[task] = (self._post.clock(), report)
        return report
