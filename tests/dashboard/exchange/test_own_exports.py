"""What the post exports reads back with no warning, here and at another post."""

import pytest

from forms.tables.kinds import IMPORTABLES
from tests.kit.ground import at
from tests.kit.site import Site
from tests.kit.tent import Tent

HERE = {"district": "中山區"}
FILES = [("units", "forms/8"), *((kind, f"lists/{kind}") for kind in IMPORTABLES)]


@pytest.fixture(scope="module")
def post(tmp_path_factory):
    tent = Tent(tmp_path_factory.mktemp("exports"), command_id="opening", place="中山區示範路")
    site = Site(tent)
    site.furnish()
    unit = tent.check_in(
        "消防局", 30, {"消防車": 6, "2.5噸吊車": 1}, call_sign="北消 1", function="fire_rescue"
    )
    tent.check_in(
        "示範協會", 5, sector="private", origin="foreign", capabilities=["dogs", "search"]
    )
    tent.clock.advance(minutes=7, seconds=21)
    tent.do("unit.leave", entry=unit, people=10, resources=[{"name": "消防車", "count": 2}])
    tent.do("unit.return", entry="gone")
    tent.do("unit.leave", entry="unit")
    tent.do("toll.set", evacuated=367, sheltered=200)
    tent.do(
        "evacuation.add", place="C 棟", planned=90, actual=5, at="0835", shelter="示範國小", **HERE
    )
    hotel = tent.do(
        "shelter.add", name="甲飯店", men=20, women=25, unsplit=15, opened_at="0835", **HERE
    )
    tent.do("shelter.edit", entry=hotel, women=5)
    tent.do("shelter.add", name="乙飯店", unsplit=40, opened_at="0810", closed_at="0836", **HERE)
    tent.do("shelter.add", name="丙飯店", **HERE)
    tent.do("case.merge", entry="again", of="case")
    tent.do("case.report", type="fallen_tree", position=at(9, 9), extra="第一行\n第二行")
    tent.do("flood.add", place="甲路口", began_at="0805", ended_at="0830", area=12.5, **HERE)
    return site


def warnings(reply):
    assert reply.status_code == 200, reply.json
    return [*reply.json["problems"], *reply.json["questions"]]


@pytest.mark.parametrize(("suffix", "lang"), [("xlsx", "zh"), ("ods", "en")])
@pytest.mark.parametrize(("kind", "path"), FILES)
def test_an_export_reads_back_with_no_warning(post, tmp_path, kind, path, suffix, lang):
    data = post.file(f"{path}.{suffix}?lang={lang}")
    here = post.take(kind, data, id="again")
    assert warnings(here) == []
    assert {name for name, count in here.json["counts"].items() if count} == {"known"}
    other = Site(Tent(tmp_path))
    other.tent.do("gauge.add", name="東側傾斜", unit="°")  # Readings need their gauge.
    elsewhere = warnings(other.take(kind, data, id="new"))
    # Another post lists the people, but does not take over their statuses, and says so.
    assert [each["field"] for each in elsewhere] == ["stated_status"] * (kind == "people")


def test_another_post_gets_the_same_totals_from_our_files(post, tmp_path):
    other = Site(Tent(tmp_path))
    for kind in ("units", "a4a", "a5a"):
        assert (
            other.take(kind, post.file(f"lists/{kind}.xlsx"), id=kind, apply=True).status_code
            == 200
        )
    ours, theirs = (each.tent.form(1)["totals"] for each in (post, other))
    compared = ("evacuated", "sheltered", "people", "vehicles", "ever")
    assert [theirs[name] for name in compared] == [ours[name] for name in compared]


def test_our_own_a1a_read_back_does_not_hold_up_a_later_correction(tmp_path):
    tent = Tent(tmp_path, place="中山區示範路")
    site = Site(tent)
    tent.do("toll.set", dead=5)
    assert site.take("a1a", site.file("lists/a1a.xlsx"), apply=True).json["counts"] == {"known": 1}
    tent.do("toll.set", dead=4, reason="重複計算")
    assert tent.quick("a1a", "Dead") == 4


def test_our_own_a1a_does_not_bring_back_a_figure_that_was_corrected_since(tmp_path):
    tent = Tent(tmp_path, place="中山區示範路")
    site = Site(tent)
    tent.do("toll.set", dead=5)
    exported = site.file("lists/a1a.xlsx")
    tent.clock.advance(minutes=20)
    tent.do("toll.set", dead=4, reason="重複計算")
    assert site.take("a1a", exported, apply=True).json["counts"] == {"known": 1}
    assert tent.quick("a1a", "Dead") == 4


def test_a_newer_a4a_replaces_the_row_of_people_who_were_not_itemised(tmp_path_factory):
    ours, theirs = (Site(Tent(tmp_path_factory.mktemp("a4a"), **HERE)) for _ in range(2))
    ours.tent.do("toll.set", evacuated=367)
    theirs.take("a4a", ours.file("lists/a4a.xlsx"), id="first", apply=True)
    ours.tent.do("evacuation.add", place="大直街", actual=454, **HERE)
    theirs.take("a4a", ours.file("lists/a4a.xlsx"), id="second", apply=True)
    assert theirs.tent.form(1)["totals"]["evacuated"] == 454
