"""Form 9. A line's id is its number; a correction keeps the number and the old wording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from heapq import heappush, heappushpop, merge
from itertools import islice
from typing import Annotated, Any

from forms.fields import Flag, Record, Text
from forms.fields.names import match_key, plain
from forms.fields.search import Fit, Wanted, siftable
from forms.log import LogLine
from forms.organisation import Group
from state.command import command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.features.cycle import cycle_of
from state.fold.references import namings
from state.incident import Incident
from state.names_borne import once_named
from state.refusal import Forbidden
from state.registers import CASES, CLOCK, CREWS, LINES, SHELTERS, SITES, UNITS, Register
from state.roles import COMMAND_STAFF, STAFF, Role

# A line that is recorded later than this after it happened is marked as entered late.
LATE = timedelta(minutes=2)
_NAMED_IN_LINES: tuple[Register[Any], ...] = (UNITS, CREWS, SITES, SHELTERS, CASES)

Place = tuple[int, int, int]


class KeyEvent(Record):
    key: Annotated[bool, Flag("重要紀事", "Key event")] = True


@command("log.add", "log.added", Text("寫日誌", "Add a log line"), STAFF, LogLine)
def add_line(decision: Decision) -> None:
    at = decision.happened("at")
    group, resets = decision.actor.group, decision.incident.the(CLOCK).resets
    decision.save_sent_fields(LINES, decision.next_line(), at=at, group=group, clock_resets=resets)


def answers_for(role: Role, group: Group | None, by_role: Role, by_group: Group | None) -> bool:
    return role in COMMAND_STAFF or (by_role, by_group) == (role, group)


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
    decision.save_sent_fields(LINES, line.id, at=at, english="" if reworded else before.english)


@command("log.strike", "log.struck", Text("劃除日誌", "Strike out a line"), STAFF, Target, Reason)
def strike_line(decision: Decision) -> None:
    line = _own_line(decision, struck=True)
    decision.save_record(LINES, line.id, line.record, struck=True)


@command("log.flag", "log.flagged", Text("重要紀事", "Key event"), STAFF, Target, KeyEvent)
def flag_line(decision: Decision) -> None:
    decision.set_fields(_own_line(decision), key=decision.given(KeyEvent).key)


def latest(incident: Incident, count: int) -> list[Entry[LogLine]]:
    """Returns the `count` lines that happened last, newest first, without reading the whole log."""
    corrected = (incident.entry(LINES, each.id) for each in incident.made_by(correct_line.event))
    found = {place_of(each): each for each in islice(filter(None, corrected), count)}
    best: list[Place] = []
    for line in incident.newest(LINES):
        # A line cannot report anything later than its own writing. No earlier line can therefore
        # rank above the moment at which this one was written.
        if len(best) == count and _place_of_writing(line) < best[0]:
            break
        found[place := place_of(line)] = line
        (heappush if len(best) < count else heappushpop)(best, place)
    return [found[place] for place in sorted(found, reverse=True)[:count]]


def _place_of_writing(line: Entry[LogLine]) -> Place:
    return line.record.clock_resets, _minute(line.stamp.recorded_at), int(line.id)


def amendments(incident: Incident) -> Iterator[Entry[LogLine]]:
    """Returns the versions made by correcting, striking or flagging lines, newest first."""
    made = (incident.made_by(each.event) for each in (correct_line, strike_line, flag_line))
    return merge(*made, key=lambda each: each.seq, reverse=True)


def key_events(incident: Incident) -> list[Entry[LogLine]]:
    """Returns form 1's key events (重要紀事), in the order in which they happened."""
    return sorted(incident.key_lines(), key=place_of)


@dataclass(frozen=True)
class Search:
    words: str = ""
    period: int | None = None
    group: Group | None = None
    automatic: bool | None = None
    key: bool = False


def _other_names(incident: Incident, words: str) -> set[str]:
    """Returns all the names of any entry that has been renamed from or to the typed words."""
    key, names = match_key(words), set()
    for register in _NAMED_IN_LINES:
        for entry in once_named(incident, register, key):
            if len(borne := {each.name for each in namings(entry) if each.name}) > 1:
                names |= borne
    return names


def _number_in(words: str) -> str:
    return match_key(words).removeprefix("#") if "#" in plain(words) else ""


def _siftable(_: Incident, versions: Sequence[Entry[LogLine]]) -> Iterator[tuple[str, str | None]]:
    return ((each.id, None if each.struck else siftable(_searchable(each))) for each in versions)


def best_lines(incident: Incident, typed: str, most: int) -> list[str]:
    """Returns the numbers of the few lines that match best, and among equals the last written.

    Unlike `search`, this stops when it has enough, and leaves out struck lines.
    """
    words, number = Wanted(typed, _other_names(incident, typed)), _number_in(typed)
    texts = incident.collection_of(LINES, _siftable).items

    def fit(id: str) -> Fit:
        line = incident.entry(LINES, id)
        return words.fit(_searchable(line)) if line else Fit.NONE

    fitting = words.best(texts, [each for each in reversed(texts) if each != number], fit, most)
    return ([number, *fitting] if number in texts else fitting)[:most]


def search(incident: Incident, wanted: Search) -> Iterator[Entry[LogLine]]:
    """Returns the log lines that match a search.

    A line that is asked for by its number comes first. The rest follow by how well they fit, and
    then newest first. The wording that a correction replaced is searched too.
    """
    words = Wanted(wanted.words, _other_names(incident, wanted.words))
    number, cycle, found = _number_in(wanted.words), cycle_of(incident), []
    for line in incident.newest(LINES):
        record = line.record
        if line.id == number:
            found.append((len(Fit), place_of(line), line))  # a number overrides the filters
        elif (
            (record.key or not wanted.key)
            and wanted.automatic in (None, record.automatic)
            and wanted.group in (None, record.group)
            and (not wanted.period or cycle.period_at(happened(line)).number == wanted.period)
            and (fit := words.fit(_searchable(line)) if wanted.words else Fit.WHOLE)
        ):
            found.append((fit, place_of(line), line))
    return (line for *_, line in sorted(found, key=lambda each: each[:2], reverse=True))


def happened(line: Entry[LogLine]) -> datetime:
    return line.record.at or line.stamp.happened_at


def is_late(line: Entry[LogLine]) -> bool:
    """Says whether a line was entered more than `LATE` after it happened."""
    return line.first.stamp.recorded_at - happened(line) > LATE


def _minute(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


def place_of(line: Entry[LogLine]) -> Place:
    """Returns a line's sort key in the log.

    A typed time has no seconds, so within a minute the line's number decides.
    """
    return line.record.clock_resets, _minute(happened(line)), int(line.id)


def in_time_order(line: Entry[LogLine]) -> tuple[datetime, int]:
    """Returns a sort key as a time and a number, for programs written against earlier releases.

    The product itself uses `place_of`.
    """
    return happened(line).replace(second=0, microsecond=0), int(line.id)


def _searchable(line: Entry[LogLine]) -> str:
    versions = (
        f"{each.record.text} {each.record.english} {each.stamp.actor.name}"
        for each in line.versions()
    )
    return f"#{line.id} {' '.join(versions)}"
