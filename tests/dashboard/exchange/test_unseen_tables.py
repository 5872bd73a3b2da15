"""Tables in the shapes of Taiwan's open data are read without anybody mapping their columns.

Every row here is made up.
"""

import json
import pickle
import random
from dataclasses import replace

import pytest

from forms.tables.repeats import read_more_fully
from tests.kit.tables import as_text, as_xlsx, notes, read, values

HERE = pytest.approx((25.04727, 121.52082), abs=5e-5)
STREET = "臺北市中正區示範路1號"
AT_HOME = {"address": STREET, "district": "中正區"}


def as_json(value):
    return json.dumps(value, ensure_ascii=False)


def first(reading, wanted):
    record = reading.rows[0].record
    found = {name: getattr(record, name) for name in wanted}
    return {k: f"{v:%Y-%m-%d %H:%M:%S}" if k.endswith("_at") else v for k, v in found.items()}


PLACES = {
    "degrees under a TWD97 heading": (
        f"名稱,類別,地址,X坐標_TWD97TM121,Y坐標_TWD97TM121,,\n甲,分隊,{STREET},121.52082,25.04727,,",
        {"position": HERE, "kind": "station"},
    ),
    "a grid under short headings": (
        "名稱,類別,X_97,Y_97\n甲路口,地下道,302552.00,2771114.00",
        {"position": HERE, "kind": "danger"},
    ),
    "TWD67": ("名稱,X座標(TWD67),Y座標(TWD67)\n甲,301724,2771321", {"position": HERE}),
    "TWD67 in the title": ("邊坡（TWD67）\n名稱,X,Y\n甲,301724,2771321", {"position": HERE}),
    "TWD67 in a column": ("名稱,X,Y,座標系統\n甲,301724,2771321,TWD67", {"position": HERE}),
    "TWD67 in GeoJSON": (
        '{"crs": {"properties": {"name": "EPSG:3828"}}, "features": [{"type": "Feature", '
        '"properties": {"name": "甲"}, '
        '"geometry": {"type": "Point", "coordinates": [301724, 2771321]}}]}',
        {"position": HERE},
    ),
    "a new heading for names": (
        f"消防隊名稱,地址,聯絡電話\n甲分隊,{STREET},02-27000001",
        {"name": "甲分隊", "kind": "station", "phone": "02-27000001"} | AT_HOME,
    ),
    "defibrillators": (
        "場所ID,場所名稱,場所地址,區域代碼,地點LAT,地點LNG,場所分類,AED放置地點,開放時間緊急連絡電話\n"
        "7,甲大樓,示範路1號,63000050,25.04727,121.52082,公眾服務,一樓大廳,02-27000001",
        {"name": "甲大樓", "address": "示範路1號", "district": "中正區", "position": HERE}
        | {"phone": "02-27000001"},
    ),
    "hydrants": (
        "序號,圖號,WPID,97X座標,97Y座標,WGS84經度,WGS84緯度,型式,所在地區\n"
        "1,4050,WH0001,302552,2771114,121.52082,25.04727,地下式,臺北市中正區",
        {"name": "WH0001", "district": "中正區", "position": HERE},
    ),
    "police stations, headed in both languages": (
        "name,display_addr,tel,POINT_X,POINT_Y\n單位名稱,地址,電話,X座標,Y座標\n"
        f"甲派出所,{STREET},(02)2700-0001,302552,2771114",
        {"name": "甲派出所", "kind": "station", "position": HERE} | AT_HOME,
    ),
    "clinics": (
        "醫事機構代碼,醫事機構名稱,醫事機構種類,傳真,機構電話,機構地址\n"
        f"0101090517,甲醫院,綜合醫院,02-27000009,02-27000001,{STREET}",
        {"name": "甲醫院", "kind": "hospital", "phone": "02-27000001"} | AT_HOME,
    ),
    "shelters under a title": (
        as_xlsx(
            [
                ["臺北市可供避難收容處所一覽表"],
                ["製表：林○華", "115.01.05"],
                [
                    "收容所編號",
                    "避難所名",
                    "門牌地址",
                    "服務里別",
                    "最大可容納人數(人)",
                    "聯絡窗口",
                ],
                ["SA100-1", "甲國小", STREET, "示範里", 1200, "王○明"],
            ]
        ),
        {"name": "甲國小", "capacity": 1200, "contact": "王○明", "kind": "shelter"} | AT_HOME,
    ),
    "a transport service's nested JSON": (
        as_json(
            [
                {
                    "StationID": "R01",
                    "StationName": {"Zh_tw": "甲站"},
                    "StationAddress": STREET,
                    "StationPosition": {"Lon": 121.52082, "Lat": 25.04727, "GeoHash": "wsqqm7"},
                }
            ]
        ),
        {"name": "甲站", "position": HERE} | AT_HOME,
    ),
    "an ArcGIS answer": (
        as_json(
            {
                "fields": [{"name": "OBJECTID"}, {"name": "STN_NAME"}],
                "features": [
                    {
                        "attributes": {"OBJECTID": 1, "STN_NAME": "甲抽水站"},
                        "geometry": {"x": 302552.0, "y": 2771114.0},
                    }
                ],
            }
        ),
        {"name": "甲抽水站", "position": HERE},
    ),
    "bicycle stations": (
        "sno,sna,sarea,ar,snaen,lat,lng\n"
        "500101,甲公園,中正區,示範路1號前,Jia Park,25.04727,121.52082",
        {"name": "甲公園", "address": "示範路1號前", "district": "中正區", "position": HERE},
    ),
    "English with well-known text": (
        "Facility Name,Street Address,Admin Area,Max Capacity,Contact Tel,location\n"
        'Jia School,"No. 1, Demo Rd.",Zhongzheng Dist.,300,+886-2-2700-0001,'
        "POINT (121.52082 25.04727)",
        {"name": "Jia School", "address": "No. 1, Demo Rd.", "district": "中正區"}
        | {"capacity": 300, "phone": "+886-2-2700-0001", "position": HERE},
    ),
    "minutes and seconds": (
        "測站名稱,測站北緯,測站東經\n甲,25°02′50.2″,121°31′15.0″",
        {"name": "甲", "position": HERE},
    ),
    "headings that say nothing": (
        f'A,B,C,D\n甲中心,{STREET},"25.04727,121.52082",0912-000-333',
        {"name": "甲中心", "position": HERE, "phone": "0912-000-333"} | AT_HOME,
    ),
}
EOC_CASE = {
    "DPName": "示範颱風",
    "CaseID": "a-1",
    "CaseSN": "1",
    "CaseTime": "2026-07-30 19:26:15           ",
    "Name": "電力停電",
    "CaseLocationDistrict": "士林區",
    "CaseLocationDescription": "示範路1號",
    "CaseDescription": "示範路1號停電",
    "CaseComplete": "false",
    "PName": "民生、基礎設施災情",
    "Wgs84X": "121.52082",
    "Wgs84Y": "25.04727",
    "CaseSerious": "0",
}
OTHERS = {
    "the city EOC's cases": (
        "cases",
        as_json({"DataSet": {"diffgr:diffgram": {"NewDataSet": {"CASE_SUMMARY": [EOC_CASE]}}}}),
        {"number": "a-1", "category": "utilities", "sub_type": "電力停電", "district": "士林區"}
        | {"place": "示範路1號", "description": "示範路1號停電", "status": "new", "serious": False}
        | {"occurred_at": "2026-07-30 19:26:15", "position": HERE},
    ),
    "a case that the EOC has closed": (
        "cases",
        as_json([EOC_CASE | {"CaseComplete": True, "CaseSerious": "1"}]),
        {"status": "done", "serious": True},
    ),
    "the 1999 hotline": (
        "cases",
        "案件編號,派工項目,案件地址,結案日期,結案時間,立案日期,立案時間\n"
        f"A1,路燈故障,{STREET},20260501,101500,20260430,235842",
        {"category": "utilities", "place": STREET, "occurred_at": "2026-04-30 23:58:42"},
    ),
    "a date as a spreadsheet's serial number": (
        "cases",
        "災情類別,立案日期,立案時間\n火災,46142,23:58:42",
        {"occurred_at": "2026-04-30 23:58:42"},
    ),
    "road accidents": (
        "cases",
        "發生年度,發生月,發生日,發生時-Hours,發生分,區序,肇事地點,事故類別,24小時內死亡人數,座標-X,座標-Y\n"
        "114,3,9,7,5,05中正區,示範路與示範街口,交通事故,1,121.52082,25.04727",
        {"occurred_at": "2025-03-09 07:05:00", "district": "中正區", "dead": 1}
        | {"place": "示範路與示範街口", "category": "traffic", "position": HERE},
    ),
    "English cases": (
        "cases",
        "Incident No,Reported On,Incident Type,Persons Injured,Current Status,Summary\n"
        "7,2026-07-30T08:10:00,Street flooding,2,Closed,Knee deep",
        {"number": "7", "occurred_at": "2026-07-30 08:10:00", "category": "flood", "injured": 2}
        | {"status": "done", "description": "Knee deep"},
    ),
    "supporting units": (
        "units",
        "項次,支援隊伍名稱,帶隊幹部,支援人力(人),抵達日期,抵達時刻,帶隊官行動電話\n"
        "1,甲搜救隊,王○明,12,1151219,0930,0912000333",
        {"name": "甲搜救隊", "leader": "王○明", "people": 12, "phone": "0912000333"}
        | {"arrived_at": "2026-12-19 09:30:00"},
    ),
    "contracted machinery": (
        "resources",
        f"承攬廠商,機具種類,可調度數量,機具停放處,廠商電話\n甲公司,挖土機,3,{STREET},02-27000001",
        {"provider": "甲公司", "name": "挖土機", "count": 3, "address": STREET},
    ),
}
TABLES = {name: ("places", *each) for name, each in PLACES.items()} | OTHERS


