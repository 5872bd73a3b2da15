"""The triage pad, the queue and the transport board, as a gloved thumb uses them."""

import re

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import PHONE, go_under, press, save, shown, tap, wind_on
from tests.kit.people import all_saved, queued, send, triage
from tests.kit.tent import taipei


def pad(devices, incident, **options):
    tablet = devices.open(incident, "lead", "/transport", group="emergency_services", **options)
    expect(tablet.locator(".next-tag b")).to_contain_text("-1")
    return tablet


def patients(incident):
    return {row["tag"]: row for row in incident.get("roll")["rows"]}


def test_two_tablets_one_of_them_offline_never_give_out_the_same_number(devices, incident, relay):
    online, cut = pad(devices, incident), pad(devices, incident, port=relay.port)
    relay.silent = True
    expect(cut.locator("#stale")).to_contain_text("連線中斷")
    triage(online, "red", "green")
    triage(cut, "yellow", "red", "green")
    assert queued(cut) == ["T2-2", "T2-1", "T2-3"]

    cut.locator(".queue [data-patient]").first.click()
    press(shown(cut), "其他醫院…")
    save(cut, hospital="馬偕", ambulance="中山91")
    assert queued(cut) == ["T2-1", "T2-3"]

    relay.silent = False
    all_saved(cut)
    listed = patients(incident)
    assert {tag: (row["triage"], row["status"]) for tag, row in listed.items()} == {
        "T1-1": ("red", "injured"),
        "T1-2": ("green", "injured"),
        "T2-1": ("yellow", "injured"),
        "T2-2": ("red", "hospital"),
        "T2-3": ("green", "injured"),
    }
    assert incident.get("casualties")["waiting"] == {"red": 1, "yellow": 1, "green": 2}
    cut.reload()
    expect(cut.locator(".next-tag b")).to_have_text("T2-4")


def test_the_queue_has_reds_first_and_the_longest_wait_first_and_the_wall_counts_it(devices, post):
    tablet, wall = pad(devices, post), devices.open(post, "wall", "/wall")
    triage(tablet, "green", "red", "black")
    wind_on(post, taipei(20, 8, 42), wall)
    triage(tablet, "yellow", "red")
    assert queued(tablet) == ["T1-2", "T1-5", "T1-4", "T1-1"]
    expect(wall.locator(".figure.injured .detail")).to_have_text("待後送 4紅 2、黑 1")
    expect(wall.locator(".attention-panel")).to_contain_text("等候後送：紅 2、黃 1、綠 1")
    post.do("wall.show", board="transport")
    expect(wall.locator(".waiting-figure.red")).to_contain_text(re.compile("最久 1[12] 分"))
    expect(wall.locator("[data-waiting-count=red]")).to_have_text("2")


def test_a_barcode_reader_types_a_tag_wherever_the_focus_is(devices, incident):
    tablet = pad(devices, incident)
    for code, colour in (("A-0017", "yellow"), ("A-0018", "green")):
        tablet.keyboard.type(f"{code}\n")
        expect(tablet.locator(".next-tag")).to_have_text(f"新的傷票{code}")
        triage(tablet, colour)
    tablet.keyboard.type("B-1\nA-0017\n")
    expect(tablet.locator(".next-tag small")).to_contain_text("已登記：A-0017")
    triage(tablet, "red")
    all_saved(tablet)
    colours = {tag: row["triage"] for tag, row in patients(incident).items()}
    assert colours == {"A-0017": "red", "A-0018": "green"}


def test_a_scanned_tag_does_not_wait_for_the_next_patient_and_a_retriage_is_undone(
    devices, incident
):
    tablet = pad(devices, incident)
    triage(tablet, "red")
    tablet.keyboard.type("T1-1\n")
    tablet.locator("[data-patient]").click()
    triage(tablet, "black")
    expect(tablet.locator(".queue section.black")).to_contain_text("待確認死亡T1-2")
    tablet.keyboard.type("T1-1\n")
    triage(tablet, "green")
    tap(tablet.locator(".last-triaged"), "按錯，撤銷")
    all_saved(tablet)
    assert {tag: row["triage"] for tag, row in patients(incident).items()} == {
        "T1-1": "red",
        "T1-2": "black",
    }


def test_particulars_follow_a_wrong_tap_is_undone_and_a_bounce_is_one_patient(devices, incident):
    tablet = pad(devices, incident, lang="en", size=PHONE)
    tablet.locator("[data-colour=red]").evaluate("button => (button.click(), button.click())")
    press(tablet.locator(".last-triaged"), "Particulars")
    save(tablet, name="王○明", age=54)
    triage(tablet, "green")
    tap(tablet.locator(".last-triaged"), "Undo")
    expect(tablet.locator(".queue [data-patient]")).to_have_count(1)
    tablet.locator(".queue .more").click()
    tap(tablet.locator(".people-dialog"), "Yellow")
    all_saved(tablet)
    ((tag, row),) = patients(incident).items()
    assert (tag, row["name"], row["age"], row["triage"]) == ("T1-1", "王○明", 54, "yellow")
    expect(tablet.locator(".next-tag b")).to_have_text("T1-3")


