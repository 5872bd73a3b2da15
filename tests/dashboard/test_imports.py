import json

import pytest

from dashboard.cli import run
from forms.quick.reports import Quick
from forms.tables.kinds import IMPORTABLES
from state.imports import register_for
from state.quick.tables import quick_table
from state.registers import CASES, PLACES
from tests.kit.examples import EXAMPLES
from tests.kit.site import Site
from tests.kit.tables import emic_cases
from tests.kit.tent import Tent

UNITS = "單位,人數\n甲隊,10\n乙隊,20\n"


def people(site):
    return site.tent.form(8)["totals"]["people"]


def test_a_preview_stores_nothing_and_one_bad_row_stops_the_whole_file(site):
    table = UNITS + "丙隊,很多\n"
    preview = site.take("units", table).json
    assert (preview["row_count"], preview["totals"], preview["problems"][0]["row"]) == (
        2,
        [["People", 30]],
        4,
    )
    refused = site.take("units", table, apply=True)
    assert (refused.status_code, refused.json["error"]["message"][:14], people(site)) == (
        400,
        "Row 4: People:",
        0,
    )
    assert site.take("units", table, apply=True, skip_errors=True).json["counts"] == {"added": 2}
    assert people(site) == 30


def test_importing_again_adds_nothing_and_undoes_no_edit(tmp_path, database):
    site = Site(Tent(tmp_path, database))
    first = site.take("cases", emic_cases(30), apply=True, id="once").json["seq"]
    assert site.take("cases", emic_cases(30), apply=True, id="once").json["seq"] == first
    edited = site.tent.incident.entries(CASES)[0].id
    site.tent.do("case.edit", entry=edited, status="false")
    assert site.take("cases", emic_cases(40), apply=True).json["counts"] == {
        "known": 30,
        "added": 10,
    }
    site.tent.post.log.engine.dispose()
    incident = site.tent.another_worker().incident(site.tent.id)
    assert (incident.count(CASES), incident.entry(CASES, edited).record.status) == (40, "false")


@pytest.mark.parametrize(("answer", "total"), [("board", 24), ("file", 30)])
def test_a_unit_that_is_on_the_board_with_other_figures_is_asked_about(site, answer, total):
    site.tent.check_in("甲 隊", 4)
    assert site.take("units", UNITS, apply=True).status_code == 409
    site.take("units", UNITS, apply=True, answers={"known": answer})
    assert (people(site), site.tent.form(8)["totals"]["units"]) == (total, 2)


def test_a_districts_new_table_replaces_its_last_but_for_the_columns_that_it_lacks(site):
    site.take(
        "a1a",
        "鄉鎮市區別,死亡,受傷\n中山區,1,5\n中山區,1,1\n大同區,0,2",
        apply=True,
        answers={"repeats": "all"},
    )
    assert quick_table(site.tent.incident, "a1a").total[1:4] == (2, None, 8)
    site.take("a1a", "鄉鎮市區別,死亡\n臺北市中山區,3", apply=True)
    assert quick_table(site.tent.incident, "a1a").total[1:4] == (3, None, 7)


def test_an_import_is_undone_but_for_what_was_edited_and_can_be_made_again(site):
    site.take("units", UNITS, apply=True, id="file")
    site.tent.do("unit.edit", entry=site.tent.form(8)["rows"][0]["id"], leader="張○豪")
    site.tent.do("import.undo", entry="file")
    assert people(site) == 10
    site.take("units", UNITS, apply=True)
    assert people(site) == 30


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_our_own_exports_read_back_in(site, tmp_path, suffix, lang):
    site.furnish()
    site.send(
        "unit.check_in",
        EXAMPLES["unit.check_in"].data
        | {"resources": [{"name": "4WD", "count": 2, "kind": "vehicle"}]},
    )
    other = Site(Tent(tmp_path / "other"))
    other.send("gauge.add", {"name": "東側傾斜", "unit": "°"}, id="gauge")  # Readings need it.
    for kind in (name for name, each in IMPORTABLES.items() if not each.personal):
        path = f"forms/8.{suffix}" if kind == "units" else f"lists/{kind}.{suffix}"
        data = site.get(f"{site.api}/{path}", **{"Accept-Language": lang}).data
        reply = other.take(kind, data, apply=True)
        assert (reply.status_code, reply.json.get("problems")) == (200, []), (kind, reply.json)
        if kind in list(Quick):  # worked out, so it is the totals that have to come back
            assert (
                quick_table(other.tent.incident, kind).total
                == quick_table(site.tent.incident, kind).total
            )
        else:
            sent, back = (
                [row.typed() for row in each.tent.incident.records(register_for(kind))]
                for each in (site, other)
            )
            assert back == sent, kind
            assert list(site.take(kind, data).json["counts"]) == ["known"], kind
    assert other.tent.form(8)["totals"] == site.tent.form(8)["totals"]


