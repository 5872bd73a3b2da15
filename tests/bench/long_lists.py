"""How long a write to a long list takes to reach 30 screens, at two sizes of the list.

.venv/bin/python -m tests.bench.long_lists {cases,people} [--level eoc] [--browser]

To time another list, add a `Subject` to `SUBJECTS`.
"""

import argparse
import json
import random
import secrets
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import datetime, timedelta
from typing import NamedTuple

from forms.fields.times import TAIPEI
from tests.bench.tablet import cold
from tests.bench.timing import main_thread_seconds, megabytes, percentile
from tests.bench.viewers import EVERY_ROLE, Client, Viewers
from tests.kit.browsing import Devices, chromium, shown
from tests.kit.crowd import Crowd, lists_of
from tests.kit.running.served import Served
from tests.kit.running.sockets import SocketScreen
from tests.kit.tables import emic_cases

SCREENS, TARGET_GROWTH, TARGET_BESIDE_LINE = 30, 1.5, 3
TABLET_ROUNDS = 5


class Write(NamedTuple):
    name: str
    command: str
    # This is given what `fill` returned, and the command ids of this round's earlier writes by
    # their names. A command's id is also the id of the entry that it adds.
    data: Callable[[object, dict[str, str]], dict]


class Subject(NamedTuple):
    sizes: tuple[int, int]
    fill: Callable  # This is given a `Remote` and a size. What it returns is passed to each write.
    writes: Sequence[Write]  # Each round sends these in order.
    page: str  # This is the path of the list's page, on which a tablet follows the writes.
    in_sight: str = "h2"  # The tablet scrolls to this element, because a hidden map is not drawn.
    tablet: tuple[str, str] = ("lead", "engineering")  # This is its holder's role and group.


LINE = Write("log line", "log.add", lambda *_: {"text": secrets.token_hex(4)})


def fill_with_cases(incident, size):
    """Imports cases from the last two days, and returns the ids and numbers of the open ones."""
    cases, now = json.loads(emic_cases(size)), datetime.now(TAIPEI)
    for case in cases:
        case["CASE_DT"] = f"{now - timedelta(hours=random.uniform(0, 48)):%Y/%m/%d %H:%M:%S}"
    incident.take("cases", json.dumps(cases).encode(), answers={"false": "keep"})
    found = [
        (change["entry"], change["values"]["number"])
        for event in incident.events()
        for change in event["changes"]
        if change["kind"] == "cases" and change["values"].get("status") != "done"
    ]
    random.shuffle(found)
    return found


def _position():
    return f"{random.uniform(25, 25.1):.5f},{random.uniform(121.5, 121.6):.5f}"


def _report(*_):
    place = f"中山區演練路 {random.randrange(1, 9999)} 號"
    # A case with somebody trapped heads the list, so every desk has to draw each change to it.
    people = {"injured": 1, "trapped": 1}
    return {"type": "fallen_tree", "place": place, "position": _position(), "line": "fire"} | people


def _to_reported(**data):
    return lambda _, made: {"entry": made["report"]} | data


CASE_WRITES = (
    Write("report", "case.report", _report),
    Write("assign", "case.edit", _to_reported(function="repair")),
    Write("note the handling", "case.edit", _to_reported(handling="已派員")),
    Write("verify", "case.verify", _to_reported(second_line="police")),
    Write("not a duplicate", "case.keep", _to_reported()),
    Write("merge", "case.merge", lambda old, made: {"entry": made["report"], "of": old.pop()[1]}),
    Write("move", "case.edit", lambda old, _: {"entry": old.pop()[0], "position": _position()}),
    Write("close", "case.edit", lambda old, _: {"entry": old.pop()[0], "status": "done"}),
)


def fill_with_people(incident, size):
    listed = [incident.do("casualty.add", **each) for each in lists_of(size)]
    return Crowd(incident.do, listed)


def _to_patient(**data):
    return lambda _, made: {"person_ids": [made["triage"]]} | data


PEOPLE_WRITES = (
    Write("list a resident", "casualty.add", lambda crowd, _: crowd.newcomer()),
    Write("mark safe", "casualty.mark", lambda crowd, _: crowd.one() | {"status": "safe"}),
    Write("mark inside", "casualty.mark", lambda crowd, _: crowd.one() | {"status": "inside"}),
    Write(
        "step",
        "casualty.step",
        lambda crowd, _: {"entry": crowd.last, "status": "contacted"},
    ),
    Write("triage", "casualty.triage", lambda *_: {"triage": "red"}),
    Write("transport", "casualty.transport", _to_patient(hospital="馬偕", ambulance="中山91")),
    Write("house", "casualty.shelter", lambda crowd, _: crowd.one() | {"shelter": "測試旅館 1"}),
)
SUBJECTS = {
    "cases": Subject((2_500, 25_000), fill_with_cases, CASE_WRITES, "/damage", ".map-window"),
    "people": Subject(
        (500, 5_000),
        fill_with_people,
        PEOPLE_WRITES,
        "/roll",
        ".households",
        ("lead", "humanitarian"),
    ),
}


