"""Each form, from the screen."""

import re

import pytest
from playwright.sync_api import expect

from dashboard.installation import Options, open_access, utc_now
from state.roles import Role
from tests.kit.browsing import HOST, PHONE, add_row, fill, go, live, log, press, save, shown, submit
from tests.kit.examples import ALARM, EXAMPLES, FILE, FURNISHING
from tests.kit.ground import photo
from tests.kit.running.served import eventually


def card(page, title):
    return page.locator(".card").filter(has=page.page.get_by_role("heading", name=title))


def test_a_team_fills_in_its_own_entry_on_a_phone_and_the_desk_confirms_it(devices, incident):
    desk = devices.open(incident, "check_in")
    press(shown(desk), "自助報到 QR")
    url = desk.locator("[data-arrival-url]").inner_text()
    assert url.startswith(f"http://{HOST}:")
    press(desk.locator("#lookup-dialog"), "關閉")

    phone = devices.blank(PHONE)
    phone.goto(url)
    press(phone, "English")
    expect(phone.get_by_role("heading")).to_have_text("Team check-in")
    fill(phone, name="Demo USAR", sector="Private", people=40, phone="0900000001")
    add_row(phone, "resources", name="Rescue truck", count=4)
    submit(phone)
    expect(phone.locator("#sent")).to_contain_text("Received")
    assert "測試事件" not in phone.content()

    expect(shown(desk).locator("[data-total=people]")).to_have_text("0")
    press(shown(desk), "確認")
    save(desk, standby="北側公園")
    expect(card(shown(desk), "民間組織")).to_contain_text(
        re.compile("40 人 · 4 車.*Demo USAR.*北側公園")
    )
    for label, people in (("離開", "0"), ("返回", "40")):
        press(shown(desk), label)
        save(desk)
        expect(shown(desk).locator("[data-total=people]")).to_have_text(people)


def test_a_hazard_ticked_on_form_2_is_demanded_until_form_4_assesses_it(devices, incident):
    tablet = devices.open(incident, "planning", "/forms/2")
    press(card(shown(tablet), "危害因子分析"), "修改")
    save(tablet, hazards="瓦斯洩漏")
    go(tablet, "").get_by_role("button", name="瓦斯洩漏尚未完成危險評估").click()
    expect(tablet).to_have_url(re.compile("/forms/4$"))
    expect(shown(tablet).get_by_role("button", name="評估", exact=True)).to_be_focused()
    tablet.keyboard.press("Enter")
    save(tablet, harm="可能引燃", advice="關閉閥門")
    expect(shown(tablet).locator("tbody")).to_contain_text("關閉閥門")
    expect(go(tablet, "").locator(".attention")).not_to_contain_text("瓦斯")


def test_every_item_that_needs_attention_opens_the_place_that_fixes_it(devices, demo):
    tablet = devices.open(demo, "planning")
    items = shown(tablet).locator(".attention button")
    assert items.count() >= 8
    for index in range(items.count()):
        items.nth(index).click()
        expect(shown(tablet).locator("[data-spot][data-glow]").first).to_be_in_viewport()
        tablet.go_back()


def test_forms_1_2_and_3_are_filled_in_and_signed_in_english(devices, incident):
    tablet = devices.open(incident, "planning")
    press(tablet, "選單")
    press(tablet, "English")
    expect(tablet.locator("html")).to_have_attribute("lang", "en")
    live(tablet)
    press(card(go(tablet, "forms/1"), "Weather"), "Edit")
    save(tablet, wind="North-east", humidity="82%")
    press(shown(tablet), "Sign and confirm")
    save(tablet, title="Planning chief")
    expect(shown(tablet).locator(".signature")).to_contain_text("林○華 · Planning chief")

    expect(card(go(tablet, "forms/2"), "Weather")).to_contain_text("North-east")
    press(shown(tablet), "＋ Add expert")
    save(tablet, name="江○平", phone="0900-000-031")
    expect(shown(tablet).get_by_role("link", name="0900-000-031")).to_have_attribute(
        "href", "tel:0900000031"
    )

    press(go(tablet, "forms/3"), "＋ Add a site")
    save(tablet, place="Block A", impacts="Road cut", floors_above=12)
    site = card(shown(tablet), "Block A")
    expect(site).to_contain_text(re.compile("Road cut.*North-east"))
    press(site, "Sign and confirm")
    save(tablet)
    expect(site.locator(".signature")).not_to_contain_text("Not signed")
    press(site, "Edit")
    press(tablet.locator("#editor"), "History")
    expect(tablet.locator("#lookup-dialog")).to_contain_text("Floors above ground 12")


