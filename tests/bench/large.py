"""The usual incident (200 units, 20,000 events) beside one ten times its size.

.venv/bin/python -m tests.bench.large
"""

import argparse
import json
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import sqlalchemy

from dashboard.installation import utc_now
from state.storage.database import snapshots
from state.storage.snapshots import EVENTS_EACH
from tests.bench.timing import heading, megabytes, percentile, report
from tests.bench.viewers import EVERY_ROLE, Client, Viewers
from tests.kit.running.served import Remote, Served, eventually
from tests.kit.running.sockets import SocketScreen
from tests.kit.tent import Tent


def command(index, units):
    """Three log lines, then a change to a unit."""
    if index % 4:
        return "log.add", {"text": f"第 {index} 次回報：搜索中，未發現新的受困者。"}
    return "unit.edit", {"entry": f"unit-{index // 4 % units}", "people": index % 97}


def build(folder, units):
    """Through the real commands, but without waiting for the disk."""
    tent = Tent(folder / "data", command_id="large", onset_at="")
    engine, tent.post.clock = tent.post.log.engine, utc_now
    engine.dispose()
    sqlalchemy.event.listen(
        engine, "connect", lambda connection, _: connection.execute("PRAGMA synchronous=OFF")
    )
    for index in range(units):
        tent.check_in(f"第 {index} 隊", 10, {"消防車": 2}, id=f"unit-{index}")
    for index in range(99 * units - 1):
        type, data = command(index, units)
        tent.do(type, **data)
    (folder / "id").write_text(tent.id)


def restart(incident):
    """Seconds from starting the process until a wall has its whole screen."""
    served, token = incident.served, incident.served.token("wall")
    served.kill()
    began = time.perf_counter()
    served.start()
    screen = SocketScreen(served, token, f"/incidents/{incident.id}/wall")
    assert json.loads(screen.until("screen"))["to"] >= 20_000
    screen.socket.abort()
    return time.perf_counter() - began


def with_snapshots(incident, units):
    count = sqlalchemy.select(sqlalchemy.func.count()).select_from(snapshots)
    with incident.served.access._engine.connect() as connection:
        return connection.scalar(count) >= 100 * units // EVENTS_EACH


def write(client, viewers, index, units):
    viewers.listen(0.1)
    type, data = command(index, units)
    sent = time.perf_counter()
    client.do(type, **data | ({"people": int(sent * 1000) % 9000} if "people" in data else {}))
    took = (time.perf_counter() - sent) * 1000
    viewers.listen(0.1)
    return took


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--folder", type=Path, help="keeps the incidents, which take minutes to make"
    )
    parser.add_argument("--writes", type=int, default=300)
    given = parser.parse_args()
    with ExitStack() as running:
        root, incidents = (
            given.folder or Path(running.enter_context(tempfile.TemporaryDirectory())),
            {},
        )
        for units in (200, 2000):
            folder = root / str(units)
            if not (folder / "id").exists():
                build(folder, units)
            incident = incidents[units] = Remote(
                running.enter_context(Served(folder)), (folder / "id").read_text()
            )
            incident.served.kill()
            with incident.served.access._engine.begin() as connection:
                connection.execute(snapshots.delete())
            first = restart(incident)
            viewers = Viewers(incident.served.port, incident, 30, EVERY_ROLE)
            eventually(lambda: viewers.listen(0.5) or with_snapshots(incident, units), 120)  # noqa: B023
            folded = megabytes(incident.served.process.pid)
            later = statistics.median(restart(incident) for _ in range(5))
            print(
                f"{100 * units:,} events: restart {later:.2f} s (median of 5), or {first:.1f} s "
                "with no snapshots"
            )
            print(f"  most memory with 30 screens, having folded every event: {folded:.0f} MB")

        times = {units: [] for units in incidents}
        ends = {
            units: (Client(each.served.port, each), Viewers(each.served.port, each, 30, EVERY_ROLE))
            for units, each in incidents.items()
        }
        for index in range(given.writes):
            for units, each in ends.items():  # in turn, so that the machine's moods fall on both
                times[units].append(write(*each, index, units))
        heading("POST to answer, ms")
        for units, each in times.items():
            report(
                f"{units:,} units, {megabytes(incidents[units].served.process.pid):.0f} MB",
                sorted(each),
            )
        usual, large = (percentile(sorted(each), 0.95) for each in times.values())
        print(f"The large incident's p95 is {large / usual:.2f} times the usual one's")


if __name__ == "__main__":
    main()
