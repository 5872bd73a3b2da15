"""Reading KML, KMZ, GPX and GeoJSON into shapes, and their points into a table."""

import json
import math
import random
import tracemalloc
import zipfile
from contextlib import suppress

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from dashboard.exchange.maps.fitting import candidates_of
from dashboard.exchange.maps.points import points_grid
from dashboard.exchange.maps.simplifying import simplified
from dashboard.exchange.tables import grids_of
from forms.fields import Problem
from forms.fields.coordinates import Point
from forms.scene.geometry import Plane
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices
from tests.kit.ground import LAT, LON, at, square
from tests.kit.map_files import (
    MY_MAP,
    fixes,
    gpx,
    kml,
    kmz,
    line,
    link,
    placemark,
    point,
    polygon,
    track,
)
from tests.kit.tent import taipei

NOW = taipei(20, 9)
ONE_POINT = kml(placemark("甲收容所", point(at(0, 0))))


def read(data):
    return candidates_of(data, NOW)


def remarks(candidate):
    return " | ".join(each.en for each in candidate.remarks)


def points(*places):
    return tuple(Point(*each) for each in places)


@pytest.mark.parametrize(
    "data",
    [
        MY_MAP,
        kmz({"images/icon-1.png": b"png", "doc.kml": MY_MAP, "__MACOSX/._doc.kml": b"\0"}),
        kmz({"doc.kml": kml(link("files/layer.kml")), "files/layer.kml": MY_MAP}),
        MY_MAP.decode().encode("utf-16"),
        MY_MAP.decode().replace("UTF-8", "Big5").encode("cp950"),
    ],
    ids=["kml", "kmz", "linked inside the kmz", "utf-16", "big5"],
)
def test_a_map_from_my_maps_gives_each_part_and_says_what_is_lost(data):
    water, tokyo, area, north, south, picture = read(data)
    assert water.shapes["note"].name == "水源 <b>A&B</b>"
    assert water.shapes["note"].position == Point(*at(80, 0))
    assert (water.feature.folder, water.feature.description) == ("據點", "消防栓&水池")
    assert area.shapes["warm"].outline == points(*square(40))
    assert area.shapes["cordon"].path == points(*square(40), square(40)[0])
    assert "holes (1) are not kept" in remarks(area)
    assert north.shapes["cordon"].path == points(at(0, 60), at(30, 60))
    assert south.shapes["detour"].path == points(at(0, -60), at(30, -60))
    assert tokyo.shapes == picture.shapes == {}
    assert "not in Taiwan" in remarks(tokyo)
    assert "Site plan" in remarks(picture)


def test_a_gps_file_gives_waypoints_routes_and_each_segment_of_a_track():
    waypoint = f'<wpt lat="{LAT}" lon="{LON}"><name>001</name><cmt>背包</cmt></wpt>'
    route = f"<rte><name>進入</name>{fixes('rtept', [at(0, 0), at(9, 9)])}</rte>"
    walked = track("一組", [at(0, 0), at(0, 0), at(5, 0)], [at(50, 0), at(60, 0)], [at(70, 0)])
    found, way, first, second, lone = read(gpx(waypoint, route, walked))
    assert (found.shapes["note"].position, found.feature.description) == ((LAT, LON), "背包")
    assert way.shapes["detour"].path == points(at(0, 0), at(9, 9))
    assert first.shapes["detour"].path == points(at(0, 0), at(5, 0))
    assert second.shapes["detour"].path == points(at(50, 0), at(60, 0))
    assert remarks(lone) == "a line needs at least 2 points"


def test_googles_own_kind_of_track_and_spaces_beside_commas_are_read():
    coords = "<gx:coord>121.5 25 9</gx:coord><gx:coord/><gx:coord>121.6 25.1 9</gx:coord>"
    spaced = "<LineString><coordinates>121.5, 25, 0 121.6 ,25.1</coordinates></LineString>"
    tracks = f"<gx:MultiTrack><gx:Track>{coords}</gx:Track></gx:MultiTrack>"
    found = read(kml(placemark("甲", tracks), placemark("乙", spaced)))
    assert [each.shapes["cordon"].path for each in found] == [((25, 121.5), (25.1, 121.6))] * 2


