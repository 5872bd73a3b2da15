import gzip
import json
import random
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
from pmtiles.convert import mbtiles_to_pmtiles
from pmtiles.tile import (
    Compression,
    Entry,
    TileType,
    serialize_directory,
    serialize_header,
    zxy_to_tileid,
)

from dashboard.exchange.basemap import Basemap, UnreadableBasemap
from tests.kit.ground import mbtiles, photo, tile_at, vector_tile
from tests.kit.site import Site

TAIPEI = Path(__file__).parents[4] / "shared/data/basemap/taipei.mbtiles"
TILE = tile_at(14)
PNG = photo(kind="PNG")
TILES = {(12 + n % 3, 3000 + n, 1700 + n): PNG + bytes([n]) for n in range(9)}


def pmtiles(path, tiles=TILES, *, packed=True, levels=0, **header):
    """Writes a PMTiles file with so many levels of leaf directories, of two entries each."""
    pack = gzip.compress if packed else bytes

    def directory(entries):
        return pack(gzip.decompress(serialize_directory(entries)))

    entries, data, leaves = [], b"", b""
    for tile_id, tile in sorted((zxy_to_tileid(*at), tile) for at, tile in tiles.items()):
        entries.append(Entry(tile_id, len(data), len(tile), 1))
        data += tile
    for _ in range(levels):
        below, entries = entries, []
        for start in range(0, len(below), 2):
            leaf = directory(below[start : start + 2])
            entries.append(Entry(below[start].tile_id, len(leaves), len(leaf), 0))
            leaves += leaf
    about = pack(json.dumps({"attribution": "<b>&copy; 某單位</b>", "name": None}).encode())
    parts = {
        "root": directory(entries),
        "metadata": about,
        "leaf_directory": leaves,
        "tile_data": data,
    }
    fields, offset = {}, 127
    for name, part in parts.items():
        fields |= {f"{name}_offset": offset, f"{name}_length": len(part)}
        offset += len(part)
    fields |= {
        "clustered": True,
        "internal_compression": Compression.GZIP if packed else Compression.NONE,
        "tile_compression": Compression.NONE,
        "tile_type": TileType.PNG,
        "min_zoom": 12,
        "max_zoom": 14,
    }
    path.write_bytes(serialize_header(fields | header) + b"".join(parts.values()))
    return path


@pytest.mark.parametrize("levels", [0, 1, 3])
@pytest.mark.parametrize("packed", [True, False])
def test_every_tile_is_found_however_the_directories_are_stored(tmp_path, packed, levels):
    basemap = Basemap(pmtiles(tmp_path / "misnamed.mbtiles", packed=packed, levels=levels))
    assert {at: basemap.tile(*at) for at in TILES} == TILES
    assert (basemap.zooms, basemap.vector) == (range(12, 15), False)
    for missing in ((12, 0, 0), (13, 3001, 1700), (14, 16383, 0), (14, 16384, 0), (40, 0, 0)):
        assert basemap.tile(*missing) is None


def test_gzipped_pictures_are_served_as_pictures_with_the_files_credit_and_middle(tent, tmp_path):
    path = pmtiles(
        tmp_path / "map",
        {TILE: gzip.compress(PNG)},
        tile_compression=Compression.GZIP,
        min_lon_e7=1212500000,
        max_lon_e7=1217500000,
        min_lat_e7=250000000,
        max_lat_e7=252500000,
    )
    basemap = Basemap(path)
    reply = Site(tent, basemap=basemap).get("/api/v1/basemap/{}/{}/{}".format(*TILE))
    assert (reply.mimetype, reply.data) == ("image/png", PNG)
    told = basemap.description()
    assert (told["attribution"], told["middle"]) == ("© 某單位", [25.125, 121.5])


@pytest.mark.parametrize(("pack", "said"), [(gzip.compress, "GZIP"), (bytes, "NONE")])
def test_vector_tiles_are_decoded(tmp_path, pack, said):
    street = ("LINESTRING (0 100, 2000 100)", {"kind": "primary", "name": "演練路"})
    tiles = {TILE: vector_tile({"roads": [street]}, pack=pack)}
    path = pmtiles(
        tmp_path / "map", tiles, tile_type=TileType.MVT, tile_compression=Compression[said]
    )
    (drawn,) = json.loads(gzip.decompress(Basemap(path).decoded(*TILE)))["streets"]
    assert (drawn["name"], drawn["line"]) == ("演練路", [0, 100, 2000, 100])


