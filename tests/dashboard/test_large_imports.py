"""A large import does its work before its turn to write, and appears all at once."""

import json
from collections import Counter

import pytest

from forms.damage.cases import Case
from state.damage.duplicates import duplicates
from state.damage.layers import layers
from state.damage.tally import leading, tally
from state.event import Event
from state.fold.folded import Folded
from state.registers import CASES
from tests.kit.site import Site
from tests.kit.tables import emic_cases
from tests.kit.tent import Tent

ROWS = 2100
REPORT = {"type": "fallen_tree", "place": "中山區演練路 9 號", "position": "25.05,121.55"}


@pytest.fixture
def tent(tmp_path, database):
    tent = Tent(tmp_path, database)
    yield tent
    tent.post.log.engine.dispose()


@pytest.fixture
def meanwhile(monkeypatch, tent):
    """A list of functions that are called between staging an import and its turn to write."""
    calls, run = [], tent.post.run

    def run_later(incident_id, actor, command, request):
        for call in calls if command.staged else ():
            call()
        return run(incident_id, actor, command, request)

    monkeypatch.setattr(tent.post, "run", run_later)
    return calls


def figures(incident):
    stamps = Counter(each.stamp for each in incident.entries(CASES))
    return tally(incident), leading(incident), duplicates(incident), layers(incident), stamps


def test_writes_go_ahead_of_a_staged_import_and_see_none_of_it(site, tent, meanwhile):
    tent.do("case.report", **REPORT)
    wall, seen = site.watch("wall", "/wall"), []
    meanwhile.append(lambda: tent.do("log.add", text='"changes":[]'))
    meanwhile.append(lambda: seen.append((tent.incident.count(CASES), tally(tent.incident))))
    before = tally(tent.incident)
    assert site.take("cases", emic_cases(ROWS), apply=True).json["seq"] == 4
    assert seen == [(1, before)]
    assert tent.incident.count(CASES) == ROWS + 1
    (stored,) = tent.post.log.stored(tent.id, 3, 4)
    assert Event.model_validate_json(stored.body).model_dump_json() == stored.body
    tent.do("case.report", **REPORT)
    afresh = tent.another_worker()
    assert figures(tent.incident) == figures(afresh.incident(tent.id))
    site.push()
    assert wall.read() == Site(tent, afresh).watch("wall", "/wall").read()


def test_a_staged_import_that_updates_cases_gives_the_figures_of_a_fresh_fold(site, tent):
    cases = json.loads(emic_cases(ROWS))
    site.take("cases", json.dumps(cases[:1500]).encode(), apply=True)
    moved = json.dumps([each | {"INJURED_NO": 7} for each in cases]).encode()
    reply = site.take("cases", moved, apply=True, answers={"known": "file"})
    assert reply.status_code == 200, reply.text
    counts = reply.json["counts"]
    assert (counts["added"], counts["updated"]) == (600, 1500)
    assert figures(tent.incident) == figures(tent.another_worker().incident(tent.id))


def test_a_staged_import_is_refused_whole_if_its_list_changes_meanwhile(site, tent, meanwhile):
    meanwhile.append(lambda: tent.do("case.report", **REPORT))
    assert site.take("cases", emic_cases(ROWS), apply=True).status_code == 409
    assert (tent.incident.count(CASES), tally(tent.incident).by_status.total()) == (1, 1)


def test_its_turn_and_the_screens_and_writes_after_it_read_few_rows(
    site, tent, meanwhile, monkeypatch
):
    for role in ("wall", "planning", "commander", "lead", "eoc"):
        site.watch(role, "/wall" * (role == "wall"))
    read, folded, fold = set(), [], Folded.next_version

    def noting(case, name):
        read.add(id(case))
        return object.__getattribute__(case, name)

    def count_from_now():
        monkeypatch.setattr(Case, "__getattribute__", noting)
        monkeypatch.setattr(Folded, "next_version", lambda *given: folded.append(1) or fold(*given))

    meanwhile.append(count_from_now)
    assert site.take("cases", emic_cases(ROWS), apply=True).status_code == 200
    site.push()
    assert site.get(f"{site.api}/layers?since=").status_code == 200
    tent.do("case.report", **REPORT)
    site.push()
    assert 0 < len(read) < 300
    assert 0 < len(folded) < 10
