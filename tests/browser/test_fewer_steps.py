"""Suggestions, Save and next, Undo, and the news on an arriving team's phone."""

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import PHONE, field, fill, go, press, save, shown, submit, tap
from tests.kit.people import all_saved, queued, triage

WORDS = {
    "zh": {"check_in": "＋ 單位報到", "next": "儲存，下一筆", "undo": "↶ 復原", "undone": "已復原"},
    "en": {
        "check_in": "＋ Check in",
        "next": "Save and next",
        "undo": "↶ Undo",
        "undone": "Undone",
    },
}
both_languages = pytest.mark.parametrize("lang", WORDS)


def button_that(tab, verb, type):
    return shown(tab).locator(f"""[data-action^='{{"{verb}":"{type}"']""").first


def test_a_crews_unit_is_suggested_fire_first_in_two_rows_with_a_way_to_the_rest(devices, incident):
    incident.do("unit.check_in", name="中山消防分隊", people=6)
    for number in range(14):
        incident.do("unit.check_in", name=f"第{number}營造公司", people=2, sector="private")
    phone = devices.open(incident, "planning", "/crews", size=PHONE)
    button_that(phone, "open", "crew.add").click()
    chips = phone.locator('.editor [data-field="unit"] .chips button:visible')
    expect(chips.first).to_have_text("中山消防分隊")
    assert len({each.bounding_box()["y"] for each in chips.all()}) == 2
    press(phone.locator('.editor [data-field="unit"]'), "更多 ▾")
    expect(chips).to_have_count(16)
    expect(phone.locator(".editor [type=submit]")).to_be_in_viewport(ratio=1)
    press(phone, "第0營造公司")
    save(phone, people=2)
    button_that(phone, "open", "crew.add").click()
    expect(chips.first).to_have_text("第0營造公司")


@both_languages
def test_save_and_next_works_offline_and_a_refusal_is_still_seen(devices, incident, relay, lang):
    desk, words = devices.open(incident, "check_in", port=relay.port, lang=lang), WORDS[lang]
    relay.silent = True
    press(shown(desk), words["check_in"])
    for name, people in (("甲隊", "約十"), ("乙隊", 8)):
        fill(desk, name=name, people=people)
        if name == "甲隊":
            fill(desk, standby="東側")
        press(desk, words["next"])
        expect(desk.locator(".editor .run")).to_contain_text(name)
    expect(field(desk, "name")).to_be_focused()
    values = [field(desk, each).input_value() for each in ("name", "people", "standby")]
    assert values == ["", "", "東側"]
    relay.silent = False
    expect(desk.locator(".editor .run .refused")).to_contain_text("甲隊", timeout=60_000)
    expect(desk.locator(".editor .run .saved")).to_contain_text("乙隊")
    assert [(row["name"], row["standby"]) for row in incident.form(8)["rows"]] == [("乙隊", "東側")]


def test_a_second_tap_on_save_and_next_lists_nobody_unasked(devices, incident):
    tablet = devices.open(incident, "planning", "/casualties")
    button_that(tablet, "open", "casualty.add").click()
    fill(tablet, name="王○明", status="受困未接觸")
    press(tablet, "儲存，下一筆")
    expect(tablet.locator(".editor .run .saved")).to_be_visible()
    press(tablet, "儲存，下一筆")
    press(tablet.locator(".question-box"), "取消")
    assert len(incident.events()) == 2


@both_languages
def test_a_wrong_out_is_undone_from_its_confirmation(devices, incident, lang):
    incident.do("crew.add", unit="消防局", people=4)
    before = incident.get("crews")["rows"]
    phone = devices.open(incident, "check_in", "/crews", lang=lang, size=PHONE)
    button_that(phone, "send", "crew.exit").click()
    expect(phone.locator(".toast.saved")).to_be_visible()
    tap(phone.locator(".toast"), WORDS[lang]["undo"])
    expect(phone.locator(".toast")).to_contain_text(WORDS[lang]["undone"])
    expect(phone.locator(".toast button")).to_have_count(0)
    assert incident.get("crews")["rows"][0]["entered_at"] == before[0]["entered_at"]
    assert incident.get("crews")["totals"]["people"] == 4


