import pytest

from forms.scene.casualties import Triage
from state.people.triage import waiting
from state.refusal import Conflict
from state.scene.toll import census
from tests.kit.roll import (
    figures,
    later,
    mark,
    offline,
    on_the_roll,
    queue,
    resident,
    row,
    send,
    statuses,
    triage,
    two_sites,
    warnings,
)
from tests.kit.tent import taipei


def test_one_tap_records_a_patient_under_the_next_number(tent):
    patients = [triage(tent, colour) for colour in ("red", "red", "green")]
    assert [row(tent, each)["tag"] for each in patients] == ["NT1", "NT2", "NT3"]
    assert (queue(tent), figures(tent, "injured")) == ([2, 0, 1], [3])
    assert warnings(tent, "waiting") == {"waiting": "Waiting for transport: 2 red, 1 green"}


def test_the_queue_is_a_red_warning_only_while_a_red_patient_waits(tent):
    red, _ = triage(tent, "red"), triage(tent, "yellow")
    assert tent.attention("waiting")["waiting"].urgent
    send(tent, red)
    assert not tent.attention("waiting")["waiting"].urgent


def test_a_number_that_was_struck_out_is_not_given_again(tent):
    later(tent, "casualty.strike", entry=triage(tent, "red"))
    assert row(tent, triage(tent, "red"))["tag"] == "NT2"


def test_scanning_a_tag_again_changes_its_colour_and_keeps_its_place_in_the_queue(tent):
    first, second = triage(tent, "yellow", "A-012"), triage(tent, "red", "A-013")
    triage(tent, "red", "ａ12")
    assert (queue(tent), figures(tent, "injured")) == ([2, 0, 0], [2])
    since = [census(tent.incident).items[each].waiting_since for each in (first, second)]
    assert since == [taipei(20, 8, 31), taipei(20, 8, 32)]
    assert waiting(tent.incident)[Triage.RED].since == taipei(20, 8, 31)
    assert tent.lines()[-1] == "檢傷更新：紅 1 → 2、黃 1 → 0"


def test_a_black_tag_waits_for_no_ambulance_and_is_not_dead_until_somebody_says_so(tent):
    patient = triage(tent, "black", "B1")
    assert (queue(tent), figures(tent, "dead injured")) == ([0, 0, 0], [None, 1])
    assert list(tent.attention("black")) == ["black"]
    later(tent, "casualty.step", entry=patient, status="dead")
    assert (figures(tent, "dead injured"), tent.attention("black")) == ([1, 0], {})
    with pytest.raises(Conflict, match="listed as dead"):
        triage(tent, "red", "B1")


def test_a_new_colour_leaves_a_patient_in_hospital(tent):
    send(tent, patient := triage(tent, "yellow", "A1"))
    triage(tent, "red", "A1")
    assert (row(tent, patient)["hospital"], queue(tent)) == ("馬偕醫院", [0, 0, 0])


def test_a_number_that_a_device_gave_out_is_always_a_new_patient(tent):
    for colour in ("red", "green"):
        triage(tent, colour, "T1-1", fresh=True)
    assert queue(tent) == [1, 0, 1]


def test_a_resident_who_is_triaged_at_a_site_is_counted_there(tent):
    _, hotel = two_sites(tent)
    triage(tent, "red", "T1-1", fresh=True, entry=(guest := resident(tent)), site_id=hotel)
    assert [row(tent, guest)[name] for name in ("tag", "site_id")] == ["T1-1", hotel]


def test_giving_a_resident_a_listed_tag_asks_once_and_then_merges_them(tent):
    triage(tent, "yellow", "A1")
    mark(tent, "inside", person := resident(tent))
    (answer,) = tent.asked("casualty.triage", triage="red", tag="A1", entry=person)
    triage(tent, "red", "A1", entry=person, **answer)
    assert (on_the_roll(tent, "listed"), queue(tent)) == ([1], [1, 0, 0])
    assert on_the_roll(tent, "unaccounted") + figures(tent, "injured") == [0, 1]


def test_naming_a_patient_who_has_left_does_not_put_them_back_in_the_queue(tent):
    send(tent, triage(tent, "red", "A1"))
    triage(tent, "red", "A1", entry=(person := resident(tent)), same=True)
    assert (row(tent, person)["hospital"], queue(tent)) == ("馬偕醫院", [0, 0, 0])


def test_a_tag_scanned_on_two_devices_is_one_patient_whom_the_offline_one_can_send(tent):
    first = triage(tent, "yellow", "A1")
    again = triage(tent, "red", "A1", saved_at=offline(tent))
    assert queue(tent) == [1, 0, 0]
    send(tent, again)
    assert (statuses(tent, first), figures(tent, "injured")) == (["hospital"], [1])


@pytest.mark.parametrize(("since", "waits"), [("go", [1, 1, 0]), ("stay", [1, 0, 0])])
def test_parting_a_tag_that_was_scanned_twice_leaves_nobody_unconfirmed(tent, since, waits):
    triage(tent, "yellow", "A1")
    again = triage(tent, "red", "A1", saved_at=offline(tent))
    later(tent, "casualty.part", entry=again, since=since)
    assert (queue(tent), on_the_roll(tent, "unconfirmed")) == (waits, [0])


def test_a_colour_that_waited_offline_is_dated_before_the_trip_and_the_death(tent):
    patient, saved = triage(tent, "yellow", "A1"), offline(tent)
    send(tent, patient)
    later(tent, "casualty.step", entry=patient, status="dead")
    triage(tent, "red", "A1", saved_at=saved)
    steps = [each.status for each in row(tent, patient)["steps"]]
    assert steps == ["injured", "injured", "hospital", "dead"]
