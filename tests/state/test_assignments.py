import pytest

from forms.fields import Problem
from state.refusal import Forbidden, NotFound
from tests.kit.tent import RESCUE, WORKS, taipei


def works(tent, period=None):
    return {row["work"]: row["status"] for row in tent.form(7, period)["rows"]}


def test_unfinished_tasks_carry_over_and_finished_ones_stay_in_their_period(tent):
    done = tent.do("assignment.add", WORKS, group="engineering", work="甲")
    carried = tent.do("assignment.add", WORKS, group="engineering", work="乙")
    tent.do("assignment.edit", WORKS, entry=done, status="done")
    tent.clock.now = taipei(20, 20)
    assert works(tent) == {"乙": "assigned"}
    tent.do("assignment.edit", WORKS, entry=carried, status="done")
    assert works(tent) == {"乙": "done"}
    assert works(tent, 1) == {"甲": "done", "乙": "assigned"}
    tent.clock.now = taipei(21, 8)
    assert works(tent) == {}


def test_forms_5_and_6_carry_over_and_the_earlier_period_keeps_its_own(tent):
    tent.need("engineering", "清運", "吊車", 3, 1)
    tent.do("seat.assign", seat="commander", name="王○明")
    tent.clock.now = taipei(20, 20)
    assert tent.form(6)["period"]["number"] == 2
    assert tent.form(6)["totals"]["吊車"]["request"] == 2
    tent.need("engineering", "清運", "吊車", 3, 3)
    tent.do("seat.assign", seat="commander", name="楊○成")
    assert [tent.form(6, n)["totals"]["吊車"]["request"] for n in (1, 2)] == [2, 0]
    assert [tent.form(5, n)["rows"][0]["name"] for n in (1, 2)] == ["王○明", "楊○成"]
    with pytest.raises(NotFound):
        tent.form(6, 3)


def test_a_function_must_belong_to_the_tasks_group(tent):
    with pytest.raises(Problem, match="Medical is not part of Engineering"):
        tent.do("assignment.add", group="engineering", work="甲", function="medical")


def test_each_group_signs_its_own_form_7(tent):
    tent.do("form.sign", WORKS, form=7, group="engineering")
    for data in ({"form": 7, "group": "engineering"}, {"form": 7}, {"form": 1}):
        with pytest.raises(Forbidden):
            tent.do("form.sign", RESCUE, **data)
