"""What can be imported, and the names by which offices head its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from forms.check_in import Unit
from forms.damage.cases import Case
from forms.damage.lists import Place, Reporter, Stock
from forms.fields import Record, Text
from forms.gauges.gauges import TabledReading
from forms.people.transport import Admission
from forms.quick.registers import Evacuation, Flood, Shelter, Volunteers
from forms.quick.reports import Quick
from forms.quick.returns import AreaReturn, DamageReturn, ForceReturn
from forms.quick.services import Service
from forms.scene.casualties import Casualty
from forms.tables.people import vocabulary


@dataclass(frozen=True, eq=False)
class Importable:
    """A kind of list that can be imported, and how its columns and rows are recognised."""

    name: str
    title: Text
    record: type[Record]
    # These sets of fields tell rows apart. The first set whose first field is filled in is used.
    keys: tuple[tuple[str, ...], ...]
    heads: Mapping[str, str]  # other headings for each field, separated by |
    spellings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # A file may state these sums, which are checked against the fields listed for each.
    sums: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # For each sum, this names the field that takes whatever the sum has over its parts.
    rests: Mapping[str, str] = field(default_factory=dict)
    repeats: bool = False  # rows with the same key are kept as separate rows, without asking
    whole_districts: bool = False  # a file replaces all rows of the districts that it names
    # The rows are people, and `forms.tables.people` reads only the fields that `heads` lists.
    personal: bool = False
    repeatable: tuple[str, ...] = ("resource",)  # several columns may be read as one of these
    register: str = ""  # the register that it fills, if that holds another type of record


_DISTRICT = "區|行政區|區別|鄉鎮市區|鄉鎮區|縣市及鄉鎮市區|縣市鄉鎮|縣市(鄉鎮)|town|town_n|township"
_CITY = "縣市|縣市別|直轄市縣(市)別|county_n|county|city"
_POSITION = {
    "position": "坐標|經緯度|位置座標|coordinate|coordinates|gps|geometry|latlng",
    "lat": "緯度|北緯|y|y座標|y坐標|latitude|twd97y|twd97_y|wgs84_y|縱坐標|縱座標|northing",
    "lon": "經度|東經|x|x座標|x坐標|lng|long|longitude|twd97x|twd97_x|wgs84_x|橫坐標|橫座標|"
    "easting",
}
_PHONE = (
    "電話|聯絡電話|連絡電話|手機|手機號碼|行動電話|市話|電話號碼|聯絡方式|管理人電話|"
    "phone|tel|telephone|mobile"
)
_CONTACT = {"contact": "連絡人|管理人|管理人姓名|負責人|聯絡人姓名|efirm|廠商", "phone": _PHONE}
_REMARKS = "備註|備考|remarks|notes|note"
_LINES = {
    "fire": "消防系統|義消|消防局",
    "police": "警政系統|警察|義警|民防|警察局",
    "civil": "民政系統|里長|村里長|里幹事|村里幹事|區公所",
}

UNITS = Importable(
    "units",
    Text("報到單位（表單 8）", "Units (form 8)"),
    Unit,
    (("name",),),
    {
        "name": "單位|支援單位|報到單位|隊伍|隊伍名稱|機關|機關名稱|名稱|unit name|team|agency|"
        "organisation|organization",
        "sector": "部門|性質|公私部門|單位類別",
        "people": "人數|人員|人力|總人數|出動人數|personnel|head count|staff",
        "leader": "帶隊人|領隊|負責人|聯絡人|帶隊官姓名|team leader",
        "resources": "救災資源|資源|車輛裝備|裝備|車種、器具|equipment",
        "phone": _PHONE,
        "call_sign": "代號|呼號|無線電代號|radio",
        "arrived_at": "到達時間|抵達時間|到場時間|報到/離開時間|報到日期時間|時間|arrival|"
        "arrival time|check-in time|time|in, out",
        "arrived_at:date": "日期|報到日期|date",
        "function": "功能編組|編組",
    },
    {"sector": {"public": "公|政府|公務機關|government", "private": "民間|民|私部門|民間團體|ngo"}},
)
PLACES = Importable(
    "places",
    Text("地點", "Places"),
    Place,
    (("name", "address", "district"),),
    _POSITION
    | _CONTACT
    | {
        "name": "地點名稱|避難收容處所名稱|收容所名稱|收容場所|醫院全名|醫院名稱|機構名稱|"
        "分隊名稱|單位名稱|危險地點|engloc|地點|place|title",
        "kind": "類別|種類|type|category",
        "address": "避難收容處所地址|住址|位置|location",
        "district": _DISTRICT,
        "of_city": _CITY,
        "capacity": "預計收容人數|可收容人數|收容人數|容納人數",
        "details": f"engname|機具|緊急醫療能力分級|適用災害類別|description|{_REMARKS}",
    },
    {
        "kind": {
            "shelter": "收容所|避難所",
            "station": "消防分隊|分隊|派出所",
            "machinery": "機具",
            "danger": "地下道|橋梁|橋樑",
        }
    },
    repeats=True,
)
PEOPLE = Importable(
    "people",
    Text("人員名單", "People"),
    Casualty,
    (("name", "block", "floor", "flat"),),
    vocabulary.PEOPLE_HEADS,
    repeats=True,
    personal=True,
    repeatable=("housemates", "flat_residents", "remark", "stated_status"),
)
ADMISSIONS = Importable(
    "admissions",
    Text("醫院收治名單", "Admissions"),
    Admission,
    (("tag", "hospital"), ("name", "hospital")),
    vocabulary.ADMISSION_HEADS,
    repeats=True,
    personal=True,
    repeatable=("remark",),
)
GAUGE_READINGS = Importable(
    "readings",
    Text("監測讀值", "Readings"),
    TabledReading,
    (("point", "at"),),
    {
        "point": "測點|點位|測點名稱|測點編號|點號|監測點名稱|監測點位|儀器|儀器編號|監測項目|名稱|"
        "gauge|sensor|instrument|point id|name",
        "at": "時間|日期時間|觀測時間|監測時間|測量時間|記錄時間|紀錄時間|"
        "timestamp|datetime|date time",
        "at:date": "日期|量測日期|觀測日期|監測日期|測量日期|date",
        "value": "數值|讀數|量測值|測量值|觀測值|監測值|測值|值|measurement",
        "unit": "units",
    },
    repeatable=("value",),
    register="readings",
)

_ALL = (
    UNITS,
    Importable(
        "resources",
        Text("資源清冊", "Resource list"),
        Stock,
        (("name", "provider", "address", "details"),),
        _POSITION
        | _CONTACT
        | {
            "name": "名稱|品名|品項|物資名稱|機具名稱|資源|item",
            "count": "quantity|qty|可用數量|庫存",
            "provider": "保管單位|所屬單位|廠商名稱|機關|owner|agency",
            "address": "地點|地址|位置|location|address",
            "details": f"規格|型號|說明|{_REMARKS}",
        },
        repeats=True,
    ),
    PLACES,
    PEOPLE,
    ADMISSIONS,
    GAUGE_READINGS,
    Importable(
        "reporters",
        Text("查報人員", "Reporters"),
        Reporter,
        (("name", "line", "district", "village"),),
        {
            "name": "查報人|查報人員|查報人員姓名|reporter",
            "line": "系統|系統別|體系|查報系統|reporting line",
            "title": "職稱|單位|服務單位|unit",
            "district": _DISTRICT,
            "village": "里|里別|村里別",
            "phone": _PHONE,
            "checked_at": "更新日期|確認日期|抽測日期|updated",
        },
        {"line": _LINES},
    ),
    Importable(
        "cases",
        Text("災情案件", "Damage cases"),
        Case,
        (("number",), ("occurred_at", "category", "place")),
        _POSITION
        | {
            "number": "case_id|案件編號|id",
            "occurred_at": "case_dt|時間|通報時間|發生日期時間|time|occurred",
            "occurred_at:date": "日期|發生日期|date",
            "district": _DISTRICT,
            "of_city": _CITY,
            "place": "case_loc|地點|地址|location|address",
            "category": "disaster_main_type|災害類別|類別|災情大項|type",
            "sub_type": "disaster_sub_type|災情細項|災情種類",
            "description": "case_description|災情描述|災情概述|描述",
            "status": "case_status|狀態",
            "handling": "搶救情形|處置情形",
            "source": "case_type|通報來源",
            "injured": "injured_no|受傷人數",
            "dead": "death_no|死亡人數|deaths",
            "trapped": "trapped_no|受困人數",
            "missing": "missing_no|失蹤人數",
            "sheltered": "shelter_no|收容人數",
            "serious": "is_serious",
        },
        {
            "line": _LINES,
            "category": {
                "rail": "鐵路、高鐵捷運災情|鐵路、高鐵及捷運災情",
                "traffic": "車輛、交通事故|車輛及交通事故災情",
                "waterworks": "水利設施災情",
                "bridge": "橋樑災情",
                "pollution": "環境污染",
                "building": "房屋損壞",
                "road": "道路受損",
                "flood": "積水地區|房屋淹水",
                "other": "其他災害情形|其他|人員失蹤",
            },
            "status": {
                "new": "未處理|未結案|未完成|尚未處理|open|pending",
                "assigned": "已派工|已指派|已派遣|dispatched",
                "under_way": "辦理中|搶修中|in progress|ongoing",
                "done": "結案|已結案|完成|已完成|處理完成|處理完畢|已排除|"
                "closed|completed|resolved",
            },
        },
    ),
    *(
        Importable(
            table.value,
            table.heading,
            record,
            (("district",),),
            {"district": _DISTRICT, "of_city": _CITY} | heads,
            {},
            sums=sums,
            repeats=True,
            whole_districts=True,
        )
        for table, record, heads, sums in (
            (Quick.A1A, DamageReturn, {"bridges": "橋梁"}, {}),
            (Quick.A2A, AreaReturn, {}, {}),
            (
                Quick.A3A,
                ForceReturn,
                {"sum:people": "出動救災人員合計|合計|people in all", "helicopters": "直升機"},
                {"people": tuple(Service)},
            ),
        )
    ),
    Importable(
        "a4a",
        Quick.A4A.heading,
        Evacuation,
        (("district", "village", "place", "at"),),
        {
            "district": _DISTRICT,
            "village": "村里",
            "sum:so_far": "累計撤離人數|so far",
            "city": "縣市|縣市別",
        },
    ),
    Importable(
        "a5a",
        Quick.A5A.heading,
        Shelter,
        (("district", "name"),),
        {
            "district": _DISTRICT,
            "name": "收容所|收容所名稱",
            "sum:now": "目前收容人數合計|目前收容人數|收容人數|目前收容人數性別統計合計|people now",
            "men": "目前收容人數性別統計男",
            "women": "目前收容人數性別統計女",
            "sum:ever": "累計收容人數合計|累計收容人數|累計收容人數性別統計合計|people in all",
            "men_ever": "累計收容人數性別統計男",
            "women_ever": "累計收容人數性別統計女",
            "food_people": "目前儲糧預估可再供應狀況人數",
            "food_days": "目前儲糧預估可再供應狀況日數",
            "hot_food": "是否以開口合約或連結民間團體持續供應熱食",
            "phone": _PHONE,
        },
        sums={"now": ("men", "women"), "ever": ("men_ever", "women_ever")},
        rests={"now": "unsplit", "ever": "unsplit_ever"},
    ),
    Importable(
        "a7a",
        Quick.A7A.heading,
        Volunteers,
        (("service", "at", "district", "place"),),
        {"district": f"{_DISTRICT}|服務地點鄉鎮市區別", "place": "服務地點|服務地點地點"},
        repeats=True,
    ),
    Importable(
        "a8a",
        Quick.A8A.heading,
        Flood,
        (("district", "place", "began_at"),),
        {
            "began_at": "淹水起訖時間起",
            "ended_at": "淹水起訖時間訖",
            "district": _DISTRICT,
            "span": "淹水起訖時間|from, until",
            "area": "淹水面積",
        },
    ),
)
IMPORTABLES = {each.name: each for each in _ALL}
