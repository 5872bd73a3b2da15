"""One example of every command. Each changes the incident that `Site.furnish` sets up.

`allowed` is written out by hand, so that a command opened to the wrong role fails a test.
"""

import hashlib
from dataclasses import dataclass, field

from dashboard.exchange.pictures import read_picture
from forms.fields import Line
from state.command import COMMANDS
from state.plain_list import PLAIN_LISTS
from tests.kit.ground import at, photo, square
from tests.kit.samples import required_values, sample

PHONE = "0912-345-678"

COMMAND = ("planning", "commander")
SECTIONS = (*COMMAND, "lead")
DESK = (*COMMAND, "check_in")
STAFF = (*SECTIONS, "check_in")
READERS = (*STAFF, "wall", "eoc", "controller")
CONTROL = ("controller",)
# Details of the casualty in `FURNISHING`, which only the care roles may see.
PERSONAL = {"tag": "TAG-77", "name": "歐陽測試", "condition": "左腿骨折", "nationality": "冰島"}
RESCUER = "南宮測試"  # a member of a crew in `FURNISHING`, whom only staff may see
PICTURE = read_picture(photo())
PICTURE_ID = hashlib.sha256(PICTURE.body).hexdigest()


@dataclass(frozen=True)
class Example:
    allowed: tuple
    data: dict = field(default_factory=dict)


_NEED = {"group": "engineering", "work": "清運", "resource": "挖土機"}
_DUTY = {
    "seat": "staff",
    "name": "潘○傑",
    "starts_at": "2099/1/1 2000",
    "ends_at": "2099/1/1 2300",
    "phone": PHONE,
}
_CASE = {"type": "fallen_tree", "place": "中山區示範路 9 號", "position": at(300, 0), "injured": 1}
_HERE = {"district": "中山區"}
# For each list, the data of one row and an edit to that row.
_LISTS = {
    "place": ({"name": "示範地下道", "kind": "danger", "position": at(400, 0), "phone": PHONE}, {"capacity": 9}),
    "stock": ({"name": "抽水機", "count": 2, "phone": PHONE}, {"count": 3}),
    "reporter": ({"name": "簡○文", "line": "civil", "phone": PHONE}, {"title": "里長"}),
    "danger_area": (_HERE | {"place": "河濱", "terrain": "river"}, {"lifted": True}),
    "evacuation": (_HERE | {"place": "C 棟", "actual": 20}, {"actual": 25}),
    "shelter": (_HERE | {"name": "示範國小", "men": 3, "phone": PHONE}, {"women": 4}),
    "volunteers": (_HERE | {"service": "社工", "people": 5}, {"people": 6}),
    "flood": (_HERE | {"place": "地下室", "depth": 0.4}, {"depth": "1.5公尺"}),
    "damage_return": (_HERE | {"dead": 1}, {"dead": 9}),
    "area_return": (_HERE | {"river": 1}, {"river": 2}),
    "force_return": (_HERE | {"police": 10}, {"police": 12}),
}  # fmt: skip


def _list_examples():
    for noun, (data, change) in _LISTS.items():
        roles = COMMAND if noun.endswith("return") else SECTIONS
        another = {"district": "大同區"} if "district" in data else {"name": "另一筆"}
        yield f"{noun}.add", Example(roles, data | another)
        yield f"{noun}.edit", Example(roles, {"entry": noun} | change)
        yield f"{noun}.strike", Example(roles, {"entry": noun})


_INJECTS = [
    {"minute": 0, "title": "圍牆倒塌"},
    {"minute": 30, "title": "瓦斯外洩", "expects": "zone.add"},
    {"minute": 40, "title": "餘震", "held": True},
]
_SCENARIO = {"name": "餘震", "minutes": 60, "injects": _INJECTS}

_RESIDENT = {"status": "unconfirmed", "source": "managers", "floor": 3, "flat": "1"}
_RESIDENTS = {
    "resident": {"name": "諸葛測試", "phone": PHONE},
    "again-resident": {"name": "諸葛測試", "source": "registry"},
    "away": {"name": "上官測試"},
    "namesake": {"name": "上官測試", "floor": 4},
    "lodger": {"name": "公孫測試"},
    "again-lodger": {"name": "公孫測試", "source": "registry"},
}
_STRANGERS = {"walked-in": "司馬測試", "misspelt": "東方測試", "unrelated": "夏侯測試"}
_FLAT = {"floor": 3, "flat": "1"}

