import pytest

from state.refusal import Conflict
from tests.kit.roll import (
    figures,
    later,
    offline,
    on_the_roll,
    queue,
    resident,
    row,
    send,
    statuses,
    triage,
    warnings,
)


def fleet(tent):
    """Returns each ambulance's number of trips, and whether it is away."""
    listed = tent.board("transport")["ambulances"]
    return {each["name"]: (each["trips"], bool(each["away"])) for each in listed}


def sent(tent):
    return {e["name"]: list(e["sent"].values()) for e in tent.board("transport")["hospitals"]}


def admission(tent, hospital="馬偕", **more):
    return later(tent, "casualty.add_admission", hospital=hospital, **more)


def agreeing(tent):
    return [each["agrees"] for each in tent.board("transport")["unreconciled"]]


def test_patients_leave_together_and_the_ambulance_returns_and_goes_again(tent):
    ambulance = tent.do("ambulance.add", name="中山91、中山92")
    red, *green = (triage(tent, colour) for colour in ("red", "green", "green"))
    send(tent, *green, ambulance_id=ambulance)
    assert "中山91 載傷患 2 人（綠 2）送往馬偕醫院" in tent.lines()
    assert fleet(tent) == {"中山91": (1, True), "中山92": (0, False)}
    later(tent, "ambulance.return", entry=ambulance)
    assert fleet(tent)["中山91"] == (1, False)
    send(tent, red, ambulance="中山 91", hospital="MacKay")
    assert (fleet(tent)["中山91"], sent(tent)) == ((2, True), {"馬偕醫院": [1, 0, 2]})
    assert (queue(tent), figures(tent, "injured hospitalised")) == ([0, 0, 0], [3, 3])


def test_a_return_or_a_trip_that_waited_offline_does_not_bring_back_a_later_trip(tent):
    ambulance = tent.do("ambulance.add", name="中山91")
    first, second, saved = triage(tent, "red"), triage(tent, "red"), offline(tent)
    send(tent, second, ambulance_id=ambulance)
    send(tent, first, ambulance_id=ambulance, saved_at=saved)
    later(tent, "ambulance.return", entry=ambulance, saved_at=saved)
    assert fleet(tent) == {"中山91": (2, True)}


def test_overloading_a_hospital_warns_and_never_blocks(tent):
    hospital = tent.do("hospital.add", name="馬偕", red=1, yellow=0)
    send(tent, *(triage(tent, colour) for colour in ("red", "red", "red", "green")))
    assert list(warnings(tent, "over:").values()) == ["MacKay has more than it can take: 2 red"]
    later(tent, "hospital.edit", entry=hospital, red=3)
    assert warnings(tent, "over:") == {}


def test_a_renamed_hospital_keeps_its_patients_and_cannot_be_listed_twice(tent):
    hospital = tent.do("hospital.add", name="測試醫院")
    send(tent, patient := triage(tent, "red"), hospital="測試")
    later(tent, "hospital.edit", entry=hospital, name="示範醫院")
    assert (sent(tent), row(tent, patient)["hospital"]) == ({"示範醫院": [1, 0, 0]}, "示範醫院")
    tent.asked("hospital.add", name="示範")


def test_undoing_a_trip_puts_its_patients_back_in_the_queue_with_their_latest_colour(tent):
    trip = send(tent, triage(tent, "yellow", "A1"), triage(tent, "green"), ambulance="中山91")
    triage(tent, "red", "A1")
    later(tent, "casualty.undo_transport", entry=trip)
    assert (queue(tent), fleet(tent)) == ([1, 0, 1], {"中山91": (0, False)})
    assert (sent(tent), figures(tent, "injured")) == ({"馬偕醫院": [0, 0, 0]}, [2])


def test_undoing_a_trip_leaves_a_patient_whom_the_hospital_has_listed(tent):
    trip = send(tent, triage(tent, "red", "A1"), triage(tent, "green"))
    admission(tent, tag="A1")
    later(tent, "casualty.admit_all")
    later(tent, "casualty.undo_transport", entry=trip)
    assert (queue(tent), sent(tent)) == ([0, 0, 1], {"馬偕醫院": [1, 0, 0]})


