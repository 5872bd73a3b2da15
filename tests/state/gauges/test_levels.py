"""How readings are judged, and what the log and Needs attention say about them."""

import pytest

from forms.fields import Problem
from state.gauges.status import statuses
from state.refusal import Conflict, Forbidden
from tests.kit.tent import COMMANDER, DESK, RESCUE, WORKS, taipei


def add(tent, **more):
    given = {"name": "東側傾斜", "unit": "°", "warn": 0.5, "stop": 1} | more
    return tent.do("gauge.add", WORKS, **given)


def read(tent, gauge, value, after=1, **more):
    tent.clock.advance(minutes=after)
    return tent.do("gauge.read", DESK, entry=gauge, value=value, **more)


def row(tent):
    return tent.board("gauges")["rows"][0]


def urgent(tent):
    return [each.gauge.name for each in statuses(tent.incident) if each.urgent]


def lines(tent):
    return [each for each in tent.lines() if each.startswith("監測點 ")]


OXYGEN = {"kind": "gas", "unit": "%", "warn": 19.5, "stop": 18}


@pytest.mark.parametrize(
    ("gauge", "levels"),
    [
        ({}, {0.49: "normal", 0.5: "warn", 1: "stop", -0.5: "warn", -1.2: "stop"}),
        (OXYGEN, {20.9: "normal", 19.5: "warn", 18: "stop", 0: "stop"}),
        ({"warn": 19.5, "stop": 18}, {20.9: "normal", 19: "warn", 17: "stop"}),
        ({"kind": "settlement", "warn": -10, "stop": -20}, {-9: "normal", -10: "warn", 25: "stop"}),
        ({"kind": "water", "warn": 1, "stop": 2}, {-3: "normal", 1.5: "warn"}),
        ({"kind": "water", "warn": -2, "stop": -1}, {-3: "normal", -2: "warn", 0: "stop"}),
        ({"warn": 0, "stop": 5}, {-7: "normal", 0: "warn"}),
        ({"warn": None, "stop": 18, "direction": "falling"}, {19: "normal", 18: "stop"}),
        ({"warn": None, "stop": None}, {999: "normal"}),
        # In binary, 0.3 - 0.1 is just under 0.2.
        ({"basis": "change", "warn": 0.1, "stop": 0.2}, {0.1: "normal", 0.3: "stop", 0: "warn"}),
        ({"basis": "change", "baseline": 2, "direction": "falling"}, {4: "normal", 1: "stop"}),
    ],
)
def test_a_reading_is_judged_in_the_direction_that_its_thresholds_imply(tent, gauge, levels):
    id = add(tent, **gauge)
    for value, level in levels.items():
        read(tent, id, value)
        assert row(tent)["level"] == level, value


def test_an_hourly_change_is_measured_from_the_last_reading_that_is_an_hour_old(tent):
    id, changes = add(tent, basis="hourly"), []
    for after, value in [(0, 1), (30, 1.2), (30, 1.5), (30, 1.6), (180, 2.7)]:
        read(tent, id, value, after)
        changes.append((row(tent)["judged"], row(tent)["level"]))
    assert changes == [
        (0, "normal"),
        (0.2, "normal"),
        (0.5, "warn"),
        (0.4, "normal"),
        (1.1, "stop"),
    ]


@pytest.mark.parametrize(
    ("typed", "value"),
    [("１２．５", 12.5), ("−3 mm", -3), ("－０.５公釐", -0.5), (".5", 0.5), ("0,35", 0.35), (0, 0)],
)
def test_a_number_is_read_as_people_type_it(tent, typed, value):
    read(tent, add(tent, kind="crack", unit=""), typed)
    assert (row(tent)["value"], row(tent)["unit"]) == (value, "mm")


@pytest.mark.parametrize(
    "typed", ["3 cm", "1/200", "1,500", "1.2.3", "3-5", "3萬", "NaN", "1e999", True, 10**400, ""]
)
def test_another_unit_or_a_doubtful_number_is_refused(tent, typed):
    with pytest.raises(Problem) as refused:
        read(tent, add(tent, unit="mm"), typed)
    assert refused.value.field == "value"