@pytest.mark.parametrize("arrived", [True, False])
def test_a_waiting_tap_is_undone_whether_or_not_it_had_arrived(devices, incident, arrived):
    incident.do("crew.add", unit="消防局", people=4)
    tablet = devices.open(incident, "planning", "/crews")

    def lose(route):
        if arrived:
            body, token = route.request.post_data_json, tablet.context.cookies()
            token = next(each["value"] for each in token if each["name"] == "post_token")
            incident.send(body["type"], body["data"], body["id"], token)
        route.abort()

    tablet.route("**/commands", lose)
    button_that(tablet, "send", "crew.exit").click()
    tap(tablet.locator(".toast.waiting"), "↶ 復原")
    expect(tablet.locator("#outbox-button")).to_have_text("◔ 2 筆待送")
    tablet.unroute("**/commands")
    expect(tablet.locator("#outbox-button")).to_have_text("✓ 都已儲存")
    assert [each["type"] for each in incident.events()[2:]] == ["crew.exited", "command.undone"]
    assert incident.get("crews")["totals"]["people"] == 4


def cut_off(tab, relay):
    relay.silent = True
    expect(tab.locator("#stale")).to_contain_text("連線中斷")


def undo_from_the_tray(tab):
    tab.click("#outbox-button")
    tab.locator("#tray").get_by_role("button", name="↶ 復原").first.click()
    press(tab.locator("#tray"), "關閉")


@pytest.mark.parametrize("by_undo", [True, False])
def test_a_saved_out_that_is_taken_back_offline_is_inside_at_once(
    devices, incident, relay, by_undo
):
    incident.do("crew.add", unit="消防局", name="一組", people=4, minutes=45)
    tablet = devices.open(incident, "planning", "/crews", port=relay.port)
    until = shown(tablet).locator(".crews .countdown").get_attribute("data-until")
    press(shown(tablet), "撤出")
    expect(tablet.locator(".toast.saved")).to_contain_text("撤出 · 一組")
    expect(shown(tablet).locator(".rested")).to_be_visible()
    cut_off(tablet, relay)
    if by_undo:
        undo_from_the_tray(tablet)
    else:
        press(shown(tablet), "按錯，還在裡面")
    expect(shown(tablet).locator(".rested")).to_be_hidden()
    row = shown(tablet).locator(".unsent li")
    expect(row.locator(".countdown")).to_have_attribute("data-until", until)
    expect(row.get_by_role("button", name="撤出")).to_be_visible()
    relay.silent = False
    expect(shown(tablet).locator("[data-total=inside]")).to_have_text("4")


def test_a_page_that_is_first_opened_offline_lists_the_crews_that_wait(devices, incident, relay):
    lead = devices.open(incident, "lead", group="emergency_services", port=relay.port)
    cut_off(lead, relay)
    button_that(lead, "open", "crew.add").click()
    save(lead, unit="消防局", people=4)
    expect(go(lead, "crews").locator(".unsent li")).to_contain_text("消防局 × 4")


def test_a_second_tap_on_a_name_puts_that_member_back_inside_offline(devices, incident, relay):
    incident.do("crew.add", unit="消防局", members=[{"name": each} for each in "甲乙丙"])
    tablet = devices.open(incident, "planning", "/crews", port=relay.port)
    cut_off(tablet, relay)
    for label in ("甲", "乙", "✓ 甲 已撤出"):
        tap(shown(tablet).locator(".names"), label)
    expect(shown(tablet).locator(".names button:visible")).to_have_text(["甲", "✓ 乙 已撤出", "丙"])
    relay.silent = False
    all_saved(tablet)
    expect(shown(tablet).locator("[data-total=inside]")).to_have_text("2")
    expect(shown(tablet).locator(".names button:visible")).to_have_text(["甲", "✓ 乙 已撤出", "丙"])


