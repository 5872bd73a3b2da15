from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.kit.browsing import COUNT_NOTES, PHONE, field, fill, live, press, save, shown, submit
from tests.kit.running.served import eventually
from tests.kit.touching import middle_of

RESCUE = {"role": "lead", "group": "emergency_services"}


def crews(incident):
    return incident.served.get(f"/incidents/{incident.id}/crews")


def cut(relay, tab):
    relay.silent = True
    expect(tab.locator("body")).to_have_attribute("data-link", "stale")


def order(tab, kind):
    press(tab, "⚠ 停工／撤離")
    fill(tab, kind=kind, message="餘震")
    submit(tab)


def test_an_overdue_crew_and_an_evacuation_reach_every_screen_and_one_that_reconnects(
    devices, incident, relay
):
    incident.do("unit.check_in", name="消防局", people=30)
    commander = devices.open(incident, "commander", name="王○明")
    wall = devices.open(incident, "wall", "/wall", name="大螢幕○", script=COUNT_NOTES)
    lead = devices.open(incident, **RESCUE, name="張○豪", size=PHONE)
    eoc = devices.open(incident, "eoc", "/forms/6", name="值班○", lang="en")
    away = devices.open(incident, "check_in", name="陳○婷", port=relay.port)
    wall.click("h1")
    expect(wall.locator("body")).to_have_attribute("data-sound", "on")
    press(shown(lead), "＋ 小組進入熱區")
    save(lead, unit="消防局", name="一組", people=4, task="搜索")
    cut(relay, away)
    nearly = (datetime.now(UTC) - timedelta(minutes=9, seconds=57)).isoformat()
    incident.do("crew.add", unit="消防局", name="二組", people=3, minutes=10, entered_at=nearly)
    for screen in (commander, wall, lead, eoc):
        expect(screen.locator(".overdue-banner")).to_contain_text("二組")
    expect(wall.locator(".crews-panel h3")).to_have_text(["二組", "一組"])
    expect(wall.locator(".crews-panel .countdown").first).to_contain_text("+0:00:")
    expect(wall.locator(".attention li").first).to_contain_text("二組 3 人在熱區逾時")

    press(shown(lead), "補登…")
    fill(lead, text="寫到一半")
    press(lead, "捨棄")  # a question that is left open must not hold the alarm back
    order(commander, "緊急撤離")
    for screen, words in ((wall, "緊急撤離"), (lead, "緊急撤離"), (eoc, "Evacuate")):
        expect(screen.locator("#alarm")).to_contain_text(words)
        assert screen.locator("#alarm").bounding_box()["width"] == screen.viewport_size["width"]
    for key in ("Escape", "Escape", "Enter", "Space"):
        lead.keyboard.press(key)
    notes = wall.evaluate("notes")
    wall.wait_for_function("(before) => notes > before", arg=notes)
    press(lead, "收到")
    expect(field(lead, "text")).to_have_value("寫到一半")
    press(commander.locator(".alarm-banner"), "點名")
    calls = shown(commander).locator(".calls")
    expect(calls.locator("[data-reach=answered] b")).to_have_text(["王○明", "張○豪"])
    expect(calls.locator("[data-reach=told] b")).to_have_text(["大螢幕○", "值班○"])
    expect(calls.locator("[data-reach=not_told] b")).to_have_text(["陳○婷"])

    relay.silent = False
    expect(away.locator("#alarm")).to_contain_text("餘震")
    press(away, "收到")
    expect(away.locator(".overdue-banner")).to_contain_text("二組")
    expect(calls.locator("[data-reach=answered]")).to_have_count(3)
    eoc.reload()
    press(live(eoc), "Acknowledge")
    away.reload()
    expect(live(away).locator(".alarm-banner")).to_be_visible()
    expect(away.locator("#alarm")).to_have_count(0)
    press(commander, "大螢幕靜音")
    expect(wall.locator("#alarm")).to_have_count(0)

    roll = shown(commander).locator(".roll-call .crews")
    press(roll.locator("li", has_text="二組"), "撤出")
    expect(wall.locator(".crew-calls-panel li")).to_contain_text(["未回應", "已撤出"])
    press(commander, "解除警報")
    press(commander.locator(".editor"), "誤報")
    submit(commander)
    expect(commander.locator(".editor .problem")).to_have_text("熱區內還有 4 人沒有回應")
    press(commander, "仍要解除")
    for screen in (wall, lead, eoc, away):
        expect(screen.locator(".banner")).to_have_count(1)
        expect(screen.locator(".lifted-banner")).to_contain_text("誤報")


