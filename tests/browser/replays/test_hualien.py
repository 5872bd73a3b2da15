"""The Hualien earthquake, 2018-02-06. The dead are the press's; the people are made up."""

from playwright.sync_api import expect

from tests.kit.browsing import go, go_under, press, save, shown, tap
from tests.kit.people import (
    all_saved,
    expect_accounts,
    expect_figures,
    household,
    masked_names,
    member,
    paste_list,
    search,
    taps_since_last_asked,
)

TOWER, HOTEL = "住宅大樓", "觀光飯店"


def import_lists(tablet):
    """Lists 18 residents, of whom 12 are on two lists, and 4 guests."""
    names = masked_names()
    residents = [
        (next(names), floor, flat) for floor in (3, 4, 5) for flat in (1, 2) for _ in "abc"
    ]
    registry = [(name, f"示範街2號{floor}樓之{flat}") for name, floor, flat in residents]
    paste_list(tablet, [("姓名", "戶籍地址"), *registry], TOWER)
    paste_list(tablet, [("姓名", "樓層", "戶別"), *residents[:12]], "管委會", TOWER)
    lodgers = [("T○○ A○○", 201), ("T○○ B○○", 201), (next(names), 202)]
    paste_list(tablet, [("旅客姓名", "房號"), *lodgers], "旅宿", TOWER)
    paste_list(tablet, [("旅客姓名", "房號"), (next(names), 101)], "旅宿", HOTEL)
    return [name for name, _, _ in residents]


def account_for_them(tablet, residents):
    matches = shown(tablet).locator(".matches")
    tap(matches, "合併同名同戶的 12 組")
    press(tablet.locator(".question-box"), "確定")
    expect_accounts(tablet, listed=22, unaccounted=22)
    tablet.fill("[data-informant]", "里長")
    # Each mark is awaited, because the page refuses a tap on a row that has just moved.
    for done, flat in enumerate(("4F-1", "4F-2", "5F-1", "5F-2"), 1):
        tap(household(tablet, flat), "3 人都平安")
        expect_accounts(tablet, accounted=3 * done)
    tap(household(tablet, "3F-2"), "都不在")
    expect_accounts(tablet, accounted=15)
    tap(member(tablet, residents[0]), "平安")
    expect_accounts(tablet, accounted=16)
    tap(household(tablet, "3F-1"), "都研判在內")
    tap(household(tablet, "201"), "都研判在內")
    expect_accounts(tablet, accounted=16, unaccounted=6)


def rescue(tablet, wall, name):
    """Follows one resident from their flat to the hospital."""
    dialog = tablet.locator(".people-dialog").last
    go_under(tablet, "building")
    press(shown(tablet), "投放到大螢幕")
    flat = wall.locator('[data-flat$="3F-1"]')
    expect(flat.locator("b")).to_have_text("!2")
    tablet.click('[data-flat$="3F-1"]')
    press(dialog, "＋ 新的小組")
    save(tablet, unit="特搜隊", people=6)
    expect(flat).to_have_class("flat searching sought")

    tablet.click('[data-flat$="3F-1"]')
    dialog.locator(".member", has_text=name).locator(".more").click()
    press(dialog, "有傷票…")
    save(tablet, triage="紅", tag="H-001")
    expect(flat.locator("b")).to_have_text("!1")
    tap(dialog, "✓ 全面搜索")
    expect(flat).to_contain_text("特搜隊 全面搜索")
    go_under(tablet, "transport").locator("[data-patient]").click()
    press(shown(tablet), "其他醫院…")
    save(tablet, hospital="慈濟醫院")


def test_residents_and_guests_of_two_sites_are_accounted_for_flat_by_flat(begin, record_property):
    tablet, wall, incident = begin(name="花蓮地震", category="建築物倒塌", place="花蓮市")
    for place in (TOWER, HOTEL):
        press(go(tablet, "forms/3"), "＋ 新增災點")
        save(tablet, place=place)
    go_under(tablet, "roll")
    taps_since_last_asked(tablet)
    residents = import_lists(tablet)
    expect_accounts(tablet, listed=34)
    expect(wall.locator(".figure.missing")).to_have_text("下落待確認34")
    account_for_them(tablet, residents)
    taps = taps_since_last_asked(tablet)
    record_property("taps", taps)
    assert taps <= 35
    expect_figures(wall, missing=4)
    expect(tablet.locator(".questions .aside")).to_have_count(0)

    rescue(tablet, wall, residents[1])
    expect_figures(wall, missing=3, rescued=1, injured=1, hospitalised=1)
    (record,) = (row for row in incident.get("roll")["rows"] if row["tag"] == "H-001")
    assert [step["status"] for step in record["steps"]] == ["inside", "injured", "hospital"]
    assert (record["name"], record["sources"]) == (residents[1], ["registry", "managers"])

    sites = go_under(tablet, "casualties").locator("[data-spot=sites]")
    for site, figures in (
        (TOWER, {"dead": 4}),
        (HOTEL, {"dead": 1}),
        (TOWER, {"dead": 3, "reason": "重複計算"}),
    ):
        press(sites.locator("tr", has_text=site), "人數")
        save(tablet, **figures)
    expect_figures(wall, dead=4)
    by_site = {each["name"]: each for each in incident.get("roll")["sites"]}
    told = [
        (by_site[e]["toll"]["missing"], by_site[e]["roll"]["unconfirmed"]) for e in (TOWER, HOTEL)
    ]
    assert told == [(3, 1), (None, 1)]
    assert any("由 5 人更正為 4 人" in row["text"] for row in incident.form(9)["rows"])

    go_under(tablet, "roll")
    for label, values in (
        ("其他狀態", {"status": "死亡"}),
        ("確認身分", {"identified_by": "家屬指認"}),
        ("發還家屬", {"released_to": "長子"}),
    ):
        search(tablet, residents[2]).locator(".more").click()
        press(tablet.locator(".people-dialog"), label)
        save(tablet, **values)
    all_saved(tablet)
    expect(search(tablet, residents[2])).to_contain_text("已發還 長子")
    expect_figures(wall, dead=5, missing=2)
    assert [each for each in residents if each in wall.content()] == []
