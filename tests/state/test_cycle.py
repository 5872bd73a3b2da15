import pytest

from forms.fields import Problem
from state.features.cycle import cycle_of
from state.refusal import Conflict
from tests.kit.tent import Tent, taipei


def plan(tent, count=4):
    upcoming = cycle_of(tent.incident).upcoming(tent.clock())[:count]
    return [(meeting.id, meeting.planned_at) for meeting in upcoming]


def planned(tent, period, kind):
    return dict(plan(tent, 9))[f"{period}:{kind}"]


def period(tent, moment):
    found = cycle_of(tent.incident).period_at(moment)
    return found.number, found.start, found.end


def test_meetings_follow_the_regulations_order_from_onset(tent):
    assert plan(tent) == [
        ("1:decision", taipei(20, 9, 30)),
        ("1:groups", taipei(20, 10, 30)),
        ("1:preparation", taipei(20, 19, 30)),
        ("2:decision", taipei(20, 20)),
    ]
    assert period(tent, taipei(21, 7, 59)) == (2, taipei(20, 20), taipei(21, 8))


def test_moving_the_decision_meeting_moves_its_preparation_meeting(tent):
    tent.do("meeting.move", period=1, kind="preparation", at="1900")
    assert planned(tent, 2, "decision") == taipei(20, 20)
    tent.do("meeting.move", period=2, kind="decision", at="2100")
    assert planned(tent, 1, "preparation") == taipei(20, 20, 30)
    assert planned(tent, 2, "groups") == taipei(20, 22)
    assert planned(tent, 3, "decision") == taipei(21, 8)


def test_a_meeting_cannot_be_moved_to_a_mistyped_day_or_after_it_began(tent):
    with pytest.raises(Problem, match="too far"):
        tent.do("meeting.move", period=2, kind="decision", at="12/25 20:00")
    tent.do("meeting.start", period=1, kind="decision")
    with pytest.raises(Conflict, match="already started"):
        tent.do("meeting.move", period=1, kind="decision", at="1000")


def test_starting_a_meeting_ends_the_one_left_running(tent):
    tent.do("meeting.start", period=1, kind="decision")
    tent.clock.advance(minutes=40)
    tent.do("meeting.start", period=1, kind="groups")
    assert cycle_of(tent.incident).running(tent.clock()).id == "1:groups"
    assert tent.lines()[-2:] == ["第 1 期指揮決策會議結束", "第 1 期各組工作會議開始"]


def test_a_start_pressed_by_mistake_can_be_undone(tent):
    tent.do("meeting.start", period=1, kind="preparation")
    tent.do("meeting.undo", period=1, kind="preparation")
    assert [name for name, _ in plan(tent, 3)] == ["1:decision", "1:groups", "1:preparation"]


def test_a_late_decision_meeting_stays_next_until_the_cycle_moves_on(tent):
    tent.clock.now = taipei(20, 15)
    assert plan(tent, 1) == [("1:decision", taipei(20, 9, 30))]
    tent.clock.now = taipei(20, 19, 20)
    assert plan(tent, 1) == [("1:preparation", taipei(20, 19, 30))]
    tent.clock.now = taipei(20, 19, 50)
    assert plan(tent, 1) == [("2:decision", taipei(20, 20))]


def test_a_new_cycle_length_leaves_earlier_periods_alone(tent):
    tent.clock.now = taipei(20, 21)
    tent.do("cycle.set", hours=8)
    assert period(tent, taipei(20, 9)) == (1, taipei(20, 8), taipei(20, 20))
    assert period(tent, taipei(21, 5)) == (3, taipei(21, 4), taipei(21, 12))
    assert planned(tent, 2, "preparation") == taipei(21, 3, 30)


def test_a_length_that_this_period_has_outrun_starts_with_the_next(tent):
    tent.clock.now = taipei(20, 18)
    with pytest.raises(Problem, match="already run 6 hours"):
        tent.do("cycle.set", hours=6)
    tent.do("cycle.set", hours=6, starting="next")
    assert period(tent, taipei(20, 21)) == (2, taipei(20, 20), taipei(21, 2))


def test_a_post_set_up_a_day_after_onset_owes_no_earlier_meetings(tmp_path):
    tent = Tent(tmp_path, onset_at="115/12/19 02:00")
    assert plan(tent, 1) == [("3:decision", taipei(20, 9, 30))]


def test_the_plan_survives_a_restart(tent):
    tent.do("meeting.move", period=1, kind="decision", at="0945")
    tent.post = tent.another_worker()
    assert planned(tent, 1, "decision") == taipei(20, 9, 45)
