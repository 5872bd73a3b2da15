"""A ruling on an overlap lapses when the facts that it was made on have changed."""

import pytest

from state.city.overlaps import unsettled
from state.city.standing import city_toll
from tests.kit.city import Wire, sync
from tests.kit.ground import at
from tests.kit.tent import Tent


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "eoc", name="應變中心", level="eoc")


@pytest.fixture
def wire(tmp_path, centre):
    return Wire(tmp_path, centre, "甲", district="大安區", position=at(0, 0))


def rule_within(centre):
    (asked,) = unsettled(centre.incident)
    centre.do("overlap.settle", subtotal=asked.subject.id, within=asked.candidates[0].id)


def shown(centre, name="dead"):
    """Returns a figure of the city, and how many overlaps are unsettled."""
    return getattr(city_toll(centre.incident), name), len(unsettled(centre.incident))


def one_scene(tmp_path, centre, wire, **toll):
    """Returns a second post at the first one's scene, whose toll is ruled to be counted there."""
    other = Wire(tmp_path, centre, "乙", district="大安區", position=at(50, 0))
    for each in (wire, other):
        each.tent.do("toll.set", **toll)
    sync(wire, other)
    rule_within(centre)
    return other


def test_a_toll_that_outgrows_the_one_that_counts_it_is_asked_about(tmp_path, centre, wire):
    other = one_scene(tmp_path, centre, wire, dead=4)
    for each in (wire, other):
        each.tent.do("toll.set", dead=5)
    sync(wire, other)
    assert shown(centre) == (5, 0)
    other.tent.do("toll.set", dead=9)
    other.sync()
    assert shown(centre) == (14, 1)


def test_a_shelter_that_outgrows_the_eocs_row_for_it_is_asked_about(centre, wire):
    centre.do("shelter.add", name="示範國小", district="大安區", men=30)
    entry = wire.tent.do("shelter.add", name="示範國小", district="大安區", men=30)
    wire.sync()
    rule_within(centre)
    wire.tent.do("shelter.edit", entry=entry, men=120)
    wire.sync()
    assert shown(centre, "sheltered") == (150, 1)


def test_a_death_in_a_case_is_asked_about_if_its_post_counts_none(centre, wire):
    wire.tent.do("toll.set", dead=0, trapped=2)
    entry = centre.do("case.report", type="collapse", place="大安區示範路", trapped=2)
    wire.sync()
    rule_within(centre)
    centre.do("case.edit", entry=entry, trapped=0, dead=2)
    assert shown(centre) == (2, 1)


@pytest.mark.parametrize("moved", [{"district": "中山區"}, {"position": at(2000, 0)}])
def test_a_case_that_turns_out_to_be_elsewhere_is_asked_about(centre, wire, moved):
    wire.tent.do("toll.set", dead=4)
    entry = centre.do("case.report", type="collapse", place="示範路", district="大安區", dead=2)
    wire.sync()
    rule_within(centre)
    centre.do("case.edit", entry=entry, **moved)
    assert shown(centre) == (6, 1)
    rule_within(centre)
    assert shown(centre) == (4, 0)


def test_the_post_that_stays_at_a_scene_has_the_last_word(tmp_path, centre, wire):
    other = one_scene(tmp_path, centre, wire, trapped=5)
    wire.tent.do("incident.close", despite="anything")
    other.tent.do("toll.set", trapped=0, rescued=5)
    sync(wire, other)
    rule_within(centre)
    assert shown(centre, "trapped") == (0, 0)
    other.tent.do("incident.close", despite="anything")
    sync(wire, other)
    assert shown(centre, "trapped") == (0, 0)
