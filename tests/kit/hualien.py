"""The Hualien earthquake of 2018, replayed from an empty installation on the tests' own dates.

The times of onset, stopping and resuming, and the corrected toll, are as the press reported them.
Everything else is made up, and names are masked.
"""

from tests.kit.tent import CARE, COMMANDER, DESK, RESCUE, WORKS, Tent, taipei

HOTEL, FLATS = "雲門翠堤大樓", "統帥大飯店"


def replay(folder):
    """Returns a `Tent` with two reports, a decision meeting and a handover on record."""
    opening = {
        "name": "花蓮地震",
        "category": "震災",
        "place": "花蓮縣花蓮市商校街",
        "onset_at": "115/12/19 23:50",
    }
    tent = Tent(folder, now=taipei(20, 3, 10), established_at="0100", **opening)

    def at(hour, minute=0):
        tent.clock.now = taipei(20, hour, minute)

    tent.do("seat.assign", seat="commander", agency="消防局", name="王○明", at="0100")
    for place in (HOTEL, FLATS):
        tent.do("site.add", place=place)
    tent.do(
        "briefing.set",
        situation="雲門翠堤大樓傾斜，下層旅館遭壓毀，住戶與旅客受困。",
        progress="由南側逐層搜索。",
    )
    tent.do("hazards.set", hazards=["collapse"])
    tent.do(
        "hazard.assess", hazard="collapse", harm="餘震時可能再倒塌", advice="持續監測傾斜，架設支撐"
    )
    unit = tent.check_in(
        "花蓮縣消防局", 60, {"消防車": 8, "救護車": 5}, function="fire_rescue", arrived_at="0010"
    )
    tent.check_in("臺北市搜救隊", 30, {"救助器材車": 3}, function="fire_rescue")
    tent.do("toll.set", dead=2, trapped=30, rescued=40, at="0200")
    at(6)
    tent.do("toll.set", RESCUE, dead=5, missing=60, injured=120, trapped=12, rescued=116)
    tent.do("shelter.add", CARE, district="花蓮市", name="中華國小", unsplit=410)
    tent.need("engineering", "支撐大樓", "吊車", 3, 1, report_at="1000", report_place="商校街口")
    tent.need("emergency_services", "搜索", "生命探測器", 4, 2, report_at="0800")
    tent.do("report.issue", approver="王○明")
    at(14, 30)
    crew = tent.do("crew.add", RESCUE, unit="臺北市搜救隊", name="一組", people=4, task="二樓搜索")
    tent.do("unit.leave", DESK, entry=unit, people=20, resources=[{"name": "消防車", "count": 2}])
    tent.need("emergency_services", "搜索", "生命探測器", 4, 4)
    tent.do(
        "need.set", WORKS, group="engineering", work="支撐大樓", resource="吊車", report_at="1700"
    )
    at(15)
    alarm = tent.do("alarm.raise", COMMANDER, kind="stop_work", message="大樓持續傾斜")
    at(15, 4)
    tent.do("crew.exit", RESCUE, entry=crew)
    tent.do("toll.set", dead=4, reason="醫院核對，一人重複計算")
    tent.do("toll.set", RESCUE, missing=48, rescued=121, trapped=7)
    at(15, 20)
    tent.do("report.issue", approver="王○明", support="請協調結構技師 2 名到場")
    at(16)
    tent.do("meeting.call")
    tent.do("plan.set", objectives="支撐完成後恢復搜索")
    tent.do("group.report", WORKS, group="engineering", text="北側已架設兩根鋼樑，傾斜趨緩")
    tent.do("order.give", COMMANDER, group="engineering", work="完成北側支撐", deadline="1730")
    at(16, 25)
    tent.do("meeting.end", period=2, kind="decision", extra=1)
    at(17, 51)
    tent.do("alarm.lift", COMMANDER, entry=alarm, reason="支撐完成，技師同意")
    tent.do("crew.enter", RESCUE, entry=crew)
    at(18)
    offer = tent.do(
        "handover.offer", seat="commander", agency="消防局", name="楊○成", remarks="餘震時立即撤出"
    )
    tent.do("handover.accept", entry=offer, name="楊○成")
    return tent
