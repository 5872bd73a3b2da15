"""The tabs, More, the search and a closed incident's buttons."""

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import PHONE, TABLET, WALL, go, go_under, press, save, shown


def search(tab, words):
    tab.click(".search-button")
    tab.fill("#search input", words)
    return tab.locator("#search")


def hit(tab, kind):
    return tab.locator(f"#search [data-hits={kind}] .hit:visible").first


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_each_size_has_its_tabs_and_mayday_is_one_tap_away_even_under_more(devices, incident, lang):
    tab = devices.open(incident, "lead", group="logistics", lang=lang)
    for size, count in ((WALL, 7), (TABLET, 5), (PHONE, 5)):
        tab.set_viewport_size(size)
        expect(tab.locator("nav [data-tab]:visible")).to_have_count(count)
        expect(tab.locator(".alarm-button")).to_be_in_viewport(ratio=1)
        tab.click("nav .unfold")
        box = tab.locator(".mayday-button").bounding_box()
        tab.mouse.click(box["x"] + 20, box["y"] + 20)
        expect(tab.locator("dialog[open]")).to_have_id("mayday")
        tab.keyboard.press("Escape")
    go(tab, "records")
    expect(tab.locator("nav [aria-current]")).to_have_class("unfold")


def test_forms_opens_the_holders_form_and_then_the_last_one_seen(devices, incident):
    tab = devices.open(incident, "check_in")
    expect(go(tab, "forms")).to_have_attribute("data-page", "forms/8")
    go(tab, "forms/5")
    go(tab, "map")
    expect(tab.locator(".forms-row")).to_be_hidden()
    expect(go(tab, "forms")).to_have_attribute("data-page", "forms/5")
    assert tab.url.endswith("/forms/5")


def test_a_result_leads_to_its_entry(devices, incident):
    incident.do("log.add", text="很早的瓦斯味")
    for number in range(100):
        incident.do("log.add", text=f"例行 {number}")
    unit = incident.do("unit.check_in", name="<b>松江</b>分隊", people=5)
    for place in ("松江路 1 號", "松江路 1 號對面"):
        incident.do("case.report", type="fallen_tree", place=place)
    tab = devices.open(incident, "planning")
    tab.keyboard.press("/")
    tab.keyboard.type("松江")
    expect(hit(tab, "units")).to_contain_text("<b>松江</b>分隊")
    tab.keyboard.press("Enter")
    expect(shown(tab).locator(f'[data-spot="{unit}"]')).to_be_in_viewport()

    search(tab, "松江路")
    hit(tab, "cases").click()
    expect(tab.locator("#lookup-result .records > li")).to_have_count(1)
    tab.keyboard.press("Escape")

    search(tab, "瓦斯味")
    hit(tab, "lines").click()
    expect(tab.locator("#lookup-result")).to_contain_text("很早的瓦斯味")
    tab.keyboard.press("Escape")
    expect(search(tab, "沒有這個").get_by_text("找不到")).to_be_visible()


def test_pages_actions_and_people_are_found_offline(devices, incident, relay):
    incident.do("casualty.add", status="missing", name="沈小美")
    tab = devices.open(incident, "planning", lang="en", port=relay.port)
    relay.close()
    tab.wait_for_selector("body[data-link=stale]", state="attached")
    expect(search(tab, "form 6").locator(".offline")).to_be_visible()
    tab.keyboard.press("Enter")
    expect(shown(tab)).to_have_attribute("data-page", "forms/6")
    expect(go(tab, "handover")).to_have_attribute("data-page", "handover")

    search(tab, "小美")
    tab.keyboard.press("ArrowDown")
    tab.keyboard.press("Enter")
    expect(tab.locator("dialog[open]:not(#search)")).to_contain_text("沈小美")
    tab.keyboard.press("Escape")

    search(tab, "單位報到")
    hit(tab, "actions").click()
    save(tab, name="Team A", people=3)
    expect(shown(tab)).to_have_attribute("data-page", "forms/8")
    expect(tab.locator("#outbox-button")).to_contain_text("1 waiting")


def test_a_slash_stays_in_a_scanned_tag_and_in_typed_text(devices, incident):
    tab = devices.open(incident, "planning")
    shown(tab).locator(".line-box input").press_sequentially("1/2")
    expect(tab.locator("#search")).to_be_hidden()
    go_under(tab, "transport")
    tab.keyboard.type("/A/12")
    expect(tab.locator("[data-triage-tag]")).to_have_value("/A/12")
    tab.keyboard.press("Control+k")
    expect(tab.locator("#search input")).to_be_focused()


def test_a_closed_incident_shows_its_facts_but_not_as_buttons(devices, incident, relay):
    incident.do("hospital.add", name="馬偕", red=1)
    incident.do("ambulance.add", name="中山91")
    incident.do("casualty.triage", triage="red", tag="A1")
    incident.do("incident.close", despite="anything")
    tab = devices.open(incident, "planning", port=relay.port)
    expect(shown(tab).locator(".figure.injured")).to_be_disabled()
    tiles = go_under(tab, "transport").locator(".triage-desk button.tile")
    expect(tiles).to_contain_text(["A1", "中山91", "馬偕"])
    for tile in tiles.all():
        expect(tile).to_be_disabled()
        expect(tile).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(shown(tab).get_by_role("button", name="全選")).to_have_count(0)
    expect(shown(tab).get_by_text("點醫院即出發")).to_be_hidden()
    relay.silent = True
    for tile in tiles.all():
        expect(tile).to_be_enabled()


def test_a_closed_incident_hides_its_edit_buttons_until_it_is_reopened(devices, incident):
    incident.do("unit.check_in", name="特搜隊", people=4)
    tab = devices.open(incident, "planning")
    incident.do("incident.close", despite="anything")
    expect(tab.locator(".closed-banner")).to_be_visible()
    expect(go(tab, "crews").get_by_role("button", name="＋ 小組進入熱區")).to_be_visible()
    expect(go(tab, "forms/8")).to_contain_text("特搜隊")
    edits = [
        shown(tab).get_by_role("button", name=name) for name in ("＋ 單位報到", "修改", "匯入…")
    ]
    for button in edits:
        expect(button).to_have_count(0)
    expect(search(tab, "單位報到").locator("[data-hits=actions]")).to_be_hidden()
    press(tab.locator("#search"), "關閉")
    incident.do("incident.reopen")
    for button in edits:
        expect(button.first).to_be_visible()
