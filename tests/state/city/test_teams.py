import pytest

from state.refusal import Conflict
from state.registers import UNITS
from tests.kit.city import Wire, go_round, read, sync
from tests.kit.examples import PHONE
from tests.kit.tent import DESK, Tent, taipei


@pytest.fixture
def wires(tmp_path):
    """A base and two posts, each on its own laptop. The base holds one team of 24."""
    centre = Tent(tmp_path / "centre", name="應變中心", level="eoc")
    levels = {"據點": "staging_base", "松江": "forward_post", "大安": "forward_post"}
    wires = [Wire(tmp_path, centre, name, level) for name, level in levels.items()]
    about = {"origin": "foreign", "home": "示範國", "capabilities": ["search"], "phone": PHONE}
    wires[0].tent.check_in("國際隊", 24, {"搜救犬": 2}, id="team", **about)
    sync(*wires)
    return wires


def people(wires):
    return [wire.tent.form(8)["totals"]["people"] for wire in wires]


def arrive(tent):
    tent.clock.advance(minutes=5)
    tent.do("team.arrive", DESK, entry=read(tent, "teams")["rows"][0]["id"])
    tent.clock.advance(minutes=5)


def whereabouts(tent):
    (team,) = read(tent, "teams")["rows"]
    return team["leg"], team["station"]


def test_a_team_is_expected_checks_in_with_all_its_details_and_goes_back(wires):
    base, post, _ = (each.tent for each in wires)
    base.do("team.send", entry="team", to="松江", task="搜索")
    sync(*wires)
    assert (people(wires), len(post.attention("team:"))) == ([0, 0, 0], 1)
    arrive(post)
    arrive(post)
    sync(*wires)
    assert (people(wires), whereabouts(base)) == ([0, 24, 0], ("arrived", "松江"))
    (row,) = post.incident.entries(UNITS)
    assert (row.record.phone, row.record.capabilities, row.record.outside) == (
        PHONE,
        ("search",),
        True,
    )
    post.do("team.send", entry=row.id, to="據點")
    sync(*wires)
    arrive(base)
    sync(*wires)
    assert (people(wires), len(base.form(8)["rows"])) == ([24, 0, 0], 1)
    assert sum(row["people"] for row in read(wires[0].centre, "stations")["rows"]) == 24


def test_a_team_that_the_desk_checks_in_by_name_is_the_one_expected(wires):
    wires[0].tent.do("team.send", entry="team", to="松江")
    sync(*wires)
    wires[1].tent.check_in("國際 隊", 22)
    sync(*wires)
    assert (people(wires), wires[1].tent.attention("team:")) == ([0, 22, 0], {})
    assert whereabouts(wires[0].tent) == ("arrived", "松江")


def test_a_team_that_outran_its_letter_is_not_counted_twice(wires):
    wires[0].tent.do("team.send", entry="team", to="松江")
    post = wires[1].tent
    post.check_in("國際隊", 24)
    sync(*wires)
    with pytest.raises(Conflict, match="same unit"):
        arrive(post)
    post.do("team.arrive", entry=read(post, "teams")["rows"][0]["id"], if_known="replace")
    assert people(wires) == [0, 24, 0]


def test_a_team_seen_back_at_the_base_comes_off_the_post_that_forgot_it(wires):
    base, post, _ = (each.tent for each in wires)
    base.do("team.send", entry="team", to="松江")
    sync(*wires)
    arrive(post)
    base.do("unit.return", entry="team")
    assert people(wires) == [24, 24, 0]  # neither has heard yet
    sync(*wires)
    assert (people(wires), whereabouts(post)) == ([24, 0, 0], ("arrived", "據點"))


