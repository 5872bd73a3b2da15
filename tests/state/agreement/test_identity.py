"""Records refer to each other by id, and nothing is listed twice unasked."""

import pytest

from state.features.log import Search, search
from state.features.organisation import chart
from state.refusal import Conflict
from state.registers import CASES, COMMITMENTS, EVACUATIONS, NEEDS
from state.scene.map import placed
from tests.kit.ground import at
from tests.kit.site import Site
from tests.kit.tent import DESK, RESCUE, taipei

HERE = {"district": "中山區"}
TREE = {"type": "fallen_tree", "place": "中山區示範路 9 號"}


def crews(tent):
    return [(row["unit"], row["unit_id"]) for row in tent.board("crews")["rows"]]


def found(tent, words):
    return [line.record.text for line in search(tent.incident, Search(words))]


def test_a_unit_that_leaves_takes_out_no_crew_whose_unit_is_merely_spelt_alike(tent):
    one = tent.check_in("搜救1")
    tent.do("crew.add", unit="搜救12", people=4)
    twelve = tent.check_in("搜救12")
    tent.do("unit.leave", entry=one, if_inside="out")
    assert (tent.inside(), crews(tent)) == (4, [("搜救12", twelve)])
    assert tent.asked("unit.leave", entry=twelve) == [
        {"if_inside": "out"},
        {"if_inside": "staying"},
    ]


@pytest.mark.parametrize(
    ("listed", "typed"), [(["甲隊", "甲隊"], "甲隊"), (["臺北市消防局"], "消防局")]
)
def test_where_a_name_leaves_doubt_the_crew_is_counted_and_a_person_chooses(tent, listed, typed):
    units = [tent.check_in(name, if_known="separate") for name in listed]
    crew = tent.do("crew.add", unit=typed, people=4)
    assert (crews(tent), tent.attention("unit-of")[f"unit-of:{crew}"].urgent) == (
        [(typed, "")],
        False,
    )
    tent.do("unit.leave", entry=units[0], if_inside="out")
    assert (tent.inside(), tent.attention("unit-of")[f"unit-of:{crew}"].urgent) == (4, True)
    tent.do("crew.edit", entry=crew, unit_id=units[-1])
    assert crews(tent) == [(listed[-1], units[-1])]


def test_everything_that_names_a_unit_follows_its_new_name(tent):
    early = tent.do("assignment.add", group="engineering", work="先交付", unit="工務局")
    unit = tent.check_in("工務局", resources={"吊車": 1})
    tent.do("crew.add", unit="工務局", name="一組", people=2)
    tent.do("assignment.add", group="engineering", work="支撐", unit="工 務 局")
    tent.do("seat.assign", seat="repair", agency="工務局", name="李○宏")
    tent.do("order.give", group="engineering", work="量測", deadline="1400")
    tent.do("mark.add", kind="team", name="工務局", position=at(5, 5))
    need = tent.need("engineering", "清運", "吊車", 1, 0, provider="工務局")
    request = tent.do("request.raise", entry=need)
    tent.do("request.approve", entry=request)
    promise = tent.do("request.commit", entry=request, provider="工務局")
    tent.do("commitment.arrive", entry=promise, row="counted")
    tent.do("unit.edit", entry=unit, name="新建工程處")
    tent.check_in("工務局")  # Another unit takes the old name, and none of its records.
    tent.do("assignment.edit", entry=early, status="under_way")
    incident = tent.another_worker().incident(tent.id)
    names = [
        crews(tent)[0][0],
        *(row["unit"] for row in tent.form(7)["rows"]),
        chart(incident)["repair"].holder.agency,
        placed(incident)[0].name.zh,
        incident.entry(NEEDS, need).record.provider,
        incident.entry(COMMITMENTS, promise).record.provider,
    ]
    assert names == ["新建工程處"] * 8