def test_a_drills_export_cannot_go_into_a_real_incident(site, tmp_path):
    drill = Site(Tent(tmp_path / "drill", drill=True))
    drill.tent.check_in("甲隊")
    reply = site.take("units", drill.file("forms/8.xlsx"), apply=True)
    assert (reply.status_code, "drill" in reply.text, people(site)) == (409, True, 0)


def test_who_may_import_what(site):
    def allowed(kind, data):
        roles = ("planning", "lead", "check_in", "eoc", "wall", "controller")
        return [role for role in roles if site.take(kind, data, role).status_code == 200]

    assert allowed("units", UNITS) == ["planning", "check_in"]
    assert allowed("places", "名稱\n甲") == ["planning", "lead"]
    assert allowed("cases", emic_cases(1)) == ["planning"]


def test_places_are_picked_nearest_first_and_are_a_layer(site):
    site.send("mark.add", {"kind": "post", "position": [25.05, 121.52]})
    site.take(
        "places",
        "醫院名稱,緯度,經度\n遠醫院,25.1,121.6\n不詳醫院,,\n近醫院,25.051,121.52",
        apply=True,
    )
    assert site.tent.incident.count(PLACES) == 3
    assert "近醫院\\n遠醫院\\n不詳醫院" in str(site.watch("planning").read()["picks.used"])
    assert site.get(f"{site.api}/layers").json["hospital"][1] == [25.051, 121.52, "近醫院", False]


def test_a_search_does_not_give_away_what_its_reader_may_not_see(site):
    site.furnish()
    query = {"find": "cases", "words": "蘇○雄"}
    found = [site.call("lookup-result", "lookup", query, role).text for role in ("planning", "eoc")]
    assert ["C001" in each for each in found] == [True, False]


def test_read_prints_rows_and_problems_and_fails_on_an_unreadable_file(tmp_path, capsys):
    file = tmp_path / "units.csv"
    file.write_bytes("單位,人數,報到時間\n甲隊,１２人,115/1/2 下午2:30\n乙隊,多,\n".encode("cp950"))
    assert run(["read", "units", str(file)]) == 0
    printed = json.loads(capsys.readouterr().out)
    rows = [(row["name"], row["people"], row["arrived_at"]) for row in printed["rows"]]
    assert rows == [("甲隊", 12, "2026-01-02T14:30:00+08:00")]
    assert [(each["row"], each["field"]) for each in printed["problems"]] == [(3, "people")]
    assert run(["read", "a5a", str(file)]) == 1
    assert 'no column is "District, Shelter"' in capsys.readouterr().err


def test_a_figure_that_returns_to_an_earlier_value_is_still_news(site):
    for men in (0, 20, 0):
        table = f"鄉鎮市區別,收容場所,目前收容人數 男\n中山區,國小,{men}"
        site.take("a5a", table, apply=True, answers={"known": "file"})
    total = quick_table(site.tent.incident, "a5a").total
    assert (total[5], total[8]) == (0, 20)


def test_the_same_return_again_undoes_no_correction(site):
    table = "鄉鎮市區別,死亡\n中山區,1\n大同區,2"
    site.take("a1a", table, apply=True)
    first, second = (each.id for each in site.tent.incident.entries(register_for("a1a")))
    site.tent.do("damage_return.edit", entry=first, dead=5)
    site.tent.do("damage_return.strike", entry=second)
    assert site.take("a1a", table, apply=True).json["counts"] == {"known": 2}
    assert quick_table(site.tent.incident, "a1a").total[1] == 5


def test_an_export_from_before_a_unit_was_renamed_does_not_add_it_again(site):
    unit = site.tent.check_in("甲隊", 10)
    exported = site.file("forms/8.xlsx")
    site.tent.do("unit.edit", entry=unit, name="甲大隊")
    site.take("units", exported, apply=True, answers={"known": "board"})
    assert people(site) == 10


@pytest.mark.parametrize(("answer", "address"), [("board", ""), ("file", "示範路1號")])
def test_a_file_that_was_once_read_in_part_adds_no_row_twice(site, answer, address):
    table = "名稱,類別,門牌\n甲,收容所,示範路1號"
    site.take("places", table, apply=True, columns={"2": ""})
    assert site.take("places", table).json["counts"] == {"known": 1}
    site.take("places", table, apply=True, answers={"known": answer})
    assert [each.record.address for each in site.tent.incident.entries(PLACES)] == [address]