def test_a_redirection_does_not_take_away_a_team_that_had_already_checked_in(wires):
    base, first, second = (each.tent for each in wires)
    base.do("team.send", entry="team", to="松江")
    sync(*wires)
    arrive(first)
    base.do("team.send", entry="team", to="大安")
    sync(*wires)
    assert (people(wires), whereabouts(base), second.attention("team:")) == (
        [0, 24, 0],
        ("arrived", "松江"),
        {},
    )


def test_a_redirected_team_is_expected_at_the_new_post_alone(wires):
    base = wires[0].tent
    for name in ("松江", "大安"):
        base.clock.advance(minutes=1)
        base.do("team.send", entry="team", to=name)
        sync(*wires)
    assert [len(each.tent.attention("team:")) for each in wires] == [0, 0, 1]


def test_two_people_cannot_send_one_team_to_two_posts(wires):
    base = wires[0].tent
    pressed = base.clock()
    base.clock.advance(seconds=5)
    base.do("team.send", entry="team", to="松江")
    with pytest.raises(Conflict, match="just sent"):
        base.do("team.send", entry="team", to="大安", saved_at=pressed)


def test_a_place_with_no_link_is_asked_about(wires):
    base = wires[0].tent
    with pytest.raises(Conflict, match="not a linked station"):
        base.do("team.send", entry="team", to="河濱")
    base.do("team.send", entry="team", to="河濱", unlinked=True)
    assert "|24|搜救犬 2|前往河濱" in base.paper("teams")


def test_on_one_installation_a_base_needs_no_eoc_and_tells_namesakes_apart(tent):
    base, twin = (
        tent.beside(name="據點", level="staging_base"),
        tent.beside(name="測試事件", district="大安區"),
    )
    base.check_in("甲隊", id="team")
    go_round(tent)
    base.do("team.send", entry="team", to=f"測試事件 大安區 #{twin.id[:4]}")
    go_round(tent)
    assert (len(tent.attention("team:")), len(twin.attention("team:"))) == (0, 1)


def test_a_base_holds_its_own_two_meetings_twice_a_day(tmp_path):
    base = Tent(tmp_path, level="staging_base")
    base.check_in("國際隊", capabilities=["search", "dogs"])
    for kind in ("decision", "groups"):
        base.do("meeting.start", period=1, kind=kind)
    assert base.lines()[-3:] == [
        "第 1 期據點會議開始",
        "第 1 期據點會議結束",
        "第 1 期搜救隊長會議開始",
    ]
    assert "國際隊||搜救、搜救犬|10||待命" in base.paper("minutes", "1:groups")
    assert "\n主席|" in base.paper("minutes", "1:groups")
    base.clock.now = taipei(20, 19, 45)
    assert base.attention("confirm") == base.attention("meeting") == {}
    base.clock.now = taipei(20, 20)
    assert base.attention()["meeting"].text.zh == "20:00 的據點會議尚未召開"


def test_a_scene_station_owes_no_paperwork_and_keeps_everything_when_it_is_raised(tmp_path):
    scene = Tent(tmp_path, level="scene_station")
    scene.check_in("消防局", 12)
    scene.do("toll.set", injured=3)
    scene.clock.advance(hours=5)
    assert scene.attention() == {}
    scene.do("incident.set", level="forward_post")
    assert (scene.form(8)["totals"]["people"], scene.form(1)["totals"]["injured"]) == (12, 3)
    assert scene.attention()["briefing"].text.zh == "表單 1 應於 14:30 前填妥並簽名"
    assert scene.lines()[-1] == "現場指揮站改為前進指揮所"


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_posts_that_checked_a_team_in_the_later_keeps_it_whichever_reconnects_first(
    wires, order
):
    base, first, second = wires
    base.tent.do("team.send", entry="team", to="松江")
    sync(*wires)
    arrive(first.tent)
    base.tent.do("team.send", entry="team", to="大安")
    sync(base, second)
    arrive(second.tent)
    sync(*wires[::order])
    assert (people(wires), whereabouts(base.tent)) == ([0, 0, 24], ("arrived", "大安"))
