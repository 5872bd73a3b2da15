"""Real processes, stopped in the ways that a tent stops them."""

import json
import socket
import subprocess

import pytest
import websocket

from tests.kit.running.served import Served, eventually
from tests.kit.running.sockets import SocketScreen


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
        assert any("valkey" in name or "redis" in name for name in started.values())
        assert getattr(served, ending)() == (0 if ending == "stop" else None)
        eventually(lambda: not started.keys() & processes().keys())
        assert "Traceback" not in served.output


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
