"""On Windows an open file cannot be renamed or deleted. `windows_files` imitates that."""

import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from dashboard.cli import run
from dashboard.keeping.backups import Backups
from dashboard.keeping.tile_cache import FILE, TileCache
from dashboard.readers.mappings import Mappings
from tests.kit.site import Site
from tests.kit.tent import Tent

DAMAGE = {
    "cut short": lambda data: data[:5000],
    "not a database": lambda data: b"x" * len(data),
    "a wiped schema": lambda data: data[:100] + bytes(3996) + data[4096:],
    "wiped tables": lambda data: data[:8192] + bytes(len(data) - 8192),
    "an altered event": lambda data: data.replace(b"log.added", b"log.addec"),
}


@pytest.fixture
def stick(tent, tmp_path):
    """Returns automatic backups that have run, and today's file."""
    tent.do("log.add", text="甲")
    backups = Backups(tent.options.real_database, tmp_path / "stick", tent.clock)
    backups.once(), backups.once()
    (file,) = (tmp_path / "stick").glob("*.sqlite")
    return backups, file


def test_the_imitation_refuses_only_while_this_process_or_a_child_has_the_file_open(
    windows_files, tmp_path
):
    held, other = tmp_path / "folder" / "held", tmp_path / "other"
    held.parent.mkdir(), held.touch(), other.touch()
    attempts = (
        held.unlink,
        lambda: held.rename(other),
        lambda: other.replace(held),
        lambda: held.parent.rename(tmp_path / "moved"),
        lambda: shutil.rmtree(held.parent),
    )
    with held.open():
        for attempt in attempts:
            with pytest.raises(PermissionError):
                attempt()
    hold = "import sys; file = open(sys.argv[1]); print(flush=True); sys.stdin.read()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, held], **pipes) as child:
        child.stdout.readline()
        with pytest.raises(PermissionError):
            held.unlink()
    held.unlink()
    assert len(windows_files.refused) == 6


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_daily_backup_is_replaced(windows_files, stick, tent, tmp_path, damage):
    backups, file = stick
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    tent.clock.advance(hours=1)
    assert backups.once() == ""
    assert (windows_files.refused, windows_files.open_in(file.parent)) == ([], [])
    assert sorted(each.name[23:] for each in file.parent.glob("*.sqlite")) == [
        "-before-093000.sqlite",
        ".sqlite",
    ]
    assert run(["restore", str(file), "--data", str(tmp_path / "spare")]) == 0


def test_a_damaged_backup_that_another_program_held_is_replaced_in_the_next_round(
    windows_files, stick, tent
):
    backups, file = stick
    file.write_bytes(DAMAGE["an altered event"](file.read_bytes()))
    tent.clock.advance(hours=1)
    with file.open():
        assert "in use" in backups.once()
    tent.clock.advance(minutes=1)
    assert backups.once() == ""
    assert b"log.addec" not in file.read_bytes()


def test_an_old_backup_that_is_open_does_not_fail_todays_and_is_deleted_later(windows_files, stick):
    backups, file = stick
    old = [file.with_name(f"command-post-2020-01-0{day}.sqlite") for day in range(1, 8)]
    for each in old:
        each.touch()
    with old[0].open():
        assert backups.once() == ""
    assert backups.once() == ""
    assert sorted(file.parent.glob("*.sqlite")) == [*old[1:], file]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_refused_backup_is_not_kept_open(windows_files, stick, tmp_path, damage):
    _, file = stick
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert run(["restore", str(file), "--data", str(tmp_path / "spare")]) == 1
    run(["verify", "--data", str(tmp_path), "--against", str(file)])
    assert windows_files.open_in(file.parent) == []


def test_downloads_and_uploads_leave_nothing_in_the_temporary_folder(windows_files, site, tmp_path):
    with site.get("/api/v1/backup") as reply:
        (tmp_path / "copy").write_bytes(reply.data)
    with closing(sqlite3.connect(tmp_path / "copy")) as copy:
        assert copy.execute("SELECT count(*) FROM events").fetchone() == (1,)
    site.get("/api/v1/backup").close()  # The browser gave up.
    with site.get(f"{site.api}/archive.zip") as reply:
        archive = reply.data
    other = Site(Tent(tmp_path / "other"))
    for data, status in ((archive, 200), (archive[:-50], 400)):
        reply = other.http.post("/api/v1/archives", data=data, headers=other.headers("planning"))
        assert reply.status_code == status
    assert other.take("units", b"x" * (2 << 20)).status_code < 500
    assert (windows_files.refused, windows_files.left_behind()) == ([], [])


def test_copies_that_a_killed_post_left_are_deleted_later(windows_files, site, stick):
    backups, file = stick
    folders = [windows_files.temporary / f"command-post-scratch-{each}" for each in "ab"]
    drafts = [file.with_name(f"{file.name}{each}.partial") for each in "ab"]
    for folder, draft in zip(folders, drafts, strict=True):
        folder.mkdir(), draft.touch()
    for stale in (folders[0], drafts[0]):
        os.utime(stale, (time.time() - 2 * 86400,) * 2)
    site.get("/api/v1/backup").close()
    backups.once()
    assert [each.exists() for each in (*folders, *drafts)] == [False, True, False, True]


def test_a_damaged_file_of_tiles_is_replaced(windows_files, tmp_path):
    (tmp_path / FILE).write_bytes(b"x" * 5000)
    cache = TileCache(tmp_path)
    for _ in range(2):
        cache.put((1, 1, 1), b"tile", 0)
    assert cache.get((1, 1, 1), 0).body == b"tile"


def test_a_mapping_that_cannot_replace_an_open_one_leaves_no_draft(windows_files, tmp_path):
    mappings = Mappings(tmp_path)
    mappings.remember("units", ["甲"], {0: "name"})
    (file,) = tmp_path.iterdir()
    with file.open():
        mappings.remember("units", ["甲"], {0: "people"})
    assert list(tmp_path.iterdir()) == [file]
