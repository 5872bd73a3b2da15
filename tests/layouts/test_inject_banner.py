"""The banner that tells trainees of a drill's waiting injects."""

import json
import re

import pytest

from tests.kit.site import Site
from tests.kit.tent import Tent, actor, taipei

CONTROLLER = actor("controller")
INJECTS = [
    {"minute": 0, "title": "圍牆倒塌", "text": "路人受傷", "to": "engineering", "within": 5},
    {"minute": 1, "title": "支援抵達", "expects": "unit.check_in", "within": 10},
    {"minute": 2, "title": "油料不足", "to": "logistics", "within": 30},
]


@pytest.fixture
def site(tmp_path):
    tent = Tent(tmp_path, drill=True)
    tent.do("drill.load", CONTROLLER, name="演練", minutes=20, injects=INJECTS)
    tent.do("drill.pace", CONTROLLER, speed=1)
    tent.clock.advance(minutes=3)
    return Site(tent)


def banner(site, role="planning"):
    screen = site.watch(role, "/wall" if role == "wall" else "").read()
    regions = (json.dumps(each, ensure_ascii=False) for each in screen.values())
    return "".join(each for each in regions if "inject-banner" in each)


def titles(site, role="planning"):
    shown = banner(site, role)
    return sorted((each["title"] for each in INJECTS if each["title"] in shown), key=shown.index)


def test_each_role_is_shown_the_newest_two_injects_that_are_for_it(site):
    roles = ("planning", "commander", "wall", "lead", "check_in", "controller", "eoc")
    assert [titles(site, role) for role in roles] == [
        *[["油料不足", "支援抵達"]] * 3,
        ["支援抵達", "圍牆倒塌"],
        ["支援抵達"],
        [],
        [],
    ]
    assert "共 3 則" in banner(site)
    assert "路人受傷" in banner(site, "lead")


def test_the_countdown_stops_in_a_pause(site):
    def deadlines():
        return [int(each) / 1000 for each in re.findall(r"data-until\D+(\d+)", banner(site))]

    assert deadlines() == [taipei(20, 9, 2).timestamp(), taipei(20, 8, 41).timestamp()]
    site.tent.do("drill.pace", CONTROLLER, speed=0)
    site.tent.clock.advance(minutes=5)
    assert (deadlines(), "0:08:00" in banner(site)) == ([], True)
    site.tent.do("drill.pace", CONTROLLER, speed=1)
    assert deadlines() == [taipei(20, 9, 7).timestamp(), taipei(20, 8, 46).timestamp()]


def test_an_inject_leaves_the_banner_with_its_action_or_with_the_end_of_the_drill(site):
    site.tent.do("inject.answer", inject=2, text="知道了")
    assert "只有文字回報" in banner(site, "check_in")
    assert "只有文字回報" in str(site.watch("controller").read())
    site.tent.check_in("甲隊")
    site.tent.clock.advance(minutes=3)
    assert (titles(site), titles(site, "lead")) == (["油料不足"], ["圍牆倒塌"])
    assert "已逾時" in banner(site, "lead")
    site.tent.do("drill.end", CONTROLLER)
    site.tent.clock.advance(minutes=1)
    screen = str(site.watch("planning").read())
    assert (banner(site), "待回應" in screen, "未回應" in screen) == ("", False, True)
    assert "演練已結束，時限內仍計分" in screen


def test_an_incident_without_a_scenario_has_no_banner(tmp_path):
    assert banner(Site(Tent(tmp_path, drill=True))) == ""
