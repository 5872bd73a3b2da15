"""The EOC acknowledges grave bulletins, and their station is told that it has."""

from enum import Enum, auto
from typing import NamedTuple

from forms.briefing import Toll
from forms.city.bulletins import Acknowledgement, Bulletin, BulletinKind, risen
from forms.city.link import UPLINK, LetterKind
from forms.fields import Problem, Text
from forms.fields.text import joined
from forms.incident import Level
from state.city.bulletins.filing import station_name
from state.city.bulletins.tolls import in_words
from state.city.letters import Arrival, backlog, reading, send, uplink
from state.command import command
from state.decision import Decision, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict
from state.registers import BULLETINS
from state.roles import COMMAND_STAFF


class Pending(NamedTuple):
    """What one tap acknowledges: a bulletin, or all of a station's rises in the toll."""

    entry: Entry[Bulletin]  # the newest, if there are several
    words: Text
    highest: Toll = Toll()  # how high the watched figures that rose have been

    def fallen_to(self, present: Toll) -> Text | None:
        """Words the figures that have fallen since they rose, as after a correction."""
        said = joined(
            Text(f"{label.zh}現為 {count:,}", f"{label.en.lower()} now {count:,}")
            for name in risen(present, self.highest)
            for label, count in [(Toll.label(name), getattr(present, name) or 0)]
        )
        return said if said.zh else None


def _told_in(entry: Entry[Bulletin]) -> int:
    """Returns the number of the event since which a bulletin has been on the EOC's screens."""
    return entry.setter_of("held").seq


@derived
def unacknowledged(incident: Incident) -> list[Entry[Bulletin]]:
    """Returns the grave bulletins that nobody has acknowledged, in the order they were told."""
    stored = incident.unveiled(BULLETINS).items() if incident.level is Level.EOC else ()
    found = (incident.entry(BULLETINS, id) for id, each in stored if each.awaits_acknowledgement)
    return sorted(filter(None, found), key=_told_in)


def _rises(entries: list[Entry[Bulletin]]) -> Pending:
    """Takes a station's rises as one, from each watched figure's first value to its highest."""
    tolls = [each.record for each in entries]
    was, now = dict[str, int | None](), dict[str, int]()
    for each in tolls:
        for name in risen(*each.figures):
            was.setdefault(name, getattr(each.was, name, None))
            now[name] = max(now.get(name, 0), getattr(each.now, name))
    words = in_words(Toll(**was), Toll(**now)) if len(tolls) > 1 else tolls[0].called()
    return Pending(entries[-1], words, Toll(**now))


def _grouped(entries: list[Entry[Bulletin]]) -> list[Pending]:
    found, tolls = [], dict[str, list[Entry[Bulletin]]]()
    for entry in entries:
        if entry.record.kind is BulletinKind.TOLL:
            tolls.setdefault(entry.record.station_id, []).append(entry)
        else:
            found.append(Pending(entry, entry.record.called()))
    return found + [_rises(each) for each in tolls.values()]


@derived
def pending(incident: Incident) -> list[Pending]:
    """Returns what awaits acknowledgement, gravest first, and what has ended after the rest."""
    return sorted(_grouped(unacknowledged(incident)), key=lambda each: each.entry.record.urgency)


def _up_to_target(decision: Decision) -> tuple[Entry[Bulletin], list[Entry[Bulletin]]]:
    """Returns the command's bulletin, and the unacknowledged ones that were told no later."""
    if decision.incident.level is not Level.EOC:
        raise Conflict("快訊由應變中心確認", "only the EOC acknowledges a bulletin", "entry")
    target = decision.target(BULLETINS)
    waiting = unacknowledged(decision.incident)
    return target, [each for each in waiting if _told_in(each) <= _told_in(target)]


def _acknowledge(decision: Decision, entries: list[Entry[Bulletin]]) -> None:
    by = decision.actor.known_as.zh
    for entry in entries:
        bulletin = decision.set_fields(entry, acknowledged_by=by, acknowledged_at=decision.at)
        if not bulletin.inferred:
            answer = Acknowledgement(bulletin_id=bulletin.bulletin_id, by=by, at=decision.at)
            send(decision, bulletin.station_id, LetterKind.ACKNOWLEDGEMENT, answer)
    for each in _grouped(entries):
        name = station_name(decision, each.entry.record.station_id)
        decision.note(
            f"已確認{name}的快訊：{each.words.zh}", f"Acknowledged, from {name}: {each.words.en}"
        )


@command(
    "bulletin.acknowledge",
    "bulletin.acknowledged",
    Text("確認", "Acknowledge"),
    COMMAND_STAFF,
    Target,
    eoc_too=True,
)
def acknowledge_bulletin(decision: Decision) -> None:
    """Acknowledges a bulletin. A rise in the toll takes its station's earlier rises with it."""
    target, earlier = _up_to_target(decision)

    def goes_with_it(each: Bulletin) -> bool:
        both_tolls = each.kind is target.record.kind is BulletinKind.TOLL
        return both_tolls and each.station_id == target.record.station_id

    _acknowledge(decision, [e for e in earlier if e.id == target.id or goes_with_it(e.record)])


@command(
    "bulletin.acknowledge_all",
    "bulletin.all_acknowledged",
    Text("全部確認", "Acknowledge all"),
    COMMAND_STAFF,
    Target,
    eoc_too=True,
)
def acknowledge_all(decision: Decision) -> None:
    """Acknowledges a bulletin and all before it. One that the sender has not seen yet is left."""
    _acknowledge(decision, _up_to_target(decision)[1])


@reading(LetterKind.ACKNOWLEDGEMENT, Acknowledgement)
def _acknowledgement_arrived(decision: Decision, answer: Acknowledgement, arrival: Arrival) -> None:
    if arrival.peer_id != UPLINK:
        raise Problem("快訊由應變中心確認", "only the EOC acknowledges a bulletin")
    bulletin = decision.latest(BULLETINS, answer.bulletin_id)
    # A station that was restored from a backup may no longer hold the bulletin.
    if bulletin is None or bulletin.acknowledged_at or bulletin.held:
        return
    decision.set_fields_of_any_group(
        BULLETINS, answer.bulletin_id, acknowledged_by=answer.by, acknowledged_at=answer.at
    )
    if bulletin.kind is not BulletinKind.TOLL:
        decision.note(
            f"應變中心 {answer.by} 已確認：{bulletin.text}",
            f"Acknowledged by {answer.by} at the EOC: {bulletin.english}",
            at=min(answer.at, decision.now),
        )


class Progress(Enum):
    """How far a station's bulletin has got."""

    UNREADABLE = auto()  # The EOC runs an older version, which takes no bulletins.
    QUEUED = auto()
    DELIVERED = auto()
    ACKNOWLEDGED = auto()


@derived
def _undelivered(incident: Incident) -> set[str]:
    letters = backlog(incident, UPLINK, express=True)[1]
    return {each.body["bulletin_id"] for each in letters if each.kind == LetterKind.BULLETIN}


def progress_of(incident: Incident, bulletin: Bulletin) -> Progress:
    if bulletin.acknowledged_at:
        return Progress.ACKNOWLEDGED
    if not (bulletin.held or bulletin.bulletin_id in _undelivered(incident)):
        return Progress.DELIVERED
    peer = uplink(incident)
    return Progress.UNREADABLE if peer and peer.older else Progress.QUEUED
