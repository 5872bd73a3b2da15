"""Marking residents on the roll, finding one for a family, and searching a building."""

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import WALL, fill, go, go_under, press, save, shown, tap, wind_on
from tests.kit.people import all_saved, household, member, search
from tests.kit.tent import taipei

RESIDENTS = [("王○明", 2, "1"), ("王○華", 2, "1"), ("王○安", 2, "1"), ("陳○婷", 3, "2")]


def list_residents(incident, **more):
    for name, floor, flat in RESIDENTS:
        home = {"floor": floor, "flat": flat, "source": "managers"}
        incident.do(
            "casualty.add",
            id=f"{floor}{ord(name[-1])}",
            name=name,
            status="unconfirmed",
            **home,
            **more,
        )


def statuses(incident):
    return {row["name"]: row["status"] for row in incident.get("roll")["rows"]}


def care(devices, incident, page="/roll", **options):
    return devices.open(incident, "lead", page, group="humanitarian", **options)


def test_marks_are_made_and_taken_back_offline_and_no_row_moves(devices, incident, relay):
    list_residents(incident)
    tablet = care(devices, incident, port=relay.port)
    tablet.click("[data-filter=unconfirmed]")
    last_row = member(tablet, "陳○婷").bounding_box()
    relay.silent = True
    tablet.fill("[data-informant]", "管委會")
    tap(member(tablet, "王○安"), "研判在內")
    tap(household(tablet, "2F-1"), "2 人都平安")
    tap(member(tablet, "王○華"), "取消標記")
    expect(tablet.locator("[data-filter=unconfirmed]")).to_have_text("失聯 2")
    expect(member(tablet, "王○明")).to_have_attribute("data-unsent", "")
    expect(tablet.locator("#stale")).to_contain_text("連線中斷")
    relay.silent = False
    all_saved(tablet)
    expect(member(tablet, "王○明")).to_contain_text("據管委會")
    assert statuses(incident) == {
        "王○明": "safe",
        "王○華": "unconfirmed",
        "王○安": "inside",
        "陳○婷": "unconfirmed",
    }
    expect(tablet.locator("#stale")).to_be_hidden()
    assert member(tablet, "陳○婷").bounding_box() == last_row


def test_a_mark_for_many_is_taken_back_at_once_and_one_flat_is_one_household(devices, incident):
    list_residents(incident)
    rows = "".join(f"林○{each},2號,2,1\n" for each in "甲乙丙丁")
    incident.take("people", f"name,block,floor,flat\n{rows}".encode())
    tablet = care(devices, incident)
    expect(household(tablet, "2號 2F-1").locator(".member")).to_have_count(7)
    press(shown(tablet), "這 8 人…")
    tap(tablet.locator(".people-dialog"), "8 人都平安")
    expect(tablet.locator("[data-account=accounted]")).to_have_text("8")
    tap(shown(tablet), "↶ 取消剛才 8 人的標記")
    expect(tablet.locator("[data-account=accounted]")).to_have_text("0")

    member(tablet, "陳○婷").locator(".more").click()
    tap(tablet.locator(".people-dialog"), "黃")
    expect(member(tablet, "陳○婷")).to_contain_text("T1-1 陳○婷")
    tap(tablet.locator(".imported"), "復原匯入")
    save(tablet)
    expect(tablet.locator("[data-account=listed]")).to_have_text("4")


def test_an_evacuations_roll_call_counts_residents_who_are_visiting_home(devices, incident):
    list_residents(incident)
    incident.do("casualty.visit", person_ids=[f"2{ord(each)}" for each in "明華"])
    order = incident.do("alarm.raise", kind="evacuate")
    incident.do("alarm.hush", entry=order)
    wall = devices.open(incident, "wall", "/wall")
    expect(wall.locator(".alarm-banner")).to_contain_text("返家住戶 2 人尚未撤出")
    expect(wall.locator(".crew-calls-panel")).to_contain_text("尚未撤出 2")
    expect(wall.locator(".crew-calls-panel li")).to_have_text("2 人返家取物的住戶2F-1✕ 尚未撤出")


