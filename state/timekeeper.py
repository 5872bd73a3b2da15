"""Keeps a worker's steady clock and the open incidents' logs in agreement."""

from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from typing import Protocol

from state.command import Decide
from state.features.clock import RESET, behind_when_noted, note_behind, put_time_back
from state.incident import Incident
from state.registers import CLOCK
from state.roles import Actor, Role
from state.staff.closing import is_closed
from state.steady_clock import SteadyClock

_PROGRAM = Actor(name="", role=Role.PLANNING, device="clock")


class Keep(Protocol):
    def __call__(
        self, incident_id: str, actor: Actor, event: str, decide: Decide, once: str = ""
    ) -> None: ...


class Timekeeper:
    def __init__(self, clock: SteadyClock, keep: Keep) -> None:
        self._clock, self._keep = clock, keep
        self._noted = timedelta()
        self._accepted: dict[str, str] = {}  # by incident, the last acceptance that was acted on

    def take_on(self, incident: Incident) -> None:
        """Takes note of a newly loaded incident.

        If the incident is open, the post's time is moved up to its last event, so that its log does
        not lie in the future.
        """
        self._accepted[incident.id] = incident.the(CLOCK).accepted_in
        if incident.seq and not is_closed(incident):
            self._clock.resume_after(incident.last_recorded_at, behind_when_noted(incident))

    def check(self, incidents: Iterable[Incident]) -> None:
        """Logs any change in how far behind the laptop's clock is.

        If somebody has declared that clock right, the post's time is first put back to it.
        """
        loaded = list(incidents)
        running = [each for each in loaded if not is_closed(each)]
        for incident in loaded:
            state = incident.entry(CLOCK)
            if state and state.record.accepted_in != self._accepted.get(incident.id, ""):
                self._accepted[incident.id] = state.record.accepted_in
                self._put_back(running, state.stamp.actor, state.record.accepted_in)
        if (behind := self._clock.behind) != self._noted:
            for incident in running:
                self._keep(
                    incident.id, _PROGRAM, "clock.noted", partial(note_behind, behind=behind)
                )
            self._noted = behind

    def _put_back(self, running: list[Incident], actor: Actor, acceptance: str) -> None:
        by = self._clock.accept()
        self._noted = timedelta()
        for incident in running if by else ():
            self._keep(
                incident.id, actor, RESET, partial(put_time_back, by=by), f"{RESET}:{acceptance}"
            )
