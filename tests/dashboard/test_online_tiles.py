from concurrent.futures import ThreadPoolExecutor

import gevent
import pytest
import requests

from dashboard.keeping import tile_cache
from dashboard.outward import online_tiles
from tests.kit.ground import photo
from tests.kit.running import mapped
from tests.kit.running.served import Served, eventually
from tests.kit.running.website import website
from tests.kit.site import Site

PICTURE = photo((256, 256))
NEWER = photo((256, 256), "PNG", colour="green")


@pytest.fixture
def source(monkeypatch):
    with website() as server:
        server.answer = lambda path: PICTURE
        monkeypatch.setattr(online_tiles, "SOURCE", server.url + "/{z}/{y}/{x}")
        monkeypatch.setattr(online_tiles, "ANSWER_WITHIN_SECONDS", 60)
        yield server


@pytest.fixture
def start(tent, tmp_path, source):
    return lambda: Site(tent, online_tiles=True, data_folder=tmp_path / "data")


def tile(site, column, role="wall"):
    gevent.sleep(0.001)  # without a server, nothing else lets a fetch run in the background
    return site.get(f"/api/v1/online-tiles/17/{column}/5", role)


def test_a_tile_is_fetched_once_and_outlasts_the_link_and_a_restart(start, source):
    site = start()
    assert [(each.mimetype, each.data) for each in (tile(site, 1), tile(site, 1))] == [
        ("image/jpeg", PICTURE)
    ] * 2
    assert source.asked == ["/17/5/1"]
    source.answer = lambda path: None
    site = start()
    missing = tile(site, 2)
    assert (missing.status_code, missing.headers["Cache-Control"]) == (204, "no-store")
    assert tile(site, 1).data == PICTURE


def test_nothing_is_fetched_for_a_stranger_off_the_map_or_unless_switched_on(start, source, tent):
    site = start()
    assert tile(site, 1, None).status_code == 401
    for place in ("20/1/1", "3/8/1", "3/1/8", f"{10**30}/1/1"):
        assert site.get(f"/api/v1/online-tiles/{place}").status_code == 204
    assert tile(Site(tent), 1).status_code == 404
    assert source.asked == []


@pytest.mark.parametrize(
    "answer",
    [
        b"<html>Sign in to use this Wi-Fi</html>",
        b"",
        PICTURE[:-200],
        NEWER[:60],
        photo((1025, 8)),
        PICTURE + bytes(1 << 20),
        (404, PICTURE),
        (500, b"error"),
        (302, b""),
    ],
    ids=range(9),
)
def test_what_is_not_a_whole_tile_is_neither_served_nor_kept(start, source, answer):
    site, source.answer = start(), lambda path: answer
    assert [tile(site, 1).status_code for _ in range(2)] == [204, 204]
    assert source.asked == ["/17/5/1"]
    source.answer = lambda path: NEWER
    assert tile(start(), 1).data == NEWER


def test_a_link_that_is_down_is_left_alone_and_then_tried_with_one_tile(start, source, tent):
    site, source.answer = start(), lambda path: None
    assert {tile(site, column).status_code for column in range(20)} == {204}
    assert source.asked == ["/17/5/0"]
    source.answer = lambda path: PICTURE
    tent.clock.advance(seconds=10)
    assert tile(site, 1).status_code == 204  # nobody waits for a link that was down
    eventually(lambda: tile(site, 1).data == PICTURE)
    assert tile(site, 2).data == PICTURE
    tent.clock.advance(seconds=20)
    assert tile(site, 0).data == PICTURE


def test_an_old_tile_is_shown_until_a_sound_one_replaces_it(start, source, tent):
    site = start()
    tile(site, 1)
    tent.clock.advance(days=31)
    source.answer = lambda path: b"<html>Closed for repairs</html>"
    eventually(lambda: tile(site, 1).data == PICTURE and len(source.asked) == 2)
    source.answer = lambda path: NEWER
    assert tile(site, 1).data == PICTURE
    eventually(lambda: tent.clock.advance(minutes=1) or tile(site, 1).data == NEWER)


def test_the_least_recently_used_tiles_make_room(start, source, tent, monkeypatch):
    monkeypatch.setattr(tile_cache, "MOST_BYTES", 3 * len(PICTURE))
    site = start()
    for column in (1, 2, 3, 1, 4, 5):
        tile(site, column)
        tent.clock.advance(minutes=2)
    source.answer = lambda path: None
    assert [column for column in range(1, 6) if tile(site, column).data] == [1, 4, 5]


def test_a_damaged_file_of_tiles_is_begun_again(start, source, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / tile_cache.FILE).write_bytes(b"damaged" * 999)
    assert [tile(start(), 1).data for _ in range(2)] == [PICTURE, PICTURE]
    assert len(source.asked) == 1


@pytest.mark.parametrize("folder", [None, "a file"])
def test_tiles_are_served_where_they_cannot_be_stored(tent, source, tmp_path, folder):
    (tmp_path / "a file").touch()
    site = Site(tent, online_tiles=True, data_folder=folder and tmp_path / folder)
    assert tile(site, 1).data == PICTURE


def test_a_silent_source_holds_up_no_screen_and_is_asked_for_four_tiles_at_a_time(source, tmp_path):
    source.answering.clear()
    with Served(tmp_path, command=mapped.command(source)) as served, ThreadPoolExecutor(24) as pool:

        def statuses():
            def status(column):
                address = f"{served.url}/api/v1/online-tiles/17/{column % 12}/5"
                return requests.get(address, headers=served.http.headers, timeout=60).status_code

            return set(pool.map(status, range(24)))

        assert statuses() == {204}
        eventually(lambda: len(source.asked) == 4)
        source.answering.set()
        eventually(lambda: statuses() == {200}, 60)
        assert len(set(source.asked)) == len(source.asked) == 12
        assert (served.data / tile_cache.FILE).exists()