def test_a_mark_that_crossed_with_another_is_asked_about(devices, incident, relay):
    list_residents(incident)
    tablet = care(devices, incident, port=relay.port, lang="en")
    relay.silent = True
    tap(household(tablet, "2F-1"), "All 3 safe")
    incident.do("casualty.step", entry=f"2{ord('安')}", status="contacted")
    relay.silent = False
    expect(tablet.locator("#outbox-button")).to_have_class("refused")
    expect(member(tablet, "王○安")).to_contain_text("Trapped, contacted")
    tablet.click("#outbox-button")
    press(tablet.locator("#tray"), "Mark only the others")
    all_saved(tablet)
    assert [*statuses(incident).values()].count("safe") == 2
    assert statuses(incident)["王○安"] == "contacted"


def test_one_search_answers_a_family_and_an_unknown_name_becomes_a_report(devices, incident):
    list_residents(incident)
    mother = {"name": "林○美", "sex": "female", "age": 71, "phone": "0900-000-123"}
    incident.do("casualty.add", tag="A7", status="hospital", hospital="馬偕", **mother)
    incident.do("casualty.add_admission", name="張○雄", hospital="國泰")
    incident.do("casualty.triage", triage="red")
    tablet = care(devices, incident)
    for words in ("林秀美", "0900000123", "(0900)000-123", "ａ７", "女 71"):
        expect(search(tablet, words)).to_have_count(1)
        expect(tablet.locator(".member.found")).to_contain_text("馬偕醫院")
    expect(search(tablet, "3樓之2")).to_contain_text("陳○婷")
    expect(search(tablet, "張大雄")).to_contain_text("國泰醫院 · 院方名單，尚未核對")

    expect(search(tablet, "<b>李○文")).to_have_count(0)
    expect(tablet.locator(".roll-end")).to_contain_text("還有 1 名傷亡者不知道姓名")
    press(shown(tablet), "＋ 登記親友通報")
    save(tablet, family="女兒 0900-000-456")
    expect(tablet.locator(".member.found")).to_contain_text("<b>李○文失聯親友通報")


def test_a_likely_match_is_offered_and_both_count_until_somebody_answers(devices, incident):
    list_residents(incident)
    for name, floor in (("王○明", 2), ("陳○婷", None)):
        again = {"name": name, "floor": floor, "flat": floor and "1", "source": "registry"}
        incident.do("casualty.add", status="unconfirmed", **again)
    tablet = care(devices, incident)
    listed = tablet.locator("[data-account=listed]")
    expect(listed).to_have_text("6")
    tap(tablet.locator(".matches li", has_text="王○明"), "同一人")
    expect(listed).to_have_text("5")
    tablet.wait_for_timeout(1500)  # A tap on a row that has just moved is refused.
    tap(tablet.locator(".matches li", has_text="陳○婷"), "不是同一人")
    expect(tablet.locator(".matches")).to_have_count(0)
    expect(listed).to_have_text("5")
    expect(member(tablet, "王○明")).to_contain_text("管委會、戶政")


def test_an_overdue_visit_home_leads_from_the_alert_to_the_sign_out(devices, post):
    list_residents(post)
    tablet = care(devices, post)
    tap(household(tablet, "2F-1"), "3 人都平安")
    press(household(tablet, "2F-1"), "返家取物")
    save(tablet, minutes=20)
    wind_on(post, taipei(20, 8, 55), tablet)
    go(tablet, "").get_by_role("button", name="返家取物的住戶 3 人逾時").click()
    expect(shown(tablet).locator(".member")).to_have_count(3)
    tap(shown(tablet), "3 人都已撤出")
    all_saved(tablet)
    assert post.get("roll")["totals"]["visiting"] == 0


