"""What is entered late takes its place by when it happened."""

import pytest

from forms.fields import Problem
from state.command import COMMANDS
from state.features.cycle import cycle_of
from state.features.log import Search, latest, search
from state.registers import LINES, SPOTLIGHT
from state.scene.toll import over_time
from state.staff.reports import next_due
from tests.kit.tent import Tent, taipei


def coming(tent):
    return [(each.id, each.planned_at) for each in cycle_of(tent.incident).upcoming(tent.clock())]


def on_paper(tent):
    return [
        row.split("|")[0] for row in tent.printed(9).splitlines() if row.partition("|")[0].isdigit()
    ]


def on_screen(tent, count=100):
    return [line.id for line in reversed(latest(tent.incident, count))]


def test_an_earlier_toll_joins_the_history_and_leaves_a_newer_figure_standing(tent):
    tent.clock.advance(hours=4)
    tent.do("toll.set", dead=5)
    tent.do("toll.set", dead=2, trapped=9, at="0900")
    totals, line = tent.form(1)["totals"], tent.form(9)["rows"][2]
    assert (totals["dead"], totals["trapped"]) == (5, 9)
    assert (line["text"], line["at"], line["late"]) == ("當時人數：死亡 2", taipei(20, 9), True)
    series = [(at, toll.dead) for at, toll in over_time(tent.incident)]
    assert series == [(taipei(20, 9), 2), (taipei(20, 12, 30), 5)]


def test_a_toll_that_waited_in_a_programs_queue_does_not_replace_a_newer_one(tent):
    tent.clock.advance(hours=4)
    tent.do("toll.set", dead=5)
    tent.do("toll.set", saved_at=taipei(20, 9), dead=2)
    assert tent.form(1)["totals"]["dead"] == 5


def test_a_stop_that_is_over_sounds_nothing_and_leaves_the_one_in_force(tent):
    tent.clock.advance(hours=4)
    current = tent.do("alarm.raise", kind="evacuate")
    tent.do("alarm.raise", kind="stop_work", message="餘震", at="0900", lifted_at="0945")
    assert tent.board("crews")["alarm"]["id"] == current
    rows = [(row["text"], row["at"], row["late"]) for row in tent.form(1)["rows"]]
    assert rows[1:3] == [
        ("下令全面停工：餘震", taipei(20, 9), True),
        ("解除全面停工", taipei(20, 9, 45), True),
    ]
    assert tent.asked("alarm.raise", kind="stop_work", at="0900", lifted_at="0945")


def test_a_stop_that_still_stands_counts_from_when_it_was_ordered(tent):
    tent.clock.advance(hours=4)
    alarm = tent.do("alarm.raise", kind="stop_work", at="1100")
    assert tent.board("crews")["alarm"]["ordered_at"] == taipei(20, 11)
    with pytest.raises(Problem, match="before the order"):
        tent.do("alarm.lift", entry=alarm, at="1000")
    tent.do("alarm.lift", entry=alarm, at="1200")
    assert "11:00 至 12:00 全面停工，共 1 小時，由 林○華 解除" in tent.paper("draft")


def test_a_meeting_held_earlier_moves_no_other_and_has_minutes_of_its_own_time(tent):
    tent.do("report.issue", approver="王○明")
    tent.clock.advance(minutes=80)
    tent.do("toll.set", trapped=4)
    others = coming(tent)[1:]
    tent.do("meeting.start", period=1, kind="decision", at="0850", ended_at="0910")
    tent.do("toll.set", trapped=9, at="0845")
    tent.do("order.give", group="engineering", work="架設支撐", deadline="0930", at="0900")
    assert (coming(tent)[: len(others)], tent.incident.the(SPOTLIGHT).meeting) == (others, False)
    assert next_due(tent.incident) == taipei(20, 10, 20)
    minutes = tent.paper("minutes", "1:decision")
    for words in ("115/12/20 08:50 – 09:10（補登）", "受困 9 人", "架設支撐"):
        assert words in minutes


