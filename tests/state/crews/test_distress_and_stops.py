import pytest

from forms.scene.alarms import Alarm, AlarmKind
from layouts.crews.distress import in_distress
from state.refusal import Conflict, Forbidden
from state.scene.standing_alarms import just_lifted, roll_calls
from tests.kit.crews import ids_of, row, send_in
from tests.kit.tent import COMMANDER, DESK, WORKS, taipei


def standing(tent):
    return [(each["kind"], each["site_id"]) for each in tent.board("crews")["alarms"]]


def two_sites(tent):
    for id, place in (("east", "東棟"), ("west", "西棟")):
        tent.do("site.add", id=id, place=place)
        send_in(tent, f"{place}組", people=3, site_id=id)


def test_a_mayday_needs_nothing_and_stands_beside_an_evacuation(tent):
    evacuation = tent.do("alarm.raise", COMMANDER, kind="evacuate")
    tent.do("alarm.raise", DESK, kind="mayday")
    assert standing(tent) == [("mayday", ""), ("evacuate", "")]
    assert tent.board("crews")["alarm"]["id"] == evacuation
    tent.do("alarm.lift", COMMANDER, entry=evacuation)
    tent.do("alarm.raise", COMMANDER, kind="stop_work")
    assert standing(tent) == [("mayday", ""), ("stop_work", "")]


def test_a_mayday_calls_the_roll_of_the_others_and_is_one_call_however_many_hear_it(tent):
    for name in ("一組", "二組"):
        send_in(tent, name, people=2)
    for by in (DESK, WORKS):
        tent.do("alarm.raise", by, kind="mayday", crew_id="一組")
    (alarm,) = tent.board("crews")["alarms"]
    assert alarm["silent_crews"] == ["二組"]
    assert tent.attention("mayday")[f"mayday:{alarm['id']}"].text.zh == "MAYDAY 求救（消防局 一組）"
    with pytest.raises(Conflict, match="2 inside have not answered"):
        tent.do("alarm.lift", COMMANDER, entry=alarm["id"])


def test_a_mayday_that_overtakes_its_own_crew_is_not_refused(tent):
    tent.do("alarm.raise", DESK, kind="mayday", crew_id="一組")
    send_in(tent, "一組", people=2)
    assert [each.text.en for each in tent.attention("mayday").values()] == ["MAYDAY (消防局 一組)"]


def test_the_wall_and_the_eoc_learn_a_crews_names_only_while_it_is_in_distress(site):
    site.send("crew.add", {"unit": "消防局", "members": [{"name": "南宮測試"}]}, id="crew")
    site.send("crew.add", {"unit": "消防局", "members": [{"name": "西門測試"}], "name": "二組"})
    screens = [site.watch("wall", "/wall"), site.watch("eoc")]

    def named():
        site.push()
        return [[name in str(each.read()) for name in ("南宮測試", "西門測試")] for each in screens]

    assert named() == [[False, False]] * 2
    site.send("alarm.raise", {"kind": "mayday"}, "check_in", "call")
    site.send("alarm.name_crew", {"entry": "call", "crew_id": "crew"}, "lead")
    assert named() == [[True, False]] * 2
    site.send("alarm.lift", {"entry": "call", "anyway": True})
    assert named() == [[False, False]] * 2


def test_any_staff_can_stop_work_and_only_command_lifts_or_weakens_an_order(tent):
    order = tent.do("alarm.raise", WORKS, kind="evacuate")
    with pytest.raises(Forbidden):
        tent.do("alarm.lift", WORKS, entry=order)
    with pytest.raises(Conflict, match="only command can reduce it"):
        tent.do("alarm.raise", WORKS, kind="stop_work", anyway=True)
    with pytest.raises(Forbidden):
        tent.do("alarm.raise", WORKS, kind="stop_work", at="0810", lifted_at="0820")
    assert standing(tent) == [("evacuate", "")]


def test_an_order_for_one_site_calls_its_crews_and_those_with_no_site(tent):
    two_sites(tent)
    send_in(tent, "不明組", people=1)
    tent.do("alarm.raise", WORKS, kind="stop_work", site_id="east")
    assert tent.board("crews")["alarm"]["silent_crews"] == ["東棟組", "不明組"]
    assert tent.lines()[-1] == "下令東棟 停工"
    tent.do("crew.exit", entry="西棟組")
    tent.do("crew.enter", entry="西棟組")
    assert not any("警報未解除" in each for each in tent.lines())
    assert row(tent, "西棟組")["inside"] == 3


def test_lifting_a_short_stop_everywhere_leaves_one_sites_long_stop_in_force(tent):
    two_sites(tent)
    long_stop = tent.do("alarm.raise", WORKS, kind="stop_work", site_id="east")
    tent.clock.advance(minutes=30)
    silence = tent.do("alarm.raise", COMMANDER, kind="stop_work")
    tent.clock.advance(minutes=10)
    tent.do("alarm.lift", COMMANDER, entry=silence, anyway=True)
    assert standing(tent) == [("stop_work", "east")]
    tent.clock.advance(minutes=131)
    why = {"reason": "支撐完成", "decided_by": "楊○成"}
    tent.do("alarm.lift", COMMANDER, entry=long_stop, anyway=True, **why)
    report = tent.paper("draft")
    assert "08:30 至 11:21 東棟 停工，共 2 小時 51 分，由 楊○成 解除（支撐完成）" in report
    assert "累計停工：東棟 2 小時 51 分、西棟 10 分" in report
    assert [each.id for each in just_lifted(tent.incident, taipei(20, 11, 30))] == [long_stop]
    assert just_lifted(tent.incident, taipei(20, 11, 31)) == []


