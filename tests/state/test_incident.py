"""Properties of the fold, over generated incidents."""

import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.catalogue import Board
from forms.fields import Problem
from state.incident import Incident
from tests.kit.examples import EXAMPLES, FURNISHING, PICTURE
from tests.kit.tent import Tent, actor

names = st.sampled_from(["甲隊", "乙隊", "丙隊"])
counts = st.integers(0, 50)
movements = st.lists(
    st.tuples(
        st.sampled_from(["arrive", "leave", "return", "strike", "edit"]), names, counts, counts
    ),
    max_size=20,
)


@settings(max_examples=25)
@given(movements)
def test_the_totals_on_scene_always_equal_a_head_count(steps):
    with tempfile.TemporaryDirectory() as folder:
        tent, board = Tent(Path(folder)), {}
        for step, name, people, boats in steps:
            unit = board.get(name)
            if unit is None:
                entry = tent.check_in(name, people, {"橡皮艇": boats})
                board[name] = {"id": entry, "people": people, "boats": boats, "here": True}
            elif step == "arrive":
                tent.check_in(name, people, {"橡皮艇": boats}, if_known="add")
                unit["people"] = people + unit["people"] * unit["here"]
                unit.update(boats=boats + unit["boats"] * unit["here"], here=True)
            elif step == "edit":
                tent.do("unit.edit", entry=unit["id"], people=people)
                unit["people"] = people
            else:
                tent.do(f"unit.{step}", entry=unit["id"])
                unit["here"] = step == "return"
                if step == "strike":
                    del board[name]
            totals, here = tent.form(8)["totals"], [each for each in board.values() if each["here"]]
            assert totals["people"] == sum(each["people"] for each in here)
            assert totals["boats"] == sum(each["boats"] for each in here)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(sorted(EXAMPLES)), st.integers(0, 400)), max_size=25))
def test_folding_the_log_again_gives_the_same_forms_and_boards(steps):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        tent.post.pictures.add(tent.id, PICTURE)
        for id, role, type, data in FURNISHING:
            tent.do(type, actor(role), id=id, **data)
        for type, minutes in steps:
            tent.clock.advance(minutes=minutes)
            with suppress(Problem):
                tent.do(type, actor(EXAMPLES[type].allowed[0]), **EXAMPLES[type].data)
        live = [tent.form(number) for number in range(1, 10)]
        boards = [tent.board(name) for name in Board]
        tent.post = tent.another_worker()
        assert [tent.form(number) for number in range(1, 10)] == live
        assert [tent.board(name) for name in Board] == boards
        numbers = [row["number"] for row in live[8]["rows"]]
        assert numbers == list(range(1, len(numbers) + 1))


def test_the_fold_refuses_to_skip_an_event(tent):
    tent.do("log.add", text="甲")
    with pytest.raises(ValueError, match="event 2 follows event 0"):
        Incident(tent.id).apply(tent.post.log.read(tent.id, 1)[0])
