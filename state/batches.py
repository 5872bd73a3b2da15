"""Group commit: the writes that are waiting for one incident are stored together.

No thread of its own does the storing. The first writer to arrive stores every write that is waiting
by then, its own included, and hands that job on to the first writer that is still waiting.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from state.command import Command, Request
from state.roles import Actor

# Nothing else runs while a batch is decided, so its size is limited.
MOST_IN_A_BATCH = 100


@dataclass(eq=False)
class Write:
    """A command that is waiting to be stored, and what came of it."""

    incident_id: str
    actor: Actor
    command: Command
    request: Request
    opens: bool = False  # the incident need not exist yet
    optional: bool = False  # no event is stored if the command changes nothing
    # This is the event's number or the refusal. It is set only once the whole batch is on disk.
    outcome: int | Exception | None = None
    called: threading.Event = field(default_factory=threading.Event)


class Batches:
    def __init__(self, store: Callable[[Sequence[Write]], None]) -> None:
        """`store` is given one incident's writes in order of arrival, and sets their outcomes."""
        self._store = store
        # A server sets this to let the requests that have already arrived join the next batch.
        self.gather: Callable[[], None] = lambda: None
        self._waiting: list[Write] = []  # the first of these leads, and stays until it is stored
        self._guard = threading.Lock()

    def __len__(self) -> int:
        """Returns how many writes are waiting or being stored."""
        return len(self._waiting)

    def write(self, write: Write) -> int:
        """Returns the number of a write's event once it is on disk, or raises its refusal."""
        with self._guard:
            self._waiting.append(write)
            leads = self._waiting[0] is write
        batch = [write]
        try:
            if not leads:
                write.called.wait()
            if write.outcome is None:
                self.gather()
                batch = self._batch_of(write)
                self._store(batch)
        except Exception as error:
            if write.outcome is not None:
                raise  # The batch is stored, and it was announcing it that failed.
            for each in batch:
                each.outcome = error
        finally:
            self._leave(write, batch)
        if isinstance(write.outcome, Exception):
            raise write.outcome
        assert write.outcome is not None
        return write.outcome

    def _batch_of(self, first: Write) -> list[Write]:
        with self._guard:
            same = [each for each in self._waiting if each.incident_id == first.incident_id]
        # A staged import goes alone, so that the draft need not take in its rows as well.
        return list(takewhile(lambda each: not each.command.staged, same[:MOST_IN_A_BATCH])) or [
            first
        ]

    def _leave(self, own: Write, batch: Sequence[Write]) -> None:
        """Wakes the writers that have their outcomes, and the one that leads the next batch.

        If a leader is killed, the other writes of its batch stay in the queue and are tried again.
        One that had been committed is then found by its command's id.
        """
        done = [each for each in batch if each is own or each.outcome is not None]
        with self._guard:
            self._waiting = [each for each in self._waiting if each not in done]
            for each in (*done, *self._waiting[:1]):
                each.called.set()
