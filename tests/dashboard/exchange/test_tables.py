"""Files as offices save them read the same as clean ones, or say why they cannot."""

import io
import json
import zipfile
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.fields import Problem
from forms.fields.times import TAIPEI
from forms.tables.kinds import IMPORTABLES
from tests.kit.reading import converted
from tests.kit.tables import as_text, as_xlsx, emic_cases, notes, read, values
from tests.kit.tent import taipei

HEADS = ["單位名稱", "人數", "報到時間", "聯絡手機"]
ROWS = [
    ["消防局", "1200", "115/12/20 13:30", "0912345678"],
    ["工務局, 養工處", "12", "115/12/19 09:05", ""],
]
RIGHT = [
    ("消防局", 1200, taipei(20, 13, 30), "0912345678"),
    ("工務局, 養工處", 12, taipei(19, 9, 5), ""),
]


def units(data, **choices):
    reading = read("units", data, **choices)
    assert [each for each in notes(reading) if "footnote" not in each[2]] == []
    return values(reading, "name", "people", "arrived_at", "phone")


@settings(max_examples=150)
@given(
    st.sampled_from([",", ";", "\t", "|"]),
    st.sampled_from(["utf-8", "utf-8-sig", "cp950", "utf-16", "utf-16-le", "utf-16-be"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(
        [[], [["報到登記表"]], [["臺北市政府"], [], ["填表人：林○華", "日期：115/12/20"]]]
    ),
    st.sampled_from(
        [
            HEADS,
            ["Unit", "People", "Arrival time", "Mobile"],
            [" 單 位 ", "人員總數(人)", "到達時間", "電話"],
        ]
    ),
    st.sampled_from(["1200", "1,200", "１２００", "1200人", "1200.0", " 1200 ", "1.2E+03"]),
    st.sampled_from(
        [
            *(
                "2026/12/20 下午 01:30:00",
                "民國115年12月20日 13時30分",
                "2026-12-20T05:30:00Z",
                "12201330",
            ),
            *(
                "20/12/2026 13:30",
                "12/20/2026 1:30 PM",
                "20 Dec 2026 13:30",
                "46376.5625",
                "１１５／１２／２０　１３：３０",
            ),
        ]
    ),
    st.sampled_from(["0912345678", "912345678", '="0912345678"']),
    st.sampled_from([[], [["總計", "1212", "", ""]], [[], ["備註：以現場為準"], ["一、每日更新"]]]),
    st.booleans(),
)
def test_any_way_of_saving_a_table_gives_the_same_rows(
    separator, encoding, ending, title, heads, people, when, phone, foot, margin
):
    rows = [*title, heads, ["消防局", people, when, phone], [], ROWS[1], *foot]
    rows = [[""] * margin + row + [""] * margin for row in rows]
    assert units(as_text(rows, separator, encoding, ending)) == RIGHT


def test_spreadsheets_and_json_give_the_same_rows(soffice, tmp_path):
    typed = [["消防局", 1200, datetime.fromisoformat("2026-12-20T13:30"), 912345678], ROWS[1]]
    files = {"units.xlsx": as_xlsx([["說明"]], [["報到登記表"], HEADS, *typed])}
    saved = [converted(soffice, tmp_path, files, to)["units.xlsx"] for to in ("xls", "ods")]
    records = [dict(zip(HEADS, row, strict=True)) for row in ROWS]
    texts = [
        json.dumps(each) for each in (records, {"result": {"results": records}}, [HEADS, *ROWS])
    ]
    for data in (*files.values(), *saved, *texts, "\n".join(map(json.dumps, records))):
        assert units(data) == RIGHT


def test_a_two_line_heading_and_a_merged_district_are_read_and_a_wrong_total_is_pointed_out():
    rows = [
        ["表 A3a"],
        ["鄉鎮市區別", "搶救災民人數(人)", "出動救災人員(人次)", None, None, "出動救災裝備", None],
        [None, None, "合計", "消防", "其他", "車輛(輛)", "其他"],
        ["總計", 562, 30, 25, 5, 4, 1],
        ["中山區", 550, 21, 20, 1, 3, 1],
        [None, 2, 8, 5, 4, 1, 0],
    ]
    reading = read(
        "a3a",
        as_xlsx(rows, merged=["A2:A3", "B2:B3", "C2:E2", "F2:G2", "A5:A6"]),
        answers={"repeats": "all"},
    )
    assert values(reading, "district", "fire", "other_people", "other_equipment") == [
        ("中山區", 20, 1, 1),
        ("中山區", 5, 4, 0),
    ]
    assert notes(reading) == [
        ("warning", 4, "搶救災民人數(人): the stated total is 562, but its rows add to 552"),
        ("warning", 6, "its sum is given as 8, but its cells add to 9"),
        ("warning", 6, "it repeats row 5"),
    ]


def test_a_flood_that_ends_before_it_starts_is_kept_and_reported():
    reading = read(
        "a8a",
        "鄉鎮市區別\t淹水起訖時間\t淹水地點\t受困人員數\n沙鹿區\t2011/03/23 14:58 ~ 2011/03/23 "
        "14:00\t車站\t1000",
    )
    assert values(reading, "trapped", "ended_at") == [(1000, None)]
    assert "before it starts" in notes(reading)[0][2]


@pytest.mark.parametrize(
    "table",
    [
        "分隊名稱,經度,緯度\n華山,302552,2771114",
        "分隊名稱,經度,緯度\n華山,25.04727,121.52082",
        '分隊名稱;X;Y\n華山;"121,52082";"25,04727"',
        '分隊名稱,座標\n華山,"2,771,114 302,552"',
        '{"features": [{"type": "Feature", "properties": {"分隊名稱": "華山"}, '
        '"geometry": {"type": "Point", "coordinates": [302552, 2771114, 5]}}]}',
    ],
)
def test_coordinates_are_judged_by_their_values(table):
    ((kind, position),) = values(read("places", table), "kind", "position")
    assert (kind, position) == ("station", pytest.approx((25.04727, 121.52082), abs=1e-5))


def test_emics_names_are_read_with_their_seconds():
    reading = read("cases", emic_cases(5))
    assert [each for (each,) in values(reading, "category")] == [
        "tree",
        "flood",
        "traffic",
        "rail",
        "pollution",
    ]
    assert reading.totals == {"dead": 0, "injured": 2}
    assert {(at.hour, at.second) for (at,) in values(reading, "occurred_at")} == {(13, 7)}


def test_resources_are_read_from_a_list_or_from_columns():
    table = (
        '單位,救護車(輛),救災資源\n甲,2,"消防車24、挖土機1輛(PC-120, 附破碎頭); 雲梯車30米 x3"\n'
    )
    ((resources,),) = values(read("units", table), "resources")
    assert [(each.name, each.count) for each in resources] == [
        ("消防車", 24),
        ("挖土機(PC-120, 附破碎頭)", 1),
        ("雲梯車30米", 3),
        ("救護車", 2),
    ]


@pytest.mark.parametrize(
    ("cell", "key", "answer", "meant"),
    [
        ("01/02/2026 08:00", "order", "day", datetime(2026, 2, 1, 8, tzinfo=TAIPEI)),
        ("01/02/2026 08:00", "order", "month", datetime(2026, 1, 2, 8, tzinfo=TAIPEI)),
        ("0930", "day", "2026-12-19", taipei(19, 9, 30)),
    ],
)
def test_an_ambiguous_time_is_asked_about(cell, key, answer, meant):
    table = f"單位,報到時間\n甲,{cell}"
    assert (read("units", table).rows, [each.key for each in read("units", table).unanswered]) == (
        [],
        [key],
    )
    assert values(read("units", table, answers={key: answer}), "arrived_at") == [(meant,)]


def test_an_unknown_category_or_column_is_asked_about():
    table = "災情類別,哪裡\n天降隕石,中山區"
    assert [each.key for each in read("cases", table).unanswered] == ["category:天降隕石"]
    reading = read("cases", table, answers={"category:天降隕石": "other"}, columns={1: "place"})
    assert values(reading, "category", "place") == [("other", "中山區")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("甲,約10,,", 'People: "約10" is not an exact count'),
        ("甲,1.000,,", "for thousands?"),
        ("甲,1,,#N/A", "the error #N/A"),
        (",3,,", "Unit: is required"),
        ("甲,1,200,115/12/20,0912345678", "stray comma"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(row, cause):
    reading = read("units", f"報到表\n{','.join(HEADS)}\n乙,2,,\n{row}")
    ((level, number, message),) = notes(reading)
    assert (values(reading, "name"), level, number, cause in message) == (
        [("乙",)],
        "error",
        4,
        True,
    )


def with_member(name, data):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx([HEADS]))) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for each in {*old.namelist(), name}:
            new.writestr(each, data if each == name else old.read(each))
    return file.getvalue()


REFUSED = {
    "empty": lambda: b"",
    "not in UTF-8, UTF-16 or Big5": lambda: "Unit,People\nHôtel Désiré,3".encode("cp1252"),
    "row 2 has an unmatched quote": lambda: '單位,人數\n"甲,3\n乙,4\n'.encode(),
    "row 3 has an unmatched quote": lambda: '單位\t人數\n丙\t1\n"甲\t3\n乙\t4\n'.encode(),
    "breaks at line 1": lambda: b'[{"name": "a"',
    "nests too deeply": lambda: b"[" * 100_000,
    "Save it as XLSX": lambda: b"<html><table></table></html>",
    "damaged": lambda: as_xlsx([HEADS])[:900],
    "at most 64 MB": lambda: b"a" * (65 << 20),
    "at most 100,000 rows": lambda: b"Unit\n" + b"a\n" * 100_020,
    "and 200 columns": lambda: with_member(
        "xl/worksheets/sheet2.xml", b'<c r="XFD1048576"><v>1</v></c>'
    ),
    "once unpacked": lambda: with_member("xl/sharedStrings.xml", bytes(401 << 20)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(cause):
    with pytest.raises(Problem, match=cause):
        read("units", REFUSED[cause]())


cells = st.one_of(
    st.sampled_from(
        [
            "單位",
            "名稱",
            "人數",
            "總計",
            "災情類別",
            "發生時間",
            "經度",
            "鄉鎮市區別",
            "火災",
            "○○",
            "",
            "1e999",
            "99/99/9999",
        ]
    ),
    st.text(max_size=8),
    st.floats(),
    st.integers(),
    st.none(),
)


@settings(max_examples=300)
@given(st.sampled_from(list(IMPORTABLES)), st.lists(st.lists(cells, max_size=5), max_size=6))
def test_any_table_gives_rows_notes_or_a_refusal(kind, rows):
    with suppress(Problem):
        reading = read(
            kind, json.dumps([["名稱", "災情類別", "鄉鎮市區別", "發生時間", "人數"], *rows])
        )
        assert len(reading.rows) <= len(rows)


@pytest.mark.parametrize(
    "name", ["共計", "臺北市合計", "全市", "以上合計", "總 計 Total", "合計2隊"]
)
def test_a_total_by_any_name_is_not_a_row(name):
    assert read("a1a", f"死亡,備註,鄉鎮市區別\n1,無,中山區\n2,無,大同區\n3,無,{name}").totals == {
        "dead": 3
    }


def test_what_would_be_counted_twice_or_wrongly_is_not():
    assert "sum of the other rows" in notes(read("units", "單位,人數\n甲,1\n乙,2\n全部,3"))[0][2]
    ((fleet,),) = values(read("units", "單位,消防車,救護車,車輛數\n甲,1,2,5"), "resources")
    assert [each.count for each in fleet] == [1, 2, 2]
    two_cities = read("a1a", "縣市,鄉鎮市區別,死亡\n基隆市,中山區,5\n臺北市,中山區,1")
    assert values(two_cities, "district") == [("基隆市中山區",), ("中山區",)]
    assert (
        "another unit"
        in notes(read("a8a", "鄉鎮市區別,淹水地點,淹水水深(公分)\n東區,路口,50"))[0][2]
    )
    assert values(read("a5a", "鄉鎮市區別,收容場所,目前收容人數\n東區,國小,50"), "people") == [
        (50,)
    ]
    evacuated = read("a4a", "鄉鎮市區別,地點,實際撤離人數,累計撤離人數\n東區,溪邊,30,80")
    assert "running total is 80" in notes(evacuated)[0][2]
