"""A laptop's clock that is set back changes no timer, and never keeps a crew inside."""

from datetime import timedelta

import pytest

from state.features.log import latest
from state.steady_clock import SteadyClock
from tests.kit.site import Site
from tests.kit.tent import Clock, taipei


@pytest.fixture
def crew(tent):
    """In for 30 minutes, one minute ago."""
    crew = tent.do("crew.add", unit="甲隊", people=4)
    tent.clock.advance(minutes=1)
    tent.post.check_clock()
    return crew


def minutes_left(tent):
    return round((tent.board("crews")["rows"][0]["due"] - tent.post.clock()) / timedelta(minutes=1))


def test_an_hour_back_leaves_29_minutes_and_out_is_taken(tent, crew):
    site = Site(tent)
    wall = site.watch("wall", "/wall")
    tent.clock.advance(hours=-1)
    site.app.fan_out.beat()
    site.push()
    wall.read()
    assert minutes_left(tent) == 29
    assert "筆電時鐘比日誌慢 1 小時" in wall.traffic
    health = site.get("/healthz").json
    assert (health["status"], "1 h behind the log" in health["problems"][0]) == ("degraded", True)
    tent.clock.advance(minutes=29)
    assert site.get(f"{site.api}/crews").json["totals"]["overdue"] == 1
    assert site.send("crew.exit", {"entry": crew}, at=tent.clock().isoformat()).status_code == 200
    assert (tent.inside(), tent.lines()[-1]) == (0, "甲隊 4 人全數撤出熱區，作業 30 分")


def test_timers_survive_a_restart_while_the_clock_is_behind(tent, crew):
    tent.clock.advance(hours=-1)
    tent.post.check_clock()
    tent.clock.advance(minutes=10)
    tent.post = tent.another_worker()
    assert minutes_left(tent) == 19


def test_a_clock_set_back_while_the_post_was_off_adds_nothing_to_the_limit(tent, crew):
    tent.clock.advance(hours=-1)
    tent.post = tent.another_worker()
    assert minutes_left(tent) == 30  # Nothing recorded the minute since the crew went in.
    tent.do("crew.exit", entry=crew)
    assert tent.inside() == 0


def test_putting_the_clock_right_again_ends_the_warning_and_moves_no_timer(tent, crew):
    for hours in (-1, 1):
        tent.clock.advance(hours=hours)
        tent.post.check_clock()
    assert (minutes_left(tent), tent.post.clock.behind) == (29, timedelta())
    assert tent.lines()[-1] == "筆電時鐘已調回"


def test_accepting_the_laptops_time_keeps_timers_and_the_order_of_what_follows(tent, crew):
    other, worker = tent.beside(name="另一事件"), tent.another_worker()
    other.do("crew.add", unit="乙隊", people=2)
    person = tent.do("casualty.add", status="rescued")
    unit = tent.check_in("丙隊")
    worker.incidents()
    tent.clock.advance(hours=-1)
    tent.do("clock.accept")
    worker.incidents()
    worker.check_clock()
    assert tent.post.clock() == worker.clock() == tent.another_worker().clock() == taipei(20, 7, 31)
    assert (minutes_left(tent), minutes_left(other)) == (29, 30)
    tent.do("casualty.step", entry=person, status="hospital")
    tent.do("unit.leave", entry=unit)
    tent.do("crew.exit", entry=crew)
    assert tent.board("casualties")["rows"][0]["status"] == "hospital"
    tent.do("log.add", text="最新")
    assert "最新" in [line.record.text for line in latest(tent.incident, 4)]
    assert (tent.inside(), tent.form(8)["totals"]["people"]) == (0, 0)


def test_a_step_forward_is_followed_and_undoing_it_is_no_setting_back():
    system = Clock(taipei(20, 9))
    clock = SteadyClock(system, uptime=lambda: 0)
    clock.note_logged(clock())
    system.advance(hours=1)
    assert clock() == taipei(20, 10)
    system.advance(hours=-1)
    assert (clock(), clock.behind) == (taipei(20, 9), timedelta())


@pytest.mark.parametrize(
    ("leads", "warned"), [([9], True), ([0, 0, 0, 9], False), ([0, 0, 0, 9, 9], True), ([1], False)]
)
def test_the_health_check_says_when_the_devices_clocks_disagree(tent, leads, warned):
    site = Site(tent)
    for role, minutes in zip(("wall", "lead", "planning", "eoc", "check_in"), leads, strict=False):
        told = (tent.clock() + timedelta(minutes=minutes)).timestamp() * 1000
        auth = {"pathname": f"/incidents/{tent.id}", "clock": told}
        site.app.sockets.test_client(site.app.flask, headers=site.headers(role), auth=auth)
    problems = site.get("/healthz").json["problems"]
    assert ["9 min ahead of the post's" in each for each in problems] == [True] * warned
