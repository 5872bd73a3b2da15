"""The write path: check the role, read the values, decide, append, commit, tell other workers."""

import hashlib
import re
import secrets
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy.exc import SQLAlchemyError

from forms.fields import Problem, Text, read_values
from forms.fields.text import excerpt
from forms.incident import Level
from state.addresses.gazetteer import Gazetteer
from state.addresses.locating import with_positions
from state.command import COMMANDS, Command, Decide, Request, follow_up
from state.consequences import note_consequences
from state.dating import with_dates
from state.decision import LIVE, Decision, Reason
from state.event import Event
from state.features.clock import accept_clock
from state.features.incident import open_incident
from state.fold.packing import forget_contents
from state.fold.references import namings
from state.incident import Incident
from state.people.elevation import forget_storeys
from state.refusal import Conflict, Forbidden, NotFound, Offer, Restored
from state.roles import Actor, Person, Role
from state.scene.toll import forget_people
from state.staff.closing import refuse_if_closed, require_purgeable
from state.steady_clock import SteadyClock
from state.storage.bell import Bell
from state.storage.event_log import PAGE, EventLog, Head, Stored, Turn
from state.storage.links import Links
from state.storage.pictures import Pictures
from state.storage.snapshots import Snapshots
from state.timekeeper import Timekeeper

# The time at which a device says Save was pressed is believed only if it is at most this old.
LONGEST_QUEUED = timedelta(days=7)

_INCIDENT_ID = re.compile(r"[0-9a-f]{12}")


