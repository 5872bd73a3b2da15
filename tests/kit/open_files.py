"""Imitates Windows, on which a file that is open can be neither renamed, replaced nor deleted."""

import errno
import gc
import os
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest


def open_paths():
    """Returns the files that this process and its children have open."""
    found, here = set(), psutil.Process()
    for process in (here, *here.children(recursive=True)):
        with suppress(psutil.Error):  # A child may have ended meanwhile.
            found |= {Path(each.path) for each in process.open_files()}
    return found


class OpenFiles:
    """`refused` lists what could not be renamed or deleted, even if the error was swallowed."""

    def __init__(self, temporary):
        self.temporary, self.refused = temporary, []

    def left_behind(self):
        """Returns what the temporary folder holds."""
        return sorted(self.temporary.rglob("*"))

    def open_in(self, folder):
        return sorted(each for each in open_paths() if each.is_relative_to(folder.resolve()))

    def guarded(self, change):
        def attempt(*paths, **folders):
            handles = (
                folders.get("dir_fd", folders.get("src_dir_fd")),
                folders.get("dst_dir_fd"),
            )
            for path, handle in zip(paths, handles, strict=False):
                within = Path() if handle is None else Path(f"/proc/self/fd/{handle}")
                whole = (within / os.fsdecode(path)).resolve()
                if self.open_in(whole):  # A folder is held by any open file in it.
                    self.refused.append(whole)
                    raise PermissionError(errno.EACCES, "The file is in use", str(whole))
            return change(*paths, **folders)

        return attempt


@contextmanager
def as_on_windows(temporary):
    """Refuses to rename or delete open files, and makes `temporary` the temporary folder.

    Only this process's own attempts are refused. The garbage collector is held off, because it
    would close a forgotten file at some moments and not at others.
    """
    temporary.mkdir(exist_ok=True)
    files, collecting = OpenFiles(temporary), gc.isenabled()
    gc.collect()
    gc.disable()
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(tempfile, "tempdir", str(temporary))
            # Windows deletes a TemporaryFile as it is closed. Here it is unlinked while open.
            patch.setattr(tempfile, "TemporaryFile", _unguarded(tempfile.TemporaryFile))
            for name in ("rename", "replace", "unlink", "remove"):
                patch.setattr(os, name, files.guarded(getattr(os, name)))
            yield files
    finally:
        if collecting:
            gc.enable()


def _unguarded(make):
    unlink = os.unlink

    def made(*arguments, **keywords):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "unlink", unlink)
            return make(*arguments, **keywords)

    return made
