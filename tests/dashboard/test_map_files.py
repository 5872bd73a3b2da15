"""Importing a map file, undoing that, and exporting the scene, through the API."""

import json
from urllib.parse import unquote

import pytest
import shapely
from lxml import etree
from pyproj import Geod

from dashboard.exchange.maps.points import points_grid
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices
from state.registers import MARKS, ROUTES, ZONES
from state.scene.map_files import MAP_FILES
from tests.kit.examples import PHONE
from tests.kit.ground import LAT, LON, at, square
from tests.kit.map_files import MY_MAP, kml, placemark, point, take_map
from tests.kit.site import Site

CHOICES = {"area": "warm", "line": "cordon", "5": "detour"}
FORMATS = pytest.mark.parametrize("suffix", ["kml", "geojson"])


def drawn(tent):
    records = (each for one in (ZONES, ROUTES, MARKS) for each in tent.incident.records(one))
    return [each.model_dump(exclude={"placed_at", "subject_id"}) for each in records]


def kinds(tent):
    return [each["kind"] for each in drawn(tent)]


def bring(site, data=MY_MAP, kinds=CHOICES):
    reply = take_map(site, data, apply=True, kinds=kinds, file="搜救.kml")
    assert reply.status_code == 200, reply.json
    return reply.json


def undo(tent):
    tent.do("map_file.undo", entry=tent.incident.entries(MAP_FILES)[-1].id)


def draw_a_scene(tent):
    tent.do("zone.rings", centre=at(0, 0), hot=1, warm=100, cold=20_000)
    tent.do("zone.add", kind="hot", name="熱區 <&> 北側", outline=square(30)[::-1])
    tent.do("route.add", kind="cordon", path=[*square(30), square(30)[0]])
    tent.do("route.add", kind="detour", name="=改道", path=[at(0, 200), at(90, 210)])
    tent.do("mark.add", kind="post", position=at(150, 0))
    tent.do("mark.add", kind="media", position=at(150, 0), turned=30)
    tent.do("mark.add", kind="family_rest", position=at(150, 0))
    tent.do("mark.add", kind="note", name="]]>瓦斯　外洩", position=at(9, 9))


def test_a_preview_lists_everything_and_stores_nothing(site, tent):
    seq, answer = tent.incident.seq, take_map(site, MY_MAP).json
    assert [(each["name"], each["outcome"]) for each in answer["items"]] == [
        ("水源 <b>A&B</b>", "added"),
        ("東京", "left_out"),
        ("熱區", "undecided"),
        ("路障", "undecided"),
        ("路障", "undecided"),
        ("空拍", "left_out"),
    ]
    assert "Descriptions" in answer["notice"]
    assert tent.incident.seq == seq


def test_an_area_is_no_zone_until_a_person_says_so_even_if_it_is_called_one(site, tent):
    reply = take_map(site, MY_MAP, apply=True, kinds={"line": "cordon"})
    assert (reply.status_code, drawn(tent)) == (409, [])
    assert reply.json["error"]["message"].startswith('Item 3, "熱區": choose what it is')
    bring(site, kinds={"line": "cordon", "area": "none"})
    assert kinds(tent) == ["cordon", "cordon", "note"]


@pytest.mark.parametrize("chosen", [{"1": "hot"}, {"3": "post"}, {"areas": "hot"}, []])
def test_a_choice_that_makes_no_sense_is_refused(site, chosen):
    assert take_map(site, MY_MAP, kinds=chosen).status_code == 400


def test_an_import_is_one_event_with_one_line_in_the_log(site, tent):
    seq, lines = tent.incident.seq, len(tent.lines())
    assert bring(site)["seq"] == tent.incident.seq == seq + 1
    assert kinds(tent) == ["warm", "cordon", "detour", "note"]
    assert tent.lines()[lines:] == ["匯入地圖檔「搜救.kml」：暖區 1、封鎖線 1、替代道路 1、標示 1"]


def test_the_same_file_adds_nothing_even_after_its_shapes_were_changed_or_removed(site, tent):
    bring(site)
    zone, route, mark = (tent.incident.entries(each)[0].id for each in (ZONES, ROUTES, MARKS))
    tent.do("zone.edit", entry=zone, kind="hot", outline=square(50))
    tent.do("mark.edit", entry=mark, name="水池", position=at(85, 0))
    tent.do("route.strike", entry=route)
    seq = tent.incident.seq
    for chosen in ({}, CHOICES, {"area": "cordon", "point": "site"}):
        assert bring(site, kinds=chosen)["counts"] == {"known": 4, "left_out": 2}
    assert tent.incident.seq == seq


def test_tracks_and_search_areas_can_come_in_as_plain_lines(site, tent):
    bring(site, kinds={"line": "plain", "area": "plain"})
    assert kinds(tent) == ["plain", "plain", "plain", "note"]
    assert site.file("forms/2.pdf").startswith(b"%PDF")


def test_the_command_itself_adds_nothing_twice(tent):
    mark = {"kind": "note", "name": "水源", "position": at(0, 0)}
    for _ in range(2):
        tent.do("map_file.import", marks=[mark, mark])
    assert (kinds(tent), len(tent.incident.entries(MAP_FILES))) == (["note"], 1)


def test_undoing_removes_what_nobody_changed_and_the_file_can_come_in_again(site, tent):
    tent.do("mark.add", kind="post", position=at(200, 0))
    bring(site)
    tent.do("zone.edit", entry=tent.incident.entries(ZONES)[0].id, kind="hot")
    undo(tent)
    assert kinds(tent) == ["hot", "post"]
    assert tent.lines()[-1].endswith("移除封鎖線 1、替代道路 1、標示 1，其後修改過的 1 項保留")
    assert bring(site)["counts"] == {"added": 3, "known": 1, "left_out": 2}


