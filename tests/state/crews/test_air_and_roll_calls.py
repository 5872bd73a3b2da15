from datetime import timedelta

import pytest

from state.refusal import Conflict
from tests.kit.crews import row, send_in
from tests.kit.tent import COMMANDER, taipei


def silent(tent):
    return [each["id"] for each in tent.board("crews")["rows"] if each["unanswered_since"]]


def test_air_shortens_a_crews_time_and_later_readings_and_settings_move_it(tent):
    crew = send_in(tent, "一組", people=2, pressure=270)
    assert row(tent, crew)["due"] == taipei(20, 8, 45)
    tent.clock.advance(minutes=5)
    assert "air:一組" in tent.attention()
    tent.do("crew.air", entry=crew, pressure="２１０")
    assert (row(tent, crew)["due"], tent.attention("air")) == (taipei(20, 8, 40), {})
    assert tent.lines()[-1] == "消防局 一組 最低氣壓 210 bar，08:40 折返"
    with pytest.raises(Conflict, match="has air only until 08:40"):
        tent.do("crew.extend", entry=crew)
    tent.do("safety.set", COMMANDER, turn_back_bar=90)
    assert row(tent, crew)["due"] == taipei(20, 8, 45)
    tent.clock.advance(minutes=10)
    assert row(tent, crew)["overdue"]


def test_a_second_stay_does_not_use_the_first_stays_air_and_asks_for_a_pressure(tent):
    crew = send_in(tent, "一組", people=2, pressure=170)
    tent.clock.advance(minutes=2)
    tent.do("crew.exit", entry=crew)
    tent.clock.advance(minutes=28)
    tent.do("crew.enter", entry=crew)
    assert (row(tent, crew)["due"], list(tent.attention("air"))) == (
        taipei(20, 9, 30),
        ["air:一組"],
    )
    with pytest.raises(Conflict, match="earlier pressure changes nothing"):
        tent.do("crew.air", saved_at=taipei(20, 8, 31), entry=crew, pressure=300)


def test_a_pressure_given_on_standby_counts_from_going_in(tent):
    crew = send_in(tent, "一組", people=2, pressure=270, standby=True)
    tent.clock.advance(minutes=30)
    tent.do("crew.enter", entry=crew)
    assert row(tent, crew)["due"] == taipei(20, 9, 15)


def test_a_crew_that_gives_only_a_head_count_is_asked_for_nothing(tent):
    tent.check_in("消防局")
    before = set(tent.attention())
    send_in(tent, "一組", people=2, minutes=120)
    tent.clock.advance(minutes=25)
    assert (set(tent.attention()) - before, silent(tent)) == (set(), [])


def test_a_rescue_crew_stands_by_when_it_is_named(tent):
    send_in(tent, "救援組", people=2, rescue_crew=True)
    assert tent.inside() == 0


def test_one_tap_answers_a_roll_call_and_silence_turns_red(tent):
    for name in ("一組", "二組"):
        send_in(tent, name, people=2)
    tent.do("crew.call_roll", COMMANDER)
    send_in(tent, "三組", people=2)
    tent.do("crew.answer", entry="一組")
    assert (silent(tent), tent.attention("silent")) == (["二組"], {})
    tent.clock.advance(minutes=3)
    tent.do("crew.call_roll", COMMANDER)  # Calling again does not excuse the earlier silence.
    assert [(key, each.urgent) for key, each in tent.attention("silent").items()] == [
        ("silent:二組", True)
    ]
    tent.do("crew.answer", entry="二組")
    assert tent.lines()[-1] == "點名：二組 已回應（遲 3 分）"


def test_the_interval_calls_the_roll_by_itself_and_a_pressure_is_an_answer(tent):
    tent.do("safety.set", COMMANDER, roll_call_minutes=10)
    crew = send_in(tent, "一組", people=2, minutes=90)
    tent.clock.advance(minutes=9)
    assert silent(tent) == []
    tent.clock.advance(minutes=1)
    assert silent(tent) == [crew]
    tent.do("crew.air", entry=crew, pressure=300)
    assert silent(tent) == []
    tent.clock.advance(minutes=25)
    tent.do("safety.set", COMMANDER, roll_call_minutes="")
    assert row(tent, crew)["unanswered_since"] == taipei(20, 8, 50)


