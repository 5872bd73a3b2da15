from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod, Transformer

from forms.fields import Problem
from forms.fields.coordinates import Point, read_point, twd97, wgs84
from forms.fields.twd97 import from_grid, to_grid
from forms.scene.geometry import rectangle

REGISTERED = Transformer.from_crs(4326, 3826, always_xy=True)
HUASHAN = (25.04727, 121.52082)
points = st.builds(Point.rounded, st.floats(21.9, 25.3), st.floats(120.05, 122))


@pytest.mark.parametrize(
    "typed",
    [
        "25.04727, 121.52082",
        "121.52082 25.04727",
        "25.04727,121.52082",
        "２５．０４７２７，１２１．５２０８２",
        "(25.04727\t121.52082)\n",
        "WGS84 N25.04727° E121.52082°",
        "東經121.52082、北緯25.04727",
        "25°02'50.2\"N 121°31'15.0\"E",
        "121°31′15″ 25°2′50.2″",
        "北緯25度2分50.2秒 東經121度31分15秒",
        "25°02.836' 121°31.249'",
        "302552, 2771114",
        "2771114.3 302552.1",
        "TWD97 X: 302,552 Y: 2,771,114",
        "302552,2771114",
        "EPSG:3826 302552 2771114",
        [25.04727, 121.52082],
        [2771114, 302552],
        "https://www.google.com/maps/@25.04727,121.52082,17z",
        "https://www.google.com/maps/place/x/@25.1,121.6,17z/data=!3m1!8m2!3d25.04727!4d121.52082",
        "在這裡 https://maps.google.com/?q=25.04727%2C+121.52082&ll=25.2,121.7",
        "https://www.google.com/maps/search/25.04727,+121.52082/@25.1,121.6,17z",
        "https://www.openstreetmap.org/?mlat=25.04727&mlon=121.52082#map=12/25.1/121.6",
        "https://www.openstreetmap.org/#map=18/25.04727/121.52082",
        "https://maps.apple.com/?ll=25.04727,121.52082&q=Pin",
        "https://maps.nlsc.gov.tw/go/121.52082/25.04727/17",
        "N 25° 02.836 E 121° 31.249",
        "25.047270, 121.520820 (TWD97 302552, 2771114)",
        "WGS84 25.047270, 121.520820\nTWD97 302552, 2771114",
        "https://maps.apple.com/?sll=25.1,121.6&ll=25.04727,121.52082",
        "https://www.google.com/maps/place/25%C2%B002'50.2%22N+121%C2%B031'15.0%22E/@25.1,121.6,9z",
        "geo:25.04727,121.52082;u=10",
    ],
)
def test_a_position_is_read_however_it_was_pasted(typed):
    assert read_point(typed) == pytest.approx(HUASHAN, abs=2e-5)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("https://maps.app.goo.gl/AbC123", "short links"),
        ("https://www.google.com/maps/dir/25.1,121.6/25.04727,121.52082", "directions"),
        ("25.04727", "not a position"),
        ("25.04727, 121.52082, 17", "not a position"),
        ("25,04727 121,52082", "not a position"),
        ("2.504727, 121.52082", "not in Taiwan"),
        ("-25.04727, 121.52082", "not in Taiwan"),
        ("25.04727 S 121.52082 E", "not in Taiwan"),
        ("302552, 277113", "not in Taiwan"),
        ("25°75'10\" 121°31'15\"", "under 60"),
        ("TWD67 301724, 2771336", "TWD67"),
        ([True, 121.5], "not a position"),
        ([float("nan"), 121.5], "not a position"),
        ([10**400, 121.5], "not a position"),
        ("9" * 3000, "not a position"),
    ],
)
def test_what_is_not_a_position_is_refused_with_its_cause(typed, cause):
    with pytest.raises(Problem, match=cause):
        read_point(typed)


@given(points)
def test_what_is_shown_reads_back_in_either_system_and_order(point):
    assert read_point(wgs84(point)) == point
    east, north = twd97(point).split(", ")
    assert read_point(f"{north} {east}") == pytest.approx(tuple(point), abs=1e-5)


@given(points)
def test_twd97_agrees_with_pyproj_to_a_centimetre_both_ways(point):
    grid = REGISTERED.transform(point.lon, point.lat)
    assert to_grid(*point) == pytest.approx(grid, abs=0.01)
    assert from_grid(*grid) == pytest.approx(tuple(point), abs=1e-7)


@given(st.text("0123456789.,°'\" NE度分/:@=?-geo", max_size=40))
def test_any_text_is_refused_or_is_a_place_in_taiwan(text):
    with suppress(Problem):
        lat, lon = read_point(text)
        assert (20 < lat < 27, 116 < lon < 123) == (True, True)


@given(points, st.integers(3, 400), st.integers(3, 400), st.integers(0, 359))
def test_a_rectangle_has_its_size_and_its_bearing_on_the_ellipsoid(centre, width, depth, turned):
    left, right, bottom, _ = rectangle(centre, width, depth, turned)
    bearing, _, across = Geod(ellps="WGS84").inv(left.lon, left.lat, right.lon, right.lat)
    down = Geod(ellps="WGS84").inv(right.lon, right.lat, bottom.lon, bottom.lat)[2]
    assert (across, down) == pytest.approx((width, depth), abs=0.2)
    assert (bearing - turned) % 360 == pytest.approx(90, abs=3)
