"""Shares gevent's event loop between requests, drawing and the disk.

Everything here behaves alike on libev and on libuv, which gevent uses on Windows.
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

import gevent
import greenlet
from gevent.event import Event
from gevent.monkey import get_original
from gevent.threadpool import ThreadPool

from state.post import Post
from state.storage.waiting import Waiting, wait_with

# The longest that a write waits for other requests to join its batch.
_GATHER_SECONDS = 0.05
# While another thread computes, the loop waits this long for Python's lock after each system call.
# A write makes dozens of those, and Python's default is 5 ms.
_THREAD_SLICE_SECONDS = 0.0005

_thread_id: Callable[[], int] = get_original("_thread", "get_ident")


class _Activity:
    """Counts how often the loop runs a greenlet that has work to do, while any is giving way."""

    def __init__(self) -> None:
        self.count = 0
        self._giving_way: set[object] = set()
        self._hub: object = None
        self._earlier_trace: Any = None

    def __enter__(self) -> None:
        if not self._giving_way:
            self._hub, self._earlier_trace = gevent.get_hub(), greenlet.settrace(self._note)
        self._giving_way.add(gevent.getcurrent())

    def __exit__(self, *_: object) -> None:
        self._giving_way.remove(gevent.getcurrent())
        if not self._giving_way:
            greenlet.settrace(self._earlier_trace)

    def _note(self, event: str, greenlets: tuple[object, object]) -> None:
        if greenlets[1] is not self._hub and greenlets[1] not in self._giving_way:
            self.count += 1
        if self._earlier_trace:
            self._earlier_trace(event, greenlets)


_activity = _Activity()


def give_way(most: float, patience: Callable[[], float] = lambda: 0) -> None:
    """Lets other greenlets run until none has anything to do, or for at most `most` seconds.

    `patience` returns how many seconds longer to wait, in case they have something to do by then.

    `gevent.idle` alone does this only on libev. On libuv it returns at the loop's next turn, before
    any socket has been read. Two turns always include a poll, so they are repeated until nothing
    else has run in them.
    """
    with _activity, gevent.Timeout(most, False):
        before = None
        while before != _activity.count:
            before = _activity.count
            gevent.idle()
            gevent.idle()
            if before == _activity.count and (seconds := patience()):
                gevent.sleep(seconds)


class CommitsAside(Waiting):
    """Commits in a thread of its own, so that screens are drawn and sent while the disk syncs.

    A commit locks the file. A greenlet that wants the database meanwhile waits here, because inside
    SQLite its waiting would stop the whole loop. Other threads wait as they would anywhere.
    """

    def __init__(self) -> None:
        self._loop_thread = _thread_id()
        self._thread = ThreadPool(1, idle_task_timeout=-1)
        self._under_way = Counter[str]()  # by file
        self._over = Event()

    def commit(self, file: str, work: Callable[[], None]) -> None:
        if _thread_id() != self._loop_thread:
            work()
            return

        def attempt() -> Exception | None:
            try:
                work()
            except Exception as error:
                return error  # if it were raised here, the thread pool would log a crash
            return None

        self._under_way[file] += 1
        try:
            outcome = self._thread.spawn(attempt)
            try:
                error = outcome.get()
            finally:
                # A greenlet that is killed must not close a connection that the thread is using.
                outcome.wait()
        finally:
            self._under_way[file] -= 1
            over, self._over = self._over, Event()
            over.set()
        if error:
            raise error

    def for_commits(self, file: str) -> None:
        while self._under_way[file] and _thread_id() == self._loop_thread:
            self._over.wait()


def share_the_loop(post: Post) -> None:
    """Has a post that runs under gevent batch its writes, and commit them outside the loop."""
    wait_with(CommitsAside())
    sys.setswitchinterval(_THREAD_SLICE_SECONDS)
    post.batches.gather = lambda: give_way(_GATHER_SECONDS)
