"""A SOCKS 5 proxy that is a browser's whole network.

WebKit and Firefox have nothing like Chromium's `--host-resolver-rules`. The proxy gives them the
name post.test, and refuses every other host, so that they cannot call their makers.
"""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress

from tests.kit.browsing import HOST

_NO_PASSWORD = b"\x05\x00"
_CONNECT_BY_NAME = b"\x05\x01\x00\x03"
_GRANTED, _REFUSED = (b"\x05%c\x00\x01" % code + bytes(6) for code in (0, 2))


class _Connection(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError, IndexError):
            self._read(self._read(2)[1])
            self.request.sendall(_NO_PASSWORD)
            if self._read(4) != _CONNECT_BY_NAME or self._read(self._read(1)[0]) != HOST.encode():
                self.request.sendall(_REFUSED)
                return
            with socket.create_connection(("127.0.0.1", int.from_bytes(self._read(2)))) as post:
                self.request.sendall(_GRANTED)
                threading.Thread(target=_carry, args=(self.request, post), daemon=True).start()
                _carry(post, self.request)

    def _read(self, count):
        return self.request.recv(count, socket.MSG_WAITALL)


def _carry(source, sink):
    with suppress(OSError):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(65536):
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 128


@contextmanager
def only_the_post():
    """Runs the proxy, and yields its port."""
    with _Server(("127.0.0.1", 0), _Connection) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
