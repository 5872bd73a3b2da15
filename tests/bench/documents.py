"""How long a period's action plan takes, and how long a write takes to reach a screen meanwhile.

.venv/bin/python -m tests.bench.documents [--basemap FILE]
"""

import argparse
import io
import sys
import tempfile
import threading
import time
from pathlib import Path

import requests
from pypdf import PdfReader

from forms.organisation import Group
from tests.bench.timing import report, write_to_screen
from tests.kit.running.served import Served

TARGET_SECONDS = 2


def enlarge(incident, units, lines):
    groups = list(Group)
    for index in range(units):
        fleet = [{"name": "消防車", "count": 2}]
        incident.do("unit.check_in", name=f"第 {index} 隊", people=12, resources=fleet)
        if index % 4 == 0:
            group = groups[index % len(groups)]
            incident.do("assignment.add", group=group, work=f"第 {index} 區搜索")
            incident.do("need.set", group=group, work=f"第 {index} 區", resource="人力", need=20)
    for index in range(lines):
        incident.do("log.add", text=f"第 {index} 次回報：搜索中，未發現新的受困者。")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--basemap", type=Path)
    parser.add_argument("--units", type=int, default=200)
    parser.add_argument("--lines", type=int, default=2000)
    given = parser.parse_args()
    options = ["--basemap", str(given.basemap.resolve())] if given.basemap else []

    with tempfile.TemporaryDirectory() as folder, Served(folder, "--demo", *options) as served:
        incident = served.only_incident()
        enlarge(incident, given.units, given.lines)
        printer = requests.Session()
        printer.trust_env, printer.headers = False, served.http.headers

        def fetch(path):
            started = time.perf_counter()
            reply = printer.get(f"{served.url}/api/v1/incidents/{incident.id}/{path}", timeout=120)
            reply.raise_for_status()
            return time.perf_counter() - started, reply.content

        runs = [fetch("documents/plan.pdf") for _ in range(6)]
        first, *later = (seconds for seconds, _ in runs)
        pages = len(PdfReader(io.BytesIO(runs[0][1])).pages)
        print(
            f"plan, {pages} pages: first {first:.2f} s, then {sorted(later)[2]:.2f} s (median of 5)"
        )

        print(f"{'POST to socket, ms':<28}{'writes':>7}{'p50':>9}{'p95':>9}{'max':>9}")
        report("idle", write_to_screen(incident, lambda done: done < 100))
        for path in ("documents/plan.pdf", "forms/9.pdf", "forms/9.xlsx", "archive.zip"):
            printing = threading.Thread(target=lambda path=path: [fetch(path) for _ in range(3)])
            printing.start()
            report(path, write_to_screen(incident, lambda _, busy=printing: busy.is_alive()))
    return 0 if max(first, *later) < TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
