"""Makes every sync of a program slower, by a library that Linux loads ahead of the C library."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

_SOURCE = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

static int slowly(const char *name, int file) {
  int tally = open(TALLY, O_WRONLY | O_APPEND);
  if (tally >= 0) { write(tally, ".", 1); close(tally); }
  while (access(HOLD, F_OK) == 0) usleep(1000);
  if (DELAY) usleep(DELAY);
  return ((int (*)(int))dlsym(RTLD_NEXT, name))(file);
}
int fsync(int file) { return slowly("fsync", file); }
int fdatasync(int file) { return slowly("fdatasync", file); }
"""


class SlowDisk:
    """Counts syncs, and adds a delay before each. The real sync still takes place."""

    def __init__(self, folder, milliseconds):
        library, self._tally = Path(folder, "slow_disk.so"), Path(folder, "syncs")
        self._tally.touch()
        self._hold = Path(folder, "hold")
        settings = [f"-DDELAY={round(milliseconds * 1000)}", f'-DTALLY="{self._tally}"']
        settings.append(f'-DHOLD="{self._hold}"')
        subprocess.run(
            ["cc", "-shared", "-fPIC", "-w", *settings, "-o", library, "-x", "c", "-", "-ldl"],
            input=_SOURCE.encode(),
            check=True,
        )
        self.setting = f"LD_PRELOAD={library}"

    def syncs(self):
        return self._tally.stat().st_size

    @contextmanager
    def held(self):
        """Keeps every sync from finishing until the block is left."""
        self._hold.touch()
        try:
            yield
        finally:
            self._hold.unlink()
