"""Each kind of field fault, tried in registers other than the one where it was first found."""

import pytest

from forms.fields import Problem
from tests.kit.tent import taipei

POINT = "25.05, 121.55"


def test_a_late_entry_that_would_lift_a_newer_hazard_asks_and_can_be_only_history(tent):
    tent.clock.now = taipei(20, 14)
    tent.do("hazards.set", hazards=["collapse", "gas_leak"])
    late = {"hazards": ["collapse"], "at": "0900"}
    history, current = tent.asked("hazards.set", **late)
    tent.do("hazards.set", **late, **history)
    assert tent.form(2)["hazards"] == ("gas_leak", "collapse")
    assert "當時的危害因子分析：危害因子 倒塌" in tent.lines()
    tent.do("hazards.set", **late, **current)
    assert tent.form(2)["hazards"] == ("collapse",)


def test_a_late_hazard_that_nobody_has_touched_since_is_simply_added(tent):
    tent.clock.now = taipei(20, 14)
    tent.do("hazards.set", hazards=["collapse"])
    tent.do("hazards.set", hazards=["collapse", "gas_leak"], at="0900")
    assert tent.form(2)["hazards"] == ("gas_leak", "collapse")


def test_a_late_holder_need_or_order_leaves_the_newer_one_standing(tent):
    tent.clock.now = taipei(20, 14)
    tent.do("seat.assign", seat="fire_rescue", name="乙")
    tent.need("engineering", "吊掛", "吊車", 3, 0)
    tent.do("seat.call_in", seat="military")
    before = tent.form(5)["rows"]
    tent.do("seat.assign", seat="fire_rescue", name="甲", at="0840", if_superseded="history")
    tent.need("engineering", "吊掛", "吊車", 1, 0, at="0840", if_superseded="history")
    tent.do("seat.stand_down", seat="military", at="0840")
    assert tent.form(5)["rows"] == before
    assert tent.form(6)["totals"]["吊車"]["need"] == 3
    assert sum(row["late"] for row in tent.form(9)["rows"]) == 3


def test_a_crew_entered_again_under_its_units_former_name_is_asked_about(tent):
    unit = tent.check_in("搜救一隊")
    tent.do("crew.add", unit="搜救一隊", name="甲組", people=4)
    tent.do("unit.edit", entry=unit, name="特搜大隊")
    assert len(tent.asked("crew.add", unit="搜救一隊", name="甲組", people=4)) == 2
    assert tent.inside() == 4


def test_a_crew_entered_again_under_its_units_full_name_is_asked_about(tent):
    tent.do("crew.add", unit="消防局", name="一組", people=4)
    tent.check_in("臺北市政府消防局")
    assert len(tent.asked("crew.add", unit="臺北市政府消防局", name="一組", people=4)) == 2


def test_merging_into_a_case_on_form_1_asks_while_form_1_has_fewer(tent):
    first = tent.do("case.report", type="fallen_tree", place="甲路", trapped=1)
    other = tent.do("case.report", type="fallen_tree", place="乙路", trapped=3)
    tent.do("case.edit", entry=first, in_toll=True)
    tent.do("toll.set", trapped=1)
    assert tent.asked("case.merge", entry=other, of="C001") == [{"toll_is_right": True}]
    tent.do("toll.set", trapped=3)
    tent.do("case.merge", entry=other, of="C001")
    assert tent.quick("a3a", "Trapped") == 3


def test_a_corrected_shelter_count_leaves_no_trace_in_the_figures(tent):
    tent.do("toll.set", sheltered=200)
    shelter = tent.do("shelter.add", district="中山區", name="甲飯店", unsplit=850)
    tent.do("report.issue", approver="王○明")
    tent.do("shelter.edit", entry=shelter, unsplit=85, correction=True, reason="打錯")
    assert tent.form(1)["totals"]["sheltered"] == 200
    assert tent.quick("a5a", "People in all") == 200
    assert "收容安置由 850 人更正為 200 人（打錯）" in tent.paper("draft")


def test_a_shelters_running_total_can_be_typed_lower(tent):
    shelter = tent.do("shelter.add", district="中山區", name="甲飯店", unsplit=850)
    tent.do("shelter.edit", entry=shelter, unsplit=85)
    assert tent.quick("a5a", "People in all") == 850
    tent.do("shelter.edit", entry=shelter, unsplit_ever=85)
    assert tent.quick("a5a", "People in all") == 85


def test_a_correction_is_one_even_if_the_figure_rose_after_the_last_report(tent):
    tent.do("toll.set", evacuated=454)
    tent.do("report.issue", approver="王○明")
    tent.do("toll.set", evacuated=470)
    tent.do("toll.set", evacuated=367, correction=True, reason="重複計算")
    assert "疏散由 454 人更正為 367 人（重複計算）" in tent.paper("draft")


def test_a_commitment_follows_its_providers_new_name_before_it_arrives(tent):
    unit = tent.check_in("大同工程二隊")
    request = tent.do("request.raise", entry=tent.need("engineering", "吊掛", "吊車", 1, 0))
    tent.do("request.approve", entry=request)
    commitment = tent.do("request.commit", entry=request, provider="大同工程2隊", count=1)
    tent.do("unit.edit", entry=unit, name="大同營造")
    assert "大同營造 1" in tent.paper("requests")
    tent.do("commitment.arrive", entry=commitment)
    assert {row["name"] for row in tent.form(8)["rows"]} == {"大同營造"}


