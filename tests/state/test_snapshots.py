import pytest

from state.registers import REGISTERS
from state.storage import snapshots as stored
from state.storage.checking import check
from state.storage.database import snapshots
from tests.kit import city
from tests.kit.examples import EXAMPLES
from tests.kit.site import Site
from tests.kit.tent import Tent


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(stored, "EVENTS_EACH", 7)


def save_all(post):
    for incident in post.incidents():
        while post.snapshots.save_next(incident):
            pass


def everything(incident):
    times, versions = incident.between(0, incident.seq)
    return times, [
        (
            each.register,
            each.id,
            each.record,
            each.stamp,
            each.struck,
            each.previous and each.previous.seq,
        )
        for each in versions
    ]


def rows(post):
    with post.log.engine.connect() as connection:
        return len(list(connection.execute(snapshots.select())))


def test_an_incident_from_snapshots_is_the_one_that_the_log_folds_to(tmp_path, database):
    tent = Tent(tmp_path, database)
    site = Site(tent)
    site.furnish("alarm.lift")
    for type, example in EXAMPLES.items():
        assert site.send(type, example.data, example.allowed[0]).status_code == 200
    city.City(tent.beside(name="測試事件"))
    save_all(tent.post)
    worker = tent.another_worker()
    for folded, loaded in zip(tent.post.incidents(), worker.incidents(), strict=True):
        assert everything(loaded) == everything(folded)
    assert rows(worker) == sum(each.seq // 7 for each in worker.incidents()) > 30
    for audience in (("wall", "/wall"), ("planning", "")):
        assert (
            Site(tent, tent.another_worker()).watch(*audience).read()
            == site.watch(*audience).read()
        )
    assert [each.faults for each in check(worker.log.engine)] == [[]] * 5


def test_a_start_reads_no_event_that_a_snapshot_covers(tent, monkeypatch):
    for index in range(15):
        tent.do("log.add", text=str(index))
    save_all(tent.post)
    worker, asked = tent.another_worker(), []
    read = worker.log.read
    monkeypatch.setattr(
        worker.log, "read", lambda id, after: asked.append(after) or read(id, after)
    )
    assert (worker.incident(tent.id).count(REGISTERS["lines"]), asked) == (16, [14])


@pytest.mark.parametrize("harm", ["damaged", "another shape"])
def test_a_snapshot_that_cannot_be_trusted_is_passed_over_and_made_again(tent, monkeypatch, harm):
    for index in range(15):
        tent.do("log.add", text=str(index))
    save_all(tent.post)
    if harm == "damaged":
        with tent.post.log.engine.begin() as connection:
            connection.execute(snapshots.update().where(snapshots.c.seq == 7).values(contents=b"x"))
    else:
        monkeypatch.setattr(stored, "shape", lambda: "next")
    worker = tent.another_worker()
    assert everything(worker.incident(tent.id)) == everything(tent.incident)
    assert worker.snapshots.save_next(worker.incident(tent.id))


def test_purging_takes_the_snapshots_too(tent):
    for index in range(8):
        tent.do("log.add", text=str(index))
    save_all(tent.post)
    tent.do("incident.close", despite="anything")
    before = rows(tent.post)
    tent.post.purge(tent.id)
    assert (before, rows(tent.post)) == (1, 0)