# The commands that set up the incident, as (id, role, type, data). The first writes log line 2,
# because opening the incident writes line 1.
FURNISHING = [
    ("line", "planning", "log.add", {"text": f"住戶來電 {PHONE}，找歐陽 測試"}),
    ("unit", "check_in", "unit.check_in", {"name": "工務局", "people": 9, "function": "repair", "phone": PHONE}),
    ("gone", "check_in", "unit.check_in", {"name": "環保局", "people": 4, "function": "sanitation"}),
    ("spare", "check_in", "unit.check_in", {"name": "誤填單位", "people": 1}),
    ("left", "check_in", "unit.leave", {"entry": "gone"}),
    ("team", "arriving", "arrival.submit", {"name": "示範協會", "people": 5, "phone": PHONE}),
    ("prank", "arriving", "arrival.submit", {"name": "測試"}),
    ("need", "planning", "need.set", _NEED | {"need": 3, "have": 1}),
    ("task", "planning", "assignment.add", {"group": "engineering", "work": "架設支撐", "phone": PHONE,
        "resources": [{"name": "吊車", "phone": PHONE}], "contacts": [{"name": "組長", "phone": PHONE}]}),
    ("site", "planning", "site.add", {"place": "A 棟", "contact": "蘇○雄", "contact_phone": PHONE}),
    ("gauge", "planning", "gauge.add", {"name": "東側傾斜", "unit": "°", "warn": 0.5, "stop": 1}),
    ("reading", "check_in", "gauge.read", {"entry": "gauge", "value": 0.2}),
    ("expert", "planning", "expert.add", {"name": "江○平", "phone": PHONE}),
    ("ticks", "planning", "hazards.set", {"hazards": ["collapse"]}),
    ("meeting", "planning", "meeting.start", {"period": 1, "kind": "decision"}),
    ("zone", "planning", "zone.add", {"kind": "hot", "outline": square(20)}),
    ("route", "planning", "route.add", {"kind": "cordon", "path": [at(0, 50), at(30, 50)]}),
    ("mark", "planning", "mark.add", {"kind": "post", "position": at(90, 0)}),
    ("plan", "planning", "site_plan.add", {"picture_id": PICTURE_ID, "position": at(0, 0), "width": 100}),
    ("map-file", "planning", "map_file.import", {"marks": [{"kind": "note", "name": "便道", "position": at(70, 20)}]}),
    ("photo", "check_in", "photo.attach", {"picture_id": PICTURE_ID, "to": "line", "subject_id": "2"}),
    ("crew", "planning", "crew.add", {"unit": "特搜隊", "people": 4, "minutes": 1}),
    ("resting", "planning", "crew.add", {"unit": "特搜隊", "name": "二組", "people": 3, "standby": True, "members": [{"name": RESCUER}]}),
    ("first", "planning", "toll.set", {"rescued": 1}),
    ("second", "planning", "toll.set", {"rescued": 2}),
    ("person", "planning", "casualty.add", PERSONAL | {"status": "trapped", "family": PHONE}),
    ("freed", "planning", "casualty.step", {"entry": "person", "status": "rescued"}),
    ("twin", "planning", "casualty.add", {"tag": "B2", "status": "missing"}),
    ("triplet", "planning", "casualty.add", {"tag": "B3", "status": "missing"}),
    ("joined", "planning", "casualty.merge", {"entry": "triplet", "into": "TAG-77"}),
    ("order", "commander", "order.give", {"group": "engineering", "work": "量測傾斜", "deadline": "2099/1/1"}),
    ("shift", "planning", "handover.offer", {"seat": "utilities", "name": "郭○安", "phone": PHONE, "remarks": f"歐陽 測試的家屬 {PHONE}"}),
    ("mistake", "planning", "handover.offer", {"seat": "sanitation", "name": "許○文"}),
    ("duty", "planning", "duty.add", _DUTY),
    ("report", "planning", "report.issue", {"approver": "王○明", "support": f"歐陽 測試需轉院，洽 {PHONE}"}),
    ("sent", "planning", "delivery.add", {"entry": "report", "means": "fax", "receiver": "方○誠"}),
    ("case", "planning", "case.report", _CASE | {"line": "fire", "reporter": "蘇○雄", "phone": PHONE}),
    ("assigned", "planning", "case.edit", {"entry": "case", "function": "repair"}),
    ("again", "planning", "case.report", _CASE | {"line": "police"}),
    ("thrice", "planning", "case.report", _CASE),
    *((noun, "planning", f"{noun}.add", data) for noun, (data, _) in _LISTS.items()),
    ("rain", "planning", "rain.add", {"millimetres": 45}),
    ("level", "planning", "activation.add", {"level": "two"}),
    *((id, "planning", "casualty.add", _RESIDENT | data) for id, data in _RESIDENTS.items()),
    ("marked", "planning", "casualty.mark", {"person_ids": ["away"], "status": "away", "said_by": "歐陽測試"}),
    ("housed", "planning", "casualty.shelter", {"person_ids": ["lodger"], "shelter_id": "shelter", "room": PHONE}),
    ("visit", "planning", "casualty.visit", {"person_ids": ["lodger"], "escort": "歐陽測試"}),
    ("body", "planning", "casualty.add", {"tag": "D1", "status": "dead", "counted_as": "new"}),
    ("listed", "check_in", "member.add", {"unit": "工務局", "members": "西門測試"}),
    ("distress", "planning", "alarm.raise", {"kind": "mayday", "at": "115/12/20 08:10", "lifted_at": "115/12/20 08:20"}),
    ("block", "planning", "block.add", {"floors": 5, "flats": "2"}),
    ("hospital", "planning", "hospital.add", {"name": "國泰醫院", "red": 1, "phone": PHONE}),
    ("ambulance", "planning", "ambulance.add", {"name": "中山91"}),
    ("patient", "planning", "casualty.triage", {"triage": "red", "tag": "R1"}),
    ("trip", "planning", "casualty.transport", {"person_ids": ["patient"], "ambulance_id": "ambulance", "hospital_id": "hospital"}),
    ("admitted", "planning", "casualty.add_admission", {"tag": "R1", "name": "司徒測試", "hospital": "國泰", "condition": "左腿骨折"}),
    *((id, "planning", "casualty.add_admission", {"name": name, "hospital": "國泰"}) for id, name in _STRANGERS.items()),
    ("slipped", "planning", "assignment.add", {"group": "engineering", "work": "清點器材"}),
]  # fmt: skip
# Only the device that made a slip can undo it. Each site therefore sends this for itself, whereas
# the other events of `FURNISHING` may be copied from another site.
SLIP = ("slip", "planning", "assignment.edit", {"entry": "slipped", "status": "done"})
FURNISHING.append(SLIP)
# The alarm is raised only just before the commands that need it, because it replaces the forms on
# the wall.
ALARM = ("alarm", "commander", "alarm.raise", {"kind": "stop_work"})
_NEED_ALARM = ("alarm.receive", "alarm.answer", "alarm.hush", "alarm.lift", "crew.answer")
_DRILL = [
    ("drill", "planning", "incident.set", {"drill": True}),
    ("script", "controller", "drill.load", _SCENARIO),
    ("begin", "controller", "drill.pace", {"speed": 1}),
]
# `Site.furnish` imports this as places, with the id "file". It is not in `FURNISHING` because only
# the import route can take a file.
FILE = "名稱,類別\n示範醫院,醫院\n".encode()
_IDENTIFIED = {"entry": "body", "name": "皇甫測試", "identified_by": f"歐陽測試 {PHONE}"}
JUST_BEFORE = {type: [ALARM] for type in _NEED_ALARM} | {
    "incident.reopen": [("closed", "commander", "incident.close", {"despite": "anything"})],
    "alarm.strike": [
        ALARM,
        ("lifted", "commander", "alarm.lift", {"entry": "alarm", "anyway": True}),
    ],
    "case.part": [("folded", "planning", "case.merge", {"entry": "again", "of": "case"})],
    "site.count": [("elsewhere", "planning", "site.add", {"place": "河對岸"})],
    "casualty.answer": [
        ("reported", "planning", "toll.set", {"trapped": 9}),
        ("brought", "planning", "casualty.add", {"tag": "C9", "status": "hospital"}),
    ],
    "casualty.release": [("named", "planning", "casualty.identify", _IDENTIFIED)],
    "drill.load": _DRILL[:1],
    "drill.pace": _DRILL[:2],
    **dict.fromkeys(("drill.end", "drill.score", "drill.set", "inject.answer"), _DRILL),
    **{f"inject.{each}": _DRILL for each in ("add", "edit", "hold", "resume", "release", "remove")},
}
_FREED = 1 + [step[0] for step in FURNISHING].index("freed") + 1  # the number of its event