def test_a_second_pin_for_the_post_or_a_team_becomes_a_label(site, tent):
    tent.do("mark.add", kind="post", position=at(200, 0))
    tent.do("mark.add", kind="team", subject_id=tent.check_in("特搜隊"), position=at(210, 0))
    file = kml(*(placemark(name, point(at(0, 0))) for name in ("", "特搜隊", "國軍")))
    chosen = {"1": "post", "point": "team"}
    assert "becomes a label" in bring(site, file, chosen)["items"][1]["remarks"][0]
    assert kinds(tent) == ["post", "team", "note", "note", "team"]
    assert bring(site, file, chosen)["counts"] == {"known": 3}


@FORMATS
@pytest.mark.parametrize("lang", ["zh", "en"])
def test_an_export_reads_back_as_the_same_scene(site, tent, suffix, lang):
    draw_a_scene(tent)
    file = site.get(f"{site.api}/map.{suffix}", **{"Accept-Language": lang}).data
    assert bring(site, file, {})["counts"] == {"known": 10}
    other = tent.beside(name="另一處")
    answer = bring(Site(other), file, {"area": "cold"})
    assert not any(each["remarks"] for each in answer["items"])
    assert bring(Site(other), file, {})["counts"] == {"known": 10}
    here, there = drawn(tent), drawn(other)
    assert set(here[3].pop("outline")) == set(there[3].pop("outline"))
    assert here == there


def test_a_circle_that_was_reshaped_elsewhere_comes_back_as_its_new_outline(site, tent):
    tent.do("zone.add", kind="hot", centre=at(0, 0), radius=50)
    file = json.loads(site.file("map.geojson"))
    file["features"][0]["geometry"]["coordinates"][0][32] = at(0, 90)[::-1]
    bring(site, json.dumps(file).encode(), {})
    reshaped = tent.incident.records(ZONES)[1]
    assert (reshaped.radius, reshaped.outline[32]) == (None, tuple(at(0, 90)))


def test_geojson_keeps_to_rfc_7946_and_its_circles_are_true(site, tent):
    draw_a_scene(tent)
    reply = site.get(f"{site.api}/map.geojson")
    features = reply.json["features"]
    assert reply.mimetype == "application/geo+json"
    rings = [e["geometry"]["coordinates"][0] for e in features if "fill" in e["properties"]]
    assert len(rings) == 5
    for ring in rings:
        assert ring[0] == ring[-1]
        assert shapely.Polygon(ring).is_valid
        assert shapely.LinearRing(ring).is_ccw
    for lon, lat in rings[1]:
        assert Geod(ellps="WGS84").inv(LON, LAT, lon, lat)[2] == pytest.approx(100, abs=0.1)
    warm = features[1]["properties"]
    assert (warm["name"], warm["post_kind"], warm["fill"]) == ("暖區", "warm", "#f0d24a")
    assert features[6]["geometry"] == {"type": "Point", "coordinates": at(150, 0)[::-1]}


def test_kml_has_folders_and_a_style_for_each_kind_in_kmls_order_of_colours(site, tent):
    draw_a_scene(tent)
    tent.do("mark.add", kind="note", name="怪\uffff字", position=at(1, 1))
    root = etree.fromstring(site.file("map.kml"))
    assert root.tag == "{http://www.opengis.net/kml/2.2}kml"
    folders = [each.text for each in root.iterfind(".//{*}Folder/{*}name")]
    assert folders == ["警戒區", "線段", "標示"]
    assert root.findtext(".//{*}Style[@id='hot']/{*}PolyStyle/{*}color") == "403d8aff"
    styles = {f"#{each.get('id')}" for each in root.iter("{*}Style")}
    assert {each.text for each in root.iter("{*}styleUrl")} == styles


@FORMATS
def test_an_export_holds_only_what_its_reader_may_see_and_what_the_map_shows(site, tent, suffix):
    tent.do("casualty.add", name="歐陽○芳", status="missing")
    tent.do("mark.add", kind="note", name=f"歐陽○芳家 {PHONE}", position=at(0, 0))
    unit = tent.check_in("已撤離的隊")
    tent.do("mark.add", kind="team", subject_id=unit, position=at(9, 0))
    tent.do("unit.leave", entry=unit)
    for role, cleared in (("planning", True), ("eoc", False), ("wall", False)):
        text = site.file(f"map.{suffix}", role).decode()
        assert (PHONE in text, "歐陽" in text, "已撤離" in text) == (cleared, cleared, False)


@FORMATS
def test_a_drills_export_says_so_everywhere_and_stays_out_of_a_real_incident(site, tent, suffix):
    drill, another = (tent.beside(name=name, drill=True) for name in ("甲", "乙"))
    draw_a_scene(drill)
    reply = (drilling := Site(drill)).get(f"{drilling.api}/map.{suffix}")
    assert "演練" in unquote(reply.headers["Content-Disposition"])
    assert reply.text.count("【演練】") == 11  # the title and ten shapes
    assert take_map(site, reply.data).status_code == 409
    bring(Site(another), reply.data, {})
    assert [each["name"] for each in drawn(another)] == [each["name"] for each in drawn(drill)]


def test_a_drills_points_are_a_drills_to_the_table_reader_too(tent):
    drill = tent.beside(name="甲", drill=True)
    drill.do("mark.add", kind="post", position=at(0, 0))
    grid = points_grid(Site(drill).file("map.kml"))
    assert read_table([grid], IMPORTABLES["places"], tent.clock(), Choices()).drill
