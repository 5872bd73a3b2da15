"""Gauges on tablets and on the wall."""

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import PHONE, field, go, press, save, shown, submit
from tests.kit.residents import two_sites

WORDS = {
    "zh": ("開啟", "＋ 新增監測點", "傾斜", "西側旅館", "記錄讀值", "下令停工…", "已停工"),
    "en": ("Open", "＋ Add a gauge", "Tilt", "西側旅館", "Take a reading", "Stop work…", "stopped"),
}


def type_reading(tab, label, text):
    press(shown(tab), label)
    tab.keyboard.type(text)
    tab.keyboard.press("Enter")
    tab.wait_for_selector("#editor", state="detached")


@pytest.mark.parametrize("lang", WORDS)
def test_a_breach_turns_every_screen_red_until_a_person_stops_its_site(incident, devices, lang):
    open_board, add, tilt, site, take, stop, stopped = WORDS[lang]
    _, west = two_sites(incident)
    engineer = devices.open(incident, "lead", group="engineering", lang=lang)
    commander = devices.open(incident, "commander", lang=lang)
    wall = devices.open(incident, "wall", "/wall", lang=lang)
    press(shown(engineer).locator(".card:has(.gauge-lines)"), open_board)
    press(shown(engineer), add)
    save(engineer, name="<b>柱</b>", site_id=site, kind=tilt, warn="0.5", stop="1")
    type_reading(engineer, take, "－１.２")
    for tab in (engineer, commander, wall):
        expect(tab.locator(".breach-banner:not(.settled)")).to_contain_text("<b>柱</b>")
    assert incident.get("crews")["alarm"] is None
    press(commander.locator(".breach-banner"), stop)
    assert "-1.2°" in field(commander, "message").input_value()
    submit(commander)
    expect(wall.locator(".breach-banner.settled")).to_contain_text(stopped)
    expect(wall.locator(".breach-banner")).to_have_count(1)
    alarm = incident.get("crews")["alarm"]
    assert (alarm["kind"], alarm["site_id"]) == ("stop_work", west)


def test_readings_wait_offline_and_a_slip_is_corrected(incident, devices, relay):
    incident.do("gauge.add", name="沉陷", unit="mm", warn=10, stop=20)
    tab = devices.open(incident, "check_in", size=PHONE, port=relay.port)
    go(tab, "gauges")
    relay.silent = True
    tab.wait_for_selector("body[data-link=stale]", state="attached")
    type_reading(tab, "記錄讀值", "4")
    press(shown(tab), "記錄讀值")
    tab.keyboard.type("45")
    press(tab.locator(".editor"), "±")
    tab.keyboard.press("Enter")
    expect(shown(tab).locator(".unsent li")).to_have_count(1)
    relay.silent = False
    expect(tab.locator(".breach-banner")).to_contain_text("-45 mm", timeout=60_000)
    shown(tab).locator(".gauge summary").click()
    press(shown(tab).locator(".gauge .records li").first, "修改")
    save(tab, value="-4.5")
    expect(tab.locator(".breach-banner")).to_have_count(0)
    assert [each["value"] for each in incident.get("gauges")["rows"][0]["recent"]] == [4, -4.5]


def test_one_to_eight_gauges_fit_the_wall_and_the_briefing_shows_them(incident, devices):
    incident.do("wall.show", board="gauges")
    wall = devices.open(incident, "wall", "/wall")
    for count in range(1, 9):
        gauge = incident.do("gauge.add", name=f"測點 {count}", unit="mm", warn=5, stop=8)
        incident.do("gauge.read", entry=gauge, value=count)
        expect(wall.locator(".gauge .scatterlayer")).to_have_count(count)
        expect(wall.locator(".gauge").last).to_be_in_viewport(ratio=1)
        expect(wall.locator(".spotlight-panel .folio")).to_be_empty()
    incident.do("meeting.start", period=1, kind="decision")
    incident.do("briefing.show", topic="engineering")
    expect(wall.locator(".slide .gauge .scatterlayer")).to_have_count(8)