@pytest.mark.parametrize("shape", TABLES)
def test_a_table_is_read_whole_without_help(shape):
    kind, table, wanted = TABLES[shape]
    reading = read(kind, table)
    assert (notes(reading), len(reading.rows)) == ([], 1)
    assert [each.key for each in reading.unanswered if each.key != "kind" or "kind" in wanted] == []
    assert first(reading, wanted) == wanted
    assert pickle.loads(pickle.dumps(replace(reading, kind=None))).rows == reading.rows


@pytest.mark.parametrize("seed", range(20))
def test_columns_are_known_by_their_values_in_any_order_and_with_gaps(seed):
    chance = random.Random(seed)
    columns = [
        ["名稱", *(f"甲{number}" for number in range(9))],
        *(
            [f"c{chance.randrange(1000)}", value, *chance.choices([value, value, ""], k=8)]
            for value in ("示範路1號", "中正區", "25.04727", "121.52082", "02-27000001", "17")
        ),
    ]
    chance.shuffle(columns)
    wanted = {"address": "示範路1號", "district": "中正區", "phone": "02-27000001"}
    wanted |= {"position": HERE, "capacity": None}
    assert first(read("places", as_text(zip(*columns, strict=True))), wanted) == wanted


@pytest.mark.parametrize("early", ["000512", "512"])
def test_a_clock_with_seconds_may_have_lost_its_zeros(early):
    table = f"災情類別,日期,時間\n路樹災情,20260430,235842\n路樹災情,20260430,{early}"
    assert [f"{at:%F %T}" for (at,) in values(read("cases", table), "occurred_at")] == [
        "2026-04-30 23:58:42",
        "2026-04-30 00:05:12",
    ]


