"""100 writes a second for a minute, with 30 screens of every role.

.venv/bin/python -m tests.bench.sustained
"""

import argparse
import multiprocessing
import re
import tempfile
import time
from types import SimpleNamespace

from tests.bench.timing import cpu_seconds, heading, report, waits
from tests.bench.viewers import EVERY_ROLE, Client, Viewers
from tests.kit.running.served import Served

WRITERS = 4
_TO = re.compile(rb'\{\\"to\\":(\d+),')


def command(number):
    if number % 50 == 0:
        return "unit.check_in", {"name": f"量測隊 {number}", "people": 3}
    if number % 10 == 1:
        return "toll.set", {"rescued": number}
    if number % 10 == 2:
        return "need.set", {
            "group": "logistics",
            "work": "量測",
            "resource": "帳篷",
            "need": number,
        }
    return "log.add", {"text": f"量測 {number}"}


def write(port, incident, numbers, start, rate):
    """Each is due at a fixed time, and its delay counts from then, however late it is sent."""
    client, done = Client(port, incident), []
    for number in numbers:
        due, (type, data) = start + number / rate, command(number)
        time.sleep(max(due - time.time(), 0))
        done.append((client.do(type, **data), due, time.time()))
    return done


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=100)
    parser.add_argument("--seconds", type=int, default=60)
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo") as served,
        multiprocessing.Pool(WRITERS) as pool,
    ):
        incident, total = served.only_incident(), given.rate * given.seconds
        viewers, start, busy = (
            Viewers(served.port, incident, 30, EVERY_ROLE),
            time.time() + 1,
            cpu_seconds(served.process.pid),
        )
        held_up = waits()
        plain = SimpleNamespace(
            id=incident.id,
            served=SimpleNamespace(http=SimpleNamespace(headers=dict(served.http.headers))),
        )
        shares = [
            (served.port, plain, range(each, total, WRITERS), start, given.rate)
            for each in range(WRITERS)
        ]
        writing, heard, end = (
            pool.starmap_async(write, shares),
            {each: [] for each in viewers.screens},
            None,
        )
        while end is None or time.time() < end:
            for screen, data in viewers.received(0.1):
                heard[screen] += [(int(seq), time.time()) for seq in _TO.findall(data)[-1:]]
            end = end or (time.time() + 3 if writing.ready() else None)
        done = sorted(each for share in writing.get() for each in share)
        took, busy = max(each[2] for each in done) - start, cpu_seconds(served.process.pid) - busy
        disk, host = (now - then for now, then in zip(waits(), held_up, strict=True))
        stored = {event["seq"] for event in incident.events()}

    def delays(screen):
        news, last = iter(heard[screen]), (0, 0)
        for seq, due, _ in done:
            while last[0] < seq:
                last = next(news)
            yield (last[1] - due) * 1000

    print(
        f"{len(done):,} writes in {took:.1f} s; {len({each[0] for each in done} & stored):,} "
        f"are in the log; {busy / took:.0%} of a core"
    )
    print(f"The cores waited {disk:.1f} s for the disk, and {host:.1f} s for their host")
    heading("From when it was due, ms")
    report("acknowledged", sorted((at - due) * 1000 for _, due, at in done))
    for name, wall in (("on the walls", True), ("on the other screens", False)):
        report(
            name, sorted(each for screen in heard if screen.wall == wall for each in delays(screen))
        )


if __name__ == "__main__":
    main()
