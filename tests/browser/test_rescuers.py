"""Crews by name, their air, a missed roll call and a distress call, on a controlled clock."""

import re

from playwright.sync_api import expect

from tests.kit.browsing import PHONE, field, fill, go, press, save, shown, tap, wind_on
from tests.kit.people import COUNT_TAPS, all_saved, taps_since_last_asked
from tests.kit.reading import odf_content
from tests.kit.running.relay import Relay
from tests.kit.tent import taipei

RESCUE = {"role": "lead", "group": "emergency_services"}


def test_a_missed_roll_call_becomes_a_mayday_that_names_the_crew_on_every_screen(devices, post):
    relay = Relay(post.served.port)
    commander = devices.open(post, "commander", "/crews", name="杜○偉")
    lead = devices.open(post, **RESCUE, size=PHONE)
    desk = devices.open(post, "check_in", port=relay.port)
    wall, eoc = devices.open(post, "wall", "/wall"), devices.open(post, "eoc", lang="en")

    press(shown(desk), "＋ 單位報到")
    save(desk, name="消防局", people=6, members="王○明\n李○華\n張○豪\n陳○婷")
    press(shown(commander), "點名、氣壓與休息設定…")
    save(commander, roll_call_minutes=10)
    for name, members, more in (
        ("一組", ("王○明", "李○華"), {"task": "3 樓東側", "pressure": 290}),
        ("二組", ("張○豪", "陳○婷"), {}),
    ):
        press(shown(lead), "＋ 小組進入熱區")
        fill(lead, unit="消防局", name=name)
        for each in members:
            press(lead.locator(".editor"), each)
        expect(field(lead, "people")).to_have_value("2")
        save(lead, **more)
    expect(wall.locator(".crews-panel")).to_contain_text("290 bar")
    expect(wall.locator(".crews-panel")).to_contain_text("無 RIT 待命")
    assert "王○明" not in wall.content()

    relay.silent = True
    wind_on(post, taipei(20, 8, 41), wall)
    expect(wall.locator(".roll-call-banner.caution")).to_contain_text("點名中，等候：一組、二組")
    tap(shown(lead).locator(".crews li", has_text="二組"), "已回應")
    wind_on(post, taipei(20, 8, 43), wall)
    expect(wall.locator(".roll-call-banner:not(.caution)")).to_contain_text("點名未回應：一組")
    tap(shown(lead).locator(".crews li", has_text="一組"), "MAYDAY")
    press(lead.locator(".question-box"), "確定")

    expect(desk.locator("#stale")).to_contain_text("連線中斷")
    relay.silent = False
    for screen in (commander, wall, eoc, desk):
        for words in ("MAYDAY", "消防局 一組", "王○明", "李○華", "3 樓東側", "290 bar"):
            expect(screen.locator("#alarm")).to_contain_text(words)
    expect(lead.locator(".mayday-banner")).to_contain_text("王○明、李○華")
    expect(wall.locator("#alarm .stopwatch").first).to_contain_text("分")
    press(commander, "收到")
    press(commander, "大螢幕靜音")
    expect(wall.locator(".distress-panel")).to_contain_text("王○明、李○華")
    expect(wall.locator(".crew-calls-panel li")).to_contain_text(["MAYDAY", "未回應"])
    assert "張○豪" not in wall.locator("main").inner_text()

    press(commander, "⚠ 停工／撤離")
    save(commander, kind="緊急撤離")
    expect(eoc.locator("#alarm h2")).to_have_text(["⚠ MAYDAY", "⚠ Evacuate"])
    press(eoc, "Acknowledge")
    expect(eoc.locator(".top :is(.mayday-banner, .alarm-banner)")).to_have_count(2)
    relay.close()


def test_mayday_takes_two_taps_and_a_device_that_cannot_send_it_says_so_at_once(
    devices, incident, relay
):
    incident.do("crew.add", id="crew", unit="消防局", name="一組", people=4)
    desk = devices.open(incident, "check_in", port=relay.port, script=COUNT_TAPS, lang="en")
    relay.silent = True
    expect(desk.locator("body")).to_have_attribute("data-link", "stale")
    press(desk, "MAYDAY")
    press(desk, "MAYDAY: crew not known")
    assert "MAYDAY has not been sent. Use the radio now." in desk.inner_text("#unsent-alarm")
    assert taps_since_last_asked(desk) == 2

    relay.silent = False
    expect(desk.locator(".mayday-banner")).to_contain_text("Not known yet")
    expect(desk.locator("#unsent-alarm")).to_be_empty()
    press(go(desk, "crews"), "Say which crew")
    save(desk, crew_id="消防局 一組 ×4")
    expect(desk.locator(".mayday-banner")).to_contain_text("消防局 一組 ×4")


