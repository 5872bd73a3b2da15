import pytest

from state.refusal import Conflict, Forbidden
from tests.kit.tent import COMMANDER, RESCUE


def seat(tent, name):
    return next(row for row in tent.form(5)["rows"] if row["seat"] == name)


def test_at_first_command_and_the_nine_starred_functions_are_missing(tent):
    assert tent.form(5)["totals"] == {"missing": 13, "on_call": 5}


def test_checking_in_under_a_function_fills_its_seat_until_the_unit_leaves(tent):
    unit = tent.check_in("衛生局", function="medical", leader="黃○芬", phone="0912345678")
    row = seat(tent, "medical")
    assert (row["presence"], row["name"], row["phone"]) == ("present", "黃○芬", "0912345678")
    tent.do("unit.leave", entry=unit)
    assert seat(tent, "medical")["presence"] == "missing"


def test_editing_a_seat_filled_from_form_8_keeps_its_other_fields(tent):
    tent.check_in("衛生局", function="medical", leader="黃○芬", call_sign="醫療 01")
    tent.do("seat.assign", seat="medical", name="方○文", seen={"name": "黃○芬"})
    row = seat(tent, "medical")
    assert (row["agency"], row["name"], row["radio"]) == ("衛生局", "方○文", "醫療 01")


def test_the_commander_calls_a_function_in_and_later_scales_down(tent):
    tent.do("seat.call_in", COMMANDER, seat="military")
    assert seat(tent, "military")["presence"] == "called"
    assert "seat:military" in tent.attention()
    tent.do("seat.assign", RESCUE, seat="military", agency="兵役局")
    assert seat(tent, "military")["presence"] == "present"
    tent.do("seat.stand_down", COMMANDER, seat="military")
    tent.do("seat.stand_down", COMMANDER, seat="media")
    assert seat(tent, "military")["presence"] == "stood_down"
    assert not {"seat:military", "seat:media"} & set(tent.attention())


@pytest.mark.parametrize("name", ["commander", "medical"])
def test_a_section_lead_fills_no_seat_outside_their_group(tent, name):
    with pytest.raises(Forbidden):
        tent.do("seat.assign", RESCUE, seat=name, name="甲")


def test_a_new_number_for_a_units_leader_goes_on_form_8_and_leaves_with_the_unit(tent):
    unit = tent.check_in("衛生局", function="medical", leader="黃○芬")
    tent.do("seat.assign", seat="medical", radio="醫療 02", seen={"radio": ""})
    assert seat(tent, "medical")["radio"] == tent.form(8)["rows"][0]["call_sign"] == "醫療 02"
    tent.do("unit.leave", entry=unit)
    assert seat(tent, "medical")["presence"] == "missing"


def test_a_vacant_seat_keeps_the_number_to_call(tent):
    tent.do("seat.assign", seat="medical", phone="0912345678")
    assert (seat(tent, "medical")["presence"], seat(tent, "medical")["phone"]) == (
        "missing",
        "0912345678",
    )
    tent.do("seat.assign", seat="medical", name="黃○芬")
    assert seat(tent, "medical")["phone"] == "0912345678"


def test_naming_a_holder_clashes_with_a_unit_that_took_the_seat_meanwhile(tent):
    tent.check_in("衛生局", function="medical", leader="黃○芬", phone="0912345678")
    vacant = {"agency": "", "name": "", "phone": "", "radio": ""}
    with pytest.raises(Conflict) as conflict:
        tent.do("seat.assign", seat="medical", seen=vacant, **vacant | {"name": "方○文"})
    assert [clash.field for clash in conflict.value.clashes] == ["agency", "name", "phone"]
