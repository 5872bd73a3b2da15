import sqlite3
from contextlib import closing

import pytest

from dashboard.cli import run
from dashboard.installation import Options, open_access, open_post
from dashboard.keeping.backups import Backups
from dashboard.keeping.health import Health
from state.roles import Role
from state.sheets import sheet
from state.storage.database import metadata
from tests.kit.examples import PICTURE_ID
from tests.kit.site import Site
from tests.kit.tent import Tent


@pytest.fixture
def command(capfd):
    def given(*arguments):
        status = run([str(each) for each in arguments])
        return status, "".join(capfd.readouterr())

    return given


def contents(post):
    tables = [
        each for each in metadata.sorted_tables if each.name not in ("snapshots", "stored_format")
    ]
    with post.log.engine.connect() as connection:
        return {
            each.name: sorted(map(tuple, connection.execute(each.select())), key=str)
            for each in tables
        }


def alter(folder, *statements):
    with closing(sqlite3.connect(folder / "post.sqlite")) as connection, connection:
        for each in statements:
            connection.execute(each)


def test_a_backup_restores_on_a_spare_laptop_or_postgresql_and_backs_up_from_there(
    site, tent, tmp_path, database, command
):
    site.furnish()
    token, spare = site.token("lead"), Options(tmp_path / "spare", database)
    tent.post.links.pair(tent.id, "KEY")
    site.post(f"{site.api}/tag-series", {"holder": "tablet"})
    where = ("--data", spare.data, *(["--database", database] if database else []))
    assert command("backup", tmp_path / "a.backup", "--data", tmp_path)[0] == 0
    assert command("restore", tmp_path / "a.backup", *where) == (
        0,
        f"{tent.incident.seq} events were added\n",
    )
    assert command("restore", tmp_path / "a.backup", *where) == (0, "0 events were added\n")
    post = open_post(spare, tent.clock)
    # A restore adds one row, which says that later claims to a series of tags may have been lost.
    claims = [(tent.id, 0, ""), (tent.id, 1, "tablet")]
    assert contents(post) == contents(tent.post) | {"tag_series": claims}
    assert sheet(post.incident(tent.id), 8, None)["totals"] == tent.form(8)["totals"]
    assert post.pictures.size(tent.id, PICTURE_ID) == (60, 40)
    assert open_access(spare, "real", tent.clock).identify(token).role == "lead"
    assert command("backup", tmp_path / "b.backup", *where)[0] == 0
    assert command("verify", *where, "--against", tmp_path / "b.backup")[0] == 0
    post.log.engine.dispose()


def test_a_restore_never_overwrites(tent, tmp_path, command):
    command("backup", tmp_path / "old", "--data", tmp_path)
    command("restore", tmp_path / "old", "--data", tmp_path / "spare")
    tent.do("log.add", text="甲")
    assert command("restore", tmp_path / "old", "--data", tmp_path) == (0, "0 events were added\n")
    command("backup", tmp_path / "new", "--data", tmp_path)
    tent.post = open_post(Options(tmp_path / "spare"), tent.clock)
    tent.do("log.add", text="乙")
    status, said = command("restore", tmp_path / "new", "--data", tmp_path / "spare")
    assert (status, "written differently" in said, tent.lines()[1:]) == (1, True, ["乙"])
    status, said = command("verify", "--data", tmp_path / "spare", "--against", tmp_path / "new")
    assert (status, "does not begin with the backup's 2 events" in said) == (1, True)


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE events SET body = replace(body, '住戶', '路人') WHERE seq = 2",
            "event 2 was altered",
        ),
        (
            "UPDATE events SET body = replace(body, 'slipped', 'x') WHERE command_id = 'slip'",
            "the last, was altered",
        ),
        ("UPDATE events SET body = 'x' WHERE seq = 5", "event 5 cannot be read"),
        ("UPDATE events SET command_id = 'x' WHERE seq = 5", "event 5 is filed under another"),
        ("DELETE FROM events WHERE seq = 1", "event 1 is missing"),
        ("DELETE FROM events WHERE seq IN (7, 8)", "events 7 to 8 are missing"),
        ("DELETE FROM events WHERE command_id = 'slip'", "is missing"),
        ("DELETE FROM incidents", "past the incident's counter"),
        ("UPDATE pictures SET body = x'00'", "is altered"),
    ],
)
def test_verify_names_what_was_altered_or_lost(site, tmp_path, command, statement, finding):
    site.furnish()
    assert command("verify", "--data", tmp_path)[0] == 0
    alter(tmp_path, statement)
    status, said = command("verify", "--data", tmp_path)
    assert (status, finding in said) == (1, True), said


