import pytest

from forms.briefing import Toll
from forms.fields import Problem
from forms.organisation import Holder, Seat
from forms.staff.handover import CommandBasis, who_should_command
from state.features.organisation import chart
from state.refusal import Conflict, Forbidden
from tests.kit.tent import COMMANDER, SUPPLY, WORKS, actor


@pytest.fixture
def offered(tent):
    tent.do("seat.assign", seat="commander", agency="消防局", name="王○明")
    incoming = {"seat": "commander", "agency": "都發局", "name": "楊○成"}
    return tent.do("handover.offer", COMMANDER, remarks="注意餘震", **incoming)


def commander(tent):
    return chart(tent.incident)[Seat.COMMANDER].holder.name


def test_form_5_changes_only_when_the_incoming_person_accepts(tent, offered):
    assert (commander(tent), list(tent.attention("handover"))) == ("王○明", ["handover:commander"])
    with pytest.raises(Problem, match="楊○成 has to type their own"):
        tent.do("handover.accept", COMMANDER, entry=offered)
    tent.do("handover.accept", actor("commander", name="楊○成"), entry=offered)
    assert (commander(tent), tent.attention("handover")) == ("楊○成", {})
    assert tent.lines()[-1] == "指揮權轉移：都發局 楊○成 接替 消防局 王○明"


def test_the_log_holds_what_the_next_person_needs_and_is_frozen_on_acceptance(tent, offered):
    tent.do("toll.set", trapped=9)
    tent.do("hazards.set", hazards=["gas_leak"])
    crew = tent.do("crew.add", unit="特搜隊", people=4, minutes=40, task="開孔")
    tent.do("assignment.add", group="engineering", work="架設支撐")
    tent.do("assignment.add", group="engineering", work="早已完成", status="done")
    tent.need("engineering", "清運", "吊車", 3, 1)
    tent.do("handover.accept", entry=offered, name="楊○成")
    log = tent.paper("handover", 1)
    held = ("注意餘震", "特搜隊|4|開孔|09:10", "瓦斯洩漏|（待評估）", "受困 9 人", "架設支撐")
    assert [
        each for each in (*held, "吊車 2（清運）", "第 1 期指揮決策會議|") if each not in log
    ] == []
    assert "早已完成" not in log
    tent.do("crew.exit", entry=crew)
    tent.do("toll.set", trapped=2)
    assert tent.paper("handover", 1) == log


def test_a_later_log_says_what_changed_during_that_shift(tent, offered):
    tent.do("toll.set", trapped=9)
    tent.do("handover.accept", entry=offered, name="楊○成")
    tent.do("toll.set", trapped=2)
    tent.do("handover.offer", seat="commander", name="杜○偉")
    assert "受困減少 7 人，現為 2 人" in tent.paper("handover", 2)


def test_a_forced_takeover_needs_a_reason_and_ends_the_waiting_offer(tent, offered):
    with pytest.raises(Problem, match="Why it is forced"):
        tent.do("handover.force", seat="commander", name="杜○偉")
    tent.do("handover.force", seat="commander", name="杜○偉", cause="指揮官送醫")
    log = tent.paper("handover", 1)
    assert (commander(tent), "指揮官送醫" in log, "注意餘震" in log) == ("杜○偉", True, True)
    with pytest.raises(Conflict, match="forced takeover"):
        tent.do("handover.accept", entry=offered, name="楊○成")


def test_a_seat_waits_for_one_person_at_a_time(tent, offered):
    with pytest.raises(Conflict, match="already waiting for 楊○成"):
        tent.do("handover.offer", seat="commander", name="杜○偉")
    tent.do("handover.withdraw", entry=offered)
    tent.do("handover.offer", seat="commander", name="杜○偉")
    assert commander(tent) == "王○明"


def test_a_lead_hands_over_only_their_own_groups_seats(tent, offered):
    with pytest.raises(Forbidden):
        tent.do("handover.accept", WORKS, entry=offered, name="楊○成")
    with pytest.raises(Forbidden):
        tent.do("handover.offer", WORKS, seat="medical", name="甲")
    tent.do("handover.offer", WORKS, seat="repair", name="甲")


@pytest.mark.parametrize(
    ("basis", "toll", "suits", "does_not"),
    [
        ({}, {"injured": 3}, "臺北市政府消防局", "都發局"),
        ({"rescue_over": True}, {"injured": 3}, "臺北市政府都發局", "消防局"),
        ({}, {"injured": 0}, "中山區公所", "消防局"),
        ({"terror": True}, {"injured": 3}, "警察局", "消防局"),
    ],
)
def test_who_should_command_follows_the_regulation(basis, toll, suits, does_not):
    advice = who_should_command(CommandBasis(competent_agency="都發局", **basis), Toll(**toll))
    holders = [Holder(seat="commander", agency=each) for each in (suits, does_not)]
    assert list(map(advice.is_met_by, holders)) == [True, False]


def test_the_roster_reminds_of_a_relief_until_it_has_happened(tent):
    duty = {"seat": "repair", "name": "鍾○良", "starts_at": "1200", "ends_at": "2000"}
    with pytest.raises(Forbidden):
        tent.do("duty.add", WORKS, **duty)
    tent.do("duty.add", SUPPLY, **duty)
    assert tent.attention("duty") == {}
    tent.clock.advance(hours=3, minutes=20)
    assert tent.attention("duty")["duty:repair"].text.zh == "工程搶修 12:00 應換班給 鍾○良"
    entry = tent.do("handover.offer", WORKS, seat="repair", name="鍾○良")
    tent.do("handover.accept", WORKS, entry=entry, name="鍾○良")
    assert tent.attention("duty") == {}


def test_editing_form_5_is_no_way_round_a_handover(tent, offered):
    with pytest.raises(Conflict, match="being handed over"):
        tent.do("seat.assign", seat="commander", name="杜○偉")
    tent.do("handover.withdraw", entry=offered)
    with pytest.raises(Conflict, match="use Hand over"):
        tent.do("seat.assign", seat="commander", name="杜○偉", ask=True)


def test_what_arrives_late_neither_signs_for_new_remarks_nor_unseats_a_new_holder(tent, offered):
    tapped = tent.clock()
    tent.clock.advance(minutes=30)
    tent.do("handover.edit", entry=offered, remarks="瓦斯公司 0912-345-678")
    with pytest.raises(Conflict, match="read them again"):
        tent.do("handover.accept", entry=offered, name="楊○成", saved_at=tapped)
    tent.do("handover.accept", entry=offered, name="楊○成")
    with pytest.raises(Conflict, match="took the seat while"):
        tent.do("handover.force", seat="commander", name="杜○偉", cause="失聯", saved_at=tapped)
    assert "0912-345-678" in tent.paper("handover", 1)


def test_a_deputy_who_takes_command_leaves_that_seat_and_keeps_their_phone(tent, offered):
    tent.do("seat.assign", seat="deputy", agency="都發局", name="楊○成", phone="0900000021")
    tent.do("handover.accept", entry=offered, name="楊○成")
    seats = chart(tent.incident)
    assert (seats[Seat.COMMANDER].holder.phone, seats[Seat.DEPUTY].holder.name) == (
        "0900000021",
        "",
    )


def test_the_log_does_not_say_that_there_are_no_hazards_until_somebody_has_looked(tent):
    tent.do("handover.offer", seat="commander", name="楊○成")
    assert "建議處置\n尚未評估" in tent.paper("handover", 1)
    tent.do("hazards.set", hazards=[])
    assert "建議處置\n無" in tent.paper("handover", 1)
