"""The demo's story. The building, the people, the firms and every figure are fictional."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from dashboard.demo.cast import CARE, COMMANDER, DESK, PLANNING, RESCUE, SUPPLY, WORKS, Step, played
from forms.fields.kinds import Json
from state.roles import Actor, Role

NAME = "松江社區大樓倒塌（虛構）"
AGE = timedelta(hours=20, minutes=12)


def story(onset: datetime) -> list[Step]:
    def at(minute: int) -> str:
        return (onset + timedelta(minutes=minute)).isoformat()

    opening = {
        "name": NAME,
        "category": "建築物倒塌",
        "place": "臺北市中山區演練路 100 號",
        "drill": True,
        "onset_at": at(0),
        "reported_at": at(2),
        "arrived_at": at(8),
    }
    steps = [Step(25, PLANNING, "incident.open", opening)]
    steps += [*_units(), *_organisation(at), *_assessment(), *_sites(at)]
    steps += [*_reports(), *_meetings()]
    steps += [Step(minute, actor, "log.add", data) for minute, actor, data in _LOG]
    steps.append(Step(45, PLANNING, "log.flag", {"entry": "3"}))
    for minute, actor, work, resource, need, have, due, more in _NEEDS:
        row = {"group": actor.group, "work": work, "resource": resource, "need": need, "have": have}
        steps.append(Step(minute, actor, "need.set", row | {"report_at": due and at(due)} | more))
    for index, (minute, actor, deadline, statuses, task) in enumerate(_TASKS):
        data = task | {"group": actor.group, "leader": actor.name, "deadline": at(deadline)}
        steps.append(Step(minute, actor, "assignment.add", data, f"task-{index}"))
        for when, status in statuses.items():
            change = {"entry": f"task-{index}", "status": status}
            steps.append(Step(when, actor, "assignment.edit", change))
    return steps


def _phone(index: int) -> str:
    return f"0900-000-{index:03}"


# minute, unit, function, leader, people, resources, standby place, call sign
_UNITS = [
    (27, "臺北市政府消防局", "fire_rescue", "張○豪", 146, {"消防車": 24, "救護車": 12, "雲梯車": 3, "生命探測器": 4}, "東側路口", "北搜 01"),
    (34, "臺北市政府警察局中山分局", "security", "劉○強", 58, {"巡邏車": 11}, "封鎖線", "中山 02"),
    (41, "臺北市政府衛生局", "medical", "黃○芬", 24, {"救護車": 4}, "緊急醫療區", "醫療 01"),
    (52, "中山區公所", "support", "吳○慧", 19, {"貨車": 2, "發電機": 4}, "後勤區", "後勤 01"),
    (66, "臺北市政府工務局", "repair", "李○宏", 32, {"挖土機": 3, "吊車": 1}, "機具停駐區", "工務 01"),
    (75, "臺北市政府社會局", "family_services", "蔡○君", 16, {}, "家屬休息區", "社會 01"),
    (88, "臺北市政府環保局", "sanitation", "許○文", 14, {"灑水車": 2}, "除汙區", "環保 01"),
    (120, "新北市政府消防局特搜大隊", None, "鄭○傑", 42, {"救助器材車": 5, "搜救犬": 3, "生命探測器": 2}, "北側公園", "新北 01"),
    (150, "臺北市政府民政局", "shelter", "謝○玲", 12, {"巴士": 2}, "收容所", "民政 01"),
    (190, "內政部消防署特種搜救隊", None, "洪○偉", 28, {"救助器材車": 4, "搜救犬": 2}, "北側公園", "特搜 01"),
    (260, "臺北市政府產業局", "utilities", "郭○安", 9, {"工程車": 2}, "南側巷口", "產業 01"),
    (775, "桃園市政府消防局特搜隊", None, "曾○翔", 30, {"救助器材車": 4, "救護車": 1}, "北側公園", "桃園 01"),
]  # fmt: skip
_PRIVATE_UNITS = [
    (170, "示範民間救難協會", None, "邱○德", 26, {"廂型車": 4, "發電機": 2}, "待命修整區", "民救 01"),
    (230, "示範志工服務隊", "volunteers", "周○美", 35, {"貨車": 1}, "物資集結區", "志工 01"),
    (1105, "示範重機工程行", None, "賴○發", 6, {"挖土機": 1, "吊車": 1}, "機具停駐區", "重機 01"),
]  # fmt: skip


def _units() -> Iterator[Step]:
    listed = [("public", unit) for unit in _UNITS] + [("private", unit) for unit in _PRIVATE_UNITS]
    for index, (sector, unit) in enumerate(listed):
        minute, name, function, leader, people, resources, standby, call_sign = unit
        data = {
            "name": name,
            "sector": sector,
            "function": function,
            "leader": leader,
            "people": people,
            "resources": [{"name": kind, "count": count} for kind, count in resources.items()],
            "standby": standby,
            "phone": _phone(index + 1),
            "call_sign": call_sign,
        }
        yield Step(minute, DESK, "unit.check_in", data, f"unit-{index}")
    yield Step(800, DESK, "unit.leave", {"entry": "unit-7"})
    yield Step(1140, DESK, "unit.return", {"entry": "unit-7"})
    yield Step(1170, DESK, "unit.leave", {"entry": "unit-6"})
    team = {"name": "示範搜救犬協會", "sector": "private", "people": 8, "leader": "葉○青"}
    dogs = {"resources": [{"name": "搜救犬", "count": 2}], "phone": _phone(40)}
    yield Step(1207, played("", Role.ARRIVING), "arrival.submit", team | dogs)


def _organisation(at: Callable[[int], str]) -> Iterator[Step]:
    holders = [
        ("commander", "消防局", "王○明", "指揮 01"),
        ("deputy", "都發局", "楊○成", "指揮 02"),
        ("liaison", "消防局", "何○儀", "指揮 03"),
        ("press_officer", "秘書處", "高○琪", ""),
        ("staff", "消防局", "林○華", "計畫 01"),
        ("media", "秘書處", "羅○欣", ""),
    ]
    for index, (seat, agency, name, radio) in enumerate(holders):
        holder = {"agency": agency, "name": name, "phone": _phone(20 + index), "radio": radio}
        yield Step(28 + 6 * index, PLANNING, "seat.assign", {"seat": seat, **holder})
    for minute, seat in (
        (100, "shelter"),
        (101, "utilities"),
        (180, "volunteers"),
        (1150, "military"),
    ):
        yield Step(minute, COMMANDER, "seat.call_in", {"seat": seat})
    yield Step(26, PLANNING, "seat.notify", {"expected_at": at(70)})
    channels = {"command": 1, "emergency_services": 3, "engineering": 4, "humanitarian": 5}
    plan = {name: f"頻道 {number}" for name, number in channels.items()}
    distress = {"others": [{"use": "緊急呼叫", "channel": "頻道 9"}]}
    yield Step(31, PLANNING, "radio_plan.set", plan | distress)
    for minute, actor, seat, item in (
        (52, PLANNING, "staff", "systems"),
        (160, RESCUE, "fire_rescue", "outside_teams"),
        (240, PLANNING, "staff", "visitors"),
    ):
        yield Step(minute, actor, "responsibility.tick", {"seat": seat, "item": item})


def _assessment() -> Iterator[Step]:
    scene = {
        "position": "社區 A 棟及相鄰 B 棟",
        "extent": "約 40 × 25 公尺",
        "condition": "A 棟 1 至 3 樓壓潰並向東傾斜；B 棟外牆剝落、樑柱開裂。",
        "object_name": "松江社區（虛構）",
        "use": "集合住宅，1 樓店舖",
        "contact": "蘇○雄",
        "contact_sex": "male",
        "contact_phone": _phone(30),
        "agencies": "建管處、瓦斯公司、電力公司",
        "trapped_place": "A 棟 2 樓東側 4 人、3 樓樓梯間 5 人",
    }
    plan = {
        "objectives": "一、入夜前救出 A 棟 2 樓已接觸的 4 人。\n二、完成東側支撐，防止二次倒塌。",
        "tactics": "東西兩側同時開孔，每 2 小時靜音偵測一次；支撐完成前重機具不進入東側。",
    }
    weather = {"wind": "ne", "wind_force": 3, "sky": "陰", "humidity": 82}
    expert = {"name": "江○平", "category": "建築物倒塌", "title": "結構技師", "phone": _phone(31)}
    yield Step(45, PLANNING, "assessment.set", scene)
    yield Step(46, PLANNING, "weather.set", weather)
    yield Step(47, PLANNING, "hazards.set", {"hazards": ["gas_leak", "fall", "collapse"]})
    yield Step(140, PLANNING, "expert.add", expert)
    yield Step(745, PLANNING, "plan.set", plan)
    risks = [
        ("gas_leak", "地下管線破裂，遇火花可能引燃。", "關閉區域閥門，每 30 分鐘量測濃度。"),
        ("fall", "樓板傾斜，開口多。", "高處作業一律繫確保繩，開口加護欄。"),
        ("collapse", "A 棟持續傾斜，餘震可能再塌。", "架設傾斜儀，位移超過 5 mm 即撤離。"),
    ]
    for hazard, harm, advice in risks:
        yield Step(
            58, PLANNING, "hazard.assess", {"hazard": hazard, "harm": harm, "advice": advice}
        )
    hazards = ["gas_leak", "electric_shock", "fall", "collapse"]
    yield Step(1192, PLANNING, "hazards.set", {"hazards": hazards})


def _sites(at: Callable[[int], str]) -> Iterator[Step]:
    common = {"category": "建築物倒塌", "object_kind": "鋼筋混凝土大樓", "use": "集合住宅"}
    first = {"place": "A 棟", "condition": "1 至 3 樓壓潰", "households": 48, "people": 132}
    second = {"place": "B 棟", "condition": "樑柱開裂，已全數疏散", "households": 36, "people": 98}
    first |= {"floors_above": 12, "floors_below": 1, "impacts": ["collapse", "road", "power"]}
    second |= {"floors_above": 9, "floors_below": 1, "impacts": ["power", "water"]}
    first |= {"position": "社區東側", "extent": "約 25 × 20 公尺", "object_name": "松江社區 A 棟"}
    second |= {"position": "社區西側", "extent": "全棟", "object_name": "松江社區 B 棟"}
    times = {"reported_at": at(2), "arrived_at": at(8)}
    for index, site in enumerate((first, second)):
        yield Step(50 + index, PLANNING, "site.add", common | site | times, f"site-{index}")
        yield Step(56, PLANNING, "form.sign", {"form": 3, "site": f"site-{index}"})


def _reports() -> Iterator[Step]:
    names = ("dead", "missing", "injured", "hospitalised", "trapped", "contacted", "rescued")
    tolls = {
        60: (0, 21, 12, 9, 30, 6, 14),
        300: (1, 12, 24, 21, 19, 7, 33),
        700: (3, 7, 29, 25, 12, 5, 43),
        1180: (2, 5, 31, 27, 9, 4, 48),
    }
    for minute, figures in tolls.items():
        toll: Json = dict(zip(names, figures, strict=True))
        toll |= {"evacuated": min(minute, 210), "sheltered": min(minute // 4, 96)}
        toll |= {"reason": "醫院核對，1 名重複計算"} if minute == 1180 else {}
        yield Step(minute, PLANNING, "toll.set", toll)
    briefing = {
        "structure": "地上 12 層、地下 1 層，鋼筋混凝土造集合住宅。",
        "situation": "A 棟低樓層壓潰，災情未再擴大。瓦斯已遮斷，地下室積水約 40 公分。",
        "progress": "B 棟已全數疏散，A 棟搜索中。",
        "problems": "夜間可能降雨；東側支撐鋼材不足。",
        "precautions": "預置抽水機與帆布，已向工務局請求鋼材。",
    }
    progress = "A 棟 4 樓以上已搜索完畢。\n2 樓東側已接觸 4 人，持續供水供氧，開孔完成約七成。"
    yield Step(62, PLANNING, "briefing.set", briefing)
    yield Step(1185, PLANNING, "briefing.set", {"progress": progress})
    yield Step(70, PLANNING, "form.sign", {"form": 1})
    for form in range(1, 7):
        yield Step(701 + form, PLANNING, "form.sign", {"form": form})


def _meetings() -> Iterator[Step]:
    held = [
        (1, "decision", 85, 25),
        (1, "groups", 145, 20),
        (1, "preparation", 690, 20),
        (2, "decision", 720, 30),
        (2, "groups", 780, 20),
    ]
    for period, kind, start, length in held:
        yield Step(start, PLANNING, "meeting.start", {"period": period, "kind": kind})
        yield Step(start + length, PLANNING, "meeting.end", {"period": period, "kind": kind})


_LOG: list[tuple[int, Actor, Json]] = [
    (40, RESCUE, {"text": "劃定警戒區，演練路雙向封閉。"}),
    (95, WORKS, {"text": "瓦斯區域閥門關閉，濃度降至安全值。", "key": True}),
    (410, RESCUE, {"text": "A 棟 5 樓救出一家三口，意識清楚。", "key": True}),
    (760, CARE, {"text": "向家屬說明搜救進度，約 60 人出席。"}),
    (1010, RESCUE, {"text": "2 樓東側偵測到敲擊聲，確認 4 人生還。", "key": True}),
    (1196, WORKS, {"text": "地下室積水處發現裸露電纜，已拉封鎖線。"}),
    (1204, SUPPLY, {"text": "餐盒 500 份送達待命修整區。"}),
    (1210, RESCUE, {"text": "2 樓開孔剩最後一層樓板，改用手動工具。"}),
]

# minute, lead, work item, resource, need, have, minute due, other fields
_NEEDS: list[tuple[int, Actor, str, str, int, int, int | None, Json]] = [
    (790, RESCUE, "A 棟人命搜救", "人力", 220, 200, 1380, {"leader": "張○豪", "report_place": "北側公園"}),
    (791, RESCUE, "A 棟人命搜救", "生命探測器", 6, 6, None, {"leader": "張○豪"}),
    (792, RESCUE, "A 棟人命搜救", "搜救犬", 8, 5, 1320, {"leader": "張○豪", "report_place": "北側公園"}),
    (795, WORKS, "東側支撐", "吊車", 3, 2, 1290, {"special": "200 噸級", "provider": "工務局", "report_place": "機具停駐區"}),
    (796, WORKS, "瓦礫清運", "挖土機", 4, 4, None, {"leader": "李○宏"}),
    (798, CARE, "傷患後送", "救護車", 10, 12, None, {"leader": "黃○芬"}),
    (1100, SUPPLY, "夜間照明", "發電機", 10, 7, 1350, {"report_place": "後勤區"}),
]  # fmt: skip

# minute, lead, minute due, changes of status, fields
_TASKS: list[tuple[int, Actor, int, dict[int, str], Json]] = [
    (150, RESCUE, 600, {155: "under_way", 560: "done"}, {"work": "A 棟 4 樓以上逐戶搜索"}),
    (152, WORKS, 1180, {160: "under_way"}, {"work": "A 棟東側架設支撐", "function": "repair", "unit": "工務局", "notes": "位移超過 5 mm 立即鳴笛撤離。"}),
    (785, RESCUE, 1330, {790: "under_way"}, {
        "work": "A 棟 2 樓東側開孔救援", "function": "fire_rescue", "unit": "消防局", "phone": _phone(1),
        "notes": "每組作業 40 分鐘輪替。",
        "resources": [{"name": "特搜第一分隊", "leader": "彭○凱", "people": 12, "report_place": "東側路口", "supplies": "切割器、頂舉袋"}],
        "contacts": [{"name": "醫療救護／黃○芬", "phone": _phone(3), "radio": "頻道 5"}],
    }),
    (786, RESCUE, 1420, {}, {"work": "3 樓樓梯間聲波偵測", "function": "fire_rescue", "unit": "消防署特搜隊"}),
    (788, CARE, 1300, {800: "under_way"}, {"work": "核對住戶與失蹤名單", "function": "family_services", "unit": "社會局"}),
    (789, CARE, 1000, {795: "under_way", 960: "done"}, {"work": "開設第二收容所", "function": "shelter", "unit": "民政局"}),
    (1101, SUPPLY, 1380, {}, {"work": "增設夜間照明", "function": "support", "unit": "中山區公所"}),
]  # fmt: skip
