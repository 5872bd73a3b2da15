from state.features.absences import first_wave_line
from tests.kit.tent import COMMANDER, taipei


def red(tent):
    return {key for key, item in tent.attention("seat").items() if item.urgent}


def test_a_seat_that_nobody_notified_is_calm_for_half_an_hour(tent):
    tent.clock.now = taipei(20, 8, 59)
    assert tent.attention()["seat:medical"].text.zh == "醫療救護（衛生局）尚未通知"
    assert not red(tent)
    tent.clock.now = taipei(20, 9)
    assert len(red(tent)) == 13


def test_one_notice_covers_all_that_are_due_and_they_turn_red_at_its_time(tent):
    tent.check_in("消防局", function="fire_rescue")
    tent.do("seat.notify", expected_at="0920")
    tent.clock.now = taipei(20, 9, 19)
    assert not red(tent)
    line = first_wave_line(tent.incident, tent.clock())
    assert line == ("功能編組：已通知 12，預計 09:20", "Organisation: 12 notified, expected 09:20")
    assert "醫療救護|（已通知，預計 09:20）" in tent.printed(5)
    assert "Medical|(Notified, expected 09:20)" in tent.printed(5, "en")
    tent.clock.now = taipei(20, 9, 20)
    assert len(red(tent)) == 12
    assert tent.attention()["seat:medical"].text.zh == "醫療救護（衛生局）逾時未到，原訂 09:20"


def test_one_seat_is_given_a_new_time_and_a_second_general_notice_moves_none(tent):
    tent.do("seat.notify", expected_at="0845")
    tent.do("seat.notify", expected_at="0930", seats=["medical"])
    assert tent.asked("seat.notify", expected_at="1000") == []
    tent.clock.now = taipei(20, 9)
    assert "seat:medical" not in red(tent)
    assert len(red(tent)) == 12


def test_the_line_for_all_absences_names_the_few_that_are_overdue(tent):
    tent.do("seat.notify", expected_at="1000")
    tent.do("seat.notify", expected_at="0840", seats=["medical"])
    assert first_wave_line(tent.incident, taipei(20, 9)).zh == "功能編組逾時未到：醫療救護"


def test_a_seat_whose_holder_came_and_left_is_not_held_to_the_time_first_expected(tent):
    tent.do("seat.notify", expected_at="0900")
    unit = tent.check_in("衛生局", function="medical")
    tent.do("seat.assign", seat="media", name="羅○欣")
    tent.clock.now = taipei(20, 12)
    tent.do("unit.leave", entry=unit)
    tent.do("seat.assign", seat="media", name="")
    assert tent.attention()["seat:medical"].text.zh == "醫療救護（衛生局）已離開"
    assert not red(tent) & {"seat:medical", "seat:media"}
    tent.clock.now = taipei(20, 12, 30)
    assert red(tent) >= {"seat:medical", "seat:media"}


def test_a_function_that_was_called_in_turns_red_only_if_it_was_given_a_time(tent):
    tent.do("seat.call_in", COMMANDER, seat="military")
    tent.do("seat.notify", expected_at="0900", seats=["shelter"])
    tent.clock.now = taipei(20, 12)
    assert red(tent) & {"seat:military", "seat:shelter"} == {"seat:shelter"}


def test_a_notice_that_waited_offline_does_not_undo_a_later_stand_down(tent):
    tent.clock.now = taipei(20, 8, 50)
    tent.do("seat.stand_down", COMMANDER, seat="media")
    notice = {"expected_at": "0930", "seats": ["media", "medical"]}
    tent.do("seat.notify", saved_at=taipei(20, 8, 40), **notice)
    assert "seat:media" not in tent.attention()
    assert "09:30" in tent.attention()["seat:medical"].text.en
