"""Starts reader processes, gives them jobs, and ends those that hang or take too much memory.

A reader is a fresh interpreter that is spoken to through pipes, so it works alike on every system.
Under gevent, waiting for a pipe lets other requests run.
"""

import logging
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar, cast

import psutil

from dashboard.readers import child
from dashboard.readers.child import Kind, Progress
from forms.fields import Problem, Text

T = TypeVar("T")

FILE = Text("檔案", "File")
_KEPT_MEGABYTES = 150  # a reader that has grown past this is ended, to give its memory back
_WATCH_SECONDS = 0.05

logger = logging.getLogger(__name__)


class _Answers:
    """A reader's pipe, without the `peek` method that pickle would wait in.

    On Windows gevent waits for a pipe in a thread, but not in `peek`. The whole server would stand
    still for as long as the reader was silent, and nothing could end a reader that hangs.
    """

    def __init__(self, pipe: Any) -> None:
        self.read, self.readinto, self.readline = pipe.read, pipe.readinto, pipe.readline
        self.close = pipe.close


class _Reader:
    """One reader process."""

    def __init__(self, megabytes: int, seconds: float) -> None:
        self._megabytes, self._seconds = megabytes, seconds
        path = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", child.__name__, str(megabytes), str(seconds)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # NumPy, which shapely imports, would otherwise reserve memory for every core.
            env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._jobs = cast(IO[bytes], self._process.stdin)
        self._answers = _Answers(self._process.stdout)
        self._pid = self._process.pid
        self._heard_at = time.monotonic()
        self._stopped_for: str | None = None

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def megabytes(self) -> int:
        try:
            return int(psutil.Process(self._pid).memory_info().rss) >> 20
        except psutil.Error:
            return 0

    def run(self, job: object, file: IO[bytes], progress: Progress) -> tuple[str, Any]:
        """Returns the reader's last message about a job, or else why there was none."""
        self._heard_at, finished = time.monotonic(), threading.Event()
        watch = threading.Thread(target=self._watch, args=(finished,), daemon=True)
        watch.start()
        try:
            answer = self._converse(job, file, progress)
        except (EOFError, OSError, pickle.UnpicklingError):
            return self._stopped_for or "died", None
        finally:
            finished.set()
            watch.join()
        return (self._stopped_for, None) if self._stopped_for else answer

    def _converse(self, job: object, file: IO[bytes], progress: Progress) -> tuple[Kind, Any]:
        child.send(self._jobs, job, file.seek(0, os.SEEK_END))
        file.seek(0)
        shutil.copyfileobj(file, self._jobs)
        self._jobs.flush()
        while True:
            kind, value = pickle.load(self._answers)
            self._heard_at = time.monotonic()
            if kind == "started":
                self._pid = value  # on Windows, a virtual environment's python.exe is a launcher
            elif kind == "progress":
                progress(value)
            else:
                return kind, value

    def _watch(self, finished: threading.Event) -> None:
        while not finished.wait(_WATCH_SECONDS):
            if self.megabytes() > self._megabytes:
                self._stopped_for = "memory"
            elif time.monotonic() - self._heard_at > self._seconds:
                self._stopped_for = "hung"
            if self._stopped_for:
                self._process.kill()
                return

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._jobs, self._answers):
            with suppress(OSError):
                pipe.close()


class Readers:
    """Runs jobs in reader processes, two at a time, so that one that hangs holds up no other.

    A reader may use `megabytes` of memory, and go `seconds` without reporting progress. Starting
    one takes about a second, so one that is still small is kept for the next job.
    """

    def __init__(
        self, megabytes: int, seconds: float, field: str = "file", what: Text = FILE
    ) -> None:
        self.megabytes, self.seconds = megabytes, seconds
        self._field, self._what = field, what
        self._turns = threading.BoundedSemaphore(2)
        self._spare: _Reader | None = None

    def run(
        self,
        job: Callable[[bytes, Progress], T],
        file: IO[bytes],
        progress: Progress = lambda share: None,
    ) -> T:
        """Returns what `job` makes of a file's bytes. The job and its result must be picklable.

        Raises the job's own `Problem`, or one that says why the reader did not finish.
        """
        with self._turns:
            reader, kind = self._take(), "died"
            try:
                kind, value = reader.run(job, file, progress)
            finally:
                sound = kind in ("done", "refused") and reader.megabytes() <= _KEPT_MEGABYTES
                if sound and not self._spare:
                    self._spare = reader
                else:
                    reader.end()
        if kind == "done":
            return cast(T, value)
        if kind == "refused":
            problem: Problem = Exception.__new__(value[0])
            vars(problem).update(value[1])
            problem.args = (problem.message.en,)
            raise problem
        raise self._failure(kind, value)

    def close(self) -> None:
        spare, self._spare = self._spare, None
        if spare:
            spare.end()

    def _take(self) -> _Reader:
        spare, self._spare = self._spare, None
        if spare and spare.is_alive:
            return spare
        if spare:
            spare.end()
        try:
            return _Reader(self.megabytes, self.seconds)
        except OSError as error:
            raise self._failure("died", error) from None

    def _failure(self, kind: str, detail: object) -> Problem:
        logger.warning(
            "A reader did not finish (%s) %s", kind, detail or "", extra={"event": "reader_failed"}
        )
        if kind == "memory":
            cause = Text(
                f"記憶體不足（讀取最多可用 {self.megabytes:,} MB）。請縮小或分成幾個檔案",
                f"reading it ran out of memory (at most {self.megabytes:,} MB). "
                "Make it smaller, or split it",
            )
        elif kind == "hung":
            cause = Text(
                f"讀取 {self.seconds:g} 秒沒有進展，已中止。請縮小或另存新檔再試",
                f"reading it made no progress for {self.seconds:g} s and was stopped. "
                "Make it smaller, or save it afresh",
            )
        else:
            cause = Text(
                "讀取意外中斷，可能是檔案損壞或太大。請再試一次，或另存新檔",
                "reading it stopped unexpectedly, so it may be damaged or too large. "
                "Try again, or save it afresh",
            )
        return Problem(
            f"{self._what.zh}：{cause.zh}。沒有存入任何資料",
            f"{self._what.en}: {cause.en}. Nothing was stored",
            self._field,
        )
