"""The page on which planning chooses where backups go, backs up at once, and verifies."""

from datetime import datetime
from typing import NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.text import several
from forms.fields.times import roc
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import badge, card, dotted, line_with, notice
from layouts.kit.components import Child, Input, attributes
from layouts.kit.trees import as_json
from layouts.kit.viewer import Viewer
from layouts.pages import frame
from state.backups import BackupStatus, Drive, Report, Task

TITLE = Text("備份", "Backups")
RESTORE = Text("從備份還原", "Restore from a backup")
_DOWNLOAD = Text("下載備份", "Download a backup")


class Laptop(NamedTuple):
    """What the caller may know of the laptop."""

    status: BackupStatus
    drives: list[Drive]
    elsewhere: Text | None  # Where a folder is chosen, if it cannot be from this device.
    running: Task | None
    now: datetime


def task_button(
    label: str, path: str, body: Json | None = None, style: str = "", question: str = ""
) -> Component:
    """Returns a button that assets/scripts/panels/backups.js posts to /api/v1/backups`path`."""
    task = as_json({"path": path, "body": body, "question": question})
    return html.Button(label, type="button", className=style or None, **attributes(data_task=task))


def age(viewer: Viewer, moment: datetime, now: datetime) -> str:
    """Returns a time, and how long ago that was."""
    minutes = int((now - moment).total_seconds() // 60)
    if minutes < -2:  # This laptop's clock is behind the other's, so the age is not known.
        return roc(moment)
    if minutes < 1:
        ago = Text("剛剛", "just now")
    elif minutes < 120:
        ago = Text(f"{minutes} 分鐘前", f"{minutes} min ago")
    elif minutes < 48 * 60:
        ago = Text(f"{minutes // 60} 小時前", f"{minutes // 60} hours ago")
    else:
        ago = Text(f"{minutes // 1440:,} 天前", f"{several(minutes // 1440, 'day')} ago")
    return viewer.say(f"{roc(moment)}（{ago.zh}）", f"{roc(moment)} ({ago.en})")


def page(viewer: Viewer, title: Text, laptop: Laptop, *content: Child) -> Component:
    """Returns a page whose children the browser replaces, by `data-spot`, as they change."""
    working = laptop.running and viewer.of(laptop.running.label)
    return html.Main(
        [
            html.Header([html.H1(viewer.of(title)), frame.language_switch(viewer)]),
            html.P(html.A(viewer.say("‹ 回到事件", "‹ Back to incidents"), href="/")),
            html.Div(
                [
                    html.P(
                        [working, html.Progress()] if working else None,
                        className="working",
                        role="status",
                        **attributes(data_spot="working"),
                    ),
                    *content,
                ],
                className="backups",
            ),
        ],
        className="door",
    )


def findings(viewer: Viewer, report: Report, opens: bool = False) -> Component:
    lines = [
        line_with(
            [
                html.B(viewer.of(each.name)),
                html.P(
                    f"{'✓' if each.ok else '△'} {viewer.of(each.message)}",
                    className="whole" if each.ok else "faulty",
                ),
            ],
            button(
                viewer.say("開啟", "Open"), {"visit": f"/incidents/{each.incident_id}"}, "primary"
            )
            if opens and each.incident_id
            else None,
        )
        for each in report.findings
    ]
    return html.Ul(lines, className="records")


def backups_page(
    viewer: Viewer, laptop: Laptop, verified: tuple[datetime, Report] | None
) -> Component:
    restoring = html.A(viewer.of(RESTORE) + " ›", href="/restore")
    return page(
        viewer,
        TITLE,
        laptop,
        _state(viewer, laptop),
        _where(viewer, laptop),
        None if laptop.elsewhere else _other_folder(viewer),
        _verifying(viewer, verified),
        html.P(restoring, className="preparation", **attributes(data_spot="restore")),
    )


def _state(viewer: Viewer, laptop: Laptop) -> Component:
    say, status = viewer.say, laptop.status
    sign = {
        "on": badge(say("✓ 每分鐘備份", "✓ Every minute"), "good"),
        "off": badge(say("△ 沒有備份", "△ Off"), "warn"),
        "failing": badge(say("△ 備份失敗", "△ Failing"), "warn"),
    }[status.state]
    if status.last:
        said = say("上次備份：", "Last backup: ") + age(viewer, status.last, laptop.now)
    elif status.state == "on":
        said = say("開設事件後就會開始備份。", "Backups begin once there is an incident.")
    else:
        said = say(
            "筆電若故障，沒有備份的資料會遺失。",
            "If the laptop fails, whatever is not backed up is lost.",
        )
    same_disk = say(
        "這個資料夾和資料在同一顆磁碟上，筆電故障時會一起遺失。請改用隨身碟。",
        "This folder is on the same disk as the data, and would be lost with it. Use a USB stick.",
    )
    trouble = status.trouble and say("備份資料夾：", "Backup folder: ") + viewer.of(status.trouble)
    return card(
        [say("自動備份", "Automatic backup"), " ", sign],
        notice(trouble, "warn") if trouble else None,
        html.P(said),
        notice(str(status.folder)) if status.folder else None,
        notice(same_disk, "warn") if status.on_the_same_disk else None,
        html.Div(
            [
                None
                if status.state == "off"
                else task_button(say("立即備份", "Back up now"), "", style="primary"),
                button(viewer.of(_DOWNLOAD), {"download": "/api/v1/backup"}),
                _stop_button(viewer) if status.folder else None,
            ],
            className="actions",
        ),
        spot="state",
    )


def _stop_button(viewer: Viewer) -> Component:
    question = viewer.say(
        "停止自動備份？已有的備份會保留。", "Stop backing up? The backups made so far are kept."
    )
    return task_button(viewer.say("停止", "Stop"), "/folder", {"folder": None}, question=question)


def _drive(viewer: Viewer, drive: Drive, status: BackupStatus) -> Component:
    say = viewer.say
    free = f"{drive.free / 2**30:,.1f} GB" if drive.free >> 30 else f"{drive.free >> 20} MB"
    inside = say("可能是筆電內建的磁碟", "may be inside the laptop")
    facts = dotted(say(f"可用 {free}", f"{free} free"), "" if drive.removable else inside)
    action: Child = task_button(
        say("備份到這裡", "Back up here"),
        "/folder",
        {"folder": str(drive.folder)},
        "primary" if drive.removable and status.state != "on" else "",
    )
    if not drive.writable:
        action = badge(say("唯讀", "Read-only"))
    elif status.state == "on" and status.folder and status.folder.is_relative_to(drive.path):
        action = badge(say("✓ 使用中", "✓ In use"), "good")
    return line_with([html.B(drive.name), notice(facts)], action)


def _where(viewer: Viewer, laptop: Laptop) -> Component:
    say, title = viewer.say, viewer.say("備份位置", "Where backups go")
    if laptop.elsewhere:
        return card(title, notice(viewer.of(laptop.elsewhere)), spot="drives")
    drives = [_drive(viewer, each, laptop.status) for each in laptop.drives]
    given = say(
        "下次啟動若仍加上 --backups，會改回它指定的資料夾。",
        "If the next start has --backups again, its folder is used instead.",
    )
    return card(
        title,
        html.Ul(drives, className="records")
        if drives
        else html.P(
            say("請插上隨身碟，它會出現在這裡。", "Plug in a USB stick, and it shows here.")
        ),
        notice(
            say(
                "備份含有傷患的姓名與資料，而且沒有加密，請保管好隨身碟。",
                "A backup holds casualties' names and is not encrypted, so keep the stick safe.",
            )
        ),
        notice(given) if laptop.status.given else None,
        spot="drives",
    )


def _other_folder(viewer: Viewer) -> Component:
    say = viewer.say
    box = html.Label(
        [
            html.Span(say("資料夾的完整路徑", "The folder's whole path")),
            Input(name="folder", required="", autoComplete="off", spellCheck="false"),
        ],
        className="field",
    )
    use = html.Button(say("使用這個資料夾", "Use this folder"), type="submit")
    return html.Details(
        [html.Summary(say("改用其他資料夾", "Use another folder")), html.Form([box, use])],
        **attributes(data_spot="folder"),
    )


def _verifying(viewer: Viewer, verified: tuple[datetime, Report] | None) -> Component:
    say = viewer.say
    title: list[Child] = [say("檢查紀錄", "Verify the records")]
    content: list[Child] = [
        notice(
            say(
                "確認每個事件的紀錄與今天的備份檔沒有損壞、沒有被改過。其他人可以照常作業。",
                "This checks that no incident's log, nor today's backup file, is damaged or "
                "altered. Everybody can work on meanwhile.",
            )
        )
    ]
    if verified:
        at, report = verified
        title += [" ", verdict(viewer, report)]
        content = [findings(viewer, report), notice(say("檢查時間：", "Verified at ") + roc(at))]
    start = task_button(say("開始檢查", "Verify"), "/verify")
    return card(title, *content, actions=[start], spot="verify")


def verdict(viewer: Viewer, report: Report) -> Component:
    sign, tone = ("✓", "good") if report.ok else ("△", "warn")
    return badge(f"{sign} {viewer.of(report.message)}", tone)


def advice(viewer: Viewer, laptop: Laptop) -> Json:
    """Returns what planning is told while nothing is backed up, and the tap that puts it right."""
    say, failing = viewer.say, laptop.status.state == "failing"
    message = (
        say("自動備份中斷了。", "The automatic backup has stopped. ")
        if failing
        else say("這個事件還沒有備份。", "This incident is not being backed up. ")
    )
    sticks = [each for each in laptop.drives if each.removable and each.writable]
    if len(sticks) == 1:
        label = say(f"備份到 {sticks[0].name}", f"Back up to {sticks[0].name}")
        fix: Json = {"label": label, "folder": str(sticks[0].folder)}
    elif laptop.elsewhere:
        message += say("請到筆電上設定。", "Put that right on the laptop.")
        fix = {"label": viewer.of(_DOWNLOAD), "action": {"download": "/api/v1/backup"}}
    else:
        message += "" if sticks else say("請插上隨身碟。", "Plug in a USB stick.")
        fix = {"label": say("選擇備份位置", "Choose where"), "action": {"visit": "/backups"}}
    return {"message": message.strip(), "later": say("不用提醒", "Dismiss"), **fix}


def advice_slot() -> Component:
    return html.Div(id="backup-advice", role="status")
