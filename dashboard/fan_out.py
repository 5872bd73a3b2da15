"""Pushes changes to every screen.

Each change is drawn once per audience, and sent to that audience's Socket.IO room.
"""

import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, cast

import gevent
from flask import request
from flask_socketio import ConnectionRefusedError, SocketIO, join_room
from gevent.event import Event
from sqlalchemy.exc import OperationalError, SQLAlchemyError

from dashboard.event_loop import give_way
from dashboard.guard import Gate, language
from dashboard.keeping.clocks import Clocks
from forms.fields import Lang, Text
from layouts.kit.blocks import milliseconds
from layouts.kit.screen import Screen
from layouts.kit.trees import as_json
from layouts.kit.viewer import RenderContext
from layouts.pages.audience import Audience, audience_at
from state.post import Post
from state.refusal import NotFound
from state.storage.access import Access

# How often the log is checked (pub/sub drops messages), time-bound panels are redrawn, revoked
# devices are cut off and a heartbeat is sent.
TICK_SECONDS = 1.0
# After a drawing, waiting requests may run for this many times as long as the drawing took.
_REQUESTS_SHARE = 3
_BREATH_SECONDS = (0.02, 0.3)  # the lower and upper limits on the time given to those requests
_QUICK_COMMIT_SECONDS = 0.005  # Drawing waits this long for a commit that is under way.
# How long desks are drawn without a pause: normally, and while writes keep arriving.
_BATCH_SECONDS = (0.015, 0.1)
_SLACK_SECONDS = 0.002  # a timer can fire a little early
# A push caused by a write keeps the time that the screen already shows, and leaves the passing of
# time to the next heartbeat, unless that time is at least this old.
_BEAT_GRACE = timedelta(seconds=TICK_SECONDS + 0.25)
_RESTING_SECONDS = 120
_LONE_RING_SECONDS = 0.25
# How long after a page request its screen is drawn. By then the page's scripts have been sent, so
# the drawing does not delay them.
_SCRIPTS_SECONDS = 0.4

logger = logging.getLogger(__name__)


class SocketJson:
    """The JSON codec given to Socket.IO.

    Socket.IO's own encoder is slower, and it escapes Chinese text to twice its size.
    """

    loads = staticmethod(json.loads)

    @staticmethod
    def dumps(value: object, **_: object) -> str:
        return as_json(value)


@dataclass
class _Channel:
    """One audience's screen, the version of the incident that it shows, and its sockets."""

    audience: Audience
    screen: Screen
    seq: int = 0
    version: str = ""
    # `revision` counts pushes, because the passing of time changes a screen without changing `seq`.
    revision: int = 0
    now: datetime | None = None  # the time that the screen shows, to the second
    devices: dict[str, str] = field(default_factory=dict)  # device ids, by socket id

    @cached_property
    def room(self) -> str:
        return repr(self.audience)


