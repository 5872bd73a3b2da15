"""The site and the mark that a post gets from its coordinates."""

from state.registers import MARKS, SITES
from tests.kit.tent import Tent


def marks(tent):
    return [(each.name, tuple(each.position)) for each in tent.incident.records(MARKS)]


def test_coordinates_at_opening_make_a_site_whose_mark_follows_their_correction(tmp_path):
    tent = Tent(tmp_path, place="花蓮市商校街2號", position="23.988, 121.617")
    assert [each.place for each in tent.incident.records(SITES)] == ["花蓮市商校街2號"]
    assert marks(tent) == [("花蓮市商校街2號", (23.988, 121.617))]
    tent.do("incident.set", position="23.989, 121.617")
    assert marks(tent) == [("花蓮市商校街2號", (23.989, 121.617))]


def test_coordinates_add_no_site_beside_one_that_is_listed_nor_at_a_base(tent):
    tent.do("site.add", place="雲門翠堤大樓")
    tent.do("incident.set", position="23.988, 121.617")
    base = tent.beside(name="據點", level="staging_base", position="23.988, 121.617")
    assert (tent.incident.count(SITES), base.incident.count(SITES)) == (1, 0)
