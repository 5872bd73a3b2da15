import pytest

from state.refusal import Conflict
from tests.kit.tent import COMMANDER, DESK, RESCUE, WORKS, taipei


@pytest.fixture
def alarm(tent):
    tent.post.devices_on = lambda incident_id: [COMMANDER, RESCUE, WORKS, DESK]
    for name, people in (("一組", 4), ("二組", 3)):
        tent.do("crew.add", id=name, unit="消防局", name=name, people=people)
    tent.clock.advance(minutes=10)
    return tent.do("alarm.raise", COMMANDER, kind="evacuate", message="餘震")


def roll(tent):
    return tent.board("crews")["alarm"]


def test_the_roll_call_tells_answered_from_silent_from_not_told(tent, alarm):
    tent.do("alarm.receive", RESCUE, entry=alarm)
    tent.do("alarm.answer", WORKS, entry=alarm)
    tent.do("alarm.receive", WORKS, entry=alarm)
    assert [(each["name"], each["reach"]) for each in roll(tent)["devices"]] == [
        ("陳○婷", "not_told"),
        ("張○豪", "told"),
        ("王○明", "answered"),
        ("李○宏", "answered"),
    ]


def test_a_crew_is_silent_until_it_answers_or_comes_out_and_so_is_one_that_goes_in(tent, alarm):
    tent.do("crew.answer", entry="一組", alarm=alarm)
    tent.do("crew.exit", entry="二組")
    assert roll(tent)["silent_crews"] == []
    tent.clock.advance(minutes=1)
    tent.do("crew.enter", entry="二組")
    assert roll(tent)["silent_crews"] == ["二組"]


def test_lifting_asks_about_people_not_heard_from_and_logs_the_roll_call(tent, alarm):
    tent.do("crew.exit", entry="二組")
    with pytest.raises(Conflict, match="4 inside have not answered"):
        tent.do("alarm.lift", entry=alarm)
    tent.do("alarm.lift", entry=alarm, anyway=True)
    assert roll(tent) is None
    assert [row["text"] for row in tent.form(1)["rows"][1:]] == [
        "下令緊急撤離：餘震",
        "解除緊急撤離：熱區內 4 人，未回應 4 人；裝置回應 1/4",
    ]


def test_a_new_order_is_answered_afresh_and_old_messages_do_not_touch_it(tent, alarm):
    tent.do("crew.answer", entry="一組", alarm=alarm)
    tent.do("alarm.raise", COMMANDER, kind="evacuate")
    tent.do("alarm.answer", RESCUE, entry=alarm)
    tent.do("crew.answer", entry="二組", alarm=alarm)
    with pytest.raises(Conflict, match="newer order"):
        tent.do("alarm.lift", entry=alarm, anyway=True)
    assert roll(tent)["silent_crews"] == ["一組", "二組"]
    assert [each["reach"] for each in roll(tent)["devices"]].count("answered") == 1


def test_stopping_work_does_not_end_an_evacuation_unasked(tent, alarm):
    with pytest.raises(Conflict, match="end the evacuation"):
        tent.do("alarm.raise", kind="stop_work")
    assert roll(tent)["id"] == alarm


def test_an_order_that_arrives_after_the_all_clear_is_asked_about(tent, alarm):
    tent.clock.advance(minutes=10)
    tent.do("alarm.lift", entry=alarm, anyway=True)
    with pytest.raises(Conflict, match="lifted at 08:50"):
        tent.do("alarm.raise", saved_at=taipei(20, 8, 41), kind="evacuate")


def test_an_order_that_waited_does_not_replace_a_newer_one_unasked(tent, alarm):
    with pytest.raises(Conflict, match="was ordered at 08:40"):
        tent.do("alarm.raise", saved_at=taipei(20, 8, 35), kind="evacuate", message="往南")


def test_going_in_during_an_alarm_is_counted_and_is_a_key_event(tent, alarm):
    tent.do("crew.add", unit="特搜隊", people=2)
    assert tent.form(1)["rows"][-1]["text"] == "警報未解除，特搜隊 仍進入熱區"
