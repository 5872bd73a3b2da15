"""How long importing cases takes, and how long a write takes to reach the wall meanwhile.

.venv/bin/python -m tests.bench.importing [--file EMIC.json]

With a file, the larger imports are copies of its cases under new numbers.
"""

import argparse
import json
import sys
import tempfile
import threading
import time
from pathlib import Path

import requests

from tests.bench.timing import percentile, write_to_screen
from tests.kit.running.served import Served
from tests.kit.tables import emic_cases

TARGET_SECONDS, TARGET_RATIO = 3, 12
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
            time.sleep(0.3)

    importing = threading.Thread(target=upload)
    importing.start()
    waits = write_to_screen(incident, lambda _: importing.is_alive())
    seconds, added = took
    wall = f"{percentile(waits, 0.5):>10.0f}{waits[-1]:>10.0f}"
    print(f"{added:>8,}{len(data) / 1e6:>7.1f}{seconds:>9.2f}{wall}")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", type=Path, help="default: 2,643 made-up cases")
    parser.add_argument("--runs", type=int, default=3)
    given = parser.parse_args()
    cases = json.loads(given.file.read_bytes() if given.file else emic_cases(2643))

    print(f"{'cases':>8}{'MB':>7}{'import s':>9}{'wall p50':>10}{'max, ms':>10}")
    medians = []
    for times, runs in ((1, given.runs), (10, given.runs), (MOST_CASES // len(cases), 1)):
        with tempfile.TemporaryDirectory() as folder, Served(folder) as served:
            medians.append(sorted(measure(served, cases, times) for _ in range(runs))[runs // 2])
    ratio = medians[1] / medians[0]
    print(f"ten times as many take {ratio:.1f} times as long (target: {TARGET_RATIO})")
    return 0 if medians[0] < TARGET_SECONDS and ratio <= TARGET_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
