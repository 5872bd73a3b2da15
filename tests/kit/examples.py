"""One example of every command, each of which changes the incident that `furnish` makes.

`allowed` is written out by hand, so that a command opened to the wrong role fails a test.
"""

from dataclasses import dataclass, field

PHONE = "0912-345-678"

COMMAND = ("planning", "commander")
SECTIONS = (*COMMAND, "lead")
DESK = (*COMMAND, "check_in")
STAFF = (*SECTIONS, "check_in")


@dataclass(frozen=True)
class Example:
    allowed: tuple
    data: dict = field(default_factory=dict)


_NEED = {"group": "engineering", "work": "清運", "resource": "挖土機"}

# (id, role, type, data). Log line 2 is the first of these, after the opening's own.
FURNISHING = [
    ("line", "planning", "log.add", {"text": f"住戶來電 {PHONE}"}),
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
    ("expert", "planning", "expert.add", {"name": "江○平", "phone": PHONE}),
    ("ticks", "planning", "hazards.set", {"hazards": ["collapse"]}),
    ("meeting", "planning", "meeting.start", {"period": 1, "kind": "decision"}),
]  # fmt: skip

# In an order in which they can also be sent one after another.
EXAMPLES = {
    "incident.set": Example(COMMAND, {"place": "中山區"}),
    "times.set": Example(COMMAND, {"controlled_at": "now"}),
    "weather.set": Example(COMMAND, {"wind": "ne", "humidity": "80%"}),
    "toll.set": Example(COMMAND, {"dead": 1, "trapped": 9, "reason": f"電洽 {PHONE}"}),
    "briefing.set": Example(COMMAND, {"progress": "搜索中"}),
    "assessment.set": Example(COMMAND, {"extent": "全棟", "contact": "蘇○雄", "contact_phone": PHONE}),
    "plan.set": Example(COMMAND, {"objectives": "救出受困者"}),
    "expert.add": Example(COMMAND, {"name": "方○文", "phone": PHONE}),
    "expert.edit": Example(COMMAND, {"entry": "expert", "title": "技師"}),
    "expert.strike": Example(COMMAND, {"entry": "expert"}),
    "site.add": Example(COMMAND, {"place": "B 棟", "impacts": ["road"]}),
    "site.edit": Example(COMMAND, {"entry": "site", "households": 40}),
    "site.strike": Example(COMMAND, {"entry": "site"}),
    "hazard.assess": Example(COMMAND, {"hazard": "collapse", "harm": "再塌", "advice": "監測"}),
    "hazards.set": Example(COMMAND, {"hazards": ["collapse", "fall"]}),
    "hazard_remarks.set": Example(COMMAND, {"remarks": "每小時複查"}),
    "seat.assign": Example(STAFF, {"seat": "transport", "name": "宋○光", "phone": PHONE}),
    "seat.call_in": Example(COMMAND, {"seat": "military"}),
    "seat.stand_down": Example(COMMAND, {"seat": "media"}),
    "need.set": Example(SECTIONS, _NEED | {"resource": "吊車", "need": 2, "have": 0}),
    "need.edit": Example(SECTIONS, {"entry": "need", "have": 2}),
    "need.strike": Example(SECTIONS, {"entry": "need"}),
    "assignment.add": Example(SECTIONS, {"group": "engineering", "work": "清除瓦礫"}),
    "assignment.edit": Example(SECTIONS, {"entry": "task", "status": "under_way"}),
    "assignment.strike": Example(SECTIONS, {"entry": "task"}),
    "unit.check_in": Example(DESK, {"name": "消防局", "people": 30, "phone": PHONE, "resources": [{"name": "消防車", "count": 6}]}),
    "unit.edit": Example(STAFF, {"entry": "unit", "people": 12}),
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
    "meeting.end": Example(COMMAND, {"period": 1, "kind": "decision"}),
    "meeting.undo": Example(COMMAND, {"period": 1, "kind": "decision"}),
    "meeting.move": Example(COMMAND, {"period": 1, "kind": "groups", "at": "now"}),
    "meeting.start": Example(COMMAND, {"period": 1, "kind": "groups"}),
    "cycle.set": Example(COMMAND, {"hours": 8}),
    "form.sign": Example(COMMAND, {"form": 1}),
    "wall.show": Example(COMMAND, {"form": 6}),
}  # fmt: skip
