"""How long a worker takes to fold a usual incident's log when it starts.

.venv/bin/python -m tests.bench.restart
"""

import argparse
import tempfile
import time
from pathlib import Path

from tests.kit.tent import Tent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=200)
    parser.add_argument("--events", type=int, default=20_000)
    given = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        units = [tent.check_in(f"第 {index} 隊", 10, {"消防車": 2}) for index in range(given.units)]
        for index in range(given.events - given.units - 1):
            if index % 4:
                tent.do("log.add", text=f"第 {index} 次回報：搜索中，未發現新的受困者。")
            else:
                tent.do("unit.edit", entry=units[index // 4 % len(units)], people=index % 97)
        times = []
        for _ in range(5):
            started = time.perf_counter()
            events = tent.another_worker().incident(tent.id).seq
            times.append(time.perf_counter() - started)
    print(f"{events:,} events read and folded in {sorted(times)[2]:.2f} s (median of 5)")


if __name__ == "__main__":
    main()
