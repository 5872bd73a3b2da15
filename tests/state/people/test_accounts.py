import pytest

from state.people.accounts import site_lines
from state.people.boards import roll, site_rows
from state.refusal import Conflict
from state.scene.toll import questions
from tests.kit.roll import (
    figures,
    later,
    mark,
    offline,
    on_the_roll,
    resident,
    residents,
    row,
    triage,
    two_sites,
    warnings,
)
from tests.kit.tent import PLANNING

ACCOUNT = "known_total accounted unaccounted"


def at_sites(tent, name):
    """Returns a figure at the first site, at the second, at no site, and in total."""
    rows = site_rows(tent.incident)
    if name in rows[0]["roll"] and name not in vars(rows[0]["toll"]):
        return [each["roll"][name] for each in rows] + on_the_roll(tent, name)
    return [getattr(each["toll"], name) or 0 for each in rows] + figures(tent, name)


def test_the_496_aboard_are_accounted_for_as_they_are_counted(tent):
    later(tent, "known_total.set", people=496, source="鐵路局")
    assert on_the_roll(tent, ACCOUNT) == [496, 0, 496]
    for colour in ("red", "yellow", "green"):
        triage(tent, colour)
    assert on_the_roll(tent, ACCOUNT) == [496, 3, 493]
    later(tent, "toll.set", PLANNING, dead=51, injured=200)  # The 200 include those three.
    later(tent, "known_total.set", safe=245)
    assert on_the_roll(tent, ACCOUNT) == [496, 496, 0]
    later(tent, "toll.set", PLANNING, dead=50)
    assert on_the_roll(tent, ACCOUNT) == [496, 495, 1]


def test_a_head_count_includes_those_who_are_marked_safe_by_name(tent):
    later(tent, "known_total.set", people=10, safe=6)
    mark(tent, "safe", *residents(tent, 4))
    assert on_the_roll(tent, ACCOUNT) == [10, 6, 4]


def test_a_known_total_that_is_too_low_hides_nobody(tent):
    later(tent, "known_total.set", people=3)
    *safe, inside, _ = residents(tent, 5)
    mark(tent, "safe", *safe)
    mark(tent, "inside", inside)
    assert on_the_roll(tent, ACCOUNT) == [3, 3, 2]
    assert warnings(tent, "known") == {"known-total": "Counted beyond the known total: 2"}


def test_patients_with_no_name_may_be_the_passengers_who_are_unconfirmed(tent):
    later(tent, "known_total.set", people=3)
    residents(tent, 3, source="manifest")
    triage(tent, "red")
    assert (on_the_roll(tent, ACCOUNT), warnings(tent, "known")) == ([3, 1, 2], {})


def test_with_one_site_nobody_is_asked_and_everybody_is_there(tent):
    site, person = tent.do("site.add", place="測試大樓"), resident(tent)
    later(tent, "known_total.set", site_id=site, people=8)
    assert (site_lines(tent.incident), row(tent, person)["site_id"]) == ([], site)
    assert on_the_roll(tent, ACCOUNT) == [8, 0, 8]
    tent.asked("site.count", entry=site, dead=1)


def test_people_listed_before_there_was_a_second_site_stay_at_the_first(tent):
    tent.do("site.add", place="測試大樓")
    residents(tent, 2)
    second = tent.do("site.add", place="測試旅館")
    residents(tent, 3, site_id=second)
    resident(tent)
    assert at_sites(tent, "unconfirmed") == [2, 3, 1, 6]


def test_a_merged_person_is_at_the_site_that_a_listing_names(tent):
    early = resident(tent)
    _, hotel = two_sites(tent)
    later(tent, "casualty.merge", entry=resident(tent, site_id=hotel), into=early)
    assert row(tent, early)["site_id"] == hotel


def test_the_sites_known_totals_add_up_to_the_incidents(tent):
    flats, hotel = two_sites(tent)
    later(tent, "known_total.set", site_id=flats, people=100, safe=90)
    residents(tent, 3, site_id=hotel)
    assert at_sites(tent, "accounted") == [90, 0, 0, 90]
    assert at_sites(tent, "unaccounted") == [10, 3, 0, 13]
    tent.do("site.strike", entry=hotel)
    assert on_the_roll(tent, ACCOUNT) == [100, 90, 10]


def test_a_sites_report_first_takes_up_the_people_whom_no_site_has_claimed(tent):
    flats, hotel = two_sites(tent)
    later(tent, "toll.set", PLANNING, trapped=10)
    later(tent, "site.count", PLANNING, entry=flats, trapped=7)
    assert at_sites(tent, "trapped") == [7, 0, 3, 10]
    later(tent, "site.count", PLANNING, entry=hotel, trapped=5, in_the_total="yes")
    assert at_sites(tent, "trapped") == [7, 5, 0, 12]


def test_a_second_sites_people_are_not_taken_out_of_the_firsts_count_unasked(tent):
    later(tent, "toll.set", PLANNING, trapped=6)
    _, hotel = two_sites(tent)
    answers = tent.asked("site.count", entry=hotel, trapped=3)
    assert answers == [{"in_the_total": "yes"}, {"in_the_total": "no"}]
    later(tent, "site.count", PLANNING, entry=hotel, trapped=3, **answers[1])
    assert at_sites(tent, "trapped") == [0, 3, 6, 9]


