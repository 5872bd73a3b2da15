"""Starts and restarts the background tasks that call the EOC and fetch each incident's alerts."""

import logging
import time
from collections.abc import Callable
from typing import Any

import gevent

from dashboard.outward.courier import Neighbourhood, keep_calling, should_call
from dashboard.outward.feed import keep_fetching, should_fetch
from state.post import Post
from state.refusal import NotFound

ROUND_SECONDS = 1.0
_AFTER_A_FAILURE_SECONDS = 5

Errand = Callable[[Post, str], None]

logger = logging.getLogger(__name__)


class Errands:
    def __init__(self, post: Post) -> None:
        self._post = post
        self._neighbourhood = Neighbourhood(post)
        self._running: dict[tuple[Errand, str], Any] = {}

    def start(self) -> None:
        self._keep_up(lambda post, _: self._go_round_for_ever(), "")

    def stop(self) -> None:
        gevent.killall(list(self._running.values()), timeout=2)

    def _go_round_for_ever(self) -> None:
        while True:
            _guarded(lambda post, _: self._go_round(), self._post, "")
            time.sleep(ROUND_SECONDS)

    def _go_round(self) -> None:
        incidents = self._post.incidents()
        for incident in incidents:
            if should_call(self._post, incident):
                self._keep_up(keep_calling, incident.id)
            if should_fetch(incident):
                self._keep_up(keep_fetching, incident.id)
        self._neighbourhood.go_round(incidents)

    def _keep_up(self, errand: Errand, incident_id: str) -> None:
        if not self._running.get((errand, incident_id)):  # a greenlet is false once it has ended
            self._running[errand, incident_id] = gevent.spawn(
                _guarded, errand, self._post, incident_id
            )


def _guarded(errand: Errand, post: Post, incident_id: str) -> None:
    try:
        errand(post, incident_id)
    except NotFound:
        pass  # the incident was purged
    except Exception:
        logger.exception("The link or the alert feed failed, and will be tried again")
        time.sleep(_AFTER_A_FAILURE_SECONDS)
