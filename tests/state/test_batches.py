"""Writes that wait together are committed together, on both databases."""

import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest
import sqlalchemy

from forms.fields import Problem
from state.command import Request
from state.refusal import Conflict
from state.registers import LINES, UNITS
from state.scene.toll import toll
from state.storage import event_log
from tests.kit.tent import PLANNING, Tent
from tests.kit.traffic import traffic


@pytest.fixture
def tent(tmp_path, database):
    tent = Tent(tmp_path, database, command_id="opening")
    yield tent
    tent.post.log.engine.dispose()


@pytest.fixture
def commits(monkeypatch):
    """A list that gains an item at each commit. Its function `before` is called first."""

    class Commits(list):
        before = staticmethod(lambda: None)

    def commit(connection):
        noted.append(connection)
        noted.before()
        real(connection)

    noted, real = Commits(), event_log.commit
    monkeypatch.setattr(event_log, "commit", commit)
    return noted


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def at_once(post, calls):
    """Makes calls that each write once, so that all wait in order. Returns results and errors."""
    waiting, futures = [], []
    post.batches.gather = lambda: until(lambda: waiting)
    with ThreadPoolExecutor(len(calls)) as pool:
        for call in calls:
            futures.append(pool.submit(call))
            until(lambda: len(post.batches) == len(futures))
        waiting.append(True)
    return [each.exception() or each.result() for each in futures]


def together(tent, *requests):
    calls = [lambda each=each: tent.post.submit(tent.id, PLANNING, each) for each in requests]
    return at_once(tent.post, calls)


def line(text, **more):
    return Request(text, "log.add", {"text": text}, **more)


def unit(id, name):
    return Request(id, "unit.check_in", {"name": name, "people": 3})


def test_waiting_writes_share_one_commit_and_each_sees_those_before_it(tent, commits):
    crew = Request("crew", "crew.add", {"unit": "消防局", "people": 2}, after="unit")
    assert together(tent, unit("unit", "消防局"), crew, line("甲")) == [2, 3, 4]
    assert len(commits) == 1
    crews = [each for each in tent.post.log.read(tent.id, 2)[0].changes if each.kind == "crews"]
    assert crews[0].values["unit_id"] == "unit"


def test_refusals_and_repeats_in_a_batch_leave_the_others_whole_and_no_gap(tent, commits):
    blank, reused = Request("blank", "log.add", {}), Request("甲", "log.add", {"text": "丙"})
    sent = (
        blank,
        line("甲"),
        line("甲"),
        reused,
        unit("a", "消防局"),
        unit("b", "消防局"),
        line("乙"),
    )
    outcomes = [each if type(each) is int else type(each) for each in together(tent, *sent)]
    assert outcomes == [Problem, 2, 2, Conflict, 3, Conflict, 4]
    assert len(commits) == 1
    stored = [(each.seq, each.command_id) for each in tent.post.log.read(tent.id, 1)]
    assert stored == [(2, "甲"), (3, "a"), (4, "乙")]


def test_nobody_sees_a_batch_or_is_answered_before_it_is_committed(tent, commits):
    other, told, seen = tent.another_worker(), [], []
    tent.post.on_change = tent.post.ring = told.append

    def look():
        here = tent.post.loaded(tent.id)
        seen.append((here.seq, here.count(UNITS), other.incident(tent.id).seq, len(told)))
        seen.append(len(tent.post.batches))

    commits.before = look
    together(tent, unit("a", "消防局"), unit("b", "消防局"), line("甲"))
    assert seen == [(1, 0, 1, 0), 3]
    assert (tent.post.loaded(tent.id).seq, other.incident(tent.id).seq, len(told)) == (3, 3, 2)


