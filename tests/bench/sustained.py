"""A flood of writes from many devices to the demo, with screens of every role.

.venv/bin/python -m tests.bench.sustained [--rate 100] [--sync-ms 20] [--loop libuv]

With `--rate 0`, each writer sends its next command as soon as the last is acknowledged.
"""

import argparse
import json
import math
import multiprocessing
import re
import selectors
import socket
import sys
import tempfile
import time

from tests.bench.timing import cpu_seconds, heading, report, waits
from tests.bench.viewers import EVERY_ROLE, Viewers
from tests.kit.running.served import COMMAND, Served
from tests.kit.running.slow_disk import SlowDisk
from tests.kit.traffic import traffic

TARGET_WALL_MS, TARGET_RATE = 1000, 1000
_TO = re.compile(rb'\{\\"to\\":(\d+),')
_SEQ = re.compile(rb'HTTP/1.1 200 .*\r\n\r\n\{"seq":(\d+)\}', re.DOTALL)


class Writer:
    """One device. Like a browser's outbox, it has at most one command under way."""

    def __init__(self, port, incident_id, token, name):
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.head = (
            f"POST /api/v1/incidents/{incident_id}/commands HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Authorization: Bearer {token}\r\nContent-Length: "
        ).encode()
        self.commands, self.due, self.reply = traffic(name), 0, None

    def send(self):
        id, type, data = next(self.commands)
        body, self.reply = json.dumps({"id": id, "type": type, "data": data}).encode(), b""
        self.socket.sendall(b"%b%d\r\n\r\n%b" % (self.head, len(body), body))

    def receive(self):
        """Returns the event's number, or None if the answer is not complete yet."""
        more = self.socket.recv(1 << 16)
        self.reply += more
        assert more, "the server hung up"
        if not self.reply.rstrip().endswith(b"}"):
            return None
        found, self.reply = _SEQ.match(self.reply) or self.reply, None
        assert not isinstance(found, bytes), found.decode()
        return int(found[1])


def write(port, incident_id, tokens, start, rate, total):
    """Returns each write's event number, when it was due, and when it was acknowledged.

    At a fixed rate, a write's delay counts from when it was due, however late it is sent.
    """
    writers = [Writer(port, incident_id, each, f"w{at}") for at, each in enumerate(tokens)]
    selector, done, unsent = selectors.DefaultSelector(), [], total
    for at, each in enumerate(writers):
        each.due = start + (at / rate if rate else 0)
        selector.register(each.socket, selectors.EVENT_READ, each)
    while len(done) < total:
        for each in writers:
            if unsent and each.reply is None and each.due <= time.time():
                each.send()
                unsent -= 1
        soonest = min((e.due for e in writers if unsent and e.reply is None), default=math.inf)
        for key, _ in selector.select(min(max(soonest - time.time(), 0), 1)):
            if seq := (each := key.data).receive():
                done.append((seq, each.due, time.time()))
                each.due = each.due + len(writers) / rate if rate else time.time()
    return sorted(done)


def delays(news, done):
    """Yields the milliseconds from when each write was due until a screen had it."""
    news, last = iter(news), (0, 0)
    for seq, due, _ in done:
        while last[0] < seq:
            last = next(news)
        yield (last[1] - due) * 1000


def watch(viewers, writing):
    """Returns the event numbers that each screen was pushed, with their times."""
    heard = {each: [(0, 0)] for each in viewers.screens}
    while not writing.ready() or any(each[-1][0] < writing.get()[-1][0] for each in heard.values()):
        for screen, data in viewers.received(0.1):
            heard[screen] += [(int(seq), time.time()) for seq in _TO.findall(data)[-1:]]
    return heard


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=100, help="writes a second, or 0 for no limit")
    parser.add_argument("--writes", type=int, default=6000)
    parser.add_argument("--writers", type=int, default=50)
    parser.add_argument("--screens", type=int, default=30)
    parser.add_argument("--sync-ms", type=float, default=0, help="added to every sync")
    parser.add_argument("--loop", choices=("libev-cext", "libuv"), default="libev-cext")
    return parser.parse_args()


def main():
    given = arguments()
    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as pool:
        disk = SlowDisk(folder, given.sync_ms)
        command = ("env", disk.setting, f"GEVENT_LOOP={given.loop}", *COMMAND)
        # The demo fills an incident. It is then served as a real one, from the devices' database.
        with Served(folder, "--demo") as demo:
            demo.stop()
        (demo.data / "demo.sqlite").replace(demo.data / "post.sqlite")
        with Served(folder, command=command) as served:
            incident, pid = served.only_incident(), served.process.pid
            tokens = [served.token("planning", name=f"員{at}") for at in range(given.writers)]
            viewers = Viewers(served.port, incident, given.screens, EVERY_ROLE)
            start, before = time.time() + 1, (cpu_seconds(pid), disk.syncs(), *waits())
            job = (served.port, incident.id, tokens, start, given.rate, given.writes)
            writing = pool.apply_async(write, job)
            heard, done = watch(viewers, writing), writing.get()
            after = (cpu_seconds(pid), disk.syncs(), *waits())
            stored = {event["seq"] for event in incident.events()} & {each[0] for each in done}
    busy, syncs, _, host = (now - then for now, then in zip(after, before, strict=True))
    took = max(each[2] for each in done) - start
    print(
        f"{len(done):,} writes in {took:.1f} s ({len(done) / took:,.0f} a second), {len(stored):,} "
        f"in the log, {syncs:,} syncs, {busy / len(done) * 1000:.2f} ms of CPU each, "
        f"{host:.1f} s taken by the host"
    )
    heading("From when it was due, ms")
    report("acknowledged", sorted((at - due) * 1000 for _, due, at in done))
    late = {True: [], False: []}
    for screen, news in heard.items():
        late[screen.wall] += delays(news, done)
    for name, wall in (("on the walls", True), ("on the other screens", False)):
        if late[wall]:
            report(name, sorted(late[wall]))
    quick = max(late[True], default=0) < TARGET_WALL_MS
    met = quick if given.rate else len(done) / took >= TARGET_RATE
    return 0 if met and len(stored) == len(done) else 1


if __name__ == "__main__":
    sys.exit(main())
