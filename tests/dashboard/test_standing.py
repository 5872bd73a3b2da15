"""The laptop is prepared once, and every incident gets what it was given."""

import io
import subprocess
import sys
import zipfile

import pytest

from dashboard.standing.shelf import STOPPED, Shelf
from forms.fields.coordinates import wgs84
from forms.fields.tiles import tile_of
from forms.standing import Attempt, Dataset
from state.addresses.gazetteer import Gazetteer
from state.registers import CASES, PLACES
from tests.kit.doorplates import HOUSES, doorplate_file, doorplate_rows, give, point
from tests.kit.reading import odf_content
from tests.kit.running.served import Served, eventually
from tests.kit.tables import as_text

SHELTERS = "名稱,地址,容量\n示範國小,示範街20號,300\n遠方活動中心,新北市某路1號,80\n".encode()


def zipped(**files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(f"門牌/{name}.csv", data)
    return file.getvalue()


FILES = {
    "utf-8": doorplate_file("utf-8"),
    "big5": doorplate_file("cp950"),
    "utf-16 with tabs": doorplate_file("utf-16", "\t"),
    "zipped with a manifest": zipped(manifest="name,size\na,1", all=doorplate_file()),
    "reversed, under a title": as_text([["門牌位置"], *(each[::-1] for each in doorplate_rows())]),
}


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
def test_the_doorplates_read_the_same_however_they_are_saved(tmp_path, data):
    shelf = give(tmp_path, "addresses", data)
    assert (shelf.attempt, shelf.prepared.count, shelf.prepared.notes) == (None, len(HOUSES), [])
    assert Gazetteer(tmp_path).locate("示範街94巷1弄5之2號").district == "中山區"


@pytest.mark.parametrize(
    ("dataset", "data", "cause"),
    [
        ("addresses", SHELTERS, "not a doorplate file"),
        ("addresses", bytes(range(256)) * 50, "not a doorplate file"),
        ("addresses", doorplate_file().replace(b"630000", b"650000"), "no doorplate in Taipei"),
        ("addresses", zipped(), "must hold a CSV"),
        ("addresses", zipped(all=doorplate_file()).replace(b"PK\3\4", b"PK\0\0"), "damaged"),
        ("basemap", SHELTERS, "MBTiles"),
        ("shelters", b"a,b\n1,2\n", "no column"),
    ],
    ids=range(7),
)
def test_a_wrong_file_says_why_and_leaves_the_earlier_one_in_use(tmp_path, dataset, data, cause):
    give(tmp_path, "addresses", doorplate_file())
    assert cause in give(tmp_path, dataset, data).attempt.problem.en
    assert Gazetteer(tmp_path).locate("示範街1號")
    assert list(tmp_path.glob("*.part")) == []


def test_rows_that_cannot_be_used_are_counted(tmp_path):
    data = doorplate_file() + "\r\n63000,63000040,里,1,示範街,,,,９９號,,\r\n半列".encode()
    (note,) = give(tmp_path, "addresses", data).prepared.notes
    assert note.en == "2 rows have no usable number or position, such as: 示範街９９號"


def test_a_damaged_index_refuses_no_entry(tent):
    give(tent.options.standing, "addresses", doorplate_file()).index.path.write_bytes(b"x" * 9000)
    tent.do("case.report", type="fallen_tree", place="示範街20號")
    assert tent.incident.records(CASES)[0].position is None


def test_the_api_finds_addresses_the_nearest_one_and_a_tiles_numbers(site, tent):
    assert site.get("/api/v1/addresses?text=示範街1號").json == {"matches": [], "ready": False}
    give(tent.options.standing, "addresses", doorplate_file())
    (match,) = site.get("/api/v1/addresses?text=示範街1號3樓", "wall").json["matches"]
    assert (match["address"], match["precision"], match["rest"]) == (
        "臺北市中山區示範街1號",
        "house",
        "3樓",
    )
    assert (match["lat"], match["lon"]) == pytest.approx(point(5, 8), abs=2e-6)
    (near,) = site.get("/api/v1/addresses/nearest?at={},{}".format(*point(5, 18))).json["matches"]
    assert (near["address"], near["metres"]) == (match["address"], 10)
    tile = site.get("/api/v1/addresses/tiles/{}/{}".format(*tile_of(point(497, 66), 17))).json
    assert "5-2" in [each[2] for each in tile["houses"]]
    assert site.get(f"/api/v1/addresses?text={'街' * 2001}").json["error"]["field"] == "text"


def test_imported_rows_get_a_position_and_are_known_when_imported_again(site, tent):
    give(tent.options.standing, "addresses", doorplate_file())
    asked = {"answers": {"kind": "shelter"}, "apply": True}
    assert site.take("places", SHELTERS, id="first", **asked).json["counts"] == {"added": 2}
    assert [each.looked_up for each in tent.incident.records(PLACES)] == ["house", None]
    assert site.take("places", SHELTERS, id="again", **asked).json["counts"] == {"known": 2}


def test_a_new_incident_has_the_standing_lists_and_no_line_about_them(site, tent):
    give(tent.options.standing, "addresses", doorplate_file())
    give(tent.options.standing, "shelters", SHELTERS)
    give(tent.options.standing, "resources", "資源名稱,數量\n挖土機,3\n".encode())
    opening = {"name": "新事件", "command_id": "once"}
    tent.id = site.post("/api/v1/incidents", opening).json["id"]
    assert site.post("/api/v1/incidents", opening).json["id"] == tent.id
    places = [(each.name, each.kind, each.looked_up) for each in tent.incident.records(PLACES)]
    assert places == [("示範國小", "shelter", "house"), ("遠方活動中心", "shelter", None)]
    assert "挖土機" in tent.paper("resources")
    assert (tent.incident.seq, tent.lines()) == (3, ["新事件：設立前進指揮所"])


def test_the_file_on_the_command_line_is_indexed_once_and_serves_later_starts(tmp_path):
    (file := tmp_path / "doorplates.zip").write_bytes(zipped(all=doorplate_file()))

    def edition_after_starting(*options):
        with Served(tmp_path, *options) as served:
            headers = {"Authorization": f"Bearer {served.token('planning')}"}

            def ask(path):
                return served.http.get(f"{served.url}/api/v1/{path}", headers=headers).json()

            eventually(lambda: not ask("standing")["addresses"]["attempt"], 60)
            assert ask("addresses?text=示範街1號")["matches"][0]["precision"] == "house"
            return (served.data / "standing/addresses.sqlite").stat().st_mtime_ns

    given = ("--addresses", str(file))
    editions = [edition_after_starting(*each) for each in (given, given, ())]
    assert len(set(editions)) == 1


def cases(*places):
    rows = ([f"A{n}", "2026-12-20 08:10", "火災", *each] for n, each in enumerate(places))
    return as_text([["案號", "發生時間", "災情類別", "縣市", "行政區", "地點"], *rows])


def test_a_newer_files_address_moves_a_case_and_another_citys_row_is_not_placed(site, tent):
    give(tent.options.standing, "addresses", doorplate_file())
    elsewhere = ("新北市", "新店區", "示範街20號")
    site.take("cases", cases(("", "", "示範街20號"), elsewhere), id="first", apply=True)
    newer = cases(("", "", "樂活二路11號"), elsewhere)
    assert site.take("cases", newer, id="newer", apply=True, answers={"known": "file"}).json["seq"]
    ours, theirs = tent.incident.records(CASES)
    assert (ours.district, theirs.position) == ("大安區", None)
    assert ours.position == pytest.approx(point(900, 2000), abs=2e-6)


def test_an_export_leaves_a_guessed_position_out(site, tent):
    give(tent.options.standing, "addresses", doorplate_file())
    for place in ("示範街20號", "示範街94巷"):
        tent.do("case.report", type="fallen_tree", place=place)
    exported = odf_content(site.file("lists/cases.ods"))
    assert [wgs84(each.position) in exported for each in tent.incident.records(CASES)] == [
        True,
        False,
    ]


def test_undoing_an_import_keeps_a_case_that_another_was_merged_into(site, tent):
    site.take("cases", cases(("", "", "甲路"), ("", "", "乙路")), id="file", apply=True)
    tent.do("case.merge", entry=tent.incident.entries(CASES)[1].id, of="A0")
    tent.do("import.undo", entry="file")
    assert [each.number for each in tent.incident.records(CASES)] == ["A0", "A1"]


def test_a_list_with_only_addresses_gives_landmarks(tmp_path):
    give(tmp_path, "addresses", doorplate_file())
    give(tmp_path, "shelters", SHELTERS)
    assert Gazetteer(tmp_path).locate("示範國小").precision == "landmark"


def test_a_reader_that_was_killed_does_not_hold_up_the_next_file(tmp_path):
    killed = subprocess.Popen([sys.executable, "-c", ""])
    killed.wait()
    attempt = Attempt(file="a.zip", process=killed.pid)
    (tmp_path / "addresses.attempt.json").write_text(attempt.model_dump_json())
    shelf = Shelf(tmp_path, Dataset.ADDRESSES)
    assert (shelf.busy, shelf.attempt.problem) == (False, STOPPED)
    shelf.note(attempt)
    assert shelf.busy
