"""How long the roll takes to print, and how much memory the server needs for it.

.venv/bin/python -m tests.bench.roll_paper [--people N]
"""

import argparse
import io
import re
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from tests.kit.running.served import Served

TARGET_SECONDS = 10


def residents(count):
    """Returns a manager's list, with three people to a flat and 17 floors of 6 flats to a block."""
    rows = ["姓名,棟,樓層,戶,性別,年齡,電話"]
    for index in range(count):
        flat = index // 3
        name = f"{chr(0x6797 + index % 50)}○{chr(0x5B50 + index // 50)}"
        home = f"{flat // 102 + 1}棟,{flat // 6 % 17 + 1},{flat % 6 + 1}"
        rows.append(f"{name},{home},{'男女'[index % 2]},{index % 90 + 1},09000{index:05}")
    return "\n".join(rows).encode()


def peak_megabytes(served):
    status = Path(f"/proc/{served.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) // 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=5000)
    people, slowest = parser.parse_args().people, 0
    with tempfile.TemporaryDirectory() as folder, Served(folder) as served:
        incident = served.open()
        incident.take("people", residents(people))
        assert incident.get("roll")["totals"]["listed"] == people
        print(f"{people:,} people listed, peak {peak_megabytes(served)} MB")
        for path in ("roll.odt", "roll.pdf", "roll.pdf?lang=en", "roll.pdf", "draft.pdf"):
            started = time.perf_counter()
            url = f"{served.url}/api/v1/incidents/{incident.id}/documents/{path}"
            reply = served.http.get(url, timeout=300)
            reply.raise_for_status()
            seconds = time.perf_counter() - started
            slowest = max(slowest, seconds)
            pages = len(PdfReader(io.BytesIO(reply.content)).pages) if "pdf" in path else "?"
            print(f"{path}: {seconds:.1f} s, {pages} pages, peak {peak_megabytes(served)} MB")
    return 0 if slowest < TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
