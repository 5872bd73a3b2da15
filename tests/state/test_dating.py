"""The incident's own times, typed without their dates when a post is opened late."""

import pytest

from forms.fields import Problem
from state.registers import TIMES
from tests.kit.tent import Tent, taipei

ONSET, NOW = "115/12/23 23:50", taipei(25, 3, 54)


def times(tent):
    return tent.incident.the(TIMES)


def test_bare_times_follow_the_onset_across_midnight(tmp_path):
    typed = {"reported_at": "2352", "arrived_at": "0005", "established_at": "0430"}
    got = times(Tent(tmp_path, now=NOW, onset_at=ONSET, **typed))
    assert got.reported_at == taipei(23, 23, 52)
    assert (got.arrived_at, got.established_at) == (taipei(24, 0, 5), taipei(24, 4, 30))


def test_a_later_edit_follows_the_stored_onset_but_the_end_is_read_from_now(tmp_path):
    tent = Tent(tmp_path, now=NOW, onset_at=ONSET)
    tent.do("times.set", reported_at="2345", arrived_at="12/25 00:05", controlled_at="0300")
    got = times(tent)
    assert got.reported_at == taipei(23, 23, 45)  # The onset is only an estimate.
    assert (got.arrived_at, got.controlled_at) == (taipei(25, 0, 5), taipei(25, 3))


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"onset_at": "昨", "arrived_at": "0805"}, "onset_at"),
        ({"arrived_at": "2599"}, "arrived_at"),
        ({"arrived_at": "0900"}, "arrived_at"),
    ],
)
def test_a_time_that_is_unreadable_or_still_to_come_is_refused_by_name(tent, typed, field):
    with pytest.raises(Problem) as refused:
        tent.do("times.set", **typed)
    assert refused.value.field == field
