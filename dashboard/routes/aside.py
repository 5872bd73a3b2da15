"""Runs slow work in a thread, so that it does not hold up the screens."""

from collections.abc import Callable
from typing import TypeVar, cast

import gevent
from gevent.lock import BoundedSemaphore

from dashboard.exchange.basemap import UnreadableBasemap
from forms.fields import Problem

T = TypeVar("T")


class Aside:
    """Runs a job in a thread when called, and returns the job's result.

    Jobs run one at a time, which bounds the memory used. A job must not touch the live incident,
    except to take a copy of it.
    """

    def __init__(self) -> None:
        self._turn = BoundedSemaphore()

    def __call__(self, work: Callable[[], T]) -> T:
        def attempt() -> T | Problem | UnreadableBasemap:
            try:
                return work()
            except (Problem, UnreadableBasemap) as refusal:
                return refusal  # if it were raised here, the thread pool would log a crash

        with self._turn:
            outcome = gevent.get_hub().threadpool.apply(attempt)
        if isinstance(outcome, Exception):
            raise outcome
        return cast(T, outcome)
