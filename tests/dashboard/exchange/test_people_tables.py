"""Lists of people, as offices, hotels, carriers and hospitals save them. It is 115/12/20."""

import json
import time
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.cli import run
from forms.fields import Problem
from forms.tables.people.homes import flat_in
from forms.tables.people.names import people_in
from forms.tables.people.particulars import age_from_birth, age_in
from tests.kit.tables import as_text, as_xlsx, notes, read, values
from tests.kit.tent import taipei

HOME = ("name", "block", "floor", "flat")
LANE = "臺北市中山區示範里5鄰示範街９４巷1弄"
REGISTRY = [
    ["戶號", "戶長姓名", "姓名", "性別", "出生日期", "戶籍地址", "身分證字號"],
    ["A01", "王○明", "王○明", "男", "民國55年12月21日", f"{LANE}1號三樓之2", "A100000001"],
    ["A01", "王○明", "林○美", "女", "0581220", f"{LANE}1號三樓之2", "A200000002"],
    ["A02", "陳○婷", "陳○婷", "女", "101/03/05", f"{LANE}３號", "A200000003"],
]  # fmt: skip


@pytest.mark.parametrize("data", [as_text(REGISTRY, encoding="cp950"), as_xlsx(REGISTRY)], ids=len)
def test_the_household_registry_gives_flats_ages_and_its_source(data):
    reading = read("people", data, file="戶政.csv")
    assert values(reading, *HOME, "sex", "age", "household") == [
        ("王○明", "1弄1號", 3, "2", "male", 59, "A01"),
        ("林○美", "1弄1號", 3, "2", "female", 57, "A01"),
        ("陳○婷", "1弄3號", 1, "", "female", 14, "A02"),
    ]
    assert set(values(reading, "source", "list_name", "steps")) == {("registry", "戶政.csv", ())}
    assert (notes(reading), reading.unanswered) == ([], [])


@pytest.mark.parametrize(
    ("cell", "flat"),
    [
        ("A棟5樓之2", ("A棟", 5, "2")),
        ("５Ｆ－２", ("", 5, "2")),
        ("3號4樓", ("3號", 4, "")),
        ("十二樓之一", ("", 12, "1")),
        ("B1", ("", -1, "")),
        ("B1-2", ("", -1, "2")),
        ("B101", ("", -1, "B101")),
        ("A-5-2", ("A", 5, "2")),
        ("B-5F-2", ("B", 5, "2")),
        ("5-2", ("", 5, "2")),
        ("12C", ("", 12, "C")),
        ("201", ("", 2, "201")),
        ("B棟1203室", ("B棟", 12, "1203")),
        ("管理室", ("", None, "管理室")),
    ],
)
def test_a_flat_in_one_cell(cell, flat):
    assert flat_in(cell) == flat


def test_a_spreadsheets_number_formats_are_not_part_of_a_room():
    reading = read("people", 'Room,Name\n201.0,王○棟\n"1,203",李○華\n#REF!,林○美\n,陳○婷')
    assert values(reading, "floor", "flat") == [(2, "201"), (12, "1203"), (None, "")]


@pytest.mark.parametrize(
    "table",
    [
        "樓層,1,2\n5F,王○明,李○華\n4F,,林○美",
        "樓層,之1,之2\n5F,王○明,李○華\n4F,空屋,林○美",
        "樓層,戶號,姓名\n5,1,王○明\n5,2,李○華\n4,2,林○美",
        "戶號,姓名\n5樓之1,王○明\n5樓之2,李○華\n4樓之2,林○美",
        "姓名 Name,戶別 Flat\n王○明,5-1\n李○華,5-2\n林○美,4-2",
        "5樓\n王○明 5F-1\n李○華 5F-2\n林○美(4F-2)",
    ],
)
def test_managers_lay_one_building_out_in_many_ways(table):
    rows = read("people", table).rows
    assert [(row.record.name, row.record.home.label.zh) for row in rows] == [
        ("王○明", "5F-1"),
        ("李○華", "5F-2"),
        ("林○美", "4F-2"),
    ]