# The examples are in an order in which they can also be sent one after another.
EXAMPLES = {
    # Tests send an example as its first or last role, and only planning's device made this slip.
    "command.undo": Example((*STAFF, "planning"), {"command_id": "slip"}),
    "incident.set": Example(COMMAND, {"place": "中山區", "drill": True}),
    "times.set": Example(COMMAND, {"controlled_at": "now"}),
    "weather.set": Example(COMMAND, {"wind": "ne", "humidity": "80%"}),
    "toll.set": Example(COMMAND, {"dead": 1, "trapped": 9, "reason": f"電洽 {PHONE}"}),
    "briefing.set": Example(COMMAND, {"progress": "搜索中"}),
    "assessment.set": Example(COMMAND, {"extent": "全棟", "contact": "蘇○雄", "contact_phone": PHONE}),
    "plan.set": Example(COMMAND, {"objectives": "救出受困者"}),
    "expert.add": Example(COMMAND, {"name": "方○文", "phone": PHONE}),
    "expert.edit": Example(COMMAND, {"entry": "expert", "title": "技師"}),
    "expert.strike": Example(COMMAND, {"entry": "expert"}),
    "gauge.add": Example(SECTIONS, {"name": "西側裂縫", "kind": "crack", "warn": 3, "stop": 5}),
    "gauge.read": Example(STAFF, {"entry": "gauge", "value": "１.２度"}),
    "gauge.review": Example(SECTIONS, {"entry": "gauge"}),
    "gauge.edit": Example(SECTIONS, {"entry": "gauge", "stop": 2}),
    "reading.edit": Example(STAFF, {"entry": "reading", "value": 0.3}),
    "reading.strike": Example(STAFF, {"entry": "reading"}),
    "gauge.strike": Example(SECTIONS, {"entry": "gauge"}),
    "site.add": Example(COMMAND, {"place": "B 棟", "impacts": ["road"]}),
    "site.count": Example(COMMAND, {"entry": "site", "trapped": 2}),
    "site.take_earlier": Example(COMMAND, {"entry": "site"}),
    "casualty.move": Example(COMMAND, {"person_ids": ["resident"], "site_id": "site"}),
    "site.edit": Example(COMMAND, {"entry": "site", "households": 40}),
    "site.strike": Example(COMMAND, {"entry": "site"}),
    "hazard.assess": Example(COMMAND, {"hazard": "collapse", "harm": "再塌", "advice": "監測"}),
    "hazards.set": Example(COMMAND, {"hazards": ["collapse", "fall"]}),
    "hazard_remarks.set": Example(COMMAND, {"remarks": "每小時複查"}),
    "seat.assign": Example(STAFF, {"seat": "transport", "name": "宋○光", "phone": PHONE}),
    "seat.call_in": Example(COMMAND, {"seat": "military"}),
    "seat.notify": Example(COMMAND, {"expected_at": "2099/1/1 1420", "seats": ["security"]}),
    "seat.take": Example(SECTIONS, {"seat": "utilities", "name": "簡○安", "phone": PHONE}),
    "responsibility.tick": Example(SECTIONS, {"seat": "repair", "item": "assessors"}),
    "radio_plan.set": Example(COMMAND, {"command": "CH1", "others": [{"use": "備援", "channel": PHONE}]}),
    "seat.stand_down": Example(COMMAND, {"seat": "media"}),
    "need.set": Example(SECTIONS, _NEED | {"resource": "吊車", "need": 2, "have": 0}),
    "need.request": Example(SECTIONS, _NEED | {"resource": "發電機", "need": 2}),
    "need.edit": Example(SECTIONS, {"entry": "need", "have": 2}),
    "need.strike": Example(SECTIONS, {"entry": "need"}),
    "assignment.add": Example(SECTIONS, {"group": "engineering", "work": "清除瓦礫"}),
    "assignment.edit": Example(SECTIONS, {"entry": "task", "status": "under_way"}),
    "assignment.strike": Example(SECTIONS, {"entry": "task"}),
    "unit.check_in": Example(DESK, {"name": "消防局", "people": 30, "phone": PHONE, "resources": [{"name": "消防車", "count": 6}]}),
    "unit.edit": Example(STAFF, {"entry": "unit", "people": 12}),
    "unit.relieve": Example(STAFF, {"entry": "unit", "fresh_people": 4}),
    "unit.leave": Example(STAFF, {"entry": "unit"}),
    "unit.return": Example(STAFF, {"entry": "gone"}),
    "unit.strike": Example(DESK, {"entry": "spare"}),
    "arrival.submit": Example(("arriving",), {"name": "示範志工隊", "phone": PHONE}),
    "arrival.confirm": Example(DESK, {"entry": "team", "standby": "公園"}),
    "arrival.reject": Example(DESK, {"entry": "prank"}),
    "log.add": Example(STAFF, {"text": "開始搜索"}),
    "log.correct": Example(COMMAND, {"entry": "2", "text": "家屬來電"}),
    "log.flag": Example(COMMAND, {"entry": "2"}),
    "log.strike": Example(COMMAND, {"entry": "2"}),
    "briefing.show": Example(COMMAND, {"topic": "casualties"}),
    "group.report": Example(SECTIONS, {"group": "engineering", "text": "支撐完成一半"}),
    "order.give": Example(COMMAND, {"group": "logistics", "work": "增設照明", "deadline": "2099/1/1"}),
    "order.acknowledge": Example(SECTIONS, {"entry": "order"}),
    "meeting.note": Example(COMMAND, {"period": 1, "kind": "decision", "notes": "市長到場"}),
    "meeting.end": Example(COMMAND, {"period": 1, "kind": "decision"}),
    "meeting.undo": Example(COMMAND, {"period": 1, "kind": "decision"}),
    "meeting.move": Example(COMMAND, {"period": 1, "kind": "groups", "at": "now"}),
    "meeting.call": Example(COMMAND),
    "meeting.start": Example(COMMAND, {"period": 1, "kind": "groups"}),
    "cycle.set": Example(COMMAND, {"hours": 8}),
    "form.sign": Example(COMMAND, {"form": 1}),
    "zone.add": Example(SECTIONS, {"kind": "cold", "outline": square(120)}),
    "zone.rings": Example(SECTIONS, {"centre": "302552, 2771114", "hot": 10, "warm": 20, "cold": 40}),
    "zone.edit": Example(SECTIONS, {"entry": "zone", "kind": "warm"}),
    "zone.strike": Example(SECTIONS, {"entry": "zone"}),
    "route.add": Example(SECTIONS, {"kind": "detour", "path": [at(0, 90), at(90, 90)]}),
    "route.edit": Example(SECTIONS, {"entry": "route", "name": "北側"}),
    "route.strike": Example(SECTIONS, {"entry": "route"}),
    "mark.add": Example(SECTIONS, {"kind": "media", "position": at(5, 5)}),
    "mark.edit": Example(SECTIONS, {"entry": "mark", "position": at(95, 0)}),
    "mark.strike": Example(SECTIONS, {"entry": "mark"}),
    "site_plan.add": Example(SECTIONS, {"picture_id": PICTURE_ID, "position": at(9, 9), "width": 50}),
    "site_plan.edit": Example(SECTIONS, {"entry": "plan", "turned": 30}),
    "site_plan.strike": Example(SECTIONS, {"entry": "plan"}),
    "map_file.import": Example(SECTIONS, {"file": "北側.kml", "marks": [{"kind": "note", "name": "水源", "position": at(70, 9)}]}),
    "map_file.undo": Example(SECTIONS, {"entry": "map-file"}),
    "photo.attach": Example(STAFF, {"picture_id": PICTURE_ID, "to": "hazard", "subject_id": "collapse"}),
    "photo.strike": Example(DESK, {"entry": "photo"}),
    "crew.add": Example(STAFF, {"unit": "工務局", "people": 2, "task": "支撐"}),
    "crew.enter": Example(STAFF, {"entry": "resting"}),
    "crew.air": Example(STAFF, {"entry": "resting", "pressure": 280}),
    "crew.call_roll": Example(SECTIONS),
    "safety.set": Example(COMMAND, {"roll_call_minutes": 20}),
    "member.add": Example(STAFF, {"unit": "工務局", "members": "端木測試、令狐測試"}),
    "member.edit": Example(STAFF, {"entry": "resting:member0", "name": "南宮測驗"}),
    "member.strike": Example(STAFF, {"entry": "listed:member0"}),
    "crew.extend": Example(STAFF, {"entry": "crew"}),
    "crew.edit": Example(STAFF, {"entry": "crew", "came_out": 1}),
    "crew.answer": Example(STAFF, {"entry": "crew", "alarm": "alarm"}),
    "crew.exit": Example(STAFF, {"entry": "crew"}),
    "crew.strike": Example(STAFF, {"entry": "resting", "if_inside": "out"}),
    "alarm.receive": Example(READERS, {"entry": "alarm"}),
    "alarm.answer": Example(READERS, {"entry": "alarm"}),
    "alarm.name_crew": Example(STAFF, {"entry": "distress", "crew_id": "crew"}),
    "alarm.hush": Example(COMMAND, {"entry": "alarm"}),
    "alarm.lift": Example(COMMAND, {"entry": "alarm", "anyway": True}),
    "alarm.strike": Example(COMMAND, {"entry": "alarm"}),
    "alarm.raise": Example(STAFF, {"kind": "evacuate", "message": "餘震"}),
    # The lead in these tests is engineering's, which is not a care group.
    "casualty.add": Example(COMMAND, {"tag": "C9", "status": "hospital", "hospital": "馬偕", "triage": "red"}),
    "casualty.answer": Example(COMMAND, {"question": "trapped-same-new-trapped", "up_to": 9999, "counted_as": "new"}),
    "casualty.merge_all": Example(COMMAND, {"pairs": 2}),
    "casualty.keep_apart": Example(COMMAND, {"entry": "namesake", "other": "away"}),
    "casualty.mark": Example(COMMAND, {"person_ids": ["resident"], "status": "safe", "said_by": PHONE}),
    "casualty.unmark": Example(COMMAND, {"person_ids": ["away"], "status": "away"}),
    "casualty.shelter": Example(COMMAND, {"person_ids": ["resident"], "shelter": "示範旅館"}),
    "casualty.end_visit": Example(COMMAND, {"person_ids": ["lodger"]}),
    "casualty.leave_shelter": Example(COMMAND, {"person_ids": ["lodger"]}),
    "casualty.visit": Example(COMMAND, {"person_ids": ["namesake"], "minutes": 20}),
    "casualty.admit_all": Example(COMMAND),
    "casualty.admit": Example(COMMAND, {"entry": "misspelt", "person": "away"}),
    "casualty.admit_new": Example(COMMAND, {"entry": "walked-in"}),
    "casualty.strike_admission": Example(COMMAND, {"entry": "unrelated"}),
    "casualty.add_admission": Example(COMMAND, {"name": "慕容測試", "hospital": "馬偕"}),
    "ambulance.return": Example(SECTIONS, {"entry": "ambulance"}),
    "casualty.undo_transport": Example(COMMAND, {"entry": "trip"}),
    "casualty.triage": Example(COMMAND, {"triage": "yellow"}),
    "casualty.transport": Example(COMMAND, {"person_ids": ["resident"], "hospital": "萬芳", "ambulance": "大同92"}),
    "ambulance.add": Example(SECTIONS, {"name": "松山91、松山92"}),
    "ambulance.edit": Example(SECTIONS, {"entry": "ambulance", "name": "中山93"}),
    "ambulance.strike": Example(SECTIONS, {"entry": "ambulance"}),
    "hospital.add": Example(SECTIONS, {"name": "新光", "red": 2}),
    "hospital.edit": Example(SECTIONS, {"entry": "hospital", "yellow": 4}),
    "hospital.strike": Example(SECTIONS, {"entry": "hospital"}),
    "known_total.set": Example(COMMAND, {"people": 496, "source": f"歐陽 測試 {PHONE}"}),
    "flat.search": Example(STAFF, _FLAT | {"state": "cleared", "level": "4", "searcher": "特搜隊"}),
    "flat.send_crew": Example(STAFF, _FLAT | {"unit": "特搜隊", "name": "五組", "people": 4}),
    "block.add": Example(SECTIONS, {"name": "B", "floors": 3}),
    "block.look_up": Example(SECTIONS, {"address": "示範街94巷1弄1、3號"}),
    "block.edit": Example(SECTIONS, {"entry": "block", "basements": 1}),
    "block.strike": Example(SECTIONS, {"entry": "block"}),
    "casualty.identify": Example(COMMAND, _IDENTIFIED),
    "casualty.release": Example(COMMAND, {"entry": "body", "released_to": f"歐陽測試 {PHONE}"}),
    "casualty.step": Example(COMMAND, {"entry": "person", "status": "injured", "triage": "yellow"}),
    "casualty.edit": Example(COMMAND, {"entry": "person", "age": 40, "reason": "左腿骨折，家屬確認"}),
    "casualty.settle": Example(COMMAND, {"entry": "person", "step": _FREED, "reported_in": 0}),
    "casualty.merge": Example(COMMAND, {"entry": "twin", "into": "tag-077"}),
    "casualty.part": Example(COMMAND, {"entry": "triplet", "since": "stay"}),
    "casualty.strike": Example(COMMAND, {"entry": "triplet"}),
    "handover.offer": Example(SECTIONS, {"seat": "repair", "name": "鍾○良", "phone": PHONE}),
    "handover.edit": Example(SECTIONS, {"entry": "shift", "remarks": "瓦斯已遮斷"}),
    "handover.accept": Example(SECTIONS, {"entry": "shift", "name": "郭○安"}),
    "handover.withdraw": Example(SECTIONS, {"entry": "mistake"}),
    "handover.force": Example(("planning",), {"seat": "commander", "name": "杜○偉", "cause": "失聯"}),
    "command_basis.set": Example(COMMAND, {"competent_agency": "都發局", "rescue_over": True}),
    # The roster belongs to logistics, and the lead in these tests is engineering's.
    "duty.add": Example(COMMAND, _DUTY | {"seat": "deputy"}),
    "duty.edit": Example(COMMAND, {"entry": "duty", "agency": "消防局"}),
    "duty.strike": Example(COMMAND, {"entry": "duty"}),
    "report.issue": Example(COMMAND, {"approver": "王○明", "statement": "歐陽 測試已救出"}),
    "report_schedule.set": Example(COMMAND, {"hours": 6}),
    "delivery.add": Example(COMMAND, {"entry": "report", "means": "line", "receiver": "方○誠"}),
    "delivery.confirm": Example(("eoc",), {"entry": "report"}),
    "delivery.strike": Example(COMMAND, {"entry": "sent"}),
    "checklists.set": Example(SECTIONS, {"site": ["near"], "equipment": ["generator"]}),
    "case.report": Example(STAFF, {"type": "power_cut", "place": "大同區", "signs": ["whole_area"], "households": 30}),
    "case.edit": Example(SECTIONS, {"entry": "case", "status": "under_way"}),
    "case.verify": Example(STAFF, {"entry": "case", "second_line": "civil"}),
    "case.keep": Example(COMMAND, {"entry": "thrice"}),
    "case.merge": Example(COMMAND, {"entry": "again", "of": "C001"}),
    "case.part": Example(COMMAND, {"entry": "again"}),
    "clock.accept": Example(COMMAND),
    "case.promote": Example(COMMAND, {"entry": "case", "in_toll": True}),
    "patrol.report": Example(STAFF, {"entry": "place", "finding": "closed"}),
    "rain.add": Example(STAFF, {"millimetres": "12.5"}),
    "rain.strike": Example(SECTIONS, {"entry": "rain"}),
    "reporter.confirm": Example(SECTIONS, {"entry": "reporter"}),
    **dict(_list_examples()),
    "import.undo": Example(COMMAND, {"entry": "file"}),
    "activation.add": Example(COMMAND, {"level": "one"}),
    "activation.strike": Example(COMMAND, {"entry": "level"}),
    "quick.issue": Example(COMMAND, {"table": "a5a", "reviewer": "何○儀", "approver": "王○明", "phone": PHONE}),
    "drill.load": Example(CONTROL, _SCENARIO),
    "drill.pace": Example(CONTROL, {"speed": 5}),
    "drill.set": Example(CONTROL, {"minutes": 90}),
    "inject.add": Example(CONTROL, {"minute": 50, "title": "停電", "expects": "need.set"}),
    "inject.edit": Example(CONTROL, {"entry": "2", "text": "巷口有瓦斯味"}),
    "inject.hold": Example(CONTROL, {"entry": "2"}),
    "inject.resume": Example(CONTROL, {"entry": "3"}),
    "inject.release": Example(CONTROL, {"entry": "2"}),
    "inject.remove": Example(CONTROL, {"entry": "3"}),
    "inject.answer": Example(STAFF, {"inject": 1, "text": "已派員"}),
    "drill.score": Example(CONTROL, {"item": "3.3", "points": 60}),
    "drill.end": Example(CONTROL),
    "wall.pin": Example(COMMAND, {"main_panel": "transport"}),
    "incident.close": Example(COMMAND, {"despite": "anything"}),
    "incident.reopen": Example(COMMAND),
    "wall.show": Example(COMMAND, {"form": 6}),
}  # fmt: skip


