"""Turns a batch of writes into events, commits them, and only then lets anybody see them."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, Protocol

from sqlalchemy.exc import SQLAlchemyError

from forms.fields import Text, read_values
from state.addresses.locating import with_positions
from state.batches import Write
from state.city.bulletins.deriving import tell_the_eoc
from state.command import Request, follow_up
from state.consequences import note_consequences
from state.dating import with_dates
from state.decision import LIVE, Decision, Reason, Surroundings
from state.entry import Entry
from state.event import Event
from state.incident import Incident
from state.refusal import Conflict, Offer, Restored
from state.staff.closing import refuse_if_closed
from state.staging import Staged
from state.steady_clock import SteadyClock
from state.storage.event_log import Turn

# The time at which a device says Save was pressed is believed only if it is at most this old.
LONGEST_QUEUED = timedelta(days=7)


class Host(Surroundings, Protocol):
    @property
    def clock(self) -> SteadyClock: ...


def store_batch(post: Host, incident: Incident, turn: Turn, writes: Sequence[Write]) -> bool:
    """Stores the writes that are not refused, sets every outcome, and says if there is any event.

    Each write has to see those before it, which readers must not see yet, so several writes are
    decided on the incident's draft. If this raises, nothing has changed and no outcome is set.
    Even a refusal waits for the commit, because its cause may be an earlier write of the batch.
    """
    draft = incident.draft() if len(writes) > 1 else incident
    outcomes: list[int | Exception] = []
    moments: list[datetime] = []
    versions: list[Entry[Any]] = []
    try:
        for write in writes:
            try:
                event = _event_of(post, draft, write, turn)
                if isinstance(event, int):
                    outcomes.append(event)
                    continue
                made, body = _folded_and_written(draft, event, write.command.staged)
                turn.add(event, body, write.request.digest)
            except SQLAlchemyError:
                raise
            except Exception as refusal:
                outcomes.append(refusal)
                continue
            if draft is not incident:
                draft.advance([event.recorded_at.timestamp()], made)
            outcomes.append(event.seq)
            moments.append(event.recorded_at)
            versions += made
        turn.commit()
    except BaseException:
        incident.drop_draft()
        raise
    if moments:
        incident.advance([each.timestamp() for each in moments], versions)
        incident.last_hash = turn.head.hash
        post.clock.note_logged(max(moments))
        if staged := writes[0].command.staged:
            staged.hand_over(incident)
    for write, outcome in zip(writes, outcomes, strict=True):
        write.outcome = outcome
    return bool(moments)


def _event_of(post: Host, incident: Incident, write: Write, turn: Turn) -> Event | int:
    """Returns a write's event, or the number to answer with if it needs no new one."""
    request = write.request
    if earlier := turn.earlier(request.id):
        return _repeated(request, *earlier)
    if request.after and not turn.earlier(request.after):
        raise Restored
    event = _decide(post, incident, write, turn)
    return incident.seq if write.optional and not event.changes else event


def _folded_and_written(
    incident: Incident, event: Event, staged: Staged | None
) -> tuple[list[Entry[Any]], str | bytes]:
    """Returns an event's versions and text. An event that cannot be folded is thus never stored."""
    if staged:
        return staged.complete(incident, event)
    return incident.versions_of(event.changes, incident.stamp_of(event)), event.model_dump_json()


def _repeated(request: Request, seq: int, digest: str) -> int:
    if digest != request.digest:
        raise Conflict("這個編號已用於另一筆指令", "this id was used for another command", "id")
    return seq


def _saved_at(request: Request, now: datetime, behind: timedelta) -> datetime:
    """Returns when a request was saved, or `now` if the time that it gives is not believable.

    A program on the laptop dates its requests by the laptop's clock even while that is behind, so a
    request that matches that clock counts as saved now.
    """
    at = request.at
    if at and behind and abs(now - behind - at) <= LIVE:
        return now
    return at if at and now - LONGEST_QUEUED <= at <= now else now


def _decide(post: Host, incident: Incident, write: Write, turn: Turn) -> Event:
    actor, command, request, now = write.actor, write.command, write.request, post.clock()
    refuse_if_closed(incident, command)
    if request.saw and not incident.has_been(request.saw):
        raise Conflict(
            "這筆是在還原備份之前輸入的，編號現在可能指向另一筆。請對照畫面",
            "This was entered before a backup was restored, and the number may now be another's. "
            "Check the screen",
            offers=[Offer(Text("編號沒錯，送出", "The number is right: send it"))],
        )
    at = _saved_at(request, now, post.clock.behind)
    typed = with_positions(post.gazetteer, command.declared, request.data)
    typed = with_dates(incident, command.declared, typed, at)
    values = read_values(command.declared, typed, at, whole=not command.edits)
    decision = Decision(
        incident, actor, request.id, at, request.data, values, request.seen, post, now
    )
    decision.resent, decision.event = request.resent, command.event
    decision.seq_of = lambda command_id: (turn.earlier(command_id) or (None,))[0]
    decision.require_links(command.declared)
    if command.may_be_late and values.get("at"):
        decision.backdate()
    command.decide(decision)
    follow_up(decision)
    if command.roles:  # Events that the program raises have no roles, and log for themselves.
        note_consequences(decision, command.title)
    tell_the_eoc(decision)
    return Event(
        seq=turn.seq,
        type=command.event,
        command_id=request.id,
        actor=actor,
        recorded_at=now,
        happened_at=decision.backdated or at,
        reason=decision.given(Reason).reason,
        changes=tuple(decision.changes),
        previous_hash=turn.previous_hash,
    )