def test_a_track_of_thousands_of_points_keeps_its_ends_and_its_one_detour():
    walk = [at(step / 5, 300 if step == 3001 else math.sin(step / 90)) for step in range(8000)]
    (walked,) = read(gpx(track("一組", walk)))
    path = walked.shapes["detour"].path
    assert (path[0], path[-1]) == points(walk[0], walk[-1])
    assert Point(*walk[3001]) in path
    assert remarks(walked) == "simplified from 8,000 points to 200, and off by at most 1 m"


@given(st.integers(), st.integers(3, 30))
def test_no_point_lies_further_from_a_simplified_line_than_is_stated(seed, most):
    dice = random.Random(seed)
    walk = points(*(at(dice.randint(0, 9) * 30, dice.randint(0, 9) * 30) for _ in range(60)))
    kept, metres = simplified(walk, most)
    plane = Plane(walk[0])
    drawn = shapely.LineString([plane.metres(each) for each in kept])
    assert len(kept) <= most
    assert max(drawn.distance(plane.dot(each)) for each in walk) <= metres + 1e-6


@pytest.mark.parametrize(("corners", "kept"), [(200, 200), (3000, 199)])
def test_an_outline_is_simplified_only_past_what_a_zone_holds(corners, kept):
    turns = (math.tau * each / corners for each in range(corners))
    ring = [at(900 * math.cos(each), 900 * math.sin(each)) for each in turns]
    (area,) = read(kml(placemark("圈", polygon(ring))))
    assert len(area.shapes["cold"].outline) == kept
    assert ("simplified" in remarks(area)) == (kept < corners)


def test_an_area_whose_edges_cross_can_only_be_a_line_and_a_long_name_is_cut():
    (bow,) = read(kml(placemark("長" * 50, polygon([at(0, 0), at(9, 9), at(9, 0), at(0, 9)]))))
    assert not bow.shapes.keys() & {"hot", "warm", "cold"}
    assert bow.shapes["cordon"].name == "長" * 39 + "…"
    assert remarks(bow).endswith("its edges cross, so it cannot be a zone")


@pytest.mark.parametrize(
    ("geometry", "why"),
    [
        ("<address>示範路1號</address>", "it has no coordinates"),
        ("<Point><coordinates>nan,25</coordinates></Point>", "its coordinates are not numbers"),
        ("<Point><coordinates>121,52,25,04</coordinates></Point>", "are not numbers"),
        (line(at(0, 0), [0, 0], at(9, 9)), 'point 2: "[0.0, 0.0]" is not in Taiwan'),
        (polygon([at(0, 0), at(9, 9)]), "an area needs at least 3 points"),
    ],
)
def test_one_bad_shape_is_left_out_with_its_reason_and_the_rest_are_read(geometry, why):
    bad, good = read(kml(placemark("壞", geometry), placemark("好", point(at(0, 0)))))
    assert (bad.shapes, good.kind) == ({}, "note")
    assert why in remarks(bad)


def test_other_programs_geojson_is_read_part_by_part():
    ring = [[lon, lat, 5] for lat, lon in [*square(9), square(9)[0]]]
    parts = [
        {"type": "MultiPolygon", "coordinates": [[ring, ring]]},
        {"type": "MultiPoint", "coordinates": [[LON, LAT]]},
    ]
    geometry = {"type": "GeometryCollection", "geometries": parts}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"Name": "甲", "kind": "hot"}}
    area, pin = read(json.dumps({"type": "FeatureCollection", "features": [feature]}).encode())
    assert (area.kind, area.feature.holes, area.shapes["hot"].name) == (None, 1, "甲")
    assert pin.shapes["note"].position == (LAT, LON)


