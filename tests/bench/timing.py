"""What the benchmarks share."""

import math
import os
import re
import secrets
import socket
import time
from pathlib import Path

from tests.kit.running.sockets import SocketScreen


def percentile(times, share):
    return times[math.ceil(len(times) * share) - 1]


def cpu_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def main_thread_seconds(pid):
    """Returns the CPU time of a process's main thread, more finely than `cpu_seconds` can."""
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def megabytes(pid):
    """The most that it has held."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def heading(name):
    print(f"{name:<28}{'count':>7}{'p50':>9}{'p95':>9}{'max':>9}")


def report(name, times):
    figures = (percentile(times, 0.5), percentile(times, 0.95), times[-1])
    print(f"{name:<28}{len(times):>7}" + "".join(f"{figure:>9.1f}" for figure in figures))


def write_to_screen(incident, go_on):
    """Milliseconds from posting a log line until a wall's socket has it, in order of size."""
    path = f"/incidents/{incident.id}/wall"
    screen = SocketScreen(incident.served, incident.served.token("wall"), path, "zh")
    screen.until("screen")
    times = []
    while not times or go_on(len(times)):
        text, sent = secrets.token_hex(4) + "x", time.perf_counter()
        incident.do("log.add", text=text)
        while text not in screen.until("push"):
            pass
        times.append((time.perf_counter() - sent) * 1000)
        time.sleep(0.03)
    screen.socket.abort()
    return sorted(times)


def waits():
    """Seconds that this machine's cores have spent idle for the disk, and taken by its host."""
    ticks = Path("/proc/stat").read_text().split()
    return [int(ticks[column]) / os.sysconf("SC_CLK_TCK") for column in (5, 8)]
