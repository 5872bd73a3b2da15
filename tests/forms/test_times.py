from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms.fields import Moment, Problem
from forms.fields.times import TAIPEI, read_time, roc
from tests.kit.tent import taipei

NOW = taipei(20, 15)
moments = st.datetimes(datetime(2012, 1, 1), datetime(2099, 1, 1), timezones=st.just(TAIPEI)).map(  # noqa: DTZ001
    lambda moment: moment.replace(second=0, microsecond=0)
)


@pytest.mark.parametrize(
    "typed",
    [
        "115/12/20 14:30",
        "１１５／１２／２０　１４：３０",
        "民國115年12月20日 14:30",
        "中華民國 115 年 12 月 20 日下午2時30分",
        "115年12月20日(日) 下午2點半",
        "115.12.20 14:30",
        "115-12-20 1430",
        "2026/12/20 下午 02:30:00",
        "2026-12-20T14:30",
        "2026-12-20T06:30:00Z",
        "2026-12-20T14:30:00+08:00",
        "12/20 14:30",
        "12月20日14點30分",
        "今天 14:30",
        "下午2:30",
        "2:30 PM",
        "14:30",
        "1430",
        1430,
        "12201430",
        "1220 1430",
        "11512201430",
        "202612201430",
    ],
)
def test_every_usual_spelling_is_the_same_time(typed):
    assert read_time(typed, NOW) == taipei(20, 14, 30)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("民國115年12月20日", taipei(20, 0)),
        ("1151220", taipei(20, 0)),
        ("上午12:30", taipei(20, 0, 30)),
        ("中午12:30", taipei(20, 12, 30)),
        ("下午12:05", taipei(20, 12, 5)),
        ("昨天晚上12點", taipei(20, 0)),
        ("12/19 24:00", taipei(20, 0)),
        ("930", taipei(20, 9, 30)),
    ],
)
def test_noon_midnight_and_bare_dates(typed, expected):
    assert read_time(typed, NOW) == expected


def test_a_report_typed_after_midnight_falls_on_the_day_before():
    assert read_time("2350", taipei(21, 0, 10)) == taipei(20, 23, 50)


def test_a_deadline_typed_before_midnight_falls_on_the_day_after():
    assert read_time("0200", taipei(20, 23, 50), ahead=True) == taipei(21, 2)


def test_a_date_without_a_year_crosses_new_year():
    assert read_time("12312350", datetime(2027, 1, 1, 0, 10, tzinfo=TAIPEI)) == taipei(31, 23, 50)


def test_times_are_taipei_times_whatever_zone_the_server_is_in():
    assert read_time("1430", NOW.astimezone(UTC)) == taipei(20, 14, 30)
    assert roc(datetime(2026, 12, 19, 16, 5, tzinfo=UTC)) == "115/12/20 00:05"


@pytest.mark.parametrize(
    "typed",
    [
        "2460",
        "14:75",
        "115/02/30",
        "26/12/20",
        "上午14:00",
        "14",
        "13201430",
        "快了",
        True,
        "10-30",
        "1050830",
    ],
)
def test_what_is_not_a_time_is_refused_and_quoted(typed):
    with pytest.raises(Problem, match=str(typed)):
        read_time(typed, NOW)


def test_a_report_cannot_be_dated_in_the_future_but_a_plan_can():
    with pytest.raises(Problem, match="future"):
        Moment("時間", "Time").read("1540", NOW)
    assert Moment("時間", "Time", ahead=True).read("1540", NOW) == taipei(20, 15, 40)


@given(moments)
def test_a_time_reads_back_as_it_is_shown(moment):
    assert read_time(roc(moment), NOW) == moment


@given(moments, st.integers(0, 22 * 60))
def test_a_bare_clock_time_is_its_latest_occurrence(now, minutes_ago):
    then = now - timedelta(minutes=minutes_ago)
    assert read_time(f"{then:%H%M}", now) == then


@given(st.text("0123456789０９/:-.+TZ 年月日時分點半上下午民國昨天apm", max_size=24))
def test_any_text_is_a_plausible_time_or_a_refusal(text):
    with suppress(Problem):
        assert 2000 <= read_time(text, NOW).year <= 2100


@pytest.mark.parametrize(
    ("typed", "ahead", "expected"),
    [
        ("2點半", False, taipei(20, 14, 30)),
        ("九點半", False, taipei(20, 9, 30)),
        ("九點半", True, taipei(20, 21, 30)),
        ("兩點十五分", True, taipei(21, 2, 15)),
        ("21點", False, taipei(19, 21)),
        ("昨晚11點", False, taipei(19, 23)),
        ("12/20", True, taipei(20, 23, 59)),
    ],
)
def test_a_spoken_time_is_the_last_one_for_a_report_and_the_next_for_a_plan(typed, ahead, expected):
    assert read_time(typed, NOW, ahead=ahead) == expected


def test_a_spoken_time_on_a_named_day_needs_its_half_of_the_day():
    with pytest.raises(Problem, match=r"a\.m\. or p\.m\."):
        read_time("今天2點半", NOW)
    assert read_time("今晚1點", taipei(21, 0, 30), ahead=True) == taipei(21, 1)