def test_b_is_a_block_where_the_list_letters_its_other_blocks():
    reading = read("people", "戶別,姓名\nA5-1,王○明\nB5-1,李○華")
    assert values(reading, *HOME) == [("王○明", "A", 5, "1"), ("李○華", "B", 5, "1")]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("王○明、林○美，王○安", ["王○明", "林○美", "王○安"]),
        ("王○明 林○美\n王○安", ["王○明", "林○美", "王○安"]),
        ("王○明（屋主，輪椅）/林○美", ["王○明", "林○美"]),
        ("3. 王○明 男 45歲", ["王○明"]),
        ("王　○", ["王○"]),
        ("歐陽 測試", ["歐陽測試"]),
        ("測試12", ["測試12"]),
        ("Tester 12", ["Tester 12"]),
        ("王○棟 A棟5樓", ["王○棟"]),
        ("王○明等3人", ["王○明"]),
        ("TESTER, Ann", ["TESTER, Ann"]),
        ("TEST/HSIAO MING", ["TEST/HSIAO MING"]),
        ("Ann Tester & Bob Tester", ["Ann Tester", "Bob Tester"]),
        ("空戶", []),
    ],
)
def test_the_people_in_a_cell(cell, names):
    assert [each.name for each in people_in(cell)] == names


@pytest.mark.parametrize(
    ("born", "age"),
    [
        ("55/12/20", 60),
        ("55.12.21", 59),
        (551221, 59),
        ("1001220", 15),
        ("19661220", 60),
        (date(1966, 12, 21), 59),
        ("民前2年1月1日", 116),
        ("70年次", 45),
        ("25/03/1990", 36),
        ("116/01/01", None),
        ("55/13/01", None),
    ],
)
def test_a_date_of_birth_gives_an_age(born, age):
    assert age_from_birth(born, taipei(20, 14)) == age


def test_merged_cells_and_a_flat_on_the_first_row_alone_reach_the_whole_household():
    rows = [
        ["示範大樓管委會住戶名冊"],
        ["棟", "樓", "戶", "住戶姓名", "同住人", "備註"],
        ["A棟", 5, 1, "王○明", "王○明、林○美", "輪椅"],
        [None, None, None, "王○安"],
        [None, None, 2, "空戶"],
        [None, "B1", None, "李○華"],
        ["B棟", "二樓", "之1", "王○明"],
        ["合計 6 人"],
    ]
    reading = read("people", as_xlsx(rows, merged=["A3:A6", "B3:B5", "C3:C4"]))
    assert values(reading, *HOME) == [
        ("王○明", "A棟", 5, "1"),
        ("林○美", "A棟", 5, "1"),
        ("王○安", "A棟", 5, "1"),
        ("李○華", "A棟", -1, ""),
        ("王○明", "B棟", 2, "之1"),
    ]
    assert values(reading, "source", "condition")[0] == ("managers", "輪椅")
    assert [message for _, _, message in notes(reading)] == [
        "several names in a cell, listed one by one (rows 3)",
        "no name, so left out (rows 5)",
        "the stated total is 6, but 5 people were read",
    ]


@pytest.mark.parametrize(
    ("table", "answers", "floor"),
    [
        ("姓名,戶別\n王○明,5F-1\n李○華,", {}, 5),
        ("姓名,戶別\n王○明,5F-1\n李○華,", {"blanks": "unknown"}, None),
        ("姓名,戶別\n王○明,5F-1\n林○美,5F-1\n李○華,", {}, None),
        ("姓名,戶別\n王○明,5F-1\n林○美,5F-1\n李○華,同上", {}, 5),
        ("name,block,floor,flat\n王○明,A,5,1\n李○華,,,", {}, None),
        ("姓名,戶別,通報人\n王○明,5F-1,王○安\n李○華,,李○宏", {}, None),
    ],
)
def test_a_blank_flat_is_the_one_above_only_in_a_list_written_that_way(table, answers, floor):
    reading = read("people", table, answers=answers)
    assert (values(reading, "floor")[-1], reading.unanswered) == ((floor,), [])


