"""Temporary folders, which hold casualties' names and so must not outlive their use."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = "command-post-scratch-"
_ABANDONED_SECONDS = 6 * 3600

logger = logging.getLogger(__name__)


def delete_abandoned(paths: Iterable[Path]) -> None:
    """Deletes those of the temporary files and folders that are too old to be in use.

    They are left when the post is killed, or when another program had them open on Windows.
    """
    for path in paths:
        with suppress(OSError):
            if time.time() - path.lstat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yields a private folder, and deletes it afterwards.

    Every file in it must be closed by then, because Windows cannot delete an open file. For a file
    that a response goes on reading, use `tempfile.TemporaryFile`, which goes as it is closed.
    """
    delete_abandoned(Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"))
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    try:
        yield folder
    finally:
        try:
            shutil.rmtree(folder)
        except OSError as error:
            logger.warning("A temporary folder could not be deleted yet: %s", error)
