import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
import pytest
import requests
from PIL import Image

from dashboard.exchange.bundles import seal
from dashboard.readers import bundles
from dashboard.readers.pool import Readers
from dashboard.routes import tables
from forms.fields import Problem
from state.refusal import Conflict
from state.registers import CASES
from state.storage.snapshots import EVENTS_EACH
from tests.kit import misreading
from tests.kit.city import Wire
from tests.kit.reading import converted
from tests.kit.running.served import Served, eventually
from tests.kit.site import Site
from tests.kit.tables import as_xlsx, emic_cases
from tests.kit.tent import Tent


@pytest.fixture
def readers():
    with closing(Readers(megabytes=400, seconds=600)) as made:
        yield made


def run(readers, job, data=b"", **more):
    return readers.run(job, io.BytesIO(data), **more)


def test_a_reader_gets_every_byte_and_reports_its_progress(readers):
    data, told = bytes(range(256)) * 9000, []
    assert run(readers, misreading.echo, data, progress=told.append) == data
    assert told == [0.25, 0.5]


def test_a_refusal_comes_back_as_it_was_raised(readers):
    with pytest.raises(Conflict, match="no") as raised:
        run(readers, misreading.refuse)
    refusal = raised.value
    assert (refusal.message, refusal.field, len(refusal.offers)) == (("不行", "no"), "file", 1)


def test_a_reader_is_used_again_until_it_has_died(readers):
    first = run(readers, misreading.process_id)
    assert run(readers, misreading.process_id) == first
    psutil.Process(first).kill()
    eventually(lambda: not readers._spare.is_alive)
    assert run(readers, misreading.process_id) != first


def test_a_reader_that_stays_large_is_ended_to_give_its_memory_back(readers):
    assert not psutil.pid_exists(run(readers, misreading.hoard, b"200"))


@pytest.mark.parametrize(
    ("job", "zh", "en"),
    [
        (misreading.crash, "意外中斷", "stopped unexpectedly"),
        (misreading.fail, "意外中斷", "stopped unexpectedly"),
        (misreading.hoard, "記憶體不足", "out of memory (at most 400 MB)"),
        (misreading.map_memory, "記憶體不足", "out of memory (at most 400 MB)"),
    ],
)
def test_a_reader_that_fails_gives_the_cause_and_blocks_nothing(readers, job, zh, en):
    for _ in range(3):  # more often than there are turns
        with pytest.raises(Problem) as raised:
            run(readers, job, b"500")
    message = raised.value.message
    assert (zh in message.zh, en in message.en, raised.value.field) == (True, True, "file")
    assert run(readers, misreading.echo, b"next") == b"next"


def test_a_reader_that_hangs_is_stopped():
    with pytest.raises(Problem, match=r"no progress for 0\.5 s"):
        run(Readers(megabytes=400, seconds=0.5), misreading.hang)


def test_another_file_is_read_while_a_reader_hangs(readers):
    hanging, pid = threading.Event(), run(readers, misreading.process_id)
    with ThreadPoolExecutor() as threads:
        stuck = threads.submit(run, readers, misreading.hang, progress=lambda _: hanging.set())
        hanging.wait()
        try:
            assert (run(readers, misreading.echo, b"next"), stuck.done()) == (b"next", False)
        finally:
            psutil.Process(pid).kill()


def readers_of(served):
    found = []
    for each in psutil.Process(served.process.pid).children():
        with suppress(psutil.Error):
            found += [each] * ("dashboard.readers.child" in each.cmdline())
    return found


def test_a_real_server_shows_progress_and_outlives_a_reader_that_is_killed(tmp_path):
    with Served(tmp_path) as served, ThreadPoolExecutor() as threads, requests.Session() as http:
        incident = served.open()
        http.trust_env, http.headers = False, dict(served.http.headers) | {"Accept-Language": "en"}
        url = f"{served.url}/api/v1/incidents/{incident.id}/imports/cases"
        asked = {"with": json.dumps({"id": "long", "apply": True})}
        long = threads.submit(http.post, url, emic_cases(30_000), params=asked)
        eventually(lambda: incident.get("imports?id=long")["progress"], 90)
        (reader,) = readers_of(served)
        reader.suspend()
        try:
            assert incident.take("units", "單位,人數\n甲隊,10".encode())["counts"] == {"added": 1}
        finally:
            reader.kill()
        assert long.result().status_code == 400
        assert "stopped unexpectedly" in long.result().json()["error"]["message"]
        assert incident.take("cases", emic_cases(3))["counts"] == {"added": 3}
        (spare,) = readers_of(served)

    def has_ended():
        with suppress(psutil.NoSuchProcess):
            return spare.status() == psutil.STATUS_ZOMBIE
        return True

    eventually(has_ended)


