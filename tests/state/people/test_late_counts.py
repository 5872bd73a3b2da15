"""A site's figures, entered late."""

import pytest

from state.people.accounts import by_site
from state.scene.toll import toll


@pytest.fixture
def sites(tent):
    ids = [tent.do("site.add", place=name) for name in ("雲門", "統帥")]
    tent.clock.advance(hours=2)  # It is now 10:30.
    return ids


def trapped(tent, site):
    return by_site(tent.incident)[site].toll.trapped, toll(tent.incident).trapped


def test_a_late_figure_counts_and_is_logged_at_its_own_time(tent, sites):
    tent.do("site.count", entry=sites[0], trapped=38, at="0900")
    assert trapped(tent, sites[0]) == (38, 38)
    (line,) = (each for each in tent.form(9)["rows"] if each["text"] == "雲門：受困 38")
    assert "T09:00" in str(line["at"]).replace(" ", "T")


def test_a_late_figure_does_not_replace_a_later_one(tent, sites):
    tent.do("site.count", entry=sites[0], trapped=20)
    tent.do("site.count", entry=sites[0], trapped=38, dead=1, at="0900", seen={"trapped": 20})
    assert trapped(tent, sites[0]) == (20, 20)
    assert toll(tent.incident).dead == 1
    assert "雲門 當時人數：受困 38" in tent.lines()


def test_a_late_figure_is_within_a_total_that_was_reported_after_it(tent, sites):
    tent.do("toll.set", trapped=40)
    tent.do("site.count", entry=sites[1], trapped=3, at="0900")
    assert trapped(tent, sites[1]) == (3, 40)


def test_somebody_listed_since_a_late_figure_is_counted_once(tent, sites):
    tent.do("casualty.add", status="trapped", name="王○明", site_id=sites[1])
    tent.do("site.count", entry=sites[0], trapped=5, at="0900")
    assert trapped(tent, sites[0]) == (5, 6)