def test_people_listed_before_any_site_stay_at_the_one_that_the_incident_is_named_for(tent):
    def sites():
        return [each["roll"]["listed"] for each in roll(tent.incident)["sites"][:2]]

    tent.do("incident.set", place="花蓮市 雲門大樓")
    people = [tent.do("casualty.add", name=each, status="unconfirmed") for each in "甲乙丙"]
    hotel, _ = (tent.do("site.add", place=each) for each in ("統帥飯店", "雲門大樓"))
    assert sites() == [0, 3]
    tent.do("casualty.move", person_ids=people[:1], site_id=hotel)
    assert sites() == [1, 2]
    tent.do("site.take_earlier", entry=hotel)
    assert sites() == [3, 0]


def test_correcting_a_sites_dead_from_5_to_4_corrects_the_total(tent):
    flats, hotel = two_sites(tent)
    later(tent, "site.count", PLANNING, entry=flats, dead=5)
    later(tent, "site.count", PLANNING, entry=hotel, dead=1)
    later(tent, "site.count", PLANNING, entry=flats, dead=4, reason="重複計算")
    assert at_sites(tent, "dead") == [4, 1, 0, 5]
    assert "更正：死亡由 6 人更正為 5 人（重複計算）" in tent.lines()


def test_a_rescue_lowers_the_figure_of_its_site_and_the_total(tent):
    flats, _ = two_sites(tent)
    later(tent, "site.count", PLANNING, entry=flats, trapped=3)
    person = later(tent, "casualty.add", status="trapped", site_id=flats)
    assert at_sites(tent, "trapped") == [3, 0, 0, 3]
    later(tent, "casualty.step", entry=person, status="rescued")
    assert at_sites(tent, "trapped") + at_sites(tent, "rescued") == [2, 0, 0, 2, 1, 0, 0, 1]


def test_a_casualty_at_one_site_is_not_taken_for_one_who_was_reported_at_another(tent):
    flats, hotel = two_sites(tent)
    later(tent, "site.count", PLANNING, entry=flats, trapped=3, missing=2)
    later(tent, "casualty.add", status="trapped", site_id=hotel)
    mark(tent, "inside", resident(tent, site_id=hotel))
    triage(tent, "red", site_id=hotel)
    assert at_sites(tent, "trapped") + at_sites(tent, "missing") == [3, 1, 0, 4, 2, 1, 0, 3]
    assert (questions(tent.incident), warnings(tent, "sites")) == ({}, {})


def test_a_total_below_the_sum_of_the_sites_is_a_red_warning(tent):
    later(tent, "site.count", PLANNING, entry=two_sites(tent)[0], missing=4)
    later(tent, "toll.set", PLANNING, missing=3)
    assert tent.attention("sites")["sites:missing"].urgent


def test_a_sites_figure_that_waited_offline_does_not_replace_a_newer_one_in_silence(tent):
    flats, _ = two_sites(tent)
    later(tent, "site.count", PLANNING, entry=flats, trapped=3)
    stale = {"entry": flats, "trapped": 2, "saved_at": offline(tent)}
    later(tent, "site.count", PLANNING, entry=flats, trapped=8)
    with pytest.raises(Conflict, match="reported later, at 08:33"):
        later(tent, "site.count", PLANNING, **stale)
    with pytest.raises(Conflict, match="Choose which to keep"):
        later(tent, "site.count", PLANNING, **stale, seen={"trapped": 3})
    assert at_sites(tent, "trapped") == [8, 0, 0, 8]
    later(tent, "site.count", PLANNING, **stale, seen={"trapped": 8})
    assert at_sites(tent, "trapped") == [2, 0, 0, 2]


def test_the_rescued_are_accounted_for_but_never_added_to_those_who_may_be_them(tent):
    later(tent, "known_total.set", people=213)
    later(tent, "toll.set", PLANNING, rescued=21, dead=3)
    assert on_the_roll(tent, ACCOUNT) == [213, 21, 192]
    later(tent, "known_total.set", safe=100)
    assert on_the_roll(tent, ACCOUNT) == [213, 103, 110]
    assert "救出的人有 21 人可能已算在平安或傷亡裡，沒有另加。" in tent.paper("draft")


def test_those_rescued_at_one_site_are_not_among_the_safe_of_another(tent):
    flats, hotel = two_sites(tent)
    later(tent, "site.count", PLANNING, entry=flats, rescued=20)
    later(tent, "known_total.set", site_id=hotel, people=110, safe=100)
    assert at_sites(tent, "accounted") == [20, 100, 0, 120]
    later(tent, "toll.set", PLANNING, injured=15)  # These have no site, and may be of the 20.
    assert on_the_roll(tent, "accounted") == [120]


def test_a_report_does_not_call_names_unconfirmed_that_a_head_count_covers(tent):
    residents(tent, 12)
    later(tent, "known_total.set", people=12, safe=10)
    report = tent.paper("draft")
    assert "已確認下落 10 人，尚未確認 2 人。名冊上有 12 個姓名還沒和清點的人數核對" in report
    assert "名冊上失聯 12" not in report
