"""The replies to an instruction. Each one stays before the EOC until somebody has read it."""

import re
from datetime import datetime
from typing import NamedTuple

from forms.city.correspondence import Instruction
from forms.city.support import SupportItem
from forms.city.transit import version_id
from forms.fields import Text
from forms.fields.names import match_key
from state.city.transit import confirm_reading, was_read_here
from state.command import command
from state.decision import Decision, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import NotFound
from state.registers import INSTRUCTIONS
from state.roles import COMMAND_STAFF

_ONLY_ACKNOWLEDGES = re.compile(
    r"(已?收到|了解|瞭解|知悉|知道了|遵辦|好的?|是|無|謝謝|ok|okay|roger|noted|received|wilco)*"
)


class Replied(NamedTuple):
    id: str
    instruction_id: str
    station_id: str
    text: str
    by: str
    at: datetime

    @property
    def says_something(self) -> bool:
        return not _ONLY_ACKNOWLEDGES.fullmatch(match_key(self.text))


def replies_to(entry: Entry[Instruction]) -> tuple[Replied, ...]:
    """Returns every acknowledgement of an instruction, oldest first.

    The record holds only the last one, so the others come from its earlier versions.
    """
    found = {
        at: Replied(
            version_id(entry.id, at),
            entry.id,
            each.station_id,
            each.reply,
            each.acknowledged_by,
            at,
        )
        for version in reversed(list(entry.versions()))
        for each in [version.record]
        if (at := each.acknowledged_at)
    }
    return tuple(found.values())


@derived
def replies(incident: Incident) -> dict[str, tuple[Replied, ...]]:
    """Returns the replies to each instruction, by the instruction's id."""
    return {each.id: replies_to(each) for each in incident.entries(INSTRUCTIONS)}


def replies_held_by(incident: Incident, item: SupportItem) -> list[Replied]:
    """Returns the replies that say no more than an item does."""
    found = (find_reply(incident, each.source_id) for each in item.mentions)
    return [each for each in found if each and match_key(each.text) == match_key(item.text)]


def find_reply(incident: Incident, reply_id: str) -> Replied | None:
    known = replies(incident).get(reply_id.rpartition("@")[0], ())
    return next((each for each in known if each.id == reply_id), None)


@derived
def unread_replies(incident: Incident) -> dict[str, Replied]:
    """Returns, by id, the replies that say something and that nobody at the EOC has read."""
    return {
        each.id: each
        for answers in replies(incident).values()
        for each in answers
        if each.station_id != incident.id and each.says_something
        if not was_read_here(incident, each.id)
    }


@command(
    "reply.read", "reply.was_read", Text("知道了", "Seen"), COMMAND_STAFF, Target, eoc_too=True
)
def read_reply(decision: Decision) -> None:
    reply = find_reply(decision.incident, decision.given(Target).entry)
    if reply is None or reply.station_id == decision.incident.id:
        raise NotFound("找不到收到的這則回覆", "no such reply has come here", "entry")
    confirm_reading(decision, reply.id, reply.station_id)
