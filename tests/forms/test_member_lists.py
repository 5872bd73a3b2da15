from contextlib import suppress
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms.crews.members import MemberList, names_in_list
from forms.crews.safety import AirReading, Safety, turn_back
from forms.fields import Problem
from tests.kit.tent import taipei


@pytest.mark.parametrize(
    "typed",
    [
        "王○明、李○華、張○豪",
        "王○明，李○華；張○豪",
        "王○明 李○華　張○豪",
        "姓名\r\n王○明\r\n\r\n李○華\r\n張○豪\r\n",
        "1. 王○明\n2、李○華\n(3) 張○豪",
        "勤務表\t\t\n序\t姓名\t電話\n1\t王○明\t0900-000-001\n2\t李○華\t\n3\t張○豪\t",
        "1\t王○明\t0900-000-001\n2\t李○華\t\n3\t張○豪\t",
        "王○明\t李○華\t張○豪",
    ],
)
def test_names_are_read_as_people_type_and_paste_them(typed):
    assert names_in_list(typed) == ["王○明", "李○華", "張○豪"]


@pytest.mark.parametrize("name", ["T. Sato", "隊員 王○明", "中山11", "101"])
def test_one_name_stays_whole(name):
    assert names_in_list(name) == [name]


def test_a_name_that_is_too_long_is_refused_by_its_place():
    with pytest.raises(Problem, match="name 2: at most 40"):
        MemberList.declared()["members"].read("王○明\n" + "長" * 41, taipei(20, 9))


@given(st.text(max_size=200))
def test_any_text_gives_names_that_are_not_blank_or_a_clear_refusal(text):
    with suppress(Problem):
        names = MemberList.declared()["members"].read(text, taipei(20, 9))
        assert all(each == each.strip() != "" for each in names)


@pytest.mark.parametrize(
    ("readings", "minutes"),
    [
        ([(0, 270)], 15),  # 120 bar to spare, at 8 a minute
        ([(-10, 270)], 15),  # No air is used while the crew waits outside.
        ([(0, 270), (5, 210)], 10),  # It has used 12 a minute, and has 60 to spare.
        ([(0, 270), (5, 262)], 19),  # It has used less, but is still timed at 8 a minute.
        ([(0, 270), (1, 246)], 13),  # One minute is too short to measure a rate.
        ([(0, 270), (5, 170), (8, 294)], 26),  # The cylinders were changed.
        ([(0, 270), (9, 140)], 9),
    ],
)
def test_the_turn_back_time_follows_the_last_reading_at_the_faster_rate(readings, minutes):
    entered = taipei(20, 9)
    air = [AirReading(at=entered + timedelta(minutes=at), bar=bar) for at, bar in readings]
    assert turn_back(air, entered, Safety()) == entered + timedelta(minutes=minutes)
