"""One suite for both databases."""

import hashlib
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy

from dashboard.installation import open_access
from forms.fields import Problem
from state.command import Request
from state.refusal import Conflict
from state.roles import Role
from state.storage import event_log
from state.storage.database import (
    NewerFormat,
    events,
    links,
    pictures,
    screens,
    stored_format,
    wal_is_safe,
)
from tests.kit.examples import PICTURE
from tests.kit.tent import PLANNING, Tent


@pytest.fixture
def tent(tmp_path, database):
    tent = Tent(tmp_path, database)
    yield tent
    tent.post.log.engine.dispose()


def test_a_command_sent_twice_is_applied_once_and_answered_the_same(tent):
    request = Request("same", "log.add", {"text": "甲"})
    workers = (tent.post, tent.post, tent.another_worker())
    assert [worker.submit(tent.id, PLANNING, request) for worker in workers] == [2, 2, 2]
    assert tent.lines()[1:] == ["甲"]


def test_an_id_reused_for_another_command_is_refused_not_swallowed(tent):
    tent.do("log.add", id="same", text="甲")
    with pytest.raises(Conflict, match="another command"):
        tent.do("log.add", id="same", text="乙")


def test_a_refused_command_leaves_no_gap_and_no_empty_incident(tent):
    with pytest.raises(Problem):
        tent.do("log.add", text="")
    with pytest.raises(Problem):
        tent.post.open(PLANNING, Request("blank", "incident.open", {}))
    tent.do("log.add", text="甲")
    assert [event.seq for event in tent.post.log.read(tent.id, 0)] == [1, 2]
    assert tent.post.log.incident_ids() == [tent.id]


def test_an_event_that_the_database_turns_down_leaves_no_gap_and_no_lock(tent):
    log, (incident_id,) = tent.post.log, tent.post.log.incident_ids()
    head, opening = log.head(incident_id), log.read(incident_id, 0)[0]
    with pytest.raises(sqlalchemy.exc.IntegrityError), log.turn(incident_id) as turn:
        turn.append(opening.model_copy(update={"seq": turn.seq}), "")  # its command id is taken
    assert log.head(incident_id) == head
    tent.do("log.add", text="之後")
    assert log.head(incident_id).seq == head.seq + 1


def test_workers_writing_at_once_give_every_line_its_own_number(tent):
    def write(worker):
        post = tent.another_worker()
        for index in range(15):
            text = f"{worker}-{index}"
            post.submit(tent.id, PLANNING, Request(text, "log.add", {"text": text}))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write, "abc"))
    rows = tent.form(9)["rows"]
    assert [row["number"] for row in rows] == list(range(1, 47))
    assert len({row["text"] for row in rows}) == 46


def test_a_worker_decides_on_what_another_has_just_written(tent):
    other = tent.another_worker()
    other.incident(tent.id)
    tent.check_in("消防局")
    with pytest.raises(Conflict, match="already checked in"):
        other.submit(tent.id, PLANNING, Request("late", "unit.check_in", {"name": "消防局"}))


def test_a_log_longer_than_a_page_is_read_whole(tent):
    for index in range(event_log.PAGE + 1):
        tent.do("log.add", text=str(index))
    assert tent.another_worker().incident(tent.id).seq == event_log.PAGE + 2


def test_each_event_holds_the_hash_of_the_stored_text_before_it(tent):
    tent.do("log.add", text="堃廍 𠀀 ' \" % \\")
    tent.do("log.add", text="乙")
    with tent.post.log.engine.connect() as connection:
        bodies = connection.scalars(sqlalchemy.select(events.c.body).order_by(events.c.seq)).all()
    hashes = ["", *(hashlib.sha256(body.encode()).hexdigest() for body in bodies[:-1])]
    assert [event.previous_hash for event in tent.post.log.read(tent.id, 0)] == hashes
    assert "堃廍 𠀀" in bodies[1]


def test_data_of_a_newer_format_is_refused(tent):
    with tent.post.log.engine.begin() as connection:
        connection.execute(stored_format.update().values(version=99))
    with pytest.raises(NewerFormat, match="format 99"):
        tent.another_worker()


def test_a_token_lasts_a_whole_incident_across_a_restart_until_revoked(tent):
    token = tent.access.admit("林○華", Role.PLANNING)
    tent.clock.advance(days=30)
    access = open_access(tent.options, "real", tent.clock)
    access.revoke(access.identify(token).device)
    assert (access.identify(token), access.devices()) == (None, [])


