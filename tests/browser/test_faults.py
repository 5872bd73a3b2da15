"""What a tablet shows and does when the post's disk, the link or the laptop fails."""

import resource
import shutil
import sys

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import downloaded, go, live, log, press, save, shown
from tests.kit.running.served import Served, eventually

# Its clock is a day fast, and the test can put it forward.
WRONG_CLOCK = "{ const real = Date.now; window.ahead = 864e5; Date.now = () => real() + ahead; }"
TYPE_LINES = """(count) => {
  const box = document.querySelector("[data-current] .line-box");
  for (let number = 0; number < count; number++) {
    box.elements.text.value = `第 ${number} 則`;
    box.requestSubmit();
    window.ahead += 3600e3 / count;
  }
}"""


def test_a_tablet_with_a_wrong_clock_and_an_hours_200_entries_catches_up(devices, incident):
    tablet = devices.open(incident, "lead", group="logistics", script=WRONG_CLOCK)
    tablet.context.set_offline(True)
    tablet.evaluate(TYPE_LINES, 200)
    expect(tablet.locator("#outbox-button")).to_have_text("◔ 200 筆待送")
    tablet.context.set_offline(False)
    expect(tablet.locator("#outbox-button")).to_have_text("✓ 都已儲存", timeout=90_000)
    assert incident.typed_lines() == [f"第 {number} 則" for number in range(200)]
    assert all(each["happened_at"] <= each["recorded_at"] for each in incident.events())
    expect(go(live(tablet), "forms/9")).to_contain_text("第 199 則")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs prlimit")
def test_a_full_disk_shows_nothing_as_saved_and_a_spare_laptop_gets_what_its_backup_lacks(
    devices, tmp_path
):
    with Served(tmp_path) as served:
        incident = served.open()
        tablet, state = devices.open(incident, "planning"), "#outbox-button"
        limit = resource.prlimit(served.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(served.process.pid, resource.RLIMIT_FSIZE, (0, limit[1]))
        log(tablet, "磁碟滿了")
        expect(go(tablet, "devices")).to_contain_text("上一筆寫入失敗")
        expect(tablet.locator(state)).to_have_text("◔ 1 筆待送")
        assert incident.typed_lines() == []
        resource.prlimit(served.process.pid, resource.RLIMIT_FSIZE, limit)
        expect(tablet.locator(state)).to_have_text("✓ 都已儲存")

        (tmp_path / "backup").write_bytes(
            downloaded(tablet, lambda: press(shown(tablet), "下載備份"))
        )
        press(go(tablet, "forms/8"), "＋ 單位報到")
        save(tablet, name="備份之後", people=7)
        go(tablet, "")
        log(tablet, "也在備份之後")
        tablet.evaluate("post.tray.queue({type: 'alarm.raise', data: {kind: 'evacuate'}})")
        eventually(lambda: len(incident.events()) >= 5)
        expect(tablet.locator(state)).to_have_text("✓ 都已儲存")

        served.kill()
        log(tablet, "筆電壞掉時")
        tablet.evaluate("post.tray.queue({type: 'log.strike', data: {entry: '2'}})")
        shutil.rmtree(served.data)
        assert served.run("restore", tmp_path / "backup").returncode == 0
        served.start()
        eventually(lambda: len(incident.typed_lines()) == 3, 60)
        assert incident.typed_lines() == ["磁碟滿了", "也在備份之後", "筆電壞掉時"]
        assert (incident.form(8)["totals"]["people"], incident.get("crews")["alarm"]) == (7, None)
        tablet.click(state)
        for words in ("不會自動重送", "編號現在可能指向另一筆"):
            expect(tablet.locator("#tray .refused", has_text=words)).to_have_count(1)