def test_a_hotels_sheet_in_english_gives_floors_from_rooms_and_not_from_home_addresses():
    reading = read(
        "people",
        "Room No.,Last Name,First Name,Gender,Nationality,Passport No.,Check-in,Address\n"
        "201,Tester,Ann,F,Japan,TK0000001,2026-12-19,\n"
        "1203,測,試,M,Taiwan,,2026-12-19,高雄市示範路3號4樓\n",
    )
    assert values(reading, *HOME, "sex", "foreign", "id_number", "source") == [
        ("Ann Tester", "", 2, "201", "female", True, "TK0000001", "hotel"),
        ("測試", "", 12, "1203", "male", False, "", "hotel"),
    ]


def test_a_manifests_seats_are_places_and_a_relatives_report_keeps_who_made_it():
    manifest = read("people", "車廂,座位,旅客姓名\n8,12,王○明\n8,14,王○明")
    assert values(manifest, "place", "floor", "source") == [
        ("8車 12號", None, "manifest"),
        ("8車 14號", None, "manifest"),
    ]
    report = read("people", "通報人,通報人電話,失聯者姓名,年齡\n王○安,0912000333,王○明,約60歲")
    assert values(report, "name", "age", "family", "phone", "source") == [
        ("王○明", 60, "王○安 0912000333", "", "relatives")
    ]


@pytest.mark.parametrize(
    "pasted",
    [
        "王○明\n李○華\n測試丙",
        "姓名\n王○明\n\n李○華\n測試丙\n",
        "住戶名單\n姓名\n王○明\n李○華\n測試丙\n共3人",
        "住戶名單：\n1. 王○明\n2. 李○華\n3. 測試丙",
        "姓名\n王○明，李○華\n測試丙",
        "Sample report\n\nName\n王○明\n李○華\n測試丙",
        "王○明、李○華、測試丙",
        "王○明，李○華\n測試丙",
        "1\t王○明\n2\t李○華\n3\t測試丙",
        "人員\t子欄\n王○明\t甲\n李○華\t乙\n測試丙\t丙",
    ],
)
def test_a_bare_column_of_names_loses_nobody_and_lists_no_heading(pasted):
    assert values(read("people", pasted), "name") == [("王○明",), ("李○華",), ("測試丙",)]


@pytest.mark.parametrize(
    "pasted",
    [
        "A棟5樓之2\t王○明\t0912000333",
        "王○明 A棟5樓之2 0912000333",
        "A棟\n王○明 5樓之2 0912000333",
    ],
)
def test_pasted_lines_with_no_headings_give_flats_and_phones(pasted):
    assert values(read("people", pasted), *HOME, "phone") == [
        ("王○明", "A棟", 5, "2", "0912000333")
    ]


def test_a_status_column_is_kept_as_a_remark_with_a_warning_under_any_heading():
    reading = read("people", "姓名,狀態\n王○明,平安\n李○華,")
    assert values(reading, "steps", "condition") == [((), "狀態：平安"), ((), "")]
    assert "changes nobody's status" in notes(reading)[0][2]
    assert "people's status" in notes(read("people", "姓名,結果\n王○明,已送醫"))[0][2]


def test_a_bad_particular_costs_a_warning_and_never_the_person():
    reading = read("people", "姓名,樓,戶,年齡,性別,人數\n王○明,頂樓,2026-05-02,很老,?,3")
    assert values(reading, *HOME, "age", "sex")[0] == ("王○明", "", None, "", None, None)
    assert [level for level, _, _ in notes(reading)] == ["warning"] * 5


