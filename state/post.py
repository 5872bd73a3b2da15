"""The write path: check the role, wait for a batch, store it, and tell screens and workers."""

import hashlib
import re
import secrets
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial

from sqlalchemy.exc import OperationalError, SQLAlchemyError

from forms.fields import Problem, Text
from forms.fields.text import excerpt
from forms.incident import Level
from state.addresses.gazetteer import Gazetteer
from state.batches import Batches, Write
from state.command import COMMANDS, Command, Decide, Request
from state.deciding import store_batch
from state.decision import Decision
from state.event import Event
from state.features.clock import accept_clock
from state.features.incident import open_incident
from state.fold.packing import forget_contents
from state.fold.references import namings
from state.incident import Incident
from state.people.elevation import forget_storeys
from state.refusal import Conflict, Forbidden, NotFound
from state.roles import Actor, Person, Role
from state.scene.toll import forget_people
from state.staff.closing import require_purgeable
from state.steady_clock import SteadyClock
from state.storage.bell import Bell
from state.storage.event_log import PAGE, EventLog, Head, Stored
from state.storage.links import Links
from state.storage.pictures import Pictures
from state.storage.snapshots import Snapshots
from state.timekeeper import Timekeeper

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
        self.batches = Batches(self._store)
        # This is held while an incident is changed. A write must not be sent while it is held.
        self._lock = threading.RLock()
        self._checking_clock = threading.Lock()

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
        _allowed(open_incident, actor, self._incidents.get(incident_id) or Incident(incident_id))
        self.batches.write(Write(incident_id, actor, open_incident, request, opens=True))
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
        seq = self.batches.write(Write(incident_id, actor, command, request))
        if command is accept_clock:
            self.check_clock()
        return seq

    def check_clock(self) -> None:
        """Records in the open incidents' logs any change in how far the laptop's clock lags."""
        with self._checking_clock:
            self._timekeeper.check(list(self._incidents.values()))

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
            self.batches.write(Write(incident_id, actor, command, request, optional=True))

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

    def _store(self, writes: Sequence[Write]) -> None:
        """Decides a batch of writes, commits their events together, and sets their outcomes."""
        incident_id = writes[0].incident_id
        try:
            with self._lock:
                changed = self._commit(writes)
        except Exception as error:
            if len(writes) == 1 or isinstance(error, OperationalError):
                raise
            # The database works, so one of the writes is at fault. The others must not suffer.
            for each in writes:
                try:
                    self._store([each])
                except Exception as failure:
                    each.outcome = failure
            return
        if changed:
            self.on_change(incident_id)
            self.ring(incident_id)

    def _commit(self, writes: Sequence[Write]) -> bool:
        """Does the work of `_store` in one transaction, and says whether it stored any event."""
        incident_id, opens = writes[0].incident_id, any(each.opens for each in writes)
        known = self._incidents.get(incident_id)
        incident = known or (Incident(incident_id) if opens else self.incident(incident_id))
        opening_at = None if incident.seq else self.clock()
        with self.log.turn(incident_id, opening_at=opening_at) as turn:
            current = _catch_up(incident, turn.head, turn.read)
            changed = current and store_batch(self, incident, turn, writes)
        if not current:
            self.incident(incident_id)
            return self._commit(writes)
        if changed:
            self._incidents[incident_id] = incident
        return changed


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
