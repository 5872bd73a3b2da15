"""What Windows and macOS do differently, imitated on Linux."""

import ctypes
import json
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
import requests

from dashboard import console
from dashboard.exchange.basemap import Basemap
from dashboard.installation import Options, open_post, utc_now
from dashboard.keeping.backups import back_up, restore
from state.storage.read_only import connect_read_only
from tests.kit.doorplates import doorplate_file, give
from tests.kit.ground import mbtiles, photo, vector_tile
from tests.kit.running import windows
from tests.kit.running.served import ROOT, Served, eventually


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("laptop")
    tile = vector_tile(
        {"road": [("LINESTRING (0 0, 90 90)", {"class": "primary", "name": "松仁路"})]}
    )
    basemap = mbtiles(folder / "map.mbtiles", {(0, 0, 0): tile})
    with Served(folder, "--demo", "--basemap", basemap, command=windows.COMMAND) as served:
        yield served


def test_a_vector_basemap_is_drawn_without_the_cpp_runtime(laptop):
    tile = laptop.http.get(f"{laptop.url}/api/v1/basemap/0/0/0").json()
    assert "松仁路" in json.dumps(tile, ensure_ascii=False)


def test_a_spoiled_registry_changes_no_media_type(laptop):
    page = laptop.http.get(f"{laptop.url}/incidents").text
    scripts = re.findall(r'"(/_dash-component-suites/[^"]+\.js)"', page)
    assert len(scripts) > 5
    wanted = dict.fromkeys(scripts, "text/javascript") | {
        "/_dash-component-suites/dash/dcc/async-graph.js": "text/javascript",
        "/assets/icon.svg": "image/svg+xml",
    }
    for path, media_type in wanted.items():
        assert laptop.http.get(laptop.url + path).headers["Content-Type"].startswith(media_type)


def test_files_go_in_and_out_with_no_use_of_the_code_page_and_ctrl_c_stops_it(tmp_path):
    with Served(tmp_path, "--json-logs", command=windows.COMMAND) as served:
        incident = served.open(name="𠮷祥大樓")
        assert incident.take("units", "單位,人數\n𠮷隊,10".encode())["counts"] == {"added": 1}
        assert incident.upload(photo())
        api = f"{served.url}/api/v1"
        assert served.http.get(f"{api}/incidents/{incident.id}/archive.zip").ok
        served.http.post(f"{api}/standing/addresses?file=門牌.csv", doorplate_file())
        eventually(lambda: served.get("/standing")["addresses"]["prepared"], 90)
        served.http.post(f"{api}/standing/addresses?file=𠮷祥.csv", b"nothing")
        eventually(lambda: "could not be used" in served.output, 90)
        assert served.stop() == 0
    (warning,) = (line for line in served.output.splitlines() if "could not be used" in line)
    assert json.loads(warning)["message"].startswith("𠮷祥.csv")
    assert "Traceback" not in served.output
    warned = re.findall(r"(\S+):\d+: EncodingWarning", served.output)
    assert [each for each in warned if "site-packages" not in each and str(ROOT) in each] == []


def test_the_server_runs_on_while_it_waits_for_a_silent_reader():
    # Only a server that is running can notice that the reader hangs. If it stands still, the reader
    # ends itself later, which is reported as another cause.
    script = """
from gevent import monkey; monkey.patch_all()
import io
from dashboard.readers.pool import Readers
from tests.kit import misreading
Readers(megabytes=400, seconds=5).run(misreading.hang, io.BytesIO())
"""
    result = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | windows.SETTINGS,
        cwd=ROOT,
        capture_output=True,
        encoding="cp950",
    )
    assert "no progress for 5 s" in result.stderr
    assert "Timeout (" not in result.stderr


@pytest.mark.parametrize(
    "name",
    [
        r"\\nas\地圖\臺北 #1.mbtiles",
        r"\\?\UNC\nas\maps\100%25.mbtiles",
        r"C:\Users\王 小明\a.mbtiles",
    ],
)
def test_sqlite_is_given_a_windows_path_unchanged(tmp_path, monkeypatch, name):
    # Linux allows backslashes in a file's name, so SQLite finds this file only by the exact path.
    monkeypatch.chdir(tmp_path)
    mbtiles(tmp_path / name, {}, name="臺北")
    with closing(connect_read_only(PureWindowsPath(name))) as file:
        assert file.execute("SELECT value FROM metadata").fetchall() == [("臺北",)]
        with pytest.raises(sqlite3.OperationalError, match="readonly"):
            file.execute("DELETE FROM metadata")


def test_every_database_opens_in_a_folder_of_any_name(tmp_path, tent, monkeypatch):
    # Windows makes a URI like this of a path on a network share.
    monkeypatch.setattr(Path, "as_uri", lambda path: f"file://nas{path}")
    (folder := tmp_path / "臺北 #1?mode=memory&%41").mkdir()
    basemap = Basemap(mbtiles(folder / "map.mbtiles", {(0, 0, 0): photo()}))
    assert basemap.tile(0, 0, 0) == photo()
    assert give(folder, "addresses", doorplate_file()).index.rows("SELECT * FROM houses")
    back_up(tent.post.log.engine.url, folder / "backup #?.sqlite")
    restore(folder / "backup #?.sqlite", lambda: Options(folder).real_database)
    assert [each.id for each in open_post(Options(folder), utc_now).incidents()] == [tent.id]
    assert (folder / "post.sqlite").is_file()


def test_standing_data_is_replaced_although_its_files_are_open_for_a_moment(tmp_path, monkeypatch):
    first = give(tmp_path, "addresses", doorplate_file()).index.edition
    tried = set()

    def refusing_once(change):
        def refuse(*paths, **more):
            if paths[-1].suffix != ".part" and (change, paths[-1]) not in tried:
                tried.add((change, paths[-1]))
                raise PermissionError(13, "The file is being used by another process")
            return change(*paths, **more)

        return refuse

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing_once(getattr(Path, name)))
    shelf = give(tmp_path, "addresses", doorplate_file())
    assert (shelf.attempt, shelf.index.edition != first) == (None, True)


def test_a_click_in_a_windows_console_cannot_pause_the_server(monkeypatch):
    modes = [0x1F7]  # a new console's, in which 0x40 is QuickEdit and 0x1 lets Ctrl-C through

    def get_mode(handle, mode):
        mode._obj.value = modes[-1]
        return True

    kernel = SimpleNamespace(
        GetStdHandle=lambda number: 3,
        GetConsoleMode=get_mode,
        SetConsoleMode=lambda handle, mode: modes.append(mode),
    )
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel, raising=False)
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32"))
    console.ignore_clicks()
    assert modes == [0x1F7, 0x1B7]


def test_open_gives_the_browser_a_link_that_signs_it_in(tmp_path, monkeypatch):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    with Served(tmp_path, "--open") as served, requests.Session() as http:
        http.trust_env = False
        http.get(eventually(lambda: opened.exists() and opened.read_text().strip()))
        assert http.get(f"{served.url}/api/v1/standing").status_code == 200


def test_windows_and_macos_can_hold_every_file_of_the_project():
    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, encoding="utf-8")
    names = listed.casefold().split("\0")
    forbidden = r'[<>:"\\|?*]|[. ](/|$)|(^|/)(con|prn|aux|nul|com\d|lpt\d)(\.|/|$)'
    assert [name for name in names if re.search(forbidden, name)] == []
    assert len(set(names)) == len(names)
