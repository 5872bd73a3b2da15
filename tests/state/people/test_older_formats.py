"""Data from before the roll gives the figures that the version which stored it gave."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.installation import Options, open_post
from forms.incident import Level
from state.people.boards import roll
from state.scene.toll import doubts, toll
from tests.kit.tent import taipei

_SECOND = {"dead": 1, "injured": 2, "hospitalised": 1, "trapped": 9, "rescued": 3}


@pytest.mark.parametrize(
    ("version", "figures", "listed", "doubted"),
    [
        ("1", {"dead": 1, "trapped": 9}, 0, 0),
        ("2", _SECOND | {"evacuated": 20, "sheltered": 3}, 2, 1),
        ("3", {}, 0, 0),
        ("3-by-spelling", {"dead": 4, "missing": 0, "trapped": 1, "evacuated": 367}, 1, 0),
    ],
)
def test_the_toll_is_as_it_was_and_nobody_is_unconfirmed(
    tmp_path, version, figures, listed, doubted
):
    dump = (Path(__file__).parents[1] / f"format-{version}.sql").read_text("utf-8")
    with closing(sqlite3.connect(tmp_path / "post.sqlite")) as connection:
        connection.executescript(dump)
    incidents = open_post(Options(tmp_path), lambda: taipei(20, 9)).incidents()
    (incident,) = (each for each in incidents if each.level is Level.FORWARD_POST)
    totals = roll(incident)["totals"]
    assert toll(incident).model_dump(exclude_none=True) == figures
    assert (totals["listed"], totals["unconfirmed"], len(doubts(incident))) == (listed, 0, doubted)
