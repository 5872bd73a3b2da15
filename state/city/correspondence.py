"""Sends reports and handover logs up to the EOC, and instructions down to its stations.

The receiving end acknowledges each of them.
"""

from datetime import timedelta
from typing import Annotated, Any

from forms.city.asking import needs_in_reply
from forms.city.correspondence import (
    Directive,
    Docket,
    Instruction,
    PaperKind,
    Receipt,
    Received,
    Reply,
)
from forms.city.link import UPLINK, LetterKind
from forms.city.stations import Standing
from forms.city.support import Asking, needs_in
from forms.fields import Count, Line, Problem, Record, Text
from forms.incident import Level
from forms.staff.paper import Frozen, Paper
from forms.staff.reports import Delivery, Means
from forms.supply.resources import resource_name
from state.city.letters import Arrival, digest, reading, send
from state.city.support import ask_for, asked_in_older, list_need, paper_mention, reply_mention
from state.city.transit import confirm_reading
from state.command import command
from state.decision import Decision, Target
from state.refusal import Conflict, NotFound
from state.registers import (
    DELIVERIES,
    HANDOVERS,
    INSTRUCTIONS,
    OUTBOX,
    PAPERS,
    PEERS,
    QUICK_REPORTS,
    RECEIVED,
    REPORTS,
    STATIONS,
    Register,
)
from state.roles import COMMAND_STAFF
from state.supply.board import followed

_KINDS: dict[PaperKind, Register[Any]] = {
    PaperKind.REPORT: REPORTS,
    PaperKind.HANDOVER: HANDOVERS,
    PaperKind.QUICK: QUICK_REPORTS,
}


class Enclosed(Docket):
    """A docket together with the papers that it describes.

    The queue stores only the docket. The papers are added when the letter is sent.
    """

    papers: tuple[Paper, ...] = ()  # in the styles that every version reads
    originals: tuple[Paper, ...] = ()  # the same papers, if any has a newer style


class Addressee(Record):
    station: Annotated[str, Line("對象", "To", hidden=True)] = ""  # blank means all stations
    request: Annotated[str, Line("資源請求", "Request", hidden=True, limit=200)] = ""
    # A blank count asks for all of the request that is still open.
    count: Annotated[int | None, Count("數量", "Count", hidden=True, least=1)] = None


def _send_paper(decision: Decision, paper_id: str) -> None:
    stored = decision.incident.entry(PAPERS, paper_id)
    for kind, register in _KINDS.items():
        if source := decision.latest(register, paper_id):
            title, english = source.called()
            at = stored.stamp.recorded_at if stored else decision.now
            docket = Docket(
                paper_id=paper_id, kind=kind, title=title, english=english, issued_at=at
            )
            send(decision, UPLINK, LetterKind.PAPER, docket)
            frozen = decision.latest(PAPERS, paper_id)
            # The EOC itself finds the needs in a report that an older version issued.
            if kind is not PaperKind.QUICK and frozen and asked_in_older(frozen.papers) is None:
                ask_for(decision, needs_in(source.support), paper_mention(docket))


def _issued(decision: Decision, paper_id: str) -> None:
    if decision.latest(PEERS, UPLINK):
        _send_paper(decision, paper_id)


def send_earlier_papers(decision: Decision) -> None:
    letters = decision.incident.records(OUTBOX)
    queued = {each.body["paper_id"] for each in letters if each.kind == LetterKind.PAPER}
    for entry in decision.incident.entries(PAPERS):
        if entry.id not in queued:
            _send_paper(decision, entry.id)


def _require_direction(decision: Decision, arrival: Arrival, *, upward: bool) -> None:
    from_the_eoc = arrival.peer_id == UPLINK
    if not (decision.incident.level is Level.EOC if upward else from_the_eoc):
        raise Problem("這種訊息不該送到這裡", "a letter of this kind does not come this way")


