"""A server's memory as it takes 2,000 units and 200,000 events without a restart.

.venv/bin/python -m tests.bench.memory
"""

import argparse
import tempfile

from tests.bench.large import command
from tests.bench.timing import megabytes
from tests.bench.viewers import EVERY_ROLE, Client, Viewers
from tests.kit.running.served import Served


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=2000)
    units = parser.parse_args().units
    with tempfile.TemporaryDirectory() as folder, Served(folder) as served:
        incident = served.open()
        client = Client(served.port, incident)
        for index in range(units):
            brought = [{"name": "消防車", "count": 2}]
            data = {"name": f"第 {index} 隊", "people": 10, "resources": brought}
            incident.do("unit.check_in", id=f"unit-{index}", **data)
        for index in range(99 * units - 1):
            type, data = command(index, units)
            if (seq := client.do(type, **data)) % (25 * units) == 0:
                viewers = Viewers(served.port, incident, 30, EVERY_ROLE)
                viewers.listen(3)
                viewers.close()
                print(f"{seq:,} events: {megabytes(served.process.pid):.0f} MB at most", flush=True)


if __name__ == "__main__":
    main()
