"""A bad Wi-Fi link: a TCP relay between a browser and a server of the test's own."""

import socket
import threading
import time
from contextlib import suppress


class Relay:
    def __init__(self, target_port):
        self.target_port = target_port
        self.delay = 0.0  # seconds, added to each request
        self.silent = False  # all data is dropped, but connections stay open
        self.mute_replies = False  # commands arrive, but their replies are dropped
        self.refusing = False  # every connection is closed at once
        self.drop_replies = False  # requests arrive, and then their connections are closed
        self.lost_replies = 0  # how many times data from the server has been dropped
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._sockets = []
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.socket()
                if self.refusing or far.connect_ex(("127.0.0.1", self.target_port)):
                    near.close(), far.close()
                    continue
                self._sockets += [near, far]
                link = {"broken": False, "command": False}
                for ends in ((near, far, True), (far, near, False)):
                    threading.Thread(target=self._carry, args=(*ends, link), daemon=True).start()

    def _carry(self, source, sink, outward, link):
        with suppress(OSError):
            while data := source.recv(65536):
                if outward and data.startswith((b"POST ", b"GET ")):
                    link["command"] = b"/commands " in data[:200]
                    time.sleep(self.delay)
                if self.drop_replies and not outward:
                    break
                muted = self.mute_replies and link["command"] and not outward
                # A stream that has lost bytes cannot be used again, but it stays open.
                link["broken"] |= self.silent or muted
                if not link["broken"]:
                    sink.sendall(data)
                elif not outward:
                    self.lost_replies += 1
            if not link["broken"]:
                sink.shutdown(socket.SHUT_WR)

    def close(self):
        for each in (self._listener, *self._sockets):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
