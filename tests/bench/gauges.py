"""Measures what one more reading costs as a logger's series grows.

Run it with `python -m tests.bench.gauges`.
"""

import math
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from tests.kit.site import Site
from tests.kit.tent import Tent

EVERY = timedelta(seconds=5)


def value(number):
    return round(0.55 + 0.1 * math.sin(number / 500) + 0.01 * math.sin(number), 4)


def measure(count):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        site, gauge = Site(tent), tent.do("gauge.add", name="傾斜", unit="°", warn=0.5, stop=1)
        tent.do("wall.show", board="gauges")
        for number in range(count):
            tent.clock.now += EVERY
            tent.do("gauge.read", entry=gauge, value=value(number))
        wall, desk = site.watch("wall", "/wall"), site.watch("lead")
        wall.read(), desk.read()
        writes, pushes, wall.traffic = [], [], ""
        for number in range(count, count + 100):
            tent.clock.now += EVERY
            began = time.perf_counter()
            tent.do("gauge.read", entry=gauge, value=value(number))
            written = time.perf_counter()
            site.push()
            writes.append(written - began)
            pushes.append(time.perf_counter() - written)
        wall.read()
        write, push = (1000 * statistics.median(each) for each in (writes, pushes))
        began = time.perf_counter()
        Site(tent, tent.another_worker()).watch("wall", "/wall").read()
        print(
            f"{count:,} readings: write {write:.1f} ms, push {push:.1f} ms, "
            f"{len(wall.traffic) / 100_000:.1f} kB to the wall, {len(tent.lines())} log lines, "
            f"restart {time.perf_counter() - began:.1f} s"
        )


if __name__ == "__main__":
    for each in (200, 20_000):
        measure(each)
