import gzip
import json
import zlib
from pathlib import Path

import pytest

from dashboard.cli import run
from dashboard.exchange.basemap import Basemap
from tests.kit.ground import mbtiles, photo, tile_at, vector_tile
from tests.kit.site import Site

TAIPEI = Path(__file__).parents[4] / "shared/data/basemap/taipei.mbtiles"
TILE = tile_at(14)
ADDRESS = "/api/v1/basemap/{}/{}/{}".format(*TILE)
LINE, SQUARE = "LINESTRING (0 100, 2000 100)", "POLYGON ((0 0, 0 50, 50 50, 50 0, 0 0))"


def decoded(path):
    return json.loads(gzip.decompress(Basemap(path).decoded(*TILE)))


def test_raster_tiles_are_served_by_their_rows_from_the_north_with_their_credit(tent, tmp_path):
    tile, credit = photo(kind="PNG"), '<a href="http://x.test">&copy; 某單位</a>'
    basemap = Basemap(mbtiles(tmp_path / "地圖 #1?.mbtiles", {TILE: tile}, attribution=credit))
    site = Site(tent, basemap=basemap)
    reply = site.get(ADDRESS, "wall")
    assert (reply.mimetype, reply.data) == ("image/png", tile)
    assert basemap.description()["attribution"] == "© 某單位"
    for missing in ("14/1/1", "99/0/0", f"14/{10**30}/1"):
        assert site.get(f"/api/v1/basemap/{missing}").status_code == 204


@pytest.mark.parametrize("pack", [gzip.compress, zlib.compress, bytes])
@pytest.mark.parametrize(
    ("layer", "kind"), [("road", "highway"), ("transportation", "class"), ("streets", "kind")]
)
def test_vector_tiles_of_the_common_schemas_give_the_same_streets(tmp_path, layer, kind, pack):
    streets = [(LINE, {kind: "primary", "name": "演練路"}), (LINE, {kind: "rail"})]
    data = vector_tile({layer: streets, "building": [(SQUARE, {})]}, extent=2048, pack=pack)
    tile = decoded(mbtiles(tmp_path / "v.mbtiles", {TILE: data}))
    assert tile["streets"] == [{"line": [0, 200, 4000, 200], "name": "演練路", "width": 13}]
    assert sorted(set(tile["buildings"][0]["rings"][0])) == [0, 100]


def test_a_damaged_tile_leaves_a_gap_and_the_rest_is_served(tent, tmp_path):
    sound, bomb = vector_tile({"water": [(SQUARE, {})]}), gzip.compress(bytes(40 << 20), 1)
    tiles = {TILE: sound, (14, 1, 1): sound[:20], (14, 2, 2): bomb}
    site = Site(tent, basemap=Basemap(mbtiles(tmp_path / "v.mbtiles", tiles)))
    assert [site.get(f"/api/v1/basemap/14/{n}/{n}").status_code for n in (1, 2)] == [204, 204]
    assert len(site.get(ADDRESS).json["water"]) == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "there is no such file"),
        (lambda path: path.write_text("name,lat,lon\n" * 99), "not an MBTiles file"),
        (lambda path: mbtiles(path, {}), "holds no tiles"),
        (lambda path: mbtiles(path, {TILE: b"GIF89a......"}), "neither PNG"),
    ],
)
def test_serve_stops_on_a_basemap_that_it_cannot_read_and_says_why(tmp_path, capsys, make, cause):
    make(tmp_path / "map")
    assert run(["serve", "--data", str(tmp_path), "--basemap", str(tmp_path / "map")]) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("online", [False, True])
def test_pages_load_online_tiles_only_if_asked_to_and_only_from_the_post(tent, online):
    reply = Site(tent, online_tiles=online).call("page", "path", None)
    assert ("online-tiles" in reply.text, "nlsc.gov.tw" in reply.text) == (online, False)
    assert "img-src 'self' data:;" in reply.headers["Content-Security-Policy"]


@pytest.mark.skipif(not TAIPEI.exists(), reason="the shared Taipei tiles are not here")
def test_the_real_taipei_tiles_give_streets_buildings_water_and_names():
    tile = decoded(TAIPEI)
    assert "北平東路" in {street["name"] for street in tile["streets"]}
    assert (len(tile["buildings"]) > 1000, len(tile["water"]) > 0) == (True, True)
    assert any("華山分隊" in each["name"] for each in tile["names"] + tile["buildings"])
    assert Basemap(TAIPEI).description()["attribution"] == "© OpenStreetMap contributors"
