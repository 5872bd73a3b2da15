"""What is kept up to date case by case equals a recount, and a write reads few cases."""

import json
from collections import Counter

import pytest

from forms.damage.cases import CASUALTIES, Case, Progress, likely_duplicates
from forms.organisation import Group, group_of
from forms.quick.reports import Quick
from state.attention import needs_attention
from state.damage.duplicates import duplicates
from state.damage.layers import changes_since, keyed_layers, layer_sizes, layers
from state.damage.merges import duplicates_of, merged_into, merged_with
from state.damage.numbers import next_number
from state.damage.tally import in_order, leading, tally
from state.entry import Stamp
from state.event import Change
from state.quick.figures import figures
from state.registers import CASES
from tests.kit.cases import Casework
from tests.kit.site import ROLES, Site
from tests.kit.tables import emic_cases
from tests.kit.tent import PLANNING, Tent


def kept(incident, now):
    """Returns everything that is kept up to date, in a form in which order matters."""
    counts, tables = tally(incident), (Quick.A1A, Quick.A3A)
    return {
        "tally": [counts, list(counts.by_category), list(counts.by_district)],
        "duplicates": list(duplicates(incident).items()),
        "leading": [leading(incident, group) for group in (None, *Group)],
        "merged": list(merged_into(incident).items()),
        "number": next_number(incident),
        "layers": [list(layers(incident).items()), list(layer_sizes(incident).items())],
        "figures": [list(figures(incident, table).items()) for table in tables],
        "attention": needs_attention(incident, now),
    }


def check_totals_against_a_recount(incident, now):
    cases, counts = list(incident.unveiled(CASES).values()), tally(incident)
    real = [case for case in cases if case.counts]
    assert counts.by_status == Counter(case.status for case in cases)
    assert counts.by_category == Counter(case.category for case in real)
    for name in CASUALTIES:
        assert counts.people[name] == sum(getattr(case, name) or 0 for case in real)
    assert counts.unplaced == sum(case.open and not case.position for case in real)
    said = {item.key: item.text.en for item in needs_attention(incident, now)}
    new = [case for case in cases if case.status is Progress.NEW]
    risky = sum(case.lives_at_risk for case in new)
    urgency = f", {risky} with people trapped or missing" if risky else ""
    assert said["cases"] == f"Unassigned cases: {len(new)}{urgency}"
    assigned = Counter(
        group_of(each.function) for each in cases if each.status is Progress.ASSIGNED
    )
    for group in Group:
        assert int(said.get(f"cases:{group}", "0").split()[-1]) == assigned[group]
    drawn = [case for case in real if case.position]
    for name, is_open in (("open", True), ("done", False)):
        points = [(*each.position, each.lives_at_risk) for each in drawn if each.open == is_open]
        assert [(*dot[:2], dot.urgent) for dot in layers(incident)[name]] == points


def check_against_a_recount(incident):
    cases, order = incident.unveiled(CASES), in_order(incident)
    ranks = {id: (each.lives_at_risk, each.open, each.occurred_at) for id, each in cases.items()}
    assert order == sorted(cases, key=ranks.get)[::-1]
    real = [case for case in cases.values() if case.counts]
    assert list(duplicates(incident).items()) == list(likely_duplicates(cases).items())
    districts = Counter(case.where for case in real)
    assert list(tally(incident).by_district.items()) == list(districts.items())
    assert list(leading(incident)) == order[:12]
    for group in Group:
        own = [id for id in order if cases[id].open and group_of(cases[id].function) is group]
        assert list(leading(incident, group)) == own[:12]
    for first, ids in duplicates_of(incident).items():
        assert merged_with(incident, first) == ids
    assert layer_sizes(incident) == {name: len(dots) for name, dots in layers(incident).items()}
    for district, row in figures(incident, Quick.A1A).items():
        counted = [each for each in real if each.where == district and not each.in_toll]
        injured = [(each.number, each.injured) for each in counted if each.injured]
        assert [(each.record, each.amount) for each in row["injured"].shares] == injured
        assert (row["injured"].value or 0) == sum(count for _, count in injured)


@pytest.mark.parametrize("seed", range(3))
def test_after_random_commands_what_was_kept_equals_what_a_fresh_copy_works_out(site, seed):
    tent, work = site.tent, Casework(site, seed)
    work.take(200)
    for _ in range(60):
        # Several writes can come between two drawings.
        for _ in range(work.chance.choice([1, 1, 3])):
            work.step()
        incident, now = tent.incident, tent.clock()
        assert kept(incident, now) == kept(incident.copy(incident.seq), now)
        check_against_a_recount(incident)
        check_totals_against_a_recount(incident, now)
    sent = ("case.reported", "case.edited", "case.merged", "case.parted", "case.kept")
    assert [each for each in sent if not incident.stamps(each)] == []
    assert len(duplicates(incident)) > 10