def test_an_answer_that_waited_offline_does_not_answer_a_later_roll_call(tent):
    crew = send_in(tent, "一組", people=2)
    tent.do("crew.call_roll", COMMANDER)
    tent.clock.advance(minutes=10)
    tent.do("crew.call_roll", COMMANDER)
    tent.do("crew.answer", saved_at=taipei(20, 8, 31), entry=crew)
    assert silent(tent) == [crew]


@pytest.mark.parametrize(
    ("readings", "minute"),
    [
        ({1: 280, 2: 260, 3: 240, 4: 220}, 37),  # They are a minute apart.
        ({5: 200, 6: 204}, 39),  # The second is read a little higher.
        ({5: 26, 6: 260}, 49),  # The first is a slip.
        ({10: 220, 12: 300}, 60),  # The cylinders are changed.
    ],
)
def test_a_crew_is_timed_by_its_own_rate_however_its_readings_fall(tent, readings, minute):
    crew, began = send_in(tent, "一組", people=2, pressure=300, minutes=90), tent.clock()
    for after, bar in readings.items():
        tent.clock.now = began + timedelta(minutes=after)
        tent.do("crew.air", entry=crew, pressure=bar)
    assert row(tent, crew)["due"].replace(second=0) == taipei(20, 8) + timedelta(minutes=minute)


def test_a_pressure_taken_on_standby_counts_though_the_in_overtook_it(tent):
    crew = send_in(tent, "一組", people=2, standby=True)
    tent.clock.advance(minutes=5)
    tent.do("crew.enter", entry=crew)
    tent.do("crew.air", saved_at=taipei(20, 8, 32), entry=crew, pressure=230)
    assert row(tent, crew)["due"] == taipei(20, 8, 45)


def test_putting_the_posts_time_back_gives_no_more_air_and_excuses_no_silence(tent):
    tent.do("safety.set", COMMANDER, roll_call_minutes=10)
    first, second = send_in(tent, "一組", people=2, pressure=270), send_in(tent, "二組", people=2)
    tent.do("crew.call_roll", COMMANDER)
    tent.do("crew.answer", entry=second)
    tent.post.check_clock()
    tent.clock.advance(hours=-1)
    tent.do("clock.accept")
    assert abs(row(tent, first)["due"] - taipei(20, 7, 45)) < timedelta(seconds=1)
    assert silent(tent) == [first]
    tent.clock.advance(minutes=10)
    assert silent(tent) == [first, second]


@pytest.mark.parametrize("call", [("crew.call_roll", {}), ("alarm.raise", {"kind": "mayday"})])
def test_a_crew_whose_in_arrives_after_a_roll_call_must_answer_it(tent, call):
    first, late = send_in(tent, "一組", people=2), send_in(tent, "二組", people=2, standby=True)
    tent.clock.advance(minutes=5)
    tent.do(call[0], COMMANDER, **call[1])
    tent.do("crew.answer", entry=first)
    tent.do("crew.enter", saved_at=taipei(20, 8, 32), entry=late)
    assert silent(tent) == [late]
    tent.do("crew.answer", entry=late)
    assert silent(tent) == []


def test_a_rescue_crew_whose_unit_has_left_does_not_stand_by(site):
    site.send("unit.check_in", {"name": "特搜隊", "people": 4}, id="unit")
    site.send("crew.add", {"unit": "特搜隊", "people": 2, "rescue_crew": True})
    site.send("crew.add", {"unit": "消防局", "people": 2})
    assert "無 RIT 待命" not in str(site.watch("wall", "/wall").read())
    site.send("unit.leave", {"entry": "unit"})
    assert "無 RIT 待命" in str(site.watch("wall", "/wall").read())


def test_air_runs_from_the_first_of_two_ins_though_it_arrives_second(tent):
    crew = send_in(tent, "一組", people=2, standby=True)
    tent.clock.advance(minutes=10)
    tent.do("crew.enter", entry=crew)
    tent.do("crew.enter", saved_at=taipei(20, 8, 31), entry=crew, pressure=270)
    assert row(tent, crew)["due"] == taipei(20, 8, 46)
