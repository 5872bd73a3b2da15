"""The screen says what a figure will do at the moment when somebody changes it."""

from playwright.sync_api import expect

from tests.kit.browsing import fill, go, go_under, press, save, shown, submit, tap
from tests.kit.people import all_saved, expect_figures, household, member


def room(incident, flat="1", names=("王○明", "王○華")):
    home = {"floor": 2, "flat": flat, "source": "hotel", "status": "unconfirmed"}
    for place, name in enumerate(names):
        incident.do("casualty.add", id=f"guest{flat}{place}", name=name, **home)
    return [f"guest{flat}{place}" for place in range(len(names))]


def test_a_black_tags_death_is_asked_about_before_the_toll_moves(devices, incident):
    incident.do("casualty.triage", triage="black", tag="T9")
    incident.do("toll.set", dead=51)
    desk = devices.open(incident, "planning", "/casualties")
    patient = shown(desk).locator(".persons > li")
    expect(patient).to_contain_text("待確認死亡")
    expect(patient).not_to_contain_text("現場救治")
    expect(shown(desk).locator(".figure.injured")).to_contain_text("黑 1")
    press(patient, "死亡")
    submit(desk)
    expect(desk.locator("#editor")).to_contain_text("回報死亡 51 人")
    press(desk.locator("#editor"), "已經算了")
    expect(patient).to_contain_text("確認身分")
    expect_figures(shown(desk), dead=51)


def test_a_mark_is_asked_about_at_once_and_is_kept_if_the_question_is_closed(devices, incident):
    incident.do("toll.set", trapped=43)
    room(incident)
    room(incident, "2", ["陳○婷"])
    tablet = devices.open(incident, "planning", "/roll")
    tap(household(tablet, "2F-1"), "都研判在內")
    expect(tablet.locator(".question-box")).to_contain_text("回報受困 43 人")
    press(tablet.locator(".question-box"), "原算在受困")
    tap(member(tablet, "陳○婷"), "研判在內")
    expect(tablet.locator(".question-box")).to_contain_text("陳○婷")
    tablet.keyboard.press("Escape")
    expect(tablet.locator("[data-filter=sought]")).to_have_text("失蹤或受困 3")
    all_saved(tablet)
    expect_figures(go_under(tablet, "casualties"), trapped=43, missing=1)


def test_the_sites_table_says_why_it_does_not_add_up(devices, incident):
    incident.do("site.add", id="flats", place="測試大樓")
    incident.do("site.add", id="hotel", place="測試旅館")
    incident.do("site.count", entry="flats", dead=4, rescued=20)
    incident.do("site.count", entry="hotel", dead=1)
    incident.do("known_total.set", site_id="flats", people=213, safe=100)
    desk = devices.open(incident, "planning", "/casualties")
    sites = shown(desk).locator("[data-spot=sites]")
    expect(sites).to_contain_text("救出的人有 20 人可能已算在平安")
    shown(desk).locator(".figure.dead").click()
    fill(desk, dead=4)
    submit(desk)
    expect(desk.locator("#editor")).to_contain_text("測試大樓：死亡 4 → 3")
    press(desk.locator("#editor"), "先改總數，災點稍後再改")
    expect(sites).to_contain_text("死亡：各災點合計 5 人，總數卻是 4 人")


def test_closing_warns_before_anything_is_sent(devices, incident):
    incident.do("known_total.set", people=496, safe=396)
    desk = devices.open(incident, "planning", "/reports")
    press(shown(desk), "發布通報")
    expect(desk.locator("#editor")).to_contain_text("還有 100 人尚未確認下落")
    desk.keyboard.press("Escape")
    press(go(desk, "records"), "結案…")
    expect(desk.locator("#editor")).to_contain_text("應有人數中尚未確認 100")
    desk.keyboard.press("Escape")
    all_saved(desk)
    press(shown(desk), "結案…")
    save(desk, reason="移交警方")
    expect(shown(desk)).to_contain_text("重新開啟")


def test_a_housed_household_moves_and_leaves_together(devices, incident):
    guests = room(incident)
    incident.do("casualty.shelter", person_ids=guests, shelter="甲旅館")
    incident.do("casualty.visit", person_ids=guests)
    tablet = devices.open(incident, "planning", "/roll")
    expect(tablet.locator("[data-filter=visiting]")).to_have_text("返家取物中 2")
    tablet.click("[data-filter=visiting]")
    tap(household(tablet, "2F-1"), "2 人都已撤出")
    expect(go_under(tablet, "casualties")).to_contain_text("名冊另有 2 人")
    go_under(tablet, "roll")
    expect(tablet.locator("[data-filter=all]")).to_have_attribute("aria-pressed", "true")

    tap(member(tablet, "王○華"), "取消標記")
    expect(tablet.locator(".question-box")).to_contain_text("一併取消安置")
    press(tablet.locator(".question-box"), "取消")
    tap(household(tablet, "2F-1"), "安置異動…")
    press(tablet.locator(".people-dialog"), "2 人改安置到別處")
    save(tablet, shelter="乙旅館")
    expect(shown(tablet).locator(".member", has_text="安置於乙旅館")).to_have_count(2)
    tap(household(tablet, "2F-1"), "安置異動…")
    tap(tablet.locator(".people-dialog"), "2 人離開收容所")
    expect(shown(tablet).locator(".member", has_text="離開乙旅館")).to_have_count(2)