def test_a_picture_of_64_megapixels_costs_the_server_next_to_nothing(tmp_path):
    file = io.BytesIO()
    Image.new("LA", (8000, 8000), (90, 128)).save(file, "PNG", compress_level=1)
    with Served(tmp_path) as served, ThreadPoolExecutor() as threads:
        incident, server = served.open(), psutil.Process(served.process.pid)
        before = most = server.memory_info().rss
        sending = threads.submit(incident.upload, file.getvalue())
        while not sending.done():
            most = max(most, server.memory_info().rss)
            threading.Event().wait(0.02)
        assert len(sending.result()) == 64
        assert most - before < 50 << 20


def test_more_rows_than_the_server_has_room_for_are_previewed_but_not_stored(site, monkeypatch):
    monkeypatch.setattr(tables, "room_in_megabytes", lambda: 1)
    preview = site.take("cases", emic_cases(400)).json
    assert (preview["row_count"], preview["problems"][0]["field"]) == (400, "file")
    refused = site.take("cases", emic_cases(400), apply=True, skip_errors=True)
    assert "400 rows would be stored, but the post has memory for about 2" in refused.text
    assert (refused.status_code, site.tent.incident.count(CASES)) == (400, 0)
    assert site.take("cases", emic_cases(200), apply=True).json["counts"] == {"added": 200}
    # Rows that are here already take no room.
    assert site.take("cases", emic_cases(400), apply=True).json["counts"]["added"] == 200


def test_a_tiny_xls_with_a_far_cell_is_refused_like_an_xlsx(site, soffice, tmp_path):
    rows = [["單位", "人數"], ["甲隊", 10], [*[None] * 255, "遠"]]
    saved = converted(soffice, tmp_path, {"units.xlsx": as_xlsx(rows)}, "xls")["units.xlsx"]
    reply = site.take("units", saved)
    assert (reply.status_code, "200 columns" in reply.text) == (400, True)


def test_a_scenario_that_takes_gigabytes_to_parse_is_refused(site):
    toml = b"a" + b".a" * 30_000 + b" = 1"
    headers = site.headers("controller") | {"Accept-Language": "en"}
    reply = site.http.post(f"{site.api}/scenario", data=toml, headers=headers)
    assert reply.status_code == 400
    assert "out of memory" in reply.text or "no progress" in reply.text


def test_a_long_archive_arrives_with_its_snapshots_and_can_be_imported_into(site, tmp_path):
    site.tent.check_in("甲隊", 10)
    for number in range(EVENTS_EACH):
        site.tent.do("log.add", text=f"第 {number} 次回報")
    site.tent.check_in("乙隊", 20)
    other = Site(Tent(tmp_path / "other"))
    other.tent.id, other.api = site.tent.id, site.api
    other.tent.clock.advance(days=-1)
    before = other.tent.post.clock()
    other.tent.post.snapshots.save_next = lambda incident: False
    data, headers = site.file("archive.zip"), other.headers("planning")
    assert other.http.post("/api/v1/archives", data=data, headers=headers).status_code == 200
    snapshots = other.tent.post.snapshots
    assert [seq for seq, _ in snapshots._usable(site.tent.id)] == [EVENTS_EACH]
    assert snapshots.agree_with(site.tent.incident)
    assert (other.tent.post.clock() - before).total_seconds() < 3600
    counts = other.take("units", "單位,人數\n甲隊,10\n乙隊,20\n丙隊,5").json["counts"]
    assert counts == {"known": 2, "added": 1}


def test_a_large_link_file_is_checked_by_a_reader_and_then_taken_in(tmp_path, monkeypatch, readers):
    monkeypatch.setattr(bundles, "READER_PROCESSES", readers)
    centre = Site(Tent(tmp_path / "centre", name="應變中心", level="eoc"))
    wire = Wire(tmp_path, centre.tent, "松江")
    wire.tent.do("report.issue", approver="王○明", support="需要吊車")
    padded = seal(wire.up(), wire.secret.key, "up") + b" " * (1 << 20)

    def upload(data):
        headers = centre.headers("planning") | {"Accept-Language": "en"}
        return centre.http.post(f"{centre.api}/link/bundle", data=data, headers=headers)

    assert "out of memory" in upload(b"[" + b"[]," * 10_000_000 + b"[]]").text
    assert "altered" in upload(padded.replace("吊車".encode(), "卡車".encode())).text
    assert upload(padded).json["added"] == 2  # the report, and its support item