def test_the_log_links_both_names_and_a_search_for_either_finds_both(tent):
    unit = tent.check_in("搜救1")
    tent.check_in("搜救12")
    tent.do("unit.edit", entry=unit, name="大安分隊")
    tent.do("unit.leave", entry=unit)
    story = ["大安分隊 離開：10 人", "報到單位「搜救1」改稱「大安分隊」", "搜救1 報到：10 人"]
    assert found(tent, "大安分隊") == story
    assert found(tent, "搜救一") == [*story, "搜救12 報到：10 人"]


def test_an_entry_that_waited_offline_finds_its_unit_under_the_name_it_knew(tent):
    unit = tent.check_in("甲隊")
    tent.clock.advance(minutes=10)
    tent.do("unit.edit", entry=unit, name="乙隊")
    tent.do("crew.add", saved_at=taipei(20, 8, 35), unit="甲隊", name="一組", people=4)
    tent.do("crew.add", unit="甲隊", name="二組", people=2)
    assert crews(tent) == [("乙隊", unit), ("甲隊", "")]


def test_a_unit_struck_out_as_a_repeat_hands_its_crews_to_its_namesake(tent):
    repeat = tent.check_in("甲隊")
    tent.do("crew.add", unit="甲隊", people=4)
    kept = tent.check_in("甲隊", if_known="separate")
    tent.do("unit.strike", entry=repeat, if_inside="staying")
    assert crews(tent) == [("甲隊", kept)]


def test_an_evacuation_follows_its_shelters_new_name(tent):
    shelter = tent.do("shelter.add", name="示範國小", **HERE)
    moved = tent.do("evacuation.add", place="A 棟", shelter="示範國小", **HERE)
    tent.do("shelter.edit", entry=shelter, name="示範國小活動中心")
    assert tent.incident.entry(EVACUATIONS, moved).record.shelter == "示範國小活動中心"


def test_a_crew_that_is_entered_again_is_asked_about_and_counted_once(tent):
    tent.check_in("搜救1")
    crew = tent.do("crew.add", RESCUE, unit="搜救1", name="第2組", people=4)
    tent.clock.advance(minutes=10)
    again = {"unit": "搜救一", "name": "二組", "people": 4}
    same, other = tent.asked("crew.add", DESK, **again)
    assert tent.inside() == 4
    tent.do("crew.add", DESK, **again, **same)
    (row,) = tent.board("crews")["rows"]
    assert (row["id"], row["inside"], row["due"]) == (crew, 4, taipei(20, 9))
    tent.do("crew.add", DESK, **again, **other)
    assert tent.inside() == 8


def test_a_resting_crew_that_is_entered_again_goes_in_on_its_own_row(tent):
    crew = {"unit": "甲隊", "name": "一組", "people": 4}
    first = tent.do("crew.add", standby=True, **crew)
    tent.do("crew.add", **crew, **tent.asked("crew.add", **crew)[0])
    assert [(row["id"], row["inside"]) for row in tent.board("crews")["rows"]] == [(first, 4)]


def test_an_offline_entry_for_a_resting_crew_is_counted_without_waiting_for_an_answer(tent):
    crew = {"unit": "甲隊", "name": "一組", "people": 4}
    tent.do("crew.add", standby=True, **crew)
    tent.clock.advance(minutes=10)
    tent.do("crew.add", saved_at=taipei(20, 8, 35), **crew)
    assert tent.inside() == 4


# The noun, the field that names an entry, and what else an entry needs.
REGISTERS = [
    ("site", "place", {}),
    ("crew", "name", {"unit": "甲隊", "people": 2}),
    ("assignment", "work", {"group": "engineering"}),
    ("expert", "name", {}),
    ("place", "name", {}),
    ("stock", "name", {}),
    ("reporter", "name", {"line": "civil"}),
    ("duty", "name", {"seat": "staff", "starts_at": "2000", "ends_at": "2300"}),
    ("shelter", "name", HERE),
    ("evacuation", "place", HERE | {"actual": 9}),
    ("danger_area", "place", HERE | {"terrain": "river"}),
    ("volunteers", "service", HERE),
    ("flood", "place", HERE),
]


