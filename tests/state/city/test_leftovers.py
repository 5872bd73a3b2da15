"""What a station leaves open when it closes is put to the EOC, and stays counted until settled."""

import pytest

from layouts.city import stations, teams
from state.city.strength import Headcount, city_headcount, headcounts
from state.refusal import Conflict, NotFound
from state.registers import COMMITMENTS, INBOX, INSTRUCTIONS, REQUESTS, TEAMS
from state.supply.owed import by_debtor
from state.supply.sources import held
from tests.kit.asking import Linked, ask, screen, warnings
from tests.kit.city import City, go_round, read
from tests.kit.tent import EOC, Tent


@pytest.fixture
def city(tmp_path):
    city = Linked(tmp_path)
    yield city
    for tent in (city.centre, city.base, city.post, city.other):
        assert [each.problem for each in tent.incident.records(INBOX) if each.problem] == []


def close(city, tent):
    tent.do("incident.close", despite="anything")
    city.sync()


def left(city):
    return {each["kind"].value: each["text"] for each in city.listed("leftovers")}


def settle(city, kind, to=None, **more):
    (entry,) = (each["id"] for each in city.listed("leftovers") if each["kind"] == kind)
    type, data = ("leftover.hand_over", {"to": to}) if to else ("leftover.end", more)
    city.centre.do(type, EOC, entry=entry, **data)
    city.sync()


def supplied(city):
    """松江 has asked for 6 excavators: 1 is there, 2 are coming, and 3 are open."""
    city.centre.do("stock.add", id="line", name="挖土機", count=5, provider="甲營造")
    ask(city.post, count=6)
    city.sync()
    (request,) = city.centre.incident.entries(REQUESTS)
    city.centre.do("request.commit", entry=request.id, source="line", count=3)
    city.centre.do("commitment.depart", entry=city.centre.incident.entries(COMMITMENTS)[0].id)
    city.centre.do("instruction.send", station=city.post.id, text="回報瓦斯")
    city.sync()
    city.post.do("commitment.arrive", entry=city.post.incident.entries(COMMITMENTS)[0].id, total=1)


def send(city, name, people, arrive=False):
    city.base.do("team.send", entry=city.base.check_in(name, people, id=name), to="松江")
    city.sync()
    if arrive:
        city.post.check_in(name, people)
        city.sync()


def test_the_closing_screen_and_the_eoc_list_the_same_things_until_each_is_ended(city):
    supplied(city)
    page = screen(city.post, "records")
    assert "R1 挖土機 6（2 在途）" in page
    assert "回報瓦斯" in page
    close(city, city.post)
    assert left(city) == {
        "coming": "R1 挖土機 2（甲營造）",
        "present": "R1 挖土機 1（甲營造）",
        "request": "R1 挖土機 3",
        "instruction": "回報瓦斯",
    }
    assert warnings(city.centre, "leftovers:") == ["松江已撤除，留下 4 項未結"]

    settle(city, "coming")
    assert left(city)["request"] == "R1 挖土機 3"
    for kind in ("present", "request", "instruction"):
        settle(city, kind)
    assert (left(city), held(city.centre.incident)["line"]) == ({}, 0)
    assert city.listed("rows")[-1]["shortfalls"] == ()
    assert by_debtor(city.centre.incident) == by_debtor(city.post.incident) == {}
    assert warnings(city.post, "instruction:") == warnings(city.centre, "leftovers:") == []


def test_what_is_handed_over_reaches_the_other_posts_forms(city):
    supplied(city)
    close(city, city.post)
    with pytest.raises(NotFound, match="is not a post or base that is at work"):
        settle(city, "request", "松江")
    for kind in ("coming", "present", "request", "instruction"):
        settle(city, kind, "大安")
    assert (left(city), held(city.centre.incident)["line"]) == ({}, 3)
    assert "應變中心指示：回報瓦斯" in warnings(city.other, "instruction:")

    for each in city.other.incident.entries(COMMITMENTS):
        city.other.do("commitment.arrive", entry=each.id, row="new")
    city.sync()
    assert city.other.form(6)["totals"] == {"挖土機": {"need": 6, "have": 3, "request": 3}}
    for tent in (city.centre, city.other):
        assert [(who.zh, each.amount) for who, (each,) in by_debtor(tent.incident).items()] == [
            ("應變中心", 3)
        ]


def test_a_request_that_the_post_was_sourcing_itself_goes_to_the_eoc_at_the_closing(city):
    city.post.do("request.commit", entry=ask(city.post, refer=False), provider="乙行")
    city.post.do("incident.reopen")
    city.sync()
    assert city.centre.incident.count(REQUESTS) == 0
    close(city, city.post)
    assert left(city) == {"committed": "R1 挖土機 2（乙行）"}
    settle(city, "committed")
    assert left(city) == {}


def test_reopening_takes_everything_back(city):
    supplied(city)
    close(city, city.post)
    stale = city.listed("leftovers")[0]["id"]
    city.post.do("incident.reopen")
    city.sync()
    with pytest.raises(NotFound):
        city.centre.do("leftover.end", entry=stale)
    assert (left(city), held(city.centre.incident)["line"]) == ({}, 3)


