"""The commands with which the EOC makes, takes and closes support items."""

from typing import Annotated

from forms.city.correspondence import Directive
from forms.city.link import UPLINK
from forms.city.support import Ending, SupportItem, needs_in
from forms.fields import Flag, Problem, Prose, Record, Text
from forms.incident import Level
from state.city.correspondence import instruct
from state.city.replies import find_reply, replies_held_by
from state.city.support import list_need, paper_mention, reply_mention, share
from state.city.transit import confirm_reading, is_older
from state.command import command
from state.decision import Decision, Reason, Target
from state.refusal import Conflict, NotFound, Offer
from state.registers import INSTRUCTIONS, RECEIVED, STATIONS, SUPPORT
from state.roles import COMMAND_STAFF


class Needs(Record):
    text: Annotated[
        str,
        Prose(
            "需要的支援",
            "What is needed",
            required=True,
            limit=1000,
            hint=Text("一行一項", "One need on each line"),
        ),
    ]


class Instead(Record):
    instead: Annotated[bool, Flag("改由我處理", "Take it over", hidden=True)] = False


@command(
    "support.add",
    "support.added",
    Text("列為支援事項", "Make a support item"),
    COMMAND_STAFF,
    Target,
    Needs,
    eoc_too=True,
)
def add_support(decision: Decision) -> None:
    """Makes items from the targeted paper or reply. The reply then counts as read."""
    source_id = decision.given(Target).entry
    paper, reply = decision.latest(RECEIVED, source_id), find_reply(decision.incident, source_id)
    if paper:
        station_id, mention = paper.station_id, paper_mention(paper)
    elif reply and reply.station_id != decision.incident.id:
        answered = decision.latest(INSTRUCTIONS, reply.instruction_id)
        assert answered
        station_id, mention = reply.station_id, reply_mention(answered, reply.at)
        confirm_reading(decision, reply.id, station_id)
    else:
        raise NotFound(
            "找不到收到的這份文件或回覆", "no such paper or reply has come here", "entry"
        )
    needs = needs_in(decision.given(Needs).text)
    if not needs:
        raise Problem("需要的支援：沒有寫出任何需求", "What is needed: this names no need", "text")
    for need in needs:
        list_need(decision, station_id, need, mention, again=True)
        decision.note(f"列為支援事項：{need}", f"Made a support item: {need}")


def _target(decision: Decision) -> SupportItem:
    item = decision.target(SUPPORT).record
    if decision.incident.level is not Level.EOC:
        raise Conflict("支援事項由應變中心處理", "the EOC deals with a support item", "entry")
    return item


def _open_target(decision: Decision) -> SupportItem:
    """Returns the open item that an officer acts on. A reply that it repeats is then read."""
    item = _target(decision)
    if item.closed_at:
        zh, en = item.result()
        raise Conflict(
            f"{item.taken_by} 已經回覆結果（{zh}）",
            f"{item.taken_by} has closed it ({en})",
            "entry",
        )
    for reply in replies_held_by(decision.incident, item):
        confirm_reading(decision, reply.id, reply.station_id)
    return item


@command(
    "support.take",
    "support.taken",
    Text("我來處理", "Take it"),
    COMMAND_STAFF,
    Target,
    Instead,
    eoc_too=True,
)
def take_support(decision: Decision) -> None:
    item, by = _open_target(decision), decision.actor.known_as.zh
    if item.taken_by == by:
        return
    if item.taken_by and not decision.given(Instead).instead:
        raise Conflict(
            f"{item.taken_by} 已經在處理",
            f"{item.taken_by} has taken it already",
            "entry",
            offers=[Offer(Instead.label("instead"), {"instead": True})],
        )
    share(decision, item.model_copy(update={"taken_by": by}))
    decision.note(f"{by} 處理支援事項「{item.text}」", f'{by} takes the support item "{item.text}"')


@command(
    "support.close",
    "support.closed",
    Text("回覆結果", "Give the outcome"),
    COMMAND_STAFF,
    Target,
    Ending,
    eoc_too=True,
)
def close_support(decision: Decision) -> None:
    """Closes an item. An older station knows no items, so it is told in an instruction."""
    item, ending = _open_target(decision), decision.given(Ending)
    ending.check()
    closed = {"taken_by": decision.actor.known_as.zh, "closed_at": decision.at}
    item = item.model_copy(update=vars(ending) | closed)
    (zh, en), station = item.result(), decision.latest(STATIONS, item.station_id)
    words = f"支援事項「{item.text}」{zh}"
    if station and not station.withdrawn and is_older(decision.incident, item.station_id):
        told = instruct(decision, station, Directive(text=words))
        item = item.model_copy(update={"instruction_id": told.instruction_id})
    share(decision, item)
    decision.note(words, f'Support item "{item.text}". {en}')


@command(
    "support.reopen",
    "support.reopened",
    Text("重新處理", "Reopen"),
    COMMAND_STAFF,
    Target,
    Reason,
    eoc_too=True,
)
def reopen_support(decision: Decision) -> None:
    item = _target(decision)
    if item.closed_at:
        taken = {"taken_by": decision.actor.known_as.zh}
        share(decision, item.reopened(item.attempt).model_copy(update=taken))
        decision.note(f"重新處理支援事項「{item.text}」", f'Support item "{item.text}" is reopened')


@command("support.read", "support.was_read", Text("知道了", "Seen"), COMMAND_STAFF, Target)
def read_outcome(decision: Decision) -> None:
    item = decision.target(SUPPORT).record
    if item.station_id != decision.incident.id:
        raise Conflict("結果由提出的一方確認", "the station that asked reads the outcome", "entry")
    if item.closed_at:
        confirm_reading(decision, item.outcome_id, UPLINK)
