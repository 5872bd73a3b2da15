"""The program that a reader process runs, and the messages that it exchanges with the server.

The server sends a pickled job and then the file's bytes. The reader answers with any number of
`progress` messages and one last message, and then waits for the next job.
"""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, Literal

from forms.fields import Problem

Progress = Callable[[float], None]
Kind = Literal["started", "progress", "done", "refused", "memory", "failed"]


def send(pipe: IO[bytes], *message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _limit_memory(megabytes: int) -> None:
    """Has Linux refuse allocations past the limit, and kill this process before the server.

    On other systems the only limit is the server's watch on this process.
    """
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):  # a lower limit may be in force already
            resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")


def _attempt(job: Callable[..., object], data: bytes, progress: Progress) -> tuple[Kind, Any]:
    try:
        return "done", job(data, progress)
    except Problem as problem:  # pickle cannot rebuild a Problem from its arguments
        return "refused", (type(problem), vars(problem))
    except MemoryError:
        return "memory", None
    except Exception:
        return "failed", traceback.format_exc()


def main(megabytes: int, seconds: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C stops the server, which closes the pipe
    jobs, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    _limit_memory(megabytes)
    gc.disable()  # rows hold no reference cycles, so collecting during a job only wastes time
    # If the server has been killed, this timer is all that can end a reader that hangs.
    set_timer = partial(faulthandler.dump_traceback_later, 2 * seconds, exit=True)

    def progress(share: float) -> None:
        set_timer()
        send(answers, "progress", share)

    with suppress(EOFError, OSError):  # the server has gone
        send(answers, "started", os.getpid())
        while True:
            job, size = pickle.load(jobs)
            set_timer()
            send(answers, *_attempt(job, jobs.read(size), progress))
            faulthandler.cancel_dump_traceback_later()
            gc.collect()
            gc.freeze()
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