@pytest.mark.parametrize("packed_up", [False, True])
def test_strength_agrees_between_header_row_and_base_through_a_closing(city, packed_up):
    centre, base, post = city.centre, city.base, city.post
    send(city, "甲隊", 24, arrive=True)
    send(city, "乙隊", 8)
    post.check_in("分隊", 10)
    close(city, post)
    if packed_up:
        del city.wires[1]
    assert screen(centre, stations.summary()) == "2 處，0 人 ，另 8 人在途中 34 人去向待確認"
    assert headcounts(centre.incident)[post.id] == Headcount(left_behind=34)
    assert screen(base, teams.tally()).endswith(
        "前往中 1 隊 8 人 在各指揮所 0 隊 0 人 在已撤除處 1 隊 24 人"
    )
    assert len(warnings(base, "stranded:")) == 2

    settle(city, "people")
    there, coming = (each["id"] for each in city.listed("leftovers"))
    centre.do("leftover.hand_over", entry=there, to="大安")
    centre.do("leftover.end", entry=coming)
    city.sync()
    assert city_headcount(centre.incident) == Headcount(travelling=8, left_behind=24)
    assert warnings(base, "instruction:") == [
        "應變中心指示：松江已撤除。請通知乙隊歸建，並在系統登記",
        "應變中心指示：松江已撤除。請通知甲隊改往大安，並在系統登記",
    ]

    base.do("team.send", entry="甲隊", to="大安")
    base.do("team.release", entry=base.incident.entries(TEAMS)[1].id)
    city.sync()
    assert (city_headcount(centre.incident), left(city)) == (Headcount(travelling=24), {})
    city.other.check_in("甲隊", 24)
    city.sync()
    assert city_headcount(centre.incident) == Headcount(people=24)
    assert screen(base, teams.tally()).endswith("前往中 0 隊 0 人 在各指揮所 1 隊 24 人")


def test_a_team_that_its_base_never_moves_can_be_written_off(city):
    send(city, "甲隊", 8)
    close(city, city.post)
    settle(city, "team")
    with pytest.raises(Conflict):
        settle(city, "team")
    settle(city, "team", write_off=True)
    assert (city_headcount(city.centre.incident), left(city)) == (Headcount(), {})


def test_a_closed_bases_team_stays_counted_and_its_task_goes_to_the_eoc(city):
    send(city, "甲隊", 8)
    ask(city.post)
    city.sync()
    (request,) = city.centre.incident.entries(REQUESTS)
    city.centre.do("instruction.send", station=city.base.id, request=request.id, text="請派")
    city.sync()
    city.base.do("instruction.acknowledge", entry=city.base.incident.entries(INSTRUCTIONS)[0].id)
    close(city, city.base)
    assert left(city) == {"team": "甲隊 8 人，前往松江", "instruction": "請派"}
    assert city_headcount(city.centre.incident) == Headcount(travelling=8)

    settle(city, "instruction")
    assert [who.zh for who in by_debtor(city.post.incident)] == ["應變中心"]
    city.post.check_in("甲隊", 8)
    city.sync(city.base)
    assert (city_headcount(city.centre.incident), left(city)) == (Headcount(people=8), {})


def test_the_base_learns_that_part_of_its_team_has_left_the_post(city):
    send(city, "甲隊", 24, arrive=True)
    city.post.do("unit.leave", entry=city.post.incident.records(TEAMS)[0].unit_id, people=4)
    city.sync()
    assert screen(city.base, teams.tally()).endswith("在各指揮所 1 隊 20 人")
    assert city_headcount(city.centre.incident).people == 20


def test_on_one_installation_the_eoc_learns_of_teams_that_it_did_not_pass_on(tent):
    city = City(tent)
    tent.do("incident.close", despite="anything")
    go_round(tent)
    listed = read(city.centre, "stations")["leftovers"]
    assert [each["text"] for each in listed if each["kind"] == "team"] == [
        "甲隊 9 人，前往測試事件"
    ]


def test_a_resource_is_on_its_way_only_once_it_has_set_off(city):
    city.post.do("request.commit", id="promise", entry=ask(city.post), provider="乙行")
    assert "R1 挖土機 2（2 已調派，未出發）" in screen(city.post, "records")
    close(city, city.post)
    assert "已調派，未出發 R1 挖土機 2（乙行）" in screen(city.centre, "inbox")
    assert [each.urgent for each in city.centre.attention("leftovers:").values()] == [False]
    city.centre.do("commitment.depart", entry=city.centre.incident.entries(COMMITMENTS)[0].id)
    assert "在途資源 R1 挖土機 2（乙行）" in screen(city.centre, "inbox")
    assert [each.urgent for each in city.centre.attention("leftovers:").values()] == [True]


def test_a_paired_base_says_why_it_lists_no_post(city, tmp_path):
    close(city, city.post)
    close(city, city.other)
    assert screen(city.base, teams.posts()) == "目前沒有開設中的指揮所。已撤除：松江、大安"
    alone = Tent(tmp_path / "alone", level="staging_base")
    assert screen(alone, teams.posts()) == "與應變中心配對後，各指揮所會列在這裡"
