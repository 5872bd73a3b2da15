"""A signature is marked as soon as anything printed above it has changed."""

import pytest

from state.features.signatures import sign_off
from tests.kit.ground import at
from tests.kit.tent import DESK, taipei

HERE = {"district": "中山區"}


@pytest.fixture
def furnished(tent):
    tent.do("casualty.add", id="person", status="missing")
    tent.check_in("示範協會", id="unit", sector="private", function="repair", leader="李○宏")
    tent.do("site.add", id="site", place="A 棟")
    tent.do("assignment.add", id="task", group="engineering", work="支撐", unit="示範協會")
    tent.do("mark.add", kind="site", subject_id="site", position=at(0, 0))
    return tent


@pytest.mark.parametrize(
    ("signed", "type", "data"),
    [
        ({"form": 1}, "casualty.step", {"entry": "person", "status": "trapped"}),
        ({"form": 1}, "evacuation.add", HERE | {"place": "A 棟", "actual": 9}),
        ({"form": 1}, "unit.leave", {"entry": "unit", "people": 3}),
        ({"form": 1}, "log.add", {"text": "市長到場", "key": True}),
        ({"form": 2}, "casualty.step", {"entry": "person", "status": "trapped"}),
        ({"form": 2}, "need.set", {"group": "engineering", "work": "清運", "resource": "吊車", "need": 1}),
        ({"form": 2}, "site.edit", {"entry": "site", "place": "B 棟"}),
        ({"form": 3, "site": "site"}, "weather.set", {"sky": "雨"}),
        ({"form": 5}, "unit.edit", {"entry": "unit", "leader": "周○文"}),
        ({"form": 6}, "incident.set", {"name": "改名"}),
        ({"form": 7, "group": "engineering"}, "unit.edit", {"entry": "unit", "name": "乙協會"}),
        ({"form": 7, "group": "engineering"}, "assignment.edit", {"entry": "task", "group": "logistics"}),
        ({"form": 8}, "times.set", {"established_at": "0815"}),
    ],
)  # fmt: skip
def test_a_change_that_comes_from_another_register_marks_the_signature(
    furnished, signed, type, data
):
    tent, which = furnished, (signed["form"], signed.get("group"), signed.get("site", ""))
    tent.do("form.sign", **signed)
    tent.clock.advance(minutes=1)
    assert not sign_off(tent.incident, *which).changed_since
    tent.do(type, **data)
    assert sign_off(tent.incident, *which).changed_since
    assert sign_off(tent.another_worker().incident(tent.id).seen_by("wall"), *which).changed_since
    tent.do("form.sign", **signed)
    assert not sign_off(tent.incident, *which).changed_since


def test_what_a_form_does_not_print_leaves_its_signature_alone(furnished):
    tent = furnished
    tent.do("form.sign", form=1)
    tent.clock.advance(hours=13)
    tent.do("log.add", text="一般紀錄")
    tent.do("unit.edit", entry="unit", call_sign="協會一")
    tent.do("casualty.edit", entry="person", age=40)
    assert "簽名後有修改" not in tent.printed(1)
    tent.do("casualty.step", entry="person", status="trapped")
    assert "林○華 115/12/20 08:30（簽名後有修改）" in tent.printed(1)


def test_a_signature_that_waited_offline_does_not_cover_what_others_sent_meanwhile(furnished):
    tent = furnished
    tent.clock.advance(minutes=10)
    tent.do("unit.leave", DESK, entry="unit", people=3)
    tent.do("form.sign", saved_at=taipei(20, 8, 35), form=1)
    assert tent.form(1)["signed"]["changed_since"]