def test_trying_a_change_gives_what_making_it_gives_and_alters_nothing(site):
    tent = site.tent
    Casework(site, 0).take(200)
    incident, now = tent.incident, tent.clock()
    before, first = kept(incident, now), next(iter(duplicates(incident).values()))
    stamp = Stamp(incident.seq + 1, "case.edited", PLANNING, now, now, "")
    tried = incident.trial([Change(kind="cases", entry=first, values={"status": "false"})], stamp)
    after = kept(tried, now)
    assert kept(incident, now) == before != after
    tent.do("case.edit", entry=first, status="false")
    assert kept(tent.incident, now) == after


def test_a_map_that_applies_each_change_has_the_points_of_a_fresh_one(site):
    tent, work = site.tent, Casework(site, 4)
    work.take(40)
    held, version = keyed_layers(tent.incident), tent.incident.version
    for _ in range(40):
        for _ in range(3):
            work.step()
        removed, added = changes_since(tent.incident, version)
        for name in ("open", "done"):
            left = {key: dot for key, dot in held.get(name, {}).items() if key not in removed}
            held[name] = left | added.get(name, {})
        version = tent.incident.version
        drawn = {name: [dots[key] for key in sorted(dots)] for name, dots in held.items() if dots}
        assert drawn == layers(tent.incident)


def test_the_route_sends_a_map_only_what_it_lacks(site):
    def since(version):
        return site.http.get(
            f"{site.api}/layers", query_string={"since": version}, headers=site.headers("wall")
        ).json

    tent = site.tent
    tent.do("case.report", type="fallen_tree", position="25.05,121.55")
    second = tent.do("case.report", type="fallen_tree", position="25.06,121.55", trapped=1)
    dots = [[25.05, 121.55, "路樹災情 C001", False, 0], [25.06, 121.55, "路樹災情 C002", True, 1]]
    first = since("")
    assert (first["whole"], first["added"]) == (True, {"open": dots})
    tent.do("case.edit", entry=second, handling="已派員")
    assert since(first["version"]) == {
        "version": tent.incident.version,
        "whole": False,
        "removed": [],
        "added": {},
    }
    tent.do("case.edit", entry=second, status="done")
    closed = since(first["version"])
    assert closed["removed"] == [1]
    assert closed["added"] == {"done": [[25.06, 121.55, "路樹災情 C002", False, 1]]}
    assert [since(each)["whole"] for each in ("2@[0.0]", "999@[]", "x")] == [True] * 3
    tent.do("place.add", kind="hospital", name="近醫院", position="25.05,121.52")
    assert set(since(closed["version"])["added"]) == {"open", "done", "hospital"}


def test_a_case_in_a_new_district_redraws_only_its_row_and_the_total_of_a_quick_report(site):
    site.tent.do("case.report", type="fallen_tree", place="北投區示範路", injured=1)
    desk = site.watch("planning")
    desk.read()
    site.tent.do("case.report", type="fallen_tree", place="中山區示範路", injured=2)
    site.push()
    (push,) = (json.loads(each["args"][0]) for each in desk.client.get_received())
    rows = push["patch"]["quick.rows:a1a:zh"]
    assert rows["order"][-3:] == ["總計:1", "中山區:1", "北投區:1"]
    assert list(rows["parts"]) == ["總計:1", "中山區:1"]


@pytest.mark.parametrize("level", ["forward_post", "eoc"])
def test_a_write_and_its_push_read_only_a_few_blocks_of_a_long_list(tmp_path, monkeypatch, level):
    tent = Tent(tmp_path, level=level, drill=True)
    site = Site(tent)
    # A running drill's score sheet counts the cases too.
    assert site.post(f"{site.api}/scenario?built_in", None, "controller").status_code == 200
    assert site.send("drill.pace", {"speed": 1}, "controller").status_code == 200
    assert site.take("cases", emic_cases(2000), apply=True).status_code == 200
    screens = [site.watch(role, "/wall" * (role == "wall")) for role in ROLES if role != "arriving"]
    waiting = [each for each in tent.incident.entries(CASES) if each.record.open]
    read = set()

    def noting(case, name):
        read.add(id(case))
        return object.__getattribute__(case, name)

    def writes():
        place = {"place": "中山區演練路 9 號", "position": "25.05,121.55"}
        yield "case.report", {"type": "fallen_tree", "injured": 1, **place}
        for data in ({"function": "repair"}, {"handling": "已派員"}, {"status": "done"}, place):
            yield "case.edit", {"entry": waiting.pop().id, **data}
        yield "case.verify", {"entry": waiting.pop().id, "second_line": "police"}
        yield "case.keep", {"entry": waiting.pop().id}
        yield "case.merge", {"entry": (merged := waiting.pop().id), "of": waiting[0].record.number}
        yield "case.part", {"entry": merged}

    def cases_read(type, data):
        read.clear()
        tent.do(type, **data)
        site.push()
        return len(read)

    for each in writes():  # The first write of each kind may build an index of every case.
        cases_read(*each)
    monkeypatch.setattr(Case, "__getattribute__", noting)
    # A merge changes two cases, and each lies in a block of 128.
    assert [type for type, data in writes() if not 0 < cases_read(type, data) < 300] == []
    assert all(each.read() and each.seq == tent.incident.seq for each in screens)
