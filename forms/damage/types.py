"""The 13 categories of damage, their sub-types, and the facts that each asks for (陸, 柒)."""

import re
from typing import NamedTuple

from forms.damage.facts import Sign
from forms.fields import Labelled


class Category(Labelled):
    TREE = "tree", "路樹災情", "Trees"
    SIGNBOARD = "signboard", "廣告招牌災情", "Signboards"
    ROAD = "road", "道路、隧道災情", "Roads, tunnels"
    BRIDGE = "bridge", "橋梁災情", "Bridges"
    RAIL = "rail", "鐵路、高鐵災情", "Railways"
    FLOOD = "flood", "積淹水災情", "Flooding"
    LANDSLIDE = "landslide", "土石災情", "Landslides"
    BUILDING = "building", "建物毀損", "Buildings"
    WATERWORKS = "waterworks", "水利設施災害", "Waterworks"
    UTILITIES = "utilities", "民生、基礎設施災情", "Utilities"
    TRAFFIC = "traffic", "車輛及交通事故", "Traffic accidents"
    FIRE = "fire", "火災", "Fires"
    OTHER = "other", "其他災情", "Other"
    # EMIC's files have this fourteenth category. The form does not offer it.
    POLLUTION = "pollution", "環境汙染", "Pollution"


class Damage(Labelled):
    FALLEN_TREE = "fallen_tree", "路樹傾倒", "Fallen tree"
    LOOSE_SIGN = "loose_sign", "廣告招牌欲墜", "Loose signboard"
    FALLEN_SIGN = "fallen_sign", "廣告招牌掉落", "Fallen signboard"
    SLOPE = "slope", "道路邊坡坍方／落石", "Slope failure or rockfall"
    ROADWORKS = "roadworks", "道路、隧道施工區受損", "Road or tunnel works damaged"
    WASHOUT = "washout", "道路路基流失／坑洞", "Washout or sinkhole"
    OTHER_ROAD = "other_road", "其他道路、隧道災情", "Other road or tunnel damage"
    SCOUR = "scour", "橋梁基礎沖刷", "Scoured piers"
    BROKEN_BRIDGE = "broken_bridge", "橋梁斷裂", "Broken bridge"
    HIGH_RIVER = (
        "high_river",
        "河川水位達警戒水位及封閉橋梁",
        "River at warning level, bridge closed",
    )
    OTHER_BRIDGE = "other_bridge", "其他橋梁災情", "Other bridge damage"
    DERAILMENT = "derailment", "列車出軌", "Derailment"
    LINE_CUT = "line_cut", "路線中斷", "Line cut"
    FLOODED_HOUSE = "flooded_house", "房屋積淹水", "Flooded houses"
    FLOODED_ROAD = "flooded_road", "道路（地區）積淹水", "Flooded road or area"
    FLOODED_UNDERPASS = "flooded_underpass", "地下道積淹水", "Flooded underpass"
    OTHER_FLOOD = "other_flood", "其他積淹水災情", "Other flooding"
    DEBRIS_FLOW = "debris_flow", "土石流", "Debris flow"
    ROCKSLIDE = "rockslide", "土石崩落", "Rockslide"
    BARRIER_LAKE = "barrier_lake", "堰塞湖", "Barrier lake"
    FALLEN_WALL = "fallen_wall", "圍牆（籬）倒塌", "Fallen wall or fence"
    DAMAGED_BUILDING = "damaged_building", "建物輕微受損", "Building slightly damaged"
    HALF_COLLAPSE = "half_collapse", "建物半倒", "Building half collapsed"
    COLLAPSE = "collapse", "建物全倒", "Building collapsed"
    MONUMENT = "monument", "古蹟毀損", "Monument damaged"
    LEVEE = "levee", "堤防毀損", "Levee damaged"
    PUMPING_STATION = "pumping_station", "抽水站受災", "Pumping station down"
    SLUICE = "sluice", "水閘門故障", "Sluice gate failed"
    OTHER_WATERWORKS = "other_waterworks", "其他水利設施", "Other waterworks"
    CABLE = "cable", "電線（桿）或纜線毀損", "Pole or cable down"
    SUBSTATION = "substation", "變電所、電廠受災", "Substation or power plant hit"
    STREET_LIGHT = "street_light", "路燈故障", "Street lights out"
    POWER_CUT = "power_cut", "電力停電", "Power cut"
    PHONES_CUT = "phones_cut", "電信停話", "Phones down"
    WATER_CUT = "water_cut", "自來水停水", "Water cut"
    WATER_LEAK = "water_leak", "自來水漏水", "Water leak"
    GAS = "gas", "天然氣管線毀損（含漏氣）", "Gas pipe damaged or leaking"
    TRAFFIC_LIGHT = "traffic_light", "交通號誌損壞", "Traffic lights out"
    CRASH = "crash", "交通事故（車禍）", "Road crash"
    AIRCRAFT = "aircraft", "航空器事故", "Aircraft accident"
    SHIPWRECK = "shipwreck", "船難", "Shipwreck"
    BUILDING_FIRE = "building_fire", "建築物火災", "Building fire"
    HAZMAT_FIRE = "hazmat_fire", "危險物品火災", "Hazardous materials fire"
    FACTORY_FIRE = "factory_fire", "工廠火災", "Factory fire"
    VEHICLE_FIRE = "vehicle_fire", "車輛、船艇火災", "Vehicle or vessel fire"
    OTHER_FIRE = "other_fire", "其他火災", "Other fire"
    IN_WATER = "in_water", "人員落水", "Person in the water"
    MEDICAL = "medical", "救護送醫案件", "Ambulance call"
    SPATE = "spate", "溪水暴漲", "River in spate"
    EVACUATION = "evacuation", "請求（協助）疏散撤離", "Evacuation requested"
    OTHER = "other", "其他災情", "Other damage"


