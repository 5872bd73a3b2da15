import pytest

from forms.quick.reports import Quick
from state.quick.reports import next_due
from state.quick.tables import quick_table
from state.refusal import Conflict
from tests.kit.tent import taipei

HERE = {"district": "中山區"}


def total(tent, table):
    made = quick_table(tent.incident, Quick(table))
    return {
        head.en: value for head, value in zip(made.heads[1:], made.total[1:], strict=True) if value
    }


def issue(tent, table, **more):
    return tent.do("quick.issue", table=table, reviewer="何○儀", approver="王○明", **more)


def test_a1a_counts_nobody_twice_and_says_where_each_figure_is_from(tent):
    tent.do("incident.set", place="臺北市中山區演練路")
    tent.do("toll.set", dead=2, injured=10)
    ours = tent.do("case.report", type="collapse", place="中山區演練路", dead=2, households=48)
    tent.do("case.promote", entry=ours, in_toll=True)
    tent.do("case.report", type="factory_fire", place="中山區北路", injured=3)
    tent.do("case.report", type="power_cut", place="大同區", households=300, injured=4)
    tent.do("damage_return.add", district="大同", injured=6, power=250)
    assert total(tent, "a1a") == {
        "Dead": 2,
        "Injured": 19,
        "Homes damaged": 48,
        "Building fires": 1,
        "Power cut": 300,
    }
    sources = tent.paper("sources", "a1a")
    assert "中山區|受傷(人)|13|表單 1 10\n災情案件 3　C002 (3)" in sources
    assert "大同區|受傷(人)|6|災情案件 4（較小，不計）　C003 (4)\n區級回報 6" in sources
    with pytest.raises(Conflict, match="counted twice"):
        tent.do("damage_return.add", district="臺北市大同區", dead=1)


def test_a3a_counts_form_8_by_service_with_units_that_have_left(tent):
    tent.check_in("消防局", 100, {"消防車": 20, "橡皮艇": 2})
    tent.do("unit.leave", entry=tent.check_in("消防局義消總隊", 30))
    tent.check_in("中山分局", 12)
    tent.check_in("陸軍關渡指揮部", 50)
    tent.check_in("空勤總隊", 5, {"直升機": 1})
    tent.check_in("里巡守隊", 8, service="civil_defence")
    assert total(tent, "a3a") == {
        "People in all": 205, "Fire": 100, "Volunteer fire": 30, "Police": 12, "Military": 50,
        "Civil defence": 8, "Other people": 5, "Vehicles": 20, "Boats": 2, "Helicopter sorties": 1,
    }  # fmt: skip


def test_the_small_registers_fill_the_other_tables(tent):
    for lifted in (False, True):
        tent.do("danger_area.add", place="河濱", terrain="river", warnings=4, lifted=lifted, **HERE)
    for count in (20, 5):
        tent.do("evacuation.add", place="C 棟", planned=30, actual=count, **HERE)
    tent.do("shelter.add", name="甲", men=3, women=4, men_ever=9, **HERE)
    tent.do("shelter.add", name="乙", men=5, closed_at="now", **HERE)
    assert total(tent, "a2a") == {"River": 2, "Warnings": 8, "Lifted": 1}
    assert total(tent, "a4a")["Planned"] == 30
    assert [row[6:8] for row in quick_table(tent.incident, Quick.A4A).rows] == [(20, 20), (5, 25)]
    assert (
        total(tent, "a4a")["So far"],
        total(tent, "a5a")["People now"],
        total(tent, "a5a")["People in all"],
    ) == (25, 7, 18)


def test_each_table_is_numbered_apart_and_frozen(tent):
    area = tent.do("danger_area.add", place="河濱", terrain="river", **HERE)
    issue(tent, "a1a"), issue(tent, "a2a")
    issued = tent.paper("quick", "a2a:1")
    tent.do("danger_area.strike", entry=area)
    with pytest.raises(Conflict, match="have changed"):
        issue(tent, "a2a", seen={"digest": "earlier"})
    issue(tent, "a2a", final=True)
    assert (tent.paper("quick", "a2a:1"), "中山區||||1|" in issued) == (issued, True)
    assert "速報別：A2a 第 2 報（結報）" in tent.paper("quick", "a2a:2")


def test_a2a_is_due_every_three_hours_if_changed_and_a4a_on_every_third_hour(tent):
    def due():
        return [next_due(tent.incident, each) for each in (Quick.A2A, Quick.A4A)]

    assert due() == [None, None]
    area = tent.do("danger_area.add", place="河濱", terrain="river", **HERE)
    tent.do("evacuation.add", place="C 棟", actual=20, **HERE)
    assert due() == [taipei(20, 11, 30), taipei(20, 9)]
    tent.clock.advance(minutes=25)
    assert list(tent.attention("quick")) == ["quick:a4a"]
    issue(tent, "a2a"), issue(tent, "a4a")
    assert due() == [None, taipei(20, 12)]
    tent.do("danger_area.edit", entry=area, lifted=True)
    assert due()[0] == taipei(20, 11, 55)