def test_a_failed_commit_answers_none_and_leaves_nothing_behind(tent, commits):
    def fail():
        raise sqlalchemy.exc.OperationalError("COMMIT", None, OSError("the disk is full"))

    red = Request("red", "casualty.triage", {"triage": "red"})
    commits.before, lines = fail, tent.incident.count(LINES)
    # The second check-in must not be refused because of a first one that was never stored.
    outcomes = together(tent, unit("a", "消防局"), unit("b", "消防局"), red)
    assert [type(each) for each in outcomes] == [sqlalchemy.exc.OperationalError] * 3
    assert tent.post.log.last_write_failed
    here = tent.post.loaded(tent.id)
    assert (here.seq, here.count(LINES), tent.post.log.head(tent.id).seq) == (1, lines, 1)
    commits.before = lambda: None
    assert together(tent, unit("b", "消防局"), red) == [2, 3]
    assert [each.id for each in tent.incident.entries(UNITS)] == ["b"]
    assert toll(tent.incident).injured == 1


def test_a_write_that_the_database_turns_down_does_not_take_its_batch_with_it(tent):
    tent.do("log.add", text="甲")
    with tent.post.log.engine.begin() as connection:
        connection.exec_driver_sql("CREATE UNIQUE INDEX once ON events (command_digest)")
    again = Request("again", "log.add", {"text": "甲"})
    first, turned_down, last = together(tent, line("乙"), again, line("丙"))
    assert (first, type(turned_down), last) == (3, sqlalchemy.exc.IntegrityError, 4)
    assert tent.lines()[1:] == ["甲", "乙", "丙"]


def test_the_rest_of_a_batch_is_stored_when_its_leader_is_killed(tent, commits):
    def kill_once():
        if len(commits) == 1:
            raise SystemExit

    commits.before = kill_once
    killed, *others = together(tent, line("甲"), line("乙"), line("丙"))
    assert (type(killed), others, tent.lines()[1:]) == (SystemExit, [2, 3], ["乙", "丙"])


def test_an_event_that_the_program_raises_twice_at_once_is_stored_once(tent):
    def note_once(decision):
        if decision.incident.count(LINES) == 1:
            decision.note("失聯", "Lost")

    at_once(tent.post, [lambda: tent.post.keep(tent.id, PLANNING, "link.lost", note_once)] * 2)
    assert tent.incident.seq == 2


def test_each_incident_has_its_own_batches(tent, commits):
    other = tent.beside(name="另一事件")
    commits.clear()
    calls = [lambda each=each: each.do("log.add", text=each.id) for each in (tent, other) * 2]
    at_once(tent.post, calls)
    assert len(commits) == 2
    assert (tent.lines()[1:], other.lines()[1:]) == ([tent.id] * 2, [other.id] * 2)


def test_batches_from_two_workers_make_the_very_log_that_single_writes_make(tent, tmp_path):
    writers = [traffic(name) for name in "abc"]
    sent = [Request(*next(each)) for _ in range(40) for each in writers]
    plain = Tent(tmp_path / "plain", command_id="opening")
    for each in sent:
        plain.post.submit(plain.id, PLANNING, each)
    workers, rest = (tent.post, tent.another_worker()), iter(sent)
    for turn, size in enumerate([7, 1, 12, 1, 1, 2, 16] * 3):
        tent.post = workers[turn // 2 % 2]
        together(tent, *islice(rest, size))
    assert tent.post.log.head(tent.id) == plain.post.log.head(plain.id)
    assert [toll(each.incident(tent.id)).injured for each in workers] == [24, 24]
    assert tent.form(9) == plain.form(9)


def test_workers_that_all_batch_at_once_number_every_write_once(tent):
    workers = [tent.post, tent.another_worker(), tent.another_worker()]

    def write(number):
        sent = islice(traffic(f"w{number}"), 20)
        return [workers[number % 3].submit(tent.id, PLANNING, Request(*each)) for each in sent]

    with ThreadPoolExecutor(12) as pool:
        numbers = sorted(seq for each in pool.map(write, range(12)) for seq in each)
    assert numbers == list(range(2, 242))
    assert [toll(each.incident(tent.id)).injured for each in workers] == [48] * 3


def test_a_repeat_that_writes_nothing_does_not_show_a_failing_disk_as_well(tent):
    tent.do("log.add", id="first", text="甲")
    tent.post.log.last_write_failed = True
    tent.do("log.add", id="first", text="甲")
    assert tent.post.log.last_write_failed
    tent.do("log.add", text="乙")
    assert not tent.post.log.last_write_failed
