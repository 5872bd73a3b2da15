import pytest

from forms.fields import Problem
from state.refusal import Conflict
from state.registers import ZONES
from tests.kit.ground import at, square
from tests.kit.tent import RESCUE, WORKS


@pytest.fixture
def zoned(tent):
    tent.do("zone.rings", RESCUE, id="rings", centre=at(0, 0), hot=20, warm=50, cold=100)
    return tent


def warnings(tent):
    return [(item.text.en, item.urgent) for item in tent.attention("mark:").values()]


def test_a_zone_that_is_reshaped_and_reclassified_is_the_same_zone_with_its_history(tent):
    zone = tent.do("zone.add", RESCUE, kind="hot", outline=square(20))
    tent.do("zone.edit", WORKS, entry=zone, outline=square(30))
    tent.do("zone.edit", entry=zone, kind="warm", reason="支撐完成")
    (entry,) = tent.incident.entries(ZONES)
    versions = [(each.record.kind, list(each.record.outline[2])) for each in entry.versions()]
    assert (entry.id, versions) == (
        zone,
        [("warm", at(30, 30)), ("hot", at(30, 30)), ("hot", at(20, 20))],
    )
    assert tent.lines()[1:] == ["劃定熱區", "調整熱區範圍", "熱區改列為暖區（支撐完成）"]


def test_two_reshapes_clash_but_a_reshape_and_a_new_kind_merge(tent):
    zone = tent.do("zone.add", kind="hot", outline=square(20))
    saw = tent.incident.entry(ZONES, zone).record.typed()
    tent.do("zone.edit", RESCUE, {"outline": saw["outline"]}, entry=zone, outline=square(30))
    tent.do("zone.edit", WORKS, {"kind": "hot"}, entry=zone, kind="warm")
    with pytest.raises(Conflict, match="Outline"):
        tent.do("zone.edit", WORKS, {"outline": saw["outline"]}, entry=zone, outline=square(40))


def test_three_radii_make_three_zones_and_a_circle_can_become_an_outline(zoned):
    zoned.do("zone.edit", entry="rings:hot", outline=square(10))
    zones = zoned.form(2)["map"]["zones"]
    assert [(each["kind"], each["radius"], len(each["outline"])) for each in zones] == [
        ("hot", None, 4),
        ("warm", 50, 0),
        ("cold", 100, 0),
    ]


@pytest.mark.parametrize(
    ("type", "data", "field", "cause"),
    [
        ("zone.add", {"outline": [at(0, 0), at(9, 9), at(9, 0), at(0, 9)]}, "outline", "cross"),
        ("zone.add", {"outline": [at(0, 0), at(9, 9), at(0, 0)]}, "outline", "at least 3"),
        ("zone.add", {"outline": [at(0, 0), "東邊", at(0, 9)]}, "outline.1", "point 2"),
        ("zone.add", {"outline": square(9) * 51}, "outline", "at most 200"),
        ("zone.add", {"centre": at(0, 0)}, "outline", "a centre and a radius"),
        ("zone.rings", {"centre": at(0, 0), "hot": 30, "warm": 30, "cold": 90}, "warm", "exceed"),
        ("mark.add", {"kind": "family_rest", "position": at(0, 0), "width": 5}, "depth", "both"),
        (
            "mark.add",
            {"kind": "team", "position": at(0, 0), "subject_id": "x"},
            "subject_id",
            "no such",
        ),
        (
            "site_plan.add",
            {"position": at(0, 0), "width": 5, "picture_id": "x"},
            "picture_id",
            "uploaded",
        ),
    ],
)
def test_a_bad_shape_is_refused_with_its_field_and_cause(tent, type, data, field, cause):
    with pytest.raises(Problem, match=cause) as refusal:
        tent.do(type, **({"kind": "hot"} if type == "zone.add" else {}), **data)
    assert refusal.value.field == field


def test_a_work_area_gets_the_regulations_size_unless_given_another(tent):
    for kind in ("decontamination", "coordination", "open_large", "emergency_medical"):
        tent.do("mark.add", kind=kind, position=at(0, 0))
    tent.do("mark.add", kind="media", position=at(0, 0), width=12, depth=10)
    sizes = [(mark["width"], mark["depth"]) for mark in tent.board("map")["marks"]]
    assert sizes == [(18, 16), (40, 20), (100, 100), (None, None), (12, 10)]