def test_an_order_that_cannot_be_sent_says_so_loudly_and_goes_when_the_link_is_back(
    devices, incident, relay
):
    commander = devices.open(incident, "commander", port=relay.port)
    cut(relay, commander)
    order(commander, "停工")
    expect(commander.locator("#unsent-alarm")).to_contain_text("請立即用無線電與哨音")
    relay.silent = False
    expect(commander.locator(".alarm-banner")).to_contain_text("全面停工")
    expect(commander.locator("#unsent-alarm")).to_be_empty()


def test_an_offline_tablet_follows_crews_in_out_and_in_again(devices, incident, relay):
    incident.do("unit.check_in", id="unit", name="消防局", people=30)
    incident.do("crew.add", id="first", unit="消防局", name="一組", people=4, standby=True)
    tablet = devices.open(incident, page="/crews", port=relay.port, **RESCUE)
    cut(relay, tablet)
    for label in ("進入", "撤出", "進入"):
        press(shown(tablet).locator("[data-spot=first]"), label)
        tablet.click("[data-current] > header h2")
        tablet.wait_for_timeout(750)  # longer than a bounce
    press(shown(tablet), "＋ 小組進入熱區")
    save(tablet, unit="消防局", name="二組", people=3)
    waiting = shown(tablet).locator(".unsent li")
    expect(waiting.locator(".countdown")).to_contain_text(["0:2", "0:2"])
    press(waiting.last, "撤出")
    expect(waiting.locator(".countdown")).to_have_count(1)
    relay.silent = False
    expect(tablet.locator("#outbox-button")).to_have_text("✓ 都已儲存")
    assert [(row["name"], row["inside"]) for row in crews(incident)["rows"]] == [
        ("一組", 4),
        ("二組", 0),
    ]

    desk = devices.open(incident, "check_in", lang="en")
    press(shown(desk).locator("[data-spot=unit]"), "Leave")
    submit(desk)
    expect(desk.locator(".editor .problem")).to_contain_text("still has 4 inside the hot zone")
    press(desk, "They are all out: I have checked")
    eventually(lambda: crews(incident)["totals"]["people"] == 0)


def test_a_tap_is_not_taken_for_the_crew_that_slid_under_it_and_a_wrong_one_is_undone(
    devices, incident
):
    for index, name in enumerate(("一組", "二組", "三組")):
        incident.do("crew.add", id=name, unit="消防局", name=name, people=4, minutes=30 + index)
    frozen = "performance.now = () => 1000;"  # however slow the test, the tap follows at once
    tablet = devices.open(incident, page="/crews", script=frozen, **RESCUE)
    due = crews(incident)["rows"][0]["due"]
    aim = middle_of(shown(tablet).locator("[data-spot=二組] .primary"))
    incident.do("crew.exit", entry="一組")
    expect(shown(tablet).locator("[data-total=inside]")).to_have_text("8")
    tablet.touchscreen.tap(*aim)
    expect(tablet.locator(".toast")).to_contain_text("清單剛變動")
    press(shown(tablet), "按錯，還在裡面")
    expect(shown(tablet).locator("[data-total=inside]")).to_have_text("12")
    assert crews(incident)["rows"][0]["due"] == due
