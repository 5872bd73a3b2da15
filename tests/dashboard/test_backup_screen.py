"""Choosing a folder, backing up, verifying and restoring through the routes that the pages use."""

import re
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from dashboard.installation import Options, open_access, open_post
from dashboard.keeping import backup_tasks, drives
from dashboard.keeping.backups import Backups, back_up, restore
from dashboard.keeping.health import Health
from forms.fields import Problem
from state.storage import copying
from state.storage.checking import check
from tests.kit.running.sticks import partitions
from tests.kit.site import Site
from tests.kit.tent import Tent

API = "/api/v1/backups"
ENGLISH = {"Accept-Language": "en"}


@pytest.fixture
def stick(tmp_path_factory, monkeypatch):
    ports = tmp_path_factory.mktemp("usb")
    monkeypatch.setattr(psutil, "disk_partitions", lambda: partitions(ports))
    (ports / "隨身碟").mkdir()
    return ports / "隨身碟"


def laptop(tent, **options):
    return Site(tent, data_folder=tent.options.data, **options)


def empty_laptop(tent, folder, database=None):
    options = Options(folder, database)
    post, access = open_post(options, tent.clock), open_access(options, "real", tent.clock)
    return laptop(SimpleNamespace(post=post, access=access, id=tent.id, options=options))


def choose(site, folder, **headers):
    return site.post(f"{API}/folder", {"folder": folder and str(folder)}, **ENGLISH, **headers)


def restored(site, file=None, data=None):
    headers, query = site.headers("planning") | ENGLISH, {"file": str(file)} if file else {}
    return site.http.post(f"{API}/restore", query_string=query, data=data, headers=headers).json


def said(report):
    return {each["name"]: each["message"] for each in report["findings"]}


def text_of(site, path, **headers):
    page = site.get(path, **ENGLISH, **headers).text
    return " ".join(re.sub(r"<[^>]*>", " ", page).split())


def alter(file, *statements):
    with closing(sqlite3.connect(file)) as connection, connection:
        for each in statements:
            connection.execute(each)


def test_a_chosen_folder_is_written_at_once_and_remembered_until_it_is_stopped(tent, stick):
    site = laptop(tent)
    advice = site.get(API, **ENGLISH).json["advice"]
    assert advice["label"] == "Back up to 隨身碟"
    status = choose(site, f'"{advice["folder"]}"').json
    assert (status["state"], status["advice"]) == ("on", None)
    tent.do("log.add", text="甲")
    restarted = laptop(tent)
    assert restarted.post(API, {}).json["backed_up_at"]
    assert restarted.get("/healthz").json["backed_up_at"]
    file = stick / "command-post-backups" / "command-post-2026-12-20.sqlite"
    assert restore(file, lambda: Options(stick / "spare").real_database) == 2
    assert choose(restarted, None).json["state"] == "off"
    assert laptop(tent).post(API, {}).status_code == 409


def test_the_command_lines_folder_wins_at_a_start_and_the_screen_can_still_change_it(tent, stick):
    choose(laptop(tent), stick / "chosen")
    given = Backups(tent.options.real_database, stick / "given", tent.clock)
    site = laptop(tent, health=Health(tent.post, None, given))
    assert site.post(API, {}).json["folder"] == str(stick / "given")
    assert "--backups" in text_of(site, "/backups")
    assert choose(site, stick / "other").json["folder"] == str(stick / "other")


def test_a_missing_stick_is_reported_and_its_folder_is_not_made_on_the_laptops_disk(tent, stick):
    choose(laptop(tent), stick / "post")
    shutil.rmtree(stick / "post")  # The mount point stays, as it does under /mnt.
    site = laptop(tent)
    assert "Is the USB stick in?" in site.post(API, {}, **ENGLISH).json["error"]["message"]
    assert (site.get("/healthz").json["status"], list(stick.iterdir())) == ("degraded", [])
    assert "has stopped" in site.get(API, **ENGLISH).json["advice"]["message"]
    assert choose(site, stick / "post").json["state"] == "on"