@pytest.mark.parametrize(("noun", "field", "rest"), REGISTERS)
def test_entering_or_renaming_to_something_that_exists_asks(tent, noun, field, rest):
    tent.do(f"{noun}.add", **rest, **{field: "第12號"})
    assert {"separate": True} in tent.asked(f"{noun}.add", **rest, **{field: "十二號"})
    other = tent.do(f"{noun}.add", **rest, **{field: "第1號"})
    assert tent.asked(f"{noun}.edit", entry=other, **{field: "１２ 號"}) == [{"separate": True}]
    tent.do(f"{noun}.edit", entry=other, separate=True, **{field: "１２ 號"})


def test_a_unit_is_known_at_check_in_and_on_renaming_however_its_numerals_are_written(tent):
    tent.check_in("搜救12")
    assert {"if_known": "add"} in tent.asked("unit.check_in", name="搜救十二", people=3)
    assert tent.asked("unit.edit", entry=tent.check_in("搜救1"), name="搜救012")


def test_a_file_that_spells_a_units_number_otherwise_adds_no_second_row(tent):
    tent.check_in("搜救12", 10)
    reply = Site(tent).take("units", "單位,人數\n搜救十二,10\n".encode(), id="a")
    assert (reply.json["counts"].get("added", 0), reply.json["counts"]["known"]) == (0, 1)


def test_an_edit_cannot_give_a_district_a_second_return(tent):
    tent.do("damage_return.add", dead=1, **HERE)
    other = tent.do("damage_return.add", dead=1, district="大安區")
    with pytest.raises(Conflict, match="counted twice"):
        tent.do("damage_return.edit", entry=other, district="中山")


def test_a_case_at_a_listed_site_joins_that_site_if_a_person_says_so(tent):
    site = tent.do("site.add", place="中山區示範路九號")
    case = tent.do("case.report", **TREE)
    tent.do("case.promote", entry=case, **tent.asked("case.promote", entry=case)[0])
    assert tent.incident.entry(CASES, case).record.site_id == site
    assert tent.form(3)["totals"]["sites"] == 1


def test_a_cases_number_is_never_another_cases(tent):
    first, second = (tent.do("case.report", **TREE) for _ in range(2))
    tent.do("case.edit", entry=first, number="EMIC-77")
    third = tent.do("case.report", **TREE)
    for taken in ("c1", "EMIC 77", "C003"):
        with pytest.raises(Conflict, match="has been used"):
            tent.do("case.edit", entry=second, number=taken)
    tent.do("case.edit", entry=second, number="")
    tent.do("case.merge", entry=third, of="C001")
    cases = tent.incident.records(CASES)
    assert [each.number for each in cases] == ["EMIC-77", "C002", "C003"]
    assert cases[2].merged_into_id == first


@pytest.mark.parametrize(
    ("name", "more", "service"),
    [
        ("臺北市搜救隊", {"function": "fire_rescue"}, "Fire"),
        ("臺北市搜救隊", {}, "Fire"),
        ("交通大隊", {"function": "security"}, "Police"),
        ("關渡部隊", {"function": "military"}, "Military"),
        ("大安義消分隊", {"function": "fire_rescue"}, "Volunteer fire"),
        ("示範搜救協會", {"function": "fire_rescue", "sector": "private"}, "Other people"),
        ("日本搜救隊", {"function": "fire_rescue"}, "Other people"),
        ("臺北市搜救隊", {"function": "fire_rescue", "service": "police"}, "Police"),
    ],
)
def test_a_units_service_is_guessed_from_all_that_the_desk_has_said(tent, name, more, service):
    tent.check_in(name, 7, **more)
    assert tent.quick("a3a", service) == tent.quick("a3a", "People in all") == 7


def test_a_unit_is_outside_by_its_home_before_its_name(tent):
    tent.check_in("消防局", home="新北市")
    tent.check_in("大安分隊")
    assert [row["name"] for row in tent.form(2)["rows"]] == ["消防局"]
