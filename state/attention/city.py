"""Needs attention rules for the link to the EOC, other stations and public alerts."""

from collections.abc import Iterator
from datetime import datetime

from forms.city.alerts import Severity
from forms.city.link import UPLINK
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.incident import Level
from state.attention.asks import instructions_owed
from state.attention.item import Item, shortened
from state.city import letters
from state.city.alerts import in_force
from state.city.letters import uplink
from state.city.standing import page_of, stations
from state.city.teams import expected
from state.incident import Incident, derived
from state.registers import FEED, INBOX, INSTRUCTIONS, RECEIVED


def _alerts(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in in_force(incident, now):
        notice = each.notices[0]
        english = next((other for other in each.notices if other.is_in("en")), notice)
        real, until = each.alert.status == "Actual", day_and_clock(each.alert.ends(notice))
        word = Text("示警", "Alert") if real else Text("演習示警", "Exercise alert")
        text = Text(
            f"{word.zh}：{shortened(notice.title)}（至 {until}）",
            f"{word.en}: {shortened(english.title)} (until {until})",
        )
        severe = notice.severity in (Severity.EXTREME, Severity.SEVERE)
        yield Item(f"alert:{each.id}", text, severe, "alerts", each.id)


@derived
def _link(incident: Incident) -> list[Item]:
    found, peer, feed = [], uplink(incident), incident.the(FEED)
    if peer and not peer.live:
        count = len(letters.waiting(incident, UPLINK))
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
            Text(f"應變中心指示：{shortened(each.text)}", f"From the EOC: {shortened(each.text)}"),
            each.urgent,
            "link",
            each.instruction_id,
        )
        for each in incident.records(INSTRUCTIONS)
        if each.station_id == incident.id and each.unanswered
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
    found, waiting = [], [each for each in incident.records(INSTRUCTIONS) if each.unanswered]
    pressed = {each.station_id for each in waiting if each.urgent}
    for each in stations(incident) if incident.level is Level.EOC else ():
        id, name = each.standing.station_id, each.standing.name
        if each.standing.alarm:
            kinds = each.standing.alarm_label
            text = Text(f"{name}：{kinds.zh}，尚未解除", f"{name}: {kinds.en} in force")
            found.append(Item(f"alarm:{id}", text, True, page_of(id), "alarms"))
        if left := each.standing.in_danger:
            text = Text(f"{name}：已撤除，但仍有{left.zh}", f"{name}: withdrawn with {left.en}")
            # People can stay missing for weeks, which must not keep the list red.
            urgent = bool(each.standing.toll.trapped or each.standing.inside)
            found.append(Item(f"left-behind:{id}", text, urgent, page_of(id), "aftermath"))
        if each.stale and not each.ended:
            since = day_and_clock(each.heard_at) if each.heard_at else "—"
            text = Text(f"{name}：{since} 後沒有消息", f"{name}: nothing since {since}")
            found.append(Item(f"silent:{id}", text, False, page_of(id)))
        if each.unanswered:
            text = instructions_owed(
                incident, name, [one for one in waiting if one.station_id == id]
            )
            found.append(Item(f"unanswered:{id}", text, id in pressed, page_of(id), "instructions"))
    if count := sum(not each.acknowledged_at for each in incident.records(RECEIVED)):
        text = Text(f"{count} 份通報或交接紀錄待簽收", f"Papers to acknowledge: {count}")
        found.append(Item("papers", text, False, "inbox"))
    return found


def _all(incident: Incident, now: datetime) -> Iterator[Item]:
    yield from (*_instructions(incident), *_alerts(incident, now), *_link(incident))
    yield from (*_at_the_eoc(incident), *_teams(incident))


RULES = (_all,)