def test_a_folder_that_cannot_be_used_is_refused_and_the_earlier_one_stays(tent, stick, tmp_path):
    site = laptop(tent)
    choose(site, stick)
    (stick / "file").touch()
    (stick / "blocked" / "command-post-2026-12-20.sqlite").mkdir(parents=True)
    for folder, cause in (
        ("relative", "whole path"),
        ("", "whole path"),
        ("/a\0b", "whole path"),
        ("/" + "x" * 2000, "whole path"),
        (stick / ("x" * 300), "cannot be written"),
        (stick / "no" / "parent", "not there"),
        (stick / "file", "a file, not a folder"),
        (stick / "blocked", "cannot be written"),
        (tmp_path, "own data folder"),
    ):
        error = choose(site, folder).json["error"]
        assert (error["field"], cause in error["message"]) == ("folder", True), error
    for body in ({}, {"folder": 5}, {"folder": ["/"]}):
        assert site.post(f"{API}/folder", body).status_code == 400
    assert [each.get(API).json["folder"] for each in (site, laptop(tent))] == [str(stick)] * 2


@pytest.mark.parametrize("content", ["", "[]", '{"folder": 5}'])
def test_a_damaged_choice_does_not_stop_the_post_and_planning_is_advised(tent, stick, content):
    (tent.options.data / "backup-folder.json").write_text(content)
    assert laptop(tent).get(API).json["advice"]


@pytest.mark.parametrize(
    ("options", "address", "headers"),
    [
        ({}, "192.168.1.20", {"Host": "192.168.1.2:8050"}),
        ({}, "192.168.1.20", {"Host": "localhost"}),
        ({}, "127.0.0.1", {"Host": "post.example"}),
        ({}, "127.0.0.1", {"X-Forwarded-For": "192.168.1.20"}),
        ({"behind_proxy": True}, "127.0.0.1", {}),
    ],
)
def test_only_the_laptops_own_browser_chooses_restores_or_sees_a_path(
    tent, stick, options, address, headers
):
    backups = Backups(tent.options.real_database, stick / "secret", tent.clock)
    site = laptop(tent, health=Health(tent.post, None, backups), **options)
    site.http.environ_base["REMOTE_ADDR"] = address
    assert site.post(API, {}, **headers).json["state"] == "on"
    assert choose(site, stick / "new", **headers).status_code == 403
    assert site.post(f"{API}/restore?file={backups.file}", {}, **headers).status_code == 403
    shown = [site.get(path, **headers) for path in ("/backups", "/restore", API)]
    shutil.rmtree(backups.folder)
    shown += [
        site.post(API, {}, **headers),
        site.get("/backups", **headers),
        site.get(API, **headers),
    ]
    assert [each.status_code for each in shown] == [200, 200, 200, 400, 200, 200]
    assert not any(stick.parent.name in each.text or "secret" in each.text for each in shown)
    assert list(stick.iterdir()) == []


def test_the_demo_and_a_citys_worker_take_no_remembered_folder_and_give_no_advice(tent, stick):
    choose(laptop(tent), stick)
    demo, worker = laptop(tent, demo=True), laptop(tent, behind_proxy=True)
    for site in (demo, worker):
        assert (site.app.backup_folder.backups, site.get(API).json["advice"]) == (None, None)
    replies = [demo.post(API + path, {}) for path in ("", "/folder", "/verify", "/restore")]
    assert {
        each.status_code for each in (*replies, demo.get("/backups"), demo.get("/restore"))
    } == {409}


def test_there_is_no_advice_without_an_open_incident(tent, stick, tmp_path):
    assert empty_laptop(tent, tmp_path / "spare").get(API).json["advice"] is None


