import pytest

from forms.fields import Problem
from state.features.log import Search, search
from state.refusal import Forbidden
from tests.kit.tent import COMMANDER, RESCUE, WORKS, taipei


def found(tent, **wanted):
    return [line.record.text for line in search(tent.incident, Search(**wanted))]


def test_a_line_logged_at_0010_about_2350_keeps_both_times(tent):
    tent.clock.now = taipei(21, 0, 10)
    tent.do("log.add", text="救出一人", at="2350")
    row = tent.form(9)["rows"][-1]
    assert (row["at"], row["recorded_at"]) == (taipei(20, 23, 50), taipei(21, 0, 10))
    event = tent.post.log.read(tent.id, 1)[0]
    assert (event.happened_at, event.recorded_at) == (taipei(20, 23, 50), taipei(21, 0, 10))


def test_a_line_that_waited_offline_is_dated_from_when_it_was_typed(tent):
    tent.clock.now = taipei(22, 9)
    tent.do("log.add", text="甲", saved_at=taipei(20, 14))
    tent.do("log.add", text="乙", at="1330", saved_at=taipei(20, 14))
    tent.do("log.add", text="丙", saved_at=taipei(23, 9))  # a clock a day fast
    times = [row["at"] for row in tent.form(9)["rows"][1:]]
    assert times == [taipei(20, 14), taipei(20, 13, 30), taipei(22, 9)]


def test_a_correction_keeps_the_old_wording_its_author_and_the_reason(tent):
    tent.do("log.add", RESCUE, text="救出 5 人")
    tent.do("log.correct", COMMANDER, entry="2", text="救出 4 人", reason="重複計算")
    row = tent.form(9)["rows"][1]
    assert (row["number"], row["text"], row["reason"], row["by"]) == (
        2,
        "救出 4 人",
        "重複計算",
        "張○豪",
    )
    assert [(old["text"], old["filled"]["by"]) for old in row["earlier"]] == [
        ("救出 5 人", "張○豪")
    ]


def test_a_struck_line_keeps_its_number_and_no_other_gets_it(tent):
    tent.do("log.add", text="甲")
    tent.do("log.strike", entry="2")
    tent.do("log.add", text="乙")
    rows = tent.form(9)["rows"][1:]
    assert [(row["number"], row["struck"]) for row in rows] == [(2, True), (3, False)]


def test_flagged_lines_are_form_1s_key_events_in_the_order_they_happened(tent):
    tent.clock.now = taipei(20, 12)
    tent.do("log.add", text="晚的", key=True)
    tent.do("log.add", text="早的", at="0900")
    tent.do("log.add", text="錯的", key=True)
    tent.do("log.flag", entry="3")
    tent.do("log.flag", entry="1", key=False)
    tent.do("log.strike", entry="4")
    assert [row["text"] for row in tent.form(1)["rows"]] == ["早的", "晚的"]


def test_a_section_lead_corrects_only_their_own_groups_lines(tent):
    tent.do("log.add", RESCUE, text="甲")
    tent.do("log.correct", RESCUE, entry="2", text="乙")
    with pytest.raises(Forbidden):
        tent.do("log.strike", WORKS, entry="2")


def test_search_ignores_width_case_and_the_two_forms_of_tai(tent):
    tent.do("log.add", RESCUE, text="臺大醫院收治 ＡＢ 兩人")
    tent.do("log.add", WORKS, text="吊車進場", key=True)
    assert found(tent, words="台大 ab") == found(tent, words="張○豪") == ["臺大醫院收治 ＡＢ 兩人"]
    assert (
        found(tent, group="engineering") == found(tent, key=True, automatic=False) == ["吊車進場"]
    )


def test_a_period_that_began_yesterday_has_every_one_of_its_lines(tent):
    tent.clock.now = taipei(21, 9)
    for at in ("12/20 19:59", "12/20 20:00", "12/20 23:50", "12/21 07:59", "12/21 08:00"):
        tent.do("log.add", text=at, at=at)
    assert found(tent, period=2) == ["12/21 07:59", "12/20 23:50", "12/20 20:00"]


def test_a_bare_time_that_would_fall_on_the_day_before_the_onset_needs_its_date(tent):
    with pytest.raises(Problem, match="115/12/19 11:30, before the onset"):
        tent.do("log.add", text="甲", at="1130")
    tent.do("log.add", text="前一天的通報", at="12/19 11:30")
    tent.do("log.add", text="起飛", at="0752")
    assert [row["at"] for row in tent.form(9)["rows"][1:]] == [
        taipei(19, 11, 30),
        taipei(20, 7, 52),
    ]
