import pytest

from forms.fields import Problem
from forms.staff.meetings import Topic
from state.features.cycle import cycle_of
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import SLIDE, SPOTLIGHT
from state.staff.changes import changes
from state.staff.meetings import held
from tests.kit.tent import COMMANDER, RESCUE, WORKS, taipei

FIRST = {"period": 1, "kind": "decision"}
SECOND = {"period": 2, "kind": "decision"}


def order(tent, work="架設支撐", **more):
    return tent.do("order.give", COMMANDER, work=work, group="engineering", deadline="1400", **more)


def task(tent):
    (row,) = tent.form(7)["rows"]
    return row


def test_a_decision_meeting_takes_the_wall_at_its_first_slide_and_gives_it_back(tent):
    tent.do("briefing.show", topic="orders")
    tent.do("meeting.start", **FIRST)
    assert (tent.incident.the(SPOTLIGHT).meeting, tent.incident.the(SLIDE).topic) == (
        True,
        "situation",
    )
    tent.do("meeting.end", **FIRST)
    assert not tent.incident.the(SPOTLIGHT).meeting


def test_an_extra_meeting_has_its_own_orders_and_minutes_and_moves_no_other(tent):
    tent.do("meeting.start", **FIRST)
    tent.do("meeting.end", **FIRST)
    tent.clock.advance(minutes=20)
    planned = cycle_of(tent.incident).upcoming(tent.clock())
    tent.do("meeting.call")
    tent.do("meeting.call", COMMANDER)
    tent.do("meeting.call", COMMANDER, saved_at=taipei(20, 8, 49))
    order(tent, "餘震後重新檢查支撐")
    assert cycle_of(tent.incident).running(tent.clock()).id == "1:decision:1"
    tent.do("meeting.end", **FIRST, extra=1)
    tent.clock.advance(minutes=1)
    tent.do("meeting.call")
    tent.do("meeting.undo", **FIRST, extra=2)
    assert [each.id for each in held(tent.incident)] == ["1:decision", "1:decision:1"]
    assert cycle_of(tent.incident).upcoming(tent.clock()) == planned
    assert ["餘震" in tent.paper("minutes", each.id) for each in held(tent.incident)] == [
        False,
        True,
    ]
    assert (
        "|加開" in tent.paper("review"),
        "08:50 指揮決策會議（加開）" in tent.paper("plan"),
    ) == (True, True)
    with pytest.raises(NotFound, match="no such extra meeting"):
        tent.do("meeting.start", **FIRST, extra=2)


def test_an_order_that_is_reworded_after_its_meeting_says_so_in_the_log_and_the_minutes(tent):
    tent.do("meeting.start", **FIRST)
    entry = order(tent, "架設支撑")
    tent.do("assignment.edit", COMMANDER, entry=entry, work="架設支撐")
    tent.do("meeting.end", **FIRST)
    assert "※" not in tent.paper("minutes", "1:decision")
    tent.clock.advance(minutes=10)
    tent.do("assignment.edit", WORKS, entry=entry, work="直接進入")
    was = "「架設支撐」（工程處置組，12/20 14:00 前）"
    assert tent.lines()[-1] == f"指示改為「直接進入」（工程處置組，12/20 14:00 前）。原為{was}"
    note = f"直接進入\n※ 會後由 李○宏 115/12/20 08:40 修改。會議指示為{was}"
    assert note in tent.paper("minutes", "1:decision")


def test_an_order_is_a_task_on_form_7_owned_by_whoever_form_5_names(tent):
    tent.do("seat.assign", seat="repair", agency="工務局", name="李○宏", phone="0900000005")
    tent.do("meeting.start", **FIRST)
    order(tent, objective="防止二次倒塌")
    row = task(tent)
    assert (row["leader"], row["unit"], row["deadline"]) == ("李○宏", "工務局", taipei(20, 14))
    assert "架設支撐\n對應目標：防止二次倒塌|工程處置組\n李○宏|115/12/20 14:00" in tent.paper(
        "minutes", "1:decision"
    )


def test_an_order_waits_for_its_own_lead_and_turns_urgent_after_15_minutes(tent):
    entry = order(tent)
    assert [item.urgent for item in tent.attention("order").values()] == [False]
    tent.clock.advance(minutes=15)
    assert [item.urgent for item in tent.attention("order").values()] == [True]
    with pytest.raises(Forbidden):
        tent.do("order.acknowledge", RESCUE, entry=entry)
    tent.do("order.acknowledge", WORKS, entry=entry)
    assert (task(tent)["acknowledged_by"], tent.attention("order")) == ("李○宏", {})


def test_a_changed_order_has_to_be_read_and_acknowledged_again(tent):
    entry, tapped = order(tent), tent.clock()
    tent.do("order.acknowledge", WORKS, entry=entry)
    tent.clock.advance(minutes=5)
    tent.do("assignment.edit", COMMANDER, entry=entry, deadline="1200")
    assert task(tent)["acknowledged_at"] is None
    with pytest.raises(Conflict, match="read it again"):
        tent.do("order.acknowledge", WORKS, entry=entry, saved_at=tapped)


def test_starting_on_an_order_acknowledges_it(tent):
    tent.do("assignment.edit", WORKS, entry=order(tent), status="under_way")
    assert task(tent)["acknowledged_at"] == tent.clock()