def test_swapped_thresholds_of_a_tilt_are_refused(tent):
    with pytest.raises(Problem, match="reached before the warning"):
        add(tent, kind="tilt", warn=2, stop=1)


def test_other_groups_take_readings_but_do_not_set_gauges_up_or_review_them(tent):
    id = add(tent)
    tent.do("gauge.read", RESCUE, entry=id, value=2)
    for type, data in [
        ("gauge.add", {"name": "甲"}),
        ("gauge.edit", {"entry": id, "stop": 9}),
        ("gauge.review", {"entry": id}),
        ("gauge.strike", {"entry": id}),
    ]:
        with pytest.raises(Forbidden):
            tent.do(type, RESCUE, **data)


def test_a_late_breach_leaves_the_level_but_stays_until_it_is_reviewed(tent):
    id = add(tent)
    read(tent, id, 0.2, after=60)
    read(tent, id, 1.4, at="0850")
    assert (row(tent)["level"], row(tent)["breach"]["value"]) == ("normal", 1.4)
    assert lines(tent) == ["監測點 東側傾斜 達停工值：08:50 讀值 1.4°。警戒 ±0.5、停工 ±1°"]
    assert tent.attention("gauge:")[f"gauge:{id}"].urgent
    assert tent.board("crews")["alarm"] is None
    tent.do("gauge.review", WORKS, entry=id)
    assert (urgent(tent), tent.attention("gauge:")) == ([], {})


def test_a_review_covers_only_what_its_sender_saw(tent):
    id = add(tent)
    read(tent, id, 1.4)
    seen = tent.incident.seq
    read(tent, id, 1.1)
    read(tent, id, 0.1)
    tent.do("gauge.review", WORKS, entry=id, through=seen)
    assert row(tent)["breach"]["value"] == 1.1


def test_a_loggers_seconds_order_its_readings_and_a_fast_clock_hides_nothing(tent):
    id = add(tent)
    tent.clock.now = taipei(20, 9).replace(second=50)
    read(tent, id, 0.7, 0, at="2026-12-20T09:00:40+08:00")
    read(tent, id, 0.1, 0, at="2026/12/20 09:00:20")
    assert row(tent)["value"] == 0.7
    read(tent, id, 0.1, 0, at="0908")
    read(tent, id, 1.5)
    assert row(tent)["level"] == "stop"


def test_a_mistyped_reading_is_corrected_or_struck_out_in_the_log(tent):
    id = add(tent)
    slip = read(tent, id, 12)
    tent.do("reading.edit", DESK, entry=slip, value=0.12)
    assert (row(tent)["level"], urgent(tent)) == ("normal", [])
    assert "更正 東側傾斜 的讀值：08:31 12° 改為 08:31 0.12°" in tent.lines()
    tent.do("reading.strike", DESK, entry=read(tent, id, 7))
    assert (row(tent)["value"], row(tent)["count"], urgent(tent)) == (0.12, 1, [])


def test_new_thresholds_judge_the_latest_reading_and_not_the_past(tent):
    id = add(tent)
    for value in (0.9, 0.3):
        read(tent, id, value)
    tent.do("gauge.edit", WORKS, entry=id, warn=0.2, stop=0.8)
    assert (row(tent)["level"], urgent(tent)) == ("warn", [])
    tent.do("gauge.edit", WORKS, entry=id, stop=0.3)
    assert (row(tent)["level"], urgent(tent)) == ("stop", ["東側傾斜"])
    tent.do("gauge.edit", WORKS, entry=id, basis="change", baseline=0.3)
    assert (row(tent)["level"], urgent(tent)) == ("normal", [])


