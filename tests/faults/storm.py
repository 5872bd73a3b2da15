"""Clients write with retries and screens watch, while things break at seeded random moments.

.venv/bin/python -m tests.faults.storm --kills 100 [--postgresql]
"""

import argparse
import json
import os
import random
import resource
import signal
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import redis
import requests
import websocket

from dashboard.installation import DATABASE_FILE
from dashboard.valkey import bundled_valkey, free_port
from state.storage.database import open_database
from tests.kit.running import programs
from tests.kit.running.postgresql import postgresql
from tests.kit.running.served import Served, eventually
from tests.kit.running.sockets import SocketScreen
from tests.kit.site import apply
from tests.kit.traffic import traffic

AUDIENCES = (("wall", "/wall"), ("planning", ""))
MISHAPS = ("reply lost", "delayed", "repeated", "refused")
# Each writer's clock is wrong by this many days.
CLOCK_ERRORS = {"a": 0, "b": 1, "c": -1, "d": 0, "e": 0, "f": 0, "g": 0, "h": 0}
# The writers all send at multiples of this time, so that their commands are committed together.
VOLLEY_SECONDS = 0.05
# SQLite does not record which rows were committed together, so a trigger counts them.
_COUNT_BATCHES = (
    "CREATE TABLE batches (size INTEGER)",
    "CREATE TRIGGER batch AFTER UPDATE OF hash ON incidents "
    "BEGIN INSERT INTO batches VALUES (NEW.seq - OLD.seq); END",
)


class Writer(threading.Thread):
    """Sends each command until it is acknowledged, over a link that drops, delays and repeats."""

    def __init__(self, storm, name, clock_error):
        super().__init__(name=name, daemon=True)
        self.storm, self.clock_error = storm, clock_error
        self.chance, self.acknowledged, self.faults = random.Random(f"{storm.seed}{name}"), {}, []
        self.mishaps = Counter()

    def commands(self):
        for id, type, data in traffic(self.name):
            at = (datetime.now(UTC) + self.clock_error).isoformat()
            yield {"id": id, "type": type, "data": data, "at": at}

    def send(self, body, patience=20, refusal=None):
        served = self.storm.served
        url = f"{served.url}/api/v1/incidents/{self.storm.incident.id}/commands"
        with suppress(requests.RequestException):
            reply = requests.post(url, json=body, headers=served.http.headers, timeout=patience)
            if reply.ok:
                return reply.json()["seq"]
            if reply.status_code not in (503, refusal):
                self.faults.append((body, reply.status_code, reply.text))
        return None

    def run(self):
        sent = []
        for body in self.commands():
            if self.storm.calm.is_set():
                return
            while body["id"] not in self.acknowledged and not self.faults:
                mishap = self.chance.choices(["", *MISHAPS], [6, 1, 1, 1, 1])[0]
                self.mishaps[mishap] += 1
                time.sleep(0.2 * self.chance.random() * (mishap == "delayed"))
                time.sleep(-time.time() % VOLLEY_SECONDS)
                if mishap == "repeated" and sent:
                    old = self.chance.choice(sent)
                    if self.send(old) not in (None, self.acknowledged[old["id"]]):
                        self.faults.append((old, "answered differently the second time"))
                elif mishap == "refused":
                    blank = body | {"type": "log.add", "data": {}, "id": f"blank {body['id']}"}
                    if self.send(blank, refusal=400):
                        self.faults.append((blank, "accepted"))
                elif mishap == "reply lost":
                    self.send(body, patience=0.002)
                elif seq := self.send(body):
                    self.acknowledged[body["id"]] = seq
                    sent.append(body)
            if self.faults:
                return


class Watcher(threading.Thread):
    """Keeps a screen as a browser does: pushes in order, and reconnecting to catch up."""

    def __init__(self, storm, role, page):
        super().__init__(daemon=True)
        self.storm, self.token = storm, storm.served.token(role)
        self.path, self.screen, self.seq, self.faults = (
            f"/incidents/{storm.incident.id}{page}",
            {},
            0,
            [],
        )

    def connect(self, served=None):
        return SocketScreen(served or self.storm.served, self.token, self.path)

    def equals_a_load_from(self, served):
        fresh, socket = {}, self.connect(served)
        apply(fresh, json.loads(socket.until("screen"))["patch"])
        socket.socket.abort()
        return self.screen == fresh

    def run(self):
        while not self.storm.over.is_set():
            with suppress(OSError, websocket.WebSocketException):
                self.follow(self.connect())
            time.sleep(0.2)

    def follow(self, socket):
        while (event := socket.receive())[0] != "closed" and not self.storm.over.is_set():
            name, message = event[0], json.loads(event[1])
            if message["to"] < self.seq or message.get("from", self.seq) != self.seq:
                self.faults.append(f"{name} went from {self.seq} to {message['to']}")
            self.screen = {} if name == "screen" else self.screen
            apply(self.screen, message.get("patch", {}))
            self.seq = message["to"]
        socket.socket.abort()


