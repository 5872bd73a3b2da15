"""A station's page at the EOC, and the change in the figures since the officer last looked."""

import re

from playwright.sync_api import expect

from tests.kit.browsing import live, press, save, shown, wind_on
from tests.kit.tent import taipei

UP_8, DOWN_10 = re.compile(r"^\+808:\d\d 起$"), re.compile(r"^−1008:\d\d 起$")


def test_an_officer_sees_what_has_changed_opens_the_station_and_marks_it_seen(devices, post):
    post.do("toll.set", trapped=7, sheltered=30)
    centre = post.served.open(name="應變中心", level="eoc")
    colleague = devices.open(centre, "planning")
    expect(shown(colleague).locator("[data-figure=trapped]")).to_have_text("7")
    officer = devices.open(centre, "eoc")
    marks = shown(officer).locator(".change:not(:empty)")
    expect(shown(officer).locator(".seen-bar")).to_contain_text("以來數字沒有變動")

    wind_on(post, taipei(20, 9, 5), officer)
    post.do("toll.set", trapped=15, sheltered=20)
    post.do("briefing.set", situation="三樓壓潰")
    expect(marks).to_have_text([UP_8, DOWN_10, "收容安置 −10", "+8"])

    shown(officer).locator(".stations td.title").click()
    officer.reload()
    expect(shown(live(officer))).to_contain_text("三樓壓潰")
    expect(shown(officer)).to_contain_text("受困 7 → 15")
    expect(marks).to_have_count(2)
    press(shown(officer), "✓ 已看過")
    expect(marks).to_have_count(0)

    # The station's figures have been seen, and the city's have not.
    press(shown(officer), "回總覽")
    expect(marks).to_have_text([UP_8, DOWN_10])
    press(shown(officer), "✓ 已看過")
    post.do("toll.set", trapped=14)
    expect(marks).to_have_text([re.compile(r"^−109:\d\d 起$"), "−1"])
    expect(shown(colleague).locator(".figure.trapped .change")).to_contain_text("08:")

    # A figure that gains a line about its sources keeps one mark, and Seen clears it.
    centre.do("case.report", type="collapse", place="北投區示範路", trapped=3)
    tile = shown(officer).locator(".figure.trapped")
    expect(tile).to_have_text(re.compile(r"未接觸 17指揮所 14案件 3\+2\d\d:\d\d 起$"))
    press(shown(officer), "✓ 已看過")
    expect(tile).to_have_text(re.compile("未接觸 17指揮所 14案件 3$"))

    post.do("incident.close", despite="anything")
    shown(officer).locator(".attention button", has_text="仍有受困 14 人").click()
    press(shown(officer), "登記後續")
    save(officer, trapped=0, rescued=14, account="消防局回報")
    expect(shown(colleague).locator("[data-figure=trapped]")).to_have_text("3")