def test_the_makers_converter_gives_the_same_map_with_its_repeated_tiles(tmp_path):
    tiles = {(3, x, y): PNG + bytes([x == 5]) for x in range(8) for y in range(7)}
    source = mbtiles(tmp_path / "a.pmtiles", tiles, format="png", minzoom=3, maxzoom=3)
    mbtiles_to_pmtiles(source, tmp_path / "b", None)
    for basemap in (Basemap(source), Basemap(tmp_path / "b")):
        assert {at: basemap.tile(*at) for at in tiles} == tiles
        assert basemap.tile(3, 0, 7) is None


def cut(path, length):
    path.write_bytes(path.read_bytes()[:length])


@pytest.mark.parametrize(
    ("make", "zh", "en"),
    [
        (lambda path: cut(pmtiles(path), -1), "不完整", "cut short"),
        (lambda path: cut(pmtiles(path), 7), "不完整", "cut short"),
        (lambda path: cut(mbtiles(path, TILES), -4096), "不完整", "cut short"),
        (lambda path: pmtiles(path, root_length=9), "損壞", "damaged"),
        (lambda path: pmtiles(path, levels=4), "損壞", "damaged"),
        (lambda path: pmtiles(path, max_zoom=200), "損壞", "damaged"),
        (lambda path: pmtiles(path, {TILE: gzip.compress(bytes(33 << 20), 1)}), "損壞", "damaged"),
        (lambda path: pmtiles(path, {}), "沒有圖磚", "no tiles"),
        (lambda path: pmtiles(path, tile_compression=Compression.BROTLI), "Brotli 壓縮", "Brotli"),
        (lambda path: pmtiles(path, internal_compression=Compression.ZSTD), "Zstd 壓縮", "Zstd"),
        (lambda path: pmtiles(path, tile_type=TileType.AVIF), "AVIF 圖磚", "AVIF tiles"),
        (lambda path: path.write_bytes(b"PM\x02\x00" + bytes(200)), "第 3 版", "version 3"),
        (lambda path: path.write_bytes(b"PMTiles\x04" + bytes(200)), "第 3 版", "version 3"),
        (lambda path: path.write_bytes(PNG), "不是 MBTiles 或 PMTiles", "or a PMTiles file"),
    ],
)
def test_an_unreadable_file_is_refused_with_its_cause_in_both_languages(tmp_path, make, zh, en):
    make(tmp_path / "map")
    with pytest.raises(UnreadableBasemap, match=en) as refusal:
        Basemap(tmp_path / "map")
    cause = refusal.value.cause
    assert (zh in cause.zh, en in cause.en, str(tmp_path) in cause.en) == (True, True, False)


@pytest.mark.parametrize("write", [pmtiles, mbtiles])
def test_a_file_that_is_removed_while_in_use_leaves_gaps(tent, tmp_path, write):
    site = Site(tent, basemap=Basemap(write(tmp_path / "map", TILES)))
    (tmp_path / "map").unlink()
    assert site.get("/api/v1/basemap/12/3000/1700").status_code == 204


@pytest.mark.parametrize("packed", [True, False])
def test_random_damage_raises_nothing_but_the_basemaps_own_error(tmp_path, packed):
    path, chance, refused = tmp_path / "map", random.Random(3), 0
    sound = pmtiles(path, packed=packed, levels=2).read_bytes()
    for _ in range(400):
        data = bytearray(sound)
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(sound.index(PNG))] = chance.choice([0, 1, 127, 128, 255])
        path.write_bytes(data)
        refused += 1
        with suppress(UnreadableBasemap):
            basemap = Basemap(path)
            basemap.description()
            for at in TILES:
                basemap.tile(*at)
            refused -= 1
    assert 0 < refused < 400


@pytest.mark.skipif(not TAIPEI.exists(), reason="the shared Taipei tiles are not here")
def test_the_real_taipei_tiles_are_the_same_in_both_formats(tmp_path):
    mbtiles_to_pmtiles(TAIPEI, tmp_path / "taipei", None)
    before, after = Basemap(TAIPEI), Basemap(tmp_path / "taipei")
    with closing(sqlite3.connect(f"{TAIPEI.resolve().as_uri()}?immutable=1", uri=True)) as file:
        rows = file.execute("SELECT zoom_level, tile_column, tile_row, tile_data FROM tiles")
        stored = {(z, x, 2**z - 1 - y): data for z, x, y, data in rows}
    assert {at: after.tile(*at) for at in stored} == stored
    assert gzip.decompress(after.decoded(*TILE)) == gzip.decompress(before.decoded(*TILE))
    told, wanted = after.description(), before.description()
    assert told.pop("middle") == pytest.approx(wanted.pop("middle"))
    assert told | {"url": ""} == wanted | {"url": ""}
