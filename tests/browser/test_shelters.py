"""The page of shelters, and residents who go home for their belongings."""

from playwright.sync_api import expect

from tests.kit.browsing import fill, find, go, go_under, press, save, shown, submit
from tests.kit.people import household


def test_a_hotel_is_found_added_counted_and_shown_on_the_wall_beside_any_panel(devices, incident):
    incident.do("wall.pin", main_panel="map")
    desk, wall = devices.open(incident, "planning"), devices.open(incident, "wall", "/wall")
    expect(wall.locator(".shelters-panel, .radio-panel")).to_have_count(0)
    find(desk, "旅館", "新增收容所或旅館")
    save(desk, name="維多麗亞酒店", district="中山區", unsplit=120)
    row = shown(desk).locator(".shelters li", has_text="維多麗亞酒店")
    expect(row.locator(".heads")).to_have_text("120 人")
    press(row, "人數")
    save(desk, unsplit=131)
    expect(wall.locator(".shelters-panel li")).to_have_text("維多麗亞酒店131")

    for name, hotel in (("王○明", "維多麗亞酒店"), ("陳○華", "維多麗亞酒店二館")):
        id = incident.do("casualty.add", status="safe", name=name)
        incident.do("casualty.shelter", person_ids=[id], shelter=hotel)
    go(desk, "map")
    find(desk, "二館", "維多麗亞酒店二館")
    expect(shown(desk).locator(".shelters li")).to_have_count(2)
    press(row.first, "名冊 1 人")
    expect(shown(desk).locator(".member")).to_have_count(1)
    expect(shown(desk).locator(".member")).to_contain_text("王○明")
    press(shown(desk), "全部收容所")
    expect(shown(desk).locator(".member")).to_have_count(2)

    engineer = devices.open(incident, "lead", group="engineering")
    expect(go_under(engineer, "shelters").locator(".shelters")).to_contain_text("131")
    expect(shown(engineer)).not_to_contain_text("名冊")


def test_residents_on_a_visit_home_are_shown_wherever_people_inside_are(devices, incident):
    home = {"status": "safe", "floor": 2, "flat": "1"}
    ids = [incident.do("casualty.add", name=name, **home) for name in ("王○明", "陳○華")]
    incident.do("casualty.visit", person_ids=ids)
    desk, wall = devices.open(incident, "planning"), devices.open(incident, "wall", "/wall")
    expect(wall.locator(".crews-panel")).to_contain_text("另有住戶 2 人")
    expect(shown(desk).locator(".residents")).to_contain_text("2 人返家取物的住戶2F-1")
    page = go(desk, "crews")
    expect(page.locator(".residents .heads")).to_have_text("2 人")
    expect(page.locator("[data-total=inside]")).to_have_text("0")
    expect(page).not_to_contain_text("沒有人登記在熱區內")
    assert "王○明" not in wall.content()
    press(page, "查當時熱區人員")
    expect(desk.locator("#lookup-dialog")).to_contain_text("熱區內 0 人，另有住戶 2 人")
    incident.do("casualty.end_visit", person_ids=ids)
    expect(wall.locator(".crews-panel")).to_contain_text("沒有人登記在熱區內")


def test_housing_into_a_head_count_and_a_visit_during_a_stop_are_asked_about(devices, incident):
    for name in ("王○明", "陳○華"):
        incident.do("casualty.add", name=name, status="safe", floor=2, flat="1", source="managers")
    incident.do("shelter.add", name="甲旅館", district="中山區", men=90, women=110)
    desk = devices.open(incident, "planning")
    expect(go(desk, "casualties").locator(".timeline")).to_contain_text("尚未回報人數")
    go_under(desk, "roll")
    press(household(desk, "2F-1"), "安置 2 人")
    fill(desk, shelter_id="甲旅館")
    submit(desk)
    press(desk.locator("#editor"), "新到的，共 202 人")
    desk.wait_for_selector("#editor", state="detached")

    incident.do("alarm.raise", kind="stop_work")
    desk.locator("dialog[open] button").first.click()
    press(household(desk, "2F-1"), "返家取物")
    submit(desk)
    expect(desk.locator("#editor")).to_contain_text("「全面停工」還沒解除")
    press(desk.locator("#editor"), "已經進去了，仍要登記")
    expect(desk.locator("[data-filter=visiting]")).to_have_text("返家取物中 2")
    expect(go_under(desk, "shelters")).to_contain_text("男 90、女 110、性別未分 2")