@reading(LetterKind.PAPER, Enclosed)
def _paper_arrived(decision: Decision, enclosed: Enclosed, arrival: Arrival) -> None:
    _require_direction(decision, arrival, upward=True)
    papers = enclosed.originals or enclosed.papers
    if sorted(each.lang for each in papers) != ["en", "zh"]:
        raise Problem("沒有附上文件", "the paper itself is missing")
    entry_id = digest(arrival.station_id, enclosed.paper_id)
    if not decision.latest(RECEIVED, entry_id):
        decision.save_record(
            RECEIVED, entry_id, Received(**vars(enclosed), station_id=arrival.station_id)
        )
        decision.save_record(PAPERS, entry_id, Frozen(papers=papers))
        decision.note(
            f"收到{arrival.name}的{enclosed.title}", f"From {arrival.name}: {enclosed.english}"
        )
        for need in needs_in(asked_in_older(enclosed.papers) or ""):
            list_need(decision, arrival.station_id, need, paper_mention(enclosed))


@command(
    "paper.acknowledge",
    "paper.acknowledged",
    Text("簽收", "Acknowledge"),
    COMMAND_STAFF,
    Target,
    eoc_too=True,
)
def acknowledge_paper(decision: Decision) -> None:
    entry = decision.target(RECEIVED)
    if not entry.record.acknowledged_at:
        receiver = decision.actor.known_as.zh
        paper = decision.set_fields(entry, receiver=receiver, acknowledged_at=decision.at)
        receipt = Receipt(paper_id=paper.paper_id, receiver=receiver, at=decision.at)
        send(decision, paper.station_id, LetterKind.RECEIPT, receipt)


@reading(LetterKind.RECEIPT, Receipt)
def _receipt_arrived(decision: Decision, receipt: Receipt, arrival: Arrival) -> None:
    _require_direction(decision, arrival, upward=False)
    sources = (decision.latest(register, receipt.paper_id) for register in _KINDS.values())
    source = next(filter(None, sources), None)
    if source is None:
        raise NotFound("簽收的文件不在這裡", "the paper that it acknowledges is not here")
    decision.save_record(
        DELIVERIES, decision.command_id, Delivery(**vars(receipt), means=Means.SCREEN)
    )
    name = source.called()
    decision.note(
        f"應變中心 {receipt.receiver} 簽收{name.zh}",
        f"{name.en} acknowledged by {receipt.receiver} at the EOC",
    )


def asked_for(decision: Decision, request_id: str, count: int | None) -> dict[str, Any]:
    """Returns the fields of an instruction that asks a base to meet some of a request."""
    found = followed(decision.incident).get(request_id)
    if found is None:
        raise NotFound("找不到這筆請求", "there is no such request", "request")
    request, still_open = found.entry.record, found.state.open
    count = min(count or still_open, still_open)
    confirm_reading(decision, request.thread_id, request.peer_id)
    return {
        "request_id": request_id,
        "resource": request.resource,
        "count": count,
        "wanted": count,
        "requester_id": request.peer_id,
        "task": " · ".join(filter(None, (request.work, request.capability)))[:300],
    }


def instruct(
    decision: Decision,
    station: Standing,
    directive: Directive,
    asked: dict[str, Any] | None = None,
    *,
    sender: str = "",
) -> Instruction:
    """Saves and queues an instruction. Only a base is told what `asked` holds."""
    asked = asked or {"request_id": ""}
    instruction = Instruction(
        **vars(directive),
        instruction_id=digest(decision.incident.id, decision.command_id, station.station_id),
        station_id=station.station_id,
        sender=sender or decision.actor.known_as.zh,
        sent_at=decision.at,
        **asked if station.level is Level.STAGING_BASE else {"request_id": asked["request_id"]},
    )
    decision.save_record(INSTRUCTIONS, instruction.instruction_id, instruction)
    send(decision, station.station_id, LetterKind.INSTRUCTION, instruction)
    return instruction


def cancel_instruction(decision: Decision, instruction: Instruction) -> None:
    after = decision.set_fields_of_any_group(
        INSTRUCTIONS, instruction.instruction_id, cancelled=True, count=0, wanted=0
    )
    send(decision, instruction.station_id, LetterKind.INSTRUCTION, after)


