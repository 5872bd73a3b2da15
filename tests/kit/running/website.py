"""A web server on loopback that stands in for another organisation's."""

from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.answering.wait()
        answer = self.server.answer(self.path)
        if answer is None:
            return
        status, body = answer if isinstance(answer, tuple) else (200, answer)
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def website():
    """Yields a server that answers from its `files`, and lists the paths that it was `asked` for.

    An answer is a body, a status with a body, or None to hang up. A test may replace `answer`, and
    may clear `answering` to hold every request.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files, server.asked, server.answering = {}, [], Event()
        server.answer = lambda path: server.files.get(path, (404, b""))
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.answering.set()
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.answering.set()
            server.shutdown()
