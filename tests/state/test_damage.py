from datetime import datetime

import pytest

from forms.damage.lists import Reporter, next_renewal
from forms.damage.types import ASKS, Damage
from forms.fields import Problem
from forms.fields.times import TAIPEI
from state.damage.cases import duplicates, report_case, tally
from state.refusal import Forbidden
from state.registers import CASES
from tests.kit.ground import at
from tests.kit.tent import RESCUE, WORKS


def report(tent, type="fallen_tree", **more):
    return tent.do("case.report", RESCUE, type=type, **{"place": "中山區演練路"} | more)


def case(tent, entry):
    return tent.incident.entry(CASES, entry).record


def test_the_form_has_thirteen_categories_and_asks_only_for_facts_that_exist():
    assert (set(ASKS), len({each.category for each in ASKS.values()})) == (set(Damage), 13)
    assert {name for each in ASKS.values() for name in each.fields} <= set(report_case.declared)


def test_a_report_composes_its_description_in_both_languages(tent):
    made = case(
        tent,
        report(
            tent,
            "flooded_road",
            signs=["impassable"],
            depth="0.5公尺",
            length=30,
            extra="有機車拋錨",
        ),
    )
    assert (made.number, made.where, made.category) == ("C001", "中山區", "flood")
    assert made.wording("zh") == "無法通行；長 30 公尺；高或深 0.5 公尺；有機車拋錨"
    assert made.wording("en") == "Impassable; Length 30 m; Height or depth 0.5 m; 有機車拋錨"
    with pytest.raises(Problem, match="is not a number"):
        report(tent, "flooded_road", depth="30公分")


def test_only_another_line_verifies_a_case(tent):
    entry = report(tent, line="fire")
    with pytest.raises(Problem, match="another line"):
        tent.do("case.verify", entry=entry, second_line="fire")
    tent.do("case.verify", entry=entry, second_line="police")
    assert case(tent, entry).verified_by == "police"


def test_a_case_goes_to_a_function_whose_lead_alone_then_works_on_it(tent):
    entry = report(tent, trapped=2)
    assert tent.attention("cases")["cases"].urgent
    tent.do("case.edit", entry=entry, function="repair")
    assert list(tent.attention("cases")) == ["cases:engineering"]
    with pytest.raises(Forbidden):
        tent.do("case.edit", RESCUE, entry=entry, status="done")
    tent.do("case.edit", WORKS, entry=entry, status="done")
    assert tent.attention("cases") == {}


def test_duplicates_are_of_one_category_near_in_place_and_time(tent):
    first = report(tent, position=at(0, 0))
    near = report(tent, position=at(30, 30))
    report(tent, position=at(0, 95))
    report(tent, "fallen_sign", position=at(0, 0))
    address, same_address = (report(tent, place=each) for each in ("演練路9號", "演練路 ９ 號"))
    tent.clock.advance(hours=3)
    report(tent, position=at(0, 0))
    assert duplicates(tent.incident) == {near: first, same_address: address}
    tent.do("case.keep", entry=near)
    assert list(duplicates(tent.incident)) == [same_address]


def test_merging_counts_people_once_loses_none_and_verifies(tent):
    first = report(tent, line="fire", injured=2)
    tent.do("case.merge", entry=report(tent, line="civil", injured=1, trapped=3), of="c001")
    tent.do("case.edit", entry=report(tent, injured=50), status="false")
    assert (+tally(tent.incident).people, case(tent, first).verified_by) == (
        {"injured": 2, "trapped": 3},
        "civil",
    )


def test_a_case_becomes_a_site_on_form_3_and_on_the_map(tent):
    tent.do("case.promote", entry=report(tent, "collapse", households=12, position=at(9, 9)))
    (site,) = tent.form(3)["rows"]
    assert (site["place"], site["category"], site["households"]) == ("中山區演練路", "建物全倒", 12)
    assert len(tent.board("map")["marks"]) == 1


def test_forty_millimetres_raise_a_patrol_of_every_danger_spot(tent):
    spots = [tent.do("place.add", name=name, kind="danger") for name in ("地下道", "便橋")]
    tent.do("place.add", name="國小", kind="shelter")
    tent.do("rain.add", millimetres=39.9)
    assert tent.attention("patrol") == {}
    tent.do("rain.add", millimetres=40)
    tent.do("patrol.report", entry=spots[0], finding="clear")
    assert tent.attention("patrol")["patrol"].text.zh == "時雨量 40 毫米：1 處危險地點待巡查"
    tent.do("patrol.report", entry=spots[1], finding="danger")
    assert list(tent.attention("patrol")) == ["patrol:danger"]
    tent.clock.advance(hours=1)
    tent.do("rain.add", millimetres=55)
    assert "2 處" in tent.attention("patrol")["patrol"].text.zh


def test_a_reporter_is_renewed_in_each_half_year_before_june_and_december():
    def day(*date):
        return datetime(*date, tzinfo=TAIPEI)

    checked = Reporter(name="甲", line="civil", checked_at=day(2026, 5, 20))
    assert [checked.needs_renewal(day(2026, *each)) for each in ((11, 30), (12, 1))] == [
        False,
        True,
    ]
    assert [next_renewal(day(2026, month, 20)) for month in (5, 6, 12)] == [
        day(2026, 6, 1),
        day(2026, 12, 1),
        day(2027, 6, 1),
    ]
