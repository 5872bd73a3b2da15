import pytest

from state.refusal import Conflict
from state.registers import TIMES
from state.staff.closing import is_closed
from tests.kit.tent import DESK


def refusal(tent, **data):
    with pytest.raises(Conflict) as refused:
        tent.do("incident.close", **data)
    return refused.value


def test_closing_names_people_inside_units_on_scene_and_open_tasks(tent):
    tent.do("report.issue", approver="王○明", final=True)
    tent.do("crew.add", unit="特搜隊", people=4)
    tent.check_in("甲隊")
    tent.do("assignment.add", group="engineering", work="清運")
    assert str(refusal(tent)) == "Still open: People inside 4, Units on scene 1, Open tasks 1"
    assert not is_closed(tent.incident)


def test_closing_regardless_covers_only_what_was_shown(tent):
    (offer,) = refusal(tent).offers
    tent.do("crew.add", unit="特搜隊", people=4)
    (offer,) = refusal(tent, **offer.data).offers
    tent.do("incident.close", **offer.data)
    assert tent.lines()[-1] == "撤除指揮所並結案，未結事項：熱區內人員 4、未發的結報 1"


def test_a_closed_incident_lets_a_crew_come_out_and_takes_the_rest_once_reopened(tent):
    crew = tent.do("crew.add", unit="特搜隊", people=4)
    tent.do("incident.close", despite="anything")
    assert tent.incident.the(TIMES).withdrawn_at == tent.clock()
    tent.do("crew.exit", entry=crew)
    with pytest.raises(Conflict, match="is closed"):
        tent.do("unit.check_in", DESK, id="late", name="甲隊", people=3)
    tent.do("incident.reopen")
    tent.do("unit.check_in", DESK, id="late", name="甲隊", people=3)
    assert (tent.form(8)["totals"]["people"], tent.incident.the(TIMES).withdrawn_at) == (3, None)


def test_reopening_brings_back_the_reminders_and_outlasts_a_close_that_arrives_late(tent):
    tapped = tent.clock()
    tent.do("report.issue", approver="王○明", final=True)
    tent.do("incident.close")
    tent.clock.advance(hours=1)
    tent.do("incident.reopen")
    assert "Reopened since" in str(refusal(tent, saved_at=tapped))
    tent.clock.advance(hours=1)
    assert tent.attention("report")["report"].urgent


def test_documents_made_after_closing_are_of_the_last_period(tent):
    tent.do("assignment.add", group="engineering", work="清運", status="done")
    tent.do("incident.close", despite="anything")
    tent.clock.advance(days=2)
    assert tent.paper("plan").startswith("第 1 期行動計畫")
    assert "清運" in tent.paper("plan")


def test_closing_names_those_not_accounted_for_and_those_still_in_shelters(tent):
    tent.do("known_total.set", people=496, safe=396)
    tent.do("toll.set", sheltered=331)
    tent.do("report.issue", approver="王○明", final=True)
    assert str(refusal(tent)) == "Still open: Not accounted for 100, Still in shelters 331"


def test_people_in_shelters_are_logged_at_the_closing_but_do_not_refuse_it(tent):
    tent.do("toll.set", sheltered=331)
    tent.do("report.issue", approver="王○明", final=True)
    tent.do("incident.close")
    assert tent.lines()[-1] == "撤除指揮所並結案，未結事項：仍在收容安置 331"
