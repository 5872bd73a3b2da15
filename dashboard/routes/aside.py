"""Work that would hold up the screens, done in a thread."""

from collections.abc import Callable
from typing import TypeVar, cast

import gevent
from gevent.lock import BoundedSemaphore

from dashboard.exchange.basemap import UnreadableBasemap
from forms.fields import Problem

T = TypeVar("T")


class Aside:
    """One job at a time, which bounds the memory. A job must not touch the live incident."""

    def __init__(self) -> None:
        self._turn = BoundedSemaphore()

    def __call__(self, work: Callable[[], T]) -> T:
        def attempt() -> T | Problem | UnreadableBasemap:
            try:
                return work()
            except (Problem, UnreadableBasemap) as refusal:
                return refusal  # the pool would print it as a crash

        with self._turn:
            outcome = gevent.get_hub().threadpool.apply(attempt)
        if isinstance(outcome, Exception):
            raise outcome
        return cast(T, outcome)