class Post:
    """One server with a filled incident and its screens, and the times of the writes to it."""

    def __init__(self, running, subject, size, level):
        served = running.enter_context(Served(running.enter_context(tempfile.TemporaryDirectory())))
        self.incident = served.open(level=level)
        self.filled = subject.fill(self.incident, size)
        self.subject, self.pid, self.made = subject, served.process.pid, {}
        self.times, self.cpu_times = defaultdict(list), defaultdict(list)

    def connect(self):
        port = self.incident.served.port
        self.viewers = Viewers(port, self.incident, SCREENS, EVERY_ROLE)
        self.client = Client(port, self.incident)
        self.seq = self.client.do(LINE.command, **LINE.data())

    def time(self, write):
        data = write.data(self.filled, self.made)
        self.viewers.listen(0.03 + random.random() * 0.05)
        used, sent = main_thread_seconds(self.pid), time.perf_counter()
        self.made[write.name] = self.client.send(write.command, **data)
        # Every screen is pushed each event's number, whether or not its picture has changed.
        self.viewers.until_all_have(rf"\"to\":{self.seq + 1},")
        self.times[write.name].append((time.perf_counter() - sent) * 1000)
        self.seq = self.client.answer()
        self.viewers.listen(0.005)  # The kernel's count is exact only once the server is asleep.
        self.cpu_times[write.name].append((main_thread_seconds(self.pid) - used) * 1000)

    def tablet_times(self, devices):
        """Returns for how many milliseconds each kind of write keeps a tablet's main thread busy.

        The tablet has a quarter of the CPU, and shows the list's page.
        """
        role, group = self.subject.tablet
        tab = devices.open(self.incident, role, self.subject.page, group=group)
        shown(tab).locator(self.subject.in_sight).first.scroll_into_view_if_needed()
        tab.wait_for_timeout(3000)
        tools, times = tab.context.new_cdp_session(tab), defaultdict(list)
        tools.send("Performance.enable")
        tools.send("Emulation.setCPUThrottlingRate", {"rate": 4})

        def busy():
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

        for write in (LINE, *self.subject.writes) * TABLET_ROUNDS:
            data, before = write.data(self.filled, self.made), busy()
            self.made[write.name] = self.incident.do(write.command, **data)
            tab.wait_for_timeout(1000)
            times[write.name].append((busy() - before) * 1000)
        tab.context.close()
        return {name: statistics.median(each) for name, each in times.items()}

    def first_screen(self):
        """Returns the kilobytes of the message that gives a tablet its whole screen."""
        served = self.incident.served
        screen = SocketScreen(
            served, served.token(*self.subject.tablet), f"/incidents/{self.incident.id}"
        )
        size = len(screen.until("screen").encode())
        screen.socket.abort()
        return size / 1000


def report(title, times, sizes):
    """Prints the times of each size, and returns whether the medians meet both targets."""
    print(f"{title:<24}", end="")
    print(*(f"{f'{size:,}: p50':>13}{'p95':>7}{'first':>7}" for size in sizes), end="")
    print(f"{'growth':>8}{'to a line':>11}")
    met, line = True, statistics.median(times[-1][LINE.name][1:])
    for name in times[0]:
        # The first write of a kind may build an index, so it is shown apart.
        runs = [(each[name][0], sorted(each[name][1:])) for each in times]
        small, large = (statistics.median(rest) for _, rest in runs)
        cells = (
            f"{statistics.median(rest):>13.1f}{percentile(rest, 0.95):>7.1f}{first:>7.0f}"
            for first, rest in runs
        )
        print(f"{name:<24}{' '.join(cells)}{large / small:>8.2f}{large / line:>11.2f}")
        met &= large <= min(small * TARGET_GROWTH, line * TARGET_BESIDE_LINE)
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subject", choices=SUBJECTS)
    parser.add_argument("--level", default="forward_post", choices=("forward_post", "eoc"))
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument("--browser", action="store_true", help="also times a tablet")
    given = parser.parse_args()
    subject = SUBJECTS[given.subject]
    random.seed(1)
    with ExitStack() as running:
        posts = [Post(running, subject, size, given.level) for size in subject.sizes]
        for post in posts:
            post.connect()
        for _ in range(given.rounds + 1):
            for write in (LINE, *subject.writes):
                for post in posts:  # The sizes take turns, so that other load falls on both alike.
                    post.time(write)
        met = report("POST to last screen, ms", [each.times for each in posts], subject.sizes)
        print(f"targets: growth at most {TARGET_GROWTH}, at most {TARGET_BESIDE_LINE} log lines")
        report("server's CPU, ms", [each.cpu_times for each in posts], subject.sizes)
        devices = Devices(running.enter_context(chromium())) if given.browser else None
        for post in posts:
            post.viewers.close()
        for size, post in zip(subject.sizes, posts, strict=True):
            peak = megabytes(post.pid)
            print(f"{size:,}: first screen {post.first_screen():.0f} kB, server {peak:.0f} MB")
            if devices:
                loads = [cold(devices, post.incident, *subject.tablet)[0] for _ in range(5)]
                print(f"  a tablet is usable after {statistics.median(loads):.2f} s (median of 5)")
                for name, busy in post.tablet_times(devices).items():
                    print(f"  {name:<22}keeps it busy for {busy:.0f} ms")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
