"""The pages and the API's routes for backing up, verifying and restoring.

Planning may back up and verify from any device. Choosing a folder and restoring read and write the
laptop's own files, so they are for a browser on the laptop.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

from flask import Blueprint, request

from dashboard.api import json_body
from dashboard.guard import language, on_the_laptop, require
from dashboard.keeping.backup_tasks import BACKUP, BackupTasks
from dashboard.keeping.drives import find_backups, plugged_in
from dashboard.keeping.scratch import scratch_folder
from dashboard.pages import Door
from dashboard.routes.aside import Aside
from dashboard.routes.bodies import receive
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from layouts.kit.viewer import Viewer
from layouts.pages.backups import Laptop, advice, backups_page
from layouts.pages.restore import restore_page
from state.backups import Drive, Report, Task
from state.post import Post
from state.refusal import Conflict, Forbidden
from state.roles import Role
from state.staff.closing import is_closed

MOST_GIGABYTES = 16
_LONGEST_PATH = 1000

_ON_THE_LAPTOP = Text(
    "這只能在指揮所的筆電上做：請在筆電開啟啟動時印出的連結。",
    "This is done on the post's own laptop. Open the link that it printed as it started.",
)
_ON_THE_SERVER = Text(
    "這套系統架在代理伺服器後面，備份位置與還原由管理者在伺服器上設定。",
    "This installation is behind a proxy, so its administrator chooses the folder and restores, "
    "on the server.",
)


@dataclass(frozen=True)
class BackupRoutes:
    post: Post
    tasks: BackupTasks
    demo: bool
    behind_proxy: bool
    # A drive that is slow to answer must not hold up documents, so this has a queue of its own.
    aside: Aside = field(default_factory=Aside)

    def elsewhere(self) -> Text | None:
        """Says where a folder is chosen, or returns None if the caller is on the laptop."""
        if self.behind_proxy:
            return _ON_THE_SERVER
        return None if on_the_laptop() else _ON_THE_LAPTOP

    def admit(self, *, laptop_only: bool = False) -> None:
        require(Role.PLANNING)
        if self.demo:  # The demo's devices must learn nothing of the real incidents.
            raise Conflict("示範模式不提供備份", "the demo gives no backups")
        if laptop_only and (where := self.elsewhere()):
            raise Forbidden(*where)

    def drives(self) -> list[Drive]:
        return [] if self.elsewhere() else self.aside(plugged_in)

    def laptop(self) -> Laptop:
        status, drives, elsewhere = self.tasks.folder.status(), self.drives(), self.elsewhere()
        if elsewhere:
            status = replace(status, folder=None)
        elif status.folder and not any(status.folder.is_relative_to(e.path) for e in drives):
            status = replace(status, on_the_same_disk=self.aside(self.tasks.folder.shares_the_disk))
        return Laptop(status, drives, elsewhere, self.tasks.running, self.post.clock())

    def status(self) -> Json:
        status = self.tasks.folder.status()
        # Behind a proxy another worker may be the one that backs up.
        unprotected = status.state == "failing" or (status.state == "off" and not self.behind_proxy)
        needed = unprotected and not all(map(is_closed, self.post.incidents()))
        return {
            "state": status.state,
            "folder": str(status.folder) if status.folder and not self.elsewhere() else None,
            "backed_up_at": status.last and status.last.isoformat(),
            "advice": advice(_viewer(), self.laptop()) if needed else None,
        }


def _viewer() -> Viewer:
    return Viewer(Role.PLANNING, None, language())


def _path(typed: object, name: str, label: Text) -> Path:
    # Windows' "Copy as path" puts quotes round a path.
    text = typed.strip().strip('"') if isinstance(typed, str) else ""
    if 0 < len(text) <= _LONGEST_PATH and text.replace("\u3000", " ").isprintable():
        path = Path.home() / text[2:] if text.startswith("~/") else Path(text)
        if path.is_absolute():
            return path
    example = Path.home() / "backups"
    raise Problem(
        f"{label.zh}：請輸入完整的路徑，例如 {example}",
        f"{label.en}: give the whole path, such as {example}",
        name,
    )


def _as_json(report: Report) -> Json:
    lang = language()
    findings = [
        {
            "name": each.name.to(lang),
            "ok": each.ok,
            "message": each.message.to(lang),
            "incident": each.incident_id,
        }
        for each in report.findings
    ]
    return {"ok": report.ok, "message": report.message.to(lang), "findings": findings}


def page_blueprint(routes: BackupRoutes, door: Door) -> Blueprint:
    pages, tasks = Blueprint("backups", __name__), routes.tasks

    @pages.get("/backups")
    def backups() -> str:
        routes.admit()
        return door.page(backups_page(_viewer(), routes.laptop(), tasks.reports.get(Task.VERIFY)))

    @pages.get("/restore")
    def restore() -> str:
        routes.admit()
        laptop = routes.laptop()
        folders = [each for drive in laptop.drives for each in (drive.folder, drive.path)]
        folders += filter(None, [laptop.status.folder])
        found = routes.aside(lambda: find_backups(folders, tasks.folder.data))
        report = tasks.reports.get(Task.RESTORE)
        return door.page(restore_page(_viewer(), laptop, found, routes.post.log.heads(), report))

    return pages


def blueprint(routes: BackupRoutes) -> Blueprint:
    api, tasks = Blueprint("backups", __name__, url_prefix="/api/v1/backups"), routes.tasks

    @api.get("")
    def status() -> Json:
        require(Role.PLANNING)
        if routes.demo:
            return {"state": "off", "folder": None, "backed_up_at": None, "advice": None}
        return routes.status()

    @api.post("")
    def back_up() -> Json:
        routes.admit()
        tasks.back_up()
        return routes.status()

    @api.post("/folder")
    def choose() -> Json:
        routes.admit(laptop_only=True)
        typed, label = json_body().get("folder", ""), Text("備份資料夾", "Backup folder")
        tasks.choose(None if typed is None else _path(typed, "folder", label))
        return routes.status()

    @api.post("/verify")
    def verify() -> Json:
        routes.admit()
        return _as_json(tasks.verify())

    @api.post("/restore")
    def restore() -> Json:
        routes.admit(laptop_only=True)
        if "file" in request.args:
            report = tasks.restore(_path(request.args["file"], "file", BACKUP))
        else:
            with scratch_folder() as folder:
                with (folder / "backup").open("wb") as file:
                    receive(file, MOST_GIGABYTES << 10, "file", BACKUP)
                report = tasks.restore(folder / "backup")
        return _as_json(report) | {"added": report.added}

    return api
