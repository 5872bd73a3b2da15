"""Every fact that some type of damage asks for, and the description that they make."""

import re
from typing import Annotated

from forms.fields import Count, Labelled, Lang, Line, Record, Text, Ticks
from forms.fields.measures import METRES, Measure


class Sign(Labelled):
    STREET_TREE = "street_tree", "行道樹", "Street tree"
    PARK_TREE = "park_tree", "公園樹", "Park tree"
    BRANCHES = "branches", "斷枝", "Broken branches"
    BLOCKS_LANE = "blocks_lane", "佔據巷弄", "Blocks an alley"
    BLOCKS_PAVEMENT = "blocks_pavement", "佔據人行道", "Blocks the pavement"
    BLOCKS_ROAD = "blocks_road", "佔據道路", "Blocks the road"
    ON_POWER_LINE = "on_power_line", "壓倒供電線路（桿）", "On a power line"
    ON_HOUSE = "on_house", "壓損房屋", "On a house"
    ROAD_CUT = "road_cut", "交通中斷", "Road cut"
    ONE_LANE = "one_lane", "僅能單線通車", "One lane open"
    SLOPE = "slope", "邊坡坍方", "Slope failure"
    ROCKFALL = "rockfall", "落石", "Rockfall"
    WASHOUT = "washout", "路基流失", "Washout"
    POTHOLE = "pothole", "坑洞凹陷", "Sinkhole"
    HIGH_SPEED_RAIL = "high_speed_rail", "高鐵", "High-speed rail"
    RAILWAY = "railway", "臺鐵", "Taiwan Railway"
    SHUTTLE = "shuttle", "派車接駁", "Shuttle buses running"
    HOUSE = "house", "房屋", "Houses"
    BASEMENT = "basement", "地下室", "Basements"
    SPREADING = "spreading", "持續擴大中", "Spreading"
    RECEDING = "receding", "消退中", "Receding"
    PASSABLE = "passable", "尚可通行", "Still passable"
    IMPASSABLE = "impassable", "無法通行", "Impassable"
    ROAD_UNDERPASS = "road_underpass", "車行地下道", "Road underpass"
    FOOT_UNDERPASS = "foot_underpass", "人行地下道", "Foot underpass"
    VIADUCT = "viaduct", "高架橋", "Viaduct"
    BRIDGE = "bridge", "橋梁", "Bridge"
    TUNNEL = "tunnel", "隧道", "Tunnel"
    BURIED = "buried", "多處房屋掩埋", "Houses buried"
    NEEDS_SHELTER = "needs_shelter", "請求收容", "Shelter needed"
    LEFT_BANK = "left_bank", "左岸", "Left bank"
    RIGHT_BANK = "right_bank", "右岸", "Right bank"
    RISING = "rising", "河水持續上漲", "River still rising"
    POLE = "pole", "電桿", "Pole"
    POWER_LINE = "power_line", "電力線", "Power line"
    TELEVISION_CABLE = "television_cable", "有線電視纜線", "Television cable"
    CCTV_CABLE = "cctv_cable", "監視器纜線", "CCTV cable"
    TRANSFORMER = "transformer", "變電箱", "Transformer"
    SUBSTATION = "substation", "變電所", "Substation"
    POWER_PLANT = "power_plant", "電廠", "Power plant"
    WHOLE_BUILDING = "whole_building", "整棟大樓", "A whole building"
    WHOLE_STREET = "whole_street", "整排巷弄", "A whole street"
    WHOLE_AREA = "whole_area", "整區", "A whole area"
    LIFE_SUPPORT = "life_support", "維生系統需要發電機", "Life support needs a generator"
    ROAD_SURFACE = "road_surface", "路面冒水", "From the road"
    PIPE = "pipe", "管線冒水", "From a pipe"
    MANHOLE = "manhole", "人孔冒水", "From a manhole"
    BURST = "burst", "水管破裂", "Burst main"
    HYDRANT = "hydrant", "消防栓斷裂", "Broken hydrant"
    METER = "meter", "水表脫落", "Meter come off"
    GAS_PIPE = "gas_pipe", "管線毀損", "Damaged pipe"
    GAS_SMELL = "gas_smell", "瓦斯味很濃", "Strong smell of gas"
    SCOOTER = "scooter", "機車", "Scooter"
    CAR = "car", "汽車", "Car"
    LORRY = "lorry", "貨車", "Lorry"
    BUS = "bus", "公車", "Bus"
    TRAILER = "trailer", "聯結車", "Articulated lorry"
    PEDESTRIAN = "pedestrian", "行人", "Pedestrian"
    BURNING = "burning", "起火燃燒", "On fire"
    ON_AIRFIELD = "on_airfield", "場內", "On the airfield"
    OFF_AIRFIELD = "off_airfield", "場外", "Off the airfield"
    TAKING_WATER = "taking_water", "船艇進水", "Taking on water"
    HULL = "hull", "船艇受損", "Vessel damaged"
    SMOKE = "smoke", "大量濃煙", "Heavy smoke"
    FLAMES = "flames", "火舌竄出", "Flames showing"
    SPREAD = "spread", "延燒鄰棟", "Spread next door"
    MAY_SPREAD = "may_spread", "有延燒之虞", "May spread"
    VEHICLE = "vehicle", "車輛", "Vehicle"
    VESSEL = "vessel", "船艇", "Vessel"
    SEWER = "sewer", "下水道", "Sewer"
    DRAIN = "drain", "排水溝", "Drain"
    POOL = "pool", "游泳池", "Swimming pool"
    OHCA = "ohca", "OHCA", "Cardiac arrest"
    BLEEDING = "bleeding", "大量出血", "Heavy bleeding"
    BREATHLESS = "breathless", "呼吸急促", "Short of breath"
    UNCONSCIOUS = "unconscious", "昏迷", "Unconscious"
    FEVER = "fever", "發燒", "Fever"


