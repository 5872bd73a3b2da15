"""The headings that lists of people have, and what their wording tells about a list."""

from forms.fields import Text
from forms.scene.casualties import Source
from forms.tables.clues import says, words_of

MOST_PEOPLE = 20_000
# A column of any of these targets gives people's names.
NAMING = frozenset({"name", "surname", "given_name", "housemates", "flat_residents"})

# These are the targets that are not fields of a record. The row reader turns them into fields.
LABELS = {
    "surname": Text("姓（名另一欄）", "Surname alone"),
    "given_name": Text("名（姓另一欄）", "Given name alone"),
    "housemates": Text("同戶的其他人", "Others in the household"),
    "flat_residents": Text("住戶（標題是戶名）", "Residents of the flat in the heading"),
    "born": Text("出生日期", "Date of birth"),
    "address": Text("地址（含樓層）", "Address, with the floor"),
    "carriage": Text("車廂", "Carriage"),
    "seat": Text("座位", "Seat"),
    "family_phone": Text("家屬電話", "Family's phone"),
    "head_count": Text("人數（含沒有姓名的）", "Head count, with the unnamed"),
    "remark": Text("附註（可多欄）", "A remark (any number)"),
    "stated_status": Text("名單上的狀態（存為附註）", "The list's status, as a remark"),
    "site": Text("災點", "Site"),
    "listing_code": Text("名冊代碼", "Listing code"),
}

_SHARED = {
    "surname": "姓|姓氏|last name|family name",
    "given_name": "名|first name|given names|forename",
    "sex": "gender|m/f",
    "age": "歲數|年紀|歲",
    "born": "出生年月日|生日|出生日|出生|出生年|birthday|birth date|birthdate|dob",
    "remark": "備註|備考|附註|說明|remarks|notes|note|comments",
}
PEOPLE_HEADS = _SHARED | {
    "name": "住戶姓名|旅客姓名|房客姓名|乘客姓名|住客姓名|失聯者姓名|失蹤者姓名|中文姓名|名字|"
    "失聯者|失聯人|失蹤者|被尋人|協尋對象|住戶|居住人|現住人|旅客|房客|住客|乘客|full name|names|"
    "guest name|passenger name|resident name|guest|passenger|resident|英文姓名|"
    "戶長姓名|戶長|屋主|屋主姓名|所有權人|區分所有權人|區權人|名單",
    "housemates": "",
    "flat_residents": "",
    "block": "棟別|棟號|棟名|樓棟|building|tower",
    "floor": "樓|樓別|層|fl|storey",
    "flat": "戶別|戶|房號|房間|房間號碼|客房|室|室號|之|flat|room|room no|room number|room #|rm|"
    "rm no|unit|apt|apartment",
    "address": "戶籍地址|地址|住址|戶籍地|門牌|門牌號碼|門牌地址|號|居住地址|現住地址|address",
    "place": "位置|可能位置|最後位置|最後所在位置|最後出現地點|所在位置|location|last seen",
    "carriage": "車廂號碼|車廂號|車廂別|car|coach|car no",
    "seat": "座號|座位號碼|座位號|車廂座位|seat no|seat number",
    "household": "戶號|訂位代號|訂房編號|訂房代號|團號|household|booking|booking no|"
    "booking ref|reservation no|pnr",
    "nationality": "國別|country|citizenship",
    "foreign": "",
    "phone": "電話|聯絡電話|連絡電話|手機|手機號碼|行動電話|市話|電話號碼|tel|telephone|mobile",
    "id_number": "身分證字號|身份證字號|身分證號|身份證號|身分證號碼|身分證統一編號|"
    "國民身分證統一編號|統一編號|統號|身分證|護照號碼|居留證號|證號|身分證/護照號碼|passport|"
    "passport no|passport number|id no|id/passport|national id",
    "family": "家屬|家屬姓名|通報人|通報人姓名|報案人|報案人姓名|緊急聯絡人|聯絡人|"
    "emergency contact|next of kin|reported by",
    "family_phone": "通報人電話|報案人電話|緊急聯絡電話|緊急聯絡人電話|聯絡人電話|emergency phone",
    "condition": "特徵|傷勢|description",
    "head_count": "人數|居住人數|入住人數|住戶人數|人口數|pax|guests|no of guests|persons",
    "stated_status": "狀態|現況|目前狀況|狀況|安危|是否平安|平安|聯絡情形|聯繫狀況|清查結果|status",
    "source": "",
    "list_name": "",
    "site": "",
    "listing_code": "",
}
ADMISSION_HEADS = _SHARED | {
    "tag": "傷票|傷票號碼|傷票號|檢傷編號|檢傷號碼|檢傷票號|傷患編號|傷病患編號|大量傷患編號|"
    "tag no|triage tag",
    "name": "傷患姓名|病患姓名|病人姓名|患者姓名|傷者姓名|傷患|patient|patient name|full name",
    "hospital": "收治醫院|醫院名稱|後送醫院|送往醫院|就醫醫院|院所|院所名稱",
    "triage": "檢傷顏色|現場檢傷|檢傷分類|檢傷分級|檢傷級數|檢傷等級|檢傷級別|級數|triage level|"
    "triage category|colour|color",
    "at": "抵院時間|到達時間|入院時間|掛號時間|到院日期時間|時間|arrival|arrival time|time",
    "at:date": "到院日期|日期|date",
    "condition": "傷勢|傷勢/動向|傷情|診斷|初步診斷|主訴|injuries|diagnosis",
}

