"""The faults that replays of real incidents found, tried again from the screen."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.kit.browsing import PHONE, add_row, field, fill, go, press, save, shown, tap, wind_on
from tests.kit.running import wound
from tests.kit.running.served import eventually
from tests.kit.tent import taipei

RESCUE = {"role": "lead", "group": "emergency_services"}


def figure(screen, name):
    return screen.locator(f".wall > .figures [data-figure={name}]")


def test_part_of_a_unit_leaves_is_relieved_and_comes_back(devices, incident):
    incident.do(
        "unit.check_in", name="消防局", people=30, resources=[{"name": "消防車", "count": 6}]
    )
    desk = devices.open(incident, "check_in", "/forms/8")
    english = devices.open(incident, "planning", "/forms/8", lang="en", size=PHONE)
    row = shown(desk).locator("tr", has_text="消防局")
    press(row, "離開")
    add_row(desk, "resources", name="消防車", count=2)
    save(desk, people=10)
    expect(row).to_contain_text("20報到 30，離開 10")
    expect(row).to_contain_text("已離開：消防車 2")

    press(shown(english), "Leave")
    press(english.locator(".editor"), "Relieve…")
    save(english, people=8, fresh_people=5)
    expect(shown(english)).to_contain_text("35 came, 18 left")
    press(row, "返回")
    save(desk, people=10)
    expect(shown(desk).locator("[data-total=people]")).to_have_text("27")
    totals = incident.form(8)["totals"]
    assert (totals["vehicles"], totals["ever"]["people"], totals["ever"]["vehicles"]) == (6, 35, 6)


def test_a_lead_changes_the_figures_of_their_group_and_a_shelter_feeds_the_wall(devices, incident):
    wall = devices.open(incident, "wall", "/wall")
    care = devices.open(incident, "lead", "/forms/1", group="humanitarian")
    shown(care).locator("button:has([data-figure=evacuated])").click()
    expect(care.locator('.editor [data-field="trapped"]')).to_have_count(0)
    save(care, evacuated=367)
    expect(figure(wall, "evacuated")).to_have_text("367")
    incident.do("evacuation.add", district="中山區", place="大直街", actual=454)
    incident.do("shelter.add", district="中山區", name="甲飯店", unsplit=185)
    expect(figure(wall, "evacuated")).to_have_text("454")
    expect(figure(wall, "sheltered")).to_have_text("185")


def test_a_person_says_which_unit_a_crew_belongs_to(devices, incident):
    for name in ("臺北市消防局", "新北市消防局"):
        incident.do("unit.check_in", name=name, people=10)
    lead = devices.open(incident, **RESCUE, page="/crews")
    for _ in range(2):
        tap(shown(lead), "＋ 小組進入熱區")
        fill(lead, unit="消防局", name="一組", people=4)
        lead.click(".editor [type=submit]")
        expect(shown(lead).locator("[data-total=inside]")).to_have_text("4")
    lead.locator(".editor .choices button").first.click()
    lead.wait_for_selector("#editor", state="detached")
    shown(lead).locator(".question button", has_text="新北市消防局").click()
    expect(shown(lead).locator(".question")).to_have_count(0)
    assert [(row["unit"], row["people"]) for row in incident.get("crews")["rows"]] == [
        ("新北市消防局", 4)
    ]


def test_merged_cases_name_each_other_and_part_again(devices, incident):
    for trapped in (1, 3):
        incident.do("case.report", type="fallen_tree", place="中山區甲路 1 號", trapped=trapped)
    tablet = devices.open(incident, "planning", "/damage", lang="en")
    cases = shown(tablet).locator("[data-spot=cases]")
    press(cases, "Merge into the first")
    expect(cases).to_contain_text("Merged into")
    expect(cases.locator(".badge").first).to_be_visible()
    expect(cases.locator("> * > .badge, > .badge").filter(has_text="Trapped")).to_have_text(
        "Trapped 3"
    )
    tap(cases, "Undo the merge")
    save(tablet)
    expect(cases).not_to_contain_text("Merged in")
    expect(cases.locator("li .badge", has_text="Trapped")).to_have_count(2)


def test_a_toll_a_stop_and_a_meeting_are_entered_late_and_move_nothing(devices, post):
    post.do("toll.set", dead=4)
    wall = devices.open(post, "wall", "/wall")
    desk = devices.open(post, "planning", "/forms/1")
    wind_on(post, taipei(20, 13), desk)
    post.do("toll.set", dead=5)
    shown(desk).locator("button:has([data-figure=dead])").click()
    desk.click(".editor .late summary")
    save(desk, dead=3, at="0930")

    press(go(desk, "crews"), "補登停工／撤離…")
    save(desk, kind="停工", message="餘震", at="1000", lifted_at="1040")
    expect(shown(desk)).to_contain_text("12/20 10:00–10:40 · 40 分 · 餘震")

    coming = wall.locator(".agenda li time")
    expect(coming).to_have_text(["09:30", "10:30", "19:30"])
    tap(go(desk, "cycle"), "補登…")
    save(desk, at="0900", ended_at="0920")
    expect(shown(desk)).to_contain_text("09:00–09:20（補登）")
    expect(go(desk, "forms/9").locator("#log-latest .badge.late")).to_have_count(5)
    expect(figure(wall, "dead")).to_have_text("5")
    expect(wall.locator("#alarm")).to_have_count(0)
    expect(coming).to_have_text(["10:30", "19:30", "20:00"])


def test_the_wall_gives_the_day_of_a_line_once_it_is_yesterdays(devices, post):
    wall = devices.open(post, "wall", "/wall")
    post.do("log.add", text="吊車進場", at="0811")
    time = wall.locator(".log-panel li", has_text="吊車進場").locator("time")
    expect(time).to_have_text("08:11")
    wind_on(post, taipei(21, 0, 5), wall)
    expect(time).to_have_text("12/20 08:11")


def test_look_ups_find_what_was_meant_first_and_an_alert_clears_them(devices, incident):
    incident.do("log.add", text="見 #2 與 #12")
    incident.do("casualty.add", status="injured", tag="A-0123", name="李○芳")
    incident.do("casualty.add", status="injured", tag="A-012", name="王 小明")
    desk = devices.open(incident, "planning", "/casualties")
    people = shown(desk).locator(".persons > li:visible")
    for typed in ("王小明", "a12"):
        desk.fill(".register input", typed)
        rows = sorted(people.all(), key=lambda each: each.bounding_box()["y"])
        expect(rows[0]).to_contain_text("王 小明")

    incident.do("casualty.add", status="missing", name="沈○美", foreign=True)
    go(desk, "").locator(".attention li", has_text="外籍").locator("button").click()
    expect(people.filter(has_text="沈○美")).to_be_in_viewport()
    expect(desk.locator(".register input")).to_have_value("")

    incident.do("log.add", text="再見 #2")
    go(desk, "forms/9").locator(".filters input").fill("#2")
    expect(desk.locator("#log-results .serial").first).to_have_text("#2")


def test_two_back_dated_lines_are_kept_apart(devices, post):
    tablet = devices.open(post, "planning", "/forms/9")
    press(shown(tablet), "補登…")
    fill(tablet, text="瓦斯已關閉", at="0805")
    tablet.keyboard.press("Escape")
    shown(tablet).locator(".line-box input").fill("吊車進場")
    tap(shown(tablet), "補登…")
    expect(field(tablet, "at")).to_have_value("")
    save(tablet, at="0820")
    tablet.reload()
    tap(shown(tablet), "未送出：0805 瓦斯已關閉")
    save(tablet)
    expect(shown(tablet).locator(".drafts button")).to_have_count(0)
    typed = [row for row in post.form(9)["rows"] if not row["automatic"]]
    assert {row["text"]: row["at"][11:16] for row in typed} == {
        "瓦斯已關閉": "08:05",
        "吊車進場": "08:20",
    }


def test_a_clock_set_back_an_hour_keeps_the_countdown_takes_out_and_warns(devices, post):
    now = datetime.now(UTC)
    wound.set_clock(post.served.folder, now + timedelta(days=400))
    post.do("crew.add", unit="消防局", name="一組", people=4, minutes=30)
    lead = devices.open(post, **RESCUE, page="/crews", size=PHONE)
    wall = devices.open(post, "wall", "/wall", lang="en")
    wound.set_clock(post.served.folder, now + timedelta(days=400, hours=-1))
    expect(lead.locator("#clock-warning")).to_contain_text("筆電時鐘比日誌慢")
    expect(wall.locator("#clock-warning")).to_contain_text("behind the log")
    expect(shown(lead).locator(".countdown")).to_have_text(re.compile(r"^0:2\d:\d\d"))
    press(shown(lead), "撤出")
    eventually(lambda: post.get("crews")["totals"]["people"] == 0)
