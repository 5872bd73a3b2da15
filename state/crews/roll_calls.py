"""Calls the roll of the crews inside, at will or at an interval, and finds those that are silent.

A roll call by the interval is no event. It is due by the clock, whether or not anybody calls it.
"""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from forms.crews.safety import Safety
from forms.fields import Text
from forms.scene.crews import Crew
from state.command import command
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident
from state.refusal import Conflict
from state.registers import CREWS, ONLY, SAFETY
from state.roles import COMMAND_STAFF, SECTIONS
from state.scene.standing_alarms import maydays, ordered_at


class Unanswered(NamedTuple):
    entry: Entry[Crew]
    since: datetime
    overdue_at: datetime
    overdue: bool


def unanswered(incident: Incident, now: datetime) -> dict[str, Unanswered]:
    """Returns by id the crews that owe an answer to a roll call, the longest silent first."""
    safety = incident.the(SAFETY)
    patience = timedelta(minutes=safety.answer_minutes)
    owed = ((each, each.record.unanswered_since(safety)) for each in incident.entries(CREWS))
    found = [
        Unanswered(each, since, since + patience, since + patience <= now)
        for each, since in owed
        if since and since <= now
    ]
    return {each.entry.id: each for each in sorted(found, key=lambda each: each.since)}


def call_the_roll(decision: Decision, but: Collection[str] = ()) -> int:
    """Asks every crew inside for a new answer, and returns how many were asked.

    A crew that was silent already stays silent from that earlier time.
    """
    incident, now = decision.incident, decision.now.replace(microsecond=0)
    owed = unanswered(incident, now)
    crews = [each for each in incident.entries(CREWS) if each.record.inside and each.id not in but]
    for each in crews:
        since = owed[each.id].since if each.id in owed else now
        decision.set_fields(each, called_at=now, silent_since=since, heard_at=None)
    return len(crews)


def call_one(decision: Decision, crew_id: str, at: datetime) -> None:
    """Adds a crew to the roll call of a moment, unless it has been called or heard from since."""
    crew = decision.latest(CREWS, crew_id)
    if not (crew and crew.inside) or any(e and e >= at for e in (crew.called_at, crew.heard_at)):
        return
    since = min(at, crew.unanswered_since(decision.incident.the(SAFETY)) or at)
    decision.set_fields_of_any_group(CREWS, crew_id, called_at=at, silent_since=since)


def _call_latecomer(decision: Decision, crew_id: str) -> None:
    """Calls a crew that proves to have been inside when the roll was last called."""
    incident, crew = decision.incident, decision.latest(CREWS, crew_id)
    before = incident.entry(CREWS, crew_id)
    if not (crew and crew.inside) or (before and before.record.inside and not before.struck):
        return
    calls = [each.called_at for each in incident.records(CREWS) if each.called_at]
    calls += (ordered_at(each) for each in maydays(incident) if each.record.crew_id != crew_id)
    # An alarm keeps its time when the post's is put back, and may then lie ahead.
    calls = [each for each in calls if each <= decision.now]
    if calls and crew.entered_at and crew.entered_at < max(calls):
        call_one(decision, crew_id, max(calls))


FOLLOWERS = ((CREWS, _call_latecomer),)


def _restart_interval(decision: Decision, safety: Safety) -> None:
    decision.save_record(
        SAFETY, ONLY, safety.model_copy(update={"rolls_from": decision.now.replace(microsecond=0)})
    )


@command("crew.call_roll", "crew.roll_called", Text("點名", "Call the roll"), SECTIONS)
def call_roll(decision: Decision) -> None:
    if not (count := call_the_roll(decision)):
        raise Conflict("沒有小組登記在熱區內", "no crew is recorded as inside")
    if (safety := decision.incident.the(SAFETY)).roll_call_minutes:
        _restart_interval(decision, safety)
    decision.note(f"點名：熱區內 {count} 組", f"Roll called. Crews inside: {count}")


@command("safety.set", "safety.changed", SAFETY.title, COMMAND_STAFF, Safety, edits=True)
def set_safety(decision: Decision) -> None:
    incident, safety = decision.incident, decision.with_sent_fields(SAFETY, ONLY)
    if safety.roll_call_minutes == incident.the(SAFETY).roll_call_minutes:
        decision.save_record(SAFETY, ONLY, safety)
        return
    # A new interval must not excuse a crew that is silent under the old one.
    for each in unanswered(incident, decision.now).values():
        called_at = max(each.since, each.entry.record.called_at or each.since)
        decision.set_fields(each.entry, called_at=called_at, silent_since=each.since)
    _restart_interval(decision, safety)