def test_a_trip_dated_before_the_triage_was_typed_takes_the_patient_out_of_the_queue(tent):
    tent.clock.advance(minutes=20)
    leaving = {"person_ids": [triage(tent, "red")], "hospital": "馬偕", "at": "08:40"}
    (answer,) = tent.asked("casualty.transport", **leaving)
    later(tent, "casualty.transport", **leaving, **answer)
    assert (queue(tent), figures(tent, "hospitalised")) == ([0, 0, 0], [1])


def test_a_trip_that_waited_offline_still_says_where_somebody_died(tent):
    patient, saved = triage(tent, "red"), offline(tent)
    later(tent, "casualty.step", entry=patient, status="dead")
    with pytest.raises(Conflict, match="listed as dead"):
        send(tent, patient)
    send(tent, patient, saved_at=saved)
    assert [row(tent, patient)[name] for name in ("status", "hospital")] == ["dead", "馬偕醫院"]


def test_a_hospitals_list_names_its_patients_and_shows_who_is_not_on_it(tent):
    send(tent, first := triage(tent, "red", "A1"), triage(tent, "green", "A2"))
    send(tent, triage(tent, "green", "A3"), hospital="國泰")
    admission(tent, tag="A1", name="諸葛測試", age=40)
    assert warnings(tent, "admissions", "not-admitted") == {
        "admissions": "Hospitals' rows to reconcile: 1",
        "not-admitted": "Sent, but not on the hospital's list: 1",
    }
    later(tent, "casualty.admit_all")
    assert [row(tent, first)[e] for e in ("name", "age", "admitted")] == ["諸葛測試", 40, True]
    assert (agreeing(tent), figures(tent, "hospitalised")) == ([], [3])


def test_a_patient_who_was_diverted_moves_to_the_hospital_that_lists_them(tent):
    send(tent, triage(tent, "red", "A1"))
    admission(tent, "國泰", tag="A1")
    later(tent, "casualty.admit_all")
    assert sent(tent) == {"馬偕醫院": [0, 0, 0], "國泰醫院": [1, 0, 0]}


def test_a_list_that_comes_late_does_not_bring_back_those_who_have_moved_or_left(tent):
    send(tent, moved := triage(tent, "red", "A1"), left := triage(tent, "green", "A2"))
    send(tent, moved, hospital="國泰")
    later(tent, "casualty.step", entry=left, status="treated")
    for tag in ("A1", "A2"):
        admission(tent, tag=tag)
    later(tent, "casualty.admit_all")
    assert (row(tent, moved)["hospital"], statuses(tent, left)) == ("國泰醫院", ["treated"])
    assert agreeing(tent) == []


@pytest.mark.parametrize(
    "ours", [{"name": "上官測試"}, {"sex": "female"}, {"status": "dead"}], ids=str
)
def test_a_row_that_contradicts_the_holder_of_its_tag_is_left_to_a_person(tent, ours):
    later(tent, "casualty.add", **{"tag": "A1", "status": "injured"} | ours)
    admission(tent, tag="A1", name="諸葛測試", sex="male")
    later(tent, "casualty.admit_all")
    assert agreeing(tent) == [False]


def test_a_row_with_only_a_name_changes_no_figure_until_it_is_matched_or_listed(tent):
    person = resident(tent, "諸葛測試")
    known, stranger, unrelated = (
        admission(tent, name=f"{e}測試") for e in ("諸葛", "上官", "公孫")
    )
    later(tent, "casualty.admit_all")
    assert (agreeing(tent), figures(tent, "hospitalised")) == ([False] * 3, [None])
    later(tent, "casualty.admit", entry=known, person=person)
    later(tent, "casualty.admit_new", entry=stranger)
    later(tent, "casualty.strike_admission", entry=unrelated)
    assert on_the_roll(tent, "listed unconfirmed") + figures(tent, "hospitalised") == [2, 0, 2]
    tent.asked("casualty.admit_new", entry=stranger)
