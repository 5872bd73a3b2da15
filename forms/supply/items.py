"""The catalogue's standard items, by class."""

# Name, English name, aliases, capability types and support functions. The selection is ours.
ITEMS = {
    "people": (
        ("人力", "People", "", "", (7,)),
        ("搜救隊", "Search and rescue team", "特搜隊", "Light、Medium、Heavy", (9,)),
        ("搜救犬", "Search dog", "救難犬", "", (9,)),
        ("救護技術員", "EMT", "", "EMT-1、EMT-2、EMT-P", (8,)),
        ("結構技師", "Structural engineer", "", "", (3, 9)),
        ("通譯", "Interpreter", "翻譯", "", (15,)),
    ),
    "supplies": (
        ("飲用水", "Drinking water", "礦泉水、瓶裝水", "", (6, 7)),
        ("餐盒", "Meal", "便當", "", (6, 7)),
        ("毛毯", "Blanket", "毯子", "", (6,)),
        ("砂包", "Sandbag", "沙包", "", (3,)),
        ("柴油", "Diesel", "", "", (7, 12)),
        ("支撐材", "Shoring", "角材", "", (3, 9)),
    ),
    "sites": (
        ("收容所", "Shelter", "避難收容處所", "", (6,)),
        ("直升機起降場", "Helipad", "停機坪", "50×50 m、100×100 m", (1,)),
        ("物資集散點", "Supply depot", "", "", (7,)),
    ),
    "vehicles": (
        ("消防車", "Fire engine", "", "", (4,)),
        ("救護車", "Ambulance", "", "BLS、ALS", (8,)),
        ("雲梯車", "Ladder truck", "", "30 m、50 m", (4, 9)),
        ("救助器材車", "Rescue truck", "", "", (9,)),
        ("傾卸車", "Dump truck", "砂石車", "15 t、35 t", (1, 3)),
        ("大客車", "Bus", "遊覽車", "", (1, 6)),
        ("通訊車", "Communications vehicle", "", "", (2,)),
        ("橡皮艇", "Inflatable boat", "", "", (9,)),
    ),
    "equipment": (
        ("挖土機", "Excavator", "怪手、挖掘機", "PC120、PC200、PC300", (3, 9)),
        ("吊車", "Crane", "起重機", "25 t、45 t、120 t、400 t", (3, 9)),
        ("鏟裝機", "Skid loader", "山貓、小山貓", "", (3,)),
        ("破碎機", "Breaker", "", "", (3, 9)),
        ("生命探測器", "Life detector", "生命探測儀", "", (9,)),
        ("抽水機", "Pump", "抽水泵", "3″、6″、12″", (3,)),
        ("發電機", "Generator", "", "5 kW、50 kW", (7, 12)),
        ("照明燈", "Floodlight", "", "", (7, 9)),
        ("氣體偵測器", "Gas detector", "", "", (10,)),
        ("衛星電話", "Satellite phone", "", "", (2,)),
        ("流動廁所", "Portable toilet", "", "", (6, 7)),
    ),
}