def _add_examples_of(listed):
    """Adds examples of a plain list's commands, made from the list's declaration.

    That is enough because a plain list has no rules of its own.
    """
    name, record = listed.register.name, listed.register.record
    roles = tuple(each for each in READERS if each in listed.add.roles)
    first = next(name for name, each in record.declared().items() if not each.field.hidden)
    named = [{first: sample(record.declared()[first].field, turn)} for turn in (0, 1)]
    FURNISHING.append((name, roles[0], listed.add.type, required_values(record) | named[0]))
    EXAMPLES[listed.add.type] = Example(roles, required_values(record, 1) | named[1])
    separate = {"separate": True} if listed.register.known_by else {}
    EXAMPLES[listed.edit.type] = Example(roles, {"entry": name} | named[1] | separate)
    EXAMPLES[listed.strike.type] = Example(roles, {"entry": name})


for _listed in PLAIN_LISTS.values():
    if _listed.add.type not in EXAMPLES:
        _add_examples_of(_listed)

# Text that tries to inject a spreadsheet formula, an HTML element and Typst markup.
MARKUP = "=1+1<i id=injected>#x$"
# These fields get no markup, because their values must name something that exists.
_REFERENCES = ("into", "of", "hospital", "url", "despite")


def marked_up():
    """Yields `FURNISHING` and every example, with `MARKUP` at the start of each free-text field."""
    examples = [
        (f"example-{type}", each.allowed[0], type, each.data) for type, each in EXAMPLES.items()
    ]
    for id, role, type, data in (*FURNISHING, *examples):
        fields = {name: each.field for name, each in COMMANDS[type].declared.items()}
        free = [
            name
            for name, each in fields.items()
            if isinstance(each, Line) and not each.hidden and name not in _REFERENCES
        ]
        yield (
            id,
            role,
            type,
            data
            | {
                name: f"{MARKUP}{data.get(name, id)}"[: fields[name].limit]
                for name in free
                if fields[name].limit >= len(MARKUP)
            },
        )
