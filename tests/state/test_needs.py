import pytest

from state.refusal import Conflict, Forbidden
from tests.kit.tent import RESCUE, WORKS


def test_one_groups_surplus_does_not_hide_anothers_shortage(tent):
    tent.need("emergency_services", "搜救", "挖土機", 5, 2)
    tent.need("engineering", "清運", "怪手", 1, 4)
    assert tent.form(6)["totals"] == {"挖土機": {"need": 6, "have": 6, "request": 3}}


def test_setting_a_row_again_replaces_it_however_it_is_spelt(tent):
    tent.need("engineering", "臺階 清運", "挖土機", 5, 2, leader="李○宏")
    tent.need("engineering", "台階清運", "怪手", 5, 5)
    (row,) = tent.form(6)["rows"]
    assert (row["work"], row["have"], row["request"], row["leader"]) == ("臺階 清運", 5, 0, "李○宏")


def test_a_new_row_that_turns_out_to_exist_is_not_overwritten(tent):
    tent.need("engineering", "清運", "挖土機", 5, 2)
    with pytest.raises(Conflict) as conflict:
        tent.need("engineering", "清運", "挖土機", 1, 0, seen={"need": "0", "have": "0"})
    assert [clash.field for clash in conflict.value.clashes] == ["need", "have"]


def test_a_row_cannot_be_renamed_into_another(tent):
    tent.need("engineering", "清運", "挖土機", 5, 2)
    crane = tent.need("engineering", "清運", "吊車", 1, 0)
    with pytest.raises(Conflict, match="already lists"):
        tent.do("need.edit", entry=crane, resource="怪手")


def test_groups_that_together_claim_more_than_has_checked_in_are_warned(tent):
    unit = tent.check_in("工務局", 10, {"挖土機": 3})
    tent.need("engineering", "清運", "挖土機", 2, 2)
    tent.need("engineering", "清運", "人力", 10, 10)
    assert tent.form(6)["overclaimed"] == []
    tent.need("emergency_services", "搜救", "怪手", 2, 2)
    assert [(each["have"], each["checked_in"]) for each in tent.form(6)["overclaimed"]] == [(4, 3)]
    tent.do("unit.leave", entry=unit)
    assert list(tent.attention("claim")) == ["claim:挖土機", "claim:人力"]


def test_requests_reach_form_2_and_the_log_by_themselves(tent):
    tent.need("engineering", "清運", "吊車", 3, 1, provider="工務局")
    assert [(row["resource"], row["request"]) for row in tent.form(2)["requests"]] == [("吊車", 2)]
    assert tent.lines()[-1] == "工程處置組請求 吊車 2（清運）"


def test_a_section_lead_writes_for_their_own_group_only(tent):
    row = tent.need("engineering", "清運", "吊車", 3, 1, by=WORKS)
    with pytest.raises(Forbidden):
        tent.need("engineering", "清運", "吊車", 9, 0, by=RESCUE)
    with pytest.raises(Forbidden):
        tent.do("need.edit", RESCUE, entry=row, group="emergency_services")
    with pytest.raises(Forbidden):
        tent.do("need.strike", RESCUE, entry=row)
    assert tent.form(6)["totals"]["吊車"]["need"] == 3