def test_names_are_typed_one_comes_out_early_and_form_8_adds_up_their_time(devices, post):
    post.do("unit.check_in", name="消防局", people=6)
    tablet = devices.open(post, "planning", "/crews")
    press(shown(tablet), "＋ 小組進入熱區")
    save(tablet, unit="消防局", name="一組", members="王○明、李○華、<b>張", task="2 樓")
    wind_on(post, taipei(20, 8, 41), tablet)
    tap(shown(tablet).locator(".names"), "李○華")
    expect(shown(tablet).locator("[data-total=inside]")).to_have_text("2")
    wind_on(post, taipei(20, 8, 56), tablet)
    tap(shown(tablet), "撤出")
    expect(shown(tablet).locator(".crews .badge.warn")).to_contain_text("還需休息 20 分")

    shown(tablet).locator(".finder input").fill("0845")
    press(shown(tablet), "查當時熱區人員")
    dialog = tablet.locator("#lookup-dialog")
    expect(dialog).to_contain_text("08:45 熱區內 2 人")
    expect(dialog.locator("li")).to_contain_text("2 樓 · 12/20 08:30–08:56王○明、<b>張")
    press(dialog, "關閉")

    press(go(tablet, "forms/8"), "隊員 3")
    expect(dialog.locator("li", has_text="李○華")).to_contain_text("進入 1 次，共 1")
    press(dialog.locator("li", has_text="<b>張"), "修改")
    save(tablet, name="張○豪")
    press(dialog, "＋ 加入隊員")
    save(tablet, members="陳○婷")
    all_saved(tablet)
    expect(dialog.locator("li b")).to_have_text(["王○明", "李○華", "張○豪", "陳○婷"])


def test_a_tilt_breach_stops_one_of_two_sites_until_a_meeting_resumes_work(devices, post):
    for id, place in (("east", "東棟"), ("west", "西棟")):
        post.do("site.add", id=id, place=place)
        post.do("crew.add", unit="消防局", name=f"{place}組", people=4, site_id=id, minutes=600)
    post.do("gauge.add", name="東柱傾斜", unit="°", warn=0.5, stop=1, site_id="east")
    commander = devices.open(post, "commander", "/crews", name="杜○偉")
    engineer = devices.open(post, "lead", "/gauges", group="engineering", size=PHONE)
    wall = devices.open(post, "wall", "/wall")

    def read(value):
        press(shown(engineer), "記錄讀值")
        save(engineer, value=value)

    read("1.3")
    expect(wall.locator(".breach-banner")).to_contain_text("東棟：東柱傾斜 1.3° 達停工值")
    press(engineer.locator(".breach-banner"), "下令停工…")
    save(engineer)
    expect(wall.locator("#alarm h2")).to_have_text("⚠ 東棟 停工")
    press(commander, "收到")
    roll = shown(commander).locator(".roll-call .crews")
    expect(roll.locator("h3")).to_have_text(["東棟組"])
    expect(go(engineer, "crews").get_by_role("button", name="解除警報")).to_have_count(0)
    tap(roll, "撤出")

    # Nobody touches the wall, which goes back to work by itself under the order's banner.
    wind_on(post, taipei(20, 8, 32), commander)
    expect(wall.locator("#alarm")).to_have_count(0)
    expect(wall.locator(".alarm-banner.caution")).to_contain_text("東棟 停工 08:30 · 全員已撤出")
    expect(wall.locator(".crews-panel h3")).to_have_text(["西棟組"])

    wind_on(post, taipei(20, 11, 10), commander)
    go(engineer, "gauges")
    read("0.4")
    tap(go(commander, "cycle").locator('[data-spot="1:decision"]'), "開始會議")
    expect(wall.locator(".briefing")).to_be_visible()
    expect(wall.locator(".alarm-banner")).to_be_visible()
    wind_on(post, taipei(20, 11, 21), commander)
    tap(shown(commander), "散會")
    press(go(commander, "crews"), "解除警報")
    save(commander, reason="支撐完成，傾斜回穩")
    for screen in (wall, engineer, commander):
        expect(screen.locator(".banner")).to_have_text(
            "✓ 11:21 解除東棟 停工 · 恢復作業 · 杜○偉 決定 · 支撐完成，傾斜回穩"
        )
    report = odf_content(
        post.served.http.get(
            f"{post.served.url}/api/v1/incidents/{post.id}/documents/draft.odt"
        ).content
    )
    assert re.search("累計停工：東棟 2 小時 5[01] 分。", report)


def test_the_wall_shows_two_maydays_and_an_evacuation_whole(devices, incident):
    wall = devices.open(incident, "wall", "/wall")
    for name, members in (("一組", ("王○明", "李○華")), ("二組", ("張○豪", "陳○婷"))):
        named = [{"name": each} for each in members]
        crew = {"unit": "消防局", "name": name, "task": "3 樓東側", "pressure": 290}
        incident.do("crew.add", id=f"crew{ord(name[0])}", members=named, **crew)
        incident.do("alarm.raise", kind="mayday", crew_id=f"crew{ord(name[0])}")
    incident.do("alarm.raise", kind="evacuate", message="餘震")
    expect(wall.locator("#alarm h2")).to_have_count(3)
    for each in wall.locator("#alarm :is(h2, dd)").all():
        expect(each).to_be_in_viewport(ratio=0.99)
    press(wall, "收到")
    expect(wall.locator(".distress-panel .distress")).to_have_count(2)
    for each in wall.locator(".distress-panel .distress").all():
        expect(each).to_be_in_viewport(ratio=0.99)
