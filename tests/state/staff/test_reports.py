import pytest

from forms.fields import Problem
from state.refusal import Conflict
from state.registers import DELIVERIES, REPORTS
from state.staff.reports import next_due
from tests.kit.tent import COMMANDER, EOC, taipei


def issue(tent, **more):
    return tent.do("report.issue", approver="王○明", **more)


def test_reports_are_numbered_first_follow_up_and_final(tent):
    issue(tent), issue(tent), issue(tent, final=True)
    called = [each.called().zh for each in tent.incident.records(REPORTS)]
    assert called == ["第 1 報（初報）", "第 2 報（續報）", "第 3 報（結報）"]
    assert next_due(tent.incident) is None


def test_an_issued_report_is_unchanged_by_later_edits_and_by_a_restart(tent):
    tent.do("toll.set", dead=1, trapped=9)
    unit, need = tent.check_in("甲隊", 30), tent.need("engineering", "清運", "吊車", 3, 1)
    issue(tent, support="請派國軍")
    papers = [(name, 1, lang) for name in ("report", "press", "visitor") for lang in ("zh", "en")]
    issued = [tent.paper(*each) for each in papers]
    for words in ("死亡 1 人、", "1 單位，30 人", "請派國軍", "1|吊車||2|", "核定人|王○明"):
        assert words in issued[0]
    tent.clock.advance(hours=13)
    tent.do("incident.set", name="改名")
    tent.do("toll.set", dead=5)
    tent.do("unit.strike", entry=unit)
    tent.do("need.strike", entry=need)
    issue(tent)
    tent.post = tent.another_worker()
    assert [tent.paper(*each) for each in papers] == issued
    assert "死亡增加 4 人，現為 5 人" in tent.paper("report", 2)


def test_a_report_gives_the_results_of_the_meetings_since_the_last_one(tent):
    tent.do("meeting.start", period=1, kind="decision")
    tent.do("plan.set", objectives="入夜前救出")
    tent.do("order.give", work="架設支撐", group="engineering", deadline="1400")
    tent.do("meeting.end", period=1, kind="decision")
    issue(tent), issue(tent)
    assert ["架設支撐|" in tent.paper("report", number) for number in (1, 2)] == [True, False]
    assert "先前指示未完成：架設支撐" in tent.paper("report", 2)


def test_a_report_is_due_after_an_hour_then_every_three_and_after_a_decision_meeting(tent):
    assert (next_due(tent.incident), tent.attention("report")) == (taipei(20, 9, 30), {})
    tent.clock.advance(hours=1)
    assert tent.attention("report")["report"].urgent
    issue(tent)
    assert (next_due(tent.incident), tent.attention("report")) == (taipei(20, 12, 30), {})
    tent.do("meeting.start", period=1, kind="decision")
    tent.clock.advance(minutes=20)
    tent.do("meeting.end", period=1, kind="decision")
    assert next_due(tent.incident) == taipei(20, 10, 20)


def test_a_report_needs_attention_until_somebody_has_received_it(tent):
    report = issue(tent)
    assert list(tent.attention("undelivered")) == ["undelivered"]
    with pytest.raises(Problem, match="before it was issued"):
        tent.do("delivery.add", entry=report, means="fax", receiver="方○誠", at="0810")
    for _ in range(2):
        tent.do("delivery.confirm", EOC, entry=report)
    sent = [(each.means, each.receiver, each.at) for each in tent.incident.records(DELIVERIES)]
    assert (sent, tent.attention("undelivered")) == ([("screen", "方○誠", taipei(20, 8, 30))], {})


def test_figures_that_the_approver_has_not_seen_are_not_issued_unasked(tent):
    tent.do("toll.set", dead=2)
    with pytest.raises(Conflict, match="figures have changed"):
        issue(tent, seen={"dead": "1"})
    issue(tent, seen={"dead": "1"}, current=True)
    assert "人數：死亡 2 人" in tent.paper("report")


def test_a_report_that_waited_offline_asks_before_it_follows_a_newer_one(tent):
    tent.clock.advance(minutes=10)
    issue(tent)
    with pytest.raises(Conflict, match="while this was on its way"):
        issue(tent, by=COMMANDER, saved_at=taipei(20, 8, 35))


@pytest.mark.parametrize("name", ["press", "visitor"])
def test_what_goes_to_the_public_has_approved_figures_and_names_nobody(tent, name):
    tent.do("casualty.add", name="歐陽測試", status="hospital", hospital="馬偕", triage="red")
    tent.do("briefing.set", situation="住戶蘇○雄表示", progress="蘇○雄協助")
    tent.do("seat.assign", seat="commander", name="王○明", phone="0912345678")
    issue(tent, statement="歐陽測試已送醫，電 0912-345-678，A123456789", support="蘇○雄要求")
    tent.do("toll.set", dead=77)
    words = tent.paper(name)
    assert "已送醫" in words
    assert [
        each for each in ("歐陽", "蘇○雄", "王○明", "0912", "A1234", "77") if each in words
    ] == []


def test_an_order_outside_a_meeting_is_in_the_next_report_and_the_plan(tent):
    issue(tent)
    tent.do("order.give", work="加派吊車", group="engineering", deadline="1400")
    issue(tent)
    assert "指揮官指示事項\n事項|負責|完成時限|狀態\n加派吊車" in tent.paper("report", 2)
    assert "指揮官指示事項\n事項|負責|完成時限|狀態\n加派吊車" in tent.paper("plan")


def test_a_casualty_who_is_listed_after_a_report_is_masked_in_its_press_summary(tent):
    issue(tent, statement="歐陽測試已救出")
    tent.do("casualty.add", name="歐陽測試", status="rescued")
    assert "○○○已救出" in tent.paper("press")
    assert "歐陽" not in tent.paper("press")


def test_a_report_begins_with_where_and_when_it_happened(tent):
    tent.do("incident.set", place="演練路 100 號")
    tent.do("report.issue", approver="王○明")
    assert "事故概況|12/20 08:00 演練路 100 號 測試事件。" in tent.paper("report")


def test_a_report_tells_each_count_of_evacuees_and_the_numbers_by_shelter(tent):
    tent.clock.advance(hours=3)
    for count in (144, 367):
        tent.do("toll.set", evacuated=count)
    tent.do("toll.set", evacuated=159, at="0900")
    for name, count in (("甲旅館", 100), ("乙旅館", 214)):
        tent.do("shelter.add", district="中山區", name=name, unsplit=count)
    tent.do("toll.set", sheltered=331)
    summary, events = tent.paper("draft").split("重要經過")[:2]
    assert "收容處所：乙旅館 214 人、甲旅館 100 人、未分列 17 人。" in summary
    assert all(each in events for each in ("疏散 144", "疏散 159", "144 → 367"))


def test_a_report_does_not_call_the_hot_zone_empty_while_a_resident_is_inside(tent):
    resident = tent.do("casualty.add", status="safe", name="沈○美")
    tent.do("casualty.visit", person_ids=[resident])
    tent.do("alarm.raise", kind="evacuate")
    assert "熱區內還有 1 人" in tent.paper("draft")
