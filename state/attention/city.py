"""What the link, other stations, requests and public alerts are waiting for."""

from collections.abc import Iterator
from datetime import datetime

from forms.city.alerts import Severity
from forms.city.link import UPLINK
from forms.fields import Text
from forms.fields.times import clock_on, day_and_clock
from forms.incident import Level
from forms.supply.requests import Status
from forms.supply.resources import resource_name
from state.attention.item import Item
from state.city.alerts import in_force
from state.city.letters import backlog, uplink
from state.city.standing import stations
from state.city.teams import expected
from state.incident import Incident, derived
from state.registers import FEED, INBOX, INSTRUCTIONS, MESSAGES, NEEDS, RECEIVED, STOCK, UNITS
from state.supply.board import Followed, followed, in_hand
from state.supply.sources import available, held

_LONGEST = 80


def _short(text: str) -> str:
    return " ".join(text.split())[:_LONGEST] + "…" * (len(text) > _LONGEST)


def _alerts(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in in_force(incident, now):
        notice = each.notices[0]
        english = next((other for other in each.notices if other.is_in("en")), notice)
        real, until = each.alert.status == "Actual", day_and_clock(each.alert.ends(notice))
        word = Text("示警", "Alert") if real else Text("演習示警", "Exercise alert")
        text = Text(
            f"{word.zh}：{_short(notice.title)}（至 {until}）",
            f"{word.en}: {_short(english.title)} (until {until})",
        )
        severe = notice.severity in (Severity.EXTREME, Severity.SEVERE)
        yield Item(f"alert:{each.id}", text, severe, "alerts", each.id)


@derived
def _link(incident: Incident) -> list[Item]:
    found, peer, feed = [], uplink(incident), incident.the(FEED)
    if peer and not peer.live:
        count = len(backlog(incident, UPLINK)[1])
        text = Text(
            f"與應變中心沒有連線，{count} 則待送", f"No link to the EOC: {count} waiting to go"
        )
        found += [Item("link", text, False, "link")] if count or peer.url else []
    if feed.failing_since:
        at = day_and_clock(feed.failing_since)
        text = Text(f"{at} 起收不到示警來源", f"The alert feed has failed since {at}")
        found.append(Item("feed", text, False, "alerts", "feed"))
    for entry in incident.entries(INBOX):
        if entry.record.problem and not entry.record.dismissed:
            text = Text(
                "有一則訊息無法處理，請以電話確認", "A letter could not be applied: check by phone"
            )
            found.append(Item(f"letter:{entry.id}", text, True, "link", entry.id))
    return found


@derived
def _instructions(incident: Incident) -> list[Item]:
    return [
        Item(
            f"instruction:{each.instruction_id}",
            Text(f"應變中心指示：{_short(each.text)}", f"From the EOC: {_short(each.text)}"),
            each.urgent,
            "link",
            each.instruction_id,
        )
        for each in incident.records(INSTRUCTIONS)
        if each.station_id == incident.id and not each.acknowledged_at
    ]


@derived
def _teams(incident: Incident) -> list[Item]:
    return [
        Item(f"team:{each.id}", Text(f"{name} 正前來報到", f"Expected: {name}"), False, 8, each.id)
        for each in expected(incident)
        for name in [each.record.name]
    ]


@derived
def _at_the_eoc(incident: Incident) -> list[Item]:
    found, waiting = (
        [],
        (each for each in incident.records(INSTRUCTIONS) if not each.acknowledged_at),
    )
    pressed = {each.station_id for each in waiting if each.urgent}
    for each in stations(incident) if incident.level is Level.EOC else ():
        id, name = each.standing.station_id, each.standing.name
        if each.standing.alarm:
            text = Text(f"{name}：撤離或停工警報中", f"{name}: an alarm is in force")
            found.append(Item(f"alarm:{id}", text, True, "", id))
        if each.stale and not each.ended:
            since = day_and_clock(each.heard_at) if each.heard_at else "—"
            text = Text(f"{name}：{since} 後沒有消息", f"{name}: nothing since {since}")
            found.append(Item(f"silent:{id}", text, False, "", id))
        if each.unanswered:
            text = Text(
                f"{name}：{each.unanswered} 則指示尚未回覆",
                f"{name}: instructions not acknowledged: {each.unanswered}",
            )
            found.append(Item(f"unanswered:{id}", text, id in pressed, "inbox"))
    if count := sum(not each.acknowledged_at for each in incident.records(RECEIVED)):
        text = Text(f"{count} 份通報或交接紀錄待簽收", f"Papers to acknowledge: {count}")
        found.append(Item("papers", text, False, "inbox"))
    return found


def _request_items(incident: Incident, found: Followed, now: datetime) -> Iterator[Item]:
    request, state = found.entry.record, found.state
    name, what = request.called(), resource_name(request.resource)

    def item(key: str, zh: str, en: str, urgent: bool = False) -> Item:
        return Item(key, Text(zh, en), urgent, "supply", found.entry.id, request.group)

    key, late = f"request:{found.entry.id}", bool(request.due and request.due < now)
    need = incident.entry(NEEDS, request.need_id)
    short = need.record.request if need and not need.struck else 0
    if state.open and request.ours and short < in_hand(incident)[request.need_id]:
        yield item(
            key, f"{name.zh}：表單 6 已不缺這麼多", f"{name.en}: form 6 is no longer that short"
        )
    elif request.status is Status.RAISED:
        yield item(key, f"請求待核准：{name.zh}", f"To approve: {name.en}", late)
    elif state.open and not request.ours:
        zh, en = f"請求{what.zh} {state.open:,}", f"asks for {what.en} × {state.open:,}"
        yield item(key, f"{request.requester} {zh}", f"{request.requester} {en}", late)
    for entry in found.commitments:
        each, key = entry.record, f"commitment:{entry.id}"
        unit = incident.entry(UNITS, each.unit_id)
        if each.awaited and (request.ours or request.status is Status.CANCELLED):
            step = (
                each.progress.label
                if request.status is not Status.CANCELLED
                else Text("請求已取消，仍在途", "Cancelled, but still coming")
            )
            at = f" {clock_on(now, each.due)}" if each.due else ""
            yield item(
                key,
                f"{what.zh} {each.awaited:,} {step.zh}（{each.provider}）{at}",
                f"{step.en}: {what.en} × {each.awaited:,} ({each.provider}){at}",
                bool(each.due and each.due < now),
            )
        elif each.present and unit and (unit.struck or not unit.record.on_scene):
            yield item(
                key,
                f"{each.provider} 已離開，{name.zh} 尚未釋出",
                f"{each.provider} has left: release {name.en}",
            )


@derived
def _under_way(incident: Incident) -> list[Followed]:
    return [each for each in followed(incident).values() if not each.state.over]


@derived
def _messages_and_stock(incident: Incident) -> list[Item]:
    found = []
    for entry in incident.entries(MESSAGES):
        if (message := entry.record).unread:
            what, said = message.called(), message.gist()
            text = Text(
                f"{message.sender} {what.zh}：{_short(said.zh)}",
                f"{message.sender}, {what.en.lower()}: {_short(said.en)}",
            )
            found.append(Item(f"message:{entry.id}", text, False, "supply", entry.id))
    for stock_id in held(incident):
        stock = incident.entry(STOCK, stock_id)
        if stock and available(incident, stock_id, stock.record) < 0:
            name = f"{stock.record.provider} {stock.record.name}"
            text = Text(f"{name}：派出的比清冊多", f"{name}: more are out than the list has")
            found.append(Item(f"stock:{stock_id}", text, True, "supply"))
    return found


def _all(incident: Incident, now: datetime) -> Iterator[Item]:
    yield from (*_instructions(incident), *_alerts(incident, now), *_link(incident))
    yield from (*_at_the_eoc(incident), *_teams(incident), *_messages_and_stock(incident))
    for each in _under_way(incident):
        yield from _request_items(incident, each, now)


RULES = (_all,)