def test_a_code_is_read_as_typed_and_ends_when_it_expires_or_is_replaced(tent):
    first = tent.access.invite(Role.CHECK_IN)
    typed = f"{first.code[:4]} - {first.code[4:]}".lower().replace("0", "o").replace("1", "l")
    assert tent.access.invitation(typed).role == "check_in"
    second = tent.access.invite(Role.CHECK_IN, renew=True)
    assert tent.access.invitation(first.code) is None
    tent.clock.advance(hours=12, seconds=1)
    assert tent.access.invitation(second.code) is None


def test_revoking_a_device_ends_its_own_roles_code_and_no_other(tent):
    codes = [tent.access.invite(role).code for role in (Role.CHECK_IN, Role.WALL)]
    tent.access.revoke(tent.access.identify(tent.access.admit("甲", Role.CHECK_IN)).device)
    assert [bool(tent.access.invitation(code)) for code in codes] == [False, True]


def test_what_joined_a_demo_opens_nothing_real(tent):
    demo = open_access(tent.options, "demo", tent.clock)
    assert tent.access.identify(demo.admit("甲", Role.PLANNING)) is None
    assert tent.access.invitation(demo.invite(Role.PLANNING).code) is None


def test_sqlite_commits_are_synchronous_and_avoid_the_unsafe_wal(tmp_path):
    with Tent(tmp_path).post.log.engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2
        wal = connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
    assert wal == wal_is_safe(sqlite3.sqlite_version_info)
    versions = [(3, 40, 1), (3, 44, 5), (3, 44, 6), (3, 50, 7), (3, 51, 2), (3, 51, 3), (3, 52, 0)]
    assert list(map(wal_is_safe, versions)) == [False, False, True, True, False, True, True]


@pytest.mark.parametrize(
    ("version", "lacking"), [(1, (pictures, screens, links)), (2, (links,)), (3, ())]
)
def test_an_older_format_is_upgraded_in_place_with_its_events_untouched(tent, version, lacking):
    tent.do("toll.set", trapped=9)
    engine = tent.post.log.engine
    with engine.begin() as connection:
        for table in lacking:
            table.drop(connection)
        connection.execute(stored_format.update().values(version=version))
        before = list(connection.scalars(sqlalchemy.select(events.c.body)))
    post = tent.another_worker()
    assert post.pictures.size(tent.id, post.pictures.add(tent.id, PICTURE)) == (60, 40)
    with engine.connect() as connection:
        assert list(connection.scalars(sqlalchemy.select(events.c.body))) == before
        assert max(connection.scalars(sqlalchemy.select(stored_format.c.version))) == 4
    assert post.links.heard() == {}
    post.log.engine.dispose()


def test_a_picture_is_stored_once_and_belongs_to_its_incident(tent):
    store = tent.post.pictures
    (picture_id,) = {store.add(tent.id, PICTURE) for _ in range(2)}
    assert store.count(tent.id) == 1
    assert store.content(tent.id, picture_id, small=False) == ("image/jpeg", PICTURE.body)
    assert store.content("another", picture_id, small=False) is None
    assert store.size(tent.id, "no\0such") is None


def test_a_roll_call_lists_the_devices_that_showed_the_incident_until_they_are_revoked(tent):
    tokens = [tent.access.admit(name, Role.CHECK_IN) for name in "甲乙丙"]
    first, second, _ = (tent.access.identify(token).device for token in tokens)
    for device in (first, first, second):
        tent.access.note_screen(tent.id, device)
    tent.access.revoke(second)
    assert [each.name for each in tent.access.devices_on(tent.id)] == ["甲"]
    assert tent.access.devices_on("another") == []


def test_many_stations_calls_share_a_commit_and_are_known_here_at_once(tent):
    ours, theirs, commits = tent.post.links, tent.another_worker().links, []
    secrets = [ours.issued(tent.id, str(number)) for number in range(50)]
    sqlalchemy.event.listen(tent.post.log.engine, "commit", commits.append)
    for each in secrets:
        ours.note_heard(each, tent.clock())
    assert (len(commits), len(ours.heard()), len(theirs.heard())) == (1, 50, 1)
    tent.clock.advance(seconds=1)
    ours.note_heard(secrets[0], tent.clock())
    assert (len(commits), theirs.heard()) == (2, ours.heard())