@pytest.mark.parametrize("online", [True, False])
def test_overloading_a_hospital_warns_and_never_blocks(devices, incident, relay, online):
    incident.do("hospital.add", name="馬偕", red=1)
    incident.do("ambulance.add", name="中山91、大直91")
    tablet = pad(devices, incident, port=relay.port)
    warning = tablet.locator("[data-overloaded]")
    if not online:
        relay.silent = True
    triage(tablet, "red", "red")
    send(tablet, 1, "中山91", "馬偕醫院")
    expect(tablet.locator(".queue [data-patient]")).to_have_count(1)
    expect(warning).to_be_hidden()
    send(tablet, 1, "大直91", "馬偕醫院")
    expect(warning).to_contain_text("馬偕醫院 超過可收人數")
    relay.silent = False
    expect(tablet.locator(".hospitals .load.over")).to_have_text("紅⚠2/1")

    tap(tablet.locator(".ambulances"), "登記返回")
    expect(tablet.locator(".ambulances .here")).to_have_text("中山91在現場 · 1 趟")
    tap(shown(tablet).locator(".records"), "取消")
    press(tablet.locator(".question-box"), "確定")
    expect(tablet.locator(".queue [data-patient]")).to_contain_text("T1-2")


def test_staff_outside_the_care_groups_get_the_counts_and_no_pad(devices, incident):
    incident.do("casualty.triage", triage="red", tag="A17")
    engineer = devices.open(incident, "lead", group="engineering")
    page = go_under(engineer, "transport")
    expect(page.locator("[data-waiting-count=red]")).to_have_text("1")
    expect(engineer.locator(".triage-pad")).to_have_count(0)
    assert "A17" not in engineer.content()


def test_a_pick_does_not_outlive_the_page_and_an_old_one_is_asked_about(devices, post):
    post.do("hospital.add", name="馬偕")
    tablet = pad(devices, post)
    triage(tablet, "red", "yellow")
    tiles, load = tablet.locator("[data-patient]"), tablet.locator(".next-load")
    tiles.first.click()
    expect(load).to_contain_text("這一趟 1 人：T1-1")
    go_under(tablet, "roll")
    go_under(tablet, "transport")
    expect(load).to_have_text("請先點選傷患")
    tiles.first.click()
    wind_on(post, taipei(20, 8, 34), tablet)
    tiles.last.click()
    tablet.click("[data-hospital]")
    expect(tablet.locator(".question-box")).to_contain_text("T1-1 是 2 分鐘以前選的。")
    press(tablet.locator(".question-box"), "取消")
    press(load, "重選")
    expect(tablet.locator("[data-patient][aria-pressed=true]")).to_have_count(0)
    assert queued(tablet) == ["T1-1", "T1-2"]


def test_a_busload_is_asked_about_and_an_ambulance_that_is_away_says_so(devices, incident):
    incident.do("hospital.add", name="花蓮慈濟")
    incident.do("ambulance.add", name="花蓮91、新秀91、和平91")
    for _ in range(5):
        incident.do("casualty.triage", triage="green")
    tablet = pad(devices, incident, size={"width": 1440, "height": 900})
    press(shown(tablet), "全選")
    send(tablet, 0, "花蓮91", "花蓮慈濟")
    expect(tablet.locator(".question-box")).to_contain_text("這一車載 5 人。 確定送往花蓮慈濟？")
    press(tablet.locator(".question-box"), "確定")
    where = tablet.locator(".ambulances .away small")
    expect(where).to_contain_text("→ 花蓮慈濟")
    assert where.evaluate("node => node.scrollWidth <= node.clientWidth")
    tap(tablet.locator(".ambulances"), where.locator("..").inner_text().replace("\n", " "))
    expect(tablet.locator(".next-load")).to_contain_text("花蓮91 尚未返回")


def test_the_wall_counts_black_tags_before_and_after_the_death_is_recorded(devices, incident):
    incident.do("wall.pin", main_panel="transport")
    patient = incident.do("casualty.triage", triage="black")
    black = devices.open(incident, "wall", "/wall").locator(".waiting-figure.black")
    expect(black).to_have_text("黑色1待確認死亡 1")
    incident.do("casualty.step", entry=patient, status="dead")
    expect(black).to_have_text("黑色1已確認死亡")


def test_undo_leaves_the_confirmation_once_the_next_patient_is_picked(devices, incident):
    tablet = pad(devices, incident)
    tablet.evaluate(
        "for (const e of ['red', 'yellow']) document.querySelector(`[data-colour=${e}]`).click()"
    )
    all_saved(tablet)
    assert queued(tablet) == ["T1-1", "T1-2"]
    expect(tablet.locator(".toast button")).to_be_visible()
    tablet.locator(".queue [data-patient]").first.click()
    assert tablet.locator(".toast button").count() == 0