def test_an_order_that_was_saved_in_the_meeting_and_arrives_after_it_is_in_the_minutes(tent):
    tent.do("meeting.start", **FIRST)
    tent.clock.advance(minutes=30)
    tent.do("meeting.end", **FIRST)
    tent.clock.advance(minutes=30)
    order(tent, "會中指示", saved_at=taipei(20, 8, 45))
    order(tent, "會後指示")
    minutes = tent.paper("minutes", "1:decision")
    assert ("會中指示" in minutes, "會後指示" in minutes) == (True, False)


def test_each_topic_says_what_has_changed(tent):
    tent.do("toll.set", trapped=9, rescued=2)
    tent.do("hazards.set", hazards=["fall"])
    gone = tent.check_in("甲隊", 10, {"消防車": 2})
    done = tent.do("assignment.add", group="engineering", work="清運")
    before = tent.incident.copy(tent.incident.seq)
    tent.do("toll.set", trapped=4, rescued=7, dead=1)
    tent.do("hazards.set", hazards=["collapse"])
    tent.do("unit.leave", entry=gone)
    tent.check_in("乙隊", 25)
    tent.do("assignment.edit", entry=done, status="done")
    tent.need("engineering", "支撐", "吊車", 3, 1)
    said = {
        topic.value: [each.zh for each in changes(before, tent.incident, topic)] for topic in Topic
    }
    assert {topic: lines for topic, lines in said.items() if lines} == {
        "situation": ["新增危害：倒塌", "解除危害：墜落"],
        "progress": ["救出增加 5 人，現為 7 人"],
        "casualties": ["死亡 1 人", "受困減少 5 人，現為 4 人", "救出增加 5 人，現為 7 人"],
        "strength": [
            "人力增加 15 人，現為 25 人",
            "車輛減少 2 輛，現為 0 輛",
            "到場：乙隊",
            "離開：甲隊",
        ],
        "problems": ["新缺吊車 2"],
        "engineering": ["已完成：清運", "新缺吊車 2"],
    }


def test_minutes_hold_the_boards_as_the_meeting_ended_and_compare_with_the_one_before(tent):
    for meeting, trapped in ((FIRST, 9), (SECOND, 4)):
        tent.do("meeting.start", **meeting)
        tent.do("toll.set", trapped=trapped)
        tent.do("group.report", WORKS, group="engineering", text=f"尚有 {trapped} 處待支撐")
        tent.clock.advance(minutes=20)
        tent.do("meeting.end", **meeting)
        tent.clock.advance(hours=11)
    tent.do("toll.set", trapped=1)
    tent.do("meeting.note", notes="市長列席", **SECOND)
    minutes = tent.paper("minutes", "2:decision")
    for words in ("人數|受困 4 人", "受困減少 5 人，現為 4 人", "尚有 4 處待支撐", "市長列席"):
        assert words in minutes


def test_the_preparation_meetings_minutes_say_which_forms_were_confirmed(tent):
    tent.do("meeting.start", period=1, kind="preparation")
    tent.do("form.sign", form=4)
    minutes = tent.paper("minutes", "1:preparation")
    assert (minutes.count("未確認"), minutes.count("|林○華 115/12/20 08:30")) == (5, 1)


def test_minutes_go_by_when_things_were_saved_and_not_by_when_they_arrived(tent):
    order(tent, "比開會先送到", saved_at=tent.clock())
    tent.do("meeting.start", **FIRST)
    tent.do("toll.set", dead=1)
    tent.clock.advance(hours=2)
    tent.do("toll.set", dead=9)
    tent.do("meeting.end", saved_at=taipei(20, 8, 50), **FIRST)
    tent.do("plan.set", objectives="離線時寫的目標", saved_at=taipei(20, 8, 40))
    minutes = tent.paper("minutes", "1:decision")
    assert [
        each for each in ("死亡 1 人", "離線時寫的目標", "比開會先送到") if each not in minutes
    ] == []


def test_a_start_that_arrives_after_a_later_meetings_leaves_that_one_in_session(tent):
    tent.clock.advance(hours=1)
    tent.do("meeting.start", period=1, kind="groups")
    tent.do("meeting.start", saved_at=taipei(20, 8, 40), **FIRST)
    assert [each.record.ended_at for each in held(tent.incident)] == [taipei(20, 9, 30), None]
    assert not tent.incident.the(SPOTLIGHT).meeting


def test_an_order_cannot_be_due_before_it_is_given(tent):
    with pytest.raises(Problem, match="has passed"):
        tent.do("order.give", work="支撐", group="engineering", deadline="0800")


def test_a_decision_meeting_that_is_held_early_has_its_own_periods_plan(tent):
    tent.clock.advance(hours=11)
    tent.do("meeting.start", **SECOND)
    tent.do("order.give", work="夜間支撐", group="engineering", deadline="2300")
    assert "狀態\n夜間支撐" in tent.paper("plan", 2)
    assert "第 2 期 115/12/20 20:00" in tent.paper("plan", 2)


def test_closing_the_post_adjourns_a_meeting(tent):
    tent.do("meeting.start", **FIRST)
    tent.do("incident.close", despite="anything")
    assert (held(tent.incident)[0].record.ended_at, tent.incident.the(SPOTLIGHT).meeting) == (
        tent.clock(),
        False,
    )
