import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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
    for typed in ("12/25 20:00", "0810"):
        with pytest.raises(Problem, match="not within 12/20 08:20 – 12/21 20:00"):
            tent.do("meeting.move", period=2, kind="decision", at=typed)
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
    assert plan(tent, 1) == [("1:decision", taipei(20, 9, 30))]
    assert period(tent, tent.clock()) == (1, taipei(20, 2), taipei(20, 14))


def test_the_plan_survives_a_restart(tent):
    tent.do("meeting.move", period=1, kind="decision", at="0945")
    tent.post = tent.another_worker()
    assert planned(tent, 1, "decision") == taipei(20, 9, 45)


def test_a_post_set_up_just_before_a_boundary_has_one_long_first_period(tmp_path):
    tent = Tent(tmp_path, onset_at="115/12/19 20:45")
    assert [at for _, at in plan(tent)] == [
        taipei(20, 9, 30),
        taipei(20, 10, 30),
        taipei(20, 20, 15),
        taipei(20, 20, 45),
    ]


def test_correcting_the_onset_leaves_a_running_meeting_running(tent):
    tent.do("meeting.start", period=1, kind="decision")
    tent.do("times.set", onset_at="12/19 19:00")
    assert cycle_of(tent.incident).running(tent.clock()).id == "1:decision"
    assert plan(tent)[2] == ("2:decision", taipei(20, 19))


def test_an_onset_after_the_set_up_is_refused(tent):
    tent.clock.now = taipei(21, 20)
    with pytest.raises(Problem, match="Give the date too"):
        tent.do("times.set", onset_at="0830")


meeting_steps = st.tuples(
    st.sampled_from(
        ["start", "start", "end", "undo", "move", "onset_at", "established_at", "hours"]
    ),
    st.integers(1, 5),
    st.sampled_from(["decision", "groups", "preparation"]),
    st.integers(0, 40),
)


@settings(max_examples=40)
@given(st.lists(meeting_steps, max_size=20))
def test_whatever_staff_do_there_is_a_next_meeting_and_periods_tile_the_time(steps):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        for step, number, kind, hours in steps:
            tent.clock.advance(hours=hours / 4)
            then = (tent.clock() - timedelta(hours=hours)).isoformat()
            later = (tent.clock() + timedelta(hours=hours)).isoformat()
            with suppress(Problem):
                if step == "hours":
                    tent.do("cycle.set", hours=hours)
                elif step.endswith("_at"):
                    tent.do("times.set", **{step: then})
                else:
                    tent.do(
                        f"meeting.{step}",
                        period=number,
                        kind=kind,
                        **{"at": later} if step == "move" else {},
                    )
            cycle = cycle_of(tent.incident)
            current = cycle.period_at(tent.clock())
            assert not cycle.upcoming(tent.clock())[0].started_at
            assert (
                current.start
                <= tent.clock()
                < current.end
                == cycle.period(current.number + 1).start
            )
