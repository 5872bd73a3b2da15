"""Many screens in one thread, and a client that writes as cheaply as it can."""

import http.client
import itertools
import json
import secrets
import selectors
import socket
import time

from forms.organisation import Group
from tests.kit.running.sockets import SocketScreen

WALLS = [("wall", None, "zh")]
# Every role in both languages, so that the server draws for as many audiences as it ever would.
EVERY_ROLE = [
    (role, group, lang)
    for lang in ("zh", "en")
    for role, group in [
        *((role, None) for role in ("wall", "planning", "commander", "check_in", "eoc")),
        *(("lead", group.value) for group in Group),
    ]
]
_PING = b"\x81\x012"


class Client:
    def __init__(self, port, incident):
        self.path = f"/api/v1/incidents/{incident.id}/commands"
        self.headers = {"Authorization": incident.served.http.headers["Authorization"]}
        self.connection = http.client.HTTPConnection("127.0.0.1", port)
        self.connection.connect()
        self.connection.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, type, /, **data):
        id = secrets.token_hex(8)
        body = json.dumps({"id": id, "type": type, "data": data}).encode()
        self.connection.request("POST", self.path, body, self.headers)
        return id

    def answer(self):
        reply = self.connection.getresponse()
        content = json.load(reply)
        assert reply.status == 200, content
        return content["seq"]

    def do(self, type, /, **data):
        self.send(type, **data)
        return self.answer()


class Viewers:
    """It looks for a text in the bytes as they come, so that it adds little to the time."""

    def __init__(self, port, incident, count, audiences):
        self.selector, self.screens, tokens = selectors.DefaultSelector(), [], {}
        for role, group, lang in itertools.islice(itertools.cycle(audiences), count):
            token = tokens[role, group] = tokens.get((role, group)) or incident.served.token(
                role, group
            )
            path = f"/incidents/{incident.id}" + "/wall" * (role == "wall")
            screen = SocketScreen(f"ws://127.0.0.1:{port}", token, path, lang)
            screen.until("screen")
            screen.tail, screen.wall = b"", role == "wall"
            self.selector.register(screen.socket.sock, selectors.EVENT_READ, screen)
            self.screens.append(screen)
            self.listen(0)

    def received(self, timeout):
        for key, _ in self.selector.select(timeout):
            screen, data = key.data, key.fileobj.recv(1 << 20)
            assert data, "a screen was cut off"
            if _PING in data:
                screen.socket.send("3")
            yield screen, screen.tail + data
            screen.tail = data[-40:]

    def listen(self, seconds):
        end = time.perf_counter() + seconds
        while True:
            for _ in self.received(max(end - time.perf_counter(), 0)):
                pass
            if time.perf_counter() >= end:
                return

    def until_all_have(self, text):
        waiting, wanted, end = set(self.screens), text.encode(), time.perf_counter() + 30
        while waiting:
            assert time.perf_counter() < end, "a screen never got it"
            waiting -= {screen for screen, data in self.received(1) if wanted in data}

    def close(self):
        for screen in self.screens:
            screen.socket.shutdown()
