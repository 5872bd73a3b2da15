"""What the EOC records about the people whom a withdrawn station has left."""

import pytest

from state.city.standing import city_toll
from state.refusal import Conflict
from tests.kit.city import go_round
from tests.kit.tent import Tent


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path, name="應變中心", level="eoc")


@pytest.fixture
def post(centre):
    post = centre.beside(name="甲", district="中山區")
    go_round(centre)
    post.do("toll.set", dead=5, trapped=15, contacted=4)
    post.do("toll.set", dead=4, correction=True, reason="重複計算")
    post.do("alarm.raise", kind="mayday")
    post.do("incident.close", despite="anything")
    go_round(centre)
    return post


def figures(centre):
    toll = city_toll(centre.incident)
    return toll.dead, toll.trapped, toll.contacted, toll.rescued


def test_the_mayor_is_told_of_distress_of_people_left_and_of_corrections(centre, post):
    summary = centre.paper("city")
    assert "請注意|救援人員求救（MAYDAY）：甲。\n甲已撤除，仍有受困 15 人。" in summary
    assert "08:30 甲 更正：死亡由 5 人更正為 4 人（重複計算）" in summary


def test_the_eocs_account_ends_the_alarm_and_changes_the_city_total(centre, post):
    centre.do("aftermath.set", entry=post.id, trapped=1, rescued=14, account="消防局回報")
    assert figures(centre) == (4, 1, 1, 14)
    assert len(centre.attention("left-behind")) == len(centre.attention("alarm")) == 1
    known = {"trapped": 0, "rescued": 14, "dead": 5, "rescuers_safe": True}
    centre.do("aftermath.set", entry=post.id, account="現場指揮官", **known)
    assert figures(centre) == (5, 0, 0, 14)
    assert centre.attention("left-behind") == centre.attention("alarm") == {}
    assert (
        "甲撤除後：死亡 4 → 5、受困 1 → 0、已接觸 1 → 0；救援人員都已平安，警報已結束（現場指揮官）"
        in centre.lines()
    )
    assert "總計|5|" in centre.paper("quick", "a1a")


def test_a_station_that_reopens_speaks_for_itself_even_after_closing_again(centre, post):
    centre.do("aftermath.set", entry=post.id, trapped=0, account="誤傳")
    post.do("incident.reopen")
    go_round(centre)
    assert figures(centre) == (4, 15, 4, None)
    with pytest.raises(Conflict, match="still at work"):
        centre.do("aftermath.set", entry=post.id, trapped=0, account="誤傳")
    post.do("incident.close", despite="anything")
    go_round(centre)
    assert figures(centre) == (4, 15, 4, None)


def test_a_return_can_hide_only_the_smaller_of_itself_and_the_rest(centre):
    centre.do("case.report", type="collapse", place="大安區示範路", dead=2, injured=7)
    centre.do("damage_return.add", district="大安", dead=3, injured=5, power=1200)
    assert "最多可能少算死亡 2、受傷 5。" in centre.paper("city")