def test_the_commander_calls_in_and_scales_down_and_the_wall_shows_it(devices, incident):
    commander = devices.open(incident, "commander", "/forms/5")
    wall = devices.open(incident, "wall", "/wall")
    expect(wall.locator(".org .groups .seat.unnotified")).to_have_count(9)
    seat, on_wall = (
        shown(commander).locator("[data-spot=military]"),
        wall.locator("[data-spot=military]"),
    )
    press(seat, "指示進駐")
    expect(on_wall).to_contain_text("已通知")
    press(seat, "填入")
    save(commander, agency="兵役局", name="宋○光", phone="0900-000-050")
    expect(on_wall).to_contain_text("宋○光")
    expect(seat).to_contain_text("0900-000-050")

    press(shown(commander), "投放到大螢幕")
    expect(wall.locator(".spotlight-panel [data-spot=military]")).to_contain_text("兵役局")
    assert "0900-000-050" not in wall.content()
    press(seat, "縮編")
    save(commander)
    expect(on_wall).to_contain_text("已縮編")
    press(shown(commander), "◉ 結束投放")
    expect(wall.locator(".overview")).to_be_visible()


def test_a_leads_need_and_task_reach_planning_compiled_and_charted(devices, incident):
    incident.do("unit.check_in", name="工務局", resources=[{"name": "挖土機", "count": 2}])
    lead = devices.open(incident, "lead", group="engineering", name="李○宏")
    planning = devices.open(incident, "planning", "/forms/6")
    press(shown(lead), "＋ 提出需求")
    press(lead.locator("#editor [data-field=resource]"), "挖土機")  # remembered from form 8
    save(lead, work="清運", need=7, have=3)
    expect(shown(planning).locator(".chart .bartext")).to_have_text(["3", "4"])
    expect(card(shown(planning), "合計數量")).to_contain_text("既有多於已報到")
    press(shown(lead), "修改")
    save(lead, have=2)
    expect(shown(planning).locator(".chart .bartext")).to_have_text(["2", "5"])

    press(shown(lead), "＋ 交付任務")
    fill(lead, work="架設支撐", function="工程搶修", notes="注意位移")
    press(lead, "2 小時後")
    add_row(lead, "resources", name="吊車", people=3, radio="頻道 3")
    add_row(lead, "contacts", name="醫療組", radio="頻道 5")
    save(lead)
    group = card(go(planning, "forms/7"), "工程處置組")
    expect(group).to_contain_text(re.compile("已交付架設支撐.*注意位移.*頻道 3.*頻道 5"))
    press(go(lead, "forms/7"), "簽名確認")
    save(lead)
    expect(group.locator(".signature")).to_contain_text("簽名李○宏")


def test_an_earlier_period_opens_from_the_form(devices, demo):
    tablet = devices.open(demo, "eoc", "/forms/7")
    shown(tablet).locator("select").select_option("1")
    past = tablet.locator("#lookup-dialog")
    expect(past).to_contain_text(re.compile("非即時：第 1 期.*逐戶搜索"))
    expect(past).not_to_contain_text("夜間照明")