class Post:
    """Holds one worker's incidents in memory, keeps them up with the log, and runs commands."""

    def __init__(self, log: EventLog, bell: Bell, clock: Callable[[], datetime]) -> None:
        self.log = log
        self.bell = bell
        self.clock = clock
        self.on_change: Callable[[str], None] = lambda incident_id: None
        self.ring: Callable[[str], object] = bell.ring
        self.gazetteer = Gazetteer()
        self.pictures = Pictures(log.engine)
        self.snapshots = Snapshots(log.engine)
        self.links = Links(log.engine)
        self.devices_on: Callable[[str], list[Actor]] = lambda incident_id: []
        self._incidents: dict[str, Incident] = {}
        self._lock = threading.RLock()

    @property
    def clock(self) -> SteadyClock:
        """Returns the post's clock, which follows the laptop's unless that is set back."""
        return self._clock

    @clock.setter
    def clock(self, system: Callable[[], datetime]) -> None:
        self._clock = SteadyClock(system)
        self._timekeeper = Timekeeper(self._clock, self.keep)

    def incident(self, incident_id: str) -> Incident:
        """Returns an incident with every committed event applied, or raises NotFound."""
        with self._lock:
            head = self.log.head(incident_id) if _INCIDENT_ID.fullmatch(incident_id) else None
            if not (head and head.seq):  # another worker may purge it
                self._incidents.pop(incident_id, None)
                raise NotFound("找不到這個事件", "there is no such incident", "incident")
            incident = self._incidents.get(incident_id)
            if not (incident and _catch_up(incident, head, partial(self.log.read, incident_id))):
                self._incidents.pop(incident_id, None)
                incident = Incident(incident_id)
                self._load(incident)
                self._timekeeper.take_on(incident)
                incident.last_hash = head.hash if incident.seq == head.seq else None
            self._incidents[incident_id] = incident
            return incident

    def _load(self, incident: Incident) -> None:
        """Loads an incident from its snapshots and the events after them.

        Missing snapshots are made on the way, because otherwise a long log would be in memory all
        at once.
        """
        self.snapshots.load(incident)
        while len(events := self.log.read(incident.id, incident.seq)) == PAGE:
            for event in events:
                incident.apply(event)
            with suppress(SQLAlchemyError):  # a full disk must not stop an incident from loading
                self.snapshots.save_next(incident)
        for event in events:
            incident.apply(event)

    def incidents(self) -> list[Incident]:
        """Returns every incident, newest first."""
        listed = []
        for incident_id, seq in self.log.heads().items():
            known = self._incidents.get(incident_id)
            listed.append(known if known and known.seq == seq else self.incident(incident_id))
        return listed

    def loaded(self, incident_id: str) -> Incident:
        """Returns an incident as this worker last saw it. The database is read only to load it."""
        return self._incidents.get(incident_id) or self.incident(incident_id)

    def level_of(self, incident_id: str) -> Level:
        return self.incident(incident_id).level

    def screens(self, incident_id: str) -> list[Actor]:
        return self.devices_on(incident_id)

    def picture_size(self, incident_id: str, picture_id: str) -> tuple[int, int] | None:
        return self.pictures.size(incident_id, picture_id)

    def open(self, actor: Actor, request: Request) -> str:
        """Opens an incident and returns its id.

        The id is derived from the command's id, so a retry does not open a second incident.
        """
        incident_id = hashlib.sha256(request.id.encode()).hexdigest()[:12]
        with self._lock:
            incident = self._incidents.get(incident_id) or Incident(incident_id)
            self._write(incident, actor, _allowed(open_incident, actor, incident), request)
        return incident_id

    def submit(self, incident_id: str, actor: Actor, request: Request) -> int:
        """Runs the command that a request names, and returns its event's number once on disk."""
        if request.type not in COMMANDS:
            name = excerpt(request.type)
            raise Problem(f"沒有「{name}」這種指令", f'there is no command "{name}"', "type")
        return self.run(incident_id, actor, COMMANDS[request.type], request)

    def allow(self, incident_id: str, actor: Actor, command: Command) -> None:
        """Raises Forbidden if the actor may not send the command."""
        _allowed(command, actor, self.loaded(incident_id))

    def run(self, incident_id: str, actor: Actor, command: Command, request: Request) -> int:
        self.allow(incident_id, actor, command)
        if request.by and actor.role is not Role.ARRIVING:
            actor = actor.model_copy(update={"name": Person.named(request.by, self.clock()).name})
        with self._lock:
            seq = self._write(self.loaded(incident_id), actor, command, request)
            if command is accept_clock:
                self.check_clock()
            return seq

    def check_clock(self) -> None:
        """Records in the open incidents' logs any change in how far the laptop's clock lags."""
        with self._lock:
            self._timekeeper.check(self._incidents.values())

    def keep(
        self, incident_id: str, actor: Actor, event: str, decide: Decide, once: str = ""
    ) -> None:
        """Records an event that the program raises by itself, if `decide` changes anything.

        `once` serves as the command's id, so calls that give the same one are applied a single time
        across all workers.
        """
        command = Command(event, event, Text(event, event), frozenset(), (), decide, listed=False)
        request = Request(once or secrets.token_hex(16), event, {})
        with self._lock:
            incident, now = self.loaded(incident_id), self.clock()
            trial = Decision(incident, actor, request.id, now, {}, {}, {}, self, now)
            decide(trial)
            if trial.changes:
                self._write(incident, actor, command, request)

    def take_in(self, folded: Incident, after: int, more: Sequence[tuple[Event, Stored]]) -> bool:
        """Stores an archive's events, or returns False if the log has moved past `after`.

        `folded` is the incident with all of those events applied.
        """
        with self._lock:
            if not self.log.extend(folded.id, after, more):
                return False
            self._incidents.setdefault(folded.id, folded)
        self.incident(folded.id)
        self.on_change(folded.id)
        self.bell.ring(folded.id)
        return True

    def adopt(self, incident_id: str) -> None:
        """Loads and announces an archive's events, which another process has stored.

        They bear another laptop's times, so the post's clock is not moved up to them.
        """
        with self._lock:
            if incident_id not in self._incidents:
                self._load(incident := Incident(incident_id))
                self._incidents[incident_id] = incident
        self.incident(incident_id)
        self.on_change(incident_id)
        self.bell.ring(incident_id)

    def purge(self, incident_id: str) -> None:
        """Deletes a closed incident, with everything that it holds."""
        with self._lock:
            incident = self.incident(incident_id)
            require_purgeable(incident)
            if not self.log.delete(incident_id, incident.seq):
                raise Conflict(
                    "事件剛有新的紀錄，請再確認一次", "it was just written to: check again"
                )
            del self._incidents[incident_id]
        forget_people()
        forget_storeys()
        forget_contents()
        namings.cache_clear()
        self.bell.forget(incident_id)
        self.bell.ring(incident_id)

    def _write(self, incident: Incident, actor: Actor, command: Command, request: Request) -> int:
        now = self.clock()
        with self.log.turn(incident.id, opening_at=None if incident.seq else now) as turn:
            if earlier := turn.earlier(request.id):
                return _repeated(request, *earlier)
            if request.after and not turn.earlier(request.after):
                raise Restored
            event = None
            if _catch_up(incident, Head(turn.seq - 1, turn.previous_hash), turn.read):
                event = _decide(self, incident, actor, command, request, turn, now)
                last_hash = turn.append(event, request.digest)
        if event is None:
            return self._write(self.incident(incident.id), actor, command, request)
        incident.apply(event)
        incident.last_hash = last_hash
        self.clock.note_logged(now)
        self._incidents[incident.id] = incident
        self.on_change(incident.id)
        self.ring(incident.id)
        return event.seq


def _catch_up(incident: Incident, head: Head, read: Callable[[int], list[Event]]) -> bool:
    """Applies the events that an incident lacks, up to `head`.

    Returns False if the log does not continue what is in memory, as when a backup has been restored
    under a running worker.
    """
    while incident.seq < head.seq:
        events = read(incident.seq)[: head.seq - incident.seq]
        if not events:
            # The log's last events are lost, which `verify` reports. The rest can still be read.
            return True
        if incident.last_hash not in (None, events[0].previous_hash):
            return False
        incident.last_hash = None
        for event in events:
            incident.apply(event)
    if incident.seq > head.seq or incident.last_hash not in (None, head.hash):
        return False
    incident.last_hash = head.hash
    return True


def _allowed(command: Command, actor: Actor, incident: Incident) -> Command:
    if not command.allows(actor.role, actor.group, incident.level):
        role, title = actor.title, command.title
        raise Forbidden(
            f"{role.zh}不能執行「{title.zh}」", f'{role.en} may not do "{title.en}"', "type"
        )
    return command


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


def _decide(
    post: Post,
    incident: Incident,
    actor: Actor,
    command: Command,
    request: Request,
    turn: Turn,
    now: datetime,
) -> Event:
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