class Storm:
    def __init__(self, folder, seed, server=None):
        """`server` is a PostgreSQL that the storm may restart."""
        self.seed, self.chance, self.server = seed, random.Random(seed), server
        self.calm, self.over, self.done = threading.Event(), threading.Event(), Counter()
        self.folder, self.port, self.valkey = folder, free_port(), ExitStack()

    def start_redis(self):
        return self.valkey.enter_context(bundled_valkey(self.port, "storm"))

    def health(self):
        return self.served.http.get(f"{self.served.url}/healthz", timeout=30).json()

    def query(self, *statements):
        """Runs statements on the database, and returns the first column of the last one's rows."""
        engine = open_database(self.database)
        with engine.begin() as connection:
            *_, last = map(connection.exec_driver_sql, statements)
            found = last.scalars().all() if last.returns_rows else None
        engine.dispose()
        return found

    def wait_for_writes(self, more):
        def total():
            assert [fault for each in self.writers for fault in each.faults] == []
            return sum(len(each.acknowledged) for each in self.writers)

        wanted = total() + more
        eventually(lambda: total() >= wanted, 90)

    def kill_server(self):
        self.check_output()
        self.served.kill()
        self.served.start()

    def kill_redis(self):
        with redis.Redis.from_url(self.redis) as client:
            os.kill(client.info()["process_id"], signal.SIGKILL)
        self.valkey.close()
        self.wait_for_writes(5)
        assert self.health()["redis"] == "down"
        self.start_redis()

    def flush_redis(self):
        self.incident.form(8)  # so that there is something cached
        with redis.Redis.from_url(self.redis) as client:
            client.flushall()

    def stop_postgresql(self):
        self.server.stop()
        assert self.health()["status"] == "down"
        self.server.start()

    def fill_disk(self):
        """The kernel refuses the server's every write to a file, as it would on a full disk."""
        pid, limit = self.served.process.pid, resource.RLIMIT_FSIZE
        before = resource.prlimit(pid, limit)
        resource.prlimit(pid, limit, (0, before[1]))
        full_at = datetime.now(UTC)
        # Struck in the middle of a commit, SQLite cannot roll back, and so cannot read either.
        eventually(lambda: self.health()["database"] in ("last write failed", "down"))
        time.sleep(0.6)
        assert self.health()["status"] != "ok"
        # A command that was stored earlier may be acknowledged now, if its first reply was lost.
        last = max(seq for each in self.writers for seq in list(each.acknowledged.values()) or [1])
        resource.prlimit(pid, limit, before)
        event = self.incident.get(f"events?after={last - 1}")["events"][0]
        assert datetime.fromisoformat(event["recorded_at"]) < full_at, event

    def check_output(self):
        assert self.server or "Traceback" not in self.served.output, self.served.output

    def run(self, kills):
        others = [
            self.kill_redis,
            self.flush_redis,
            self.stop_postgresql if self.server else self.fill_disk,
        ]
        faults = [self.kill_server] * kills + others * max(kills // 5, 1)
        self.chance.shuffle(faults)
        self.redis = self.start_redis()
        database = self.server and f"{self.server.url}/postgres"
        with (
            self.valkey,
            Served(self.folder, "--redis", self.redis, database=database) as self.served,
        ):
            self.incident = self.served.open()
            self.database = database or f"sqlite:///{self.served.data / DATABASE_FILE}"
            if not self.server:
                self.query(*_COUNT_BATCHES)
            self.writers = [
                Writer(self, name, timedelta(days=days)) for name, days in CLOCK_ERRORS.items()
            ]
            self.watchers = [Watcher(self, *each) for each in AUDIENCES]
            try:
                for each in (*self.writers, *self.watchers):
                    each.start()
                for fault in faults:
                    self.wait_for_writes(self.chance.randint(3, 25))
                    time.sleep(self.chance.random() / 20)
                    fault()
                    self.done[fault.__name__] += 1
                self.wait_for_writes(5)
                self.calm.set()
                for each in self.writers:
                    each.join(60)
                return self.check()
            finally:
                self.calm.set(), self.over.set()

    def check(self):
        acknowledged = {id: seq for each in self.writers for id, seq in each.acknowledged.items()}
        events = self.incident.events()
        assert [each["seq"] for each in events] == list(range(1, len(events) + 1))
        assert {each["command_id"]: each["seq"] for each in events[1:]} == acknowledged
        kinds = Counter(each["type"] for each in events)
        assert len(self.incident.form(8)["rows"]) == kinds["unit.checked_in"]
        by_transaction = "SELECT count(*) FROM events GROUP BY xmin::text"
        self.batches = self.query(by_transaction if self.server else "SELECT size FROM batches")
        assert max(self.batches) > 1
        assert len(set(self.incident.typed_lines())) == kinds["log.added"]

        eventually(lambda: {each.seq for each in self.watchers} == {len(events)}, 60)
        # Another server folds the log afresh. Crews' times move on, so it may take a few tries.
        with Served(Path(self.folder, "fresh"), database=self.database) as fresh:
            for each in self.watchers:
                eventually(partial(each.equals_a_load_from, fresh), 60)
        self.over.set()
        for each in self.watchers:
            each.join(30)
        self.check_output()
        assert [fault for each in (*self.writers, *self.watchers) for fault in each.faults] == []
        assert self.served.run("verify").returncode == 0
        return len(acknowledged)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--postgresql", action="store_true")
    given = parser.parse_args()
    with ExitStack() as running:
        folder = running.enter_context(tempfile.TemporaryDirectory())
        server = running.enter_context(postgresql(programs.initdb())) if given.postgresql else None
        storm = Storm(folder, given.seed, server)
        commands = storm.run(given.kills)
    mishaps = sum((each.mishaps for each in storm.writers), Counter())
    print(
        f"{commands:,} acknowledged commands are each in the log once. Screens equal a fresh load."
    )
    shared = sum(each for each in storm.batches if each > 1)
    print(f"{shared:,} of them shared a commit, with up to {max(storm.batches)} in one.")
    print(dict(storm.done), {name: times for name, times in mishaps.items() if name})


if __name__ == "__main__":
    main()
