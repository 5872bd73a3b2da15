from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.keeping.backups import back_up, restore
from state.storage.database import sqlite_url
from state.storage.tag_series import claim
from tests.kit.roll import later, triage
from tests.kit.site import Site
from tests.kit.tent import Tent


def series(site, holder, **held):
    reply = site.post(f"{site.api}/tag-series", {"holder": holder, **held})
    assert reply.status_code == 200, reply.json
    return reply.json["series"]


@pytest.fixture
def anywhere(tmp_path, database):
    return Tent(tmp_path, database)


def test_each_browser_has_its_own_series_and_keeps_it(anywhere):
    site = Site(anywhere)
    assert [series(site, holder) for holder in "abab"] == [1, 2, 1, 2]
    assert series(site, "c", series=2) == 3
    assert claim(anywhere.post.log.engine, anywhere.beside(name="另一案").id, "b", None, ()) == 1


def test_workers_that_are_asked_at_once_give_different_series(anywhere):
    engines = [anywhere.another_worker().log.engine for _ in range(3)]

    def claimed(number):
        return claim(engines[number % 3], anywhere.id, f"holder {number}", None, ())

    with ThreadPoolExecutor(3) as threads:
        assert sorted(threads.map(claimed, range(12))) == list(range(1, 13))


def test_a_series_that_a_tag_has_ever_come_from_is_not_given(site):
    later(site.tent, "casualty.strike", entry=triage(site.tent, "red", "T4-17"))
    assert series(site, "a") == 5
    triage(site.tent, "red", "T9999-1")
    assert series(site, "b") == 1


def test_a_series_given_after_the_backup_is_not_given_again_after_a_restore(tmp_path, database):
    (tmp_path / "lost").mkdir()
    lost = Site(Tent(tmp_path / "lost", command_id="opening"))
    assert series(lost, "before") == 1
    back_up(lost.tent.post.log.engine.url, tmp_path / "backup")
    assert series(lost, "offline") == 2
    restore(tmp_path / "backup", lambda: database or sqlite_url(tmp_path / "post.sqlite"))
    restored = Site(Tent(tmp_path, database, command_id="opening"))
    assert [series(restored, holder) for holder in ("before", "new", "newer")] == [1, 22, 23]
    assert series(restored, "offline", series=2) == 2


def test_no_series_is_given_again_where_an_archive_is_opened(site, tmp_path):
    assert [series(site, holder) for holder in "ab"] == [1, 2]
    triage(site.tent, "red", "T1-1", fresh=True)
    (tmp_path / "other").mkdir()
    other = Site(Tent(tmp_path / "other"))
    archive, other.api = site.file("archive.zip"), site.api
    assert other.http.post("/api/v1/archives", data=archive, headers=other.headers("planning")).json
    assert [series(other, "b", series=2), series(other, "c")] == [2, 23]


def test_only_those_who_may_triage_are_given_a_series(site):
    assert site.post(f"{site.api}/tag-series", {"holder": "a"}, "check_in").status_code == 403