class FanOut:
    """Keeps a channel for each connected audience, and sends it pushes and heartbeats."""

    def __init__(
        self,
        post: Post,
        access: Access,
        sockets: SocketIO,
        gate: Gate,
        build: str,
        clocks: Clocks | None = None,
    ) -> None:
        self._clocks = clocks or Clocks(post.clock)
        self._clock_problems: list[Text] = []  # as of the last heartbeat
        self._build = build
        self._post = post
        self._access = access
        self._sockets = sockets
        self._gate = gate
        self._channels: dict[Audience, _Channel] = {}
        # Channels with no socket at present, each with the time at which it was set aside. They are
        # kept because tablets sleep and wake, and most of the drawing is then still valid.
        self._resting: dict[Audience, tuple[_Channel, float]] = {}
        # A queue of the audiences whose incident has changed, with the longest waiting first.
        self._behind: dict[Audience, None] = {}
        # A queue of the audiences that are due a heartbeat. It is served when `_behind` is empty.
        self._beats_due: dict[Audience, None] = {}
        self._writes = 0
        self._to_ring: set[str] = set()
        self._noted: set[tuple[str, str]] = set()
        self._wake = Event()
        self._tasks: list[Any] = []
        post.on_change = self._note_write
        sockets.on_event("connect", self._connect)
        sockets.on_event("disconnect", self._disconnect)

    def start(self) -> None:
        self._post.ring = self._ring_soon
        self._tasks = [gevent.spawn(task) for task in (self._pump, self._tick, self._listen)]

    def stop(self) -> None:
        gevent.killall(self._tasks, timeout=2)

    def online(self) -> set[str]:
        return {device for each in self._channels.values() for device in each.devices.values()}

    def _ring_soon(self, incident_id: str) -> None:
        """Schedules a Redis message that tells the other workers that an incident has changed.

        It is sent from another greenlet, so that no write waits for Redis. If no other worker
        received the previous message, this one is delayed so that this worker's screens go first.
        """

        def ring() -> None:
            self._to_ring.remove(incident_id)
            self._post.bell.ring(incident_id)

        if incident_id not in self._to_ring:
            self._to_ring.add(incident_id)
            gevent.spawn_later(_LONE_RING_SECONDS * self._post.bell.alone, ring)

    def _note_write(self, incident_id: str) -> None:
        self._writes += 1
        self._note_change(incident_id)

    def _note_change(self, incident_id: str) -> None:
        for audience in self._channels:
            if audience.incident_id == incident_id:
                self._behind[audience] = None
                self._wake.set()

    def _listen(self) -> None:
        self._post.bell.listen(self._hear)

    def _hear(self, incident_id: str) -> None:
        if any(audience.incident_id == incident_id for audience in self._channels):
            self._writes += 1
            try:
                self._catch_up(incident_id)
            except Exception:
                logger.exception("Could not read incident %s", incident_id)

    def _catch_up(self, incident_id: str) -> None:
        try:
            version = self._post.incident(incident_id).version
        except NotFound:
            for audience in [each for each in self._channels if each.incident_id == incident_id]:
                self._sockets.emit("purged", "", to=self._channels.pop(audience).room)
            return
        if any(
            each.version != version
            for each in self._channels.values()
            if each.audience.incident_id == incident_id
        ):
            self._note_change(incident_id)

    def _pump(self) -> None:
        while self._wake.wait():
            self._wake.clear()
            self.push(self._breathe)

    def _breathe(self, drew_for: float) -> None:
        """Pauses drawing, for a limited time, so that sockets are written and requests are handled.

        During a flood of writes, the next drawing then covers many of them at once. A quick commit
        is waited for, because its writers are about to be answered. A slow one is drawn through.
        """
        least, most = _BREATH_SECONDS
        give_way(
            min(max(drew_for * _REQUESTS_SHARE, least), most),
            lambda: _QUICK_COMMIT_SECONDS if self._post.batches else 0,
        )

    def _tick(self) -> None:
        while True:
            # Panels that depend on the time go stale as each second begins, so the tick is aligned
            # to that moment. If they were left stale, redrawing them would hold up a write's push.
            time.sleep(TICK_SECONDS - time.time() % TICK_SECONDS + _SLACK_SECONDS)
            try:
                self.beat()
            except Exception:
                logger.exception("No heartbeat was sent, so screens will show that they are stale")

    def beat(self) -> None:
        self.cut_off_revoked()
        fresh = time.monotonic() - _RESTING_SECONDS
        self._resting = {key: each for key, each in self._resting.items() if each[1] > fresh}
        for incident_id in {audience.incident_id for audience in self._channels}:
            self._catch_up(incident_id)
        with suppress(SQLAlchemyError):  # A full disk must not silence the heartbeat.
            self._post.check_clock()
        self._clock_problems = self._clocks.problems()
        self._beats_due |= dict.fromkeys(
            sorted(self._channels, key=lambda each: not each.big_screen)
        )
        self._wake.set()

    def push(self, breathe: Callable[[float], None] = lambda drew_for: None) -> None:
        """Redraws every audience that is behind or is due a heartbeat, and sends it the result.

        Walls are drawn first, and again between batches of desks if a write has come in. Desks are
        drawn in batches, because those drawn at the same event share most of the work. `breathe` is
        called after each batch with the seconds that it took, to let other work run.
        """
        writes = self._writes
        while self._behind or self._beats_due:
            began = time.monotonic()
            if not self._behind:
                self._bring_up(next(iter(self._beats_due)))
                breathe(time.monotonic() - began)
                continue
            # A flood of writes to one incident must not silence the screens of another.
            now = self._post.clock()
            self._behind |= {each: None for each in self._beats_due if not self._fresh(each, now)}
            if walls := [audience for audience in self._behind if audience.big_screen]:
                for audience in walls:
                    self._bring_up(audience)
                breathe(time.monotonic() - began)
            began, batch = time.monotonic(), _BATCH_SECONDS[self._writes != writes]
            for audience in [each for each in self._behind if not each.big_screen]:
                self._bring_up(audience)
                if time.monotonic() - began >= batch:
                    break
            breathe(time.monotonic() - began)

    def _fresh(self, audience: Audience, now: datetime) -> bool:
        channel = self._channels.get(audience)
        return bool(channel and channel.now and abs(now - channel.now) < _BEAT_GRACE)

    def _bring_up(self, audience: Audience) -> None:
        channel, now = self._channels.get(audience), self._post.clock()
        written, beating = audience in self._behind, audience in self._beats_due
        self._behind.pop(audience, None)
        if written and channel and channel.now and self._fresh(audience, now):
            beating, now = False, channel.now
        elif beating:
            del self._beats_due[audience]
        if channel:
            try:
                self._refresh(channel, now)
            except Exception:
                logger.exception("Could not draw %s, which will show that it is stale", audience)
                return
            if beating:
                self._send("beat", channel, channel.room)

    def _refresh(self, channel: _Channel, now: datetime) -> None:
        incident = self._post.loaded(channel.audience.incident_id)
        if incident.level is not channel.audience.viewer.level or incident.seq < channel.seq:
            # A blank build differs from every page's own, which makes the browsers reload.
            self._send("screen", channel, channel.room, patch="{}", build="")
        patch = channel.screen.changes(RenderContext(incident, channel.audience.viewer, now))
        channel.now = now.replace(microsecond=0)
        if patch != "{}" or incident.version != channel.version:
            start, channel.seq, channel.version = channel.seq, incident.seq, incident.version
            channel.revision += 1
            self._send("push", channel, channel.room, patch=patch, **{"from": start})

    def _send(
        self, name: str, channel: _Channel, to: str, patch: str = "", **content: object
    ) -> None:
        now = milliseconds(self._post.clock())
        message = {"to": channel.seq, "revision": channel.revision, "now": now, **content}
        message["version"] = channel.version
        if self._clock_problems:
            said = [channel.audience.viewer.of(each) for each in self._clock_problems]
            message["clock"] = {"problems": said, "behind": self._clocks.behind}
        # The message is sent as one string, which Socket.IO does not search for binary parts.
        text = as_json(message)
        self._sockets.emit(name, f'{text[:-1]},"patch":{patch}}}' if patch else text, to=to)

    def _drawn(self, audience: Audience) -> _Channel:
        known = self._channels.get(audience) or self._resting.get(audience, (None,))[0]
        channel = known or _Channel(audience, audience.screen(_log_failure))
        self._refresh(channel, self._post.clock())
        return channel

    def expect(self, audience: Audience) -> None:
        """Draws an audience's screen ahead of time, while its browser is still loading scripts."""

        def draw() -> None:
            if audience not in self._channels:
                with suppress(NotFound, OperationalError):
                    self._resting[audience] = (self._drawn(audience), time.monotonic())

        gevent.spawn_later(_SCRIPTS_SECONDS, draw)

    def _connect(self, auth: object = None) -> None:
        """Admits a socket to its audience's room, and sends it the whole screen.

        Every connection starts with the whole screen, so a browser catches up by reconnecting.
        """
        actor = self._gate.device()
        if actor is None:
            # A spare laptop knows no tablet until it is restored, so they are left to keep trying.
            raise ConnectionRefusedError("signed out" if self._post.log.heads() else "empty")
        told = auth if isinstance(auth, dict) else {}
        lang: Lang = "en" if told.get("lang", language()) == "en" else "zh"
        try:
            audience = audience_at(str(told.get("pathname")), actor, lang, self._post.level_of)
        except NotFound:
            audience = None
        if audience is None:
            raise ConnectionRefusedError("no such incident")
        self._note_screen(audience.incident_id, actor.device)
        # Nothing below yields to another greenlet, so no push can be missed between drawing the
        # whole screen and joining the room.
        channel = self._channels[audience] = self._drawn(audience)
        self._resting.pop(audience, None)
        channel.devices[_socket_id()] = actor.device
        self._clocks.hear(_socket_id(), actor.device, told.get("clock"))
        join_room(channel.room)
        whole, build = channel.screen.contents(), audience.build(self._build)
        self._send("screen", channel, _socket_id(), patch=whole, build=build, device=actor.device)

    def _note_screen(self, incident_id: str, device: str) -> None:
        """Records that a device has shown an incident, so that alarms' roll calls include it.

        A database failure is only logged, because a full disk must not stop a screen connecting.
        """
        if (incident_id, device) not in self._noted:
            try:
                self._access.note_screen(incident_id, device)
                self._noted.add((incident_id, device))
            except OperationalError as error:
                logger.error("Could not list a device for roll calls: %s", error.orig)

    def _disconnect(self, reason: object = None) -> None:
        self._clocks.forget(_socket_id())
        for channel in list(self._channels.values()):
            if channel.devices.pop(_socket_id(), None) and not channel.devices:
                del self._channels[channel.audience]
                self._resting[channel.audience] = (channel, time.monotonic())

    def cut_off_revoked(self) -> None:
        online = self.online()
        revoked = online - self._access.still_admitted(online) if online else set()
        for channel in list(self._channels.values()):
            for socket_id, device in list(channel.devices.items()):
                if device in revoked:
                    self._sockets.emit("revoked", "", to=socket_id)
                    self._sockets.server.disconnect(socket_id, namespace="/")


def _log_failure(region: str) -> None:
    logger.exception("Could not draw %s", region)


def _socket_id() -> str:
    return cast(str, request.sid)  # type: ignore[attr-defined]
