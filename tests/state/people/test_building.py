import pytest

from forms.fields import Problem
from state.people.elevation import crews_inside, elevations, search_words, summary_of
from state.refusal import Conflict
from tests.kit.roll import later, mark, offline, resident, residents, two_sites
from tests.kit.tent import RESCUE


def flats(tent, name, site=0):
    """Returns each flat's `name` by its block, floor and flat, if that is not blank or zero."""
    drawn = tent.board("building")["sites"][site]["flats"]
    return {
        (each["block"], each["floor"], each["flat"]): each[name] for each in drawn if each[name]
    }


def searched(tent, site=0):
    totals = tent.board("building")["sites"][site]["totals"]
    return [totals[state] for state in ("unsearched", "searching", "cleared")]


def search(tent, state, floor=3, flat="1", **more):
    return later(tent, "flat.search", RESCUE, state=state, floor=floor, flat=flat, **more)


def test_floors_times_flats_draw_a_building(tent):
    tent.do("block.add", floors=5, flats="2", basements=1)
    assert searched(tent) == [11, 0, 0]
    assert elevations(tent.incident)[""].floors == (5, 4, 3, 2, 1, -1)


def test_nine_blocks_are_drawn_at_once_and_drawing_one_again_replaces_it(tent):
    tent.do("block.add", name="A、B、C、D、E、F、G、H、I", floors=17, flats="2")
    assert searched(tent) == [306, 0, 0]
    tent.do("block.add", name="a棟", floors=17, flats="甲、乙、丙")
    assert searched(tent) == [323, 0, 0]


def test_a_floor_of_more_than_forty_flats_is_refused(tent):
    with pytest.raises(Problem, match="at most 40"):
        tent.do("block.add", floors=2, flats="41")


def test_the_lists_alone_draw_the_flats_however_they_are_spelt(tent):
    resident(tent, block="A棟", floor="5F", flat="之2")
    safe = resident(tent, block="Ａ", floor="五樓", flat="2室")
    resident(tent, floor=None, flat="", place="A棟5樓之2")
    resident(tent, floor=None, flat="")
    mark(tent, "safe", safe)
    assert [[*filter(None, flats(tent, e).values())] for e in ("listed", "unaccounted")] == [
        [3],
        [2],
    ]
    # The four floors below have no listed resident, and are drawn so that they are searched too.
    assert summary_of(tent.incident, "").en == (
        "2 unaccounted in flats · 1 more with no floor · 0 of 5 flats cleared"
    )


def test_each_site_has_its_own_elevation(tent):
    first, second = two_sites(tent)
    residents(tent, 2, site_id=first)
    resident(tent, site_id=second)
    search(tent, "cleared", site_id=second)
    assert [flats(tent, "unaccounted", at)["", 3, "1"] for at in (0, 1)] == [2, 1]
    assert (searched(tent, 0), searched(tent, 1)) == ([3, 0, 0], [2, 0, 1])
    assert tent.lines()[-1] == "測試旅館 3F-1：快速搜索完成"


def test_a_crew_that_is_sent_to_a_flat_is_inside_and_is_credited_with_clearing_it(tent):
    later(tent, "flat.send_crew", RESCUE, floor=3, flat="1", unit="特搜隊", name="一組", people=4)
    assert (tent.inside(), searched(tent)) == (4, [2, 1, 0])
    search(tent, "cleared", level="4")
    assert flats(tent, "level")["", 3, "1"] == "4"
    assert "一組" in flats(tent, "searcher")["", 3, "1"]


def test_a_crew_that_comes_out_with_no_result_leaves_its_flat_not_cleared(tent):
    crew = later(tent, "crew.add", RESCUE, unit="特搜隊", people=4)
    search(tent, "searching", crew_id=crew)
    later(tent, "crew.exit", RESCUE, entry=crew)
    cell = next(elevations(tent.incident)[""].cells())
    assert "Out, with no result" in search_words(cell, crews_inside(tent.incident)).en


def test_clearing_a_flat_does_not_account_for_its_people(tent):
    residents(tent, 2)
    search(tent, "cleared")
    assert flats(tent, "unaccounted")["", 3, "1"] == 2


@pytest.mark.parametrize("block", ["A", ""])
def test_one_report_covers_a_whole_floor(tent, block):
    tent.do("block.add", name="A", floors=3, flats="4")
    search(tent, "cleared", block=block, flat="", whole_floor=True)
    assert searched(tent) == [8, 0, 4]


@pytest.mark.parametrize("typed_late", [True, False])
def test_an_older_report_does_not_clear_a_flat_that_must_be_searched_again(tent, typed_late):
    saved = offline(tent)
    search(tent, "unsearched")
    with pytest.raises(Conflict, match="later, at 08:32"):
        search(tent, "cleared", **{"at": "08:31"} if typed_late else {"saved_at": saved})
    assert searched(tent) == [3, 0, 0]
