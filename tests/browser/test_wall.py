"""The wall shows what the incident holds, and leaves out what it does not."""

import re

from playwright.sync_api import expect

from tests.kit.browsing import WALL, go_under, live, press, shown, tap, wind_on
from tests.kit.tent import taipei


def test_a_new_wall_says_what_where_and_since_when_and_grows_with_the_incident(devices, post):
    post.do("incident.set", category="建築物倒塌", place="大直街94巷")
    wall = devices.open(post, "wall", "/wall")
    expect(wall.locator(".story-panel")).to_have_text(
        "建築物倒塌測試事件大直街94巷12/20 08:00 發生"
    )
    expect(wall.locator(".elapsed")).to_contain_text("08:00 起，已 3")
    expect(wall.locator(".figure, .crews-panel, .objectives-panel")).to_have_count(0)
    expect(wall.locator(".cycle-panel, .org-panel, .units-panel, .shortfalls-panel")).to_have_count(
        4
    )

    post.do("toll.set", evacuated=144, sheltered=0)
    expect(wall.locator(".figure .label")).to_have_text(["疏散", "收容安置"])
    gauge = post.do("gauge.add", name="傾斜", unit="°", warn=1, stop=2)
    post.do("gauge.read", entry=gauge, value=0.2)
    expect(wall.locator(".main-panel .gauge")).to_be_in_viewport(ratio=1)
    post.do("casualty.add", name="王○明", status="unconfirmed", floor=2, flat="1")
    expect(wall.locator(".main-panel .elevation")).to_be_visible()
    patients = [post.do("casualty.triage", triage="red") for _ in range(5)]
    expect(wall.locator(".main-panel [data-waiting-count=red]")).to_have_text("5")
    post.do("casualty.transport", person_ids=patients, hospital="馬偕")
    expect(wall.locator(".main-panel [data-waiting-count=red]")).to_have_text("0")
    wind_on(post, taipei(20, 13, 28), wall)
    expect(wall.locator(".main-panel .elevation")).to_be_visible()
    expect(wall.locator(".dial .centre")).to_contain_text(re.compile("已逾時3 小時 5[78] 分"))


def test_planning_pins_the_largest_panel_and_a_second_screen_keeps_its_own(devices, incident):
    incident.do("block.add", name="A,B,C,D,E,F,G,H,I", floors=17, flats="4")
    wall, second = (devices.open(incident, "wall", "/wall", lang="en", size=WALL) for _ in "ab")
    expect(wall.locator(".main-panel .floor .flat")).to_have_count(9 * 17)
    expect(wall.locator(".main-panel .folio")).to_be_empty()
    second.hover(".bar")
    press(second, "Map")
    second.wait_for_url("**/wall/map")
    expect(live(second).locator(".map-panel")).to_be_visible()

    planning = devices.open(incident, "planning")
    press(go_under(planning, "transport"), "固定為主畫面")
    expect(wall.locator(".main-panel .transport-board")).to_be_visible()
    tap(shown(planning), "取消固定")
    expect(wall.locator(".main-panel .elevation")).to_be_visible()
    incident.do("wall.show", form=6)
    expect(wall.locator(".spotlight-panel")).to_be_visible()
    expect(second.locator(".map-panel")).to_be_visible()


def test_like_items_fold_into_one_line_and_lives_come_first(devices, incident):
    for work in "甲乙丙丁":
        incident.do("assignment.add", group="engineering", work=work, deadline="104/1/1")
    incident.do("casualty.triage", triage="red")
    lines = devices.open(incident, "wall", "/wall").locator(".attention li")
    expect(lines.first).to_contain_text("等候後送：紅 1")
    expect(lines.filter(has_text="任務逾時")).to_have_text("!任務逾時：甲，同類另 3 項")


def test_one_sites_roll_call_keeps_the_other_sites_crews_on_the_wall(devices, incident):
    for place, people in (("東棟", 6), ("西棟", 7)):
        incident.do("site.add", id=f"site{people}", place=place)
    for people in (6, 7):
        incident.do("crew.add", unit=f"{people}隊", people=people, site_id=f"site{people}")
    incident.do("alarm.raise", kind="stop_work", site_id="site6")
    wall = devices.open(incident, "wall", "/wall")
    press(wall, "收到")
    expect(wall.locator(".crew-calls-panel")).to_contain_text("尚未撤出 6")
    expect(wall.locator(".elsewhere li")).to_contain_text(["其他災點仍在作業：7 人", "西棟"])
