import pytest

from tests.kit.site import Site
from tests.kit.tent import Tent

HEADS = "甲欄,乙欄,丙欄\n"
CHOSEN = {0: "name", 1: "people"}


@pytest.fixture
def site(tent, tmp_path):
    return Site(tent, data_folder=tmp_path)


def fields(reply):
    return [each["field"] for each in reply.json["columns"]]


def teach(site, **more):
    return site.take("units", HEADS + "一隊,10,3", columns=CHOSEN, **more)


def test_applied_columns_are_used_for_another_incident_after_a_restart(site, tmp_path):
    teach(site, apply=True)
    later = Site(Tent(tmp_path, command_id="another"), data_folder=tmp_path)
    assert later.tent.id != site.tent.id
    reply = later.take("units", " 甲欄 ,乙欄,丙欄,\n二隊,20,4,", apply=True)
    assert later.tent.form(8)["totals"]["people"] == 20
    assert "as they were last chosen" in reply.json["problems"][0]["message"]


def test_a_preview_or_a_refused_import_teaches_nothing(site):
    teach(site)
    assert site.take("units", HEADS + "一隊,很多,3", columns=CHOSEN, apply=True).status_code == 400
    assert fields(site.take("units", HEADS + "二隊,20,4"))[1] != "people"


def test_other_headings_and_other_kinds_are_not_affected(site):
    teach(site, apply=True)
    for kind, heads in (("units", "乙欄,甲欄,丙欄\n"), ("places", HEADS)):
        assert "last chosen" not in site.take(kind, heads + "二隊,20,4").text


def test_a_remembered_column_can_be_changed_and_the_change_is_remembered(site):
    teach(site, apply=True)
    changed = site.take("units", HEADS + "二隊,20,4", columns={2: "people"}, apply=True)
    assert fields(changed) == ["name", "", "people"]
    assert fields(site.take("units", HEADS + "三隊,30,5")) == ["name", "", "people"]


def test_a_column_that_was_switched_off_stays_off(site):
    site.take("units", "單位,人數\n一隊,10", columns={1: ""}, apply=True)
    assert fields(site.take("units", "單位,人數\n二隊,20")) == ["name", ""]


@pytest.mark.parametrize("damage", [b"", b"[1]", b'{"0": "name", "1": "gone"}'])
def test_a_damaged_or_outdated_mapping_does_not_stop_an_import(site, tmp_path, damage):
    teach(site, apply=True)
    (file,) = (tmp_path / "column-mappings").iterdir()
    file.write_bytes(damage)
    assert site.take("units", HEADS + "二隊,20,4").status_code == 200


def test_an_import_succeeds_even_if_its_columns_cannot_be_remembered(site, tmp_path):
    (tmp_path / "column-mappings").touch()
    assert teach(site, apply=True).json["counts"] == {"added": 1}