@pytest.mark.parametrize(
    ("kind", "east", "expected"),
    [
        ("post", 75, []),
        ("post", 10, [("Command post is in the hot zone, and belongs in the cold zone", True)]),
        ("post", 101, [("Command post is outside the cold zone", False)]),
        ("media", 55, []),
        # Its middle is in the cold zone, but it is 9 m wide.
        ("media", 54, [("Media is in the warm zone, and belongs in the cold zone", True)]),
        ("crew_rest", 95, [("Crew rest is outside the cold zone", False)]),
        ("family_rest", 49, [("Families is in the warm zone, and belongs in the cold zone", True)]),
        ("decontamination", 35, []),
    ],
)
def test_what_belongs_in_the_cold_zone_is_warned_of_and_never_refused(zoned, kind, east, expected):
    zoned.do("mark.add", kind=kind, position=at(east, 0))
    assert warnings(zoned) == expected


def test_a_zone_that_grows_over_the_post_raises_the_warning_and_moving_the_post_ends_it(zoned):
    zoned.do("mark.add", kind="post", position=at(60, 0))
    zoned.do("zone.edit", entry="rings:warm", radius=70)
    assert len(warnings(zoned)) == 1
    zoned.do("mark.add", kind="post", position=at(80, 0))
    assert (warnings(zoned), len(zoned.board("map")["marks"])) == ([], 1)


def test_a_team_in_the_hot_zone_needs_an_entry_record(zoned):
    unit = zoned.check_in("消防局")
    zoned.do("mark.add", kind="team", subject_id=unit, position=at(5, 5))
    assert warnings(zoned) == [("消防局 is in the hot zone with no entry record", True)]
    zoned.do("crew.add", unit="消防局", people=4)
    assert warnings(zoned) == []


def test_a_crews_mark_leaves_the_hot_zone_with_it_and_warns_if_it_is_put_back(zoned):
    crew = zoned.do("crew.add", unit="消防局", name="一組", people=4)
    zoned.do("mark.add", kind="team", subject_id=crew, position=at(5, 5))
    zoned.clock.advance(minutes=20)
    zoned.do("crew.exit", entry=crew)
    assert zoned.board("map")["marks"] == []
    zoned.clock.advance(minutes=1)
    zoned.do("mark.add", kind="team", subject_id=crew, position=at(5, 5))
    assert warnings(zoned) == [("一組 is in the hot zone with no entry record", True)]


def test_a_sites_mark_follows_form_3(tent):
    site = tent.do("site.add", place="A 棟")
    tent.do("mark.add", kind="site", subject_id=site, position="302552 2771114")
    tent.do("site.edit", entry=site, place="甲棟")
    (mark,) = tent.board("map")["marks"]
    assert (mark["name"], mark["twd97"]) == ("甲棟", "302552, 2771114")
    tent.do("site.strike", entry=site)
    assert tent.board("map")["marks"] == []


def test_a_hot_zone_that_grows_over_a_resting_crew_warns(zoned):
    crew = zoned.do("crew.add", unit="消防局", name="一組", people=4)
    zoned.do("mark.add", kind="team", subject_id=crew, position=at(30, 0))
    zoned.clock.advance(minutes=20)
    zoned.do("crew.exit", entry=crew)
    zoned.clock.advance(minutes=1)
    zoned.do("zone.edit", entry="rings:hot", radius=40)
    assert len(warnings(zoned)) == 1


def test_an_outline_that_doubles_back_does_not_take_the_map_down(tent):
    sliver = [[25.0471, 121.52], [25.0474, 121.5203], [25.0473, 121.5202], [25.0472, 121.5202]]
    for outline in ([[25.0473, 121.52], [25.0474, 121.5201], [25.047, 121.52]], sliver):
        tent.do("zone.add", kind="cold", outline=outline)
    tent.do("mark.add", kind="post", position=[25.0464, 121.5204])
    assert warnings(tent) == [("Command post is outside the cold zone", False)]
