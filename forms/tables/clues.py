"""The parts of a heading, and the shapes of values, that point to each field.

A pattern is searched for in `words_of(heading)`. The shapes are those of `forms.tables.shapes`.
"""

import re
from typing import NamedTuple

from forms.fields.names import narrow

_BOUNDARY = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])"
)


def words_of(heading: str) -> str:
    """Splits a heading into lower-case words: Wgs84X becomes "wgs 84 x"."""
    text = _BOUNDARY.sub(" ", narrow(heading[:200])).lower().replace("坐標", "座標")
    spaced = re.sub(r"[\W_]+", " ", text.replace("連絡", "聯絡")).strip()
    return re.sub(r"(?<=[^\x00-\x7f]) (?=[^\x00-\x7f])", "", spaced)


def says(pattern: str, words: str) -> bool:
    """Searches a heading's words for a pattern, in which < and > are the edges of a word."""
    edged = pattern.replace("<", r"\b").replace(">", r"\b")
    return bool(pattern and re.search(edged, words, re.ASCII))


class Clue(NamedTuple):
    field: str
    words: str  # The heading has one of these parts,
    shapes: str  # and the values have one of these shapes.
    enough: str = ""  # Values of one of these shapes need no help from the heading.
    unless: str = ""  # A heading with one of these parts is about something else.
    best: str = ""  # Among several columns that fit, a heading with one of these parts wins.


# Most headings end in one of these nouns, and few values do.
HEADING = (
    "(名稱|姓名|地址|地點|位置|電話|手機|座標|[經緯]度|時間|日期|類別|類型|型式|人數|數量|[編序代]號|"
    "代碼|行政區|鄉鎮市區|縣市|備註|描述)別?( .*)?$|^[xy]$|"
    "(name|addr|address|tel|phone|<lat|<lon|<lng|itude|time|date|type|<id|district|capacity)$"
)
SERIAL = "^(序|序號|項次|項次編號|流水號|no|sn|seq|index|)$"
FAX = "傳真|<fax"
PHONE = "電話|手機|市話|專線|總機|行動|聯絡方式|phone|<tel|tel>|<mobile|<cell>"
EXTENSION = "分機|<ext>|<extension"
COORDINATE = "座標|[經緯]度|東經|北緯|<(twd|wgs|lat|lon|lng|coord|gps|geom|[xy]>)|itude"
PEOPLE = "人數|人次|傷亡|死傷|死亡|受傷|[輕重]傷|失蹤|失聯|受困|<(casualt|injur|death|dead|fatal)"

_CODE = "代碼|代號|編號|id>|<(code|no|sn)>"
_ENGLISH = "英文|<(en|eng|english)>"
_PERSON = "聯絡|負責|管理[人員]|承辦|窗口|姓名|[里村隊]長|<(contact|manager|owner|person)"
_AREA = "縣市|鄉鎮|行政區|村里|里名|<(city|county|town|district|village|area)"
_ADDRESS = "地址|住址|[院校廠館]址|門牌|addr"
_NOT_AN_ADDRESS = "網址|郵|信箱|mail|<(url|web|ip)"
_LATER = (
    "結案|完成|更新|修改|離開|撤|解除|派遣|處理|匯入|<(clos|updat|modif|finish|end|import|left|dep)"
)
_NOT_A_COUNT = "是否|有無|率|面積|比例|里|平方|<(is|has|rate|area)>"
_KIND = "類別|類型|種類|分類|大類|項目|型態|<(type|category|class|kind)"

_DISTRICT = Clue(
    "district",
    "行政區|鄉鎮|區別|區名|地區|轄區|分區|<(district|dist|town|area)",
    "district town",
    "district",
    "戶籍|服務|收容(?!所|處所)",
    "行政區|鄉鎮|<district",
)
_CITY = Clue("of_city", "縣市|<(city|county)", "city")
_POINT = Clue("position", "", "", "point")
_STREET = Clue(
    "address",
    f"{_ADDRESS}|位置|地點|<(location|loc|street)>",
    "words address",
    "address",
    _NOT_AN_ADDRESS,
    _ADDRESS,
)
_CONTACT = Clue(
    "contact", "聯絡人|負責人|管理[人員]|承辦人|窗口|<(contact|manager)", "words", "", PHONE
)
_DETAILS = Clue("details", "備註|說明|描述|簡介|規格|<(desc|remark|note|memo|comment)", "words")
_PLACE = _STREET._replace(field="place", words=f"{_STREET.words}|路段|<(place|site)>")


def _time(field: str, best: str) -> tuple[Clue, ...]:
    """Returns the clues to a time that is in one column, or is split over several."""
    return (
        Clue(field, "", "", "moment", _LATER, best),
        Clue(f"{field}:date", "日|時間|<(date|day|dt|time)|date>", "date", "", _LATER, best),
        Clue(f"{field}:date", "日期|date>", "serial", "", _LATER, best),
        Clue(
            field,
            "時間|時刻|時分|時段|time>",
            "clock digits",
            "",
            f"{_LATER}|[秒]$|分鐘|花費",
            best,
        ),
        *(
            Clue(f"{field}:{part}", f"{zh}$|<{part}s?$", "digits", "", _LATER, best)
            for part, zh in (
                ("year", "年[度份]?"),
                ("month", "月份?"),
                ("day", "日"),
                ("hour", "時"),
                ("minute", "(^|發生|通報|報到)分"),
            )
        ),
    )


