"""A need that a station puts in words stays before the EOC until somebody closes it."""

import pytest

from forms.city.asking import needs_in_reply
from forms.city.support import needs_in
from forms.fields import Problem
from layouts.city.support import support_card
from state.city.keys import pair
from state.refusal import Conflict
from state.registers import INSTRUCTIONS, SUPPORT
from tests.kit.asking import Linked, screen, warnings
from tests.kit.city import go_round, read
from tests.kit.examples import PHONE
from tests.kit.tent import EOC, PLANNING, Tent


@pytest.fixture
def city(tmp_path):
    return Linked(tmp_path)


def report(city, support):
    city.post.do("report.issue", approver="王○明", support=support)
    city.sync()
    return city.listed("support")


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        *(
            (each, [])
            for each in ("", "無", "無。", " 暫無需求 ", "目前無需支援", "None.", "N/A", "—")
        ),
        ("無人機 2 台", ["無人機 2 台"]),
        ("無線電", ["無線電"]),
        ("1. 吊車\n（二）飲水；1.5 噸貨車\n\n- 無", ["吊車", "飲水", "1.5 噸貨車"]),
    ],
)
def test_each_line_is_a_need_unless_it_says_none(text, needs):
    assert needs_in(text) == needs


def test_a_reports_need_outlasts_the_receipt_and_the_post_sees_its_outcome(city):
    centre, post = city.centre, city.post
    (item,) = report(city, "夜間照明")
    centre.do("paper.acknowledge", EOC, entry=city.listed("papers")[0]["id"])
    assert warnings(centre, "support:") == ["松江請求支援：夜間照明（無人處理）"]
    centre.clock.advance(minutes=15)
    assert [each.urgent for each in centre.attention("support:").values()] == [True]

    centre.do("support.take", EOC, entry=item["id"])
    assert centre.asked("support.take", entry=item["id"]) == [{"instead": True}]
    city.sync()
    assert "夜間照明 方○誠 處理中" in screen(post, "reports")
    with pytest.raises(Problem, match="Details: say why"):
        centre.do("support.close", EOC, entry=item["id"], outcome="declined")
    centre.do("support.close", EOC, entry=item["id"], outcome="provided", details="工務局 2 台")
    assert warnings(centre, "support:") == []
    assert "結果：待送" in screen(centre, "inbox")
    with pytest.raises(Conflict):
        centre.do("support.close", entry=item["id"], outcome="not_needed")

    city.sync()
    assert warnings(post, "support:") == ["應變中心回覆「夜間照明」已支援：工務局 2 台"]
    assert "結果：已送達，未讀" in screen(centre, "inbox")
    post.do("support.read", entry=item["id"])
    city.sync()
    assert warnings(post, "support:") == []
    assert "結果：已讀 林○華" in screen(centre, "inbox")


def test_a_repeated_need_is_one_item_and_another_posts_is_its_own(city):
    report(city, "吊車 2 台")
    report(city, "1. 吊車２台。\n2. 飲水")
    report(city, "同前報")
    city.other.do("report.issue", approver="王○明", support="飲水")
    found = [(each["text"], len(each["mentions"])) for each in report(city, "無")]
    assert found == [("吊車 2 台", 2), ("飲水", 1), ("飲水", 1)]


def test_a_repeat_reopens_an_item_only_if_the_post_knew_the_outcome(city):
    (item,) = report(city, "飲水")
    city.centre.do("support.close", entry=item["id"], outcome="provided")
    assert [each["outcome"] for each in report(city, "飲水")] == ["provided"]  # The two crossed.
    assert [each["outcome"] for each in report(city, "飲水")] == [None]
    assert [each.outcome for each in city.post.incident.records(SUPPORT)] == [None]


def test_an_outcome_given_in_error_is_taken_back_at_both_ends(city):
    (item,) = report(city, "飲水")
    city.centre.do("support.close", entry=item["id"], outcome="not_needed")
    city.sync()
    city.centre.do("support.reopen", entry=item["id"])
    city.sync()
    assert [each.outcome for each in city.post.incident.records(SUPPORT)] == [None]
    assert len(warnings(city.centre, "support:")) == 1


def test_a_handover_logs_need_is_an_item_and_reaches_the_eoc_masked(city):
    city.post.do("handover.offer", seat="commander", name="杜○偉", support=f"油料，洽 {PHONE}")
    city.post.do("handover.force", seat="commander", name="杜○偉", cause="失聯")
    city.sync()
    (item,) = city.listed("support")
    assert item["text"].startswith("油料")
    assert PHONE not in item["text"]
    city.centre.do("support.take", entry=item["id"])
    city.sync()
    assert PHONE in city.post.incident.records(SUPPORT)[0].text


def test_a_post_with_no_eoc_keeps_no_items_until_it_is_paired(tent):
    tent.do("report.issue", approver="王○明", support="飲水")
    assert tent.incident.count(SUPPORT) == 0
    centre = tent.beside(name="應變中心", level="eoc")
    go_round(tent)
    assert [each["text"] for each in read(centre, "stations")["support"]] == ["飲水"]


def test_every_reply_that_says_something_is_put_before_the_eoc(city):
    centre, post = city.centre, city.post
    centre.do("instruction.send", station=post.id, text="回報瓦斯")
    city.sync()
    entry = city.listed("instructions")[0]["id"]
    for reply in ("收到，謝謝", "已關，偵測器壞了", "住戶已返回"):
        post.do("instruction.acknowledge", entry=entry, reply=reply)
    city.sync()
    assert warnings(centre, "reply:") == ["松江回覆：已關，偵測器壞了", "松江回覆：住戶已返回"]

    first, second = city.listed("replies")
    centre.do("support.add", EOC, entry=first["id"], text="瓦斯偵測器")
    centre.do("reply.read", EOC, entry=second["id"])
    city.sync()
    assert warnings(centre, "reply:") == []
    assert [each.text for each in post.incident.records(SUPPORT)] == ["瓦斯偵測器"]


