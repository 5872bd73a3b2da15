"""How long importing cases takes, and how long other writes wait meanwhile, with 30 screens.

.venv/bin/python -m tests.bench.importing [--file EMIC.json]

With a file, the larger imports are copies of its cases under new numbers.
"""

import argparse
import json
import secrets
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

import requests

from tests.bench.viewers import EVERY_ROLE, Client, Viewers
from tests.kit.running.served import Served
from tests.kit.tables import emic_cases

TARGET_SECONDS, TARGET_RATIO, TARGET_HELD_MS = 3, 12, 500
MOST_CASES = 80_000  # An import that is much larger is refused, to bound the server's memory.


def measure(served, cases, times):
    copies = [case | {"CASE_ID": f"{case['CASE_ID']}-{n}"} for n in range(times) for case in cases]
    data, incident, took = json.dumps(copies, ensure_ascii=False).encode(), served.open(), []
    asked = {"apply": True, "answers": {"false": "keep", "rehearsed": "keep"}}

    def upload():
        with requests.Session() as http:
            http.trust_env, http.headers = False, served.http.headers
            time.sleep(0.3)
            started, url = time.perf_counter(), f"{served.url}/api/v1/incidents/{incident.id}"
            reply = http.post(f"{url}/imports/cases", data, params={"with": json.dumps(asked)})
            took.append(time.perf_counter() - started)
            took.append(reply.json()["counts"]["added"])
            http.get(f"{url}/layers", params={"since": ""})  # as a wall's map would
            time.sleep(0.3)

    viewers, client = Viewers(served.port, incident, 30, EVERY_ROLE), Client(served.port, incident)
    importing, answers, waits = threading.Thread(target=upload), [], []
    importing.start()
    while importing.is_alive():
        text, sent = secrets.token_hex(4) + "x", time.perf_counter()
        client.do("log.add", text=text)
        answers.append((time.perf_counter() - sent) * 1000)
        viewers.until_all_have(text)
        waits.append((time.perf_counter() - sent) * 1000)
        viewers.listen(0.01)
    viewers.close()
    seconds, added = took
    held = f"{statistics.median(answers):>12.0f}{max(answers):>9.0f}{max(waits):>17.0f}"
    print(f"{added:>8,}{len(data) / 1e6:>7.1f}{seconds:>9.2f}{held}")
    return seconds, max(answers)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", type=Path, help="default: 2,643 made-up cases")
    parser.add_argument("--runs", type=int, default=3)
    given = parser.parse_args()
    cases = json.loads(given.file.read_bytes() if given.file else emic_cases(2643))

    print(
        f"{'cases':>8}{'MB':>7}{'import s':>9}{'answer p50':>12}{'max':>9}{'screens max, ms':>17}"
    )
    medians, longest = [], 0
    for times, runs in ((1, given.runs), (10, given.runs), (MOST_CASES // len(cases), 1)):
        with tempfile.TemporaryDirectory() as folder, Served(folder) as served:
            took, held = zip(*(measure(served, cases, times) for _ in range(runs)), strict=True)
        medians.append(statistics.median(took))
        longest = max(longest, *held)
    ratio = medians[1] / medians[0]
    print(f"ten times as many take {ratio:.1f} times as long (target: {TARGET_RATIO})")
    met = medians[0] < TARGET_SECONDS and ratio <= TARGET_RATIO and longest <= TARGET_HELD_MS
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