class Asks(NamedTuple):
    category: Category
    fields: tuple[str, ...]
    signs: tuple[Sign, ...]


def _asks(category: Category, fields: str = "", signs: str = "") -> Asks:
    return Asks(category, tuple(fields.split()), tuple(map(Sign, signs.split())))


ASKS = {
    Damage.FALLEN_TREE: _asks(
        Category.TREE,
        "fallen leaning lanes",
        "street_tree park_tree branches blocks_lane blocks_pavement on_power_line on_house",
    ),
    Damage.LOOSE_SIGN: _asks(Category.SIGNBOARD, "above floor"),
    Damage.FALLEN_SIGN: _asks(Category.SIGNBOARD, "", "blocks_pavement blocks_lane blocks_road"),
    Damage.SLOPE: _asks(
        Category.ROAD, "length width depth rock", "slope rockfall road_cut one_lane"
    ),
    Damage.ROADWORKS: _asks(Category.ROAD, "length width depth lanes"),
    Damage.WASHOUT: _asks(
        Category.ROAD, "length width depth lanes", "washout pothole road_cut one_lane"
    ),
    Damage.OTHER_ROAD: _asks(Category.ROAD),
    Damage.SCOUR: _asks(Category.BRIDGE, "piers in_water"),
    Damage.BROKEN_BRIDGE: _asks(Category.BRIDGE, "in_water"),
    Damage.HIGH_RIVER: _asks(Category.BRIDGE, "water clearance in_water"),
    Damage.OTHER_BRIDGE: _asks(Category.BRIDGE, "in_water"),
    Damage.DERAILMENT: _asks(Category.RAIL, "train", "high_speed_rail railway"),
    Damage.LINE_CUT: _asks(Category.RAIL, "train", "high_speed_rail railway shuttle"),
    Damage.FLOODED_HOUSE: _asks(
        Category.FLOOD, "length width depth households", "house basement spreading receding"
    ),
    Damage.FLOODED_ROAD: _asks(
        Category.FLOOD, "length width depth", "spreading receding passable impassable"
    ),
    Damage.FLOODED_UNDERPASS: _asks(
        Category.FLOOD,
        "length width depth",
        "road_underpass foot_underpass spreading receding passable impassable",
    ),
    Damage.OTHER_FLOOD: _asks(
        Category.FLOOD, "length width depth", "viaduct bridge tunnel spreading receding"
    ),
    Damage.DEBRIS_FLOW: _asks(Category.LANDSLIDE, "length width depth", "buried"),
    Damage.ROCKSLIDE: _asks(Category.LANDSLIDE, "length width depth", "buried"),
    Damage.BARRIER_LAKE: _asks(Category.LANDSLIDE, "water length width depth"),
    Damage.FALLEN_WALL: _asks(Category.BUILDING, "length width"),
    Damage.DAMAGED_BUILDING: _asks(
        Category.BUILDING, "building buildings households", "needs_shelter"
    ),
    Damage.HALF_COLLAPSE: _asks(
        Category.BUILDING, "building buildings households", "needs_shelter"
    ),
    Damage.COLLAPSE: _asks(Category.BUILDING, "building buildings households", "needs_shelter"),
    Damage.MONUMENT: _asks(Category.BUILDING, "building", "needs_shelter"),
    Damage.LEVEE: _asks(
        Category.WATERWORKS, "water length width breach", "left_bank right_bank rising"
    ),
    Damage.PUMPING_STATION: _asks(Category.WATERWORKS, "water", "rising"),
    Damage.SLUICE: _asks(Category.WATERWORKS, "water", "rising"),
    Damage.OTHER_WATERWORKS: _asks(Category.WATERWORKS, "building", "rising"),
    Damage.CABLE: _asks(
        Category.UTILITIES, "", "pole power_line television_cable cctv_cable on_house"
    ),
    Damage.SUBSTATION: _asks(Category.UTILITIES, "", "transformer substation power_plant"),
    Damage.STREET_LIGHT: _asks(Category.UTILITIES, "lamps_down lamps_out", "whole_street"),
    Damage.POWER_CUT: _asks(
        Category.UTILITIES, "households", "whole_building whole_street whole_area life_support"
    ),
    Damage.PHONES_CUT: _asks(
        Category.UTILITIES, "households", "whole_building whole_street whole_area"
    ),
    Damage.WATER_CUT: _asks(
        Category.UTILITIES, "households", "whole_building whole_street whole_area"
    ),
    Damage.WATER_LEAK: _asks(
        Category.UTILITIES, "", "road_surface pipe manhole burst hydrant meter"
    ),
    Damage.GAS: _asks(Category.UTILITIES, "households", "gas_pipe gas_smell"),
    Damage.TRAFFIC_LIGHT: _asks(Category.UTILITIES, "lamps_down lamps_out", "whole_street"),
    Damage.CRASH: _asks(Category.TRAFFIC, "", "scooter car lorry bus trailer pedestrian burning"),
    Damage.AIRCRAFT: _asks(Category.TRAFFIC, "", "on_airfield off_airfield burning"),
    Damage.SHIPWRECK: _asks(Category.TRAFFIC, "water", "burning taking_water hull"),
    Damage.BUILDING_FIRE: _asks(Category.FIRE, "floor", "smoke flames spread"),
    Damage.HAZMAT_FIRE: _asks(Category.FIRE, "substance", "smoke flames may_spread"),
    Damage.FACTORY_FIRE: _asks(Category.FIRE, "building floor", "smoke flames spread"),
    Damage.VEHICLE_FIRE: _asks(Category.FIRE, "", "vehicle vessel"),
    Damage.OTHER_FIRE: _asks(Category.FIRE),
    Damage.IN_WATER: _asks(Category.OTHER, "water", "sewer drain pool"),
    Damage.MEDICAL: _asks(Category.OTHER, "", "ohca bleeding breathless unconscious fever"),
    Damage.SPATE: _asks(Category.OTHER, "water"),
    Damage.EVACUATION: _asks(Category.OTHER, "building immobile"),
    Damage.OTHER: _asks(Category.OTHER),
}


