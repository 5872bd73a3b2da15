"""Turns changes to a station's toll into bulletins, and gathers them when they come fast.

Triage changes the toll with every patient. The first few changes are told at once. After that, one
held bulletin gathers them until it is due, so no change is left out and the log stays readable.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import NamedTuple

from forms.briefing import Toll
from forms.city.bulletins import Bulletin, BulletinKind, risen
from forms.fields import Text
from forms.fields.text import joined
from state.city.bulletins.filing import issue, worded
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import BULLETINS
from state.scene.toll import difference


class Pace(NamedTuple):
    at_once: int  # how many bulletins are told at once within `BUSY_FOR`
    then_every: timedelta


BUSY_FOR = timedelta(minutes=15)
LONGEST_REASONS = 600
GRAVE, ROUTINE = Pace(5, timedelta(minutes=1)), Pace(3, timedelta(minutes=5))


def in_words(was: Toll, now: Toll) -> Text:
    """Words each figure that differs with its old and new value, and the watched rises first."""
    rises = risen(was, now)
    names = (*rises, *(name for name in Toll.declared() if name not in rises))
    said = joined(
        difference(*(Toll(**{name: getattr(each, name)}) for each in (was, now)))
        for name in names
        if getattr(was, name) != getattr(now, name)
    )
    return Text(said.zh, said.en[:1].upper() + said.en[1:])


def toll_bulletin(was: Toll, now: Toll, at: datetime, **more: object) -> Bulletin:
    grave = bool(risen(was, now))
    return worded(BulletinKind.TOLL, in_words(was, now), at, was=was, now=now, grave=grave, **more)


def _earlier(decision: Decision, station_id: str) -> Iterator[tuple[Bulletin, datetime]]:
    """Yields a station's stored bulletins about the toll, newest first, and when each was told."""
    for entry in decision.incident.newest(BULLETINS):
        stored = entry.record
        is_ours = stored.kind is BulletinKind.TOLL and stored.station_id == station_id
        if is_ours and (bulletin := decision.latest(BULLETINS, entry.id)):
            yield bulletin, bulletin.due_at or entry.first.stamp.recorded_at


def _held(decision: Decision, station_id: str) -> Bulletin | None:
    newest, _ = next(_earlier(decision, station_id), (None, None))
    return newest if newest and newest.held else None


def _due_at(decision: Decision, station_id: str, grave: bool) -> datetime:
    pace, now = GRAVE if grave else ROUTINE, decision.now
    told = (
        at
        for each, at in _earlier(decision, station_id)
        if not each.held and (each.grave or not grave)
    )
    recent = [each for each in islice(told, pace.at_once) if now - BUSY_FOR < each <= now]
    return now if len(recent) < pace.at_once else max(now, recent[0] + pace.then_every)


def _hides_a_rise(held: Bulletin, now: Toll) -> bool:
    """Says whether a watched figure turns, so that gathering would net a rise against a fall."""
    was, last = held.figures
    return bool(
        {*risen(was, last)} & {*risen(now, last)} or {*risen(last, was)} & {*risen(last, now)}
    )


def _reasons(earlier: str, later: str) -> str:
    both = earlier if later in earlier else "；".join(filter(None, (earlier, later)))
    # A reason is never cut, because the part of a name that was left could not be masked.
    return both if len(both) <= LONGEST_REASONS else earlier


def release(decision: Decision, station_id: str) -> None:
    """Tells a station's held bulletin now, if it has one."""
    if held := _held(decision, station_id):
        due_at = min(held.due_at or decision.now, decision.now)
        issue(decision, station_id, held.model_copy(update={"held": False, "due_at": due_at}))


def tell_change(
    decision: Decision, station_id: str, change: Bulletin, *, at_once: bool = False
) -> None:
    """Tells a change to the toll, which `toll_bulletin` has made, or holds it until it is due."""
    held, (_, now) = _held(decision, station_id), change.figures
    if held and _hides_a_rise(held, now):
        release(decision, station_id)
    elif held and held.was == now:
        decision.save_record(BULLETINS, held.bulletin_id, held, struck=True)
        return
    elif held:
        change = toll_bulletin(
            held.figures[0],
            now,
            max(held.at, change.at),
            bulletin_id=held.bulletin_id,
            since=min(each.since or each.at for each in (held, change)),
            reason=_reasons(held.reason, change.reason),
        )
    due_at = decision.now if at_once else _due_at(decision, station_id, change.grave)
    waits = due_at > decision.now
    timing = {"held": waits, "due_at": due_at if waits else None}
    issue(decision, station_id, change.model_copy(update=timing))


@derived
def held_bulletins(incident: Incident) -> list[Bulletin]:
    return [each for each in incident.unveiled(BULLETINS).values() if each.held]


def release_due(decision: Decision, *, early: bool = False) -> None:
    """Tells the held bulletins that are due or, with `early`, all of them."""
    for each in held_bulletins(decision.incident):
        left = (each.due_at or decision.now) - decision.now
        # A wait that is longer than any pace means that the clock has been put back.
        if early or not timedelta() < left <= ROUTINE.then_every:
            release(decision, each.station_id)
