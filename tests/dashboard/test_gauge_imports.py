"""Tables of readings, long and wide, go in once and come out again."""

import pytest

from tests.kit.reading import odf_content
from tests.kit.tables import notes, read, values

LONG = """時間,測點,讀值
115/12/20 08:10,東側傾斜,0.2
115/12/20 08:10,裂縫,3
115/12/20 08:20:30,東側傾斜,-1.5
"""
WIDE = """監測日報,某某技師事務所
序號,日期,時間,東側傾斜（度）,裂縫 (mm),備註
1,2026/12/20,08:10,0.2,3,正常
2,2026/12/20,08:20:30,－1.5,,
"""
LOGGER = """TIMESTAMP,東側傾斜,裂縫
,deg,mm
2026-12-20 08:10:00,0.2,3
2026-12-20 08:20:30,-1.5,-
"""


@pytest.fixture
def gauged(site):
    site.tent.do("gauge.add", id="tilt", name="東側傾斜", unit="°", warn=0.5, stop=1)
    site.tent.do("gauge.add", id="crack", name="裂縫", unit="mm", warn=5, stop=8)
    return site


def take(site, table, **asked):
    return site.take("readings", table.encode(), "lead", apply=True, **asked)


def latest(site):
    return [(e["count"], e["value"], e["level"]) for e in site.tent.board("gauges")["rows"]]


@pytest.mark.parametrize("table", [LONG, WIDE, LOGGER])
def test_each_form_of_table_gives_the_same_readings_once(gauged, table):
    reading = read("readings", table)
    assert notes(reading) == []
    assert values(reading, "point", "value") == [("東側傾斜", 0.2), ("裂縫", 3), ("東側傾斜", -1.5)]
    assert take(gauged, table).json["counts"] == {"added": 3}
    assert take(gauged, LONG).json["counts"] == {"known": 3}
    assert latest(gauged) == [(2, -1.5, "stop"), (1, 3, "normal")]
    assert sum("達停工值" in each for each in gauged.tent.lines()) == 1


def test_an_unknown_point_is_asked_about_and_another_unit_is_refused(gauged):
    table = "時間,T1,電壓\n115/12/20 08:10,0.6,12.4\n"
    assert take(gauged, table).json["error"]["message"] == 'Which gauge is "T1"?'
    answers = {"point:T1": "tilt", "point:電壓": "-"}
    assert take(gauged, table, answers=answers).json["counts"] == {"added": 1}
    refusal = take(gauged, "時間,裂縫 (cm)\n115/12/20 08:10,1\n").json["error"]["message"]
    assert "convert it first" in refusal


def test_a_file_does_not_undo_a_correction_but_can_follow_its_own_undoing(gauged):
    take(gauged, LONG, id="file")
    gauged.tent.do("import.undo", entry="file")
    assert latest(gauged) == [(0, None, "normal")] * 2
    assert take(gauged, LONG).json["counts"] == {"added": 3}
    slip = gauged.tent.board("gauges")["rows"][0]["breach"]["id"]
    gauged.tent.do("reading.edit", entry=slip, value=-0.15)
    assert take(gauged, LONG).json["counts"] == {"known": 3}
    changed = LONG.replace("裂縫,3", "裂縫,6")
    assert take(gauged, changed).status_code == 409
    assert take(gauged, changed, answers={"known": "file"}).json["counts"]["updated"] == 1
    assert latest(gauged) == [(2, -0.15, "normal"), (1, 6, "warn")]


def test_the_record_prints_each_reading_with_its_level(gauged):
    take(gauged, LONG)
    printed = odf_content(gauged.file("documents/gauges.odt"))
    assert all(each in printed for each in ("監測紀錄", "-1.5°", "達停工值", "3 mm"))