def test_a_replys_own_field_makes_an_item_and_is_in_the_text_for_an_older_eoc(city):
    city.centre.do("instruction.send", station=city.post.id, text="回報瓦斯")
    city.sync()
    entry = city.listed("instructions")[0]["id"]
    city.post.do("instruction.acknowledge", entry=entry, reply="已關", support="偵測器\n送風機")
    city.sync()
    assert [each["text"] for each in city.listed("support")] == ["偵測器", "送風機"]
    assert city.listed("instructions")[0]["reply"] == "已關 【請求支援】偵測器；送風機"


def test_another_eoc_is_not_asked_for_what_the_first_has_provided(tmp_path, city):
    city.post.do("report.issue", approver="王○明", support="飲水\n帳篷")
    city.sync()
    city.centre.do("support.close", entry=city.listed("support")[0]["id"], outcome="provided")
    city.sync()
    wire, other = city.wires[1], Tent(tmp_path / "other", name="備援中心", level="eoc")
    wire.centre = other
    wire.secret = other.post.links.issued(other.id, other.do("link.issue_key", name="松江"))
    city.post.post.keep(city.post.id, PLANNING, "link.paired", pair)
    wire.sync()
    assert warnings(other, "support") == ["松江請求支援：帳篷（無人處理）"]


def test_pairing_again_does_not_close_what_the_eoc_has_reopened(city):
    city.post.do("report.issue", approver="王○明", support="飲水")
    city.sync()
    entry = city.listed("support")[0]["id"]
    city.centre.do("support.close", entry=entry, outcome="provided")
    city.sync()
    city.centre.do("support.reopen", entry=entry)
    city.post.post.keep(city.post.id, PLANNING, "link.paired", pair)
    city.sync()
    assert city.listed("support")[0]["closed_at"] is None


def answer(city, reply, **more):
    city.centre.do("instruction.send", station=city.post.id, text="回報瓦斯")
    city.sync()
    entry = city.post.incident.entries(INSTRUCTIONS)[-1].id
    city.post.do("instruction.acknowledge", entry=entry, reply=reply, **more)
    city.sync()


@pytest.mark.parametrize(
    "reply",
    [
        *("另需照明車 2 輛", "請求吊車", "照明車故障；請支援", "請派技師", "還缺杯子", "油料不足"),
        *("不需吊車，但需要飲水", "無線電需電池", "可否再給 2 台", "需 30 分鐘內送到吊車"),
        *("Gas off, need 2 lights", "Request a crane", "Please send water", "We are out of fuel"),
        *("No need for a crane, but we need water", "no water need 20 boxes", "吊車need 2"),
    ],
)
def test_a_reply_that_asks_is_a_need_in_its_own_words(reply):
    assert needs_in_reply(reply) == [reply]


@pytest.mark.parametrize(
    "reply",
    [
        *("", "瓦斯已關閉", "不需支援", "無需增援", "目前無其他需求", "暫不需要", "物資不缺"),
        *("已請瓦斯公司關閉，請放心", "約需 30 分鐘", "如有需要再回報", "1 人缺氧", "需求：無"),
        *("No need", "Gas off, no further support needed", "We don't need it", "Not required"),
        *("Done as requested", "Nothing needed", "Everyone is out of the building"),
    ],
)
def test_a_reply_that_only_answers_is_no_need(reply):
    assert needs_in_reply(reply) == []


def test_each_need_in_a_list_is_its_own():
    assert needs_in_reply("需吊車；缺飲水") == ["需吊車", "缺飲水"]


def test_a_need_in_a_replys_text_outlasts_seen(city):
    answer(city, "瓦斯已關閉，另需照明車 2 輛")
    assert warnings(city.centre, "reply:") == []  # The item says the same.
    city.centre.do("reply.read", EOC, entry=city.listed("replies")[0]["id"])
    city.sync()
    assert warnings(city.centre, "support:") == [
        "松江請求支援：瓦斯已關閉，另需照明車 2 輛（無人處理）"
    ]
    assert "無人處理 ✓ 已讀 方○誠" in screen(city.post, support_card())
    assert "對「回報瓦斯」的回覆" in screen(city.centre, support_card())


def test_dealing_with_an_item_that_is_a_whole_reply_reads_the_reply(city):
    answer(city, f"缺油料，洽 {PHONE}")
    answer(city, "住戶已返回", support="飲水")
    for item in city.listed("support"):
        city.centre.do("support.close", entry=item["id"], outcome="provided")
    assert [each["text"] for each in city.listed("replies")] == ["住戶已返回 【請求支援】飲水"]


def test_a_need_is_read_with_its_report_and_unread_when_it_is_asked_again(city):
    (item,) = report(city, "飲水")
    assert "已送達，未讀" in screen(city.post, support_card())
    city.centre.do("paper.acknowledge", EOC, entry=city.listed("papers")[0]["id"])
    city.sync()
    assert "飲水 無人處理 ✓ 已讀 方○誠" in screen(city.post, support_card())
    city.centre.do("support.close", entry=item["id"], outcome="provided")
    city.sync()
    report(city, "飲水")
    assert "飲水 已送達，未讀" in screen(city.post, support_card())