def test_the_log_is_searched_filtered_paged_and_flagged(devices, incident):
    for index in range(120):
        incident.do("log.add", text=f"例行回報 {index}" if index else "臺大醫院收治三人")
    tablet = devices.open(incident, "planning", "/forms/9")
    page, found = shown(tablet), tablet.locator("#log-results li")
    press(page, "較舊")
    expect(found).to_have_count(21)
    page.get_by_role("searchbox").fill("台大")
    expect(found).to_have_count(1)
    press(found, "重要紀事")
    expect(found).to_contain_text("★ 重要")
    log(tablet, "台大醫院再收一人")
    expect(found).to_have_count(2)
    page.locator("[name=source]").select_option("key")
    expect(found).to_have_count(1)
    expect(card(go(tablet, "forms/1"), "重要紀事")).to_contain_text("臺大醫院收治三人")


def test_a_shared_tablet_changes_hands(devices, incident):
    desk = devices.open(incident, "check_in")
    press(desk, "選單")
    press(desk, "換人／改姓名")
    desk.fill(".question-box input", "周○美")
    press(desk, "確定")
    expect(desk.locator("#my-name")).to_have_text("周○美")
    desk.keyboard.press("Escape")
    log(desk, "接班")
    eventually(incident.typed_lines)
    assert incident.form(9)["rows"][-1]["by"] == "周○美"


MARKUP = '<img src=x onerror="window.ran=1"><b>粗</b>'


def test_markup_typed_into_a_field_stays_text(devices, served):
    incident = served.open(name=MARKUP)
    incident.do("unit.check_in", name=MARKUP, standby=MARKUP, phone="javascript:alert(1)")
    incident.do("need.set", group="logistics", work=MARKUP, resource="<b>粗</b>&amp;", need=2)
    tablet = devices.open(incident, "planning", name=MARKUP[:40])
    log(tablet, MARKUP)
    expect(shown(tablet).locator(".events")).to_contain_text(MARKUP)
    expect(go(tablet, "forms/6").locator(".ytick")).to_have_text("<b>粗</b>&amp;")
    press(go(tablet, "forms/8"), "＋ 單位報到")
    fill(tablet, name=MARKUP)
    submit(tablet)
    expect(tablet.locator("#editor .problem")).to_contain_text(MARKUP)
    assert tablet.evaluate("[window.ran, document.images.length]") == [None, 0]
    assert tablet.locator("a[href^=javascript]").count() == 0


SCREEN = """() => {
  const copy = document.querySelector("main").cloneNode(true);
  const passing = "[data-until], [data-since], .folio, .chart, .map-canvas, .credit";
  copy.querySelectorAll(passing).forEach((node) => node.remove());
  const actions = [...copy.querySelectorAll("[data-action]")].map((node) => node.dataset.action);
  return [copy.textContent, actions];
}"""


@pytest.mark.parametrize(("role", "page"), [("planning", ""), ("wall", "/wall")])
def test_after_every_command_the_dom_equals_a_fresh_load(devices, incident, role, page):
    tab = devices.open(incident, role, page)
    access = open_access(Options(incident.served.data), "real", utc_now)
    tokens = {"arriving": access.invite(Role.ARRIVING, None, incident.id).code}
    tokens |= {each: incident.served.token(each) for each in ("eoc", "controller")}
    incident.upload(photo())
    for id, sender, type, data in [*FURNISHING, ALARM]:
        incident.do(type, id=id, token=tokens.get(sender), **data)
    incident.take("places", FILE, id="file")
    for type, example in EXAMPLES.items():
        if type != "block.look_up":  # This server has no doorplates.
            incident.do(type, token=tokens.get(example.allowed[0]), **example.data)
    alarm = incident.served.get(f"/incidents/{incident.id}/crews")["alarm"]
    incident.do("alarm.lift", entry=alarm["id"], anyway=True)
    incident.do("wall.show")
    tab.wait_for_selector(".alarm-banner", state="detached")
    eventually(lambda: tab.evaluate("post.link.seq") == len(incident.events()))
    pushed = tab.evaluate(SCREEN)
    assert "搜索中" in pushed[0]
    tab.reload()
    assert live(tab).evaluate(SCREEN) == pushed
