"""The wall's heap and DOM over 20,000 updates, each of which is its own push.

.venv/bin/python -m tests.bench.endurance
"""

import argparse
import tempfile

from tests.bench.timing import megabytes
from tests.bench.viewers import Client
from tests.kit.browsing import Devices, chromium
from tests.kit.ground import at
from tests.kit.running.served import Served

SAMPLES = 5
SHOWN = """(seq) => new Promise((resolve) => {
  if (post.link.seq >= seq) return resolve();
  const stop = post.on("advanced", () => post.link.seq >= seq && (stop(), resolve()));
})"""


def command(number, mark):
    """None of them makes the wall's own content any longer."""
    return [
        ("log.add", {"text": f"量測 {number}"}),
        ("toll.set", {"rescued": 100 + number}),
        (
            "need.set",
            {"group": "logistics", "work": "量測", "resource": "帳篷", "need": 1 + number % 9},
        ),
        ("briefing.set", {"progress": f"進度 {number}"}),
        ("mark.edit", {"entry": mark, "position": at(number % 40, 0)}),
    ][number % 5]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--updates", type=int, default=20_000)
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo") as served,
        chromium() as browser,
    ):
        incident = served.only_incident()
        mark = incident.do("mark.add", kind="note", name="量測", position=at(0, 0))
        wall, client = (
            Devices(browser).open(incident, "wall", "/wall"),
            Client(served.port, incident),
        )
        tools = wall.context.new_cdp_session(wall)
        print(f"{'updates':>8}{'heap, MB':>10}{'nodes':>8}{'listeners':>11}{'server, MB':>12}")
        for number in range(given.updates + 1):
            type, data = command(number, mark)
            wall.evaluate(SHOWN, client.do(type, **data))
            if number == 200 or (number and number % (given.updates // SAMPLES) == 0):
                wall.wait_for_timeout(3000)  # until nothing glows
                tools.send("HeapProfiler.collectGarbage")
                heap, counts = (
                    tools.send("Runtime.getHeapUsage"),
                    tools.send("Memory.getDOMCounters"),
                )
                print(
                    f"{number:>8,}{heap['usedSize'] / 1e6:>10.1f}{counts['nodes']:>8}{counts['jsEventListeners']:>11}{megabytes(served.process.pid):>12.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
