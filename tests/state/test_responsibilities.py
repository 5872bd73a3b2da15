import pytest

from forms.incident import Level
from forms.organisation import CHARTERS, Seat
from forms.responsibilities import RESPONSIBILITIES
from layouts.kit.viewer import Viewer
from layouts.pages.navigation import pages_of
from state.command import COMMANDS
from state.features.responsibilities import EVIDENCE, progress
from state.refusal import Forbidden, NotFound
from state.roles import Role
from tests.kit.ground import at
from tests.kit.tent import CARE, COMMANDER, PLANNING, RESCUE, WORKS, actor

ALL = [each for listed in RESPONSIBILITIES.values() for each in listed]


def seen_to(tent, seat):
    states = progress(tent.incident, Seat(seat))
    return {key: state for key, state in states.items() if state != "open"}


def holder(tent, seat):
    row = next(row for row in tent.form(5)["rows"] if row["seat"] == seat)
    return row["agency"], row["name"], row["phone"]


def test_each_of_the_fourteen_functions_has_a_checklist_whose_keys_are_its_own():
    assert set(RESPONSIBILITIES) == {seat for seat, each in CHARTERS.items() if each.group}
    assert len({each.key for each in ALL}) == len(ALL)
    assert EVIDENCE.keys() <= {each.key for each in ALL}


@pytest.mark.parametrize("level", [Level.FORWARD_POST, Level.STAGING_BASE])
def test_every_item_leads_to_a_page_that_its_lead_has_and_to_a_real_command(level):
    for seat, listed in RESPONSIBILITIES.items():
        lead = Viewer(Role.LEAD, CHARTERS[seat].group, "zh", level=level)
        assert {each.page for each in listed} <= set(pages_of(lead))
    assert {each.command for each in ALL if each.command} <= set(COMMANDS)


def test_nothing_is_ticked_in_a_new_incident(tent):
    assert not any(seen_to(tent, seat) for seat in RESPONSIBILITIES)


def test_the_first_hour_ticks_itself(tent):
    tent.do("incident.set", position=at(0, 0))
    tent.do("seat.notify", expected_at="0900")
    tent.do("radio_plan.set", command="CH1")
    tent.do("form.sign", form=1)
    assert list(seen_to(tent, "staff")) == ["place", "notify", "radio", "briefing"]
    tent.do("report.issue", approver="王○明")
    assert seen_to(tent, "staff")["report"] == "evident"


def test_a_task_counts_for_its_own_function_until_it_is_struck_out(tent):
    task = tent.do("assignment.add", WORKS, group="engineering", function="repair", work="清運")
    assert (seen_to(tent, "repair"), seen_to(tent, "sanitation")) == ({"obstacles": "evident"}, {})
    tent.do("assignment.strike", entry=task)
    assert seen_to(tent, "repair") == {}


def test_a_tick_by_hand_is_logged_once_and_can_be_taken_back(tent):
    for _ in range(2):
        tent.do("responsibility.tick", WORKS, seat="sanitation", item="toilets")
    assert seen_to(tent, "sanitation") == {"toilets": "ticked"}
    assert tent.lines()[1:] == ["環境衛生已處理：調用並管理流動廁所"]
    tent.do("responsibility.tick", WORKS, seat="sanitation", item="toilets", done=False)
    assert seen_to(tent, "sanitation") == {}


def test_a_lead_ticks_only_items_that_their_own_groups_functions_have(tent):
    with pytest.raises(Forbidden):
        tent.do("responsibility.tick", RESCUE, seat="sanitation", item="toilets")
    with pytest.raises(NotFound):
        tent.do("responsibility.tick", WORKS, seat="repair", item="toilets")


def test_a_vacant_seat_is_taken_in_the_senders_name(tent):
    tent.do("seat.take", CARE, seat="medical", if_held="assist")
    assert holder(tent, "medical") == ("", "黃○芬", "")
    with pytest.raises(Forbidden):
        tent.do("seat.take", RESCUE, seat="medical", if_held="assist")


def test_a_holder_is_replaced_only_when_the_newcomer_says_so_and_their_phone_goes_too(tent):
    tent.check_in("衛生局", function="medical", leader="方○文", phone="0912345678")
    answers = tent.asked("seat.take", CARE, seat="medical")
    assert answers == [{"if_held": "assist"}, {"if_held": "replace"}]
    tent.do("seat.take", CARE, seat="medical", if_held="assist")
    assert holder(tent, "medical") == ("衛生局", "方○文", "0912345678")
    tent.do("seat.take", CARE, seat="medical", if_held="replace")
    assert holder(tent, "medical") == ("", "黃○芬", "")
    assert tent.lines()[-2:] == ["黃○芬 加入醫療救護，協助作業", "醫療救護：黃○芬 接替 方○文"]


def test_a_units_own_leader_is_asked_nothing_and_still_leaves_with_the_unit(tent):
    unit = tent.check_in("衛生局", function="medical", leader="黃○芬")
    tent.do("seat.take", CARE, seat="medical", phone="0912345678")
    assert holder(tent, "medical") == ("衛生局", "黃○芬", "0912345678")
    tent.do("unit.leave", entry=unit)
    assert holder(tent, "medical") == ("", "", "")


def test_a_seat_that_names_only_an_agency_keeps_it(tent):
    tent.do("seat.assign", seat="medical", agency="衛生局")
    assert tent.asked("seat.take", CARE, seat="medical", agency="消防局")
    tent.do("seat.take", CARE, seat="medical")
    assert holder(tent, "medical") == ("衛生局", "黃○芬", "")


def test_command_and_a_seat_under_handover_cannot_be_taken_from_their_holders(tent):
    tent.do("seat.take", COMMANDER, seat="commander")
    tent.do("seat.take", PLANNING, seat="staff")
    tent.do("handover.offer", seat="staff", name="潘○傑")
    for seat in ("commander", "staff"):
        other = actor("commander", name="楊○成")
        assert tent.asked("seat.take", other, seat=seat, if_held="replace") == [
            {"if_held": "assist"}
        ]