def _with_unit(label: str, value: str) -> str:
    """Puts a value between a label's name and its unit: 長（公尺） and 4 make 長 4 公尺."""
    name, unit, *_ = *re.split(r" ?[（(）)]", label), ""
    return f"{name} {value} {unit}".strip()


class Facts(Record):
    signs: Annotated[tuple[Sign, ...], Ticks("狀況", "What you see", of=Sign)] = ()
    water: Annotated[str, Line("河川或水域", "River or water", limit=60)] = ""
    building: Annotated[str, Line("建物或設施名稱", "Building or facility", limit=60)] = ""
    train: Annotated[str, Line("路線與車次", "Line and train", limit=60)] = ""
    substance: Annotated[str, Line("危險物品名稱", "Substance", limit=60)] = ""
    fallen: Annotated[int | None, Count("全倒（株）", "Trees down")] = None
    leaning: Annotated[int | None, Count("半倒（株）", "Trees leaning")] = None
    length: Annotated[float | None, Measure("長（公尺）", "Length (m)", units=METRES)] = None
    width: Annotated[float | None, Measure("寬（公尺）", "Width (m)", units=METRES)] = None
    depth: Annotated[
        float | None, Measure("高或深（公尺）", "Height or depth (m)", units=METRES)
    ] = None
    above: Annotated[float | None, Measure("離地（公尺）", "Above ground (m)", units=METRES)] = None
    rock: Annotated[
        float | None, Measure("落石大小（公分）", "Size of rocks (cm)", units=("公分", "cm"))
    ] = None
    clearance: Annotated[
        float | None, Measure("水位距橋面（公尺）", "Water below the deck (m)", units=METRES)
    ] = None
    breach: Annotated[float | None, Measure("坍塌（公尺）", "Collapsed (m)", units=METRES)] = None
    floor: Annotated[int | None, Count("樓層", "Floor")] = None
    lanes: Annotated[int | None, Count("影響線道數", "Lanes affected")] = None
    piers: Annotated[int | None, Count("沖刷橋墩（根）", "Piers scoured")] = None
    in_water: Annotated[int | None, Count("落水車輛（輛）", "Vehicles in the water")] = None
    buildings: Annotated[int | None, Count("棟數", "Buildings")] = None
    lamps_down: Annotated[int | None, Count("傾倒（盞）", "Lights down")] = None
    lamps_out: Annotated[int | None, Count("失明（盞）", "Lights out")] = None
    immobile: Annotated[int | None, Count("行動不便（人）", "People who cannot walk")] = None

    def in_words(self, lang: Lang) -> str:
        given = {name: self.show(name, lang) for name in Facts.declared()}
        pieces = (
            shown if name == "signs" else _with_unit(self.label(name).to(lang), shown)
            for name, shown in given.items()
            if shown
        )
        return Text("；", "; ").to(lang).join(pieces)