def test_a_site_is_asked_for_only_once_there_are_two(devices, incident):
    incident.do("site.add", id="east", place="東棟")
    tablet = devices.open(incident, "planning", "/roll")
    press(shown(tablet), "＋ 加一人")
    expect(tablet.locator(".editor [data-field=site_id]")).to_be_hidden()
    save(tablet, name="王○明")
    incident.do("site.add", id="west", place="西棟")
    expect(shown(tablet).get_by_role("button", name="西棟")).to_be_visible()
    press(shown(tablet), "＋ 加一人")
    save(tablet, name="陳○婷", site_id="西棟", status="失蹤")
    sites = {row["name"]: row["site_id"] for row in incident.get("roll")["rows"]}
    assert sites == {"王○明": "east", "陳○婷": "west"}
    west = go_under(tablet, "casualties").locator("[data-spot=sites] tr", has_text="西棟")
    expect(west.locator('[data-label="失蹤"]')).to_have_text("1")


def test_a_flat_shows_its_people_and_takes_a_crew_and_its_finding(devices, incident):
    list_residents(incident)
    incident.do("crew.add", unit="消防局", name="一組", people=4, standby=True)
    tablet, wall = (
        devices.open(incident, "planning", "/building"),
        devices.open(incident, "wall", "/wall"),
    )
    press(shown(tablet), "＋ 畫出建物")
    save(tablet, floors=5, flats=2)
    press(shown(tablet), "投放到大螢幕")
    flat, dialog = wall.locator('[data-flat="2F-1"]'), tablet.locator(".people-dialog")
    expect(flat.locator("b")).to_have_text("3")

    tablet.click('[data-flat="2F-1"]')
    tap(dialog.locator(".member", has_text="王○安"), "研判在內")
    expect(flat).to_have_class("flat unsearched sought")
    tap(dialog, "消防局 一組 ×4")
    expect(flat).to_contain_text("消防局 一組 搜索中")
    assert incident.get("crews")["totals"]["people"] == 4

    tablet.click('[data-flat="3F-1"]')
    press(dialog, "整層一起")
    tap(dialog, "✓ 全面搜索")
    expect(wall.locator(".floor .cleared")).to_have_count(2)
    expect(wall.locator('[data-flat="3F-2"]')).to_have_class("flat cleared unconfirmed")
    assert not any(name in wall.content() for name, _, _ in RESIDENTS)

    tablet.click('[data-flat="5F-2"]')
    press(dialog, "＋ 新的小組")
    fill(tablet, unit="特搜隊")
    save(tablet, people=5)
    expect(wall.locator(".searches")).to_contain_text("5F-2 特搜隊")


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize(
    ("block", "cells"),
    [
        ({"floors": 5, "flats": "2"}, 10),
        ({"name": "A,B,C,D,E,F,G,H,I", "floors": 17, "basements": 1, "flats": "4"}, 9 * 69),
    ],
    ids=["5 floors of 2", "9 blocks of 17"],
)
def test_the_wall_shows_a_whole_building_on_one_page_in_type_that_reads_at_five_metres(
    devices, incident, block, cells, lang
):
    incident.do("block.add", **block)
    list_residents(incident, block=block.get("name", " ")[0].strip())
    incident.do("wall.show", board="building")
    wall = devices.open(incident, "wall", "/wall", lang=lang)
    expect(wall.locator(".floor .flat")).to_have_count(cells)
    boxes = wall.locator(".floor .flat, .flat-legend").evaluate_all(
        "nodes => nodes.map(node => node.getBoundingClientRect().toJSON())"
    )
    assert max(box["right"] for box in boxes) < WALL["width"]
    assert max(box["bottom"] for box in boxes) < WALL["height"]
    expect(wall.locator(".spotlight-panel .folio")).to_be_empty()
    sizes = wall.locator(".elevation :is(.flat b, .storey, .tower)").evaluate_all(
        "nodes => nodes.map(node => parseFloat(getComputedStyle(node).fontSize))"
    )
    assert min(sizes) >= 20