def test_a_hospitals_triage_level_is_not_a_colour():
    reading = read(
        "admissions",
        "檢傷編號,姓名,性別,年齡,檢傷,到院時間,傷勢,動向\n"
        "R1,王○明,男,45歲,紅色,115/12/20 09:10,骨折,加護病房\n"
        ",李○華,女,6個月,2,115/12/20 09:20,,\n"
        ",,,30,綠,,,",
    )
    assert values(reading, "tag", "age", "triage", "at", "condition") == [
        ("R1", 45, "red", taipei(20, 9, 10), "骨折；動向：加護病房"),
        ("", 0, None, taipei(20, 9, 20), "檢傷：2"),
    ]
    assert notes(reading) == [("error", 4, "Name: give a name or a tag number")]


def test_a_list_of_over_20000_is_refused_at_once():
    began = time.process_time()
    with pytest.raises(Problem, match="20,000"):
        read("people", "姓名,樓\n" + "王○明,5\n" * 50_000)
    assert time.process_time() - began < 3


def test_the_read_command_prints_names_and_flats(tmp_path, capfd):
    (file := tmp_path / "list.csv").write_text("name,block,floor,flat\n王○明,A,B1,2\n", "utf-8")
    assert run(["read", "people", str(file)]) == 0
    printed = json.loads(capfd.readouterr().out)
    assert [[row[name] for name in HOME] for row in printed["rows"]] == [["王○明", "A", -1, "2"]]
    assert printed["problems"] == []


masked_names = st.builds("{}○{}".format, st.sampled_from("王李陳林"), st.sampled_from("明華婷美"))
households = st.tuples(
    st.sampled_from("ABC"),
    st.integers(1, 30),
    st.integers(1, 9),
    st.lists(masked_names, min_size=1, max_size=3),
)


@settings(max_examples=60)
@given(
    st.lists(households, min_size=1, max_size=5),
    st.sampled_from(["{}棟{}樓之{}", "{}棟 {}F-{}", "{}-{}-{}", "{}棟{}樓{}室"]),
    st.sampled_from(["、", " ", "，", "/", "\n"]),
)
def test_however_households_are_written_everybody_is_read_into_their_flat(flats, style, between):
    rows = [[style.format(*each[:3]), between.join(each[3])] for each in flats]
    reading = read("people", as_text([["戶別", "姓名"], *rows]))
    assert [(row.record.name, row.record.home.key) for row in reading.rows] == [
        (name, (block.lower(), floor, str(flat)))
        for block, floor, flat, names in flats
        for name in names
    ]


scraps = st.text("王○明A棟B5F-之0樓號(、)/ .年月民前²٣\x01", max_size=9) | st.text(max_size=5)


@settings(max_examples=200)
@given(
    st.sampled_from(["people", "admissions"]),
    st.sampled_from([[], [["姓名", "戶別", "樓", "生日", "地址"]], [["傷票", "年齡", "檢傷"]]]),
    st.lists(st.lists(scraps, max_size=5), max_size=4),
)
def test_any_list_gives_rows_notes_or_a_refusal(kind, headings, rows):
    with suppress(Problem):
        for row in read(kind, json.dumps(headings + rows)).rows:
            assert row.record.age is None or 0 <= row.record.age <= 130
    assert all(age_in(cell) is None or age_in(cell) <= 130 for row in rows for cell in row)


def test_people_whom_a_list_counts_but_does_not_name_are_listed_as_companions():
    reading = read("people", "Room,Guest,Pax\n201,楊○明,3\n202,李○華,1")
    assert values(reading, "name", "flat") == [
        ("楊○明", "201"),
        ("楊○明 同行 1", "201"),
        ("楊○明 同行 2", "201"),
        ("李○華", "202"),
    ]


def test_the_room_in_an_evacuees_hotel_is_a_remark_and_not_their_flat():
    reading = read("people", "姓名,住址,安置旅館,房號\n王○明,大直街94巷1弄2號3樓,甲旅館,812")
    assert values(reading, "block", "floor", "flat", "condition") == [
        ("1弄2號", 3, "", "安置旅館：甲旅館；房號：812")
    ]
