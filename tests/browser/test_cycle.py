import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from forms.fields.times import clock, day_and_clock, roc
from tests.kit.browsing import COUNT_NOTES, press, save, shown, tap

A_DAY_FAST = "{ const real = Date.now; Date.now = () => real() + 86_400_000; }"


def in_minutes(minutes):
    return datetime.now(UTC) + timedelta(minutes=minutes)


def seconds_left(tab):
    hours, minutes, seconds = tab.locator(".dial .countdown").first.inner_text().split(":")
    return int(hours) * 3600 + int(minutes) * 60 + int(seconds)


def test_the_countdown_follows_the_servers_clock_not_the_devices(devices, incident):
    due = in_minutes(40)
    incident.do("meeting.move", period=1, kind="decision", at=due.isoformat())
    for script in (None, A_DAY_FAST):
        wall = devices.open(incident, "wall", "/wall", script=script)
        most = (due - datetime.now(UTC)).total_seconds()
        shows = seconds_left(wall)
        least = (due - datetime.now(UTC)).total_seconds()
        assert least - 1 <= shows <= most + 5
        assert wall.locator(".clock").inner_text() in {roc(in_minutes(-0.1)), roc(in_minutes(0))}


def test_the_ring_turns_amber_then_red_each_with_a_chime(devices, incident):
    wall = devices.open(incident, "wall", "/wall", script=COUNT_NOTES)
    countdown = wall.locator(".dial .countdown")
    expect(countdown).to_have_attribute("data-level", "calm")
    press(wall, "♪ 開啟提示音")
    expect(wall.locator(".sound")).to_be_hidden()
    assert wall.evaluate("notes") == 1
    for minutes, level, notes in ((14, "amber", 2), (4, "red", 4)):
        incident.do("meeting.move", period=1, kind="decision", at=in_minutes(minutes).isoformat())
        expect(countdown).to_have_attribute("data-level", level)
        assert wall.evaluate("notes") == notes
    wall.hover(".bar")
    press(wall, "English")
    expect(wall.locator("html[lang=en] body")).to_have_attribute("data-sound", "on")


def test_staff_start_end_and_move_meetings_and_set_the_cycles_length(devices, incident):
    tablet = devices.open(incident, "planning", "/cycle")
    wall = devices.open(incident, "wall", "/wall")
    page = shown(tablet)
    press(page.locator(".agenda"), "開始會議")
    expect(page.locator(".agenda .running")).to_contain_text("進行中指揮決策會議")
    expect(wall.locator(".briefing")).to_be_visible()
    press(page.locator('[data-spot="1:decision"]'), "結束會議")
    expect(wall.locator(".agenda .running, .briefing")).to_have_count(0)

    early, question = page.locator('[data-spot="2:decision"]'), tablet.locator(".question-box")
    tap(early, "開始會議")
    expect(question).to_contain_text("還有 2 小時以上")
    press(question, "取消")

    later = in_minutes(13 * 60)
    press(page.locator('[data-spot="2:decision"]'), "改時間")
    save(tablet, at=clock(later))
    preparation = later - timedelta(minutes=30)
    expect(page.locator('[data-spot="1:preparation"]')).to_contain_text(day_and_clock(preparation))
    expect(wall.locator(".agenda")).to_contain_text(f"{clock(preparation)}計畫整備會議")

    for typed, hours in (("８", 8), ("12", 12)):
        press(page, "循環長度")
        save(tablet, hours=typed)
        expect(page).to_contain_text(re.compile(f"本期第 1 期[^（]*（{hours} 小時）"))

    press(early, "開始會議")
    press(question, "確定")
    expect(early).to_contain_text("進行中")
