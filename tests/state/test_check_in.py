from contextlib import suppress

import pytest

from forms.fields import Problem
from state.features import check_in
from state.refusal import Conflict, Forbidden
from tests.kit.tent import ARRIVING, DESK, RESCUE, WORKS, taipei


def on_scene(tent, form=8):
    totals = tent.form(form)["totals"]
    return totals["people"], totals["vehicles"], totals["boats"]


def test_forms_8_and_1_add_up_the_same_units(tent):
    tent.check_in("消防局", 30, {"消防車": 5, "救護車": 2, "橡皮艇": 3, "發電機": 9})
    tent.check_in("示範協會", 12, {"吊車": 1}, sector="private")
    assert on_scene(tent, 8) == on_scene(tent, 1) == (42, 8, 3)
    totals = tent.form(1)["totals"]
    assert (totals["public"]["people"], totals["private"]["people"]) == (30, 12)
    assert totals["public"]["by_kind"]["fire_engine"] == 5


def test_a_unit_that_leaves_is_listed_but_not_counted_until_it_returns(tent):
    unit = tent.check_in("消防局", 30, {"消防車": 5})
    tent.clock.advance(hours=2)
    tent.do("unit.leave", entry=unit, at="1000")
    assert on_scene(tent) == (0, 0, 0)
    assert tent.form(8)["rows"][0]["left_at"] == taipei(20, 10)
    assert tent.form(1)["totals"]["ever"]["people"] == 30
    tent.do("unit.return", entry=unit)
    assert on_scene(tent) == (30, 5, 0)
    assert tent.lines()[-3:] == [f"消防局 {did}：30 人、5 車" for did in ("報到", "離開", "返回")]


def test_a_unit_cannot_leave_before_it_arrived(tent):
    unit = tent.check_in("消防局")
    with pytest.raises(Problem, match="before arriving"):
        tent.do("unit.leave", entry=unit, at="0810")


def test_a_second_spelling_is_offered_as_the_same_unit(tent):
    tent.check_in("臺北市 消防局", 10)
    with pytest.raises(Conflict, match="臺北市 消防局") as conflict:
        tent.check_in("台北市消防局", 5)
    assert [offer.data["if_known"] for offer in conflict.value.offers] == [
        "add",
        "replace",
        "separate",
    ]
    assert on_scene(tent) == (10, 0, 0)


@pytest.mark.parametrize(
    ("choice", "rows", "totals"),
    [("add", 1, (15, 3, 1)), ("replace", 1, (5, 1, 1)), ("separate", 2, (15, 3, 1))],
)
def test_the_desk_decides_what_a_namesake_is(tent, choice, rows, totals):
    tent.check_in("臺北市 消防局", 10, {"挖土機": 2}, leader="甲")
    tent.check_in("台北市消防局", 5, {"怪手": 1, "船": 1}, if_known=choice)
    assert (len(tent.form(8)["rows"]), on_scene(tent)) == (rows, totals)
    assert tent.form(8)["rows"][0]["leader"] == "甲"


def test_checking_in_again_after_leaving_is_a_return_with_the_new_figures(tent):
    tent.do("unit.leave", entry=tent.check_in("消防局", 10))
    tent.check_in("消防局", 6, if_known="replace")
    assert (len(tent.form(8)["rows"]), on_scene(tent)) == (1, (6, 0, 0))


def test_the_desk_can_overrule_what_a_resource_counts_as(tent):
    tent.do("unit.check_in", name="甲", resources=[{"name": "IRB", "count": 2, "kind": "boat"}])
    assert on_scene(tent) == (0, 0, 2)


def test_a_unit_entered_in_error_is_struck_from_every_total(tent):
    tent.do("unit.strike", entry=tent.check_in("誤填", 99), reason="重複")
    assert (tent.form(8)["rows"], tent.form(8)["totals"]["ever"]["people"]) == ([], 0)
    assert tent.lines()[-1] == "劃除報到單位：誤填（重複）"