def test_late_minutes_show_a_stop_as_in_force_and_not_its_later_end(tent):
    tent.clock.now = taipei(20, 13, 30)
    tent.do("alarm.raise", kind="stop_work", message="大樓傾斜", at="0915", lifted_at="1100")
    tent.do("meeting.start", period=1, kind="decision", at="0930", ended_at="0950")
    minutes = tent.paper("minutes", "1:decision")
    assert "全面停工中，自 09:15 起，原因：大樓傾斜" in minutes
    assert "11:00" not in minutes


@pytest.mark.parametrize(
    ("type", "first", "again"),
    [
        ("evacuation.add", {"place": "甲", "at": "0810"}, {"place": "甲"}),
        ("evacuation.add", {"place": "乙街一巷"}, {"place": "乙街1巷", "village": "大直里"}),
        ("site.add", {"place": "1-1號"}, {"place": "一之1號"}),
        ("mark.add", {"name": "一號入口"}, {"name": "1號入口"}),
        ("zone.add", {"name": "熱區一"}, {"name": "熱區1"}),
    ],
)
def test_the_same_thing_entered_twice_is_asked_about(tent, type, first, again):
    common = {
        "evacuation.add": {"district": "中山區", "actual": 144},
        "mark.add": {"kind": "site", "position": POINT},
        "zone.add": {"kind": "hot", "centre": POINT, "radius": 30},
    }.get(type, {})
    tent.do(type, **common, **first)
    assert tent.asked(type, **common, **again) == [{"separate": True}]


def test_an_earlier_evacuation_takes_its_place_in_the_log(tent):
    tent.clock.now = taipei(20, 10, 30)
    tent.do("evacuation.add", district="中山區", place="甲", actual=144, at="0900")
    line = tent.form(9)["rows"][-1]
    assert (line["text"], line["at"], line["late"]) == ("人數更新：疏散 144", taipei(20, 9), True)


def test_a_relief_is_taken_late_after_the_unit_has_left_but_not_before_it_came(tent):
    unit = tent.check_in("消防局", 30)
    with pytest.raises(Problem, match="before arriving"):
        tent.do("unit.leave", entry=unit, people=10, at="0810")
    tent.clock.now = taipei(20, 12)
    tent.do("unit.leave", entry=unit)
    tent.do("unit.relieve", entry=unit, fresh_people=10, at="0930")
    totals = tent.form(8)["totals"]
    assert (totals["people"], totals["ever"]["people"]) == (0, 40)


def test_new_entries_that_hold_people_in_danger_and_an_overruled_total_are_logged(tent):
    tent.do("flood.add", district="中山區", place="甲路", trapped=4)
    tent.do("damage_return.add", district="大安區", dead=9)
    tent.do("evacuation.add", district="中山區", place="甲", actual=454)
    tent.do("toll.set", evacuated=400, correction=True, reason="重算")
    assert tent.lines()[1:] == [
        "淹水 甲路：受困人員數 4",
        "區級回報 大安區：死亡(人) 9",
        "人數更新：疏散 454",
        "回報疏散 400 人，少於已登記的 454 人，仍以登記為準（重算）",
    ]


def test_a_report_names_the_people_in_cases_that_form_1_does_not_count(tent):
    tent.do("case.report", type="fallen_tree", place="甲路", dead=1, trapped=3)
    assert "另有災情案件未計入上述人數：死亡 1 人、受困 3 人。" in tent.paper("draft")


@pytest.mark.parametrize(("choice", "people", "vehicles"), [("back", 10, 6), ("replace", 25, 0)])
def test_people_who_check_in_again_are_not_mobilised_twice(tent, choice, people, vehicles):
    unit = tent.check_in("消防局", 30, {"消防車": 6})
    tent.do("unit.leave", entry=unit, people=10)
    assert {"if_known": choice} in tent.asked("unit.check_in", name="消防局", people=people)
    tent.check_in("消防局", people, if_known=choice)
    totals = tent.form(8)["totals"]
    ever = totals["ever"]
    assert (totals["vehicles"], ever["people"], ever["vehicles"]) == (vehicles, 30, 6)


def test_renaming_a_mark_or_a_task_is_logged(tent):
    mark = tent.do("mark.add", kind="site", position=POINT, name="甲棟")
    task = tent.do("assignment.add", work="搜索甲棟", group="emergency_services")
    tent.do("mark.edit", entry=mark, name="A 棟")
    tent.do("assignment.edit", entry=task, work="搜索 A 棟")
    assert tent.lines()[-2:] == ["標示「甲棟」改稱「A 棟」", "任務「搜索甲棟」改稱「搜索 A 棟」"]


def test_public_works_under_the_fire_function_is_not_counted_as_fire(tent):
    tent.check_in("臺北市政府工務局", 10, function="fire_rescue")
    assert tent.quick("a3a", "Fire") is None
