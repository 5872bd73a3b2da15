"""Dazhi, Taipei, 2023-09-07. The evacuees' numbers are the press's; the people are made up."""

from itertools import islice, product

from playwright.sync_api import expect

from tests.kit.browsing import go, go_under, press, save, shown, tap
from tests.kit.people import (
    all_saved,
    expect_accounts,
    expect_figures,
    household,
    masked_names,
    paste_list,
    search,
    taps_since_last_asked,
)

ALLEYS = {"1弄": "甲旅館", "5弄": "乙旅館"}


def residents():
    """Returns 454 people, three to a flat. The first 240 live in one alley, and 214 in another."""
    homes = product(ALLEYS, range(1, 17, 2), range(1, 6), (1, 2), range(3))
    addresses = (
        f"大直街94巷{alley}{number}號{floor}樓之{flat}" for alley, number, floor, flat, _ in homes
    )
    return list(islice(zip(masked_names(), addresses, strict=False), 454))


def test_454_evacuees_are_housed_in_hotels_and_visit_home_and_nothing_is_asked(
    begin, record_property
):
    tablet, wall, incident = begin(name="大直民宅下陷", place="大直街94巷")
    go(tablet, "casualties")
    for evacuated in (144, 159, 367, 454):
        shown(tablet).locator(".figure.evacuated").click()
        save(tablet, evacuated=evacuated)
        expect_figures(wall, evacuated=evacuated)

    go_under(tablet, "roll")
    taps_since_last_asked(tablet)
    people = residents()
    paste_list(tablet, [("姓名", "戶籍地址"), *people])
    expect_accounts(tablet, listed=454, unaccounted=454)
    expect(wall.locator(".main-panel .tower")).to_have_count(16)
    expect(wall.locator(".main-panel .tower").last).to_be_in_viewport(ratio=1)
    for (alley, hotel), count in zip(ALLEYS.items(), (240, 214), strict=True):
        search(tablet, alley)
        press(shown(tablet), f"這 {count} 人…")
        press(tablet.locator(".people-dialog"), f"安置 {count} 人")
        save(tablet, shelter=hotel)
    taps = taps_since_last_asked(tablet)
    record_property("taps", taps)
    assert taps <= 16
    expect_accounts(tablet, accounted=454, unaccounted=0)
    expect_figures(wall, evacuated=454, sheltered=454)
    expect(wall.locator("[data-figure=missing], [data-figure=injured]")).to_have_count(0)
    expect(search(tablet, people[300][0])).to_contain_text("安置於乙旅館")

    search(tablet, "1弄3號 2樓之1")
    press(household(tablet, "1弄3號 2F-1"), "返家取物")
    save(tablet, minutes=20, escort="警員")
    press(go_under(tablet, "building"), "投放到大螢幕")
    expect(wall.locator('[data-flat="1弄3號 2F-1"]')).to_contain_text("返家 3")
    tablet.click('[data-flat="1弄3號 2F-1"]')
    tap(tablet.locator(".people-dialog"), "3 人都已撤出")
    expect(wall.locator(".flat em")).to_have_count(0)

    tablet.locator(".people-dialog .more").first.click()
    tap(tablet.locator(".people-dialog").last, "離開收容所")
    all_saved(tablet)
    expect_figures(wall, evacuated=454, sheltered=453)
    incident.do("wall.show")
    expect(wall.locator(".story-panel")).to_be_visible()
    expect(wall.locator(".shelters-panel li")).to_have_text(["甲旅館239", "乙旅館214"])
    expect(wall.locator(".attention-panel")).to_be_visible()
    expect(wall.locator(".attention-panel")).not_to_contain_text("人數")
    expect(wall.locator(".attention-panel .urgent")).to_have_count(0)
