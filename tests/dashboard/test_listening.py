"""The listening socket, and the address that goes into QR codes."""

import json
import socket
import ssl
import sys
from types import SimpleNamespace

import psutil
import pytest
import websocket

from dashboard.network import addresses
from dashboard.network.addresses import Network
from forms.fields import Problem
from tests.kit.running.served import ROOT, Served, eventually

# This starts the post as a Mac with a Chinese name would, and with little patience.
AWKWARD = f"""
import resource, sys
sys.path.insert(0, {str(ROOT)!r})
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
from dashboard import launch
launch._patch()
from gevent import socket
socket.getfqdn = lambda name="": "指揮所".encode("cp950").decode()
from dashboard.network import listening
listening.SILENT_SECONDS = 2
launch.main()
"""
POSTING = b"POST /join HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n\r\nname="


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    with Served(folder, "--https", "--lan", command=(sys.executable, "-c", AWKWARD)) as server:
        yield server
        assert "Traceback" not in server.output


def test_a_computer_with_a_chinese_name_serves_and_may_open_more_than_256_files(served):
    assert served.get("/incidents")["incidents"] is not None
    assert psutil.Process(served.process.pid).rlimit(psutil.RLIMIT_NOFILE)[0] > 1000


def test_the_connections_of_devices_that_vanish_are_closed(served):
    def held():
        found = psutil.Process(served.process.pid).net_connections()
        return [e for e in found if e.laddr.port == served.port and e.status != "LISTEN"]

    served.http.close()
    trusting = ssl.create_default_context(cafile=served.data / "authority.crt")
    vanished = []
    for sent in (
        b"",
        b"GET /hea",
        b"GET / HTTP/1.1\r\nHo",
        POSTING,
        b"GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n",
        b"\x16\x03",
    ):
        vanished.append(socket.create_connection(("127.0.0.1", served.port)))
        vanished[-1].sendall(sent)
    for scheme in ("ws", "wss"):
        url = f"{scheme}://127.0.0.1:{served.port}/socket.io/?EIO=4&transport=websocket"
        options = {"sslopt": {"context": trusting}, "http_no_proxy": ["127.0.0.1"]}
        vanished.append(websocket.create_connection(url, **options))
        assert "sid" in vanished[-1].recv()
    assert held()
    eventually(lambda: not held())
    for each in vanished:
        each.close()


def test_a_large_screen_arrives_whole_over_tls_to_a_device_that_reads_slowly(served):
    incident = served.open()
    rows = "".join(f"住戶{number},A,{number % 90 + 1},{number}\n" for number in range(3000))
    incident.take("people", f"name,block,floor,flat\n{rows}".encode())
    trusting = ssl.create_default_context(cafile=served.data / "authority.crt")
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    narrow.connect(("127.0.0.1", served.port))
    device = websocket.create_connection(
        f"wss://127.0.0.1:{served.port}/socket.io/?EIO=4&transport=websocket",
        socket=trusting.wrap_socket(narrow, server_hostname="127.0.0.1"),
        cookie=f"post_token={served.token('planning')}",
        timeout=30,
    )
    device.recv()
    device.send("40" + json.dumps({"pathname": f"/incidents/{incident.id}"}))
    while not (frame := device.recv()).startswith('42["screen"'):
        pass
    device.close()
    assert len(frame) > 200_000
    assert "住戶2999" in str(json.loads(json.loads(frame[2:])[1]))


@pytest.fixture
def adapters(monkeypatch):
    named = {
        "VirtualBox Host-Only Ethernet Adapter": "192.168.99.1",
        "乙太網路 2": "192.168.56.1",
        "Intel(R) Wi-Fi 6": "10.0.0.7",
        "Realtek USB GbE": "172.20.10.2",
        "Loopback": "127.0.0.1",
    }

    def listed():
        return [
            SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip, is_IPv4=True)])
            for name, ip in named.items()
        ]

    monkeypatch.setattr(addresses.ifaddr, "get_adapters", listed)
    return named


def test_virtual_adapters_come_last_and_the_operators_choice_lasts_while_it_exists(
    tmp_path, adapters
):
    def offered():
        return [each.host for each in Network(tmp_path, 8050, True).addresses()]

    assert offered() == ["10.0.0.7", "172.20.10.2", "192.168.99.1", "192.168.56.1"]
    Network(tmp_path, 8050, True).choose("172.20.10.2")
    assert offered()[0] == "172.20.10.2"
    del adapters["Realtek USB GbE"]
    assert offered()[0] == "10.0.0.7"
    with pytest.raises(Problem, match="no such address"):
        Network(tmp_path, 8050, True).choose("8.8.8.8")
