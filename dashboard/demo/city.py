"""The demo's EOC, staging base and second post, and what passes between them. All fictional."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from dashboard.demo.cast import COMMANDER, DESK, PLANNING, WORKS, Step, played
from dashboard.demo.scene import metres_away
from forms.city.alerts import Alert, Area, Notice, Severity, Status
from forms.city.link import UPLINK, LetterKind
from forms.fields.kinds import Json
from forms.organisation import CHARTERS
from state.city.bulletins.acknowledging import unacknowledged
from state.city.bulletins.tolls import held_bulletins
from state.city.letters import waiting
from state.incident import Incident
from state.roles import Role

CENTRE, BASE, SECOND = "centre", "base", "second"
_BASE_NAME = "示範公園救災據點（虛構）"
_DISPATCHER = played("方○誠", Role.PLANNING)


def openings(onset: datetime) -> Iterator[Step]:
    """Yields the steps that open the other stations' incidents.

    They all come before the main post's opening, so that the post stays the newest incident.
    """
    stations = {
        CENTRE: ("示範市災害應變中心（虛構）", "eoc", 3800, -2400, ""),
        BASE: (_BASE_NAME, "staging_base", -700, 1900, "中山區"),
        SECOND: ("示範市場倒塌（虛構）", "scene_station", -2600, -1500, "大同區"),
    }
    for minute, (station, (name, level, east, north, district)) in enumerate(stations.items(), 10):
        data: Json = {"name": name, "level": level, "drill": True, "district": district}
        data |= {"position": metres_away(east, north)[0], "onset_at": onset.isoformat()}
        yield Step(minute, PLANNING, "incident.open", data, station=station)


def across_the_city(post_name: str) -> Iterator[Step]:
    yield from (*_centre(), *_base(post_name), *_second(), *_supply())


def _centre() -> Iterator[Step]:
    lines = [
        ("挖土機", 1, "工務局示範工務所", "standby", "PC200", 3000, 500),
        ("怪手", 4, "示範營造公司", "agreement", "PC300", -4200, 2600),
        ("挖土機", 2, "示範機械行", "offer", "PC120", 900, -5200),
        ("吊車", 2, "示範起重公司", "agreement", "120 t", 6100, 800),
    ]
    for name, count, provider, mode, capability, east, north in lines:
        stock: Json = {"name": name, "count": count, "provider": provider, "mode": mode}
        stock |= {"capability": capability, "position": metres_away(east, north)[0]}
        yield Step(20, _DISPATCHER, "stock.add", stock, station=CENTRE)
    order = {"text": "餘震機率仍高，進入結構物前請再次確認撤退路線。"}
    yield Step(1195, _DISPATCHER, "instruction.send", order, station=CENTRE)


def _base(post_name: str) -> Iterator[Step]:
    teams = [
        ("示範縣特搜隊", "county", "示範縣", ["search", "dogs"], 24, "搜救犬", 2),
        ("示範國際搜救隊", "foreign", "示範國", ["search", "medical"], 38, "生命探測器", 4),
        ("示範工兵連", "outside", "", ["machinery"], 45, "挖土機", 2),
    ]
    for index, (name, origin, home, capabilities, people, resource, count) in enumerate(teams):
        team: Json = {"name": name, "origin": origin, "home": home, "capabilities": capabilities}
        team |= {"people": people, "resources": [{"name": resource, "count": count}]}
        yield Step(900 + 60 * index, DESK, "unit.check_in", team, f"team-{index}", BASE)
    for kind, east, north in (
        ("post", 0, 0),
        ("check_in", -60, -40),
        ("open_small", 50, 30),
        ("living", -40, 30),
    ):
        mark = {"kind": kind, "position": metres_away(east - 700, north + 1900)[0]}
        yield Step(
            40,
            PLANNING,
            "mark.add",
            mark | ({"name": "指揮中心"} if kind == "post" else {}),
            station=BASE,
        )
    for seat, charter in CHARTERS.items():
        holder = {"seat": seat, "agency": charter.agency.zh}
        yield Step(30, PLANNING, "seat.assign", holder, station=BASE)
    for minute, period, kind in (
        (70, 1, "decision"),
        (130, 1, "groups"),
        (720, 2, "decision"),
        (780, 2, "groups"),
    ):
        meeting: Json = {"period": period, "kind": kind}
        yield Step(minute, PLANNING, "meeting.start", meeting, station=BASE)
        yield Step(minute + 20, PLANNING, "meeting.end", meeting, station=BASE)
    yield Step(1140, PLANNING, "report.issue", {"approver": "王○明"}, "report", BASE)
    delivery = {"entry": "report", "means": "line", "receiver": "方○誠"}
    yield Step(1141, PLANNING, "delivery.add", delivery, station=BASE)
    sending = {"entry": "team-0", "to": post_name, "task": "接替 A 棟北側搜索"}
    yield Step(1200, COMMANDER, "team.send", sending, station=BASE)


def _second() -> Iterator[Step]:
    unit = {"name": "消防局示範分隊", "people": 14, "resources": [{"name": "消防車", "count": 2}]}
    yield Step(25, DESK, "unit.check_in", unit, station=SECOND)
    yield Step(60, PLANNING, "toll.set", {"injured": 4, "trapped": 1, "rescued": 3}, station=SECOND)
    stop = {"kind": "stop_work", "message": "瓦斯洩漏"}
    yield Step(1080, COMMANDER, "alarm.raise", stop, "gas", SECOND)
    lift = {"entry": "gas", "reason": "瓦斯已遮斷"}
    yield Step(1105, COMMANDER, "alarm.lift", lift, station=SECOND)


def has_news(station: Incident) -> bool:
    return any(each.kind == LetterKind.BULLETIN for each in waiting(station, UPLINK))


def bulletins_due(stations: list[Incident], until: datetime) -> list[datetime]:
    due = (each.due_at for station in stations for each in held_bulletins(station))
    return sorted(each for each in due if each and each <= until)


def acknowledgements(centre: Incident) -> Iterator[Step]:
    """Yields the step by which the duty officer acknowledges whatever is grave, if anything is."""
    for newest in unacknowledged(centre)[-1:]:
        yield Step(0, _DISPATCHER, "bulletin.acknowledge_all", {"entry": newest.id}, station=CENTRE)


def _supply() -> Iterator[Step]:
    need = {"group": "engineering", "work": "B 棟瓦礫清運", "resource": "傾卸車", "need": 2}
    yield Step(1160, WORKS, "need.set", need, "trucks")
    yield Step(1161, WORKS, "request.raise", {"entry": "trucks"}, "ask-trucks")
    yield Step(1163, COMMANDER, "request.approve", {"entry": "ask-trucks"})
    promise = {"entry": "ask-trucks", "provider": "示範運輸公司"}
    yield Step(1170, PLANNING, "request.commit", promise, "trucks-coming")
    yield Step(1190, PLANNING, "commitment.depart", {"entry": "trucks-coming"})
    yield Step(1192, WORKS, "need.set", need | {"resource": "怪手", "need": 1}, "digger")
    yield Step(
        1193, WORKS, "request.raise", {"entry": "digger", "capability": "PC200"}, "ask-digger"
    )
    yield Step(1196, COMMANDER, "request.approve", {"entry": "ask-digger", "refer": True})


def rain_alerts(now: datetime) -> Iterator[Alert]:
    """Yields two rain alerts: one that has expired, and one that is in force."""
    for hours in (9, 1):
        sent = now - timedelta(hours=hours)
        notice = Notice(
            language="zh-TW",
            headline="大雨特報（虛構）",
            description="午後有局部大雨，注意瓦礫滑動與地下室積水。",
            agency="示範氣象單位",
            severity=Severity.MODERATE,
            expires=sent + timedelta(hours=6),
            areas=(Area(name="臺北市", geocodes=("63",)),),
        )
        yield Alert(
            alert_id=f"demo-{hours}",
            sender_id="demo",
            sent_at=sent,
            status=Status.EXERCISE,
            kind="Alert",
            notices=(notice,),
        )
