"""WebKitGTK, driven by the W3C WebDriver protocol."""

import re
import socket
from base64 import b64decode
from contextlib import ExitStack, contextmanager, suppress

import requests

from dashboard.valkey import free_port
from tests.kit.engines.actions import Actions
from tests.kit.engines.process import PATIENCE, running
from tests.kit.engines.proxy import only_the_post


class WebKit(Actions):
    def __init__(self, port, proxy):
        self._http = requests.Session()
        self._http.trust_env = False
        self._url = f"http://127.0.0.1:{port}/session"
        # WebKit does not use the standard `socksProxy` capability for http, so the browser is told.
        options = {"args": ["--automation", f"--proxy=socks5://127.0.0.1:{proxy}"]}
        wanted = {"webkitgtk:browserOptions": options, "timeouts": {"script": PATIENCE * 1000}}
        self._url += "/" + self._ask("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

    def _ask(self, path, body=None):
        method = "GET" if body is None else "POST"
        reply = self._http.request(method, self._url + path, json=body, timeout=PATIENCE)
        assert reply.ok, reply.text
        return reply.json()["value"]

    def visit(self, url):
        self._ask("/url", {"url": url})

    def evaluate(self, expression):
        return self._ask("/execute/sync", {"script": f"return {expression}", "args": []})

    def resize(self, width, height):
        """Sizes the window, which is taller than the page by its toolbar and never under 447 px."""
        toolbar = self.evaluate("outerHeight - innerHeight")
        self._ask("/window/rect", {"width": width, "height": height + toolbar})

    def perform(self, source):
        self._ask("/actions", {"actions": [source]})

    def screenshot(self):
        return b64decode(self._ask("/screenshot"))


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@contextmanager
def launch(program, folder):
    with ExitStack() as stack:
        xvfb = ["Xvfb", "-displayfd", "1", "-screen", "0", "2600x1600x24", "-nolisten", "tcp"]
        number = re.compile(r"^\d+$", re.MULTILINE).search
        display = stack.enter_context(running(xvfb, folder / "screen", number))[0]
        port = free_port()
        driver = running(
            [program, f"--port={port}"],
            folder / "browser",
            lambda _: _listens(port),
            DISPLAY=f":{display}",
            NO_AT_BRIDGE="1",
            # Without a graphics card, painting directly is quicker than imitating one.
            WEBKIT_DISABLE_COMPOSITING_MODE="1",
        )
        proxy = stack.enter_context(only_the_post())
        stack.enter_context(driver)
        yield WebKit(port, proxy)