def test_a_teams_own_entry_counts_only_once_the_desk_confirms_it(tent):
    entry = tent.do("arrival.submit", ARRIVING, name="示範協會", sector="private", people=8)
    assert on_scene(tent) == (0, 0, 0)
    tent.do("arrival.confirm", DESK, entry=entry, people=7, standby="公園")
    (row,) = tent.form(8)["rows"]
    assert (row["name"], row["sector"], row["people"], row["standby"]) == (
        "示範協會",
        "private",
        7,
        "公園",
    )
    with pytest.raises(Conflict, match="already confirmed"):
        tent.do("arrival.confirm", DESK, entry=entry)


def test_the_queue_of_unconfirmed_teams_is_bounded(tent, monkeypatch):
    monkeypatch.setattr(check_in, "MOST_WAITING", 1)
    first = tent.do("arrival.submit", ARRIVING, name="甲")
    with pytest.raises(Conflict, match="go to the desk"):
        tent.do("arrival.submit", ARRIVING, name="乙")
    tent.do("arrival.reject", DESK, entry=first)
    tent.do("arrival.submit", ARRIVING, name="乙")
    assert [row["name"] for row in tent.form(8)["waiting"]] == ["乙"]


def test_form_2_lists_the_units_from_outside_the_city_government(tent):
    for name in ("台北市政府消防局", "大安區公所", "工務局", "新北市政府消防局", "內政部消防署"):
        tent.check_in(name)
    tent.check_in("臺北市示範協會", sector="private")
    tent.check_in("捷運公司", origin="city")
    outside = [row["name"] for row in tent.form(2)["rows"]]
    assert outside == ["新北市政府消防局", "內政部消防署", "臺北市示範協會"]


def test_a_section_lead_updates_only_their_own_units(tent):
    unit = tent.check_in("工務局", function="repair")
    tent.do("unit.edit", WORKS, entry=unit, people=11)
    for by, change in ((RESCUE, {"function": "security"}), (WORKS, {"function": "security"})):
        with pytest.raises(Forbidden):
            tent.do("unit.edit", by, entry=unit, **change)
    assert on_scene(tent) == (11, 0, 0)


@pytest.mark.parametrize("arrival_order", [(0, 2, 1), (0, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_movements_that_arrive_out_of_order_end_with_the_latest(tent, arrival_order):
    unit = tent.check_in("消防局", 30)
    tent.clock.now = taipei(20, 12)
    movements = [("unit.leave", 9), ("unit.return", 10), ("unit.leave", 11)]
    for type, hour in (movements[index] for index in arrival_order):
        with suppress(Conflict):
            tent.do(type, entry=unit, saved_at=taipei(20, hour))
    assert (on_scene(tent), tent.form(8)["rows"][0]["left_at"]) == ((0, 0, 0), taipei(20, 11))


def test_a_leaving_entered_by_mistake_is_cleared_by_an_edit(tent):
    unit = tent.check_in("消防局", 30)
    tent.do("unit.leave", entry=unit)
    tent.do("unit.edit", entry=unit, left_at="")
    assert (on_scene(tent), tent.lines()[-1]) == ((30, 0, 0), "消防局 更正為在場：30 人")


def test_replacing_a_units_figures_drops_vehicles_that_were_not_listed_again(tent):
    tent.check_in("消防局", 30, {"消防車": 6})
    tent.check_in("消防局", 5, if_known="replace")
    assert on_scene(tent) == (5, 0, 0)


def test_of_two_namesakes_the_one_on_scene_is_meant(tent):
    tent.do("unit.leave", entry=tent.check_in("義消", 8))
    tent.check_in("義消", 4, if_known="separate")
    tent.check_in("義消", 5, if_known="add")
    assert on_scene(tent) == (9, 0, 0)


def test_people_listed_as_a_resource_are_refused_not_left_uncounted(tent):
    with pytest.raises(Problem, match="only under People") as refusal:
        tent.check_in("消防局", None, {"消防車": 1, "人員": 120})
    assert refusal.value.field == "resources.1.name"


def test_a_leaving_time_on_a_known_units_check_in_is_refused_not_dropped(tent):
    tent.check_in("消防局", 10)
    with pytest.raises(Problem, match="press Leave") as refusal:
        tent.check_in("消防局", 5, arrived_at="0810", left_at="0820", if_known="add")
    assert (refusal.value.field, on_scene(tent)) == ("left_at", (10, 0, 0))
