"""The settings that the browser's scripts get with a page: its editors and translated texts."""

from datetime import datetime

from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.record import editors
from layouts.city.changes import WORDS as CHANGE_WORDS
from layouts.kit.blocks import milliseconds
from layouts.kit.viewer import Viewer
from layouts.pages.device_words import DEVICE_WORDS
from layouts.pages.runs import KEPT_FOR_THE_NEXT
from layouts.panels.picks import standard_picks
from layouts.people.words import WORDS as PEOPLE_WORDS
from state.command import COMMANDS, Command
from state.roles import LONGEST_NAME
from state.undo import UNDOABLE

# The commands that sign something. When any other refused command is corrected and sent again, it
# keeps the time of its first saving, because what it reports happened then. A refused signature was
# never given, so it takes the time at which it is sent again.
_SIGNATURES = frozenset(
    {
        "form.sign",
        "handover.accept",
        "handover.force",
        "incident.close",
        "quick.issue",
        "report.issue",
    }
)

_WORDS = {
    "save": Text("儲存", "Save"),
    "send": Text("送出", "Send"),
    "saveAndNext": Text("儲存，下一筆", "Save and next"),
    "previous": Text("第 {} 筆", "No. {}"),
    "nothingNew": Text(
        "這一筆還沒有輸入任何內容。仍要再新增一筆嗎？",
        "Nothing has been typed for this one. Add it anyway?",
    ),
    "morePicks": Text("更多 ▾", "More ▾"),
    "fewerPicks": Text("收起 ▴", "Fewer ▴"),
    "undoTap": Text("↶ 復原", "↶ Undo"),
    "neverSaved": Text("已取消，原本那一筆沒有存入", "Cancelled: it had not been saved"),
    "undone": Text("✓ 已復原", "✓ Undone"),
    "arrival_confirmed": Text("✓ 報到完成", "✓ You are checked in"),
    "arrival_rejected": Text("✕ 報到被退回", "✕ Your check-in was sent back"),
    "waitAt": Text("請到這裡待命", "Please wait at"),
    "yourChannel": Text("無線電頻道", "Your radio channel"),
    "askWhere": Text("待命地點請問報到處", "Ask the desk where to wait"),
    "seeTheDesk": Text("請到報到處說明", "Please go to the check-in desk"),
    "keepOpen": Text(
        "請保持這個畫面開著，確認後會顯示待命地點",
        "Keep this page open. It will show where to wait",
    ),
    "noNews": Text(
        "目前連不上指揮所，請以報到處為準", "The post cannot be reached. Go by what the desk says"
    ),
    "close": Text("關閉", "Close"),
    "discard": Text("捨棄", "Discard"),
    "confirmDiscard": Text("捨棄這筆尚未儲存的資料？", "Discard this unsaved entry?"),
    "draft": Text("已帶回上次未送出的草稿", "Your unsent draft is back"),
    "draftOffer": Text("帶回上次未送出的：{}", "Bring back what was not sent: {}"),
    "more": Text("更多欄位", "More fields"),
    "late": Text("補登：這是較早發生的事", "Late entry: this happened earlier"),
    "parked": Text("未送出：{}", "Not sent: {}"),
    "ownClock": Text(
        "這台裝置的時鐘與指揮所相差 {} 分。畫面與紀錄都用指揮所的時間",
        "This device's clock is {} min off the post's. Screens and entries use the post's time",
    ),
    "acceptClock": Text(
        "只有在筆電原本走快、現在已經調對時才這麼做。之後的紀錄改用筆電的時間，熱區倒數不變。確定嗎？",
        "Do this only if the laptop's clock had been fast and is now right. Later entries use its "
        "time, and crews' countdowns stay as they are. Go ahead?",
    ),
    "addRow": Text("＋ 新增一列", "＋ Add a row"),
    "removeRow": Text("移除這一列", "Remove this row"),
    "required": Text("{}：必須填寫", "{}: Required"),
    "now": Text("現在", "Now"),
    "minutesAgo": Text("{} 分前", "{} min ago"),
    "inMinutes": Text("{} 分後", "In {} min"),
    "inHours": Text("{} 小時後", "In {} h"),
    "less": Text("減一", "One fewer"),
    "plus": Text("加一", "One more"),
    "waiting": Text("◔ 等待送出", "◔ Waiting"),
    "saved": Text("✓ 已儲存", "✓ Saved"),
    "refused": Text("✕ 未儲存", "✕ Not saved"),
    "handedIn": Text("✓ 已送達，請到報到處確認", "✓ Received. Please see the desk"),
    "countWaiting": Text("◔ {} 筆待送", "◔ {} waiting"),
    "countRefused": Text("✕ {} 筆未儲存", "✕ {} not saved"),
    "allSaved": Text("✓ 都已儲存", "✓ All saved"),
    "outbox": Text("這台裝置送出的資料", "Entries from this device"),
    "nothingSent": Text("還沒有送出資料", "Nothing has been sent yet"),
    "fix": Text("修正", "Fix"),
    "theirs": Text("保留 {} 的：", "Keep {}'s: "),
    "yours": Text("改用我的：", "Use mine: "),
    "blank": Text("（空白）", "(blank)"),
    "storageFull": Text(
        "這台裝置無法暫存，資料尚未送出。請抄下內容並換一台裝置。",
        "This device cannot store the entry, and it was not sent. Note it down and use another.",
    ),
    "stale": Text(
        "連線中斷，畫面停在 {}，不是最新狀況。",
        "Link lost. This screen stopped at {} and is not current.",
    ),
    "staleKeepWorking": Text(
        "可以繼續輸入，連線恢復後會依序送出。", "Keep working: entries are sent when it is back."
    ),
    "signedOut": Text(
        "這台裝置已被撤銷，畫面不再更新。未送出的資料會保留。",
        "This device has been revoked and is no longer updated. Unsent entries are kept.",
    ),
    "joinAgain": Text("重新加入", "Join again"),
    "needsLink": Text("這個功能需要連線", "This needs the link"),
    "askName": Text("現在是誰在使用這台裝置？", "Who is using this device now?"),
    "nameTooLong": Text("姓名：最多 {} 個字", "Name: at most {} characters"),
    "notTheSigner": Text(
        "簽名須與登記的接任者「{}」相同。登記有誤時，請取消這筆交接再重新發起。",
        'The signature must match the successor, "{}". If that is wrong, withdraw the handover '
        "and start another.",
    ),
    "offerName": Text(
        "{} 已接任。這台裝置之後的紀錄與命令，改用這個姓名嗎？",
        "{} has taken over. Put this name on this device's entries and orders from now on?",
    ),
    "acknowledge": Text("收到", "Acknowledge"),
    "alarmUnsent": Text(
        "⚠ 命令還沒確認送達。請立即用無線電與哨音。",
        "⚠ The order is not known to have arrived. Use the radio and the whistle now.",
    ),
    "maydayUnsent": Text(
        "⚠ MAYDAY 沒有送出！立即用無線電呼叫。", "⚠ MAYDAY has not been sent. Use the radio now."
    ),
    "addNames": Text("加姓名，可貼上多個", "Add a name, or paste several"),
    "alarmMayHaveGone": Text(
        "不會再重送，但先前那一次可能已經送達。連線恢復後若看到警報，請解除。",
        "It will not be sent again, but an earlier try may have arrived. "
        "If the alarm shows once the link is back, lift it.",
    ),
    "alarmWithdraw": Text("不要再送", "Do not send it"),
    "listMoved": Text(
        "沒有送出：清單剛變動，請看清楚再按一次",
        "Not sent: the list just moved. Check, and tap again",
    ),
    "making": Text("正在產生文件…", "Making the document…"),
    "missingCharacters": Text(
        "PDF 的字型沒有這些字，已印成〔U+編碼〕。ODT 檔保有原字：{}",
        "The PDF's font lacks these, so their codes are printed. The ODT keeps them: {}",
    ),
    "copied": Text("✓ 已複製", "✓ Copied"),
    "copyByHand": Text("請長按上方文字複製", "Press and hold the text above to copy it"),
    "ok": Text("確定", "OK"),
    "timeUnknown": Text("無法計時，請自行看錶", "No countdown: keep the time yourself"),
    "done": Text("完成", "Done"),
    "cancel": Text("取消", "Cancel"),
    "undo": Text("復原", "Undo"),
    "removePoint": Text("刪除此點", "Remove point"),
    "typeIn": Text("輸入數值…", "Type it in…"),
    "tapCorners": Text("依序點出每個轉角，可拖曳調整", "Tap each corner in turn. Drag to adjust"),
    "dragCorners": Text("拖曳圓點；拖曳 ＋ 可加點", "Drag a point. Drag a ＋ to add one"),
    "tapPlace": Text("在圖上點一下位置", "Tap the place on the map"),
    "dragHandles": Text("拖曳圓點調整", "Drag the handles to adjust"),
    "dragPlan": Text(
        "拖曳中心移動；拖曳角落縮放與旋轉", "Drag the middle to move, a corner to size and turn"
    ),
    "crossed": Text("邊線交叉了，請拖開或復原", "The edges cross. Drag them apart, or undo"),
    "confirmDrawing": Text("捨棄還沒完成的圖形？", "Discard the unfinished drawing?"),
    "handle": Text("控制點", "Handle"),
    "hot": Text("熱", "Hot"),
    "warm": Text("暖", "Warm"),
    "cold": Text("冷", "Cold"),
    "grid": Text("TWD97 格線 {} m", "TWD97 grid, {} m"),
    "pictureLost": Text(
        "這張圖片已不在這台裝置上，請重新選取",
        "The picture is no longer on this device. Choose it again",
    ),
    "pictureHeld": Text(
        "這台裝置目前無法暫存圖片。送出之前，請不要關閉或重新整理這一頁。",
        "This device cannot store the picture just now. Do not close or reload this page until it "
        "has been sent.",
    ),
    "pictureUnreadable": Text(
        "讀不到這個檔案：{}。請重新選取。", "This file cannot be read: {}. Choose it again."
    ),
    "picturesStuck": Text(
        "讀不到暫存的圖片，所以還沒送出。請重新整理這一頁，再看看待送清單。",
        "A stored picture cannot be read, so it has not been sent. Reload this page, then check "
        "what is still waiting.",
    ),
    "soundOff": Text("沒有聲音，點一下畫面開啟警報聲", "No sound. Tap anywhere to hear alarms"),
    "importOf": Text("匯入：{}", "Import: {}"),
    "importLimits": Text(
        "CSV、TSV、XLSX、XLS、ODS、JSON、GeoJSON、KML；最大 64 MB、10 萬列",
        "CSV, TSV, XLSX, XLS, ODS, JSON, GeoJSON or KML, up to 64 MB and 100,000 rows",
    ),
    "chooseFile": Text("選擇檔案…", "Choose a file…"),
    "pasteCells": Text("或貼上儲存格，連標題列一起", "Or paste cells, with their headings"),
    "sheet": Text("工作表 ", "Sheet "),
    "notRead": Text("（不匯入）", "(not read)"),
    "row": Text("第 {} 列：", "Row {}: "),
    "moreProblems": Text("…另有 {} 項", "…and {} more"),
    "warnings": Text("△ {} 項提醒", "△ Warnings: {}"),
    "totals": Text("各列合計：{}", "The rows add to: {}"),
    "skipErrors": Text("略過有錯的 {} 列", "Leave out the {} rows with errors"),
    "importRows": Text("匯入 {} 列", "Import {} rows"),
    "importCut": Text(
        "沒有收到回應。請再試一次，不會重複匯入",
        "No answer came. Try again: nothing is imported twice",
    ),
    "rows_added": Text("新增 {}", "{} new"),
    "rows_updated": Text("更新 {}", "{} updated"),
    "rows_known": Text("已存在 {}", "{} already here"),
    "rows_replaced": Text("取代舊回報 {}", "{} earlier rows replaced"),
    "rows_dropped": Text("取代現有的 {} 則狀況", "replaces the {} injects here"),
    "taken": Text("✓ 已匯入 {} 則", "✓ {} taken in"),
    "takenBefore": Text("，另 {} 則先前已有", ", and {} were here already"),
    "resending": Text(
        "指揮所的資料是從備份還原的，正在補送 {} 筆",
        "The post was restored from a backup. Sending {} entries again",
    ),
    "lostInRestore": Text(
        "這筆在還原備份時遺失，不會自動重送。請對照畫面，必要時重做。",
        "This was lost when a backup was restored, and is not sent again by itself. "
        "Check the screen, and do it again if it is needed.",
    ),
    "sendAgain": Text("再送一次", "Send it again"),
    "noAddress": Text(
        "查不到這個地點，仍可照樣儲存", "This place was not found. It can still be saved"
    ),
    "nearestAddress": Text("最近的門牌：{}", "Nearest address: {}"),
    "backedUp": Text("✓ 已備份", "✓ Backed up"),
    "uploading": Text("上傳中 {}%", "Uploading, {}%"),
    "minutes": Text("{} 分", "{} min"),
    "seconds": Text("{} 秒", "{} s"),
    "hours": Text("{} 小時", "{} h"),
    "days": Text("{} 天", "{} d"),
    "title": Text("前進指揮所", "Forward command post"),
}


def _late_fields(command: Command) -> list[str]:
    """Returns the fields that only a late entry needs, which an editor hides until asked."""
    times = ["at", "ended_at", "lifted_at"] if command.may_be_late else []
    names = ["out_at"] if command.type == "crew.add" else times
    return [name for name in names if name in command.declared]


def settings(viewer: Viewer, now: datetime) -> Json:
    commands = {
        command.type: {
            "title": viewer.of(command.title),
            "edits": command.edits,
            "signs": command.type in _SIGNATURES,
            "fields": editors(command.declared, viewer.lang),
            "late": _late_fields(command),
            "folded": command.folded,
            "kept": KEPT_FOR_THE_NEXT.get(command.type),
            "undoable": UNDOABLE[command.type].fields if command.type in UNDOABLE else None,
        }
        for command in COMMANDS.values()
        if viewer.may(command)
    }
    return {
        "lang": viewer.lang,
        "now": milliseconds(now),
        "commands": commands,
        "longestName": LONGEST_NAME,
        "picks": standard_picks(viewer),
        "words": {
            name: viewer.of(text)
            for name, text in (_WORDS | PEOPLE_WORDS | DEVICE_WORDS | CHANGE_WORDS).items()
        },
    }
