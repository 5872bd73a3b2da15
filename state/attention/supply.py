"""Needs attention rules for resource requests, commitments and messages."""

from collections.abc import Iterator
from datetime import datetime

from forms.city.transit import TransitState
from forms.fields import Text
from forms.fields.times import clock_on
from forms.supply.requests import Status
from forms.supply.resources import resource_name
from state.attention.item import Item, shortened
from state.city.strength import withdrawn
from state.city.transit import of_request
from state.incident import Incident, derived
from state.registers import MESSAGES, NEEDS, STOCK, UNITS
from state.supply.board import Followed, followed, in_hand
from state.supply.sources import available, held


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
    elif (
        state.open
        and (sent := of_request(incident, request))
        and sent.state is not TransitState.READ
    ):
        zh, en = sent.wording()
        text = Text(f"給應變中心的請求 {name.zh}：{zh}", f"Request to the EOC, {name.en}: {en}")
        yield Item(key, text, late, "supply", found.entry.id, request.group, logged=False)
    elif state.open and late:
        yield item(
            key, f"{name.zh}：已過需要時間，尚未調派", f"{name.en}: overdue, with no source", True
        )
    for entry in found.commitments:
        each, key = entry.record, f"commitment:{entry.id}"
        unit = incident.entry(UNITS, each.unit_id)
        slow = each.lateness(request) or (Text("已過需要時間", "overdue") if late else None)
        if each.awaited and (request.ours or slow or request.status is Status.CANCELLED):
            step = (
                each.progress.label
                if request.status is not Status.CANCELLED
                else Text("請求已取消，仍在途", "Cancelled, but still coming")
                if each.departed
                else Text("請求已取消，調派未撤回", "Cancelled, but still committed")
            )
            at = f" {clock_on(now, each.due)}" if each.due else ""
            zh, en = (f"，{slow.zh}", f", {slow.en}") if slow else ("", "")
            who = "" if request.ours else f"{request.requester} "
            yield item(
                key,
                f"{who}{what.zh} {each.awaited:,} {step.zh}（{each.provider}）{at}{zh}",
                f"{who}{step.en}: {what.en} × {each.awaited:,} ({each.provider}){at}{en}",
                late or bool(each.due and each.due < now),
            )
        elif each.present and unit and (unit.struck or not unit.record.on_scene):
            yield item(
                key,
                f"{each.provider} 已離開，{name.zh} 尚未登記歸建",
                f"{each.provider} has left: release {name.en}",
            )


@derived
def _under_way(incident: Incident) -> list[Followed]:
    """Returns the unfinished requests. A withdrawn station's are listed as its leftovers."""
    unfinished = (each for each in followed(incident).values() if not each.state.over)
    return [each for each in unfinished if each.entry.record.peer_id not in withdrawn(incident)]


@derived
def _messages_and_stock(incident: Incident) -> list[Item]:
    found = []
    for entry in incident.entries(MESSAGES):
        if (message := entry.record).unread:
            what, said = message.called(), message.gist()
            text = Text(
                f"{message.sender} {what.zh}：{shortened(said.zh)}",
                f"{message.sender}, {what.en.lower()}: {shortened(said.en)}",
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
    yield from _messages_and_stock(incident)
    for each in _under_way(incident):
        yield from _request_items(incident, each, now)


RULES = (_all,)
