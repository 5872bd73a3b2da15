"""Form 9. A line's id is its number; a correction keeps the number and the old wording."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from heapq import merge
from itertools import islice
from typing import Annotated

from forms.fields import Flag, Record, Text
from forms.fields.names import plain
from forms.log import LogLine
from forms.organisation import Group
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.features.cycle import cycle_of
from state.incident import Incident
from state.refusal import Forbidden
from state.registers import LINES
from state.roles import COMMAND, STAFF, Role


class KeyEvent(Record):
    key: Annotated[bool, Flag("重要紀事", "Key event")] = True


@command("log.add", "log.added", Text("寫日誌", "Add a log line"), STAFF, LogLine)
def add_line(decision: Decision) -> None:
    at = decision.happened("at")
    decision.edit(LINES, decision.next_line(), at=at, group=decision.actor.group)


def answers_for(role: Role, group: Group | None, by_role: Role, by_group: Group | None) -> bool:
    return role in COMMAND or (by_role, by_group) == (role, group)


def may_correct(role: Role, group: Group | None, line: Entry[LogLine]) -> bool:
    author = line.first.stamp.actor
    return answers_for(role, group, author.role, author.group)


def _own_line(decision: Decision, *, struck: bool = False) -> Entry[LogLine]:
    line = decision.target(LINES, struck=struck)
    if not may_correct(decision.actor.role, decision.actor.group, line):
        raise Forbidden("只能更正本組寫的日誌", "you can correct only your own lines", "entry")
    return line


@command(
    "log.correct",
    "log.corrected",
    Text("更正日誌", "Correct a log line"),
    STAFF,
    Target,
    LogLine,
    Reason,
    edits=True,
)
def correct_line(decision: Decision) -> None:
    line = _own_line(decision)
    before = line.record
    reworded = decision.values.get("text", before.text) != before.text
    at = decision.values.get("at") or before.at
    decision.edit(LINES, line.id, at=at, english="" if reworded else before.english)


@command("log.strike", "log.struck", Text("劃除日誌", "Strike out a line"), STAFF, Target, Reason)
def strike_line(decision: Decision) -> None:
    line = _own_line(decision, struck=True)
    decision.write(LINES, line.id, line.record, struck=True)


@command("log.flag", "log.flagged", Text("重要紀事", "Key event"), STAFF, Target, KeyEvent)
def flag_line(decision: Decision) -> None:
    decision.amend(_own_line(decision), key=decision.given(KeyEvent).key)


def latest(incident: Incident, count: int) -> list[Entry[LogLine]]:
    return list(islice(incident.newest(LINES), count))


def amendments(incident: Incident) -> Iterator[Entry[LogLine]]:
    """What has been done to lines since they were written, newest first."""
    made = (incident.made_by(each.event) for each in (correct_line, strike_line, flag_line))
    return merge(*made, key=lambda each: each.seq, reverse=True)


def key_events(incident: Incident) -> list[Entry[LogLine]]:
    """Form 1's 重要紀事, in the order in which they happened."""
    return sorted(incident.key_lines(), key=in_time_order)


@dataclass(frozen=True)
class Search:
    words: str = ""
    period: int | None = None
    group: Group | None = None
    automatic: bool | None = None
    key: bool = False


def search(incident: Incident, wanted: Search) -> Iterator[Entry[LogLine]]:
    """Newest first. The wording that a correction replaced is searched too."""
    words = plain(wanted.words).split()
    cycle = cycle_of(incident)
    for line in incident.newest(LINES):
        record = line.record
        if (
            (record.key or not wanted.key)
            and wanted.automatic in (None, record.automatic)
            and wanted.group in (None, record.group)
            and (not wanted.period or cycle.period_at(happened(line)).number == wanted.period)
            and all(word in _searchable(line) for word in words)
        ):
            yield line


def happened(line: Entry[LogLine]) -> datetime:
    return line.record.at or line.stamp.happened_at


def in_time_order(line: Entry[LogLine]) -> tuple[datetime, int]:
    return happened(line), int(line.id)


def _searchable(line: Entry[LogLine]) -> str:
    versions = (
        f"{each.record.text} {each.record.english} {each.stamp.actor.name}"
        for each in line.versions()
    )
    return plain(f"#{line.id} {' '.join(versions)}")
