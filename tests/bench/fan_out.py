"""POST until the last viewer has the data, beside the floor, in the same run.

.venv/bin/python -m tests.bench.fan_out
"""

import argparse
import random
import secrets
import subprocess
import sys
import tempfile
import time

from dashboard.valkey import bundled_valkey, free_port
from tests.bench.timing import heading, listening, percentile, report
from tests.bench.viewers import EVERY_ROLE, WALLS, Client, Viewers
from tests.kit.running.served import ROOT, Served, eventually

ROUNDS = 4


def measure(port, incident, count, audiences, writes):
    viewers, client, times = Viewers(port, incident, count, audiences), Client(port, incident), []
    for _ in range(writes):
        viewers.listen(0.02 + random.random() * 0.06)
        text, sent = f"x{secrets.token_hex(4)}x", time.perf_counter()
        client.send("log.add", text=text)
        viewers.until_all_have(text)
        times.append((time.perf_counter() - sent) * 1000)
        client.answer()
    viewers.close()
    return times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, nargs="+", default=[30, 300])
    parser.add_argument("--writes", type=int, default=300)
    given, port = parser.parse_args(), free_port()
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo") as served,
        bundled_valkey() as redis,
    ):
        command = [
            sys.executable,
            "-m",
            "tests.bench.floor",
            f"{folder}/floor.sqlite",
            redis,
            str(port),
        ]
        with subprocess.Popen(command, cwd=ROOT) as floor:
            try:
                eventually(lambda: listening(port))
                incident = served.only_incident()
                ways = {
                    "floor": (port, WALLS),
                    "walls": (served.port, WALLS),
                    "in Chinese": (served.port, [each for each in EVERY_ROLE if each[2] == "zh"]),
                    "every role": (served.port, EVERY_ROLE),
                }
                heading("POST to last viewer, ms")
                for count in given.viewers:
                    times = {name: [] for name in ways}
                    for _ in range(
                        ROUNDS
                    ):  # in turn, so that the machine's moods fall on all alike
                        for name, (at, audiences) in ways.items():
                            times[name] += measure(
                                at, incident, count, audiences, given.writes // ROUNDS
                            )
                    least = percentile(sorted(times["floor"]), 0.95)
                    for name, each in times.items():
                        report(
                            f"{count}, {name}: {percentile(sorted(each), 0.95) / least:.1f}×",
                            sorted(each),
                        )
            finally:
                floor.kill()


if __name__ == "__main__":
    main()
