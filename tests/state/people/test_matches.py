import pytest

from state.people.matches import certain, matches
from tests.kit.roll import (
    figures,
    later,
    mark,
    on_the_roll,
    resident,
    row,
    statuses,
    triage,
    warnings,
)


def pairs(tent):
    return {frozenset(each.ids): each.strong for each in matches(tent.incident)}


def test_one_name_on_two_lists_is_offered_and_never_merged_unasked(tent):
    first, second = resident(tent, "諸葛測試"), resident(tent, "諸葛 測試", source="registry")
    assert pairs(tent) == {frozenset((first, second)): True}
    assert warnings(tent, "matches") == {"matches": "Pairs who may be one person: 1"}
    assert on_the_roll(tent, "listed") == [2]
    later(tent, "casualty.merge", entry=second, into=first)
    assert (pairs(tent), on_the_roll(tent, "listed")) == ({}, [1])
    assert row(tent, first)["sources"] == ["managers", "registry"]
    later(tent, "casualty.part", entry=second)
    assert on_the_roll(tent, "listed unconfirmed") == [2, 2]


def test_namesakes_in_different_flats_are_not_merged_in_bulk_and_can_be_kept_apart(tent):
    first, second = resident(tent, "諸葛測試"), resident(tent, "諸葛測試", floor=9)
    assert (list(pairs(tent).values()), certain(tent.incident)) == ([False], [])
    later(tent, "casualty.keep_apart", entry=second, other=first)
    assert (pairs(tent), on_the_roll(tent, "listed")) == ({}, [2])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"sex": "male"}, {"sex": "female"}),
        ({"age": 8}, {"age": 40}),
        ({"id_number": "X100000001"}, {"id_number": "X100000002"}),
    ],
)
def test_namesakes_whose_particulars_differ_are_not_offered(tent, one, other):
    resident(tent, "諸葛測試", **one)
    resident(tent, "諸葛測試", source="registry", **other)
    assert pairs(tent) == {}


def test_one_id_number_matches_whatever_the_spelling_of_the_name(tent):
    resident(tent, "Test Person", id_number="x1000-0001")
    resident(tent, "諸葛測試", floor=7, id_number="X10000001")
    assert list(pairs(tent).values()) == [True]


def test_a_masked_name_matches_a_full_one_only_in_the_same_flat(tent):
    full, masked = resident(tent, "測小試"), resident(tent, "測○試", source="registry")
    resident(tent, "測○試", floor=4, source="registry")
    assert pairs(tent) == {frozenset((full, masked)): True}


def test_a_masked_name_that_fits_two_brothers_is_left_to_a_person(tent):
    for name, source in (("測大試", "managers"), ("測小試", "managers"), ("測○試", "registry")):
        resident(tent, name, source=source)
    assert (len(pairs(tent)), certain(tent.incident)) == (2, [])


def test_a_resident_on_three_lists_is_merged_in_one_go_and_keeps_their_mark(tent):
    first, _, third = (
        resident(tent, "諸葛測試", source=e) for e in ("managers", "hotel", "warden")
    )
    mark(tent, "safe", third)
    tent.asked("casualty.merge_all", pairs=3)
    later(tent, "casualty.merge_all", pairs=2)
    assert (on_the_roll(tent, "listed"), statuses(tent, first)) == ([1], ["safe"])


def test_listings_with_different_news_are_not_merged_in_bulk(tent):
    mark(tent, "safe", resident(tent, "諸葛測試"))
    mark(tent, "inside", resident(tent, "諸葛測試", source="relatives"))
    assert certain(tent.incident) == []


def test_a_neighbours_word_that_somebody_is_safe_does_not_outweigh_their_triage(tent):
    person, patient = resident(tent), triage(tent, "red", "A1")
    mark(tent, "safe", person)
    later(tent, "casualty.merge", entry=person, into="A1")
    assert (statuses(tent, patient), figures(tent, "injured")) == (["injured"], [1])


def test_a_mark_that_names_a_listing_merged_meanwhile_reaches_the_person(tent):
    first, second = resident(tent, "諸葛測試"), resident(tent, "諸葛測試", source="registry")
    later(tent, "casualty.merge", entry=second, into=first)
    mark(tent, "inside", second, first)
    assert (len(row(tent, first)["steps"]), figures(tent, "missing")) == (1, [1])
