"""What can be placed on the map: the post, sites, teams, and the work areas of 附表 1."""

from typing import NamedTuple

from forms.fields import Labelled, Text


class MarkKind(Labelled):
    POST = "post", "前進指揮所", "Command post"
    SITE = "site", "災點", "Site"
    TEAM = "team", "隊伍", "Team"
    ENTRY_POINT = "entry_point", "出入管制點", "Entry point"
    NOTE = "note", "文字註記", "Label"
    CHECK_IN = "check_in", "報到區", "Check-in"
    OPEN_LARGE = "open_large", "開放空間（大型）", "Open ground, large"
    OPEN_SMALL = "open_small", "開放空間（小型）", "Open ground, small"
    COORDINATION = "coordination", "指管協調作業區", "Coordination"
    MEDIA = "media", "媒體接待區", "Media"
    VEHICLES = "vehicles", "車輛機具停駐區", "Vehicles"
    SUPPLIES = "supplies", "物資集結區", "Supplies"
    FAMILY_REST = "family_rest", "家屬休息區", "Families"
    CREW_REST = "crew_rest", "待命修整區", "Crew rest"
    LIVING = "living", "共同生活區", "Living area"
    WASTE = "waste", "廢棄物處理區", "Waste"
    DECONTAMINATION = "decontamination", "除汙區", "Decontamination"
    FUEL_AND_WATER = "fuel_and_water", "油水儲存區", "Fuel and water"
    EMERGENCY_MEDICAL = "emergency_medical", "緊急醫療區", "Emergency medical"
    COMMAND = "command", "指揮組", "Command"
    PLANNING = "planning", "計畫組", "Planning"
    EMERGENCY_SERVICES = "emergency_services", "緊急服務組", "Emergency services"
    ENGINEERING = "engineering", "工程處置組", "Engineering"
    HUMANITARIAN = "humanitarian", "人道服務組", "Humanitarian"
    LOGISTICS = "logistics", "後勤組", "Logistics"
    MEETING = "meeting", "會議區", "Meetings"
    MILITARY = "military", "國軍支援", "Military"
    CENTRAL_LIAISON = "central_liaison", "中央前進協調所", "National liaison"
    REST = "rest", "休息區", "Rest"
    GEAR = "gear", "裝備區", "Gear"
    MEALS = "meals", "伙食區", "Meals"
    DISCUSSION = "discussion", "討論區", "Discussion"
    DINING = "dining", "用餐區", "Dining"
    CLINIC = "clinic", "醫療區", "Clinic"
    WASHING = "washing", "浴廁區", "Washing"
    FUEL = "fuel", "油料區", "Fuel"
    WATER = "water", "儲水區", "Water"


class Standard(NamedTuple):
    symbol: Text
    size: tuple[int, int] | None = None  # in metres, where 附表 1 suggests one
    cold: bool = False  # 伍三(三) puts it in the cold zone
    part_of: MarkKind | None = None