def _count(field: str, words: str, unless: str = "") -> Clue:
    return Clue(field, words, "count", "", f"{_NOT_A_COUNT}|{unless}".strip("|"))


_CLUES = {
    "places": (
        _POINT,
        Clue(
            "name",
            "名稱|全名|[站院校館園點所隊]名|name>|<title>|(處所|場所|機構|機關|單位|醫院|院所|學校|"
            "分隊|據點|設施|站|<facility|<hospital|<shelter|<station|<site|<school)別?$",
            "words",
            "",
            f"{_PERSON}|{_AREA}|{_ADDRESS}|{_KIND}|主管|管理|所屬|轄|檔|<file",
            "名稱|name>",
        ),
        _DISTRICT,
        _CITY,
        _STREET,
        _count(
            "capacity",
            "容納|容量|容留|收容.*[人量]|總床位?數|<capacity",
            "目前|現|已|累計|車|<current",
        ),
        _CONTACT,
        _DETAILS,
    ),
    "resources": (
        _POINT,
        Clue(
            "provider",
            "單位名|廠商|公司|業者|機關|(保管|管理|權責)單位|<(vendor|supplier|company)",
            "words",
            "",
            f"{_PERSON.replace('管理[人員]|', '')}|{_ADDRESS}",
        ),
        Clue(
            "name",
            "名稱|品名|品項|項目|機具|物資|裝備|器材|車種|name>|<(item|equipment|resource)",
            "words",
            "",
            f"{_PERSON}|{_AREA}|{_ADDRESS}|地點|單位|廠商",
            "名稱|品名|name>",
        ),
        _count("count", "數量|存量|[台臺輛總]數|<(qty|quantity|count|amount)>"),
        _STREET,
        _CONTACT,
        _DETAILS,
    ),
    "units": (
        Clue("leader", "帶隊|領隊|指揮官|隊長|聯絡人|<(leader|commander|chief)", "words"),
        Clue(
            "name",
            "單位|隊伍|隊名|隊別|分隊|機關|團體|名稱|<(unit|team|agency|organi[sz]ation|name)>",
            "words",
            "",
            f"{_PERSON}|{_KIND}|{_ADDRESS}|性質",
            "名|name>",
        ),
        _count(
            "people",
            "人數|人力|人員|<(people|personnel|persons|staff|members|strength)",
            f"離|{_CODE}",
        ),
        *_time("arrived_at", "報到|到達|抵達|到場|<(arriv|check)"),
    ),
    "reporters": (
        Clue("name", "姓名|[里村]長$|<name>", "words", "", _AREA.replace("村里|", "")),
        _DISTRICT,
        Clue("village", "里|<village", "village", "village"),
    ),
    "cases": (
        _POINT,
        *_time("occurred_at", "發生|<occur"),
        Clue(
            "category",
            f"{_KIND}|災情$|災害$|案類",
            "some_damage",
            "category",
            "細|次|子|<sub",
            "大|主|<main",
        ),
        _DISTRICT,
        _CITY,
        _PLACE,
        Clue("sub_type", f"{_KIND}|細項|子類|<name>", "damage"),
        Clue(
            "number",
            "案號|(案件|災情|通報|受理|事件|事故)(編號|序號|號碼)|"
            "<(case|incident|report|ticket|event) (id|no|number)>",
            "distinct",
        ),
        Clue(
            "status",
            "狀態|進度|結案|是否完成|<(status|complete|completed|closed|resolved|done)>",
            "words flag",
            "",
            "時間|日期|說明|天候|路面|<(time|date)",
        ),
        Clue("handling", "處[理置](情形|說明|結果|狀況)|<(handling|action)", "words"),
        Clue(
            "description",
            "描述|內容|概[述要況]|摘要|說明|案情|<(desc|detail|summary)",
            "words",
            "",
            "位置|地點|<location",
        ),
        Clue("serious", "重大|<(serious|major)", "flag"),
        _count("dead", "死亡|罹難|<(dead|deaths?|fatalit|killed)", "傷|失蹤"),
        _count("injured", "受傷|傷者|傷患|[輕重]傷|<(injur|wounded)", "死|失蹤|程度"),
        _count("trapped", "受困|<trapped"),
        _count("missing", "失蹤|失聯|<missing", "死|傷"),
        _count("sheltered", "收容.*人|<sheltered"),
    ),
}


def clues_for(kind: str) -> tuple[Clue, ...]:
    """Returns a kind's clues, the surest first. An official form's figures are never guessed."""
    return _CLUES.get(kind, (_DISTRICT, _PLACE))


def is_translation(words: str) -> bool:
    return says(_ENGLISH, words)


def is_code(words: str) -> bool:
    return says(_CODE, words)
