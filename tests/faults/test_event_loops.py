"""The server on libev, and on libuv, which gevent uses on Windows."""

import os
import select
import shutil
import subprocess
import sys

import pytest

from tests.bench.viewers import Client
from tests.kit.running.served import COMMAND, ROOT, Served, eventually
from tests.kit.running.slow_disk import SlowDisk
from tests.kit.running.sockets import SocketScreen

LOOPS = ["libuv"] if sys.platform == "win32" else ["libev-cext", "libuv"]
pytestmark = pytest.mark.parametrize("loop", LOOPS)

# Two greenlets pass a byte to and fro through a socket, so each has work only after a poll.
RALLY = """
import gevent
from gevent import socket
from dashboard.event_loop import give_way

hits = []

def play(end, times):
    while len(hits) < times:
        end.send(b".")
        hits.append(end.recv(1))

def rally(times):
    return [gevent.spawn(play, end, times) for end in socket.socketpair()]
"""


def printed(loop, program):
    command, settings = [sys.executable, "-c", RALLY + program], os.environ | {"GEVENT_LOOP": loop}
    return subprocess.check_output(command, cwd=ROOT, env=settings, text=True, timeout=120).strip()


def test_giving_way_lasts_until_no_socket_has_work(loop):
    assert printed(loop, "rally(200); give_way(600); print(len(hits) >= 200)") == "True"


def test_giving_way_ends_although_the_work_does_not(loop):
    assert printed(loop, "rally(10**12); give_way(0.05); print('over')") == "over"


def test_two_that_give_way_do_not_wait_for_each_other(loop):
    program = "gevent.joinall([gevent.spawn(give_way, 600) for _ in 'ab']); print('over')"
    assert printed(loop, program) == "over"


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("cc"), reason="it preloads a library"
)
def test_the_server_answers_during_a_sync_and_then_commits_all_that_waited(loop, tmp_path):
    disk = SlowDisk(tmp_path, 0)
    with Served(tmp_path, command=("env", disk.setting, f"GEVENT_LOOP={loop}", *COMMAND)) as served:
        incident = served.open()
        wall = SocketScreen(served, served.token("wall"), f"/incidents/{incident.id}/wall")
        wall.until("screen")
        first, *others = clients = [Client(served.port, incident) for _ in range(30)]
        before = disk.syncs()
        first.do("log.add", text="之前")
        for_a_commit, before = disk.syncs() - before, disk.syncs()
        with disk.held():
            first.send("log.add", text="第一")
            eventually(lambda: disk.syncs() > before)
            for number, each in enumerate(others):
                each.send("unit.check_in", name=f"第 {number} 隊", people=1)
            assert served.http.get(f"{served.url}/assets/icon.svg", timeout=30).ok
            assert select.select([each.connection.sock for each in clients], [], [], 0)[0] == []
        assert sorted(each.answer() for each in clients) == list(range(3, 33))
        assert disk.syncs() - before <= 3 * for_a_commit
        while '"to":32,' not in wall.until("push"):
            pass
        assert "Traceback" not in served.output
