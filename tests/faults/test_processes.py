"""Real processes, stopped in the ways that a tent stops them."""

import json
import random
import socket
import subprocess
import threading
import time
from collections import Counter
from contextlib import suppress

import pytest
import redis
import requests
import websocket

from dashboard.valkey import bundled_valkey, free_port
from tests.kit.served import Remote, Served, eventually
from tests.kit.sockets import SocketScreen


def processes():
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat=,comm="], text=True)
    rows = (line.split(None, 3) for line in listing.splitlines())
    return {int(pid): (int(parent), name) for pid, parent, state, name in rows if "Z" not in state}


def descendants(pid):
    found = {child: name for child, (parent, name) in processes().items() if parent == pid}
    return found | {key: name for child in found for key, name in descendants(child).items()}


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_nothing_that_the_post_started_outlives_it(tmp_path, ending):
    with Served(tmp_path) as served:
        assert served.http.get(f"{served.url}/healthz").json()["redis"] == "ok"
        screen = SocketScreen(served, served.token("wall"), f"/incidents/{served.open().id}/wall")
        screen.until("screen")
        started = descendants(served.process.pid)
        assert any("valkey" in name for name in started.values())
        assert getattr(served, ending)() == (0 if ending == "stop" else None)
        eventually(lambda: not started.keys() & processes().keys())
        assert "Traceback" not in served.output


def test_every_acknowledged_entry_is_there_once_after_kills_during_writes(tmp_path):
    chance, acknowledged, finished = random.Random(614), {}, threading.Event()
    with Served(tmp_path) as served:
        incident = served.open()

        def write(writer):
            while not finished.is_set():
                id = f"{writer}-{sum(key.startswith(writer) for key in list(acknowledged))}"
                with suppress(requests.RequestException), requests.Session() as http:
                    http.trust_env = False
                    acknowledged[id] = http.post(
                        f"{served.url}/api/v1/incidents/{incident.id}/commands",
                        json={"id": id, "type": "log.add", "data": {"text": id}},
                        headers=served.http.headers,
                        timeout=10,
                    ).json()["seq"]
                time.sleep(0.005)

        def wait_for_more(count):
            wanted = len(acknowledged) + count
            eventually(lambda: len(acknowledged) >= wanted, 60)

        writers = [threading.Thread(target=write, args=(name,), daemon=True) for name in "abc"]
        for writer in writers:
            writer.start()
        try:
            for _ in range(5):
                wait_for_more(chance.randint(5, 40))
                served.kill()
                served.start()
            wait_for_more(10)
        finally:
            finished.set()
        for writer in writers:
            writer.join()

        events = incident.events()
        assert [event["seq"] for event in events] == list(range(1, len(events) + 1))
        assert {event["command_id"]: event["seq"] for event in events[1:]} == acknowledged
        assert Counter(incident.typed_lines()) == Counter(acknowledged.keys())


def test_a_write_on_one_worker_reaches_a_screen_on_another_with_or_without_redis(
    tmp_path, postgresql_url
):
    port = free_port()
    with bundled_valkey(port, "test") as url:
        first, second = (
            Served(tmp_path / name, "--redis", url, database=postgresql_url) for name in "ab"
        )
        with redis.Redis.from_url(url) as client:
            eventually(lambda: client.pubsub_numsub("command-post:changed")[0][1] == 2)
        incident = first.open()
        screen = SocketScreen(second, first.token("wall"), f"/incidents/{incident.id}/wall")
        screen.until("screen")
        incident.do("log.add", text="經由鈴聲")
        screen.until("push", "經由鈴聲")
    with first, second:
        incident.do("log.add", text="沒有鈴聲")
        screen.until("push", "沒有鈴聲")
        assert second.http.get(f"{second.url}/healthz").json()["redis"] == "down"
        assert Remote(second, incident.id).typed_lines() == ["經由鈴聲", "沒有鈴聲"]
        with bundled_valkey(port, "test"), redis.Redis.from_url(url) as client:
            eventually(lambda: client.pubsub_numsub("command-post:changed")[0][1] == 2)


def test_a_large_screen_arrives_whole_over_a_link_that_takes_it_slowly(tmp_path):
    with Served(tmp_path) as served:
        incident = served.open()
        for index in range(130):
            incident.do("log.add", text=f"{index} " + "長" * 3900)
            incident.do("assignment.add", group="logistics", work=str(index), notes="長" * 3900)
        narrow = [(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)]
        path = f"/incidents/{incident.id}"
        screen = SocketScreen(served, served.token("planning"), path, sockopt=narrow)
        whole = screen.until("screen")
        assert len(whole.encode()) > 4 * 2**20  # more than the kernel takes in one send
        assert json.loads(whole)["to"] == 261


def test_a_socket_opened_by_another_site_is_refused(tmp_path):
    with Served(tmp_path) as served, pytest.raises(websocket.WebSocketBadStatusException):
        SocketScreen(served, served.token("wall"), "/", origin="http://other.test")