def test_a_triage_is_undone_from_its_confirmation_and_offline(devices, incident, relay):
    tablet = devices.open(incident, "planning", "/transport", port=relay.port)
    expect(tablet.locator(".next-tag b")).to_have_text("T1-1")
    triage(tablet, "red", "yellow", "green")
    all_saved(tablet)
    tap(tablet.locator(".toast"), "↶ 復原")
    expect(tablet.locator(".toast")).to_contain_text("已復原")
    cut_off(tablet, relay)
    undo_from_the_tray(tablet)
    assert queued(tablet) == ["T1-1"]
    relay.silent = False
    all_saved(tablet)
    assert incident.get("casualties")["waiting"] == {"red": 1, "yellow": 0, "green": 0}


@pytest.mark.parametrize(("size", "offered"), [(PHONE, 1), ({"width": 360, "height": 640}, 0)])
def test_undo_is_not_offered_where_it_would_lie_over_the_triage_pad(
    devices, incident, size, offered
):
    phone = devices.open(incident, "planning", "/transport", size=size)
    triage(phone, "red")
    expect(phone.locator(".toast.saved")).to_contain_text("檢傷")
    assert phone.locator(".toast button").count() == offered


def test_undoing_a_tap_that_is_then_refused_leaves_nothing_to_settle(devices, incident):
    task = incident.do("assignment.add", group="engineering", work="支撐")
    lead = devices.open(incident, "lead", group="engineering")
    lead.route("**/commands", lambda route: route.abort())
    press(shown(lead), "完成")
    tap(lead.locator(".toast"), "↶ 復原")
    incident.do("assignment.strike", entry=task)
    lead.unroute("**/commands")
    expect(lead.locator(".toast")).to_contain_text("已取消")
    expect(lead.locator("#outbox-button")).to_have_text("✓ 都已儲存")


def test_an_undo_from_the_tray_says_who_has_changed_the_entry_since(devices, incident):
    task = incident.do("assignment.add", group="engineering", work="支撐")
    lead = devices.open(incident, "lead", group="engineering")
    press(shown(lead), "開始")
    expect(lead.locator(".toast.saved")).to_be_visible()
    incident.do("assignment.edit", entry=task, status="done")
    lead.click("#outbox-button")
    press(lead.locator("#tray"), "↶ 復原")
    expect(lead.locator("#tray .refused")).to_contain_text("沒有復原")


@pytest.mark.parametrize(("lang", "sent_back"), [("zh", "被退回"), ("en", "sent back")])
def test_an_arriving_team_learns_where_to_wait(devices, incident, lang, sent_back):
    desk = devices.open(incident, "check_in")
    press(shown(desk), "自助報到 QR")
    url, phones = desk.locator("[data-arrival-url]").inner_text(), {}
    base = url.partition("/arrive/")[0]
    for name in ("甲協會", "乙協會"):
        phone = phones[name] = devices.blank(PHONE)
        phone.context.add_cookies([{"name": "post_lang", "value": lang, "url": base}])
        phone.goto(url)
        fill(phone, name=name, people=5)
        submit(phone)
        expect(phone.locator("#sent .saved")).to_be_visible()
    first, second = (each["command_id"] for each in incident.events()[1:])
    incident.do("arrival.confirm", entry=first, standby="東側停車場")
    incident.do("arrival.reject", entry=second)
    ours, theirs = phones.values()
    expect(ours.locator(".standby")).to_have_text("東側停車場")
    expect(theirs.locator("#sent")).to_contain_text(sent_back)
    assert "甲協會" not in theirs.content()
    assert "東側停車場" not in theirs.content()
    ours.route("**/arrivals/*", lambda route: route.abort())
    ours.reload()
    expect(ours.locator("#sent .notice.warn")).to_be_visible()
    expect(ours.locator(".standby")).to_have_text("東側停車場")