def test_drives_are_told_from_the_systems_own_disks(monkeypatch):
    mounts = {
        "/": "rw,relatime",
        "/boot/efi": "rw",
        "/System/Volumes/Data": "rw,local,dontbrowse",
        "/Volumes/Recovery": "rw,local,dontbrowse",
        "/Volumes/NO NAME": "rw,nosuid,local",
        "/media/ems/LOCKED": "ro,nosuid",
        "/mnt/disk": "rw",
        "D:\\": "rw,fixed",
        "E:\\": "rw,removable",
        "F:\\": "ro,cdrom",
        "G:\\": "removable",
    }

    def usage(path):
        if str(path) == "G:\\":
            raise PermissionError("The device is not ready")
        return SimpleNamespace(free=1)

    listed = [SimpleNamespace(mountpoint=path, opts=opts) for path, opts in mounts.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda: listed)
    monkeypatch.setattr(shutil, "disk_usage", usage)
    assert [(str(each.path), each.removable, each.writable) for each in drives.plugged_in()] == [
        ("/Volumes/NO NAME", True, True),
        ("/media/ems/LOCKED", True, False),
        ("E:\\", True, True),
        ("/mnt/disk", False, True),
        ("D:\\", False, True),
    ]


def test_backups_on_a_stick_are_listed_by_their_last_entry_with_present_names(
    tent, stick, tmp_path
):
    (stick / "a" / "b").mkdir(parents=True)
    back_up(tent.options.real_database, stick / "z.backup")
    tent.clock.advance(hours=3)
    tent.do("incident.set", name="<b>改名</b>")
    back_up(tent.options.real_database, stick / "a" / "b" / "a.sqlite")
    (stick / "z.backup").touch()
    (stick / "command-post-2026-12-21.sqlite").write_bytes(b"x" * 500)
    (stick / "somebody else's.sqlite").write_bytes(b"x" * 500)
    tent.clock.advance(minutes=10)
    text = text_of(empty_laptop(tent, tmp_path / "spare"), "/restore")
    expected = (
        "&lt;b&gt;改名&lt;/b&gt; Newest Last entry: 115/12/20 11:30 (10 min ago) 隨身碟 › a.sqlite",
        "Unreadable",
        "Earlier backups (1) 測試事件 Last entry: 115/12/20 08:30 (3 hours ago)",
    )
    assert re.search(".*".join(map(re.escape, expected)), text), text
    assert "somebody" not in text


def test_a_spares_own_later_backup_does_not_hide_the_failed_laptops(tent, stick, tmp_path):
    choose(laptop(tent), stick)
    drill = Tent(tmp_path / "spare", now=tent.clock() + timedelta(minutes=5), name="演練")
    spare = laptop(drill)
    choose(spare, stick)
    text = text_of(spare, "/restore")
    assert re.search("演練 Already here .* 測試事件 Newest .*-before-083500", text), text
    assert "Earlier backups" not in text


def test_the_posts_authority_stays_off_the_stick(tent, stick):
    (tent.options.data / "authority.key").write_text("PRIVATE KEY")
    choose(laptop(tent), stick)
    (file,) = stick.iterdir()
    assert b"PRIVATE KEY" not in file.read_bytes()


def test_a_second_task_waits_and_a_reader_that_dies_is_reported(tent, stick, monkeypatch):
    site, meanwhile = laptop(tent), []

    def die(job, file):
        meanwhile.extend([choose(site, stick).status_code, text_of(site, "/backups")])
        raise Problem("", "Nothing was stored")

    monkeypatch.setattr(backup_tasks.READER_PROCESSES, "run", die)
    assert "Restore it again" in restored(site, stick / "file")["error"]["message"]
    assert (meanwhile[0], "Restoring. Leave the USB stick in" in meanwhile[1]) == (409, True)
    assert choose(site, stick).status_code == 200


