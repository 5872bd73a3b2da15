"""The demo's orders, handovers, roster and reports. Every person is fictional."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from dashboard.demo.cast import CARE, COMMANDER, PLANNING, RESCUE, SUPPLY, WORKS, Step
from forms.staff.checklists import OPTIONAL, Criterion, Equipment


def staff_work(onset: datetime) -> Iterator[Step]:
    def at(minute: int) -> str:
        return (onset + timedelta(minutes=minute)).isoformat()

    equipment = [each for each in Equipment if each not in {*OPTIONAL, Equipment.UPS}]
    ticks = {"site": list(Criterion)[:5], "equipment": equipment, "remarks": "UPS 向區公所借調中。"}
    yield Step(36, SUPPLY, "checklists.set", ticks)
    yield Step(48, PLANNING, "command_basis.set", {"competent_agency": "都發局"})
    yield from (*_meeting(at), *_shifts(at), *_reports())


def _meeting(at: Callable[[int], str]) -> Iterator[Step]:
    said = [
        (PLANNING, "planning", "住戶名冊已取得，失蹤名單逐戶核對中。"),
        (RESCUE, "emergency_services", "4 樓以上搜索完畢，下一期集中 2、3 樓。"),
        (WORKS, "engineering", "東側支撐完成一半，鋼材待補。"),
        (CARE, "humanitarian", "第一收容所將滿，建議增開一處。"),
        (SUPPLY, "logistics", "餐飲與油料足供 12 小時。"),
    ]
    for lead, group, text in said:
        yield Step(712, lead, "group.report", {"group": group, "text": text})
    orders = [
        (WORKS, "B 棟裝設傾斜儀，每小時回報", 900),
        (CARE, "每 4 小時向家屬說明進度", 1440),
    ]
    for index, (lead, work, due) in enumerate(orders):
        entry = {"entry": f"order-{index}"}
        order = {"work": work, "group": lead.group, "leader": lead.name, "deadline": at(due)}
        yield Step(746, COMMANDER, "order.give", order, entry["entry"])
        yield Step(749, lead, "order.acknowledge", entry)
        status = "under_way" if index else "done"
        yield Step(880, lead, "assignment.edit", entry | {"status": status})


def _shifts(at: Callable[[int], str]) -> Iterator[Step]:
    roster = [
        ("liaison", "宋○恩", 730, 1450),
        ("liaison", "何○儀", 1450, 2170),
        ("staff", "潘○傑", 1460, 2180),
        ("commander", "杜○偉", 1480, 2200),
    ]
    for seat, name, start, end in roster:
        duty = {"seat": seat, "name": name, "agency": "消防局"}
        yield Step(200, SUPPLY, "duty.add", duty | {"starts_at": at(start), "ends_at": at(end)})
    relief = {"seat": "liaison", "name": "宋○恩", "agency": "消防局", "radio": "指揮 03"}
    remarks = {"remarks": "國軍支援窗口尚未回覆，請再聯繫。"}
    yield Step(752, PLANNING, "handover.offer", relief | remarks, "relief")
    yield Step(756, PLANNING, "handover.accept", {"entry": "relief", "name": "宋○恩"})


def _reports() -> Iterator[Step]:
    statement = "搜救持續進行，市府已安置受災住戶。演練路雙向封閉，請民眾改道。"
    for index, minute in enumerate((72, 240, 415, 590, 765, 940, 1115)):
        cover = {"approver": COMMANDER.name, "statement": statement}
        cover |= {"support": "請協調國軍支援瓦礫清運。"} if minute > 900 else {}
        yield Step(minute, PLANNING, "report.issue", cover, f"report-{index}")
        sent = {"entry": f"report-{index}", "means": "line", "receiver": "方○誠"}
        yield Step(minute + 2, PLANNING, "delivery.add", sent)
