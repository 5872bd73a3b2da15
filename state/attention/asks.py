"""Needs attention rules for support items, unread replies and what a closing has left open."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime

from forms.city.correspondence import Instruction
from forms.city.support import TAKE_WITHIN
from forms.city.teams import Leg
from forms.fields import Text
from forms.fields.text import joined
from state.attention.item import Item, shortened
from state.city.leftovers import leftovers
from state.city.replies import replies_held_by, unread_replies
from state.city.strength import withdrawn
from state.city.teams import can_be_moved
from state.city.transit import of_instruction, of_paper, was_read_here
from state.incident import Incident, derived
from state.registers import STATIONS, SUPPORT, TEAMS


def paper_owed(incident: Incident, paper_id: str, name: Text) -> Text:
    """Words the warning about a paper that nobody at the EOC has taken yet."""
    if sent := of_paper(incident, paper_id):
        zh, en = sent.wording()
        return Text(f"{name.zh}：{zh}", f"{name.en}: {en}")
    return Text(f"{name.zh}尚未送達", f"Not delivered: {name.en}")


def instructions_owed(incident: Incident, station: str, waiting: Iterable[Instruction]) -> Text:
    """Words the warning about the instructions that a station has not acknowledged."""
    states = Counter(sent.wording() for each in waiting if (sent := of_instruction(incident, each)))
    zh, en = joined(Text(f"{n} 則指示{each.zh}", f"{each.en}: {n}") for each, n in states.items())
    return Text(f"{station}：{zh}", f"Instructions to {station}. {en}")


def _name(incident: Incident, station_id: str) -> str:
    entry = incident.entry(STATIONS, station_id)
    return entry.record.name if entry else ""


def _support(incident: Incident, now: datetime) -> Iterator[Item]:
    # Like items are folded under the first, which must not be one that somebody has in hand.
    for entry in sorted(incident.entries(SUPPORT), key=lambda each: bool(each.record.taken_by)):
        item, key, need = entry.record, f"support:{entry.id}", shortened(entry.record.text)
        if item.station_id == incident.id:
            if item.closed_at and not was_read_here(incident, item.outcome_id):
                zh, en = map(shortened, item.result())
                text = Text(f"應變中心回覆「{need}」{zh}", f'The EOC answers "{need}". {en}')
                yield Item(key, text, False, "link", entry.id)
        elif not item.closed_at:
            name, by = _name(incident, item.station_id), item.taken_by
            zh, en = (f"{by} 處理中", f"{by} has it") if by else ("無人處理", "not taken")
            text = Text(f"{name}請求支援：{need}（{zh}）", f"{name} needs: {need} ({en})")
            late = not by and now >= entry.setter_of("attempt").stamp.recorded_at + TAKE_WITHIN
            yield Item(key, text, late, "inbox", entry.id)


@derived
def _replies(incident: Incident) -> list[Item]:
    found, items = [], incident.records(SUPPORT)
    listed = {
        each.id for item in items if not item.closed_at for each in replies_held_by(incident, item)
    }
    for id, reply in unread_replies(incident).items():
        if id in listed:
            continue
        name, said = _name(incident, reply.station_id), shortened(reply.text)
        text = Text(f"{name}回覆：{said}", f"{name} replies: {said}")
        found.append(Item(f"reply:{id}", text, False, "inbox", id))
    return found


@derived
def _closings(incident: Incident) -> list[Item]:
    found = []
    for id, station in withdrawn(incident).items():
        left = [each for each in leftovers(incident).values() if each.station_id == id]
        if left:
            text = Text(
                f"{station.name}已撤除，留下 {len(left)} 項未結",
                f"{station.name} has withdrawn. Left open: {len(left)}",
            )
            moving = any(each.moving and not each.asked for each in left)
            found.append(Item(f"leftovers:{id}", text, moving, "inbox", f"left-{id}"))
    for team in incident.records(TEAMS):
        if team.station_id in withdrawn(incident) and can_be_moved(incident, team):
            text = Text(
                f"{team.station}已撤除，{team.name}請改派或歸建",
                f"{team.station} has withdrawn: redirect or release {team.name}",
            )
            moving = team.leg is Leg.ON_THE_WAY
            found.append(Item(f"stranded:{team.team_id}", text, moving, "teams", team.team_id))
    return found


def _all(incident: Incident, now: datetime) -> Iterator[Item]:
    yield from (*_closings(incident), *_support(incident, now), *_replies(incident))


RULES = (_all,)
