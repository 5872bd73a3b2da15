"""Backing up and taking over on a spare laptop, with no terminal."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import downloaded, fill, go, live, log, press, save, submit
from tests.kit.running import sticks
from tests.kit.running.served import Served, eventually


@pytest.fixture
def served(tmp_path):
    (tmp_path / "usb").mkdir()
    with Served(tmp_path, command=sticks.COMMAND) as server:
        yield server
        assert "Traceback" not in server.output


def laptops_browser(devices, served):
    tab = devices.blank()
    tab.goto(served.link)
    return tab


def replace_the_laptop(served):
    """Starts an empty installation at the address of the one that was killed."""
    shutil.rmtree(served.data)
    served.start()


def test_a_spare_laptop_takes_over_from_the_stick_and_the_tablet_resends_the_rest(devices, served):
    stick, drawer = served.folder / "usb" / "KINGSTON", served.folder / "drawer"
    laptop = laptops_browser(devices, served)
    fill(laptop, name="南港倒塌")
    submit(laptop)
    advice = live(laptop).locator("#backup-advice")
    expect(advice).to_contain_text("這個事件還沒有備份。請插上隨身碟。")
    incident = served.only_incident()
    tablet = devices.open(incident, "check_in")
    log(tablet, "備份之前")
    eventually(incident.typed_lines)
    stick.mkdir()
    expect(advice).to_contain_text("KINGSTON")
    press(advice, "備份到 KINGSTON")
    expect(advice).to_be_hidden()

    served.kill()
    served.start()  # The choice outlives a restart.
    log(live(tablet), "重新啟動之後")
    eventually(lambda: len(incident.typed_lines()) == 2)
    press(go(live(laptop), "devices"), "備份與還原")
    expect(laptop.locator("[data-spot=drives]")).to_contain_text("使用中")
    press(laptop, "立即備份")
    expect(laptop.get_by_text("✓ 已備份")).to_be_visible()
    press(laptop, "開始檢查")
    expect(laptop.locator("[data-spot=verify]")).to_contain_text("全部完整")
    stick.rename(drawer)  # No later round can reach it now.
    laptop.close()

    log(tablet, "備份之後")
    press(go(tablet, "forms/8"), "＋ 單位報到")
    save(tablet, name="特搜隊", people=7)
    eventually(lambda: incident.form(8)["totals"]["people"] == 7)
    served.kill()
    replace_the_laptop(served)
    expect(tablet.locator("#stale")).to_contain_text("可以繼續輸入")
    go(tablet, "")
    log(tablet, "筆電壞掉時")

    spare, process = laptops_browser(devices, served), served.process
    expect(spare.get_by_role("link", name="從備份還原")).to_be_visible()
    spare.get_by_role("link", name="從備份還原").click()
    found = spare.locator("[data-spot=found]")
    expect(found).to_contain_text("請插上原筆電的隨身碟")
    drawer.rename(stick)
    expect(found).to_contain_text("南港倒塌")
    expect(found).to_contain_text("最後一筆")
    expect(tablet.locator("#stale")).not_to_contain_text("撤銷")
    press(found, "還原")
    expect(spare.locator("[data-spot=restored]")).to_contain_text("已加入 3 筆紀錄")

    eventually(lambda: len(incident.typed_lines()) == 4, 60)
    assert incident.typed_lines() == ["備份之前", "重新啟動之後", "備份之後", "筆電壞掉時"]
    assert (incident.form(8)["totals"]["people"], process.poll()) == (7, None)
    expect(live(tablet).locator("#outbox-button")).to_have_text("✓ 都已儲存")
    press(spare, "開啟")
    expect(live(spare).locator("#backup-advice")).to_contain_text("備份到 KINGSTON")
    expect(go(spare, "forms/8")).to_contain_text("特搜隊")


def test_a_tablet_is_advised_once_and_comes_back_when_its_download_is_restored_on_a_used_spare(
    devices, served
):
    incident, file = served.open(name="Nangang"), served.folder / "downloaded"
    tablet = devices.open(incident, "planning", lang="en")
    advice = tablet.locator("#backup-advice")
    expect(advice).to_contain_text("Put that right on the laptop")
    file.write_bytes(downloaded(tablet, lambda: press(advice, "Download a backup")))
    press(advice, "Dismiss")
    with tablet.expect_response("**/api/v1/backups") as asked:
        tablet.reload()
    asked.value.finished()
    log(tablet, "after the backup")
    eventually(incident.typed_lines)
    expect(advice).to_be_hidden()

    served.kill()
    replace_the_laptop(served)
    spare = laptops_browser(devices, served)
    fill(spare, name="Last month's drill")
    submit(spare)
    expect(tablet.locator("#stale")).to_contain_text("revoked")
    live(spare).goto(f"{served.url}/backups")
    press(spare, "English")
    spare.get_by_text("Use another folder").click()
    spare.get_by_label("The folder's whole path").fill("nowhere")
    press(spare, "Use this folder")
    expect(spare.get_by_role("dialog")).to_contain_text("Backup folder: give the whole path")
    press(spare, "OK")
    expect(spare.get_by_label("The folder's whole path")).to_have_value("nowhere")
    spare.get_by_label("The folder's whole path").fill(str(served.folder / "copies"))
    press(spare, "Use this folder")
    expect(spare.locator("[data-spot=state]")).to_contain_text("on the same disk")

    spare.get_by_role("link", name="Restore from a backup").click()
    with spare.expect_file_chooser() as chooser:
        press(spare, "Choose a file…")
    chooser.value.set_files(file)
    expect(spare.locator("[data-spot=restored]")).to_contain_text("Added 1 entry")
    assert eventually(incident.typed_lines, 60) == ["after the backup"]
    live(tablet)


def test_a_spare_that_knows_the_tablet_from_a_rehearsal_does_not_cost_it_its_entries(
    devices, served
):
    rehearsal = served.open(name="演練")
    tablet = devices.open(rehearsal, "check_in")
    served.run("backup", served.folder / "rehearsal")
    incident = served.open()
    tablet.goto(tablet.url.replace(rehearsal.id, incident.id))
    served.run("backup", served.folder / "newest")
    log(live(tablet), "備份之後")
    eventually(incident.typed_lines)
    expect(tablet.locator("#outbox-button")).to_have_text("✓ 都已儲存")

    served.kill()
    shutil.rmtree(served.data)
    served.run("restore", served.folder / "rehearsal")
    served.start()
    tablet.evaluate("post.forgetting.review()")  # It asks whether its incident was purged.
    assert served.run("restore", served.folder / "newest").returncode == 0
    assert eventually(incident.typed_lines, 60) == ["備份之後"]
