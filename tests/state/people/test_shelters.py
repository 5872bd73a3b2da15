import pytest

from state.refusal import Conflict
from state.registers import SHELTERS
from tests.kit.roll import (
    figures,
    later,
    mark,
    offline,
    on_the_roll,
    queue,
    resident,
    residents,
    row,
    statuses,
    triage,
    warnings,
)
from tests.kit.tent import COMMANDER, PLANNING


def house(tent, *ids, shelter="甲旅館", **more):
    return later(tent, "casualty.shelter", person_ids=list(ids), shelter=shelter, **more)


def shelter(tent, name="甲旅館", **more):
    return later(tent, "shelter.add", name=name, district="中山區", **more)


def test_housing_a_household_opens_the_hotel_and_marks_them_safe(tent):
    household = residents(tent, 3)
    house(tent, *household, room="502")
    assert figures(tent, "evacuated sheltered") + on_the_roll(tent, "safe") == [3, 3, 3]
    assert row(tent, household[0])["whereabouts"].startswith("安置於甲旅館 502")
    assert "開設收容所：甲旅館" in tent.lines()


def test_dazhis_evacuees_are_counted_once_however_many_are_housed_by_name(tent):
    seen = []
    for total in (144, 159, 367, 454):
        later(tent, "toll.set", PLANNING, evacuated=total)
        house(tent, *residents(tent, 2), shelter=f"旅館 {total}")
        seen.append(figures(tent, "evacuated sheltered"))
    assert seen == [[144, 2], [159, 4], [367, 6], [454, 8]]


def test_the_roll_fills_in_the_quick_report_on_shelters(tent):
    shelter(tent)
    man, *women = resident(tent, sex="male"), *residents(tent, 2, sex="female")
    house(tent, man, *women)
    later(tent, "casualty.leave_shelter", person_ids=women[:1])
    house(tent, resident(tent))
    heads = ("People now", "Men now", "Women now", "People in all")
    assert [tent.quick("a5a", each) for each in heads] == [3, 1, 1, 4]
    assert figures(tent, "evacuated sheltered") == [4, 3]


def test_a_shelters_typed_count_includes_the_people_who_are_housed_by_name(tent):
    shelter(tent, men=2, women=1)
    house(tent, *residents(tent, 2))
    assert figures(tent, "sheltered") == [3]
    house(tent, *residents(tent, 2))
    assert figures(tent, "sheltered") == [4]


def test_somebody_who_moves_or_is_listed_twice_is_counted_once(tent):
    first, second = residents(tent, 2)
    house(tent, first, second)
    house(tent, first, shelter="乙旅館")
    assert figures(tent, "evacuated sheltered") == [2, 2]
    later(tent, "casualty.merge", entry=second, into=first)
    assert figures(tent, "evacuated sheltered") == [1, 1]


def test_somebody_who_went_back_in_is_no_longer_said_to_be_in_the_shelter(tent):
    house(tent, person := resident(tent))
    mark(tent, "inside", person)
    assert figures(tent, "sheltered missing") == [0, 1]
    assert "安置" not in row(tent, person)["whereabouts"]


def test_a_family_is_told_that_the_shelter_has_closed(tent):
    hotel = shelter(tent)
    house(tent, person := resident(tent))
    later(tent, "shelter.edit", entry=hotel, closed_at="08:33")
    assert row(tent, person)["whereabouts"].startswith("原安置於甲旅館（12/20 08:33 撤除）")
    assert figures(tent, "sheltered") == [0]
    with pytest.raises(Conflict, match="has closed"):
        house(tent, resident(tent))


def test_a_green_patient_who_is_housed_leaves_the_queue_and_a_red_one_is_not_housed(tent):
    patients = [triage(tent, "green"), triage(tent, "red")]
    (answer,) = tent.asked("casualty.shelter", person_ids=patients, shelter="甲旅館")
    house(tent, *patients, **answer)
    assert (queue(tent), figures(tent, "injured sheltered")) == ([1, 0, 0], [2, 1])


def test_a_stay_that_waited_offline_does_not_undo_a_later_move(tent):
    house(tent, person := resident(tent))
    stale = {"person_ids": [person], "saved_at": offline(tent)}
    house(tent, person, shelter="乙旅館")
    tent.asked("casualty.leave_shelter", **stale)
    tent.asked("casualty.shelter", shelter="丙旅館", **stale)
    assert row(tent, person)["whereabouts"].startswith("安置於乙旅館")


def test_having_been_housed_earlier_does_not_call_off_a_later_search(tent):
    person, saved = resident(tent), offline(tent)
    mark(tent, "inside", person)
    house(tent, person, saved_at=saved)
    assert (statuses(tent, person), figures(tent, "missing")) == (["inside"], [1])


def test_a_visit_home_is_overdue_at_its_limit_until_everybody_is_signed_out(tent):
    visitors = residents(tent, 2)
    later(tent, "casualty.visit", person_ids=visitors, minutes=20)
    tent.clock.advance(minutes=19)
    assert (on_the_roll(tent, "visiting"), warnings(tent, "visitors")) == ([2], {})
    later(tent, "casualty.end_visit", person_ids=visitors[:1])
    assert warnings(tent, "visitors") == {"visitors": "Overdue from a visit home: 1"}
    assert tent.attention("visitors")["visitors"].urgent
    later(tent, "casualty.end_visit", person_ids=visitors)
    assert (on_the_roll(tent, "visiting"), warnings(tent, "visitors")) == ([0], {})
    assert tent.lines().count("返家取物的住戶 1 人已撤出") == 2


