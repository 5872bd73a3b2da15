"""A fact is kept in one place, so every form and report gives the same figure for it."""

import pytest

from forms.fields import Problem
from state.refusal import Forbidden
from tests.kit.tent import CARE, DESK, RESCUE, WORKS

HERE = {"district": "中山區"}
ENGINES = [{"name": "消防車", "count": 2}]


def people_moved(tent):
    """Evacuated and sheltered, once every place that shows them agrees."""
    totals = [tent.form(number)["totals"] for number in (1, 2)]
    (figures,) = {
        *((each["evacuated"], each["sheltered"]) for each in totals),
        (tent.quick("a4a", "Evacuated"), tent.quick("a5a", "People now")),
    }
    return figures


def strength(tent):
    totals = tent.form(8)["totals"]
    assert tent.quick("a3a", "People in all") == totals["ever"]["people"]
    return (
        totals["people"],
        totals["vehicles"],
        totals["ever"]["people"],
        totals["ever"]["vehicles"],
    )


def test_evacuated_and_sheltered_are_the_same_on_the_forms_and_in_every_report(tent):
    tent.do("toll.set", evacuated=367)
    assert people_moved(tent) == (367, None)
    tent.do("evacuation.add", place="大直街94巷", actual=454, **HERE)
    tent.do("shelter.add", name="甲飯店", men=60, women=65, **HERE)
    tent.do("shelter.add", name="乙飯店", unsplit=60, **HERE)
    assert people_moved(tent) == (454, 185)
    assert "疏散 454 人、收容安置 185 人" in tent.printed(1)
    assert "疏散 454 人、收容安置 185 人" in tent.paper("draft")
    assert "人數更新：疏散 367 → 454" in tent.lines()


def test_registered_people_are_taken_to_be_among_a_reported_total(tent):
    tent.do("toll.set", evacuated=367, sheltered=200)
    tent.clock.advance(minutes=5)
    slip = tent.do("evacuation.add", place="A 棟", actual=1440, **HERE)
    tent.do("evacuation.edit", entry=slip, actual=144)
    hotel = tent.do("shelter.add", name="甲飯店", men=100, **HERE)
    tent.do("shelter.edit", entry=hotel, women=85)
    assert people_moved(tent) == (367, 200)
    tent.do("shelter.edit", entry=hotel, women=35)
    assert people_moved(tent) == (367, 150)
    tent.do("shelter.edit", entry=hotel, closed_at="now")
    assert people_moved(tent) == (367, 15)


def test_a_total_below_the_register_is_pointed_out(tent):
    tent.do("evacuation.add", place="A 棟", actual=454, **HERE)
    tent.do("toll.set", evacuated=367)
    assert people_moved(tent) == (454, None)
    assert "367" in tent.attention()["understated:evacuated"].text.zh


def test_the_leads_who_own_a_figure_can_change_it(tent):
    tent.do("toll.set", RESCUE, trapped=9, rescued=2)
    tent.do("toll.set", CARE, sheltered=30, hospitalised=4)
    for lead, figure in ((RESCUE, "sheltered"), (CARE, "trapped"), (WORKS, "dead"), (DESK, "dead")):
        with pytest.raises(Forbidden):
            tent.do("toll.set", lead, **{figure: 1})
    assert [tent.form(1)["totals"][name] for name in ("trapped", "sheltered")] == [9, 30]


@pytest.fixture
def unit(tent):
    return tent.check_in("消防局", 30, {"消防車": 6})


def test_ten_of_thirty_go_home_and_some_come_back(tent, unit):
    tent.do("unit.leave", entry=unit, people=10, resources=ENGINES)
    assert strength(tent) == (20, 4, 30, 6)
    assert "|30|消防車 6\n已離開：10 人、消防車 2\n在場：20 人、消防車 4|" in tent.printed(8)
    assert tent.lines()[-1] == "消防局 部分離開：10 人、消防車 2，在場 20 人、4 車"
    tent.do("unit.return", entry=unit, people=4)
    assert strength(tent) == (24, 4, 30, 6)
    tent.clock.advance(hours=1)
    tent.do("unit.return", entry=unit)
    assert strength(tent) == (30, 6, 30, 6)


def test_when_the_last_people_leave_the_unit_has_left_and_part_of_it_can_return(tent, unit):
    tent.do("unit.leave", entry=unit, people=10)
    tent.do("unit.leave", entry=unit, people=20)
    assert (strength(tent), tent.form(8)["totals"]["units"]) == ((0, 0, 30, 6), 0)
    tent.do("unit.return", entry=unit, people=25, resources=ENGINES)
    assert strength(tent) == (25, 2, 30, 6)


def test_a_relief_keeps_the_strength_on_scene_and_adds_to_the_total(tent, unit):
    tent.do("unit.relieve", entry=unit, fresh_people=12, resources=ENGINES, leader="周○文")
    assert strength(tent) == (30, 4, 42, 6)
    assert tent.form(8)["rows"][0]["leader"] == "周○文"


def test_a_unit_that_checks_in_again_with_fewer_has_still_mobilised_them_all(tent, unit):
    tent.do("unit.leave", entry=unit)
    tent.check_in("消防局", 12, {"消防車": 1}, if_known="replace")
    assert strength(tent) == (12, 1, 30, 6)


def test_a_released_resource_leaves_the_scene_and_stays_mobilised(tent, unit):
    request = tent.do("request.raise", entry=tent.need("engineering", "清運", "吊車", 2, 0))
    tent.do("request.approve", entry=request)
    promise = tent.do("request.commit", entry=request, provider="示範起重")
    tent.do("commitment.arrive", entry=promise)
    tent.do("commitment.release", entry=promise, total=1)
    assert strength(tent) == (30, 7, 30, 8)


@pytest.mark.parametrize(
    ("type", "data", "why"),
    [
        ("unit.leave", {"people": 31}, "only 30 are on scene"),
        ("unit.leave", {"people": 0}, "give people or resources"),
        ("unit.leave", {"resources": [{"name": "消防車", "count": 7}]}, "only 6 of 消防車"),
        ("unit.return", {"people": 1}, "only 0 are away"),
    ],
)
def test_more_cannot_move_than_there_are(tent, unit, type, data, why):
    with pytest.raises(Problem, match=why):
        tent.do(type, entry=unit, **data)


def test_the_same_ten_reported_from_two_devices_are_asked_about(tent, unit):
    tent.do("unit.leave", entry=unit, people=10)
    (others,) = tent.asked("unit.leave", DESK, entry=unit, people=10)
    tent.do("unit.leave", DESK, entry=unit, people=10, **others)
    assert strength(tent) == (10, 6, 30, 6)


def test_a_part_that_leaves_fewer_than_are_inside_is_a_red_item(tent, unit):
    tent.do("crew.add", unit="消防局", people=4)
    tent.do("unit.leave", entry=unit, people=28)
    assert (tent.inside(), tent.attention()[f"excess:{unit}"].urgent) == (4, True)
