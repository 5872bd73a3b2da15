"""The regulation's checklists: choosing the place (肆一, 伍一) and the equipment (附表 3)."""

from typing import Annotated

from forms.fields import Labelled, Prose, Record, Text, Ticks
from forms.incident import Level


class Criterion(Labelled):
    NEAR = "near", "鄰近災點", "Near the site"
    SAFE = "safe", "指揮中心安全", "Safe for the post"
    CONTROL = "control", "便於管制救災行動", "Operations are easy to control"
    UTILITIES = "utilities", "有基礎水、電及通訊", "Water, power and communications"
    ZONED = "zoned", "依熱、暖、冷區配置", "Laid out by hot, warm and cold zone"
    OPEN = "open", "場地空曠", "Open ground"
    SURROUNDINGS = "surroundings", "周遭無安全疑慮", "No danger nearby"
    DISPATCH = "dispatch", "便於調度與情報流通", "Good for dispatch and information"
    ROADS = "roads", "鄰近交通要道", "Near main roads"


def criteria(level: Level) -> tuple[Criterion, ...]:
    base = (Criterion.OPEN, Criterion.SURROUNDINGS, Criterion.DISPATCH, Criterion.UTILITIES)
    return (*base, Criterion.ROADS) if level is Level.STAGING_BASE else tuple(Criterion)[:5]


class Equipment(Labelled):
    TRUCK = "truck", "器材運輸車", "Equipment truck"
    QUICK_TENT = "quick_tent", "快速搭設帳篷", "Rapid tent"
    SIMPLE_TENT = "simple_tent", "簡易式帳篷", "Simple tent"
    TABLES = "tables", "摺疊桌", "Folding tables"
    CHAIRS = "chairs", "折疊椅", "Folding chairs"
    RADIOS = "radios", "無線電對講機", "Radios"
    VIDEO = "video", "影像傳輸設備", "Video link"
    MOBILE_VAN = "mobile_van", "行動通訊車（選用）", "Mobile network van (optional)"
    SIGNALS = "signals", "軍方通訊車輛（選用）", "Military signals vehicle (optional)"
    DRONE = "drone", "無人機（選用）", "Drone (optional)"
    KITS = "kits", "各任務編組幕僚包", "Staff kits"
    VESTS = "vests", "幕僚背心", "Staff vests"
    FLAGS = "flags", "旗幟（含旗座）", "Flags and stands"
    TENT_LIGHTS = "tent_lights", "帳內照明設備", "Tent lighting"
    LAMPS = "lamps", "球型燈、手提燈箱", "Balloon and portable lamps"
    FLOODLIGHTS = "floodlights", "移動式照明燈", "Mobile floodlights"
    GENERATOR = "generator", "發電機", "Generator"
    UPS = "ups", "UPS 不斷電系統", "UPS"
    LEADS = "leads", "延長線", "Extension leads"
    POWER_BANKS = "power_banks", "行動電源", "Power banks"
    SCREEN = "screen", "大型液晶螢幕", "Large screen"
    SPEAKERS = "speakers", "移動式擴音設備", "Mobile speakers"
    LAPTOPS = "laptops", "筆記型電腦", "Laptops"
    PRINTER = "printer", "多功能事務機", "Printer and copier"
    WHITEBOARDS = "whiteboards", "救災簡報白板", "Whiteboards"
    MEGAPHONE = "megaphone", "手提式擴音設備", "Megaphone"
    TABLETS = "tablets", "平板電腦", "Tablets"


_ITEMS = tuple(Equipment)
OPTIONAL = frozenset({Equipment.MOBILE_VAN, Equipment.SIGNALS, Equipment.DRONE})
PURPOSES = {
    Text("運輸", "Transport"): _ITEMS[:1],
    Text("硬體", "Shelter"): _ITEMS[1:5],
    Text("通訊", "Communications"): _ITEMS[5:10],
    Text("幕僚配件", "Staff gear"): _ITEMS[10:13],
    Text("照明", "Lighting"): _ITEMS[13:16],
    Text("電力", "Power"): _ITEMS[16:20],
    Text("簡報與文書", "Briefing and office"): _ITEMS[20:25],
    Text("其他", "Other"): _ITEMS[25:],
}


class Checklists(Record):
    site: Annotated[tuple[Criterion, ...], Ticks("地點選定", "Choice of site", of=Criterion)] = ()
    equipment: Annotated[tuple[Equipment, ...], Ticks("設備器材", "Equipment", of=Equipment)] = ()
    remarks: Annotated[str, Prose("備註", "Remarks")] = ""