def test_what_is_not_a_whole_backup_is_refused_and_makes_no_data_folder(site, tmp_path, command):
    site.furnish()
    whole = site.get("/api/v1/backup").data
    files = {
        "text": b"nothing",
        "empty": b"",
        "cut": whole[: len(whole) // 2],
        "altered": whole.replace("住戶".encode(), "路人".encode()),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    for name in (*files, "absent"):
        assert command("restore", tmp_path / name, "--data", tmp_path / "spare")[0] == 1, name
    assert command("verify", "--data", tmp_path / "spare")[0] == 1
    assert command("backup", tmp_path / "post.sqlite", "--data", tmp_path)[0] == 1
    assert not (tmp_path / "spare").exists()
    (tmp_path / "whole").write_bytes(whole)
    assert command("restore", tmp_path / "whole", "--data", tmp_path / "spare")[0] == 0


def test_data_of_a_newer_format_is_refused_untouched_by_every_command(tent, tmp_path, command):
    command("backup", tmp_path / "old", "--data", tmp_path)
    tent.post.log.engine.dispose()
    alter(tmp_path, "PRAGMA journal_mode=WAL", "INSERT INTO stored_format VALUES (99)")
    before = (tmp_path / "post.sqlite").read_bytes()
    for arguments in (
        ["verify"],
        ["backup", tmp_path / "b"],
        ["restore", tmp_path / "old"],
        ["token", "--role", "wall"],
    ):
        status, said = command(*arguments, "--data", tmp_path)
        assert (status, "format 99" in said) == (1, True)
    assert (tmp_path / "post.sqlite").read_bytes() == before


def test_automatic_backups_keep_up_keep_a_week_and_say_when_they_fail(tent, tmp_path, command):
    folder = tmp_path / "stick"
    backups = Backups(tent.options.real_database, folder, tent.clock)
    site, old = (
        Site(tent, health=Health(tent.post, tmp_path, backups)),
        tent.access.invite(Role.WALL),
    )
    for day in range(9):
        tent.clock.advance(days=day > 0)
        assert backups.once() == ""
    old, token = tent.access.invite(Role.WALL), site.token("wall")
    backups.once()
    tent.do("log.add", text="最後一筆")
    tent.access.revoke(tent.access.identify(token).device)
    backups.once()
    files = sorted(folder.glob("*.sqlite"))
    assert [each.name[-12:-7] for each in files] == [f"12-{day}" for day in range(22, 29)]
    assert command("restore", files[-1], "--data", tmp_path / "spare")[1] == "2 events were added\n"
    access = open_access(Options(tmp_path / "spare"), "real", tent.clock)
    assert (access.identify(token), access.invitation(old.code)) == (None, None)

    folder.rename(tmp_path / "pulled out")
    assert "does not exist" in backups.once()
    health = site.get("/healthz").json
    assert (health["status"], "backup is failing" in health["problems"][0]) == ("degraded", True)


def test_another_laptops_backup_on_the_same_stick_is_set_aside_not_overwritten(tent, tmp_path):
    for each in (tent, Tent(tmp_path / "spare")):
        assert Backups(each.options.real_database, tmp_path / "stick", tent.clock).once() == ""
    assert len(list((tmp_path / "stick").glob("*.sqlite"))) == 2


def test_a_command_after_one_that_the_log_lacks_waits_for_it(site):
    assert site.send("log.add", {"text": "乙"}, id="b", after="a").status_code == 412
    assert site.post(f"{site.api}/missing", {"ids": ["opening", "a"]}).json == {"ids": ["a"]}
    site.send("log.add", {"text": "甲"}, id="a")
    assert site.send("log.add", {"text": "乙"}, id="b", after="a").json == {"seq": 3}


def go_back_to(backup, folder, command):
    """Under a worker that is running."""
    alter(folder, "DELETE FROM events", "DELETE FROM incidents")
    assert command("restore", backup, "--data", folder)[0] == 0


@pytest.mark.parametrize("since", [0, 2, 3])
@pytest.mark.parametrize("first", ["reads", "writes"])
def test_a_running_worker_notices_that_the_log_went_back(site, tmp_path, command, since, first):
    tent = site.tent
    command("backup", tmp_path / "old", "--data", tmp_path)
    tent.do("log.add", text="遺失"), tent.do("log.add", text="遺失")
    wall = site.watch("wall", "/wall")
    go_back_to(tmp_path / "old", tmp_path, command)
    other = Site(tent, tent.another_worker())
    for _ in range(since):
        other.send("log.add", {"text": "別台"})
    if first == "reads":
        site.app.fan_out.beat()
        assert tent.lines()[1:] == ["別台"] * since
    assert site.send("log.add", {"text": "新的"}).json == {"seq": since + 2}
    assert tent.lines()[1:] == ["別台"] * since + ["新的"]
    assert "遺失" in str(wall.read())
    assert "遺失" not in str(site.watch("wall", "/wall").read())
    assert command("verify", "--data", tmp_path)[0] == 0


def test_a_number_that_was_read_before_a_restore_is_not_trusted(site, tmp_path, command):
    tent = site.tent
    command("backup", tmp_path / "old", "--data", tmp_path)
    kept = tent.incident.version
    tent.do("log.add", text="打錯")
    lost = tent.incident.version
    go_back_to(tmp_path / "old", tmp_path, command)
    tent.clock.advance(minutes=5)
    tent.do("log.add", text="瓦斯外洩")
    assert (tent.incident.version_at(1), tent.incident.version_at(2) != lost) == (kept, True)
    for saw in (lost, "9@[]", "²", "x"):
        assert site.send("log.strike", {"entry": "2"}, saw=saw).status_code == 409
    assert site.send("log.flag", {"entry": "1"}, saw=kept).status_code == 200


def test_a_resent_correction_waits_for_the_mistake_that_it_corrects(site):
    unit = site.tent.check_in("消防局", 20)

    def resend(old, new):
        data = {"entry": unit, "people": new}
        return site.send("unit.edit", data, seen={"people": old}, resent=True).status_code

    assert [resend("200", "20"), resend("20", "200"), resend("200", "20")] == [404, 200, 200]
    assert resend("200", "20") == 200  # two people made the same correction
    assert site.tent.form(8)["totals"]["people"] == 20


def test_a_damaged_incident_or_picture_holds_up_no_other_restore(site, tent, tmp_path, command):
    site.furnish()
    other = site.post("/api/v1/incidents", {"name": "舊案"}).json["id"]
    damage = f"UPDATE events SET body = 'x' WHERE incident = '{other}'"
    alter(tmp_path, damage, "UPDATE pictures SET body = x'00'")
    status, said = command("restore", tmp_path / "post.sqlite", "--data", tmp_path / "spare")
    assert (status, f"incident {other}: event 1 cannot be read" in said) == (1, True)
    assert open_post(Options(tmp_path / "spare"), tent.clock).log.heads() == {
        tent.id: tent.incident.seq
    }


@pytest.mark.parametrize(
    "damage", [lambda data: data[:5000], lambda data: data.replace(b"log.added", b"log.addec")]
)
def test_a_damaged_automatic_backup_is_made_again(tent, tmp_path, command, damage):
    tent.do("log.add", text="甲")
    backups = Backups(tent.options.real_database, tmp_path / "stick", tent.clock)
    backups.once(), backups.once()
    (file,) = (tmp_path / "stick").glob("*.sqlite")
    file.write_bytes(damage(file.read_bytes()))
    tent.clock.advance(hours=1)
    assert backups.once() == ""
    assert command("restore", file, "--data", tmp_path / "spare") == (0, "2 events were added\n")


def test_a_wrong_clock_an_empty_spare_and_a_missing_stick_cost_no_backup(site, tent, tmp_path):
    stick, spare = tmp_path / "stick", Options(tmp_path / "spare")
    assert Backups(tent.options.real_database, stick / "post", tent.clock).once() != ""
    stick.mkdir()
    for day in range(1, 9):
        (stick / f"command-post-2099-01-0{day}.sqlite").touch()
    backups, token = Backups(tent.options.real_database, stick, tent.clock), site.token("lead")
    backups.once()
    tent.access.rename(tent.access.identify(token).device, "夜班")
    backups.once()
    files = {each: each.read_bytes() for each in stick.glob("*.sqlite")}
    assert "夜班".encode() in files[stick / "command-post-2026-12-20.sqlite"]
    open_post(spare, tent.clock)
    for days in (0, 1):
        tent.clock.advance(days=days)
        assert Backups(spare.real_database, stick, tent.clock).once() == ""
    assert {each: each.read_bytes() for each in stick.glob("*.sqlite")} == files