def test_an_alarm_warns_at_once_of_residents_who_are_inside(tent):
    later(tent, "casualty.visit", person_ids=[resident(tent)])
    later(tent, "alarm.raise", COMMANDER, kind="evacuate")
    assert "during the alarm: 1" in warnings(tent, "visitors")["visitors"]


def test_signing_in_again_does_not_restart_the_clock(tent):
    visiting = {"person_ids": [resident(tent)], "minutes": 10}
    later(tent, "casualty.visit", **visiting)
    tent.clock.advance(minutes=9)
    later(tent, "casualty.visit", **visiting)
    assert warnings(tent, "visitors") == {"visitors": "Overdue from a visit home: 1"}
    later(tent, "casualty.end_visit", person_ids=visiting["person_ids"])
    assert on_the_roll(tent, "visiting") == [0]


@pytest.mark.parametrize("signed_out_meanwhile", [True, False])
def test_a_sign_out_that_waited_offline_does_not_end_a_later_visit(tent, signed_out_meanwhile):
    person = {"person_ids": [resident(tent)]}
    later(tent, "casualty.visit", **person)
    saved = offline(tent)
    if signed_out_meanwhile:
        later(tent, "casualty.end_visit", **person)
    later(tent, "casualty.visit", **person)
    if signed_out_meanwhile:
        tent.asked("casualty.end_visit", **person, saved_at=saved)
    else:
        later(tent, "casualty.end_visit", **person, saved_at=saved)
    assert on_the_roll(tent, "visiting") == [1]


def held(tent):
    return [each.with_the_roll().holds for each in tent.incident.records(SHELTERS)]


@pytest.mark.parametrize("typed", [{"unsplit": 120}, {"men": 120, "men_ever": 120}])
def test_moving_to_and_from_a_hotel_with_a_head_count_changes_no_total(tent, typed):
    shelter(tent, "乙旅館", **typed)
    person, *_ = people = residents(tent, 12, sex="male")
    house(tent, *people)
    later(tent, "toll.set", PLANNING, sheltered=150)
    house(tent, person, shelter="乙旅館")
    assert (held(tent), figures(tent, "sheltered")) == ([121, 11], [150])
    house(tent, person)
    assert (held(tent), figures(tent, "sheltered")) == ([120, 12], [150])


def test_leaving_a_hotel_lowers_its_head_count_until_the_tap_is_undone(tent):
    shelter(tent, unsplit=120)
    house(tent, *(household := residents(tent, 3)))
    tap = later(tent, "casualty.leave_shelter", person_ids=household)
    assert held(tent) == [117]
    later(tent, "command.undo", command_id=tap)
    assert held(tent) == [120]


def test_a_departure_that_waited_offline_is_not_taken_from_a_later_head_count(tent):
    hotel = shelter(tent, unsplit=120)
    house(tent, person := resident(tent))
    saved = offline(tent)
    later(tent, "shelter.edit", entry=hotel, unsplit=119)
    later(tent, "casualty.leave_shelter", person_ids=[person], saved_at=saved)
    assert held(tent) == [119]


def test_taking_back_a_hotel_guests_mark_asks_and_takes_the_housing_back_too(tent):
    house(tent, person := resident(tent))
    mistake = {"person_ids": [person], "status": "safe"}
    (answer,) = tent.asked("casualty.unmark", **mistake)
    later(tent, "casualty.unmark", **mistake, **answer)
    assert (statuses(tent, person), row(tent, person)["whereabouts"]) == (["unconfirmed"], "")
    assert held(tent) == [0]


def test_a_visit_home_during_a_stop_is_asked_about_first(tent):
    first, second, third, fourth = ({"person_ids": [each]} for each in residents(tent, 4))
    later(tent, "casualty.visit", **first, ask=True)
    later(tent, "alarm.raise", COMMANDER, kind="stop_work")
    (answer,) = tent.asked("casualty.visit", **second, ask=True)
    later(tent, "casualty.visit", **second, **answer)
    later(tent, "casualty.visit", **third, ask=True, saved_at=offline(tent))
    later(tent, "casualty.visit", **fourth)
    assert on_the_roll(tent, "visiting") == [4]
    assert tent.lines().count("警報未解除，住戶 1 人返家取物，限 30 分") == 3


@pytest.mark.parametrize(("answer", "total"), [(0, 200), (1, 215)])
def test_housing_people_asks_whether_the_head_count_has_them(tent, answer, total):
    shelter(tent, men=90, women=110)
    people = residents(tent, 15)
    answers = tent.asked("casualty.shelter", person_ids=people, shelter="甲旅館", ask=True)
    house(tent, *people, **{"ask": True} | answers[answer])
    assert (split(tent), figures(tent, "sheltered")) == ((90, 110, total - 200), [total])


def test_housing_asks_nothing_if_the_answer_is_known_or_nobody_is_there_to_give_it(tent):
    shelter(tent, unsplit=200)
    moved, late = residents(tent, 2)
    house(tent, moved, shelter="乙旅館", ask=True)
    house(tent, moved, ask=True)
    house(tent, late, ask=True, saved_at=offline(tent))
    assert held(tent) == [201, 0]


def split(tent):
    first, *_ = tent.incident.records(SHELTERS)
    return first.men, first.women, first.unsplit


@pytest.mark.parametrize(
    ("sex", "left"), [({}, (87, 107, 3)), ({"sex": "female"}, (90, 107, 0))], ids=["none", "known"]
)
def test_moving_people_out_guesses_nobodys_sex(tent, sex, left):
    shelter(tent, men=90, women=110)
    house(tent, *(people := residents(tent, 3, **sex)))
    house(tent, *people, shelter="乙旅館")
    assert (split(tent), held(tent)) == (left, [197, 3])
    assert tent.quick("a5a", "People in all") == 203