def test_a_restore_says_what_it_added_and_left_out_and_needs_no_restart(
    tent, stick, tmp_path, database, windows_files
):
    Site(tent).furnish()
    token, file = Site(tent).token("lead"), stick / "a.backup"
    clashing, damaged = tent.beside(name="分歧"), tent.beside(name="損壞")
    damaged.do("log.add", text="甲")
    spare = empty_laptop(tent, tmp_path / "spare", database)
    back_up(tent.options.real_database, file)
    alter(file, f"DELETE FROM events WHERE incident != '{clashing.id}'")
    assert restored(spare, file)["added"] == 1
    line = {"id": "a", "type": "log.add", "data": {"text": "乙"}}
    assert spare.post(f"/api/v1/incidents/{clashing.id}/commands", line).json == {"seq": 2}
    clashing.do("log.add", text="丙")
    back_up(tent.options.real_database, file)
    alter(file, f"UPDATE events SET body = 'x' WHERE incident = '{damaged.id}' AND seq = 2")

    report = restored(spare, data=file.read_bytes())
    assert (report["ok"], report["message"]) == (False, "Only part was restored")
    assert said(report)["測試事件"] == f"Added {tent.incident.seq} entries"
    assert "written differently" in said(report)["分歧"]
    assert "Left out: event 2 cannot be read" in said(report)["損壞"]
    form = spare.http.get(f"{spare.api}/forms/8", headers={"Authorization": f"Bearer {token}"})
    assert form.json["totals"]["people"] == tent.form(8)["totals"]["people"] > 0
    assert "第 2 筆紀錄無法讀取" in spare.get("/restore").text
    assert said(restored(spare, file))["測試事件"] == "This laptop had all of it already"
    assert (windows_files.left_behind(), windows_files.open_in(stick)) == ([], [])
    spare.tent.post.log.engine.dispose()


def test_what_is_not_a_backup_is_refused_with_its_cause(tent, stick, tmp_path, windows_files):
    spare = empty_laptop(tent, tmp_path / "spare")
    back_up(tent.options.real_database, stick / "newer")
    whole = (stick / "newer").read_bytes()
    alter(stick / "newer", "INSERT INTO stored_format VALUES (99)")
    back_up(spare.tent.options.real_database, stick / "blank")
    for given, cause in (
        ({"data": b""}, "not a post's backup"),
        ({"data": whole[: len(whole) // 2]}, "cut short"),
        ({"file": stick / "newer"}, "Update the program"),
        ({"file": stick / "blank"}, "holds no incident"),
        ({"file": stick / "absent"}, "cannot be read"),
        ({"file": Path("relative")}, "whole path"),
    ):
        error = restored(spare, **given)["error"]
        assert (error["field"], cause in error["message"]) == ("file", True), error
    assert (spare.tent.post.incidents(), windows_files.left_behind()) == ([], [])


def test_a_running_post_sees_nothing_of_an_incident_until_all_of_it_is_restored(
    tmp_path, monkeypatch
):
    tent = Tent(tmp_path / "old")
    for number in range(1001):
        tent.do("log.add", text=str(number))
    token, spare = Site(tent).token("lead"), empty_laptop(tent, tmp_path / "spare").tent
    back_up(tent.options.real_database, tmp_path / "file")
    pages, seen = copying._pages, []

    def watched(*arguments):
        for page in pages(*arguments):
            yield page
            seen.append((spare.post.incidents(), spare.access.identify(token)))
            if len(seen) == 2:
                raise OSError("The stick was pulled out")

    monkeypatch.setattr(copying, "_pages", watched)
    with pytest.raises(OSError, match="pulled out"):
        restore(tmp_path / "file", lambda: spare.options.real_database)
    assert restore(tmp_path / "file", lambda: spare.options.real_database) == 1002
    assert seen == [([], None)] * 4  # Each attempt copies two pages.
    assert [each.faults for each in check(spare.post.log.engine)] == [[]]
    with spare.post.log.engine.connect() as connection:
        assert connection.exec_driver_sql("SELECT seq FROM snapshots").all() == [(1000,)]


def test_verifying_replaces_a_damaged_backup_and_names_damage_to_the_post(
    tent, stick, windows_files
):
    tent.do("log.add", text="甲")
    site = laptop(tent)
    choose(site, stick)

    def verified():
        return site.post(f"{API}/verify", {}, **ENGLISH).json

    assert said(verified()) == {"測試事件": "2 entries, whole", "Today's backup file": "Whole"}
    (file,) = stick.glob("*.sqlite")
    damage = "UPDATE events SET body = replace(body, '測試', '竄改') WHERE seq = 1"
    alter(file, damage)
    assert "made again" in said(verified())["Today's backup file"]
    assert (verified()["ok"], len(list(stick.glob("*.sqlite")))) == (True, 2)
    choose(site, None)
    alter(tent.options.data / "post.sqlite", damage)
    assert verified()["ok"] is False
    assert "第 1 筆紀錄被改過" in site.get("/backups").text
