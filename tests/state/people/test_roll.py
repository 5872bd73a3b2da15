import pytest

from forms.fields import Problem
from state.refusal import Conflict
from state.scene.toll import questions
from state.staff.closing import checks
from tests.kit.roll import (
    figures,
    later,
    mark,
    offline,
    on_the_roll,
    resident,
    residents,
    row,
    statuses,
    triage,
)
from tests.kit.tent import CARE, PLANNING, RESCUE


def test_everybody_starts_unconfirmed_which_is_not_missing(tent):
    residents(tent, 3)
    assert on_the_roll(tent, "listed unconfirmed missing unaccounted") == [3, 3, 0, 3]
    assert figures(tent, "missing trapped") == [None, None]
    assert tent.board("casualties")["rows"] == []


def test_one_mark_covers_a_household_and_keeps_who_said_so(tent):
    *household, neighbour = residents(tent, 4)
    mark(tent, "safe", *household, said_by="管理員")
    mark(tent, "away", neighbour)
    assert on_the_roll(tent, "unconfirmed safe away accounted") == [0, 3, 1, 4]
    assert row(tent, household[2])["whereabouts"] == "12/20 08:31 據管理員"
    assert CARE.name in row(tent, neighbour)["whereabouts"]


def test_somebody_who_was_safe_and_went_back_in_is_missing(tent):
    woman = resident(tent)
    mark(tent, "safe", woman)
    mark(tent, "inside", woman, was="safe")
    assert figures(tent, "missing") == [1]
    assert on_the_roll(tent, "safe inside unaccounted") == [0, 1, 1]


def test_marks_are_taken_back_one_by_one_until_the_person_is_unconfirmed(tent):
    person, seen = resident(tent), []
    mark(tent, "inside", person)
    mark(tent, "safe", person)
    for status in ("safe", "inside"):
        later(tent, "casualty.unmark", person_ids=[person], status=status)
        seen += statuses(tent, person) + figures(tent, "missing")
    assert seen == ["inside", 1, "unconfirmed", None]


def test_taking_back_a_mark_leaves_what_another_device_has_recorded_since(tent):
    person = resident(tent)
    mark(tent, "safe", person)
    mark(tent, "inside", person, by=RESCUE)
    assert tent.asked("casualty.unmark", person_ids=[person], status="safe") == []
    assert statuses(tent, person) == ["inside"]


def test_two_devices_that_give_the_same_mark_record_it_once(tent):
    person = resident(tent)
    for by in (CARE, RESCUE):
        mark(tent, "safe", person, was="unconfirmed", by=by)
    assert len(row(tent, person)["steps"]) == 1


def test_a_household_mark_cannot_call_off_the_rescue_of_one_who_is_trapped(tent):
    child, *parents = household = residents(tent, 3)
    later(tent, "casualty.step", entry=child, status="trapped")
    marking = {"person_ids": household, "status": "safe"}
    assert tent.asked("casualty.mark", **marking) == [{"the_rest": True}]
    tent.asked("casualty.mark", **marking, regardless=True)
    later(tent, "casualty.mark", **marking, the_rest=True)
    assert statuses(tent, child, *parents) == ["trapped", "safe", "safe"]


@pytest.mark.parametrize(("theirs", "mine"), [("inside", "safe"), ("safe", "inside")])
def test_an_offline_mark_overrules_a_later_one_only_if_its_sender_insists(tent, theirs, mine):
    person, saved = resident(tent), offline(tent)
    mark(tent, theirs, person, by=RESCUE)
    marking = {"person_ids": [person], "status": mine, "was": "unconfirmed", "saved_at": saved}
    (answer,) = tent.asked("casualty.mark", **marking)
    assert statuses(tent, person) == [theirs]
    later(tent, "casualty.mark", **marking, **answer)
    assert statuses(tent, person) == [mine]


def test_safe_entered_late_does_not_end_a_later_search_without_asking(tent):
    person = resident(tent)
    tent.clock.advance(minutes=20)
    mark(tent, "inside", person)
    marking = {"person_ids": [person], "status": "safe", "at": "08:40"}
    (answer,) = tent.asked("casualty.mark", **marking)
    later(tent, "casualty.mark", **marking, **answer)
    assert statuses(tent, person) == ["safe"]


def test_only_safe_away_and_believed_inside_are_marks(tent):
    with pytest.raises(Problem, match="safe, away, inside"):
        mark(tent, "dead", resident(tent))