def test_a_meeting_from_before_the_post_was_opened_can_be_recorded(tent):
    before = coming(tent)
    tent.do("meeting.call", at="0805", ended_at="0820")
    assert coming(tent) == before
    assert "08:05 – 08:20（補登）" in tent.paper("minutes", "1:decision:1")


def test_a_time_inside_that_is_over_counts_nobody_and_raises_no_warning(tent):
    tent.clock.advance(hours=4)
    tent.do("crew.add", unit="甲隊", people=4, entered_at="0900", out_at="0925")
    assert (tent.inside(), tent.attention("crew")) == (0, {})
    assert tent.lines()[1:] == ["甲隊 4 人進入熱區，限 30 分", "甲隊 4 人全數撤出熱區，作業 25 分"]


@pytest.mark.parametrize(
    ("type", "data"),
    [
        ("site.add", {"place": "A 棟"}),
        ("hazards.set", {"hazards": ["collapse"]}),
        ("seat.assign", {"seat": "commander", "name": "王○明"}),
        ("seat.call_in", {"seat": "military"}),
        ("handover.force", {"seat": "commander", "name": "楊○成", "cause": "受傷"}),
        ("assignment.add", {"group": "engineering", "work": "支撐"}),
        ("need.set", {"group": "engineering", "work": "清運", "resource": "吊車", "need": 1}),
    ],
)
def test_other_news_takes_its_time_and_is_marked(tent, type, data):
    assert COMMANDS[type].may_be_late
    tent.clock.advance(hours=4)
    tent.do(type, at="0900", **data)
    row = tent.form(9)["rows"][-1]
    assert (row["at"], row["late"]) == (taipei(20, 9), True)
    assert "〔補登：12/20 12:30 登錄〕" in tent.printed(9)


def test_an_exit_typed_in_the_minute_of_the_entry_is_printed_after_it(tent):
    tent.clock.advance(minutes=5, seconds=40)
    crew = tent.do("crew.add", unit="甲隊", people=4)
    tent.clock.advance(minutes=1)
    tent.do("crew.edit", entry=crew, out_at="0835")
    tent.do("log.add", text="同一分鐘", at="0835")
    assert on_paper(tent) == on_screen(tent) == ["1", "2", "3", "4"]


def test_screen_and_paper_order_the_log_alike(tent):
    tent.clock.advance(hours=4)
    for at in ("1200", "0900", "", "1000", "0900", "1100"):
        tent.do("log.add", text="一則", at=at)
    tent.clock.advance(minutes=5)
    tent.do("log.correct", entry="3", at="1233")
    assert on_paper(tent) == on_screen(tent) == ["1", "6", "5", "7", "2", "4", "3"]
    assert on_screen(tent, 2) == ["4", "3"]
    assert [line.id for line in search(tent.incident, Search("一則"))][::-1] == on_paper(tent)[1:]


def test_a_line_asked_for_by_its_number_comes_first_whatever_the_filters(tent):
    while tent.incident.count(LINES) < 25:
        tent.do("log.add", text="見 #2 與傷票 A-012")
    assert next(search(tent.incident, Search("#2"))).id == "2"
    assert [line.id for line in search(tent.incident, Search("＃2", key=True))] == ["2"]
    assert len(list(search(tent.incident, Search("a12")))) == 24


@pytest.mark.parametrize("set_up", ["12/19 2130", "12/20 0200", ""])
def test_a_post_opened_hours_after_onset_starts_with_nothing_red(tmp_path, set_up):
    tent = Tent(tmp_path, onset_at="115/12/19 20:40", established_at=set_up)
    assert [each.text.zh for each in tent.attention().values() if each.urgent] == []
    tent.clock.advance(minutes=61)
    assert {"briefing", "report", "seat:commander"} <= {
        k for k, v in tent.attention().items() if v.urgent
    }