def test_hotline_items_that_are_no_kind_of_damage_are_asked_about():
    reading = read("cases", "派工項目\n路樹處理\n噪音舉發\n廢棄物清運")
    assert values(reading, "category", "sub_type") == [("tree", "路樹處理")]
    assert list(reading.questions) == ["category:噪音舉發", "category:廢棄物清運"]


def test_landline_extension_and_mobile_are_all_kept():
    reading = read(
        "places",
        "名稱,市話,分機,手機\n甲,(02)27000001,,\n乙,(02)27000002,123,\n丙,,,0912000333\n"
        "丁,(02)27000004,5,912000444",
    )
    assert [phone for (phone,) in values(reading, "phone")] == [
        "(02)27000001",
        "(02)27000002#123",
        "0912000333",
        "(02)27000004#5 / 0912000444",
    ]


def test_addresses_serve_as_names_in_a_list_that_has_none():
    reading = read("places", f"電腦編號,用途,地址,可容納人數\nWOA1,住宅,{STREET},80")
    assert values(reading, "name", "address", "capacity") == [(STREET, STREET, 80)]
    assert "serve as names" in notes(reading)[0][2]


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("places", "避難收容處所名稱,管理人電話\n甲,2.27E+11", "digits are lost"),
        ("places", "名稱,容納人數\n甲,整修中", "out of the total"),
        ("places", "名稱,類別\n甲,一般住宅", "not one of our kinds"),
        ("places", f"名稱,地址\n甲,{'路' * 201}", "cut short"),
        ("places", "名稱,經度(TWD67),緯度(TWD67)\n甲,121.5126,25.049", "TWD67"),
        ("units", "單位,報到時間\n甲,115/13/45", "is not a time"),
    ],
)
def test_a_bad_optional_value_costs_a_warning_and_not_the_row(kind, table, cause):
    reading = read(kind, table)
    ((level, number, message),) = notes(reading)
    assert (values(reading, "name"), level, number) == ([("甲",)], "warning", 2)
    assert cause in message


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("cases", "災情類別,現場受困人數\n火災,約3"),
        ("units", "單位,人數,離開時間\n甲,5,115/13/45"),
    ],
)
def test_a_value_that_a_total_of_people_depends_on_is_never_dropped(kind, table):
    reading = read(kind, table)
    assert (reading.rows, notes(reading)[0][:2]) == ([], ("error", 2))


