"""A merge loses nothing, and undoing it leaves both as they were."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from state.registers import CASES, CASUALTIES
from tests.kit.ground import at
from tests.kit.tent import Tent

TREE = {"type": "fallen_tree", "place": "中山區示範路 9 號"}


def case(tent, id):
    return tent.incident.entry(CASES, id).record


def facts(tent):
    return [each.model_dump(exclude={"combined_in"}) for each in tent.incident.records(CASES)]


@pytest.fixture
def pair(tent):
    """A bare first case, and a fuller report of the same that somebody is working on."""
    tent.do("case.report", id="first", line="civil", extra="路樹倒塌", **TREE)
    fuller = {
        "trapped": 3,
        "line": "fire",
        "extra": "壓到車",
        "position": at(9, 9),
        "reporter": "蘇○雄",
    }
    tent.do("case.report", id="second", **TREE, **fuller)
    tent.do("case.edit", entry="second", function="repair", handling="已派吊車", status="under_way")
    return facts(tent)


def test_the_first_case_takes_the_work_and_the_notes_of_its_duplicate(tent, pair):
    tent.do("case.merge", entry="second", of="C001")
    first = case(tent, "first")
    assert (first.status, first.function, first.handling) == ("under_way", "repair", "已派吊車")
    assert (first.trapped, first.verified_by, first.reporter) == (3, "fire", "蘇○雄")
    assert first.description == "路樹倒塌\n[C002] 壓到車"
    assert case(tent, "second").merged_into_id == "first"
    assert "併入 C001" in tent.paper("cases")
    assert "含 C002" in tent.paper("cases")


@pytest.mark.parametrize(
    ("type", "data"), [("case.part", {}), ("case.edit", {"status": "under_way"})]
)
def test_undoing_or_reopening_leaves_both_as_they_were(tent, pair, type, data):
    tent.do("case.merge", entry="second", of="C001")
    tent.do(type, entry="second", **data)
    assert (facts(tent), tent.quick("a3a", "Trapped")) == (pair, 3)
    assert any("取消併入 C001" in line for line in tent.lines())


@pytest.mark.parametrize(("whose", "counts"), [("stay", (2, 3)), ("go", (None, 2))])
def test_a_count_changed_since_the_merge_goes_where_a_person_says(tent, pair, whose, counts):
    tent.do("case.merge", entry="second", of="C001")
    tent.do("case.edit", entry="first", trapped=2)
    assert {"since": whose} in tent.asked("case.part", entry="second")
    tent.do("case.part", entry="second", since=whose)
    assert (case(tent, "first").trapped, case(tent, "second").trapped) == counts


def test_news_that_reaches_a_merged_duplicate_is_not_lost(tent, pair):
    tent.do("case.merge", entry="second", of="C001")
    tent.do("case.edit", entry="second", trapped=5, handling="需要破壞器材")
    assert (case(tent, "first").trapped, case(tent, "first").handling) == (5, "需要破壞器材")
    assert tent.quick("a3a", "Trapped") == 5


@settings(max_examples=20)
@given(st.lists(st.integers(0, 5), min_size=4, max_size=4), st.randoms(use_true_random=False))
def test_any_merges_undone_in_any_order_leave_every_case_as_it_was(counts, random):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        ids = [
            tent.do("case.report", trapped=n, extra=f"第{i}報", **TREE)
            for i, n in enumerate(counts)
        ]
        tent.do("case.edit", entry=random.choice(ids), function="repair", handling="處理中")
        before, standing, merged = facts(tent), list(ids), []
        while len(standing) > 1:
            merged.append(standing.pop(random.randrange(len(standing))))
            tent.do("case.merge", entry=merged[-1], of=random.choice(standing))
        assert case(tent, standing[0]).trapped == max(counts)
        for each in random.sample(merged, len(merged)):
            tent.do("case.part", entry=each)
        assert facts(tent) == before


def test_merged_casualties_keep_both_descriptions_and_part_exactly(tent):
    tent.do("casualty.add", id="a", tag="A1", status="rescued", condition="左腿骨折")
    tent.clock.advance(minutes=5)
    tent.do("casualty.add", id="b", tag="A2", status="trapped", condition="氣喘")
    before = tent.incident.records(CASUALTIES)
    tent.do("casualty.merge", entry="a", into="A2", holds="trapped")
    assert tent.board("casualties")["rows"][0]["condition"] == "氣喘；左腿骨折"
    tent.do("casualty.part", entry="a")
    assert tent.incident.records(CASUALTIES) == before