def test_a_stop_for_another_cause_does_not_end_the_stop_for_a_tilt(tent):
    def causes():
        return [each["message"] for each in tent.board("crews")["alarms"]]

    tent.do("alarm.raise", COMMANDER, kind="stop_work", message="傾斜")
    for cause in ("靜音搜索", ""):
        short = tent.do("alarm.raise", WORKS, kind="stop_work", message=cause)
        assert causes() == [cause, "傾斜"]
        tent.do("alarm.lift", COMMANDER, entry=short)
        assert causes() == ["傾斜"]
    for cause in ("傾斜", "瓦斯"):
        tent.do("alarm.raise", WORKS, kind="stop_work", message=cause)
    assert causes() == ["瓦斯", "傾斜"]
    tent.do("alarm.raise", WORKS, kind="evacuate", message="餘震")
    assert causes() == ["餘震"]


def test_the_roll_call_is_over_when_all_are_out_and_a_dead_tablet_delays_it_five_minutes(site):
    site.send("crew.add", {"unit": "消防局", "people": 2}, id="crew")
    site.watch("check_in")
    site.send("alarm.raise", {"kind": "stop_work"}, id="stop")

    def over(minute):
        return roll_calls(site.tent.incident)["stop"].is_over(taipei(20, 8, minute))

    assert not over(59)
    site.send("crew.exit", {"entry": "crew"})
    assert (over(34), over(35)) == (False, True)
    site.send("alarm.answer", {"entry": "stop"}, "check_in")
    assert over(30)


def test_a_crew_that_a_mayday_no_longer_names_must_answer_the_roll(tent):
    for name in ("一組", "二組"):
        send_in(tent, name, people=2)
    call = tent.do("alarm.raise", DESK, kind="mayday", crew_id="一組")
    tent.do("alarm.name_crew", DESK, entry=call, crew_id="二組")
    assert row(tent, "一組")["unanswered_since"] == tent.clock()


def test_a_crew_that_goes_in_after_a_mayday_is_not_shown_as_having_answered(site):
    site.send("alarm.raise", {"kind": "mayday"})
    site.send("crew.add", {"unit": "消防局", "people": 2})
    assert "已回應，尚未撤出" not in str(site.watch("wall", "/wall").read())


def test_an_all_clear_that_waited_offline_does_not_end_the_crews_newer_mayday(tent):
    crew = send_in(tent, "一組", people=2)
    call = tent.do("alarm.raise", DESK, kind="mayday", crew_id=crew)
    tent.clock.advance(minutes=10)
    tent.do("alarm.raise", DESK, kind="mayday", crew_id=crew)
    with pytest.raises(Conflict, match="called MAYDAY again at 08:40"):
        tent.do("alarm.lift", COMMANDER, saved_at=taipei(20, 8, 35), entry=call, anyway=True)
    tent.do("alarm.lift", COMMANDER, entry=call)
    assert standing(tent) == []


def test_a_mayday_does_not_name_those_who_are_out_in_place_of_those_with_no_name(tent):
    crew = send_in(tent, "一組", "甲乙", people=4)
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "甲乙"))
    found = in_distress(tent.incident, Alarm(kind=AlarmKind.MAYDAY, crew_id=crew))
    assert (found.crew.inside, found.names) == (2, ())


def test_the_choice_of_a_crew_in_distress_tells_two_with_one_call_sign_apart(site):
    for unit in ("花蓮縣消防局", "臺北市消防局"):
        site.send("crew.add", {"unit": unit, "name": "一組", "people": 2, "task": "3 樓"})
    assert "臺北市消防局 · 3 樓" in str(site.watch("check_in").read())


def test_striking_out_a_site_does_not_take_its_crews_off_the_roll_call_of_its_order(tent):
    tent.do("site.add", id="east", place="東棟")
    crew = send_in(tent, "一組", people=3)
    tent.do("site.add", id="again", place="東側大樓")
    tent.do("crew.edit", entry=crew, site_id="again")
    tent.do("alarm.raise", WORKS, kind="evacuate", site_id="again")
    tent.do("site.strike", entry="again")
    assert tent.board("crews")["alarm"]["silent_crews"] == [crew]


def test_a_lifting_that_waited_offline_is_still_announced(tent):
    order = tent.do("alarm.raise", WORKS, kind="stop_work")
    tent.clock.advance(minutes=30)
    tent.do("alarm.lift", COMMANDER, saved_at=taipei(20, 8, 40), entry=order)
    assert [each.id for each in just_lifted(tent.incident, tent.clock())] == [order]