_K = MarkKind
STANDARDS = {
    _K.POST: Standard(Text("指", "CP"), cold=True),
    _K.SITE: Standard(Text("災", "×")),
    _K.TEAM: Standard(Text("隊", "T")),
    _K.ENTRY_POINT: Standard(Text("口", "⇄")),
    _K.NOTE: Standard(Text("·", "·")),
    _K.CHECK_IN: Standard(Text("報", "CI"), (6, 6)),
    _K.OPEN_LARGE: Standard(Text("H", "H"), (100, 100)),
    _K.OPEN_SMALL: Standard(Text("H", "H"), (50, 50)),
    _K.COORDINATION: Standard(Text("協", "Co"), (40, 20), True),
    _K.MEDIA: Standard(Text("媒", "Me"), (9, 9), True),
    _K.VEHICLES: Standard(Text("車", "P"), (20, 6)),
    _K.SUPPLIES: Standard(Text("物", "Su"), (6, 6)),
    _K.FAMILY_REST: Standard(Text("家", "Fa"), None, True),
    _K.CREW_REST: Standard(Text("休", "R"), (15, 13), True),
    _K.LIVING: Standard(Text("活", "Li"), (38, 20), True),
    _K.WASTE: Standard(Text("廢", "Wa"), (12, 6)),
    _K.DECONTAMINATION: Standard(Text("汙", "De"), (18, 16)),
    _K.FUEL_AND_WATER: Standard(Text("油", "FW"), (15, 6)),
    _K.EMERGENCY_MEDICAL: Standard(Text("醫", "✚")),
    _K.COMMAND: Standard(Text("揮", "Cm"), (12, 6), True, _K.COORDINATION),
    _K.PLANNING: Standard(Text("計", "Pl"), (12, 6), True, _K.COORDINATION),
    _K.EMERGENCY_SERVICES: Standard(Text("緊", "ES"), (18, 6), True, _K.COORDINATION),
    _K.ENGINEERING: Standard(Text("工", "En"), (6, 6), True, _K.COORDINATION),
    _K.HUMANITARIAN: Standard(Text("人", "Hu"), (6, 6), True, _K.COORDINATION),
    _K.LOGISTICS: Standard(Text("勤", "Lo"), (12, 6), True, _K.COORDINATION),
    _K.MEETING: Standard(Text("會", "Mt"), (12, 6), True, _K.COORDINATION),
    _K.MILITARY: Standard(Text("軍", "Mi"), (12, 6), True, _K.COORDINATION),
    _K.CENTRAL_LIAISON: Standard(Text("央", "NL"), (12, 12), True, _K.COORDINATION),
    _K.REST: Standard(Text("息", "Re"), (6, 6), True, _K.CREW_REST),
    _K.GEAR: Standard(Text("裝", "Ge"), (3, 6), True, _K.CREW_REST),
    _K.MEALS: Standard(Text("伙", "Ml"), (3, 6), True, _K.CREW_REST),
    _K.DISCUSSION: Standard(Text("討", "Di"), (3, 6), True, _K.CREW_REST),
    _K.DINING: Standard(Text("餐", "Dn"), (12, 6), True, _K.LIVING),
    _K.CLINIC: Standard(Text("診", "Cl"), (12, 6), True, _K.LIVING),
    _K.WASHING: Standard(Text("廁", "WC"), (12, 12), True, _K.LIVING),
    _K.FUEL: Standard(Text("料", "Fu"), (6, 6), False, _K.FUEL_AND_WATER),
    _K.WATER: Standard(Text("水", "Wt"), (6, 6), False, _K.FUEL_AND_WATER),
}
PINS = (_K.POST, _K.SITE, _K.TEAM, _K.ENTRY_POINT, _K.NOTE)
WORK_AREAS = tuple(kind for kind in MarkKind if kind not in PINS)

_FIRE, _WELFARE = Text("消防局", "Fire Department"), Text("社會局", "Social Welfare")
_DISTRICT, _ENVIRONMENT = (
    Text("區公所", "District office"),
    Text("環保局", "Environmental Protection"),
)
_AGENCIES = {
    _K.MEDIA: Text("媒體事務組、消防局", "Media Affairs, Fire Department"),
    _K.VEHICLES: Text("交通局", "Transportation"),
    _K.SUPPLIES: _WELFARE,
    _K.FAMILY_REST: _WELFARE,
    _K.CREW_REST: _DISTRICT,
    _K.LIVING: Text("區公所、衛生局、環保局", "District office, Health, Environmental Protection"),
    _K.WASTE: _ENVIRONMENT,
    _K.DECONTAMINATION: _ENVIRONMENT,
    _K.FUEL_AND_WATER: Text("產業局", "Economic Development"),
    _K.EMERGENCY_MEDICAL: Text("衛生局", "Health"),
}


def agency_of(area: MarkKind) -> Text:
    """Returns the agency that sets up one of the main work areas, according to 附表 1."""
    return _AGENCIES.get(area, _FIRE)
