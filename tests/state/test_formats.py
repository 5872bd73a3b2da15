"""What an earlier version stored opens whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.installation import Options, open_post
from forms.quick.reports import Quick
from state.city.boards import BOARDS
from state.command import Request
from state.damage.merges import merged_into
from state.features.cycle import in_period
from state.quick.tables import quick_table
from state.registers import ASSIGNMENTS, CASES, CREWS, PHOTOS, REGISTERS
from state.scene.toll import toll
from state.sheets import sheet
from state.storage.checking import check
from tests.kit.tent import PLANNING, Tent, taipei


def restore(folder, version):
    dump = Path(__file__).with_name(f"format-{version}.sql").read_text("utf-8")
    with closing(sqlite3.connect(folder / "post.sqlite")) as connection:
        connection.executescript(dump)


def assert_every_stored_field_is_read(post, incident):
    stored = {}
    for change in (each for event in post.log.read(incident.id, 0) for each in event.changes):
        stored.setdefault((change.kind, change.entry), {}).update(change.values)
    for (kind, entry), values in stored.items():
        assert values.keys() <= REGISTERS[kind].record.model_fields.keys(), kind
        assert incident.entry(REGISTERS[kind], entry) is not None


def test_data_stored_in_format_3_opens_whole(tmp_path):
    """format-3.sql is the dump of an EOC, a base and a post. Never regenerate it."""
    restore(tmp_path, 3)
    post, now = open_post(Options(tmp_path), lambda: taipei(20, 9)), taipei(20, 9)
    stations = {each.level.value: each for each in post.incidents()}
    for each in stations.values():
        assert_every_stored_field_is_read(post, each)
    assert [each.faults for each in check(post.log.engine)] == [[], [], []]
    forward, centre = stations["forward_post"], stations["eoc"]
    assert (forward.seq, centre.seq, stations["staging_base"].seq) == (51, 43, 17)
    _, period = in_period(forward, None, now)
    # Of three excavators needed, two arrived and one of those was released.
    assert sheet(forward, 6, period)["totals"]["挖土機"] == {"need": 2, "have": 1, "request": 1}
    assert sheet(forward, 8, period)["totals"]["people"] == 9
    assert [row["headline"] for row in BOARDS["alerts"](forward, now)["rows"]] == ["豪雨 a"]
    assert len(BOARDS["stations"](centre, now)["rows"]) == 2
    assert post.links.secret(centre.id, "key").key == "38B8HVFE0DCVC5C98D75BZ18"


@pytest.fixture
def by_spelling(tmp_path):
    """A post that 0a981fb stored, with links that it made by spelling. Never regenerate it."""
    restore(tmp_path, "3-by-spelling")
    return Tent(tmp_path, command_id="spelling")  # Opening it again is a retry, and adds nothing.


def test_format_3s_links_by_spelling_are_worked_out_as_it_is_read(by_spelling):
    tent = by_spelling
    stored = tent.incident.as_written(CREWS, "crew").record
    assert (tent.incident.seq, stored.unit, stored.unit_id) == (21, "搜救12", "one")
    crews = [(row["unit"], row["unit_id"]) for row in tent.board("crews")["rows"]]
    assert crews == [("搜救12", "twelve"), ("新建工程處", "works")]
    assert tent.incident.entry(ASSIGNMENTS, "task").record.unit == "新建工程處"
    tent.do("unit.leave", entry="one", if_inside="out")
    assert tent.board("crews")["totals"]["people"] == 6
    assert_every_stored_field_is_read(tent.post, tent.incident)


def test_a_merge_that_format_3_stored_can_be_undone(by_spelling):
    tent = by_spelling
    assert merged_into(tent.incident) == {"second": "first", "third": "first"}
    tent.do("case.part", entry="second")
    cases = {each.id: each.record for each in tent.incident.entries(CASES)}
    assert (cases["first"].trapped, cases["second"].trapped) == (None, 3)
    assert (cases["second"].status, cases["third"].status) == ("assigned", "duplicate")


def test_format_3s_signature_and_correction_are_told_rightly(by_spelling):
    assert by_spelling.form(1)["signed"]["changed_since"]
    assert "更正：死亡由 5 人更正為 4 人（重複計算）" in by_spelling.paper("draft")


def test_data_stored_in_format_2_opens_whole(tmp_path):
    """format-2.sql is the dump of a post that was sent every command. Never regenerate it."""
    restore(tmp_path, 2)
    post = open_post(Options(tmp_path), lambda: taipei(20, 9))
    (incident,) = post.incidents()
    assert_every_stored_field_is_read(post, incident)
    figures = toll(incident)
    assert (incident.seq, figures.dead, figures.trapped, figures.rescued) == (205, 1, 9, 3)
    assert quick_table(incident, Quick.A1A).total[1:4] == (2, None, 3)
    assert "資源缺口：挖土機 2" in incident.frozen("report", "zh").text
    assert (
        post.pictures.get(incident.id, incident.entry(PHOTOS, "photo").record.picture_id).width
        == 60
    )


def test_data_stored_in_format_1_opens_whole(tmp_path):
    """format-1.sql is the dump of a post that was sent every command. Never regenerate it."""
    restore(tmp_path, 1)
    (incident,) = open_post(Options(tmp_path), lambda: taipei(20, 9)).incidents()
    _, period = in_period(incident, None, taipei(20, 9))
    forms = {number: sheet(incident, number, period) for number in range(1, 10)}
    assert (forms[1]["totals"]["dead"], forms[1]["weather"].humidity) == (1, 80)
    assert forms[2]["assessment"].contact_phone == "0912-345-678"
    assert [row["place"] for row in forms[3]["rows"]] == ["B 棟"]
    assert forms[4]["totals"] == {"hazards": 2, "assessed": 1}
    assert forms[5]["totals"] == {
        "missing": 11,
        "stood_down": 1,
        "called": 1,
        "present": 2,
        "on_call": 3,
    }
    assert forms[6]["totals"] == {"吊車": {"need": 2, "have": 0, "request": 2}}
    assert [row["work"] for row in forms[7]["rows"]] == ["清除瓦礫"]
    assert (forms[8]["totals"]["people"], forms[8]["totals"]["vehicles"]) == (39, 6)
    assert (forms[9]["rows"][1]["text"], forms[9]["rows"][1]["struck"]) == ("家屬來電", True)
    assert period.end == taipei(20, 16)


def test_a_toll_stored_in_format_1_takes_in_people_who_are_listed_later(tmp_path):
    restore(tmp_path, 1)
    post = open_post(Options(tmp_path), lambda: taipei(20, 9))
    (incident,) = post.incidents()
    post.submit(incident.id, PLANNING, Request("a", "casualty.add", {"status": "trapped"}))
    assert toll(incident).trapped == 9
    step = {"entry": "a", "status": "rescued"}
    post.submit(incident.id, PLANNING, Request("b", "casualty.step", step))
    assert (toll(incident).trapped, toll(incident).rescued) == (8, 1)
