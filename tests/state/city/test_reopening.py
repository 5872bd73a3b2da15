"""When a station reopens, the EOC, the station and its base agree again on what was settled."""

import pytest

from layouts.city import instructions, stations, teams
from state.city.strength import Headcount, city_headcount, headcounts
from state.registers import COMMITMENTS, INSTRUCTIONS, REQUESTS, TEAMS
from state.supply.board import followed
from tests.kit.asking import Linked, ask, screen, warnings
from tests.state.city.test_leftovers import close, left, send, settle, supplied


@pytest.fixture
def city(tmp_path):
    return Linked(tmp_path)


def reopen(city, tent):
    tent.do("incident.reopen")
    city.sync()


def request_at(tent):
    (found,) = followed(tent.incident).values()
    return found.entry.record.called().zh, found.state.label.zh, found.state.open


def test_a_cancelled_request_reads_the_same_at_both_ends(city):
    ask(city.post, "吊車")
    city.sync()
    (request,) = city.centre.incident.entries(REQUESTS)
    city.centre.do("request.commit", entry=request.id, provider="大同起重", count=1)
    close(city, city.post)
    settle(city, "committed")
    settle(city, "request", reason="電話確認")
    reopen(city, city.post)
    assert request_at(city.centre) == request_at(city.post) == ("R1 吊車 2", "已取消", 0)
    page = screen(city.post, "supply")
    assert "原因：指揮所撤除，由應變中心取消：電話確認" in page
    assert "無法" not in page
    assert "已取消 · 吊車 1" in page
    assert page.count("同意") == 1  # The promise says so, and its cancellation does not.


def test_what_was_withdrawn_from_an_open_request_is_owed_again(city):
    supplied(city)
    close(city, city.post)
    settle(city, "coming")
    assert "尚缺 3 該處已撤除 已取消 2" in screen(city.centre, "supply")
    reopen(city, city.post)
    assert request_at(city.centre) == request_at(city.post) == ("R1 挖土機 6", "部分調派", 5)


@pytest.mark.parametrize("write_off", [False, True])
def test_a_team_that_never_turned_back_is_counted_and_its_recall_is_cancelled(city, write_off):
    send(city, "甲隊", 30)
    close(city, city.post)
    settle(city, "team")
    assert "請通知甲隊歸建" in screen(city.base, instructions.urgent_banner())
    if write_off:
        settle(city, "team", write_off=True)
    reopen(city, city.post)
    assert screen(city.centre, stations.summary()) == "3 處，0 人 ，另 30 人在途中"
    assert headcounts(city.centre.incident)[city.base.id] == Headcount(travelling=30)
    assert "前往中 1 隊 30 人" in screen(city.base, teams.tally())
    assert screen(city.base, instructions.urgent_banner()) == ""
    (told,) = warnings(city.base, "instruction:")
    assert told.startswith("應變中心指示：松江已重新開設，先前對甲隊的指示取消")

    close(city, city.post)
    (again,) = city.listed("leftovers")
    assert (again["text"], again["asked"]) == ("甲隊 30 人，前往松江", "")


def test_a_team_that_went_home_stays_uncounted(city):
    send(city, "甲隊", 30)
    close(city, city.post)
    settle(city, "team")
    city.base.do("team.release", entry=city.base.incident.entries(TEAMS)[0].id)
    city.sync()
    reopen(city, city.post)
    assert city_headcount(city.centre.incident) == Headcount()
    assert warnings(city.base, "instruction:") == []


def test_a_reopened_base_has_its_team_counted_again(city):
    send(city, "甲隊", 30)
    close(city, city.post)
    close(city, city.base)
    settle(city, "team")
    reopen(city, city.base)
    assert city_headcount(city.centre.incident) == Headcount(travelling=30)
    assert left(city) == {"team": "甲隊 30 人，前往松江"}


def test_a_second_order_about_a_team_replaces_the_first(city):
    send(city, "甲隊", 30)
    close(city, city.post)
    settle(city, "team")
    settle(city, "team", "大安")
    assert [each.cancelled for each in city.base.incident.records(INSTRUCTIONS)] == [True, False]


def test_the_post_is_told_to_check_people_whom_the_eoc_had_handed_on(city):
    city.post.check_in("分隊", 10)
    close(city, city.post)
    settle(city, "people", "大安")
    reopen(city, city.post)
    assert city_headcount(city.centre.incident) == Headcount(people=10)
    assert "請核對表單 8" in city.post.incident.records(INSTRUCTIONS)[0].text
    assert [each.cancelled for each in city.other.incident.records(INSTRUCTIONS)] == [True, False]


@pytest.mark.parametrize(("moved", "present"), [(False, 2), (True, 0)])
def test_what_a_team_brought_is_released_only_when_the_team_goes(city, moved, present):
    ask(city.post, "生命探測器")
    city.sync()
    (request,) = city.centre.incident.entries(REQUESTS)
    city.centre.do("instruction.send", station=city.base.id, request=request.id, text="請派")
    brought = [{"name": "生命探測器", "count": 2}]
    city.base.do("unit.check_in", id="甲隊", name="甲隊", people=7, resources=brought)
    city.base.do("team.send", entry="甲隊", to="松江")
    city.sync()
    city.post.do("team.arrive", entry=city.post.incident.entries(TEAMS)[0].id)
    close(city, city.post)
    settle(city, "team")
    if moved:
        city.base.do("team.release", entry=city.base.incident.entries(TEAMS)[0].id)
        city.sync()
        assert left(city) == {}
    reopen(city, city.post)
    assert [each.present for each in city.centre.incident.records(COMMITMENTS)] == [present]
    assert city_headcount(city.centre.incident) == Headcount(people=0 if moved else 7)