_NAMED = {word.lower(): ASKS[each].category for each in Damage for word in each.label}
_WORDS = {
    category: re.compile(words)
    for category, words in {
        Category.TREE: r"路樹|樹木|樹倒|倒樹|斷枝|\btrees?\b",
        Category.SIGNBOARD: r"招牌|廣告|看板|\b(sign|bill)boards?\b",
        Category.ROAD: r"坑洞|路基|(路面|道路|隧道).{0,2}[塌陷損坍]|\b(pot|sink)holes?\b",
        Category.BRIDGE: r"橋[梁樑墩]|斷橋|\bbridges?\b",
        Category.RAIL: r"鐵路|高鐵|捷運|出軌|\b(rail|derail|metro)",
        Category.FLOOD: r"[積淹]水|水災|\bflood",
        Category.LANDSLIDE: r"土石|山崩|走山|\b(land|mud)slide",
        Category.BUILDING: r"(建物|建築物?|房屋|圍[牆籬]).{0,3}[倒塌毀損]|\bbuilding (coll|dam)",
        Category.WATERWORKS: r"堤防|抽水站|閘門|水利設施|\blevee",
        Category.UTILITIES: r"停[電水話]|[漏無]水|路燈|號誌|電[線桿力]|纜線|瓦斯|民生|基礎設施"
        r"|\b(power|outage|gas leak|street ?light)",
        Category.TRAFFIC: r"車禍|交通事故|\b(traffic accident|collision|crash)",
        Category.FIRE: r"火[災警]|失火|\bfire\b",
        Category.POLLUTION: r"[汙污]染|\bpollution",
    }.items()
}


def category_in(text: str) -> Category | None:
    """Returns the category that another office's name for some damage means, if only one fits."""
    words = text.lower()
    found = [category for category, pattern in _WORDS.items() if pattern.search(words)]
    return _NAMED.get(words) or (found[0] if len(found) == 1 else None)
