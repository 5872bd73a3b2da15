"""The page on which a spare laptop takes over from a backup."""

from collections.abc import Mapping
from datetime import datetime
from urllib.parse import urlencode

from dash.development.base_component import Component

from forms.fields.times import roc
from layouts.kit import html
from layouts.kit.blocks import badge, card, line_with, notice
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from layouts.pages.backups import RESTORE, TITLE, Laptop, age, findings, page, task_button, verdict
from state.backups import FoundBackup, Report

_MOST_NAMES = 4


def restore_page(
    viewer: Viewer,
    laptop: Laptop,
    found: list[FoundBackup],
    here: Mapping[str, int],
    restored: tuple[datetime, Report] | None,
) -> Component:
    """`here` has the number of each local incident's last event."""
    if laptop.elsewhere:
        where = html.P(viewer.of(laptop.elsewhere), className="card", **attributes(data_spot="no"))
        return page(viewer, RESTORE, laptop, where)
    return page(
        viewer,
        RESTORE,
        laptop,
        _restored(viewer, *restored) if restored else html.Div(**attributes(data_spot="restored")),
        _found(viewer, laptop, found, here),
    )


def _restored(viewer: Viewer, at: datetime, report: Report) -> Component:
    say = viewer.say
    tablets = say(
        "這台筆電若使用原筆電的位址，平板會自動連回，並補送備份之後輸入的資料。"
        "備份之後才加入的裝置要重新加入；原筆電自己在備份之後輸入的資料要重填。",
        "If this laptop has the old one's address, tablets reconnect by themselves and resend what "
        "was entered after the backup. A device that joined since then must join again, and what "
        "was typed on the old laptop since then must be typed again.",
    )
    secure = say(
        "平板若用加密連線，這台筆電也要啟用，並載入原筆電的憑證 ›",
        "If tablets use https, this laptop needs it too, with the old laptop's authority ›",
    )
    return card(
        [verdict(viewer, report), html.Span(roc(at), className="count")],
        findings(viewer, report, opens=True),
        notice(tablets) if report.added else None,
        html.P(html.A(secure, href="/trust")) if report.added else None,
        spot="restored",
    )


def _backup(
    viewer: Viewer, laptop: Laptop, backup: FoundBackup, here: Mapping[str, int], newest: bool
) -> Component:
    """`newest` says that no other backup has a later entry of the same incident."""
    say, path = viewer.say, backup.path
    drive = next((each for each in laptop.drives if path.is_relative_to(each.path)), None)
    place = html.Small(f"{drive.name} › {path.name}" if drive else str(path), className="muted")
    if backup.problem:
        unreadable = say("△ 無法讀取：", "△ Unreadable: ") + viewer.of(backup.problem)
        return line_with([html.P(unreadable, className="faulty"), place])
    names = say("、", ", ").join(each.name for each in backup.incidents[:_MOST_NAMES])
    if (more := len(backup.incidents) - _MOST_NAMES) > 0:
        names += say(f"，另 {more} 件", f", and {more} more")
    last = say("最後一筆：", "Last entry: ") + age(viewer, backup.incidents[0].last_at, laptop.now)
    known = all(here.get(each.id, 0) >= each.events for each in backup.incidents)
    tag = None
    if known or newest:
        tag = (
            badge(say("這台已有", "Already here"))
            if known
            else badge(say("最新", "Newest"), "busy")
        )
    # Once tablets have written to an earlier log, the later backup can no longer be added to it.
    earlier = say(
        "這不是最新的備份。還原並繼續作業之後，就不能再改用較新的備份。仍要還原嗎？",
        "This is not the newest backup. Once work has gone on from it, a newer one can no longer "
        "be restored. Restore it anyway?",
    )
    restore = task_button(
        say("還原", "Restore"),
        f"/restore?{urlencode({'file': path})}",
        style="primary" if newest and not known else "",
        question="" if newest or known else earlier,
    )
    return line_with([html.P([html.B(names), " ", tag]), html.P(last), place], restore)


def _newest(found: list[FoundBackup]) -> list[FoundBackup]:
    """Returns the backups whose latest incident is in none that comes before them.

    A stick that two laptops have used therefore offers the newest backup of each.
    """
    newest: list[FoundBackup] = []
    seen: set[str] = set()
    for backup in found:
        if backup.incidents and backup.incidents[0].id not in seen:
            newest.append(backup)
            seen |= {each.id for each in backup.incidents}
    return newest


def _found(
    viewer: Viewer, laptop: Laptop, found: list[FoundBackup], here: Mapping[str, int]
) -> Component:
    say = viewer.say
    # A file that cannot be read stays in sight, because it may be the newest.
    newest = _newest(found)
    shown = [*newest, *(each for each in found if each.problem)]

    def listing(backups: list[FoundBackup]) -> Component:
        lines = [_backup(viewer, laptop, each, here, each in newest) for each in backups]
        return html.Ul(lines, className="records")

    content: list[Child] = [listing(shown)]
    if older := [each for each in found if each not in shown]:
        more = say(f"較早的備份（{len(older)}）", f"Earlier backups ({len(older)})")
        content.append(html.Details([html.Summary(more), listing(older)]))
    if not found:
        names = say("、", ", ").join(each.name for each in laptop.drives)
        none = say(f"在 {names} 找不到備份。", f"No backup was found on {names}. ") if names else ""
        plug = say(
            "請插上原筆電的隨身碟，備份會出現在這裡。",
            "Plug in the old laptop's USB stick, and its backups show here.",
        )
        content = [html.P(none + plug)]
    choose = html.Button(
        say("選擇檔案…", "Choose a file…"), type="button", **attributes(data_restore_file="")
    )
    adds = say(
        "還原只會加入這台筆電沒有的紀錄，不會覆蓋任何資料。",
        "Restoring only adds what this laptop lacks. It overwrites nothing.",
    )
    title = say("找到的備份", "Backups found")
    return card(title, *content, notice(adds), actions=[choose], spot="found")


def backup_link(viewer: Viewer, empty: bool) -> Component:
    """Returns the first screen's line that leads to restoring, and to backups if there is data."""
    restoring = html.A(viewer.of(RESTORE) + " ›", href="/restore")
    why = viewer.say("接替故障的筆電時", "To take over from a laptop that failed")
    line = [restoring, html.Span(why, className="muted")]
    if not empty:
        line = [html.A(viewer.of(TITLE) + " ›", href="/backups"), restoring]
    return html.P(line, className="preparation")
