"""The listening socket. With certificates, it speaks both https and plain http on its one port."""

import errno
import sys
from contextlib import suppress
from typing import Any

from gevent import socket, ssl
from gevent.pywsgi import WSGIHandler, WSGIServer

from dashboard.network.addresses import Network

# A connection that neither sends nor takes a byte for this long is closed. A tablet that leaves the
# Wi-Fi closes nothing, and each of its connections would hold a file for ever. A live screen
# answers a ping every 10 s, and nginx closes its own idle connections after 60 s.
SILENT_SECONDS = 75.0
_TLS_HANDSHAKE = b"\x16"
# macOS starts a program with a limit of 256 open files, and refuses a request for more than this.
_WANTED_FILES = 10_240


class _Connection:
    """Adapts gevent's sockets, plain or TLS, to a slow link and to devices that vanish.

    Any failure of the link is reported as the other end having closed. gevent and simple-websocket
    expect that, and would print a traceback for a timeout or a TLS error.
    """

    __slots__ = ()

    def send(self, data: bytes, *arguments: Any, **keywords: Any) -> int:
        """Sends all of the data. simple-websocket sends a frame once, and assumes that it went."""
        rest = memoryview(data).cast("B")
        try:
            while rest:
                rest = rest[super().send(rest, *arguments, **keywords) :]  # type: ignore[misc]
        except OSError as error:
            raise BrokenPipeError(errno.EPIPE, str(error)) from None
        return len(data)

    def sendall(self, data: bytes, flags: int = 0) -> None:
        """Applies the timeout to each piece. gevent's own would cut off a long, slow download."""
        self.send(data, flags)

    def recv_into(self, *arguments: Any) -> int:
        try:
            return int(super().recv_into(*arguments))  # type: ignore[misc]
        except OSError:
            return 0


class _PlainSocket(_Connection, socket.socket):  # type: ignore[misc]
    pass


class _TlsSocket(_Connection, ssl.SSLSocket):  # type: ignore[misc]
    pass


class _Handler(WSGIHandler):  # type: ignore[misc]
    def get_environ(self) -> Any:
        scheme = "https" if isinstance(self.socket, _TlsSocket) else "http"
        return super().get_environ() | {"wsgi.url_scheme": scheme}

    def process_result(self) -> None:
        # gevent would answer a WebSocket that has ended, and then wait on it for another request.
        if self.status is None and self.headers.get("Upgrade", "").lower() == "websocket":
            self.close_connection = True
        else:
            super().process_result()


class Server(WSGIServer):  # type: ignore[misc]
    handler_class = _Handler
    network: Network | None = None

    def handle(self, accepted: Any, address: object) -> None:
        # A device may vanish, or refuse the certificate, at any point. Neither is our fault.
        with suppress(OSError), _PlainSocket(fileno=accepted.detach()) as connection:
            connection.settimeout(SILENT_SECONDS)
            # Without this, a push waits up to 40 ms for the previous one's acknowledgement.
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            certificates = self.network.certificates if self.network else None
            if certificates and connection.recv(1, socket.MSG_PEEK) == _TLS_HANDSHAKE:
                context = certificates.context(connection.getsockname()[0])
                with _TlsSocket(connection, server_side=True, _context=context) as secured:
                    super().handle(secured, address)
            else:
                super().handle(connection, address)


def _allow_more_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _WANTED_FILES if hard == resource.RLIM_INFINITY else min(hard, _WANTED_FILES)
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def listen(port: int, lan: bool) -> Server:
    _allow_more_files()
    # Without a name, gevent looks up the computer's own. That fails on Windows if it is in Chinese.
    name = {"SERVER_NAME": "localhost"}
    server = Server(("0.0.0.0" if lan else "127.0.0.1", port), log=None, environ=name)
    try:
        server.init_socket()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise OSError(f"port {port} is in use: choose another with --port") from None
        raise
    return server
