"""Somebody at a screen is asked about a doubtful figure before it changes."""

import pytest

from state.refusal import Conflict
from state.scene.toll import questions
from tests.kit.roll import figures, later, mark, offline, residents, triage, two_sites, warnings
from tests.kit.tent import PLANNING


def question(tent, type, **data):
    """Returns the question that a command is met with, and the data of each answer by its label."""
    with pytest.raises(Conflict) as asked:
        later(tent, type, PLANNING, ask=True, **data)
    return str(asked.value), {each.label.zh: each.data for each in asked.value.offers}


def corrections(tent):
    return [each for each in tent.lines() if each.startswith("更正")]


@pytest.fixture
def death(tent):
    """The step that confirms the death of a black tag, after 51 dead have been reported."""
    body = triage(tent, "black", "T1")
    later(tent, "toll.set", PLANNING, dead=51, injured=146)
    return {"entry": body, "status": "dead"}


@pytest.mark.parametrize(
    ("answer", "toll", "still_open"),
    [
        ("已經算了", [51, 146], 0),
        ("沒有，是另一人", [52, 145], 0),
        ("不確定，先登記", [52, 145], 1),
    ],
)
@pytest.mark.parametrize("minutes", [1, 240])
def test_confirming_a_black_tags_death_asks_if_the_total_had_it(
    tent, death, minutes, answer, toll, still_open
):
    tent.clock.advance(minutes=minutes)
    words, answers = question(tent, "casualty.step", **death)
    assert "gave dead 51" in words
    later(tent, "casualty.step", **death, **answers[answer])
    assert figures(tent, "dead injured") == toll
    assert (len(questions(tent.incident)), corrections(tent)) == (still_open, [])


def test_a_death_that_waited_offline_is_recorded_and_asked_about_afterwards(tent, death):
    later(tent, "casualty.step", **death, ask=True, saved_at=offline(tent))
    assert (figures(tent, "dead"), len(questions(tent.incident))) == ([52], 1)


def test_learning_where_two_trapped_people_are_leaves_43_trapped(tent):
    later(tent, "toll.set", PLANNING, trapped=43)
    room = residents(tent, 2)
    _, answers = question(tent, "casualty.mark", person_ids=room, status="inside")
    assert [*answers] == ["原算在受困", "都沒算過", "不確定，先登記"]
    mark(tent, "inside", *room, **answers["原算在受困"])
    assert (figures(tent, "trapped missing"), corrections(tent)) == ([43, None], [])
    later(tent, "casualty.step", entry=room[0], status="rescued")
    assert figures(tent, "trapped rescued") == [42, 1]


def test_more_people_than_were_reported_trapped_cannot_all_be_taken_for_them(tent):
    later(tent, "toll.set", PLANNING, trapped=1)
    room = residents(tent, 2)
    assert "原算在受困" not in question(tent, "casualty.mark", person_ids=room, status="inside")[1]
    mark(tent, "inside", *room, counted="trapped")
    assert figures(tent, "trapped missing") == [1, 2]


def test_lowering_the_dead_from_5_to_4_asks_at_which_site(tent):
    for site, dead in zip(two_sites(tent), (4, 1), strict=True):
        later(tent, "site.count", PLANNING, entry=site, dead=dead)
    _, answers = question(tent, "toll.set", dead=4)
    assert [*answers][:2] == ["測試大樓：死亡 4 → 3", "測試旅館：死亡 1 → 0"]
    later(tent, "toll.set", PLANNING, dead=4, **answers["測試大樓：死亡 4 → 3"])
    assert (figures(tent, "dead"), warnings(tent, "sites")) == ([4], {})
    assert "測試大樓：死亡 4 → 3" in tent.lines()
    assert corrections(tent) == ["更正：死亡由 5 人更正為 4 人"]


def test_a_total_that_the_shelters_overrule_is_explained_before_it_is_saved(tent):
    later(tent, "shelter.add", name="甲旅館", district="中山區", unsplit=332)
    words, answers = question(tent, "toll.set", sheltered=250)
    assert "332 will be shown and not 250" in words
    later(tent, "toll.set", PLANNING, sheltered=250, **answers["仍記下這筆回報"])
    assert figures(tent, "sheltered") == [332]


def test_a_report_tells_only_of_corrections_to_what_an_earlier_report_gave(tent):
    for dead in (54, 51):
        later(tent, "toll.set", PLANNING, dead=dead)
    later(tent, "report.issue", PLANNING, approver="王○明")
    assert "54" not in tent.paper("report", 1)
    later(tent, "toll.set", PLANNING, dead=50, reason="DNA 比對")
    later(tent, "report.issue", PLANNING, approver="王○明")
    second = tent.paper("report", 2)
    assert ("54" in second, "|更正：死亡由 51 人更正為 50 人（DNA 比對）" in second) == (
        False,
        True,
    )
    assert "更正：死亡由 54 人更正為 51 人" in tent.printed(1)


def test_a_report_says_that_black_tags_are_counted_as_injured(tent):
    triage(tent, "black")
    assert figures(tent, "dead injured") == [None, 1]
    assert "檢傷黑色 1 人待確認死亡，暫計入受傷。" in tent.paper("draft")


@pytest.mark.parametrize(
    ("answer", "toll", "still_open"),
    [
        ("已算在同一項", [5, 12], 0),
        ("原算在受困", [6, 11], 0),
        ("未算過，另加 1 人", [6, 12], 0),
        ("不確定，先登記", [5, 12], 1),
    ],
)
def test_a_residents_death_that_fits_an_earlier_total_is_asked_about_at_once(
    tent, answer, toll, still_open
):
    later(tent, "toll.set", PLANNING, dead=5, trapped=12)
    step = {"entry": residents(tent, 1)[0], "status": "dead"}
    words, answers = question(tent, "casualty.step", **step)
    assert "gave dead 5, trapped 12" in words
    later(tent, "casualty.step", **step, **answers[answer])
    assert (figures(tent, "dead trapped"), len(questions(tent.incident))) == (toll, still_open)