@command(
    "instruction.send",
    "instruction.sent",
    Text("下達指示", "Send an instruction"),
    COMMAND_STAFF,
    Addressee,
    Directive,
    eoc_too=True,
)
def send_instruction(decision: Decision) -> None:
    incident, wanted = decision.incident, decision.given(Addressee).station
    stations = [
        each
        for each in incident.records(STATIONS)
        if each.station_id == wanted or not (wanted or each.withdrawn)
    ]
    if incident.level is not Level.EOC or not stations:
        raise Conflict("沒有可以下達指示的對象", "there is no station to instruct", "station")
    directive, about = decision.given(Directive), decision.given(Addressee)
    asked = asked_for(decision, about.request, about.count) if about.request else {}
    for station in stations:
        instruct(decision, station, directive, asked)
    to = Text(stations[0].name, stations[0].name) if wanted else Text("全體", "all stations")
    decision.note(f"指示{to.zh}：{directive.text}", f"Instruction to {to.en}: {directive.text}")


@command(
    "instruction.acknowledge",
    "instruction.acknowledged",
    Text("收到並回覆", "Acknowledge"),
    COMMAND_STAFF,
    Target,
    Reply,
    Asking,
)
def acknowledge_instruction(decision: Decision) -> None:
    """Acknowledges an instruction, or replies to it again.

    The needs are also written into the reply, which is all that an older EOC shows.
    """
    entry, reply = decision.target(INSTRUCTIONS), decision.given(Reply).reply
    if entry.record.station_id != decision.incident.id:
        raise Conflict(
            "指示由收到的一方確認", "the station that it is for acknowledges it", "entry"
        )
    support, last = decision.given(Asking).support, entry.record.acknowledged_at
    in_words = needs_in_reply(reply)
    if needs := needs_in(support):
        reply = f"{reply} 【請求支援】{'；'.join(needs)}".strip()
    if last and not needs and reply in ("", entry.record.reply):
        return
    # A reply is known by its time, so no two may share one.
    at = max(decision.at, last + timedelta(milliseconds=2)) if last else decision.at
    by = decision.actor.known_as.zh
    after = decision.set_fields(
        entry, reply=reply, acknowledged_by=by, acknowledged_at=at, needs_listed=True
    )
    send(decision, UPLINK, LetterKind.INSTRUCTION, after)
    ask_for(decision, [*in_words, *needs], reply_mention(after, at))
    zh, en = (f"：{reply}", f": {reply}") if reply else ("", "")
    decision.note(f"回覆應變中心的指示（待送）{zh}", f"Reply to the EOC's instruction, queued{en}")


def _revised(decision: Decision, known: Instruction, told: Instruction) -> None:
    said = told.model_dump(include={"wanted", "heard_ids", "ended", "cancelled"})
    left = decision.set_fields_of_any_group(INSTRUCTIONS, known.instruction_id, **said).unsent
    if told.cancelled and not known.cancelled:
        decision.note(
            f"應變中心取消指示：{known.text}", f"The EOC cancels its instruction: {known.text}"
        )
    elif left != known.unsent:
        name = resource_name(known.resource)
        decision.note(
            f"應變中心請派的{name.zh}" + (f"尚需 {left:,}" if left else "不必再派"),
            f"The EOC needs {left or 'no'} more of what it asked for: {name.en}",
        )


@reading(LetterKind.INSTRUCTION, Instruction)
def _instruction_arrived(decision: Decision, instruction: Instruction, arrival: Arrival) -> None:
    entry_id = instruction.instruction_id
    known = decision.latest(INSTRUCTIONS, entry_id)
    if arrival.peer_id == UPLINK:
        if not known:
            decision.save_record(INSTRUCTIONS, entry_id, instruction)
            text = instruction.text
            decision.note(f"應變中心指示：{text}", f"Instruction from the EOC: {text}", key=True)
        else:
            _revised(decision, known, instruction)
    elif known and known.station_id == arrival.station_id:
        answer = instruction.model_dump(include={"reply", "acknowledged_by", "acknowledged_at"})
        decision.set_fields_of_any_group(INSTRUCTIONS, entry_id, **answer, sent=instruction.sent)
        if instruction.acknowledged_at != known.acknowledged_at:
            reply = instruction.reply
            zh, en = (f"：{reply}", f": {reply}") if reply else ("", "")
            decision.note(f"{arrival.name}已收到指示{zh}", f"{arrival.name} acknowledges{en}")
            if (at := instruction.acknowledged_at) and not instruction.needs_listed:
                for need in needs_in_reply(reply):
                    list_need(decision, known.station_id, need, reply_mention(known, at))
    else:
        raise NotFound("回覆的指示不在這裡", "the instruction that it answers is not here")


FOLLOWERS = ((PAPERS, _issued),)
