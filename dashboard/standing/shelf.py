"""The files that hold one dataset in the standing data's folder."""

import os
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import psutil
from pydantic import BaseModel, ValidationError

from forms.fields import Text
from forms.standing import Attempt, Dataset, Prepared
from state.addresses.index import Index

M = TypeVar("M", bound=BaseModel)

# A reader reports its progress far more often than this, in seconds.
SILENT_FOR = 120
STOPPED = Text("讀取中斷，請再選一次檔案", "Reading stopped before the end. Choose the file again")


def fingerprint(file: Path) -> str:
    stat = file.stat()
    return f"{stat.st_size}-{stat.st_mtime_ns}"


class Shelf:
    """Everything is on disk and is replaced whole, so that every worker sees the same."""

    def __init__(self, folder: Path, dataset: Dataset) -> None:
        self.folder, self.dataset = folder, dataset
        self.index = Index(folder / f"{dataset}.sqlite")
        self.source = folder / f"{dataset}.source"  # the file that was uploaded
        self._prepared, self._attempt = (
            folder / f"{dataset}.{each}.json" for each in ("prepared", "attempt")
        )

    def scratch(self) -> Path:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self.folder / f"{self.dataset}.{secrets.token_hex(4)}.part"

    def sweep(self) -> None:
        """Deletes what an upload or a reader left behind when it was stopped."""
        for each in self.folder.glob(f"{self.dataset}.*.part"):
            with suppress(OSError):
                if time.time() - each.stat().st_mtime > SILENT_FOR:
                    each.unlink()

    @property
    def prepared(self) -> Prepared | None:
        """Returns None if there is no usable index, even though one was once made."""
        return _read(Prepared, self._prepared) if self.index.rows("SELECT 1") else None

    @property
    def attempt(self) -> Attempt | None:
        attempt = _read(Attempt, self._attempt)
        with suppress(OSError):
            if attempt and not attempt.problem:
                silent = time.time() - self._attempt.stat().st_mtime > SILENT_FOR
                if silent or not psutil.pid_exists(attempt.process):
                    return attempt.model_copy(update={"problem": STOPPED})
        return attempt

    @property
    def busy(self) -> bool:
        return bool((attempt := self.attempt) and not attempt.problem)

    def note(self, news: Attempt | Prepared) -> None:
        if isinstance(news, Attempt):
            news = news.model_copy(update={"process": os.getpid()})
        scratch = self.scratch()
        scratch.write_text(news.model_dump_json(), "utf-8")
        replace_file(scratch, self._attempt if isinstance(news, Attempt) else self._prepared)
        if isinstance(news, Prepared):
            _patiently(lambda: self._attempt.unlink(missing_ok=True))


def _read(model: type[M], file: Path) -> M | None:
    with suppress(OSError, ValidationError):
        return model.model_validate_json(file.read_bytes())
    return None


def replace_file(new: Path, old: Path) -> None:
    _patiently(lambda: new.replace(old))


def _patiently(change: Callable[[], object]) -> None:
    """Replaces or deletes a file, which Windows refuses while the file is open.

    A query holds a file for a moment, and a virus scanner may hold a large new one for seconds.
    """
    for _ in range(300):
        with suppress(PermissionError):
            change()
            return
        time.sleep(0.1)
    change()
