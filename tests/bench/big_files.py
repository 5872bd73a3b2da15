"""The server's peak and settled memory as it is sent big files, each on a fresh server (Linux).

.venv/bin/python -m tests.bench.big_files [WORD ...]

The figures include drawing a screen for every role afterwards. `reader` is the reader process's
peak, and `wait` is the longest that another request waited.
With words, only the cases whose names hold one of them are run.
"""

import io
import json
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import requests
from PIL import Image

from tests.bench.timing import megabytes
from tests.bench.viewers import EVERY_ROLE, Viewers
from tests.kit.running.served import Served
from tests.kit.tables import emic_cases

TARGET_MEGABYTES = 600
APPLY = {"apply": True, "answers": {"false": "keep", "rehearsed": "keep"}}


def refused_json():
    return b"[" + b'{"a":[]},' * 6_800_000 + b"{}]"


def wide_csv():
    heads = "名稱,類別," + ",".join(f"欄{number}" for number in range(191))
    rows = (f"地點{number},醫院" + ",ab" * 191 for number in range(99_000))
    return "\n".join([heads, *rows]).encode()


def wordy_csv(count=99_000):
    rows = (
        f"N{number},2025/7/1 08:00,士林區,示範路{number}號,路樹災情,{number}{'路樹倒塌影響通行' * 22}"
        for number in range(count)
    )
    heads = "CASE_ID,CASE_DT,TOWN_N,CASE_LOC,DISASTER_MAIN_TYPE,CASE_DESCRIPTION"
    return "\n".join([heads, *rows]).encode()


def png():
    file = io.BytesIO()
    Image.new("RGBA", (8000, 8000), (200, 30, 30, 128)).save(file, "PNG", compress_level=1)
    return file.getvalue()


CASES = {
    "JSON, refused": (refused_json, "imports/places", {}),
    "wide CSV, previewed": (wide_csv, "imports/places", {}),
    "wide CSV, applied": (wide_csv, "imports/places", APPLY),
    "wordy CSV, applied": (wordy_csv, "imports/cases", APPLY),
    "70,000 wordy rows, applied": (lambda: wordy_csv(70_000), "imports/cases", APPLY),
    "90,000 EMIC cases, applied": (lambda: emic_cases(90_000), "imports/cases", APPLY),
    "PNG of 64 megapixels": (png, "pictures", {}),
}


def readers_peak(server):
    peaks = [0]
    for each in server.children():
        with suppress(psutil.Error, OSError, TypeError):  # it may end meanwhile
            if "dashboard.readers.child" in each.cmdline():
                peaks.append(megabytes(each.pid))
    return max(peaks)


def measure(name, data, path, asked):
    with tempfile.TemporaryDirectory() as folder, Served(folder) as served:
        incident = served.open()
        url = f"{served.url}/api/v1/incidents/{incident.id}/{path}"
        server, reader, longest = psutil.Process(served.process.pid), 0, 0
        before, started = server.memory_info().rss >> 20, time.perf_counter()
        with ThreadPoolExecutor() as threads, requests.Session() as other:
            other.trust_env = False
            sending = threads.submit(
                served.http.post, url, data, params={"with": json.dumps(asked)}
            )
            while not sending.done():
                reader = max(reader, readers_peak(server))
                longest = max(longest, other.get(f"{served.url}/healthz").elapsed.total_seconds())
                time.sleep(0.1)
        seconds, reply = time.perf_counter() - started, sending.result()
        screens = Viewers(served.port, incident, 8, EVERY_ROLE)
        screens.listen(3)
        incident.get("layers")
        screens.close()
        peak, settled = megabytes(server.pid), server.memory_info().rss >> 20
    figures = f"{before:>8}{peak:>6.0f}{settled:>9}{reader:>8.0f}{seconds:>7.1f}{longest:>9.2f}"
    print(f"{name:<28}{len(data) / 1e6:>6.1f}{reply.status_code:>7}{figures}", flush=True)
    if not reply.ok:
        print(f"    {reply.text if reply.status_code >= 500 else reply.json()['error']['message']}")
    return peak < TARGET_MEGABYTES and reply.status_code < 500


def main():
    print(f"{'':<28}    MB status  before  peak  settled  reader      s  wait, s")
    met = [
        measure(name, make(), path, asked)
        for name, (make, path, asked) in CASES.items()
        if any(word in name for word in sys.argv[1:] or [""])
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
