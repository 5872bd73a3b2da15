"""What a post that is opened late has to fill in first."""

from playwright.sync_api import expect

from forms.fields.times import roc
from tests.kit.browsing import field, fill, find, go, press, save, shown, wind_on
from tests.kit.tent import taipei


def test_a_time_box_shows_the_date_that_is_then_saved(devices, post):
    desk = devices.open(post, "planning")
    wind_on(post, taipei(22, 3, 54), desk)
    find(desk, "報案時間", "填寫時間")
    typed = {"reported_at": "2352", "arrived_at": "0:05", "controlled_at": "2300"}
    meant = [taipei(19, 23, 52), taipei(20, 0, 5), taipei(21, 23)]
    fill(desk, onset_at="115/12/19 23:50", **typed)
    for name, moment in zip(typed, meant, strict=True):
        expect(desk.locator(f"[data-field={name}] .meant")).to_have_text(roc(moment))
    expect(desk.locator("[data-field=onset_at] .meant")).to_be_empty()
    save(desk)
    for moment in meant:
        expect(shown(desk)).to_contain_text(roc(moment))


def test_the_channels_are_found_by_search_and_go_on_the_wall(devices, incident):
    incident.do("radio_plan.set", command="CH1")
    desk, wall = devices.open(incident, "planning"), devices.open(incident, "wall", "/wall")
    find(desk, "頻道", "律定頻道")
    expect(field(desk, "command")).to_have_value("CH1")
    save(desk, emergency_services="CH2")
    expect(wall.locator(".radio-panel li")).to_have_text(["指揮頻道CH1", "緊急服務組CH2"])


def test_a_finished_stop_is_confirmed_as_a_late_entry_and_not_as_an_alarm(devices, post):
    desk = devices.open(post, "planning")
    press(go(desk, "crews"), "補登停工／撤離…")
    save(desk, kind="停工", at="0805", lifted_at="0820")
    expect(desk.locator(".toast")).to_contain_text("已儲存　補登停工／撤離")