ENTITIES = b'<!DOCTYPE kml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><kml><name>&b;</name></kml>'
REFUSED = {
    "only a network link": kmz({"doc.kml": kml(link("layers/elsewhere.kml"))}),
    "DOCTYPE or entities": ENTITIES,
    "entities is refused": kmz({"doc.kml": ENTITIES.decode().encode("utf-16")}),
    "not well-formed": MY_MAP[:-30],
    "ZIP is damaged": kmz({"doc.kml": MY_MAP})[:-30],
    "not packed as a KMZ is": kmz({"doc.kml": MY_MAP}, zipfile.ZIP_BZIP2),
    "may unpack to at most 4 MB": kmz({f"{n}.kml": b" " * (1 << 20) for n in range(5)}),
    "may hold 5,000 files": kmz({str(n): b"" for n in range(5001)}),
    "holds no KML": kmz({"xl/workbook.xml": b""}),
    "a web page": b"<!DOCTYPE html><html></html>",
    "<alert> document": b"<alert/>",
    "not KML, KMZ, GPX or GeoJSON": b"name,lat,lon",
    "not GeoJSON": b"[1]",
    "TWD67": b'{"features": [], "crs": {"properties": {"name": "EPSG:3828"}}}',
    "nests too deeply": b"[" * 200_000,
    "no points, lines or areas": kml(),
    "at most 500 points": gpx(fixes("wpt", [at(0, 0)] * 501)),
}


@pytest.mark.parametrize("why", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(why):
    with pytest.raises(Problem, match=why) as refusal:
        read(REFUSED[why])
    assert refusal.value.field == "file"


def test_a_zip_bomb_is_refused_without_being_unpacked():
    bomb = kmz({"doc.kml": b" " * (80 << 20)})
    tracemalloc.start()
    with pytest.raises(Problem, match="unpack"):
        read(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 << 20


@given(
    st.sampled_from([MY_MAP, kmz({"doc.kml": MY_MAP}), gpx(track("甲", square(9)))]),
    st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 255)), max_size=3),
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data, damage):
    data = bytearray(data)
    for place, byte in damage:
        data[place % len(data)] = byte
    for reader in (read, points_grid):
        with suppress(Problem):
            reader(bytes(data))


@given(
    st.sampled_from(["Point", "LineString", "Polygon", "MultiPolygon", "GeometryCollection", [1]]),
    st.recursive(st.sampled_from([121.5, 25, 25.1, None, "x", 10**400, {}]), st.lists),
)
def test_any_nesting_of_coordinates_gives_valid_shapes_or_a_reason(kind, inside):
    geometry = {"type": kind, "coordinates": inside, "geometries": inside}
    for each in read(json.dumps(geometry).encode()):
        assert each.shapes or each.remarks
        for shape in each.shapes.values():
            shape.check()


def places(data):
    return read_table(grids_of(data), IMPORTABLES["places"], NOW, Choices())


@pytest.mark.parametrize(
    "data",
    [
        ONE_POINT,
        kmz({"doc.kml": ONE_POINT}),
        gpx(f'<wpt lat="{LAT}" lon="{LON}"><name>甲收容所</name></wpt>'),
    ],
    ids=["kml", "kmz", "gpx"],
)
def test_a_files_points_are_read_as_places(data):
    reading = places(data)
    assert [(row.record.name, row.record.position) for row in reading.rows] == [
        ("甲收容所", (LAT, LON))
    ]
    assert reading.notes == []


def test_extended_data_becomes_columns_and_a_private_one_stays_out_of_the_details():
    reading = places(MY_MAP)
    water = reading.rows[0].record
    assert (water.contact, water.details) == ("王○明", "消防栓&水池")
    assert {note.row for note in reading.notes} >= {2, 3, 4, 5}


def test_other_formats_are_left_to_the_table_reader_and_a_map_without_points_says_so():
    for data in (b"name\n<kml>", b"<html></html>", kmz({"content.xml": b""}), b"PK\x03\x04"):
        assert points_grid(data) is None
    with pytest.raises(Problem, match="on the Map page"):
        points_grid(gpx(track("甲", square(9))))