@pytest.mark.parametrize(
    ("kind", "table", "unread"),
    [
        ("cases", "災情類別,輕傷人數,重傷人數\n火災,3,1", ["輕傷人數", "重傷人數"]),
        ("cases", "災情類別,死亡受傷人數\n火災,死亡1;受傷2", ["死亡受傷人數"]),
        ("cases", "災情類別,案發時間\n火災,上週", ["案發時間"]),
        ("cases", "案類,發生日期,發生時段\n火災,1140105,08~10", ["發生時段"]),
        ("units", "單位,警消人數,義消\n甲,5,3", ["義消"]),
        ("places", "名稱,圖幅座標\n甲,B6744 DC21", ["圖幅座標"]),
        ("places", "名稱,電話,手機,夜間電話\n甲,02-27000001,0912000333,02-27000003", ["夜間電話"]),
    ],
)
def test_a_column_that_looks_needed_is_warned_of_until_somebody_decides(kind, table, unread):
    reading = read(kind, table)
    assert [message.split('"')[1] for _, _, message in notes(reading)] == unread
    declined = {reading.heads.texts.index(each): "" for each in unread}
    assert notes(read(kind, table, columns=declined)) == []


@pytest.mark.parametrize(
    ("heading", "one", "other", "asked"),
    [
        ("行政區", "信義區", "北投區", []),
        ("座標", "25.033 121.5634", "25.132 121.501", []),
        ("樹種", "榕", "樟", []),
        ("序號", "1", "2", ["repeats"]),
        ("行政區", "信義區", "信義", ["repeats"]),
    ],
)
def test_rows_are_repeats_only_if_nothing_tells_them_apart(heading, one, other, asked):
    rows = [f"2026-08-03 10:00,路樹災情,{each}" for each in (one, other)]
    reading = read("cases", "\n".join([f"發生時間,災情類別,{heading}", *rows]))
    assert (len({row.key for row in reading.rows}), list(reading.questions)) == (2, asked)


def test_two_different_units_of_one_name_are_both_counted_with_a_warning():
    reading = read("units", "單位,人數\n甲隊,5\n甲隊,7")
    assert (reading.totals, reading.questions) == ({"people": 12}, {})
    assert "both are imported" in notes(reading)[0][2]


def test_a_row_is_paired_with_the_entry_that_was_stored_without_its_address():
    table = "名稱,門牌,電話\n甲,示範路1號,02-27000001\n乙,示範路2號,"
    before, now = read("places", table, columns={1: ""}), read("places", table)
    stored = {f"i{row.number}": row.record for row in before.rows}
    assert read_more_fully(now, now.rows, stored) == {2: "i2", 3: "i3"}
    elsewhere = {"i2": stored["i2"].model_copy(update={"address": "示範街9號"})}
    assert read_more_fully(now, now.rows, elsewhere) == {}
    listed = read("places", table.replace("門牌", "地址"))
    assert read_more_fully(listed, listed.rows, stored) == {}
