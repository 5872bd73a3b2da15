"""Whatever crosses the link is called queued, then delivered, then read, and only when it is."""

import pytest

from layouts.city import movements
from layouts.supply.owed import owed_card
from state.registers import COMMITMENTS, MESSAGES, REQUESTS, TEAMS
from state.supply.owed import by_debtor
from tests.kit.asking import Linked, ask, screen, warnings
from tests.kit.tent import DESK, EOC, PLANNING


@pytest.fixture
def city(tmp_path):
    return Linked(tmp_path)


def last(tent, register):
    return tent.incident.entries(register)[-1].id


def states(text):
    return [each for each in ("待送", "已送達", "已讀") if each in text]


@pytest.mark.parametrize(
    ("page", "type", "data"),
    [
        ("reports", "report.issue", {"approver": "王○明"}),
        ("handover", "handover.force", {"seat": "commander", "name": "杜○偉", "cause": "失聯"}),
        ("quick", "quick.issue", {"table": "a1a", "reviewer": "林○華", "approver": "王○明"}),
    ],
)
def test_a_paper(city, page, type, data):
    city.post.do("incident.set", district="中山區")
    city.post.do(type, PLANNING, **data)
    assert states(screen(city.post, page)) == ["待送"]
    city.sync()
    assert states(screen(city.post, page)) == ["已送達"]
    assert "尚未送達" not in screen(city.post, page) + "".join(warnings(city.post, ""))
    city.centre.do("paper.acknowledge", EOC, entry=city.listed("papers")[0]["id"])
    city.sync()
    assert "✓ 已讀 方○誠" in screen(city.post, page)


def test_a_request_on_the_screen_in_warnings_in_the_log_and_on_paper(city):
    post = city.post

    def everywhere():
        texts = (screen(post, "supply"), post.paper("requests"), post.lines()[-1])
        return [states(each) for each in (*texts, "".join(warnings(post, "request:")))]

    ask(post)
    assert everywhere() == [["待送"]] * 4
    city.sync()
    assert everywhere() == [["已送達"]] * 4
    city.centre.do("message.read", EOC, entry=last(city.centre, MESSAGES))
    city.sync()
    assert everywhere() == [["已讀"], ["已讀"], ["已讀"], []]


def test_a_letter_is_not_delivered_until_the_other_end_has_said_so(city):
    ask(city.post)
    city.wires[1].deliver(city.wires[1].up())
    assert states(screen(city.post, "supply")) == ["待送"]


def test_an_answer_shows_that_a_message_was_read(city):
    ask(city.post)
    city.sync()
    city.centre.do("message.write", entry=last(city.centre, REQUESTS), text="多大？")
    assert "詢問 ◔ 待送" in screen(city.centre, "supply")
    city.sync()
    assert "詢問 已送達，未讀" in screen(city.centre, "supply")
    assert "給應變中心：已讀" in screen(city.post, "supply")
    city.post.do("message.write", entry=last(city.post, MESSAGES), text="PC200")
    city.sync()
    assert "詢問 ✓ 已讀" in screen(city.centre, "supply")


def test_an_instruction_and_its_reply(city):
    centre, post = city.centre, city.post
    centre.do("instruction.send", station=post.id, text="回報瓦斯")
    assert warnings(centre, "unanswered:") == ["松江：1 則指示待送"]
    city.sync()
    assert warnings(centre, "unanswered:") == ["松江：1 則指示已送達，未讀"]
    assert centre.lines()[-1] == "已送達松江：指示「回報瓦斯」"

    post.do("instruction.acknowledge", entry=city.listed("instructions")[0]["id"], reply="已關")
    assert "◔ 待送" in screen(post, "link")
    city.sync()
    assert states(screen(centre, "inbox")) == ["已讀"]
    assert "已送達，未讀" in screen(post, "link")
    centre.do("reply.read", EOC, entry=city.listed("replies")[0]["id"])
    city.sync()
    assert "✓ 已讀 方○誠" in screen(post, "link")


def test_a_teams_notice_is_not_delivered_while_the_eoc_holds_it(city):
    def notice():
        return screen(city.base, movements.sent()).partition("通知：")[2].split(" ")[0]

    city.base.do("team.send", entry=city.base.check_in("甲隊"), to="松江")
    assert notice() == "待送"
    city.sync(city.post)
    assert notice() == "在應變中心待送"
    city.sync()
    assert notice() == "已送達，未讀"
    city.post.do("team.read", DESK, entry=last(city.post, TEAMS))
    city.sync()
    assert notice() == "已讀"
    assert "通知：已讀 陳○婷" in city.base.paper("teams")


def owed(tent):
    return {
        who.zh: sum(each.amount for each in all) for who, all in by_debtor(tent.incident).items()
    }


def test_both_ends_list_what_is_outstanding_under_who_still_owes_it(city):
    centre, post = city.centre, city.post
    city.base.check_in("甲隊", 8, {"挖土機": 2}, id="甲隊")
    request = ask(post, count=6, refer=False)
    assert owed(post) == {"本所": 6}
    post.do("request.approve", entry=request, refer=True)
    city.sync()
    theirs = last(centre, REQUESTS)
    centre.do("request.commit", entry=theirs, provider="甲營造", count=1)
    centre.do("instruction.send", station=city.base.id, request=theirs, count=2, text="請派")
    city.sync()
    assert owed(post) == owed(centre) == {"甲營造": 1, "據點": 2, "應變中心": 3}

    post.do("commitment.arrive", entry=last(post, COMMITMENTS))
    city.base.do("team.send", entry="甲隊", to="松江")
    city.sync()
    assert owed(post) == owed(centre) == {"甲隊": 2, "應變中心": 3}
    assert "甲營造" not in screen(post, owed_card())
    assert "應變中心 3（待調度）" in screen(post, "forms/6")
    assert "尚待甲隊 2（運送中）、應變中心 3（待調度）" in post.paper("draft")


def test_an_arrival_later_than_needed_is_flagged_at_both_ends(city):
    ask(city.post, due="1000")
    city.sync()
    request = last(city.centre, REQUESTS)
    city.centre.do("request.commit", entry=request, provider="準時", count=1, due="1000")
    city.centre.do("request.commit", entry=request, provider="遲到", count=1, due="1130")
    city.sync()
    for tent in (city.post, city.centre):
        late = [each for each in warnings(tent, "commitment:") if "晚" in each]
        assert [each.partition("（")[2] for each in late] == [
            "遲到） 11:30，預計比需要時間晚 1 小時 30 分"
        ]

    on_time, slow = (each.id for each in city.post.incident.entries(COMMITMENTS))
    city.post.do("commitment.arrive", entry=on_time)
    city.centre.clock.now = city.centre.clock.now.replace(hour=10, minute=20)
    assert [each.urgent for each in city.centre.attention("commitment:").values()] == [True] * 2
    city.post.do("commitment.arrive", entry=slow)
    city.sync()
    for tent in (city.post, city.centre):
        assert screen(tent, "supply").count("比需要時間晚") == 1
        assert "遲到 1 已抵達，抵達比需要時間晚 20 分" in tent.paper("requests")
