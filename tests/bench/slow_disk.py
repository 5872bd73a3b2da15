"""Makes every sync of a program slower, by a library that Linux loads ahead of the C library."""

import subprocess
from pathlib import Path

_SOURCE = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

static int slowly(const char *name, int file) {
  int tally = open(TALLY, O_WRONLY | O_APPEND);
  if (tally >= 0) { write(tally, ".", 1); close(tally); }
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
        settings = [f"-DDELAY={round(milliseconds * 1000)}", f'-DTALLY="{self._tally}"']
        subprocess.run(
            ["cc", "-shared", "-fPIC", "-w", *settings, "-o", library, "-x", "c", "-", "-ldl"],
            input=_SOURCE.encode(),
            check=True,
        )
        self.setting = f"LD_PRELOAD={library}"

    def syncs(self):
        return self._tally.stat().st_size
