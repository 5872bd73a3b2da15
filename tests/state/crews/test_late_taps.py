"""Taps reach the post in any order and any number of times, from tablets that were offline."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest

from state.refusal import Conflict
from tests.kit.crews import ids_of, names_inside, row, send_in
from tests.kit.tent import taipei

NAMES = "甲乙丙"


def taps(chance):
    """Returns taps as (minute, direction, the names that it is for). No names means the crew."""
    minutes = sorted(chance.sample(range(1, 60), chance.randint(2, 8)))
    return [
        (minute, chance.choice(["enter", "exit", "exit"]), chance.choice(["", "", *NAMES, "甲乙"]))
        for minute in minutes
    ]


def last_reports(reports):
    """Returns, for each name, the direction of the report about them that happened last."""
    last = dict.fromkeys(NAMES, "enter")
    for _, direction, names in sorted(reports):
        last |= dict.fromkeys(names or NAMES, direction)
    return last


@pytest.mark.parametrize("seed", range(4))
def test_nobody_is_counted_as_out_without_a_report_that_they_came_out(tent, seed):
    chance, ever_out = random.Random(seed), 0
    for number in range(40):
        began = taipei(20, 9) + timedelta(hours=2 * number)
        tent.clock.now = began
        crew = send_in(tent, f"第{number}組", NAMES)
        ids = {name: ids_of(tent, crew, name)[0] for name in NAMES}
        made = taps(chance)
        arriving = made + chance.choices(made, k=chance.randint(0, 4))
        chance.shuffle(arriving)
        tent.clock.now, arrived = began + timedelta(minutes=61), []
        for minute, direction, names in arriving:
            at, named = began + timedelta(minutes=minute), [ids[each] for each in names]
            # A refused tap still counts below, so refusing one can hide nobody.
            with suppress(Conflict):
                tent.do(f"crew.{direction}", saved_at=at, entry=crew, member_ids=named)
            arrived.append((minute, direction, names))
            inside, reported = names_inside(tent), last_reports(arrived)
            out = [each for each in NAMES if each not in inside]
            assert all(reported[each] == "exit" for each in out), arrived
            assert row(tent, crew)["inside"] >= len(inside), arrived
            ever_out += len(out)
        tent.do("crew.exit", entry=crew)
    assert ever_out > 100