def test_a_stop_quiets_its_own_site_and_lifting_it_settles_only_what_has_fallen_back(tent):
    east, west = (tent.do("site.add", place=each) for each in ("東棟", "西棟"))
    tilt, crack = add(tent, site_id=east), add(tent, name="東側裂縫", site_id=east)
    for each in (tilt, crack, add(tent, name="西側傾斜", site_id=west)):
        read(tent, each, 2)
    order = tent.do("alarm.raise", COMMANDER, kind="stop_work", site_id=east)
    assert urgent(tent) == ["西側傾斜"]
    read(tent, tilt, 0.1)
    tent.do("alarm.lift", COMMANDER, entry=order, anyway=True)
    assert urgent(tent) == ["東側裂縫", "西側傾斜"]
    tent.do("gauge.review", COMMANDER, entry=crack)
    assert urgent(tent) == ["西側傾斜"]
    read(tent, crack, 2)
    assert urgent(tent) == ["東側裂縫", "西側傾斜"]


def test_a_reading_is_overdue_a_minute_after_its_interval(tent):
    id = add(tent, minutes=30)
    read(tent, id, 0.1, after=10)
    tent.clock.advance(minutes=30)
    assert tent.attention("reading:") == {}
    tent.clock.advance(minutes=1)
    (item,) = tent.attention("reading:").values()
    assert (item.text.en, item.urgent) == ("東側傾斜: reading overdue since 09:10", False)
    logged = tent.lines()
    read(tent, id, 0.1)
    assert (tent.attention("reading:"), tent.lines()) == ({}, logged)


def test_a_retired_gauge_is_silent_and_takes_no_reading(tent):
    id = add(tent, minutes=5)
    read(tent, id, 2)
    tent.do("gauge.edit", WORKS, entry=id, retired=True)
    with pytest.raises(Conflict):
        read(tent, id, 2, after=60)
    assert (urgent(tent), tent.attention("gauge:"), tent.attention("reading:")) == ([], {}, {})
    assert "東側傾斜" not in tent.paper("draft").partition("重要經過")[0]


def test_a_logger_that_hovers_around_a_threshold_writes_one_line_each_way(tent):
    id = add(tent)
    for value in [0.49, 0.51] * 20 + [0.4] * 20:
        read(tent, id, value)
    assert sorted(each.split("：")[0] for each in lines(tent)) == [
        "監測點 東側傾斜 恢復正常",
        "監測點 東側傾斜 達警戒值",
    ]


def test_reports_and_handovers_have_the_readings_only_once_there_is_a_gauge(tent):
    assert "監測" not in tent.paper("draft")
    read(tent, add(tent), 0.6)
    tent.do("handover.offer", seat="commander", name="周○安")
    for paper in (tent.paper("draft"), tent.paper("handover", 1)):
        assert "東側傾斜|0.6°|08:31|△ 達警戒值|警戒 ±0.5、停工 ±1°" in paper


def key_events(tent):
    return [each.record.text for each in tent.incident.key_lines()][1:]


@pytest.mark.parametrize(
    ("type", "data"), [("reading.edit", {"value": 0.7}), ("reading.strike", {})]
)
def test_a_slip_that_no_report_has_told_leaves_the_key_events_and_stays_in_the_log(
    tent, type, data
):
    id, other = add(tent), add(tent, name="東側傾斜 2")
    read(tent, id, 0.6)
    slip = read(tent, id, 7)
    read(tent, other, 2)
    tent.do(type, DESK, entry=slip, **data)
    assert [each.split("：")[0] for each in key_events(tent)] == ["監測點 東側傾斜 2 達停工值"]
    assert "7°" not in tent.paper("draft").replace("0.7°", "")
    assert any("達停工值：08:32 讀值 7°" in each for each in lines(tent))
    assert not any("降回" in each for each in lines(tent))


def test_a_slip_that_was_reported_is_corrected_in_the_next_report(tent):
    slip = read(tent, add(tent), 7)
    tent.do("report.issue", COMMANDER, approver="王○明")
    tent.do("reading.edit", DESK, entry=slip, value=0.7)
    assert key_events(tent)[0].startswith("監測點 東側傾斜 達停工值")
    assert "更正 東側傾斜 的讀值：08:31 7° 改為 08:31 0.7°" in tent.paper("draft")
    assert "降回" not in tent.paper("draft")


def test_a_breach_that_survives_its_correction_stays_a_key_event(tent):
    tent.do("reading.edit", DESK, entry=read(tent, add(tent), 12), value=1.2)
    assert [each[:2] for each in key_events(tent)] == ["監測", "更正"]
