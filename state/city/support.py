"""Turns the needs that a station writes in words into support items, at both ends of its link.

The station decides whether a need is new or repeated, because only it has the unmasked text. The
EOC decides who has taken an item and how it ends. An older station makes no items, so the EOC makes
them from its reports and replies.
"""

from collections.abc import Iterable
from datetime import datetime

from forms.city.correspondence import Docket, Instruction
from forms.city.link import UPLINK, LetterKind
from forms.city.support import Mention, SupportItem, says_as_before
from forms.city.transit import version_id
from forms.fields import Problem
from forms.fields.names import match_key
from forms.fields.text import excerpt
from forms.incident import Level
from forms.staff.paper import Paper
from state.city.letters import Arrival, digest, reading, send
from state.decision import Decision
from state.registers import PEERS, SUPPORT

# An older version printed the support that a report asked for in a row with this label.
_OLDER_LABEL = "其他請求"


def asked_in_older(papers: Iterable[Paper]) -> str | None:
    """Returns the support requested in a report, or None if an older version did not issue it."""
    tables = (table for paper in papers for each in paper.sections for table in each.tables)
    rows = (table.rows[0] for table in tables if len(table.rows) == 1)
    return next(
        (row[1].text for row in rows if len(row) == 2 and row[0].text == _OLDER_LABEL), None
    )


def paper_mention(paper: Docket) -> Mention:
    return Mention(
        source_id=paper.paper_id, title=paper.title, english=paper.english, at=paper.issued_at
    )


def reply_mention(instruction: Instruction, at: datetime) -> Mention:
    """Names a reply by its instruction, without which a short reply may make no sense."""
    asked = excerpt(instruction.text)
    return Mention(
        source_id=version_id(instruction.instruction_id, at),
        title=f"對「{asked}」的回覆",
        english=f'Reply to "{asked}"',
        at=at,
    )


def share(decision: Decision, item: SupportItem) -> None:
    """Saves an item, and sends it to the other end of the link."""
    decision.save_record(SUPPORT, item.item_id, item)
    at_the_eoc = decision.incident.level is Level.EOC
    send(decision, item.station_id if at_the_eoc else UPLINK, LetterKind.SUPPORT, item)


def _with_mentions(item: SupportItem, more: Iterable[Mention]) -> SupportItem:
    mentions = {each.source_id: each for each in (*item.mentions, *more)}
    return item.model_copy(update={"mentions": tuple(mentions.values())})


def list_need(
    decision: Decision, station_id: str, need: str, mention: Mention, *, again: bool = False
) -> None:
    """Makes an item of one need, or adds the mention to the item that the need already has.

    A closed item is opened again if `again` is set, or if the mention is later than its closing.
    """
    items = decision.all_latest(SUPPORT)
    own = [each for each in items.values() if each.station_id == station_id]
    if says_as_before(need) and not all(each.closed_at for each in own):
        return
    item = next((each for each in own if match_key(each.text) == match_key(need)), None)
    if item is None:
        item_id = digest(decision.incident.id, decision.command_id, len(items))
        item = SupportItem(item_id=item_id, station_id=station_id, text=need, mentions=())
    elif item.closed_at and (again or mention.at > item.closed_at):
        # Only a station counts attempts. The EOC's own reopening must not look like one.
        item = item.reopened(item.attempt + (station_id == decision.incident.id))
    share(decision, _with_mentions(item, [mention]))


def ask_for(decision: Decision, needs: Iterable[str], mention: Mention) -> None:
    """Puts each need before the EOC, if this station has one."""
    if decision.latest(PEERS, UPLINK):
        for need in needs:
            list_need(decision, decision.incident.id, need, mention, again=True)


def send_items_afresh(decision: Decision) -> None:
    """Sends every item as it stands, since a newly paired EOC may not be the one that had them."""
    for item in decision.incident.records(SUPPORT):
        send(decision, UPLINK, LetterKind.SUPPORT, item)


def _closed_elsewhere(decision: Decision, told: SupportItem, arrival: Arrival) -> None:
    """Takes over an earlier EOC's outcome, unless this one has given an outcome of its own."""
    entry = decision.incident.entry(SUPPORT, told.item_id)
    if entry and any(each.record.closed_at for each in entry.versions()):
        return
    item = told.model_copy(update={"station_id": arrival.station_id})
    decision.save_record(SUPPORT, item.item_id, item)
    zh, en = item.result()
    decision.note(
        f"{arrival.name}的支援事項「{item.text}」先前已有結果（{zh}）",
        f'The support item "{item.text}" of {arrival.name} was closed earlier. {en}',
    )


def _asked(decision: Decision, told: SupportItem, arrival: Arrival) -> None:
    known = decision.latest(SUPPORT, told.item_id)
    if known and known.station_id != arrival.station_id:
        raise Problem("這個支援事項屬於別處", "that support item is another station's")
    if told.closed_at:
        _closed_elsewhere(decision, told, arrival)
        return
    if known and told.attempt <= known.attempt:
        decision.save_record(SUPPORT, known.item_id, _with_mentions(known, told.mentions))
        return
    item = _with_mentions((known or told).reopened(told.attempt), told.mentions)
    item = item.model_copy(update={"station_id": arrival.station_id})
    decision.save_record(SUPPORT, item.item_id, item)
    zh, en = ("再次", " again") if known else ("", "")
    decision.note(
        f"{arrival.name}{zh}請求支援：{item.text}",
        f"{arrival.name} asks for support{en}: {item.text}",
    )


def _answered(decision: Decision, told: SupportItem) -> None:
    known = decision.latest(SUPPORT, told.item_id)
    if known and told.attempt < known.attempt:
        return  # The station has asked again since.
    item = _with_mentions(told, known.mentions if known else ())
    item = item.model_copy(update={"text": known.text if known else told.text})
    decision.save_record(SUPPORT, item.item_id, item)
    if item.closed_at and not (known and known.closed_at == item.closed_at):
        zh, en = item.result()
        decision.note(f"應變中心回覆「{item.text}」{zh}", f'The EOC answers "{item.text}". {en}')
    elif known and known.closed_at and not item.closed_at:
        decision.note(f"應變中心重新處理「{item.text}」", f'The EOC has reopened "{item.text}"')


@reading(LetterKind.SUPPORT, SupportItem)
def _arrived(decision: Decision, told: SupportItem, arrival: Arrival) -> None:
    if not told.mentions:
        raise Problem("支援事項沒有出處", "the support item names no paper or reply")
    if arrival.peer_id == UPLINK:
        _answered(decision, told)
    elif decision.incident.level is Level.EOC:
        _asked(decision, told, arrival)
    else:
        raise Problem("這種訊息不該送到這裡", "a letter of this kind does not come this way")
