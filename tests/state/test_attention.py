from tests.kit.tent import Tent, taipei


def test_form_1_is_owed_within_the_hour_until_it_is_signed(tent):
    item = tent.attention()["briefing"]
    assert (item.text.zh, item.urgent, item.form) == ("表單 1 應於 09:30 前填妥並簽名", False, 1)
    tent.clock.now = taipei(20, 9, 20)
    assert tent.attention()["briefing"].urgent
    tent.do("form.sign", form=1)
    assert "briefing" not in tent.attention()


def test_each_ticked_hazard_demands_a_complete_row_on_form_4(tent):
    tent.do("hazards.set", hazards=["倒塌", "gas_leak"])
    assert [row["hazard"] for row in tent.form(4)["rows"]] == ["gas_leak", "collapse"]
    tent.do("hazard.assess", hazard="collapse", harm="再塌", advice="監測")
    tent.do("hazard.assess", hazard="gas_leak", harm="引燃")
    assert list(tent.attention("hazard")) == ["hazard:gas_leak"]


def test_forms_1_to_6_are_confirmed_afresh_before_each_decision_meeting(tent):
    tent.do("form.sign", form=2)
    tent.clock.now = taipei(20, 18, 59)
    assert tent.attention("confirm") == {}
    tent.clock.now = taipei(20, 19, 30)
    tent.do("form.sign", form=1)
    assert list(tent.attention("confirm")) == [f"confirm:{form}" for form in (2, 3, 4, 5, 6)]
    tent.clock.now = taipei(20, 20)
    assert tent.attention()["confirm:2"].urgent
    tent.do("meeting.start", period=2, kind="decision")
    assert tent.attention("confirm") == {}


def test_a_task_is_overdue_from_its_deadline_until_it_is_done(tent):
    task = tent.do("assignment.add", group="engineering", work="支撐", deadline="1000")
    assert tent.attention("task") == {}
    tent.clock.now = taipei(20, 10, 1)
    item = tent.attention()[f"task:{task}"]
    assert (item.urgent, item.form, item.spot, item.group) == (True, 7, task, "engineering")
    tent.do("assignment.edit", entry=task, status="done")
    assert tent.attention("task") == {}


def test_an_unmet_request_turns_urgent_when_its_time_passes(tent):
    row = tent.need("engineering", "清運", "吊車", 2, 0, report_at="1000")
    assert not tent.attention()[f"need:{row}"].urgent
    tent.clock.now = taipei(20, 10, 1)
    assert tent.attention()[f"need:{row}"].urgent
    tent.do("need.edit", entry=row, have=2)
    assert tent.attention("need") == {}


def test_a_scene_station_is_not_asked_for_the_functional_groups(tmp_path):
    assert len(Tent(tmp_path / "post").attention("seat")) == 13
    assert Tent(tmp_path / "station", level="scene_station").attention("seat") == {}


def test_a_withdrawn_post_owes_nothing(tent):
    tent.do("times.set", withdrawn_at="now")
    assert tent.attention() == {}