def test_a_resident_who_is_trapped_rescued_triaged_and_admitted_is_one_record(tent):
    person = resident(tent, "王○明")
    mark(tent, "inside", person)
    later(tent, "casualty.step", entry=person, status="trapped")
    triage(tent, "red", "A1", entry=person)
    later(tent, "casualty.transport", person_ids=[person], hospital="馬偕")
    later(tent, "casualty.add_admission", tag="a-01", hospital="馬偕醫院")
    later(tent, "casualty.admit_all")
    assert on_the_roll(tent, "listed hospital") == [1, 1]
    assert figures(tent, "missing trapped rescued injured hospitalised") == [0, 0, 1, 1, 1]
    assert row(tent, person)["whereabouts"].startswith("馬偕醫院（院方已確認）")


def about_the_toll(tent):
    items = tent.attention("twice") | tent.attention("unplaced") | tent.attention("understated")
    return {key: each.urgent for key, each in items.items()}


def test_thirteen_safe_residents_raise_no_question_and_no_alarm(tent):
    later(tent, "toll.set", PLANNING, missing=4, trapped=9)
    for person in residents(tent, 7):
        mark(tent, "safe", person)
    for _ in range(6):
        later(tent, "casualty.add", status="safe", source="warden")
    assert (questions(tent.incident), about_the_toll(tent)) == ({}, {})
    assert figures(tent, "missing trapped") == [4, 9]


def test_thirteen_people_found_safe_off_the_lists_share_one_question_that_is_not_red(tent):
    later(tent, "toll.set", PLANNING, missing=4)
    for _ in range(13):
        later(tent, "casualty.add", status="safe")
    assert (len(questions(tent.incident)), about_the_toll(tent)) == (1, {"unplaced": False})


def test_nobody_is_asked_anything_while_no_missing_or_trapped_are_unlisted(tent):
    later(tent, "toll.set", PLANNING, injured=2)
    for colour in ("red", "green", "green"):
        triage(tent, colour)
    assert (questions(tent.incident), figures(tent, "injured")) == ({}, [3])


@pytest.fixture
def asking(tent):
    """Three are reported trapped and five patients are then triaged. Gives the one question."""
    later(tent, "toll.set", PLANNING, trapped=3)
    for _ in range(5):
        triage(tent, "yellow")
    (question,) = questions(tent.incident)
    return {"question": question.key, "up_to": tent.incident.seq}


def test_one_answer_settles_the_question_for_everybody(tent, asking):
    assert about_the_toll(tent) == {"twice": True}
    later(tent, "casualty.answer", **asking, counted_as="new")
    assert (about_the_toll(tent), figures(tent, "trapped injured")) == ({}, [3, 5])
    tent.asked("casualty.answer", **asking, counted_as="trapped")


def test_an_answer_can_cover_only_some(tent, asking):
    later(tent, "casualty.answer", **asking, counted_as="trapped", people=2)
    assert (about_the_toll(tent), figures(tent, "trapped rescued injured")) == ({}, [1, 2, 5])


def test_five_patients_cannot_all_have_been_among_three_who_were_trapped(tent, asking):
    assert tent.asked("casualty.answer", **asking, counted_as="trapped") == [{"people": 3}]
    later(tent, "casualty.answer", **asking, counted_as="trapped", people=3)
    assert figures(tent, "trapped rescued injured") == [0, 3, 5]


def test_an_answer_leaves_out_a_patient_whom_its_sender_had_not_seen(tent, asking):
    newcomer = triage(tent, "red")
    later(tent, "casualty.answer", **asking, counted_as="new")
    assert [id for ranks in questions(tent.incident).values() for _, id in ranks] == [newcomer]


def test_an_answer_that_was_not_offered_is_refused(tent, asking):
    with pytest.raises(Problem, match="must be one of trapped"):
        later(tent, "casualty.answer", **asking, counted_as="missing")


def test_one_answer_says_that_a_report_had_counted_several_rescues(tent):
    later(tent, "toll.set", PLANNING, trapped=9)
    trapped = [later(tent, "casualty.add", status="trapped") for _ in range(2)]
    later(tent, "toll.set", PLANNING, trapped=7, rescued=2)
    for person in trapped:
        later(tent, "casualty.step", entry=person, status="rescued")
    assert figures(tent, "trapped rescued") == [5, 4]
    (question,) = questions(tent.incident)
    later(tent, "casualty.answer", question=question.key, up_to=999, already_counted=True)
    assert (about_the_toll(tent), figures(tent, "trapped rescued")) == ({}, [7, 2])


def test_closing_counts_the_unconfirmed_the_visitors_and_the_patients_who_wait(tent):
    visitor, *_ = residents(tent, 3)
    later(tent, "casualty.visit", person_ids=[visitor])
    triage(tent, "green")
    left = {each.text.en: each.left for each in checks(tent.incident)}
    names = ("Unconfirmed on the roll", "On a visit home", "Waiting for transport")
    assert [left[name] for name in names] == [2, 1, 1]
    with pytest.raises(Conflict, match="Unconfirmed on the roll 2"):
        tent.do("incident.close")