# A column whose heading is not listed is read as the first of these whose words it has.
PEOPLE_WORDS = (
    ("housemates", "^(同住|同行[人者]|其他住戶|家庭成員|成員|承租|租客)(?!.*(電話|手機|數|關係))"),
    ("housemates", "^(住戶|姓名|房客|旅客|guest|name|resident)(姓名)? ?[0-9一二三四五六]$"),
    ("stated_status", "狀態|狀況|平安|安危|下落|已?[撤疏][離散]|已聯|<(status|safe|whereabouts)>"),
    ("family_phone", "(家屬|通報|報案|緊急|親友).*(電話|手機)"),
    ("family", "(家屬|通報人|報案人|緊急聯絡人|親友)(姓名)?$"),
    ("id_number", "身[分份]證|護照|居留證|<passport"),
    ("born", "出生[^地]|生日|<birth"),
    ("address", "地址|住址|門牌"),
    ("remark", "備註|安置|收容|特殊|行動不便|輪椅|退房|^身[分份]別?$|<(check ?out|departure)>"),
)
ADMISSION_WORDS = (
    ("tag", "傷票"),
    ("remark", "傷勢|傷情|診斷|動向|處置|病房|床號|狀[態況]|現況|檢傷(?!.*(時間|號))|級數|備註"),
    ("remark", "<(status|ward|disposition|outcome|injur|diagnos|triage)"),
)

_TELLING = {
    Source.RELATIVES: "通報人|報案人|協尋|親友通報|家屬通報|<reported by>",
    Source.MANIFEST: "車廂|座位|座號|車次|航班|乘客|艙單|<(seat|passenger|manifest|flight)",
    Source.HOTEL: "退房|房客|住客|訂房|旅館|旅店|飯店|民宿|<(check ?(in|out)|guests?|hotel)>",
    Source.REGISTRY: "戶籍|戶政",
    Source.MANAGERS: "管委會|管理委員會|區分所有權人|區權人",
}


def source_told(title: str, headings: list[str]) -> Source | None:
    """Returns the kind of list that a title or else the headings speak of, if there is only one."""
    for texts in ([title], headings):
        # Where evacuees are housed says nothing of whose list it is.
        words = [words_of(each) for each in texts if "安置" not in each]
        told = [each for each, signs in _TELLING.items() if any(says(signs, w) for w in words)]
        if len(told) == 1:
            return told[0]
    return None
