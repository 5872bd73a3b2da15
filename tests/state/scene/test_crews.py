from contextlib import suppress

import pytest

from forms.fields import Problem
from state.refusal import Conflict
from tests.kit.tent import DESK, RESCUE, WORKS, taipei


@pytest.fixture
def crew(tent):
    """Four of the fire department's, in at 08:30 for 30 minutes."""
    tent.check_in("臺北市政府消防局", id="unit")
    return tent.do("crew.add", RESCUE, unit="臺北市消防局", name="一組", people=4, task="搜索")


def inside(tent):
    return tent.board("crews")["totals"]["people"]


def test_a_crew_goes_in_and_out_with_one_command_each_and_the_log_has_each_spell(tent, crew):
    tent.clock.advance(minutes=25)
    tent.do("crew.exit", WORKS, entry=crew, people=4)
    assert inside(tent) == 0
    tent.clock.advance(minutes=15)
    tent.do("crew.enter", DESK, entry=crew)
    assert (inside(tent), tent.board("crews")["rows"][0]["due"]) == (4, taipei(20, 9, 40))
    assert tent.lines()[2:4] == [
        "臺北市政府消防局 一組 4 人進入熱區，限 30 分：搜索",
        "臺北市政府消防局 一組 4 人全數撤出熱區，作業 25 分",
    ]


def test_an_overdue_crew_comes_before_everything_even_after_the_post_is_withdrawn(tent, crew):
    tent.clock.advance(minutes=29, seconds=59)
    assert tent.attention("crew") == {}
    tent.clock.advance(seconds=1)
    assert next(iter(tent.attention().values())).text.zh == "一組 4 人在熱區逾時"
    tent.do("times.set", withdrawn_at="now")
    assert list(tent.attention()) == [f"crew:{crew}"]


def test_two_people_who_both_allow_ten_more_minutes_allow_ten(tent, crew):
    tent.clock.advance(minutes=40)
    tent.do("crew.extend", RESCUE, entry=crew)
    tent.do("crew.extend", WORKS, entry=crew)
    assert tent.board("crews")["rows"][0]["due"] == taipei(20, 9, 20)


def test_a_second_report_of_going_in_does_not_restart_the_clock(tent, crew):
    tent.clock.advance(minutes=20)
    tent.do("crew.enter", WORKS, entry=crew)
    assert tent.board("crews")["rows"][0]["due"] == taipei(20, 9)


def test_an_out_that_waited_offline_cannot_undo_a_later_going_in(tent, crew):
    tent.clock.advance(minutes=20)
    tent.do("crew.enter", WORKS, entry=crew)
    with pytest.raises(Conflict, match="went in later, at 08:50"):
        tent.do("crew.exit", RESCUE, saved_at=taipei(20, 8, 40), entry=crew)
    assert inside(tent) == 4


def test_an_out_for_fewer_than_went_in_leaves_nobody_uncounted(tent, crew):
    tent.do("crew.edit", entry=crew, people=6)
    with pytest.raises(Conflict, match="6 of 臺北市政府消防局 一組 went in, not 4"):
        tent.do("crew.exit", entry=crew, people=4)
    tent.do("crew.edit", entry=crew, came_out=4)
    assert inside(tent) == 2
    with pytest.raises(Problem, match="Already out"):
        tent.do("crew.edit", entry=crew, came_out=6)


def test_a_wrong_tap_on_out_is_put_right_without_losing_the_time_inside(tent, crew):
    tent.clock.advance(minutes=20)
    tent.do("crew.exit", entry=crew)
    tent.do("crew.edit", entry=crew, out_at="")
    assert (inside(tent), tent.board("crews")["rows"][0]["due"]) == (4, taipei(20, 9))


@pytest.mark.parametrize(
    ("type", "data"), [("unit.leave", {}), ("unit.strike", {}), ("unit.edit", {"left_at": "now"})]
)
def test_a_unit_with_people_inside_cannot_leave_the_board_unnoticed(tent, crew, type, data):
    tent.do("unit.edit", entry="unit", name="改了名字的單位")
    with pytest.raises(Conflict, match=r"still has 4 inside the hot zone \(一組\)") as refusal:
        tent.do(type, DESK, entry="unit", **data)
    out, staying = refusal.value.offers
    tent.do(type, DESK, entry="unit", **data, **staying.data)
    assert (inside(tent), tent.form(8)["totals"]["units"], out.data) == (4, 0, {"if_inside": "out"})
    assert tent.attention("unit-of")[f"unit-of:{crew}"].urgent


def test_the_desk_can_answer_that_they_are_all_out(tent, crew):
    tent.do("unit.leave", DESK, entry="unit", if_inside="out")
    assert (inside(tent), tent.attention("unit-of")) == (0, {})


def test_a_crew_of_an_unknown_unit_is_counted_and_pointed_out(tent):
    tent.do("crew.add", unit="路過的搜救隊", people=3)
    (item,) = tent.attention("unit-of").values()
    assert (inside(tent), item.text.zh) == (3, "路過的搜救隊 未報到，但有 3 人在熱區")


def test_a_crew_that_is_inside_is_not_removed_without_a_question(tent, crew):
    with pytest.raises(Conflict, match="4 recorded as inside"):
        tent.do("crew.strike", entry=crew)
    tent.do("crew.strike", entry=crew, if_inside="out")
    assert tent.board("crews")["rows"] == []


@pytest.mark.parametrize(
    ("type", "data"),
    [
        ("crew.edit", {"came_out": 3}),
        ("crew.edit", {"out_at": "now"}),
        ("crew.strike", {"if_inside": "out"}),
        ("unit.leave", {"if_inside": "out", "entry": "unit"}),
    ],
)
def test_no_report_about_an_earlier_time_inside_lowers_the_count(tent, crew, type, data):
    tent.clock.advance(minutes=30)
    tent.do("crew.enter", entry=crew)
    with suppress(Conflict):
        tent.do(type, saved_at=taipei(20, 8, 40), **({"entry": crew} | data))
    assert inside(tent) == 4


def test_the_time_of_going_in_cannot_be_cleared(tent, crew):
    with pytest.raises(Problem, match="cannot be cleared"):
        tent.do("crew.edit", entry=crew, entered_at="")


def test_a_unit_that_checked_in_after_its_crew_went_in_is_asked_too(tent):
    tent.do("crew.add", unit="臺北市消防局", people=4)
    with pytest.raises(Conflict, match="still has 4"):
        tent.do("unit.leave", entry=tent.check_in("臺北市政府消防局"))


def test_more_inside_than_the_unit_brought_is_pointed_out(tent, crew):
    tent.do("crew.add", unit="臺北市消防局", people=7)
    assert (
        tent.attention()["excess:unit"].text.zh == "臺北市政府消防局 報到 10 人，熱區內卻有 11 人"
    )


def test_a_corrected_wrong_tap_is_not_undone_by_an_older_out(tent, crew):
    tent.clock.advance(minutes=10)
    tent.do("crew.exit", entry=crew)
    tent.do("crew.edit", entry=crew, out_at="")
    with pytest.raises(Conflict):
        tent.do("crew.exit", saved_at=taipei(20, 8, 39), entry=crew)
